//! `conica quadric`.

use malachite::Integer;

use super::arguments::ConicOptions;
use super::record::{Record, Value};
use super::{Task, fields};
use crate::base::Base;
use crate::error::Error;
use crate::outcome::Outcome;
use crate::poly::Poly;
use crate::quadric::Quadric;
use crate::text::print::Printer;
use crate::text::problem::{Problem, Source};
use crate::text::prose::quadric_kind;
use crate::variety::point::Point;

pub(super) fn answer(task: &Task, record: &mut Record) -> Result<(), Error> {
    let source = Source::new(task.text, &task.common.naming())?.within(&task.budget);
    match source.parameter_column() {
        Some(_) => answer_over::<Poly>(&source.problem()?, task, record),
        None => answer_over::<Integer>(&source.problem()?, task, record),
    }
}

fn answer_over<R: Base>(problem: &Problem<R>, task: &Task, record: &mut Record) -> Result<(), Error> {
    let (space, budget) = (&problem.space, &task.budget);
    let (quadric, printer) =
        (Quadric::new(problem.equation()?, space.clone())?, Printer::new(space, task.is_latex()));
    if space.size() == 3 {
        return super::conic::answer_over(problem, &ConicOptions::default(), task, record);
    }
    record.space(space);
    let rank = quadric.rank(budget)?;
    record.push("kind", Value::Text(quadric_kind(rank, space).into()));
    record.push("rank", Value::Number(rank.to_string()));
    let outcome = match &problem.point {
        Some(given) => {
            let point = Point::of_vector(space.coordinates_of(given)?.to_vec(), space.projective);
            Outcome::Solved(point.ok_or_else(|| Error::invalid("the point is at infinity"))?)
        }
        None => quadric.solve(budget),
    };
    let Some(point) = record.outcome(outcome, "point", printer)? else { return Ok(()) };
    let is_smooth = quadric.is_smooth_at(&point)?;
    record.push("point", fields::point(&point, printer));
    if is_smooth && rank >= 3 {
        record.parametrization(&quadric.projection(&point, budget)?, printer);
    }
    Ok(())
}
