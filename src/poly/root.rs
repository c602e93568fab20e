//! Square roots in Q\[t\] and in the number fields Q\[t\]/(f).

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::Poly;
use super::hensel::{FINGERPRINT_BITS, GoodPrime, factor_bits, fingerprint, looks_small, norm_bits};
use super::kronecker::{pack, unpack};
use super::modular::{Polynomials, ResidueRing};
use super::root_lift::{RootEquation, RootLift};
use crate::budget::{Budget, Limit};
use crate::cost;
use crate::domain::Domain;
use crate::field::crt::fractions;
use crate::field::fraction::Fraction;
use crate::field::modular::Zn;
use crate::field::prime::Fp;
use crate::ring::{Ring, content_within};

/// The most p-adic factors at which all signs are tried before the proved precision is reached.
const FEW_FACTORS: usize = 8;

/// Reads the root from the digits of an integer root. No coefficient of it exceeds √‖a‖₁.
pub(super) fn sqrt(a: &Poly) -> Option<Poly> {
    if a.degree().is_some_and(|degree| degree % 2 == 1) {
        return None;
    }
    a.leading_coefficient().sqrt()?;
    if a.numerators().len() > 16 && takes_a_non_residue(a) {
        return None;
    }
    let (content, primitive) = a.split_content();
    let bits = norm_bits(&primitive) + 2;
    let root = Poly::constant(&content.sqrt()?) * unpack(pack(&primitive, bits).sqrt()?, bits);
    (root.squared() == *a).then_some(root)
}

/// A test that turns away nearly every polynomial that is not a square, in time linear in its size.
fn takes_a_non_residue(a: &Poly) -> bool {
    let field = Fp::large();
    let is_non_residue = |value| field.pow(value, (field.p() / 2).into()) > 1;
    field.coefficients(a).is_some_and(|image| (0..32).any(|t| is_non_residue(field.evaluate(&image, t))))
}

pub(super) fn sqrt_mod_prime(a: &Poly, prime: &Poly, budget: &Budget) -> Result<Option<(Poly, Poly)>, Limit> {
    if a.checked_div_within(prime, budget)?.is_some() {
        return Ok(Some((Poly::zero(), Poly::one())));
    }
    if let Some(root) = a.sqrt() {
        return Ok(Some((root, Poly::one())));
    }
    let f = prime.primitive();
    if let [constant, slope] = f.numerators() {
        let value = a.evaluate_within(&Fraction::ratio(&-constant, slope), budget)?;
        return Ok(value.sqrt().map(|root| (Poly::constant(&root), Poly::one())));
    }
    // Outside these conditions no prime would be good, and f is not irreducible.
    if f.is_zero() || !f.gcd_within(&f.derivative(), budget)?.is_unit() || !f.gcd_within(a, budget)?.is_unit()
    {
        return Ok(None);
    }
    let denominator = Poly::integer(a.denominator());
    let Some((r, s)) = integral_root(&(denominator.squared() * a), &f, budget)? else { return Ok(None) };
    let common = Poly::integer(content_within(s.numerators().iter().chain(r.numerators()), budget)?);
    Ok(Some((r.over_within(&common, budget)?.magnitude(), s.over_within(&common, budget)? * denominator)))
}

/// Whether `a` is no square at a simple root of `f` modulo p. Then it is none modulo `f`.
///
/// Such a root lifts to Z_p even if p divides the leading coefficient or the discriminant, so Q\[t\]/(f) embeds in
/// Q_p, where `a` becomes a unit that is no square.
fn is_refuted_at(field: Fp, a: &Poly, f: &Poly) -> bool {
    let (ring, f) = (Polynomials(field), Polynomials(field).of(f.numerators()));
    (0..field.p()).filter(|&x| field.evaluate(&f, x) == 0).any(|x| {
        field.evaluate(&ring.derivative(&f), x) != 0
            && field.pow(field.evaluate(&ring.of(a.numerators()), x), (field.p() / 2).into()) > 1
    })
}

/// The good prime with the fewest factors of `f` among those tried, or `None` if one of them shows
/// that `a` is not a square. Some fields have no inert prime, so the search has to settle for less.
fn choose_prime(a: &Poly, f: &Poly, budget: &Budget) -> Result<Option<GoodPrime>, Limit> {
    let mut best: Option<GoodPrime> = None;
    let mut tried = 0;
    for good in GoodPrime::all(f, budget) {
        let good = good?;
        let image = good.ring.of(a.numerators());
        if good.ring.gcd(&good.ring.of(f.numerators()), &image, budget)?.len() > 1 {
            continue;
        }
        // The search over many signs is long, and only a square should come to it.
        let is_crowded = good.degrees().count() > FEW_FACTORS;
        for (degree, part) in good.parts.iter().filter(|(degree, _)| is_crowded && *degree <= 4) {
            if ResidueRing(good.ring, part).character(&image, *degree, budget)? != [1] {
                return Ok(None);
            }
        }
        best = best.into_iter().chain([good]).min_by_key(|good| good.degrees().count());
        tried += 1;
        if best.as_ref().is_some_and(|best| tried + 1 >= best.degrees().count().min(40)) {
            break;
        }
    }
    Ok(best)
}

/// 1/√a modulo f and p, and then the same with the other sign at each factor but the first; or `None` if a is no
/// square there.
fn inverse_roots(
    a: &Poly,
    f: &Poly,
    good: GoodPrime,
    budget: &Budget,
) -> Result<Option<Vec<Vec<u32>>>, Limit> {
    let GoodPrime { ring, parts } = good;
    let (a, f, mut pieces) = (ring.of(a.numerators()), ring.of(f.numerators()), Vec::new());
    for factor in ring.equal_degrees(parts, budget)? {
        // With the cofactor h, the piece h/√(ah²) is 0 at the other factors.
        let (field, cofactor) = (ResidueRing(ring, &factor), ring.div_rem(&f, &factor, budget)?.0);
        let square = field.product(&field.product(&cofactor, &cofactor, budget)?, &a, budget)?;
        let Some(inverse_root) = field.inverse_sqrt(&square, budget)? else { return Ok(None) };
        pieces.push(ring.mul(&inverse_root, &cofactor));
    }
    // The first is −Σ pieces, so adding twice a piece changes the sign at its factor.
    let first = pieces.iter().fold(Vec::new(), |sum, piece| ring.sub(&sum, piece));
    let others = pieces[1..].iter().map(|piece| ring.sub(&first, &ring.scale(piece, &ring.0.neg(2))));
    Ok(Some([first.clone()].into_iter().chain(others).collect()))
}

/// [`sqrt_mod_prime`] for integer polynomials.
///
/// The p-adic roots differ by a sign at each p-adic factor of f. They are lifted until one of them is seen to be
/// rational, some other prime shows that none is, or the precision is enough for [`root_by_traces`] to decide.
fn integral_root(a: &Poly, f: &Poly, budget: &Budget) -> Result<Option<(Poly, Poly)>, Limit> {
    let mut witnesses = Fp::all_from(3).map(|field| is_refuted_at(field, a, f));
    if witnesses.by_ref().take(4).contains(&true) {
        return Ok(None);
    }
    let Some(good) = choose_prime(a, f, budget)? else { return Ok(None) };
    let field = good.ring.0;
    let Some(starts) = inverse_roots(a, f, good, budget)? else { return Ok(None) };
    let enough = trace_bits(a, f) + FINGERPRINT_BITS;
    let words = a.height().max(f.height()) / 64;
    budget.afford(cost::gcd(words, words).saturating_mul(a.numerators().len() as u64))?;
    let equation = RootEquation::new(a, f, field, enough, budget)?;
    let mut lifts: Vec<_> = starts.iter().map(|start| equation.start(start, budget)).try_collect()?;
    let (mut modulus, mut next_try) = (Integer::from(equation.base()), 0);
    while modulus.significant_bits() <= enough {
        budget.check()?;
        if modulus.significant_bits() >= next_try {
            next_try = modulus.significant_bits() * 9 / 8;
            if let Some(root) = short_root(a, f, &lifts, &modulus, budget)? {
                return Ok(Some(root));
            } else if witnesses.next() == Some(true) {
                return Ok(None);
            }
        }
        lifts.iter_mut().try_for_each(|lift| equation.advance(lift, &modulus, budget))?;
        modulus *= Integer::from(equation.base());
    }
    root_by_traces(a, f, &lifts, &modulus, budget)
}

/// Whether (r/s)² ≡ a modulo f.
fn is_root((r, s): &(Poly, Poly), a: &Poly, f: &Poly, budget: &Budget) -> Result<bool, Limit> {
    let error = r.times_within(r, budget)? - s.times_within(s, budget)?.times_within(a, budget)?;
    Ok(error.checked_div_within(f, budget)?.is_some())
}

/// Coefficient i of the p-adic root that has the other sign where `flips` has a bit, counted from the second factor.
///
/// Each later lift differs from the first at one p-adic factor only, so the differences add up.
fn coefficient(lifts: &[RootLift], flips: u64, i: usize) -> Integer {
    let (first, others) = (&lifts[0].root[i], lifts[1..].iter().enumerate());
    others
        .filter(|(j, _)| flips >> j & 1 == 1)
        .fold(first.clone(), |sum, (_, lift)| sum + &lift.root[i] - first)
}

/// A root with rational coefficients that are short enough to be read at this precision.
///
/// The sizes here are guesses: a root is checked exactly, and `None` proves nothing.
///
/// Let e = ⌈deg a/2⌉. The root is g/d, where g is an integer polynomial of degree at most max(e, deg f − 1), about
/// d times as large as √a, and d divides the index of the order of f, which is mostly far below its bound. Reducing
/// g modulo f takes `steps` steps, and each puts one leading coefficient of f into the denominator.
fn short_root(
    a: &Poly,
    f: &Poly,
    lifts: &[RootLift],
    modulus: &Integer,
    budget: &Budget,
) -> Result<Option<(Poly, Poly)>, Limit> {
    let degree = f.numerators().len() - 1;
    let steps = (a.numerators().len() / 2 + 1).saturating_sub(degree) as u64;
    let excess = a.height() / 2 + steps * f.height();
    if lifts.len() > FEW_FACTORS || modulus.significant_bits() < excess + 16 {
        return Ok(None);
    }
    let scale = f.numerators()[degree].power_within(steps, budget)?;
    for flips in 0..1 << (lifts.len() - 1) {
        budget.afford(cost::gcd(cost::words(modulus), cost::words(modulus)))?;
        let residues = (0..degree).map(|i| coefficient(lifts, flips, i) * &scale);
        if let Some((numerators, denominator)) = fractions(residues, modulus, excess) {
            let root = (Poly::from_coefficients(numerators), Poly::integer(denominator * &scale));
            if is_root(&root, a, f, budget)? {
                return Ok(Some(root));
            }
        }
    }
    Ok(None)
}

/// Bits enough for the coefficients of the sum in [`root_by_traces`].
fn trace_bits(a: &Poly, f: &Poly) -> u64 {
    factor_bits(f) + a.numerators().len() as u64 / 2 * norm_bits(f) + norm_bits(a).div_ceil(2)
}

/// The root, or the proof that there is none, at the precision of [`trace_bits`] with room for fingerprints.
///
/// If r² ≡ a, ℓ leads f and e = ⌈deg a/2⌉, then ℓᵉ·Σ r(α)·f(t)/(t − α) over the roots of f has integer
/// coefficients below that bound, and equals ℓᵉ·f′·r modulo f. All signs are tried for one that makes it so small.
fn root_by_traces(
    a: &Poly,
    f: &Poly,
    lifts: &[RootLift],
    modulus: &Integer,
    budget: &Budget,
) -> Result<Option<(Poly, Poly)>, Limit> {
    let scale = f.leading_coefficient().numerator().power_within(a.numerators().len() as u64 / 2, budget)?;
    let (ring, derivative) = (Polynomials(Zn(modulus)), f.derivative());
    let trace = |lift: &RootLift| {
        let sum = ResidueRing(ring, f.numerators()).product(&lift.root, derivative.numerators(), budget)?;
        Ok::<_, Limit>(ring.scale(&sum, &scale))
    };
    let (first, others): (_, Vec<_>) = (trace(&lifts[0])?, lifts[1..].iter().map(trace).try_collect()?);
    let changes = others.iter().map(|other| ring.sub(&first, other)).collect_vec();
    let prints = changes.iter().map(|change| fingerprint(change, modulus)).collect_vec();
    let (mut sum, mut flipped) = (fingerprint(&first, modulus), vec![false; changes.len()]);
    // A Gray code over the signs.
    for step in 1u64.. {
        if looks_small(sum, lifts.len()) {
            let taken = changes.iter().zip(&flipped).filter(|(_, flipped)| **flipped);
            let numerators = taken.fold(first.clone(), |sum, (change, _)| ring.sub(&sum, change));
            let root = (Poly::from_coefficients(numerators), &derivative * &scale);
            if is_root(&root, a, f, budget)? {
                return Ok(Some(root));
            }
        }
        let flip = step.trailing_zeros() as usize;
        if flip == changes.len() {
            break;
        }
        flipped[flip] ^= true;
        sum = if flipped[flip] { sum.wrapping_sub(prints[flip]) } else { sum.wrapping_add(prints[flip]) };
        if flip >= 16 {
            budget.check()?;
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::word::Dice;

    fn root(a: &Poly, f: &Poly) -> Option<(Poly, Poly)> {
        let root = sqrt_mod_prime(a, f, &Budget::unlimited()).unwrap();
        root.inspect(|(r, s)| assert!((r.squared() - s.squared() * a).modulo(f).is_zero() && !s.is_zero()))
    }

    #[test]
    fn a_short_root_is_found_with_a_constant_denominator() {
        let mut dice = Dice::default();
        let mut random = |degree| Poly::from_coefficients((0..=degree).map(|_| dice.below(1 << 60)));
        for degree in 6..20 {
            let (f, r) = (random(degree).primitive(), random(degree));
            let a = r.squared() + random(degree) * &f;
            assert!(root(&a, &f).is_some_and(|(_, s)| s.is_unit()));
            assert_eq!(root(&(a * Poly::t()), &f), None);
        }
    }

    /// The field of the 240th roots of unity has at least 16 primes above each p.
    #[test]
    fn many_signs_are_searched_by_their_traces() {
        let f = Poly::from_coefficients([1, 1, 0, -1, -1, -1, 0, 1, 1]).compose(&Poly::t().power(8));
        assert!(root(&Poly::from(-30), &f).is_some() && root(&Poly::from(7), &f).is_none());
    }

    #[test]
    fn a_residue_at_all_small_primes_is_refused_at_the_proved_precision() {
        let primes: Poly = Fp::all_from(2).take(100).map(Fp::p).product();
        assert_eq!(root(&(primes + 1), &Poly::from_coefficients([1, 0, 1])), None);
    }
}
