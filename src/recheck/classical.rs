//! Rechecks the solution of a classical problem, or that there is none.

use super::claims::{Claims, Status};
use super::verdict::{Check, demand, in_field, refuted};
use crate::field::fraction::Fraction;
use crate::outcome::Outcome;
use crate::text::classical::{ANGLES, read};

pub(super) fn check(claims: &mut Claims) -> Check {
    let angle = claims.take("angle")?.map(|degrees| {
        let known = ANGLES.iter().find(|(name, _)| name.parse().ok() == degrees.as_u64());
        known.map(|(_, angle)| *angle).ok_or_else(|| refuted("angle", "it is not 60, 90 or 120"))
    });
    let problem = read(claims.input, angle.transpose()?)?;
    if let Some(solution) = claims.if_status("solution", Status::Solved)? {
        let solution = claims.read.vector(&solution).map_err(in_field("solution"))?;
        claims.confirm("solution", problem.holds(&solution), "it does not solve the problem")?;
        let height = solution.iter().map(Fraction::naive_height).max();
        claims.compare("digits", height.map(|height| height.to_string().len()))?;
        demand("status", claims.status != Status::None && !claims.has("obstruction"), "there is a solution")?;
    }
    if let Some(obstruction) = claims.if_status("obstruction", Status::None)? {
        let is_rank = obstruction["rank"] == 0 && obstruction["place"].is_null();
        demand("obstruction", is_rank, "it is not a rank of 0")?;
        match problem.solve(claims.budget)? {
            Outcome::Solved(_) => return Err(refuted("obstruction", "there is a solution")),
            Outcome::Unknown(limit) if limit.is_fault() => return Err(limit.into()),
            outcome => {
                let is_proved = matches!(outcome, Outcome::None(_));
                claims.confirm_or_skip(
                    "obstruction",
                    is_proved,
                    "the descent did not prove a rank of 0 again",
                )?;
            }
        }
    }
    Ok(())
}
