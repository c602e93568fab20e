//! Curves of genus one: plane curves, quartics and pairs of quadrics, and their Weierstrass forms.

pub(crate) mod base_point;
pub(crate) mod covering_map;
mod curve;
pub(crate) mod discs;
mod families;
pub(crate) mod invariants;
mod jacobian;
mod listing;
pub(crate) mod local;
mod local_cubic;
pub(crate) mod map;
mod nagell;
pub(crate) mod pair;
mod pencil;
mod plane;
mod projection;
mod quartic;
mod shape;
mod solubility;
pub(crate) mod stage;
mod substitution;

pub use curve::GenusOneCurve;
