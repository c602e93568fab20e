//! Pairs of quadrics over Z: local points, and the small models on which rational points are looked for.

mod arcs;
mod forms;
mod ideal;
pub(crate) mod local;
mod minimise;
mod models;
mod octics;
mod reduce;

pub(crate) use forms::{Pair, coefficients};
pub(crate) use ideal::{QuarticResidues, product};
pub(crate) use minimise::MinimalPair;
pub(crate) use models::Models;
pub(crate) use octics::{OcticModels, Octics};
