//! Reading equations as people type them, and writing exact answers.

pub(crate) mod algebra;
mod ambiguity;
pub(crate) mod classical;
mod display;
mod expand;
pub(crate) mod from_str;
mod lexer;
mod limits;
mod parser;
pub(crate) mod paste;
pub(crate) mod print;
pub(crate) mod problem;
pub(crate) mod prose;
mod radical;
pub(crate) mod read;
pub(crate) mod size;
mod token;

pub(crate) use limits::MAX_LENGTH;
