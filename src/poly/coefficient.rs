//! The rings of coefficients: each Euclidean domain, and Z\[a, b, …\].

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::CheckedRoot;

use super::multi::{Coefficient, Monomial, MultiPoly};
use super::multi_gcd;
use super::zeros::roots;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::integer::evident_root;
use crate::ring::{Ring, content_within};

impl<R: Domain> Coefficient for R {
    fn integer_terms(&self) -> impl Iterator<Item = (Monomial, &Integer)> {
        let terms = self.coefficients().0.iter().enumerate().rev().filter(|(_, c)| !c.is_zero());
        terms.map(|(degree, c)| (Monomial::new([degree]), c))
    }

    fn polynomial_gcd(a: &MultiPoly<R>, b: &MultiPoly<R>, budget: &Budget) -> Result<MultiPoly<R>, Limit> {
        multi_gcd::gcd(a, b, budget)
    }

    fn exact_root(&self, degree: usize, budget: &Budget) -> Result<Option<Self>, Limit> {
        if degree == 2 {
            return Ok(self.sqrt());
        }
        let mut binomial = vec![R::zero(); degree + 1];
        (binomial[0], binomial[degree]) = (-self.clone(), R::one());
        let root = roots(&binomial, budget)?.pop();
        Ok(root.and_then(|root| root.numerator().checked_div(root.denominator())))
    }

    fn evident_square_root(&self, budget: &Budget) -> Result<Self, Limit> {
        self.evident_root(budget)
    }
}

/// Z\[a, b, …\], a polynomial in several symbolic coefficients. It has gcds, but no division with remainder.
pub(crate) type Symbolic = MultiPoly<Integer>;

impl Coefficient for Symbolic {
    fn integer_terms(&self) -> impl Iterator<Item = (Monomial, &Integer)> {
        self.terms().iter().map(|(monomial, c)| (monomial.clone(), c))
    }

    fn polynomial_gcd(
        a: &MultiPoly<Self>,
        b: &MultiPoly<Self>,
        budget: &Budget,
    ) -> Result<MultiPoly<Self>, Limit> {
        let count = a.variable_count().max(b.variable_count());
        Ok(a.flatten(count).gcd_within(&b.flatten(count), budget)?.nest(count).magnitude())
    }

    fn exact_root(&self, degree: usize, budget: &Budget) -> Result<Option<Self>, Limit> {
        let Some((_, leading)) = self.terms().first() else { return Ok(Some(Self::zero())) };
        let content = content_within(self.coefficients(), budget)?;
        let Some(number) = content.checked_root(degree as u64) else { return Ok(None) };
        let sign = if leading.is_negative() { -1 } else { 1 };
        let root = self.root_of_factors(degree as u64, budget)?.scale(&number.scaled(sign));
        Ok((root.power_within(degree as u64, budget)? == *self).then_some(root))
    }

    fn evident_square_root(&self, budget: &Budget) -> Result<Self, Limit> {
        let number = evident_root(&content_within(self.coefficients(), budget)?);
        Ok(self.root_of_factors(2, budget)?.scale(&number))
    }
}

impl Symbolic {
    /// The largest primitive polynomial whose power with this exponent divides `self`.
    fn root_of_factors(&self, exponent: u64, budget: &Budget) -> Result<Self, Limit> {
        self.irreducible_factors(budget)?.iter().try_fold(Self::one(), |root, (factor, multiplicity)| {
            factor.power_within(multiplicity / exponent, budget)?.times_within(&root, budget)
        })
    }

    /// Makes symbolic coefficients of all variables but the first `count`.
    pub(crate) fn nest(&self, count: usize) -> MultiPoly<Symbolic> {
        let split = |(monomial, c): &(Monomial, Integer)| {
            let inner = Monomial::new(monomial.exponents().skip(count));
            (Monomial::new(monomial.exponents().take(count)), (inner, c.clone()))
        };
        let groups = self.terms().iter().map(split).into_group_map();
        MultiPoly::new(groups.into_iter().map(|(monomial, terms)| (monomial, Self::new(terms))))
    }
}

impl MultiPoly<Symbolic> {
    /// Makes the symbolic coefficients the variables from `count` on; the inverse of [`Symbolic::nest`].
    pub(crate) fn flatten(&self, count: usize) -> MultiPoly<Integer> {
        MultiPoly::new(self.terms().iter().flat_map(|(outer, coefficient)| {
            coefficient
                .terms()
                .iter()
                .map(|(inner, c)| (outer.times(&inner.rename(|v| count + v)), c.clone()))
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::Poly;

    #[test]
    fn a_gcd_sees_into_symbolic_coefficients() {
        let [x, y, a, b] = Symbolic::variables();
        let common = (&a - &b) * (&a * &x + &b * &y);
        let [f, g] = [&common * (&x + &a), &common * (&y - 1) * &b].map(|f| f.nest(2));
        assert_eq!(f.gcd(&g).flatten(2), common);
    }

    #[test]
    fn roots_are_exact_in_each_ring() {
        let ([a, b], budget) = (Symbolic::variables(), Budget::unlimited());
        let f = 6 * (&a - &b) * &b * &b;
        assert_eq!(f.power(2).exact_root(2, &budget), Ok(Some(f.clone())));
        assert_eq!((-f.power(3)).exact_root(3, &budget), Ok(Some(-&f)));
        for other in [-f.power(2), 2 * f.power(2), f.power(2) * &a] {
            assert_eq!(other.exact_root(2, &budget), Ok(None));
        }
        assert_eq!((2 * &f).evident_square_root(&budget), Ok(2 * b));
        let g = 3 - 2 * Poly::t();
        assert_eq!(g.power(3).exact_root(3, &budget), Ok(Some(g)));
        assert_eq!(
            [-8, 9].map(|n| Integer::from(n).exact_root(3, &budget)),
            [Ok(Some((-2).into())), Ok(None)]
        );
    }
}
