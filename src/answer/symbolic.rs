//! A conic's parametrization, or a Weierstrass form, over Q(a, b, …) and from a known point.
//!
//! ```
//! use conica::Budget;
//! use conica::answer::{Text, symbolic};
//!
//! let text = Text::from("y = a x^2 + b x @ (0, 0)").with_parameters(["a", "b"])?;
//! let found = symbolic::ask_conic_text(text, &Budget::default()).into_findings()?;
//! assert_eq!(found.nonzero()[0].to_string(), "a");
//! # Ok::<(), conica::Error>(())
//! ```

use super::fields;
use super::given::Text;
use super::record::{Record, Value};
use super::report::{Answer, Report, Work, fill_in};
use super::weierstrass::write_map;
use crate::budget::Budget;
use crate::field::fraction::Fraction;
use crate::genus_one::map::Model;
use crate::outcome::Obstruction;
use crate::poly::coefficient::Symbolic;
use crate::poly::multi::MultiPoly;
use crate::symbolic::conic::SymbolicParametrization;
use crate::symbolic::curve::SymbolicCurve;
use crate::symbolic::weierstrass::SymbolicWeierstrassMap;
use crate::text::print::Printer;
use crate::variety::Space;
use crate::variety::point::Point;

/// What to work out for a Weierstrass form. Start from the default and change what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The model to end on.
    pub model: Model,
    /// Show each step of the transformation in the answer's formats.
    pub trace: bool,
    /// Show the discriminant and j there.
    pub invariants: bool,
}

/// What is known of a curve of genus one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// The isomorphism onto the Weierstrass model.
    pub map: SymbolicWeierstrassMap,
    invariants: Option<[Fraction<Symbolic>; 2]>,
    shows_steps: bool,
}

/// Parametrizes a conic.
pub fn ask_conic(curve: &SymbolicCurve, budget: &Budget) -> Answer<SymbolicParametrization> {
    Answer::new(curve.to_string(), parametrize(curve, budget))
}

/// Parametrizes a conic that is given as text, with its point after `@`.
pub fn ask_conic_text<'a>(text: impl Into<Text<'a>>, budget: &Budget) -> Answer<SymbolicParametrization> {
    let text = text.into();
    text.answer(text.symbolic_curve(budget).and_then(|curve| parametrize(&curve, budget)), budget)
}

/// Transforms a curve of genus one.
pub fn ask_weierstrass(curve: &SymbolicCurve, options: &Options, budget: &Budget) -> Answer<Findings> {
    Answer::new(curve.to_string(), transform(curve, options, budget))
}

/// Transforms a curve of genus one that is given as text, with its point after `@`.
pub fn ask_weierstrass_text<'a>(
    text: impl Into<Text<'a>>,
    options: &Options,
    budget: &Budget,
) -> Answer<Findings> {
    let text = text.into();
    text.answer(text.symbolic_curve(budget).and_then(|curve| transform(&curve, options, budget)), budget)
}

fn parametrize(curve: &SymbolicCurve, budget: &Budget) -> Work<SymbolicParametrization> {
    Ok((curve.parametrize(budget)?, Ok(())))
}

fn transform(curve: &SymbolicCurve, options: &Options, budget: &Budget) -> Work<Findings> {
    let map = curve.to_weierstrass(options.model, budget)?;
    fill_in(Findings { map, invariants: None, shows_steps: options.trace }, |findings| {
        findings.invariants = options.invariants.then(|| findings.map.invariants(budget)).transpose()?;
        Ok(())
    })
}

/// The names, what must not vanish, and the point.
fn write_head(space: &Space, nonzero: &[MultiPoly<Symbolic>], point: &Point<Symbolic>, record: &mut Record) {
    record.space(space);
    record.push(
        "parameters",
        Value::list(space.parameter_names().map(|name| Value::Quoted(name.into()))).hidden(),
    );
    record.nonzero(nonzero, space);
    record.push("point", fields::point(point, Printer::new(space, record.is_latex)));
}

impl Report for SymbolicParametrization {
    const COMMAND: &'static str = "conic";

    fn obstruction(&self) -> Option<&Obstruction> {
        None
    }

    fn write(&self, record: &mut Record) {
        let space = &self.chart.target;
        write_head(space, &self.nonzero, &self.point, record);
        record.conic_chart(&self.chart, &self.nonzero, Printer::new(space, record.is_latex));
    }
}

impl Report for Findings {
    const COMMAND: &'static str = "weierstrass";

    fn obstruction(&self) -> Option<&Obstruction> {
        None
    }

    fn write(&self, record: &mut Record) {
        let SymbolicWeierstrassMap { point, map, nonzero } = &self.map;
        let space = map.source().space();
        let printer = Printer::new(space, record.is_latex);
        write_head(space, nonzero, point, record);
        if self.shows_steps {
            record.push("trace", Value::list(printer.stages(map).into_iter().map(Value::Prose)));
        }
        write_map(map, printer, record);
        for (key, value) in ["discriminant", "j"].into_iter().zip(self.invariants.iter().flatten()) {
            record.push(key, fields::fraction(value, printer));
        }
    }
}
