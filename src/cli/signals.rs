//! The signals that end a run. It then reports what it has found, and saves its checkpoint.

use crate::budget::Budget;

/// Cancels the budget on Ctrl-C, SIGTERM or SIGHUP. Where no handler can be set, they just end the process.
pub(super) fn cancel(budget: &Budget) {
    let budget = budget.clone();
    let interrupt = move || budget.cancel();
    #[cfg(unix)]
    unix::on_termination(interrupt.clone()).ok();
    ctrlc::set_handler(interrupt).ok();
}

#[cfg(unix)]
mod unix {
    use std::time::Duration;
    use std::{fs, io, thread};

    use signal_hook::consts::{SIGHUP, SIGTERM};
    use signal_hook::iterator::Signals;

    /// How long a run may outlive its termination, as it would if nobody read its output.
    const LAST_WORDS: Duration = Duration::from_secs(20);

    pub(super) fn on_termination(interrupt: impl FnOnce() + Send + 'static) -> io::Result<()> {
        let hang_up = (is_hang_up_ignored() == Some(false)).then_some(SIGHUP);
        let mut signals = Signals::new(hang_up.into_iter().chain([SIGTERM]))?;
        let listen = move || {
            let signal = signals.forever().next()?;
            interrupt();
            thread::sleep(LAST_WORDS);
            signal_hook::low_level::emulate_default_handler(signal).ok()
        };
        thread::Builder::new().spawn(listen).map(drop)
    }

    /// Under `nohup` it is, and a handler would undo that. Only Linux tells.
    fn is_hang_up_ignored() -> Option<bool> {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        Some(u128::from_str_radix(mask.trim(), 16).ok()? >> (SIGHUP - 1) & 1 == 1)
    }
}
