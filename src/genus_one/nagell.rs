//! Nagell's transformation of a plane cubic with a point, in the seven steps of Knaf, Selder and
//! Spindler, *Explicit transformation of an intersection of two quadrics to an elliptic curve in
//! Weierstraß form*, section 3.

use super::stage::{Map, Stage, Step, coordinates, linear_forms};
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::elliptic::EllipticCurve;
use crate::elliptic::models::remove_weighted_content;
use crate::linear::{blend, primitive, unit_vector};
use crate::poly::multi::Multi;
use crate::ring::Ring;

/// The coefficient of XⁱYʲZᵏ, from \[i, j, k\].
fn gamma<R: Base>(stage: &Stage<R>, digits: [usize; 3]) -> R {
    stage.equation.coefficient(&digits)
}

fn coprime<R: Base>(a: R, b: R) -> [R; 2] {
    primitive(vec![a, b]).try_into().expect("there are two entries")
}

/// Steps 1 to 5, which end on a Weierstrass cubic with the point at (0 : 1 : 0).
pub(super) fn to_weierstrass_cubic<R: Base>(equation: &Multi<R>, point: &[R]) -> Vec<Stage<R>> {
    let (o, l) = (R::zero, R::one);
    // The point goes to (1 : 0 : 0); its first nonzero coordinate takes the place of X.
    let k = point.iter().position(|x| !x.is_zero()).expect("a point is not zero");
    let order = [[0, 1, 2], [1, 0, 2], [2, 1, 0]][k];
    let row = |i: usize| {
        blend(&point[k], &unit_vector(3, i), &point[i].scaled(-i64::from(i != k)), &unit_vector(3, k))
    };
    let first = Stage::linear(Step::Nagell(1), order.map(row).into(), equation, point);

    // Its tangent becomes Z = 0, after exchanging Y and Z if the tangent is Y = 0.
    let [gy, gz] = coprime(gamma(&first, [2, 1, 0]), gamma(&first, [2, 0, 1]));
    let middle = if gz.is_zero() { [o(), o(), l()] } else { [o(), l(), o()] };
    let second = first.then(Step::Nagell(2), [[l(), o(), o()], middle, [o(), gy, gz]]);
    if gamma(&second, [1, 2, 0]).is_zero() {
        let exchanged = second.then(Step::Flex, [[o(), l(), o()], [l(), o(), o()], [o(), o(), l()]]);
        return vec![first, second, exchanged];
    }

    // The tangent's third point goes to (0 : 1 : 0), and the tangent there becomes X = 0.
    let [qx, qy] = coprime(gamma(&second, [0, 3, 0]), -gamma(&second, [1, 2, 0]));
    let third = second.then(Step::Nagell(3), [[-qy, qx, o()], [o(), l(), o()], [o(), o(), l()]]);
    let [hz, hx] = coprime(gamma(&third, [0, 2, 1]), gamma(&third, [1, 2, 0]));
    let fourth = third.then(Step::Nagell(4), [[hx, o(), hz], [o(), l(), o()], [o(), o(), l()]]);
    let fifth = quadratic_step(&fourth);
    vec![first, second, third, fourth, fifth]
}

/// Step 5, (X : Y : Z) ↦ (XZ : XY : Z²). In each direction the formula fails at two coordinate points,
/// and a linear formula gives their images.
fn quadratic_step<R: Base>(fourth: &Stage<R>) -> Stage<R> {
    let ([x, y, z], o, l) = (coordinates::<R>(), R::zero, R::one);
    let [xyy, yzz, zzz] = [[1, 2, 0], [0, 1, 2], [0, 0, 3]].map(|digits| gamma(fourth, digits));
    let backward = vec![x.squared(), y.times(&z), x.times(&z)];
    let exceptions = linear_forms(&[vec![o(), o(), o()], vec![l(), yzz.clone(), o()], vec![o(), -xyy, o()]]);
    let exceptions_back = linear_forms(&[vec![o(), l(), o()], vec![o(), o(), -zzz], vec![o(), o(), yzz]]);
    Stage {
        step: Step::Nagell(5),
        equation: fourth.equation.compose(&backward).over(&(x.squared() * &z)),
        forward: Map(vec![vec![x.times(&z), x * y, z.squared()], exceptions]),
        backward: Map(vec![backward, exceptions_back]),
        point: unit_vector(3, 1),
    }
}

/// Steps 6 and 7, from a Weierstrass cubic to y² = x³ + a₂x² + a₄x + a₆ with no needless factor.
pub(super) fn normalize<R: Base>(
    fifth: &Stage<R>,
    budget: &Budget,
) -> Result<([Stage<R>; 2], EllipticCurve<R>), Limit> {
    let (o, l) = (R::zero, R::one);
    let square = [gamma(fifth, [1, 1, 1]), gamma(fifth, [0, 2, 1]).scaled(2), gamma(fifth, [0, 1, 2])];
    let sixth = fifth.then(
        Step::Nagell(6),
        [
            [l(), o(), o()],
            primitive(square.into()).try_into().expect("there are three entries"),
            [o(), o(), l()],
        ],
    );
    // c·y² = δx³ + e₂x² + e₄x + e₆ is monic in cδ·x and c²δ·y, and those can be divided by φ² and φ³.
    let c = gamma(&sixth, [0, 2, 1]);
    let [delta, e2, e4, e6] =
        [[3, 0, 0], [2, 0, 1], [1, 0, 2], [0, 0, 3]].map(|digits| -gamma(&sixth, digits));
    let scale = c.times(&delta);
    let monic = [e2 * &c, e4 * &c * &scale, e6 * &c * scale.squared()];
    let (reduced, phi) = remove_weighted_content(monic, [2, 4, 6], budget)?;
    let seventh = sixth.then(
        Step::Nagell(7),
        [[scale.times(&phi), o(), o()], [o(), scale * c, o()], [o(), o(), phi.power(3)]],
    );
    Ok(([sixth, seventh], EllipticCurve::of_cubic(reduced)))
}
