//! From the parametrizations of a curve over many F_p to one over Q or Q(t), or to the conic that has none.

use std::cell::RefCell;
use std::collections::HashMap;

use itertools::Itertools;
use malachite::Integer;

use super::covariants::{Covariants, Quadratics, monomial_of};
use super::genus::Sample;
use super::inverse::vanishes_on;
use super::model::{ConicModel, plane_beside};
use super::rebuild::rebuild;
use super::sample::{Site, sites};
use super::shrink::shrink;
use super::uniformizer::{Triple, combination, parametrize};
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::conic::chart::Chart;
use crate::conic::{self, Conic};
use crate::field::modular::Residues;
use crate::field::prime::Fp;
use crate::linear::form::Form;
use crate::linear::kernel::first_relations;
use crate::linear::{Matrix, adjugate, transpose, within};
use crate::outcome::Failure;
use crate::poly::multi::{Monomial, MultiPoly};
use crate::ring::content;
use crate::variety::Space;
use crate::word::Dice;

/// The most coefficients of samples that are kept for the later steps.
const KEPT_WORDS: usize = 1 << 22;

/// What a curve of genus 0 turns out to be. Either is checked exactly.
pub(super) enum GenusZero<R> {
    /// The image of three binary forms of its own degree.
    Line(Matrix<R>),
    /// A conic on which no point was found, and why.
    Conic(Box<ConicModel<R>>, Failure),
}

/// Why a lifting stops.
enum Stop {
    Limit(Limit),
    /// The samples so far had a lower genus than the curve.
    PositiveGenus,
    /// The samples so far suggested a conic that is not the curve's.
    WrongConic,
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// For an absolutely irreducible ternary form of degree 3 or more, with its first sample; `None` if its genus turns
/// out positive.
pub(super) fn genus_zero<R: Base>(
    form: &MultiPoly<R>,
    space: &Space,
    first: &Sample,
    budget: &Budget,
) -> Result<Option<GenusZero<R>>, Limit> {
    let samples = Samples { form, space, budget, dice: RefCell::default(), maps: RefCell::default() };
    let lifted = samples.keep(first).and_then(|_| samples.covariants(1)).and_then(|covariants| {
        samples.rebuild_conic(&covariants, |conic| {
            match (Lift { samples: &samples, covariants: &covariants, conic }).solve() {
                Err(Stop::WrongConic) => Ok(None),
                other => other.map(Some),
            }
        })
    });
    match lifted {
        Ok(found) => Ok(Some(found)),
        Err(Stop::Limit(limit)) => Err(limit),
        Err(Stop::PositiveGenus | Stop::WrongConic) => Ok(None),
    }
}

/// The parametrizations of one curve at the sites.
struct Samples<'a, R> {
    form: &'a MultiPoly<R>,
    space: &'a Space,
    budget: &'a Budget,
    dice: RefCell<Dice>,
    /// By p and t.
    maps: RefCell<HashMap<(u32, u32), Triple>>,
}

impl<R: Base> Samples<'_, R> {
    fn map(&self, site: Site) -> Result<Option<Triple>, Stop> {
        if let Some(map) = self.maps.borrow().get(&(site.field.p(), site.t)) {
            return Ok(Some(map.clone()));
        }
        let sample = Sample::at(self.form, site, &mut self.dice.borrow_mut(), self.budget)?;
        sample.map_or(Ok(None), |sample| self.keep(&sample))
    }

    /// Parametrizes an irreducible sample, and remembers that.
    fn keep(&self, sample: &Sample) -> Result<Option<Triple>, Stop> {
        if !sample.is_irreducible() {
            return Ok(None);
        } else if sample.closure.genus() > 0 {
            return Err(Stop::PositiveGenus);
        }
        let (map, mut maps) =
            (parametrize(sample, &mut self.dice.borrow_mut(), self.budget)?, self.maps.borrow_mut());
        if maps.len() * (3 * map[0].len() + 48) < KEPT_WORDS {
            maps.insert((sample.site.field.p(), sample.site.t), map.clone());
        }
        Ok(Some(map))
    }

    /// Covariants from monomials of at least this degree.
    fn covariants(&self, least: usize) -> Result<Covariants, Stop> {
        for site in sites() {
            if let Some(map) = self.map(site)? {
                return Ok(Covariants::choose(site.field, &map, least, self.budget)?);
            }
        }
        Err(Limit::Fault("an irreducible curve has irreducible samples").into())
    }

    /// Offers the conic of these covariants, until `accept` takes it.
    fn rebuild_conic<T>(
        &self,
        covariants: &Covariants,
        mut accept: impl FnMut(Form<R>) -> Result<Option<T>, Stop>,
    ) -> Result<T, Stop> {
        let image =
            |site: Site| Ok(self.map(site)?.and_then(|map| Some(covariants.of(site.field, &map)?.gram())));
        let if_smooth = |entries: Vec<R>| {
            let conic = Form { gram: entries.chunks(3).map(<[_]>::to_vec).collect() };
            if conic.determinant(self.budget)?.is_zero() { Ok(None) } else { accept(conic) }
        };
        rebuild(image, if_smooth, self.budget)
    }
}

/// A curve's samples, with the conic A of their covariants.
struct Lift<'a, R> {
    samples: &'a Samples<'a, R>,
    covariants: &'a Covariants,
    conic: Form<R>,
}

impl<R: Base> Lift<'_, R> {
    fn solve(&self) -> Result<GenusZero<R>, Stop> {
        let (budget, is_even) = (self.samples.budget, self.samples.form.degree().is_multiple_of(2));
        let quickly = budget.without_splitting();
        match conic::zero(&self.conic, &quickly) {
            Ok(zero) => return self.line(zero).map(GenusZero::Line),
            Err(Failure::Unknown(limit)) if limit.is_fault() => return Err(limit.into()),
            Err(_) => budget.check()?,
        }
        let basis = R::small_basis(&self.conic, budget)?;
        let mut small = self.conic.restrict_within(&basis, budget)?.primitive();
        if small.gram[0][0].is_negative() {
            small = small.map(|entry| -entry.clone());
        }
        let mut zero = conic::zero(&small, &quickly);
        // The model proves the genus, however the factoring ends.
        let model = (is_even && zero.is_err()).then(|| self.model(&small, &basis)).transpose()?;
        if let Err(Failure::Unknown(Limit::Factoring(_))) = zero {
            zero = match self.factoring_hint() {
                Ok(hint) => conic::zero(&small, &budget.clone().with_factors([hint])),
                Err(Stop::Limit(limit)) => Err(limit.into()),
                Err(stop) => return Err(stop),
            };
        }
        match (zero, model) {
            (Ok(zero), _) => self.line(within::combine(&zero, &basis, budget)?).map(GenusZero::Line),
            (Err(failure), Some(model)) => Ok(GenusZero::Conic(Box::new(model), failure)),
            (Err(Failure::Unknown(limit)), None) => Err(limit.into()),
            // A divisor of odd degree gives the true conic a point.
            (Err(Failure::None(_)), None) => Err(Stop::WrongConic),
        }
    }

    /// The determinant is a large square times the primes that matter. Other covariants give another square.
    fn factoring_hint(&self) -> Result<Integer, Stop> {
        let others = self.samples.covariants(self.covariants.degree + 1)?;
        let determinant = |conic: Form<R>| Ok(Some(conic.determinant(self.samples.budget)?));
        Ok(content(self.samples.rebuild_conic(&others, determinant)?.coefficients().0))
    }

    /// The parametrization at a site with its covariants, whose conic must be ours.
    fn at(&self, site: Site) -> Result<Option<(Triple, Quadratics)>, Stop> {
        let Some(map) = self.samples.map(site)? else { return Ok(None) };
        let Some(quadratics) = self.covariants.of(site.field, &map) else { return Ok(None) };
        let grams = vec![quadratics.gram(), site.of_rows(&self.conic.gram).concat()];
        if first_relations(site.field, grams, 1, self.samples.budget)?.is_empty() {
            return Err(Stop::WrongConic);
        }
        Ok(Some((map, quadratics)))
    }

    /// A parametrization r(s) of the conic makes the covariants A·r(s), and that fixes s at each site.
    fn line(&self, zero: Vec<R>) -> Result<Matrix<R>, Stop> {
        let Samples { form, space, budget, .. } = *self.samples;
        let mut chart = Chart::reduced(&self.conic, zero, budget)?.rows();
        chart.reverse();
        let wanted = shrink(transpose(&within::multiply(&chart, &self.conic.gram, budget)?), false, budget)?;
        let image = |site: Site| {
            let Some((map, quadratics)) = self.at(site)? else { return Ok(None) };
            let substitution = quadratics.substitution_to(&site.of_rows(&wanted));
            Ok(substitution.map(|substitution| substitute(site.field, &map, &substitution)))
        };
        let accept = |entries: Vec<R>| {
            let map: Matrix<R> = entries.chunks(form.degree() + 1).map(<[_]>::to_vec).collect();
            let map = shrink(map, !space.projective, budget)?;
            Ok(vanishes_on(form, &map, budget)?.then_some(map))
        };
        rebuild(image, accept, budget)
    }

    /// The coordinates as forms of degree d/2 on `small`, which is A in the basis `change`. The covariants give its
    /// point r through q = r·`change`·A. The forms are made linear in r₁, whose square occurs if no point is evident.
    fn model(&self, small: &Form<R>, change: &[Vec<R>]) -> Result<ConicModel<R>, Stop> {
        let Samples { form, space, budget, .. } = *self.samples;
        let inverse = transpose(&adjugate(&within::multiply(change, &self.conic.gram, budget)?));
        let half = form.degree() / 2;
        let basis = (0..2).flat_map(|i| (0..=half - i).map(move |j| [i, j, half - i - j])).collect_vec();
        let image = |site: Site| {
            let Some((map, quadratics)) = self.at(site)? else { return Ok(None) };
            let (field, inverse) = (site.field, site.of_rows(&inverse));
            let point = std::array::from_fn(|i| combination(field, &inverse[i], &quadratics.rows));
            let vectors = basis.iter().map(|&m| monomial_of(field, &point, m)).chain(map).collect();
            let relations = first_relations(field, vectors, 3, budget)?;
            let is_basis = relations[0].len() > basis.len();
            Ok(is_basis
                .then(|| relations.iter().flat_map(|relation| &relation[..basis.len()]).copied().collect()))
        };
        let accept = |entries: Vec<R>| {
            let terms =
                |i: usize| basis.iter().copied().map(Monomial::new).zip(entries[i * basis.len()..].to_vec());
            let conic = Conic::of_form(small.clone(), plane_beside(space));
            let model = ConicModel { conic, map: [0, 1, 2].map(|i| MultiPoly::new(terms(i))) };
            Ok(model.covers(form, budget)?.then_some(model))
        };
        rebuild(image, accept, budget)
    }
}

/// The coefficients of the three forms, one after another, with σ = β/α.
fn substitute(field: Fp, map: &Triple, [alpha, beta]: &[Vec<u32>; 2]) -> Vec<u32> {
    let times = |a: &[u32], b: &[u32]| field.convolution(a, b).residues(usize::MAX);
    let horner = |form: &Vec<u32>| {
        let (mut value, mut power) = (vec![form[form.len() - 1]], vec![1]);
        for &c in form.iter().rev().skip(1) {
            power = times(alpha, &power);
            value = combination(field, &[1, c], &[times(beta, &value), power.clone()]);
        }
        value
    };
    map.iter().flat_map(horner).collect()
}
