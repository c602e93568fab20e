//! Places of Q at which a variety outside the other solvers has no point.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::{Mod, ModPow};

use super::system::homogenized;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::prime::Fp;
use crate::genus_one::local::{SMALL_PRIME, square_value};
use crate::integer::symbol::Place;
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::variety::Space;

/// A prime is given up after so many terms have been evaluated, or at a zero modulo a power above this.
const EVALUATIONS: usize = 300_000;
const MODULUS: u64 = 1 << 12;
const LARGEST_PRIME: u32 = 200;

/// A place with no point, if a small one is seen to have none.
pub(super) fn obstruction(
    equations: &[MultiPoly<Integer>],
    space: &Space,
    budget: &Budget,
) -> Result<Option<Place>, Limit> {
    let primes = || Fp::all_from(3).map(Fp::p).take_while(|&p| p <= LARGEST_PRIME).merge([2]);
    if let Some(square) = must_be_square(equations, space, budget)? {
        let small = primes().take_while(|&p| p < SMALL_PRIME).map(|p| Place::Prime(p.into()));
        for place in [Place::Real].into_iter().chain(small) {
            if square_value(&square, &place, budget)?.is_none() {
                return Ok(Some(place));
            }
        }
    }
    let forms = equations.iter().map(|f| homogenized(f, space.variables.len())).collect_vec();
    for p in primes() {
        budget.check()?;
        if has_no_primitive_zero(&forms, space.size(), p.into()) {
            return Ok(Some(Place::Prime(p.into())));
        }
    }
    Ok(None)
}

/// The discriminant of a plane curve of degree 2 in one unknown, as a form of even degree, if it is squarefree.
fn must_be_square(
    equations: &[MultiPoly<Integer>],
    space: &Space,
    budget: &Budget,
) -> Result<Option<Vec<Integer>>, Limit> {
    let ([f], 2) = (equations, space.variables.len()) else { return Ok(None) };
    let Some(y) = (0..2).rfind(|&y| f.degree_in(y) == 2) else { return Ok(None) };
    let parts =
        f.clone().absorb::<Poly>(1 - y).collect(y).iter().map(|part| part.coefficient(&[])).collect_vec();
    let discriminant =
        parts[1].times_within(&parts[1], budget)? - parts[0].times_within(&parts[2], budget)?.scaled(4);
    let is_squarefree = discriminant.gcd_within(&discriminant.derivative(), budget)?.is_unit();
    let coefficients = discriminant.numerators();
    let even = coefficients.iter().cloned().pad_using(coefficients.len() | 1, |_| Integer::zero());
    Ok(is_squarefree.then(|| even.collect()))
}

/// Whether the forms are shown to have no common zero modulo a power of p whose coordinates are not all multiples of p.
fn has_no_primitive_zero(forms: &[MultiPoly<Integer>], size: usize, p: u64) -> bool {
    let modulus = std::iter::successors(Some(p), |power| Some(power * p)).find(|&power| power > MODULUS);
    let modulus = modulus.unwrap_or(p);
    let reduced = |f: &MultiPoly<Integer>| {
        let residue = |c: &Integer| u64::try_from(&c.mod_op(Integer::from(modulus))).unwrap_or(0);
        f.terms().iter().map(|(monomial, c)| (monomial.exponents().collect(), residue(c))).collect()
    };
    let mut lifting = Lifting { forms: forms.iter().map(reduced).collect(), p, modulus, evaluations: 0 };
    // The first coordinate that is a unit is made 1.
    (0..size).all(|unit| {
        let start = (0..size).map(|i| u64::from(i == unit)).collect_vec();
        lifting.dies(&start, unit, 1)
    })
}

struct Lifting {
    /// The exponents and the coefficient of each term.
    forms: Vec<Vec<(Vec<usize>, u64)>>,
    p: u64,
    modulus: u64,
    evaluations: usize,
}

impl Lifting {
    /// Whether no zero modulo `self.modulus` is congruent to `v` modulo `power`. It is false if that takes too long.
    fn dies(&mut self, v: &[u64], unit: usize, power: u64) -> bool {
        let (p, next) = (self.p, power * self.p);
        let digits = (0..v.len()).map(|i| if i == unit || i < unit && power == 1 { 0..1 } else { 0..p });
        power < self.modulus
            && digits.multi_cartesian_product().all(|digits| {
                let lifted = v.iter().zip(digits).map(|(x, digit)| x + digit * power).collect_vec();
                self.evaluations += self.forms[0].len();
                self.evaluations < EVALUATIONS
                    && (!self.vanishes(&lifted, next) || self.dies(&lifted, unit, next))
            })
    }

    fn vanishes(&self, v: &[u64], modulus: u64) -> bool {
        let term = |(exponents, c): &(Vec<usize>, u64)| {
            v.iter()
                .zip(exponents)
                .fold(c % modulus, |value, (x, &e)| value * x.mod_pow(e as u64, modulus) % modulus)
        };
        self.forms.iter().all(|terms| terms.iter().map(term).sum::<u64>() % modulus == 0)
    }
}
