//! Zeros of forms over Q(t) in four or more variables.
//!
//! No decision procedure is known. "None" is proved by residue forms or by one fibre, and a zero is
//! sought among constant vectors and in plane sections. With four variables and a square determinant
//! that is complete, because the form then has a zero exactly when any plane section has.

use itertools::{Itertools, iproduct};
use malachite::Integer;

use super::base::QuadricBase;
use super::integer_zero::{check_locally, direct_search};
use super::isotropy::{self, point};
use crate::budget::{Budget, Limit};
use crate::conic;
use crate::conic::base::ConicBase;
use crate::conic::fibres::small_integers;
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::linear::form::Form;
use crate::linear::jordan::residue_forms;
use crate::linear::subspace::find_small_vector;
use crate::linear::{Matrix, combine, triple_product, unit_vector, within};
use crate::outcome::{Attempt, Failure, Obstruction};
use crate::poly::Poly;
use crate::ring::{Ring, content};

/// The fibres t = a/b with |a| and b up to this are tested at every prime.
const FIBRE_HEIGHT: i64 = 8;
const CONSTANT_VECTORS: usize = 200_000;
const PLANES: usize = 30_000;
/// The highest degree in the coordinates that a plane fixes.
const PLANE_DEGREE: usize = 2;

impl QuadricBase for Poly {
    fn quadric_zero(form: &Form<Self>, budget: &Budget) -> Attempt<Vec<Self>> {
        zero(form, budget)
    }

    /// Subtracts multiples of one vector from another for as long as that lowers a degree.
    fn shorten(basis: &mut Matrix<Self>, budget: &Budget) -> Result<(), Limit> {
        let (degree, mut changed) = (|v: &[Self]| v.iter().map(Poly::degree).max(), true);
        while std::mem::take(&mut changed) {
            for (i, j) in iproduct!(0..basis.len(), 0..basis.len()).filter(|(i, j)| i != j) {
                budget.check()?;
                let k = Self::nearest_multiple(&basis[i], &basis[j], budget)?;
                let shorter = within::add_multiple(&basis[i], &-k, &basis[j], budget)?;
                changed |= degree(&shorter) < degree(&basis[i]);
                let best = if degree(&shorter) < degree(&basis[i]) { shorter } else { basis[i].clone() };
                basis[i] = within::primitive(best, budget)?;
            }
        }
        Ok(())
    }
}

fn zero(form: &Form<Poly>, budget: &Budget) -> Attempt<Vec<Poly>> {
    let determinant = form.determinant(budget)?;
    check_residues(form, &determinant, budget)?;
    let small = iproduct!(1..=FIBRE_HEIGHT, 0..=FIBRE_HEIGHT, [1, -1])
        .map(|(b, a, sign)| Fraction::ratio(&(a * sign).into(), &b.into()));
    check_fibres(form, small.unique().filter(|t| !determinant.evaluate(t).is_zero()), budget)?;
    // The signature is constant between the real roots of the determinant.
    check_fibres(form, determinant.separators(budget)?.into_iter(), budget)?;
    let is_smooth =
        |t: &Integer| [&determinant, &form.gram[0][0]].iter().all(|x| !x.integer_value(t).is_zero());
    let smooth = small_integers().find(is_smooth).ok_or(Limit::Fault("some fibre is smooth"))?.into();
    let constant = |v: &[Integer]| v.iter().cloned().map(Poly::integer).collect_vec();
    if let Some(zero) = direct_search(
        &fibre(form, &smooth),
        CONSTANT_VECTORS,
        |v| budget.check().is_ok() && form.value(&constant(v)).is_zero(),
        budget,
    )? {
        return Ok(constant(&zero));
    }
    if form.size() > 4 || determinant.sqrt().is_none() {
        return Ok(plane_sections(form, budget)?);
    }
    match point(&form.select(&[0, 1, 2]), true, budget) {
        Ok(point) => Ok([point.homogeneous, vec![Poly::zero()]].concat()),
        // The section's fibre may be a singular one of the form, but all smooth fibres are alike.
        Err(Failure::None(Obstruction::Fibre { place, .. })) => {
            Err(Obstruction::Fibre { at: smooth, place }.into())
        }
        Err(failure) => Err(failure),
    }
}

fn check_residues(form: &Form<Poly>, determinant: &Poly, budget: &Budget) -> Attempt<()> {
    for (prime, _) in determinant.factor(budget)?.primes {
        if is_anisotropic_at(form, &prime, budget)? {
            return Err(Obstruction::Residue(prime).into());
        }
    }
    let length = form.entries().map(|entry| entry.numerators().len()).max().unwrap_or(0);
    let reversed = form.map(|entry| {
        Poly::from_coefficients((0..length).rev().map(|i| entry.coefficient(i).numerator().clone()))
    });
    if is_anisotropic_at(&reversed, &Poly::t(), budget)? { Err(Obstruction::Infinity.into()) } else { Ok(()) }
}

fn fibre(form: &Form<Poly>, t: &Fraction<Integer>) -> Form<Integer> {
    form.map(|entry| entry.evaluate(t)).integral()
}

/// Fails if one of these smooth fibres is seen, without hard factoring, to have no point.
fn check_fibres(
    form: &Form<Poly>,
    values: impl Iterator<Item = Fraction<Integer>>,
    budget: &Budget,
) -> Attempt<()> {
    let cheaply = budget.without_splitting();
    for at in values {
        budget.check()?;
        if let Err(Failure::None(Obstruction::Local(place))) = check_locally(&fibre(form, &at), &cheaply) {
            return Err(Obstruction::Fibre { at, place }.into());
        }
    }
    Ok(())
}

/// Whether both residue forms are shown to have no zero (Springer's theorem). One in three or more
/// variables is only decided where the residue field is Q.
fn is_anisotropic_at(form: &Form<Poly>, prime: &Poly, budget: &Budget) -> Result<bool, Limit> {
    for residue_form in residue_forms(&form.jordan(prime, budget)?) {
        let units = residue_form.into_iter().map(|(_, unit)| unit).collect_vec();
        let is_anisotropic = match (&units[..], prime.numerators()) {
            ([] | [_], _) => true,
            ([a, b], _) => (-a.times(b)).sqrt_mod_prime(prime, budget)?.is_none(),
            (_, [constant, slope]) => {
                let constants = fibre(&Form::diagonal(&units), &Fraction::ratio(&-constant, slope));
                matches!(isotropy::zero(&constants, &budget.without_splitting()), Err(Failure::None(_)))
            }
            _ => false,
        };
        if !is_anisotropic {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Solves the conics on planes that leave two coordinates free and fix the ratios of the others to
/// small polynomials.
fn plane_sections(form: &Form<Poly>, budget: &Budget) -> Result<Vec<Poly>, Limit> {
    let (size, cheaply) = (form.size(), budget.without_splitting());
    let pairs = (0..size).array_combinations::<2>().collect_vec();
    let try_plane = |ratios: &[Poly], [i, j]: [usize; 2]| {
        let mut third = ratios.to_vec();
        third.insert(i, Poly::zero());
        third.insert(j, Poly::zero());
        let plane = [unit_vector(size, i), unit_vector(size, j), third];
        budget.check()?;
        let section = form.restrict_within(&plane, budget)?.primitive();
        // One insoluble fibre is much cheaper to find than a square root in a number field.
        let is_refuted = |t: Integer| {
            let fibre = section.map(|entry| entry.integer_value(&t)).primitive();
            !triple_product(&fibre.gram).is_zero()
                && matches!(conic::zero(&fibre, &cheaply), Err(Failure::None(_)))
        };
        if small_integers().take(9).any(is_refuted) {
            return Ok(None);
        }
        match point(&section, true, &cheaply) {
            Ok(point) => Ok(Some(combine(&point.homogeneous, &plane))),
            Err(Failure::None(_) | Failure::Unknown(Limit::Factoring(_))) => budget.check().map(|()| None),
            Err(Failure::Unknown(limit)) => Err(limit),
        }
    };
    let found = find_small_vector((size - 2) * (PLANE_DEGREE + 1), PLANES.div_ceil(pairs.len()), |v| {
        let ratios = (0..size - 2)
            .map(|k| Poly::from_coefficients(v.iter().skip(k).step_by(size - 2).copied()))
            .collect_vec();
        content(&ratios)
            .is_one()
            .then(|| pairs.iter().find_map(|&pair| try_plane(&ratios, pair).transpose()))
            .flatten()
    });
    found.unwrap_or_else(|| {
        Err(Limit::Search(format!(
            "no obstruction was found, and no point among {CONSTANT_VECTORS} constant vectors or on {PLANES} planes \
             of degree at most {PLANE_DEGREE}"
        )))
    })
}
