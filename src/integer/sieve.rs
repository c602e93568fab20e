//! The self-initialising quadratic sieve, from the `rusqsieve` crate.

use std::time::Duration;

use malachite::Natural;
use rusqsieve::{FactorConfig, Parallelism, ProgressAction};

use crate::budget::{Budget, Limit};

/// A proper factor of `n`, or `None` if the sieve gives up.
pub(super) fn quadratic_sieve(n: &Natural, budget: &Budget) -> Result<Option<Natural>, Limit> {
    let Ok(input) = rusqsieve::Natural::<16>::from_decimal(&n.to_string()) else { return Ok(None) };
    let config = FactorConfig::default()
        .with_parallelism(Parallelism::threads(rayon::current_num_threads()).unwrap_or(Parallelism::Auto))
        .with_progress_interval(Duration::from_millis(20));
    let watch =
        |_: &_| if budget.check().is_ok() { ProgressAction::Continue } else { ProgressAction::Cancel };
    match rusqsieve::factor_with_progress(input, config, watch) {
        Ok(factors) => {
            Ok(factors.expanded().next().and_then(|p| p.to_string().parse().ok()).filter(|p| p < n))
        }
        Err(_) => budget.check().map(|()| None),
    }
}
