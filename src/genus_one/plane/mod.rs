//! Singular plane curves of genus one, of degree 4 or more.

pub(super) mod double_cover;
mod functions;
mod laurent;
pub(super) mod local_chart;
pub(super) mod maps;
pub(super) mod preimage;
