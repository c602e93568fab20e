//! The roots of a quadratic polynomial modulo a prime power, as few residue classes.

use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::residue::divide;
use crate::ring::{Ring, content_within};

/// The integers that are `residue` modulo `modulus`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct ResidueClass {
    pub residue: Integer,
    pub modulus: Integer,
}

impl ResidueClass {
    pub(super) fn all() -> Self {
        Self { residue: Integer::zero(), modulus: Integer::one() }
    }

    /// The intersection with a class of coprime modulus, by its least residue.
    pub(super) fn meet(&self, other: &Self, budget: &Budget) -> Result<Self, Limit> {
        let multiple = divide(&(&other.residue - &self.residue), &self.modulus, &other.modulus, budget)?;
        let Self { residue, modulus } = self.refined(&multiple, &other.modulus);
        Ok(Self { residue: residue.modulo(&modulus), modulus })
    }

    /// The members `self.residue` + `self.modulus`·s with s ≡ `residue` modulo `modulus`.
    fn refined(&self, residue: &Integer, modulus: &Integer) -> Self {
        Self { residue: &self.residue + &self.modulus * residue, modulus: &self.modulus * modulus }
    }
}

/// The solutions of as² + bs + c ≡ 0 modulo p^`exponent`, from \[a, b, c\]. They are at most two classes.
///
/// A simple root modulo p lifts in one way. At a double root r the substitution s = r + ps′ makes the
/// polynomial divisible by p, and leaves a congruence of lower exponent.
pub(super) fn quadratic_roots(
    coefficients: &[Integer; 3],
    p: &Integer,
    mut exponent: u64,
    budget: &Budget,
) -> Result<Vec<ResidueClass>, Limit> {
    let (mut f, mut class) = (coefficients.clone(), ResidueClass::all());
    loop {
        budget.check()?;
        let (common, _) = content_within(&f, budget)?.remove_within(p, budget)?;
        if common >= exponent {
            return Ok(vec![class]);
        }
        let power = p.power(common);
        (f, exponent) = (f.map(|c| c.over(&power)), exponent - common);
        let roots = roots_mod_prime(&f, p, budget)?;
        match &roots[..] {
            [r] if slope(&f, r).modulo(p).is_zero() => {
                f = [&f[0] * p.squared(), slope(&f, r) * p, value(&f, r)];
                class = class.refined(r, p);
            }
            [_, _] if *p == 2 && exponent == 1 => return Ok(vec![class]),
            _ => {
                let modulus = p.power_within(exponent, budget)?;
                let lift = |r| Ok(class.refined(&lifted(&f, r, p, exponent, budget)?, &modulus));
                return roots.into_iter().map(lift).collect();
            }
        }
    }
}

fn value([a, b, c]: &[Integer; 3], s: &Integer) -> Integer {
    (a * s + b) * s + c
}

fn slope([a, b, _]: &[Integer; 3], s: &Integer) -> Integer {
    (a * s).scaled(2) + b
}

/// The distinct roots of a polynomial that is not 0 modulo p.
fn roots_mod_prime(f: &[Integer; 3], p: &Integer, budget: &Budget) -> Result<Vec<Integer>, Limit> {
    if *p == 2 {
        return Ok([0, 1]
            .map(Integer::from)
            .into_iter()
            .filter(|s| value(f, s).modulo(p).is_zero())
            .collect());
    }
    let [a, b, c] = f.each_ref().map(|c| c.modulo(p));
    if a.is_zero() {
        return Ok(Vec::from_iter((!b.is_zero()).then(|| divide(&-c, &b, p, budget)).transpose()?));
    }
    let discriminant = b.squared() - (&a * c).scaled(4);
    let Some((root, _)) = discriminant.sqrt_mod_prime(p, budget)? else { return Ok(Vec::new()) };
    let roots = if root.is_zero() { vec![root] } else { vec![-&root, root] };
    roots.into_iter().map(|root| divide(&(root - &b), &a.scaled(2), p, budget)).collect()
}

/// Newton's iteration, from a simple root modulo p to one modulo p^`exponent`.
fn lifted(
    f: &[Integer; 3],
    mut root: Integer,
    p: &Integer,
    exponent: u64,
    budget: &Budget,
) -> Result<Integer, Limit> {
    let mut precision = 1;
    while precision < exponent {
        precision = exponent.min(2 * precision);
        let modulus = p.power_within(precision, budget)?;
        root = &root - divide(&value(f, &root), &slope(f, &root), &modulus, budget)?;
    }
    Ok(root)
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn the_classes_hold_each_root_once() {
        let budget = Budget::unlimited();
        for ((p, exponent), a, b, c) in
            iproduct!([(2, 1), (2, 5), (3, 3), (5, 2)], [1, 2, 3, 4, 9], -4..=6, -9..=18)
        {
            let classes =
                quadratic_roots(&[a, b, c].map(Integer::from), &p.into(), exponent, &budget).unwrap();
            let modulus = i32::pow(p, exponent as u32);
            for s in 0..modulus {
                let holds =
                    |class: &&ResidueClass| (Integer::from(s) - &class.residue).modulo(&class.modulus) == 0;
                let is_root = (a * s * s + b * s + c) % modulus == 0;
                assert_eq!(
                    classes.iter().filter(holds).count(),
                    usize::from(is_root),
                    "{a} {b} {c} at {s} mod {modulus}"
                );
            }
        }
    }
}
