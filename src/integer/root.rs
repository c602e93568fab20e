//! Square roots in finite fields.

use malachite::Natural;
use malachite::base::num::arithmetic::traits::JacobiSymbol;
use malachite::base::num::basic::traits::One;
use malachite::base::num::factorization::traits::IsSquare;

use super::modulus::{Modulus, Monoid, with_modulus};
use super::prime::split_twos;
use crate::budget::{Budget, Limit};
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
        let correction = field.pow(&generator, &(Natural::ONE << (twos - order - 1)), budget)?;
        generator = field.square(&correction);
        (root, error, twos) = (field.mul(&root, &correction), field.mul(&error, &generator), order);
    }
    Ok(Some(root))
}

/// The smaller square root of `a` < `p` modulo `p`. If `p` is composite a root may be missed.
pub(crate) fn sqrt_mod_prime(a: &Natural, p: &Natural, budget: &Budget) -> Result<Option<Natural>, Limit> {
    if *a <= 1u32 {
        return Ok(Some(a.clone()));
    }
    if low_word(p).is_multiple_of(2) || a.jacobi_symbol(p) != 1 {
        return Ok(None);
    }
    let root = with_modulus!(p, |ring| sqrt_of_residue(ring, a, budget)?);
    Ok(root.map(|root| (p - &root).min(root)))
}

fn sqrt_of_residue<M: Modulus>(ring: &M, a: &Natural, budget: &Budget) -> Result<Option<Natural>, Limit> {
    let (p, a) = (ring.n(), ring.class(a));
    let root = match low_word(p) % 8 {
        5 => {
            // Atkin: with b = (2a)^((p − 5)/8), i = 2ab² is a root of −1 and ab(i − 1) a root of a.
            let twice = ring.add(&a, &a);
            let b = ring.pow(&twice, &(p >> 3u32), budget)?;
            let i = ring.mul(&twice, &ring.square(&b));
            Some(ring.mul(&ring.mul(&a, &b), &ring.sub(&i, &ring.one())))
        }
        1 if p.is_square() => None,
        _ => {
            let is_non_residue = |&z: &u64| Natural::from(z).jacobi_symbol(p) == -1;
            let non_residue = || Ok(ring.word((3..).find(is_non_residue).expect("p is not a square")));
            tonelli_shanks(ring, p, &a, non_residue, budget)?
        }
    };
    Ok(root.filter(|root| ring.square(root) == a).map(|root| ring.lift(&root)))
}
