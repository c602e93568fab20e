//! The group of rational points of an elliptic curve: the order in which coverings are searched, and the
//! generators that result. The bounds on the rank are proved in `descent`, so a fault here costs only time.

mod basis_proof;
mod covering_search;
mod field_schedule;
mod first_point;
pub(crate) mod forecast;
pub(crate) mod group;
mod isogeny_schedule;
mod lifting;
pub(crate) mod options;
mod rebase;
mod rounds;
pub(crate) mod schedule;
mod series_schedule;
mod small_points;
