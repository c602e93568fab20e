//! Squarefree decomposition and factoring in Q\[t\].

use std::cmp::Ordering;

use itertools::Itertools;
use malachite::Integer;

use super::Poly;
use super::hensel::{GoodPrime, LocalFactor, Precision, factor_bits, fingerprint, looks_small};
use crate::budget::{Budget, Limit};
use crate::domain::{Domain, Factored};
use crate::ring::Ring;

impl Poly {
    /// Coprime squarefree polynomials with their exponents, whose product is `self` up to a constant.
    ///
    /// # Errors
    /// The limit that was reached.
    ///
    /// # Cost
    /// One gcd for each exponent up to the highest (Yun's algorithm).
    ///
    /// ```
    /// use conica::{Budget, Poly};
    ///
    /// let f: Poly = "t^3*(t^2 - 1)".parse().unwrap();
    /// let parts = f.squarefree_decomposition(&Budget::default()).unwrap();
    /// assert_eq!(parts, [("t^2 - 1".parse().unwrap(), 1), (Poly::t(), 3)]);
    /// ```
    pub fn squarefree_decomposition(&self, budget: &Budget) -> Result<Vec<(Self, u64)>, Limit> {
        let (mut rest, mut parts) = (self.primitive(), Vec::new());
        let mut witness = rest.derivative();
        for exponent in 0.. {
            if rest.degree() < Some(1) {
                break;
            }
            budget.check()?;
            let part = rest.gcd_within(&witness, budget)?;
            rest = rest.over_within(&part, budget)?;
            witness = witness.over_within(&part, budget)? - rest.derivative();
            if exponent > 0 && !part.is_unit() {
                parts.push((part, exponent));
            }
        }
        Ok(parts)
    }

    /// The primes of [`Domain::factor`]. Each of the `hints` that divides is factored apart, which is quicker.
    pub(crate) fn prime_divisors<'a>(
        &self,
        hints: impl IntoIterator<Item = &'a Self>,
        budget: &Budget,
    ) -> Result<Vec<Self>, Limit> {
        let (mut rest, mut primes) = (self.clone(), Vec::new());
        for hint in hints.into_iter().filter(|hint| !hint.is_unit()) {
            if let Some(quotient) = rest.checked_div_within(hint, budget)? {
                primes.extend(factor(hint, budget)?.primes);
                rest = quotient;
            }
        }
        primes.extend(factor(&rest, budget)?.primes);
        Ok(primes.into_iter().map(|(prime, _)| prime).sorted_by(cmp_primes).dedup().collect())
    }
}

/// By degree, and then by the coefficients from the top.
fn cmp_primes(a: &Poly, b: &Poly) -> Ordering {
    a.cmp_size(b).then_with(|| a.numerators().iter().rev().cmp(b.numerators().iter().rev()))
}

pub(super) fn factor(f: &Poly, budget: &Budget) -> Result<Factored<Poly>, Limit> {
    let mut primes = Vec::new();
    for (part, exponent) in f.squarefree_decomposition(budget)? {
        primes.extend(irreducible_factors(part, budget)?.into_iter().map(|prime| (prime, exponent)));
    }
    primes.sort_by(|(a, _), (b, _)| cmp_primes(a, b));
    Ok(Factored { unit: Poly::constant(&f.split_content().0), primes })
}

/// Zassenhaus's method on a primitive squarefree polynomial.
fn irreducible_factors(f: Poly, budget: &Budget) -> Result<Vec<Poly>, Limit> {
    let degree = f.numerators().len() - 1;
    if degree == 1 {
        return Ok(vec![f]);
    }
    if let [c, b, a] = f.numerators() {
        let discriminant = b.times_within(b, budget)? - a.times_within(c, budget)?.scaled(4);
        let Some(root) = discriminant.sqrt() else { return Ok(vec![f]) };
        let linear =
            |constant| Ok(Poly::from_coefficients([constant, a.scaled(2)]).split_content_within(budget)?.1);
        return [b - &root, b + &root].into_iter().map(linear).collect();
    }
    // The degree of a factor is a sum of local degrees at every prime.
    let mut possible = vec![true; degree + 1];
    let mut best: Option<GoodPrime> = None;
    for (tried, good) in GoodPrime::all(&f, budget).enumerate() {
        let good = good?;
        let mut sums = vec![false; degree + 1];
        sums[0] = true;
        for local in good.degrees() {
            (local..=degree).rev().for_each(|total| sums[total] |= sums[total - local]);
        }
        possible.iter_mut().zip(sums).for_each(|(possible, sum)| *possible &= sum);
        if !possible[1..degree].contains(&true) {
            return Ok(vec![f.clone()]);
        }
        best = best.into_iter().chain([good]).min_by_key(|good| good.degrees().count());
        // Recombination is exponential in the number of local factors, so many are worth more primes.
        // A few more are cheaper than lifting the factors of a polynomial that is irreducible after all.
        let least = (2 * degree.ilog2() as usize + 2).min(12);
        if best.as_ref().is_some_and(|best| tried >= least.max(best.degrees().count() / 2).min(24)) {
            break;
        }
    }
    let GoodPrime { ring, parts } = best.expect("a squarefree polynomial has good primes");
    let precision = Precision::new(ring.0, factor_bits(&f));
    let mut locals = Vec::new();
    for image in ring.equal_degrees(parts, budget)? {
        let local = LocalFactor::lift(&f, ring, &image, &precision, budget)?;
        locals.push((fingerprint(&local.trace(&precision), precision.modulus()), local.factor));
    }
    recombine(f, locals, &precision, budget)
}

/// Tries subsets of the local factors, smallest first, whose fingerprints add up to nearly 0.
fn recombine(
    mut rest: Poly,
    mut locals: Vec<(u64, Vec<Integer>)>,
    precision: &Precision,
    budget: &Budget,
) -> Result<Vec<Poly>, Limit> {
    let (mut factors, mut size) = (Vec::new(), 1);
    while 2 * size <= locals.len() {
        let as_factor = |subset: &[usize]| {
            let mut product = vec![rest.leading_coefficient().numerator().clone()];
            for &i in subset {
                budget.check()?;
                product = precision.ring().mul(&product, &locals[i].1);
            }
            let factor = Poly::from_coefficients(product).primitive();
            Ok(rest.checked_div_within(&factor, budget)?.map(|cofactor| (factor, cofactor, subset.to_vec())))
        };
        let prints = locals.iter().map(|(print, _)| *print).collect_vec();
        match find_subset(&prints, size, 0, &mut Vec::new(), &as_factor, budget)? {
            Some((factor, cofactor, subset)) => {
                factors.push(factor);
                rest = cofactor;
                subset.into_iter().rev().for_each(|i| drop(locals.remove(i)));
            }
            None => size += 1,
        }
    }
    factors.push(rest);
    Ok(factors)
}

/// Extends `chosen`, whose fingerprints add up to `sum`, to a subset of this size that `accept` takes.
fn find_subset<T>(
    prints: &[u64],
    size: usize,
    sum: u64,
    chosen: &mut Vec<usize>,
    accept: &impl Fn(&[usize]) -> Result<Option<T>, Limit>,
    budget: &Budget,
) -> Result<Option<T>, Limit> {
    let missing = size - chosen.len();
    if missing == 0 {
        return accept(chosen);
    }
    if missing == 3 {
        budget.check()?;
    }
    for next in chosen.last().map_or(0, |last| last + 1)..=prints.len() - missing {
        let sum = sum.wrapping_add(prints[next]);
        if missing > 1 || looks_small(sum, size) {
            chosen.push(next);
            if let Some(found) = find_subset(prints, size, sum, chosen, accept, budget)? {
                return Ok(Some(found));
            }
            chosen.pop();
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hints_do_not_change_the_primes() -> Result<(), Limit> {
        let (t, budget) = (Poly::t(), &Budget::unlimited());
        let hints = [6 * &t * &t + &t - 2, Poly::zero(), t.power(3) + 2, &t + 5, 4 * &t - 2, Poly::from(7)];
        let f = hints[0].squared() * &hints[2] * (&t * &t + 1);
        let primes = [2 * &t - 1, 3 * &t + 2, &t * &t + 1, t.power(3) + 2];
        assert_eq!(f.prime_divisors(&hints, budget)?, primes);
        assert_eq!(f.prime_divisors([], budget)?, primes);
        Ok(())
    }
}
