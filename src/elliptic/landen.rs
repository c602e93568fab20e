//! The real points of a curve, and the chain of 2-isogenies that the arithmetic-geometric mean gives.
//!
//! With X = x − e₁ for the largest real root e₁, and Y = y + (a₁x + a₃)/2, the curve is Y² = X(X² + AX + B).
//! Whatever the sign of Δ, it is the image of E₁, and Eₙ that of Eₙ₊₁, where Eₙ is y² = x(x + aₙ²)(x + bₙ²) and
//! the isogeny from it is x ↦ x(x + bₙ²)/(x + aₙ²). Here a₁ = √(A + 2√B)/2 and b₁ = ∜B, and the later pairs are
//! their means. The isogenies keep dx/2y and the real period, and the curves tend to a singular one.
//!
//! Bost and Mestre, *Moyenne arithmético-géométrique et périodes des courbes de genre 1 et 2*.

use malachite::Integer;

use super::EllipticCurve;
use crate::real::ball::Ball;
use crate::ring::Ring;

/// Bits carried beyond those that are asked for.
const GUARD: u64 = 30;

#[derive(Clone, Debug)]
pub(crate) struct LandenChain {
    /// e₁.
    pub root: Ball,
    /// \[A, B\].
    pub quadratic: [Ball; 2],
    /// There is one if Δ > 0.
    pub egg: Option<Egg>,
    /// \[aₙ, bₙ\] from n = 1 until they agree.
    pub means: Vec<[Ball; 2]>,
    /// aₙ² − bₙ².
    pub gaps: Vec<Ball>,
}

/// The bounded component, where e₃ ≤ x ≤ e₂.
#[derive(Clone, Debug)]
pub(crate) struct Egg {
    /// e₁ − e₂.
    near: Ball,
    /// e₁ − e₃.
    pub far: Ball,
    /// e₂ − e₃.
    pub width: Ball,
}

/// A real point (X, Y).
pub(crate) struct RealPoint {
    pub x: Ball,
    pub y: Ball,
}

/// The real root of u³ − 3c₄u − 2c₆ that is farthest from 0. No other root is near it.
fn outer_root(c4: &Ball, c6: &Ball) -> Ball {
    let precision = c4.precision();
    let scale = (c4.size_bits().div_euclid(2)).max(c6.size_bits().div_euclid(3)) + 1;
    // Now |p| < 3 and 0 ≤ q < 2, and the root wanted is the largest.
    let (p, q) = ((c4 * 3) >> (2 * scale), c6.abs() >> (3 * scale - 1));
    let cubic = |u: &Ball| (u.squared() - &p) * u - &q;
    let (rough_p, rough_q) = (p.to_f64(), q.to_f64());
    let rough = (0..16).fold(2.0, |u: f64, _| (2.0 * u * u * u + rough_q) / (3.0 * u * u - rough_p));
    let (mut u, mut known) = (Ball::from_f64(rough, precision), 46);
    while known < precision {
        u = (&u - cubic(&u) / (u.squared() * 3 - &p)).midpoint();
        known = 2 * known - 6;
    }
    let step = Ball::integer(1, precision) >> (precision as i64 - 8);
    let [low, high] = [&u - &step, &u + &step];
    // For p < 0 there is one real root, and otherwise one that is positive.
    let is_enclosed =
        cubic(&low).is_negative() && cubic(&high).is_positive() && (p.is_negative() || low.is_positive());
    let root = if is_enclosed { low.hull(&high) << scale } else { Ball::whole_line(precision) };
    if c6.is_negative() { -root } else { root }
}

impl LandenChain {
    /// The chain, with about `bits` correct bits in all that is derived from it.
    pub(crate) fn new(curve: &EllipticCurve<Integer>, bits: u64) -> Self {
        let ([b2, ..], [c4, c6]) = (curve.b_invariants(), curve.c_invariants());
        let discriminant = c4.power(3) - c6.squared();
        // Two roots may be as close as 1/√j of the distance to the third, and all may be far from 0.
        let [b2_bits, c4_bits, c6_bits, discriminant_bits] =
            [&b2, &c4, &c6, &discriminant].map(|x| Ball::fraction(x, 8).size_bits());
        let weight_six = (3 * c4_bits).max(2 * c6_bits);
        let lost = (weight_six - discriminant_bits).max(0) + (b2_bits - weight_six / 6).max(0);
        let precision = bits + GUARD + lost as u64;
        let [b2, c4, c6] = [b2, c4, c6].map(|x| Ball::fraction(&x, precision));

        // The roots are those of u³ − 3c₄u − 2c₆, for u = 12x + b₂.
        let mut u = outer_root(&c4, &c6);
        let distance_of_others = |u: &Ball| (((c4.clone() << 2) - u.squared()) * 3).sqrt();
        let has_egg = !discriminant.is_negative();
        if has_egg && c6.is_negative() {
            u = (distance_of_others(&u) - u) >> 1;
        }
        let [a, b] = [u.clone() >> 2, (u.squared() - &c4) / 48];
        let egg = has_egg.then(|| {
            let width = distance_of_others(&u) / 12;
            let far = (&a + &width) >> 1;
            Egg { near: &b / &far, far, width }
        });
        let root_of_b = b.sqrt();
        let means = Ball::mean_sequence(&((&a + &root_of_b * 2).sqrt() >> 1), &root_of_b.sqrt());
        let gaps = means.iter().map(|[a, b]| (a - b) * (a + b)).collect();
        Self { root: (u - b2) / 12, quadratic: [a, b], egg, means, gaps }
    }

    pub(crate) fn precision(&self) -> u64 {
        self.root.precision()
    }

    /// A ball that holds the last aₙ and bₙ, and so their limit.
    pub(crate) fn mean(&self) -> Ball {
        match self.means.last() {
            Some([a, b]) if a.is_positive() && b.is_positive() => a.hull(b),
            _ => Ball::whole_line(self.precision()),
        }
    }

    /// The egg, if the point lies on it. A point that cannot be placed is made one of which nothing is known.
    pub(crate) fn egg_of(&self, point: &mut RealPoint) -> Option<&Egg> {
        let egg = self.egg.as_ref()?;
        let side = &point.x * 2 + &egg.near;
        if !side.is_nonzero() {
            point.x = Ball::whole_line(self.precision());
        }
        side.is_negative().then_some(egg)
    }

    /// √(X² + AX + B), on the component of the identity.
    pub(crate) fn root_of_quadratic(&self, x: &Ball) -> Ball {
        let [a, b] = &self.quadratic;
        ((x + a) * x + b).sqrt()
    }

    /// \[√(xₙ + aₙ²), √(xₙ + bₙ²)\] for the points above X on E₁, E₂, …, all on the component of the identity.
    pub(crate) fn lifts(&self, x: &Ball, root_of_quadratic: &Ball) -> Vec<[Ball; 2]> {
        let mut r = (((x + root_of_quadratic) << 1) + &self.quadratic[0]).sqrt() >> 1;
        let lift = |gap: &Ball| {
            let s = (r.squared() - gap).sqrt();
            let next = (&r + &s) >> 1;
            [std::mem::replace(&mut r, next), s]
        };
        self.gaps.iter().map(lift).collect()
    }

    /// e^λ(P) for the real local height, normalised so that λ − log |x| tends to 0 at infinity. P is not of order 2.
    ///
    /// Along an isogeny λₙ₋₁ = 2λₙ − log rₙ², for rₙ² = xₙ + aₙ². So λₙ = log rₙ² + Σ 2ᵏ·log(rₙ₊ₖ₊₁/rₙ₊ₖ)², and as
    /// rₙ₊₁/rₙ lies between 1 and bₙ/aₙ, that sum is at most 4·|log(aₙ/bₙ)|.
    pub(crate) fn local_height(&self, mut point: RealPoint) -> Ball {
        if let Some(egg) = self.egg_of(&mut point) {
            // λ(P) = λ(P + T) + log(x − e₃) − ½·log((e₁ − e₃)(e₂ − e₃)), for T above e₃.
            let offset = egg.offset(&point);
            let moved = self.local_height_beside_identity(&egg.translate(&point, &offset).x);
            return moved * offset / (&egg.far * &egg.width).sqrt();
        }
        self.local_height_beside_identity(&point.x)
    }

    fn local_height_beside_identity(&self, x: &Ball) -> Ball {
        let (lifts, mean) = (self.lifts(x, &self.root_of_quadratic(x)), self.mean());
        // This holds a/b − 1 and b/a − 1, so its size t is at least |log(a/b)|. If t is small, the rest of the sum
        // changes r by a factor within 4t of 1.
        let spread = mean.reciprocal() * mean - 1;
        if spread.size_bits() > -4 {
            return Ball::whole_line(self.precision());
        }
        let rest = Ball::integer(1, self.precision()).plus_or_minus(&(spread << 2));
        let step = |product: Ball, pair: &[[Ball; 2]]| (product * &pair[1][0] / &pair[0][0]).squared();
        (lifts.windows(2).rev().fold(rest, step) * &lifts[0][0]).squared()
    }
}

impl Egg {
    /// x − e₃ for a point of the egg. Near 0 it is taken from Y, which does not cancel.
    pub(crate) fn offset(&self, RealPoint { x, y }: &RealPoint) -> Ball {
        let offset = x + &self.far;
        if (&offset * 2).is_below(&self.width) { y.squared() / (x * (x + &self.near)) } else { offset }
    }

    /// P + T for the point T above e₃, given the offset of P.
    pub(crate) fn translate(&self, point: &RealPoint, offset: &Ball) -> RealPoint {
        let moved = &self.far * &self.width / offset;
        RealPoint { y: -(&point.y * &moved / offset), x: moved - &self.far }
    }
}
