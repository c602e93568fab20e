//! The curves that are linked to a given one by isogenies of degree 2.

use itertools::Itertools;
use malachite::Integer;

use super::classes::{Class, Support};
use crate::budget::Limit;
use crate::domain::Domain;
use crate::elliptic::change::ModelChange;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::field::fraction::Fraction;
use crate::ring::Ring;

/// Where an isogeny is in its class: the number of its curve, and of the root there that is its kernel.
#[derive(Clone, Copy, Default)]
pub(super) struct IsogenyIndex {
    pub curve: usize,
    pub root: usize,
}

/// The isogeny (x, y) ↦ (x + a + b/x, y·(1 − b/x²)), with kernel (0, 0), from y² = x(x² + ax + b) onto
/// y² = x(x² − 2ax + a² − 4b).
#[derive(Clone)]
pub(super) struct TwoIsogeny {
    pub a: Integer,
    pub b: Integer,
    /// The x of the kernel, on the model of the same curve's first isogeny.
    pub shift: Integer,
    /// The isogeny that leads back.
    pub dual: IsogenyIndex,
    /// The dual's model has the image's x and y divided by the square and the cube of this.
    scale: Fraction<Integer>,
}

impl TwoIsogeny {
    pub(super) fn curve(&self) -> EllipticCurve<Integer> {
        EllipticCurve::of_cubic([self.a.clone(), self.b.clone(), Integer::zero()])
    }

    /// c₄ and c₆.
    pub(super) fn c_invariants(&self) -> [Integer; 2] {
        let (a, b) = (&self.a, &self.b);
        [(a.squared() - b.scaled(3)).scaled(16), (b.scaled(9) - a.squared().scaled(2)) * a.scaled(32)]
    }

    /// a² − 4b, the b of the isogenous curve.
    pub(super) fn dual_b(&self) -> Integer {
        self.a.squared() - self.b.scaled(4)
    }

    /// The other two roots, the smaller first, if they are rational.
    pub(super) fn other_roots(&self) -> Option<[Integer; 2]> {
        let root = self.dual_b().sqrt()?;
        Some([-&self.a - &root, root - &self.a].map(|twice| twice >> 1u32))
    }

    /// The isogeny whose kernel is at another root e. Its dual is yet to be set.
    fn at_root(&self, e: &Integer) -> Self {
        let (a, b) = (e.scaled(3) + &self.a, (e.scaled(3) + self.a.scaled(2)) * e + &self.b);
        Self { a, b, shift: e.clone(), ..self.clone() }
    }

    /// The d of a point on the model of the curve's first isogeny: the class of x − e, or b at the kernel.
    pub(super) fn class(&self, point: &CurvePoint<Integer>, support: &Support) -> Class {
        let CurvePoint::Affine(x, _) = point else { return 0 };
        let x = x.numerator() - &self.shift * x.denominator();
        support.class(if x.is_zero() { &self.b } else { &x })
    }
}

/// For each curve, its one or three isogenies. Points on it are on the model of the first.
pub(super) struct IsogenyClass {
    pub curves: Vec<Vec<TwoIsogeny>>,
}

/// The isogenies from y² = x(x² + ax + b), and the u by which that model was first made small.
///
/// The curve is taken as the image of `dual`. An isogeny and its dual make the doubling map, which scales
/// a model by 2, so the two scales multiply to that. The model is minimal at the odd primes already: so is the
/// first of the class, and an odd prime scales (a, b) exactly if it scales (−2a, a² − 4b).
fn isogenies_from(a: Integer, b: Integer, dual: IsogenyIndex) -> (Vec<TwoIsogeny>, Integer) {
    let twos = [(&a, 2), (&b, 4)].into_iter().filter_map(|(c, weight)| Some(c.trailing_zeros()? / weight));
    let twos = twos.min().unwrap_or(0);
    let (a, b, scale) = (a >> (2 * twos), b >> (4 * twos), Integer::one() << twos);
    let first =
        TwoIsogeny { a, b, shift: Integer::zero(), dual, scale: Fraction::ratio(&Integer::from(2), &scale) };
    let others = first.other_roots().into_iter().flatten().map(|e| first.at_root(&e)).collect_vec();
    ([first].into_iter().chain(others).collect(), scale)
}

impl IsogenyClass {
    /// The class of a minimal model with a rational point of order 2 at `x`, and the change from that
    /// model to that of curve 0.
    pub(super) fn new(
        minimal: &EllipticCurve<Integer>,
        x: &Fraction<Integer>,
    ) -> Result<(Self, ModelChange<Integer>), Limit> {
        // In 4x the cubic is monic and integral, and its root e is moved to 0.
        let ([b2, b4, ..], e) = (minimal.b_invariants(), x.scaled(4));
        let (a, b) = (e.scaled(3) + &b2, (e.scaled(3) + b2.scaled(2)) * e + b4.scaled(8));
        let (first, scale) =
            isogenies_from(a.numerator().clone(), b.numerator().clone(), IsogenyIndex::default());
        let [a1, _, a3, ..] = minimal.coefficients();
        // The change completes the square, and moves the point of order 2 to the origin.
        let [u, s, t] =
            [scale.into(), -a1.clone(), -(a1.times(x) + a3)].map(|twice| twice.over(&Fraction::integer(2)));
        let change = ModelChange::new([u, x.clone(), s, t]).ok_or(Limit::Fault("a power of 2 is not 0"))?;
        // Over Q the graph is a tree, and the first isogeny of each later curve leads to its parent.
        let (mut class, mut curve) = (Self { curves: vec![first] }, 0);
        while curve < class.curves.len() {
            for root in usize::from(curve > 0)..class.curves[curve].len() {
                class.add_image(IsogenyIndex { curve, root });
            }
            curve += 1;
        }
        Ok((class, change))
    }

    /// Adds the curve that an isogeny leads to, and links the isogeny with its dual.
    fn add_image(&mut self, index: IsogenyIndex) {
        let dual = IsogenyIndex { curve: self.curves.len(), root: 0 };
        let isogeny = &mut self.curves[index.curve][index.root];
        let (image, scale) = isogenies_from(isogeny.a.scaled(-2), isogeny.dual_b(), index);
        (isogeny.dual, isogeny.scale) = (dual, scale.into());
        self.curves.push(image);
    }

    /// The image of a point under one isogeny.
    fn image(&self, isogeny: &TwoIsogeny, point: &CurvePoint<Integer>) -> CurvePoint<Integer> {
        let CurvePoint::Affine(x, y) = point else { return CurvePoint::Infinity };
        let x = x.minus(&isogeny.shift.clone().into());
        let Some(ratio) = Fraction::from(isogeny.b.clone()).checked_div(&x) else {
            return CurvePoint::Infinity;
        };
        let (new_x, new_y) =
            (x.plus(&ratio) + Fraction::from(isogeny.a.clone()), (Fraction::one() - ratio.over(&x)) * y);
        let shift = self.curves[isogeny.dual.curve][isogeny.dual.root].shift.clone();
        CurvePoint::Affine(
            new_x.over(&isogeny.scale.squared()) + Fraction::from(shift),
            new_y.over(&isogeny.scale.power(3)),
        )
    }

    /// A point's image on every curve, along the shortest path.
    pub(super) fn spread(&self, curve: usize, point: CurvePoint<Integer>) -> Vec<CurvePoint<Integer>> {
        let (mut images, mut waiting) = (vec![None; self.curves.len()], vec![(curve, point)]);
        while let Some((index, point)) = waiting.pop() {
            let onward = self.curves[index].iter().filter(|isogeny| images[isogeny.dual.curve].is_none());
            waiting.extend(onward.map(|isogeny| (isogeny.dual.curve, self.image(isogeny, &point))));
            images[index] = Some(point);
        }
        images.into_iter().flatten().collect()
    }

    /// The torsion points of one curve whose order is a power of 2.
    pub(super) fn two_power_torsion(&self, curve: usize, support: &Support) -> Vec<CurvePoint<Integer>> {
        let isogenies = &self.curves[curve];
        let kernels = isogenies
            .iter()
            .map(|isogeny| CurvePoint::Affine(isogeny.shift.clone().into(), Fraction::zero()));
        // A double has a square x − e at every root e.
        let may_halve = |_, point: &_| isogenies.iter().all(|isogeny| isogeny.class(point, support) == 0);
        let points = isogenies[0].curve().two_power_torsion(kernels.collect(), may_halve);
        points.into_iter().map(|(_, point)| point).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn class_of(a: i64, b: i64) -> IsogenyClass {
        let curve = EllipticCurve::of_cubic([a, b, 0].map(Integer::from));
        IsogenyClass::new(&curve, &Fraction::zero()).unwrap().0
    }

    #[test]
    fn a_class_has_2_4_or_8_curves() {
        // The last has the torsion Z/2 × Z/8.
        assert_eq!([(0, 17), (0, -25), (337, 20736)].map(|(a, b)| class_of(a, b).curves.len()), [2, 4, 8]);
    }

    #[test]
    fn the_change_leads_to_the_first_curve() {
        for (curve, x) in
            [("[1, -1, 0, -2358, -46535]", "227/4"), ("[1, 0, 1, 4, -6]", "1"), ("[-25, 0]", "5")]
        {
            let curve: EllipticCurve<Integer> = curve.parse().unwrap();
            let (class, change) = IsogenyClass::new(&curve, &x.parse().unwrap()).unwrap();
            assert_eq!(change.curve(&curve), class.curves[0][0].curve());
        }
    }

    #[test]
    fn an_isogeny_and_its_dual_double_a_point() {
        let (class, point) =
            (class_of(0, -25), CurvePoint::Affine(Fraction::integer(-4), Fraction::integer(6)));
        for (isogenies, point) in class.curves.iter().zip(class.spread(0, point)) {
            let curve = isogenies[0].curve();
            assert!(curve.contains(&point));
            assert_eq!(isogenies[0].c_invariants().map(Fraction::from), curve.c_invariants());
            for isogeny in isogenies {
                let dual = &class.curves[isogeny.dual.curve][isogeny.dual.root];
                assert_eq!(class.image(dual, &class.image(isogeny, &point)), curve.add(&point, &point));
            }
        }
    }
}
