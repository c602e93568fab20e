//! A quadratic form at one prime.

use super::divide;
use super::form::Form;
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

impl<R: Domain> Form<R> {
    /// The Jordan decomposition at `p`; see [`Form::squares`].
    pub(crate) fn jordan(&self, p: &R, budget: &Budget) -> Result<Vec<Term<R>>, Limit> {
        let mut previous = 0;
        let terms = self.squares(|x| x.remove(p).0 as i64, budget)?.into_iter().map(|square| {
            let (valuation, minor) = square.minor.remove(p);
            let common = match valuation {
                0 => 0,
                _ => square.linear.iter().filter(|x| !x.is_zero()).map(|x| x.remove(p).0).min().unwrap_or(0),
            };
            let linear = if common == 0 { square.linear } else { divide(&square.linear, &p.power(common)) };
            let level = 2 * common as i64 - previous - valuation as i64;
            previous = valuation as i64;
            Term { linear, level, minor }
        });
        Ok(terms.collect())
    }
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
