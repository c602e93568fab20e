//! The classical problems: congruent numbers, concordant forms and their kin.

use malachite::Integer;

use super::record::{Record, Value};
use super::report::{Answer, Report, Work, fill_in, settle};
use crate::budget::Budget;
use crate::classical::{Angle, Problem};
use crate::field::fraction::Fraction;
use crate::outcome::Obstruction;
use crate::text::classical::{ANGLES, read};
use crate::text::print::Printer;

/// What is known of a classical problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// The problem.
    pub problem: Problem,
    /// The values of its unknowns, in the order that [`Problem`] gives them.
    pub solution: Option<Vec<Fraction<Integer>>>,
    /// Why there is no solution.
    pub obstruction: Option<Obstruction>,
}

/// Solves a classical problem.
pub fn ask(problem: &Problem, budget: &Budget) -> Answer<Findings> {
    // The angle has a field of its own.
    let input = match problem {
        Problem::Congruent(n, _) => Problem::Congruent(n.clone(), Angle::Right).to_string(),
        other => other.to_string(),
    };
    Answer::new(input, work(problem.clone(), budget))
}

/// Solves a problem given as a name and numbers, such as `concordant 5 -5`. Only `congruent` takes an angle.
pub fn ask_text(text: &str, angle: Option<Angle>, budget: &Budget) -> Answer<Findings> {
    Answer::new(text, read(text, angle).and_then(|problem| work(problem, budget)))
}

fn work(problem: Problem, budget: &Budget) -> Work<Findings> {
    fill_in(Findings { problem, solution: None, obstruction: None }, |findings| {
        findings.solution = settle(findings.problem.solve(budget)?, &mut findings.obstruction)?;
        Ok(())
    })
}

fn unknowns(problem: &Problem) -> &'static [&'static str] {
    match problem {
        Problem::Congruent(..) | Problem::Altitude(_) => &["a", "b", "c"],
        Problem::Concordant(..) => &["X", "Y", "Z", "W"],
        Problem::Progression(..) => &["alpha", "beta", "gamma", "delta"],
        Problem::Reciprocals(_) => &["x", "y", "z"],
    }
}

impl Findings {
    /// The largest numerator or denominator in the solution.
    pub fn height(&self) -> Option<Integer> {
        self.solution.as_ref()?.iter().map(Fraction::naive_height).max()
    }
}

impl Report for Findings {
    const COMMAND: &'static str = "problem";

    fn obstruction(&self) -> Option<&Obstruction> {
        self.obstruction.as_ref()
    }

    fn write(&self, record: &mut Record) {
        let printer = Printer { latex: record.is_latex, ..Printer::PLAIN };
        if let Problem::Congruent(_, angle) = self.problem
            && let Some((degrees, _)) = ANGLES.iter().find(|(_, known)| *known == angle)
        {
            record.push("angle", Value::number(degrees).hidden());
        }
        record.obstruction(&self.obstruction, "solution", printer);
        record.push_some("solution", &self.solution, |solution| {
            let named = |(name, value): (&&str, _)| {
                Value::Named(name.to_string(), Box::new(Value::Rational(Fraction::clone(value))))
            };
            Value::list(unknowns(&self.problem).iter().zip(solution).map(named))
        });
        record.push_some("digits", &self.height(), |height| Value::number(height.to_string().len()).hidden());
    }
}
