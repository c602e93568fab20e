//! Descent on an elliptic curve over Q with a rational point of order 2.

mod classes;
mod fourth;
mod graph;
mod groups;
pub(crate) mod lifts;
mod obstructed;
pub(crate) mod open;
mod quartics;
mod selmer;
pub(crate) mod spaces;
mod third;
