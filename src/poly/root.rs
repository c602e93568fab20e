//! Square roots in Q\[t\] and in the number fields Q\[t\]/(f).

use itertools::Itertools;
use malachite::Integer;

use super::Poly;
use super::gcd::{pack, unpack};
use super::hensel::{
    LocalFactor, Precision, Splitting, balanced, factor_bits, looks_small, mul_mod, norm_bits,
};
use super::modular::Quotient;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::ring::Ring;

/// Reads the root from the digits of an integer root. No coefficient of it exceeds √‖a‖₁.
pub(super) fn sqrt(a: &Poly) -> Option<Poly> {
    if a.degree().is_some_and(|degree| degree % 2 == 1) {
        return None;
    }
    a.leading_coefficient().sqrt()?;
    let (content, primitive) = a.split_content();
    let bits = norm_bits(&primitive) + 2;
    let root = Poly::constant(&content.sqrt()?) * unpack(pack(&primitive, bits).sqrt()?, bits);
    (root.squared() == *a).then_some(root)
}

pub(super) fn sqrt_mod_prime(a: &Poly, prime: &Poly, budget: &Budget) -> Result<Option<(Poly, Poly)>, Limit> {
    if a.checked_div(prime).is_some() {
        return Ok(Some((Poly::zero(), Poly::one())));
    }
    if let Some(root) = a.sqrt() {
        return Ok(Some((root, Poly::one())));
    }
    let f = prime.primitive();
    if let [constant, slope] = f.numerators() {
        let value = a.evaluate(&Fraction::ratio(&-constant, slope));
        return Ok(value.sqrt().map(|root| (Poly::constant(&root), Poly::one())));
    }
    // Outside these conditions no prime would be good, and f is not irreducible.
    if f.is_zero() || !f.gcd(&f.derivative()).is_unit() || !f.gcd(a).is_unit() {
        return Ok(None);
    }
    let denominator = Poly::integer(a.denominator());
    let root = integral_root(&(denominator.squared() * a), &f, budget)?;
    Ok(root.map(|(r, s)| (r, s * denominator)))
}

/// The good prime with the fewest factors of `f` among those tried, or `None` if one of them shows
/// that `a` is not a square. Some fields have no inert prime, so the search has to settle for less.
fn choose_prime(a: &Poly, f: &Poly, budget: &Budget) -> Result<Option<Splitting>, Limit> {
    let mut best: Option<Splitting> = None;
    let coprime = |splitting: &Splitting| {
        let ring = splitting.ring;
        ring.gcd(&ring.of(f.numerators()), &ring.of(a.numerators())).len() == 1
    };
    for (tried, splitting) in Splitting::all(f, budget).filter_ok(coprime).enumerate() {
        let splitting = splitting?;
        let image = splitting.ring.of(a.numerators());
        for (degree, part) in splitting.parts.iter().filter(|(degree, _)| *degree <= 4) {
            if Quotient(splitting.ring, part).character(&image, *degree, budget)? != [1] {
                return Ok(None);
            }
        }
        best = best.into_iter().chain([splitting]).min_by_key(|splitting| splitting.degrees().count());
        if best.as_ref().is_some_and(|best| tried >= best.degrees().count().clamp(3, 40)) {
            break;
        }
    }
    Ok(best)
}

/// [`sqrt_mod_prime`] for integer polynomials.
///
/// If r² ≡ a, ℓ leads f and e = ⌈deg a/2⌉, then ℓᵉ·Σ r(α)·f(t)/(t − α) over the roots of f has integer
/// coefficients below a known bound, and equals ℓᵉ·f′·r modulo f. Its p-adic pieces are known up to
/// sign. Trying all signs therefore finds the root or proves that there is none.
fn integral_root(a: &Poly, f: &Poly, budget: &Budget) -> Result<Option<(Poly, Poly)>, Limit> {
    let Some(Splitting { ring, parts }) = choose_prime(a, f, budget)? else { return Ok(None) };
    let half_degree = a.numerators().len() as u64 / 2;
    let scale = Poly::constant(&f.leading_coefficient()).power(half_degree);
    let precision =
        Precision::new(ring.0, factor_bits(f) + half_degree * norm_bits(f) + norm_bits(a).div_ceil(2));
    let mut traces = Vec::new();
    for image in ring.equal_degrees(parts, budget)? {
        let field = Quotient(ring, &image);
        let Some(root) = field.sqrt(&ring.of(a.numerators()), budget)? else { return Ok(None) };
        let local = LocalFactor::lift(f, ring, &image, &precision, budget)?;
        let root =
            lift_root(a, Poly::from_coefficients(field.inverse(&root)), &local.factor, &precision, budget)?;
        traces.push(local.trace(&(root * &scale), precision.modulus()));
    }
    let denominator = scale * f.derivative();
    let target = denominator.squared() * a;
    let prints = traces.iter().map(|trace| precision.fingerprint(trace)).collect_vec();
    let mut sum = prints.iter().fold(0u64, |sum, print| sum.wrapping_add(*print));
    let mut negated = vec![false; traces.len()];
    // A Gray code over the signs of all traces but the last.
    for step in 1u64.. {
        if looks_small(sum, traces.len()) {
            let signed = traces.iter().zip(&negated);
            let total = signed.fold(
                Poly::zero(),
                |total, (trace, &minus)| if minus { total - trace } else { total + trace },
            );
            let root = balanced(&total, precision.modulus());
            if (root.squared() - &target).checked_div(f).is_some() {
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
    mut y: Poly,
    factor: &Poly,
    precision: &Precision,
    budget: &Budget,
) -> Result<Poly, Limit> {
    let a = mul_mod(a, &Poly::one(), factor, precision.modulus());
    for modulus in precision.steps() {
        budget.check()?;
        let factor = balanced(factor, modulus);
        let mul = |left: &Poly, right: &Poly| mul_mod(left, right, &factor, modulus);
        let half = Poly::integer((modulus + Integer::one()) >> 1u32);
        let error = Poly::integer(3) - mul(&mul(&y, &y), &balanced(&a, modulus));
        y = mul(&y, &balanced(&(error * half), modulus));
    }
    Ok(mul_mod(&a, &y, factor, precision.modulus()))
}
