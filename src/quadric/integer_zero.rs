//! Zeros of forms over Q in four or more variables.
//!
//! Where a form has rank 3 or more modulo an odd prime, so has a general plane section, and that is
//! locally soluble. So only the primes of the 3 × 3 minors' gcd, and 2, are tested and minimised at.
//! After that a fair share of all plane sections are soluble conics. They are tried until one has a
//! determinant that is prime apart from small factors, so that nothing more needs factoring. The zero
//! is about as large as the entries of the reduced form.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::FloorSqrt;

use super::base::QuadricBase;
use super::minimize::minimize;
use crate::budget::{Budget, Limit};
use crate::conic;
use crate::domain::{Domain, bits};
use crate::integer::factor::each_prime;
use crate::integer::symbol::{Place, hilbert_symbol, is_local_square};
use crate::linear::form::Form;
use crate::linear::lll;
use crate::linear::majorant::Majorant;
use crate::linear::sublattice::{Congruence, Sublattice};
use crate::linear::subspace::{find_small_vector, lift};
use crate::linear::wide::Wide;
use crate::linear::{Matrix, adjugate, blend, combine, identity, primitive, triple_product};
use crate::outcome::{Attempt, Failure, Obstruction};
use crate::ring::{Ring, content};
use crate::word::Dice;

/// How many vectors the direct search tries: about the cost of a few conics.
const DIRECT_TRIES: usize = 3000;

impl QuadricBase for Integer {
    fn quadric_zero(form: &Form<Self>, budget: &Budget) -> Attempt<Vec<Self>> {
        zero(form, budget)
    }

    /// If m² divides the determinant and the form has corank 1 modulo m, then m² divides it on its radical.
    fn small_basis(form: &Form<Self>, budget: &Budget) -> Result<Matrix<Self>, Limit> {
        let majorant = Majorant::new(form, budget)?;
        let (minors, mut congruences) = (content(adjugate(&form.gram).iter().flatten()), Vec::new());
        let visit = |m: &Integer, is_prime: bool| {
            let is_evident = !is_prime
                && m.sqrt().is_none()
                && minors.gcd(m).is_one()
                && majorant.determinant().checked_div(&m.squared()).is_some();
            if is_prime {
                congruences.extend(minimize(form, m, budget)?.lattice.congruences);
            } else if is_evident {
                congruences.extend(
                    form.gram.iter().map(|row| Congruence { linear: row.clone(), modulus: m.clone() }),
                );
            }
            Ok(is_prime || is_evident)
        };
        match each_prime(majorant.determinant(), &[&minors], &budget.without_splitting(), visit) {
            Ok(()) | Err(Limit::Factoring(_)) => majorant.reduced_basis(&congruences, budget),
            Err(limit) => Err(limit),
        }
    }

    fn shorten(basis: &mut Matrix<Self>, budget: &Budget) -> Result<(), Limit> {
        let weights = vec![Wide::of(&Self::one()); basis.first().map_or(0, Vec::len)];
        lll::reduce(basis, &weights, budget)
    }
}

fn zero(form: &Form<Integer>, budget: &Budget) -> Attempt<Vec<Integer>> {
    let majorant = Majorant::new(form, budget)?;
    check_infinity_and_two(&majorant)?;
    let mut basis = majorant.reduced_basis(&[], budget)?;
    let mut reduced = form.restrict_within(&basis, budget)?;
    if let Some(zero) = direct_search(&reduced, DIRECT_TRIES, |_| true, budget)? {
        return Ok(combine(&zero, &basis));
    }
    let lattice = minimal_lattice(form, &majorant, budget)?;
    if !lattice.congruences.is_empty() {
        basis = majorant.reduced_basis(&lattice.congruences, budget)?;
        reduced = form.restrict_within(&basis, budget)?.primitive();
        if let Some(zero) = direct_search(&reduced, DIRECT_TRIES, |_| true, budget)? {
            return Ok(combine(&zero, &basis));
        }
    }
    Ok(combine(&plane_sections(&reduced, budget)?, &basis))
}

/// The product of the Hilbert symbols of all pairs of coefficients in a diagonal form.
pub(super) fn hasse_invariant(majorant: &Majorant, place: &Place) -> i8 {
    // Up to squares each minor is the product of the weights so far.
    majorant
        .squares
        .iter()
        .zip(majorant.weights.iter().skip(1))
        .map(|(square, next)| hilbert_symbol(&square.minor, next, place))
        .product()
}

/// Serre, *A Course in Arithmetic*, IV.2.2: from rank 5 on every p-adic form has a zero.
pub(crate) fn check_prime(majorant: &Majorant, p: &Integer) -> Result<(), Obstruction> {
    let (place, minus_one) = (Place::Prime(p.clone()), Integer::from(-1));
    let is_anisotropic = majorant.squares.len() == 4
        && is_local_square(majorant.determinant(), &place)
        && hasse_invariant(majorant, &place) != hilbert_symbol(&minus_one, &minus_one, &place);
    if is_anisotropic { Err(Obstruction::Local(place)) } else { Ok(()) }
}

fn check_infinity_and_two(majorant: &Majorant) -> Result<(), Obstruction> {
    match majorant.signature() {
        (0, _) | (_, 0) => Err(Obstruction::Local(Place::Real)),
        _ => check_prime(majorant, &Integer::from(2)),
    }
}

/// Checks, and returns, every prime at which the form has rank below 3, and perhaps a few more.
fn critical_primes(form: &Form<Integer>, majorant: &Majorant, budget: &Budget) -> Attempt<Vec<Integer>> {
    let (mut dice, mut gcd) = (Dice::default(), majorant.determinant().magnitude());
    for _ in 0..12 {
        if !gcd.is_one() {
            let plane =
                [(); 3].map(|()| (0..form.size()).map(|_| Integer::from(dice.below(1 << 8))).collect());
            gcd = gcd.gcd_within(&triple_product(&form.restrict_within(&plane, budget)?.gram), budget)?;
        }
    }
    let mut primes = Vec::new();
    each_prime(&gcd, &form.entries().collect_vec(), budget, |p, is_prime| -> Attempt<bool> {
        if is_prime {
            check_prime(majorant, p)?;
            primes.push(p.clone());
        }
        Ok(is_prime)
    })?;
    Ok(primes)
}

/// Fails with a place at which a nonsingular form in four or more variables has no zero, if there is one.
pub(super) fn check_locally(form: &Form<Integer>, budget: &Budget) -> Attempt<()> {
    let majorant = Majorant::new(form, budget)?;
    check_infinity_and_two(&majorant)?;
    if form.size() == 4 { critical_primes(form, &majorant, budget).map(drop) } else { Ok(()) }
}

/// Minimises where the plane sections need it, and at evident primes where it makes the zero smaller.
fn minimal_lattice(
    form: &Form<Integer>,
    majorant: &Majorant,
    budget: &Budget,
) -> Attempt<Sublattice<Integer>> {
    let (determinant, size) = (majorant.determinant(), form.size() as u64);
    let mut needed = critical_primes(form, majorant, budget)?;
    needed.push(Integer::from(2));
    let mut primes = needed.clone();
    if size > 4 {
        // A composite that is left over only costs some size.
        _ = each_prime(determinant, &[], &budget.without_splitting(), |p, is_prime| {
            primes.extend(is_prime.then(|| p.clone()));
            Ok::<_, Limit>(is_prime)
        });
    }
    let mut lattice = Sublattice::whole();
    for p in primes.iter().unique() {
        let valuation = determinant.remove_within(p, budget)?.0;
        if valuation >= 2 {
            // The zero's majorant is about the divisor times the cube of the reduced entries.
            let minimal = minimize(form, p, budget)?;
            if needed.contains(p) || minimal.exponent * size + 3 * (minimal.left as u64) < 3 * valuation {
                lattice.intersect(minimal.lattice);
            }
        }
    }
    Ok(lattice)
}

/// A zero that `accept` takes, with small coordinates apart from the first, which is solved for.
pub(super) fn direct_search(
    form: &Form<Integer>,
    tries: usize,
    accept: impl Fn(&[Integer]) -> bool,
    budget: &Budget,
) -> Result<Option<Vec<Integer>>, Limit> {
    Ok(conic::evident_zero(form, budget)?
        .filter(|zero| accept(zero))
        .or_else(|| small_zero(form, tries, accept)))
}

fn small_zero(
    form: &Form<Integer>,
    tries: usize,
    accept: impl Fn(&[Integer]) -> bool,
) -> Option<Vec<Integer>> {
    // In larger entries a zero this small would be a fluke.
    let word = |x: &Integer| i32::try_from(x).ok().map(i128::from);
    let gram: Matrix<i128> =
        form.gram.iter().map(|row| row.iter().map(word).collect()).collect::<Option<_>>()?;
    let mut support = Vec::new();
    find_small_vector(form.size() - 1, tries, |v| {
        support.clear();
        support.extend((1..).zip(v).filter(|(_, x)| **x != 0).map(|(i, &x)| (i, i128::from(x))));
        let polar = |row: &[i128]| support.iter().map(|&(j, y)| row[j] * y).sum::<i128>();
        let (half, value) =
            (polar(&gram[0]), support.iter().map(|&(i, x)| x * polar(&gram[i])).sum::<i128>());
        let discriminant = u64::try_from(half * half - gram[0][0] * value).ok()?;
        let root = Some((discriminant as f64).sqrt() as i128)
            .filter(|root| root * root == i128::from(discriminant))?;
        let zero = |first: i128| {
            let rest = v.iter().map(|&x| gram[0][0] * i128::from(x));
            primitive(std::iter::once(first).chain(rest).map(Integer::from).collect())
        };
        [zero(root - half), zero(-root - half)]
            .into_iter()
            .filter(|zero| accept(zero))
            .min_by_key(|zero| bits(zero))
    })
}

/// A short vector on which a reduced indefinite form has the given sign.
fn anchor(form: &Form<Integer>, negative: bool, budget: &Budget) -> Result<Vec<Integer>, Limit> {
    let fits = |v: &Vec<Integer>| {
        Some(form.value(v)).is_some_and(|value| !value.is_zero() && value.is_negative() == negative)
    };
    if let Some(axis) = identity(form.size()).into_iter().find(fits) {
        return Ok(axis);
    }
    let frame = form.orthogonalize(identity(form.size()), budget)?;
    let exact = frame
        .into_iter()
        .map(|(v, _)| v)
        .find(fits)
        .ok_or(Limit::Fault("an indefinite form takes both signs"))?;
    let rounded = (0..=bits(&exact))
        .rev()
        .map(|shift| exact.iter().map(|x| x.div_rem(&(Integer::one() << shift)).0).collect());
    rounded.into_iter().find(fits).ok_or(Limit::Fault("an unrounded vector keeps its sign"))
}

/// A zero of a reduced, minimised form that has one everywhere locally.
fn plane_sections(form: &Form<Integer>, budget: &Budget) -> Result<Vec<Integer>, Limit> {
    // Each plane holds a vector of a chosen sign, since the cone of that sign may be very thin.
    let anchors = [anchor(form, false, budget)?, anchor(form, true, budget)?];
    let (mut dice, cheaply) = (Dice::default(), budget.without_splitting());
    for count in 0u64.. {
        budget.check()?;
        let radius = 1 + count.isqrt() / 3;
        let mut random = || {
            let mut entry = || dice.below(2) as i64 * (dice.below(2 * radius + 1) as i64 - radius as i64);
            lift::<Integer>(&(0..form.size()).map(|_| entry()).collect_vec())
        };
        let mut plane = [anchors[count as usize % 2].clone(), random(), random()];
        // Planes through one vector can all share a hard factor, so half of them only pass close to it.
        if count % 4 >= 2 {
            let offset = random();
            let weight = (form.value(&offset).magnitude() / form.value(&plane[0]).magnitude()).floor_sqrt()
                + Integer::from(2);
            plane[0] = blend(&weight, &plane[0], &Integer::one(), &offset);
        }
        let section = form.restrict_within(&plane, budget)?.primitive();
        if triple_product(&section.gram).is_zero() {
            continue;
        }
        match conic::zero(&section, &cheaply) {
            Ok(zero) => return Ok(combine(&zero, &plane)),
            Err(Failure::None(_) | Failure::Unknown(Limit::Factoring(_))) => {}
            Err(Failure::Unknown(limit)) => return Err(limit),
        }
    }
    unreachable!("the count does not end")
}
