//! Nagell's transformation of a plane cubic with a point, in the seven steps of Knaf, Selder and
//! Spindler, *Explicit transformation of an intersection of two quadrics to an elliptic curve in
//! Weierstraß form*, section 3.

use super::shape::coordinates;
use super::stage::{Map, Stage, Step, linear_forms};
use crate::budget::{Budget, Limit};
use crate::elliptic::EllipticCurve;
use crate::elliptic::models::remove_weighted_content;
use crate::linear::within::primitive;
use crate::linear::{blend, unit_vector};
use crate::poly::multi::{Coefficient, MultiPoly};
use crate::ring::Ring;

/// The paper's Γᵢⱼₖ, the coefficient of XⁱYʲZᵏ.
fn gamma<R: Coefficient>(stage: &Stage<R>, digits: [usize; 3]) -> R {
    stage.equation.coefficient(&digits)
}

fn coprime<R: Coefficient, const N: usize>(entries: [R; N], budget: &Budget) -> Result<[R; N], Limit> {
    Ok(primitive(entries.into(), budget)?.try_into().expect("the length is kept"))
}

/// The rows of the linear forms X, Y and Z.
fn axes<R: Coefficient>() -> [[R; 3]; 3] {
    [0, 1, 2].map(|i| [0, 1, 2].map(|j| R::integer(u8::from(i == j))))
}

/// Steps 1 to 5, which end on a Weierstrass cubic with the point at (0 : 1 : 0).
pub(super) fn to_weierstrass_cubic<R: Coefficient>(
    equation: &MultiPoly<R>,
    point: &[R],
    budget: &Budget,
) -> Result<Vec<Stage<R>>, Limit> {
    let first = point_to_vertex(equation, point, budget)?;
    let second = tangent_to_infinity(&first, budget)?;
    // With Γ₁₂₀ = 0 the point is a flex, and it only remains to exchange X and Y.
    if gamma(&second, [1, 2, 0]).is_zero() {
        let [x, y, z] = axes();
        let exchanged = second.then(Step::Flex, [y, x, z], budget)?;
        return Ok(vec![first, second, exchanged]);
    }
    let third = third_point_to_vertex(&second, budget)?;
    let fourth = second_tangent_to_axis(&third, budget)?;
    let fifth = quadratic_transformation(&fourth);
    Ok(vec![first, second, third, fourth, fifth])
}

/// Step 1 takes the point to (1 : 0 : 0), so that Γ₃₀₀ = 0. Its first nonzero coordinate takes the place of X.
fn point_to_vertex<R: Coefficient>(
    equation: &MultiPoly<R>,
    point: &[R],
    budget: &Budget,
) -> Result<Stage<R>, Limit> {
    let k = point.iter().position(|x| !x.is_zero()).expect("a point is not zero");
    let order = [[0, 1, 2], [1, 0, 2], [2, 1, 0]][k];
    let row = |i: usize| {
        blend(&point[k], &unit_vector(3, i), &point[i].scaled(-i64::from(i != k)), &unit_vector(3, k))
    };
    Stage::linear(Step::Nagell(1), order.map(row).into(), equation, point, budget)
}

/// Step 2 takes the tangent Γ₂₁₀·Y + Γ₂₀₁·Z = 0 to Z = 0, so that Γ₂₁₀ = 0. If the tangent is Y = 0, then Y
/// and Z are exchanged.
fn tangent_to_infinity<R: Coefficient>(first: &Stage<R>, budget: &Budget) -> Result<Stage<R>, Limit> {
    let ([x, y, z], [gy, gz]) =
        (axes(), coprime([gamma(first, [2, 1, 0]), gamma(first, [2, 0, 1])], budget)?);
    first.then(Step::Nagell(2), [x, if gz.is_zero() { z } else { y }, [R::zero(), gy, gz]], budget)
}

/// Step 3 takes the tangent's third point (Γ₀₃₀ : −Γ₁₂₀ : 0) to (0 : 1 : 0), so that Γ₀₃₀ = 0.
fn third_point_to_vertex<R: Coefficient>(second: &Stage<R>, budget: &Budget) -> Result<Stage<R>, Limit> {
    let ([_, y, z], [qx, qy]) =
        (axes(), coprime([gamma(second, [0, 3, 0]), -gamma(second, [1, 2, 0])], budget)?);
    second.then(Step::Nagell(3), [[-qy, qx, R::zero()], y, z], budget)
}

/// Step 4 takes the tangent there, Γ₁₂₀·X + Γ₀₂₁·Z = 0, to X = 0, so that Γ₀₂₁ = 0.
fn second_tangent_to_axis<R: Coefficient>(third: &Stage<R>, budget: &Budget) -> Result<Stage<R>, Limit> {
    let ([_, y, z], [hz, hx]) =
        (axes(), coprime([gamma(third, [0, 2, 1]), gamma(third, [1, 2, 0])], budget)?);
    third.then(Step::Nagell(4), [[hx, R::zero(), hz], y, z], budget)
}

/// Step 5, (X : Y : Z) ↦ (XZ : XY : Z²). In each direction the formula fails at two coordinate points,
/// and a linear formula gives their images.
fn quadratic_transformation<R: Coefficient>(fourth: &Stage<R>) -> Stage<R> {
    let ([x, y, z], zero, one) = (coordinates::<R>(), R::zero, R::one);
    let [xyy, yzz, zzz] = [[1, 2, 0], [0, 1, 2], [0, 0, 3]].map(|digits| gamma(fourth, digits));
    let backward = vec![x.squared(), y.times(&z), x.times(&z)];
    let exceptions = [[zero(), zero(), zero()], [one(), yzz.clone(), zero()], [zero(), -xyy, zero()]];
    let exceptions_back = [[zero(), one(), zero()], [zero(), zero(), -zzz], [zero(), zero(), yzz]];
    Stage {
        step: Step::Nagell(5),
        equation: fourth.equation.compose(&backward).over(&(x.squared() * &z)),
        forward: Map(vec![vec![x.times(&z), x * y, z.squared()], linear_forms(&exceptions.map(Vec::from))]),
        backward: Map(vec![backward, linear_forms(&exceptions_back.map(Vec::from))]),
        point: unit_vector(3, 1),
    }
}

/// Steps 6 and 7, from a Weierstrass cubic to y² = x³ + a₂x² + a₄x + a₆ with no needless factor.
pub(super) fn normalize<R: Coefficient>(
    fifth: &Stage<R>,
    budget: &Budget,
) -> Result<([Stage<R>; 2], EllipticCurve<R>), Limit> {
    let sixth = complete_square(fifth, budget)?;
    let (seventh, curve) = make_monic(&sixth, budget)?;
    Ok(([sixth, seventh], curve))
}

/// Step 6 takes Γ₁₁₁·X + 2Γ₀₂₁·Y + Γ₀₁₂·Z as the new Y.
fn complete_square<R: Coefficient>(fifth: &Stage<R>, budget: &Budget) -> Result<Stage<R>, Limit> {
    let y = [gamma(fifth, [1, 1, 1]), gamma(fifth, [0, 2, 1]).scaled(2), gamma(fifth, [0, 1, 2])];
    let [x, _, z] = axes();
    fifth.then(Step::Nagell(6), [x, coprime(y, budget)?, z], budget)
}

/// Step 7. The curve c·y² = δx³ + e₂x² + e₄x + e₆ is monic in cδ·x and c²δ·y, and those can be divided by φ²
/// and φ³.
fn make_monic<R: Coefficient>(
    sixth: &Stage<R>,
    budget: &Budget,
) -> Result<(Stage<R>, EllipticCurve<R>), Limit> {
    let (c, zero) = (gamma(sixth, [0, 2, 1]), R::zero);
    let [delta, e2, e4, e6] =
        [[3, 0, 0], [2, 0, 1], [1, 0, 2], [0, 0, 3]].map(|digits| -gamma(sixth, digits));
    let times = |a: &R, b: &R| a.times_within(b, budget);
    let scale = times(&c, &delta)?;
    let y_scale = times(&scale, &c)?;
    let monic = [times(&e2, &c)?, times(&e4, &y_scale)?, times(&times(&e6, &scale)?, &y_scale)?];
    let (reduced, phi) = remove_weighted_content(monic, [2, 4, 6], budget)?;
    let [x, y, z] = [times(&scale, &phi)?, y_scale, phi.power_within(3, budget)?];
    let rows = [[x, zero(), zero()], [zero(), y, zero()], [zero(), zero(), z]];
    Ok((sixth.then(Step::Nagell(7), rows, budget)?, EllipticCurve::of_cubic(reduced)))
}
