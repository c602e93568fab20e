//! Tate's algorithm and the conductor.

use malachite::Integer;

use super::change::translated;
use super::{EllipticCurve, c_invariants, completed_square};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::prime::Fp;
use crate::integer::symbol::{Place, is_local_square, legendre_symbol};
use crate::poly::Poly;
use crate::ring::Ring;

/// The type of a singular fibre.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, clippy::upper_case_acronyms, reason = "these are Kodaira's symbols")]
pub enum Kodaira {
    I(u64),
    II,
    III,
    IV,
    IStar(u64),
    IIStar,
    IIIStar,
    IVStar,
}

impl Kodaira {
    fn components(self) -> u64 {
        match self {
            Self::I(n) => n,
            Self::II => 1,
            Self::III => 2,
            Self::IV => 3,
            Self::IStar(n) => n + 5,
            Self::IVStar => 7,
            Self::IIIStar => 8,
            Self::IIStar => 9,
        }
    }
}

/// The reduction of a curve at a bad prime.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reduction {
    /// The prime.
    pub prime: Integer,
    /// The type of the fibre.
    pub kodaira: Kodaira,
    /// The prime's exponent in the conductor.
    pub conductor_exponent: u64,
    /// The number of rational components of multiplicity 1.
    pub tamagawa_number: u64,
}

impl Reduction {
    /// This prime's part of the conductor.
    pub(crate) fn conductor(&self) -> Integer {
        self.prime.power(self.conductor_exponent)
    }
}

impl EllipticCurve<Integer> {
    /// The reduction at each bad prime of the minimal model, by Tate's algorithm.
    ///
    /// # Errors
    /// The limit that was reached.
    ///
    /// # Cost
    /// That of factoring the discriminant.
    pub fn bad_reductions(&self, budget: &Budget) -> Result<Vec<Reduction>, Limit> {
        let curve = self.minimal_model(budget)?;
        let primes = curve.discriminant().numerator().factor(budget)?.primes;
        primes.into_iter().map(|(prime, valuation)| curve.reduction(prime, valuation, budget)).collect()
    }

    /// The reduction of this minimal model at a prime that its discriminant has to this `valuation`.
    pub(super) fn reduction(
        &self,
        prime: Integer,
        valuation: u64,
        budget: &Budget,
    ) -> Result<Reduction, Limit> {
        let [c4, c6] = c_invariants(self.numerators());
        let (kodaira, tamagawa_number) = if c4.checked_div(&prime).is_some() {
            match u32::try_from(&prime) {
                Ok(p @ (2 | 3)) => {
                    Fibre { a: self.numerators().map(Clone::clone), p: &prime, field: Fp::new(p), budget }
                        .classify()?
                }
                _ => tame_fibre([&c4, &c6], &prime, valuation, budget)?,
            }
        } else {
            // The tangents at a node are rational where −c₆ is a square.
            let is_split = is_local_square(&-c6, &Place::Prime(prime.clone()));
            (Kodaira::I(valuation), if is_split { valuation } else { 2 - valuation % 2 })
        };
        // Ogg's formula.
        Ok(Reduction {
            prime,
            kodaira,
            conductor_exponent: valuation + 1 - kodaira.components(),
            tamagawa_number,
        })
    }

    /// The conductor.
    ///
    /// # Errors
    /// The limit that was reached.
    ///
    /// ```
    /// use conica::{Budget, EllipticCurve, Integer};
    ///
    /// let curve: EllipticCurve<Integer> = "[-25, 0]".parse()?;
    /// assert_eq!(curve.conductor(&Budget::default())?, 800);
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn conductor(&self, budget: &Budget) -> Result<Integer, Limit> {
        Ok(self.bad_reductions(budget)?.iter().map(Reduction::conductor).product())
    }
}

/// The type and the Tamagawa number of an additive fibre at a prime above 3, where they can be read from
/// y² = x³ − 27c₄x − 54c₆ (Cohen, *A Course in Computational Algebraic Number Theory*, 7.5.1).
fn tame_fibre(
    [c4, c6]: [&Integer; 2],
    p: &Integer,
    valuation: u64,
    budget: &Budget,
) -> Result<(Kodaira, u64), Limit> {
    // The number of square roots that the unit part has.
    let roots = |n: Integer| if legendre_symbol(&n.remove(p).1, p) == 1 { 2 } else { 0 };
    // Δ times the square 72².
    let discriminant = || (c4.power(3) - c6.squared()).scaled(3);
    Ok(match valuation {
        7.. if c4.remove(p).0 == 2 => {
            let twisted = if valuation % 2 == 1 { discriminant() * c6 } else { discriminant() };
            (Kodaira::IStar(valuation - 6), 2 + roots(twisted))
        }
        2 => (Kodaira::II, 1),
        3 => (Kodaira::III, 2),
        4 => (Kodaira::IV, 1 + roots(c6.scaled(-6))),
        6 => {
            // The cubic above at x = 3pX, divided by 27p³.
            let cubic =
                [c6.scaled(-2).over(&p.power(3)), c4.scaled(-3).over(&p.squared()), 0.into(), 1.into()];
            (Kodaira::IStar(0), 1 + Poly::from_coefficients(cubic).roots_modulo(p, budget)?.len() as u64)
        }
        8 => (Kodaira::IVStar, 1 + roots(c6.scaled(-6))),
        9 => (Kodaira::IIIStar, 2),
        10 => (Kodaira::IIStar, 1),
        _ => return Err(Limit::Fault("the discriminant of a minimal model has the valuation of a fibre")),
    })
}

/// A minimal model on its way through the algorithm at 2 or 3.
struct Fibre<'a> {
    a: [Integer; 5],
    p: &'a Integer,
    field: Fp,
    budget: &'a Budget,
}

/// How a polynomial behaves modulo p.
enum Roots {
    /// It is separable, with this many roots.
    Simple(u64),
    Repeated(Integer),
}

impl Fibre<'_> {
    /// aᵢ/pᵏ.
    fn a(&self, i: usize, k: u64) -> Integer {
        self.a[i.min(5) - 1].over(&self.p.power(k))
    }

    fn divides(&self, k: u64, x: &Integer) -> bool {
        x.checked_div(&self.p.power(k)).is_some()
    }

    fn translate(&mut self, r: Integer, s: Integer, t: Integer) {
        if [&r, &s, &t].iter().any(|step| !step.is_zero()) {
            self.a = translated(&self.a, [&r, &s, &t]);
        }
    }

    /// For a polynomial of degree at most 3, lowest coefficient first; a repeated root is then rational.
    fn roots(&self, coefficients: &[Integer]) -> Roots {
        let field = self.field;
        let f: Vec<u32> = coefficients.iter().map(|c| field.of(c)).collect();
        let derivative: Vec<u32> = f.iter().zip(0..).skip(1).map(|(&c, i)| field.mul(c, i)).collect();
        let roots = (0..field.p()).filter(|&x| field.evaluate(&f, x) == 0);
        match roots.clone().find(|&x| field.evaluate(&derivative, x) == 0) {
            Some(root) => Roots::Repeated(root.into()),
            None => Roots::Simple(roots.count() as u64),
        }
    }

    /// Looks at Y² + a₃Y/pᵏ − a₆/p²ᵏ. A repeated root is moved to 0; otherwise they are counted.
    fn split_in_y(&mut self, k: u64) -> Option<u64> {
        match self.roots(&[-self.a(6, 2 * k), self.a(3, k), Integer::one()]) {
            Roots::Simple(count) => return Some(count),
            Roots::Repeated(root) => self.translate(Integer::zero(), Integer::zero(), root * self.p.power(k)),
        }
        None
    }

    /// Looks at a polynomial in X = x/pᵏ in the same way.
    fn split_in_x(&mut self, k: u64, coefficients: &[Integer]) -> Option<u64> {
        match self.roots(coefficients) {
            Roots::Simple(count) => return Some(count),
            Roots::Repeated(root) => self.translate(root * self.p.power(k), Integer::zero(), Integer::zero()),
        }
        None
    }

    /// The type and the Tamagawa number of an additive fibre.
    fn classify(mut self) -> Result<(Kodaira, u64), Limit> {
        let zero = Integer::zero;
        // Move the singular point to the origin: first its x, then the double root in y above it.
        let [b2, b4, b6] = completed_square(self.a.each_ref());
        if *self.p != 2 {
            self.split_in_x(0, &[b6, b4.scaled(2), b2, Integer::from(4)]);
        } else {
            self.translate(if self.divides(1, &b2) { self.a(4, 0) } else { self.a(3, 0) }, zero(), zero());
        }
        self.split_in_y(0);
        let Roots::Repeated(slope) = self.roots(&[-self.a(2, 0), self.a(1, 0), Integer::one()]) else {
            return Err(Limit::Fault("a cusp has one tangent"));
        };
        self.translate(zero(), slope, zero());
        if !self.divides(2, &self.a(6, 0)) {
            return Ok((Kodaira::II, 1));
        }
        if !self.divides(2, &self.a(4, 0)) {
            return Ok((Kodaira::III, 2));
        }
        if let Some(count) = self.split_in_y(1) {
            return Ok((Kodaira::IV, 1 + count));
        }
        if let Some(count) = self.split_in_x(1, &[self.a(6, 3), self.a(4, 2), self.a(2, 1), Integer::one()]) {
            return Ok((Kodaira::IStar(0), 1 + count));
        }
        if !self.divides(2, &self.a(2, 0)) {
            for k in 2.. {
                self.budget.check()?;
                if let Some(count) = self.split_in_y(k) {
                    return Ok((Kodaira::IStar(2 * k - 3), 2 + count));
                }
                if let Some(count) =
                    self.split_in_x(k, &[self.a(6, 2 * k + 1), self.a(4, k + 1), self.a(2, 1)])
                {
                    return Ok((Kodaira::IStar(2 * k - 2), 2 + count));
                }
            }
        }
        Ok(match self.split_in_y(2) {
            Some(count) => (Kodaira::IVStar, 1 + count),
            None if !self.divides(4, &self.a(4, 0)) => (Kodaira::IIIStar, 2),
            None => (Kodaira::IIStar, 1),
        })
    }
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    #[test]
    fn the_table_of_tame_fibres_agrees_with_the_algorithm() {
        let (budget, mut kinds) = (Budget::unlimited(), Vec::new());
        for (prime, [a, b, c], [i, j]) in iproduct!(
            [5, 7],
            iproduct!(0..3, -2..3, 1..4).map(<[i64; 3]>::from),
            iproduct!(1..6, 1..8).map(<[u64; 2]>::from)
        ) {
            let p = Integer::from(prime);
            let curve = EllipticCurve::of_cubic([p.scaled(a), p.power(i).scaled(b), p.power(j).scaled(c)]);
            let ([c4, c6], discriminant) = (c_invariants(curve.numerators()), curve.discriminant());
            let valuation = discriminant.numerator().remove(&p).0;
            if valuation > 0 && (valuation < 12 || c4.remove(&p).0 == 2) {
                let a = curve.numerators().map(Clone::clone);
                let fibre = Fibre { a, p: &p, field: Fp::new(prime), budget: &budget }.classify().unwrap();
                assert_eq!(tame_fibre([&c4, &c6], &p, valuation, &budget), Ok(fibre), "{curve} at {p}");
                kinds.push((std::mem::discriminant(&fibre.0), fibre.1));
            }
        }
        assert_eq!(kinds.into_iter().unique().count(), 11);
    }
}
