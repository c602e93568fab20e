//! Zeros of forms over Q(t) in four or more variables.
//!
//! No decision procedure is known. "None" is proved by residue forms, by one fibre, or on a reduced model
//! that is linear in t. With four variables and a square determinant the form has a zero exactly when any
//! plane section has. Otherwise a zero is sought by its degree and in plane sections.

use itertools::{Itertools, iproduct};
use malachite::Integer;

use super::base::QuadricBase;
use super::degree_search::DegreeSearch;
use super::integer_zero::{check_locally, direct_search};
use super::isotropy::{self, point};
use super::model::Model;
use super::pencil::BaseLocus;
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
/// So many constant vectors are tried before the form is reduced, and so many in all.
const FIRST_CONSTANT_VECTORS: usize = 3000;
const CONSTANT_VECTORS: usize = 200_000;
/// The nodes of some rounds of the search by degree, and then a number of planes.
type Stage = (&'static [u64], usize);
const STAGES: [Stage; 2] = [(&[20_000, 160_000], 600), (&[1_300_000, 10_000_000, 40_000_000], PLANES)];
const PLANES: usize = 30_000;
/// The highest degree in the coordinates that a plane fixes.
const PLANE_DEGREE: usize = 2;

impl QuadricBase for Poly {
    fn quadric_zero(form: &Form<Self>, budget: &Budget) -> Attempt<Vec<Self>> {
        zero(form, budget)
    }

    fn small_basis(form: &Form<Self>, budget: &Budget) -> Result<Matrix<Self>, Limit> {
        Ok(Model::new(form, budget)?.basis)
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
    let is_section_enough = form.size() == 4 && determinant.sqrt().is_some();
    let count = if is_section_enough { CONSTANT_VECTORS } else { FIRST_CONSTANT_VECTORS };
    if let Some(zero) = constant_zero(form, count, budget)? {
        return Ok(zero);
    } else if !is_section_enough {
        return by_model(form, budget);
    }
    match point(&form.select(&[0, 1, 2]), true, budget) {
        Ok(point) => Ok([point.homogeneous, vec![Poly::zero()]].concat()),
        // The section's fibre may be a singular one of the form, but all smooth fibres are alike.
        Err(Failure::None(Obstruction::Fibre { place, .. })) => {
            Err(Obstruction::Fibre { at: smooth_value(form, budget)?, place }.into())
        }
        Err(failure) => Err(failure),
    }
}

/// A small t at which the fibre is smooth and keeps its first entry.
fn smooth_value(form: &Form<Poly>, budget: &Budget) -> Result<Fraction<Integer>, Limit> {
    let determinant = form.determinant(budget)?;
    let is_smooth =
        |t: &Integer| [&determinant, &form.gram[0][0]].iter().all(|x| !x.integer_value(t).is_zero());
    Ok(small_integers().find(is_smooth).ok_or(Limit::Fault("some fibre is smooth"))?.into())
}

/// A zero among so many small constant vectors. It is a zero of every fibre.
fn constant_zero(form: &Form<Poly>, count: usize, budget: &Budget) -> Result<Option<Vec<Poly>>, Limit> {
    let constant = |v: &[Integer]| v.iter().cloned().map(Poly::integer).collect_vec();
    let is_zero = |v: &[Integer]| budget.check().is_ok() && form.value(&constant(v)).is_zero();
    let zero = direct_search(&fibre(form, &smooth_value(form, budget)?), count, is_zero, budget)?;
    Ok(zero.map(|zero| constant(&zero)))
}

/// Decides on the reduced model where that is possible, and searches otherwise.
fn by_model(form: &Form<Poly>, budget: &Budget) -> Attempt<Vec<Poly>> {
    let model = Model::new(form, budget)?;
    if let Some(zero) = model.evident_zero() {
        return Ok(zero);
    }
    if let Some(locus) = BaseLocus::of(&model, budget)? {
        return by_pencil(form, &model, &locus, budget);
    } else if model.degree() <= 2 {
        // The norms (0, …, 0, 2) would have been evened out by a zero of their leading form.
        return Err(Obstruction::Infinity.into());
    }
    let constants = (0..form.size()).filter(|&i| model.norms[i] == 0).collect_vec();
    if constants.len() > 1
        && let Ok(mut zero) = isotropy::zero(&model.leading_form(&constants), &budget.without_splitting())
    {
        zero.resize(form.size(), Integer::zero());
        return Ok(model.lift(zero, budget)?);
    }
    Ok(search(form, &model, &STAGES, budget)?)
}

/// A constant zero of a linear model. A short search comes before any hard factoring.
fn by_pencil(form: &Form<Poly>, model: &Model, locus: &BaseLocus, budget: &Budget) -> Attempt<Vec<Poly>> {
    let mut zero = locus.point(&budget.without_splitting());
    if let Err(Failure::Unknown(Limit::Factoring(_))) = zero {
        match search(form, model, &STAGES[..1], budget) {
            Err(Limit::Search(_)) => zero = locus.point(budget),
            found => return Ok(found?),
        }
    }
    if let Err(Failure::Unknown(Limit::Search(reason))) = &mut zero {
        reason.insert_str(0, "the form reduces to a pencil of quadrics, and on the curve that they share ");
    }
    Ok(model.lift(zero?, budget)?)
}

/// Searches among constants, by degree in the given basis and in the model's, and on planes.
fn search(form: &Form<Poly>, model: &Model, stages: &[Stage], budget: &Budget) -> Result<Vec<Poly>, Limit> {
    if let Some(zero) = constant_zero(form, CONSTANT_VECTORS, budget)? {
        return Ok(zero);
    }
    let is_new = model.basis.iter().flatten().any(|x| x.degree() > Some(0));
    let (mut given, mut reduced) = (DegreeSearch::new(form), is_new.then(|| DegreeSearch::new(&model.form)));
    let mut planes_done = 0;
    for &(rounds, planes) in stages {
        for &nodes in rounds {
            let found = given.round(nodes, budget);
            budget.cover(|| no_point(&given, planes_done));
            if let Some(zero) = found? {
                return Ok(zero);
            } else if let Some(reduced) = &mut reduced
                && let Some(zero) = reduced.round(nodes, budget)?
            {
                return within::combine(&zero, &model.basis, budget);
            }
        }
        if let Some(zero) = plane_sections(form, planes, budget)? {
            return Ok(zero);
        }
        planes_done = planes;
    }
    Err(Limit::Search(format!(
        "no obstruction was found, the reduced determinant has degree {}, and there is {}",
        model.degree(),
        no_point(&given, planes_done)
    )))
}

/// What the search has ruled out, in words.
fn no_point(by_degree: &DegreeSearch, planes: usize) -> String {
    let degrees = by_degree.covered().iter().map(|words| format!("up to {words}, ")).join("");
    let on_planes = match planes {
        0 => String::new(),
        _ => format!(" or on {planes} planes of degree at most {PLANE_DEGREE}"),
    };
    format!("no point {degrees}among {CONSTANT_VECTORS} constant vectors{on_planes}")
}

fn check_residues(form: &Form<Poly>, determinant: &Poly, budget: &Budget) -> Attempt<()> {
    for (prime, _) in determinant.factor(budget)?.primes {
        if is_anisotropic_at(form, &prime, budget)? {
            return Err(Obstruction::Residue(prime).into());
        }
    }
    let is_anisotropic = is_anisotropic_at(&at_infinity(form), &Poly::t(), budget)?;
    if is_anisotropic { Err(Obstruction::Infinity.into()) } else { Ok(()) }
}

/// A multiple of a form with integer coefficients, with 1/t for t.
pub(super) fn at_infinity(form: &Form<Poly>) -> Form<Poly> {
    let length = form.entries().map(|entry| entry.numerators().len()).max().unwrap_or(0);
    form.map(|entry| {
        Poly::from_coefficients((0..length).rev().map(|i| entry.coefficient(i).numerator().clone()))
    })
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
fn plane_sections(form: &Form<Poly>, count: usize, budget: &Budget) -> Result<Option<Vec<Poly>>, Limit> {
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
    let found = find_small_vector((size - 2) * (PLANE_DEGREE + 1), count.div_ceil(pairs.len()), |v| {
        let ratios = (0..size - 2)
            .map(|k| Poly::from_coefficients(v.iter().skip(k).step_by(size - 2).copied()))
            .collect_vec();
        content(&ratios)
            .is_one()
            .then(|| pairs.iter().find_map(|&pair| try_plane(&ratios, pair).transpose()))
            .flatten()
    });
    found.transpose()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_round_leaves_word_of_the_degrees_that_it_has_covered() {
        let entries = [&[1][..], &[1], &[0, 0, 0, 1], &[3, 1]].map(|c| Poly::from_coefficients(c.to_vec()));
        let (form, budget) = (Form::diagonal(&entries), Budget::unlimited().keeping_coverage());
        let model = Model::new(&form, &budget).unwrap();
        assert!(matches!(search(&form, &model, &[(&[20_000], 1)], &budget), Err(Limit::Search(_))));
        let covered = budget.covered().unwrap();
        assert!(covered.starts_with("no point up to degree ") && !covered.contains("planes"), "{covered}");
    }
}
