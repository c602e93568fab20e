//! From the fields of a record to Python's objects, as the annotations of the result classes direct.

use conica::request::{self, Term, Value};
use conica::{Fraction, Integer, Monomial};
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyString, PyTuple, PyType};

use crate::integers::to_python;

type Object<'py> = PyResult<Bound<'py, PyAny>>;

/// What a value becomes.
#[pyclass(frozen, module = "conica._native")]
pub struct Shape(Kind);

enum Kind {
    /// A dataclass, with the default of each field.
    Record { class: Py<PyType>, defaults: Py<PyDict>, fields: Vec<(String, Py<PyString>, Py<Shape>)> },
    /// A tuple, or a subclass of `Coordinates`.
    Items { class: Option<Py<PyType>>, item: Py<Shape> },
    /// A number or a function. One that the record has only in words goes through `read`, if that is given.
    Scalar { is_whole: bool, read: Option<Py<PyAny>> },
}

/// The terms of an `Expression`.
#[pyclass(frozen, module = "conica._native")]
pub struct Quotient(request::Quotient);

fn mismatch() -> PyErr {
    PyTypeError::new_err("a field does not fit its annotation; please report this as a bug")
}

/// An instance of a frozen dataclass with no fields yet, and the dictionary that they go in.
fn blank<'py>(class: &Bound<'py, PyType>) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyDict>)> {
    let object = class.call_method1(intern!(class.py(), "__new__"), (class,))?;
    let fields = object.getattr(intern!(class.py(), "__dict__"))?.cast_into()?;
    Ok((object, fields))
}

fn rational<'py>(py: Python<'py>, number: &Fraction<Integer>, is_whole: bool) -> Object<'py> {
    static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let (class, top) = (FRACTION.import(py, "fractions", "Fraction")?, to_python(py, number.numerator())?);
    match *number.denominator() == 1 {
        true if is_whole => Ok(top),
        true => class.call1((top,)),
        false => class.call1((top, to_python(py, number.denominator())?)),
    }
}

fn expression<'py>(py: Python<'py>, written: &Value, quotient: &request::Quotient) -> Object<'py> {
    static EXPRESSION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let (object, fields) = blank(EXPRESSION.import(py, "conica._exact", "Expression")?)?;
    fields.set_item(intern!(py, "_text"), words(written)?)?;
    fields.set_item(intern!(py, "_quotient"), Quotient(quotient.clone()))?;
    Ok(object)
}

fn words(value: &Value) -> PyResult<&str> {
    match value {
        Value::Text(text)
        | Value::Prose(text)
        | Value::Exact(text)
        | Value::Radical(text)
        | Value::Quoted(text) => Ok(text),
        _ => Err(mismatch()),
    }
}

impl Shape {
    /// Fields that the class does not declare are left out.
    pub fn record_of<'py>(
        &self,
        py: Python<'py>,
        head: &[(&str, &str)],
        values: &[(&str, Value)],
    ) -> Object<'py> {
        let Kind::Record { class, defaults, fields } = &self.0 else { return Err(mismatch()) };
        let (object, dictionary) = blank(class.bind(py))?;
        let field = |key: &str| fields.iter().find(|(name, ..)| name == key);
        dictionary.update(defaults.bind(py).as_mapping())?;
        for (key, text) in head {
            field(key).map(|(_, name, _)| dictionary.set_item(name, text)).transpose()?;
        }
        for (key, value) in values {
            if let Some((_, name, shape)) = field(key) {
                dictionary.set_item(name, shape.get().object_of(py, value)?)?;
            }
        }
        Ok(object)
    }

    fn object_of<'py>(&self, py: Python<'py>, value: &Value) -> Object<'py> {
        match (value.for_programs(), &self.0) {
            (Value::Null, _) => Ok(py.None().into_bound(py)),
            (Value::Object(values), _) => self.record_of(py, &[], values),
            (Value::Map(formulas, arrow), _) => {
                let map = self.object_of(py, formulas)?;
                map.setattr(intern!(py, "arguments"), PyTuple::new(py, &arrow.arguments)?)?;
                map.setattr(intern!(py, "_is_projective"), PyTuple::new(py, arrow.projective)?)?;
                Ok(map)
            }
            (Value::List(items), _) => self.tuple_of(py, items, false),
            (Value::Tuple { items, projective }, _) => self.tuple_of(py, items, *projective),
            (Value::Truth(holds), _) => Ok(PyBool::new(py, *holds).to_owned().into_any()),
            (Value::Number(digits), _) => Ok(match digits.parse::<u64>() {
                Ok(count) => PyInt::new(py, count).into_any(),
                Err(_) => PyFloat::new(py, digits.parse().map_err(|_| mismatch())?).into_any(),
            }),
            (Value::Rational(number), Kind::Scalar { is_whole, .. }) => rational(py, number, *is_whole),
            (Value::Typed(written, quotient), Kind::Scalar { is_whole, .. }) => {
                match quotient.as_rational() {
                    Some(number) => rational(py, &number, *is_whole),
                    None => expression(py, written, quotient),
                }
            }
            (other, Kind::Scalar { read: Some(read), .. }) => read.bind(py).call1((words(other)?,)),
            (other, _) => Ok(PyString::new(py, words(other)?).into_any()),
        }
    }

    fn tuple_of<'py>(&self, py: Python<'py>, items: &[Value], is_projective: bool) -> Object<'py> {
        let Kind::Items { class, item } = &self.0 else { return Err(mismatch()) };
        let objects =
            items.iter().map(|value| item.get().object_of(py, value)).collect::<PyResult<Vec<_>>>()?;
        let tuple = PyTuple::new(py, objects)?;
        let Some(class) = class else { return Ok(tuple.into_any()) };
        let coordinates = py.get_type::<PyTuple>().call_method1(intern!(py, "__new__"), (class, tuple))?;
        let names: Vec<_> = items.iter().filter_map(Value::name).collect();
        coordinates.setattr(intern!(py, "projective"), is_projective)?;
        coordinates.setattr(intern!(py, "names"), PyTuple::new(py, names)?)?;
        Ok(coordinates)
    }
}

#[pymethods]
impl Shape {
    #[staticmethod]
    fn record(kind: Py<PyType>, defaults: Py<PyDict>, fields: &Bound<'_, PyDict>) -> PyResult<Self> {
        let field = |(name, shape): (Bound<'_, PyAny>, Bound<'_, PyAny>)| {
            Ok((name.extract()?, name.cast_into::<PyString>()?.unbind(), shape.cast_into::<Self>()?.unbind()))
        };
        Ok(Self(Kind::Record {
            class: kind,
            defaults,
            fields: fields.iter().map(field).collect::<PyResult<_>>()?,
        }))
    }

    #[staticmethod]
    #[pyo3(signature = (kind, item))]
    fn items(kind: Option<Py<PyType>>, item: Py<Self>) -> Self {
        Self(Kind::Items { class: kind, item })
    }

    #[staticmethod]
    #[pyo3(signature = (is_whole, read))]
    fn scalar(is_whole: bool, read: Option<Py<PyAny>>) -> Self {
        Self(Kind::Scalar { is_whole, read })
    }
}

type Powers<'a> = Vec<(&'a str, usize)>;

#[pymethods]
impl Quotient {
    fn terms<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        fn powers<'a>(names: &[&'a str], monomial: &Monomial) -> Powers<'a> {
            names.iter().copied().zip(monomial.exponents()).filter(|(_, exponent)| *exponent > 0).collect()
        }
        let [variables, parameters] = self.0.names();
        let term = |Term { coefficient, monomials: [outer, inner] }: &Term| {
            Ok((to_python(py, coefficient)?, powers(&variables, outer), powers(&parameters, inner)))
        };
        let [top, bottom] =
            self.0.parts.each_ref().map(|part| part.iter().map(term).collect::<PyResult<Vec<_>>>());
        PyTuple::new(py, [top?, bottom?])
    }
}
