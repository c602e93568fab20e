//! The problems to answer, read one line at a time.

use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read};

use super::arguments::Common;
use crate::text::MAX_LENGTH;

/// One problem, with its line number if it came from a file.
#[derive(Clone)]
pub(super) struct Line {
    pub text: String,
    pub number: Option<u64>,
}

pub(super) type Input = Box<dyn Iterator<Item = io::Result<Line>> + Send>;

pub(super) fn open(common: &Common) -> io::Result<Input> {
    if let Some(problem) = &common.problem {
        return Ok(Box::new(std::iter::once(Ok(Line { text: problem.clone(), number: None }))));
    }
    let (name, source): (String, io::Result<Box<dyn Read + Send>>) = match &common.file {
        Some(path) if path.as_os_str() != "-" => {
            (path.display().to_string(), File::open(path).map(|file| Box::new(file) as _))
        }
        None if io::stdin().is_terminal() => {
            return Err(io::Error::other("give a problem, or --file; see --help"));
        }
        _ => ("standard input".into(), Ok(Box::new(io::stdin()))),
    };
    let named = move |error: io::Error| io::Error::other(format!("cannot read {name}: {error}"));
    let mut reader = BufReader::with_capacity(1 << 16, source.map_err(&named)?);
    let lines = (1..).map_while(move |number| read_line(&mut reader, number).map_err(&named).transpose());
    Ok(Box::new(lines.filter(|line| !line.as_ref().is_ok_and(is_blank))))
}

fn is_blank(line: &Line) -> bool {
    line.text.trim_start().chars().next().is_none_or(|first| first == '#')
}

/// Keeps just enough of an overlong line for the parser to refuse it.
fn read_line(reader: &mut impl BufRead, number: u64) -> io::Result<Option<Line>> {
    let (mut bytes, most) = (Vec::new(), MAX_LENGTH + 8);
    if reader.take(most as u64).read_until(b'\n', &mut bytes)? == 0 {
        return Ok(None);
    }
    if bytes.len() == most && bytes.last() != Some(&b'\n') {
        reader.skip_until(b'\n')?;
    }
    let text = String::from_utf8_lossy(&bytes)
        .trim_end_matches(['\n', '\r'])
        .trim_start_matches('\u{feff}')
        .to_string();
    Ok(Some(Line { text, number: Some(number) }))
}
