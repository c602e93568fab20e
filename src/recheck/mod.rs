//! Rechecks a stored record against its own input. The record is not trusted: whatever it holds, the
//! recheck ends with its budget and in bounded memory.

mod claims;
mod classical;
mod curve;
mod fields;
mod form;
mod heights;
mod integral;
mod nonzero;
mod parametrization;
mod plane_curve;
mod points;
mod quadric;
mod search;
mod solve;
mod surface;
mod symbolic;
pub(crate) mod verdict;

use malachite::Integer;

use crate::budget::Budget;
use crate::error::Error;
use crate::poly::Poly;
use crate::text::problem::Name;
use crate::text::read::{Reader, Room};
use crate::variety::BETWEEN_PARAMETERS;
use claims::{Claims, Status};
use fields::Fields;
use verdict::{Check, Halt, Verdict, refuted};

/// Fields that claim nothing.
const REMARKS: [&str; 10] = [
    "reason",
    "recognised",
    "reduced",
    "searched",
    "forecast",
    "covered",
    "seconds",
    "lattices",
    "member",
    "shard",
];

/// Checks the claims of a JSON record, as `conica verify` does, against the record's own `input`.
///
/// # Errors
/// If the text is not a record, or an expression in it cannot be read. A false claim is no error, and
/// neither is a limit: both are in the [`Verdict`].
///
/// # Cost
/// Points and maps are substituted. The conductor, Hasse invariants and an upper bound on the rank cost
/// what they did at first, which includes factoring.
///
/// ```
/// use conica::{Budget, Standing, recheck};
///
/// let record = r#"{"input": "x^2 + y^2 = 13", "status": "solved", "command": "conic",
///                  "variables": ["x", "y"], "point": ["2", "3"]}"#;
/// assert_eq!(recheck(record, &Budget::default())?.standing(), Standing::Verified);
///
/// let verdict = recheck(&record.replace("13", "14"), &Budget::default())?;
/// assert_eq!(verdict.to_string(), "rejected: point: the equation does not hold there");
/// # Ok::<(), conica::Error>(())
/// ```
#[doc(alias = "verify")]
pub fn recheck(record: &str, budget: &Budget) -> Result<Verdict, Error> {
    StoredRecord::new(record)?.recheck(budget)
}

/// A JSON record whose head has been read. [`recheck`] is the short way to use it.
#[derive(Clone, Debug)]
pub struct StoredRecord<'a> {
    input: String,
    command: String,
    status: Status,
    claims: Fields<'a>,
}

impl<'a> StoredRecord<'a> {
    /// Reads `input`, `status` and `command`, and sets the other fields aside.
    ///
    /// # Errors
    /// If the text is not a JSON object with those fields.
    pub fn new(text: &'a str) -> Result<Self, Error> {
        let mut claims = fields::split(text)?;
        let mut head = |key: &str| {
            let value = claims.remove(key).and_then(|value| serde_json::from_str::<String>(value.get()).ok());
            value.ok_or_else(|| Error::invalid(format!("the record has no \"{key}\"")))
        };
        let (input, status, command) = (head("input")?, head("status")?, head("command")?);
        let status = match status.as_str() {
            "solved" => Status::Solved,
            "none" => Status::None,
            "unknown" => Status::Unknown,
            "error" => Status::Error,
            _ => return Err(Error::invalid("the status is not solved, none, unknown or error")),
        };
        claims.retain(|key, _| !REMARKS.contains(&key.as_str()));
        Ok(Self { input, command, status, claims })
    }

    /// The problem that the record answers.
    pub fn input(&self) -> &str {
        &self.input
    }

    /// The parameter of Q(t), if the record is over that field, or `a, b` over Q(a, b).
    /// A surface's `parameter` is one of its variables.
    pub fn parameter(&self) -> Option<String> {
        let stored = self.claims.get("parameter").filter(|_| self.command != "surface")?;
        let names = serde_json::from_str::<String>(stored.get()).ok()?;
        let names = names.split(BETWEEN_PARAMETERS).map(|name| Some(name.parse::<Name>().ok()?.to_string()));
        Some(names.collect::<Option<Vec<_>>>()?.join(BETWEEN_PARAMETERS))
    }

    /// Checks the claims, as [`recheck`] does.
    ///
    /// # Errors
    /// If an expression cannot be read.
    pub fn recheck(&self, budget: &Budget) -> Result<Verdict, Error> {
        let room = Room::new();
        let reader = Reader { parameter: None, budget, room: &room };
        let mut claims = Claims::new(&self.input, self.status, self.claims.clone(), reader);
        let (failed, limit) = match check(&self.command, &mut claims) {
            Ok(()) => (None, None),
            Err(Halt::False(remark)) => (Some(remark), None),
            Err(Halt::Limit(limit)) => (None, Some(limit)),
            Err(Halt::Unreadable(error)) => {
                let fault = format!("the record holds an expression that cannot be read: {error}");
                return Err(Error::invalid(fault));
            }
        };
        let (checked, unchecked) = claims.finish();
        Ok(Verdict { checked, unchecked, failed, limit })
    }
}

fn check(command: &str, claims: &mut Claims) -> Check {
    if claims.status == Status::Error || claims.status == Status::Unknown && claims.is_empty() {
        claims.skip_all("the record holds no result");
        return Ok(());
    }
    if command == "problem" {
        return classical::check(claims);
    }
    if claims.has("parameters") {
        return symbolic::check(command, claims);
    }
    claims.take_names()?;
    match (command, claims.read.parameter) {
        ("conic" | "quadric", None) => quadric::check::<Integer>(claims),
        ("conic" | "quadric", Some(_)) => quadric::check::<Poly>(claims),
        ("form", None) => form::check_over_q(claims),
        ("form", Some(_)) => form::check::<Poly>(claims).map(drop),
        ("weierstrass", None) => curve::check_over_q(claims),
        ("weierstrass", Some(_)) => curve::check::<Poly>(claims).map(drop),
        ("curve", None) => plane_curve::check::<Integer>(claims),
        ("curve", Some(_)) => plane_curve::check::<Poly>(claims),
        ("solve", None) => solve::check::<Integer>(claims),
        ("solve", Some(_)) => solve::check::<Poly>(claims),
        ("surface", _) => surface::check(claims),
        ("points", _) => points::check(claims),
        ("integral", _) => integral::check(claims),
        ("search", _) => search::check(claims),
        _ => Err(refuted("command", &format!("\"{command:.40}\" gives no results to recheck"))),
    }
}
