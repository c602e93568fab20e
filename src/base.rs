//! The sum of the few steps in which the solvers over Z and over Q\[t\] differ.

use malachite::Integer;

use crate::conic::base::ConicBase;
use crate::domain::Domain;
use crate::elliptic::models::CurveBase;
use crate::poly::Poly;
use crate::quadric::base::QuadricBase;

/// A domain whose equations conica solves: [`Integer`] for the field Q and [`Poly`] for Q(t).
///
/// It is the one bound that generic code needs. Each of its parts is implemented by the same two types.
pub trait Base: Domain + ConicBase + QuadricBase + CurveBase {}

impl Base for Integer {}

impl Base for Poly {}
