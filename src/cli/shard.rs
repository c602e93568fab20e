//! One of several equal shares of some work.

use std::fmt;
use std::str::FromStr;

/// Share K of N, written `K/N` with K from 1 to N.
#[derive(Clone, Copy)]
pub(super) struct Shard {
    /// K − 1.
    pub index: usize,
    pub count: usize,
}

impl Shard {
    /// Every N-th item, from the K-th on. Dealing them in turn spreads the hard end of a sorted table.
    pub(super) fn owns(self, item: usize) -> bool {
        item % self.count == self.index
    }
}

impl Default for Shard {
    fn default() -> Self {
        Self { index: 0, count: 1 }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index + 1, self.count)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let read = || {
            let (number, count) = text.split_once('/')?;
            Some(Self { index: number.parse::<usize>().ok()?.checked_sub(1)?, count: count.parse().ok()? })
        };
        read().filter(|shard| shard.index < shard.count).ok_or("expected K/N with K from 1 to N, such as 3/8")
    }
}
