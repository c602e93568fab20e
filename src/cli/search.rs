//! `conica search`.

use malachite::Integer;

use super::arguments::SearchOptions;
use super::record::{Record, Value};
use super::{Task, fields};
use crate::error::Error;
use crate::genus_one::GenusOneCurve;
use crate::search::HyperellipticCurve;
use crate::text::print::Printer;
use crate::text::problem::Source;

pub(super) fn answer(options: &SearchOptions, task: &Task, record: &mut Record) -> Result<(), Error> {
    let problem = Source::new(task.text, &task.common.naming())?.problem::<Integer>()?;
    let (space, budget) = (&problem.space, &task.budget);
    let (points, limit) = match &problem.equations[..] {
        [equation] => {
            HyperellipticCurve::new(equation, space.clone())?.search_partly(options.bound, budget)?
        }
        equations => {
            GenusOneCurve::new(equations, space.clone(), budget)?.search_partly(options.bound, budget)?
        }
    };
    let printer = Printer::new(space, task.is_latex());
    record.space(space);
    record.push("bound", Value::Number(options.bound.to_string()));
    record.push("count", Value::Number(points.len().to_string()));
    record.push("points", Value::List(points.iter().map(|point| fields::point(point, printer)).collect()));
    limit.map_or(Ok(()), |limit| Err(limit.into()))
}
