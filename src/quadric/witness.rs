//! Tests a given obstruction on a quadratic form, from a diagonalisation and local symbols. Only that of a
//! pencil needs more: the form is reduced again.

use itertools::Itertools;
use malachite::Integer;

use super::isotropy::Parts;
use super::model::Model;
use super::pencil::{BaseCurve, BaseLocus};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::integer::symbol::{Place, hilbert_symbol, is_local_square};
use crate::linear::form::{Form, denominators};
use crate::outcome::Obstruction;
use crate::poly::Poly;
use crate::ring::{Ring, product};

/// What an obstruction is to prove of the nonsingular part of a form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Defect {
    NoZero,
    /// It is not a sum of hyperbolic planes. Of f ⊥ −g this says that f and g are not equivalent.
    NotHyperbolic,
}

/// The determinant times (−1)^(n/2), which is a square on a sum of hyperbolic planes.
fn signed_determinant<R: Ring>(diagonal: &[R]) -> R {
    product(diagonal).scaled(if diagonal.len() % 4 < 2 { 1 } else { -1 })
}

impl Defect {
    /// Whether `obstruction` proves the defect. Its place must be a prime, or an irreducible polynomial.
    pub(crate) fn is_proved<R: Domain>(
        self,
        form: &Form<R>,
        obstruction: &Obstruction,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        let diagonal = denominators(&form.squares(|_| 0, budget)?);
        let diagonal = diagonal.iter().map(|entry| {
            let (numerators, denominator) = entry.coefficients();
            Poly::from_coefficients(numerators.iter().map(|c| c * Integer::from(denominator)))
        });
        let at_prime = |prime: &Poly| diagonal.clone().map(|entry| entry.remove(prime)).collect_vec();
        match (obstruction, R::parameter()) {
            (Obstruction::Local(place), None) => {
                Ok(self.holds_at(&values(&diagonal.collect_vec(), &Fraction::zero()), place))
            }
            (Obstruction::Fibre { at, place }, Some(_)) => self
                .in_residue_forms(at_prime(&(Poly::t() - Poly::constant(at))), |units| {
                    Ok(self.holds_at(&values(units, at), place))
                }),
            (Obstruction::Residue(prime), Some(_)) => {
                self.in_residue_forms(at_prime(prime), |units| self.holds_modulo(units, prime, budget))
            }
            (Obstruction::Infinity, Some(_)) => {
                let leading = |entry: Poly| {
                    (entry.degree().unwrap_or(0) as u64, Poly::constant(&entry.leading_coefficient()))
                };
                self.in_residue_forms(diagonal.map(leading).collect(), |units| {
                    self.holds_modulo(units, &Poly::t(), budget)
                })
            }
            (Obstruction::Pencil(places), Some(_)) if self == Self::NoZero => {
                let as_polynomial = |entry: &R| {
                    let (numerators, denominator) = entry.coefficients();
                    Poly::from_integers(numerators.to_vec()) / Integer::from(denominator)
                };
                is_insoluble_pencil(&Parts::new(&form.map(as_polynomial), budget)?.regular, places, budget)
            }
            _ => Ok(false),
        }
    }

    /// Springer's theorem, for entries given by valuation and unit: the form has a zero if either residue
    /// form has, and is hyperbolic if both are.
    fn in_residue_forms(
        self,
        entries: Vec<(u64, Poly)>,
        holds: impl Fn(&[Poly]) -> Result<bool, Limit>,
    ) -> Result<bool, Limit> {
        let units = |parity| {
            entries
                .iter()
                .filter(|(valuation, _)| valuation % 2 == parity)
                .map(|(_, unit)| unit.clone())
                .collect_vec()
        };
        let (even, odd) = (holds(&units(0))?, holds(&units(1))?);
        Ok(if self == Self::NoZero { even && odd } else { even || odd })
    }

    /// Over Q\[t\]/(prime). Beyond the determinant, that is only decided where it is Q.
    fn holds_modulo(self, units: &[Poly], prime: &Poly, budget: &Budget) -> Result<bool, Limit> {
        let is_telling = self == Self::NotHyperbolic || units.len() <= 2;
        if units.is_empty() {
            return Ok(self == Self::NoZero);
        } else if is_telling
            && (units.len() % 2 == 1 || signed_determinant(units).sqrt_mod_prime(prime, budget)?.is_none())
        {
            return Ok(true);
        }
        let ([constant, slope], 3..) = (prime.numerators(), units.len()) else { return Ok(false) };
        let diagonal = values(units, &Fraction::ratio(&-constant, slope));
        let primes =
            product(&diagonal).scaled(2).factor(&budget.clone().with_factors(diagonal.clone()))?.primes;
        let mut places = primes.into_iter().map(|(p, _)| Place::Prime(p)).chain([Place::Real]);
        Ok(places.any(|place| self.holds_at(&diagonal, &place)))
    }

    /// Over a completion of Q: Serre, *A Course in Arithmetic*, IV.2.2 and IV.2.3.
    fn holds_at(self, diagonal: &[Integer], place: &Place) -> bool {
        let (size, negative) = (diagonal.len(), diagonal.iter().filter(|entry| entry.is_negative()).count());
        let hasse: i8 =
            diagonal.iter().array_combinations().map(|[a, b]| hilbert_symbol(a, b, place)).product();
        let minus_one = |other: &Integer| hilbert_symbol(&Integer::from(-1), other, place);
        let is_square = is_local_square(&signed_determinant(diagonal), place);
        match (self, place, size) {
            (Self::NoZero, Place::Real, _) => negative == 0 || negative == size,
            (Self::NoZero, _, 0 | 1) => true,
            (Self::NoZero, _, 2) => !is_square,
            (Self::NoZero, _, 3) => hasse != minus_one(&-product(diagonal)),
            (Self::NoZero, _, 4) => is_square && hasse != minus_one(&Integer::from(-1)),
            (Self::NoZero, ..) => false,
            (Self::NotHyperbolic, Place::Real, _) => 2 * negative != size,
            // m planes have a symbol (−1, −1) for each of the m(m − 1)/2 pairs of them.
            (Self::NotHyperbolic, ..) => {
                size % 2 == 1
                    || !is_square
                    || hasse != minus_one(&Integer::from(if size % 8 < 4 { 1 } else { -1 }))
            }
        }
    }
}

/// Whether a nonsingular form reduces to a pencil whose base locus has one part for each place, with no point there.
fn is_insoluble_pencil(form: &Form<Poly>, places: &[Place], budget: &Budget) -> Result<bool, Limit> {
    if form.size() < 4 {
        return Ok(false);
    }
    let model = Model::new(form, budget)?;
    let fails_at = |form: &Form<Integer>, place| {
        let diagonal = denominators(&form.squares(|_| 0, budget)?);
        Ok::<_, Limit>(diagonal.len() == form.size() && Defect::NoZero.holds_at(&diagonal, place))
    };
    match (BaseLocus::of(&model, budget)?, places) {
        (Some(BaseLocus::Curve(pencil)), [place]) => pencil.is_insoluble_at(place, budget),
        (Some(BaseLocus::Linear(spaces)), [p, q]) => {
            let [(_, f), (_, g)] = &spaces[..] else { return Ok(false) };
            Ok(fails_at(f, p)? && fails_at(g, q)? || fails_at(f, q)? && fails_at(g, p)?)
        }
        // In another basis the same form may have been reduced further.
        (None, [_]) if form.size() == 4 && model.degree() <= 4 && model.evident_zero().is_none() => {
            Err(Limit::Search("the form was not reduced to a pencil again".into()))
        }
        _ => Ok(false),
    }
}

/// Whether the conic over Q(t) is smooth, and its fibre at an irreducible polynomial, or else at infinity, is
/// a pair of conjugate lines: just two diagonal entries a and b have valuations of one parity, and −ab is no square.
pub(crate) fn has_conjugate_lines(
    conic: &Form<Poly>,
    prime: Option<&Poly>,
    budget: &Budget,
) -> Result<bool, Limit> {
    let split = |entry: &Poly| match prime {
        Some(prime) => entry.remove_within(prime, budget),
        None => Ok((entry.degree().unwrap_or(0) as u64, Poly::constant(&entry.leading_coefficient()))),
    };
    let entries: Vec<_> = denominators(&conic.squares(|_| 0, budget)?).iter().map(split).try_collect()?;
    let pairs = entries.iter().array_combinations().filter(|[(i, _), (j, _)]| (i + j) % 2 == 0);
    let (Ok([(_, a), (_, b)]), 3) = (pairs.exactly_one(), entries.len()) else { return Ok(false) };
    Ok((-a.times_within(b, budget)?).sqrt_mod_prime(prime.unwrap_or(&Poly::t()), budget)?.is_none())
}

/// Integers in the square classes of the values at t = `at`.
fn values(units: &[Poly], at: &Fraction<Integer>) -> Vec<Integer> {
    units.iter().map(|unit| unit.evaluate(at)).map(|value| value.numerator() * value.denominator()).collect()
}
