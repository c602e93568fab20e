//! One request inside another program, which must be able to interrupt it.
//!
//! Work that takes long has threads of its own, so nothing is shared between calls or lost in a fork.

use std::io;
use std::num::NonZeroU16;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::allocator::keep_blocks;
use super::checkpoint::{self, Saver};
use super::given::Given;
use super::question::Request;
use super::reply::Reply;
use crate::budget::{Budget, Limit};
use crate::error::Error;

/// How long a problem is tried on the caller's thread: a few times what starting threads costs.
const TRIAL: Duration = Duration::from_millis(1);
/// A problem that nests deeper may need more stack than the caller has.
const MOST_NESTING: usize = 32;
/// Rayon never frees the few kilobytes that make a thread a pool, so only this many threads become one.
const MOST_CALLERS: usize = 1024;

/// Threads with room on their stacks for the deepest recursion.
pub(crate) fn threads(count: Option<NonZeroU16>) -> ThreadPoolBuilder {
    ThreadPoolBuilder::new()
        .num_threads(count.map_or(0, |count| count.get().into()))
        .stack_size(16 << 20)
        .start_handler(|_| keep_blocks())
}

/// The same, with their handles. They end once the pool is dropped and its work is done.
pub(super) fn joinable(count: Option<NonZeroU16>) -> io::Result<(ThreadPool, Vec<JoinHandle<()>>)> {
    let mut handles = Vec::new();
    let pool = threads(count)
        .spawn_handler(|worker| {
            let builder = thread::Builder::new().stack_size(worker.stack_size().unwrap_or_default());
            builder.spawn(|| worker.run()).map(|handle| handles.push(handle))
        })
        // Without a handler, a panic would abort the host.
        .panic_handler(drop)
        .build();
    Ok((pool.map_err(|error| io::Error::other(format!("cannot start the threads: {error}")))?, handles))
}

/// Makes this thread a pool of one, in which parallel steps start no threads.
fn keep_to_this_thread() -> bool {
    static CALLERS: AtomicUsize = AtomicUsize::new(0);
    let adopt = || ThreadPoolBuilder::new().num_threads(1).use_current_thread().build().map(std::mem::forget);
    rayon::current_thread_index().is_some()
        || (CALLERS.fetch_add(1, Ordering::Relaxed) < MOST_CALLERS && adopt().is_ok())
}

/// A bound on how deep the brackets, fractions and towers of powers in a text nest.
fn nesting(text: &str) -> usize {
    // In a tower, only signs and one number or name stand between two powers. Brackets are counted apart.
    let is_storey = |between: &&str| {
        let exponent = between.trim_start_matches(|c: char| !c.is_ascii_alphanumeric());
        !exponent.contains(['+', '-', '*', '=', ',', ';'])
    };
    let storeys = ["^", "**"].map(|power| text.split(power).skip(1).filter(is_storey).count());
    text.bytes().filter(|byte| b"([{\\".contains(byte)).count() + storeys[0] + storeys[1]
}

impl Request {
    /// The reply, if this thread finds it at once. It is then the same as that from [`Request::start`].
    pub fn try_at_once(&self, given: &Given) -> Option<Reply> {
        self.try_within(given, TRIAL)
    }

    fn try_within(&self, given: &Given, time: Duration) -> Option<Reply> {
        let is_shallow = given.texts().map(nesting).sum::<usize>() <= MOST_NESTING;
        if self.shard.is_some() || self.checkpoint.is_some() || !is_shallow || !keep_to_this_thread() {
            return None;
        }
        let trial = Budget::trial(time);
        Some(self.reply_to(given, &trial)).filter(|_| !trial.is_cancelled())
    }

    /// Starts on a problem.
    ///
    /// # Errors
    /// If the checkpoint cannot be used, or the system has no threads to give.
    pub fn start(self: Arc<Self>, given: Given) -> io::Result<Running<Reply>> {
        let budget = Budget::unlimited();
        let saver = match self.spelled(&given) {
            Ok(problem) => checkpoint::start(&self, problem.text(), &budget)?,
            // The reply says why.
            Err(_) => None,
        };
        Running::start(self.threads, budget, move |budget| {
            let mut reply = self.reply_to(&given, budget);
            if let Err(error) = saver.map_or(Ok(()), Saver::finish) {
                reply.record.fail(&Error::invalid(error.to_string()));
            }
            reply
        })
    }
}

/// Work under way. Dropping it interrupts the work, and waits until its threads have ended.
pub struct Running<T> {
    outcome: Receiver<T>,
    threads: Vec<JoinHandle<()>>,
    budget: Budget,
}

impl<T: Send + 'static> Running<T> {
    /// Starts work that ends soon once `budget` is cancelled.
    ///
    /// # Errors
    /// If the system has no threads to give.
    pub fn start(
        threads: Option<NonZeroU16>,
        budget: Budget,
        work: impl FnOnce(&Budget) -> T + Send + 'static,
    ) -> io::Result<Self> {
        let ((pool, threads), (sender, outcome)) = (joinable(threads)?, mpsc::channel());
        let running = Self { outcome, threads, budget: budget.clone() };
        pool.spawn(move || _ = sender.send(work(&budget)));
        Ok(running)
    }
}

impl<T> Running<T> {
    /// The outcome, unless it is still not there after `time`. With it, all the threads have ended.
    pub fn wait(&mut self, time: Duration) -> Option<Result<T, Limit>> {
        let outcome = match self.outcome.recv_timeout(time) {
            Err(RecvTimeoutError::Timeout) => return None,
            outcome => outcome.map_err(|_| Limit::Fault("the worker ends with an answer")),
        };
        self.join();
        Some(outcome)
    }

    /// Ends the work soon. A reply is then unknown, with what has been found.
    pub fn interrupt(&self) {
        self.budget.cancel();
    }

    /// Interrupts the work, and leaves its threads to end by themselves.
    pub fn abandon(mut self) {
        self.threads.clear();
    }

    fn join(&mut self) {
        self.threads.drain(..).for_each(|thread| _ = thread.join());
    }
}

impl<T> Drop for Running<T> {
    fn drop(&mut self) {
        self.interrupt();
        self.join();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::answer::Format;
    use crate::request::Question;

    const HARD: &str = "x^2 - 2y^2 = (2^521 - 1)*(2^607 - 1)";

    #[test]
    fn an_interrupted_request_is_answered_once_its_threads_have_ended() {
        let request = Request::new(Question::Conic(Default::default()));
        let request = Request { time_limit: Duration::MAX, threads: NonZeroU16::new(3), ..request };
        let mut running = Arc::new(request).start(HARD.into()).unwrap();
        assert!(running.wait(Duration::ZERO).is_none() && running.threads.len() == 3);
        running.interrupt();
        let reply = running.wait(Duration::MAX).unwrap().unwrap();
        assert!(reply.status() == "unknown" && reply.render(Format::Text).contains("interrupted"));
        assert!(running.threads.is_empty());
    }

    #[test]
    fn a_tower_of_powers_nests_and_a_sum_of_them_does_not() {
        for storey in ["^1", " ^ -1", "**1", "^x_1", "^(1)", "^1**1"] {
            assert!(nesting(&format!("x{}", storey.repeat(40))) >= 40, "{storey}");
        }
        assert_eq!(nesting(&"x^2 - 3*y**2 + ".repeat(40)), 0);
    }

    #[test]
    fn a_trial_gives_the_whole_reply_or_none() {
        // The trial makes its thread a pool for good, so it gets one that no other test uses.
        let check = || {
            let (request, curve) =
                (Request::new(Question::Points(Default::default(), Vec::new())), "[877, 0]");
            let tried = request.try_within(&curve.into(), Duration::from_secs(3600)).unwrap();
            assert_eq!(rayon::current_num_threads(), 1);
            assert!(request.try_within(&curve.into(), Duration::ZERO).is_none());
            assert!(Request::new(Question::Conic(Default::default())).try_at_once(&HARD.into()).is_none());
            let whole = Arc::new(request).start(curve.into()).unwrap().wait(Duration::MAX).unwrap().unwrap();
            assert_eq!((tried.status(), tried.render(Format::Json)), ("solved", whole.render(Format::Json)));
        };
        thread::spawn(check).join().unwrap();
    }
}
