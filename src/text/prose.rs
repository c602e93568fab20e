//! Obstructions and traces in words. In LaTeX they are text with formulas between dollar signs.

use itertools::Itertools;

use super::print::{Printer, tuple};
use crate::conic::descent::{Step, Trace};
use crate::domain::Domain;
use crate::integer::symbol::Place;
use crate::outcome::Obstruction;
use crate::poly::multi::{Monomial, Multi};

impl Printer<'_> {
    pub(crate) fn formula(self, formula: String) -> String {
        if self.latex { format!("${formula}$") } else { formula }
    }

    /// Says where there is no `thing`, such as a point.
    pub(crate) fn obstruction(self, obstruction: &Obstruction, thing: &str) -> String {
        let kind = |place: &Place| match place {
            Place::Real => "real".into(),
            Place::Prime(p) => format!("{p}-adic"),
        };
        let t = self.name(self.parameter);
        match obstruction {
            Obstruction::Local(place) => format!("no {} {thing}", kind(place)),
            Obstruction::Residue(prime) => {
                format!("no {thing} in the completion at {}", self.formula(self.element(prime)))
            }
            Obstruction::Infinity => {
                format!("no {thing} in the completion at {} = infinity", self.formula(t))
            }
            Obstruction::Fibre { at, place } => {
                format!(
                    "no {} {thing} on the fibre {}",
                    kind(place),
                    self.formula(format!("{t} = {}", self.fraction(at)))
                )
            }
            Obstruction::VanishingCoordinate => "every zero has a coordinate that is 0".into(),
        }
    }

    /// Σ cᵢ·nameᵢ², where a coefficient beyond the names stands alone.
    fn squares<R: Domain>(self, coefficients: &[R], names: &[&str]) -> String {
        let square = |i| if i < names.len() { Monomial::of(&[i, i]) } else { Monomial::one() };
        self.polynomial(
            &Multi::new(coefficients.iter().enumerate().map(|(i, c)| (square(i), c.clone()))),
            names,
        )
    }

    /// One line for each step.
    pub(crate) fn trace<R: Domain>(self, trace: &Trace<R>) -> Vec<String> {
        const NAMES: [&str; 3] = ["X", "Y", "Z"];
        let variables = &trace.space.variables;
        let linear =
            |coefficients: &[R]| self.polynomial(&Multi::linear(coefficients, variables.len()), variables);
        let equal = |left: String, right: String| self.formula(format!("{left} = {right}"));
        let vanishes = |left: String| equal(left, "0".into());
        let solution = |v: &[R]| self.formula(tuple(&v.iter().map(|x| self.element(x)).collect_vec(), true));
        let bracketed = |text: String| {
            if text.bytes().all(|c| c.is_ascii_alphanumeric()) { text } else { format!("({text})") }
        };
        let factor = |x: &R| bracketed(self.element(x));
        let (square, times) = if self.latex { ("^{2}", " \\cdot ") } else { ("^2", "*") };
        let line = |step: &Step<R>| match step {
            Step::Parabola { square, rest } => {
                format!("parabola: solve {} and {}", vanishes(linear(square)), vanishes(linear(rest)))
            }
            Step::Central { x, y, k, l } => {
                let z = [R::zero(), R::zero(), R::one()];
                let changes = NAMES
                    .iter()
                    .zip([&x[..], y, &z])
                    .map(|(name, form)| equal(name.to_string(), linear(form)))
                    .join(", ");
                format!(
                    "substitute {changes}: {}",
                    vanishes(self.squares(&[R::one(), k.clone(), -l.clone()], &NAMES))
                )
            }
            Step::Legendre(coefficients) => {
                format!("Legendre equation: {}", vanishes(self.squares(coefficients, &NAMES)))
            }
            Step::Condition { square, modulus, root } => {
                let [square, modulus] = [square, modulus].map(|x| self.formula(self.element(x)));
                match root {
                    Some(root) => format!(
                        "{square} is the square of {} modulo {modulus}",
                        self.formula(self.element(root))
                    ),
                    None => format!("{square} is not a square modulo {modulus}"),
                }
            }
            Step::Normal(pair) => {
                format!("LegendreHelp: {}", equal(self.squares(pair, &NAMES), format!("Z{square}")))
            }
            Step::Reduce { a, b, s, next, m } => {
                let [a, b, s, next, m] = [a, b, s, next, m].map(factor);
                format!(
                    "  {}",
                    equal(format!("{s}{square} - {b}"), format!("{a}{times}{next}{times}{m}{square}"))
                )
            }
            Step::End(v) => format!("  solved by {}", solution(v)),
            Step::Back { equation, solution: v } => {
                format!("back to {}: {}", vanishes(self.squares(equation, &NAMES)), solution(v))
            }
        };
        trace.steps.iter().map(line).collect()
    }
}
