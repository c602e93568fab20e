//! From a pair of quadrics, or a quartic, with a point to a plane cubic.

use itertools::Itertools;

use super::invariants::completed_square;
use super::stage::{Map, Stage, Step, constants, coordinates, linear_forms};
use super::{forms, member};
use crate::base::Base;
use crate::linear::form::Form;
use crate::linear::{blend, cross, primitive, scale, unit_vector};
use crate::poly::multi::Multi;
use crate::ring::Ring;

/// Projection from the point (Knaf, Selder and Spindler, section 2).
///
/// On the line from P towards w a quadric is q(w) + λ·ℓ(w), so the image is q₁ℓ₂ = q₂ℓ₁ and the way back
/// is w ↦ ℓ(w)·w − q(w)·P. P itself goes to the point z where ℓ₁ = ℓ₂ = 0.
pub(super) fn from_quadrics<R: Base>(equations: &[Multi<R>], point: &[R]) -> Stage<R> {
    let k = point.iter().rposition(|x| !x.is_zero()).expect("a point is not zero");
    let (others, pencil) = ((0..4).filter(|&i| i != k).collect_vec(), forms(equations));
    let tangent = |form: &Form<R>| {
        let polar = form.polar(point);
        others.iter().map(|&i| polar[i].scaled(2)).collect_vec()
    };
    let parts = |form: &Form<R>| (form.select(&others).polynomial(3), Multi::linear(&tangent(form), 3));
    let way_back = |form: &Form<R>| {
        let (q, l) = parts(form);
        let mut w = coordinates().to_vec();
        w.insert(k, Multi::zero());
        blend(&l, &w, &-q, &constants(point))
    };
    let z = primitive(cross(&tangent(&pencil[0]), &tangent(&pencil[1])));
    let [(q1, l1), (q2, l2)] = pencil.each_ref().map(parts);
    // For this member ℓ is the cubic's tangent at z, and a factor drops out of the composed map.
    let osculating = member(&pencil, &q2.at(&z), &-q1.at(&z)).primitive();
    let chords =
        others.iter().map(|&i| blend(&point[k], &unit_vector(4, i), &-point[i].clone(), &unit_vector(4, k)));
    Stage {
        step: Step::Projection,
        forward: Map(vec![linear_forms(&chords.collect_vec()), constants(&z)]),
        backward: Map([&osculating, &pencil[0], &pencil[1]].map(way_back).into()),
        equation: (q1 * l2 - q2 * l1).primitive(),
        point: z,
    }
}

/// From aY² + hY + f = 0 to Y² = g(X, Z) with the point at X = 0, Z = 1.
pub(super) fn centre_quartic<R: Base>(equation: &Multi<R>, point: &[R]) -> Stage<R> {
    let ([x, y, z], parts) = (coordinates::<R>(), equation.collect(1));
    let (twice, h) = (parts[2].scaled(2), &parts[1]);
    let completed = twice.times(&y) + h;
    let (forward, [old_x, old_z]) = match &primitive(vec![point[0].clone(), point[2].clone()])[..] {
        [x0, z0] if !z0.is_zero() => (
            vec![x.scale(z0) - z.scale(x0), completed.scale(&z0.squared()), z.clone()],
            [z.scale(x0) + &x, z.scale(z0)],
        ),
        _ => (vec![z.clone(), completed, x.clone()], [z, x]),
    };
    let old = [old_x, Multi::zero(), old_z];
    let g = (h.squared() - parts[0].times(&twice).scaled(2)).compose(&old);
    let backward = scale(&[old[0].clone(), y.minus(&h.compose(&old)), old[2].clone()], &twice);
    let forward = Map(vec![forward]);
    let image = forward.apply(point);
    let point = vec![R::zero(), image[1].over(&image[2].squared()), R::one()];
    Stage {
        step: Step::CentreQuartic,
        forward,
        backward: Map(vec![backward]),
        equation: y.squared() - g,
        point,
    }
}

/// From the end of [`centre_quartic`] to a Weierstrass cubic, with the point at infinity.
pub(super) fn from_quartic<R: Base>(centred: &Stage<R>) -> Stage<R> {
    let [x, y, z] = coordinates::<R>();
    let [_, c1, c2, c3, c4] =
        completed_square(&centred.equation).map(|c| Multi::constant(c.over(&R::integer(4))));
    let (q, infinity) = (Multi::constant(centred.point[1].clone()), unit_vector::<R>(3, 1));
    let (forward, mut backward, equation) = if q.is_zero() {
        // The point is a root, and x ↦ 1/x lowers the degree.
        let equation =
            y.squared() * &z - ((c1 * &x + c2 * &z) * &x + c3 * z.squared()) * &x - c4 * z.power(3);
        (
            vec![vec![x.times(&z), y.clone(), x.squared()], constants(&infinity)],
            vec![vec![z.clone(), y * z, x]],
            equation,
        )
    } else {
        // The parabolas 2qy = S·x² − c₁x − 2q² are tangent to the curve at (0, −q), and meet it again
        // where a·x² + 2b·x + c = 0 for these polynomials in S. The cubic is W² = b² − ac, W = b + c/x.
        let (qq, twice) = (q.squared().scaled(4), q.scaled(2));
        let a = |s: &Multi<R>, z: &Multi<R>| s.squared() - qq.times(&c4) * z.squared();
        let b = |s: &Multi<R>, z: &Multi<R>| -(c1.times(s) + twice.times(&q) * &c3 * z);
        let c = |s: &Multi<R>, z: &Multi<R>| (c1.squared() - qq.times(&c2)) * z - qq.times(s);
        let (s, xx) = ((q.times(&z.squared()) + &y) * &twice + c1.times(&x) * &z, x.squared());
        let general = vec![s.times(&x), b(&s, &xx) * &x + c(&s, &xx) * &z, xx * &x];
        let vertex = c1.squared() - qq.times(&c2);
        let opposite = vec![vertex.clone(), -b(&vertex, &qq), qq.clone()];
        let lift = |u: Multi<R>, w: Multi<R>| {
            let height = u.squared() * &x - (twice.times(&q) * &w + c1.times(&u)) * &w * &z;
            scale(&[u, height, w], &twice.times(&z))
        };
        let backward = vec![lift(c(&x, &z), y.minus(&b(&x, &z))), lift(b(&x, &z).scaled(-2) * &z, a(&x, &z))];
        (vec![general, opposite], backward, (y.squared() - b(&x, &z).squared()) * &z + a(&x, &z) * c(&x, &z))
    };
    backward.push(constants(&centred.point));
    Stage {
        step: Step::QuarticToCubic,
        forward: Map(forward),
        backward: Map(backward),
        equation,
        point: infinity,
    }
}
