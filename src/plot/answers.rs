//! What a plot shows of each kind of answer.

use itertools::Itertools;
use malachite::Integer;

use super::panel::Panel;
use crate::answer::{Text, conic, curve, points, weierstrass};
use crate::budget::Budget;
use crate::elliptic::CurvePoint;
use crate::text::problem::Source;
use crate::variety::point::Point;

/// The curve as it was given, if it lies in a plane.
fn given(text: &Text) -> Option<Panel> {
    Panel::of_problem(
        &Source::new(text.problem, &text.naming).ok()?.with_denominators().problem().ok()?,
        text.problem,
    )
}

pub(crate) fn conic(text: &Text, found: &conic::Findings<Integer>) -> Option<Panel> {
    let small = found.points.as_deref().unwrap_or_default();
    Some(given(text)?.marking("point", found.point.as_slice()).marking("small points", small))
}

/// The curve with its rational singular points, and the points of the simplest parameters.
pub(crate) fn curve(text: &Text, found: &curve::Findings<Integer>, budget: &Budget) -> Option<Panel> {
    let singular = found.singular_points.clone().or_else(|| found.curve.singular_points(budget).ok());
    let singular = singular.unwrap_or_default();
    let parameters = [[0, 1], [1, 1], [-1, 1], [2, 1], [-2, 1], [1, 2], [-1, 2]].into_iter();
    let at = |s: [i32; 2]| {
        let s = Point::of_vector(s.map(Integer::from).into(), found.curve.space().is_projective())?;
        found.parametrization.as_ref()?.map(&s)
    };
    let others = parameters.filter_map(at).filter(|point| !singular.contains(point)).unique().collect_vec();
    Some(given(text)?.marking("singular point", &singular).marking("small parameters", &others))
}

/// The curve, and what each step makes of it.
pub(crate) fn weierstrass(text: &Text, found: &weierstrass::Findings<Integer>) -> Vec<Panel> {
    let given = given(text).map(|panel| panel.marking("base point", found.point.as_slice()));
    let (names, stages) = (found.curve.space().capitals(), found.map.iter().flat_map(|map| &map.stages));
    given.into_iter().chain(stages.filter_map(|stage| Panel::of_stage(stage, &names))).collect()
}

/// A curve that does not lie in a plane is shown by its minimal model.
pub(crate) fn points(text: &Text, found: &points::Findings) -> Option<Panel> {
    let group = found.group.as_ref()?;
    if let Some(panel) = given(text) {
        return Some(panel.marking("generator", &found.generators).marking("torsion", &found.torsion));
    }
    let [generators, torsion] = [&group.generators, &group.torsion.points]
        .map(|points| points.iter().map(CurvePoint::in_plane).collect_vec());
    let panel = Panel::of_curve(found.map()?.curve(), &found.space.capitals())?;
    Some(panel.marking("generator", &generators).marking("torsion", &torsion))
}
