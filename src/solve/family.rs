//! Solutions in parameters: the map from a piece's chart to the system's unknowns, and its small values.

use itertools::Itertools;
use malachite::Integer;

use super::collector::Collector;
use super::intervals::{between_roots, by_height};
use super::piece::{Piece, composed, unknown};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::linear::subspace::{find_small_vector, lift};
use crate::linear::within;
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::ring::{Ring, content_within};
use crate::variety::parametrization::Parametrization;
use crate::variety::{Function, Space, dehomogenize_within};

/// The smallest solutions are taken from so many times as many.
const SURPLUS: usize = 4;
/// So many values of the parameters are tried for each of those, and at least so many in all.
const TRIES: [usize; 2] = [4, 400];
/// Positive solutions in several parameters are sought on so many small lines, and a tenth as many others.
const LINES: usize = 3000;

/// A birational map from affine space onto the core of a piece, in the core's own numbering.
pub(super) struct AffineChart<R> {
    pub map: Vec<Function<R>>,
    pub inverse: Vec<Function<R>>,
}

impl<R: Domain> AffineChart<R> {
    /// A projective chart loses its last parameter.
    pub(super) fn new(chart: &Parametrization<R>, budget: &Budget) -> Result<Self, Limit> {
        let (Some((last, others)), true) = (chart.inverse.split_last(), chart.source.projective) else {
            return Ok(Self { map: chart.map.clone(), inverse: chart.inverse.clone() });
        };
        let values = (0..others.len()).map(unknown).chain([Fraction::one()]).collect_vec();
        Ok(Self {
            map: chart.map.iter().map(|f| composed(f, &values, budget)).try_collect()?,
            inverse: others.iter().map(|f| f.over_within(last, budget)).try_collect()?,
        })
    }

    /// That of a core with no equation.
    pub(super) fn identity(piece: &Piece<R>) -> Self {
        let Some(last) = piece.core().len().checked_sub(1) else {
            return Self { map: Vec::new(), inverse: Vec::new() };
        };
        Self {
            map: (0..last).map(unknown).chain([Fraction::one()]).collect(),
            inverse: (0..last).map(|v| unknown(v).over(&unknown(last))).collect(),
        }
    }

    /// The parameters as functions of the system's unknowns.
    pub(super) fn parameters(&self, piece: &Piece<R>, budget: &Budget) -> Result<Vec<Function<R>>, Limit> {
        let core = piece.core().into_iter().map(|v| piece.forward[v].clone()).collect_vec();
        self.inverse.iter().map(|f| composed(f, &core, budget)).collect()
    }
}

/// Polynomials without a common factor that are proportional to the functions.
pub(super) fn without_denominators<R: Domain>(
    functions: &[Function<R>],
    budget: &Budget,
) -> Result<Vec<MultiPoly<R>>, Limit> {
    let mut common = MultiPoly::one();
    for denominator in functions.iter().map(Fraction::denominator) {
        let new = denominator.over_within(&denominator.gcd_within(&common, budget)?, budget)?;
        common = common.times_within(&new, budget)?;
    }
    let cleared =
        |f: &Function<R>| common.over_within(f.denominator(), budget)?.times_within(f.numerator(), budget);
    let cleared: Vec<_> = functions.iter().map(cleared).try_collect()?;
    within::divide(&cleared, &content_within(&cleared, budget)?, budget)
}

/// The homogeneous coordinates of the system's space, as functions of others. The core of the piece is given by
/// `core`, and its other unknowns are the variables from `first` on. There are none if a denominator vanishes.
pub(super) fn coordinates<R: Domain>(
    piece: &Piece<R>,
    core: &[Function<R>],
    first: usize,
    projective: bool,
    budget: &Budget,
) -> Result<Option<Vec<Function<R>>>, Limit> {
    let free = piece.others().into_iter().zip((first..).map(unknown));
    let values = piece.values(piece.core().into_iter().zip(core.iter().cloned()).chain(free));
    let image = piece.back.iter().map(|f| f.compose_within(&values, budget));
    image.chain((!projective).then(|| Ok(Some(Fraction::one())))).collect()
}

/// A rational map from projective space to the system's space.
pub struct Family<R> {
    forms: Vec<MultiPoly<R>>,
    pub(super) dimension: usize,
}

impl<R: Domain> Family<R> {
    /// From homogeneous coordinates that are functions of so many parameters.
    pub(super) fn new(coordinates: &[Function<R>], dimension: usize, budget: &Budget) -> Result<Self, Limit> {
        let cleared = without_denominators(coordinates, budget)?;
        let degree = cleared.iter().map(MultiPoly::degree).max().unwrap_or(0);
        let forms = cleared.iter().map(|f| f.as_form(degree, dimension));
        Ok(Self { forms: forms.collect(), dimension })
    }

    /// The same with its inverse, which gives each parameter.
    pub(super) fn parametrization(
        &self,
        mut inverse: Vec<Function<R>>,
        space: &Space,
        budget: &Budget,
    ) -> Result<Parametrization<R>, Limit> {
        let source = space.parameters(self.dimension + usize::from(space.projective));
        let mut forms = self.forms.clone();
        if space.projective {
            inverse.push(Fraction::one());
            inverse = dehomogenize_within(without_denominators(&inverse, budget)?, true, budget)?;
        } else {
            forms = forms.iter().map(|f| f.substitute(self.dimension, &MultiPoly::one())).collect();
        }
        let map = dehomogenize_within(forms, space.projective, budget)?;
        Ok(Parametrization { target: space.clone(), source, map, inverse, centre: None })
    }

    pub(super) fn at(&self, parameters: &[R], budget: &Budget) -> Result<Vec<R>, Limit> {
        self.forms.iter().map(|form| form.at_within(parameters, budget)).collect()
    }

    /// Whether a form vanishes on the whole family.
    pub(super) fn annuls(&self, form: &MultiPoly<R>, budget: &Budget) -> Result<bool, Limit> {
        Ok(form.compose_within(&self.forms, budget)?.is_zero())
    }

    /// Offers the points with small parameters, and counts the solutions among them.
    pub(super) fn list(&self, found: &mut Collector<R>, budget: &Budget) -> Result<usize, Limit> {
        let (enough, mut solutions) = (SURPLUS * found.target, 0);
        let tries = if self.dimension == 0 { 1 } else { TRIES[0] * enough + TRIES[1] };
        let mut offer = |v: &[i64]| {
            if v.iter().fold(Integer::zero(), |gcd, &x| gcd.gcd(&x.into())).is_one() {
                solutions += usize::from(found.offer(self.at(&lift(v), budget)?, budget)?);
            }
            budget.check().map(|()| solutions >= enough)
        };
        let is_done = |v: &[i64]| offer(v).map(|is_done| is_done.then_some(())).transpose();
        find_small_vector(self.dimension + 1, tries, is_done).transpose()?;
        Ok(solutions)
    }
}

impl Family<Integer> {
    /// Offers positive points, and tells whether there may be any. On a curve that is decided.
    pub(super) fn list_positive(
        &self,
        found: &mut Collector<Integer>,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        if self.dimension == 1 {
            return Ok(self.positive_on_line(&[0, 1], &[1, 0], found, budget)?.is_some());
        }
        let mut solutions = 0;
        let mut try_line = |point: &[i64], direction: &[i64]| {
            match self.positive_on_line(point, direction, found, budget) {
                Ok(count) => solutions += count.unwrap_or(0),
                Err(limit) => return Some(Err(limit)),
            }
            (solutions >= SURPLUS * found.target).then_some(Ok(()))
        };
        // With many parameters each small line keeps one of them 0, so some parallels of the diagonal follow.
        let length = self.dimension + 1;
        let diagonal = (0..length).map(|i| i64::from(i < self.dimension)).collect_vec();
        let end = find_small_vector(2 * length, LINES, |v| try_line(&v[..length], &v[length..]));
        let end = end.or_else(|| find_small_vector(length, LINES / 10, |point| try_line(point, &diagonal)));
        end.transpose().map(|_| true)
    }

    /// Offers the simplest positive points with parameters on a line, and counts the solutions, unless no part of
    /// the line is positive.
    fn positive_on_line(
        &self,
        point: &[i64],
        direction: &[i64],
        found: &mut Collector<Integer>,
        budget: &Budget,
    ) -> Result<Option<usize>, Limit> {
        let line = point.iter().zip(direction).map(|(&p, &d)| Poly::from_coefficients([p, d])).collect_vec();
        let on_line =
            self.forms.iter().map(|f| f.evaluate_in(&line, |c| Poly::integer(c.clone()))).collect_vec();
        let product = on_line.iter().try_fold(Poly::one(), |product, f| product.times_within(f, budget))?;
        if product.is_zero() {
            return Ok(None);
        }
        let mut positive = between_roots(&product, 8, budget)?;
        positive.retain(|interval| {
            let s = interval.simplest();
            on_line.iter().map(|f| f.evaluate(&s).is_negative()).all_equal()
        });
        let (is_empty, mut solutions) = (positive.is_empty(), 0);
        for s in by_height(positive).take(SURPLUS * found.target + TRIES[0] * product.numerators().len()) {
            budget.check()?;
            let (point, direction) = (lift(point), lift(direction));
            let parameters = within::blend(s.denominator(), &point, s.numerator(), &direction, budget)?;
            solutions += usize::from(found.offer(self.at(&parameters, budget)?, budget)?);
        }
        Ok((!is_empty).then_some(solutions))
    }
}
