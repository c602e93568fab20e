//! The Cassels–Tate pairing on 2-coverings, by Fisher's formula (*On binary quartics and the Cassels–Tate
//! pairing*). A covering with a rational point pairs trivially with every other.

use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::clear_denominators;
use crate::field::residue::sqrt_mod;
use crate::genus_one::invariants::{Quartic, discriminant, of_quartic, scale_between};
use crate::genus_one::local::square_value;
use crate::integer::symbol::{Place, hilbert_symbol};
use crate::linear::primitive;
use crate::poly::Poly;
use crate::poly::binary::{evaluate, substitute};
use crate::ring::Ring;

/// A quartic with points everywhere locally, in coordinates where its cubic invariant is a unit.
pub(in crate::descent) struct Prepared(Quartic<Integer>);

impl Prepared {
    pub(in crate::descent) fn new(g: &Quartic<Integer>) -> Self {
        let sheared = |t: i64| {
            substitute(g, &[vec![0.into(), 1.into()], vec![1.into(), t.into()]]).try_into().ok().map(Self)
        };
        let is_fit =
            |g: &Self| !g.0[4].is_zero() && !g.resolvent().div_rem(&g.invariant(&Poly::t())).1.is_zero();
        (0..).filter_map(sheared).find(is_fit).expect("at most ten shears are unfit")
    }

    /// The invariants I and J.
    fn invariants(&self) -> [Integer; 2] {
        let [c4, c6] = of_quartic(&self.0);
        [c4 >> 4u32, c6 >> 5u32]
    }

    /// φ³ − 3Iφ + J.
    fn resolvent(&self) -> Poly {
        let [i, j] = self.invariants();
        Poly::from_coefficients([j, i.scaled(-3), 0.into(), 1.into()])
    }

    /// Three times the cubic invariant, whose class modulo squares is the covering's.
    fn invariant(&self, phi: &Poly) -> Poly {
        let [_, _, c, b, a] = &self.0;
        phi.times(&constant(a.scaled(4))) + constant(b.squared().scaled(3) - (a * c).scaled(8))
    }

    /// The same in the φ of another covering, whose model may differ by a scale.
    fn invariant_beside(&self, other: &Self) -> Result<Poly, Limit> {
        let scale = scale_between(&of_quartic(&self.0), &of_quartic(&other.0)).ok_or(Limit::Unverified)?;
        Ok(self.invariant(&(Poly::t() * Poly::constant(&scale))))
    }

    /// The quadratic form γ, unless the three coverings do not add up to zero.
    fn gamma(&self, second: &Self, third: &Self, budget: &Budget) -> Result<Option<Vec<Integer>>, Limit> {
        let (phi, resolvent) = (Poly::t(), self.resolvent());
        let z = self.invariant(&phi);
        let product = (second.invariant_beside(self)? * third.invariant_beside(self)? * &z).scaled(3);
        let Some(root) = sqrt_mod(&product, &resolvent, budget)? else { return Ok(None) };
        // Up to a constant, the quotient is 1/z; and H is the square root of z·(4φg + Hessian).
        let (factor, [e, d, c, b, a]) = (root * resolvent.div_rem(&z).0, &self.0);
        let h = [
            phi.times(&constant(c.scaled(2)))
                + constant(
                    c.squared().scaled(2) - (a * e).scaled(24) - (b * d).scaled(3)
                        + self.invariants()[0].scaled(2),
                )
                - phi.squared().scaled(2),
            phi.times(&constant(b.scaled(6))) + constant((b * c - (a * d).scaled(6)).scaled(6)),
            z.scaled(3),
        ];
        let top = |h: Poly| (h * &factor).div_rem(&resolvent).1.coefficient(2);
        Ok(Some(primitive(clear_denominators(&h.map(top)).0)))
    }

    /// Whether this covering pairs nontrivially with `second`, if `sum` is their sum. The budget should
    /// know the bad primes.
    pub(in crate::descent) fn pair(
        &self,
        second: &Self,
        sum: &Self,
        budget: &Budget,
    ) -> Result<Option<bool>, Limit> {
        let Some(gamma) = self.gamma(second, sum, budget)? else { return Ok(None) };
        // At any other prime there is a smooth point where γ is a unit.
        let leading = &second.0[4];
        let bad = (discriminant(&of_quartic(&self.0)) * leading).scaled(2 * 3 * 5 * 7).factor(budget)?.primes;
        let mut is_nontrivial = false;
        for place in bad.into_iter().map(|(p, _)| Place::Prime(p)).chain([Place::Real]) {
            is_nontrivial ^=
                hilbert_symbol(leading, &self.local_value(&gamma, &place, budget)?, &place) == -1;
        }
        Ok(Some(is_nontrivial))
    }

    /// A nonzero value of γ at a local point.
    fn local_value(&self, gamma: &[Integer], place: &Place, budget: &Budget) -> Result<Integer, Limit> {
        let [x, z] = square_value(&self.0, place, budget)?.ok_or(Limit::Unverified)?;
        // A step this short keeps g a square. Three of these points are distinct, and γ has two roots.
        let (scale, step) = match place {
            Place::Real => (
                self.0.iter().map(Ring::magnitude).sum::<Integer>()
                    * (x.magnitude() + z.magnitude()).power(3).scaled(1 << 16),
                Integer::one(),
            ),
            Place::Prime(p) => {
                (Integer::one(), p.power(evaluate(&self.0, &[x.clone(), z.clone()]).remove(p).0 + 3))
            }
        };
        let near =
            |[i, j]: [i64; 2]| evaluate(gamma, &[&x * &scale + step.scaled(i), &z * &scale + step.scaled(j)]);
        [[0, 0], [1, 0], [0, 1], [1, 1], [1, -1]]
            .into_iter()
            .map(near)
            .find(|value| !value.is_zero())
            .ok_or(Limit::Unverified)
    }
}

fn constant(n: Integer) -> Poly {
    Poly::from_coefficients([n])
}
