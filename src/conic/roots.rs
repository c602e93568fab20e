//! The equation aX² + bY² = Z² with the square roots that Legendre's descent needs, and one step of it.
//!
//! Let s² − b = a·a′. The binary form ax² + 2sxy + a′y² is a square modulo b, say (rx + r′y)². A step of
//! the descent is a change of variables in that form, so r and r′ follow it linearly. Nothing is factored
//! or inverted, and a and b may have common or repeated factors.

use super::base::ConicBase;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::residue::divide;

/// The equation aX² + bY² = Z², with s² − b = a·a′, and r² ≡ a, r·r′ ≡ s, r′² ≡ a′ modulo b.
pub(super) struct Rooted<R> {
    pub a: R,
    pub b: R,
    s: R,
    r: R,
    r_next: R,
}

/// The identity s² − b = a·next·m², by which `next` takes the place of a. The factor m is a unit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reduction<R> {
    pub a: R,
    pub b: R,
    pub s: R,
    pub next: R,
    pub m: R,
}

fn exactly<R: Domain>(x: &R, divisor: &R, budget: &Budget) -> Result<R, Limit> {
    x.checked_div_within(divisor, budget)?
        .ok_or(Limit::Fault("the descent's roots square to its coefficients"))
}

impl<R: ConicBase> Rooted<R> {
    /// The equation −ac·X² − bc·Y² = Z², from pairwise coprime a, b, c and roots of −bc, −ac, −ab modulo them.
    pub(super) fn new([a, b, c]: [&R; 3], roots: [&R; 3], budget: &Budget) -> Result<Self, Limit> {
        let times = |x: &R, y: &R| x.times_within(y, budget);
        let (s_over_c, r_over_c) = (divide(roots[0], c, a, budget)?, divide(roots[1], c, b, budget)?);
        let s = times(&s_over_c, c)?;
        // Modulo b, r′ = s/r = −s·(r/c)/a. Modulo c, where r and s vanish, r′² ≡ −b/a.
        let at_b = divide(&-times(&s, &r_over_c)?, a, b, budget)?;
        let lift = divide(&(roots[2].minus(&times(a, &at_b)?)), &times(a, b)?, c, budget)?;
        let r_next = times(&lift, b)? + at_b;
        Ok(Self { a: -times(a, c)?, b: -times(b, c)?, s, r: times(&r_over_c, c)?, r_next })
    }

    /// Exchanges X and Y. The new r′ is the s′ with a·r′ + b·s′ = r·s.
    pub(super) fn swap(&mut self, budget: &Budget) -> Result<(), Limit> {
        let multiple = self.r.times_within(&self.s, budget)? - self.a.times_within(&self.r_next, budget)?;
        self.r_next = exactly(&multiple, &self.b, budget)?;
        std::mem::swap(&mut self.a, &mut self.b);
        std::mem::swap(&mut self.r, &mut self.s);
        Ok(())
    }

    /// Replaces a by (s² − b)/a for the least s. That is smaller if a is no unit and b is no larger, and it
    /// is not zero unless b is a square.
    pub(super) fn reduce(&mut self, budget: &Budget) -> Result<Reduction<R>, Limit> {
        let (k, s) = self.s.div_rem_within(&self.a, budget)?;
        let r_next = self.r_next.minus(&k.times_within(&self.r, budget)?).div_rem_within(&self.b, budget)?.1;
        let quotient = exactly(&(s.times_within(&s, budget)? - &self.b), &self.a, budget)?;
        let m = quotient.unit_root(&s, budget)?;
        let next = quotient.over_within(&m.times_within(&m, budget)?, budget)?;
        self.r_next = -self.r.times_within(&m, budget)?;
        self.r = r_next.over_within(&m, budget)?;
        self.s = -s.clone();
        Ok(Reduction { a: std::mem::replace(&mut self.a, next.clone()), b: self.b.clone(), s, next, m })
    }

    /// A solution with X or Y zero, if a coefficient is a square.
    ///
    /// The factors that the way back brings in cancel if Z ≡ rX modulo b and Z ≡ sY modulo a, which
    /// decides the sign of Z.
    pub(super) fn evident_solution(&self, budget: &Budget) -> Result<Option<Vec<R>>, Limit> {
        for (x, square, carried, modulus) in [(1, &self.a, &self.r, &self.b), (0, &self.b, &self.s, &self.a)]
        {
            if let Some(root) = square.sqrt() {
                let is_carried = carried.minus(&root).checked_div_within(modulus, budget)?.is_some();
                return Ok(Some(vec![
                    R::integer(x),
                    R::integer(1 - x),
                    if is_carried { root } else { -root },
                ]));
            }
        }
        Ok(None)
    }
}

impl<R: Domain> Reduction<R> {
    /// The solution (X, Y, Z) for a from one for `next`, both up to a factor.
    ///
    /// Norms from the field of √b multiply: a·(next·m·X)² = (sZ + bY)² − b·(sY + Z)². The factor `next`
    /// is cancelled if `sY + Z` has it, as it does on the solutions that the carried roots single out.
    pub(super) fn back(&self, [x, y, z]: [&R; 3], budget: &Budget) -> Result<[R; 3], Limit> {
        let times = |x: &R, y: &R| x.times_within(y, budget);
        let (x, sum) = (times(&self.m, x)?, times(&self.s, y)? + z);
        // sZ + bY = s·(sY + Z) − a·next·m²·Y.
        let rest = times(&times(&self.a, &self.m.squared())?, y)?;
        Ok(match sum.checked_div_within(&self.next, budget)? {
            Some(y) => [x, y.clone(), times(&self.s, &y)? - rest],
            None => [times(&self.next, &x)?, sum.clone(), times(&self.s, &sum)? - times(&self.next, &rest)?],
        })
    }
}
