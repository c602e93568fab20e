//! Exact values as text that other systems read, or as LaTeX.

use std::fmt::Write;

use itertools::Itertools;
use malachite::Integer;

use super::name::greek_of_word;
use crate::domain::Domain;
use crate::field::fraction::{Fraction, clear_denominators};
use crate::field::surd::Surd;
use crate::poly::multi::{Coefficient, Monomial, MultiPoly};
use crate::ring::Ring;
use crate::variety::point::Point;
use crate::variety::{BETWEEN_PARAMETERS, Function, Space};

/// How values are written.
#[derive(Clone, Copy)]
pub(crate) struct Printer<'a> {
    pub latex: bool,
    /// As in a [`Space`], it may be several names.
    pub parameter: &'a str,
}

/// A sum being written.
#[derive(Default)]
struct Sum {
    text: String,
    terms: usize,
    /// Whether the last term has more than one factor.
    is_product: bool,
}

impl Sum {
    fn finish(self) -> String {
        if self.terms == 0 { "0".into() } else { self.text }
    }

    fn sign(&mut self, negative: bool) {
        self.text += match (self.terms, negative) {
            (0, false) => "",
            (0, true) => "-",
            (_, false) => " + ",
            (_, true) => " - ",
        };
        self.terms += 1;
    }
}

impl Printer<'static> {
    pub(crate) const PLAIN: Self = Self { latex: false, parameter: "t" };
}

impl<'a> Printer<'a> {
    pub(crate) fn new(space: &'a Space, latex: bool) -> Self {
        Self { latex, parameter: space.parameter().unwrap_or("t") }
    }

    fn times(self) -> &'static str {
        if self.latex { " " } else { "*" }
    }

    pub(crate) fn name(self, name: &str) -> String {
        let mut text = String::new();
        self.push_power(&mut text, name, 1);
        text
    }

    /// The parameters, as they stand in Q(…).
    pub(crate) fn parameters(self) -> String {
        self.parameter.split(BETWEEN_PARAMETERS).map(|name| self.name(name)).join(BETWEEN_PARAMETERS)
    }

    /// Appends a power as one more factor.
    pub(crate) fn push_power(self, text: &mut String, name: &str, exponent: usize) {
        if exponent == 0 {
            return;
        }
        if !text.is_empty() {
            *text += self.times();
        }
        if self.latex {
            *text += &latex_name(name);
        } else {
            *text += name;
        }
        match exponent {
            1 => {}
            _ if self.latex => _ = write!(text, "^{{{exponent}}}"),
            _ => text.extend(["^", itoa::Buffer::new().format(exponent)]),
        }
    }

    /// Adds number·monomial·label, for a monomial in the parameters.
    fn push_term(self, sum: &mut Sum, number: &Integer, monomial: &Monomial, label: &str) {
        sum.sign(number.is_negative());
        let start = sum.text.len();
        let mut power = String::new();
        if monomial.degree() > 0 {
            let powers = self.parameter.split(BETWEEN_PARAMETERS).zip(monomial.exponents());
            powers.for_each(|(name, exponent)| self.push_power(&mut power, name, exponent));
        }
        let size = number.unsigned_abs_ref();
        if *size != 1u32 || (power.is_empty() && label.is_empty()) {
            match size.as_limbs_asc() {
                [word] => sum.text += itoa::Buffer::new().format(*word),
                _ => _ = write!(sum.text, "{size}"),
            }
        }
        for factor in [&power, label].into_iter().filter(|factor| !factor.is_empty()) {
            if sum.text.len() > start {
                sum.text += self.times();
            }
            sum.text += factor;
        }
        sum.is_product = sum.text.as_bytes()[start..].iter().rev().any(|&byte| byte == b'*');
    }

    /// Adds coefficient·label, for a coefficient without denominator.
    fn push<R: Coefficient>(self, sum: &mut Sum, coefficient: &R, label: &str) {
        if let Some(word) = coefficient.as_word().filter(|&word| word != 0) {
            return self.push_term(sum, &word.into(), &Monomial::one(), label);
        }
        if label.is_empty() || coefficient.integer_terms().nth(1).is_none() {
            let terms = coefficient.integer_terms();
            return terms.for_each(|(monomial, number)| self.push_term(sum, number, &monomial, label));
        }
        sum.sign(coefficient.is_negative());
        sum.is_product = true;
        _ = write!(sum.text, "({}){}{label}", self.integral(&coefficient.magnitude()).text, self.times());
    }

    fn integral<R: Coefficient>(self, x: &R) -> Sum {
        let mut sum = Sum::default();
        self.push(&mut sum, x, "");
        sum
    }

    fn quotient(self, top: Sum, bottom: Sum) -> String {
        let (top_is_sum, bottom_is_simple) = (top.terms > 1, bottom.terms == 1 && !bottom.is_product);
        let (top, bottom) = (top.finish(), bottom.finish());
        match top.strip_prefix('-') {
            _ if bottom == "1" => top,
            Some(size) if self.latex && !top_is_sum => format!("-\\frac{{{size}}}{{{bottom}}}"),
            _ if self.latex => format!("\\frac{{{top}}}{{{bottom}}}"),
            _ => {
                let wrap = |text: String, bare: bool| if bare { text } else { format!("({text})") };
                wrap(top, !top_is_sum) + "/" + &wrap(bottom, bottom_is_simple)
            }
        }
    }

    pub(crate) fn fraction<R: Coefficient>(self, x: &Fraction<R>) -> String {
        if x.denominator().is_one() {
            return self.integral(x.numerator()).finish();
        }
        self.quotient(self.integral(x.numerator()), self.integral(x.denominator()))
    }

    pub(crate) fn element<R: Coefficient>(self, x: &R) -> String {
        self.fraction(&Fraction::from(x.clone()))
    }

    fn terms<R: Coefficient>(self, polynomial: &MultiPoly<R>, names: &[impl AsRef<str>]) -> Sum {
        let text = String::with_capacity(24 * polynomial.terms().len());
        let (mut sum, mut label) = (Sum { text, ..Sum::default() }, String::new());
        for (monomial, coefficient) in polynomial.terms() {
            label.clear();
            for (name, exponent) in names.iter().zip(monomial.exponents()) {
                self.push_power(&mut label, name.as_ref(), exponent);
            }
            self.push(&mut sum, coefficient, &label);
        }
        sum
    }

    pub(crate) fn function<R: Coefficient>(
        self,
        function: &Function<R>,
        names: &[impl AsRef<str>],
    ) -> String {
        if function.denominator().is_one() {
            return self.terms(function.numerator(), names).finish();
        }
        self.quotient(self.terms(function.numerator(), names), self.terms(function.denominator(), names))
    }

    pub(crate) fn polynomial<R: Coefficient>(
        self,
        polynomial: &MultiPoly<R>,
        names: &[impl AsRef<str>],
    ) -> String {
        self.function(&Function::from(polynomial.clone()), names)
    }

    /// Σ surdᵢ·nameᵢ, where a surd beyond the names stands alone.
    pub(crate) fn surds<R: Domain>(self, surds: &[Surd<R>], names: &[String]) -> String {
        let parts = surds.iter().flat_map(|surd| [surd.rational.clone(), surd.radical.clone()]).collect_vec();
        let (numerators, denominator) = clear_denominators(&parts);
        let mut sum = Sum::default();
        for (i, (surd, parts)) in surds.iter().zip(numerators.chunks(2)).enumerate() {
            let radicand = self.element(&surd.radicand);
            let root = if self.latex { format!("\\sqrt{{{radicand}}}") } else { format!("sqrt({radicand})") };
            for (part, mut label) in parts.iter().zip([String::new(), root]) {
                names.get(i).inspect(|name| self.push_power(&mut label, name, 1));
                self.push(&mut sum, part, &label);
            }
        }
        self.quotient(sum, self.integral(&denominator))
    }

    pub(crate) fn coordinates<R: Coefficient>(self, point: &Point<R>) -> Vec<String> {
        point.coordinates().iter().map(|x| self.fraction(x)).collect()
    }

    /// One `name = value` for each function.
    pub(crate) fn assignments<R: Coefficient>(
        self,
        targets: &Space,
        functions: &[Function<R>],
        sources: &Space,
    ) -> Vec<[String; 2]> {
        let pairs = targets.variables.iter().zip(functions);
        pairs.map(|(name, function)| [self.name(name), self.function(function, &sources.variables)]).collect()
    }
}

/// The digits at the end are an index, and several letters are a Greek one or a word.
fn latex_name(name: &str) -> String {
    let (stem, index) = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let stem = match greek_of_word(stem) {
        _ if stem.chars().count() == 1 => stem.into(),
        Some(_) => format!("\\{stem}"),
        None => format!("\\mathit{{{}}}", escape(stem)),
    };
    if index.is_empty() { stem } else { format!("{stem}_{{{index}}}") }
}

/// Text that LaTeX prints as it is.
pub(crate) fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '\\' => "\\textbackslash{}".into(),
        '^' | '~' => format!("\\{c}{{}}"),
        '{' | '}' | '_' | '$' | '%' | '&' | '#' => format!("\\{c}"),
        _ if c.is_ascii() => c.to_string(),
        _ => "?".into(),
    };
    text.chars().map(escaped).collect()
}

/// `(a, b)` or `(a : b : c)`.
pub(crate) fn tuple(coordinates: &[String], projective: bool) -> String {
    format!("({})", coordinates.join(if projective { " : " } else { ", " }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_can_be_typeset() {
        assert_eq!(["x", "x10", "α", "a_b2"].map(latex_name), ["x", "x_{10}", "α", r"\mathit{a\_b}_{2}"]);
        assert_eq!(["mu", "Omega3", "alphas"].map(latex_name), [r"\mu", r"\Omega_{3}", r"\mathit{alphas}"]);
    }
}
