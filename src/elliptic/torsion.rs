//! Division of points, and the torsion subgroup over Q.

use itertools::{Itertools, iproduct};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Gcd;

use super::finite::FiniteCurve;
use super::{CurvePoint, EllipticCurve};
use crate::budget::{Budget, Limit};
use crate::field::fraction::{Fraction, clear_denominators};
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
/// After this many the points of order 2 are found, which may be all.
const FIRST_PRIMES: usize = 4;

impl EllipticCurve<Integer> {
    /// 4x³ + b₂x² + 2b₄x + b₆, the square of 2y + a₁x + a₃.
    pub(crate) fn two_division_polynomial(&self) -> Poly {
        let [b2, b4, b6, _] = self.b_invariants();
        polynomial([b6, b4.scaled(2), b2, Fraction::integer(4)])
    }

    /// The division polynomials ψ₀, …, ψₙ, the even ones without their factor 2y + a₁x + a₃.
    pub(super) fn division_polynomials(&self, n: usize, budget: &Budget) -> Result<Vec<Poly>, Limit> {
        let [b2, b4, b6, b8] = self.b_invariants();
        let third = polynomial([b8.clone(), b6.scaled(3), b4.scaled(3), b2.clone(), Fraction::integer(3)]);
        let low = [b4.times(&b8) - b6.squared(), b2.times(&b8) - b4.times(&b6), b8.scaled(10), b6.scaled(10)];
        let fourth = polynomial(low.into_iter().chain([b4.scaled(5), b2, Fraction::integer(2)]));
        let mut f = vec![Poly::zero(), Poly::one(), Poly::one(), third, fourth];
        let square = if n >= 5 { self.two_division_polynomial().squared() } else { Poly::zero() };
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
        // The discriminant of y² + py − q.
        let [a1, a2, a3, a4, a6] = &self.a;
        let (p, q) = (a1.times(x) + a3, (x.plus(a2) * x + a4) * x + a6);
        let roots = (p.squared() + q.scaled(4)).sqrt().into_iter().flat_map(|root| [root.clone(), -root]);
        roots
            .dedup()
            .map(|root| CurvePoint::Affine(x.clone(), (root - &p).over(&Fraction::integer(2))))
            .collect()
    }

    /// One of them, for an x that is known to have some.
    pub(crate) fn point_above(&self, x: &Fraction<Integer>) -> Result<CurvePoint<Integer>, Limit> {
        self.points_above(x).pop().ok_or(Limit::Fault("the x that was found is that of a point"))
    }

    /// The affine points Q with n·Q = `point`, for a prime n.
    pub(crate) fn divide(
        &self,
        point: &CurvePoint<Integer>,
        n: usize,
        budget: &Budget,
    ) -> Result<Vec<CurvePoint<Integer>>, Limit> {
        let CurvePoint::Affine(x, _) = point else { return self.division_points(n, budget) };
        let (f, two) = (self.division_polynomials(n + 1, budget)?, self.two_division_polynomial());
        // x(nQ) = x − ψₙ₋₁·ψₙ₊₁/ψₙ².
        let (neighbours, square) = (f[n - 1].times(&f[n + 1]), f[n].squared());
        let (neighbours, square) =
            if n.is_multiple_of(2) { (neighbours, square * two) } else { (neighbours * two, square) };
        let condition = (Poly::t() - Poly::constant(x)) * square - neighbours;
        let candidates = condition.rational_roots(budget)?.into_iter().flat_map(|x| self.points_above(&x));
        Ok(candidates.filter(|candidate| self.multiply(candidate, &n.into()) == *point).collect())
    }

    /// The points of the prime order `ell`.
    fn division_points(&self, ell: usize, budget: &Budget) -> Result<Vec<CurvePoint<Integer>>, Limit> {
        let psi = match ell {
            2 => self.two_division_polynomial(),
            _ => self.division_polynomials(ell, budget)?.swap_remove(ell),
        };
        Ok(psi.rational_roots(budget)?.iter().flat_map(|x| self.points_above(x)).collect())
    }

    /// The points whose order is a power of 2 above 1, with that order, given all of order 2. `may_halve` is a quick
    /// test that every double passes.
    pub(crate) fn two_power_torsion(
        &self,
        of_order_two: Vec<CurvePoint<Integer>>,
        may_halve: impl Fn(u32, &CurvePoint<Integer>) -> bool,
    ) -> Vec<(u32, CurvePoint<Integer>)> {
        let (mut points, mut next) = (of_order_two.into_iter().map(|point| (2, point)).collect_vec(), 0);
        while let Some((order, point)) = points.get(next) {
            if let (true, CurvePoint::Affine(e, _)) = (may_halve(*order, point), &points[0].1) {
                let halves = self.halves(point, e).into_iter().map(|half| (2 * order, half)).collect_vec();
                points.extend(halves);
            }
            next += 1;
        }
        points
    }

    /// The Q with 2Q = `point`, for an affine point of a curve with a point of order 2 at `e`.
    ///
    /// In X = x − e the curve is Y² = X(X² + AX + B), and X(2Q) = (S² − 4B)/4(S + A) for S = X + B/X at Q. So two
    /// quadratic equations lead back.
    fn halves(&self, point: &CurvePoint<Integer>, e: &Fraction<Integer>) -> Vec<CurvePoint<Integer>> {
        let CurvePoint::Affine(x, _) = point else { return Vec::new() };
        let x = x.minus(e);
        if x.sqrt().is_none() {
            return Vec::new();
        }
        let [b2, b4, ..] = self.b_invariants();
        let [a2, a4] = [(b2, 4), (b4, 2)].map(|(b, divisor)| b.over(&Fraction::integer(divisor)));
        let (a, b) = (e.scaled(3) + &a2, (e.scaled(3) + a2.scaled(2)) * e + a4);
        // The roots of T² − 2hT + c.
        let roots = |h: Fraction<Integer>, c: &Fraction<Integer>| {
            (h.squared() - c).sqrt().map(|root| [h.plus(&root), h - root]).into_iter().flatten().dedup()
        };
        let above = roots(x.clone(), &-(a * &x + &b)).flat_map(|half_of_sum| roots(half_of_sum, &b));
        let candidates = above.flat_map(|x| self.points_above(&(x + e)));
        candidates.filter(|half| self.add(half, half) == *point).collect()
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
        let mut orders = FiniteCurve::all_from(5, &short).take(PRIMES).map(FiniteCurve::order);
        let mut bound = orders.by_ref().take(FIRST_PRIMES).fold(0u32, Gcd::gcd);
        let of_order_two = if bound % 2 == 0 { self.division_points(2, budget)? } else { Vec::new() };
        let least = 1 + of_order_two.len() as u32;
        while bound > least
            && let Some(order) = orders.next()
        {
            bound = bound.gcd(order);
        }
        let rank = 1 + u32::from(least == 4);
        // A half has twice the order, and with three points of order 2 the group is twice as large again.
        let mut points = self.two_power_torsion(of_order_two, |order, _| bound % (2 * order * rank) == 0);
        points.push((1, CurvePoint::Infinity));
        // By Mazur's theorem no other prime divides the order.
        for p in [3, 5, 7].into_iter().filter(|p| bound % p == 0) {
            let (mut part, mut next) = (vec![(1, CurvePoint::Infinity)], 0);
            while let Some((order, point)) =
                part.get(next).cloned().filter(|(order, _)| bound % (order * p) == 0)
            {
                part.extend(
                    self.divide(&point, p as usize, budget)?.into_iter().map(|root| (order * p, root)),
                );
                next += 1;
            }
            points = iproduct!(&points, &part).map(|((m, a), (n, b))| (m * n, self.add(a, b))).collect();
        }
        points.sort_by(|(m, a), (n, b)| m.cmp(n).then_with(|| a.in_plane().cmp_height(&b.in_plane())));
        let structure = [points.len() as u32 / rank, rank].into_iter().filter(|&order| order > 1).collect();
        Ok(Torsion { structure, points: points.into_iter().map(|(_, point)| point).collect() })
    }
}

/// From its coefficients, the constant first.
fn polynomial(coefficients: impl IntoIterator<Item = Fraction<Integer>>) -> Poly {
    let (numerators, denominator) = clear_denominators(&coefficients.into_iter().collect_vec());
    let multiple = Poly::from_coefficients(numerators);
    if denominator.is_one() { multiple } else { multiple / denominator }
}
