//! A typed answer to each question that the command line takes, with its formats and its recheck.
//!
//! Each question has a module. There `ask` takes the library's objects and `ask_text` a problem as people
//! type it, and both return an [`Answer`] that holds the module's `Findings`. Neither fails: bad input and
//! limits are statuses of the answer, and what was found before a limit is kept.
//!
//! ```
//! use conica::answer::{Format, Status, conic};
//! use conica::{Budget, Conic, Integer, Standing};
//!
//! let (options, budget) = (conic::Options::default(), Budget::default());
//! let circle = Conic::affine([1, 0, 1, 0, 0, -13].map(Integer::from))?;
//! let answer = conic::ask(&circle, None, &options, &budget);
//! let point = answer.findings().and_then(|found| found.point.as_ref());
//! assert!(point.is_some_and(|point| circle.contains(point)));
//! assert_eq!(answer.recheck(&budget)?.standing(), Standing::Verified);
//!
//! let answer = conic::ask_text("x^2 + y^2 = 7t^2", &options, &budget);
//! assert_eq!(answer.status(), Status::None);
//! assert!(answer.render(Format::Gp).starts_with(r"\\ over Q(t)"));
//! # Ok::<(), conica::Error>(())
//! ```

pub mod conic;
pub mod curve;
pub mod form;
pub mod integral;
pub mod points;
pub mod problem;
pub mod quadric;
pub mod search;
pub mod solve;
pub mod surface;
pub mod symbolic;
pub mod weierstrass;

mod advice;
pub(crate) mod fields;
mod format;
mod given;
pub(crate) mod quotient;
pub(crate) mod record;
pub(crate) mod report;

pub use format::Format;
pub use given::Text;
pub use record::Status;
pub use report::{Answer, Over, Report};
