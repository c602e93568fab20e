//! The conic that a curve of genus 0 is birational to, as a certificate.

use itertools::Itertools;

use crate::budget::{Budget, Limit};
use crate::conic::Conic;
use crate::conic::base::ConicBase;
use crate::domain::Domain;
use crate::linear::{are_proportional, is_zero_vector, within};
use crate::poly::multi::MultiPoly;
use crate::variety::Space;

/// A smooth conic with a birational map onto a curve. The curve has a parametrization exactly if the conic has a
/// rational point.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConicModel<R> {
    /// The conic, in a projective plane of its own.
    pub conic: Conic<R>,
    /// The homogeneous coordinates of the curve's points, as forms of half its degree in those of the conic's.
    pub map: [MultiPoly<R>; 3],
}

/// The plane for the conic of a curve in `space`.
pub(crate) fn plane_beside(space: &Space) -> Space {
    Space { variables: space.capitals(), projective: true, ..space.clone() }
}

impl<R: ConicBase> ConicModel<R> {
    /// Whether the map is not constant, has half the degree of `form`, and goes into its curve. If that is
    /// absolutely irreducible, the degrees leave no room for more than one sheet.
    ///
    /// A form of degree n on the conic is zero if it vanishes where n + 1 lines through (1 : 0 : 0) meet it. So that
    /// point must not be on the conic.
    pub(super) fn covers(&self, form: &MultiPoly<R>, budget: &Budget) -> Result<bool, Limit> {
        let (d, gram) = (form.degree(), self.conic.gram());
        let fits = |f: &MultiPoly<R>| {
            f.variable_count() <= 3 && f.terms().iter().all(|(monomial, _)| 2 * monomial.degree() == d)
        };
        if !self.map.iter().all(fits) || self.conic.is_degenerate() || gram[0][0].is_zero() {
            return Ok(false);
        }
        let (mut first, mut moves) = (Vec::new(), false);
        for k in 0..=(d * d / 2) as i64 {
            // On the line y = kz the conic is ax² + 2bxz + cz².
            let line = [R::zero(), R::integer(k - (d * d / 4) as i64), R::one()];
            let polar = within::combine(&line, gram, budget)?;
            let (a, b, c) = (&gram[0][0], &polar[0], within::dot(&polar, &line, budget)?);
            let ring = Quadratic { square: within::minor([b, a], [&c, b], budget)?, budget };
            let point = [[-b.clone(), R::one()], [a.times(&line[1]), R::zero()], [a.clone(), R::zero()]];
            let image: Vec<_> = self.map.iter().map(|f| ring.evaluate(f, &point)).try_collect()?;
            if !is_zero_vector(&ring.evaluate(form, &image)?) {
                return Ok(false);
            }
            for part in [0, 1].map(|i| image.iter().map(|x| x[i].clone()).collect_vec()) {
                moves = moves || !are_proportional(&first, &part);
                if is_zero_vector(&first) {
                    first = part;
                }
            }
        }
        Ok(moves)
    }
}

/// The domain with a square root w adjoined, whose element a + bw is \[a, b\].
struct Quadratic<'a, R> {
    square: R,
    budget: &'a Budget,
}

impl<R: Domain> Quadratic<'_, R> {
    fn product(&self, x: &[R; 2], [c, d]: &[R; 2]) -> Result<[R; 2], Limit> {
        let rational = within::dot(x, &[c.clone(), d.times_within(&self.square, self.budget)?], self.budget)?;
        Ok([rational, within::dot(x, &[d.clone(), c.clone()], self.budget)?])
    }

    /// The value of a ternary form, by Horner's rule in its first two variables.
    fn evaluate(&self, form: &MultiPoly<R>, point: &[[R; 2]]) -> Result<[R; 2], Limit> {
        self.budget.check()?;
        let (n, mut powers) = (form.degree(), vec![[R::one(), R::zero()]]);
        for k in 0..n {
            powers.push(self.product(&powers[k], &point[2])?);
        }
        let step =
            |sum: &[R; 2], x: &[R; 2], [c, d]: [R; 2]| self.product(sum, x).map(|[a, b]| [a + c, b + d]);
        (0..=n).rev().try_fold([R::zero(), R::zero()], |outer, i| {
            let inner = (0..=n - i).rev().try_fold([R::zero(), R::zero()], |inner, j| {
                let (c, [a, b]) = (form.coefficient(&[i, j, n - i - j]), &powers[n - i - j]);
                step(&inner, &point[1], [c.times_within(a, self.budget)?, c.times_within(b, self.budget)?])
            })?;
            step(&outer, &point[0], inner)
        })
    }
}
