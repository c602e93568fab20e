//! Conics and curves of genus one with several symbolic coefficients and a known point.
//!
//! Finding a point takes factoring in the field, but the maps from a known one take only gcds. So the
//! transformations of `conic` and `genus_one` run over Z\[a, b, …\] as they are, and what is added here is the list
//! of what must not vanish when the coefficients get values.

mod conditions;
pub(crate) mod conic;
pub(crate) mod curve;
pub(crate) mod weierstrass;
