//! From the values that `conica/_input.py` hands over to the library's problems.

use conica::request::{GivenEquations, GivenPoint, Request, Scalar};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyString};

use crate::errors::refusal;
use crate::integers::from_python;

/// A string may hold surrogates, which are no text.
pub fn text(value: &Bound<'_, PyString>) -> PyResult<String> {
    value.to_str().map(String::from).map_err(|error| refusal(error.value(value.py())))
}

/// An `int`, a string or a `Fraction`.
fn scalar(value: &Bound<'_, PyAny>) -> PyResult<Scalar> {
    if let Ok(whole) = value.cast::<PyInt>() {
        return from_python(whole).map(Scalar::Whole);
    } else if let Ok(formula) = value.cast::<PyString>() {
        return text(formula).map(Scalar::Formula);
    }
    let part = |name| from_python(value.getattr(name)?.cast()?);
    let (top, bottom) = (part(intern!(value.py(), "numerator"))?, part(intern!(value.py(), "denominator"))?);
    Ok(if bottom == 1 { Scalar::Whole(top) } else { Scalar::Ratio(top, bottom) })
}

fn scalars(values: &Bound<'_, PyAny>) -> PyResult<Vec<Scalar>> {
    values.try_iter()?.map(|value| scalar(&value?)).collect()
}

/// A string, a list of rows, or a tuple of a-invariants.
pub fn equations(value: &Bound<'_, PyAny>) -> PyResult<GivenEquations> {
    if let Ok(typed) = value.cast::<PyString>() {
        let typed = text(typed)?;
        if Request::resembles_flag(&typed) {
            return Err(refusal("there is no such flag: the options are keywords"));
        }
        Ok(GivenEquations::Text(typed))
    } else if let Ok(rows) = value.cast::<PyList>() {
        rows.iter().map(|row| scalars(&row)).collect::<PyResult<_>>().map(GivenEquations::Matrix)
    } else {
        let coefficients =
            scalars(value)?.try_into().map_err(|_| refusal("a curve has five a-invariants"))?;
        Ok(GivenEquations::Curve(coefficients))
    }
}

/// A string, or the coordinates and whether they are homogeneous.
pub fn point(value: &Bound<'_, PyAny>) -> PyResult<GivenPoint> {
    if let Ok(typed) = value.cast::<PyString>() {
        return text(typed).map(GivenPoint::Text);
    }
    let (values, projective): (Bound<'_, PyAny>, bool) = value.extract()?;
    Ok(GivenPoint::Coordinates { values: scalars(&values)?, projective })
}
