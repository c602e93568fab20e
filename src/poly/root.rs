//! Square roots in Q\[t\] and in the number fields Q\[t\]/(f).

use itertools::Itertools;
use malachite::Integer;

use super::Poly;
use super::hensel::{GoodPrime, LocalFactor, Precision, approximation, factor_bits, looks_small, norm_bits};
use super::kronecker::{pack, unpack};
use super::modular::{Polynomials, ResidueRing};
use crate::budget::{Budget, Limit};
use crate::cost;
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::field::modular::Zn;
use crate::field::prime::Fp;
use crate::ring::Ring;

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
    let root = integral_root(&(denominator.squared() * a), &f, budget)?;
    Ok(root.map(|(r, s)| (r, s * denominator)))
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
        for (degree, part) in good.parts.iter().filter(|(degree, _)| *degree <= 4) {
            if ResidueRing(good.ring, part).character(&image, *degree, budget)? != [1] {
                return Ok(None);
            }
        }
        best = best.into_iter().chain([good]).min_by_key(|good| good.degrees().count());
        if best.as_ref().is_some_and(|best| tried >= best.degrees().count().clamp(3, 40)) {
            break;
        }
        tried += 1;
    }
    Ok(best)
}

/// [`sqrt_mod_prime`] for integer polynomials.
///
/// If r² ≡ a, ℓ leads f and e = ⌈deg a/2⌉, then ℓᵉ·Σ r(α)·f(t)/(t − α) over the roots of f has integer
/// coefficients below a known bound, and equals ℓᵉ·f′·r modulo f. Its p-adic pieces are known up to
/// sign. Trying all signs therefore finds the root or proves that there is none.
fn integral_root(a: &Poly, f: &Poly, budget: &Budget) -> Result<Option<(Poly, Poly)>, Limit> {
    let Some(GoodPrime { ring, parts }) = choose_prime(a, f, budget)? else { return Ok(None) };
    let half_degree = a.numerators().len() as u64 / 2;
    let bits = factor_bits(f) + half_degree * norm_bits(f) + norm_bits(a).div_ceil(2);
    budget.afford(cost::product(bits / 64, bits / 64).saturating_mul(2 * f.numerators().len() as u64))?;
    let scale = f.leading_coefficient().numerator().power(half_degree);
    let precision = Precision::new(ring.0, bits);
    let mut traces = Vec::new();
    for image in ring.equal_degrees(parts, budget)? {
        let field = ResidueRing(ring, &image);
        let Some(root) = field.sqrt(&ring.of(a.numerators()), budget)? else { return Ok(None) };
        let local = LocalFactor::lift(f, ring, &image, &precision, budget)?;
        let inverse_root = approximation(&field.inverse(&root, budget)?);
        let root = lift_root(a, inverse_root, &local.factor, &precision, budget)?;
        traces.push(local.trace(&precision.ring().scale(&root, &scale), &precision, budget)?);
    }
    let denominator = scale * f.derivative();
    let target = denominator.times_within(&denominator, budget)?.times_within(a, budget)?;
    let prints = traces.iter().map(|trace| precision.fingerprint(trace)).collect_vec();
    let mut sum = prints.iter().fold(0u64, |sum, print| sum.wrapping_add(*print));
    let mut negated = vec![false; traces.len()];
    // A Gray code over the signs of all traces but the last.
    for step in 1u64.. {
        if looks_small(sum, traces.len()) {
            let signed = traces.iter().zip(&negated);
            let signed = signed
                .map(|(trace, &minus)| Poly::from_coefficients(trace.clone()) * if minus { -1 } else { 1 });
            let root = Poly::from_coefficients(precision.ring().of(signed.sum::<Poly>().numerators()));
            if (root.times_within(&root, budget)? - &target).checked_div_within(f, budget)?.is_some() {
                let common = Poly::integer(crate::ring::content(
                    root.numerators().iter().chain(denominator.numerators()),
                ));
                return Ok(Some((root.over(&common), denominator.over(&common))));
            }
        }
        let flip = step.trailing_zeros() as usize;
        if flip + 1 == traces.len() {
            break;
        }
        negated[flip] ^= true;
        let change = prints[flip].wrapping_mul(2);
        sum = if negated[flip] { sum.wrapping_sub(change) } else { sum.wrapping_add(change) };
        if flip >= 16 {
            budget.check()?;
        }
    }
    Ok(None)
}

/// √a modulo a monic p-adic factor, from 1/√a modulo p, by the iteration y ↦ y·(3 − ay²)/2.
fn lift_root(
    a: &Poly,
    mut y: Vec<Integer>,
    factor: &[Integer],
    precision: &Precision,
    budget: &Budget,
) -> Result<Vec<Integer>, Limit> {
    let a = precision.ring().rem(a.numerators(), factor, budget)?;
    for modulus in precision.steps() {
        budget.check()?;
        let ring = Polynomials(Zn(modulus));
        let factor = ring.of(factor);
        let mul =
            |left: &[Integer], right: &[Integer]| ResidueRing(ring, &factor).product(left, right, budget);
        let error = ring.sub(&[3.into()], &mul(&mul(&y, &y)?, &ring.of(&a))?);
        y = mul(&y, &ring.scale(&error, &((modulus + Integer::one()) >> 1u32)))?;
    }
    ResidueRing(precision.ring(), factor).product(&a, &y, budget)
}
