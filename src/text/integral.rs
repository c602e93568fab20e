//! Integer points and their families, as text.

use itertools::Itertools;
use malachite::Integer;

use super::notation::{Notation, Style, notation};
use super::print::Printer;
use crate::integral::family::{IntegralFamily, Recurrence};
use crate::integral::points::IntegralPoints;
use crate::poly::Poly;

notation! {
    /// `the orbit of (1, 0)`, or `(n, n^2)`.
    [] IntegralFamily: |family, style| match family {
        IntegralFamily::Orbit(start) => style.words("the orbit of ") + &point(start, style),
        IntegralFamily::Polynomials(family) => style.tuple(&polynomials(family, "n", style == Style::Latex), false),
    };
    /// The lines `x' = …` and `y' = …`.
    [] Recurrence: |recurrence, style| {
        let sides = ["x'", "y'"].into_iter().zip(formulas(recurrence, &["x", "y"], style.printer()));
        style.lines(sides.map(|(name, formula)| [name.into(), formula]), " = ")
    };
    /// One line for each fact.
    [] IntegralPoints: |found, style| report(found, style);
}

/// The coordinates of a family, in the integer `name`.
pub(crate) fn polynomials(family: &[Poly; 2], name: &str, latex: bool) -> [String; 2] {
    family.each_ref().map(|f| Printer { latex, parameter: name }.element(f))
}

/// The new coordinates, in the `names` of the old ones.
pub(crate) fn formulas(recurrence: &Recurrence, names: &[impl AsRef<str>], printer: Printer) -> [String; 2] {
    recurrence.functions().map(|function| printer.function(&function, names))
}

fn point(point: &[Integer; 2], style: Style) -> String {
    style.tuple(&point.each_ref().map(Integer::to_string), false)
}

fn report(found: &IntegralPoints, style: Style) -> String {
    let finite = found.finite.map(|finite| ("finite", style.words(if finite { "yes" } else { "no" })));
    let mut fields = Vec::from_iter(finite);
    fields.extend(found.assumes.iter().map(|hypothesis| ("assumes", hypothesis.written(style))));
    fields.extend(found.families.iter().map(|family| ("family", family.written(style))));
    fields.extend(found.recurrence.iter().map(|recurrence| ("recurrence", recurrence.written(style))));
    fields.extend(found.bound.iter().map(|bound| ("bound", bound.to_string())));
    fields.push(("points", format!("[{}]", found.points.iter().map(|p| point(p, style)).join(", "))));
    fields.extend(found.covered.iter().map(|covered| ("covered", style.words(covered))));
    fields.extend(found.limit.iter().map(|limit| ("limit", style.words(&limit.to_string()))));
    style.report(fields)
}
