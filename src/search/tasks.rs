//! Runs the numbered tasks of a search on all threads, in a way that can be divided and resumed.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::budget::{Budget, Limit};
use crate::share::fingerprint;

/// Whether a search lists all points, or ends with the first task that finds any.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    All,
    Any,
}

/// The vectors that were found, and the limit that cut the list short, if any.
pub(super) type Found = (Vec<Vec<i64>>, Option<Limit>);

/// The results of tasks 0 to `count` − 1, or of the budget's share of them, in that order.
///
/// `description` must fix what each task does, for it is what a checkpoint knows the search by. Without
/// one, the search is neither divided nor recorded.
pub(super) fn run(
    count: u64,
    wanted: Wanted,
    description: Option<&dyn Fn() -> String>,
    task: impl Fn(u64) -> Found + Sync,
    budget: &Budget,
) -> Found {
    let record = budget.share().filter(|share| count >= share.least_tasks).zip(description);
    let record = record.map(|(share, description)| (share, fingerprint(description().bytes())));
    let (shard, shards) = record.as_ref().map_or((0, 1), |(share, _)| (share.shard, share.shards));
    let start = record.as_ref().and_then(|(share, key)| share.ledger().get(key).cloned()).unwrap_or_default();
    let is_last = |(found, limit): &Found| limit.is_some() || (wanted == Wanted::Any && !found.is_empty());
    let total = (start.found, None);
    let end = if is_last(&total) { 0 } else { count.saturating_sub(shard).div_ceil(shards) };
    let (next, end) = (AtomicU64::new(start.done), AtomicU64::new(end));
    // The number of the first task that is not in the total, and those that finished ahead of it.
    let state = Mutex::new((total, start.done, BTreeMap::<u64, Found>::new()));
    let work = |_| loop {
        let number = next.fetch_add(1, Ordering::Relaxed);
        if number >= end.load(Ordering::Relaxed) {
            break;
        }
        let result =
            budget.check().map_or_else(|limit| (Vec::new(), Some(limit)), |()| task(number * shards + shard));
        if is_last(&result) {
            end.fetch_min(number, Ordering::Relaxed);
        }
        let (total, done, ahead) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
        ahead.insert(number, result);
        while !is_last(total)
            && let Some((found, limit)) = ahead.remove(done)
        {
            *done += 1;
            if let Some((share, key)) = record.as_ref().filter(|_| limit.is_none()) {
                let mut ledger = share.ledger();
                let progress = ledger.entry(key.clone()).or_default();
                progress.done = *done;
                progress.found.extend(found.iter().cloned());
            }
            total.0.extend(found);
            total.1 = limit;
        }
    };
    match end.load(Ordering::Relaxed).min(rayon::current_num_threads() as u64) {
        0 | 1 => work(0),
        threads => (0..threads).into_par_iter().for_each(work),
    }
    state.into_inner().unwrap_or_else(PoisonError::into_inner).0
}

/// The results of all tasks, on this thread alone and with no record.
pub(super) fn run_in_turn(count: u64, task: impl Fn(u64) -> Found, budget: &Budget) -> Found {
    let mut all = Vec::new();
    let finished = (0..count).try_for_each(|number| {
        budget.check()?;
        let (found, limit) = task(number);
        all.extend(found);
        limit.map_or(Ok(()), Err)
    });
    (all, finished.err())
}
