//! Elliptic curves over the prime fields F_p, for p from 5 to 2³⁰: the group law and the number of points.

use itertools::Itertools;
use malachite::Integer;

use crate::field::prime::Fp;

/// Below this prime it is quicker to count every point. Mestre's theorem needs p > 229.
const COUNTING_BOUND: u32 = 1000;

/// The curve y² = x³ + ax + b.
#[derive(Clone, Copy)]
pub(crate) struct FiniteCurve {
    pub field: Fp,
    a: u32,
    b: u32,
}

/// A point of a [`FiniteCurve`]. The identity is `None`.
pub(crate) type FinitePoint = Option<[u32; 2]>;

impl FiniteCurve {
    /// The reduction of y² = x³ + Ax + B, if it is smooth.
    pub(crate) fn new(field: Fp, [a, b]: &[Integer; 2]) -> Option<Self> {
        let (a, b) = (field.of(a), field.of(b));
        let discriminant = field.add(field.mul(4, field.pow(a, 3)), field.mul(27, field.mul(b, b)));
        (discriminant != 0).then_some(Self { field, a, b })
    }

    /// The reductions at the good primes from `start` on, which is at least 5.
    pub(crate) fn all_from(start: u32, coefficients: &[Integer; 2]) -> impl Iterator<Item = Self> {
        Fp::all_from(start).filter_map(move |field| Self::new(field, coefficients))
    }

    /// x³ + ax + b.
    fn cubic(self, x: u32) -> u32 {
        let field = self.field;
        field.reduce(u64::from(field.add(field.mul(x, x), self.a)) * u64::from(x) + u64::from(self.b))
    }

    /// 3x² + a.
    pub(crate) fn cubic_derivative(self, x: u32) -> u32 {
        self.field.add(self.field.mul(3, self.field.mul(x, x)), self.a)
    }

    /// The x of each point of order 2, in time linear in p.
    pub(crate) fn roots(self) -> Vec<u32> {
        (0..self.field.p()).filter(|&x| self.cubic(x) == 0).collect()
    }

    /// One of each pair ±P of affine points, after time linear in p.
    pub(crate) fn points(self) -> impl Iterator<Item = FinitePoint> {
        let mut square_roots = vec![None; self.field.p() as usize];
        (0..=self.field.p() / 2).for_each(|y| square_roots[self.field.mul(y, y) as usize] = Some(y));
        (0..self.field.p()).filter_map(move |x| Some(Some([x, square_roots[self.cubic(x) as usize]?])))
    }

    pub(crate) fn add(self, p: FinitePoint, q: FinitePoint) -> FinitePoint {
        let (Some([x, y]), Some([u, v]), f) = (p, q, self.field) else { return p.or(q) };
        let (rise, run) =
            if x == u { (self.cubic_derivative(x), f.add(y, v)) } else { (f.sub(v, y), f.sub(u, x)) };
        let slope = f.mul(rise, f.inverse(run)?);
        let third = f.sub(f.mul(slope, slope), f.add(x, u));
        Some([third, f.sub(f.mul(slope, f.sub(x, third)), y)])
    }

    pub(crate) fn multiply(self, point: FinitePoint, n: u32) -> FinitePoint {
        (0..u32::BITS - n.leading_zeros())
            .rev()
            .fold(None, |sum, bit| self.add(self.add(sum, sum), point.filter(|_| n >> bit & 1 == 1)))
    }

    /// `start`, `start` + `step`, `start` + 2·`step`, …
    pub(crate) fn progression(
        self,
        start: FinitePoint,
        step: FinitePoint,
    ) -> impl Iterator<Item = FinitePoint> {
        std::iter::successors(Some(start), move |&sum| Some(self.add(sum, step)))
    }

    /// The number of points.
    pub(crate) fn order(self) -> u32 {
        if self.field.p() < COUNTING_BOUND { self.order_by_counting() } else { self.order_by_mestre() }
    }

    fn order_by_counting(self) -> u32 {
        let (f, mut square_roots) = (self.field, [0u8; COUNTING_BOUND as usize]);
        (1..=f.p() / 2).for_each(|y| square_roots[f.mul(y, y) as usize] = 2);
        square_roots[0] = 1;
        let count = |value: u32| u32::from(square_roots[value as usize]);
        // The odd part x³ + ax goes by its differences, and serves for x and −x.
        let (mut order, six) = (1 + count(self.b), f.reduce(6));
        let (mut odd, mut first, mut second) = (0, f.add(self.a, 1), six);
        for _ in 0..f.p() / 2 {
            (odd, first, second) = (f.add(odd, first), f.add(first, second), f.add(second, six));
            order += count(f.add(self.b, odd)) + count(f.sub(self.b, odd));
        }
        order
    }

    /// The curve or its quadratic twist has a point whose order has only one multiple in Hasse's interval
    /// (Mestre). For d = x³ + ax + b the twist by d has the point (dx, d²), so no square root is taken.
    fn order_by_mestre(self) -> u32 {
        let (f, p) = (self.field, self.field.p());
        let attempt = |x: u32| {
            let d = Some(self.cubic(x)).filter(|&d| d != 0)?;
            let square = f.mul(d, d);
            let twist = Self { field: f, a: f.mul(self.a, square), b: f.mul(self.b, f.mul(square, d)) };
            let order = twist.only_multiple_of_order([f.mul(d, x), square])?;
            Some(if f.is_square(d) { order } else { 2 * (p + 1) - order })
        };
        (0..p).find_map(attempt).expect("Mestre's theorem holds above 229")
    }

    /// The m in Hasse's interval with m·P = 0, if there is only one, by baby steps and giant steps.
    fn only_multiple_of_order(self, point: [u32; 2]) -> Option<u32> {
        let (point, p) = (Some(point), self.field.p());
        let radius = (4 * u64::from(p)).isqrt() as u32;
        let (reach, interval) = (radius.isqrt() + 1, p + 1 - radius..=p + 1 + radius);
        let babies: Vec<_> = self.progression(point, point).take(reach as usize).collect::<Option<_>>()?;
        // A point of small order has many multiples, and its baby steps would repeat.
        if babies.iter().any(|[_, y]| *y == 0) || !babies.iter().map(|[x, _]| x).all_unique() {
            return None;
        }
        let (first, stride) = (interval.start() + reach, 2 * reach + 1);
        let giants = self.progression(self.multiply(point, first), self.multiply(point, stride));
        let centres = (first..=interval.end() + reach).step_by(stride as usize);
        let multiples = centres.zip(giants).filter_map(|(centre, giant)| {
            let Some([x, y]) = giant else { return Some(centre) };
            let ([_, v], j) = babies.iter().zip(1..).find(|([u, _], _)| *u == x)?;
            Some(if *v == y { centre - j } else { centre + j })
        });
        multiples.filter(|m| interval.contains(m)).exactly_one().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mestres_method_agrees_with_counting() {
        for coefficients in [[-1, 0], [0, 1], [-16, 16], [-13392, -1_080_432]].map(|c| c.map(Integer::from)) {
            for curve in
                FiniteCurve::all_from(230, &coefficients).take_while(|c| c.field.p() < COUNTING_BOUND)
            {
                assert_eq!(curve.order_by_mestre(), curve.order_by_counting(), "{}", curve.field.p());
            }
        }
    }

    /// y² = x³ − x is supersingular at p ≡ 3 mod 4.
    #[test]
    fn a_supersingular_curve_has_p_plus_one_points() {
        let curve = FiniteCurve::new(Fp::new(1_000_000_007), &[-1, 0].map(Integer::from)).unwrap();
        assert_eq!(curve.order(), 1_000_000_008);
    }
}
