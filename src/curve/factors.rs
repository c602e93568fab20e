//! The error for a curve that is reducible over its own field.

use itertools::Itertools;

use crate::budget::Budget;
use crate::domain::Domain;
use crate::error::Error;
use crate::poly::multi::MultiPoly;
use crate::variety::Space;

/// Fails with the factors of `polynomial`, unless it is irreducible over Q or Q(t).
pub(crate) fn refuse_factors<R: Domain>(
    polynomial: &MultiPoly<R>,
    space: &Space,
    budget: &Budget,
) -> Result<(), Error> {
    let factors = polynomial.irreducible_factors(budget)?;
    let fault = match &factors[..] {
        [(_, 1)] => return Ok(()),
        [_] => "reducible, since its equation is a power",
        _ => "reducible, with the factors",
    };
    let written = |(factor, exponent): (MultiPoly<R>, u64)| match (space.formula(&factor.into()), exponent) {
        (factor, 1) => format!("({factor})"),
        (factor, _) => format!("({factor})^{exponent}"),
    };
    Err(Error::invalid(format!("the curve is {fault}: {}", factors.into_iter().map(written).join("*"))))
}
