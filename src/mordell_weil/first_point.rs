//! The search for a first point on a curve of genus one over Q, beyond the small ones.
//!
//! The model itself is searched for as long as a descent on its Jacobian would take. Then the generators of the
//! Jacobian are found, with all the coverings that serve for those, and one point of each class modulo 2, 3 or 4 is
//! lifted. That finds a point of any size, or proves that there is none. Work is estimated and never timed, so the
//! same point is found on every run.

use std::any::Any;
use std::time::Duration;

use itertools::Itertools;
use malachite::Integer;

use super::covering_search::CoveringSearch;
use super::lifting::Jacobian;
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::descent::covering::TwoCovering;
use crate::descent::log::Log;
use crate::domain::{Domain, bits};
use crate::field::fraction::Fraction;
use crate::genus_one::GenusOneCurve;
use crate::genus_one::base_point::{
    LATTICES, Nearby, check_places, nearby, pair_models, point_above, reach_of_lattices,
};
use crate::genus_one::covering_map::CoveringMap;
use crate::genus_one::invariants::{Quartic, discriminant, of_quartic};
use crate::genus_one::pair::Models;
use crate::integer::factor::each_prime;
use crate::linear::subspace::lift;
use crate::outcome::{Attempt, Failure, Obstruction, Outcome, outcome};
use crate::ring::Ring;
use crate::search::lattice::plane::PlaneSearch;
use crate::search::lattice::{MAX_BOUND, radius_for};
use crate::variety::point::Point;

/// The work, in lattices, that the model gets before anything is factored.
const FIRST_WORK: f64 = 2e4;
/// The work that a descent is worth doubles with so many bits of the discriminant.
const DOUBLING_BITS: f64 = 8.0;
/// The most that it is worth with a point of order 2, where it needs no number field.
const ISOGENY_WORK: f64 = 1e6;
/// The local tests get half of the time that is left to factor the discriminant, and at most this.
const FACTORING_TIME: Duration = Duration::from_secs(600);

impl<R: Base> GenusOneCurve<R> {
    /// Finds a point, or proves that there is none: at one place, or from the generators of the Jacobian.
    ///
    /// On a singular plane curve only a point with a rational branch counts.
    ///
    /// A curve of genus one can have points at every place and yet no rational point. Over Q the search goes on
    /// until the budget ends, and then a [`Limit::Search`] says how far it went. Over Q(t) only small points and the
    /// places of a few smooth fibres are tried.
    ///
    /// # Cost
    /// If there is no very small point, that of factoring the discriminant, and then that of
    /// [`EllipticCurve::points`](crate::EllipticCurve::points) on the Jacobian. All of rayon's threads are used.
    pub fn solve(&self, budget: &Budget) -> Outcome<Point<R>> {
        outcome(first_point(self, budget))
    }

    /// Whether `obstruction` is of a kind that [`GenusOneCurve::solve`] gives, and proves that there is no point.
    pub(crate) fn is_obstructed(&self, obstruction: &Obstruction, budget: &Budget) -> Result<bool, Limit> {
        if let Some(smooth) = self.smooth_model(budget)? {
            return smooth.curve.is_obstructed(obstruction, budget);
        } else if self.is_singular() {
            return Ok(false);
        } else if !matches!(obstruction, Obstruction::RankZero | Obstruction::NoLift { .. }) {
            return self.is_locally_obstructed(obstruction, budget);
        }
        // A rank has no witness, so it is proved again.
        let Some(map) = over_q(self).map(|curve| curve.covering_map(budget)).transpose()?.flatten() else {
            return Ok(false);
        };
        let mut remarks = Vec::new();
        match Jacobian::new(map, budget)?.lift_generators(&mut remarks) {
            Ok(Some(_)) => Ok(false),
            Ok(None) => Err(Limit::Search(remarks.join("; "))),
            Err(Failure::None(found)) => Ok(found == *obstruction),
            Err(Failure::Unknown(limit)) => Err(limit),
        }
    }
}

fn over_q<R: Base>(curve: &GenusOneCurve<R>) -> Option<&GenusOneCurve<Integer>> {
    (curve as &dyn Any).downcast_ref()
}

fn first_point<R: Base>(curve: &GenusOneCurve<R>, budget: &Budget) -> Attempt<Point<R>> {
    let reason = match nearby(curve, budget)? {
        Nearby::Point(point) => return Ok(point),
        Nearby::Nothing(reason) => reason,
    };
    if let Some(smooth) = curve.smooth_model(budget)? {
        return Ok(smooth.point_of_plane(&first_point(&smooth.curve, budget)?, budget)?);
    }
    let Some(curve) = over_q(curve) else { return Err(Limit::Search(reason).into()) };
    let Point { homogeneous, projective } = far_point(curve, reason, budget)?;
    Ok(Point { homogeneous: homogeneous.into_iter().map(R::integer).collect(), projective })
}

/// A point of a curve that has none at infinity and no small one, as `reason` says.
fn far_point(curve: &GenusOneCurve<Integer>, reason: String, budget: &Budget) -> Attempt<Point<Integer>> {
    // Two quadrics have had their first rounds.
    let done = if curve.polynomials().len() == 2 { LATTICES } else { 0.0 };
    let round = (1..).take_while(|&round| CoveringSearch::work(round) <= done).count() as i32 + 1;
    let mut search = FarSearch { curve, model: None, round, reach: reason, remarks: Vec::new(), budget };
    let end = match search.run() {
        Err(Failure::Unknown(limit @ (Limit::Time | Limit::Factoring(_) | Limit::Search(_)))) => limit,
        result => return result,
    };
    let reason = [end.to_string(), search.reach].into_iter().chain(search.remarks).join("; ");
    Err(Limit::Search(reason).into())
}

/// How the model itself is searched.
enum ModelSearch {
    /// On its minimal reduced quartics, with the primes at which those may differ from it.
    Sieve(Box<CoveringSearch>, Vec<Integer>),
    Plane(Vec<PlaneSearch>),
    Pair(Box<Models>),
}

struct FarSearch<'a> {
    curve: &'a GenusOneCurve<Integer>,
    model: Option<ModelSearch>,
    /// The next round on the model.
    round: i32,
    /// How far the model has been searched, and what else is known, in words.
    reach: String,
    remarks: Vec<String>,
    budget: &'a Budget,
}

impl FarSearch<'_> {
    fn run(&mut self) -> Attempt<Point<Integer>> {
        if let Some(map) = self.curve.covering_map(self.budget)?
            && let Some(point) = self.with_jacobian(map)?
        {
            return Ok(point);
        }
        Ok(self.on_model(f64::INFINITY)?.ok_or(Limit::Fault("an endless search ends with a point"))?)
    }

    fn with_jacobian(&mut self, map: CoveringMap) -> Attempt<Option<Point<Integer>>> {
        if let Some(point) = self.on_model(FIRST_WORK)? {
            return Ok(Some(point));
        }
        match check_places(self.curve, &self.budget.first_half(FACTORING_TIME)) {
            Ok(()) => self.remarks.push("there are points at every place".into()),
            // The descent would need the same factors.
            Err(Failure::Unknown(limit @ (Limit::Time | Limit::Factoring(_)))) => {
                self.remarks.push(format!("the local tests are not complete: {limit}"));
                return Ok(None);
            }
            Err(failure) => return Err(failure),
        }
        let jacobian = Jacobian::new(map, self.budget)?;
        let torsion = jacobian.minimal.torsion(self.budget)?.points;
        if let Some(point) = jacobian.first_lift(torsion.iter().cloned().map(Ok))? {
            return Ok(Some(point));
        }
        let work = (bits([jacobian.minimal.discriminant().numerator()]) as f64 / DOUBLING_BITS).exp2();
        match self.on_model(if torsion.len().is_multiple_of(2) { work.min(ISOGENY_WORK) } else { work })? {
            None => jacobian.lift_generators(&mut self.remarks),
            point => Ok(point),
        }
    }

    /// Goes on with the rounds on the model, as long as they take at most this `work`.
    fn on_model(&mut self, work: f64) -> Result<Option<Point<Integer>>, Limit> {
        let (curve, budget) = (self.curve, self.budget);
        while CoveringSearch::work(self.round) <= work {
            let model = match self.model.take() {
                Some(model) => self.model.insert(model),
                None => self.model.insert(ModelSearch::new(curve, budget)?),
            };
            let (point, reach) = model.round(curve, self.round, budget)?;
            if point.is_some() {
                return Ok(point);
            }
            (self.round, self.reach) = (self.round + 1, reach);
            budget.report(|| self.reach.clone());
        }
        Ok(None)
    }
}

impl ModelSearch {
    fn new(curve: &GenusOneCurve<Integer>, budget: &Budget) -> Result<Self, Limit> {
        if let Some(form) = curve.plane_form() {
            return PlaneSearch::on_models(form, budget).map(Self::Plane);
        }
        let Some(g) = curve.binary_quartic() else {
            return Ok(Self::Pair(Box::new(pair_models(curve, budget)?)));
        };
        let primes = repeated_primes(&g, budget)?;
        let identity = TwoCovering { g, x: [lift(&[0, 1]), lift(&[1, 0])] };
        Ok(Self::Sieve(Box::new(CoveringSearch::new(identity)), primes))
    }

    /// The point that a round finds, and how far it goes.
    fn round(
        &mut self,
        curve: &GenusOneCurve<Integer>,
        round: i32,
        budget: &Budget,
    ) -> Result<(Option<Point<Integer>>, String), Limit> {
        let work = CoveringSearch::work(round);
        let at_end = || Limit::Search("the search has reached its end".into());
        let (point, radius) = match self {
            Self::Sieve(search, primes) => {
                let x = search.sieve(round, primes, &mut Log(None), budget)?;
                let above = |x: Fraction<Integer>| {
                    point_above(curve, &x, budget)?.ok_or(Limit::Fault("a sieved x has a point above it"))
                };
                (x.map(above).transpose()?, search.reach(String::new()).coordinates)
            }
            Self::Pair(models) => {
                let radius =
                    Some(radius_for(work / models.weight())).filter(|&radius| radius <= MAX_BOUND as f64);
                let radius = radius.ok_or_else(at_end)?;
                let point = models.point(radius, budget)?.map(|v| curve.point(v));
                return Ok((point, reach_of_lattices(models.height(radius))));
            }
            Self::Plane(models) => {
                let radius = PlaneSearch::radius_for(work / models.len() as f64).ok_or_else(at_end)?;
                let point =
                    models.iter().find_map(|model| model.point(radius, budget).transpose()).transpose()?;
                (point.map(|v| curve.point(v)), radius)
            }
        };
        Ok((point, format!("no point has coordinates below about {radius:.0e} on a reduced model")))
    }
}

/// The primes whose square divides the discriminant of g. Those of its invariants' gcd, at which it may not be
/// minimal, are all found, and the others only if that is easy.
fn repeated_primes(g: &Quartic<Integer>, budget: &Budget) -> Result<Vec<Integer>, Limit> {
    let invariants = of_quartic(g);
    let common = invariants[0].gcd_within(&invariants[1], budget)?.factor(budget)?;
    let mut primes = common.primes.into_iter().map(|(p, _)| p).collect_vec();
    let discriminant = discriminant(&invariants);
    let visit = |p: &Integer, is_prime: bool| {
        primes.extend((is_prime && discriminant.checked_div(&p.squared()).is_some()).then(|| p.clone()));
        Ok::<_, Limit>(is_prime)
    };
    match each_prime(&discriminant, &[], &budget.without_splitting(), visit) {
        Ok(()) | Err(Limit::Factoring(_)) => Ok(primes.into_iter().sorted().dedup().collect()),
        Err(limit) => Err(limit),
    }
}
