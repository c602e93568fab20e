//! What a computation may spend, and what it is told in advance.

use std::time::{Duration, Instant};

use malachite::Integer;

/// Why an answer is unknown.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The time ran out.
    #[error("time limit reached")]
    Time,
    /// The time ran out on a composite number. Its factors can be given to [`Budget::with_factors`].
    #[error("time limit reached while factoring {0}")]
    Factoring(Integer),
    /// No method applies that could decide the question, and those that were tried are described.
    #[error("{0}")]
    Search(String),
    /// A result failed its exact check and was withheld. This is a fault in conica.
    #[error("a result failed its exact check; please report this input as a bug")]
    Unverified,
}

/// A deadline, and any factors that the caller already knows.
///
/// The clock starts when the budget is made, so make one for each problem. The default is 60 seconds.
///
/// ```
/// use conica::{Budget, Integer};
/// use std::time::Duration;
///
/// let budget = Budget::new(Duration::from_secs(5)).with_factors([Integer::from(1_000_003)]);
/// assert!(budget.check().is_ok());
/// ```
#[derive(Clone, Debug)]
pub struct Budget {
    deadline: Option<Instant>,
    factors: Vec<Integer>,
    may_split: bool,
}

impl Budget {
    /// A budget that ends `time` from now.
    pub fn new(time: Duration) -> Self {
        Self { deadline: Instant::now().checked_add(time), factors: Vec::new(), may_split: true }
    }

    /// A budget that never ends.
    pub fn unlimited() -> Self {
        Self::new(Duration::MAX)
    }

    /// Offers numbers to try first whenever an integer has to be factored.
    ///
    /// They are hints: a composite or irrelevant one cannot make an answer wrong.
    #[must_use]
    pub fn with_factors(mut self, factors: impl IntoIterator<Item = Integer>) -> Self {
        self.factors.extend(factors);
        self
    }

    /// Whether there is time left.
    ///
    /// # Errors
    /// [`Limit::Time`] once the deadline has passed.
    pub fn check(&self) -> Result<(), Limit> {
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(Limit::Time),
            _ => Ok(()),
        }
    }

    /// The same budget, on which factoring gives up at once on a composite of more than one word.
    pub(crate) fn without_splitting(&self) -> Self {
        Self { may_split: false, ..self.clone() }
    }

    pub(crate) fn may_split(&self) -> bool {
        self.may_split
    }

    pub(crate) fn factors(&self) -> &[Integer] {
        &self.factors
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(Duration::from_secs(60))
    }
}

/// Passes on the verdict of an exact check.
pub(crate) fn verify(holds: bool) -> Result<(), Limit> {
    if holds { Ok(()) } else { Err(Limit::Unverified) }
}
