//! Descent on an elliptic curve over Q with no rational point of order 2, through the cubic field of those
//! points. See Simon, *Computing the rank of elliptic curves over number fields*.

pub(crate) mod four_coverings;
mod local;
pub(crate) mod open;
pub(crate) mod selmer;
mod two_division;
