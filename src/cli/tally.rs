//! What is remembered of a batch's records once they are written.

use super::plot::Panel;
use super::record::Status;

/// The part of a record that the exit code and the plot of a family need.
pub(super) struct Summary {
    pub status: Status,
    pub heights: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Tally {
    pub count: usize,
    pub worst: Status,
    /// The members of a family, if they are to be plotted.
    pub members: Option<Vec<(i64, Summary)>>,
    /// The pictures of a single problem.
    pub panels: Vec<Panel>,
}

impl Tally {
    pub(super) fn add(&mut self, member: Option<i64>, summary: Summary) {
        self.count += 1;
        self.worst = self.worst.max(summary.status);
        if let Some((members, n)) = self.members.as_mut().zip(member) {
            members.push((n, summary));
        }
    }
}
