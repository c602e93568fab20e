//! The third descent: the double covers of a 2-covering y² = g(r, s), after Fisher (*Higher descents on an
//! elliptic curve with a rational 2-torsion point*).
//!
//! The point of order 2 acts on the line of (r : s), and g is a quadratic form Q in the two binary
//! quadratics q that it keeps. So a point lies on the conic y² = Q(q₁, q₂), and with that parametrized,
//! on one of the pairs of quadrics qᵢ(r, s) = k·Qᵢ(l, m). MacLeod's 8-descent is the case where Q splits.
//! At each place k is fixed up to the curve's local image, so the k are found by linear algebra.

use itertools::Itertools;
use malachite::Integer;

use super::classes::{Class, LocalClass, RationalCompletion};
use super::groups::IsogenyDescent;
use super::isogeny_class::TwoIsogeny;
use crate::budget::{Budget, Limit};
use crate::descent::covering::binary_quadratic::BinaryQuadratic;
use crate::descent::covering::conic_chart;
use crate::descent::log::Log;
use crate::genus_one::invariants::{Quartic, of_quartic, quartic_hessian, scale_between};
use crate::genus_one::local::square_value;
use crate::linear::binary::sums;
use crate::linear::form::Form;
use crate::linear::lll;
use crate::linear::subspace::integral_kernel;
use crate::linear::wide::Wide;
use crate::linear::{adjugate, blend, combine, dot, identity, primitive, scale, triple_product};
use crate::poly::binary::{evaluate, multiply};
use crate::ring::Ring;

/// The curves qᵢ(r, s) = k·Qᵢ(l, m), for all k at once.
pub(super) struct DoubleCovers {
    pub g: Quartic<Integer>,
    /// q₁ and q₂.
    pub inner: [BinaryQuadratic; 2],
    /// A positive multiple of Q.
    pub outer: BinaryQuadratic,
    /// Q₁ and Q₂, which are q₁ and q₂ along the conic.
    pub chart: [BinaryQuadratic; 2],
    /// y along the conic.
    pub y: BinaryQuadratic,
    /// A linear form in q₁, q₂ and y that is a square along the conic, and so k times one on a cover.
    tangent: Vec<Integer>,
}

impl DoubleCovers {
    /// For a minimal quartic with points at every place, which covers the curve of `isogeny`.
    pub(super) fn new(
        g: &Quartic<Integer>,
        isogeny: &TwoIsogeny,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let inner = invariant_quadratics(&fixed_points(g, isogeny)?, budget)?;
        let (outer, multiple) = as_form_in(g, &inner);
        let rows = conic_chart(&outer.conic(&multiple), log, budget)?
            .ok_or(Limit::Fault("the conic below a locally soluble quartic has a point"))?;
        // The first row of the adjugate takes the three coordinates to the determinant times m².
        let tangent = scale(&adjugate(&rows)[0], &triple_product(&rows));
        let coordinates = rows.into_iter().map(BinaryQuadratic::from_coefficients).collect_array();
        let [first, second, y] = coordinates.expect("a conic has three coordinates");
        Ok(Self { g: g.clone(), inner, outer, chart: [first, second], y, tangent })
    }

    /// The cover of one k, as two quadrics in r, s, l and m.
    pub(super) fn cover(&self, k: &Integer) -> [Form<Integer>; 2] {
        [0, 1].map(|i| self.inner[i].doubled().beside(&self.chart[i].scale(&-k).doubled()))
    }

    /// The class of k at a local point of the quartic above (r : s).
    pub(super) fn local_class(
        &self,
        pair: &[Integer; 2],
        completion: &RationalCompletion,
        budget: &Budget,
    ) -> Result<LocalClass, Limit> {
        let rational = dot(&self.tangent[..2], &self.inner.each_ref().map(|q| q.value(pair)));
        completion.class_of_surd(rational, &self.tangent[2], &evaluate(&self.g, pair), budget)
    }

    /// The k whose covers have points at every place, one from each set of isomorphic ones. They are a
    /// coset of the first descent's Selmer group.
    pub(super) fn twists(
        &self,
        descent: &IsogenyDescent,
        curve: usize,
        budget: &Budget,
    ) -> Result<Vec<Class>, Limit> {
        let (support, selmer) = (&descent.support, descent.selmer_of(curve));
        let at_some_point = |completion: &RationalCompletion| {
            let pair = square_value(&self.g, &completion.place, budget)?
                .ok_or(Limit::Fault("a quartic of the Selmer group has points at every place"))?;
            self.local_class(&pair, completion, budget)
        };
        let base = selmer
            .own
            .global_class(support.completions.iter().map(at_some_point).try_collect()?, support)
            .ok_or(Limit::Fault(
                "a covering in the kernel of the pairing has a locally soluble double cover",
            ))?;
        // The sign of y changes k by the discriminant of Q, and a torsion point changes it by its d.
        let mut trivial = descent.torsion_of(curve).clone();
        trivial.insert(support.class(&self.outer.discriminant()));
        Ok(sums(trivial.extension(&selmer.first)).map(|twist| base ^ twist).collect())
    }
}

/// The form whose roots are fixed by the involution that the isogeny's kernel induces on (r : s).
///
/// For each root φ of the resolvent, the Hessian plus 4φg is a constant times the square of such a form.
/// If g has u⁴ and u⁶ times the invariants of y² = x(x² + ax + b), the root for (0, 0) is −au².
fn fixed_points(g: &Quartic<Integer>, isogeny: &TwoIsogeny) -> Result<BinaryQuadratic, Limit> {
    let u_squared = scale_between(&of_quartic(g), &isogeny.c_invariants())
        .ok_or(Limit::Fault("a quartic has the invariants of the curve that it covers"))?;
    let weight = isogeny.a.scaled(-4) * u_squared.numerator();
    Ok(root_up_to_constant(&blend(u_squared.denominator(), &quartic_hessian(g), &weight, g)))
}

/// A multiple of f, from the coefficients of a multiple of f², where f has distinct roots.
fn root_up_to_constant(square: &[Integer]) -> BinaryQuadratic {
    let [_, d, c, b, a] = square else { unreachable!("the square of a quadratic form is a quartic") };
    if a.is_zero() {
        // The square is v²(cu² + duv + ev²).
        return BinaryQuadratic { a: Integer::zero(), b: c.scaled(2), c: d.clone() };
    }
    BinaryQuadratic { a: a.squared().scaled(8), b: (a * b).scaled(4), c: (a * c).scaled(4) - b.squared() }
}

/// A reduced basis of the integral quadratics whose roots are swapped by the involution with these fixed
/// points. They are the ones apolar to it: 2ac′ − bb′ + 2ca′ = 0.
fn invariant_quadratics(fixed: &BinaryQuadratic, budget: &Budget) -> Result<[BinaryQuadratic; 2], Limit> {
    let apolarity = [fixed.a.scaled(2), -&fixed.b, fixed.c.scaled(2)];
    let mut basis = integral_kernel(identity(3), &apolarity, budget)?;
    lll::reduce(&mut basis, &[Wide::of(&Integer::one()); 3], budget)?;
    let pair = basis.into_iter().map(BinaryQuadratic::from_coefficients).collect_array();
    pair.ok_or(Limit::Fault("an involution keeps a pencil of quadratics"))
}

/// The form Q and the least m > 0 with Q(q₁, q₂) = m·g, for a quartic that has such a form.
///
/// These are five consistent equations in three unknowns, so the normal equations solve them exactly.
fn as_form_in(g: &Quartic<Integer>, inner: &[BinaryQuadratic; 2]) -> (BinaryQuadratic, Integer) {
    let [q1, q2] = inner.each_ref().map(BinaryQuadratic::coefficients);
    let products = [multiply(&q2, &q2), multiply(&q1, &q2), multiply(&q1, &q1)];
    let against = |v: &[Integer]| products.iter().map(|product| dot(product, v)).collect_vec();
    let normal = products.iter().map(|product| against(product)).collect_vec();
    let (numerators, denominator) = (combine(&against(g), &adjugate(&normal)), triple_product(&normal));
    let mut solution = primitive([numerators, vec![denominator]].concat());
    let multiple = solution.remove(3);
    (BinaryQuadratic::from_coefficients(solution), multiple)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::are_proportional;
    use crate::poly::binary::substitute;

    fn form(a: i64, b: i64, c: i64) -> BinaryQuadratic {
        BinaryQuadratic { a: a.into(), b: b.into(), c: c.into() }
    }

    #[test]
    fn a_square_gives_back_its_root() {
        for f in [form(2, -3, 7), form(0, 5, -1), form(1, 1, 0), form(0, 1, 0)].map(|f| f.coefficients()) {
            let root = root_up_to_constant(&scale(&multiply(&f, &f), &Integer::from(-6)));
            assert!(are_proportional(&root.coefficients(), &f) && !root.discriminant().is_zero());
        }
    }

    #[test]
    fn the_quadratics_kept_by_a_change_of_sign_are_the_even_ones() {
        let pair = invariant_quadratics(&form(0, 1, 0), &Budget::unlimited()).unwrap();
        assert!(pair.iter().all(|q| q.b.is_zero()));
        assert_eq!(pair[0].resultant(&pair[1]), 1);
    }

    #[test]
    fn a_planted_outer_form_is_found() {
        let (inner, outer) = ([form(1, 2, -1), form(3, 0, 5)], form(-2, 7, 3));
        let g = substitute(&outer.coefficients(), &inner.each_ref().map(BinaryQuadratic::coefficients));
        let g = g.try_into().unwrap();
        assert_eq!(as_form_in(&g, &inner), (outer.clone(), 1.into()));
        assert_eq!(as_form_in(&g, &inner.map(|q| q.scale(&2.into()))), (outer, 4.into()));
    }
}
