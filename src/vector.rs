//! Vectors of four 64-bit words or sixteen 16-bit numbers, in AVX2 and in plain Rust.
//!
//! Left to itself, the compiler splits a sieve's words into registers in a way that misaligns most loads.

/// The size of a vector.
pub(crate) const BYTES: usize = 32;

/// The means to compute with vectors. Each operation is word by word.
pub(crate) trait Unit: Copy {
    type Vector: Copy;
    /// Sixteen numbers of 16 bits.
    type Shorts: Copy;

    fn vector(self, words: [u64; 4]) -> Self::Vector;
    /// The words are little-endian.
    fn load(self, bytes: &[u8; BYTES]) -> Self::Vector;
    fn bytes(self, a: Self::Vector) -> [u8; BYTES];
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Modulo 2⁶⁴.
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// a − b modulo m, for a and b below m < 2³¹.
    fn sub_mod(self, a: Self::Vector, b: Self::Vector, m: Self::Vector) -> Self::Vector;
    /// A shift by 64 or more gives 0.
    fn shl(self, a: Self::Vector, by: Self::Vector) -> Self::Vector;
    fn shr(self, a: Self::Vector, by: Self::Vector) -> Self::Vector;
    /// Bit w is set if word w is not 0.
    fn occupied(self, a: Self::Vector) -> u32;
    fn words(self, a: Self::Vector) -> [u64; 4];
    /// Modulo 2⁶⁴.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The product of the low 32 bits.
    fn mul_halves(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// A factor for [`Unit::mul_halves`], which is loaded with no shuffle. Its high halves have no set value.
    fn splat_half(self, half: u32) -> Self::Vector;

    fn shorts(self, numbers: &[u16; 16]) -> Self::Shorts;
    fn numbers(self, a: Self::Shorts) -> [u16; 16];
    /// At most 2¹⁶ − 1.
    fn add_shorts(self, a: Self::Shorts, b: Self::Shorts) -> Self::Shorts;
    /// Modulo 2¹⁶.
    fn sub_shorts(self, a: Self::Shorts, b: Self::Shorts) -> Self::Shorts;
    /// Modulo 2¹⁶.
    fn mul_shorts(self, a: Self::Shorts, b: Self::Shorts) -> Self::Shorts;
    fn min_shorts(self, a: Self::Shorts, b: Self::Shorts) -> Self::Shorts;
    /// All ones where a ≤ b, and 0 elsewhere.
    fn at_most(self, a: Self::Shorts, b: Self::Shorts) -> Self::Shorts;
    /// Bit i is set if number i of a followed by b is not 0. They are results of [`Unit::at_most`].
    fn nonzero(self, a: Self::Shorts, b: Self::Shorts) -> u32;
    /// Bit i is set if byte i is 128 or more.
    fn high_bits(self, bytes: &[u8; BYTES]) -> u32;

    #[inline(always)]
    fn splat(self, word: u64) -> Self::Vector {
        self.vector([word; 4])
    }
}

/// [`std::array::from_fn`], but sure to be inlined, and so to become vector instructions.
#[inline(always)]
pub(crate) fn lanes<T: Copy + Default, const N: usize>(lane: impl Fn(usize) -> T) -> [T; N] {
    let mut lanes = [T::default(); N];
    let mut i = 0;
    while i < N {
        lanes[i] = lane(i);
        i += 1;
    }
    lanes
}

/// Evaluates `$body` with `$unit` bound to the best [`Unit`] that the processor has.
macro_rules! with_unit {
    (|$unit:ident| $body:expr) => {{
        #[allow(unused_labels, reason = "only x86-64 has a second unit")]
        let result = 'done: {
            #[cfg(target_arch = "x86_64")]
            if let Some($unit) = $crate::vector::Avx2::detect() {
                break 'done $unit.run(
                    #[inline(always)]
                    || $body,
                );
            }
            let $unit = $crate::vector::Portable;
            $body
        };
        result
    }};
}
pub(crate) use with_unit;

#[derive(Clone, Copy)]
pub(crate) struct Portable;

#[inline(always)]
fn each(a: [u64; 4], b: [u64; 4], operation: impl Fn(u64, u64) -> u64) -> [u64; 4] {
    [operation(a[0], b[0]), operation(a[1], b[1]), operation(a[2], b[2]), operation(a[3], b[3])]
}

impl Unit for Portable {
    type Vector = [u64; 4];
    type Shorts = [u16; 16];

    #[inline(always)]
    fn vector(self, words: [u64; 4]) -> [u64; 4] {
        words
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; BYTES]) -> [u64; 4] {
        std::array::from_fn(|w| u64::from_le_bytes(bytes.as_chunks().0[w]))
    }

    #[inline(always)]
    fn bytes(self, a: [u64; 4]) -> [u8; BYTES] {
        let mut bytes = [0; BYTES];
        bytes.copy_from_slice(a.map(u64::to_le_bytes).as_flattened());
        bytes
    }

    #[inline(always)]
    fn and(self, a: [u64; 4], b: [u64; 4]) -> [u64; 4] {
        each(a, b, |a, b| a & b)
    }

    #[inline(always)]
    fn or(self, a: [u64; 4], b: [u64; 4]) -> [u64; 4] {
        each(a, b, |a, b| a | b)
    }

    #[inline(always)]
    fn sub(self, a: [u64; 4], b: [u64; 4]) -> [u64; 4] {
        each(a, b, u64::wrapping_sub)
    }

    #[inline(always)]
    fn sub_mod(self, a: [u64; 4], b: [u64; 4], m: [u64; 4]) -> [u64; 4] {
        each(self.sub(a, b), m, |difference, m| difference.min(difference.wrapping_add(m)))
    }

    #[inline(always)]
    fn shl(self, a: [u64; 4], by: [u64; 4]) -> [u64; 4] {
        each(a, by, |a, by| if by < 64 { a << by } else { 0 })
    }

    #[inline(always)]
    fn shr(self, a: [u64; 4], by: [u64; 4]) -> [u64; 4] {
        each(a, by, |a, by| if by < 64 { a >> by } else { 0 })
    }

    #[inline(always)]
    fn occupied(self, a: [u64; 4]) -> u32 {
        (0..4).fold(0, |mask, w| mask | u32::from(a[w] != 0) << w)
    }

    #[inline(always)]
    fn words(self, a: [u64; 4]) -> [u64; 4] {
        a
    }

    #[inline(always)]
    fn add(self, a: [u64; 4], b: [u64; 4]) -> [u64; 4] {
        each(a, b, u64::wrapping_add)
    }

    #[inline(always)]
    fn mul_halves(self, a: [u64; 4], b: [u64; 4]) -> [u64; 4] {
        each(a, b, |a, b| u64::from(a as u32) * u64::from(b as u32))
    }

    #[inline(always)]
    fn splat_half(self, half: u32) -> [u64; 4] {
        [half.into(); 4]
    }

    #[inline(always)]
    fn shorts(self, numbers: &[u16; 16]) -> [u16; 16] {
        *numbers
    }

    #[inline(always)]
    fn numbers(self, a: [u16; 16]) -> [u16; 16] {
        a
    }

    #[inline(always)]
    fn add_shorts(self, a: [u16; 16], b: [u16; 16]) -> [u16; 16] {
        lanes(|i| a[i].saturating_add(b[i]))
    }

    #[inline(always)]
    fn sub_shorts(self, a: [u16; 16], b: [u16; 16]) -> [u16; 16] {
        lanes(|i| a[i].wrapping_sub(b[i]))
    }

    #[inline(always)]
    fn mul_shorts(self, a: [u16; 16], b: [u16; 16]) -> [u16; 16] {
        lanes(|i| a[i].wrapping_mul(b[i]))
    }

    #[inline(always)]
    fn min_shorts(self, a: [u16; 16], b: [u16; 16]) -> [u16; 16] {
        lanes(|i| a[i].min(b[i]))
    }

    #[inline(always)]
    fn at_most(self, a: [u16; 16], b: [u16; 16]) -> [u16; 16] {
        lanes(|i| if a[i] <= b[i] { u16::MAX } else { 0 })
    }

    #[inline(always)]
    fn nonzero(self, a: [u16; 16], b: [u16; 16]) -> u32 {
        (0..16).fold(0, |mask, i| mask | u32::from(a[i] & 1) << i | u32::from(b[i] & 1) << (i + 16))
    }

    #[inline(always)]
    fn high_bits(self, bytes: &[u8; BYTES]) -> u32 {
        // The product gathers the eight high bits in the top byte.
        let gather =
            |word: u64| ((word & 0x8080_8080_8080_8080).wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32;
        let [a, b, c, d] = self.load(bytes);
        gather(a) | gather(b) << 8 | gather(c) << 16 | gather(d) << 24
    }
}

#[cfg(target_arch = "x86_64")]
pub(crate) use avx2::Avx2;

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "the instructions of a processor cannot be named otherwise")]
mod avx2 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use crate::vector::{BYTES, Unit};

    /// A proof that the processor has AVX2, with the fused multiply-add and bit operations of its generation.
    #[derive(Clone, Copy)]
    pub(crate) struct Avx2(());

    impl Avx2 {
        pub(crate) fn detect() -> Option<Self> {
            let has_bit_operations = is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("bmi2");
            (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") && has_bit_operations)
                .then_some(Self(()))
        }

        /// The unit is quick only in what is inlined into `work`.
        #[inline(always)]
        pub(crate) fn run<T>(self, work: impl FnOnce() -> T) -> T {
            #[target_feature(enable = "avx2,fma,bmi1,bmi2")]
            fn with_features<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: `self` proves that the processor has them.
            unsafe { with_features(work) }
        }
    }

    // SAFETY: `self` proves that the instructions exist, and none takes a pointer. Each transmutation is
    // between types of 32 bytes in which every pattern of bits is a value.
    impl Unit for Avx2 {
        type Vector = __m256i;
        type Shorts = __m256i;

        #[inline(always)]
        fn vector(self, words: [u64; 4]) -> __m256i {
            unsafe { transmute(words) }
        }

        #[inline(always)]
        fn load(self, bytes: &[u8; BYTES]) -> __m256i {
            unsafe { transmute(*bytes) }
        }

        #[inline(always)]
        fn bytes(self, a: __m256i) -> [u8; BYTES] {
            unsafe { transmute(a) }
        }

        #[inline(always)]
        fn and(self, a: __m256i, b: __m256i) -> __m256i {
            unsafe { _mm256_and_si256(a, b) }
        }

        #[inline(always)]
        fn or(self, a: __m256i, b: __m256i) -> __m256i {
            unsafe { _mm256_or_si256(a, b) }
        }

        #[inline(always)]
        fn sub(self, a: __m256i, b: __m256i) -> __m256i {
            unsafe { _mm256_sub_epi64(a, b) }
        }

        #[inline(always)]
        fn sub_mod(self, a: __m256i, b: __m256i, m: __m256i) -> __m256i {
            unsafe {
                let difference = _mm256_sub_epi32(a, b);
                _mm256_min_epu32(difference, _mm256_add_epi32(difference, m))
            }
        }

        #[inline(always)]
        fn shl(self, a: __m256i, by: __m256i) -> __m256i {
            unsafe { _mm256_sllv_epi64(a, by) }
        }

        #[inline(always)]
        fn shr(self, a: __m256i, by: __m256i) -> __m256i {
            unsafe { _mm256_srlv_epi64(a, by) }
        }

        #[inline(always)]
        fn occupied(self, a: __m256i) -> u32 {
            let is_zero = unsafe { _mm256_castsi256_pd(_mm256_cmpeq_epi64(a, _mm256_setzero_si256())) };
            unsafe { _mm256_movemask_pd(is_zero) }.cast_unsigned() ^ 15
        }

        #[inline(always)]
        fn words(self, a: __m256i) -> [u64; 4] {
            unsafe { transmute(a) }
        }

        #[inline(always)]
        fn add(self, a: __m256i, b: __m256i) -> __m256i {
            unsafe { _mm256_add_epi64(a, b) }
        }

        #[inline(always)]
        fn mul_halves(self, a: __m256i, b: __m256i) -> __m256i {
            unsafe { _mm256_mul_epu32(a, b) }
        }

        #[inline(always)]
        fn splat_half(self, half: u32) -> __m256i {
            unsafe { _mm256_set1_epi32(half.cast_signed()) }
        }

        #[inline(always)]
        fn shorts(self, numbers: &[u16; 16]) -> __m256i {
            unsafe { transmute(*numbers) }
        }

        #[inline(always)]
        fn numbers(self, a: __m256i) -> [u16; 16] {
            unsafe { transmute(a) }
        }

        #[inline(always)]
        fn add_shorts(self, a: __m256i, b: __m256i) -> __m256i {
            unsafe { _mm256_adds_epu16(a, b) }
        }

        #[inline(always)]
        fn sub_shorts(self, a: __m256i, b: __m256i) -> __m256i {
            unsafe { _mm256_sub_epi16(a, b) }
        }

        #[inline(always)]
        fn mul_shorts(self, a: __m256i, b: __m256i) -> __m256i {
            unsafe { _mm256_mullo_epi16(a, b) }
        }

        #[inline(always)]
        fn min_shorts(self, a: __m256i, b: __m256i) -> __m256i {
            unsafe { _mm256_min_epu16(a, b) }
        }

        #[inline(always)]
        fn at_most(self, a: __m256i, b: __m256i) -> __m256i {
            unsafe { _mm256_cmpeq_epi16(_mm256_min_epu16(a, b), a) }
        }

        #[inline(always)]
        fn nonzero(self, a: __m256i, b: __m256i) -> u32 {
            unsafe {
                _mm256_movemask_epi8(_mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packs_epi16(a, b)))
                    .cast_unsigned()
            }
        }

        #[inline(always)]
        fn high_bits(self, bytes: &[u8; BYTES]) -> u32 {
            unsafe { _mm256_movemask_epi8(self.load(bytes)).cast_unsigned() }
        }
    }
}
