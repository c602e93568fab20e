//! Spaces, and the curves, quadrics and surfaces in them, as text and back.
//!
//! An equation is followed by `in` and its space only where reading it alone would give another.

use std::str::FromStr;

use itertools::Itertools;
use malachite::Integer;

use super::functions::undeclared_name;
use super::notation::{Notation, Style, notation};
use super::print::Printer;
use super::problem::{Name, Naming, Problem, Source};
use super::radical;
use super::values::element;
use crate::base::Base;
use crate::budget::Budget;
use crate::conic::Conic;
use crate::curve::plane::PlaneCurve;
use crate::domain::Domain;
use crate::error::Error;
use crate::genus_one::GenusOneCurve;
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::quadric::Quadric;
use crate::quadric::forms::QuadraticForm;
use crate::quadric::quadratic_field::ConicOverQuadraticField;
use crate::quadric::surface::Surface;
use crate::ring::Ring;
use crate::search::HyperellipticCurve;
use crate::variety::Space;

notation! {
    /// `(x, y) over Q`, or `(x : y : z) over Q(t)`.
    [] Space: |space, style| names_and_field(space, style);
    [R: Base] Conic<R>: |conic, style| system(&[conic.polynomial()], conic.space(), style);
    [R: Base] Quadric<R>: |quadric, style| system(&[quadric.polynomial()], quadric.space(), style);
    [R: Base] PlaneCurve<R>: |curve, style| system(std::slice::from_ref(curve.polynomial()), curve.space(), style);
    [R: Base] GenusOneCurve<R>: |curve, style| system(&curve.polynomials(), curve.space(), style);
    [] HyperellipticCurve: |curve, style| system(&[curve.polynomial()], curve.space(), style);
    [] Surface: |surface, style| {
        let (equations, space) = (std::slice::from_ref(surface.polynomial()), surface.space());
        with_space(equations, space, names_are_implied(equations, space), style)
    };
    /// The Gram matrix, as `[[1, 0], [0, 2]]`.
    [R: Base] QuadraticForm<R>: |form, style| gram_matrix(form, style);
    /// `x^2 + y^2 + (sqrt(-7) + 1)*z^2 = 0 over Q(sqrt(-7))`.
    [] ConicOverQuadraticField: |conic, style| over_quadratic_field(conic, style);
}

fn rationals(style: Style) -> &'static str {
    style.either("Q", "\\mathbb{Q}")
}

fn names_and_field(space: &Space, style: Style) -> String {
    let printer = style.printer();
    // A colon is all that marks the projective space of one variable.
    let blank = (space.projective && space.variables.len() == 1).then(String::new);
    let names = space.variables.iter().map(|name| printer.name(name)).chain(blank).collect_vec();
    let parameter = space.parameter().map(|name| format!("({})", printer.name(name))).unwrap_or_default();
    format!(
        "{}{}{}{parameter}",
        style.tuple(&names, space.projective),
        style.words(" over "),
        rationals(style)
    )
}

/// Whether every variable occurs, needs no declaring, and is in its natural place.
pub(super) fn names_are_implied<R: Domain>(equations: &[MultiPoly<R>], space: &Space) -> bool {
    let names = space.variables.iter().map(|name| undeclared_name(name));
    names.collect::<Option<Vec<_>>>().is_some_and(|names| names.is_sorted())
        && (0..space.variables.len()).all(|v| equations.iter().any(|f| f.degree_in(v) > 0))
}

fn system<R: Domain>(equations: &[MultiPoly<R>], space: &Space, style: Style) -> String {
    let looks_projective = space.variables.len() >= 3 && equations.iter().all(MultiPoly::is_homogeneous);
    let has_usual_parameter =
        space.parameter().is_none_or(|name| name == "t") && space.variables.iter().all(|name| name != "t");
    let is_implied =
        names_are_implied(equations, space) && has_usual_parameter && space.projective == looks_projective;
    with_space(equations, space, is_implied, style)
}

fn with_space<R: Domain>(
    equations: &[MultiPoly<R>],
    space: &Space,
    is_implied: bool,
    style: Style,
) -> String {
    let printer = Printer::new(space, style == Style::Latex);
    let mut lines = equations.iter().map(|f| printer.polynomial(f, &space.variables) + " = 0");
    let text = lines.join(style.either("; ", ", \\quad "));
    if is_implied { text } else { text + &style.words(" in ") + &space.written(style) }
}

fn gram_matrix<R: Base>(form: &QuadraticForm<R>, style: Style) -> String {
    if style == Style::Plain {
        return style.list(form.gram());
    }
    let mut rows = form.gram().iter().map(|row| row.iter().map(|entry| entry.written(style)).join(" & "));
    format!("\\begin{{pmatrix}} {} \\end{{pmatrix}}", rows.join(" \\\\ "))
}

const PLANE: [Name; 3] = [Name::letter('x'), Name::letter('y'), Name::letter('z')];

fn over_quadratic_field(conic: &ConicOverQuadraticField, style: Style) -> String {
    let root = style.either(format!("sqrt({})", conic.d), format!("\\sqrt{{{}}}", conic.d));
    let equation = conic.form.polynomial(3).over(&MultiPoly::integer(2));
    let left = style.printer().polynomial(&equation, &PLANE.map(|name| name.to_string())).replace('t', &root);
    format!("{left} = 0{}{}({root})", style.words(" over "), rationals(style))
}

impl FromStr for Space {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parts = text.trim().strip_prefix('(').and_then(|text| text.split_once(") over Q"));
        let (names, field) =
            parts.ok_or_else(|| Error::invalid("expected a space such as (x, y) over Q(t)"))?;
        let parameter = match field.strip_prefix('(').and_then(|field| field.strip_suffix(')')) {
            None if !field.is_empty() => return Err(Error::invalid("the field must be Q or Q(t)")),
            name => name.map(str::parse).transpose()?,
        };
        let projective = names.contains(':');
        let names = names.trim_end().split_terminator(if projective { ':' } else { ',' });
        space(&names.map(str::parse).try_collect::<_, Vec<_>, _>()?, parameter, projective)
    }
}

/// The space with these names, if they differ.
pub(super) fn space(variables: &[Name], parameter: Option<Name>, projective: bool) -> Result<Space, Error> {
    if !variables.iter().chain(&parameter).all_unique() {
        return Err(Error::invalid("the variables and the parameter need different names"));
    }
    let variables = variables.iter().map(Name::to_string).collect();
    Ok(Space { variables, parameter: parameter.map(|name| name.to_string()), projective })
}

/// The names of a space, which must be over the field of `R`.
pub(super) fn naming<R: Domain>(space: &Space) -> Result<Naming, Error> {
    if space.parameter.is_some() != R::parameter().is_some() {
        return Err(Error::invalid("the space is over another field"));
    }
    let variables = space.variables.iter().map(|name| name.parse()).try_collect()?;
    Ok(Naming { variables: Some(variables), parameter: space.parameter().map(str::parse).transpose()? })
}

/// The equations, and the space if it follows them.
pub(super) fn split_space(text: &str) -> Result<(&str, Option<Space>), Error> {
    match text.split('#').next().and_then(|code| code.rsplit_once(" in ")) {
        Some((equations, space)) if space.contains(") over Q") => Ok((equations, Some(space.parse()?))),
        _ => Ok((text, None)),
    }
}

/// Reads equations for the library, whose functions take points as arguments.
fn without_point<R: Base>(text: &str) -> Result<Problem<R>, Error> {
    let (text, space) = split_space(text)?;
    let naming = space.as_ref().map(naming::<R>).transpose()?.unwrap_or_default();
    let problem = Source::new(text, &naming)?.problem()?;
    match space {
        _ if problem.point.is_some() => {
            Err(Error::invalid("parse the point after '@' on its own, as a Point"))
        }
        Some(space) if space.variables != problem.space.variables => {
            Err(Error::invalid("the space has another number of variables"))
        }
        Some(space) if space.projective && !problem.equations.iter().all(MultiPoly::is_homogeneous) => {
            Err(Error::invalid("an equation in projective space must be homogeneous"))
        }
        Some(space) => Ok(Problem { space, ..problem }),
        None => Ok(problem),
    }
}

impl<R: Base> FromStr for Conic<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let problem = without_point(text)?;
        Self::new(problem.equation()?, problem.space.clone())
    }
}

impl<R: Base> FromStr for Quadric<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let problem = without_point(text)?;
        Self::new(problem.equation()?, problem.space.clone())
    }
}

impl<R: Base> FromStr for QuadraticForm<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(Source::new(text, &Naming::default())?.form()?.0)
    }
}

impl FromStr for Surface {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (text, space) = split_space(text)?;
        if space.as_ref().is_some_and(Space::is_projective) {
            return Err(Error::invalid("a surface is affine"));
        }
        let naming = space.as_ref().map(naming::<Integer>).transpose()?.unwrap_or_default();
        Source::of_surface(text, naming.variables)?.surface().map(|(surface, _)| surface)
    }
}

impl<R: Base> FromStr for PlaneCurve<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let problem = without_point(text)?;
        Self::new(problem.equation()?, problem.space.clone())
    }
}

impl<R: Base> FromStr for GenusOneCurve<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let problem = without_point(text)?;
        Self::new(&problem.equations, problem.space, &Budget::default())
    }
}

impl FromStr for HyperellipticCurve {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let problem = without_point(text)?;
        Self::new(problem.equation()?, problem.space.clone())
    }
}

/// A homogeneous equation in x, y and z, linear in `sqrt(d)`. Without that root, `over Q(sqrt(d))` must follow.
impl FromStr for ConicOverQuadraticField {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (equation, field) = text.rsplit_once(" over Q").unwrap_or((text, text));
        let d = radical::radicand(field)
            .ok_or_else(|| Error::invalid("name the field, as in over Q(sqrt(2))"))?;
        let naming = Naming { variables: Some(PLANE.into()), parameter: Some(radical::ROOT) };
        let problem =
            Source::verbatim(&radical::with_named_root(equation, d)?, &naming)?.problem::<Poly>()?;
        let [equation] = &problem.equations[..] else { return Err(Error::invalid("expected one equation")) };
        if !equation.terms().iter().all(|(monomial, c)| monomial.degree() == 2 && c.degree() <= Some(1)) {
            return Err(Error::invalid("expected a quadratic form whose coefficients are a + b*sqrt(d)"));
        }
        let monomials = [[2, 0, 0], [1, 1, 0], [0, 2, 0], [1, 0, 1], [0, 1, 1], [0, 0, 2]];
        let part = |power| monomials.map(|m| equation.coefficient(&m).coefficient(power).numerator().clone());
        Self::new(element(d)?, part(0), part(1))
    }
}
