//! Forms G₀ + t·G₁. By the theorem of Amer and Brumer one has a zero over Q(t) exactly when G₀ and G₁ have
//! a common zero over Q.

use itertools::Itertools;
use malachite::Integer;

use super::isotropy::point;
use super::model::Model;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::integer::symbol::Place;
use crate::linear::form::Form;
use crate::linear::{Matrix, combine, identity};
use crate::outcome::{Attempt, Failure, Obstruction};
use crate::ring::Ring;

/// The forms G₀ and G₁.
pub(crate) struct Pencil(pub [Form<Integer>; 2]);

/// What is asked of two quadrics in space that meet in a smooth curve. The solver for curves of genus one,
/// which is built on this module, implements it.
pub(crate) trait BaseCurve {
    /// A common zero, or a place of Q with none.
    fn common_zero(&self, budget: &Budget) -> Attempt<Vec<Integer>>;

    /// Whether there is no common zero at `place`.
    fn is_insoluble_at(&self, place: &Place, budget: &Budget) -> Result<bool, Limit>;
}

/// The common zeros of a pencil, in the cases that are understood.
pub(super) enum BaseLocus {
    /// The rational zeros of G₁ fill one or two linear spaces. Each has its basis, and G₀ on it.
    Linear(Vec<(Matrix<Integer>, Form<Integer>)>),
    /// A curve of genus one.
    Curve(Pencil),
}

impl BaseLocus {
    /// That of a model whose norms are 0 and 1. G₁ is then nonsingular on the vectors of norm 1.
    pub(super) fn of(model: &Model, budget: &Budget) -> Result<Option<Self>, Limit> {
        if !model.norms.iter().all(|norm| (0..=1).contains(norm)) {
            return Ok(None);
        }
        let [constant, slope] = [0, 1].map(|power| model.form.map(|x| x.coefficient(power)).integral());
        let (size, rank) = (slope.size(), model.degree() as usize);
        if rank > 2 {
            let determinant = model.form.determinant(budget)?;
            let is_smooth = size == 4 && determinant.gcd_within(&determinant.derivative(), budget)?.is_unit();
            return Ok(is_smooth.then_some(Self::Curve(Pencil([constant, slope]))));
        }
        let mut radical = identity(size);
        let plane = radical.split_off(size - rank);
        let spaces = match (rank == 2).then(|| binary_zeros(&slope.restrict(&plane))).flatten() {
            Some(zeros) => zeros.map(|zero| [radical.clone(), vec![combine(&zero, &plane)]].concat()).into(),
            None => vec![radical],
        };
        let with_form =
            |space: Matrix<Integer>| constant.restrict_within(&space, budget).map(|on| (space, on));
        Ok(Some(Self::Linear(spaces.into_iter().map(with_form).try_collect()?)))
    }

    /// A rational point.
    pub(super) fn point(&self, budget: &Budget) -> Attempt<Vec<Integer>> {
        let mut places = Vec::new();
        let mut note = |failure| match failure {
            Failure::None(Obstruction::Local(place)) => {
                places.push(place);
                Ok(())
            }
            Failure::None(_) => Err(Limit::Fault("an obstruction over Q is at a place")),
            Failure::Unknown(limit) => Err(limit),
        };
        match self {
            Self::Curve(pencil) => match pencil.common_zero(budget) {
                Ok(zero) => return Ok(zero),
                Err(failure) => note(failure)?,
            },
            Self::Linear(spaces) => {
                for (basis, form) in spaces {
                    match point(form, true, budget) {
                        Ok(point) => return Ok(combine(&point.homogeneous, basis)),
                        Err(failure) => note(failure)?,
                    }
                }
                // G₀ on the radical of G₁, and G₁ on the rest, are the residue forms at infinity.
                if spaces.len() == 1 {
                    return Err(Obstruction::Infinity.into());
                }
            }
        }
        Err(Obstruction::Pencil(places).into())
    }
}

/// The two zeros of a nonsingular binary form, if they are rational.
fn binary_zeros(form: &Form<Integer>) -> Option<[[Integer; 2]; 2]> {
    let (a, b, c) = (&form.gram[0][0], &form.gram[0][1], &form.gram[1][1]);
    let root = form.discriminant(0, 1).sqrt()?;
    Some(match a.is_zero() {
        true => [[Integer::one(), Integer::zero()], [-c, b.scaled(2)]],
        false => [[&root - b, a.clone()], [-root - b, a.clone()]],
    })
}
