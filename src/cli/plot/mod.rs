//! Pictures, as SVG.

mod contour;
mod draw;
mod panel;
mod window;

use std::io;
use std::path::Path;

use super::arguments::Command;
use super::record::Status;
use super::tally::Tally;
pub(super) use panel::Panel;

/// Draws the heights in a family, or the curves of a single problem.
pub(super) fn save(path: &Path, command: &Command, tally: &Tally) -> io::Result<()> {
    let common = command.common();
    let picture = match (common.family.range, &tally.members) {
        (Some(range), Some(members)) => {
            let measure = match command {
                Command::Points(_) => "canonical height of each generator",
                _ => "log\u{2081}\u{2080} of the height of the solution",
            };
            let title = common.problem.as_deref().unwrap_or_default();
            draw::heights(title, [&range.letter.to_string(), measure], members)
        }
        // The record has already said what is wrong.
        _ if tally.worst == Status::Error => return Ok(()),
        _ if tally.panels.is_empty() && tally.worst == Status::Unknown => {
            super::note(format_args!("no curve was reached, so {} is not written", path.display()));
            return Ok(());
        }
        _ if tally.panels.is_empty() => Err("only a plane curve over Q can be drawn".into()),
        _ => draw::curves(&tally.panels),
    };
    let saved = picture.and_then(|picture| Ok(std::fs::write(path, picture)?));
    saved.map_err(|error| io::Error::other(format!("cannot draw {}: {error}", path.display())))
}

type Drawn<T> = Result<T, Box<dyn std::error::Error>>;
