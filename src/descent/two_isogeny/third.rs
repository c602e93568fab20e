//! The third descent: the double covers of a 2-covering y² = g(r, s).
//!
//! The point of order 2 acts on the line of (r : s), and g is a quadratic form Q in the two binary
//! quadratics q that it keeps. So a point lies on the conic y² = Q(q₁, q₂), and with that parametrized,
//! on one of the pairs of quadrics qᵢ(r, s) = k·Qᵢ(l, m). MacLeod's 8-descent is the case where Q splits.
//! At each place k is fixed up to the curve's local image, so the k are found by linear algebra.

use itertools::Itertools;
use malachite::Integer;

use super::classes::{Class, Local, LocalClass};
use super::groups::IsogenyDescent;
use super::quartics::Builder;
use super::selmer::Side;
use super::selmer::soluble;
use crate::budget::{Budget, Limit};
use crate::conic::{ternary_form, zero};
use crate::genus_one::invariants::{Quartic, of_quartic, quartic_hessian, scale_between};
use crate::genus_one::local::square_value;
use crate::linear::binary::sums;
use crate::linear::form::Form;
use crate::linear::lll::{self, Wide};
use crate::linear::subspace::integral_kernel;
use crate::linear::{Matrix, adjugate, blend, combine, dot, identity, primitive, scale, triple_product};
use crate::poly::binary::{Substitution, evaluate, multiply};
use crate::ring::Ring;

pub(super) struct Third {
    pub g: Quartic<Integer>,
    pub q: Substitution,
    /// A multiple of Q, as a binary form in q₁ and q₂.
    pub outer: Vec<Integer>,
    /// q₁, q₂ and y along the conic.
    pub chart: Matrix<Integer>,
    /// A linear form in those three that is k times a square.
    tangent: Vec<Integer>,
}

/// Twice a binary quadratic form, in the variables u and v.
pub(super) fn binary_form<R: Ring>(q: &[R]) -> Form<R> {
    Form { gram: vec![vec![q[2].scaled(2), q[1].clone()], vec![q[1].clone(), q[0].scaled(2)]] }
}

impl Third {
    /// For a minimal quartic that covers `curve`.
    pub(super) fn new(
        g: &Quartic<Integer>,
        descent: &IsogenyDescent,
        curve: usize,
        builder: &mut Builder,
    ) -> Result<Self, Limit> {
        let (edge, budget) = (&descent.class.curves[curve][0], builder.budget);
        // The Hessian plus 4φg, for the resolvent's root φ, is the square of the form of the fixed points.
        let own = [
            (edge.a.squared() - edge.b.scaled(3)).scaled(16),
            (edge.b.scaled(9) - edge.a.squared().scaled(2)) * edge.a.scaled(32),
        ];
        let unit = scale_between(&of_quartic(g), &own).ok_or(Limit::Unverified)?;
        let square =
            blend(unit.denominator(), &quartic_hessian(g), &(edge.a.scaled(-4) * unit.numerator()), g);
        let fixed = match &square[..] {
            [.., c, b, a] if !a.is_zero() => {
                [(a * c).scaled(4) - b.squared(), (a * b).scaled(4), a.squared().scaled(8)]
            }
            _ => [square[1].clone(), square[2].scaled(2), Integer::zero()],
        };
        let mut q =
            integral_kernel(identity(3), &[fixed[2].scaled(2), -&fixed[1], fixed[0].scaled(2)], budget)?;
        lll::reduce(&mut q, &[Wide::of(&Integer::one()); 3], budget)?;
        let q: Substitution = q.try_into().map_err(|_| Limit::Unverified)?;

        let products = [(1, 1), (0, 1), (0, 0)].map(|(i, j)| multiply(&q[i], &q[j]));
        let against = |v: &[Integer]| products.iter().map(|product| dot(product, v)).collect_vec();
        let normal = products.iter().map(|product| against(product)).collect_vec();
        let mut outer =
            primitive([combine(&against(g), &adjugate(&normal)), vec![triple_product(&normal)]].concat());
        let form = ternary_form([
            outer[2].clone(),
            outer[1].clone(),
            outer[0].clone(),
            0.into(),
            0.into(),
            -&outer[3],
        ]);
        outer.pop();
        let chart = builder.chart(&form, soluble(zero(&form, budget))?.ok_or(Limit::Unverified)?)?;
        let tangent = scale(&adjugate(&chart)[0], &triple_product(&chart));
        Ok(Self { g: g.clone(), q, outer, chart, tangent })
    }

    /// The class of k at a local point.
    pub(super) fn local_class(
        &self,
        pair: &[Integer; 2],
        local: &Local,
        budget: &Budget,
    ) -> Result<LocalClass, Limit> {
        let rational = dot(&self.tangent[..2], &self.q.each_ref().map(|q| evaluate(q, pair)));
        local.class_of_surd(rational, &self.tangent[2], &evaluate(&self.g, pair), budget)
    }

    /// The class of the discriminant of Q. It is the covering's d, or that moved by the point of order 2.
    pub(super) fn discriminant(&self) -> Integer {
        self.outer[1].squared() - (&self.outer[0] * &self.outer[2]).scaled(4)
    }

    /// The k whose covers have points at every place, one from each set of isomorphic ones.
    pub(super) fn twists(
        &self,
        descent: &IsogenyDescent,
        curve: usize,
        budget: &Budget,
    ) -> Result<Vec<Class>, Limit> {
        let classes = descent.support.places.iter().map(|local| {
            self.local_class(
                &square_value(&self.g, &local.place, budget)?.ok_or(Limit::Unverified)?,
                local,
                budget,
            )
        });
        let selmer = &descent.selmer[curve][0];
        let base =
            selmer.global(Side::Own, classes.try_collect()?, &descent.support).ok_or(Limit::Unverified)?;
        // The sign of y changes k by the discriminant, and a torsion point by its class.
        let mut trivial = descent.torsion[curve][0].clone();
        trivial.insert(descent.support.class(&self.discriminant()));
        Ok(sums(trivial.extension(&selmer.first)).map(|twist| base ^ twist).collect())
    }

    /// The cover of one k, in the variables r, s, l and m.
    pub(super) fn cover(&self, k: &Integer) -> [Form<Integer>; 2] {
        [0, 1].map(|i| binary_form(&self.q[i]).beside(&binary_form(&scale(&self.chart[i], &-k))))
    }
}
