//! What a computation may spend, and what it is told in advance.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use malachite::Integer;

use crate::share::Share;

/// Why an answer is unknown.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The time ran out.
    #[error("time limit reached")]
    Time,
    /// The budget was [cancelled](Budget::cancel), as the command line's is by Ctrl-C.
    #[error("interrupted")]
    Interrupted,
    /// The time ran out on a composite number. Its factors can be given to [`Budget::with_factors`].
    #[error("time limit reached while factoring {0}")]
    Factoring(Integer),
    /// No method applies that could decide the question, and those that were tried are described.
    #[error("{0}")]
    Search(String),
    /// A result failed its exact check and was withheld. This is a fault in conica.
    #[error("a result failed its exact check; please report this input as a bug")]
    Unverified,
    /// The same, with the identity that should have held.
    #[error("an exact check failed ({0}); please report this input as a bug")]
    Fault(&'static str),
}

impl Limit {
    /// Whether this is a fault in conica, and not a limit on the work.
    pub fn is_fault(&self) -> bool {
        matches!(self, Self::Unverified | Self::Fault(_))
    }
}

/// How long results that are in hand may be worked on after a budget has ended.
const GRACE: Duration = Duration::from_millis(300);

/// The link between computations and whoever watches them.
#[derive(Debug, Default)]
struct Monitor {
    interrupted: AtomicBool,
    /// How the latest long computation stands.
    progress: Mutex<String>,
    /// The part of the searches that is wanted, if they are divided or saved.
    share: OnceLock<Share>,
    /// When a [trial](Budget::trial) cancels itself.
    trial_end: Option<Instant>,
}

/// A deadline, a way to [cancel](Budget::cancel), and any factors that the caller already knows.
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
    monitor: Arc<Monitor>,
    /// Whether an interruption is ignored.
    in_grace: bool,
    /// Where a search writes down what it has covered, if the caller wants that after a limit.
    covered: Option<Arc<Mutex<String>>>,
}

impl Budget {
    /// A budget that ends `time` from now.
    pub fn new(time: Duration) -> Self {
        Self {
            deadline: Instant::now().checked_add(time),
            factors: Vec::new(),
            may_split: true,
            monitor: Arc::default(),
            in_grace: false,
            covered: None,
        }
    }

    /// A budget that never ends.
    pub fn unlimited() -> Self {
        Self::new(Duration::MAX)
    }

    /// A budget that cancels itself, with no grace, when work on it or its clones would go on for more than `time`.
    /// Until then it behaves as [`Budget::unlimited`], so work that leaves it uncancelled has not been cut short.
    pub(crate) fn trial(time: Duration) -> Self {
        let monitor = Monitor { trial_end: Instant::now().checked_add(time), ..Monitor::default() };
        Self { monitor: monitor.into(), ..Self::unlimited() }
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
    /// [`Limit::Time`] once the deadline has passed, and [`Limit::Interrupted`] once it is cancelled.
    pub fn check(&self) -> Result<(), Limit> {
        if let Some(end) = self.monitor.trial_end {
            return self.check_trial(end, Duration::ZERO);
        }
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(Limit::Time),
            _ if !self.in_grace && self.is_cancelled() => Err(Limit::Interrupted),
            _ => Ok(()),
        }
    }

    /// The check of a trial, before a `step`.
    fn check_trial(&self, end: Instant, step: Duration) -> Result<(), Limit> {
        let now = Instant::now();
        if step >= end.saturating_duration_since(now) || self.is_cancelled() {
            self.cancel();
            return Err(Limit::Interrupted);
        }
        if self.deadline.is_some_and(|deadline| now >= deadline) { Err(Limit::Time) } else { Ok(()) }
    }

    /// [`Budget::check`] before a step of about these many nanoseconds that cannot be interrupted.
    ///
    /// A step that would end well after the deadline is refused at once, which also keeps its memory free.
    /// A very short one is let through without a look at the clock.
    #[inline]
    pub(crate) fn afford(&self, nanoseconds: u64) -> Result<(), Limit> {
        if nanoseconds < 10_000 { Ok(()) } else { self.check_ahead(Duration::from_nanos(nanoseconds)) }
    }

    fn check_ahead(&self, step: Duration) -> Result<(), Limit> {
        self.monitor.trial_end.map_or_else(|| self.check(), |end| self.check_trial(end, step))?;
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        if left.is_some_and(|left| step.saturating_sub(GRACE / 2) > left) { Err(Limit::Time) } else { Ok(()) }
    }

    /// Ends every computation on this budget or its clones, from any thread. Each returns soon, as it would
    /// at its deadline but with [`Limit::Interrupted`].
    ///
    /// ```
    /// use conica::{Budget, Conic, Integer, Limit, Outcome};
    ///
    /// let conic: Conic<Integer> = "x^2 - 2y^2 = (2^521 - 1)*(2^607 - 1)".parse()?;
    /// let budget = Budget::unlimited();
    /// let outcome = std::thread::scope(|scope| {
    ///     scope.spawn(|| budget.cancel());
    ///     conic.solve(&budget)
    /// });
    /// assert_eq!(outcome, Outcome::Unknown(Limit::Interrupted));
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn cancel(&self) {
        self.monitor.interrupted.store(true, Ordering::Relaxed);
    }

    /// Whether this budget, or a clone of it, has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.monitor.interrupted.load(Ordering::Relaxed)
    }

    /// How the latest long computation on this budget or its clones stands, in words for people. Only the
    /// search for generators reports.
    pub fn progress(&self) -> Option<String> {
        Some(self.monitor.progress.lock().ok()?.clone()).filter(|words| !words.is_empty())
    }

    /// A clone that ends `time` from now. So each problem of a batch has its own clock, and one call cancels all.
    #[must_use]
    pub fn renewed(&self, time: Duration) -> Self {
        Self { deadline: Instant::now().checked_add(time), ..self.clone() }
    }

    /// A clone that ends when half of the time that is left has passed, and at the latest after `most`.
    pub(crate) fn first_half(&self, most: Duration) -> Self {
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        self.renewed(left.map_or(most, |left| most.min(left / 2)))
    }

    /// Gives the searches on this budget and its clones only a share of their tasks. The first call counts.
    pub(crate) fn divide(&self, share: Share) {
        self.monitor.share.get_or_init(|| share);
    }

    pub(crate) fn share(&self) -> Option<&Share> {
        self.monitor.share.get()
    }

    pub(crate) fn report(&self, progress: impl FnOnce() -> String) {
        if let Ok(mut shown) = self.monitor.progress.lock() {
            *shown = progress();
        }
    }

    /// The same budget for one problem, on which a search can leave word of what it has covered.
    pub(crate) fn keeping_coverage(&self) -> Self {
        Self { covered: Some(Arc::default()), ..self.clone() }
    }

    /// Leaves word of all that has been searched in full, in case the budget ends in the next step.
    pub(crate) fn cover(&self, words: impl FnOnce() -> String) {
        if let Some(Ok(mut covered)) = self.covered.as_deref().map(Mutex::lock) {
            *covered = words();
        }
    }

    /// The last word that a search left.
    pub(crate) fn covered(&self) -> Option<String> {
        Some(self.covered.as_ref()?.lock().ok()?.clone()).filter(|words| !words.is_empty())
    }

    /// The same budget, with [`GRACE`] more. It gets a part of that even if one long step has used it up.
    pub(crate) fn with_grace(&self) -> Self {
        let (now, in_grace) = (Instant::now(), self.is_cancelled());
        let extended = |deadline: Instant| Some(deadline.checked_add(GRACE)?.max(now + GRACE / 4));
        let deadline = if in_grace { Some(now + GRACE) } else { self.deadline.and_then(extended) };
        Self { deadline, in_grace, ..self.clone() }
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

/// Passes on the verdict of an exact check of `identity`, which can fail only through a fault in conica.
pub(crate) fn ensure(holds: bool, identity: &'static str) -> Result<(), Limit> {
    if holds { Ok(()) } else { Err(Limit::Fault(identity)) }
}
