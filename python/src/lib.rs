//! The native half of the Python package. `conica/_native.pyi` describes it.

mod calls;
mod errors;
mod given;
mod integers;
mod keywords;
mod shapes;

#[global_allocator]
static ALLOCATOR: conica::request::Allocator = conica::request::Allocator;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::calls::{Reply, Request, Workers};
    #[pymodule_export]
    use crate::integers::{read_integer, write_integer};
    #[pymodule_export]
    use crate::shapes::{Quotient, Shape};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
