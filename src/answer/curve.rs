//! The genus of a plane curve over Q or Q(t), and a parametrization if it has one.

use malachite::Integer;

use super::fields;
use super::given::Text;
use super::record::{Record, Value};
use super::report::{Answer, Over, Report, Work, fill_in, over_either, settle};
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::curve::missed::missed_point;
use crate::curve::model::ConicModel;
use crate::curve::plane::PlaneCurve;
use crate::error::Error;
use crate::outcome::Obstruction;
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::text::algebra::Map;
use crate::text::print::Printer;
use crate::text::problem::Source;
use crate::variety::open::OpenSet;
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;

/// What is known of a plane curve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings<R> {
    /// The curve.
    pub curve: PlaneCurve<R>,
    /// What the text divides by. The genus and the maps are those of the closure, but no point that is offered is a
    /// zero of one of these.
    pub nonzero: Vec<MultiPoly<R>>,
    /// Its geometric genus.
    pub genus: Option<usize>,
    /// A proper parametrization.
    pub parametrization: Option<Parametrization<R>>,
    /// On an affine curve, the point at s = ∞, if that is finite and no other value of the parameter gives it.
    pub missed_point: Option<Point<R>>,
    /// Why there is no parametrization: the genus, or a place at which `conic` has no point.
    pub obstruction: Option<Obstruction>,
    /// For genus 0 without a parametrization, a conic that the curve is birational to.
    pub conic: Option<ConicModel<R>>,
    /// If that conic has no point, the rational singular points. The curve then has no other rational points.
    pub singular_points: Option<Vec<Point<R>>>,
}

/// Finds the genus of a curve, and parametrizes it.
pub fn ask<R: Base>(curve: &PlaneCurve<R>, budget: &Budget) -> Answer<Findings<R>> {
    let input = fields::input(std::slice::from_ref(curve.polynomial()), None, curve.space());
    Answer::new(input, work(curve.clone(), Vec::new(), budget))
}

/// The same for a curve that is given as text. A point after `@` must be on it, but is not needed.
pub fn ask_text<'a>(
    text: impl Into<Text<'a>>,
    budget: &Budget,
) -> Answer<Over<Findings<Integer>, Findings<Poly>>> {
    let text = text.into();
    let work = text.source(budget).map(Source::with_denominators).and_then(|source| {
        over_either(source.parameter_column().is_some(), || read(&source, budget), || read(&source, budget))
    });
    text.answer(work, budget)
}

fn read<R: Base>(source: &Source, budget: &Budget) -> Work<Findings<R>> {
    let problem = source.problem()?;
    let curve = PlaneCurve::new(problem.equation()?, problem.space.clone())?;
    if problem.point.as_ref().is_some_and(|point| !curve.contains(point)) {
        return Err(Error::invalid("the point is not on the curve"));
    }
    work(curve, problem.nonzero, budget)
}

fn work<R: Base>(curve: PlaneCurve<R>, nonzero: Vec<MultiPoly<R>>, budget: &Budget) -> Work<Findings<R>> {
    let findings = Findings {
        curve,
        nonzero,
        genus: None,
        parametrization: None,
        missed_point: None,
        obstruction: None,
        conic: None,
        singular_points: None,
    };
    fill_in(findings, |findings| findings.solve(budget))
}

impl<R: Base> Findings<R> {
    /// Those of the points that are solutions of the text. With a denominator, none at infinity is one.
    fn solutions(&self, points: Vec<Point<R>>, budget: &Budget) -> Result<Vec<Point<R>>, Limit> {
        if self.nonzero.is_empty() {
            Ok(points)
        } else {
            OpenSet::new(&self.nonzero, self.curve.space()).select(points, budget)
        }
    }

    fn solve(&mut self, budget: &Budget) -> Result<(), Error> {
        let solution = self.curve.solve(budget)?;
        (self.genus, self.conic) = (Some(solution.genus), solution.conic);
        let chart = settle(solution.parametrization, &mut self.obstruction)?;
        if let Some(chart) = chart.as_ref().filter(|chart| !chart.target.projective) {
            let missed = missed_point(&Map::new(&chart.map, budget)?.0, budget)?;
            self.missed_point = self.solutions(Vec::from_iter(missed), budget)?.pop();
        }
        self.parametrization = chart;
        if self.conic.is_some() {
            // "None" is proved by now, whether or not there is time for the singular points.
            self.singular_points = match self.curve.singular_points(budget) {
                Err(Error::Limit(Limit::Time | Limit::Interrupted | Limit::Search(_))) => None,
                points => self.solutions(points?, budget).ok(),
            };
        }
        Ok(())
    }
}

/// The conic, and the curve's homogeneous coordinates on it. Those of an affine curve end in their denominator.
fn write_conic<R: Base>(ConicModel { conic, map }: &ConicModel<R>, printer: Printer, record: &mut Record) {
    let names = &conic.space().variables;
    let equation = printer.polynomial(&conic.polynomial(), names);
    let words = printer.formula(format!("{equation} = 0"));
    let items = map.iter().map(|form| fields::polynomial(form, names, printer)).collect();
    record.names.extend(names.iter().cloned());
    record.push("conic_variables", fields::names(conic.space()));
    record.push("conic", fields::polynomial(&conic.polynomial(), names, printer).in_words(words));
    record.push("from_conic", Value::Tuple { items, projective: true }.into_map(names, [true, true]));
}

impl<R: Base> Report for Findings<R> {
    const COMMAND: &'static str = "curve";

    fn obstruction(&self) -> Option<&Obstruction> {
        self.obstruction.as_ref()
    }

    fn write(&self, record: &mut Record) {
        let printer = Printer::new(self.curve.space(), record.is_latex);
        record.space(self.curve.space());
        record.nonzero(&self.nonzero, self.curve.space());
        record.push_some("genus", &self.genus, |genus| Value::number(genus));
        record.obstruction(&self.obstruction, "smooth point", printer);
        self.conic.iter().for_each(|model| write_conic(model, printer, record));
        record.push_some("singular_points", &self.singular_points, |points| match &points[..] {
            [] if self.nonzero.is_empty() => Value::list([]).in_words("none that are rational".into()),
            [] => Value::list([]).in_words("none that are rational solutions".into()),
            points => fields::points(points, printer),
        });
        if let Some(chart) = &self.parametrization {
            record.chart(chart, self.missed_point.as_ref(), printer);
        }
    }
}
