//! From the fields of a record to Python's objects, as the annotations of the result classes direct.

use std::sync::Arc;

use conica::request::{self, Term, Value};
use conica::{Fraction, Integer, Monomial};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyString, PyTuple, PyType};
use pyo3::{PyTypeInfo, intern};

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
pub struct Quotient(Arc<request::Quotient>);

fn mismatch() -> PyErr {
    PyTypeError::new_err("a field does not fit its annotation; please report this as a bug")
}

/// One on which no code of the class has run.
fn instance<'py>(class: &Bound<'py, PyType>) -> Object<'py> {
    static NEW: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    method_of::<PyAny>(class.py(), &NEW, "__new__")?.call1((class,))
}

/// A method of a built-in type, which is looked up once.
fn method_of<'py, T: PyTypeInfo>(
    py: Python<'py>,
    place: &'static PyOnceLock<Py<PyAny>>,
    name: &str,
) -> PyResult<&'py Bound<'py, PyAny>> {
    Ok(place.get_or_try_init(py, || py.get_type::<T>().getattr(name).map(Bound::unbind))?.bind(py))
}

/// An instance of a frozen dataclass with no fields yet, and the dictionary that they go in.
fn blank<'py>(class: &Bound<'py, PyType>) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyDict>)> {
    let object = instance(class)?;
    let fields = object.getattr(intern!(class.py(), "__dict__"))?.cast_into()?;
    Ok((object, fields))
}

/// The constructor would take the gcd again, in quadratic time. So it is used only if the slots have other names.
fn rational<'py>(py: Python<'py>, number: &Fraction<Integer>, is_whole: bool) -> Object<'py> {
    static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let (class, top) = (FRACTION.import(py, "fractions", "Fraction")?, to_python(py, number.numerator())?);
    if is_whole && *number.denominator() == 1 {
        return Ok(top);
    }
    let (fraction, bottom) = (instance(class)?, to_python(py, number.denominator())?);
    let set = fraction.setattr(intern!(py, "_numerator"), &top);
    match set.and_then(|()| fraction.setattr(intern!(py, "_denominator"), &bottom)) {
        Ok(()) => Ok(fraction),
        Err(_) => class.call1((top, bottom)),
    }
}

fn expression<'py>(py: Python<'py>, written: &Value, quotient: &Arc<request::Quotient>) -> Object<'py> {
    static EXPRESSION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let (object, fields) = blank(EXPRESSION.import(py, "conica._exact", "Expression")?)?;
    fields.set_item(intern!(py, "_text"), words(written)?)?;
    fields.set_item(intern!(py, "_quotient"), Quotient(Arc::clone(quotient)))?;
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
    /// An instance of the dataclass that has only these fields.
    pub fn instance_with<'py>(
        &self,
        py: Python<'py>,
        fields: impl IntoIterator<Item = (&'py Bound<'py, PyString>, Bound<'py, PyAny>)>,
    ) -> Object<'py> {
        static SET: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let Kind::Record { class, .. } = &self.0 else { return Err(mismatch()) };
        let (object, set) = (instance(class.bind(py))?, method_of::<PyAny>(py, &SET, "__setattr__")?);
        fields.into_iter().try_for_each(|(name, value)| set.call1((&object, name, value)).map(drop))?;
        Ok(object)
    }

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
        static NEW: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let Kind::Items { class, item } = &self.0 else { return Err(mismatch()) };
        let objects =
            items.iter().map(|value| item.get().object_of(py, value)).collect::<PyResult<Vec<_>>>()?;
        let tuple = PyTuple::new(py, objects)?;
        let Some(class) = class else { return Ok(tuple.into_any()) };
        let coordinates = method_of::<PyTuple>(py, &NEW, "__new__")?.call1((class, tuple))?;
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

#[pymethods]
impl Quotient {
    fn terms<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let [variables, parameters] = self.0.names();
        let powers = |names: &[&str], monomial: &Monomial| -> Vec<_> {
            let base = |index: usize| match names.get(index) {
                Some(name) => PyString::new(py, name).into_any(),
                None => PyInt::new(py, index - names.len()).into_any(),
            };
            let occurring = monomial.exponents().enumerate().filter(|(_, exponent)| *exponent > 0);
            occurring.map(|(index, exponent)| (base(index), exponent)).collect()
        };
        let term = |Term { coefficient, monomials: [outer, inner] }: &Term| {
            Ok((to_python(py, coefficient)?, powers(&variables, outer), powers(&parameters, inner)))
        };
        let polynomials = self.0.parts.iter().chain(&self.0.radicands);
        let polynomials = polynomials.map(|terms| terms.iter().map(term).collect::<PyResult<Vec<_>>>());
        PyTuple::new(py, polynomials.collect::<PyResult<Vec<_>>>()?)
    }
}
