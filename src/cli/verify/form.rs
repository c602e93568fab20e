//! Rechecks the answers to questions on a quadratic form.

use itertools::Itertools;
use malachite::Integer;

use super::claims::{Claims, ensure, in_field};
use super::quadric::{NO_PROOF, has_no_point};
use super::read;
use crate::base::Base;
use crate::budget::Limit;
use crate::cli::form::rational_invariants;
use crate::cli::record::Status;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::linear::form::Form;
use crate::linear::subspace::kernel;
use crate::linear::{Matrix, is_zero_vector};
use crate::quadric::forms::QuadraticForm;
use crate::quadric::witness::Defect;
use crate::ring::Ring;
use crate::text::problem::{Name, Naming, Source};

struct Question<'a, 'b, R> {
    claims: &'a mut Claims<'b>,
    form: Form<Fraction<R>>,
    parameter: Option<Name>,
}

pub(super) fn over_q(claims: &mut Claims, naming: &Naming) -> Result<(), Error> {
    form::<Integer>(claims, naming)?;
    if claims.has("hasse") {
        let ((form, _), budget) = (Source::new(&claims.input, naming)?.form()?, claims.budget);
        claims.compare(|record| rational_invariants(&form, budget, record))?;
    }
    Ok(())
}

pub(super) fn form<R: Base>(claims: &mut Claims, naming: &Naming) -> Result<(), Error> {
    let (form, _) = Source::new(&claims.input, naming)?.form::<R>()?;
    let name = claims.require("question")?;
    let mut question =
        Question { claims, form: Form { gram: form.gram().to_vec() }, parameter: naming.parameter };
    match name.as_str() {
        Some("diagonal") => question.diagonal(),
        Some("represent") => question.represent(),
        Some("nowhere_zero") => question.nowhere_zero(),
        Some("split") => question.split(),
        Some("equivalent") => question.equivalent(),
        _ => Err(Error::invalid("question: there is no such question")),
    }
}

impl<R: Base> Question<'_, '_, R> {
    fn rows(&mut self, key: &str) -> Result<Matrix<Fraction<R>>, Error> {
        read::rows(&self.claims.require(key)?, self.form.size(), self.parameter).map_err(in_field(key))
    }

    fn rank(&self, rows: &[Vec<Fraction<R>>]) -> Result<usize, Limit> {
        Ok(kernel(rows, self.claims.budget)?.0.len())
    }

    /// Whether the rows are a basis in which the form is `expected`.
    fn becomes(&self, basis: &Matrix<Fraction<R>>, expected: &Form<Fraction<R>>) -> Result<bool, Limit> {
        let size = self.form.size();
        Ok(basis.len() == size && self.rank(basis)? == size && self.form.restrict(basis) == *expected)
    }

    fn radical(&mut self) -> Result<Matrix<Fraction<R>>, Error> {
        let radical = self.rows("radical")?;
        let is_basis = self.rank(&radical)? == radical.len()
            && self.rank(&self.form.gram)? + radical.len() == self.form.size()
            && radical.iter().all(|v| is_zero_vector(&self.form.polar(v)));
        self.claims.confirm("radical", is_basis, "it is not a basis of the radical").map(|()| radical)
    }

    /// Checks that the obstruction rules out a zero of `form`, as [`has_no_point`] does.
    fn obstruction(&mut self, form: &Form<Fraction<R>>, projective: bool) -> Result<(), Error> {
        let (parameter, budget) = (self.parameter, self.claims.budget);
        self.claims.expect("obstruction", Status::None)?;
        self.claims.check("obstruction", NO_PROOF, |stored| {
            has_no_point(&form.integral(), projective, stored, parameter, budget)
        })
    }

    fn vector(&mut self, value: &Fraction<R>, is_allowed: fn(&[Fraction<R>]) -> bool) -> Result<(), Error> {
        self.claims.expect("vector", Status::Solved)?;
        self.claims.check("vector", "it is not a solution", |stored| {
            let v = read::vector(stored, self.parameter)?;
            Ok(v.len() == self.form.size() && is_allowed(&v) && self.form.value(&v) == *value)
        })
    }

    fn diagonal(&mut self) -> Result<(), Error> {
        ensure("status", self.claims.status != Status::None, "every form has a diagonal")?;
        let (rank, determinant) = (self.rank(&self.form.gram)?, self.form.determinant(self.claims.budget)?);
        self.claims.check("rank", "it is not the form's", |stored| Ok(*stored == rank))?;
        self.claims.check("determinant", "it is not the form's", |stored| {
            Ok(read::scalar(stored, self.parameter)? == determinant)
        })?;
        if let Some(diagonal) = self.claims.if_status("diagonal", Status::Solved)? {
            let (diagonal, basis) =
                (Form::diagonal(&read::vector(&diagonal, self.parameter)?), self.rows("basis")?);
            let holds = self.becomes(&basis, &diagonal)?;
            self.claims.confirm("diagonal", holds, "the basis does not give it")?;
            self.radical()?;
        }
        Ok(())
    }

    fn represent(&mut self) -> Result<(), Error> {
        let value = read::scalar(&self.claims.require("value")?, self.parameter)?;
        self.vector(&value, |v| !is_zero_vector(v))?;
        let form = if value.is_zero() {
            self.form.clone()
        } else {
            self.form.beside(&Form::diagonal(&[-value.clone()]))
        };
        self.obstruction(&form, value.is_zero())
    }

    fn nowhere_zero(&mut self) -> Result<(), Error> {
        self.vector(&Fraction::zero(), |v| !v.iter().any(Ring::is_zero))?;
        if self.claims.get("obstruction").is_some_and(|stored| stored["place"].is_null()) {
            self.claims.take("obstruction");
            self.claims.skip("obstruction", "it names no place, so it needs the search again");
            return Ok(());
        }
        self.obstruction(&self.form.clone(), true)
    }

    fn split(&mut self) -> Result<(), Error> {
        ensure("status", self.claims.status != Status::None, "every form has a splitting")?;
        let Some(planes) = self.claims.if_status("planes", Status::Solved)? else { return Ok(()) };
        let planes =
            read::list(&planes)?.iter().map(|plane| read::rows(plane, self.form.size(), self.parameter));
        let planes: Vec<_> = planes.try_collect().map_err(in_field("planes"))?;
        let (rest, radical) = (self.rows("rest")?, self.radical()?);
        let expected = Form::splitting(planes.len(), &self.form.restrict(&rest), radical.len());
        let holds = self.becomes(&[planes.concat(), rest.clone(), radical].concat(), &expected)?;
        self.claims.confirm("planes", holds, "with the rest and the radical they do not split the form")?;
        if !rest.is_empty() {
            self.claims.expect("obstruction", Status::Solved)?;
        }
        self.obstruction(&self.form.restrict(&rest), true)
    }

    fn equivalent(&mut self) -> Result<(), Error> {
        let other = Form {
            gram: QuadraticForm::new(self.rows("other")?).map_err(in_field("other"))?.gram().to_vec(),
        };
        self.claims.expect("matrix", Status::Solved)?;
        if self.claims.has("matrix") {
            let matrix = self.rows("matrix")?;
            let holds = self.becomes(&matrix, &other)?;
            self.claims.confirm("matrix", holds, "it does not turn the one form into the other")?;
        }
        let ranks_differ = self.rank(&self.form.gram)? != self.rank(&other.gram)?;
        let (difference, budget) =
            (self.form.beside(&other.map(|x| -x.clone())).integral(), self.claims.budget);
        self.claims.expect("obstruction", Status::None)?;
        self.claims.check("obstruction", "the forms are equivalent there", |stored| {
            let obstruction = read::obstruction(stored, self.parameter, budget)?;
            Ok(ranks_differ || Defect::NotHyperbolic.is_proved(&difference, &obstruction, budget)?)
        })
    }
}
