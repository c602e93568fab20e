//! Rechecks the answers to questions on a quadratic form.

use itertools::Itertools;
use malachite::Integer;
use serde_json::json;

use super::claims::{Claims, NO_PROOF, Status};
use super::quadric::{has_no_point, is_proved};
use super::verdict::{Check, demand, in_field, refuted};
use crate::base::Base;
use crate::budget::Limit;
use crate::field::fraction::Fraction;
use crate::linear::form::Form;
use crate::linear::subspace::kernel;
use crate::linear::{Matrix, is_zero_vector};
use crate::outcome::Outcome;
use crate::quadric::forms::QuadraticForm;
use crate::quadric::witness::Defect;
use crate::ring::Ring;
use crate::text::read::{self, Reader, too_large};
use crate::text::size;

const NO_SPLITTING: &str = "with the rest and the radical they do not split the form";

struct Question<'a, 'b, R> {
    claims: &'a mut Claims<'b>,
    form: Form<Fraction<R>>,
    reader: Reader<'b>,
}

pub(super) fn check_over_q(claims: &mut Claims) -> Check {
    let form = check::<Integer>(claims)?;
    if claims.has("signature") {
        claims.compare("signature", <[usize; 2]>::from(form.signature(claims.budget)?).to_vec())?;
    }
    if claims.has("hasse") {
        let places = form.hasse_invariants(claims.budget)?;
        claims.compare("hasse", places.iter().map(ToString::to_string).collect_vec())?;
    }
    Ok(())
}

/// Returns the form that the question is about.
pub(super) fn check<R: Base>(claims: &mut Claims) -> Check<QuadraticForm<R>> {
    let (form, space) = claims.source()?.form::<R>()?;
    claims.expect_space(&space)?;
    let name = claims.require("question")?;
    let mut question = Question { reader: claims.read, claims, form: Form { gram: form.gram().to_vec() } };
    match name.as_str() {
        Some("diagonal") => question.diagonal(),
        Some("represent") => question.represent(),
        Some("nowhere_zero") => question.nowhere_zero(),
        Some("split") => question.split(),
        Some("equivalent") => question.equivalent(),
        _ => Err(refuted("question", "there is no such question")),
    }?;
    Ok(form)
}

impl<R: Base> Question<'_, '_, R> {
    fn rows(&mut self, key: &str) -> Check<Matrix<Fraction<R>>> {
        self.reader.rows(&self.claims.require(key)?, self.form.size()).map_err(in_field(key))
    }

    /// Σ uᵢ·vᵢ, given up where the budget ends or the sum grows too large.
    fn dot(&self, u: &[Fraction<R>], v: &[Fraction<R>]) -> Result<Fraction<R>, Limit> {
        let mut terms = u.iter().zip(v).filter(|(a, b)| !a.is_zero() && !b.is_zero());
        terms.try_fold(Fraction::zero(), |sum, (a, b)| {
            self.reader.budget.check()?;
            let parts = [&sum, a, b].map(|x| [x.numerator(), x.denominator()]);
            size::have_quick_gcds(parts.concat()).then(|| a.times(b) + &sum).ok_or_else(too_large)
        })
    }

    /// G·v for the Gram matrix G.
    fn polar(&self, v: &[Fraction<R>]) -> Result<Vec<Fraction<R>>, Limit> {
        self.form.gram.iter().map(|row| self.dot(row, v)).collect()
    }

    /// The form in the coordinates of `basis`.
    fn restrict(&self, basis: &[Vec<Fraction<R>>]) -> Result<Form<Fraction<R>>, Limit> {
        let row = |v: &Vec<Fraction<R>>| {
            let polar = self.polar(v)?;
            basis.iter().map(|w| self.dot(w, &polar)).collect()
        };
        Ok(Form { gram: basis.iter().map(row).collect::<Result<_, Limit>>()? })
    }

    /// A multiple of a form without denominators.
    fn integral(&self, form: &Form<Fraction<R>>) -> Result<Form<R>, Limit> {
        let is_small = size::can_clear_denominators(form.gram.iter().flatten(), self.reader.budget)?;
        is_small.then(|| form.integral()).ok_or_else(too_large)
    }

    fn rank(&self, rows: &[Vec<Fraction<R>>]) -> Result<usize, Limit> {
        Ok(kernel(rows, self.claims.budget)?.0.len())
    }

    /// Whether the rows are a basis in which the form is `expected`.
    fn becomes(&self, basis: &Matrix<Fraction<R>>, expected: &Form<Fraction<R>>) -> Result<bool, Limit> {
        let size = self.form.size();
        Ok(basis.len() == size && self.restrict(basis)? == *expected && self.rank(basis)? == size)
    }

    fn radical(&mut self) -> Check<Matrix<Fraction<R>>> {
        let radical = self.rows("radical")?;
        let is_basis = self.rank(&self.form.gram)? + radical.len() == self.form.size()
            && radical
                .iter()
                .map(|v| self.polar(v))
                .process_results(|mut all| all.all(|v| is_zero_vector(&v)))?
            && self.rank(&radical)? == radical.len();
        self.claims.confirm("radical", is_basis, "it is not a basis of the radical").map(|()| radical)
    }

    /// Checks that the obstruction rules out a zero of `form`, as [`has_no_point`] does.
    fn obstruction(&mut self, form: &Form<Fraction<R>>, projective: bool) -> Check {
        let Some(stored) = self.claims.if_status("obstruction", Status::None)? else { return Ok(()) };
        let holds = has_no_point(&self.integral(form)?, projective, &stored, self.reader);
        self.claims.confirm("obstruction", holds.map_err(in_field("obstruction"))?, NO_PROOF)
    }

    fn vector(&mut self, value: &Fraction<R>, is_allowed: fn(&[Fraction<R>]) -> bool) -> Check {
        let Some(stored) = self.claims.if_status("vector", Status::Solved)? else { return Ok(()) };
        let v = self.reader.vector(&stored).map_err(in_field("vector"))?;
        let holds =
            v.len() == self.form.size() && is_allowed(&v) && self.dot(&v, &self.polar(&v)?)? == *value;
        self.claims.confirm("vector", holds, "it is not a solution")?;
        demand(
            "status",
            self.claims.status != Status::None && !self.claims.has("obstruction"),
            "there is a solution",
        )
    }

    fn diagonal(&mut self) -> Check {
        demand("status", self.claims.status != Status::None, "every form has a diagonal")?;
        let (rank, determinant) = (self.rank(&self.form.gram)?, self.form.determinant(self.claims.budget)?);
        self.claims.check("rank", "it is not the form's", |stored| Ok(*stored == rank))?;
        self.claims.check("determinant", "it is not the form's", |stored| {
            Ok(self.reader.scalar(stored)? == determinant)
        })?;
        if let Some(diagonal) = self.claims.if_status("diagonal", Status::Solved)? {
            let diagonal = self.reader.vector(&diagonal).map_err(in_field("diagonal"))?;
            let basis = self.rows("basis")?;
            let holds =
                diagonal.len() == self.form.size() && self.becomes(&basis, &Form::diagonal(&diagonal))?;
            self.claims.confirm("diagonal", holds, "the basis does not give it")?;
            self.radical()?;
        }
        Ok(())
    }

    fn represent(&mut self) -> Check {
        let value = self.reader.scalar(&self.claims.require("value")?).map_err(in_field("value"))?;
        self.vector(&value, |v| !is_zero_vector(v))?;
        let form = if value.is_zero() {
            self.form.clone()
        } else {
            self.form.beside(&Form::diagonal(&[-value.clone()]))
        };
        self.obstruction(&form, value.is_zero())
    }

    fn nowhere_zero(&mut self) -> Check {
        self.vector(&Fraction::zero(), |v| !v.iter().any(Ring::is_zero))?;
        if self.claims.is("obstruction", &json!({"place": null})) {
            self.claims.take("obstruction")?;
            return self.coordinate_vanishes();
        }
        self.obstruction(&self.form.clone(), true)
    }

    /// That every zero has a coordinate 0 has no witness, so the question is answered again.
    fn coordinate_vanishes(&mut self) -> Check {
        match QuadraticForm::new(self.form.gram.clone())?.nowhere_zero(self.claims.budget) {
            Outcome::Solved(_) => Err(refuted("obstruction", "there is a solution")),
            Outcome::Unknown(limit) if limit.is_fault() => Err(limit.into()),
            outcome => {
                let is_none = matches!(outcome, Outcome::None(_));
                self.claims.confirm_or_skip(
                    "obstruction",
                    is_none,
                    "it names no place, and was not found again",
                )
            }
        }
    }

    fn split(&mut self) -> Check {
        demand("status", self.claims.status != Status::None, "every form has a splitting")?;
        let Some(planes) = self.claims.if_status("planes", Status::Solved)? else { return Ok(()) };
        let size = self.form.size();
        let planes = read::list(&planes)
            .and_then(|all| all.iter().map(|plane| self.reader.rows(plane, size)).collect());
        let planes: Vec<Matrix<_>> = planes.map_err(in_field("planes"))?;
        let (rest, radical) = (self.rows("rest")?, self.radical()?);
        let fits = planes.iter().all(|plane| plane.len() == 2)
            && 2 * planes.len() + rest.len() + radical.len() == size;
        demand("planes", fits, NO_SPLITTING)?;
        let on_rest = self.restrict(&rest)?;
        let expected = Form::splitting(planes.len(), &on_rest, radical.len());
        let holds = self.becomes(&[planes.concat(), rest.clone(), radical].concat(), &expected)?;
        self.claims.confirm("planes", holds, NO_SPLITTING)?;
        if rest.is_empty() {
            return Ok(());
        }
        self.claims.expect("obstruction", Status::Solved)?;
        self.obstruction(&on_rest, true)
    }

    fn equivalent(&mut self) -> Check {
        let other = Form {
            gram: QuadraticForm::new(self.rows("other")?).map_err(in_field("other"))?.gram().to_vec(),
        };
        self.claims.expect("matrix", Status::Solved)?;
        if self.claims.has("matrix") {
            let matrix = self.rows("matrix")?;
            let holds = self.becomes(&matrix, &other)?;
            self.claims.confirm("matrix", holds, "it does not turn the one form into the other")?;
        }
        let Some(stored) = self.claims.if_status("obstruction", Status::None)? else { return Ok(()) };
        let obstruction = self.reader.obstruction(&stored).map_err(in_field("obstruction"))?;
        let difference = self.integral(&self.form.beside(&other.map(|x| -x.clone())))?;
        let holds = self.rank(&self.form.gram)? != self.rank(&other.gram)?
            || is_proved(Defect::NotHyperbolic, &difference, &obstruction, self.claims.budget)?;
        self.claims.confirm("obstruction", holds, "the forms are equivalent there")
    }
}
