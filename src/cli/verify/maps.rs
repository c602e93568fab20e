//! Stored rational maps, and the exact identities between them.

use itertools::Itertools;
use serde_json::Value as Json;

use super::read;
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::field::fraction::{Fraction, clear_denominators};
use crate::poly::multi::Multi;
use crate::ring::Ring;
use crate::text::problem::{Name, Naming, Source};
use crate::variety::Function;

/// Rational functions, as their numerators and then a common denominator.
pub(super) struct Map<R>(pub Vec<Multi<R>>);

impl<R: Base> Map<R> {
    pub(super) fn new(functions: &[Function<R>]) -> Self {
        let (mut parts, denominator) = clear_denominators(functions);
        parts.push(denominator);
        Self(parts)
    }

    /// `count` functions of the variables in `naming`.
    pub(super) fn read(value: &Json, count: usize, naming: &Naming) -> Result<Self, Error> {
        let function = |item: &Json| {
            let [top, bottom] = Source::verbatim(read::text(item)?, naming)?.function()?;
            Ok(Fraction::coprime(top, bottom))
        };
        let functions: Vec<_> = read::list(value)?.iter().map(function).collect::<Result<_, Error>>()?;
        if functions.len() == count {
            Ok(Self::new(&functions))
        } else {
            Err(Error::invalid(format!("expected {count} expressions")))
        }
    }

    /// The same, where one square root may occur. It becomes the last variable, and its square is returned.
    pub(super) fn with_root(
        value: &Json,
        count: usize,
        naming: &Naming,
    ) -> Result<(Self, Fraction<R>), Error> {
        const ROOT: Name = Name('r', Some(999_999_999));
        let texts: Vec<_> = read::list(value)?.iter().map(read::text).try_collect()?;
        let radicand = texts.iter().find_map(|text| Some(text.split_once("sqrt(")?.1.split_once(')')?.0));
        let radicand = radicand.unwrap_or("1");
        let texts = texts.iter().map(|text| text.replace(&format!("sqrt({radicand})"), &ROOT.to_string()));
        let variables = naming.variables.iter().flatten().copied().chain([ROOT]).collect();
        let map = Self::read(&texts.collect(), count, &Naming { variables: Some(variables), ..*naming })?;
        Ok((map, read::scalar(&radicand.into(), naming.parameter)?))
    }

    pub(super) fn numerators(&self) -> &[Multi<R>] {
        &self.0[..self.0.len() - 1]
    }

    pub(super) fn denominator(&self) -> &Multi<R> {
        &self.0[self.0.len() - 1]
    }
}

/// Whether the polynomials are forms of one degree, and so define a map on projective space.
pub(super) fn are_forms<R: Base>(polynomials: &[Multi<R>]) -> bool {
    polynomials.iter().flat_map(Multi::terms).map(|(monomial, _)| monomial.degree()).all_equal()
}

/// A ring of polynomials, perhaps modulo one that is monic and quadratic in a variable.
pub(super) struct Algebra<'a, R> {
    /// The variable y, with b and c in y² + by + c.
    modulus: Option<(usize, [Multi<R>; 2])>,
    budget: &'a Budget,
}

impl<'a, R: Base> Algebra<'a, R> {
    pub(super) fn free(budget: &'a Budget) -> Self {
        Self { modulus: None, budget }
    }

    pub(super) fn modulo(relation: &Multi<R>, variable: usize, budget: &'a Budget) -> Result<Self, Error> {
        match relation.collect(variable).into_iter().collect_array() {
            Some([c, b, a]) if a.is_one() => Ok(Self { modulus: Some((variable, [b, c])), budget }),
            _ => Err(Error::invalid("it is not integral")),
        }
    }

    /// The polynomials with a square root adjoined as `variable`.
    pub(super) fn with_root(
        radicand: &Fraction<R>,
        variable: usize,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let square = Multi::variable(variable).squared().scale(radicand.denominator());
        Self::modulo(&(square - Multi::constant(radicand.numerator().clone())), variable, budget)
    }

    pub(super) fn reduce(&self, f: Multi<R>) -> Multi<R> {
        let Some((variable, [b, c])) = &self.modulus else { return f };
        f.modulo_quadratic(*variable, b, c)
    }

    /// Horner's rule, in the variables from `first` on.
    fn evaluate(&self, f: Multi<R>, values: &[Multi<R>], first: usize) -> Result<Multi<R>, Limit> {
        if f.degree() == 0 {
            return Ok(f);
        }
        f.collect(first).into_iter().rev().try_fold(Multi::zero(), |sum, part| {
            self.budget.check()?;
            Ok(self.reduce(sum * &values[first]) + self.evaluate(part, values, first + 1)?)
        })
    }

    /// The polynomials after `map`, all times one power of its denominator.
    fn compose(&self, polynomials: &[Multi<R>], map: &Map<R>) -> Result<Vec<Multi<R>>, Limit> {
        let (count, degree) =
            (map.numerators().len(), polynomials.iter().map(Multi::degree).max().unwrap_or(0));
        let homogeneous = polynomials.iter().map(|f| f.homogenize(&vec![1; count], degree, count));
        homogeneous.map(|f| self.evaluate(f, &map.0, 0)).collect()
    }

    /// Whether `map` is defined, and its values satisfy the equations.
    pub(super) fn satisfies(&self, map: &Map<R>, equations: &[Multi<R>]) -> Result<bool, Limit> {
        Ok(!self.reduce(map.denominator().clone()).is_zero()
            && self.compose(equations, map)?.iter().all(Multi::is_zero))
    }

    /// Whether `back` after `map` has the ratios of the first variables, followed by 1 unless `projective`.
    pub(super) fn is_inverse(
        &self,
        back: &[Multi<R>],
        map: &Map<R>,
        projective: bool,
    ) -> Result<bool, Limit> {
        let mut images = self.compose(back, map)?;
        let Some(last) = images.pop().filter(|last| !last.is_zero()) else { return Ok(false) };
        let scale = if projective { Multi::variable(images.len()) } else { Multi::one() };
        let defect = |(i, image): (usize, Multi<R>)| self.reduce(image * &scale - Multi::variable(i) * &last);
        Ok(images.into_iter().enumerate().map(defect).all(|defect| defect.is_zero()))
    }
}
