//! The command line. It reads arguments, runs batches of the questions in `answer`, draws and prints.

mod arguments;
mod batch;
mod checkpoint;
mod commands;
mod csv;
mod diagnostics;
pub mod embedded;
mod entry;
mod family;
mod input;
mod journal;
mod lines;
mod manual;
mod picture;
mod run;
mod shard;
mod sheet;
mod signals;
mod tally;
mod values;
mod verify;

pub use run::main;
