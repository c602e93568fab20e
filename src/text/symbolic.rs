//! Curves with symbolic coefficients, from text and back.

use itertools::Itertools;

use super::expand::{Divisor, Quotient};
use super::maps::both_ways;
use super::name::Name;
use super::notation::{Style, notation};
use super::parser::Parser;
use super::paste::tokenize_pasted;
use super::print::Printer;
use super::problem::{check_count, unknowns};
use super::token::{Token, error_at};
use crate::budget::Budget;
use crate::error::Error;
use crate::poly::coefficient::Symbolic;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::symbolic::conic::SymbolicParametrization;
use crate::symbolic::curve::{Coordinates, SymbolicCurve};
use crate::symbolic::weierstrass::SymbolicWeierstrassMap;
use crate::variety::Space;

/// Reads equations and the point after `@`, in which the `parameters` are symbolic coefficients.
pub(crate) fn read_curve(
    text: &str,
    variables: Option<Vec<Name>>,
    parameters: &[Name],
    budget: &Budget,
) -> Result<SymbolicCurve, Error> {
    let declared = [variables.as_deref().unwrap_or_default(), parameters].concat();
    check_count(declared.len())?;
    let tokens = tokenize_pasted(text, &declared)?;
    if let [(Token::Symbol('['), column), ..] = tokens[..] {
        return Err(error_at(column, "with several parameters, write the equation out"));
    }
    let variables = unknowns(&tokens, variables, parameters)?;
    let (names, count) = ([&variables, parameters].concat(), variables.len());
    let mut parser = Parser::new(&tokens, &names, Divisor::Noted(names.len()), budget);
    let [equations, divisors] =
        parser.cleared_equations()?.map(|list| list.iter().map(|f| f.nest(count)).collect());
    let tuple = parser.eat('@').then(|| parser.tuple()).transpose()?;
    parser.end()?;
    let tuple = tuple.ok_or_else(|| {
        Error::invalid(
            "with several parameters a point must be known: give one after the equation, as in @ (1, 1)",
        )
    })?;
    let quotient = |(column, Quotient { top, bottom }): (usize, Quotient)| {
        let [top, bottom] = [top, bottom.unwrap_or_else(MultiPoly::one)].map(|f| f.nest(count).as_constant());
        top.zip(bottom).map(Into::into).ok_or_else(|| error_at(column, "a variable cannot appear here"))
    };
    let quotients = tuple.coordinates.into_iter().map(quotient).try_collect()?;
    let point = Coordinates { quotients, are_homogeneous: tuple.projective };
    SymbolicCurve::named(equations, divisors, point, &variables, parameters, budget)
}

/// The problem as it would be typed, with the first equation over all that is divided by.
fn problem(curve: &SymbolicCurve, style: Style) -> String {
    let (printer, names) = (Printer::new(&curve.space, style == Style::Latex), &curve.space.variables);
    let mut sides = curve.equations.iter().map(|f| printer.polynomial(f, names)).collect_vec();
    if let Some(first) = sides.first_mut().filter(|_| !curve.divisors.is_empty()) {
        let mut factors = curve.divisors.iter().map(|f| format!("({})", printer.polynomial(f, names)));
        let bottom = factors.join(style.either("*", " "));
        *first = style.either(format!("({first})/({bottom})"), format!("\\frac{{{first}}}{{{bottom}}}"));
    }
    let equations = sides.into_iter().map(|side| side + " = 0").join(style.either("; ", ", \\quad "));
    let point = style.tuple(&printer.coordinates(&curve.point), curve.point.projective);
    format!("{equations}{}{point}", style.words(" @ "))
}

fn conditions(nonzero: &[MultiPoly<Symbolic>], space: &Space, style: Style) -> String {
    let printer = Printer::new(space, style == Style::Latex);
    nonzero.iter().map(|f| printer.polynomial(f, &space.variables)).join(", ")
}

notation! {
    /// The equations, and the point after `@`.
    [] SymbolicCurve: |curve, style| problem(curve, style);
    /// The formulas in both directions, and what must not vanish.
    [] SymbolicParametrization: |SymbolicParametrization { chart, nonzero, .. }, style| style.report([
        ("formulas", both_ways((&chart.target, &chart.map), (&chart.source, &chart.inverse), style)),
        ("nonzero", conditions(nonzero, &chart.target, style)),
    ]);
    /// The Weierstrass model, the formulas in both directions, and what must not vanish.
    [] SymbolicWeierstrassMap: |SymbolicWeierstrassMap { map, nonzero, .. }, style| {
        let (space, plane) = (map.source().space(), map.plane());
        style.report([
            ("curve", Printer::new(space, style == Style::Latex).weierstrass(map.curve(), &plane.variables)),
            ("formulas", both_ways((&plane, &map.to_curve), (space, &map.from_curve), style)),
            ("nonzero", conditions(nonzero, space, style)),
        ])
    };
}
