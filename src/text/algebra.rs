//! Stored rational maps, and the exact identities between them.

use itertools::Itertools;
use serde_json::Value as Json;

use super::problem::Name;
use super::read::{self, Reader, too_large};
use super::{radical, size};
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::variety::Function;
use crate::variety::point::Point;

fn product<R: Base>(a: &MultiPoly<R>, b: &MultiPoly<R>, budget: &Budget) -> Result<MultiPoly<R>, Limit> {
    size::product(a, b, budget)?.ok_or_else(too_large)
}

/// Rational functions, as their numerators and then a common denominator.
#[derive(PartialEq)]
pub(crate) struct Map<R>(pub Vec<MultiPoly<R>>);

impl<R: Base> Map<R> {
    /// Puts quotients over their least common denominator.
    fn of_quotients(quotients: Vec<[MultiPoly<R>; 2]>, budget: &Budget) -> Result<Self, Limit> {
        let signed = |[top, bottom]: [MultiPoly<R>; 2]| {
            if bottom.is_negative() { [-top, -bottom] } else { [top, bottom] }
        };
        let (quotients, mut common) = (quotients.into_iter().map(signed).collect_vec(), MultiPoly::one());
        for [_, bottom] in &quotients {
            common = product(&common, &cofactors(bottom, &common, budget)?.0, budget)?;
        }
        let (mut parts, mut words) = (Vec::new(), 0);
        for [top, bottom] in &quotients {
            let part = product(top, &cofactors(&common, bottom, budget)?.0, budget)?;
            words += size::words(&part);
            parts.push((words <= size::MAX_HELD).then_some(part).ok_or_else(too_large)?);
        }
        parts.push(common);
        Ok(Self(parts))
    }

    pub(crate) fn new(functions: &[Function<R>], budget: &Budget) -> Result<Self, Limit> {
        let quotients = functions.iter().map(|f| [f.numerator().clone(), f.denominator().clone()]);
        Self::of_quotients(quotients.collect(), budget)
    }

    /// The constant map to a point. The coordinates of a projective one have the denominator 1.
    pub(crate) fn to_point(point: &Point<R>) -> Self {
        let coordinates = point.homogeneous.iter().cloned().chain(point.projective.then(R::one));
        Self(coordinates.map(MultiPoly::constant).collect())
    }

    /// `count` functions of the variables.
    pub(crate) fn read(
        value: &Json,
        count: usize,
        variables: &[Name],
        reader: Reader,
    ) -> Result<Self, Error> {
        let texts = read::list(value)?;
        if texts.len() != count {
            return Err(Error::invalid(format!("expected {count} expressions")));
        }
        let quotients =
            texts.iter().map(|text| reader.function(read::text(text)?, variables)).try_collect()?;
        Ok(Self::of_quotients(quotients, reader.budget)?)
    }

    /// The same, where one square root may occur. It becomes the last variable, and its square is returned.
    pub(crate) fn read_with_root(
        value: &Json,
        count: usize,
        variables: &[Name],
        reader: Reader,
    ) -> Result<(Self, Fraction<R>), Error> {
        let texts: Vec<_> = read::list(value)?.iter().map(read::text).try_collect()?;
        let radicand = texts.iter().find_map(|text| radical::radicand(text)).unwrap_or("1");
        let texts = texts.iter().map(|text| radical::with_named_root(text, radicand)).try_collect()?;
        let map = Self::read(&texts, count, &[variables, &[radical::ROOT]].concat(), reader)?;
        Ok((map, reader.scalar(&radicand.into())?))
    }

    pub(crate) fn numerators(&self) -> &[MultiPoly<R>] {
        &self.0[..self.0.len() - 1]
    }

    pub(crate) fn denominator(&self) -> &MultiPoly<R> {
        &self.0[self.0.len() - 1]
    }
}

/// The rational function in `text`, in lowest terms.
pub(super) fn function<R: Base>(
    text: &str,
    variables: &[Name],
    reader: Reader,
) -> Result<Function<R>, Error> {
    let [top, bottom] = reader.function(text, variables)?;
    let (top, bottom) = cofactors(&top, &bottom, reader.budget)?;
    Ok(Fraction::coprime(top, bottom))
}

/// a and b, each over their gcd.
pub(crate) fn cofactors<R: Base>(
    a: &MultiPoly<R>,
    b: &MultiPoly<R>,
    budget: &Budget,
) -> Result<(MultiPoly<R>, MultiPoly<R>), Limit> {
    if a == b {
        return Ok((MultiPoly::one(), MultiPoly::one()));
    } else if a.is_one() || b.is_one() {
        return Ok((a.clone(), b.clone()));
    } else if !size::have_quick_gcds(a.coefficients().chain(b.coefficients())) {
        return Err(too_large());
    }
    let gcd = a.gcd_within(b, budget)?;
    Ok((a.over_within(&gcd, budget)?, b.over_within(&gcd, budget)?))
}

/// Whether the polynomials are forms of one degree, and so define a map on projective space.
pub(crate) fn are_forms<R: Base>(polynomials: &[MultiPoly<R>]) -> bool {
    polynomials.iter().flat_map(MultiPoly::terms).map(|(monomial, _)| monomial.degree()).all_equal()
}

/// A ring of polynomials, perhaps modulo one that is monic and quadratic in a variable. Every product in it
/// keeps to the budget and to a bound on its size.
pub(crate) struct Algebra<'a, R> {
    /// The variable y, with b and c in y² + by + c.
    modulus: Option<(usize, [MultiPoly<R>; 2])>,
    budget: &'a Budget,
}

impl<'a, R: Base> Algebra<'a, R> {
    pub(crate) fn free(budget: &'a Budget) -> Self {
        Self { modulus: None, budget }
    }

    pub(crate) fn modulo(
        relation: &MultiPoly<R>,
        variable: usize,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        match relation.collect(variable).into_iter().collect_array() {
            Some([c, b, a]) if a.is_one() => Ok(Self { modulus: Some((variable, [b, c])), budget }),
            _ => Err(Error::invalid("it is not integral")),
        }
    }

    /// The polynomials with a square root adjoined as `variable`.
    pub(crate) fn with_root(
        radicand: &Fraction<R>,
        variable: usize,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let square = MultiPoly::variable(variable).squared().scale(radicand.denominator());
        Self::modulo(&(square - MultiPoly::constant(radicand.numerator().clone())), variable, budget)
    }

    /// Horner's rule in y, where (low + high·y)·y = −high·c + (low − high·b)·y.
    pub(crate) fn reduce(&self, f: MultiPoly<R>) -> Result<MultiPoly<R>, Limit> {
        let Some((y, [b, c])) = self.modulus.as_ref().filter(|(y, _)| f.degree_in(*y) > 1) else {
            return Ok(f);
        };
        let (mut low, mut high) = (MultiPoly::zero(), MultiPoly::zero());
        for next in f.collect(*y).into_iter().rev() {
            (low, high) = (next - product(&high, c, self.budget)?, low - product(&high, b, self.budget)?);
        }
        Ok(low + high * MultiPoly::variable(*y))
    }

    pub(crate) fn times(&self, a: &MultiPoly<R>, b: &MultiPoly<R>) -> Result<MultiPoly<R>, Limit> {
        self.reduce(product(a, b, self.budget)?)
    }

    /// Horner's rule, in the variables from `first` on.
    pub(crate) fn evaluate(
        &self,
        f: MultiPoly<R>,
        values: &[MultiPoly<R>],
        first: usize,
    ) -> Result<MultiPoly<R>, Limit> {
        if f.degree() == 0 {
            return Ok(f);
        }
        f.collect(first).into_iter().rev().try_fold(MultiPoly::zero(), |sum, part| {
            let rest = self.evaluate(part, values, first + 1)?;
            Ok(if sum.is_zero() { rest } else { self.times(&sum, &values[first])? + rest })
        })
    }

    /// A polynomial of at most this degree after `map`, times that power of the map's denominator.
    fn compose(&self, f: &MultiPoly<R>, degree: usize, map: &Map<R>) -> Result<MultiPoly<R>, Limit> {
        let count = map.numerators().len();
        self.evaluate(f.as_form(degree, count), &map.0, 0)
    }

    /// Whether `map` is defined, and its values satisfy the equations.
    pub(crate) fn satisfies(&self, map: &Map<R>, equations: &[MultiPoly<R>]) -> Result<bool, Limit> {
        let values = equations.iter().map(|f| self.compose(f, f.degree(), map));
        Ok(!self.reduce(map.denominator().clone())?.is_zero()
            && values.process_results(|mut values| values.all(|value| value.is_zero()))?)
    }

    /// Whether `back` after `map` has the ratios of the first variables, followed by 1 unless `projective`.
    pub(crate) fn is_inverse(
        &self,
        back: &[MultiPoly<R>],
        map: &Map<R>,
        projective: bool,
    ) -> Result<bool, Limit> {
        let Some((last, others)) = back.split_last() else { return Ok(false) };
        let degree = back.iter().map(MultiPoly::degree).max().unwrap_or(0);
        let last = self.compose(last, degree, map)?;
        let scale = if projective { MultiPoly::variable(others.len()) } else { MultiPoly::one() };
        for (i, f) in others.iter().enumerate() {
            if self.times(&self.compose(f, degree, map)?, &scale)?
                != self.times(&MultiPoly::variable(i), &last)?
            {
                return Ok(false);
            }
        }
        Ok(!last.is_zero())
    }
}

#[cfg(test)]
mod tests {
    use malachite::Integer;

    use super::*;

    #[test]
    fn powers_of_a_root_are_reduced() {
        let (budget, root) = (Budget::unlimited(), MultiPoly::<Integer>::variable(0));
        let algebra = Algebra::with_root(&Fraction::integer(2), 0, &budget).unwrap();
        let unit = root.plus(&MultiPoly::one());
        assert_eq!(algebra.reduce(unit.power(5)), Ok(root.scaled(29) + MultiPoly::integer(41)));
    }

    #[test]
    fn a_map_has_the_least_common_denominator() {
        let [x, y] = [0, 1].map(MultiPoly::<Integer>::variable);
        let quotients = vec![[MultiPoly::one(), x.scaled(2)], [MultiPoly::integer(3), x.times(&y)]];
        let map = Map::of_quotients(quotients, &Budget::unlimited()).unwrap();
        assert_eq!(map.0, [y.clone(), MultiPoly::integer(6), x.scaled(2) * y]);
    }
}
