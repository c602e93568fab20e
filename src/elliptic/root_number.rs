//! The root number: the sign in the functional equation of the L-series, as a product of local signs.
//!
//! Above 3 these are Rohrlich's formulas. At 2 and 3 they are tables in the manner of Halberstadt and
//! Rizzo, whose rows were fitted to the values of PARI's `ellrootno` and checked against them.

use malachite::Integer;

use super::EllipticCurve;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::integer::symbol::{Place, is_local_square, legendre_symbol};
use crate::ring::Ring;
use crate::word::word_residue;

impl EllipticCurve<Integer> {
    /// The root number w = ±1, with Λ(2 − s) = w·Λ(s). If Ш is finite it is (−1)^rank.
    ///
    /// # Errors
    /// The limit that was reached.
    ///
    /// # Cost
    /// That of factoring the discriminant.
    ///
    /// ```
    /// use conica::{Budget, EllipticCurve, Integer};
    ///
    /// let curve: EllipticCurve<Integer> = "[0, 0, 1, -1, 0]".parse()?;
    /// assert_eq!(curve.root_number(&Budget::default())?, -1);
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn root_number(&self, budget: &Budget) -> Result<i8, Limit> {
        let minimal = self.minimal_model(budget)?;
        minimal.root_number_of_minimal(&minimal.discriminant().numerator().factor(budget)?.primes)
    }

    /// The root number of a minimal model, given every prime of its discriminant with its exponent.
    pub(crate) fn root_number_of_minimal(&self, bad_primes: &[(Integer, u64)]) -> Result<i8, Limit> {
        let invariants = self.invariants_for_signs();
        // The real place gives −1.
        bad_primes.iter().try_fold(-1, |sign, (p, v)| Ok(sign * local_root_number(&invariants, p, *v)?))
    }

    /// The local root number of a minimal model at a bad prime. It is the eigenvalue of W_p on the newform.
    pub(crate) fn root_number_at(&self, p: &Integer) -> Result<i8, Limit> {
        let invariants = self.invariants_for_signs();
        local_root_number(&invariants, p, invariants[2].remove(p).0)
    }

    /// \[c₄, c₆, Δ\].
    fn invariants_for_signs(&self) -> [Integer; 3] {
        let [c4, c6] = self.c_invariants().map(|c| c.numerator().clone());
        let discriminant = (c4.power(3) - c6.squared()).over(&Integer::from(1728));
        [c4, c6, discriminant]
    }
}

/// The sign at p of a minimal model with the invariants \[c₄, c₆, Δ\] and v(Δ) = `valuation` > 0.
fn local_root_number(invariants: &[Integer; 3], p: &Integer, valuation: u64) -> Result<i8, Limit> {
    let [c4, c6, _] = invariants;
    let (v4, _) = valuation_and_unit(c4, p);
    if v4 == 0 {
        let is_split = is_local_square(&-c6, &Place::Prime(p.clone()));
        return Ok(if is_split { -1 } else { 1 });
    }
    if *p > 3 {
        // If j is integral at p, inertia acts through a cyclic group of order 12/gcd(12, v(Δ)).
        let character = match valuation {
            _ if v4.saturating_mul(3) < valuation => -1,
            4 | 8 => -3,
            3 | 9 => -2,
            _ => -1,
        };
        return Ok(legendre_symbol(&Integer::from(character), p));
    }
    let parts = invariants.each_ref().map(|x| valuation_and_unit(x, p));
    let (valuations, units) =
        (parts.each_ref().map(|(v, _)| *v), parts.map(|(_, unit)| word_residue(&unit, 32 * 9)));
    match if *p == 2 { is_even_at_2(valuations, units) } else { is_even_at_3(valuations, units) } {
        Some(is_even) => Ok(if is_even { 1 } else { -1 }),
        None => Err(Limit::Fault("the valuations of c4, c6 and the discriminant are a minimal model's")),
    }
}

/// The valuation of 0 is the largest word.
fn valuation_and_unit(x: &Integer, p: &Integer) -> (u64, Integer) {
    if x.is_zero() { (u64::MAX, Integer::zero()) } else { x.remove(p) }
}

/// Whether additive reduction at 2 has the sign +1, from the valuations of c₄, c₆ and Δ, and their odd
/// parts a, b and d modulo 32.
fn is_even_at_2([v4, v6, v]: [u64; 3], [a, b, d]: [u64; 3]) -> Option<bool> {
    Some(match (v4, v6, v) {
        (4, 5, 4) => a % 4 == 1 && (b % 4 == 1 || a * b % 8 == 3),
        (5, 5, 4) => b % 8 != 1,
        (6.., 5, 4) => false,

        (4, 7, 6) => !matches!((a + 4 * b) % 16, 7 | 11),
        (4, 8, 6) => matches!(a % 16, 3 | 15),
        (4, 9.., 6) => matches!(a % 16, 7 | 11),
        (5, 6, 6) => a % 4 == 3,
        (6.., 6, 6) => b % 4 == 1,

        (4, 6, 7) => b % 8 == 5 || (b + 2 * d) % 8 == 5,
        (4, 6, 8) => matches!((a + 2 * b) % 32, 3 | 19 | 23),
        (4, 6, 9) => b % 8 == 7 || (b + 2 * d) % 8 == 3,
        (4, 6, 10) => (b + 2 * d) % 8 != 5,
        (4, 6, 11) => b % 8 != 7,
        (4, 6, 12..) => false,

        (5, 7, 8) => b % 8 == 3 || (2 * a + b) % 8 == 7,
        (6, 7, 8) => (2 * a + b) % 8 != 7,
        (7.., 7, 8) => false,

        (5, 8, 9) => matches!((a + 2 * b) % 8, 1 | 7),
        (5, 9.., 9) => matches!(a % 8, 1 | 3),

        (6, 8, 10) => a * b % 4 == 3,
        (7.., 8, 10) => b % 4 == 1,

        (6, 10, 12) => !matches!((a + 4 * b) % 16, 1 | 5),
        (6, 11, 12) => matches!(a % 16, 1 | 13),
        (6, 12.., 12) => matches!(a % 16, 5 | 9),
        (7, 9, 12) => b % 8 == 1 || (2 * a + b) % 8 == 1,
        (8.., 9, 12) => false,

        (6, 9, 13) => matches!((b + 3 * d) % 8, 0 | 2),
        (6, 9, 14) => b * d % 4 == 1,
        (6, 9, 15) => d % 4 == 3,
        (6, 9, 16..) => b % 4 == 3,

        (7, 10, 14) => matches!((a + b) % 8, 0 | 6),
        (8.., 10, 14) => b % 4 == 1,

        (7, 11, 15) => matches!((a + 2 * b) % 8, 1 | 3),
        (7, 12.., 15) => matches!(a % 8, 5 | 7),
        _ => return None,
    })
}

/// The same at 3, where a, b and d are the parts prime to 3, modulo 9.
fn is_even_at_3([v4, v6, v]: [u64; 3], [a, b, d]: [u64; 3]) -> Option<bool> {
    Some(match (v4, v6, v) {
        (2, 3, 3) => !matches!(b % 9, 1 | 5),
        (2, 4, 3) => a * b % 3 == 2,
        (2, 5.., 3) => true,
        (3.., 3, 3) => !matches!(b % 9, 1 | 2),

        (2, 3, 4) => true,
        (2, 3, 5) => b * d % 3 == 1,
        (2, 3, 6..) => false,

        (3.., 4, 5) => b % 3 == 2,
        (3, 5, 6) => a % 3 == 2,
        (3, 6.., 6) => false,
        (4.., 5, 7) => b % 3 == 2,

        (4, 6, 9) => !matches!(b % 9, 1 | 5),
        (4, 7, 9) => b % 3 == 2,
        (4, 8.., 9) => true,
        (5.., 6, 9) => !matches!(b % 9, 7 | 8),

        (4, 6, 10) => d % 3 == 2,
        (4, 6, 11) => b % 3 == 1,

        (5.., 7, 11) => b % 3 == 1,
        (5, 8, 12) => true,
        (6.., 8, 13) => b % 3 == 1,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::fraction::Fraction;
    use crate::word::Dice;

    fn sign(curve: &EllipticCurve<Integer>) -> i8 {
        curve.root_number(&Budget::unlimited()).unwrap()
    }

    fn cubic(coefficients: [i64; 3]) -> EllipticCurve<Integer> {
        EllipticCurve::of_cubic(coefficients.map(Integer::from))
    }

    /// A small number, times powers of 2 and 3 that reach the rows of the tables.
    fn coefficient(dice: &mut Dice) -> i64 {
        let scale = (1 << dice.below(7)) * 3i64.pow(dice.below(4) as u32);
        (dice.below(41) as i64 - 20) * scale
    }

    #[test]
    fn the_first_curves_of_ranks_0_to_4_have_alternating_signs() {
        let curves = [
            [0, -1, 1, -10, -20],
            [0, 0, 1, -1, 0],
            [0, 1, 1, -2, 0],
            [0, 0, 1, -7, 6],
            [1, -1, 0, -79, 289],
        ];
        let signs = curves.map(|a| sign(&EllipticCurve::new(a.map(Fraction::integer)).unwrap()));
        assert_eq!(signs, [1, -1, 1, -1, 1]);
    }

    #[test]
    fn congruent_number_curves_are_odd_at_5_6_and_7_modulo_8() {
        for n in (1..100).filter(|n| [4, 9, 25, 49].iter().all(|square| n % square != 0)) {
            assert_eq!(sign(&cubic([0, -n * n, 0])), if n % 8 > 4 { -1 } else { 1 }, "{n}");
        }
    }

    #[test]
    fn sums_of_two_cubes_are_odd_at_primes_that_are_4_7_or_8_modulo_9() {
        for p in [5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 43, 53] {
            assert_eq!(sign(&cubic([0, 0, -432 * p * p])) == -1, matches!(p % 9, 4 | 7 | 8), "{p}");
        }
    }

    /// w(E_d) = w(E)·χ_d(−N), for a fundamental discriminant d that is prime to the conductor N.
    #[test]
    fn a_twist_changes_the_sign_by_its_character() {
        let (mut dice, mut checked) = (Dice::default(), 0);
        for _ in 0..150 {
            let [a2, a4, a6] = [(); 3].map(|()| coefficient(&mut dice));
            let curve = cubic([a2, a4, a6]);
            if curve.discriminant().is_zero() {
                continue;
            }
            let (w, conductor) = (sign(&curve), curve.conductor(&Budget::unlimited()).unwrap());
            for d in [-3, -4, 5, -7, 8, -11, 13, 17, -19] {
                if conductor.gcd(&Integer::from(d)).is_one() {
                    let character = legendre_symbol(&Integer::from(d), &-&conductor);
                    assert_eq!(
                        sign(&cubic([a2 * d, a4 * d * d, a6 * d * d * d])),
                        w * character,
                        "{curve:?} {d}"
                    );
                    checked += 1;
                }
            }
        }
        assert!(checked > 500);
    }

    /// Isogenous curves have the same L-series, and mostly lie in different rows of the tables.
    #[test]
    fn isogenous_curves_have_the_same_sign() {
        let mut dice = Dice::default();
        for _ in 0..400 {
            let [a, b] = [(); 2].map(|()| coefficient(&mut dice));
            if b != 0 && a * a != 4 * b {
                assert_eq!(sign(&cubic([a, b, 0])), sign(&cubic([-2 * a, a * a - 4 * b, 0])), "{a} {b}");
            }
            // y² = x³ + d(ax + b)² is 3-isogenous to the curve with −3d, 3a and 3(27b − 4a³d).
            let (a, d) = (dice.below(7) as i64, [1, -1, 2, -2, 3, -3, 6, -6][dice.below(8) as usize]);
            let of = |d: i64, a: i64, b: i64| cubic([d * a * a, 2 * d * a * b, d * b * b]);
            let image = 27 * b - 4 * a * a * a * d;
            if b != 0 && image != 0 {
                assert_eq!(sign(&of(d, a, b)), sign(&of(-3 * d, 3 * a, 3 * image)), "{d} {a} {b}");
            }
        }
    }
}
