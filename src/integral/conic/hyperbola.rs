//! Hyperbolas with irrational asymptotes: no integer point, or finitely many orbits of one recurrence.
//!
//! The solutions of the norm equation are ±ηʲu, for the fundamental automorph η and one u in each class. They give
//! integer points when a congruence modulo the centre's denominator holds. Some ±ηᵏ preserves that congruence; it is
//! the recurrence, and the ±ηʲu with 0 ≤ j < k that satisfy the congruence start its orbits.

use std::collections::HashMap;

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::collector::{Allowance, Collector, bits_in};
use super::cycle::{Ending, Targets, Walk};
use super::norm_equation::NormEquation;
use super::reduction::{Representation, mirrored};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::integral::family::{IntegralFamily, Recurrence};
use crate::integral::options::{IntegralSearch, MOST_POINTS};
use crate::integral::plane::{Centre, Matrix2, Pair, height, opposite};
use crate::integral::points::cmp_points;
use crate::ring::Ring;

/// How far k is looked for, even if ηᵏ is too large by then: it may turn out that no solution gives a point.
const LONGEST_PERIOD: u64 = 1 << 20;
/// The highest power of the recurrence that is taken to make its coefficients integers.
const INTEGRAL_POWER: u64 = 16;
/// Without a recurrence, solutions are looked for that have this many bits more than the equation and the bound.
const NEARBY_BITS: u64 = 200;

/// ±η^`exponent`.
#[derive(Clone, Copy)]
struct SignedPower {
    exponent: u64,
    is_negated: bool,
}

/// The solution ±ηʲu of a class, which gives an integer point.
struct Survivor<'a> {
    solution: &'a Pair,
    power: SignedPower,
}

pub(super) fn solve(norm: &NormEquation, collector: &mut Collector) -> Result<(), Limit> {
    let (search, budget) = (collector.search, collector.budget);
    let Some(targets) = targets(norm, search, budget)? else { return Ok(()) };
    let max_bits = bits_in(search.max_digits) + 1;
    let walk = Walk::new(&norm.form, &norm.reducer, &targets, max_bits, true, budget)?;
    let is_settled = match walk.ending {
        Ending::Barren => true,
        Ending::Closed => orbits(norm, &walk, max_bits, collector)?,
        Ending::TooLong => false,
    };
    if is_settled {
        return Ok(());
    }
    collect_nearby(norm, &targets, collector)?;
    Err(Limit::Search(format!(
        "the fundamental solution is too large: the recurrence has coefficients of more than {} digits, the limit",
        search.max_digits
    )))
}

/// The reduced forms that stand for classes of solutions if they are on the cycle, unless there are none.
fn targets(norm: &NormEquation, search: &IntegralSearch, budget: &Budget) -> Result<Option<Targets>, Limit> {
    let mut vectors = HashMap::<_, Vec<_>>::new();
    let mut allowance = Allowance::new("candidate classes of solutions", MOST_POINTS, search);
    norm.each_candidate(budget, |Representation { form, vector }| {
        allowance.take(&[&form.a, &form.b, &form.c, &vector[0], &vector[1]].map(Integer::clone))?;
        vectors.entry(form).or_default().push(vector);
        Ok(())
    })?;
    Ok((!vectors.is_empty()).then(|| Targets::new(vectors)))
}

/// Collects the recurrence and its orbits. Returns false if there may be orbits, but the recurrence is too large.
fn orbits(norm: &NormEquation, walk: &Walk, max_bits: u64, collector: &mut Collector) -> Result<bool, Limit> {
    let (search, budget) = (collector.search, collector.budget);
    let mut allowance = Allowance::new("fundamental solutions", MOST_POINTS, search);
    let mut classes = Vec::new();
    let unit = walk.solutions(budget, |solution| allowance.take(&solution).map(|()| classes.push(solution)));
    let unit = oriented(unit?, &norm.basis);
    // The greater eigenvalue of η is above its trace less 1, so a higher power than this is too large.
    let highest = max_bits / ((unit.trace() - Integer::one()).significant_bits() - 1);
    let Some(least) = least_period(norm, &unit, highest.max(LONGEST_PERIOD), budget)? else {
        return Ok(false);
    };
    if least.exponent > highest {
        let is_empty = survivors(norm, &unit, &classes, least.exponent, 1, budget)?.is_empty();
        collector.found.finite = Some(is_empty);
        return Ok(is_empty);
    }
    let integral = integral_period(norm, &unit, highest.min(INTEGRAL_POWER * least.exponent), budget)?;
    for period in integral.into_iter().chain([least]).dedup_by(|a, b| a.exponent == b.exponent) {
        let survivors = survivors(norm, &unit, &classes, period.exponent, search.max_points + 1, budget)?;
        collector.found.finite = Some(survivors.is_empty());
        if survivors.is_empty() {
            return Ok(true);
        }
        let recurrence = recurrence(norm, &unit, period, budget)?;
        if has_at_most(search.max_digits, &recurrence) {
            return collect_orbits(norm, &unit, period, survivors, recurrence, collector).map(|()| true);
        }
    }
    Ok(false)
}

/// Of ±η and ±η⁻¹, the one with a positive trace that moves the x-axis upwards. On x² − dy² = 1 it takes (1, 0) to
/// the least positive solution.
fn oriented(unit: Matrix2, basis: &Matrix2) -> Matrix2 {
    let unit = if unit.trace().is_negative() { unit.map(|entry| -entry) } else { unit };
    let axis = basis.adjugate().apply(&[Integer::one(), Integer::zero()]);
    if basis.apply(&unit.apply(&axis))[1].is_negative() { unit.adjugate() } else { unit }
}

/// The least ±ηᵏ that permutes the integer points as far as the primes of m can tell, which is all that is needed:
/// at the others, any solution is integral. Its matrix may have those others in its denominator.
fn least_period(
    norm: &NormEquation,
    unit: &Matrix2,
    most: u64,
    budget: &Budget,
) -> Result<Option<SignedPower>, Limit> {
    let index = norm.basis.determinant();
    let (mut rest, mut common) = (index.clone(), index.gcd_within(&norm.centre.denominator, budget)?);
    while !common.is_one() {
        rest = rest.remove_within(&common, budget)?.1;
        common = rest.gcd_within(&common, budget)?;
    }
    period(norm, unit, &index.over(&rest), most, budget)
}

/// The least ±ηᵏ that permutes all of the integer plane.
fn integral_period(
    norm: &NormEquation,
    unit: &Matrix2,
    most: u64,
    budget: &Budget,
) -> Result<Option<SignedPower>, Limit> {
    period(norm, unit, &norm.basis.determinant(), most, budget)
}

/// The least ±ηᵏ, with k up to `most`, whose matrix B·ηᵏ·adj(B)/det(B) on offsets loses the factor `divisor` of
/// det(B) from its denominator, and fixes modulo m the offset that all integer points share.
fn period(
    norm: &NormEquation,
    unit: &Matrix2,
    divisor: &Integer,
    most: u64,
    budget: &Budget,
) -> Result<Option<SignedPower>, Limit> {
    let Centre { numerators, denominator: m } = &norm.centre;
    let (modulus, index, adjugate) = (divisor * m, norm.basis.determinant(), norm.basis.adjugate());
    let (unit, mut moved_basis) = (unit.map(|entry| entry.modulo(&modulus)), norm.basis.clone());
    let (shared, fixed) = (adjugate.apply(numerators), numerators.each_ref().map(|x| x * &index));
    for exponent in 1..=most {
        if exponent % 256 == 0 {
            budget.check()?;
        }
        moved_basis = moved_basis.times_mod(&unit, &modulus, budget)?;
        let image = moved_basis.apply(&shared);
        let is_fixed = |is_negated: &bool| {
            let difference =
                |i: usize| if *is_negated { &image[i] + &fixed[i] } else { &image[i] - &fixed[i] };
            (0..2).all(|i| difference(i).modulo(&modulus).is_zero())
        };
        if let Some(is_negated) = [false, true].into_iter().find(is_fixed)
            && moved_basis.times_mod(&adjugate, divisor, budget)?.entries().iter().all(Ring::is_zero)
        {
            return Ok(Some(SignedPower { exponent, is_negated }));
        }
    }
    Ok(None)
}

/// The first `most` of the ±ηʲu with j below `period` that give integer points, found modulo m.
fn survivors<'a>(
    norm: &NormEquation,
    unit: &Matrix2,
    classes: &'a [Pair],
    period: u64,
    most: u64,
    budget: &Budget,
) -> Result<Vec<Survivor<'a>>, Limit> {
    let m = &norm.centre.denominator;
    let (unit, mut survivors) = (unit.map(|entry| entry.modulo(m)), Vec::new());
    for solution in classes {
        let mut residue = solution.each_ref().map(|x| x.modulo(m));
        for exponent in 0..period {
            if exponent % 256 == 0 {
                budget.check()?;
            }
            let offset = norm.basis.apply_within(&residue, budget)?;
            for (is_negated, offset) in [(true, opposite(&offset)), (false, offset)] {
                if norm.centre.point(offset).is_some() {
                    survivors.push(Survivor { solution, power: SignedPower { exponent, is_negated } });
                }
            }
            if survivors.len() as u64 >= most {
                return Ok(survivors);
            }
            residue = unit.apply(&residue).map(|x| x.modulo(m));
        }
    }
    Ok(survivors)
}

impl SignedPower {
    fn of(self, unit: &Matrix2, budget: &Budget) -> Result<Matrix2, Limit> {
        let power = unit.power(self.exponent, budget)?;
        Ok(if self.is_negated { power.map(|entry| -entry) } else { power })
    }
}

fn recurrence(
    norm: &NormEquation,
    unit: &Matrix2,
    period: SignedPower,
    budget: &Budget,
) -> Result<Recurrence, Limit> {
    let on_offsets =
        norm.basis.times(&period.of(unit, budget)?, budget)?.times(&norm.basis.adjugate(), budget)?;
    Recurrence::about(&norm.centre, &on_offsets, &norm.basis.determinant(), budget)
}

/// Whether the coefficients of the recurrence and of its inverse have at most so many digits.
fn has_at_most(digits: u64, recurrence: &Recurrence) -> bool {
    let inverse = recurrence.inverse();
    let mut coefficients = recurrence.linear.entries().iter().chain(&recurrence.shift).chain(&inverse.shift);
    coefficients
        .all(|c| c.significant_bits() <= 3 * digits || c.cmp_size(&Integer::from(10).power(digits)).is_lt())
}

fn collect_orbits(
    norm: &NormEquation,
    unit: &Matrix2,
    period: SignedPower,
    survivors: Vec<Survivor>,
    recurrence: Recurrence,
    collector: &mut Collector,
) -> Result<(), Limit> {
    let (budget, inverse) = (collector.budget, unit.adjugate());
    collector.equation.check_recurrence(&recurrence, budget)?;
    for Survivor { solution, power } in survivors {
        // In the second half of the period, the point before it in the orbit is smaller.
        let (exponent, is_negated) =
            (period.exponent - power.exponent, power.is_negated != period.is_negated);
        let back = SignedPower { exponent, is_negated };
        let matrix =
            if back.exponent < power.exponent { back.of(&inverse, budget) } else { power.of(unit, budget) };
        let point = norm.point(&matrix?.apply_within(solution, budget)?);
        let point = point.ok_or(Limit::Fault("a solution that meets the congruence is an integer point"))?;
        collector.orbit(recurrence.start_of(point, budget)?)?;
    }
    collector.found.families.sort_unstable_by(|left, right| match (left, right) {
        (IntegralFamily::Orbit(p), IntegralFamily::Orbit(q)) => cmp_points(p, q),
        _ => std::cmp::Ordering::Equal,
    });
    collector.found.recurrence = Some(recurrence);
    Ok(())
}

/// Collects the integer points that a short walk in each direction meets. One of them shows that there are
/// infinitely many.
fn collect_nearby(norm: &NormEquation, targets: &Targets, collector: &mut Collector) -> Result<(), Limit> {
    let (search, budget) = (collector.search, collector.budget);
    let sizes = [&norm.value, &norm.reducer.root].into_iter().chain(&search.bound);
    let reach = NEARBY_BITS + sizes.map(SignificantBits::significant_bits).sum::<u64>();
    let (mut allowance, mut points) = (Allowance::new("points", search.max_points, search), Vec::new());
    // The cycle of the mirror image is the cycle backwards, and the targets are their own mirror image.
    for (form, is_mirrored) in [(norm.form.clone(), false), (mirrored(&norm.form), true)] {
        let (walk, mut solutions) =
            (Walk::new(&form, &norm.reducer, targets, reach, false, budget)?, Vec::new());
        let unit =
            walk.solutions(budget, |solution| allowance.take(&solution).map(|()| solutions.push(solution)))?;
        for mut solution in solutions {
            loop {
                budget.check()?;
                let [x, y] = solution.clone();
                let unmirrored = if is_mirrored { [y, x] } else { [x, y] };
                for point in [&opposite(&unmirrored), &unmirrored].into_iter().filter_map(|u| norm.point(u)) {
                    collector.found.finite = Some(false);
                    if search.bound.as_ref().is_none_or(|bound| *height(&point) <= *bound) {
                        allowance.take(&point)?;
                        points.push(point);
                    }
                }
                if walk.ending != Ending::Closed || height(&solution).significant_bits() > reach {
                    break;
                }
                solution = unit.apply_within(&solution, budget)?;
            }
        }
    }
    collector.found.covered =
        Some("the solutions that a short walk along the cycle of reduced forms meets".into());
    points.into_iter().unique().try_for_each(|point| collector.point(point))
}
