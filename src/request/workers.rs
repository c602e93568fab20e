//! Threads that answer the requests of a batch as another program hands them in.

use std::collections::VecDeque;
use std::io;
use std::num::NonZeroU16;
use std::sync::{Arc, Barrier, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use super::given::Given;
use super::question::Request;
use super::reply::Reply;
use super::running::joinable;
use crate::budget::Budget;

/// The caller is woken for this many replies at a time, since waking it costs as much as a small problem.
const BUNCH: usize = 64;

/// Each problem has a tag `T`, which comes back with its reply. Dropping them interrupts the work, without waiting.
///
/// A forked process inherits none of the threads, and perhaps a lock that is held for good. There they take no
/// problem and give no reply.
pub struct Workers<T> {
    shared: Arc<Shared<T>>,
    threads: Mutex<Vec<JoinHandle<()>>>,
    count: usize,
    process: u32,
}

struct Shared<T> {
    state: Mutex<State<T>>,
    has_work: Condvar,
    has_replies: Condvar,
    budget: Budget,
}

/// It counts who waits, because a notification is a system call even if nobody does.
struct State<T> {
    queue: VecDeque<(T, Arc<Request>, Given)>,
    running: usize,
    resting: usize,
    replies: Vec<(T, Reply)>,
    is_awaited: bool,
    /// Whether the queue will get no more.
    is_closed: bool,
}

impl<T> State<T> {
    fn is_idle(&self) -> bool {
        self.queue.is_empty() && self.running == 0
    }

    fn is_worth_waking(&self) -> bool {
        self.replies.len() >= BUNCH || self.is_idle()
    }
}

impl<T> Shared<T> {
    fn lock(&self) -> MutexGuard<'_, State<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Once this returns, the thread helps with the parallel steps of the problems that are left.
    fn work(&self) {
        let mut state = self.lock();
        loop {
            state.resting += 1;
            let waited = self.has_work.wait_while(state, |state| state.queue.is_empty() && !state.is_closed);
            state = waited.unwrap_or_else(PoisonError::into_inner);
            state.resting -= 1;
            let Some((tag, request, given)) = state.queue.pop_front() else { return };
            state.running += 1;
            drop(state);
            let reply = request.reply_to(&given, &self.budget);
            drop((request, given));
            state = self.lock();
            state.running -= 1;
            state.replies.push((tag, reply));
            if state.is_worth_waking() && std::mem::take(&mut state.is_awaited) {
                self.has_replies.notify_all();
            }
        }
    }
}

impl<T: Send + 'static> Workers<T> {
    /// # Errors
    /// If the system has no threads to give.
    pub fn start(threads: Option<NonZeroU16>) -> io::Result<Self> {
        let (pool, threads) = joinable(threads)?;
        let (queue, replies) = Default::default();
        let shared = Arc::new(Shared {
            state: State { queue, running: 0, resting: 0, replies, is_awaited: false, is_closed: false }
                .into(),
            has_work: Condvar::new(),
            has_replies: Condvar::new(),
            budget: Budget::unlimited(),
        });
        // A thread that first took up a step of another's problem could go on to wait for work inside it.
        let (worker, all_started) = (Arc::clone(&shared), Barrier::new(threads.len()));
        pool.spawn_broadcast(move |_| {
            all_started.wait();
            worker.work();
        });
        Ok(Self { shared, count: threads.len(), threads: threads.into(), process: std::process::id() })
    }
}

impl<T> Workers<T> {
    pub fn count(&self) -> usize {
        self.count
    }

    fn is_inherited(&self) -> bool {
        std::process::id() != self.process
    }

    fn state(&self) -> Option<MutexGuard<'_, State<T>>> {
        (!self.is_inherited()).then(|| self.shared.lock())
    }

    /// Problems are begun in the order in which they come. One that comes after [`Workers::close`] is dropped.
    pub fn submit(&self, tag: T, request: Arc<Request>, given: Given) {
        let Some(mut state) = self.state().filter(|state| !state.is_closed) else { return };
        state.queue.push_back((tag, request, given));
        let is_needed = state.queue.len() <= state.resting;
        drop(state);
        if is_needed {
            self.shared.has_work.notify_one();
        }
    }

    /// No more problems will come.
    pub fn close(&self) {
        self.state().into_iter().for_each(|mut state| state.is_closed = true);
        self.shared.has_work.notify_all();
    }

    /// Drops the problems that have not been begun. The others are soon answered with what has been found.
    pub fn interrupt(&self) {
        self.close();
        drop(self.state().map(|mut state| std::mem::take(&mut state.queue)));
        self.shared.budget.cancel();
    }

    /// The replies that have come within `time`, and whether that is all. If they are the last, the threads have
    /// ended.
    pub fn wait(&self, time: Duration) -> (Vec<(T, Reply)>, bool) {
        let Some(state) = self.state() else { return (Vec::new(), true) };
        let waited = self.shared.has_replies.wait_timeout_while(state, time, |state| {
            state.is_awaited = !state.is_worth_waking();
            state.is_awaited
        });
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let (replies, is_idle, is_closed) =
            (std::mem::take(&mut state.replies), state.is_idle(), state.is_closed);
        drop(state);
        if let Some(Ok(mut threads)) = (is_idle && is_closed).then(|| self.threads.lock()) {
            threads.drain(..).for_each(|thread| _ = thread.join());
        }
        (replies, is_idle)
    }
}

impl<T> Drop for Workers<T> {
    fn drop(&mut self) {
        self.interrupt();
        if self.is_inherited() {
            // The system may have given these handles to new threads.
            std::mem::forget(std::mem::take(&mut self.threads));
        }
    }
}
