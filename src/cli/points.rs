//! `conica points`.

use itertools::Itertools;
use malachite::Integer;

use super::arguments::PointsOptions;
use super::plot::Panel;
use super::record::{Record, Value};
use super::{Task, fields, in_flag};
use crate::descent::spaces::{Fate, HomogeneousSpace};
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::genus_one::GenusOneCurve;
use crate::genus_one::map::{Model, WeierstrassMap};
use crate::mordell_weil::group::MordellWeil;
use crate::mordell_weil::options::PointSearch;
use crate::mordell_weil::schedule::Reach;
use crate::outcome::Outcome;
use crate::text::print::{Printer, tuple};
use crate::text::problem::{Problem, Source};
use crate::variety::point::Point;

/// The significant digits of a height.
const DIGITS: f64 = 13.0;
/// How many of the open coverings a record names.
const NAMED: usize = 4;

pub(super) fn answer(options: &PointsOptions, task: &Task, record: &mut Record) -> Result<(), Error> {
    let problem = Source::new(task.text, &task.common.naming())?.within(&task.budget).problem::<Integer>()?;
    let Some((curve, map)) = model(&problem, task, record)? else { return Ok(()) };
    let space = &problem.space;
    let known = options.known.iter().map(|text| match &map {
        Some(map) => map.map(&Source::of_scalars(text, None)?.lone_point(Some(space))?),
        None => text.parse(),
    });
    let search = PointSearch {
        method: options.method,
        known: known.try_collect().map_err(in_flag("--known"))?,
        saturate: options.saturate,
        bound: options.bound,
        wanted: None,
        trace: options.trace,
        coverings: options.coverings,
    };
    let group = curve.points(&search, &task.budget)?;
    let printer = Printer::new(space, task.is_latex());
    let given = |points: &[CurvePoint<Integer>]| -> Result<Vec<_>, Error> {
        points
            .iter()
            .map(|point| map.as_ref().map_or_else(|| Ok(point.in_plane()), |map| map.unmap(point)))
            .collect()
    };
    let listed = |points: &[Point<Integer>]| {
        Value::List(points.iter().map(|point| fields::point(point, printer)).collect())
    };
    if options.trace {
        record.push("trace", Value::List(group.trace.iter().cloned().map(Value::Text).collect()));
    }
    record.push("rank", rank(&group));
    let (torsion, (structure, words)) = (given(&group.torsion.points)?, fields::structure(&group.torsion));
    let written = torsion
        .iter()
        .map(|point| printer.formula(tuple(&printer.coordinates(point), point.projective)))
        .join(", ");
    let data = Value::Object(vec![("structure", structure), ("points", listed(&torsion))]);
    record.push("torsion", Value::Data(Box::new(data), Some(format!("{words}: {written}"))));
    let shown = |value: Value| if group.generators.is_empty() { value.hidden() } else { value };
    let generators = given(&group.generators)?;
    record.push("generators", shown(listed(&generators)));
    record.heights.clone_from(&group.heights);
    if task.is_drawn() {
        let panel = Panel::of_problem(&problem, task.text)
            .map(|panel| panel.marking("generator", &generators).marking("torsion", &torsion));
        let on_model = || {
            let [generators, torsion] = [&group.generators, &group.torsion.points]
                .map(|points| points.iter().map(CurvePoint::in_plane).collect_vec());
            Some(
                Panel::of_curve(&curve, &space.capitals())?
                    .marking("generator", &generators)
                    .marking("torsion", &torsion),
            )
        };
        record.panels.extend(panel.or_else(on_model));
    }
    record.push("heights", shown(Value::List(group.heights.iter().copied().map(decimal).collect())));
    record.push("regulator", shown(decimal(group.regulator)));
    let bound = Box::new(Value::Number(group.saturated_to.to_string()));
    record.push(
        "saturated",
        shown(Value::Data(bound, Some(format!("at every prime up to {}", group.saturated_to)))),
    );
    if options.coverings {
        record.push("coverings", Value::List(group.coverings.iter().map(covering).collect()));
    }
    if !group.searched.is_empty() {
        record.push("searched", Value::List(group.searched.iter().take(NAMED).map(reach).collect()));
    }
    group.limit.map_or(Ok(()), |limit| Err(limit.into()))
}

/// The curve, and the map to it unless it was given in Weierstrass form.
type Given = (EllipticCurve<Integer>, Option<WeierstrassMap<Integer>>);

/// `None` if the model has no point.
fn model(problem: &Problem<Integer>, task: &Task, record: &mut Record) -> Result<Option<Given>, Error> {
    let curve = GenusOneCurve::new(&problem.equations, problem.space.clone(), &task.budget)?;
    record.space(&problem.space);
    let given = problem.point.as_ref().map(|point| curve.accept(point)).transpose()?;
    if let (Some(curve), None) = (curve.as_weierstrass(), &given) {
        return Ok(Some((curve, None)));
    }
    let printer = Printer::new(&problem.space, task.is_latex());
    let origin = given.map_or_else(|| curve.solve(&task.budget), Outcome::Solved);
    let Some(origin) = record.outcome(origin, "point", printer)? else { return Ok(None) };
    let map = curve.to_weierstrass(&origin, Model::Minimal, &task.budget)?;
    record.push("origin", fields::point(&origin, printer));
    record.push("curve", fields::curve(map.curve(), &problem.space, printer));
    Ok(Some((map.curve().clone(), Some(map))))
}

fn rank(group: &MordellWeil) -> Value {
    let (lower, number) = (group.generators.len(), |n: usize| Value::Number(n.to_string()));
    let words = match group.upper_bound {
        Some(upper) if upper == lower => lower.to_string(),
        Some(upper) => format!("from {lower} to {upper}"),
        None => format!("at least {lower}"),
    };
    let bounds = vec![("lower", number(lower)), ("upper", group.upper_bound.map_or(Value::Null, number))];
    Value::Data(Box::new(Value::Object(bounds)), Some(words))
}

fn decimal(x: f64) -> Value {
    let exponent = if x.is_normal() { x.abs().log10().floor() } else { 0.0 };
    Value::Exact(format!("{x:.*}", (DIGITS - 1.0 - exponent).max(1.0) as usize))
}

fn reach(Reach { coverings, coordinates, height }: &Reach) -> Value {
    let words = format!("{coverings} up to coordinates of {coordinates:.0e} (height about {height:.0})");
    let data = Value::Object(vec![
        ("coverings", Value::Text(coverings.clone())),
        ("coordinates", Value::Number(format!("{coordinates:.0}"))),
        ("height", Value::Number(format!("{height:.0}"))),
    ]);
    Value::Data(Box::new(data), Some(words))
}

fn covering(space: &HomogeneousSpace) -> Value {
    let (fate, words) = match space.fate {
        Fate::Torsion => ("torsion", "has a torsion point"),
        Fate::Point => ("point", "has a point of infinite order"),
        Fate::Empty => ("empty", "has no point"),
        Fate::Open => ("open", "is open"),
    };
    let label = Value::List(space.label.iter().map(|d| Value::Exact(d.to_string())).collect());
    let data = Value::Object(vec![("label", label), ("fate", Value::Text(fate.into()))]);
    Value::Data(Box::new(data), Some(format!("({}) {words}", space.label.iter().join(", "))))
}
