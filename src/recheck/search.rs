//! Rechecks the points that a search listed.

use malachite::Integer;

use super::claims::{Claims, Status};
use super::quadric::check_points;
use super::verdict::{Check, demand};
use crate::text::algebra::{Algebra, Map};

pub(super) fn check(claims: &mut Claims) -> Check {
    let (problem, algebra) = (claims.source()?.problem::<Integer>()?, Algebra::free(claims.budget));
    claims.expect_space(&problem.space)?;
    demand("status", claims.status != Status::None, "a search proves nothing beyond its bound")?;
    claims.expect("points", Status::Solved)?;
    let count = check_points(claims, &problem.space, |point| {
        Ok(point.projective == problem.space.projective
            && algebra.satisfies(&Map::to_point(point), &problem.equations)?)
    })?;
    let Some(count) = count else { return Ok(()) };
    claims.check("count", "it is not the number of points", |stored| Ok(*stored == count))?;
    for key in ["bound", "complete_to"] {
        if claims.take(key)?.is_some() {
            claims.skip(key, "that these are all the points up to it needs the search again");
        }
    }
    Ok(())
}
