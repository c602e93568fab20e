//! Plane curves of any degree over Q and Q(t).
//!
//! The geometry is done over F_p, for a prime of half a word and with t set to a value. Only small canonical data
//! are rebuilt from these samples, and then checked exactly. No number field appears.

pub(crate) mod branch;
pub(crate) mod closure;
mod covariants;
mod discriminant;
mod factors;
mod genus;
mod interpolation;
mod inverse;
mod minimal;
pub(crate) mod missed;
pub(crate) mod model;
mod order;
pub(crate) mod plane;
pub(crate) mod position;
mod rational;
pub(crate) mod rebuild;
pub(crate) mod sample;
mod shrink;
pub(crate) mod singular;
mod substitution;
mod uniformizer;
