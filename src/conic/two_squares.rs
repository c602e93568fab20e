//! The circle x² + y² = n over Z.

use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::{Domain, Factored};
use crate::field::residue::sqrt_mod_factored;
use crate::ring::Ring;

/// Writes `n` as x² + y² with x ≥ y ≥ 0, or returns `None` if that is impossible.
///
/// # Errors
/// The limit that was reached.
///
/// # Cost
/// That of factoring `n`.
///
/// ```
/// use conica::{Budget, Integer, arithmetic::two_squares};
///
/// let budget = Budget::default();
/// assert_eq!(two_squares(&Integer::from(97), &budget), Ok(Some((Integer::from(9), Integer::from(4)))));
/// assert_eq!(two_squares(&Integer::from(21), &budget), Ok(None));
/// ```
#[doc(alias = "Circle")]
pub fn two_squares(n: &Integer, budget: &Budget) -> Result<Option<(Integer, Integer)>, Limit> {
    if *n <= 0 {
        return Ok(n.is_zero().then(|| (n.clone(), n.clone())));
    }
    let (part, root) = n.factor(budget)?.split_square();
    Ok(two_squares_of_squarefree(&part, budget)?.map(|(x, y)| (x * &root, y * &root)))
}

/// Fermat's descent (Hillgarter, Lemma 8): x² + y² = k·r, and each step at least halves k.
pub(crate) fn two_squares_of_squarefree(
    r: &Factored<Integer>,
    budget: &Budget,
) -> Result<Option<(Integer, Integer)>, Limit> {
    let Ok(mut x) = sqrt_mod_factored(&Integer::from(-1), r, budget)? else {
        return Ok(None);
    };
    let (r, mut y) = (r.expand(), Integer::one());
    loop {
        budget.check()?;
        let k = (x.squared() + y.squared()).over(&r);
        if k.is_one() {
            let (x, y) = (x.magnitude(), y.magnitude());
            return Ok(Some(if x < y { (y, x) } else { (x, y) }));
        }
        let (u, v) = (x.modulo(&k), y.modulo(&k));
        (x, y) = ((&x * &u + &y * &v).over(&k), (x * v - y * u).over(&k));
    }
}
