//! Descent on an elliptic curve over Q with a rational point of order 2.
//!
//! A 2-covering of y² = x(x² + ax + b) is named by two numbers modulo squares: the d of the first descent
//! and the k of the second (`selmer`). Its quartic comes from conics (`quartics`, `triplets`). Above it lie
//! the curves of the third descent (`double_covers`), above those the 4-coverings (`four_coverings`), and above
//! those curves of degree 8 (`fifth_descent`).

mod classes;
mod cover_conic;
mod double_covers;
mod fifth_descent;
mod four_coverings;
mod groups;
mod isogeny_class;
pub(crate) mod lifts;
pub(crate) mod open;
mod pairing_kernel;
mod quadratic_integer;
mod quartics;
mod selmer;
mod spaces;
mod triplets;
