//! Integers of any length, both ways. Python refuses to convert long ones to or from base 10.

use malachite::{Integer, Natural};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};

pub fn to_python<'py>(py: Python<'py>, n: &Integer) -> PyResult<Bound<'py, PyAny>> {
    if let Ok(small) = i64::try_from(n) {
        return Ok(PyInt::new(py, small).into_any());
    }
    let bytes: Vec<u8> = n.unsigned_abs_ref().limbs().flat_map(u64::to_le_bytes).collect();
    let size = py.get_type::<PyInt>().call_method1("from_bytes", (PyBytes::new(py, &bytes), "little"))?;
    if *n < 0 { size.neg() } else { Ok(size) }
}

pub fn from_python(n: &Bound<'_, PyInt>) -> PyResult<Integer> {
    if let Ok(small) = n.extract::<i64>() {
        return Ok(small.into());
    }
    let words = n.call_method0("bit_length")?.extract::<usize>()?.div_ceil(64);
    let bytes = n.abs()?.call_method1("to_bytes", (8 * words, "little"))?;
    let (words, _) = bytes.cast::<PyBytes>()?.as_bytes().as_chunks();
    let size = Natural::from_owned_limbs_asc(words.iter().copied().map(u64::from_le_bytes).collect());
    Ok(Integer::from_sign_and_abs(n.ge(0)?, size))
}

#[pyfunction]
pub fn write_integer(number: &Bound<'_, PyInt>) -> PyResult<String> {
    Ok(from_python(number)?.to_string())
}

#[pyfunction]
pub fn read_integer<'py>(py: Python<'py>, digits: &str) -> PyResult<Bound<'py, PyAny>> {
    to_python(py, &digits.parse().map_err(|_| PyValueError::new_err("expected an integer"))?)
}
