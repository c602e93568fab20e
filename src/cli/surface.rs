//! `conica surface`.

use super::record::{Record, Value};
use super::{Task, fields};
use crate::error::Error;
use crate::outcome::Obstruction;
use crate::text::print::Printer;
use crate::text::problem::Source;

pub(super) fn answer(task: &Task, record: &mut Record) -> Result<(), Error> {
    let naming = task.common.naming();
    let surface = Source::of_surface(task.text, naming.variables)?.within(&task.budget).surface()?;
    let solution = surface.solve(naming.parameter.map(|name| name.to_string()).as_deref(), &task.budget)?;
    let printer = Printer::new(surface.space(), task.is_latex());
    record.names.extend(surface.space().variables().iter().cloned());
    record.push("variables", fields::names(surface.space()));
    if let Some(section) = &solution.section {
        record.push("parameter", Value::Quoted(section.variable.clone()).hidden());
        record.push(
            "section",
            fields::point(&section.point, Printer { parameter: &section.variable, ..printer }),
        );
    }
    let missing = |(variable, obstruction): &(String, Obstruction)| {
        let printer = Printer { parameter: variable, ..printer };
        let data = [("parameter", Value::Quoted(variable.clone()))]
            .into_iter()
            .chain(fields::witness(obstruction, printer));
        let words = format!(
            "over {}: {}",
            printer.formula(printer.name(variable)),
            printer.obstruction(obstruction, "point")
        );
        Value::Data(Box::new(Value::Object(data.collect())), Some(words))
    };
    record.push("no_section", Value::List(solution.obstructions.iter().map(missing).collect()));
    if let Some(chart) = record.outcome(solution.parametrization, "smooth point", printer)? {
        record.parametrization(&chart, printer);
    }
    Ok(())
}
