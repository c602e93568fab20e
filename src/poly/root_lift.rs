//! A p-adic square root modulo an integer polynomial, one digit at a time.
//!
//! The base P is a power of p that nearly fills a word. If r² = a + f·q holds modulo Pᵏ with the error Pᵏ·e, the
//! next digits solve 2r₀·rₖ = e + f₀·qₖ modulo P. So all the work is in words, and it can stop at any digit.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::AddMulAssign;
use malachite::base::num::conversion::traits::Digits;
use malachite::base::num::logic::traits::SignificantBits;

use super::Poly;
use super::digits::add_product;
use super::modular::{Polynomials, ResidueRing, trimmed};
use crate::budget::{Budget, Limit};
use crate::field::modular::{Residues, WordModulus};
use crate::field::prime::Fp;
use crate::ring::Ring;

/// The equation r² ≡ a modulo f, in base P.
pub(super) struct RootEquation {
    ring: Polynomials<WordModulus>,
    /// P is p to this power.
    exponent: u32,
    a: Vec<Vec<i64>>,
    f: Vec<Vec<i64>>,
    /// f over its leading coefficient ℓ, modulo P.
    monic: Vec<u64>,
    /// −1/ℓ modulo P.
    scale: u64,
    /// a modulo f and P.
    image: Vec<u64>,
}

/// One solution of a [`RootEquation`], as far as it is known.
pub(super) struct RootLift {
    /// The coefficients of r modulo Pᵏ.
    pub root: Vec<Integer>,
    r: Vec<Vec<i64>>,
    q: Vec<Vec<i64>>,
    /// 1/2r₀ modulo f and P.
    slope: Vec<u64>,
    /// What the digits of a + f·q − r² below Pᵏ, which cancel, carry into the place of Pᵏ.
    carry: Vec<i128>,
}

/// The fₖ with f = Σ `base`ᵏ·fₖ. A digit has the sign of its coefficient.
fn digits(f: &Poly, base: u64) -> Vec<Vec<i64>> {
    let mut digits = Vec::new();
    for (i, c) in f.numerators().iter().enumerate() {
        let own: Vec<u64> = c.unsigned_abs_ref().to_digits_asc(&base);
        digits.resize_with(digits.len().max(own.len()), || vec![0; f.numerators().len()]);
        for (row, digit) in digits.iter_mut().zip(own) {
            row[i] = if c.is_negative() { -digit.cast_signed() } else { digit.cast_signed() };
        }
    }
    digits
}

fn signed(a: Vec<u64>) -> Vec<i64> {
    a.into_iter().map(u64::cast_signed).collect()
}

impl RootEquation {
    /// For integer polynomials, an odd p that does not lead f, and a precision of at most `bits`, which is no
    /// less than that of their coefficients.
    pub(super) fn new(a: &Poly, f: &Poly, field: Fp, bits: u64, budget: &Budget) -> Result<Self, Limit> {
        // A coefficient of the error is a sum of fewer than 4·`terms` products of digits, and must fit 127 bits.
        let terms = (f.numerators().len() as u64).saturating_mul(bits);
        let room = ((124 - terms.significant_bits()) / 2).min(60);
        let exponent = (1u64 << room).ilog(field.p().into()).max(1);
        let ring = Polynomials(WordModulus(u64::from(field.p()).pow(exponent)));
        let image = ring.of(f.numerators());
        let inverse = image.last().and_then(|leading| ring.0.reciprocal(leading));
        let inverse = inverse.ok_or(Limit::Fault("a good prime does not divide the leading coefficient"))?;
        let monic = ring.scale(&image, &inverse);
        Ok(Self {
            ring,
            exponent,
            a: digits(a, ring.0.0),
            f: digits(f, ring.0.0),
            scale: ring.0.negative(&inverse),
            image: ring.rem(&ring.of(a.numerators()), &monic, budget)?,
            monic,
        })
    }

    /// P.
    pub(super) fn base(&self) -> u64 {
        self.ring.0.0
    }

    /// The root with its first digit, from 1/√a modulo p, by the iteration y ↦ y·(3 − ay²)/2.
    pub(super) fn start(&self, inverse_root: &[u32], budget: &Budget) -> Result<RootLift, Limit> {
        let (ring, half) = (self.ring, self.base().div_ceil(2));
        let mul = |left: &[u64], right: &[u64]| ResidueRing(ring, &self.monic).product(left, right, budget);
        let mut y = inverse_root.iter().map(|&c| u64::from(c)).collect_vec();
        for _ in 0..self.exponent.next_power_of_two().ilog2() {
            let error = ring.sub(&[3], &mul(&mul(&y, &y)?, &self.image)?);
            y = mul(&y, &ring.scale(&error, &half))?;
        }
        let degree = self.monic.len() - 1;
        let mut lift = RootLift {
            root: vec![Integer::zero(); degree],
            r: Vec::new(),
            q: Vec::new(),
            slope: ring.scale(&y, &half),
            carry: vec![0; self.a[0].len().max(2 * degree - 1)],
        };
        let digit = signed(mul(&self.image, &y)?);
        add_product(&mut lift.carry, 1, &[1], &self.a[0]);
        add_product(&mut lift.carry, -1, &digit, &digit);
        self.append(&mut lift, digit, &Integer::one(), budget)?;
        Ok(lift)
    }

    /// Finds one more digit of a root that is known modulo `known`.
    pub(super) fn advance(&self, lift: &mut RootLift, known: &Integer, budget: &Budget) -> Result<(), Limit> {
        let RootLift { r, q, slope, carry: error, .. } = lift;
        let (k, product_cost) = (r.len(), (error.len() * self.monic.len()) as u64);
        if let Some(digit) = self.a.get(k) {
            add_product(error, 1, &[1], digit);
        }
        for (f, q) in self.f[1..].iter().zip(q.iter().rev()) {
            budget.afford(product_cost)?;
            add_product(error, 1, f, q);
        }
        for i in 1..=k / 2 {
            budget.afford(product_cost)?;
            add_product(error, if 2 * i == k { -1 } else { -2 }, &r[i], &r[k - i]);
        }
        let reduced = self.ring.rem(&self.residues(error), &self.monic, budget)?;
        let digit = signed(ResidueRing(self.ring, &self.monic).product(&reduced, slope, budget)?);
        add_product(error, -2, &r[0], &digit);
        self.append(lift, digit, known, budget)
    }

    /// Keeps a digit of r that has made the error a multiple of f modulo P, and finds that of q.
    fn append(
        &self,
        lift: &mut RootLift,
        digit: Vec<i64>,
        place: &Integer,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let quotient = self.ring.div_rem(&self.residues(&lift.carry), &self.monic, budget)?.0;
        let quotient = signed(self.ring.scale(&quotient, &self.scale));
        add_product(&mut lift.carry, 1, &quotient, &self.f[0]);
        lift.carry.iter_mut().for_each(|error| *error /= i128::from(self.base()));
        lift.root
            .iter_mut()
            .zip(&digit)
            .for_each(|(c, &digit)| c.add_mul_assign(place, Integer::from(digit)));
        lift.r.push(digit);
        lift.q.push(quotient);
        Ok(())
    }

    fn residues(&self, sums: &[i128]) -> Vec<u64> {
        trimmed(sums.iter().map(|sum| sum.rem_euclid(self.base().into()) as u64).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::modular::Zn;

    /// Modulo 7 the square is 4, so 4 is its inverse root.
    #[test]
    fn each_digit_makes_the_root_more_precise() -> Result<(), Limit> {
        let (t, long, budget) = (Poly::t(), Integer::from(10).power(50), &Budget::unlimited());
        let (a, f) = (7 * (&t.power(9) * &long - &t) + 4, &t.power(3) * &long - &t * (&long * &long) - 1);
        let equation = RootEquation::new(&a, &f, Fp::new(7), 1000, budget)?;
        let (mut lift, mut known) = (equation.start(&[4], budget)?, Integer::from(equation.base()));
        for _ in 0..12 {
            let (ring, error) =
                (Polynomials(Zn(&known)), Poly::from_coefficients(lift.root.clone()).squared() - &a);
            assert!(ring.rem(error.numerators(), f.numerators(), budget)?.is_empty());
            equation.advance(&mut lift, &known, budget)?;
            known *= Integer::from(equation.base());
        }
        Ok(())
    }
}
