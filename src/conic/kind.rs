//! The classification of conics.

use std::cmp::Ordering;

use malachite::Integer;

use crate::domain::Domain;
use crate::linear::form::Form;
use crate::ring::{Ring, product};

/// The shape of a conic. Over Q(t), signs are those for large t.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// An irreducible projective conic.
    Smooth,
    /// An ellipse with real points.
    Ellipse,
    /// An ellipse without real points.
    ImaginaryEllipse,
    /// A parabola.
    Parabola,
    /// A hyperbola.
    Hyperbola,
    /// Two rational lines that meet.
    Lines,
    /// Two lines over a quadratic extension. Their common point is the only rational one.
    ConjugateLines,
    /// Two parallel rational lines.
    ParallelLines,
    /// Two parallel lines over a quadratic extension, which have no rational point.
    ConjugateParallelLines,
    /// One line, twice.
    DoubleLine,
}

/// The shape of an affine conic whose determinant has this sign, which is not 0.
pub(super) fn of_smooth_affine<R: Domain>(form: &Form<R>, determinant: Ordering) -> Kind {
    let g = &form.gram;
    match sign_of_sum(&[(1, [&g[0][1], &g[0][1]]), (-1, [&g[0][0], &g[1][1]])]) {
        Ordering::Equal => Kind::Parabola,
        Ordering::Greater => Kind::Hyperbola,
        Ordering::Less if sign(&g[0][0]) == determinant => Kind::ImaginaryEllipse,
        Ordering::Less => Kind::Ellipse,
    }
}

/// The sign of the determinant of a ternary form.
pub(super) fn determinant_sign<R: Domain>(form: &Form<R>) -> Ordering {
    let [a, b, c, f, g, h] = [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)].map(|(i, j)| &form.gram[i][j]);
    sign_of_sum(&[(1, [a, b, c]), (2, [f, g, h]), (-1, [a, f, f]), (-1, [b, g, g]), (-1, [c, h, h])])
}

fn sign<R: Ring>(x: &R) -> Ordering {
    if x.is_negative() {
        Ordering::Less
    } else if x.is_zero() {
        Ordering::Equal
    } else {
        Ordering::Greater
    }
}

/// The sign of Σ k·∏ factors, for factors without denominators.
///
/// A conic is classified without a budget, so polynomials are multiplied out only if their leading terms cancel.
fn sign_of_sum<R: Domain, const N: usize>(terms: &[(i64, [&R; N])]) -> Ordering {
    let nonzero = || terms.iter().filter(|(_, factors)| !factors.iter().any(|x| x.is_zero()));
    let length = |factors: &[&R; N]| factors.iter().map(|x| x.coefficients().0.len()).sum::<usize>();
    let top = nonzero().map(|(_, factors)| length(factors)).max();
    let leading = nonzero().filter(|(_, factors)| Some(length(factors)) == top).map(|(k, factors)| {
        factors
            .iter()
            .filter_map(|x| x.coefficients().0.last())
            .fold(Integer::from(*k), |product, c| product.times(c))
    });
    sign(&leading.fold(Integer::zero(), |sum, term| sum.plus(&term))).then_with(|| {
        sign(&nonzero().fold(R::zero(), |sum, (k, factors)| sum + product(*factors).scaled(*k)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::Poly;

    #[test]
    fn a_sign_survives_the_cancelling_of_leading_terms() {
        let t = Poly::t();
        let signs = [&t - 1, t.clone(), &t + 1, -&t].map(|f| sign_of_sum(&[(1, [&t, &f]), (-1, [&t, &t])]));
        assert_eq!(signs, [Ordering::Less, Ordering::Equal, Ordering::Greater, Ordering::Less]);
    }
}
