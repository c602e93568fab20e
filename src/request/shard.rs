//! One of several equal shares of some work.

use std::fmt;
use std::str::FromStr;

/// Share K of N, written `K/N` with K from 1 to N.
#[derive(Clone, Copy)]
pub struct Shard {
    /// K − 1.
    pub(crate) index: usize,
    pub(crate) count: usize,
}

impl Shard {
    /// Share `number` of `count`, if there is such a share.
    pub fn new(number: usize, count: usize) -> Option<Self> {
        (1..=count).contains(&number).then(|| Self { index: number - 1, count })
    }

    /// Every N-th item, from the K-th on. Dealing them in turn spreads the hard end of a sorted table.
    pub(crate) fn owns(self, item: usize) -> bool {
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
        let read = |(number, count): (&str, &str)| Self::new(number.parse().ok()?, count.parse().ok()?);
        text.split_once('/').and_then(read).ok_or("expected K/N with K from 1 to N, such as 3/8")
    }
}
