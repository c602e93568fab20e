//! Whether a smooth model over Q has real and p-adic points.

use itertools::{Itertools, iproduct};
use malachite::Integer;

use super::invariants::{
    Quartic, completed_square, cubic_coefficients, cubic_hessian, discriminant, of_quartic,
    pencil_determinant,
};
use super::stage::{constants, coordinates};
use super::{Shape, forms, member};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::residue::{divide, sqrt_mod_prime_power};
use crate::integer::Dice;
use crate::integer::factor::each_prime;
use crate::integer::symbol::{Place, is_local_square};
use crate::linear::form::Form;
use crate::linear::majorant::Majorant;
use crate::linear::sublattice::Congruence;
use crate::linear::subspace::lift;
use crate::linear::{Matrix, blend, combine, identity, scale};
use crate::outcome::{Attempt, Obstruction};
use crate::poly::Poly;
use crate::poly::multi::Multi;
use crate::poly::zeros::gcd_modulo;
use crate::quadric::integer_zero::check_prime;
use crate::ring::{Ring, content};

/// Below this a prime's residues are simply all tried.
const SMALL_PRIME: u32 = 64;

/// Fails with a place at which the model has no point, if there is one.
///
/// At a prime of good reduction there is a point by Hasse's bound and Hensel's lemma.
pub(super) fn check(
    shape: Shape,
    equations: &[Multi<Integer>],
    invariants: &[Integer; 2],
    budget: &Budget,
) -> Attempt<()> {
    let is_soluble = |place: &Place| match (shape, place) {
        (Shape::Cubic, Place::Real) => Ok(true),
        (Shape::Cubic, Place::Prime(p)) => cubic_is_soluble(&equations[0], p, budget),
        (Shape::Quartic { .. }, _) => {
            Ok(square_value(&completed_square(&equations[0]), place, budget)?.is_some())
        }
        (Shape::Quadrics, _) => pencil_is_soluble(&forms(equations), place, budget),
    };
    let require = |place: Place| -> Attempt<bool> {
        if is_soluble(&place)? { Ok(true) } else { Err(Obstruction::Local(place).into()) }
    };
    require(Place::Real)?;
    let hints = equations.iter().flat_map(Multi::coefficients).chain(invariants).collect_vec();
    each_prime(&discriminant(invariants), &hints, budget, |p, is_prime| {
        if is_prime { require(Place::Prime(p.clone())) } else { Ok(false) }
    })
}

/// A pair (X, Z) at which a squarefree quartic is a nonzero square at `place`, if there is one.
pub(crate) fn square_value(
    g: &Quartic<Integer>,
    place: &Place,
    budget: &Budget,
) -> Result<Option<[Integer; 2]>, Limit> {
    let f = Poly::from_coefficients(g.iter().cloned());
    let Place::Prime(p) = place else {
        let positive = f.separators(budget)?.into_iter().find(|x| !f.evaluate(x).is_negative());
        return Ok(positive.map(|x| [x.numerator().clone(), x.denominator().clone()]));
    };
    if let Some(x) = integral_square_value(f, p, budget)? {
        return Ok(Some([x, Integer::one()]));
    }
    let near_infinity = Poly::from_coefficients(g.iter().rev().zip(0..).map(|(c, i)| c * p.power(i)));
    Ok(integral_square_value(near_infinity, p, budget)?.map(|z| [Integer::one(), z * p]))
}

/// An x in Z at which `f` is a nonzero p-adic square, if there is one in Zₚ.
///
/// Away from the roots modulo p the value's class depends only on x modulo p, or 8. Around each root
/// the search goes on one digit deeper.
fn integral_square_value(f: Poly, p: &Integer, budget: &Budget) -> Result<Option<Integer>, Limit> {
    let place = Place::Prime(p.clone());
    let mut discs = vec![(f, Integer::zero(), Integer::one())];
    while let Some((f, centre, radius)) = discs.pop() {
        budget.check()?;
        let exponent = content(f.numerators()).remove(p).0;
        let unit = f.over(&Poly::integer(p.power(exponent)));
        if exponent % 2 == 0 {
            // For a large prime, Weil's bound gives a square value unless the reduction is a constant
            // times a square. Then any three values that are not 0 are alike.
            let count = if *p < SMALL_PRIME || is_square_up_to_constant(&unit, p, budget)? {
                SMALL_PRIME.into()
            } else {
                u64::MAX
            };
            let is_square = |x: &Integer| {
                Some(unit.integer_value(x))
                    .is_some_and(|value| !value.is_zero() && is_local_square(&value, &place))
            };
            if let Some(x) = (0..count).map(Integer::from).take_while(|x| x < p || *x < 8).find(is_square) {
                return Ok(Some(centre + x * radius));
            }
        }
        let f = if exponent % 2 == 0 { unit.clone() } else { Poly::integer(p.clone()) * &unit };
        for root in unit.roots_modulo(p, budget)? {
            let line = Poly::from_coefficients([root.clone(), p.clone()]);
            let deeper = f
                .numerators()
                .iter()
                .rev()
                .fold(Poly::zero(), |sum, c| sum * &line + Poly::integer(c.clone()));
            discs.insert(0, (deeper, root * &radius + &centre, &radius * p));
        }
    }
    Ok(None)
}

/// Modulo a prime above 4, for a polynomial of degree at most 4.
fn is_square_up_to_constant(f: &Poly, p: &Integer, budget: &Budget) -> Result<bool, Limit> {
    let (f, repeated) =
        (gcd_modulo(f, &Poly::zero(), p, budget)?, gcd_modulo(f, &f.derivative(), p, budget)?);
    // With h = gcd(f, f′) the squares are h², and h^(4/3).
    let same = |a: Poly, b: Poly| (a - b).numerators().iter().all(|c| c.modulo(p).is_zero());
    Ok(same(repeated.squared(), f.clone()) || same(repeated.power(4), f.power(3)))
}

/// A point gives a member of the pencil with square determinant: the one through its tangent. Any such
/// member is either without points, or ruled, and then the curve is a quartic over the line of rulings.
fn pencil_is_soluble(pencil: &[Form<Integer>; 2], place: &Place, budget: &Budget) -> Result<bool, Limit> {
    let determinant = pencil_determinant(pencil, budget)?;
    let Place::Prime(p) = place else {
        // Two real forms without a common zero have a definite combination.
        for x in Poly::from_coefficients(determinant).separators(budget)? {
            let (positive, negative) =
                Majorant::new(&member(pencil, x.numerator(), x.denominator()), budget)?.signature();
            if positive * negative == 0 {
                return Ok(false);
            }
        }
        return Ok(true);
    };
    let Some([x, z]) = square_value(&determinant, place, budget)? else { return Ok(false) };
    let (ruled, other) = (member(pencil, &x, &z), &pencil[usize::from(!x.is_zero())]);
    if check_prime(&Majorant::new(&ruled, budget)?, p).is_err() {
        return Ok(false);
    }
    let frame = hyperbolic_frame(&ruled, p, budget)?;
    for precision in (3..).map(|doublings| 1 << doublings) {
        // Isotropic vectors e, f for each plane, exact to this many digits.
        let mut vectors = Vec::new();
        for [(u, a), (v, b)] in [[&frame[0], &frame[1]], [&frame[2], &frame[3]]] {
            let (exponent, unit) = (-a * b).remove(p);
            let root = sqrt_mod_prime_power(&unit, p, precision + 1, budget)?.ok_or(Limit::Unverified)?
                * p.power(exponent / 2);
            vectors.push([blend(&root, u, a, v), blend(&root, u, &-a, v)]);
        }
        // B(e, f) = −2a²b, so these are the points of the ruled quadric, as forms in (s, 1) and (r, 1).
        let [first, second] = [0, 2].map(|i| frame[i].1.squared() * &frame[i + 1].1);
        let ([s, r, _], one) = (coordinates::<Integer>(), Multi::one());
        let weights = [s.times(&r).scale(&second), -one, s.scale(&first), r];
        let point = combine(&weights, &vectors.iter().flatten().map(|v| constants(v)).collect_vec());
        let equation = other
            .polynomial(4)
            .compose(&point)
            .collect(1)
            .into_iter()
            .pad_using(3, |_| Multi::zero())
            .collect_vec();
        let g = equation[1].squared() - equation[0].times(&equation[2]).scaled(4);
        let g = [0, 1, 2, 3, 4].map(|i| g.coefficient(&[i]));
        // Hensel's lemma carries a point across any change that is this small beside the discriminant.
        let size = discriminant(&of_quartic(&g));
        if !size.is_zero() && precision > 2 * size.remove(p).0 + 4 {
            return Ok(square_value(&g, place, budget)?.is_some());
        }
        budget.check()?;
    }
    Err(Limit::Time)
}

/// An orthogonal basis with its values, in which the first two vectors and the last two span p-adic
/// hyperbolic planes. The form must be p-adically split.
fn hyperbolic_frame(
    form: &Form<Integer>,
    p: &Integer,
    budget: &Budget,
) -> Result<Vec<(Vec<Integer>, Integer)>, Limit> {
    // Random planes are hyperbolic often, once the values have nearly equal valuations.
    let frame = form.orthogonalize(identity(4), budget)?;
    let top = frame.iter().map(|(_, value)| value.remove(p).0).max().unwrap_or(0);
    let balanced =
        frame.iter().map(|(v, value)| scale(v, &p.power((top - value.remove(p).0) / 2))).collect_vec();
    let mut dice = Dice::default();
    loop {
        let mut random =
            || lift::<Integer>(&[(); 4].map(|()| dice.below(3).min(1) as i64 * dice.below(64) as i64));
        let frame = form.orthogonalize((0..4).map(|_| combine(&random(), &balanced)).collect(), budget)?;
        let is_basis = frame.len() == 4 && frame.iter().all(|(_, value)| !value.is_zero());
        if is_basis && is_local_square(&(-&frame[0].1 * &frame[1].1), &Place::Prime(p.clone())) {
            return Ok(frame);
        }
    }
}

/// Covers the p-adic plane with affine patches, and narrows each to where the reduction is singular
/// until it has a smooth point or none.
fn cubic_is_soluble(cubic: &Multi<Integer>, p: &Integer, budget: &Budget) -> Result<bool, Limit> {
    let ([x, y, _], one) = (coordinates::<Integer>(), Multi::one);
    let charts =
        [[x.clone(), y.clone(), one()], [x.clone(), one(), y.scale(p)], [one(), x.scale(p), y.scale(p)]];
    let mut patches = charts.map(|chart| cubic.compose(&chart)).to_vec();
    while let Some(f) = patches.pop() {
        budget.check()?;
        let f = f.primitive();
        let Some(points) = singular_zeros(&f, p, budget)? else { return Ok(true) };
        let around = |[a, b]: &[Integer; 2], [u, v]: [[Integer; 2]; 2]| {
            f.compose(
                &[(a, 0), (b, 1)].map(|(c, i)| Multi::linear(&[u[i].clone(), v[i].clone(), c.clone()], 2)),
            )
        };
        let axes = [[p.clone(), Integer::zero()], [Integer::zero(), p.clone()]];
        // A repeated line is one strip, and not p discs.
        let strip = points.iter().next_tuple().map(|(a, b): (&[Integer; 2], &[Integer; 2])| {
            let step = [&b[0] - &a[0], &b[1] - &a[1]];
            let is_vertical = step[0].modulo(p).is_zero();
            let pivot = divide(&step[1], &step[0], p, budget).ok().filter(|_| !is_vertical);
            let along = pivot.map_or([Integer::zero(), Integer::one()], |slope| [Integer::one(), slope]);
            around(a, [along, axes[usize::from(!is_vertical)].clone()])
        });
        match strip.filter(|strip| *p >= points.len() && content(strip.coefficients()).modulo(p).is_zero()) {
            Some(strip) => patches.push(strip),
            None => patches.extend(points.iter().map(|point| around(point, axes.clone()))),
        }
    }
    Ok(false)
}

/// The zeros modulo `p` of a primitive cubic in two variables, if all are singular. For a large prime
/// a line of them is given by two.
fn singular_zeros(
    f: &Multi<Integer>,
    p: &Integer,
    budget: &Budget,
) -> Result<Option<Vec<[Integer; 2]>>, Limit> {
    let vanishes = |f: &Multi<Integer>, point: &[Integer; 2]| f.at(point).modulo(p).is_zero();
    let partials = [f.derivative(0), f.derivative(1)];
    let is_singular = |point: &[Integer; 2]| partials.iter().all(|partial| vanishes(partial, point));
    if let Some(p) = u32::try_from(p).ok().filter(|&p| p < SMALL_PRIME) {
        let zeros =
            iproduct!(0..p, 0..p).map(|(x, y)| [x, y].map(Integer::from)).filter(|point| vanishes(f, point));
        return Ok(zeros.map(|point| is_singular(&point).then_some(point)).collect());
    }
    // A component that is not a line has smooth points.
    let f = Multi::new(f.terms().iter().map(|(monomial, c)| (monomial.clone(), c.modulo(p))));
    let cubic = f.homogenize(&[1, 1], 3, 2);
    let [u, h] = [&cubic, &cubic_hessian(&cubic)].map(cubic_coefficients);
    if (0..10).array_combinations().any(|[i, j]| !(&u[i] * &h[j] - &u[j] * &h[i]).modulo(p).is_zero()) {
        return Ok(None);
    }
    // A simple rational line shows on one of four horizontal or vertical lines, for the others cross it
    // at most twice.
    for (free, fixed) in iproduct!(0..2, (0..4).map(Integer::from)) {
        let section = Poly::from_coefficients(
            f.collect(free).iter().map(|c| c.at(&[fixed.clone(), fixed.clone()]).modulo(p)),
        );
        let place = |root: Integer| if free == 0 { [root, fixed.clone()] } else { [fixed.clone(), root] };
        if !section.is_zero()
            && !section.roots_modulo(p, budget)?.into_iter().map(place).all(|point| is_singular(&point))
        {
            return Ok(None);
        }
    }
    // What is left is conjugate or repeated lines. Their rational points are the vertices v of the
    // cone, with v·∇ = 0.
    let cone = f.homogenize(&[1, 1], f.degree() as u16, 2);
    let gradient = [0, 1, 2].map(|i| cone.derivative(i));
    let mut vertices: Matrix<Integer> = identity(3);
    for (monomial, _) in gradient.iter().flat_map(Multi::terms) {
        let linear = gradient.iter().map(|partial| partial.coefficient(monomial.exponents())).collect();
        Congruence { linear, modulus: p.clone() }.impose(&mut vertices);
    }
    vertices.retain(|v| !content(v).modulo(p).is_zero());
    let combinations = [[1, 0], [0, 1], [1, 1], [1, 2]].map(|weights| lift::<Integer>(&weights));
    let mut points = Vec::new();
    for v in combinations
        .iter()
        .filter(|_| f.degree() > 0 && !vertices.is_empty())
        .map(|weights| combine(weights, &vertices))
    {
        if !v[2].modulo(p).is_zero() {
            let [x, y] = [0, 1].map(|i| divide(&v[i], &v[2], p, budget));
            points.push([x?, y?]);
        }
    }
    Ok(Some(points.into_iter().unique().collect()))
}
