//! The Weierstrass model of a plane curve at a branch, and the formulas both ways.
//!
//! Each formula is the one of least degree: the first linear relation among the series of a sample. The relations are
//! rebuilt over Q or Q(t), and checked exactly. Compare van Hoeij, *An algorithm for computing the Weierstrass normal
//! form*.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use itertools::Itertools;

use super::functions::Functions;
use super::laurent::Laurent;
use super::local_chart::LocalChart;
use crate::base::Base;
use crate::budget::{Budget, Limit, ensure};
use crate::curve::rebuild::rebuild_unchecked;
use crate::curve::sample::Site;
use crate::elliptic::EllipticCurve;
use crate::elliptic::change::ModelChange;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::genus_one::stage::{Map, Stage, Step, constants};
use crate::genus_one::substitution::{compose_modulo, reduce};
use crate::linear::kernel::first_relations;
use crate::linear::{are_proportional, unit_vector, within};
use crate::poly::function::RationalFunction;
use crate::poly::monomial::Monomial;
use crate::poly::multi::MultiPoly;
use crate::ring::{Ring, content_within};
use crate::variety::dehomogenize_within;

/// The terms of η that settle A and B.
const MODEL_TERMS: usize = 8;

/// A plane curve of genus one with a rational branch.
pub(crate) struct PointedCurve<'a, R> {
    form: &'a MultiPoly<R>,
    point: &'a [R],
    chart: LocalChart<R>,
    budget: &'a Budget,
}

/// A birational map onto an elliptic curve.
pub(crate) struct Formulas<R> {
    pub stage: Stage<R>,
    pub to_curve: Vec<RationalFunction<R>>,
    pub from_curve: Vec<RationalFunction<R>>,
}

impl<'a, R: Base> PointedCurve<'a, R> {
    pub(crate) fn new(form: &'a MultiPoly<R>, point: &'a [R], budget: &'a Budget) -> Result<Self, Error> {
        let chart = LocalChart::at(form, point, budget)?.ok_or_else(no_branch)?;
        Ok(Self { form, point, chart, budget })
    }

    /// η² = ξ³ + Aξ + B. Only a checked map proves that it is a model of the curve.
    pub(crate) fn model(&self) -> Result<EllipticCurve<R>, Limit> {
        let image = |site: Site| {
            let functions = Functions::at(self.form, &self.chart, site, MODEL_TERMS, self.budget)?;
            Ok(functions.map(|Functions { coefficients: [a, b], .. }| vec![1, a, b]))
        };
        let v = rebuild_unchecked(self.form, image, self.budget)?;
        let [a, b] = [1, 2].map(|i| Fraction::ratio_within(&v[i], &v[0], self.budget));
        EllipticCurve::new([Fraction::zero(), Fraction::zero(), Fraction::zero(), a?, b?])
            .map_err(|_| Limit::Fault("the model of a curve of genus one is smooth"))
    }

    /// The map onto `target`, an integral curve that is isomorphic to `model`. It is checked exactly.
    pub(crate) fn formulas(
        &self,
        model: &EllipticCurve<R>,
        target: &EllipticCurve<R>,
        projective: bool,
    ) -> Result<Formulas<R>, Limit> {
        let (d, budget) = (self.form.degree(), self.budget);
        let change = target.isomorphism(model, budget)?;
        let change = change.ok_or(Limit::Fault("a curve with a point is isomorphic to its Jacobian"))?;
        let terms = ((d - 2) * d + 4).max(2 * d + 2);
        let mut samples = Samples { curve: self, change, terms, known: HashMap::new() };

        let (there, back) = ([samples.forward(0)?, samples.forward(1)?], samples.backward(&[0, 1])?);
        self.check(&there, &back, target)?;
        let mut to_curve = Vec::new();
        for [top, bottom] in there.iter().map(|pair| [&pair[0], &pair[1]]) {
            let in_space =
                |f: &MultiPoly<R>| if projective { f.clone() } else { f.substitute(2, &MultiPoly::one()) };
            to_curve.push(Fraction::ratio_within(&in_space(top), &in_space(bottom), budget)?);
        }
        let mut from_curve =
            if projective { dehomogenize_within(back.clone(), true, budget)? } else { Vec::new() };
        // Apart, the two affine coordinates often have a lower degree.
        for i in (0..2).filter(|_| !projective) {
            let pair = samples.backward(&[i])?;
            let defect = within::minor([&pair[0], &pair[1]], [&back[i], &back[2]], budget)?;
            ensure(reduce(&defect, target, budget)?.is_zero(), "both formulas for a coordinate agree")?;
            from_curve.push(Fraction::ratio_within(&pair[0], &pair[1], budget)?);
        }
        let stage = Stage {
            step: Step::Plane,
            forward: Map(vec![over_one_denominator(&there, budget)?]),
            backward: self.everywhere(&back, target, budget)?,
            equation: target.equation().homogenize(&[1, 1], 3, 2),
            point: unit_vector(3, 1),
        };
        Ok(Formulas { stage, to_curve, from_curve })
    }

    /// `back` lands on the curve and has `there` as a left inverse, so it is birational. It takes infinity to the point.
    fn check(
        &self,
        there: &[Vec<MultiPoly<R>>; 2],
        back: &[MultiPoly<R>],
        target: &EllipticCurve<R>,
    ) -> Result<(), Limit> {
        let after_back = |f: &MultiPoly<R>| compose_modulo(f, back, target, self.budget);
        ensure(after_back(self.form)?.is_zero(), "from_curve lands on the source curve")?;
        for (variable, pair) in there.iter().enumerate() {
            let (top, bottom) = (after_back(&pair[0])?, after_back(&pair[1])?);
            ensure(!bottom.is_zero(), "to_curve is defined on the image of from_curve")?;
            let defect = reduce(&(top - bottom * MultiPoly::variable(variable)), target, self.budget)?;
            ensure(defect.is_zero(), "to_curve(from_curve(X, Y)) = (X, Y)")?;
        }
        let monomials = back.iter().flat_map(MultiPoly::terms).map(|(monomial, _)| monomial);
        let highest = monomials.max_by_key(|monomial| 2 * monomial.exponent(0) + 3 * monomial.exponent(1));
        let at_infinity = back.iter().filter_map(|f| Some(f.coefficient_of(highest?))).collect_vec();
        ensure(are_proportional(&at_infinity, self.point), "from_curve takes infinity to the base point")
    }

    /// The three entries of `back` have at most one common zero, a simple one, where their derivatives serve.
    fn everywhere(
        &self,
        back: &[MultiPoly<R>],
        target: &EllipticCurve<R>,
        budget: &Budget,
    ) -> Result<Map<R>, Limit> {
        let gradient = |f: &MultiPoly<R>| [0, 1].map(|v| f.derivative(v));
        let [along_x, along_y] = gradient(&target.equation());
        let derive = |f: &MultiPoly<R>| within::minor(gradient(f).each_ref(), [&along_x, &along_y], budget);
        let homogeneous = |formula: &[MultiPoly<R>]| {
            let degree = formula.iter().map(MultiPoly::degree).max().unwrap_or(0);
            formula.iter().map(|f| f.homogenize(&[1, 1], degree, 2)).collect()
        };
        let derived: Vec<_> = back.iter().map(derive).try_collect()?;
        Ok(Map(vec![homogeneous(back), homogeneous(&derived), constants(self.point)]))
    }
}

pub(crate) fn no_branch() -> Error {
    Error::invalid("the point is singular, and no branch of the curve through it is rational")
}

/// (X : Y : Z), from a numerator and a denominator each for X and for Y.
fn over_one_denominator<R: Base>(
    [x, y]: &[Vec<MultiPoly<R>>; 2],
    budget: &Budget,
) -> Result<Vec<MultiPoly<R>>, Limit> {
    let products = [(&x[0], &y[1]), (&y[0], &x[1]), (&x[1], &y[1])].map(|(f, g)| f.times_within(g, budget));
    let products: Vec<_> = products.into_iter().try_collect()?;
    within::divide(&products, &content_within(&products, budget)?, budget)
}

/// The series of X and Y on the target, and of the plane's coordinates, at each site that has been asked for.
struct Samples<'a, R> {
    curve: &'a PointedCurve<'a, R>,
    /// From the model to the target.
    change: ModelChange<R>,
    terms: usize,
    known: HashMap<(u32, u32), Option<Sample>>,
}

struct Sample {
    plane: [Laurent; 3],
    target: [Laurent; 2],
}

impl<R: Base> Samples<'_, R> {
    fn at(&mut self, site: Site) -> Result<Option<&Sample>, Limit> {
        let (PointedCurve { form, chart, budget, .. }, field) = (self.curve, site.field);
        let on_target = |Functions { plane, weierstrass: [xi, eta], .. }: Functions| {
            let image = |x: &Fraction<R>| {
                Some(field.mul(site.of(x.numerator()), field.inverse(site.of(x.denominator()))?))
            };
            let [u, r, s, t] = self.change.parameters().each_ref().map(image);
            let (u, one) = (u.filter(|&u| u != 0)?, xi.constant(1));
            let (x, y) = (xi.scale(field.pow(u, 2)), eta.scale(field.pow(u, 3)));
            Some(Sample { plane, target: [x.plus(r?, &one), y.plus(s?, &x).plus(t?, &one)] })
        };
        Ok(match self.known.entry((field.p(), site.t)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                new.insert(Functions::at(form, chart, site, self.terms, budget)?.and_then(on_target))
            }
        }
        .as_ref())
    }

    /// X or Y as a quotient of forms. By Riemann–Roch degree d − 2 is enough, and the defect has degree d(d − 2) + 3.
    fn forward(&mut self, variable: usize) -> Result<Vec<MultiPoly<R>>, Limit> {
        let (d, degree) = (self.curve.form.degree(), self.curve.form.degree() - 2);
        let group = |k: usize| (0..=k).map(|i| Monomial::new([i, k - i, degree - k])).collect();
        let groups = (0..=degree).map(group).collect_vec();
        self.quotients(&groups, 1, -3..(degree * d + 1).cast_signed(), |Sample { plane, target }| {
            (plane.to_vec(), vec![target[variable].clone(), target[variable].constant(1)])
        })
    }

    /// These homogeneous coordinates and the last, up to a common factor, as polynomials in X and Y. A pole of order
    /// d + 1 is enough, and the defect has degree 2d + 1.
    fn backward(&mut self, coordinates: &[usize]) -> Result<Vec<MultiPoly<R>>, Limit> {
        let order = self.curve.form.degree() + 1;
        let group = |k: usize| vec![Monomial::new([(k - 3 * (k % 2)) / 2, k % 2])];
        let groups = (0..=order).filter(|&k| k != 1).map(group).collect_vec();
        let window = -order.cast_signed()..order.cast_signed();
        self.quotients(&groups, coordinates.len(), window, |Sample { plane, target }| {
            (target.to_vec(), coordinates.iter().chain(&[2]).map(|&i| plane[i].clone()).collect())
        })
    }

    /// Polynomials in some variables that are proportional to `count` + 1 values, with monomials from the earliest
    /// `groups`. `choose` gives the series of both, and an identity holds once it does for the exponents in `window`.
    fn quotients(
        &mut self,
        groups: &[Vec<Monomial>],
        count: usize,
        window: Range<isize>,
        choose: impl Fn(&Sample) -> (Vec<Laurent>, Vec<Laurent>),
    ) -> Result<Vec<MultiPoly<R>>, Limit> {
        let (form, budget) = (self.curve.form, self.curve.budget);
        let unknowns = groups.iter().flat_map(|group| (0..=count).cartesian_product(group)).collect_vec();
        let image = |site: Site| {
            let Some((variables, values)) = self.at(site)?.map(&choose) else { return Ok(None) };
            let Some(columns) = columns(&unknowns, &variables, &values, &window, budget)? else {
                return Ok(None);
            };
            let relation = first_relations(site.field, columns, 1, budget)?.pop();
            relation.map(Some).ok_or(Limit::Fault("Riemann–Roch gives a formula of this degree"))
        };
        let polynomial = |relation: &[R], entry: usize| {
            let terms = unknowns.iter().zip(relation).filter(|((i, _), _)| *i == entry);
            MultiPoly::new(terms.map(|((_, monomial), c)| ((*monomial).clone(), c.clone())))
        };
        let relation = rebuild_unchecked(form, image, budget)?;
        Ok((0..=count).map(|entry| polynomial(&relation, entry)).collect())
    }
}

/// What each unknown, a monomial of one of the polynomials Nᵢ or of the last, D, adds to all the Nᵢ·d − D·nᵢ. Here nᵢ and
/// d are the `values`. `None` if the series are too short.
fn columns(
    unknowns: &[(usize, &Monomial)],
    variables: &[Laurent],
    values: &[Laurent],
    window: &Range<isize>,
    budget: &Budget,
) -> Result<Option<Vec<Vec<u32>>>, Limit> {
    let highest = unknowns.iter().map(|(_, monomial)| monomial.degree()).max().unwrap_or(0);
    let powers =
        |x: &Laurent| itertools::iterate(x.clone(), |power| power.times(x)).take(highest).collect_vec();
    let (powers, count) = (variables.iter().map(powers).collect_vec(), values.len() - 1);
    let column = |&(entry, monomial): &(usize, &Monomial)| {
        let factors = || {
            powers.iter().zip(monomial.exponents()).filter(|(_, e)| *e > 0).map(|(powers, e)| &powers[e - 1])
        };
        let times = |value: Laurent| {
            factors().fold(value, |product, factor| product.times(factor)).coefficients(window.clone())
        };
        let block = |i: usize| match entry {
            _ if entry == count => times(values[i].scale(values[i].field.neg(1))),
            _ if entry == i => times(values[count].clone()),
            _ => Some(vec![0; window.len()]),
        };
        budget.check().map(|()| Some((0..count).map(block).collect::<Option<Vec<_>>>()?.concat()))
    };
    unknowns.iter().map(column).collect()
}
