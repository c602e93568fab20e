//! Square roots in finite fields.

use malachite::Natural;
use malachite::base::num::arithmetic::traits::JacobiSymbol;
use malachite::base::num::basic::traits::One;

use super::modulus::{Modulus, Monoid};
use super::montgomery::{WordModulus, with_modulus};
use super::prime::{first_non_residue, split_twos};
use crate::budget::{Budget, Limit};
use crate::ring::unhurried;
use crate::word::low_word;

/// Tonelli and Shanks's square root of a nonzero `a` in a field with `size` elements, `size` odd.
///
/// It ends on any ring, and a root that it returns is a root.
pub(crate) fn tonelli_shanks<M: Monoid>(
    field: &M,
    size: &Natural,
    a: &M::Element,
    non_residue: impl FnOnce() -> Result<M::Element, Limit>,
    budget: &Budget,
) -> Result<Option<M::Element>, Limit> {
    let (mut twos, odd) = split_twos(size - Natural::ONE);
    let half = field.pow(a, &(&odd >> 1u32), budget)?;
    // root² = a·error throughout, and error has order dividing 2^twos.
    let mut root = field.mul(a, &half);
    let mut error = field.mul(&root, &half);
    let one = field.one();
    if error == one || twos == 1 {
        return Ok((error == one).then_some(root));
    }
    let mut generator = field.pow(&non_residue()?, &odd, budget)?;
    while error != one {
        let (mut order, mut power) = (0, error.clone());
        while power != one {
            (order, power) = (order + 1, field.square(&power));
            if order == twos {
                return Ok(None);
            }
            field.pace(order, budget)?;
        }
        let mut correction = generator;
        for step in order + 1..twos {
            correction = field.square(&correction);
            field.pace(step, budget)?;
        }
        generator = field.square(&correction);
        (root, error, twos) = (field.mul(&root, &correction), field.mul(&error, &generator), order);
    }
    Ok(Some(root))
}

/// The smaller square root of `a` < `p` modulo `p`. If `p` is composite a root may be missed.
pub(crate) fn sqrt_mod_prime(a: &Natural, p: &Natural, budget: &Budget) -> Result<Option<Natural>, Limit> {
    if let &[p] = p.as_limbs_asc() {
        return Ok(word_sqrt_mod_prime(low_word(a), p).map(Natural::from));
    }
    if *a <= 1u32 {
        return Ok(Some(a.clone()));
    }
    if low_word(p).is_multiple_of(2) || a.jacobi_symbol(p) != 1 {
        return Ok(None);
    }
    let root = with_modulus!(p, |ring| sqrt_in(ring, a, budget)?);
    Ok(root.map(|root| (p - &root).min(root)))
}

/// Below this a square root is found soonest by trying each number.
const SEARCH_BOUND: u64 = 200;

/// [`sqrt_mod_prime`] in words.
pub(crate) fn word_sqrt_mod_prime(a: u64, p: u64) -> Option<u64> {
    if a <= 1 {
        return Some(a);
    }
    if p < SEARCH_BOUND {
        let mut square = 0;
        return (1..p / 2 + 1).find(|x| {
            square += 2 * x - 1;
            square = square.min(square.wrapping_sub(p));
            square == a
        });
    }
    if p.is_multiple_of(2) {
        return None;
    }
    let root = low_word(&unhurried(|budget| sqrt_in(&WordModulus::new(p), &a.into(), budget))?);
    Some(root.min(p - root))
}

/// A square root of a nonzero `a`, checked by squaring. Modulo a prime it finds one if there is one.
fn sqrt_in<M: Modulus>(ring: &M, a: &Natural, budget: &Budget) -> Result<Option<Natural>, Limit> {
    let (p, a) = (ring.n(), ring.class(a));
    let root = match low_word(p) % 8 {
        5 => {
            // Atkin: with b = (2a)^((p − 5)/8), i = 2ab² is a root of −1 and ab(i − 1) a root of a.
            let twice = ring.add(&a, &a);
            let b = ring.pow(&twice, &(p >> 3u32), budget)?;
            let i = ring.mul(&twice, &ring.square(&b));
            Some(ring.mul(&ring.mul(&a, &b), &ring.sub(&i, &ring.one())))
        }
        1 => match first_non_residue(p, |z| z) {
            Some(z) => tonelli_shanks(ring, p, &a, || Ok(ring.word(z)), budget)?,
            None => None,
        },
        _ => Some(ring.pow(&a, &((p >> 2u32) + Natural::ONE), budget)?),
    };
    Ok(root.filter(|root| ring.square(root) == a).map(|root| ring.lift(&root)))
}
