//! Puts each command's question to the library.

use std::f64::consts::LN_10;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use super::arguments::{Command, FormatName};
use super::entry::Entry;
use super::verify;
use crate::answer::record::{Record, Value};
use crate::answer::{
    Over, conic, curve, form, integral, points, problem, quadric, search, solve, surface, symbolic,
    weierstrass,
};
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::linear::lll::Wide;
use crate::plot::{Panel, answers};

/// The record of one problem, and what can be drawn of it.
pub(super) struct Reply {
    pub record: Record,
    /// The sizes of the answer, for the plot of a family.
    pub heights: Vec<f64>,
    /// Its pictures, if they are wanted.
    pub panels: Vec<Panel>,
}

/// Answers one problem, on a budget like that of the `run`. A fault in one problem does not end a batch.
pub(super) fn reply(command: &Command, entry: &Entry, run: &Budget) -> Reply {
    let (common, start) = (command.common(), Instant::now());
    let mut reply = Reply::new(command, entry);
    if let Some(shard) = common.shard.filter(|_| common.is_single()) {
        reply.record.push("shard", Value::Text(shard.to_string()));
    }
    let budget = run.renewed(common.time_limit());
    let result = match &entry.fault {
        Some(fault) => Err(Error::invalid(fault)),
        None => catch_unwind(AssertUnwindSafe(|| reply.ask(command, &entry.text, &budget)))
            .map_err(|_| Limit::Unverified.into()),
    };
    reply.finish(command, result, start)
}

/// The reply to a problem that gives none of its own.
pub(super) fn failure(command: &Command, entry: &Entry, limit: Limit, start: Instant) -> Reply {
    Reply::new(command, entry).finish(command, Err(limit.into()), start)
}

impl Reply {
    fn new(command: &Command, entry: &Entry) -> Self {
        let mut record =
            Record::new(command.name(), &entry.text, command.common().format == FormatName::Latex);
        record.line = entry.line;
        Self { record, heights: Vec::new(), panels: Vec::new() }
    }

    fn ask(&mut self, command: &Command, problem: &str, budget: &Budget) {
        let (common, record) = (command.common(), &mut self.record);
        let text = || common.text(problem);
        let drawn = (common.plot.is_some() && common.is_single()).then(text);
        match command {
            Command::Conic(_) if common.has_several_parameters() => {
                symbolic::ask_conic_text(text(), budget).write(record)
            }
            Command::Weierstrass(with) if common.has_several_parameters() => {
                let weierstrass::Options { model, trace, invariants, .. } = with.options.for_library();
                symbolic::ask_weierstrass_text(
                    text(),
                    &symbolic::Options { model, trace, invariants },
                    budget,
                )
                .write(record);
            }
            Command::Conic(with) => {
                let answer = conic::ask_text(text(), &with.options.for_library(), budget);
                answer.write(record);
                self.panels.extend(drawn.and_then(|text| answers::conic(&text, answer.findings()?.q()?)));
            }
            Command::Solve(with) => {
                solve::ask_text(text(), &with.options.for_library(), budget).write(record)
            }
            Command::Quadric(_) => quadric::ask_text(text(), budget).write(record),
            Command::Surface(_) => surface::ask_text(text(), budget).write(record),
            Command::Form(with) => form::ask_text(text(), with.options.for_library(), budget).write(record),
            Command::Curve(_) => {
                let answer = curve::ask_text(text(), budget);
                answer.write(record);
                self.panels
                    .extend(drawn.and_then(|text| answers::curve(&text, answer.findings()?.q()?, budget)));
            }
            Command::Weierstrass(with) => {
                let answer = weierstrass::ask_text(text(), &with.options.for_library(), budget);
                answer.write(record);
                let drawn = drawn.zip(answer.findings().and_then(Over::q));
                self.panels
                    .extend(drawn.into_iter().flat_map(|(text, found)| answers::weierstrass(&text, found)));
            }
            Command::Search(with) => {
                let options = search::Options { bound: with.options.bound, count_lattices: common.timings };
                search::ask_text(text(), &options, budget).write(record);
            }
            Command::Points(with) => {
                let answer =
                    points::ask_text(text(), &with.options.known, &with.options.for_library(), budget);
                answer.write(record);
                let group = answer.findings().and_then(|findings| findings.group.as_ref());
                self.heights = group.map(|group| group.heights.clone()).unwrap_or_default();
                self.panels.extend(drawn.and_then(|text| answers::points(&text, answer.findings()?)));
            }
            Command::Integral(with) => {
                integral::ask_text(text(), &with.options.for_library(), budget).write(record)
            }
            Command::Problem { options, .. } => {
                let answer = problem::ask_text(problem, options.angle, budget);
                answer.write(record);
                let height = answer.findings().and_then(problem::Findings::height);
                self.heights.extend(height.map(|height| Wide::of(&height).ln() / LN_10));
            }
            Command::Verify(_) => {
                verify::write(problem, budget, record).unwrap_or_else(|error| record.fail(&error))
            }
        }
    }

    fn finish(mut self, command: &Command, result: Result<(), Error>, start: Instant) -> Self {
        if let Err(error) = result {
            self.record.fail(&error);
        }
        if command.common().timings {
            self.record.push("seconds", Value::Number(format!("{:.6}", start.elapsed().as_secs_f64())));
        }
        self
    }
}
