//! The search for a small base point: two coordinates are tried, and the rest solved for.

use itertools::{Itertools, iproduct};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::CoprimeWith;

use super::curve::GenusOneCurve;
use super::invariants::discriminant;
use super::pair::{Models, Pair};
use super::shape::{Shape, forms};
use super::solubility;
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::conic::fibres::small_integers;
use crate::domain::specialize;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::field::prime::Fp;
use crate::linear::subspace::find_small_vector;
use crate::linear::within::minor;
use crate::linear::{scale, unit_vector};
use crate::outcome::{Attempt, Failure, Obstruction};
use crate::poly::multi::MultiPoly;
use crate::poly::zeros::roots;
use crate::ring::Ring;
use crate::search::HyperellipticCurve;
use crate::search::lattice::radius_for;
use crate::variety::point::Point;

/// How many small pairs are tried first. Over Q(t) they are polynomials of degree at most 2.
const FIRST_PAIRS: [usize; 2] = [100, 2000];
/// Over Q the pairs then go on to this size, sifted by this many primes.
const HEIGHT: u32 = 2000;
const PRIMES: usize = 40;
/// The last round of the search on two quadrics has about this many lattices. Each before it has a
/// tenth of the radius of the next.
pub(crate) const LATTICES: f64 = 5e6;
const ROUNDS: i32 = 10;
/// The height to which a curve y² = f(x) is sieved for small points, and how many of those are kept.
const SMALL_HEIGHT: u64 = 1000;
const SMALL_POINTS: usize = 24;
/// How many fibres are tested over Q(t).
const FIBRES: usize = 7;

/// What the short searches come to.
pub(crate) enum Nearby<R> {
    Point(Point<R>),
    /// There is no small point, and none that is singular or at infinity. The words say what was tried.
    Nothing(String),
}

/// A small point, or a place with no point. Of a plane model over Q, only the places that are easy to find are tested.
pub(crate) fn nearby<R: Base>(curve: &GenusOneCurve<R>, budget: &Budget) -> Attempt<Nearby<R>> {
    if let Some(flex) = weierstrass_flex(curve) {
        return Ok(Nearby::Point(flex));
    }
    let mut search = Search::new(curve, budget)?;
    let (degrees, count) = if R::parameter().is_some() { (3, FIRST_PAIRS[1]) } else { (1, FIRST_PAIRS[0]) };
    let element =
        |v: &[i64], i: usize| R::from_integers(v.iter().skip(i).step_by(2).map(|&c| c.into()).collect());
    let found = search.above(R::zero(), R::zero()).transpose();
    if let Some(point) = found.or_else(|| {
        find_small_vector(2 * degrees, count, |v| search.above(element(v, 0), element(v, 1)).transpose())
    }) {
        return Ok(Nearby::Point(point?));
    }
    let is_pair = curve.shape == Shape::Quadrics;
    if curve.is_singular() && search.fallback.is_none() {
        search.fallback = curve.singular_base_point(budget)?;
    } else if search.fallback.is_none() {
        let cheaply = budget.without_splitting();
        match check_places(curve, if is_pair { budget } else { &cheaply }) {
            Err(Failure::Unknown(Limit::Factoring(_))) if !is_pair => {}
            result => result?,
        }
    }
    let reason = match R::parameter() {
        Some(_) if curve.is_singular() => format!("{count} small values of two coordinates gave no point"),
        Some(_) => format!(
            "{FIBRES} fibres are locally soluble, but {count} small values of two coordinates gave no point"
        ),
        None if is_pair && search.fallback.is_none() => match by_lattices(curve, budget)? {
            Ok(point) => return Ok(Nearby::Point(point)),
            Err(height) => reach_of_lattices(height),
        },
        None => match search.sifted()? {
            Some(point) => return Ok(Nearby::Point(point)),
            None => {
                format!("no point has its first and last coordinates in a ratio of height at most {HEIGHT}")
            }
        },
    };
    Ok(search.fallback.map_or(Nearby::Nothing(reason), Nearby::Point))
}

/// The least point whose first and last coordinates are in the ratio `x`.
pub(crate) fn point_above<R: Base>(
    curve: &GenusOneCurve<R>,
    x: &Fraction<R>,
    budget: &Budget,
) -> Result<Option<Point<R>>, Limit> {
    Search::new(curve, budget)?.above(x.numerator().clone(), x.denominator().clone())
}

/// A smooth point that has 0 as its last coordinate, if there is one.
pub(crate) fn point_at_infinity<R: Base>(
    curve: &GenusOneCurve<R>,
    budget: &Budget,
) -> Result<Option<Point<R>>, Limit> {
    let mut search = Search::new(curve, budget)?;
    let found = search.above(R::zero(), R::zero())?.or(search.above(R::one(), R::zero())?);
    Ok(found.or(search.fallback))
}

/// How far a search on two quadrics went, in words.
pub(crate) fn reach_of_lattices(height: f64) -> String {
    format!("no point has an image on the Jacobian of height below about {height:.0}")
}

/// The small models of a locally soluble pair of quadrics over Q.
pub(crate) fn pair_models<R: Base>(curve: &GenusOneCurve<R>, budget: &Budget) -> Result<Models, Limit> {
    let forms = forms(&curve.equations).map(|form| form.map(|c| specialize(c, &Integer::zero())));
    Pair::new(&forms, budget)?.models(budget)
}

/// A point of a locally soluble pair of quadrics over Q, or else about the height that was reached.
fn by_lattices<R: Base>(curve: &GenusOneCurve<R>, budget: &Budget) -> Result<Result<Point<R>, f64>, Limit> {
    let models = pair_models(curve, budget)?;
    let last = radius_for(LATTICES / models.weight());
    for round in (0..ROUNDS).rev() {
        if let Some(zero) = models.point(last / 10f64.powi(round), budget)? {
            return Ok(Ok(curve.point(zero.into_iter().map(R::integer).collect())));
        }
    }
    Ok(Err(models.height(last)))
}

/// The point at infinity of an affine cubic that already has the shape of a Weierstrass equation.
fn weierstrass_flex<R: Base>(curve: &GenusOneCurve<R>) -> Option<Point<R>> {
    let at_infinity = curve.equations[0].collect(2).swap_remove(0);
    let ([(monomial, _)], Shape::Cubic, false) = (at_infinity.terms(), curve.shape, curve.space.projective)
    else {
        return None;
    };
    (0..2).find(|&i| monomial.exponent(i) == 0).map(|i| curve.point(unit_vector(3, i)))
}

/// The equations at t, unless that fibre or the model is singular. A curve over Q is its own fibre.
fn fibre<R: Base>(curve: &GenusOneCurve<R>, t: &Integer) -> Option<Vec<MultiPoly<Integer>>> {
    // The coefficient of y² is in the discriminant too, for without it a quartic's fibre is no curve.
    let square = if let Shape::Quartic { .. } = curve.shape {
        curve.equations[0].coefficient(&[0, 2])
    } else {
        R::one()
    };
    let at = |f: &MultiPoly<R>| {
        MultiPoly::new(f.terms().iter().map(|(monomial, c)| (monomial.clone(), specialize(c, t))))
    };
    let invariants = curve.invariants.as_ref()?.each_ref().map(|c| specialize(c, t));
    (!discriminant(&invariants).is_zero() && !specialize(&square, t).is_zero())
        .then(|| curve.equations.iter().map(at).collect())
}

impl<R: Base> GenusOneCurve<R> {
    /// Whether `obstruction` names a place, of the curve or of a smooth fibre, at which there is no point.
    pub(crate) fn is_locally_obstructed(
        &self,
        obstruction: &Obstruction,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        let (t, place) = match (obstruction, R::parameter()) {
            (Obstruction::Local(place), None) => (&Integer::zero(), place),
            (Obstruction::Fibre { at, place }, Some(_)) if at.denominator().is_one() => {
                (at.numerator(), place)
            }
            _ => return Ok(false),
        };
        fibre(self, t).map_or(Ok(false), |equations| {
            Ok(!solubility::is_soluble(self.shape, &equations, place, budget)?)
        })
    }
}

impl GenusOneCurve<Integer> {
    /// The smallest few points that a few milliseconds find. They can be large on the minimal model.
    pub(crate) fn small_points(&self, budget: &Budget) -> Result<Vec<Point<Integer>>, Error> {
        let mut points = Vec::new();
        if let Some(curve) = self.as_hyperelliptic() {
            points = curve.search(SMALL_HEIGHT, budget)?;
            points.retain(|point| self.is_smooth_at(&point.homogeneous));
        } else {
            let mut search = Search::new(self, budget)?;
            let mut visit =
                |v: &[i64]| search.above(v[0].into(), v[1].into()).map(|point| points.extend(point)).err();
            find_small_vector(2, FIRST_PAIRS[0], &mut visit).map_or(Ok(()), Err)?;
        }
        Ok(points.into_iter().k_smallest_by(SMALL_POINTS, Point::cmp_height).collect())
    }

    fn as_hyperelliptic(&self) -> Option<HyperellipticCurve> {
        HyperellipticCurve::new(&self.polynomials().into_iter().exactly_one().ok()?, self.space.clone()).ok()
    }
}

/// Fails if the curve over Q, or one of a few smooth fibres over Q(t), is not locally soluble.
pub(crate) fn check_places<R: Base>(curve: &GenusOneCurve<R>, budget: &Budget) -> Attempt<()> {
    let invariants =
        curve.invariants.as_ref().ok_or(Limit::Fault("only a smooth model is tested for local points"))?;
    let cheaply = budget.without_splitting();
    for (t, equations) in small_integers().filter_map(|t| Some((t.clone(), fibre(curve, &t)?))).take(FIBRES) {
        budget.check()?;
        let invariants = invariants.each_ref().map(|c| specialize(c, &t));
        if R::parameter().is_none() {
            return solubility::check(curve.shape, &equations, &invariants, budget);
        }
        if let Err(Failure::None(Obstruction::Local(place))) =
            solubility::check(curve.shape, &equations, &invariants, &cheaply)
        {
            return Err(Obstruction::Fibre { at: t.into(), place }.into());
        }
    }
    Ok(budget.check()?)
}

/// The resultant of two quadrics in their third coordinate, as quadratics or else as linear polynomials.
pub(super) fn eliminate_third<R: Base>(
    f: &MultiPoly<R>,
    g: &MultiPoly<R>,
    budget: &Budget,
) -> Result<MultiPoly<R>, Limit> {
    let [f, g] = [f, g].map(|f| f.collect(2).into_iter().pad_using(3, |_| MultiPoly::zero()).collect_vec());
    let [outer, high, low] =
        [(2, 0), (2, 1), (1, 0)].map(|(i, j)| minor([&f[i], &f[j]], [&g[i], &g[j]], budget));
    let (outer, high, low) = (outer?, high?, low?);
    let resultant = outer.times_within(&outer, budget)? - high.times_within(&low, budget)?;
    Ok(if resultant.is_zero() { low } else { resultant })
}

struct Search<'a, R> {
    curve: &'a GenusOneCurve<R>,
    /// The coefficients, in the first and last coordinates, of an equation for the second.
    eliminated: Vec<MultiPoly<R>>,
    /// A point at infinity of an affine model, or a singular one, to fall back on.
    fallback: Option<Point<R>>,
    budget: &'a Budget,
}

impl<'a, R: Base> Search<'a, R> {
    fn new(curve: &'a GenusOneCurve<R>, budget: &'a Budget) -> Result<Self, Limit> {
        let plane = match &curve.equations[..] {
            [f, g] => eliminate_third(f, g, budget)?,
            _ => curve.equations[0].clone(),
        };
        Ok(Self { curve, eliminated: plane.collect(1), fallback: None, budget })
    }

    /// A vector with these first and last coordinates.
    fn start(&self, first: R, last: R) -> Vec<R> {
        let mut v = vec![R::zero(); self.curve.space.size()];
        (v[0], v[self.curve.space.size() - 1]) = (first, last);
        v
    }

    /// The vectors that differ from `v` in coordinate `i` and are zeros of Σ coefficientsₖ·(that coordinate)ᵏ.
    fn solve(&self, v: &[R], i: usize, coefficients: &[MultiPoly<R>]) -> Result<Vec<Vec<R>>, Limit> {
        let with = |root: Fraction<R>| {
            // Y has weight 2 on a quartic.
            let is_weighted = matches!(self.curve.shape, Shape::Quartic { .. });
            let mut w = scale(v, root.denominator());
            w[i] = if is_weighted {
                root.numerator().times(root.denominator())
            } else {
                root.numerator().clone()
            };
            w
        };
        Ok(roots(&coefficients.iter().map(|c| c.at(v)).collect_vec(), self.budget)?
            .into_iter()
            .map(with)
            .collect())
    }

    /// The smallest smooth point with these first and last coordinates, up to scale, unless it is at infinity.
    fn above(&mut self, first: R, last: R) -> Result<Option<Point<R>>, Limit> {
        self.budget.check()?;
        let (v, size) = (self.start(first, last), self.curve.space.size());
        let mut candidates = match v.iter().all(R::is_zero) {
            true => (1..size - 1).map(|i| unit_vector(size, i)).collect(),
            false => self.solve(&v, 1, &self.eliminated)?,
        };
        for (w, equation) in iproduct!(candidates.clone(), &self.curve.equations).filter(|_| size == 4) {
            candidates.extend(self.solve(&w, 2, &equation.collect(2))?);
        }
        candidates
            .retain(|w| !w.iter().all(R::is_zero) && self.curve.vanishes(w) && self.curve.is_smooth_at(w));
        let point = candidates.into_iter().map(|w| self.curve.point(w)).min_by(Point::cmp_height);
        if point.as_ref().is_some_and(|point| point.projective != self.curve.space.projective) {
            self.fallback = self.fallback.take().or(point);
            return Ok(None);
        }
        Ok(point)
    }

    /// Which ratios of the first and last coordinates occur modulo a prime, unless both can vanish there.
    fn ratios(&self, field: Fp) -> Option<Vec<bool>> {
        let image = |coefficients: &[MultiPoly<R>], v: &[R]| {
            coefficients.iter().map(|c| field.of(&specialize(&c.at(v), &Integer::zero()))).collect_vec()
        };
        let zeros = |image: Vec<u32>| (0..field.p()).filter(move |&y| field.evaluate(&image, y) == 0);
        let in_third = self.curve.equations.iter().map(|equation| equation.collect(2)).collect_vec();
        let extends = |mut v: Vec<R>, second: u32| {
            v[1] = R::integer(second);
            let [first, other] = &in_third[..] else { return true };
            let other = image(other, &v);
            zeros(image(first, &v)).any(|third| field.evaluate(&other, third) == 0)
        };
        let occurs = |x: u32| {
            let v = self.start(R::integer(x), R::one());
            let second = image(&self.eliminated, &v);
            second.last() == Some(&0) || zeros(second).any(|y| extends(v.clone(), y))
        };
        let is_lost = in_third.len() == 2 && extends(self.start(R::zero(), R::zero()), 1);
        (!is_lost).then(|| (0..field.p()).map(occurs).collect())
    }

    /// Over Q, tries the pairs up to [`HEIGHT`] for which the second coordinate exists modulo small primes.
    fn sifted(&mut self) -> Result<Option<Point<R>>, Limit> {
        let tables = Fp::all_from(5)
            .take(PRIMES)
            .take_while(|_| self.budget.check().is_ok())
            .filter_map(|field| Some((field, self.ratios(field)?)))
            .collect_vec();
        // Rounds of growing height, so that a small point is not passed over for a large one.
        for (low, high) in [(0, HEIGHT / 64), (HEIGHT / 64, HEIGHT / 8), (HEIGHT / 8, HEIGHT)] {
            for last in 1..=high {
                self.budget.check()?;
                let scales = tables
                    .iter()
                    .filter_map(|(field, table)| Some((field, table, field.inverse(last % field.p())?)))
                    .collect_vec();
                for (first, negative) in iproduct!(if last > low { 0 } else { low + 1 }..=high, [false, true])
                {
                    let survives = scales.iter().all(|(field, table, inverse)| {
                        let x = field.mul(first, *inverse);
                        table[if negative { field.neg(x) } else { x } as usize]
                    });
                    if survives
                        && first.coprime_with(last)
                        && let Some(point) = self.above(
                            R::integer(first).scaled(if negative { -1 } else { 1 }),
                            R::integer(last),
                        )?
                    {
                        return Ok(Some(point));
                    }
                }
            }
        }
        Ok(None)
    }
}
