//! A lower bound on the canonical height, in integer arithmetic.
//!
//! On the minimal model ĥ = λ + log(denominator of x) − Σ α_p·log p. Here λ is the real local height, which
//! is about log |x| for a large x, and α_p depends only on the point's component at a bad prime. Each term is
//! bounded for a multiple nP. That lies in the formal group at some small primes, so its denominator is
//! large (Cremona and Siksek, *Computing a lower bound for the canonical height on elliptic curves over Q*).

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Gcd;
use malachite::base::num::logic::traits::SignificantBits;

use super::EllipticCurve;
use super::tate::{Kodaira, Reduction};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::field::prime::Fp;
use crate::ring::Ring;
use crate::word::low_word;

/// Logarithms are to base 2, in fixed point with this many bits after the point.
const PLACES: u32 = 10;

/// Bounds on the logarithm of |n| from below and above, for a nonzero n. Each squaring gives one bit.
fn logarithm(n: &Integer) -> [i64; 2] {
    let exponent = n.significant_bits() as i64 - 1;
    let (mut mantissa, mut log) = (low_word(&(n.unsigned_abs_ref() >> (exponent - 31))), exponent);
    for _ in 0..PLACES {
        let square = (mantissa * mantissa) >> 31;
        let bit = square >> 32;
        (mantissa, log) = (square >> bit, 2 * log + bit as i64);
    }
    // The cuts to 32 bits together lose less than 2⁻²⁹.
    [log, log + 2]
}

/// A lower bound on λ over all of E(C).
///
/// Let q be the curve's least nome, so that L = log 1/|q| is at least π√3, and at most log(|j| + 2079). At
/// the point u = qᵗ of C^×/q^Z, with 0 ≤ t < 1,
///
/// ```text
/// λ − ⅙·log |Δ| = B₂(t)·L − 2·log ∏ |1 − qⁿu|·|1 − qⁿ⁺¹/u|,  over n ≥ 0.
/// ```
///
/// With each factor replaced by 1 plus the size of its term, Jacobi's triple product makes this a constant less
/// 2·log Σ exp(−L(k + t − ½)²/2), which is least at t = ½. There it is above −L/12 − 0.2562 > −L/12 − ⅜·log 2.
fn least_real_height(c4: &Integer, discriminant: &Integer) -> i64 {
    let size = discriminant.magnitude();
    let ([below, _], [_, above]) =
        (logarithm(&size), logarithm(&(c4.magnitude().power(3) + size.scaled(2079))));
    (3 * below - above).div_euclid(12) - (3 << PLACES) / 8
}

/// The rational components of a singular fibre that has more than one.
pub(super) struct Components {
    pub prime: Integer,
    kodaira: Kodaira,
    /// The orders of the group's cyclic factors, largest first.
    pub structure: Vec<u64>,
}

impl Components {
    fn new(Reduction { prime, kodaira, tamagawa_number, .. }: Reduction) -> Option<Self> {
        let structure = match (kodaira, tamagawa_number) {
            (_, 1) => return None,
            (Kodaira::IStar(m), 4) if m % 2 == 0 => vec![2, 2],
            (_, order) => vec![order],
        };
        Some(Self { prime, kodaira, structure })
    }

    /// An upper bound on α_p·log p at an n-th multiple (Cremona, Prickett and Siksek, *Height difference
    /// bounds for elliptic curves over number fields*).
    pub(super) fn correction(&self, n: u32) -> i64 {
        // The multiples lie in a subgroup of this exponent.
        let exponent = self.structure[0] / self.structure[0].gcd(n.into());
        let (numerator, denominator) = match self.kodaira {
            _ if exponent == 1 => (0, 1),
            Kodaira::I(m) => {
                let farthest = m / exponent * (exponent / 2);
                (farthest * (m - farthest), m)
            }
            Kodaira::IStar(_) if self.structure == [2] => (1, 1),
            Kodaira::IStar(m) => (m + 4, 4),
            Kodaira::III => (1, 2),
            Kodaira::IV => (2, 3),
            Kodaira::IVStar => (4, 3),
            Kodaira::IIIStar => (3, 2),
            Kodaira::II | Kodaira::IIStar => (0, 1),
        };
        let [_, log] = logarithm(&self.prime);
        (u128::from(numerator) * log as u128).div_ceil(denominator.into()) as i64
    }
}

/// The bounds for one curve, with what they need of its reductions.
pub(crate) struct HeightBounds {
    curve: EllipticCurve<Integer>,
    discriminant: Integer,
    b: [Integer; 4],
    least_real_height: i64,
    pub(super) components: Vec<Components>,
    /// The first primes, each with a number that multiplies E(Q_p) into its formal group, and its logarithm.
    exponents: Vec<(u32, u64, i64)>,
}

impl HeightBounds {
    /// What is left of the discriminant without the `primes` is factored.
    pub(crate) fn new(
        minimal: &EllipticCurve<Integer>,
        primes: &[Integer],
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let discriminant = minimal.discriminant().numerator().clone();
        let (mut rest, mut factors) = (discriminant.clone(), Vec::new());
        for p in primes {
            let valuation;
            (valuation, rest) = rest.remove_within(p, budget)?;
            factors.push((p.clone(), valuation));
        }
        factors.extend(rest.factor(budget)?.primes);
        let repeated = factors.into_iter().filter(|(_, valuation)| *valuation > 1).sorted();
        let reductions = repeated.map(|(p, valuation)| minimal.reduction(p, valuation, budget));
        let components = reductions.filter_map_ok(Components::new).try_collect()?;
        Ok(Self {
            least_real_height: least_real_height(minimal.c_invariants()[0].numerator(), &discriminant),
            b: minimal.b_invariants().map(|b| b.numerator().clone()),
            curve: minimal.clone(),
            discriminant,
            components,
            exponents: Vec::new(),
        })
    }

    /// The numbers of affine points modulo p, and for an odd p of those that are their own negatives.
    fn count_points(&self, field: Fp) -> (u64, usize) {
        if field.p() == 2 {
            let [a1, a2, a3, a4, a6] = self.curve.a.each_ref().map(|a| field.of(a.numerator()));
            let is_point = |&(x, y): &(u32, u32)| ((1 + a1 * x + a3) * y + (1 + a2 + a4) * x + a6) % 2 == 0;
            return ((0..2).cartesian_product(0..2).filter(is_point).count() as u64, 0);
        }
        let mut square_roots = vec![0; field.p() as usize];
        (0..field.p()).for_each(|y| square_roots[field.mul(y, y) as usize] += 1);
        let [b2, b4, b6, _] = self.b.each_ref().map(|b| field.of(b));
        let above = |x: u32| square_roots[field.evaluate(&[b6, field.add(b4, b4), b2, 4], x) as usize];
        (0..field.p())
            .map(above)
            .fold((0, 0), |(all, own), count| (all + count, own + usize::from(count == 1)))
    }

    /// A multiple of the exponent of E(Q_p) modulo its formal group.
    fn exponent(&self, field: Fp) -> u64 {
        let (affine, of_order_two) = self.count_points(field);
        if field.of(&self.discriminant) != 0 {
            return (affine + 1) / if of_order_two == 3 { 2 } else { 1 };
        }
        // The identity takes the place of the singular point.
        let components = self.components.iter().find(|components| components.prime == field.p());
        affine * components.map_or(1, |components| components.structure[0])
    }

    /// A lower bound on λ + log(denominator of x) at an n-th multiple other than 0. Each further factor p of n
    /// leads one step deeper into the formal group. Primes above 3n + 3 are left out, as they seldom count.
    pub(super) fn before_corrections(&mut self, n: u32) -> i64 {
        let (start, end) = (self.exponents.last().map_or(2, |(p, ..)| p + 1), 3 * n + 3);
        for field in Fp::all_from(start).take_while(|field| field.p() <= end) {
            self.exponents.push((field.p(), self.exponent(field), logarithm(&field.p().into())[0]));
        }
        let n = u64::from(n);
        let dividing =
            self.exponents.iter().filter(|(p, exponent, _)| *p <= end && n.is_multiple_of(*exponent));
        let denominator = dividing.map(|&(p, exponent, log)| {
            let (depth, _) = Integer::from(n / exponent).remove(&p.into());
            2 * (1 + depth as i64) * log
        });
        self.least_real_height + denominator.sum::<i64>()
    }

    /// A lower bound on the height of every point of infinite order that has good reduction at the primes
    /// `good_at`, by way of its n-th multiple. It need not be positive.
    pub(crate) fn height(&mut self, n: u32, good_at: &[Integer]) -> Fraction<Integer> {
        let others = self.components.iter().filter(|components| !good_at.contains(&components.prime));
        let corrections: i64 = others.map(|components| components.correction(n)).sum();
        // log 2 is above 0.693.
        let thousandths = ((self.before_corrections(n) - corrections).max(0) * 693) >> PLACES;
        Fraction::ratio(&thousandths.into(), &Integer::from(n).squared().scaled(1000))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::elliptic::CurvePoint;
    use crate::elliptic::basis::Basis;
    use crate::word::Dice;

    #[test]
    fn a_logarithm_lies_between_its_bounds() {
        let near_powers = [1u64, 5, 31, 32, 33, 200].map(|e| Integer::one() << e);
        let near_powers = near_powers.iter().flat_map(|n| [n.minus(&1.into()), n.clone(), n.plus(&1.into())]);
        for n in near_powers.chain([7, -1009, 1_000_000_007].map(Integer::from)) {
            let ([below, above], power) = (logarithm(&n), n.power(1 << PLACES));
            assert!(Integer::one() << below <= power && power < Integer::one() << above, "{n}");
        }
    }

    fn has_good_reduction(curve: &EllipticCurve<Integer>, point: &CurvePoint<Integer>, p: &Integer) -> bool {
        let (CurvePoint::Affine(x, y), [a1, a2, a3, a4, _]) = (point, &curve.a) else { return true };
        let derivatives =
            [(x.scaled(3) + a2.scaled(2)) * x + a4 - a1.times(y), y.scaled(2) + a1.times(x) + a3];
        derivatives.iter().any(|derivative| derivative.numerator().checked_div(p).is_none())
    }

    /// Curves through (0, 0) whose coefficients are made of small primes have every kind of fibre, and points of
    /// small height. The others are found by search.
    #[test]
    fn no_point_lies_below_a_bound() {
        let (mut dice, budget) = (Dice::default(), Budget::unlimited());
        let (mut kinds, mut tightest) = (Vec::new(), 0f64);
        for _ in 0..400 {
            let primes = [2, 3, 5].map(|p| (p as i64, dice.below(3)));
            let a = [1, 2, 3, 4, 0].map(|weight| {
                let powers = primes.map(|(p, depth)| p.pow(dice.below(1 + depth * weight / 2) as u32));
                if weight == 0 { 0 } else { (dice.below(7) as i64 - 3) * powers.iter().product::<i64>() }
            });
            let Ok(given) = EllipticCurve::<Integer>::from_coefficients(a.map(Integer::from)) else {
                continue;
            };
            let (curve, change) = given.minimized(&budget).unwrap();
            let basis = Basis::new(curve.clone(), curve.torsion(&budget).unwrap());
            let primes = curve.discriminant().numerator().factor(&budget).unwrap().primes;
            let primes = primes.into_iter().map(|(p, _)| p).collect_vec();
            let mut bounds = HeightBounds::new(&curve, &primes[..primes.len() / 2], &budget).unwrap();
            kinds.extend(
                bounds.components.iter().map(|components| std::mem::discriminant(&components.kodaira)),
            );

            let planted = change.point(&CurvePoint::affine(Integer::zero(), Integer::zero()));
            let multiples = (1..=4).map(|n| curve.multiply(&planted, &n.into()));
            let found = (-12..=12).filter_map(|x| curve.points_above(&Fraction::integer(x)).pop());
            for point in multiples.chain(found).filter(|point| !basis.torsion.points.contains(point)) {
                let height = basis.height_of(&point, &budget).unwrap();
                let good_at =
                    primes.iter().filter(|p| has_good_reduction(&curve, &point, p)).cloned().collect_vec();
                for n in [1, 2, 3, 4, 5, 6, 12, 60] {
                    let bound = bounds.height(n, &good_at);
                    let [top, bottom] =
                        [bound.numerator(), bound.denominator()].map(|c| i64::try_from(c).unwrap());
                    let ratio = top as f64 / bottom as f64 / height;
                    assert!(ratio <= 1.0, "{point} on {curve} has height {height}, below {bound} from {n}");
                    tightest = tightest.max(ratio);
                }
            }
        }
        assert_eq!(kinds.iter().unique().count(), 6);
        assert!(tightest > 0.8, "{tightest}");
    }
}
