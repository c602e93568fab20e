//! Puts each question to the library.

use std::f64::consts::LN_10;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use serde_json::json;

use super::allocator::keep_blocks;
use super::given::{Given, GivenEquations};
use super::question::{Question, Request};
use super::verify;
use crate::answer::record::{Record, Value};
use crate::answer::{
    Format, Over, Text, conic, curve, form, integral, points, problem, quadric, search, solve, surface,
    symbolic, weierstrass,
};
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::linear::wide::Wide;
use crate::plot::{self, Panel, answers};

/// Holds an answer, and makes its panels if they turn out to be wanted.
type Picture = Box<dyn Fn(&Text, &Budget) -> Vec<Panel> + Send + Sync>;

/// The record of one problem, and what can be drawn of it.
pub struct Reply {
    pub(crate) record: Record,
    /// The sizes of the answer, for the plot of a family.
    pub(crate) heights: Vec<f64>,
    picture: Option<Picture>,
}

impl Request {
    /// Answers one problem, on a budget like that of the `run`. A fault in one problem does not end a batch.
    pub(crate) fn reply(&self, problem: &str, line: Option<u64>, run: &Budget) -> Reply {
        self.reply_to_text(self.text(problem), line, run)
    }

    /// The same, for a problem from another program.
    pub(super) fn reply_to(&self, given: &Given, run: &Budget) -> Reply {
        if let Given { equations: GivenEquations::Text(problem), point: None } = given {
            return self.reply(problem, None, run);
        }
        match self.spelled(given) {
            Ok(spelled) => {
                self.reply_to_text(Text { spelled: Some(&spelled), ..self.text(spelled.text()) }, None, run)
            }
            Err(error) => self.failure("", None, error, Instant::now()),
        }
    }

    fn reply_to_text(&self, text: Text, line: Option<u64>, run: &Budget) -> Reply {
        keep_blocks();
        let (start, mut reply) = (Instant::now(), self.begin(text.problem, line));
        if let Some(shard) = self.shard {
            reply.record.push("shard", Value::Text(shard.to_string()));
        }
        let budget = run.renewed(self.time_limit).with_factors(self.primes.iter().cloned());
        let result = catch_unwind(AssertUnwindSafe(|| reply.ask(self, text, &budget)));
        self.finish(reply, result.unwrap_or(Err(Limit::Unverified.into())), start)
    }

    /// The reply to a problem that gives none of its own.
    pub(crate) fn failure(&self, problem: &str, line: Option<u64>, error: Error, start: Instant) -> Reply {
        self.finish(self.begin(problem, line), Err(error), start)
    }

    /// The pictures of this request's reply.
    pub(crate) fn panels(&self, reply: &Reply, run: &Budget) -> Vec<Panel> {
        let Some(picture) = &reply.picture else { return Vec::new() };
        let (text, budget) = (self.text(&reply.record.input), run.renewed(self.time_limit));
        catch_unwind(AssertUnwindSafe(|| picture(&text, &budget))).unwrap_or_default()
    }

    /// The same as SVG, if there are any.
    pub fn draw(&self, reply: &Reply, run: &Budget) -> Result<Option<String>, String> {
        let panels = Some(self.panels(reply, run)).filter(|panels| !panels.is_empty());
        panels.map(|panels| plot::curves(&panels)).transpose().map_err(|error| error.to_string())
    }

    fn begin(&self, problem: &str, line: Option<u64>) -> Reply {
        let mut record = Record::new(self.question.command(), problem, self.is_latex);
        record.line = line;
        Reply { record, heights: Vec::new(), picture: None }
    }

    fn finish(&self, mut reply: Reply, result: Result<(), Error>, start: Instant) -> Reply {
        if let Err(error) = result {
            reply.record.fail(&error);
        }
        if self.timings {
            reply.record.push("seconds", Value::Number(format!("{:.6}", start.elapsed().as_secs_f64())));
        }
        reply
    }
}

impl Reply {
    fn ask(&mut self, request: &Request, text: Text, budget: &Budget) -> Result<(), Error> {
        let (problem, record) = (text.problem, &mut self.record);
        let has_several_parameters = !text.several.is_empty();
        match &request.question {
            Question::Conic(_) if has_several_parameters => {
                symbolic::ask_conic_text(text, budget).write(record)
            }
            &Question::Weierstrass(weierstrass::Options { model, trace, invariants, .. })
                if has_several_parameters =>
            {
                let options = symbolic::Options { model, trace, invariants };
                symbolic::ask_weierstrass_text(text, &options, budget).write(record);
            }
            Question::Conic(options) => {
                let answer = conic::ask_text(text, options, budget);
                answer.write(record);
                self.drawn_by(move |text, _| {
                    answer.findings().and_then(|found| answers::conic(text, found.q()?)).into_iter().collect()
                });
            }
            Question::Solve(options) => solve::ask_text(text, options, budget).write(record),
            Question::Quadric => quadric::ask_text(text, budget).write(record),
            Question::Surface => surface::ask_text(text, budget).write(record),
            Question::Form(question) => form::ask_text(text, question.as_text(), budget).write(record),
            Question::Curve => {
                let answer = curve::ask_text(text, budget);
                answer.write(record);
                self.drawn_by(move |text, budget| {
                    let found = answer.findings().and_then(Over::q);
                    found.and_then(|found| answers::curve(text, found, budget)).into_iter().collect()
                });
            }
            Question::Weierstrass(options) => {
                let answer = weierstrass::ask_text(text, options, budget);
                answer.write(record);
                self.drawn_by(move |text, _| {
                    let found = answer.findings().and_then(Over::q);
                    found.map(|found| answers::weierstrass(text, found)).unwrap_or_default()
                });
            }
            Question::Search(options) => {
                let options = search::Options { count_lattices: request.timings, ..*options };
                search::ask_text(text, &options, budget).write(record);
            }
            Question::Points(options, known) => {
                let answer = points::ask_text(text, known, options, budget);
                answer.write(record);
                let group = answer.findings().and_then(|findings| findings.group.as_ref());
                self.heights = group.map(|group| group.heights.clone()).unwrap_or_default();
                self.drawn_by(move |text, _| {
                    answer.findings().and_then(|found| answers::points(text, found)).into_iter().collect()
                });
            }
            Question::Integral(options) => integral::ask_text(text, options, budget).write(record),
            Question::Problem(angle) => {
                let answer = problem::ask_text(problem, *angle, budget);
                answer.write(record);
                let height = answer.findings().and_then(problem::Findings::height);
                self.heights.extend(height.map(|height| Wide::of(&height).ln() / LN_10));
            }
            Question::Verify => verify::write(problem, budget, record)?,
            Question::Calculate(calculation) => calculation.write(text, budget, record)?,
        }
        Ok(())
    }

    fn drawn_by(&mut self, picture: impl Fn(&Text, &Budget) -> Vec<Panel> + Send + Sync + 'static) {
        self.picture = Some(Box::new(picture));
    }

    pub fn input(&self) -> &str {
        &self.record.input
    }

    pub fn status(&self) -> &'static str {
        self.record.grade.name()
    }

    /// The fields after the input and the status.
    pub fn fields(&self) -> &[(&'static str, Value)] {
        &self.record.fields
    }

    /// What the command line prints. LaTeX needs a record of its own.
    pub fn render(&self, format: Format) -> String {
        format.render(&self.record)
    }

    /// The fields as Python's pickles store them: JSON in which coordinates are `values`, with what else is
    /// known of them.
    pub fn stored_fields(&self) -> String {
        let mut fields = object(self.fields());
        (fields["input"], fields["status"]) = (json!(self.input()), json!(self.status()));
        fields.to_string()
    }
}

fn object(fields: &[(&str, Value)]) -> serde_json::Value {
    fields.iter().map(|(key, value)| (*key, stored(value))).collect()
}

fn stored(value: &Value) -> serde_json::Value {
    match value.for_programs() {
        Value::Tuple { items, projective } => json!({"values": items, "projective": projective}),
        Value::List(items) => match items.iter().map(Value::name).collect::<Option<Vec<_>>>() {
            Some(names) if !names.is_empty() => json!({"values": items, "names": names}),
            _ => items.iter().map(stored).collect(),
        },
        Value::Map(formulas, arrow) => {
            let mut map = stored(formulas);
            if map.is_object() {
                (map["arguments"], map["ends"]) = (json!(arrow.arguments), json!(arrow.projective));
            }
            map
        }
        Value::Object(fields) => object(fields),
        other => json!(other),
    }
}
