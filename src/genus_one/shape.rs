//! The kinds of model, and the coordinates and forms that they are written in.

use crate::linear::blend;
use crate::linear::form::Form;
use crate::poly::multi::{Coefficient, MultiPoly};
use crate::ring::Ring;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Cubic,
    /// In coordinates (X, Y, Z) of weights 1, 2, 1, where Y is the first variable if `swapped`.
    Quartic {
        swapped: bool,
    },
    Quadrics,
    /// A singular plane curve of degree 4 or more.
    Plane,
}

/// X, Y and Z.
pub(super) fn coordinates<R: Coefficient>() -> [MultiPoly<R>; 3] {
    [0, 1, 2].map(MultiPoly::variable)
}

/// The two forms of a pair of quadrics, each twice its equation.
pub(super) fn forms<R: Coefficient>(equations: &[MultiPoly<R>]) -> [Form<R>; 2] {
    [0, 1].map(|i| Form::twice(&equations[i], 4))
}

/// The member a·A + b·B of a pencil.
pub(super) fn member<R: Ring>([first, second]: &[Form<R>; 2], a: &R, b: &R) -> Form<R> {
    Form { gram: first.gram.iter().zip(&second.gram).map(|(u, v)| blend(a, u, b, v)).collect() }
}
