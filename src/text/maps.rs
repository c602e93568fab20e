//! Parametrizations and Weierstrass maps, as text and back. What is read is checked to be such a map.

use std::fmt::{Display, Formatter};
use std::str::FromStr;

use itertools::Itertools;

use super::algebra::{Algebra, Map, are_forms, function};
use super::equations::{naming, space};
use super::notation::{Notation, Style, ToLatex, notation};
use super::print::Printer;
use super::problem::Name;
use super::read::Reader;
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::conic::descent::Trace;
use crate::domain::Domain;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::genus_one::GenusOneCurve;
use crate::genus_one::map::{Model, WeierstrassMap};
use crate::linear::subspace::kernel;
use crate::poly::multi::{Coefficient, MultiPoly};
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;
use crate::variety::{Function, Space};

notation! {
    /// One line for each coordinate, then one for each parameter.
    [R: Domain] Parametrization<R>: |chart, style| {
        both_ways((&chart.target, &chart.map), (&chart.source, &chart.inverse), style)
    };
    /// One line for each step.
    [R: Domain] Trace<R>: |trace, style| {
        let steps = Printer::new(&trace.space, style == Style::Latex).trace(trace);
        style.lines(steps.into_iter().map(|step| [String::new(), style.prose(step)]), "")
    };
}

/// The variables of each space as functions of the other's.
pub(super) fn both_ways<R: Coefficient>(
    first: (&Space, &[Function<R>]),
    second: (&Space, &[Function<R>]),
    style: Style,
) -> String {
    let printer = Printer::new(first.0, style == Style::Latex);
    let lines =
        [printer.assignments(first.0, first.1, second.0), printer.assignments(second.0, second.1, first.0)];
    style.lines(lines.concat(), " = ")
}

impl<R: Base> Notation for WeierstrassMap<R> {
    fn written(&self, style: Style) -> String {
        both_ways((&self.plane(), &self.to_curve), (self.source.space(), &self.from_curve), style)
    }
}

impl<R: Base> ToLatex for WeierstrassMap<R> {}

/// One line each for X and Y, then one for each variable of the source.
///
/// The formulas do not determine the two curves. `{:#}` names them first, as `SOURCE @ POINT -> CURVE`, and
/// that is the text that parses back.
impl<R: Base> Display for WeierstrassMap<R> {
    fn fmt(&self, f: &mut Formatter<'_>) -> std::fmt::Result {
        if f.alternate() {
            let point = self.unmap(&CurvePoint::Infinity).map_err(|_| std::fmt::Error)?;
            writeln!(f, "{} @ {point} -> {}", self.source, self.curve())?;
        }
        f.write_str(&self.written(Style::Plain))
    }
}

/// The two sides of each line `name = formula`.
fn assignments(text: &str) -> Result<(Vec<Name>, Vec<&str>), Error> {
    let sides = |line| {
        let (name, formula) =
            str::split_once(line, '=').ok_or_else(|| Error::invalid("expected lines name = formula"))?;
        Ok((name.parse::<Name>()?, formula))
    };
    text.lines().filter(|line| !line.trim().is_empty()).map(sides).collect()
}

/// Functions of the variables of `space`, in lowest terms.
fn functions<R: Base>(formulas: &[&str], space: &Space) -> Result<Vec<Function<R>>, Error> {
    let naming = naming::<R>(space)?;
    let variables = naming.variables.unwrap_or_default();
    Reader::standard(|reader| {
        formulas.iter().map(|text| function(text, &variables, reader.over(naming.parameter))).collect()
    })
}

/// The formulas do not say whether the map projects from a point, and it is taken to if it can.
impl<R: Base> FromStr for Parametrization<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (names, formulas) = assignments(text)?;
        let count = names.len().div_ceil(2);
        let (t, (map, inverse)) = (R::parameter().map(|_| Name::T), formulas.split_at(count));
        let [mut target, mut source] = [space(&names[..count], t, false)?, space(&names[count..], t, false)?];
        let (map, inverse) = (functions::<R>(map, &source)?, functions(inverse, &target)?);
        // Forms of a higher degree than 1 have no inverse in affine space.
        let is_projective = count >= 3 && form_degree(&map).is_some_and(|degree| degree > 1);
        (target.projective, source.projective) = (is_projective, is_projective);
        let mut chart = Self { target, source, map, inverse, centre: None };
        chart.centre = centre(&chart)?;
        checked(chart)
    }
}

/// The degree of functions that are forms of one degree.
fn form_degree<R: Base>(functions: &[Function<R>]) -> Option<usize> {
    let numerators = functions.iter().map(|f| f.numerator().clone()).collect_vec();
    let are_polynomials = functions.iter().all(|f| f.denominator().degree() == 0);
    numerators.iter().map(MultiPoly::degree).max().filter(|_| are_polynomials && are_forms(&numerators))
}

/// The polynomials whose ratios are the parameters.
fn inverse_forms<R: Base>(chart: &Parametrization<R>, budget: &Budget) -> Result<Vec<MultiPoly<R>>, Limit> {
    let Map(mut forms) = Map::new(&chart.inverse, budget)?;
    forms.pop_if(|_| chart.target.projective);
    Ok(forms)
}

/// The point that the inverse projects from, if it is linear and that point is not at infinity.
fn centre<R: Base>(chart: &Parametrization<R>) -> Result<Option<Point<R>>, Limit> {
    let (budget, count) = (Budget::default(), chart.target.variables.len());
    let forms = inverse_forms(chart, &budget)?;
    if forms.iter().any(|form| form.degree() > 1) {
        return Ok(None);
    }
    let coefficient =
        |form: &MultiPoly<R>, i| form.coefficient(&(0..count).map(|j| usize::from(i == j)).collect_vec());
    let rows = forms.iter().map(|form| (0..chart.target.size()).map(|i| coefficient(form, i)).collect());
    let zeros = kernel(&rows.collect_vec(), &budget)?.1;
    Ok(zeros.into_iter().exactly_one().ok().and_then(|zero| Point::of_vector(zero, chart.target.projective)))
}

/// The parametrization with these formulas and this centre, if it is one.
pub(super) fn parametrization<R: Base>(
    (target, map): (Space, &[&str]),
    (source, inverse): (Space, &[&str]),
    centre: Option<Point<R>>,
) -> Result<Parametrization<R>, Error> {
    let (map, inverse) = (functions(map, &source)?, functions(inverse, &target)?);
    checked(Parametrization { target, source, map, inverse, centre })
}

fn checked<R: Base>(chart: Parametrization<R>) -> Result<Parametrization<R>, Error> {
    let (budget, count, projective) =
        (Budget::default(), chart.target.variables.len(), chart.target.projective);
    let fits = [chart.map.len(), chart.inverse.len() + 1, chart.source.variables.len() + 1] == [count; 3];
    if !fits || count < 2 {
        return Err(Error::invalid("expected a formula for each variable, and for one fewer parameters"));
    } else if projective && form_degree(&chart.map).and(form_degree(&chart.inverse)).is_none() {
        return Err(Error::invalid("a map of projective spaces is given by forms of one degree"));
    }
    let (map, back) = (Map::new(&chart.map, &budget)?, inverse_forms(&chart, &budget)?);
    if !Algebra::free(&budget).is_inverse(&back, &map, projective)? {
        Err(Error::invalid("the inverse does not undo the map"))
    } else if chart.centre.is_some() && chart.centre != centre(&chart)? {
        Err(Error::invalid("the inverse does not project from the centre"))
    } else {
        Ok(chart)
    }
}

/// Reads `SOURCE @ POINT -> CURVE`. The lines of formulas may follow, and must then be those of that map.
impl<R: Base> FromStr for WeierstrassMap<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (head, lines) = text.trim().split_once('\n').unwrap_or((text, ""));
        let parts = head.split_once('@').and_then(|(source, rest)| Some((source, rest.split_once("->")?)));
        let unread = || Error::invalid("expected SOURCE @ POINT -> CURVE, as {:#} writes it");
        let (source, (point, curve)) = parts.ok_or_else(unread)?;
        let map = weierstrass_map(&source.parse()?, &point.parse()?, curve.parse()?)?;
        let (names, formulas) = assignments(lines)?;
        let expected = [map.plane().variables, map.source.space().variables.clone()].concat();
        match formulas.split_at_checked(2) {
            _ if names.is_empty() => Ok(map),
            Some((to, from)) if names.iter().map(Name::to_string).eq(expected) => {
                with_formulas(map, to, from)
            }
            _ => Err(Error::invalid("expected a line for each variable of the curve and of the source")),
        }
    }
}

/// The isomorphism onto `curve` that takes `point` to infinity.
pub(super) fn weierstrass_map<R: Base>(
    source: &GenusOneCurve<R>,
    point: &Point<R>,
    curve: EllipticCurve<R>,
) -> Result<WeierstrassMap<R>, Error> {
    let budget = &Budget::default();
    let is_integral = curve.coefficients().iter().all(|a| a.denominator().is_one());
    if !is_integral || curve.isomorphism(&source.jacobian_at(point, budget)?, budget)?.is_none() {
        return Err(Error::invalid("the curve is not an integral model of the Jacobian"));
    }
    source.to_model(point, Model::Minimal, Some(curve), budget)
}

/// The map, if these are its formulas.
pub(super) fn with_formulas<R: Base>(
    map: WeierstrassMap<R>,
    to: &[&str],
    from: &[&str],
) -> Result<WeierstrassMap<R>, Error> {
    let is_same = functions(to, map.source.space())? == map.to_curve
        && functions(from, &map.plane())? == map.from_curve;
    if is_same { Ok(map) } else { Err(Error::invalid("the formulas are not those of this map")) }
}
