//! The analytic theory of elliptic curves over Q.

pub(crate) mod l_series;
#[allow(dead_code)]
pub(crate) mod periods;
