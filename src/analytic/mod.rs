//! The analytic theory of elliptic curves over Q.

pub(crate) mod bsd;
mod coefficients;
mod frobenius;
pub(crate) mod heegner;
pub(crate) mod l_series;
pub(crate) mod moments;
pub(crate) mod periods;
mod q_series;
