//! The parameter in which binary forms have the least invariants.
//!
//! Putting ℓs + a for s multiplies the invariants of forms of degree n as a factor ℓ^(n/2) would. So it is a gain
//! if the content grows by more, and that needs a common root a of multiplicity above n/2 modulo ℓ.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::BinomialCoefficient;

use super::substitution::BinaryForms;
use crate::budget::{Budget, Limit};
use crate::conic::chart::square_divisor;
use crate::domain::{Domain, inverse_mod};
use crate::integer::factor::each_prime;
use crate::linear::form::Form;
use crate::linear::{Matrix, within};
use crate::ring::content_within;
use crate::word::Dice;

/// A point of the projective line over a residue ring.
pub(super) enum Root<R> {
    Finite(R),
    Infinite,
}

fn binomial<R: Domain>(n: usize, k: usize) -> R {
    R::integer(usize::binomial_coefficient(n, k))
}

impl<R: Domain> BinaryForms<R> {
    /// Minimal at the primes that can be found at once. The point s = ∞ stays where it is.
    pub(super) fn minimal(&self, budget: &Budget) -> Result<Self, Limit> {
        let mut forms = self.primitive(budget)?;
        if forms.degree() == 2 {
            return forms.minimal_quadratics(budget);
        }
        let suspects = forms.suspects(budget)?;
        if R::parameter().is_some() {
            for (prime, _) in suspects.factor(budget)?.primes {
                forms.minimize_at(&prime, budget)?;
            }
            return Ok(forms);
        }
        let integer = |x: &R| x.coefficients().0.first().cloned();
        let hints: Vec<Integer> = forms.0.iter().flatten().filter_map(integer).collect();
        let visit = |p: &Integer, _| forms.minimize_at(&R::integer(p.clone()), budget);
        let suspects = integer(&suspects).unwrap_or_default();
        match each_prime(&suspects, &hints.iter().collect_vec(), &budget.without_splitting(), visit) {
            Ok(()) | Err(Limit::Factoring(_)) => Ok(forms),
            Err(limit) => Err(limit),
        }
    }

    /// With `modulus`·s + a for s, or s/`modulus` if the root is infinite.
    fn magnified(&self, root: &Root<R>, modulus: &R, budget: &Budget) -> Result<Self, Limit> {
        match root {
            Root::Finite(a) => self.shifted(a, budget)?.stretched(modulus, budget),
            Root::Infinite => Ok(self.clone().flipped().stretched(modulus, budget)?.flipped()),
        }
    }

    /// Tells whether there was a gain. A composite `prime` can only cause one to be missed.
    fn minimize_at(&mut self, prime: &R, budget: &Budget) -> Result<bool, Limit> {
        let (enough, mut gained) = (prime.power_within(self.degree() as u64 / 2 + 1, budget)?, false);
        while let Some(root) = self.deep_root(prime, budget)? {
            let moved = self.magnified(&root, prime, budget)?;
            let content = moved.content(budget)?;
            if content.checked_div_within(&enough, budget)?.is_none() {
                break;
            }
            (*self, gained) = (moved.over(&content, budget)?, true);
        }
        Ok(gained)
    }

    /// The common root of multiplicity above n/2 modulo a prime, if there is one.
    pub(super) fn deep_root(&self, prime: &R, budget: &Budget) -> Result<Option<Root<R>>, Limit> {
        let (n, residues) = (self.degree(), ResiduePolynomials { modulus: prime, budget });
        let forms: Matrix<R> = self.0.iter().map(|form| residues.reduced(form.clone())).try_collect()?;
        if forms.iter().all(|form| form.len() < n + 1 - n / 2) {
            return Ok(Some(Root::Infinite));
        }
        let mut gcd = Vec::new();
        for (order, form) in (0..=n / 2).rev().cartesian_product(&forms) {
            let hasse_derivative = (order..form.len()).map(|i| binomial::<R>(i, order) * &form[i]).collect();
            match residues.gcd(gcd, residues.reduced(hasse_derivative)?)? {
                Some(common) if common.len() != 1 => gcd = common,
                _ => return Ok(None),
            }
        }
        // The gcd is (s − a)ʲ = (sʷ − a)^(j/w), where w is the power of the characteristic in j.
        let j = gcd.len() - 1;
        let Some(w) = (1..=j).find(|w| !gcd[j - w].is_zero()) else {
            return Ok(Some(Root::Finite(R::zero())));
        };
        let inverse = inverse_mod(&R::integer(j / w), prime, budget)?;
        Ok(inverse.map(|inverse| Root::Finite((-inverse * &gcd[j - w]).modulo(prime))))
    }

    /// A nonzero multiple of every prime with a deep root. All derivatives of order ⌊n/2⌋ vanish at that, and so
    /// does the resultant of two mixtures of them.
    fn suspects(&self, budget: &Budget) -> Result<R, Limit> {
        let (n, h, mut dice) = (self.degree(), self.degree() / 2, Dice::default());
        let derivative = |(form, i): (&Vec<R>, usize)| {
            (0..=n - h)
                .map(|j| binomial::<R>(i + j, i) * binomial::<R>(n - i - j, h - i) * &form[i + j])
                .collect()
        };
        let derivatives: Matrix<R> = self.0.iter().cartesian_product(0..=h).map(derivative).collect();
        let mut mixture = || {
            let weights = derivatives.iter().map(|_| R::integer(dice.below(16))).collect_vec();
            within::combine(&weights, &derivatives, budget)
        };
        let (mut gcd, mut count) = (R::zero(), 0);
        while count < 2 && !gcd.is_unit() {
            let resultant = bezoutian(&mixture()?, &mixture()?, budget)?.determinant(budget)?;
            count += usize::from(!resultant.is_zero());
            gcd = gcd.gcd_within(&resultant, budget)?;
        }
        Ok(gcd)
    }

    /// Quadratics are minimised at all primes at once, with no factoring.
    ///
    /// Write them as as² + 2bs + c. If e² divides every b² − ac and the polar of every pair with one whose a is prime
    /// to e, then es − b/a for s makes all divisible by e².
    fn minimal_quadratics(mut self, budget: &Budget) -> Result<Self, Limit> {
        let halved = |forms: &Self| {
            let rows = forms.0.iter().map(|q| vec![q[0].scaled(2), q[1].clone(), q[2].scaled(2)]);
            Self(rows.collect()).primitive(budget)
        };
        let mut halves = halved(&self)?;
        let [middle, top] = [1, 2].map(|power| content_within(&halves.column(power), budget));
        let e = square_divisor(middle?, top?, budget)?;
        self = self.magnified(&Root::Infinite, &e, budget)?.primitive(budget)?;
        halves = halved(&self)?;
        for i in 0..self.0.len() {
            let [c, b, a] = &halves.0[i].clone()[..] else {
                unreachable!("a quadratic has three coefficients")
            };
            if a.is_zero() {
                continue;
            }
            let (mut minors, mut polars) = (R::zero(), R::zero());
            for q in &halves.0 {
                let polar = within::dot(&[a.clone(), b.scaled(-2), c.clone()], q, budget)?;
                let discriminant = within::minor([&q[1], &q[0]], [&q[2], &q[1]], budget)?;
                polars = polars.gcd_within(&polar, budget)?.gcd_within(&discriminant, budget)?;
                minors = minors.gcd_within(&within::minor([a, b], [&q[2], &q[1]], budget)?, budget)?;
            }
            let e = square_divisor(minors, polars, budget)?;
            if e.is_unit() {
                break;
            }
            let e = prime_to(e, a, budget)?;
            if let Some(inverse) = inverse_mod(a, &e, budget)?.filter(|_| !e.is_unit()) {
                let root = inverse.times_within(&-b.clone(), budget)?.div_rem_within(&e, budget)?.1;
                self = self.magnified(&Root::Finite(root), &e, budget)?.primitive(budget)?;
                halves = halved(&self)?;
            }
        }
        Ok(self)
    }
}

/// The largest divisor of `e` that is prime to `a`.
fn prime_to<R: Domain>(mut e: R, a: &R, budget: &Budget) -> Result<R, Limit> {
    let mut common = e.gcd_within(a, budget)?;
    while !common.is_unit() {
        e = e.over_within(&common, budget)?;
        common = e.gcd_within(&common.squared(), budget)?;
    }
    Ok(e)
}

/// Bézout's matrix of two binary forms of one degree, whose determinant is their resultant up to sign.
fn bezoutian<R: Domain>(f: &[R], g: &[R], budget: &Budget) -> Result<Form<R>, Limit> {
    let n = f.len() - 1;
    let mut gram = vec![vec![R::zero(); n]; n];
    for (i, j) in (0..n).flat_map(|i| (i..n).map(move |j| (i, j))) {
        let before = if i > 0 && j + 1 < n { gram[i - 1][j + 1].clone() } else { R::zero() };
        gram[i][j] = within::minor([&f[j + 1], &f[i]], [&g[j + 1], &g[i]], budget)? + before;
        gram[j][i] = gram[i][j].clone();
    }
    Ok(Form { gram })
}

/// Polynomials over a residue ring of the domain, as their coefficients with no leading zero.
struct ResiduePolynomials<'a, R> {
    modulus: &'a R,
    budget: &'a Budget,
}

impl<R: Domain> ResiduePolynomials<'_, R> {
    fn reduced(&self, f: Vec<R>) -> Result<Vec<R>, Limit> {
        self.budget.check()?;
        let remainders = f.iter().map(|c| Ok::<_, Limit>(c.div_rem_within(self.modulus, self.budget)?.1));
        let mut f: Vec<R> = remainders.try_collect()?;
        while f.pop_if(|c| c.is_zero()).is_some() {}
        Ok(f)
    }

    /// The monic gcd of a monic or zero `a` and any `b`, unless a divisor of zero turns up.
    fn gcd(&self, mut a: Vec<R>, mut b: Vec<R>) -> Result<Option<Vec<R>>, Limit> {
        loop {
            while !a.is_empty() && b.len() >= a.len() {
                let high = b.split_off(b.len() - a.len());
                b.extend(within::add_multiple(&high, &-high[a.len() - 1].clone(), &a, self.budget)?);
                b = self.reduced(b)?;
            }
            let Some(top) = b.last() else { return Ok(Some(a)) };
            let Some(inverse) = inverse_mod(top, self.modulus, self.budget)? else { return Ok(None) };
            (a, b) = (self.reduced(within::scale(&b, &inverse, self.budget)?)?, a);
        }
    }
}
