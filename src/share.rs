//! The part of the long searches that one process does, and how far it has come with them.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// How far one search has come.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Progress {
    /// How many of the shard's tasks are finished, with none left out.
    pub done: u64,
    /// The vectors that those found.
    pub found: Vec<Vec<i64>>,
}

/// Each search goes by the [`fingerprint`] of its equations, its range and its division into tasks.
pub(crate) type Ledger = BTreeMap<String, Progress>;

#[derive(Debug)]
pub(crate) struct Share {
    /// This process does the tasks whose number is `shard` modulo `shards`.
    pub shard: u64,
    pub shards: u64,
    /// A search of fewer tasks is done whole by every process, and is not recorded.
    pub least_tasks: u64,
    pub ledger: Mutex<Ledger>,
}

impl Share {
    pub(crate) fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The 64-bit FNV-1a hash, which unlike the standard library's is the same in every release.
pub(crate) fn fingerprint(bytes: impl IntoIterator<Item = u8>) -> String {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, step))
}
