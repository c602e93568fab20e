//! The circle x² + y² = n over Z.

use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::{Domain, Factored};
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

/// Multiplies the Gaussian integers of norm p over the primes p of `r`.
fn two_squares_of_squarefree(
    r: &Factored<Integer>,
    budget: &Budget,
) -> Result<Option<(Integer, Integer)>, Limit> {
    let (mut x, mut y) = (Integer::one(), Integer::zero());
    for (p, _) in &r.primes {
        let Some((u, v)) = two_squares_of_prime(p, budget)? else { return Ok(None) };
        (x, y) = (&x * &u - &y * &v, x * v + y * u);
    }
    let (x, y) = (x.magnitude(), y.magnitude());
    Ok(Some(if x < y { (y, x) } else { (x, y) }))
}

/// Fermat's descent (Hillgarter, Lemma 8): x² + y² = k·p, and each step at least halves k.
///
/// The lemma is stated for composite p too, but there k can divide x, y and p, and the step gives 0.
fn two_squares_of_prime(p: &Integer, budget: &Budget) -> Result<Option<(Integer, Integer)>, Limit> {
    let Some((mut x, mut y)) = Integer::from(-1).sqrt_mod_prime(p, budget)? else { return Ok(None) };
    loop {
        budget.check()?;
        let k = (x.squared() + y.squared()).over(p);
        if k.is_one() {
            return Ok(Some((x, y)));
        }
        let (u, v) = (x.modulo(&k), y.modulo(&k));
        (x, y) = ((&x * &u + &y * &v).over(&k), (x * v - y * u).over(&k));
    }
}
