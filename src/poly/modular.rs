//! Polynomials modulo an integer of any size, with Cantor and Zassenhaus's factoring modulo a prime.

use malachite::base::num::arithmetic::traits::Pow;
use malachite::{Integer, Natural};

use crate::budget::{Budget, Limit, ensure};
use crate::field::modular::{Residues, Sums};
use crate::field::prime::Fp;
use crate::integer::modulus::{Monoid, bits_from_top};
use crate::integer::root::sqrt_mod_prime;
use crate::ring::unhurried;
use crate::word::{Dice, low_word};

/// (Z/n)\[t\]. A divisor must have a unit as its leading coefficient, so gcds need a prime n.
#[derive(Clone, Copy)]
pub(crate) struct Polynomials<Z>(pub Z);

/// A polynomial as its coefficients, lowest degree first, with no leading zero.
pub(crate) type Coefficients<Z> = Vec<<Z as Residues>::Element>;

/// A degree, and the product of the prime factors of that degree.
pub(crate) type Part<Z> = (usize, Coefficients<Z>);

#[inline]
pub(crate) fn trimmed<E: Default + Eq>(mut a: Vec<E>) -> Vec<E> {
    while a.pop_if(|c| *c == E::default()).is_some() {}
    a
}

impl<Z: Residues> Polynomials<Z> {
    pub(crate) fn of(self, coefficients: &[Integer]) -> Coefficients<Z> {
        trimmed(coefficients.iter().map(|c| self.0.class(c)).collect())
    }

    pub(crate) fn sub(self, a: &[Z::Element], b: &[Z::Element]) -> Coefficients<Z> {
        let zero = Z::Element::default();
        let entry = |i| self.0.difference(a.get(i).unwrap_or(&zero), b.get(i).unwrap_or(&zero));
        trimmed((0..a.len().max(b.len())).map(entry).collect())
    }

    pub(crate) fn scale(self, a: &[Z::Element], factor: &Z::Element) -> Coefficients<Z> {
        trimmed(a.iter().map(|c| self.0.product(c, factor)).collect())
    }

    pub(crate) fn mul(self, a: &[Z::Element], b: &[Z::Element]) -> Coefficients<Z> {
        trimmed(self.0.convolution(a, b).residues(usize::MAX))
    }

    pub(crate) fn derivative(self, a: &[Z::Element]) -> Coefficients<Z> {
        trimmed((1..a.len()).map(|i| self.0.product(&a[i], &self.0.class(&i.into()))).collect())
    }

    /// The inverse of the leading coefficient, unless that is 1 already.
    fn leading_inverse(self, a: &[Z::Element]) -> Option<Z::Element> {
        let top = a.last().filter(|top| **top != 1.into())?;
        Some(self.0.reciprocal(top).expect("the leading coefficient is a unit"))
    }

    pub(crate) fn monic(self, a: &[Z::Element]) -> Coefficients<Z> {
        self.leading_inverse(a).map_or_else(|| a.to_vec(), |inverse| self.scale(a, &inverse))
    }

    /// The remainder. The quotient's coefficients are passed to `emit`, from the top.
    fn divide(
        self,
        mut sums: Sums<Z>,
        b: &[Z::Element],
        mut emit: impl FnMut(Z::Element),
        budget: &Budget,
    ) -> Result<Coefficients<Z>, Limit> {
        let (degree, scale) = (b.len() - 1, self.leading_inverse(b));
        let step_cost = self.0.cost().saturating_mul(b.len() as u64);
        for top in (degree..sums.len()).rev() {
            let next = sums.get(top);
            let next = scale.as_ref().map(|scale| self.0.product(&next, scale)).unwrap_or(next);
            if next != Z::Element::default() {
                budget.afford(step_cost)?;
                sums.add_multiple(top - degree, &self.0.negative(&next), &b[..degree]);
            }
            emit(next);
        }
        Ok(trimmed(sums.residues(degree)))
    }

    pub(crate) fn div_rem(
        self,
        a: &[Z::Element],
        b: &[Z::Element],
        budget: &Budget,
    ) -> Result<(Coefficients<Z>, Coefficients<Z>), Limit> {
        let mut quotient = Vec::with_capacity((a.len() + 1).saturating_sub(b.len()));
        let remainder = self.divide(Sums::new(self.0, a.iter().cloned()), b, |c| quotient.push(c), budget)?;
        quotient.reverse();
        Ok((trimmed(quotient), remainder))
    }

    pub(crate) fn rem(
        self,
        a: &[Z::Element],
        b: &[Z::Element],
        budget: &Budget,
    ) -> Result<Coefficients<Z>, Limit> {
        self.divide(Sums::new(self.0, a.iter().cloned()), b, drop, budget)
    }

    /// The monic gcd.
    pub(crate) fn gcd(
        self,
        a: &[Z::Element],
        b: &[Z::Element],
        budget: &Budget,
    ) -> Result<Coefficients<Z>, Limit> {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while b.len() > 1 {
            (b, a) = (self.divide(Sums::new(self.0, a), &b, drop, budget)?, b);
        }
        Ok(if b.is_empty() { self.monic(&a) } else { vec![1.into()] })
    }

    pub(crate) fn is_squarefree(self, a: &[Z::Element], budget: &Budget) -> Result<bool, Limit> {
        Ok(self.gcd(a, &self.derivative(a), budget)?.len() == 1)
    }

    /// The part of each degree that occurs in the monic squarefree `f`.
    pub(crate) fn distinct_degrees(self, f: &[Z::Element], budget: &Budget) -> Result<Vec<Part<Z>>, Limit> {
        let (mut rest, mut parts) = (f.to_vec(), Vec::new());
        let (frobenius, t) = (Frobenius::new(ResidueRing(self, f), budget)?, [0.into(), 1.into()]);
        let mut power = t.to_vec();
        for degree in 1.. {
            if 2 * degree >= rest.len() {
                break;
            }
            power = frobenius.of(&power, budget)?;
            let part = self.gcd(&rest, &self.sub(&power, &t), budget)?;
            if part.len() > 1 {
                rest = self.div_rem(&rest, &part, budget)?.0;
                parts.push((degree, part));
            }
        }
        parts.extend((rest.len() > 1).then(|| (rest.len() - 1, rest)));
        Ok(parts)
    }

    /// The primes in the result of [`Polynomials::distinct_degrees`], for odd p.
    pub(crate) fn equal_degrees(
        self,
        parts: Vec<Part<Z>>,
        budget: &Budget,
    ) -> Result<Vec<Coefficients<Z>>, Limit> {
        let mut dice = Dice::default();
        self.split(parts, |ring| ring.random(&mut dice), budget)
    }

    /// The distinct roots of a nonzero polynomial, for odd p.
    pub(crate) fn roots(self, f: &[Z::Element], budget: &Budget) -> Result<Vec<Z::Element>, Limit> {
        let (f, t) = (self.monic(f), vec![0.into(), 1.into()]);
        if f.len() < 2 {
            return Ok(Vec::new());
        }
        let frobenius = ResidueRing(self, &f).pow(&t, &self.0.size(), budget)?;
        let linear = self.gcd(&f, &self.sub(&frobenius, &t), budget)?;
        let mut shifts = (0u64..).map(|shift| self.0.class(&shift.into()));
        let translate = |_: &ResidueRing<Z>| shifts.next().into_iter().chain([1.into()]).collect();
        let factors =
            self.split(Vec::from_iter((linear.len() > 1).then_some((1, linear))), translate, budget)?;
        Ok(factors.iter().map(|factor| self.0.negative(&factor[0])).collect())
    }

    /// Tells the primes of each part apart by the quadratic characters of the elements that `pick` gives.
    fn split(
        self,
        mut parts: Vec<Part<Z>>,
        mut pick: impl FnMut(&ResidueRing<Z>) -> Coefficients<Z>,
        budget: &Budget,
    ) -> Result<Vec<Coefficients<Z>>, Limit> {
        let mut primes = Vec::new();
        while let Some((degree, f)) = parts.pop() {
            if f.len() == degree + 1 {
                primes.push(f);
                continue;
            }
            budget.check()?;
            let ring = ResidueRing(self, &f);
            let character = ring.character(&pick(&ring), degree, budget)?;
            let part = self.gcd(&f, &self.sub(&character, &[1.into()]), budget)?;
            let pieces = [self.div_rem(&f, &part, budget)?.0, part];
            parts.extend(pieces.into_iter().filter(|piece| piece.len() > 1).map(|piece| (degree, piece)));
        }
        Ok(primes)
    }
}

/// (Z/n)\[t\] modulo a polynomial of positive degree.
#[derive(Clone, Copy)]
pub(crate) struct ResidueRing<'a, Z: Residues>(pub Polynomials<Z>, pub &'a [Z::Element]);

impl<Z: Residues> Monoid for ResidueRing<'_, Z> {
    type Element = Coefficients<Z>;

    fn one(&self) -> Coefficients<Z> {
        vec![1.into()]
    }

    fn mul(&self, a: &Coefficients<Z>, b: &Coefficients<Z>) -> Coefficients<Z> {
        unhurried(|budget| self.product(a, b, budget))
    }

    fn pow(
        &self,
        base: &Coefficients<Z>,
        exponent: &Natural,
        budget: &Budget,
    ) -> Result<Coefficients<Z>, Limit> {
        let mut bits = bits_from_top(exponent);
        let start = bits.next().map_or_else(|| self.one(), |_| base.clone());
        bits.try_fold(start, |power, bit| {
            let square = self.product(&power, &power, budget)?;
            if bit { self.product(&square, base, budget) } else { Ok(square) }
        })
    }
}

impl<Z: Residues> ResidueRing<'_, Z> {
    pub(crate) fn product(
        &self,
        a: &[Z::Element],
        b: &[Z::Element],
        budget: &Budget,
    ) -> Result<Coefficients<Z>, Limit> {
        let Self(ring, modulus) = self;
        budget.afford(ring.0.cost().saturating_mul((a.len() + b.len()) as u64 * 16))?;
        ring.divide(ring.0.convolution(a, b), modulus, drop, budget)
    }

    fn random(&self, dice: &mut Dice) -> Coefficients<Z> {
        trimmed(self.1[1..].iter().map(|_| self.0.0.random(dice)).collect())
    }

    /// The quadratic character of `a` at every prime of the modulus at once; they all have this degree.
    pub(crate) fn character(
        &self,
        a: &[Z::Element],
        degree: usize,
        budget: &Budget,
    ) -> Result<Coefficients<Z>, Limit> {
        self.pow(&self.0.rem(a, self.1, budget)?, &(self.0.0.size().pow(degree as u64) >> 1u32), budget)
    }

    /// The inverse of an element prime to the modulus.
    pub(crate) fn inverse(&self, a: &[Z::Element], budget: &Budget) -> Result<Coefficients<Z>, Limit> {
        let Self(ring, modulus) = self;
        let (mut current, mut next) =
            ((modulus.to_vec(), Vec::new()), (ring.rem(a, modulus, budget)?, self.one()));
        while next.0.len() > 1 {
            let (quotient, remainder) = ring.div_rem(&current.0, &next.0, budget)?;
            let weight = ring.sub(&current.1, &ring.mul(&quotient, &next.1));
            (current, next) = (next, (remainder, weight));
        }
        let scale = next.0.first().and_then(|constant| ring.0.reciprocal(constant));
        Ok(ring.scale(&next.1, &scale.ok_or(Limit::Fault("an inverted residue is prime to its modulus"))?))
    }
}

impl ResidueRing<'_, Fp> {
    /// 1/√a for a nonzero element, an odd p and a prime modulus, or `None` if it is no square.
    ///
    /// With λ = a^((p − 1)/2) the trace of √a is √a·η, where η = 1 + λ·(1 + λ·(1 + …)ᵖ)ᵖ. So aη² has a root in
    /// F_p (Doliskani and Schost). Conversely, a nonzero square aη² shows that a is one.
    /// Where the trace is 0, a is multiplied by a square.
    pub(crate) fn inverse_sqrt(&self, a: &[u32], budget: &Budget) -> Result<Option<Vec<u32>>, Limit> {
        let (Self(ring, modulus), p) = (*self, self.0.0.size());
        let mul = |left: &[u32], right: &[u32]| self.product(left, right, budget);
        let (frobenius, a) = (Frobenius::new(*self, budget)?, ring.rem(a, modulus, budget)?);
        let (mut multiplier, mut dice) = (self.one(), Dice::default());
        ensure(!a.is_empty(), "a residue with an inverse root is not zero")?;
        loop {
            let square = mul(&mul(&multiplier, &multiplier)?, &a)?;
            let (lambda, mut eta) = (self.pow(&square, &(&p >> 1u32), budget)?, self.one());
            for _ in 2..modulus.len() {
                eta = ring.sub(&mul(&frobenius.of(&eta, budget)?, &lambda)?, &[ring.0.neg(1)]);
            }
            match mul(&mul(&eta, &eta)?, &square)?[..] {
                [] => multiplier = self.random(&mut dice),
                [constant] => {
                    let trace = sqrt_mod_prime(&constant.into(), &p, budget)?;
                    let scale = trace.and_then(|trace| ring.0.inverse(low_word(&trace) as u32));
                    return scale.map(|scale| mul(&ring.scale(&multiplier, &scale), &eta)).transpose();
                }
                _ => return Ok(None),
            }
        }
    }
}

/// The linear map a ↦ aᵖ of a [`ResidueRing`] over a prime field.
struct Frobenius<'a, Z: Residues> {
    ring: ResidueRing<'a, Z>,
    /// The images of 1, t, t², …, unless they would take too much room.
    rows: Option<Vec<Coefficients<Z>>>,
}

impl<'a, Z: Residues> Frobenius<'a, Z> {
    /// The highest degree for which the matrix is kept.
    const MOST_ROWS: usize = 2048;

    fn new(ring: ResidueRing<'a, Z>, budget: &Budget) -> Result<Self, Limit> {
        let degree = ring.1.len() - 1;
        if degree > Self::MOST_ROWS {
            return Ok(Self { ring, rows: None });
        }
        let mut rows = vec![ring.one()];
        if degree > 1 {
            rows.push(ring.pow(&vec![0.into(), 1.into()], &ring.0.0.size(), budget)?);
        }
        for i in 2..degree {
            rows.push(ring.product(&rows[1], &rows[i - 1], budget)?);
        }
        Ok(Self { ring, rows: Some(rows) })
    }

    fn of(&self, a: &Coefficients<Z>, budget: &Budget) -> Result<Coefficients<Z>, Limit> {
        let field = self.ring.0.0;
        let Some(rows) = &self.rows else { return self.ring.pow(a, &field.size(), budget) };
        budget.afford(field.cost().saturating_mul(rows.len().pow(2) as u64))?;
        let mut sums = Sums::zero(field, rows.len());
        a.iter().zip(rows).for_each(|(c, row)| sums.add_multiple(0, c, row));
        Ok(trimmed(sums.residues(rows.len())))
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::field::modular::{WordModulus, Zn};

    /// t⁴ − 1 modulo a prime that is 3 modulo 4.
    fn factor_and_invert<Z: Residues>(field: Z) -> Result<(), Limit> {
        let (ring, budget) = (Polynomials(field), &Budget::unlimited());
        let of = |f: &[i32]| ring.of(&f.iter().map(|&c| c.into()).collect_vec());
        let f = of(&[-1, 0, 0, 0, 1]);
        let primes = ring.equal_degrees(ring.distinct_degrees(&f, budget)?, budget)?;
        assert!(
            primes.len() == 3 && [&[1, 1][..], &[-1, 1], &[1, 0, 1]].iter().all(|p| primes.contains(&of(p)))
        );
        let roots = ring.roots(&f, budget)?;
        assert!(roots == of(&[1, -1]) || roots == of(&[-1, 1]));
        let (modulus, a) = (of(&[1, 0, 1]), of(&[2, 5]));
        let gaussian = ResidueRing(ring, &modulus);
        assert!(gaussian.mul(&gaussian.inverse(&a, budget)?, &a) == gaussian.one());
        Ok(())
    }

    #[test]
    fn half_of_a_finite_field_has_inverse_roots() -> Result<(), Limit> {
        let (ring, budget) = (Polynomials(Fp::new(5)), &Budget::unlimited());
        for modulus in [&[2, 1][..], &[2, 0, 1], &[1, 1, 0, 1], &[2, 0, 0, 0, 1]] {
            let (field, mut squares) = (ResidueRing(ring, modulus), 0);
            for a in modulus[1..].iter().map(|_| 0..5).multi_cartesian_product().skip(1).map(trimmed) {
                if let Some(y) = field.inverse_sqrt(&a, budget)? {
                    assert_eq!(field.mul(&field.square(&y), &a), [1]);
                    squares += 1;
                }
            }
            assert_eq!(squares, 5u32.pow(modulus.len() as u32 - 1) / 2);
        }
        Ok(())
    }

    #[test]
    fn small_and_large_primes_share_the_algorithms() {
        assert_eq!(factor_and_invert(Fp::new(4_294_967_291)), Ok(()));
        assert_eq!(factor_and_invert(WordModulus((1 << 61) - 1)), Ok(()));
        assert_eq!(factor_and_invert(Zn(&i128::MAX.into())), Ok(()));
    }
}
