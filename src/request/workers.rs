//! Threads that answer the requests of a batch as another program hands them in.

use std::collections::VecDeque;
use std::io;
use std::num::NonZeroU16;
use std::sync::{Arc, Barrier, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use super::question::Request;
use super::reply::Reply;
use super::running::joinable;
use crate::budget::Budget;

/// The caller is woken for this many replies at a time, since waking it costs as much as a small problem.
const BUNCH: usize = 64;

/// Dropping them interrupts the work, without waiting.
pub struct Workers {
    shared: Arc<Shared>,
    threads: Mutex<Vec<JoinHandle<()>>>,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    has_work: Condvar,
    has_replies: Condvar,
    budget: Budget,
}

#[derive(Default)]
struct State {
    queue: VecDeque<(u64, Arc<Request>, String)>,
    running: usize,
    replies: Vec<(u64, Arc<Request>, Reply)>,
    /// Whether the queue will get no more.
    is_closed: bool,
}

impl State {
    fn is_idle(&self) -> bool {
        self.queue.is_empty() && self.running == 0
    }

    fn is_worth_waking(&self) -> bool {
        self.replies.len() >= BUNCH || self.is_idle()
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Once this returns, the thread helps with the parallel steps of the problems that are left.
    fn work(&self) {
        let mut state = self.lock();
        loop {
            let waited = self.has_work.wait_while(state, |state| state.queue.is_empty() && !state.is_closed);
            state = waited.unwrap_or_else(PoisonError::into_inner);
            let Some((index, request, problem)) = state.queue.pop_front() else { return };
            state.running += 1;
            drop(state);
            let reply = request.reply(&problem, None, &self.budget);
            state = self.lock();
            state.running -= 1;
            state.replies.push((index, request, reply));
            if state.is_worth_waking() {
                self.has_replies.notify_one();
            }
        }
    }
}

impl Workers {
    /// # Errors
    /// If the system has no threads to give.
    pub fn start(threads: Option<NonZeroU16>) -> io::Result<Self> {
        let ((pool, threads), shared) = (joinable(threads)?, Arc::<Shared>::default());
        // A thread that first took up a step of another's problem could go on to wait for work inside it.
        let (worker, all_started) = (Arc::clone(&shared), Barrier::new(threads.len()));
        pool.spawn_broadcast(move |_| {
            all_started.wait();
            worker.work();
        });
        Ok(Self { shared, threads: threads.into() })
    }

    pub fn count(&self) -> usize {
        self.threads.lock().map_or(0, |threads| threads.len())
    }

    /// Problems are begun in the order in which they come.
    pub fn submit(&self, index: u64, request: Arc<Request>, problem: String) {
        self.shared.lock().queue.push_back((index, request, problem));
        self.shared.has_work.notify_one();
    }

    /// No more problems will come.
    pub fn close(&self) {
        self.shared.lock().is_closed = true;
        self.shared.has_work.notify_all();
    }

    /// Drops the problems that have not been begun. The others are soon answered with what has been found.
    pub fn interrupt(&self) {
        self.shared.lock().queue.clear();
        self.shared.budget.cancel();
        self.close();
    }

    /// The replies that have come within `time`, and whether that is all. If they are the last, the threads have
    /// ended.
    pub fn wait(&self, time: Duration) -> (Vec<(u64, Arc<Request>, Reply)>, bool) {
        let Shared { has_replies, .. } = &*self.shared;
        let waited =
            has_replies.wait_timeout_while(self.shared.lock(), time, |state| !state.is_worth_waking());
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

impl Drop for Workers {
    fn drop(&mut self) {
        self.interrupt();
    }
}
