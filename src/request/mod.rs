//! A question with its options as values, and the threads and files that its work needs.
//!
//! The command line and the Python package both ask through this module, so the solvers are compiled once.
//! It is no part of the library's interface, and changes with them.

mod allocator;
mod calculation;
pub(crate) mod checkpoint;
pub(crate) mod diagnostics;
mod given;
mod question;
mod reply;
mod running;
mod shard;
pub(crate) mod verify;
mod workers;

pub use allocator::Allocator;
pub use calculation::Calculation;
pub use given::{Given, GivenEquations, GivenPoint, Scalar};
pub use question::{ANGLES, METHODS, Question, Request, most};
pub use reply::Reply;
pub use running::Running;
pub(crate) use running::threads;
pub use shard::Shard;
pub use workers::Workers;

pub use crate::answer::quotient::{Quotient, Term};
pub use crate::answer::record::{Arrow, Value};
