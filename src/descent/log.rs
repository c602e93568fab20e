//! The steps of a descent, in words.

use itertools::Itertools;
use malachite::Integer;

use crate::genus_one::pair::Models;
use crate::linear::form::Form;
use crate::number_field::field::NumberField;
use crate::number_field::relations::Relations;
use crate::poly::multi::{Monomial, MultiPoly};

/// The lines so far, or `None` if nobody asked for them.
pub(crate) struct Log(pub Option<Vec<String>>);

/// A form with the names of its variables. Like the curves and points in a line, it is printed by `text`.
pub(crate) struct NamedForm(pub MultiPoly<Integer>, pub &'static [&'static str]);

impl Log {
    pub(crate) fn note(&mut self, line: impl FnOnce() -> String) {
        if let Some(lines) = &mut self.0 {
            lines.push(line());
        }
    }

    pub(super) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, Vec::len)
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.0.iter_mut().for_each(|lines| lines.truncate(length));
    }

    pub(super) fn conic(&mut self, form: &Form<Integer>, point: &[Integer]) {
        let equation = || NamedForm(form.polynomial(3).primitive(), &["u", "v", "w"]);
        self.note(|| format!("  conic {} = 0 has the point ({})", equation(), point.iter().join(" : ")));
    }

    pub(super) fn field(&mut self, name: &str, relations: &Relations) {
        self.note(|| {
            let NumberField { form, order, completions, .. } = &relations.field;
            format!(
                "{name} of {} has discriminant {}; {} relations among its primes up to {} and above {}",
                NamedForm(binary_form(form), &["x", "z"]),
                order.discriminant(),
                relations.len(),
                relations.base.bound(),
                completions.iter().map(|completion| &completion.p).join(", ")
            )
        });
    }

    /// The first of a covering's models.
    pub(super) fn pair(&mut self, name: impl FnOnce() -> String, models: &Models) {
        let equation =
            |form: &Form<Integer>| NamedForm(form.polynomial(4).primitive(), &["x1", "x2", "x3", "x4"]);
        self.note(|| {
            let others = if models.count() > 1 {
                format!(", one of {} models,", models.count())
            } else {
                String::new()
            };
            format!(
                "  {}: {} = 0{others} is searched",
                name(),
                models.first().forms.iter().map(equation).join(" = ")
            )
        });
    }

    pub(crate) fn quartic(&mut self, remark: &str, g: &[Integer]) {
        self.note(|| format!("  quartic z^2 = {} {remark}", NamedForm(binary_form(g), &["r", "s"])));
    }
}

fn binary_form(coefficients: &[Integer]) -> MultiPoly<Integer> {
    let monomial = |i: usize| Monomial::of(&[vec![0; i], vec![1; coefficients.len() - 1 - i]].concat());
    MultiPoly::new(coefficients.iter().enumerate().map(|(i, c)| (monomial(i), c.clone())))
}
