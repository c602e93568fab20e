//! The command line. It reads arguments, runs batches of the questions in `request`, draws and prints.

mod arguments;
mod batch;
mod csv;
pub mod embedded;
mod entry;
mod family;
mod input;
mod journal;
mod lines;
mod manual;
mod outlet;
mod picture;
mod run;
mod sheet;
mod signals;
mod tally;
mod values;

pub use run::main;
