//! Standard output for a batch. A write costs about as much as an easy problem, so answers go out in runs.
//!
//! Nothing is held while the input is waited for, so a program that writes a line and reads its answer never waits.

use std::io::{self, IsTerminal, Read, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const MOST_HELD: usize = 32 << 10;

#[derive(Clone)]
pub(super) struct Outlet(Arc<Mutex<Held>>);

#[derive(Default)]
struct Held {
    text: String,
    is_terminal: bool,
    is_reading: bool,
    /// Why the last write failed, until that has been reported.
    error: Option<io::Error>,
}

impl Held {
    fn release(&mut self) {
        if self.error.is_none() && !self.text.is_empty() {
            self.error = io::stdout().write_all(self.text.as_bytes()).err();
        }
        self.text.clear();
    }

    fn report(&mut self) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }
}

impl Outlet {
    pub(super) fn new() -> Self {
        Self(Arc::new(Mutex::new(Held { is_terminal: io::stdout().is_terminal(), ..Held::default() })))
    }

    fn held(&self) -> MutexGuard<'_, Held> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes whole lines, at the latest with the next [`Outlet::flush`].
    pub(super) fn write(&self, lines: &str) -> io::Result<()> {
        let mut held = self.held();
        // Lines that were held after a failure would go out with the next read, and leave a gap before them.
        held.report()?;
        if lines.len() > MOST_HELD {
            held.release();
            return held.report().and_then(|()| io::stdout().write_all(lines.as_bytes()));
        }
        held.text += lines;
        if held.is_terminal || held.is_reading || held.text.len() > MOST_HELD {
            held.release();
        }
        held.report()
    }

    pub(super) fn flush(&self) -> io::Result<()> {
        let mut held = self.held();
        held.release();
        held.report()
    }

    /// The same input, during each read of which nothing is held.
    pub(super) fn beside(&self, input: Box<dyn Read + Send>) -> Box<dyn Read + Send> {
        Box::new(Inlet { input, outlet: self.clone() })
    }
}

struct Inlet {
    input: Box<dyn Read + Send>,
    outlet: Outlet,
}

impl Read for Inlet {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut held = self.outlet.held();
        held.is_reading = true;
        held.release();
        drop(held);
        let read = self.input.read(buffer);
        self.outlet.held().is_reading = false;
        read
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_answer_is_held_after_a_failed_write() {
        let held = Held { error: Some(io::ErrorKind::StorageFull.into()), ..Held::default() };
        let outlet = Outlet(Arc::new(Mutex::new(held)));
        assert_eq!(outlet.write("an answer\n").unwrap_err().kind(), io::ErrorKind::StorageFull);
        assert!(outlet.held().text.is_empty());
    }
}
