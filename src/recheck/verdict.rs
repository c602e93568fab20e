//! What a recheck finds.

use std::fmt::{Display, Formatter};

use crate::budget::Limit;
use crate::error::Error;

/// Which claims of a stored record hold. A claim is named by its field, such as `point` or `rank.upper`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The claims that hold.
    pub checked: Vec<String>,
    /// The claims that were neither confirmed nor refuted.
    pub unchecked: Vec<Remark>,
    /// The claim that is false. The recheck ends at the first.
    pub failed: Option<Remark>,
    /// The limit that ended the recheck.
    pub limit: Option<Limit>,
}

/// A [`Verdict`] in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Standing {
    /// Every claim holds.
    Verified,
    /// Some claims hold, and the others were not checked.
    Partial,
    /// Nothing could be checked.
    Unchecked,
    /// A limit was reached.
    Unknown,
    /// A claim is false.
    Rejected,
}

/// What is said of a claim that is false or unchecked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// The field, unless the remark is on the whole record.
    pub claim: Option<String>,
    /// Why. There is no reason for a field that no check took up.
    pub reason: Option<String>,
}

impl Verdict {
    /// The verdict in one word.
    pub fn standing(&self) -> Standing {
        match self {
            Self { failed: Some(_), .. } => Standing::Rejected,
            Self { limit: Some(_), .. } => Standing::Unknown,
            _ if self.checked.is_empty() => Standing::Unchecked,
            _ if self.unchecked.is_empty() => Standing::Verified,
            _ => Standing::Partial,
        }
    }
}

impl Remark {
    pub(super) fn new(claim: &str, reason: &str) -> Self {
        Self { claim: Some(claim.into()), reason: Some(reason.into()) }
    }
}

impl Display for Standing {
    fn fmt(&self, f: &mut Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// `claim: reason`, or the one that there is.
impl Display for Remark {
    fn fmt(&self, f: &mut Formatter<'_>) -> std::fmt::Result {
        f.pad(&[&self.claim, &self.reason].into_iter().flatten().cloned().collect::<Vec<_>>().join(": "))
    }
}

/// The standing, then a line for each claim that is not confirmed.
impl Display for Verdict {
    fn fmt(&self, f: &mut Formatter<'_>) -> std::fmt::Result {
        self.standing().fmt(f)?;
        self.failed.iter().try_for_each(|remark| write!(f, ": {remark}"))?;
        self.limit.iter().try_for_each(|limit| write!(f, ": {limit}"))?;
        self.unchecked.iter().try_for_each(|remark| write!(f, "\nunchecked {remark}"))
    }
}

/// Why a recheck ends early.
pub(super) enum Halt {
    False(Remark),
    Limit(Limit),
    /// An expression cannot be parsed, which says nothing about its truth.
    Unreadable(Error),
}

pub(super) type Check<T = ()> = Result<T, Halt>;

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// A value that is not of the kind claimed makes the claim false.
impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        match error {
            Error::Invalid(reason) => Self::False(Remark { claim: None, reason: Some(reason) }),
            Error::Limit(limit) => Self::Limit(limit),
            Error::Parse { .. } => Self::Unreadable(error),
        }
    }
}

pub(super) fn refuted(claim: &str, reason: &str) -> Halt {
    Halt::False(Remark::new(claim, reason))
}

/// Rejects the record unless the claim holds.
pub(super) fn demand(claim: &str, holds: bool, otherwise: &str) -> Check {
    if holds { Ok(()) } else { Err(refuted(claim, otherwise)) }
}

/// Names the field that a fault is in.
pub(super) fn in_field<E: Into<Halt>>(claim: &str) -> impl Fn(E) -> Halt {
    move |error| match error.into() {
        Halt::False(inner) => refuted(claim, &inner.to_string()),
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fault_is_put_down_to_the_outermost_field() {
        let inner = in_field("map")(Error::invalid("expected a list"));
        let Halt::False(remark) = in_field("parametrization")(inner) else { panic!("the claim is false") };
        assert_eq!(remark, Remark::new("parametrization", "map: expected a list"));
        assert!(matches!(in_field("map")(Limit::Time), Halt::Limit(Limit::Time)));
    }
}
