//! From a quartic with a point to a Weierstrass cubic. X, Y and Z have the weights 1, 2 and 1.

use super::invariants::completed_square;
use super::shape::coordinates;
use super::stage::{Map, Stage, Step, constants};
use super::substitution::compose;
use crate::budget::{Budget, Limit};
use crate::linear::within::primitive;
use crate::linear::{scale, unit_vector};
use crate::poly::multi::{Coefficient, MultiPoly};
use crate::ring::Ring;

/// A change of the coordinates X and Z that takes a point of the line to (0 : 1).
struct Centring<R> {
    /// The new X and Z in the old.
    new: [MultiPoly<R>; 2],
    /// The old X, 0 and the old Z in the new, all times `multiplier`.
    old: [MultiPoly<R>; 3],
    multiplier: R,
}

impl<R: Coefficient> Centring<R> {
    /// A translation, or the exchange of X and Z if (x₀ : z₀) is at infinity.
    fn at(x0: &R, z0: &R) -> Self {
        let [x, _, z] = coordinates::<R>();
        if z0.is_zero() {
            return Self {
                new: [z.clone(), x.clone()],
                old: [z, MultiPoly::zero(), x],
                multiplier: R::one(),
            };
        }
        let old = [z.scale(x0) + &x, MultiPoly::zero(), z.scale(z0)];
        Self { new: [x.scale(z0) - z.scale(x0), z], old, multiplier: z0.clone() }
    }
}

/// From aY² + hY + f = 0 to Y² = g(X, Z) with the point at X = 0, Z = 1.
///
/// The square is completed, (2aY + h)² = h² − 4af, and then the point is centred.
pub(super) fn centre<R: Coefficient>(
    equation: &MultiPoly<R>,
    point: &[R],
    budget: &Budget,
) -> Result<Stage<R>, Limit> {
    let ([_, y, _], parts) = (coordinates::<R>(), equation.collect(1));
    let (f, h, twice_a) = (&parts[0], &parts[1], parts[2].scaled(2));
    let below = primitive(vec![point[0].clone(), point[2].clone()], budget)?;
    let Centring { new: [new_x, new_z], old, multiplier } = Centring::at(&below[0], &below[1]);
    let g = compose(&(h.times_within(h, budget)? - f.times(&twice_a).scaled(2)), &old, budget)?;

    let new_y = (twice_a.times(&y) + h).scale(&multiplier.squared());
    let forward = Map(vec![vec![new_x, new_y, new_z]]);
    let twice_a_old_y = y.minus(&compose(h, &old, budget)?);
    let backward = Map(vec![scale(&[old[0].clone(), twice_a_old_y, old[2].clone()], &twice_a)]);
    let image = forward.apply(point);
    let point = vec![R::zero(), image[1].over(&image[2].squared()), R::one()];
    Ok(Stage { step: Step::CentreQuartic, forward, backward, equation: y.squared() - g, point })
}

/// y² = q² + c₁x + c₂x² + c₃x³ + c₄x⁴, with the base point (0, q). All five are constants.
struct CentredQuartic<R> {
    q: MultiPoly<R>,
    c1: MultiPoly<R>,
    c2: MultiPoly<R>,
    c3: MultiPoly<R>,
    c4: MultiPoly<R>,
}

/// A Weierstrass cubic, with the formulas to it and back.
struct Cubic<R> {
    equation: MultiPoly<R>,
    forward: Vec<Vec<MultiPoly<R>>>,
    backward: Vec<Vec<MultiPoly<R>>>,
}

/// From the end of [`centre`] to a Weierstrass cubic, with the point at infinity.
pub(super) fn to_cubic<R: Coefficient>(centred: &Stage<R>, budget: &Budget) -> Result<Stage<R>, Limit> {
    let [_, c1, c2, c3, c4] =
        completed_square(&centred.equation).map(|c| MultiPoly::constant(c.over(&R::integer(4))));
    let quartic = CentredQuartic { q: MultiPoly::constant(centred.point[1].clone()), c1, c2, c3, c4 };
    let Cubic { equation, forward, mut backward } =
        if quartic.q.is_zero() { quartic.by_inversion() } else { quartic.by_parabolas(budget)? };
    backward.push(constants(&centred.point));
    let (forward, backward) = (Map(forward), Map(backward));
    Ok(Stage { step: Step::QuarticToCubic, forward, backward, equation, point: unit_vector(3, 1) })
}

impl<R: Coefficient> CentredQuartic<R> {
    /// For q = 0. In u = 1/x and v = y/x² the curve is v² = c₁u³ + c₂u² + c₃u + c₄.
    fn by_inversion(self) -> Cubic<R> {
        let (Self { c1, c2, c3, c4, .. }, [x, y, z]) = (self, coordinates::<R>());
        Cubic {
            equation: y.squared() * &z - ((c1 * &x + c2 * &z) * &x + c3 * z.squared()) * &x - c4 * z.power(3),
            forward: vec![vec![x.times(&z), y.clone(), x.squared()], constants(&unit_vector(3, 1))],
            backward: vec![vec![z.clone(), y * z, x]],
        }
    }

    /// For q ≠ 0. The parabolas 2qy = S·x² − c₁x − 2q² are tangent to the curve at (0, −q). Each meets it
    /// again where ax² + 2bx + c = 0, so W = b + c/x satisfies W² = b² − ac, which is cubic in S.
    fn by_parabolas(&self, budget: &Budget) -> Result<Cubic<R>, Limit> {
        let [s, w, z] = coordinates::<R>();
        let [a, b, c] = self.residual_quadratic(&s, &z);
        let equation = (w.squared() - b.times_within(&b, budget)?) * &z + a.times_within(&c, budget)?;
        let forward = vec![self.parabola_through_point(), self.image_of_opposite()];
        budget.check()?;
        // x = c/(W − b). Where that is 0/0, the quadratic is ax + 2b = 0.
        let general = self.point_of_parabola(c, w - &b);
        budget.check()?;
        Ok(Cubic { equation, forward, backward: vec![general, self.point_of_parabola(b.scaled(-2) * z, a)] })
    }

    /// a = S² − 4q²c₄, b = −c₁S − 2q²c₃ and c = c₁² − 4q²c₂ − 4q²S, as forms at S = `s`/`z`. They come from
    /// (S·x² − c₁x − 2q²)² − 4q²·g(x) = x²·(ax² + 2bx + c).
    fn residual_quadratic(&self, s: &MultiPoly<R>, z: &MultiPoly<R>) -> [MultiPoly<R>; 3] {
        let (Self { c1, c2, c3, c4, .. }, qq) = (self, self.q.squared());
        [
            s.squared() - qq.times(c4).scaled(4) * z.squared(),
            -(c1.times(s) + qq.times(c3).scaled(2) * z),
            (c1.squared() - qq.times(c2).scaled(4)) * z - qq.scaled(4) * s,
        ]
    }

    /// (S : W : 1) at a point (x, y), where S = (2q(y + q) + c₁x)/x².
    fn parabola_through_point(&self) -> Vec<MultiPoly<R>> {
        let [x, y, z] = coordinates::<R>();
        let (s, xx) =
            ((self.q.times(&z.squared()) + y) * self.q.scaled(2) + self.c1.times(&x) * &z, x.squared());
        let [_, b, c] = self.residual_quadratic(&s, &xx);
        vec![s * &x, b * &x + c * z, xx * x]
    }

    /// (S : W : 1) at (0, −q). Its parabola has a third contact there, so c = 0 and W = −b.
    fn image_of_opposite(&self) -> Vec<MultiPoly<R>> {
        let denominator = self.q.squared().scaled(4);
        let s = self.c1.squared() - denominator.times(&self.c2);
        let [_, b, _] = self.residual_quadratic(&s, &denominator);
        vec![s, -b, denominator]
    }

    /// The point with x = u/v on the parabola of (S : W : Z), where 2qy = S·x² − c₁x − 2q².
    fn point_of_parabola(&self, u: MultiPoly<R>, v: MultiPoly<R>) -> Vec<MultiPoly<R>> {
        let [s, _, z] = coordinates::<R>();
        let twice_qy = u.squared() * s - (self.q.squared().scaled(2) * &v + self.c1.times(&u)) * &v * &z;
        scale(&[u, twice_qy, v], &(self.q.scaled(2) * z))
    }
}

#[cfg(test)]
mod tests {
    use malachite::Integer;

    use super::*;

    #[test]
    fn a_parabola_meets_the_quartic_in_the_residual_quadratic() {
        let [q, c1, c2, c3, c4] = [3, -5, 7, 2, 11].map(MultiPoly::<Integer>::integer);
        let [x, s, _] = coordinates();
        let g = (((c4.times(&x) + &c3) * &x + &c2) * &x + &c1) * &x + q.squared();
        let parabola = (s.times(&x) - &c1) * &x - q.squared().scaled(2);
        let difference = parabola.squared() - q.squared().scaled(4) * g;
        let [a, b, c] = CentredQuartic { q, c1, c2, c3, c4 }.residual_quadratic(&s, &MultiPoly::one());
        assert_eq!(difference, ((a * &x + b.scaled(2)) * &x + c) * x.squared());
    }

    #[test]
    fn a_centring_and_its_inverse_agree() {
        for [x0, z0] in [[3, 2], [1, 0]].map(|point| point.map(Integer::from)) {
            let (Centring { new, old, multiplier }, [x, _, z]) = (Centring::at(&x0, &z0), coordinates());
            assert!(new[0].at(&[x0, Integer::zero(), z0]).is_zero());
            assert_eq!(new.map(|f| f.compose(&old)), [x, z].map(|f| f.scale(&multiplier)));
        }
    }
}
