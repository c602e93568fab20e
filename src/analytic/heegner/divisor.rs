//! The Heegner points of one discriminant on X₀(N), each moved as high in the upper half plane as it can go.
//!
//! For a fundamental D ≡ β² mod 4N they are the roots τ of the forms (A, B, C) of discriminant D with N | A and
//! B ≡ β mod 2N, one in each class. The Atkin–Lehner involution W_Q changes the sign of β at the primes of Q, takes
//! the class to that of (A/Q, B, CQ), and multiplies the image on the curve by the root numbers at those primes,
//! up to torsion. So any form with N | A will do for some class, and those with the least A are taken. See Watkins,
//! *Some remarks on Heegner point computations*.

use std::collections::{BTreeMap, HashSet};

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::{KroneckerSymbol, ModInverse};

use crate::budget::{Budget, Limit};
use crate::field::residue::sqrt_mod_prime_power;
use crate::word::word_residue;

/// One prime of the conductor.
pub(super) struct LevelFactor {
    pub prime: i64,
    pub exponent: u32,
    pub root_number: i8,
}

/// The conductor N, which is below 2⁴⁰.
pub(super) struct Level {
    pub conductor: i64,
    factors: Vec<LevelFactor>,
}

/// The root (−B + √D)/2A of a form. It also stands for its mirror image, where the series has the same real part.
pub(super) struct WeightedForm {
    pub a: i64,
    pub b: i64,
    /// The sum of the signs of the classes that it serves.
    pub weight: i64,
}

pub(super) struct HeegnerDivisor {
    pub discriminant: i64,
    /// The primes that it shares with N.
    pub ramified: Vec<i64>,
    /// By falling A.
    pub forms: Vec<WeightedForm>,
}

fn is_fundamental(discriminant: i64) -> bool {
    let core = match discriminant.rem_euclid(16) {
        8 | 12 => -discriminant / 4,
        residue if residue % 4 == 1 => -discriminant,
        _ => return false,
    };
    (3..=core.isqrt()).step_by(2).all(|p| core % (p * p) != 0)
}

/// The number of reduced forms.
fn class_number(discriminant: i64) -> usize {
    let with_middle = |b: i64| {
        let product = (b * b - discriminant) / 4;
        let firsts = (b.max(1)..=product.isqrt()).filter(|a| product % a == 0);
        firsts.map(|a| if b == 0 || a == b || a * a == product { 1 } else { 2 }).sum::<usize>()
    };
    (discriminant & 1..=(-discriminant / 3).isqrt()).step_by(2).map(with_middle).sum()
}

/// The first two coefficients of the reduced form in the class of (a, b, ·), by Gauss's reduction.
fn class_of(mut a: i64, mut b: i64, discriminant: i64) -> [i64; 2] {
    loop {
        b = a - (a - b).rem_euclid(2 * a);
        let c = ((i128::from(b).pow(2) - i128::from(discriminant)) / i128::from(4 * a)) as i64;
        if a <= c {
            return [a, if a == c { b.abs() } else { b }];
        }
        (a, b) = (c, -b);
    }
}

/// A divisor Q of N that is prime to N/Q, with the eigenvalue of W_Q and the image of β.
struct Involution {
    divisor: i64,
    sign: i64,
    beta: i64,
}

impl Level {
    pub(super) fn new(factors: Vec<LevelFactor>) -> Self {
        Self { conductor: factors.iter().map(|factor| factor.prime.pow(factor.exponent)).product(), factors }
    }

    /// Whether there are Heegner points of this discriminant, with a sum that is not torsion for a trivial reason.
    /// W_p permutes the points at a ramified prime, so its eigenvalue must be 1.
    pub(super) fn admits(&self, discriminant: i64) -> bool {
        let suits = |factor: &LevelFactor| match discriminant.kronecker_symbol(factor.prime) {
            0 => factor.exponent == 1 && factor.root_number == 1,
            symbol => symbol == 1,
        };
        discriminant < -4
            && discriminant & 2 == 0
            && self.factors.iter().all(suits)
            && is_fundamental(discriminant)
    }

    /// All of them, with the identity first and W_N last. Those at equal distances from the ends have product W_N.
    fn involutions(&self, discriminant: i64, budget: &Budget) -> Result<Vec<Involution>, Limit> {
        let (modulus, parity) = (2 * self.conductor, discriminant & 1);
        let beta = if self.conductor % 2 == 1 { parity * self.conductor } else { 0 };
        let mut all = vec![Involution { divisor: 1, sign: 1, beta }];
        for &LevelFactor { prime, exponent, root_number } in &self.factors {
            let (power, at_two) = (prime.pow(exponent), u32::from(prime == 2));
            let root = sqrt_mod_prime_power(
                &Integer::from(discriminant),
                &prime.into(),
                (exponent + 2 * at_two).into(),
                budget,
            )?;
            let root = root.ok_or(Limit::Fault("the discriminant is a square modulo 4N"))?;
            // The number that is this root modulo the prime's part of 2N, and 0 modulo the rest.
            let part = (power << at_two) as u64;
            let rest = modulus as u64 / part;
            let inverse =
                (rest % part).mod_inverse(part).ok_or(Limit::Fault("the primes of N are distinct"))?;
            let local = (u128::from(word_residue(&root, part)) * u128::from(inverse) % u128::from(part))
                as i64
                * rest as i64;
            let flipped = |w: &Involution| Involution {
                divisor: w.divisor * power,
                sign: w.sign * i64::from(root_number),
                beta: (w.beta - local).rem_euclid(modulus),
            };
            let others = all.iter().map(flipped).collect_vec();
            all.iter_mut().for_each(|w| w.beta = (w.beta + local) % modulus);
            all.extend(others);
        }
        Ok(all)
    }

    /// The divisor of an admitted discriminant, unless it needs an A above `most`·N. Adds about the nanoseconds
    /// that this took to `work`.
    pub(super) fn divisor(
        &self,
        discriminant: i64,
        most: i64,
        work: &mut f64,
        budget: &Budget,
    ) -> Result<Option<HeegnerDivisor>, Limit> {
        let (n, involutions) = (self.conductor, self.involutions(discriminant, budget)?);
        let constant = |w: &Involution| {
            ((i128::from(w.beta).pow(2) - i128::from(discriminant)) / i128::from(4 * n)) as i64
        };
        let constants = involutions.iter().map(constant).collect_vec();
        let (classes, mut seen, mut forms) = (class_number(discriminant), HashSet::new(), Vec::new());
        *work += 2000.0 * self.factors.len() as f64 - discriminant as f64 / 2.0;
        for k in 1..=most {
            budget.check()?;
            // The forms with A = kN, by |B|. With B = β + 2Ni, the number kC is Ni² + βi + (β² − D)/4N.
            let mut found: BTreeMap<i64, Vec<(i64, &Involution)>> = BTreeMap::new();
            for (index, w) in involutions.iter().enumerate().take(involutions.len() / 2) {
                let (square, linear, constant) = (n % k, w.beta % k, constants[index] % k);
                for i in (0..k).filter(|i| ((square * i + linear) * i + constant) % k == 0) {
                    let b = w.beta + 2 * n * i - if 2 * i >= k { 2 * n * k } else { 0 };
                    let mirror = &involutions[involutions.len() - 1 - index];
                    found.entry(b.abs().min(2 * n * k - b.abs())).or_default().extend([(b, w), (-b, mirror)]);
                }
            }
            *work += (2 * (k + 6) * involutions.len() as i64) as f64;
            for (middle, images) in found {
                *work += 200.0 * images.len() as f64;
                let new = images
                    .into_iter()
                    .filter(|(b, w)| seen.insert(class_of(k * n / w.divisor, *b, discriminant)));
                let weight = new.map(|(_, w)| w.sign).sum();
                forms.extend((weight != 0).then_some(WeightedForm { a: k * n, b: middle, weight }));
            }
            if seen.len() == classes {
                forms.reverse();
                let ramified = self
                    .factors
                    .iter()
                    .map(|factor| factor.prime)
                    .filter(|p| discriminant % p == 0)
                    .collect();
                return Ok((!forms.is_empty()).then_some(HeegnerDivisor { discriminant, ramified, forms }));
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_discriminants_of_class_number_1_and_some_others() {
        let of_one = (3..200i64).filter(|d| is_fundamental(-d) && class_number(-d) == 1).collect_vec();
        assert_eq!(of_one, [3, 4, 7, 8, 11, 19, 43, 67, 163]);
        assert_eq!([-15, -23, -84, -932, -9_959].map(class_number), [2, 3, 4, 12, 130]);
    }

    /// If every sign is 1, the weights count the classes.
    #[test]
    fn every_class_is_served_once() {
        let factors = [(2, 1), (3, 2), (7, 1), (101, 1)].map(|(prime, exponent)| LevelFactor {
            prime,
            exponent,
            root_number: 1,
        });
        let level = Level::new(factors.into());
        let discriminants = (5..1500).map(|d| -d).filter(|&d| level.admits(d)).collect_vec();
        assert!(discriminants.iter().any(|d| d % 14 == 0));
        for d in discriminants {
            let divisor = level.divisor(d, 1000, &mut 0.0, &Budget::unlimited()).unwrap().unwrap();
            assert!(divisor.forms.iter().all(|form| (form.b * form.b - d) % (4 * form.a) == 0));
            assert_eq!(
                divisor.forms.iter().map(|form| form.weight).sum::<i64>(),
                class_number(d) as i64,
                "{d}"
            );
        }
    }
}
