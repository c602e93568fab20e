//! Where a binary form of even degree is a square modulo a prime, as bit patterns along lines.

use std::sync::{LazyLock, OnceLock};

use malachite::Integer;

use crate::field::prime::Fp;
use crate::integer::prime::primes_below;
use crate::vector::with_unit;

/// Bit patterns are built for the primes below this, and single points are tested up to twice it.
pub(super) const PATTERN_BOUND: u32 = 128;

/// 192 bits of a sequence with period p, which hold a whole word from any place in the first period.
pub(super) type Pattern = [u64; 3];

/// How many ones of a pattern are placed at a time.
const CHUNK: usize = 16;

/// What every form shares at one prime.
pub(super) struct Prime {
    pub field: Fp,
    /// −64w modulo p, for the four words of a vector.
    pub words_back: [u64; 4],
    inverses: [u8; 256],
    is_square: [bool; 256],
}

/// The odd primes below 256.
pub(super) static PRIMES: LazyLock<Vec<Prime>> = LazyLock::new(|| {
    let prime = |p: u64| {
        let field = Fp::new(p as u32);
        let mut is_square = [false; 256];
        (0..field.p()).for_each(|x| is_square[field.mul(x, x) as usize] = true);
        // p = x·⌊p/x⌋ + r gives 1/x = −⌊p/x⌋/r.
        let (mut inverses, p) = ([0; 256], field.p());
        inverses[1] = 1;
        for x in 2..p {
            inverses[x as usize] = field.mul(p - p / x, inverses[(p % x) as usize].into()) as u8;
        }
        let words_back = [0, 64, 128, 192].map(|bits| field.neg(field.reduce(bits)).into());
        Prime { field, words_back, inverses, is_square }
    };
    primes_below((2 * PATTERN_BOUND).into()).skip(1).map(prime).collect()
});

impl Prime {
    #[inline]
    pub(super) fn of(&self, x: i64) -> u32 {
        let size = self.field.reduce(x.unsigned_abs());
        if x < 0 { self.field.neg(size) } else { size }
    }

    #[inline]
    pub(super) fn over(&self, a: u32, b: u32) -> u32 {
        self.field.mul(a, self.inverses[b as usize].into())
    }

    /// The values of a polynomial at 0, 1, …, p − 1: Horner's rule and Barrett's reduction in 16 bits, for
    /// many arguments at once.
    fn values(&self, coefficients: &[Integer]) -> [u16; 256] {
        let p = self.field.p() as u16;
        let (reciprocal, mut values) = (u32::from(u16::MAX / p), [0u16; 256]);
        for c in coefficients.iter().rev().map(|c| self.field.of(c) as u16) {
            for (value, x) in values[..usize::from(p).next_multiple_of(16)].iter_mut().zip(0u16..) {
                let sum = *value * x + c;
                let rest = sum - ((u32::from(sum) * reciprocal) >> 16) as u16 * p;
                *value = rest.min(rest.wrapping_sub(p));
            }
        }
        values
    }
}

/// One form at one prime.
pub(super) struct Table {
    pub prime: &'static Prime,
    /// Whether the form is a square at (x, 1) for each x, and last at (1, 0).
    pub allowed: Vec<bool>,
    /// The share of points that the prime lets through.
    pub survival: f64,
    /// For each direction, in the same order, the patterns of all lines in it.
    directions: Vec<OnceLock<Vec<Pattern>>>,
}

/// The patterns that the rows i·b₂ + Z·b₁ of a lattice meet.
pub(super) struct Lines<'a> {
    pub prime: &'static Prime,
    pub patterns: &'a [Pattern],
    /// Row i has pattern number i·`line`, moved on by i·`shift` bits.
    pub line: u32,
    pub shift: u32,
}

impl Table {
    pub(super) fn new(form: &[Integer], prime: &'static Prime) -> Self {
        let (mut values, p) = (prime.values(form), prime.field.p() as usize);
        values[p] = prime.field.of(&form[form.len() - 1]) as u16;
        let allowed: Vec<bool> =
            values[..=p].iter().map(|&value| prime.is_square[usize::from(value)]).collect();
        let survival =
            f64::from(allowed.iter().map(|&allowed| u16::from(allowed)).sum::<u16>()) / (p + 1) as f64;
        Self { prime, allowed, survival, directions: Vec::new() }
    }

    pub(super) fn p(&self) -> u32 {
        self.prime.field.p()
    }

    /// The number of the point (u : v) in [`Table::allowed`].
    #[inline]
    fn index(&self, u: u32, v: u32) -> usize {
        (if v == 0 { self.p() } else { self.prime.over(u, v) }) as usize
    }

    /// For coordinates below 2⁴¹ in size; of others it may say anything.
    /// Their signs are random, so nothing here may branch.
    #[inline]
    pub(super) fn allows(&self, pair: [i64; 2]) -> bool {
        let (field, p) = (self.prime.field, self.p());
        let [u, v] = pair.map(|x| x.wrapping_add(i64::from(p) << 40).cast_unsigned());
        let inverse = self.prime.inverses[usize::from(field.reduce(v) as u8)];
        let ratio = field.reduce(u.wrapping_mul(inverse.into()));
        self.allowed[std::hint::select_unpredictable(inverse == 0, p, ratio) as usize]
    }

    /// Makes room for patterns, which are then built as they are asked for.
    pub(super) fn with_patterns(self) -> Self {
        Self { directions: self.allowed.iter().map(|_| OnceLock::new()).collect(), ..self }
    }

    /// For a lattice whose index is prime to p.
    ///
    /// Write b₁ = s·e, where e is (r, 1) or (1, 0), and b₂ = x·e + y·f, where f is (1, 0) or (0, 1). Then
    /// j·b₁ + i·b₂ is the projective point (j + ix/s)·e + (iy/s)·f.
    pub(super) fn lines(&self, basis: &[[i64; 2]; 2]) -> Lines<'_> {
        let (prime, field) = (self.prime, self.prime.field);
        let [[a, b], [c, d]] = basis.map(|vector| vector.map(|x| prime.of(x)));
        let direction = self.index(a, b);
        let (s, x, y) = if b == 0 { (a, c, d) } else { (b, d, field.sub(c, field.mul(d, direction as u32))) };
        let patterns =
            self.directions[direction].get_or_init(|| with_unit!(|_unit| self.patterns(direction)));
        Lines { prime, patterns, line: prime.over(y, s), shift: prime.over(x, s) }
    }

    /// Pattern y has bit j set if j·e + y·f is allowed and is not 0.
    #[inline(always)]
    fn patterns(&self, direction: usize) -> Vec<Pattern> {
        let (p, field) = (self.p(), self.prime.field);
        let on_line = |j: u32| {
            if direction == p as usize {
                self.index(j, 1)
            } else {
                self.index(field.add(field.mul(j, direction as u32), 1), j)
            }
        };
        // Pattern y has its ones at y times the places of those of pattern 1.
        let (mut ones, mut places, mut count) =
            ([0u8; PATTERN_BOUND as usize], [0u8; PATTERN_BOUND as usize], 0);
        for j in 0..p {
            ones[count] = j as u8;
            count += usize::from(self.allowed[on_line(j)]);
        }
        // Repeats of a place change nothing, and fill up the last chunk.
        let (repeated, chunks) = (ones[0], count.div_ceil(CHUNK));
        ones[count..].fill(repeated);
        let repeats = (0..128).step_by(p as usize).fold(0u128, |repeats, place| repeats | 1 << place);
        let pattern = |period: u128| {
            let bits = period.wrapping_mul(repeats);
            [bits as u64, (bits >> 64) as u64, (bits >> (128 % p)) as u64]
        };
        let mut patterns = vec![pattern(if self.allowed[direction] { (1 << p) - 2 } else { 0 }); p as usize];
        for y in 1..=p as usize / 2 {
            let (mut low, mut high) = (0u64, 0u64);
            for (places, ones) in
                places.as_chunks_mut::<CHUNK>().0[..chunks].iter_mut().zip(ones.as_chunks::<CHUNK>().0)
            {
                for k in 0..CHUNK {
                    places[k] = (places[k] + ones[k]).min((places[k] + ones[k]).wrapping_sub(p as u8));
                }
                places.iter().for_each(|&place| low |= 1u64.unbounded_shl(place.into()));
                if p > 64 {
                    places.iter().for_each(|&place| high |= 1u64.unbounded_shl((place ^ 64).into()));
                }
            }
            let period = u128::from(high) << 64 | u128::from(low);
            patterns[y] = pattern(period);
            // Pattern −y has them at the opposite places.
            patterns[p as usize - y] = pattern((period >> 1).reverse_bits() >> (128 - p) | period & 1);
        }
        patterns
    }
}
