//! The Cassels–Tate pairing on 2-coverings, by Fisher's formula (*On binary quartics and the Cassels–Tate
//! pairing*). A covering with a rational point pairs trivially with every other.
//!
//! The quartic g = ax⁴ + bx³z + cx²z² + dxz³ + ez⁴ has the invariants I and J. Its class in the 2-Selmer
//! group is that of its cubic invariant z(g), modulo squares in L = Q\[φ\]/(φ³ − 3Iφ + J). The algebra L
//! need not be a field, and its elements are polynomials in φ here.
//!
//! If g₁, g₂ and g₃ add up to zero then z(g₁)z(g₂)z(g₃) = m². From m comes a quadratic form γ, and
//! ⟨g₁, g₂⟩ is the product over all places of the Hilbert symbols (g₂(1, 0), γ(x, z)), where g₁(x, z) is a
//! square at the place.

use malachite::Integer;

use super::binary_quadratic::BinaryQuadratic;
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

/// A quartic with points everywhere locally, in coordinates where a ≠ 0 and z(g) is a unit of L.
pub(in crate::descent) struct SelmerQuartic {
    g: Quartic<Integer>,
}

impl SelmerQuartic {
    pub(in crate::descent) fn new(g: &Quartic<Integer>) -> Self {
        // After z ↦ z + tx, a has degree 4 in t, and the norm of z(g) is the square of a sextic.
        let sheared = |t: i64| {
            let shear = [vec![0.into(), 1.into()], vec![1.into(), t.into()]];
            substitute(g, &shear).try_into().ok().map(|g| Self { g })
        };
        (0..).filter_map(sheared).find(Self::is_in_general_position).expect("at most ten shears are unfit")
    }

    /// Whether this covering pairs nontrivially with `second`, if `sum` is their sum. The budget should
    /// know the bad primes.
    pub(in crate::descent) fn pair(
        &self,
        second: &Self,
        sum: &Self,
        budget: &Budget,
    ) -> Result<Option<bool>, Limit> {
        let Some(m) = self.root_of_product(second, sum, budget)? else { return Ok(None) };
        let (gamma, mut is_nontrivial) = (self.gamma(m), false);
        for place in self.places_against(second, budget)? {
            let value = self.local_value(&gamma, &place, budget)?;
            is_nontrivial ^= hilbert_symbol(second.leading(), &value, &place) == -1;
        }
        Ok(Some(is_nontrivial))
    }

    fn leading(&self) -> &Integer {
        &self.g[4]
    }

    /// z(g) is linear in φ, so it is a unit unless it divides the resolvent.
    fn is_in_general_position(&self) -> bool {
        !self.leading().is_zero() && !self.resolvent().modulo(&self.cubic_invariant(&Poly::t())).is_zero()
    }

    /// I and J.
    fn invariants(&self) -> [Integer; 2] {
        let [c4, c6] = of_quartic(&self.g);
        [c4 >> 4u32, c6 >> 5u32]
    }

    /// φ³ − 3Iφ + J.
    fn resolvent(&self) -> Poly {
        let [i, j] = self.invariants();
        Poly::from_coefficients([j, i.scaled(-3), 0.into(), 1.into()])
    }

    /// 3z(g) = 4aφ + 3b² − 8ac.
    fn cubic_invariant(&self, phi: &Poly) -> Poly {
        let [_, _, c, b, a] = &self.g;
        phi.times(&Poly::integer(a.scaled(4))) + Poly::integer(b.squared().scaled(3) - (a * c).scaled(8))
    }

    /// The same in the algebra of `other`. If the invariants here are u⁴I and u⁶J, the root here is u²φ.
    fn cubic_invariant_beside(&self, other: &Self) -> Result<Poly, Limit> {
        let scale = scale_between(&of_quartic(&self.g), &of_quartic(&other.g))
            .ok_or(Limit::Fault("paired quartics cover the same curve"))?;
        Ok(self.cubic_invariant(&(Poly::t() * Poly::constant(&scale))))
    }

    /// 9m, where m² = z(g₁)z(g₂)z(g₃), unless the three coverings do not add up to zero.
    fn root_of_product(&self, second: &Self, third: &Self, budget: &Budget) -> Result<Option<Poly>, Limit> {
        let others = second.cubic_invariant_beside(self)? * third.cubic_invariant_beside(self)?;
        sqrt_mod(&(others * self.cubic_invariant(&Poly::t())).scaled(3), &self.resolvent(), budget)
    }

    /// 9H, for the quadratic form H over L with H² = z(g)·(4φg + Hessian)/3.
    fn covariant_root(&self) -> BinaryQuadratic<Poly> {
        let ([e, d, c, b, a], [i, _]) = (&self.g, self.invariants());
        let constant = (c.squared() + i).scaled(2) - (a * e).scaled(24) - (b * d).scaled(3);
        BinaryQuadratic {
            a: self.cubic_invariant(&Poly::t()).scaled(3),
            b: Poly::from_coefficients([(b * c - (a * d).scaled(6)).scaled(6), b.scaled(6)]),
            c: Poly::from_coefficients([constant, c.scaled(2), Integer::from(-2)]),
        }
    }

    /// The coefficient of φ² in m·H/z(g). By the product formula a rational factor does not matter, so
    /// it is made primitive.
    fn gamma(&self, m: Poly) -> BinaryQuadratic {
        let resolvent = self.resolvent();
        // The remainder is a nonzero constant, so the quotient is a rational multiple of 1/z(g).
        let (inverse, _) = resolvent.div_rem(&self.cubic_invariant(&Poly::t()));
        let (factor, BinaryQuadratic { a, b, c }) = (m * inverse, self.covariant_root());
        let coefficients = [c, b, a].map(|h| (h * &factor).modulo(&resolvent).coefficient(2));
        BinaryQuadratic::from_coefficients(primitive(clear_denominators(&coefficients).0))
    }

    /// The places whose symbol may be −1. At any other prime g₂(1, 0) is a unit, and the reduction of g₁
    /// is smooth. From p = 11 on it has at least p + 1 − 2√p > 5 points, and γ vanishes at no more than 4, so
    /// γ is a unit at one.
    fn places_against(&self, second: &Self, budget: &Budget) -> Result<Vec<Place>, Limit> {
        let bad = (discriminant(&of_quartic(&self.g)) * second.leading()).scaled(2 * 3 * 5 * 7);
        Ok(bad
            .factor(budget)?
            .primes
            .into_iter()
            .map(|(p, _)| Place::Prime(p))
            .chain([Place::Real])
            .collect())
    }

    /// A nonzero value of γ at a local point.
    fn local_value(&self, gamma: &BinaryQuadratic, place: &Place, budget: &Budget) -> Result<Integer, Limit> {
        let point = square_value(&self.g, place, budget)?
            .ok_or(Limit::Fault("a quartic of the Selmer group has points at every place"))?;
        let mut values = self.points_near(point, place).map(|point| gamma.value(&point));
        values.find(|value| !value.is_zero()).ok_or(Limit::Fault("the pairing's form has at most two roots"))
    }

    /// A local point, and then others so near that g stays a square. At least three are distinct.
    fn points_near(&self, point: [Integer; 2], place: &Place) -> impl Iterator<Item = [Integer; 2]> + use<> {
        let ([x, z], step) = match place {
            // The value is at least 1. After a dilation by D it is at least D⁴, while a step of 1 in each
            // coordinate changes it by less than 64·D³·coefficients·size³.
            Place::Real => {
                let coefficients: Integer = self.g.iter().map(Ring::magnitude).sum();
                let size: Integer = point.iter().map(Ring::magnitude).sum();
                let dilation = coefficients * size.power(3).scaled(1 << 16);
                (point.map(|x| x * &dilation), Integer::one())
            }
            // A unit that is 1 modulo p³ is a square.
            Place::Prime(p) => {
                let (valuation, _) = evaluate(&self.g, &point).remove(p);
                (point, p.power(valuation + 3))
            }
        };
        let offsets = [[0, 0], [1, 0], [0, 1], [1, 1], [1, -1]];
        offsets.into_iter().map(move |[i, j]| [&x + step.scaled(i), &z + step.scaled(j)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::genus_one::invariants::quartic_hessian;
    use crate::integer::symbol::is_local_square;

    fn quartic([a, b, c, d, e]: [i64; 5]) -> SelmerQuartic {
        SelmerQuartic::new(&[e, d, c, b, a].map(Integer::from))
    }

    /// The nonzero elements of Ш\[2\] of a curve of conductor 571 and rank 0, whose resolvent is irreducible.
    fn elements_of_sha() -> [SelmerQuartic; 3] {
        [[-11, 68, -52, -164, -64], [-4, -60, -232, -52, -3], [-31, -78, 32, 102, -53]].map(quartic)
    }

    #[test]
    fn the_pairing_is_nondegenerate_on_sha_of_order_4() {
        let g = elements_of_sha();
        for [i, j, k] in [[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 0, 1], [1, 2, 0], [2, 1, 0]] {
            assert_eq!(g[i].pair(&g[j], &g[k], &Budget::unlimited()), Ok(Some(true)));
        }
    }

    #[test]
    fn coverings_that_do_not_add_up_to_zero_have_no_value() {
        let [first, second, _] = elements_of_sha();
        assert_eq!(first.pair(&second, &second, &Budget::unlimited()), Ok(None));
    }

    #[test]
    fn the_pairing_is_alternating() {
        let [i, j] = elements_of_sha()[0].invariants();
        // The trivial covering has a root at infinity. Its invariants are 3⁴I and 3⁶J.
        let trivial = SelmerQuartic::new(&[j.scaled(-27), i.scaled(-27), 0.into(), 1.into(), 0.into()]);
        for g in elements_of_sha() {
            assert_eq!(g.pair(&g, &trivial, &Budget::unlimited()), Ok(Some(false)));
            assert_eq!(trivial.pair(&g, &g, &Budget::unlimited()), Ok(Some(false)));
        }
    }

    #[test]
    fn the_covariant_root_squares_to_its_quartic() {
        let (quartic, phi) = (quartic([3, -1, 4, 1, -5]), Poly::t());
        let (BinaryQuadratic { a, b, c }, hessian) = (quartic.covariant_root(), quartic_hessian(&quartic.g));
        for x in -2..=2 {
            let at = |form: &Quartic<Integer>| Poly::integer(evaluate(form, &[x.into(), 1.into()]));
            let (root, z) = (a.scaled(x * x) + b.scaled(x) + &c, quartic.cubic_invariant(&phi));
            let square = (z * (at(&quartic.g).scaled(4) * &phi + at(&hessian))).scaled(9);
            assert!((root.squared() - square).modulo(&quartic.resolvent()).is_zero());
        }
    }

    #[test]
    fn points_near_a_local_point_are_local_points() {
        let [quartic, ..] = elements_of_sha();
        for place in [2, 3, 571].map(|p| Place::Prime(p.into())).into_iter().chain([Place::Real]) {
            let point = square_value(&quartic.g, &place, &Budget::unlimited()).unwrap().unwrap();
            assert!(
                quartic
                    .points_near(point, &place)
                    .all(|x| is_local_square(&evaluate(&quartic.g, &x), &place))
            );
        }
    }
}
