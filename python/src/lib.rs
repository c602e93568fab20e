//! The native half of the Python package. `conica/_native.pyi` describes it.

#[pyo3::pymodule]
mod _native {
    use std::time::Duration;

    use conica::cli::embedded::{Answer, Call};
    use malachite::Integer;
    use malachite::base::num::conversion::traits::{FromStringBase, ToStringBase};
    use pyo3::exceptions::PyValueError;
    use pyo3::prelude::*;

    /// How often Python's signal handlers get to run.
    const TICK: Duration = Duration::from_millis(50);

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run(python: Python<'_>, arguments: Vec<String>) -> PyResult<(String, String, String)> {
        let mut call = python.detach(|| Call::start(arguments)).map_err(PyValueError::new_err)?;
        let answer = wait(python, &mut call);
        if answer.is_err() {
            call.interrupt();
            // Only a second Ctrl-C leaves the threads to end by themselves.
            if wait(python, &mut call).is_err() {
                std::mem::forget(call);
            }
        }
        answer.map(|answer| (answer.text, answer.json, answer.fields))
    }

    /// The answer, or the exception that a signal handler raises first.
    fn wait(python: Python<'_>, call: &mut Call) -> PyResult<Answer> {
        loop {
            if let Some(answer) = python.detach(|| call.wait(TICK)) {
                return Ok(answer);
            }
            python.check_signals()?;
        }
    }

    #[pyfunction]
    fn to_decimal(hexadecimal: &str) -> PyResult<String> {
        rebase(hexadecimal, 16, 10)
    }

    #[pyfunction]
    fn to_hexadecimal(decimal: &str) -> PyResult<String> {
        rebase(decimal, 10, 16)
    }

    fn rebase(digits: &str, from: u8, to: u8) -> PyResult<String> {
        let number = Integer::from_string_base(from, digits);
        Ok(number.ok_or_else(|| PyValueError::new_err("expected an integer"))?.to_string_base(to))
    }
}
