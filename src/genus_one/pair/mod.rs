//! Pairs of quadrics over Z: local points, and the small models on which rational points are looked for.

mod arcs;
mod forms;
pub(crate) mod local;
mod minimise;
mod models;
mod reduce;

pub(crate) use forms::{Pair, coefficients};
pub(crate) use models::Models;
