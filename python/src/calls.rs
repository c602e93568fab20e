//! Requests and their replies. All work is done without the GIL.

use std::sync::Arc;
use std::time::Duration;

use conica::Budget;
use conica::answer::Format;
use conica::request::{self, Running};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::keywords::Keywords;
use crate::shapes::Shape;

/// How often Python's signal handlers get to run.
const TICK: Duration = Duration::from_millis(20);

#[pyclass(frozen, module = "conica._native")]
pub struct Request {
    request: Arc<request::Request>,
    problem: String,
}

#[pyclass(frozen, module = "conica._native")]
pub struct Reply {
    request: Arc<request::Request>,
    reply: Arc<request::Reply>,
}

#[pyclass(frozen, module = "conica._native")]
pub struct Workers(request::Workers);

fn refusal(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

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
                std::mem::forget(running);
                return Err(error);
            }
            Err(error) => {
                running.interrupt();
                interruption = Some(error);
            }
        }
    }
}

#[pymethods]
impl Request {
    #[new]
    fn new(command: &str, problem: String, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        if request::Request::resembles_flag(&problem) {
            return Err(refusal("there is no such flag: the options are keywords"));
        }
        Ok(Self { request: Keywords::new(keywords)?.request(command)?.into(), problem })
    }

    fn answer(&self, py: Python<'_>) -> PyResult<(Reply, Option<Py<PyAny>>)> {
        let (reply, interruption) = match py.detach(|| self.request.try_at_once(&self.problem)) {
            Some(reply) => (reply, None),
            None => finish(
                py,
                py.detach(|| Arc::clone(&self.request).start(self.problem.clone())).map_err(refusal)?,
            )?,
        };
        let reply = Reply { request: Arc::clone(&self.request), reply: reply.into() };
        Ok((reply, interruption.map(|error| error.into_value(py).into_any())))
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

    fn read<'py>(&self, shape: &Bound<'py, Shape>) -> PyResult<Bound<'py, PyAny>> {
        let head = [("input", self.reply.input()), ("status", self.reply.status())];
        shape.get().record_of(shape.py(), &head, self.reply.fields())
    }

    fn draw(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let (request, reply) = (Arc::clone(&self.request), Arc::clone(&self.reply));
        let running =
            Running::start(request.threads, Budget::unlimited(), move |budget| request.draw(&reply, budget));
        let (picture, interruption) = finish(py, running.map_err(refusal)?)?;
        interruption.map_or_else(|| picture.map_err(refusal), Err)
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

    fn submit(&self, index: u64, request: &Request) {
        self.0.submit(index, Arc::clone(&request.request), request.problem.clone());
    }

    fn close(&self) {
        self.0.close();
    }

    fn interrupt(&self) {
        self.0.interrupt();
    }

    fn wait(&self, replies: &Bound<'_, PyDict>) -> PyResult<bool> {
        let (ready, is_idle) = replies.py().detach(|| self.0.wait(TICK));
        for (index, request, reply) in ready {
            replies.set_item(index, Reply { request, reply: reply.into() })?;
        }
        Ok(is_idle)
    }
}
