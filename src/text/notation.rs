//! One description of each type, from which its plain text and its LaTeX both come.

use itertools::Itertools;

use super::print::{Printer, escape, tuple};

/// A value that can be typeset. Every public type that holds mathematics has this, and so do lists of them.
///
/// ```
/// use conica::{Fraction, Poly, ToLatex};
///
/// let slope: Fraction<Poly> = "(t^2 + 1)/(2t)".parse()?;
/// assert_eq!(slope.to_latex(), r"\frac{t^{2} + 1}{2 t}");
/// # Ok::<(), conica::Error>(())
/// ```
pub trait ToLatex: Notation {
    /// LaTeX for math mode, without dollar signs. Matrices and several lines need `amsmath`.
    fn to_latex(&self) -> String {
        self.written(Style::Latex)
    }
}

/// The closed trait behind `Display` and [`ToLatex`].
pub trait Notation {
    fn written(&self, style: Style) -> String;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    Latex,
}

impl Style {
    pub(super) fn printer(self) -> Printer<'static> {
        Printer { latex: self == Self::Latex, ..Printer::PLAIN }
    }

    pub(super) fn either<T>(self, plain: T, latex: T) -> T {
        if self == Self::Plain { plain } else { latex }
    }

    /// Words to be taken literally.
    pub(super) fn words(self, words: &str) -> String {
        if self == Self::Plain { words.into() } else { self.prose(escape(words)) }
    }

    /// Words that a [`Printer`] has marked up.
    pub(super) fn prose(self, prose: String) -> String {
        if self == Self::Plain { prose } else { format!("\\text{{{prose}}}") }
    }

    pub(super) fn tuple(self, items: &[String], projective: bool) -> String {
        self.stretched(tuple(items, projective))
    }

    pub(super) fn list<'a, T: Notation + 'a>(self, items: impl IntoIterator<Item = &'a T>) -> String {
        self.stretched(format!("[{}]", items.into_iter().map(|item| item.written(self)).join(", ")))
    }

    /// Makes the brackets at the two ends grow with what they hold.
    fn stretched(self, text: String) -> String {
        let (inner, close) = text.split_at(text.len() - 1);
        if self == Self::Plain { text } else { format!("\\left{inner}\\right{close}") }
    }

    /// One line for each pair, lined up at the `sign` between its two sides.
    pub(super) fn lines(self, lines: impl IntoIterator<Item = [String; 2]>, sign: &str) -> String {
        match self {
            Self::Plain => lines.into_iter().map(|sides| sides.join(sign)).join("\n"),
            Self::Latex => {
                let rows = lines.into_iter().map(|[left, right]| format!("{left} &{sign}{right}"));
                format!("\\begin{{aligned}} {} \\end{{aligned}}", { rows }.join(" \\\\ "))
            }
        }
    }

    /// One line `label: value` for each field.
    pub(super) fn report<'a>(self, fields: impl IntoIterator<Item = (&'a str, String)>) -> String {
        let line = |(label, value): (&str, String)| {
            // A value of several lines begins on a line of its own.
            let value = if value.contains('\n') {
                format!("\n{value}").replace('\n', "\n  ")
            } else {
                format!(" {value}")
            };
            [self.words(&format!("{label}:")), value]
        };
        self.lines(fields.into_iter().map(line), self.either("", "\\;"))
    }
}

/// Gives types their `Display` and [`ToLatex`]. Width and precision apply to a text of one line.
macro_rules! notation {
    ($($(#[$doc:meta])* [$($generics:tt)*] $type:ty: |$value:pat_param, $style:pat_param| $text:expr;)*) => {$(
        impl<$($generics)*> $crate::text::notation::Notation for $type {
            fn written(&self, $style: $crate::text::notation::Style) -> String {
                let $value = self;
                $text
            }
        }

        impl<$($generics)*> $crate::text::notation::ToLatex for $type {}

        $(#[$doc])*
        impl<$($generics)*> std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let text = $crate::text::notation::Notation::written(self, $crate::text::notation::Style::Plain);
                if text.contains('\n') { f.write_str(&text) } else { f.pad(&text) }
            }
        }
    )*};
}
pub(super) use notation;

impl Notation for malachite::Integer {
    fn written(&self, _: Style) -> String {
        self.to_string()
    }
}

impl Notation for () {
    fn written(&self, _: Style) -> String {
        "()".into()
    }
}

impl<T: Notation> Notation for [T] {
    fn written(&self, style: Style) -> String {
        style.list(self)
    }
}

impl<T: Notation> Notation for Vec<T> {
    fn written(&self, style: Style) -> String {
        style.list(self)
    }
}

impl<T: Notation, const N: usize> Notation for [T; N] {
    fn written(&self, style: Style) -> String {
        style.list(self)
    }
}

impl ToLatex for malachite::Integer {}
impl ToLatex for () {}
impl<T: ToLatex> ToLatex for [T] {}
impl<T: ToLatex> ToLatex for Vec<T> {}
impl<T: ToLatex, const N: usize> ToLatex for [T; N] {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_escaped_only_in_latex() {
        assert_eq!(Style::Plain.words("10^5 & x_1"), "10^5 & x_1");
        assert_eq!(Style::Latex.words("10^5 & x_1"), r"\text{10\^{}5 \& x\_1}");
    }

    #[test]
    fn a_report_indents_a_value_of_several_lines() {
        let fields = [("rank", "1".to_string()), ("map", "x = s\ny = s^2".into())];
        assert_eq!(Style::Plain.report(fields), "rank: 1\nmap:\n  x = s\n  y = s^2");
    }
}
