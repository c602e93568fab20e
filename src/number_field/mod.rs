//! Cubic and quartic fields K = Q(ρ), as far as descent needs them: the elements with even valuations outside
//! some primes, modulo squares.
//!
//! All of it is linear algebra over F₂ on smooth elements that a sieve finds. No class number, regulator or
//! fundamental unit is computed.

pub(crate) mod base;
pub(crate) mod class_group;
mod dyadic;
pub(crate) mod embeddings;
pub(crate) mod field;
mod lattice;
pub(crate) mod order;
mod prime;
pub(crate) mod relations;
pub(crate) mod roots;
pub(crate) mod shrink;
mod sieve;
pub(crate) mod symbols;
