//! Requests and their replies. All work is done without the GIL.

use std::sync::Arc;
use std::time::Duration;

use conica::Budget;
use conica::answer::Format;
use conica::request::{self, Given, GivenPoint, Running};
use pyo3::exceptions::PyRuntimeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyString, PyType};

use crate::errors::refusal;
use crate::given;
use crate::keywords::Keywords;
use crate::shapes::Shape;

/// How often Python's signal handlers get to run.
const TICK: Duration = Duration::from_millis(20);

#[pyclass(frozen, module = "conica._native")]
pub struct Request {
    request: Arc<request::Request>,
    point: Option<GivenPoint>,
    shape: Py<Shape>,
    #[pyo3(get)]
    variables: Vec<String>,
}

#[pyclass(frozen, module = "conica._native")]
pub struct Reply {
    #[pyo3(get)]
    request: Py<Request>,
    reply: Arc<request::Reply>,
}

#[pyclass(frozen, module = "conica._native")]
pub struct Workers(request::Workers<(u64, Py<Request>)>);

/// The outcome, and the exception by which a signal handler has cut the work short.
fn finish<T: Send>(py: Python<'_>, mut running: Running<T>) -> PyResult<(T, Option<PyErr>)> {
    let mut interruption = None;
    loop {
        if let Some(outcome) = py.detach(|| running.wait(TICK)) {
            return Ok((outcome.map_err(|fault| PyRuntimeError::new_err(fault.to_string()))?, interruption));
        }
        match py.check_signals() {
            Ok(()) => {}
            // Only a second Ctrl-C leaves the threads to end by themselves.
            Err(error) if interruption.is_some() => {
                running.abandon();
                return Err(error);
            }
            Err(error) => {
                running.interrupt();
                interruption = Some(error);
            }
        }
    }
}

impl Request {
    fn given(&self, equations: &Bound<'_, PyAny>) -> PyResult<Given> {
        Ok(Given { equations: given::equations(equations)?, point: self.point.clone() })
    }
}

#[pymethods]
impl Request {
    #[new]
    fn new(command: &str, shape: Py<Shape>, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let keywords = Keywords::new(keywords)?;
        let (request, point) = (keywords.request(command)?.into(), keywords.point()?);
        Ok(Self { request, point, shape, variables: keywords.strings("variables")? })
    }

    fn answer(this: Bound<'_, Self>, equations: &Bound<'_, PyAny>) -> PyResult<(Reply, Option<Py<PyAny>>)> {
        let (py, request, given) = (this.py(), &this.get().request, this.get().given(equations)?);
        let (reply, interruption) = match py.detach(|| request.try_at_once(&given)) {
            Some(reply) => (reply, None),
            None => finish(py, py.detach(|| Arc::clone(request).start(given)).map_err(refusal)?)?,
        };
        let reply = Reply { request: this.unbind(), reply: reply.into() };
        Ok((reply, interruption.map(|error| error.into_value(py).into_any())))
    }
}

/// The class `Answer`, which a reply stands in for.
fn answer_class(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static ANSWER: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    ANSWER.import(py, "conica._record", "Answer")
}

type Written = (String, String, String);

impl Reply {
    fn written(&self) -> Written {
        (self.text(), self.json(), self.fields())
    }
}

#[pymethods]
impl Reply {
    #[getter]
    fn status(&self) -> &'static str {
        self.reply.status()
    }

    #[getter]
    fn text(&self) -> String {
        self.reply.render(Format::Text)
    }

    #[getter]
    fn json(&self) -> String {
        self.reply.render(Format::Json)
    }

    #[getter]
    fn fields(&self) -> String {
        self.reply.stored_fields()
    }

    fn result(this: Bound<'_, Self>) -> PyResult<Option<Bound<'_, PyAny>>> {
        let (py, Self { request, reply }) = (this.py(), this.get());
        if reply.status() == "error" {
            return Ok(None);
        }
        let head = [
            (intern!(py, "_answer"), this.clone().into_any()),
            (intern!(py, "input"), PyString::new(py, reply.input()).into_any()),
            (intern!(py, "status"), PyString::intern(py, reply.status()).into_any()),
        ];
        request.get().shape.get().instance_with(py, head).map(Some)
    }

    fn read<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let head = [("input", self.reply.input()), ("status", self.reply.status())];
        self.request.get().shape.get().record_of(py, &head, self.reply.fields())
    }

    fn draw(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let (request, reply) = (Arc::clone(&self.request.get().request), Arc::clone(&self.reply));
        let running =
            Running::start(request.threads, Budget::unlimited(), move |budget| request.draw(&reply, budget));
        let (picture, interruption) = finish(py, running.map_err(refusal)?)?;
        interruption.map_or_else(|| picture.map_err(refusal), Err)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, Written)> {
        Ok((answer_class(py)?.clone(), self.written()))
    }

    fn __eq__(&self, other: &Bound<'_, PyAny>) -> PyResult<bool> {
        other.eq(self.written())
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        self.written().into_pyobject(py)?.hash()
    }

    fn __repr__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        answer_class(py)?.call1(self.written())?.repr()
    }
}

#[pymethods]
impl Workers {
    #[new]
    fn new(keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        request::Workers::start(Keywords::new(keywords)?.threads()?).map(Self).map_err(refusal)
    }

    #[getter]
    fn count(&self) -> usize {
        self.0.count()
    }

    fn submit(&self, index: u64, request: Bound<'_, Request>, equations: &Bound<'_, PyAny>) -> PyResult<()> {
        let (asked, given) = (Arc::clone(&request.get().request), request.get().given(equations)?);
        self.0.submit((index, request.unbind()), asked, given);
        Ok(())
    }

    fn close(&self) {
        self.0.close();
    }

    fn interrupt(&self) {
        self.0.interrupt();
    }

    /// No Python code runs in here, so Ctrl-C cannot come between a reply and its place in `found`.
    fn wait(&self, found: &Bound<'_, PyDict>) -> PyResult<bool> {
        let (ready, is_idle) = found.py().detach(|| self.0.wait(TICK));
        for ((index, request), reply) in ready {
            found.set_item(index, Reply { request, reply: reply.into() })?;
        }
        Ok(is_idle)
    }
}
