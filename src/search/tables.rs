//! Where a binary form of even degree is a square modulo a prime, as bit patterns along lines.

use std::sync::{LazyLock, OnceLock};

use malachite::Integer;

use crate::field::prime::Fp;
use crate::integer::prime::primes_below;

/// Bit patterns are built for the primes below this, and single points are tested up to twice it.
pub(super) const PATTERN_BOUND: u32 = 128;

/// How much of a pattern is read at a time: four AVX2 registers.
pub(super) const BLOCK_BYTES: usize = 128;
/// A block at any `u8` offset lies within this many bytes, so the inner loop checks no bounds.
pub(super) const WINDOW: usize = 256 + BLOCK_BYTES;

/// What every form shares at one prime.
pub(super) struct Prime {
    pub field: Fp,
    inverses: Vec<u8>,
    is_square: Vec<bool>,
}

/// The odd primes below 256.
pub(super) static PRIMES: LazyLock<Vec<Prime>> = LazyLock::new(|| {
    let prime = |p: u64| {
        let field = Fp::new(p as u32);
        let mut is_square = vec![false; p as usize];
        (0..field.p()).for_each(|x| is_square[field.mul(x, x) as usize] = true);
        Prime {
            field,
            inverses: (0..field.p()).map(|x| field.inverse(x).unwrap_or(0) as u8).collect(),
            is_square,
        }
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
}

/// One form at one prime.
pub(super) struct Table {
    pub prime: &'static Prime,
    /// Whether the form is a square at (x, 1) for each x, and last at (1, 0).
    pub allowed: Vec<bool>,
    /// For each direction, in the same order, the patterns of all lines in it.
    directions: Vec<OnceLock<Vec<u8>>>,
}

/// The patterns that the rows i·b₂ + Z·b₁ of a lattice meet.
pub(super) struct Lines<'a> {
    pub patterns: &'a [u8],
    /// Row i has pattern number i·`line`, moved on by i·`shift` bits.
    pub line: u32,
    pub shift: u32,
}

impl Table {
    pub(super) fn new(form: &[Integer], prime: &'static Prime) -> Self {
        let field = prime.field;
        let image: Vec<u32> = form.iter().map(|c| field.of(c)).collect();
        let values = (0..field.p()).map(|x| field.evaluate(&image, x)).chain([image[image.len() - 1]]);
        Self {
            prime,
            allowed: values.map(|value| prime.is_square[value as usize]).collect(),
            directions: Vec::new(),
        }
    }

    pub(super) fn p(&self) -> u32 {
        self.prime.field.p()
    }

    /// The share of points that the prime lets through.
    pub(super) fn survival(&self) -> f64 {
        self.allowed.iter().filter(|&&allowed| allowed).count() as f64 / self.allowed.len() as f64
    }

    /// The number of the point (u : v) in [`Table::allowed`].
    #[inline]
    fn index(&self, u: u32, v: u32) -> usize {
        (if v == 0 { self.p() } else { self.prime.over(u, v) }) as usize
    }

    /// For coordinates below 2⁴⁰ in size. Their signs are random, so nothing here may branch.
    #[inline]
    pub(super) fn allows(&self, pair: [i64; 2]) -> bool {
        let (field, p) = (self.prime.field, self.p());
        let [u, v] = pair.map(|x| (x + (i64::from(p) << 40)) as u64);
        let inverse = self.prime.inverses[field.reduce(v) as usize];
        self.allowed
            [std::hint::select_unpredictable(inverse == 0, p, field.reduce(u * u64::from(inverse))) as usize]
    }

    /// Makes room for patterns, which are then built as they are asked for.
    pub(super) fn with_patterns(self) -> Self {
        Self { directions: self.allowed.iter().map(|_| OnceLock::new()).collect(), ..self }
    }

    /// The bytes from one pattern to the next. p bytes make a period, and a block may start anywhere in it.
    pub(super) fn stride(&self) -> usize {
        (self.p() as usize + BLOCK_BYTES).next_multiple_of(8)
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
        let patterns = self.directions[direction].get_or_init(|| self.patterns(direction));
        Lines { patterns, line: prime.over(y, s), shift: prime.over(x, s) }
    }

    /// Pattern y has bit j set if j·e + y·f is allowed and is not 0.
    fn patterns(&self, direction: usize) -> Vec<u8> {
        let (p, field, stride) = (self.p(), self.prime.field, self.stride());
        let on_line = |j: u32| {
            if direction == p as usize {
                self.index(j, 1)
            } else {
                self.index(field.add(field.mul(j, direction as u32), 1), j)
            }
        };
        let ones: Vec<u8> = (0..p).filter(|&j| self.allowed[on_line(j)]).map(|j| j as u8).collect();
        let (mut places, period) = (vec![0u8; ones.len()], p * 64u32.div_ceil(p));
        let mut bytes = vec![0; p as usize * stride + WINDOW];
        for (y, row) in bytes.chunks_exact_mut(stride).take(p as usize).enumerate() {
            let mut bits = match y {
                0 if self.allowed[direction] => (1 << p) - 2,
                0 => 0,
                _ if p < 64 => places.iter().fold(0u64, |bits, place| bits | 1 << place).into(),
                _ => places.iter().fold(0u128, |bits, place| bits | 1 << place),
            };
            (1..period / p).for_each(|_| bits |= bits << p);
            let mut start = 0;
            for word in row.chunks_exact_mut(8) {
                word.copy_from_slice(&((bits >> start | bits << (period - start)) as u64).to_le_bytes());
                start = if start + 64 < period { start + 64 } else { start + 64 - period };
            }
            for (place, one) in places.iter_mut().zip(&ones) {
                *place = (*place + one).min((*place + one).wrapping_sub(p as u8));
            }
        }
        bytes
    }
}
