//! What is remembered of a batch's records once they are written.

use std::process::ExitCode;

use crate::answer::Status;
use crate::answer::record::Grade;
use crate::plot::{Member, Panel};
use crate::recheck::verdict::Standing;

/// What the exit code reports, in rising order of weight.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    #[default]
    Success,
    Unknown,
    Error,
    Rejected,
}

impl From<Grade> for Exit {
    fn from(grade: Grade) -> Self {
        match grade {
            Grade::Answer(Status::Unknown) | Grade::Verdict(Standing::Unknown) => Self::Unknown,
            Grade::Answer(Status::Error) => Self::Error,
            Grade::Verdict(Standing::Rejected) => Self::Rejected,
            _ => Self::Success,
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(match exit {
            Exit::Success => 0,
            Exit::Rejected => 1,
            Exit::Error => 2,
            Exit::Unknown => 3,
        })
    }
}

/// The part of a record that the exit code and the plot of a family need.
pub(super) struct Summary {
    pub grade: Grade,
    pub heights: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Tally {
    pub count: usize,
    pub worst: Exit,
    /// The members of a family, if they are to be plotted.
    pub members: Option<Vec<Member>>,
    /// The pictures of a single problem.
    pub panels: Vec<Panel>,
}

impl Tally {
    pub(super) fn add(&mut self, member: Option<i64>, Summary { grade, heights }: Summary) {
        self.count += 1;
        self.worst = self.worst.max(grade.into());
        if let Some((members, value)) = self.members.as_mut().zip(member) {
            members.push(Member { value, heights, is_unknown: Exit::from(grade) == Exit::Unknown });
        }
    }
}
