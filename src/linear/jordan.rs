//! A quadratic form at one prime.

use super::form::{Form, Square};
use super::within;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;

/// One term p^level·linear²/unit of a diagonalisation at p.
pub(crate) struct Term<R> {
    /// Not divisible by p.
    pub linear: Vec<R>,
    pub level: i64,
    /// Prime to p. The unit is this times the minor of the term before.
    pub minor: R,
}

/// A level, or a difference of levels, as an exponent of p.
pub(crate) fn exponent(level: i64) -> u64 {
    level.try_into().expect("an integral form is only ever scaled up")
}

impl<R: Domain> Form<R> {
    /// The Jordan decomposition at `p`; see [`Form::squares`].
    pub(crate) fn jordan(&self, p: &R, budget: &Budget) -> Result<Vec<Term<R>>, Limit> {
        terms_at(self.squares_by(|x| Ok(x.remove_within(p, budget)?.0.cast_signed()), 0, budget)?, p, budget)
    }

    /// The same from `squares` in hand. They serve at every prime that divides no minor but the last.
    pub(crate) fn jordan_from(
        &self,
        squares: &[Square<R>],
        p: &R,
        budget: &Budget,
    ) -> Result<Vec<Term<R>>, Limit> {
        for square in squares.iter().rev().skip(1) {
            if square.minor.checked_div_within(p, budget)?.is_some() {
                return self.jordan(p, budget);
            }
        }
        terms_at(squares.to_vec(), p, budget)
    }
}

/// Takes the powers of `p` out of each square.
fn terms_at<R: Domain>(squares: Vec<Square<R>>, p: &R, budget: &Budget) -> Result<Vec<Term<R>>, Limit> {
    let (mut terms, mut previous) = (Vec::with_capacity(squares.len()), 0);
    for Square { linear, minor } in squares {
        let (order, minor) = minor.remove_within(p, budget)?;
        let mut common = order;
        for x in &linear {
            if common > 0 && !x.is_zero() {
                common = common.min(x.remove_within(p, budget)?.0);
            }
        }
        let linear = if common == 0 { linear } else { within::divide(&linear, &p.power(common), budget)? };
        terms.push(Term { linear, level: 2 * common.cast_signed() - previous - order.cast_signed(), minor });
        previous = order.cast_signed();
    }
    Ok(terms)
}

/// The two residue forms: for the even and the odd levels, each term with its unit.
pub(crate) fn residue_forms<R: Domain>(terms: &[Term<R>]) -> [Vec<(&Term<R>, R)>; 2] {
    let unit =
        |k: usize| if k == 0 { terms[0].minor.clone() } else { terms[k].minor.times(&terms[k - 1].minor) };
    [0, 1].map(|parity| {
        (0..terms.len())
            .filter(|&k| terms[k].level.rem_euclid(2) == parity)
            .map(|k| (&terms[k], unit(k)))
            .collect()
    })
}
