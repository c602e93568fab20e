//! The logarithm in two machine words, by Briggs's shifts and additions. Every height takes a few.

use malachite::Integer;

/// The numbers here have this many bits after the point.
pub(super) const PLACES: u32 = 120;
const ONE: u128 = 1 << PLACES;
/// The factors are 1 + 2⁻ᵏ up to this k.
const STEPS: usize = 54;

/// −log(1 − 2⁻ᵏ), or with `alternates` log(1 + 2⁻ᵏ), to within 128 units.
const fn series(k: u32, alternates: bool) -> u128 {
    let (mut sum, mut n) = (0, 1);
    while k * n <= PLACES {
        let term = (ONE >> (k * n)) / n as u128;
        sum = if alternates && n % 2 == 0 { sum - term } else { sum + term };
        n += 1;
    }
    sum
}

const LOG_TWO: u128 = series(1, false);
const LOG_FACTORS: [u128; STEPS] = {
    let (mut logarithms, mut k) = ([0; STEPS], 0);
    while k < STEPS {
        logarithms[k] = series(k as u32 + 1, true);
        k += 1;
    }
    logarithms
};

/// log(m·2^`exponent`) and a bound on its error, where m is from ½ to 1 and is `leading` when cut to the places.
///
/// Fewer than 128 factors bring m to 1 − d, with d < 2⁻⁵⁴. Each costs 128 units for its logarithm and 2 for the cut
/// of the product, and −d is within 2¹² units of log(1 − d).
pub(super) fn short_logarithm(mut leading: u128, exponent: i64) -> (Integer, u128) {
    let mut taken = 0;
    for (logarithm, k) in LOG_FACTORS.iter().zip(1..) {
        while leading + (leading >> k) <= ONE {
            leading += leading >> k;
            taken += logarithm;
        }
    }
    let logarithm = Integer::from(LOG_TWO) * Integer::from(exponent) - Integer::from(taken + (ONE - leading));
    (logarithm, 128 * u128::from(exponent.unsigned_abs()) + (1 << 15))
}
