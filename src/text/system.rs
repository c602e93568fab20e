//! Systems of equations as text and back, and what they were recognised as in words.

use std::str::FromStr;

use itertools::Itertools;

use super::equations::{names_are_implied, naming, split_space};
use super::notation::{Notation, Style, notation};
use super::print::Printer;
use super::problem::{Naming, Source};
use crate::base::Base;
use crate::conic::Kind;
use crate::error::Error;
use crate::poly::multi::MultiPoly;
use crate::solve::case::{Case, EllipticFamily, Solutions, Variety};
use crate::solve::system::System;
use crate::variety::Space;

notation! {
    /// The equations, the first of them over all that must not vanish.
    [R: Base] System<R>: |system, style| {
        let (space, printer) = (system.space(), Printer::new(system.space(), style == Style::Latex));
        let text = equations(system, printer).join(style.either("; ", ", \\quad "));
        let all = [system.equations(), system.nonzero()].concat();
        let looks_projective = space.variables.len() >= 3 && all.iter().all(MultiPoly::is_homogeneous);
        let has_usual_parameter = space.parameter().is_none_or(|name| name == "t");
        let is_implied = names_are_implied(&all, space) && has_usual_parameter && space.projective == looks_projective;
        if is_implied { text } else { text + &style.words(" in ") + &space.written(style) }
    };
    [] Variety: |variety, style| style.words(&described(*variety));
    /// One line for each fact.
    [R: Base] Case<R>: |case, style| case_report(case, style);
    /// One line for each fact, and then the cases.
    [R: Base] Solutions<R>: |solutions, style| {
        let mut fields = vec![
            ("solutions", solutions.points.written(style)),
            ("complete", style.words(if solutions.is_complete { "yes" } else { "no" })),
        ];
        fields.extend(solutions.obstruction.iter().map(|reason| ("obstruction", reason.written(style))));
        fields.extend(solutions.limit.iter().map(|limit| ("limit", style.words(&limit.to_string()))));
        fields.extend(solutions.cases.iter().map(|case| ("case", case.written(style))));
        style.report(fields)
    };
}

/// The left sides of a case's equations and covers.
pub(super) fn reduced<R: Base>(case: &Case<R>, latex: bool) -> Vec<String> {
    let written = |f| Printer::new(&case.space, latex).polynomial(f, &case.space.variables);
    case.equations.iter().chain(&case.covers).map(written).collect()
}

fn case_report<R: Base>(case: &Case<R>, style: Style) -> String {
    let printer = Printer::new(&case.space, style == Style::Latex);
    let mut fields = vec![("recognised", style.prose(recognised(case, false, &case.space, printer)))];
    fields.extend(reduced(case, printer.latex).into_iter().map(|left| ("reduced", left + " = 0")));
    fields.extend(case.obstruction.iter().map(|reason| ("obstruction", reason.written(style))));
    fields.extend(case.parametrization.iter().map(|chart| ("parametrization", chart.written(style))));
    if let Some(EllipticFamily { curve, group, space, map }) = &case.elliptic {
        let formulas = style.lines(printer.assignments(&case.space, map, space), " = ");
        fields.extend([
            ("curve", curve.written(style)),
            ("group", group.written(style)),
            ("from curve", formulas),
        ]);
    }
    fields.extend(case.assumes.iter().map(|hypothesis| ("assumes", hypothesis.written(style))));
    fields.extend(case.limit.iter().map(|limit| ("covered", style.words(&limit.to_string()))));
    style.report(fields)
}

pub(crate) fn equations<R: Base>(system: &System<R>, printer: Printer) -> Vec<String> {
    let written = |f: &MultiPoly<R>| printer.polynomial(f, &system.space().variables);
    let mut sides = system.equations().iter().map(written).pad_using(1, |_| "0".into()).collect_vec();
    if !system.nonzero().is_empty() {
        let factors = system.nonzero().iter().map(|f| format!("({})", written(f))).collect_vec();
        sides[0] = match printer.latex {
            true => format!("\\frac{{{}}}{{{}}}", sides[0], factors.concat()),
            false => format!("({})/{}", sides[0], factors.join("/")),
        };
    }
    sides.into_iter().map(|side| side + " = 0").collect()
}

/// Over Q(t) the parameter is t, unless `in` and a space follow.
impl<R: Base> FromStr for System<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (text, space) = split_space(text)?;
        let usual = Naming { variables: None, parameter: R::parameter().map(|_| "t".parse()).transpose()? };
        let naming = space.as_ref().map_or(Ok(usual), naming::<R>)?;
        let problem = Source::of_unknowns(text, &naming)?.with_denominators().problem::<R>()?;
        if problem.point.is_some() {
            return Err(Error::invalid("parse the point after '@' on its own, as a Point"));
        } else if space.as_ref().is_some_and(|space| space.projective && !problem.space.projective) {
            return Err(Error::invalid("a projective system is homogeneous in three or more unknowns"));
        }
        let projective = space.map_or(problem.space.projective, |space| space.projective);
        Self::in_space(problem.equations, problem.nonzero, Space { projective, ..problem.space })
    }
}

fn described(variety: Variety) -> String {
    match variety {
        Variety::Rational { dimension: 1 } => "a curve of genus 0".into(),
        Variety::Rational { dimension } => format!("a rational variety of dimension {dimension}"),
        Variety::Conic(Kind::Smooth) => "a conic".into(),
        Variety::Conic(kind) => format!("a conic ({kind})"),
        Variety::PlaneCurve { degree, genus: None } => format!("a plane curve of degree {degree}"),
        Variety::PlaneCurve { degree, genus: Some(genus) } => {
            format!("a plane curve of degree {degree} and genus {genus}")
        }
        Variety::TwoQuadrics => "a curve of genus 1 on two quadrics".into(),
        Variety::Hypersurface { degree: 2, dimension: 2 } => "a quadric surface".into(),
        Variety::Hypersurface { degree: 2, dimension } => format!("a quadric of dimension {dimension}"),
        Variety::Hypersurface { degree, dimension: 2 } => format!("a surface of degree {degree}"),
        Variety::Hypersurface { degree, dimension } => {
            format!("a hypersurface of degree {degree} and dimension {dimension}")
        }
        Variety::Intersection => "a system that is too large to split".into(),
    }
}

/// `a`, `a and b`, or `a, b and c`.
fn enumerated(words: &[String]) -> String {
    match words {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => words.concat(),
    }
}

/// What a case is, and how it came from a system that `has_denominators` or not.
pub(crate) fn recognised<R>(
    case: &Case<R>,
    has_denominators: bool,
    space: &Space,
    printer: Printer,
) -> String {
    let names = |unknowns: &[usize]| {
        enumerated(
            &unknowns.iter().map(|&v| printer.formula(printer.name(&space.variables[v]))).collect_vec(),
        )
    };
    let steps = [
        has_denominators.then(|| "clearing denominators".into()),
        (!case.scaled.is_empty()).then(|| format!("scaling {} to 1", names(&case.scaled))),
        (!case.eliminated.is_empty()).then(|| format!("eliminating {}", names(&case.eliminated))),
    ];
    let steps = steps.into_iter().flatten().collect_vec();
    let cover = if case.covers.is_empty() { "" } else { "a cover of " };
    let after = if steps.is_empty() { String::new() } else { format!(", after {}", enumerated(&steps)) };
    format!("{cover}{}{after}", described(case.variety))
}
