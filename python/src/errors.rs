//! The package's exception.

use pyo3::prelude::*;

pyo3::import_exception!(conica._errors, InputError);

pub fn refusal(error: impl ToString) -> PyErr {
    InputError::new_err(error.to_string())
}
