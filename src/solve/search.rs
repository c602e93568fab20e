//! The search for small solutions: some unknowns take small values, and the others are roots.

use itertools::Itertools;
use malachite::base::num::arithmetic::traits::Gcd;

use super::collector::Collector;
use super::piece::{Piece, occurring};
use super::system::homogenized;
use crate::budget::{Budget, Limit};
use crate::domain::{Domain, bits};
use crate::field::fraction::Fraction;
use crate::field::prime::Fp;
use crate::linear::scale;
use crate::linear::subspace::find_small_vector;
use crate::poly::multi::MultiPoly;
use crate::poly::zeros::roots;
use crate::ring::Ring;
use crate::variety::point::Point;

/// Over Q, a root is sought only if there is one modulo so many primes.
const PRIMES: usize = 14;
/// Over Q(t) the small values are polynomials with so many coefficients, and each try counts so many times.
const COEFFICIENTS: usize = 3;
const COST_OVER_QT: usize = 40;
/// No value is computed that may have more bits than this.
const MOST_BITS: u64 = 1 << 24;

/// An unknown that is a root of one equation, once the earlier ones are known.
struct Root<R> {
    unknown: usize,
    /// Those of its powers, as forms in the unknowns and their denominator.
    coefficients: Vec<MultiPoly<R>>,
}

/// The order in which the unknowns of a piece are found.
pub(super) struct SmallSearch<'a, R> {
    piece: &'a Piece<R>,
    given: Vec<usize>,
    chosen: Vec<usize>,
    roots: Vec<Root<R>>,
}

impl<'a, R: Domain> SmallSearch<'a, R> {
    /// For the piece's points above given values of some unknowns.
    pub(super) fn new(piece: &'a Piece<R>, given: Vec<usize>) -> Self {
        let equations = piece.equations.iter().chain(&piece.covers).collect_vec();
        let mut open = piece.unknowns.iter().copied().filter(|v| !given.contains(v)).collect_vec();
        let mut search = Self { piece, given, chosen: Vec::new(), roots: Vec::new() };
        // The unknown of highest degree is the hardest to solve for, and so is chosen.
        let degree = |v: usize| equations.iter().map(|f| f.degree_in(v)).max();
        while let Some(hardest) = open.iter().copied().rev().max_by_key(|&v| degree(v)) {
            let only_open =
                |&f| Some((f, occurring([f]).into_iter().filter(|v| open.contains(v)).exactly_one().ok()?));
            let known = match equations.iter().filter_map(only_open).min_by_key(|(f, v)| f.degree_in(*v)) {
                Some((f, unknown)) => {
                    let coefficients = homogenized(f, piece.back.len()).collect(unknown);
                    search.roots.push(Root { unknown, coefficients });
                    unknown
                }
                None => {
                    search.chosen.push(hardest);
                    hardest
                }
            };
            open.retain(|&v| v != known);
        }
        search
    }

    /// The unknowns that take small values.
    pub(super) fn chosen(&self) -> &[usize] {
        &self.chosen
    }

    /// Offers the points above a point in the given unknowns, for so many choices of the others.
    pub(super) fn above(
        &self,
        point: &Point<R>,
        tries: usize,
        found: &mut Collector<R>,
        budget: &Budget,
    ) -> Result<usize, Limit> {
        if point.projective != self.piece.projective {
            return Ok(0);
        }
        let mut start = self.origin();
        let places = self.given.iter().copied().chain([self.piece.back.len()]);
        places.zip(&point.homogeneous).for_each(|(v, x)| start[v] = x.clone());
        self.run(&start, tries, usize::MAX, found, budget).map(|(solutions, _)| solutions)
    }

    /// Offers the points for so many choices, until `enough` are solutions. Returns the size of the choices that
    /// were all tried: the sum of their numerators and their common denominator, without signs.
    pub(super) fn all(
        &self,
        tries: usize,
        enough: usize,
        found: &mut Collector<R>,
        budget: &Budget,
    ) -> Result<u64, Limit> {
        self.run(&self.origin(), tries, enough, found, budget).map(|(_, size)| size)
    }

    /// The same for whole numbers alone, over Q.
    pub(super) fn whole(&self, tries: usize, found: &mut Collector<R>, budget: &Budget) -> Result<(), Limit> {
        let (start, sieve) = (self.origin(), self.sieve());
        let mut visit = |v: &[i64]| {
            [1, -1].into_iter().try_for_each(|denominator| {
                let choice = [v, &[denominator]].concat();
                self.try_choice(&start, &choice, &sieve, found, budget).map(drop)
            })
        };
        let is_wanted = R::parameter().is_none() && !self.piece.projective && !self.chosen.is_empty();
        is_wanted
            .then(|| find_small_vector(self.chosen.len(), tries, |v| visit(v).err()))
            .flatten()
            .map_or(Ok(()), Err)
    }

    /// The homogeneous coordinates of 0.
    fn origin(&self) -> Vec<R> {
        (0..=self.piece.back.len()).map(|v| R::integer(u8::from(v == self.piece.back.len()))).collect()
    }

    fn run(
        &self,
        start: &[R],
        tries: usize,
        enough: usize,
        found: &mut Collector<R>,
        budget: &Budget,
    ) -> Result<(usize, u64), Limit> {
        if self.chosen.is_empty() {
            return Ok((self.lift(start.to_vec(), &self.roots, found, budget)?, u64::MAX));
        }
        let (width, tries) =
            R::parameter().map_or((1, tries), |_| (COEFFICIENTS, tries.div_ceil(COST_OVER_QT)));
        let length = self.chosen.len() + usize::from(!self.piece.projective);
        let (sieve, mut solutions, mut size) = (self.sieve(), 0, 0);
        let end = find_small_vector(length * width, tries, |choice| {
            size = choice.iter().map(|x| x.unsigned_abs()).sum::<u64>() - 1;
            match self.try_choice(start, choice, &sieve, found, budget) {
                Ok(count) => solutions += count,
                Err(limit) => return Some(Err(limit)),
            }
            (solutions >= enough).then_some(Ok(()))
        });
        end.transpose().map(|_| (solutions, size))
    }

    /// The values of the chosen unknowns are followed by their denominator, if the piece is affine.
    fn try_choice(
        &self,
        start: &[R],
        choice: &[i64],
        sieve: &[Image],
        found: &mut Collector<R>,
        budget: &Budget,
    ) -> Result<usize, Limit> {
        let is_primitive = choice.iter().fold(0, |gcd: u64, x| gcd.gcd(x.unsigned_abs())) == 1;
        if !is_primitive || !sieve.iter().all(|image| image.has_root(choice)) {
            return Ok(0);
        }
        budget.check()?;
        let length = self.chosen.len() + usize::from(!self.piece.projective);
        let value =
            |i: usize| R::from_integers(choice.iter().skip(i).step_by(length).map(|&c| c.into()).collect());
        let denominator = if self.piece.projective { R::one() } else { value(length - 1) };
        if denominator.is_zero() {
            return Ok(0);
        }
        let mut vector = scale(start, &denominator);
        for (i, &v) in self.chosen.iter().enumerate() {
            vector[v] = value(i) * &start[start.len() - 1];
        }
        self.lift(vector, &self.roots, found, budget)
    }

    /// Solves for the remaining unknowns, and counts the solutions.
    fn lift(
        &self,
        vector: Vec<R>,
        steps: &[Root<R>],
        found: &mut Collector<R>,
        budget: &Budget,
    ) -> Result<usize, Limit> {
        let Some((Root { unknown, coefficients }, later)) = steps.split_first() else {
            check_size(self.piece.back.iter().flat_map(|f| [f.numerator(), f.denominator()]), &vector)?;
            let values = vector.iter().map(|x| Fraction::ratio_within(x, &vector[vector.len() - 1], budget));
            let values: Vec<_> = values.try_collect()?;
            return found.offer_on(self.piece, &values, budget).map(usize::from);
        };
        check_size(coefficients, &vector)?;
        let coefficients: Vec<_> = coefficients.iter().map(|c| c.at_within(&vector, budget)).try_collect()?;
        let mut solutions = 0;
        for root in some_roots(&coefficients, budget)? {
            let mut next = scale(&vector, root.denominator());
            next[*unknown] = root.numerator().clone();
            solutions += self.lift(next, later, found, budget)?;
        }
        Ok(solutions)
    }

    /// The first equation modulo small primes, where it depends on the choice alone.
    fn sieve(&self) -> Vec<Image> {
        let first = self.roots.first().filter(|root| root.coefficients.len() > 2);
        let Some(first) = first.filter(|_| R::parameter().is_none() && self.given.is_empty()) else {
            return Vec::new();
        };
        let places = self.chosen.iter().copied().chain([self.piece.back.len()]).collect_vec();
        let image = |field: Fp| {
            let terms = first.coefficients.iter().enumerate().flat_map(|(power, f)| {
                f.terms().iter().map(move |(monomial, c)| (power, monomial, field.of(&c.coefficients().0[0])))
            });
            let terms = terms.map(|(power, monomial, c)| Term {
                power,
                exponents: places.iter().map(|&v| monomial.exponent(v) as u64).collect(),
                coefficient: c,
            });
            Image { field, length: first.coefficients.len(), terms: terms.collect() }
        };
        Fp::all_from(5).take(PRIMES).map(image).collect()
    }
}

/// Refuses values that would be huge. In a chain of equations the degrees multiply.
fn check_size<'a, R: Domain + 'a>(
    polynomials: impl IntoIterator<Item = &'a MultiPoly<R>>,
    vector: &[R],
) -> Result<(), Limit> {
    let degree = polynomials.into_iter().map(MultiPoly::degree).max().unwrap_or(0);
    let longest = vector.iter().map(|x| bits([x])).max().unwrap_or(0);
    if longest.saturating_mul(degree as u64) > MOST_BITS {
        return Err(Limit::Search(format!("a value would pass the limit of {} MB", MOST_BITS >> 23)));
    }
    Ok(())
}

/// The rational roots, or two values if every one is a root.
fn some_roots<R: Domain>(coefficients: &[R], budget: &Budget) -> Result<Vec<Fraction<R>>, Limit> {
    let length = coefficients.iter().rposition(|c| !c.is_zero()).map_or(0, |degree| degree + 1);
    Ok(match &coefficients[..length] {
        [] => vec![Fraction::zero(), Fraction::one()],
        [_] => Vec::new(),
        [b, a] => vec![Fraction::ratio_within(&-b.clone(), a, budget)?],
        [c, b, a] => {
            let root = (b.times_within(b, budget)? - a.times_within(c, budget)?.scaled(4)).sqrt();
            let both = root.into_iter().flat_map(|root| [root.minus(b), -root - b]).dedup();
            both.map(|top| Fraction::ratio_within(&top, &a.scaled(2), budget)).try_collect()?
        }
        higher => roots(higher, budget)?,
    })
}

struct Term {
    /// That of the unknown which is solved for, and those of the choice.
    power: usize,
    exponents: Vec<u64>,
    coefficient: u32,
}

/// An equation modulo a prime.
struct Image {
    field: Fp,
    length: usize,
    terms: Vec<Term>,
}

impl Image {
    /// Whether there is a root for this choice, where infinity counts as one.
    fn has_root(&self, choice: &[i64]) -> bool {
        let (field, mut coefficients) =
            (self.field, smallvec::SmallVec::<[u32; 16]>::from_elem(0, self.length));
        let residues: smallvec::SmallVec<[u32; 8]> =
            choice.iter().map(|x| x.rem_euclid(field.p().into()) as u32).collect();
        for Term { power, exponents, coefficient } in &self.terms {
            let factors = residues.iter().zip(exponents).filter(|(_, exponent)| **exponent > 0);
            let value = factors.fold(*coefficient, |value, (&x, &e)| field.mul(value, field.pow(x, e)));
            coefficients[*power] = field.add(coefficients[*power], value);
        }
        coefficients[self.length - 1] == 0 || (0..field.p()).any(|x| field.evaluate(&coefficients, x) == 0)
    }
}
