//! The steps of `solve` that differ between Q and Q(t).

use malachite::Integer;

use super::family::Family;
use super::solver::Solver;
use crate::base::Base;
use crate::budget::Limit;
use crate::genus_one::GenusOneCurve;
use crate::genus_one::base_point::{Nearby, nearby};
use crate::outcome::Failure;
use crate::poly::Poly;
use crate::variety::point::Point;

/// A domain over whose fractions a [`System`](crate::System) is solved: [`Integer`] or [`Poly`].
pub trait SolveBase: Base {
    /// The solutions on a curve of genus one, whose singular points are given.
    #[doc(hidden)]
    fn on_genus_one(
        solver: &mut Solver<Self>,
        curve: &GenusOneCurve<Self>,
        singular: &[Point<Self>],
    ) -> Result<(), Limit>;

    /// The solutions on a piece that is no quadric, and no curve of genus 0 or 1.
    #[doc(hidden)]
    fn on_other(solver: &mut Solver<Self>) -> Result<(), Limit>;

    /// The positive members of a family.
    #[doc(hidden)]
    fn on_family(_: &mut Solver<Self>, _: &Family<Self>) -> Result<(), Limit> {
        Ok(())
    }
}

impl SolveBase for Integer {
    fn on_genus_one(
        solver: &mut Solver<Self>,
        curve: &GenusOneCurve<Self>,
        singular: &[Point<Self>],
    ) -> Result<(), Limit> {
        solver.on_genus_one(curve, singular)
    }

    fn on_other(solver: &mut Solver<Self>) -> Result<(), Limit> {
        solver.on_other()
    }

    fn on_family(solver: &mut Solver<Self>, family: &Family<Self>) -> Result<(), Limit> {
        solver.on_family(family)
    }
}

impl SolveBase for Poly {
    /// There is no descent over Q(t), so unless a fibre has no point the curve is only searched.
    fn on_genus_one(
        solver: &mut Solver<Self>,
        curve: &GenusOneCurve<Self>,
        singular: &[Point<Self>],
    ) -> Result<(), Limit> {
        match nearby(curve, &solver.budget) {
            Ok(Nearby::Point(point)) => solver.offer(&point).map(drop)?,
            Ok(Nearby::Nothing(_)) => {}
            Err(Failure::Unknown(limit)) => return Err(limit),
            Err(Failure::None(obstruction)) => {
                solver.case.obstruction = Some(obstruction);
                return solver.exhaust(singular);
            }
        }
        solver.search()
    }

    fn on_other(solver: &mut Solver<Self>) -> Result<(), Limit> {
        solver.search()
    }
}
