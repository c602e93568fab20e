//! The fields that several commands' records have in common.

use super::record::{Record, Status, Value};
use crate::budget::Limit;
use crate::domain::Domain;
use crate::outcome::{Obstruction, Outcome};
use crate::text::print::Printer;
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;
use crate::variety::{Function, Space};

fn names(space: &Space) -> Value {
    Value::List(space.variables.iter().cloned().map(Value::Text).collect()).hidden()
}

pub(super) fn point<R: Domain>(point: &Point<R>, printer: Printer) -> Value {
    Value::Tuple {
        items: printer.coordinates(point).into_iter().map(Value::Exact).collect(),
        projective: point.projective,
    }
}

/// One expression in the variables of `sources` for each variable of `targets`.
pub(super) fn map<R: Domain>(
    targets: &Space,
    functions: &[Function<R>],
    sources: &Space,
    printer: Printer,
) -> Value {
    let named = |[name, value]: [String; 2]| Value::Named(name, Box::new(Value::Exact(value)));
    Value::List(printer.assignments(targets, functions, sources).into_iter().map(named).collect())
}

pub(super) fn obstruction(obstruction: &Obstruction, printer: Printer) -> Value {
    let plain = Printer { latex: false, ..printer };
    let (place, at) = match obstruction {
        Obstruction::Local(place) => (place.to_string(), None),
        Obstruction::Residue(prime) => (plain.element(prime), None),
        Obstruction::Infinity => ("infinity".into(), None),
        Obstruction::Fibre { at, place } => (place.to_string(), Some(at.to_string())),
    };
    let fields = [("place", Some(place)), ("at", at)]
        .into_iter()
        .filter_map(|(key, text)| Some((key, Value::Text(text?))));
    Value::Data(Box::new(Value::Object(fields.collect())), Some(printer.obstruction(obstruction)))
}

impl Record {
    pub(super) fn space(&mut self, space: &Space) {
        self.names.extend(space.parameter.iter().chain(&space.variables).cloned());
        self.push("variables", names(space));
        self.push("parameter", space.parameter.clone().map_or(Value::Null, Value::Text).hidden());
    }

    /// The solution, if there is one. An obstruction is recorded, and a limit passed on.
    pub(super) fn outcome<T>(&mut self, outcome: Outcome<T>, printer: Printer) -> Result<Option<T>, Limit> {
        match outcome {
            Outcome::Solved(solution) => Ok(Some(solution)),
            Outcome::None(reason) => {
                self.status = Status::None;
                self.push("obstruction", obstruction(&reason, printer));
                Ok(None)
            }
            Outcome::Unknown(limit) => Err(limit),
        }
    }

    pub(super) fn parametrization<R: Domain>(&mut self, chart: &Parametrization<R>, printer: Printer) {
        self.names.extend(chart.source.variables.iter().cloned());
        let optional = |p: Option<&Point<R>>| p.map_or(Value::Null, |p| point(p, printer));
        let (missed, centre) = (chart.missed_point(), optional(chart.centre.as_ref()));
        let fields = vec![
            ("parameters", names(&chart.source)),
            ("map", map(&chart.target, &chart.map, &chart.source, printer)),
            ("inverse", map(&chart.source, &chart.inverse, &chart.target, printer)),
            ("centre", if missed.is_some() { centre.hidden() } else { centre }),
            ("misses", optional(missed)),
        ];
        self.push("parametrization", Value::Object(fields));
    }
}
