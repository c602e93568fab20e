//! Descent on elliptic curves over Q: Selmer groups, the bounds on the rank that they prove, and the
//! coverings on which points are then looked for. Where to look is decided in `mordell_weil`.

pub(crate) mod covering;
pub(crate) mod cubic_field;
pub(crate) mod log;
pub(crate) mod rank_bound;
pub(crate) mod spaces;
pub(crate) mod three_isogeny;
pub(crate) mod two_isogeny;
