//! `conica verify`: rechecks a stored record against its own input.

mod claims;
mod curve;
mod form;
mod maps;
mod points;
mod quadric;
mod read;

use malachite::Integer;

use super::arguments::ANGLES;
use super::input::Line;
use super::problem;
use super::record::{Record, Status, Value};
use crate::budget::Budget;
use crate::error::Error;
use crate::poly::Poly;
use crate::text::problem::Naming;
use claims::Claims;

/// The longest record, in bytes.
pub(super) const MAX_RECORD: usize = 1 << 28;

pub(super) fn answer(line: &Line, budget: &Budget, record: &mut Record) -> Result<(), Error> {
    let mut claims = Claims::new(&line.text, budget)?;
    record.input.clone_from(&claims.input);
    let fault = match recheck(&mut claims) {
        Err(error @ Error::Parse { .. }) => {
            return Err(Error::invalid(format!(
                "the record holds an expression that cannot be read: {error}"
            )));
        }
        result => result.err(),
    };
    record.push("line", line.number.map_or(Value::Null, |number| Value::Number(number.to_string())));
    let (checked, unchecked) = claims.finish();
    record.status = match (checked.is_empty(), unchecked.is_empty()) {
        (true, _) => Status::Unchecked,
        (false, true) => Status::Verified,
        (false, false) => Status::Partial,
    };
    let list = |items: Vec<String>| Value::List(items.into_iter().map(Value::Text).collect());
    let words = (!checked.is_empty()).then(|| checked.join(", ").replace('_', " "));
    record.push("checked", Value::Data(Box::new(list(checked)), words));
    record.push("unchecked", list(unchecked));
    match fault {
        Some(Error::Invalid(reason)) => {
            record.status = Status::Rejected;
            record.push("reason", Value::Text(reason));
            Ok(())
        }
        other => other.map_or(Ok(()), Err),
    }
}

/// [`Error::Invalid`] names a claim that is false.
fn recheck(claims: &mut Claims) -> Result<(), Error> {
    if claims.status == Status::Error || claims.status == Status::Unknown && claims.is_empty() {
        claims.skip_all("the record holds no result");
        return Ok(());
    }
    if claims.command == "problem" {
        return classical(claims);
    }
    let naming = claims.naming()?;
    let over_either = |claims, over_q: Check, over_qt: Check| match naming.parameter {
        Some(_) => over_qt(claims, &naming),
        None => over_q(claims, &naming),
    };
    match claims.command.clone().as_str() {
        "conic" | "quadric" => over_either(claims, quadric::quadric::<Integer>, quadric::quadric::<Poly>),
        "form" => over_either(claims, form::over_q, form::form::<Poly>),
        "weierstrass" => over_either(claims, curve::over_q, curve::weierstrass::<Poly>),
        "surface" => quadric::surface(claims, &naming),
        "points" => points::group(claims, &naming),
        "search" => points::search(claims, &naming),
        other => Err(Error::invalid(format!("command: \"{other:.40}\" gives no results to recheck"))),
    }
}

type Check = fn(&mut Claims, &Naming) -> Result<(), Error>;

fn classical(claims: &mut Claims) -> Result<(), Error> {
    let angle = claims.take("angle").map(|degrees| {
        let known = ANGLES.iter().find(|(name, _)| name.parse().ok() == degrees.as_u64());
        known.map(|(_, angle)| *angle).ok_or_else(|| Error::invalid("angle: it is not 60, 90 or 120"))
    });
    let (problem, _) = problem::read(&claims.input, angle.transpose()?)?;
    if let Some(solution) = claims.if_status("solution", Status::Solved)? {
        let solution = read::vector(&solution, None)?;
        claims.confirm("solution", problem.holds(&solution), "it does not solve the problem")?;
        claims.compare(|record| {
            problem::measure(&solution, record);
            Ok(())
        })?;
    }
    if let Some(obstruction) = claims.if_status("obstruction", Status::None)? {
        claims::ensure("obstruction", obstruction["rank"] == 0, "it is not a rank of 0")?;
        claims.skip("obstruction", "a rank of 0 needs the descent again");
    }
    Ok(())
}
