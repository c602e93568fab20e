//! `conica search`.

use malachite::Integer;

use super::arguments::SearchOptions;
use super::record::{Record, Value};
use super::{Task, fields};
use crate::error::Error;
use crate::genus_one::GenusOneCurve;
use crate::search::HyperellipticCurve;
use crate::search::passes::Listing;
use crate::text::print::Printer;
use crate::text::problem::Source;

pub(super) fn answer(options: &SearchOptions, task: &Task, record: &mut Record) -> Result<(), Error> {
    let problem = Source::new(task.text, &task.common.naming())?.within(&task.budget).problem::<Integer>()?;
    let (space, budget) = (&problem.space, &task.budget);
    let (Listing { points, limit, complete_to }, lattices) = if let [equation] = &problem.equations[..] {
        (HyperellipticCurve::new(equation, space.clone())?.search_partly(options.bound, budget)?, None)
    } else {
        let curve = GenusOneCurve::new(&problem.equations, space.clone(), budget)?;
        curve.search_partly(options.bound, budget).map(|(listing, count)| (listing, Some(count)))?
    };
    let printer = Printer::new(space, task.is_latex());
    record.space(space);
    record.push("bound", Value::Number(options.bound.to_string()));
    if let Some(height) = complete_to {
        record.push("complete_to", Value::Number(height.to_string()));
    }
    record.push("count", Value::Number(points.len().to_string()));
    record.push("points", Value::List(points.iter().map(|point| fields::point(point, printer)).collect()));
    if let Some(count) = lattices.filter(|_| task.common.timings) {
        record.push("lattices", Value::Number(count.to_string()));
    }
    limit.map_or(Ok(()), |limit| Err(limit.into()))
}
