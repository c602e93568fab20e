//! `conica conic`.

use malachite::Integer;

use super::arguments::{ConicMethod, ConicOptions};
use super::plot::Panel;
use super::record::{Record, Value};
use super::{Task, fields};
use crate::base::Base;
use crate::conic::Conic;
use crate::error::Error;
use crate::outcome::Outcome;
use crate::poly::Poly;
use crate::text::print::Printer;
use crate::text::problem::{Problem, Source};

pub(super) fn answer(options: &ConicOptions, task: &Task, record: &mut Record) -> Result<(), Error> {
    let source = Source::new(task.text, &task.common.naming())?.within(&task.budget);
    match source.parameter_column() {
        Some(_) => answer_over::<Poly>(&source.problem()?, options, task, record),
        None => answer_over::<Integer>(&source.problem()?, options, task, record),
    }
}

pub(super) fn answer_over<R: Base>(
    problem: &Problem<R>,
    options: &ConicOptions,
    task: &Task,
    record: &mut Record,
) -> Result<(), Error> {
    let (space, budget) = (&problem.space, &task.budget);
    let (conic, printer) =
        (Conic::new(problem.equation()?, space.clone())?, Printer::new(space, task.is_latex()));
    record.space(space);
    record.push("kind", Value::Text(conic.kind().to_string()));
    if conic.is_degenerate() {
        let lines = conic.lines(budget)?;
        let wrap =
            if lines.iter().flatten().all(|c| c.radicand.is_one()) { Value::Exact } else { Value::Radical };
        record.push(
            "lines",
            Value::List(lines.iter().map(|line| wrap(printer.surds(line, &space.variables))).collect()),
        );
    }
    let outcome = if let Some(point) = &problem.point {
        Outcome::Solved(conic.accept(point, budget)?)
    } else if options.trace || options.method == ConicMethod::Descent {
        let (outcome, trace) = conic.solve_by_descent(budget);
        if options.trace {
            record.push("trace", Value::List(printer.trace(&trace).into_iter().map(Value::Prose).collect()));
        }
        outcome
    } else {
        conic.solve(budget)
    };
    record.panels.extend(task.is_drawn().then(|| Panel::of_problem(problem, task.text)).flatten());
    let Some(point) = record.outcome(outcome, "point", printer)? else {
        // "None" is proved by now, whether or not there is time for the real point.
        if let Ok(Some(real)) = conic.real_point(budget) {
            let items = real.chunks(1).map(|x| Value::Radical(printer.surds(x, &[]))).collect();
            record.push("real_point", Value::Tuple { items, projective: space.projective });
        }
        return Ok(());
    };
    record.push("point", fields::point(&point, printer));
    if !conic.is_degenerate() {
        record.parametrization(&conic.parametrize_within(&point, budget)?, printer);
    }
    let points = options.points.map(|count| conic.points(&point, count as usize, budget)).transpose()?;
    if let Some(points) = &points {
        record
            .push("points", Value::List(points.iter().map(|point| fields::point(point, printer)).collect()));
    }
    if let Some(panel) = record.panels.pop() {
        record
            .panels
            .push(panel.marking("point", &[point]).marking("small points", &points.unwrap_or_default()));
    }
    Ok(())
}
