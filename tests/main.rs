//! The tests of the library and of the command line, as one program so that they are compiled once.

mod common;

mod analytic;
mod answers;
mod api;
mod arithmetic;
mod basis;
mod conic;
mod cubic_field;
mod descent;
mod domain;
mod elliptic;
mod genus_one;
mod integral;
mod integral_genus_one;
mod layers;
mod notation;
mod parser;
mod plane_curve;
mod points;
mod quadric;
mod search;
mod sieve;
mod solve;

#[cfg(feature = "cli")]
mod checkpoints;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod files;
#[cfg(feature = "cli")]
mod input;
#[cfg(feature = "cli")]
mod long_runs;
#[cfg(feature = "cli")]
mod manual;
#[cfg(feature = "cli")]
mod plots;
#[cfg(feature = "cli")]
mod snapshots;
#[cfg(feature = "cli")]
mod symbolic;
#[cfg(feature = "cli")]
mod systems;
#[cfg(feature = "cli")]
mod verify;
