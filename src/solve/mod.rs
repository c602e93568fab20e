//! Any system of equations: it is split into pieces, each piece is recognised and given to its solver, and the
//! solutions are carried back to the system's own unknowns.

mod arcs;
pub(crate) mod base;
pub(crate) mod case;
mod collector;
mod combinations;
mod driver;
mod elliptic;
mod family;
mod intervals;
mod local;
mod over_q;
mod piece;
mod recognise;
mod search;
mod solver;
mod split;
pub(crate) mod system;
