//! Curves of genus one: plane cubics, quartics and pairs of quadrics, and their Weierstrass forms.

mod base_point;
mod curve;
mod families;
pub(crate) mod invariants;
mod listing;
pub(crate) mod local;
mod local_cubic;
pub(crate) mod map;
mod nagell;
pub(crate) mod pair;
mod pencil;
mod projection;
mod quartic;
mod shape;
mod solubility;
pub(crate) mod stage;
mod substitution;

pub use curve::GenusOneCurve;
