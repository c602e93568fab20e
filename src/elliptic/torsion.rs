//! Division of points, and the torsion subgroup over Q.

use itertools::{Itertools, iproduct};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Gcd;

use super::finite::FiniteCurve;
use super::{CurvePoint, EllipticCurve};
use crate::budget::{Budget, Limit};
use crate::field::fraction::Fraction;
use crate::poly::Poly;
use crate::ring::Ring;

/// The points of finite order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Torsion {
    /// The orders of the cyclic factors, largest first: `[]`, `[n]` or `[n, 2]`.
    pub structure: Vec<u32>,
    /// Every point, by rising order. The first is the point at infinity.
    pub points: Vec<CurvePoint<Integer>>,
}

/// How many good primes are used to bound the order of the torsion subgroup.
const PRIMES: usize = 12;

impl EllipticCurve<Integer> {
    /// 4x³ + b₂x² + 2b₄x + b₆, the square of 2y + a₁x + a₃.
    pub(crate) fn two_division_polynomial(&self) -> Poly {
        let [b2, b4, b6, _] = self.b_invariants();
        polynomial([b6, b4.scaled(2), b2, Fraction::integer(4)])
    }

    /// The division polynomials ψ₀, …, ψₙ, the even ones without their factor 2y + a₁x + a₃.
    pub(super) fn division_polynomials(&self, n: usize, budget: &Budget) -> Result<Vec<Poly>, Limit> {
        let ([b2, b4, b6, b8], square) = (self.b_invariants(), self.two_division_polynomial().squared());
        let third = polynomial([b8.clone(), b6.scaled(3), b4.scaled(3), b2.clone(), Fraction::integer(3)]);
        let low = [b4.times(&b8) - b6.squared(), b2.times(&b8) - b4.times(&b6), b8.scaled(10), b6.scaled(10)];
        let fourth = polynomial(low.into_iter().chain([b4.scaled(5), b2, Fraction::integer(2)]));
        let mut f = vec![Poly::zero(), Poly::one(), Poly::one(), third, fourth];
        for k in 5..=n {
            budget.check()?;
            let m = k / 2;
            f.push(if k % 2 == 0 {
                (f[m - 1].squared() * &f[m + 2] - f[m + 1].squared() * &f[m - 2]) * &f[m]
            } else {
                let (left, right) = (f[m].power(3) * &f[m + 2], f[m + 1].power(3) * &f[m - 1]);
                if m % 2 == 0 { left * &square - right } else { left - right * &square }
            });
        }
        Ok(f)
    }

    /// The points with this x-coordinate.
    pub(crate) fn points_above(&self, x: &Fraction<Integer>) -> Vec<CurvePoint<Integer>> {
        let roots = self
            .two_division_polynomial()
            .evaluate(x)
            .sqrt()
            .into_iter()
            .flat_map(|root| [root.clone(), -root]);
        let y =
            |root: Fraction<Integer>| (root - self.a[0].times(x) - &self.a[2]).over(&Fraction::integer(2));
        roots.dedup().map(|root| CurvePoint::Affine(x.clone(), y(root))).collect()
    }

    /// One of them, for an x that is known to have some.
    pub(crate) fn point_above(&self, x: &Fraction<Integer>) -> Result<CurvePoint<Integer>, Limit> {
        self.points_above(x).pop().ok_or(Limit::Fault("the x that was found is that of a point"))
    }

    /// The affine points Q with n·Q = `point`, for n ≥ 2.
    pub(crate) fn divide(
        &self,
        point: &CurvePoint<Integer>,
        n: usize,
        budget: &Budget,
    ) -> Result<Vec<CurvePoint<Integer>>, Limit> {
        let (f, two) = (self.division_polynomials(n + 1, budget)?, self.two_division_polynomial());
        // x(nQ) = x − ψₙ₋₁·ψₙ₊₁/ψₙ².
        let (neighbours, square) = (f[n - 1].times(&f[n + 1]), f[n].squared());
        let (neighbours, square) =
            if n.is_multiple_of(2) { (neighbours, square * two) } else { (neighbours * two, square) };
        let condition = match point {
            CurvePoint::Infinity if n % 2 == 1 => f[n].clone(),
            CurvePoint::Infinity => square,
            CurvePoint::Affine(x, _) => (Poly::t() - Poly::constant(x)) * square - neighbours,
        };
        let candidates = condition.rational_roots(budget)?.into_iter().flat_map(|x| self.points_above(&x));
        Ok(candidates.filter(|candidate| self.multiply(candidate, &n.into()) == *point).collect())
    }

    /// The torsion subgroup.
    ///
    /// # Errors
    /// The limit that was reached.
    ///
    /// # Cost
    /// Point counts modulo a few primes, and rational roots of division polynomials; nothing is factored.
    ///
    /// ```
    /// use conica::{Budget, EllipticCurve, Integer};
    ///
    /// let curve: EllipticCurve<Integer> = "[1, 0, 0, -1070, 7812]".parse()?;
    /// assert_eq!(curve.torsion(&Budget::default())?.structure, [8, 2]);
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn torsion(&self, budget: &Budget) -> Result<Torsion, Limit> {
        // The torsion embeds in the group modulo every good prime above 2.
        let short = self.short_coefficients();
        let bound =
            FiniteCurve::all_from(5, &short).take(PRIMES).map(FiniteCurve::order).fold(0u32, Gcd::gcd);
        // By Mazur's theorem no other prime divides the order.
        let (mut points, mut rank) = (vec![(1, CurvePoint::Infinity)], 1);
        for p in [2, 3, 5, 7] {
            let (mut part, mut next) = (vec![(1, CurvePoint::Infinity)], 0);
            while let Some((order, point)) =
                part.get(next).cloned().filter(|(order, _)| bound % (order * p) == 0)
            {
                part.extend(
                    self.divide(&point, p as usize, budget)?.into_iter().map(|root| (order * p, root)),
                );
                next += 1;
            }
            rank += u32::from(part.iter().filter(|(order, _)| *order == 2).count() == 3);
            points = iproduct!(&points, &part).map(|((m, a), (n, b))| (m * n, self.add(a, b))).collect();
        }
        points.sort_by(|(m, a), (n, b)| m.cmp(n).then_with(|| a.in_plane().cmp_height(&b.in_plane())));
        let structure = [points.len() as u32 / rank, rank].into_iter().filter(|&order| order > 1).collect();
        Ok(Torsion { structure, points: points.into_iter().map(|(_, point)| point).collect() })
    }
}

fn polynomial(
    coefficients: impl IntoIterator<Item = Fraction<Integer>, IntoIter: DoubleEndedIterator>,
) -> Poly {
    coefficients.into_iter().rev().fold(Poly::zero(), |sum, c| sum * Poly::t() + Poly::constant(&c))
}
