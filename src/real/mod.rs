//! Real and complex numbers at any precision, each with a proved bound on its error.

pub(crate) mod ball;
pub(crate) mod complex;
pub(crate) mod decimal;
mod functions;
pub(crate) mod gram;
mod magnitude;
mod mantissa;
mod short_logarithm;
