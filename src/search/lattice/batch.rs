//! Lattices of rank 4, cut down and reduced side by side.
//!
//! Every step is the same for all lattices of a batch and has no branch, so each loop over the lanes
//! compiles to vector instructions. Integers are held exactly in doubles.
//!
//! This second LLL pays. Measured on one machine, the general one in `linear` takes 8 µs to reduce a lattice
//! of index 23⁶, and the whole search takes 0.15 µs for each of its lattices.

#![allow(clippy::needless_range_loop, reason = "the indices are those of the formulas")]

use std::num::Wrapping;
use std::ops::Add;

use super::branches::Branch;
use super::metric::Metric;
use crate::field::prime::Fp;

pub(super) const LANES: usize = 16;
/// Lovász's constant.
const DELTA: f64 = 0.8;
/// Reduction ends once no more lattices than this changed in a sweep. Any basis gives the same vectors.
const STRAGGLERS: u64 = 3;
/// Up to this prime no product of an entry and a residue can pass 2⁵³.
const SMALL_PRIME: f64 = 50.0;

pub(super) type Lanes = [f64; LANES];
pub(super) type Matrix<T> = [[T; 4]; 4];

/// The Gram–Schmidt data of each lattice, and its basis in that of the lattice it was cut from.
///
/// Nothing is ever recomputed from coordinates. A rounding error then only moves the metric, by a
/// relative 10⁻¹⁶·p³, and later steps do not amplify it.
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Batch {
    /// Only the entries below the diagonal are used.
    pub mu: Matrix<Lanes>,
    pub squares: [Lanes; 4],
    pub basis: Matrix<Lanes>,
}

/// A loop that is written out, so that the loop over the lanes around it is the innermost.
macro_rules! unrolled {
    ($name:ident in [$($value:literal),*] $body:block) => {
        $({
            let $name: usize = $value;
            $body
        })*
    };
}
pub(super) use unrolled;

/// Adding this leaves the nearest integer in the low bits.
const SHIFT: f64 = (3u64 << 51) as f64;

#[inline(always)]
pub(super) fn round(x: f64) -> f64 {
    (x + SHIFT) - SHIFT
}

/// The nearest integer.
#[inline(always)]
pub(super) fn word(x: f64) -> Wrapping<i64> {
    Wrapping((x + SHIFT).to_bits() as i64) - Wrapping(SHIFT.to_bits() as i64)
}

#[inline(always)]
fn choose(condition: bool, yes: f64, no: f64) -> f64 {
    if condition { yes } else { no }
}

/// Of the terms 0 to 3.
#[inline(always)]
pub(super) fn sum<T: Add<Output = T>>(term: impl Fn(usize) -> T) -> T {
    (term(0) + term(1)) + (term(2) + term(3))
}

/// A modulus with its reciprocal.
#[derive(Clone, Copy)]
pub(super) struct Modulus(f64, f64);

impl Modulus {
    /// The residue of least size.
    #[inline(always)]
    fn reduce(self, x: f64) -> f64 {
        x - self.0 * round(x * self.1)
    }
}

/// What the batches need to know of one prime.
pub(super) struct Prime {
    /// 1, p, p² and p³.
    pub powers: [Modulus; 4],
    /// The inverse of x is at x modulo 512, for either sign of x.
    inverses: [f64; 512],
}

impl Prime {
    pub(super) fn new(field: Fp) -> Self {
        let mut inverses = [0.0; 512];
        for x in 1..=field.p() / 2 {
            let inverse = f64::from(field.inverse(x).unwrap_or(0));
            (inverses[x as usize], inverses[512 - x as usize]) = (inverse, -inverse);
        }
        let powers = [0, 1, 2, 3].map(|power| f64::from(field.p().pow(power)));
        Self { powers: powers.map(|n| Modulus(n, n.recip())), inverses }
    }
}

/// `left`·`right` modulo `modulus`, which `right` is reduced by already.
#[inline(always)]
pub(super) fn multiply(left: &Matrix<Lanes>, right: &Matrix<Lanes>, modulus: Modulus) -> Matrix<Lanes> {
    let mut product = [[[0.0; LANES]; 4]; 4];
    for i in 0..4 {
        for lane in 0..LANES {
            let mut row = [0.0; 4];
            for k in 0..4 {
                row[k] = modulus.reduce(left[i][k][lane]);
            }
            for j in 0..4 {
                product[i][j][lane] = modulus.reduce(sum(|k| row[k] * right[k][j][lane]));
            }
        }
    }
    product
}

pub(super) fn identity() -> Matrix<Lanes> {
    std::array::from_fn(|i| std::array::from_fn(|j| [f64::from(i == j); LANES]))
}

impl Batch {
    pub(super) fn new(metric: &Metric) -> Self {
        Self {
            mu: metric.mu.map(|row| row.map(|x| [x; LANES])),
            squares: metric.squares.map(|x| [x; LANES]),
            basis: identity(),
        }
    }

    /// Becomes the reduced sublattices of `parent` on each lane's branch. `residues` are the parent's
    /// basis vectors modulo p³.
    #[inline(always)]
    pub(super) fn cut<'a>(
        &mut self,
        parent: &Self,
        residues: &Matrix<Lanes>,
        prime: &Prime,
        branch: impl Fn(usize) -> &'a Branch,
    ) {
        for i in 0..4 {
            for j in 0..4 {
                self.basis[i][j] = [f64::from(i == j); LANES];
            }
        }
        for plane in 0..3 {
            let (mut values, modulus) = ([[0.0; LANES]; 4], prime.powers[plane + 1]);
            for i in 0..4 {
                for lane in 0..LANES {
                    values[i][lane] = modulus.reduce(sum(|j| residues[i][j][lane] * branch(lane)[plane][j]));
                }
            }
            for digit in 0..=plane {
                self.impose(&values, prime.powers[digit].1, prime);
            }
        }
        self.measure(parent);
        while self.sweep() > STRAGGLERS {}
    }

    /// Keeps the vectors on which `scale` times a linear form is divisible by p. The basis stays
    /// triangular, since the pivot is the first vector that fails.
    #[inline(always)]
    fn impose(&mut self, values: &[Lanes; 4], scale: f64, prime: &Prime) {
        let (basis, p, mut digits, mut inverses) =
            (&mut self.basis, prime.powers[1], [[0.0; LANES]; 4], [0.0; LANES]);
        for lane in 0..LANES {
            let mut first = 0.0;
            unrolled!(i in [3, 2, 1, 0] {
                let mut total = basis[i][0][lane] * values[0][lane];
                unrolled!(j in [1, 2, 3] { if j <= i { total += basis[i][j][lane] * values[j][lane] } });
                let digit = p.reduce(round(total * scale));
                (digits[i][lane], first) = (digit, choose(digit != 0.0, digit, first));
            });
            inverses[lane] = first;
        }
        for x in &mut inverses {
            *x = prime.inverses[word(*x).0 as usize % 512];
        }
        for lane in 0..LANES {
            // Subtracting 1 − p times the pivot from itself multiplies it by p.
            let (mut pivot, mut is_before, mut is_pivot) = ([0.0; 4], 1.0, 0.0);
            unrolled!(i in [0, 1, 2, 3] {
                is_before -= is_pivot;
                is_pivot = choose(digits[i][lane] != 0.0, is_before, 0.0);
                let multiple = p.reduce(digits[i][lane] * inverses[lane]) - is_pivot * p.0;
                unrolled!(j in [0, 1, 2, 3] {
                    if j <= i {
                        pivot[j] += is_pivot * basis[i][j][lane];
                        basis[i][j][lane] -= multiple * pivot[j];
                    }
                });
            });
        }
        if p.0 > SMALL_PRIME {
            for i in 1..4 {
                basis[i][..i].as_flattened_mut().iter_mut().for_each(|x| *x = prime.powers[3].reduce(*x));
            }
        }
    }

    /// The Gram–Schmidt data of a triangular basis.
    #[inline(always)]
    fn measure(&mut self, parent: &Self) {
        for lane in 0..LANES {
            unrolled!(j in [0, 1, 2, 3] {
                let diagonal = self.basis[j][j][lane];
                self.squares[j][lane] = parent.squares[j][lane] * diagonal * diagonal;
                unrolled!(i in [1, 2, 3] {
                    if i > j {
                        let mut total = self.basis[i][j][lane];
                        unrolled!(k in [1, 2, 3] { if j < k && k <= i { total += self.basis[i][k][lane] * parent.mu[k][j][lane] } });
                        self.mu[i][j][lane] = total * diagonal.recip();
                    }
                });
            });
        }
    }

    /// One round of LLL on every pair of neighbours. Returns how many lattices had a swap.
    #[inline(always)]
    fn sweep(&mut self) -> u64 {
        let mut swapped = [0; LANES];
        for lane in 0..LANES {
            swapped[lane] |= self.exchange::<1>(lane);
        }
        for lane in 0..LANES {
            swapped[lane] |= self.exchange::<3>(lane);
        }
        for lane in 0..LANES {
            swapped[lane] |= self.exchange::<2>(lane);
        }
        for lane in 0..LANES {
            self.shorten::<2, 0>(lane);
            self.shorten::<3, 1>(lane);
            self.shorten::<3, 0>(lane);
        }
        swapped.iter().sum()
    }

    /// Subtracts the nearest multiple of vector J from vector I.
    #[inline(always)]
    fn shorten<const I: usize, const J: usize>(&mut self, lane: usize) {
        let multiple = round(self.mu[I][J][lane]);
        self.mu[I][J][lane] -= multiple;
        for k in 0..J {
            self.mu[I][k][lane] -= multiple * self.mu[J][k][lane];
        }
        for k in 0..4 {
            self.basis[I][k][lane] -= multiple * self.basis[J][k][lane];
        }
    }

    /// Shortens vector K by the one before, and swaps them if Lovász's condition fails.
    #[inline(always)]
    fn exchange<const K: usize>(&mut self, lane: usize) -> u64 {
        let multiple = round(self.mu[K][K - 1][lane]);
        let (mu, first, second) =
            (self.mu[K][K - 1][lane] - multiple, self.squares[K - 1][lane], self.squares[K][lane]);
        let projected = second + mu * mu * first;
        let (is_swapped, ratio) = (projected < DELTA * first, first / projected);
        // A choice between a new value and the stored one would compile to a masked store, which is slow.
        let (yes, no) = (choose(is_swapped, 1.0, 0.0), choose(is_swapped, 0.0, 1.0));
        let growth = choose(is_swapped, ratio, 1.0);
        self.squares[K - 1][lane] = yes * projected + no * first;
        self.squares[K][lane] = second * growth;
        self.mu[K][K - 1][lane] = mu * growth;
        for i in K + 1..4 {
            let (left, right) = (self.mu[i][K - 1][lane], self.mu[i][K][lane]);
            let rest = left - mu * right;
            self.mu[i][K][lane] = yes * rest + no * right;
            self.mu[i][K - 1][lane] = yes * (right + mu * growth * rest) + no * left;
        }
        let rows = |matrix: &mut Matrix<Lanes>, j: usize| {
            let earlier = matrix[K - 1][j][lane];
            let later = matrix[K][j][lane] - multiple * earlier;
            let step = yes * (later - earlier);
            (matrix[K - 1][j][lane], matrix[K][j][lane]) = (earlier + step, later - step);
        };
        for j in 0..K - 1 {
            rows(&mut self.mu, j);
        }
        for j in 0..4 {
            rows(&mut self.basis, j);
        }
        is_swapped.into()
    }
}
