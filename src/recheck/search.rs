//! Rechecks the points that a search listed.

use malachite::Integer;

use super::claims::{Claims, Status};
use super::nonzero;
use super::quadric::check_points;
use super::verdict::{Check, demand};

pub(super) fn check(claims: &mut Claims) -> Check {
    let (problem, budget) = (claims.source()?.with_denominators().problem::<Integer>()?, claims.budget);
    claims.expect_space(&problem.space)?;
    nonzero::check(claims, &problem.nonzero)?;
    demand("status", claims.status != Status::None, "a search proves nothing beyond its bound")?;
    claims.expect("points", Status::Solved)?;
    let count = check_points(claims, &problem.space, |point| nonzero::is_solution(point, &problem, budget))?;
    let Some(count) = count else { return Ok(()) };
    claims.check("count", "it is not the number of points", |stored| Ok(*stored == count))?;
    for key in ["bound", "complete_to"] {
        if claims.take(key)?.is_some() {
            claims.skip(key, "that these are all the points up to it needs the search again");
        }
    }
    Ok(())
}
