//! The real and p-adic points of y² = g(X, Z).
//!
//! The form has even degree. If that is above 4, a prime must be below [`SMALL_PRIME`].

use std::collections::VecDeque;

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::DivisibleBy;
use malachite::base::num::conversion::traits::WrappingFrom;
use smallvec::SmallVec;

use super::discs::{remove_content, roots_modulo, shift, stretch};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::prime::Fp;
use crate::integer::symbol::{Place, is_local_square};
use crate::poly::Poly;
use crate::poly::zeros::gcd_modulo;
use crate::ring::Ring;

/// Below this a prime's residues are simply all tried.
pub(crate) const SMALL_PRIME: u32 = 64;

/// A pair (X, Z) at which a squarefree form is a nonzero square at `place`, if there is one.
pub(crate) fn square_value(
    g: &[Integer],
    place: &Place,
    budget: &Budget,
) -> Result<Option<[Integer; 2]>, Limit> {
    match place {
        Place::Real => Ok(positive_values(g, budget)?.into_iter().next()),
        Place::Prime(p) => Ok(square_values(g, p, 1, budget)?.pop()),
    }
}

/// A pair (X, Z) in each interval where a squarefree form is positive.
pub(crate) fn positive_values(g: &[Integer], budget: &Budget) -> Result<Vec<[Integer; 2]>, Limit> {
    let f = Poly::from_coefficients(g.iter().cloned());
    let positive = f.separators(budget)?.into_iter().filter(|x| !f.evaluate(x).is_negative());
    Ok(positive.map(|x| [x.numerator().clone(), x.denominator().clone()]).collect())
}

/// Up to `most` pairs at which a squarefree form is a nonzero p-adic square. Short of that number,
/// they meet every component of the curve's reduction that has a point.
pub(super) fn square_values(
    g: &[Integer],
    p: &Integer,
    most: usize,
    budget: &Budget,
) -> Result<Vec<[Integer; 2]>, Limit> {
    let finite = integral_square_values(g.to_vec(), p, most, budget)?;
    let mut pairs = finite.into_iter().map(|x| [x, Integer::one()]).collect_vec();
    if pairs.len() < most {
        let near_infinity = g.iter().rev().zip(0..).map(|(c, i)| c * p.power(i)).collect();
        let values = integral_square_values(near_infinity, p, most - pairs.len(), budget)?;
        pairs.extend(values.into_iter().map(|z| [Integer::one(), z * p]));
    }
    Ok(pairs)
}

/// The same for the x in Zₚ.
///
/// Away from the roots modulo p the value's class depends only on x modulo p, or 8. Around each root
/// the search goes on one digit deeper.
fn integral_square_values(
    f: Vec<Integer>,
    p: &Integer,
    most: usize,
    budget: &Budget,
) -> Result<Vec<Integer>, Limit> {
    let mut found = Vec::new();
    let place = Place::Prime(p.clone());
    let is_multiple = |c: &Integer| c.divisible_by(p);
    let mut discs = VecDeque::from([(f, Integer::zero(), Integer::one())]);
    while let Some((mut unit, centre, radius)) = discs.pop_front() {
        budget.check()?;
        let exponent = remove_content(&mut unit, p);
        let residues = Residues::new(&unit, p);
        if exponent.is_multiple_of(2) {
            let mut general = 0;
            for x in (0..u64::MAX).take_while(|x| *x < 8 || *p > *x) {
                // For a large prime, Weil's bound gives a square value unless the reduction is a constant
                // times a square. Then any three values that are not 0 are alike.
                if x == u64::from(SMALL_PRIME)
                    && is_square_up_to_constant(&Poly::from_coefficients(unit.clone()), p, budget)?
                {
                    break;
                } else if residues.as_ref().is_some_and(|residues| residues.refute(x)) {
                    continue;
                }
                let x = Integer::from(x);
                let value = unit.iter().rev().fold(Integer::zero(), |value, c| value * &x + c);
                if value.is_zero() || !is_local_square(&value, &place) {
                    continue;
                }
                found.push(x * &radius + &centre);
                general += usize::from(!is_multiple(&value));
                if found.len() == most {
                    return Ok(found);
                } else if general == 2 && *p != 2 {
                    break;
                }
            }
            // Around a simple root the curve has one component.
            if general > 0
                && unit.iter().skip(2).all(is_multiple)
                && unit.get(1).is_some_and(|c| !is_multiple(c))
            {
                continue;
            }
        }
        for root in roots_modulo(&unit, p, budget)? {
            let mut deeper = unit.clone();
            shift(&mut deeper, &root);
            stretch(&mut deeper, p, if exponent.is_multiple_of(2) { Integer::one() } else { p.clone() });
            discs.push_back((deeper, root * &radius + &centre, &radius * p));
        }
    }
    Ok(found)
}

/// A polynomial modulo a prime of half a word, or for 2 modulo 2³². It spares most exact values.
struct Residues {
    field: Fp,
    coefficients: SmallVec<[u32; 8]>,
}

impl Residues {
    fn new(f: &[Integer], p: &Integer) -> Option<Self> {
        let field = Fp::new(u32::try_from(p).ok()?);
        let of = |c: &Integer| if field.p() == 2 { u32::wrapping_from(c) } else { field.of(c) };
        Some(Self { field, coefficients: f.iter().map(of).collect() })
    }

    /// Whether they show that the value at `x` is no p-adic square.
    fn refute(&self, x: u64) -> bool {
        if self.field.p() != 2 {
            let value = self.field.evaluate(&self.coefficients, self.field.reduce(x));
            return value != 0 && !self.field.is_square(value);
        }
        let value = self
            .coefficients
            .iter()
            .rev()
            .fold(0u32, |value, &c| value.wrapping_mul(x as u32).wrapping_add(c));
        let twos = value.trailing_zeros();
        twos <= u32::BITS - 3 && (twos % 2 == 1 || value >> twos & 7 != 1)
    }
}

/// Modulo a prime above 4, for a polynomial of degree at most 4.
fn is_square_up_to_constant(f: &Poly, p: &Integer, budget: &Budget) -> Result<bool, Limit> {
    let (f, repeated) =
        (gcd_modulo(f, &Poly::zero(), p, budget)?, gcd_modulo(f, &f.derivative(), p, budget)?);
    // With h = gcd(f, f′) the squares are h², and h^(4/3).
    let same = |a: Poly, b: Poly| (a - b).numerators().iter().all(|c| c.modulo(p).is_zero());
    Ok(same(repeated.squared(), f.clone()) || same(repeated.power(4), f.power(3)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn squares_modulo_a_prime_are_told_from_other_quartics() {
        let is_square = |c: [i64; 5]| {
            is_square_up_to_constant(&Poly::from_coefficients(c), &101.into(), &Budget::unlimited()).unwrap()
        };
        // 2(x² + 1)², (x + 1)⁴ and x² modulo 101; then x²(x² + 1) and x³(x + 1).
        assert!(is_square([2, 0, 4, 0, 2]) && is_square([1, 4, 6, 4, 1]) && is_square([0, 0, 1, 101, 202]));
        assert!(!is_square([0, 0, 1, 0, 1]) && !is_square([0, 0, 0, 1, 1]));
    }
}
