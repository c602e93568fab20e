//! A section and a parametrization of a surface over Q.

use itertools::Itertools;
use malachite::Integer;

use super::fields;
use super::given::Text;
use super::record::{Record, Value};
use super::report::{Answer, Report, Work, fill_in, settle};
use crate::budget::{Budget, Limit};
use crate::outcome::{Obstruction, Outcome};
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::quadric::Quadric;
use crate::quadric::surface::{Section, Surface};
use crate::text::print::Printer;
use crate::text::problem::Source;
use crate::variety::open::OpenSet;
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;

/// What is known of a surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// The surface.
    pub surface: Surface,
    /// What the text divides by. None of these vanishes on the whole section.
    pub nonzero: Vec<MultiPoly<Integer>>,
    /// A section.
    pub section: Option<Section>,
    /// The variables that have no section, and why.
    pub no_section: Vec<(String, Obstruction)>,
    /// A birational parametrization.
    pub parametrization: Option<Parametrization<Integer>>,
    /// Why there is no parametrization.
    pub obstruction: Option<Obstruction>,
}

/// Solves a surface. The section is over `variable`, or by default over any that has one.
pub fn ask(surface: &Surface, variable: Option<&str>, budget: &Budget) -> Answer<Findings> {
    let input = fields::input(std::slice::from_ref(surface.polynomial()), None, surface.space());
    Answer::new(input, work(surface.clone(), Vec::new(), variable, budget))
}

/// Solves a surface that is given as text. The text's parameter, if it is named, is the section's variable.
pub fn ask_text<'a>(text: impl Into<Text<'a>>, budget: &Budget) -> Answer<Findings> {
    let text = text.into();
    let work = text.naming().and_then(|naming| {
        let (surface, nonzero) =
            Source::of_surface(text.problem, naming.variables.clone())?.within(budget).surface()?;
        work(surface, nonzero, naming.parameter.map(|name| name.to_string()).as_deref(), budget)
    });
    text.answer(work, budget)
}

fn work(
    surface: Surface,
    nonzero: Vec<MultiPoly<Integer>>,
    variable: Option<&str>,
    budget: &Budget,
) -> Work<Findings> {
    let solution = surface.solve(variable, budget)?;
    let (section, no_section) = (solution.section, solution.obstructions);
    let findings =
        Findings { surface, nonzero, section, no_section, parametrization: None, obstruction: None };
    fill_in(findings, |findings| {
        if !findings.nonzero.is_empty()
            && let Some(section) = findings.section.take()
        {
            findings.section = avoiding(section, &findings.surface, &findings.nonzero, budget)?;
        }
        findings.parametrization = settle(solution.parametrization, &mut findings.obstruction)?;
        Ok(())
    })
}

/// The section, or another on its conic if a denominator vanishes on all of it.
fn avoiding(
    Section { variable, point }: Section,
    surface: &Surface,
    nonzero: &[MultiPoly<Integer>],
    budget: &Budget,
) -> Result<Option<Section>, Limit> {
    let space = surface.space();
    let t = space.variables.iter().position(|name| *name == variable);
    let t = t.ok_or(Limit::Fault("a section is over one of the variables"))?;
    // Over Q(t) that variable no longer occurs, so the conic becomes a cylinder.
    let over_t = |f: &MultiPoly<Integer>| f.clone().absorb::<Poly>(t);
    let open = OpenSet::new(&nonzero.iter().map(over_t).collect_vec(), space);
    let point = match Quadric::new(&over_t(surface.polynomial()), space.clone()) {
        Ok(cylinder) => settle(cylinder.move_into(Outcome::Solved(point), &open, budget), &mut None)?,
        Err(_) => open.select(vec![point], budget)?.pop(),
    };
    Ok(point.map(|point| {
        let mut coordinates = point.coordinates();
        coordinates[t] = Poly::t().into();
        Section { variable, point: Point::affine(&coordinates) }
    }))
}

/// Why there is no section over `variable`.
fn missing_section(variable: &str, obstruction: &Obstruction, latex: bool) -> Value {
    let printer = Printer { parameter: variable, latex };
    let data = [("parameter", Value::Quoted(variable.into()))]
        .into_iter()
        .chain(fields::witness(obstruction, printer));
    let (name, reason) = (printer.formula(printer.name(variable)), printer.obstruction(obstruction, "point"));
    Value::Object(data.collect()).in_words(format!("over {name}: {reason}"))
}

impl Report for Findings {
    const COMMAND: &'static str = "surface";

    fn obstruction(&self) -> Option<&Obstruction> {
        self.obstruction.as_ref()
    }

    fn write(&self, record: &mut Record) {
        let space = self.surface.space();
        let printer = Printer::new(space, record.is_latex);
        record.names.extend(space.variables().iter().cloned());
        record.push("variables", fields::names(space));
        record.nonzero(&self.nonzero, space);
        if let Some(Section { variable, point }) = &self.section {
            record.push("parameter", Value::Quoted(variable.clone()).hidden());
            let section = fields::point(point, Printer { parameter: variable, ..printer });
            record.push("section", section.into_map(std::slice::from_ref(variable), [false, false]));
        }
        let missing =
            self.no_section.iter().map(|(variable, why)| missing_section(variable, why, printer.latex));
        record.push("no_section", Value::list(missing));
        record.obstruction(&self.obstruction, "smooth point", printer);
        record.parametrization(&self.parametrization, printer);
    }
}
