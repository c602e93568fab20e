//! The file that `--plot` writes.

use std::io;

use super::arguments::Command;
use super::tally::{Exit, Tally};
use crate::plot;
use crate::request::diagnostics::note;

/// Draws the heights in a family, or the curves of a single problem, if a plot is wanted.
pub(super) fn save(command: &Command, tally: &Tally) -> io::Result<()> {
    let common = command.common();
    let Some(path) = &common.plot else { return Ok(()) };
    let picture = match (common.family.range, &tally.members) {
        (Some(range), Some(members)) => {
            let measure = match command {
                Command::Points(_) => "canonical height of each generator",
                _ => "log\u{2081}\u{2080} of the height of the solution",
            };
            let title = common.problem.as_deref().unwrap_or_default();
            plot::heights(title, [&range.letter.to_string(), measure], members)
        }
        // The record has already said what is wrong.
        _ if tally.worst == Exit::Error => return Ok(()),
        _ if tally.panels.is_empty() && tally.worst == Exit::Unknown => {
            note(format_args!("no curve was reached, so {} is not written", path.display()));
            return Ok(());
        }
        _ if tally.panels.is_empty() => Err("only a plane curve over Q can be drawn".into()),
        _ => plot::curves(&tally.panels),
    };
    let saved = picture.and_then(|picture| Ok(std::fs::write(path, picture)?));
    saved.map_err(|error| io::Error::other(format!("cannot draw {}: {error}", path.display())))
}
