//! The norm that a search measures vectors by.

/// A norm on Z⁴ of covolume 1, as the Gram–Schmidt data of the unit vectors.
#[derive(Clone)]
pub(crate) struct Metric {
    pub mu: [[f64; 4]; 4],
    pub squares: [f64; 4],
}

impl Metric {
    pub(crate) const EUCLIDEAN: Self = Self { mu: [[0.0; 4]; 4], squares: [1.0; 4] };
}
