//! Reading equations as people type them, and writing exact answers.

// From characters to polynomials.
mod ambiguity;
mod expand;
mod lexer;
mod limits;
mod name;
mod parser;
pub(crate) mod paste;
pub(crate) mod problem;
mod radical;
pub(crate) mod size;
pub(crate) mod spelled;
mod token;

// Stored values, which are not trusted.
pub(crate) mod algebra;
pub(crate) mod read;

// From values to characters.
pub(crate) mod notation;
pub(crate) mod print;
pub(crate) mod prose;

// `Display`, `FromStr`, LaTeX and serde for the public types.
pub(crate) mod classical;
pub(crate) mod curves;
mod equations;
mod functions;
pub(crate) mod integral;
mod json;
mod maps;
mod names;
pub(crate) mod outcomes;
pub(crate) mod symbolic;
pub(crate) mod system;
mod values;

pub(crate) use ambiguity::UNKNOWN_WORD;
pub(crate) use limits::MAX_LENGTH;
pub(crate) use parser::NOT_A_VARIABLE;
