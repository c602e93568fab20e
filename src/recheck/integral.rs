//! Rechecks integer points and their families. That none is missing has no witness, so they are found again.

use std::cell::RefCell;
use std::collections::HashSet;

use itertools::Itertools;
use malachite::Integer;
use serde_json::{Value as Json, json};

use super::claims::{Claims, NOT_A_SOLUTION, Status};
use super::nonzero;
use super::quadric::check_points;
use super::verdict::{Check, demand, in_field, refuted};
use crate::budget::Budget;
use crate::conic::{Conic, Kind};
use crate::domain::Domain;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::genus_one::GenusOneCurve;
use crate::integral::family::IntegralFamily;
use crate::integral::genus_one::scan::scan;
use crate::integral::of_equation;
use crate::integral::options::{IntegralSearch, MOST_POINTS};
use crate::integral::points::IntegralPoints;
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::text::problem::Problem;
use crate::text::read::{self, Reader};
use crate::variety::Space;

type Rational = Fraction<Integer>;
/// The rows (a, b, c) of an affine map, whose new coordinates are ax + by + c.
type AffineMap = [[Rational; 3]; 2];

/// What a record lists, once each item has been shown to lie on the curve.
struct Listed {
    points: HashSet<[Integer; 2]>,
    families: HashSet<IntegralFamily>,
    /// The recurrence and its inverse.
    steps: Option<[AffineMap; 2]>,
    bound: Option<Integer>,
}

pub(super) fn check(claims: &mut Claims) -> Check {
    let problem = claims.source()?.with_denominators().problem::<Integer>()?;
    let (equation, space) = (problem.equation()?, &problem.space);
    claims.expect_space(space)?;
    demand("variables", space.variables.len() == 2, "a plane curve has two")?;
    demand("status", claims.status != Status::None, "an empty list of integer points is solved")?;
    let conic = Conic::new(equation, space.clone()).ok();
    claims.compare("kind", conic.as_ref().map(|conic| conic.kind().to_string()))?;
    let (points, steps) = (points(claims, &problem)?, steps(claims, equation)?);
    let families = families(claims, equation, steps.as_ref())?;
    let says_what_is_left_out = families.is_empty() || problem.nonzero.is_empty() || claims.has("nonzero");
    demand("nonzero", says_what_is_left_out, "the record lacks it")?;
    nonzero::check(claims, &problem.nonzero)?;
    let bound = claims.take("bound")?.map(|bound| integer(claims.read.scalar(&bound)?));
    let listed = Listed { points, families, steps, bound: bound.transpose().map_err(in_field("bound"))? };
    let assumes = claims.if_status("assumes", Status::Solved)?.unwrap_or_else(|| json!([]));
    demand("assumes", assumes == json!([]) || assumes == json!(["GRH"]), "it is not a list of hypotheses")?;
    if claims.take("covered")?.is_some() {
        claims.skip("covered", "the search is not repeated");
    }
    claims.expect("finite", Status::Solved)?;
    let mut finite = evident_finiteness(equation, space, conic.as_ref(), &listed, claims.budget);
    if claims.status == Status::Solved && equation.degree() > 2 && finite == Some(true) {
        // This search shares nothing with the proof.
        let scanned = scan(equation, claims.budget)?.points;
        let small =
            IntegralPoints { points: scanned, ..IntegralPoints::default() }.where_nonzero(&problem.nonzero);
        demand(
            "points",
            small.points.iter().all(|point| listed.points.contains(point)),
            "a small one is missing",
        )?;
    }
    if claims.status == Status::Solved || !listed.families.is_empty() || listed.bound.is_some() {
        let search = IntegralSearch {
            bound: listed.bound.clone(),
            max_points: MOST_POINTS,
            unconditional: assumes == json!([]),
            ..Default::default()
        };
        let again = of_equation(equation, space, &search, claims.budget)?.where_nonzero(&problem.nonzero);
        completeness(claims, &listed, &again, assumes == json!(["GRH"]))?;
        finite = finite.or(again.finite);
    }
    match finite {
        Some(finite) => claims.compare("finite", finite),
        None if claims.take("finite")?.is_some() => {
            claims.confirm_or_skip("finite", false, "it was not proved again")
        }
        None => Ok(()),
    }
}

fn integer(value: Rational) -> Result<Integer, Error> {
    let is_integer = value.denominator().is_one();
    is_integer.then(|| value.numerator().clone()).ok_or_else(|| Error::invalid("a value is not an integer"))
}

fn pair<T>(values: Vec<T>) -> Result<[T; 2], Error> {
    values.try_into().map_err(|_| Error::invalid("expected two values"))
}

fn integers(values: Vec<Rational>) -> Result<[Integer; 2], Error> {
    pair(values.into_iter().map(integer).try_collect()?)
}

fn points(claims: &mut Claims, problem: &Problem<Integer>) -> Check<HashSet<[Integer; 2]>> {
    let (budget, points) = (claims.budget, RefCell::new(HashSet::new()));
    claims.expect("points", Status::Solved)?;
    let count = check_points(claims, &problem.space, |point| {
        points.borrow_mut().insert(integers(point.coordinates())?);
        nonzero::is_solution(point, problem, budget)
    })?;
    claims.check("count", "it is not the number of points", |stored| {
        Ok(count.is_some_and(|count| *stored == count))
    })?;
    Ok(points.into_inner())
}

fn image(map: &AffineMap, point: &[Rational]) -> Vec<Rational> {
    map.iter().map(|[a, b, c]| a.times(&point[0]) + b.times(&point[1]) + c).collect()
}

/// The recurrence and its inverse: affine maps that preserve the equation, of determinant 1 and an integer trace
/// above 2 in size. Such a map's orbit is integral throughout if three neighbours in it are.
fn steps(claims: &mut Claims, equation: &MultiPoly<Integer>) -> Check<Option<[AffineMap; 2]>> {
    let Some(forward) = claims.take("recurrence")? else { return Ok(None) };
    let (backward, budget) = (claims.require("inverse")?, claims.budget);
    let row = |text: &Json| {
        let [top, bottom] = claims.read.function::<Integer>(read::text(text)?, &claims.variables)?;
        let bottom = bottom.as_constant().filter(|bottom| top.degree() <= 1 && !bottom.is_zero());
        let bottom = bottom.ok_or_else(|| Error::invalid("expected an expression of degree 1"))?;
        Ok::<_, Error>(
            [[1, 0], [0, 1], [0, 0]].map(|powers| Fraction::ratio(&top.coefficient(&powers), &bottom)),
        )
    };
    let affine_map = |stored: &Json| pair(read::list(stored)?.iter().map(row).try_collect()?);
    let forward: AffineMap = affine_map(&forward).map_err(in_field("recurrence"))?;
    let backward: AffineMap = affine_map(&backward).map_err(in_field("inverse"))?;
    demand("recurrence", equation.degree() == 2, "the curve is no conic")?;
    // No conic passes through all of these, so a quadratic identity that holds at them holds everywhere.
    for point in [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]].map(|point| point.map(Rational::integer)) {
        let moved = image(&forward, &point);
        let is_kept =
            equation.evaluate_within(&moved, budget)? == equation.evaluate_within(&point, budget)?;
        demand("recurrence", is_kept, "it does not preserve the equation")?;
        claims.confirm("inverse", image(&backward, &moved) == point, "it does not undo the recurrence")?;
    }
    let [[a, b, _], [c, d, _]] = &forward;
    let is_unit =
        (a.times(d) - b.times(c)).is_one() && integer(a.plus(d)).is_ok_and(|trace| trace.magnitude() > 2);
    claims.confirm("recurrence", is_unit, "it is not given by a unit of norm 1 and infinite order")?;
    Ok(Some([forward, backward]))
}

fn families(
    claims: &mut Claims,
    equation: &MultiPoly<Integer>,
    steps: Option<&[AffineMap; 2]>,
) -> Check<HashSet<IntegralFamily>> {
    let (reader, mut families) = (claims.read, HashSet::new());
    claims.for_each("families", |stored| {
        if equation.degree() > 2 {
            return Err(Error::invalid("the curve is no conic").into());
        }
        let fields = stored.as_object().map_or(0, |fields| fields.len());
        let (family, samples) = match (steps, fields) {
            (Some(steps), 1) => orbit(&stored, steps, reader)?,
            (None, 2) => polynomials(&stored, reader)?,
            _ => {
                return Err(
                    Error::invalid("expected a start with a recurrence, or a parameter and a map").into()
                );
            }
        };
        for point in samples {
            if !equation.evaluate_within(&point, reader.budget)?.is_some_and(|value| value.is_zero()) {
                return Err(Error::invalid(NOT_A_SOLUTION).into());
            }
            integers(point)?;
        }
        if families.insert(family) { Ok(()) } else { Err(Error::invalid("one is listed twice").into()) }
    })?;
    Ok(families)
}

/// A family, and points of it that are integer points of a conic only if all are.
type Sampled = (IntegralFamily, Vec<Vec<Rational>>);

fn orbit(stored: &Json, steps: &[AffineMap; 2], reader: Reader) -> Result<Sampled, Error> {
    let start = reader.vector(&stored["start"])?;
    let family = IntegralFamily::Orbit(integers(start.clone())?);
    let [after, before] = steps.each_ref().map(|step| image(step, &start));
    if after == start {
        return Err(Error::invalid("the recurrence does not move its start"));
    }
    Ok((family, vec![before, start, after]))
}

fn polynomials(stored: &Json, reader: Reader) -> Result<Sampled, Error> {
    let reader = reader.over(Some(read::text(&stored["parameter"])?.parse()?));
    let polynomial = |text: &Json| {
        let f = reader.scalar::<Poly>(text)?;
        let f = f.numerator().checked_div(f.denominator()).filter(|f| f.degree() <= Some(2));
        f.ok_or_else(|| Error::invalid("expected a polynomial of degree at most 2"))
    };
    let family: [Poly; 2] = pair(read::list(&stored["map"])?.iter().map(polynomial).try_collect()?)?;
    if family.iter().all(|f| f.degree() <= Some(0)) {
        return Err(Error::invalid("it has only one point"));
    }
    let samples =
        (-2..=2).map(|n| family.iter().map(|f| f.evaluate(&Rational::integer(n))).collect()).collect();
    Ok((IntegralFamily::Polynomials(family), samples))
}

/// Whether there are finitely many points, if the shape of the curve and one point decide that.
fn evident_finiteness(
    equation: &MultiPoly<Integer>,
    space: &Space,
    conic: Option<&Conic<Integer>>,
    listed: &Listed,
    budget: &Budget,
) -> Option<bool> {
    if equation.degree() > 2 {
        // Siegel's theorem.
        return GenusOneCurve::new(std::slice::from_ref(equation), space.clone(), budget).ok().map(|_| true);
    }
    let is_always_finite = conic.is_some_and(|conic| match (conic.kind(), conic.gram()) {
        (Kind::Hyperbola, gram) => (gram[0][1].squared() - &gram[0][0] * &gram[1][1]).sqrt().is_some(),
        (kind, _) => !matches!(kind, Kind::Parabola | Kind::Lines | Kind::ParallelLines | Kind::DoubleLine),
    });
    (is_always_finite || !listed.points.is_empty() || !listed.families.is_empty()).then_some(is_always_finite)
}

/// Compares what is `listed` with what has been found `again`.
fn completeness(claims: &mut Claims, listed: &Listed, again: &IntegralPoints, assumes_grh: bool) -> Check {
    let is_solved = claims.status == Status::Solved;
    let why_not =
        again.limit.as_ref().map_or_else(|| "it was proved again only under GRH".into(), ToString::to_string);
    let is_proved = again.limit.is_none() && (again.assumes.is_empty() || assumes_grh);
    let is_due = |point: &&[Integer; 2]| match &listed.bound {
        Some(bound) if !is_solved || again.finite != Some(true) => {
            point.iter().all(|x| x.cmp_size(bound).is_le())
        }
        _ => is_solved && again.finite == Some(true),
    };
    if let Some([x, y]) = again.points.iter().filter(is_due).find(|point| !listed.points.contains(*point)) {
        return Err(refuted("points", &format!("({:.60}, {:.60}) is missing", x.to_string(), y.to_string())));
    }
    if is_solved && again.finite == Some(false) {
        demand("families", !listed.families.is_empty(), "the record lacks them")?;
        demand("bound", listed.bound.is_some(), "the record lacks it")?;
    }
    if listed.bound.is_some() {
        claims.confirm_or_skip("bound", is_proved, &why_not)?;
    }
    if listed.families.is_empty() {
        return if is_solved { claims.confirm_or_skip("status", is_proved, &why_not) } else { Ok(()) };
    } else if again.families.is_empty() {
        return claims.confirm_or_skip("families", false, &why_not);
    }
    let step = again.recurrence.as_ref().map(|step| step.coefficients());
    let is_same_step = step.zip(listed.steps.as_ref()).is_none_or(|(step, steps)| steps.contains(&step));
    let found = again.families.iter().filter(|family| listed.families.contains(family)).count();
    // No family of conica's lies in the union of its others.
    let are_some_of_ours = is_same_step && found == listed.families.len();
    demand("families", !are_some_of_ours || found == again.families.len(), "one is missing")?;
    let why_not =
        "they give integer points, but are not written as conica writes them, so some may be missing";
    claims.confirm_or_skip("families", is_same_step && found == again.families.len(), why_not)
}
