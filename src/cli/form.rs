//! `conica form`.

use malachite::Integer;

use super::arguments::FormOptions;
use super::record::{Record, Value};
use super::{Task, fields, in_flag};
use crate::base::Base;
use crate::budget::Budget;
use crate::error::Error;
use crate::outcome::Outcome;
use crate::poly::Poly;
use crate::quadric::forms::QuadraticForm;
use crate::text::print::Printer;
use crate::text::problem::Source;

pub(super) fn answer(options: &FormOptions, task: &Task, record: &mut Record) -> Result<(), Error> {
    let naming = task.common.naming();
    let source = Source::new(task.text, &naming)?.within(&task.budget);
    let value = options.represent.as_ref().map(|text| Source::of_scalars(text, naming.parameter)).transpose();
    let value = value.map_err(in_flag("--represent"))?;
    let other = options
        .equivalent
        .as_ref()
        .map(|text| Source::new(text, &naming))
        .transpose()
        .map_err(in_flag("--equivalent"))?;
    let question = Question { options, value, other };
    if [Some(&source), question.value.as_ref(), question.other.as_ref()]
        .iter()
        .flatten()
        .any(|s| s.parameter_column().is_some())
    {
        question.answer::<Poly>(&source, task, record, |_, _, _| Ok(()))
    } else {
        question.answer::<Integer>(&source, task, record, rational_invariants)
    }
}

struct Question<'a> {
    options: &'a FormOptions,
    value: Option<Source>,
    other: Option<Source>,
}

type Invariants<R> = fn(&QuadraticForm<R>, &Budget, &mut Record) -> Result<(), Error>;

fn rational_invariants(
    form: &QuadraticForm<Integer>,
    budget: &Budget,
    record: &mut Record,
) -> Result<(), Error> {
    let (positive, negative) = form.signature(budget)?;
    let items = [positive, negative].map(|count| Value::Number(count.to_string())).into();
    record.push("signature", Value::Tuple { items, projective: false });
    let places: Vec<String> = form.hasse_invariants(budget)?.iter().map(ToString::to_string).collect();
    let words =
        if places.is_empty() { "1 everywhere".into() } else { format!("-1 at {}", places.join(", ")) };
    record.push(
        "hasse",
        Value::Data(Box::new(Value::List(places.into_iter().map(Value::Text).collect())), Some(words)),
    );
    Ok(())
}

impl Question<'_> {
    fn name(&self) -> &'static str {
        match self.options {
            FormOptions { represent: Some(_), .. } => "represent",
            FormOptions { equivalent: Some(_), .. } => "equivalent",
            FormOptions { nowhere_zero: true, .. } => "nowhere_zero",
            FormOptions { split: true, .. } => "split",
            _ => "diagonal",
        }
    }

    fn answer<R: Base>(
        &self,
        source: &Source,
        task: &Task,
        record: &mut Record,
        invariants: Invariants<R>,
    ) -> Result<(), Error> {
        let ((form, space), budget) = (source.form::<R>()?, &task.budget);
        let printer = Printer::new(&space, task.is_latex());
        record.space(&space);
        record.push("question", Value::Text(self.name().into()).hidden());
        if self.value.is_some() || self.options.nowhere_zero {
            let value = self.value.as_ref().map(Source::value).transpose().map_err(in_flag("--represent"))?;
            if let Some(value) = &value {
                record.push("value", Value::Exact(printer.fraction(value)).hidden());
            }
            let outcome =
                value.map_or_else(|| form.nowhere_zero(budget), |value| form.represent(&value, budget));
            if let Some(v) = record.outcome(outcome, "solution", printer)? {
                record.push("vector", fields::vector(&v, printer));
            }
        } else if let Some(other) = &self.other {
            let (other, _) = other.form().map_err(in_flag("--equivalent"))?;
            record.push("other", fields::matrix(other.gram(), printer).hidden());
            if let Some(matrix) = record.outcome(form.equivalence(&other, budget)?, "equivalence", printer)? {
                record.push("matrix", fields::matrix(&matrix, printer));
            }
        } else if self.options.split {
            let splitting = form.split(budget)?;
            record.push(
                "planes",
                Value::List(splitting.planes.iter().map(|plane| fields::matrix(plane, printer)).collect()),
            );
            record.push("rest", fields::matrix(&splitting.rest, printer));
            record.push("radical", fields::matrix(&splitting.radical, printer));
            match splitting.end {
                Outcome::Solved(()) => {}
                Outcome::None(reason) => {
                    record.push("obstruction", fields::obstruction(&reason, "zero of the rest", printer))
                }
                Outcome::Unknown(limit) => return Err(limit.into()),
            }
        } else {
            let (diagonal, basis) = form.diagonalize(budget)?;
            let radical = form.radical(budget)?;
            record.push("rank", Value::Number((basis.len() - radical.len()).to_string()));
            record.push("determinant", Value::Exact(printer.fraction(&form.determinant(budget)?)));
            record.push("diagonal", fields::vector(&diagonal, printer));
            record.push("basis", fields::matrix(&basis, printer));
            record.push("radical", fields::matrix(&radical, printer));
            invariants(&form, budget, record)?;
        }
        Ok(())
    }
}
