//! The polynomials ((2Ax + B)² − kn)/4A that share one A, and their roots modulo the factor base.

use itertools::{Itertools, izip};
use malachite::base::num::arithmetic::traits::DivExact;
use malachite::{Integer, Natural};

use super::base::{FactorBase, LANES, groups};
use crate::field::prime::Fp;
use crate::vector::{Unit, lanes};
use crate::word::{low_word, word_remainder};

/// A residue modulo each prime of the factor base.
#[derive(Clone)]
struct Residues {
    short: Vec<u16>,
    long: Vec<u32>,
}

impl Residues {
    fn new(base: &FactorBase) -> Self {
        Self { short: vec![0; base.short_count], long: vec![0; base.primes.len() - base.short_count] }
    }

    #[inline(always)]
    fn set(&mut self, start: usize, values: [u32; LANES]) {
        match start.checked_sub(self.short.len()) {
            None => self.short[start..][..LANES].copy_from_slice(&lanes::<_, LANES>(|i| values[i] as u16)),
            Some(start) => self.long[start..][..LANES].copy_from_slice(&values),
        }
    }
}

/// Whole numbers, one for each of [`Fields`]. A product of two residues is exact in a double.
type Lanes = [f64; LANES];

/// Arithmetic modulo several primes at once, on residues of either sign.
struct Fields {
    primes: Lanes,
    reciprocals: Lanes,
}

/// Adding this rounds a double to a whole number, which then stands in its low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

impl Fields {
    #[inline(always)]
    fn mul(&self, a: &Lanes, b: &Lanes) -> Lanes {
        let mut product = [0.0; LANES];
        for i in 0..LANES {
            let whole = a[i] * b[i];
            product[i] = whole - (whole * self.reciprocals[i] + ROUNDER - ROUNDER) * self.primes[i];
        }
        product
    }

    /// a^(p − 2), which is 0 for 0.
    #[inline(always)]
    fn inverse(&self, a: &Lanes) -> Lanes {
        let (mut power, mut square) = ([1.0; LANES], *a);
        let exponents: [u64; LANES] = lanes(|i| (self.primes[i] - 2.0 + ROUNDER).to_bits());
        for bit in 0..=(self.primes[LANES - 1] as u32).ilog2() {
            power = self.mul(&power, &lanes(|i| if exponents[i] & 1 << bit == 0 { 1.0 } else { square[i] }));
            square = self.mul(&square, &square);
        }
        power
    }

    /// The representatives in 0..p of results of [`Fields::mul`].
    #[inline(always)]
    fn lift(&self, a: &Lanes) -> [u32; LANES] {
        lanes(|i| (a[i] + if a[i] < 0.0 { self.primes[i] } else { 0.0 } + ROUNDER).to_bits() as u32)
    }
}

/// One polynomial of a family. Place i of the interval stands for x = i − interval/2.
pub(super) struct Family<'a> {
    base: &'a FactorBase,
    /// The primes of A, as indices into the base.
    pub chosen: Vec<u16>,
    pub a: Integer,
    pub b: Integer,
    /// For each prime, the first two places where it divides the value. A place that 16 bits cannot hold is given
    /// as 2¹⁶ − 1, and so are those of A's primes and of the padding.
    pub roots: [Vec<u16>; 2],
    /// Those of the long primes in full.
    long_roots: [Vec<u32>; 2],
    /// B is half a signed sum of these, up to a multiple of A: one for each prime of A.
    terms: Vec<Integer>,
    /// For each term, how far changing its sign moves the roots.
    moves: Vec<Residues>,
    /// The short primes, with 0 for those of A, whose roots then stay where they are.
    moduli: Vec<u16>,
    /// How many polynomials came before this one.
    count: usize,
}

impl<'a> Family<'a> {
    #[inline(always)]
    pub(super) fn new(base: &'a FactorBase, chosen: &[usize]) -> Self {
        let a: Natural = chosen.iter().map(|&i| Natural::from(base.primes[i])).product();
        // Term j is γⱼ·A/qⱼ, a root of kn modulo qⱼ that vanishes modulo A's other primes.
        let (mut gammas, mut terms, mut b) = (Vec::new(), Vec::new(), Natural::default());
        for &i in chosen {
            let (field, cofactor) = (Fp::new(base.primes[i]), (&a).div_exact(Natural::from(base.primes[i])));
            let inverse =
                field.inverse(word_remainder(&cofactor, field.p().into()) as u32).expect("the primes differ");
            let gamma = field.mul(base.roots[i], inverse);
            let term = cofactor * Natural::from(gamma);
            b += &term;
            gammas.push(f64::from(gamma));
            terms.push(Integer::from(term << 1u32));
        }
        let is_even = low_word(&b).is_multiple_of(2);
        if is_even {
            b += &a;
        }

        let (mut moves, mut roots) =
            (vec![Residues::new(base); chosen.len()], [(); 2].map(|()| Residues::new(base)));
        let factors = chosen.iter().map(|&i| f64::from(base.primes[i])).collect_vec();
        let mut before = vec![[0.0; LANES]; chosen.len()];
        for (start, primes, square_roots) in
            izip!((0..).step_by(LANES), groups(&base.primes), groups(&base.roots))
        {
            let primes: Lanes = lanes(|i| f64::from(primes[i] as i32));
            let fields = Fields { primes, reciprocals: lanes(|i| 1.0 / primes[i]) };
            let mut product = [1.0; LANES];
            for (&q, &gamma, before) in izip!(&factors, &gammas, &mut before) {
                *before = fields.mul(&product, &[gamma; LANES]);
                product = fields.mul(&product, &[q; LANES]);
            }
            let inverse = fields.inverse(&product);
            // Twice the centre of the two roots is interval − B/A. The γⱼ/qⱼ peel off the one inverse.
            let (mut rest, mut centre) = (inverse, [(base.interval - usize::from(is_even)) as f64; LANES]);
            for (&q, before, moves) in izip!(&factors, &before, &mut moves).rev() {
                let ratio = fields.mul(&rest, before);
                moves.set(start, fields.lift(&ratio));
                (rest, centre) = (fields.mul(&rest, &[q; LANES]), lanes(|i| centre[i] - ratio[i]));
            }
            let offset = fields.mul(&lanes(|i| f64::from(square_roots[i] as i32)), &inverse);
            let half = lanes(|i| (primes[i] + 1.0) * 0.5);
            for (roots, sign) in roots.iter_mut().zip([1.0, -1.0]) {
                roots.set(start, fields.lift(&fields.mul(&lanes(|i| centre[i] + sign * offset[i]), &half)));
            }
        }
        let [(first, long_first), (second, long_second)] = roots.map(|roots| (roots.short, roots.long));
        let (mut roots, mut moduli) = ([first, second], base.short[..base.short_count].to_vec());
        for &i in chosen {
            (moduli[i], roots[0][i], roots[1][i]) = (0, u16::MAX, u16::MAX);
        }
        roots.iter_mut().for_each(|roots| roots.resize(base.short.len(), u16::MAX));
        let (a, b, long_roots) = (a.into(), b.into(), [long_first, long_second]);
        let chosen = chosen.iter().map(|&i| i as u16).collect();
        let mut family = Self { base, chosen, a, b, roots, long_roots, terms, moves, moduli, count: 0 };
        family.shorten_roots();
        family
    }

    #[inline(always)]
    fn shorten_roots(&mut self) {
        for (short, long) in self.roots.iter_mut().zip(&self.long_roots) {
            let short = &mut short[self.base.short_count..][..long.len()];
            shorten(long, short);
        }
    }

    /// Goes on to the next polynomial, if there is one. The signs of all terms but the last run through a Gray code.
    #[inline(always)]
    pub(super) fn advance(&mut self, unit: impl Unit) -> bool {
        self.count += 1;
        let term = self.count.trailing_zeros() as usize;
        if term + 1 == self.terms.len() {
            return false;
        }
        let to_minus = self.count >> (term + 1) & 1 == 0;
        if to_minus {
            self.b -= &self.terms[term];
        } else {
            self.b += &self.terms[term];
        }
        // Of two numbers that differ by p, the one out of range is the larger, if need be by wrapping.
        let (moves, [first, second]) = (&self.moves[term], &mut self.roots);
        let (moduli, steps) = (groups(&self.moduli), groups(&moves.short[..self.moduli.len()]));
        let [first, second] = [first.as_chunks_mut().0, second.as_chunks_mut().0];
        for group in 0..moduli.len() {
            let (p, step) = (unit.shorts(&moduli[group]), unit.shorts(&steps[group]));
            let forward = unit.sub_shorts(p, step);
            let (back, forward) = if to_minus { (forward, step) } else { (step, forward) };
            for roots in [&mut first[group], &mut second[group]] {
                let old = unit.shorts(roots);
                *roots =
                    unit.numbers(unit.min_shorts(unit.sub_shorts(old, back), unit.add_shorts(old, forward)));
            }
        }
        for roots in &mut self.long_roots {
            move_long_roots(roots, &moves.long, &self.base.primes[self.base.short_count..], to_minus);
        }
        self.shorten_roots();
        true
    }
}

#[inline(always)]
fn move_long_roots(roots: &mut [u32], steps: &[u32], primes: &[u32], is_forward: bool) {
    let (steps, primes) = (&steps[..roots.len()], &primes[..roots.len()]);
    for i in 0..roots.len() {
        let moved = roots[i].wrapping_sub(if is_forward { primes[i] - steps[i] } else { steps[i] });
        roots[i] = moved.min(moved.wrapping_add(primes[i]));
    }
}

#[inline(always)]
fn shorten(long: &[u32], short: &mut [u16]) {
    for i in 0..long.len().min(short.len()) {
        short[i] = long[i].min(u16::MAX.into()) as u16;
    }
}
