//! The points of the families up to a bound.

use itertools::{Itertools, iproduct};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::{DivRound, FloorSqrt};
use malachite::base::num::logic::traits::SignificantBits;
use malachite::base::rounding_modes::RoundingMode::{Ceiling, Floor};

use super::collector::Allowance;
use super::equation::{Quadratic, member};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::integral::family::{IntegralFamily, Recurrence};
use crate::integral::options::IntegralSearch;
use crate::integral::plane::{Pair, height};
use crate::integral::points::IntegralPoints;
use crate::poly::Poly;
use crate::ring::Ring;

/// The default bound is lowered until it leaves at most this many points.
const FEW: u64 = 200;

/// The integers from the first to the second, if any.
type Interval = [Integer; 2];

/// Fills in the points and their bound. A bound that leaves too many is lowered to a power of ten that does not,
/// which is a limit unless it was the default.
pub(super) fn list(
    found: &mut IntegralPoints,
    equation: &Quadratic,
    search: &IntegralSearch,
    budget: &Budget,
) -> Result<(), Limit> {
    let (wanted, most) = match &search.bound {
        Some(bound) => (bound.clone(), search.max_points),
        None => (default_bound(found, search, budget)?, search.max_points.min(FEW)),
    };
    let up_to = |bound: &Integer| {
        points_up_to(found, bound, Allowance::new("points up to the bound", most, search), budget)
    };
    let (bound, points, end) = match up_to(&wanted) {
        Ok(points) => (wanted, points, Ok(())),
        Err(too_many @ Limit::Search(_)) => {
            let (bound, points) = greatest_bound_below(&wanted, up_to)?;
            (bound, points, if search.bound.is_some() { Err(too_many) } else { Ok(()) })
        }
        Err(limit) => return Err(limit),
    };
    points.iter().try_for_each(|point| budget.check().and_then(|()| equation.check_point(point)))?;
    (found.bound, found.points) = (Some(bound), points);
    end
}

/// The least power of ten, from 100 on, that takes in two successive points of some family. It keeps to the
/// limit on digits.
fn default_bound(found: &IntegralPoints, search: &IntegralSearch, budget: &Budget) -> Result<Integer, Limit> {
    let second = |family: &IntegralFamily| {
        let points = match (family, &found.recurrence) {
            (IntegralFamily::Polynomials(family), _) => {
                [member(family, &0.into())?, member(family, &1.into())?]
            }
            (IntegralFamily::Orbit(start), step) => [start.clone(), recurrence(step)?.step(start, budget)?],
        };
        Ok::<_, Limit>(Integer::from(height(&points[0]).max(height(&points[1]))))
    };
    let least = found.families.iter().take(FEW as usize).map(second).process_results(|sizes| sizes.min())?;
    let least = least.unwrap_or_default();
    let highest = search.max_digits.max(3) - 1;
    let mut exponent = (least.significant_bits().saturating_sub(1) * 30_102 / 100_000).clamp(2, highest);
    let mut bound = Integer::from(10).power_within(exponent, budget)?;
    while bound < least && exponent < highest {
        (bound, exponent) = (bound.scaled(10), exponent + 1);
    }
    Ok(bound)
}

fn recurrence(step: &Option<Recurrence>) -> Result<&Recurrence, Limit> {
    step.as_ref().ok_or(Limit::Fault("orbits have a recurrence"))
}

/// The greatest power of ten below `wanted` whose points can be listed, or else 0, with those points.
fn greatest_bound_below(
    wanted: &Integer,
    up_to: impl Fn(&Integer) -> Result<Vec<Pair>, Limit>,
) -> Result<(Integer, Vec<Pair>), Limit> {
    let mut best = (Integer::zero(), up_to(&Integer::zero())?);
    let (mut low, mut high) = (0, wanted.significant_bits() / 3 + 1);
    while low < high {
        // Upwards from small exponents, whose lists are cheap.
        let exponent = u64::midpoint(low, high).min(2 * low);
        let bound = Integer::from(10).power(exponent);
        match (bound < *wanted).then(|| up_to(&bound)) {
            Some(Ok(points)) => (best, low) = ((bound, points), exponent + 1),
            None | Some(Err(Limit::Search(_))) => high = exponent,
            Some(Err(limit)) => return Err(limit),
        }
    }
    Ok(best)
}

fn points_up_to(
    found: &IntegralPoints,
    bound: &Integer,
    mut allowance: Allowance,
    budget: &Budget,
) -> Result<Vec<Pair>, Limit> {
    let (mut points, inverse) = (Vec::new(), found.recurrence.as_ref().map(Recurrence::inverse));
    for family in &found.families {
        budget.check()?;
        match family {
            IntegralFamily::Orbit(start) => {
                let steps = [recurrence(&found.recurrence)?, recurrence(&inverse)?];
                along_orbit(start, steps, bound, budget, |point| {
                    allowance.take(point).map(|()| points.push(point.clone()))
                })?;
            }
            IntegralFamily::Polynomials(family) => {
                for [mut n, last] in parameters_up_to(family, bound) {
                    allowance.admit(&(&last - &n))?;
                    while n <= last {
                        budget.check()?;
                        let point = member(family, &n)?;
                        allowance.take(&point).map(|()| points.push(point))?;
                        n += Integer::one();
                    }
                }
            }
        }
    }
    Ok(points)
}

/// Visits the points of an orbit up to the bound. Their distance from the centre grows on both sides of `start`.
fn along_orbit(
    start: &Pair,
    steps: [&Recurrence; 2],
    bound: &Integer,
    budget: &Budget,
    mut visit: impl FnMut(&Pair) -> Result<(), Limit>,
) -> Result<(), Limit> {
    let mut visit = |point: &Pair| if *height(point) <= *bound { visit(point) } else { Ok(()) };
    let centre = &steps[0].centre;
    let reach = centre.numerators.each_ref().map(|x| &centre.denominator * bound + x.magnitude());
    visit(start)?;
    for step in steps {
        let mut point = start.clone();
        while !step.is_far_beyond(&point, &reach) {
            point = step.step(&point, budget)?;
            visit(&point)?;
        }
    }
    Ok(())
}

/// The disjoint intervals of n on which both coordinates are at most `bound` in size.
fn parameters_up_to(family: &[Poly; 2], bound: &Integer) -> Vec<Interval> {
    match family.each_ref().map(|f| small_values(f, bound)) {
        [Some(for_x), Some(for_y)] => {
            iproduct!(&for_x, &for_y).map(|([a, b], [c, d])| [a.max(c).clone(), b.min(d).clone()]).collect()
        }
        [for_x, for_y] => for_x.or(for_y).unwrap_or_default(),
    }
}

/// The disjoint intervals on which |f(n)| ≤ `bound`, for f of degree at most 2. `None` stands for all integers.
fn small_values(f: &Poly, bound: &Integer) -> Option<Vec<Interval>> {
    let f = f.magnitude();
    let (coefficients, denominator) = f.coefficients();
    let top = bound * Integer::from(denominator);
    match coefficients {
        [c, b, a] => {
            // an² + bn + c ≤ k says (2an + b)² ≤ b² − 4a(c − k).
            let at_most = |k: &Integer| {
                let square = b.squared() - (a * (c - k)).scaled(4);
                (!square.is_negative()).then(|| linear_interval(&a.scaled(2), b, &square.floor_sqrt()))
            };
            Some(match (at_most(&top), at_most(&(-&top - Integer::one()))) {
                (Some([first, last]), Some([low, high])) if low <= high => {
                    vec![[first, low - Integer::one()], [high + Integer::one(), last]]
                }
                (outer, _) => Vec::from_iter(outer),
            })
        }
        [c, b] => Some(vec![linear_interval(b, c, &top)]),
        [c] if c.cmp_size(&top).is_gt() => Some(Vec::new()),
        _ => None,
    }
}

/// The n with |an + b| ≤ `size`, for a > 0.
fn linear_interval(a: &Integer, b: &Integer, size: &Integer) -> Interval {
    [(-size - b).div_round(a, Ceiling).0, (size - b).div_round(a, Floor).0]
}
