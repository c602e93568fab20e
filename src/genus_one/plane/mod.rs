//! Singular plane curves of genus one, of degree 4 or more.

mod functions;
mod laurent;
pub(super) mod local_chart;
pub(super) mod maps;
pub(super) mod preimage;
mod smooth_model;
