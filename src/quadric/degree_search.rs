//! The search for a zero v = Σ vⱼtʲ of a form G = Σ Gⱼtʲ, one vector of coefficients after another.
//!
//! The first, v₀, is a zero of G₀. Each later vⱼ enters the coefficient of tʲ in the value only through
//! 2·v₀G₀vⱼ, so the candidates are one look-up in a table. The last is a zero of the highest Gⱼ too.
//! All this is done modulo 2⁶⁴, which loses no zero, and what passes is checked exactly.

use itertools::Itertools;
use malachite::base::num::conversion::traits::WrappingFrom;

use crate::budget::{Budget, Limit};
use crate::linear::form::Form;
use crate::linear::{Matrix, is_zero_vector};
use crate::poly::Poly;
use crate::ring::Ring;

/// The bounds on the coefficients. One is used if its cube has at most [`LARGEST_CUBE`] vectors.
const BOUNDS: [i64; 5] = [1, 2, 3, 5, 9];
const LARGEST_CUBE: u64 = 200_000;
const HIGHEST_DEGREE: usize = 8;
/// An odd number without pattern: the value of t at which candidates are tested, and the tables' hash.
const SCRAMBLER: u64 = 0x9e37_79b9_7f4a_7c15;
/// An exact check counts for this many nodes.
const EXACT_CHECK: u64 = 1000;
const NODES_BETWEEN_CLOCKS: u64 = 1 << 14;

fn dot(u: &[u64], v: &[u64]) -> u64 {
    u.iter().zip(v).fold(0, |sum, (a, b)| sum.wrapping_add(a.wrapping_mul(*b)))
}

fn polar(gram: &Matrix<u64>, v: &[u64]) -> Vec<u64> {
    gram.iter().map(|row| dot(row, v)).collect()
}

fn value(gram: &Matrix<u64>, v: &[u64]) -> u64 {
    gram.iter().zip(v).fold(0, |sum, (row, x)| sum.wrapping_add(x.wrapping_mul(dot(row, v))))
}

/// The value at t = [`SCRAMBLER`], from the coefficients in rising order.
fn scrambled(coefficients: impl DoubleEndedIterator<Item = u64>) -> u64 {
    coefficients.rev().fold(0, |sum, c| sum.wrapping_mul(SCRAMBLER).wrapping_add(c))
}

/// A form modulo 2⁶⁴.
struct Words {
    /// G₀ up to G_[`HIGHEST_DEGREE`].
    low: Vec<Matrix<u64>>,
    top: Matrix<u64>,
    scrambled: Matrix<u64>,
}

impl Words {
    fn new(form: &Form<Poly>) -> Self {
        let matrix = |f: &dyn Fn(&Poly) -> u64| form.map(f).gram;
        let at = |power: usize| matrix(&|x| x.numerators().get(power).map_or(0, u64::wrapping_from));
        Self {
            low: (0..=HIGHEST_DEGREE).map(at).collect(),
            top: at(form.entries().filter_map(Poly::degree).max().unwrap_or(0)),
            scrambled: matrix(&|x| scrambled(x.numerators().iter().map(u64::wrapping_from))),
        }
    }
}

/// The vectors with entries up to a bound, and how far the search among them has come.
struct Cube {
    bound: i64,
    /// The vectors one after another, short ones first.
    entries: Vec<u64>,
    /// The zeros of G₀, one of each pair ±v, and the zeros of the highest Gⱼ.
    firsts: Vec<usize>,
    lasts: Vec<usize>,
    /// Every lower degree is done, and in this one so many of the `firsts`.
    degree: usize,
    done: usize,
}

impl Cube {
    fn new(words: &Words, bound: i64, budget: &Budget) -> Result<Self, Limit> {
        let (size, side) = (words.top.len(), 2 * bound + 1);
        let vector = |code: i64| (0..size as u32).map(move |i| code / side.pow(i) % side - bound);
        let count = side.pow(size as u32);
        let codes = (0..count).sorted_by_cached_key(|&code| vector(code).map(|x| x * x).sum::<i64>());
        let (mut entries, mut firsts, mut lasts) = (Vec::new(), Vec::new(), Vec::new());
        for (index, code) in codes.enumerate() {
            budget.check()?;
            entries.extend(vector(code).map(i64::cast_unsigned));
            let v = &entries[index * size..];
            firsts.extend((code > count / 2 && value(&words.low[0], v) == 0).then_some(index));
            lasts.extend((value(&words.top, v) == 0).then_some(index));
        }
        Ok(Self { bound, entries, firsts, lasts, degree: 1, done: 0 })
    }
}

/// Vectors of a cube by the value of a linear form, in hash chains.
struct Table<'a> {
    heads: Vec<usize>,
    /// The value, the vector, and the next link.
    links: Vec<(u64, &'a [u64], usize)>,
}

impl<'a> Table<'a> {
    fn new(vectors: impl DoubleEndedIterator<Item = &'a [u64]> + ExactSizeIterator, linear: &[u64]) -> Self {
        let heads = vec![usize::MAX; vectors.len().next_power_of_two()];
        let mut table = Self { heads, links: Vec::with_capacity(vectors.len()) };
        for v in vectors.rev() {
            let (value, link) = (dot(linear, v), table.links.len());
            let slot = table.slot(value);
            table.links.push((value, v, std::mem::replace(&mut table.heads[slot], link)));
        }
        table
    }

    fn slot(&self, value: u64) -> usize {
        (value.wrapping_mul(SCRAMBLER) >> 40) as usize & (self.heads.len() - 1)
    }

    /// The vectors whose value cancels `rest`.
    fn cancelling(&self, rest: u64) -> impl Iterator<Item = &'a [u64]> {
        let wanted = rest.wrapping_neg();
        std::iter::successors(self.links.get(self.heads[self.slot(wanted)]), |link| self.links.get(link.2))
            .filter_map(move |&(value, v, _)| (value == wanted).then_some(v))
    }
}

/// Why a walk ends before it has seen every candidate.
enum Stop {
    Zero(Vec<Poly>),
    OutOfNodes,
    Limit(Limit),
}

/// The nodes that a cube may still visit in this round.
struct Allowance<'a> {
    left: u64,
    budget: &'a Budget,
}

impl Allowance<'_> {
    fn spend(&mut self, nodes: u64) -> Result<(), Stop> {
        if self.left % NODES_BETWEEN_CLOCKS < nodes {
            self.budget.check().map_err(Stop::Limit)?;
        }
        self.left = self.left.checked_sub(nodes).ok_or(Stop::OutOfNodes)?;
        Ok(())
    }
}

/// The depth-first walk through the vectors of one degree that begin with one v₀.
struct Walk<'a> {
    form: &'a Form<Poly>,
    words: &'a Words,
    degree: usize,
    /// By 2·v₀G₀u: the whole cube, and the vectors that may come last.
    tables: &'a [Table<'a>; 2],
    chosen: Vec<&'a [u64]>,
    /// For each length of `chosen`, the low coefficients of G·v one after another.
    polars: Matrix<u64>,
}

impl<'a> Walk<'a> {
    fn push(&mut self, v: &'a [u64]) {
        let j = self.chosen.len();
        let (before, after) = self.polars.split_at_mut(j + 1);
        after[0].copy_from_slice(&before[j]);
        for (entry, row) in after[0][j * v.len()..].iter_mut().zip(self.words.low.iter().flatten()) {
            *entry = entry.wrapping_add(dot(row, v));
        }
        self.chosen.push(v);
    }

    /// The coefficient of a power of t in G·v, for the vectors chosen so far.
    fn polar(&self, power: usize) -> &[u64] {
        let size = self.form.size();
        &self.polars[self.chosen.len()][power * size..][..size]
    }

    /// The same in v·G·v.
    fn value(&self, power: usize) -> u64 {
        let terms = self.chosen.iter().enumerate().map(|(j, v)| dot(v, self.polar(power - j)));
        terms.fold(0, u64::wrapping_add)
    }

    fn descend(&mut self, allowance: &mut Allowance) -> Result<(), Stop> {
        let (j, tables) = (self.chosen.len(), self.tables);
        if j == self.degree {
            return tables[1].cancelling(self.value(j)).try_for_each(|last| self.test(last, allowance));
        }
        let (next, rest) = (&tables[usize::from(j + 1 == self.degree)], self.value(j + 1));
        for v in tables[0].cancelling(self.value(j)) {
            allowance.spend(1)?;
            // From j = 2 on the next coefficient is linear in vⱼ, so a dead end is seen without a step.
            let ahead = rest.wrapping_add(dot(v, self.polar(1)).wrapping_mul(2));
            if j >= 2 && j + 1 == self.degree {
                self.chosen.push(v);
                next.cancelling(ahead).try_for_each(|last| self.test(last, allowance))?;
                self.chosen.pop();
            } else if j < 2 || next.cancelling(ahead).next().is_some() {
                self.push(v);
                self.descend(allowance)?;
                self.chosen.pop();
            }
        }
        Ok(())
    }

    fn test(&self, last: &[u64], allowance: &mut Allowance) -> Result<(), Stop> {
        allowance.spend(1)?;
        let coordinate = |i: usize| self.chosen.iter().map(move |v| v[i]).chain([last[i]]);
        let at_scrambler = (0..last.len()).map(|i| scrambled(coordinate(i))).collect_vec();
        if value(&self.words.scrambled, &at_scrambler) != 0 {
            return Ok(());
        }
        let v = (0..last.len())
            .map(|i| Poly::from_coefficients(coordinate(i).map(u64::cast_signed)))
            .collect_vec();
        if !is_zero_vector(&v) && self.form.value_within(&v, allowance.budget).map_err(Stop::Limit)?.is_zero()
        {
            return Err(Stop::Zero(v));
        }
        allowance.spend(EXACT_CHECK)
    }
}

/// A search that goes on, round by round, where it stopped.
pub(super) struct DegreeSearch<'a> {
    form: &'a Form<Poly>,
    words: Words,
    cubes: Vec<Cube>,
}

impl<'a> DegreeSearch<'a> {
    /// For a form with integer coefficients.
    pub(super) fn new(form: &'a Form<Poly>) -> Self {
        Self { form, words: Words::new(form), cubes: Vec::new() }
    }

    /// Gives so many nodes to each bound on the coefficients whose cube is no larger than that.
    pub(super) fn round(&mut self, nodes: u64, budget: &Budget) -> Result<Option<Vec<Poly>>, Limit> {
        let count = |bound: i64| (2 * bound.unsigned_abs() + 1).saturating_pow(self.form.size() as u32);
        for (i, bound) in BOUNDS.into_iter().take_while(|&c| count(c) <= nodes.min(LARGEST_CUBE)).enumerate()
        {
            if i == self.cubes.len() {
                self.cubes.push(Cube::new(&self.words, bound, budget)?);
            }
            match advance(self.form, &self.words, &mut self.cubes[i], &mut Allowance { left: nodes, budget })
            {
                Err(Stop::Zero(zero)) => return Ok(Some(zero)),
                Err(Stop::Limit(limit)) => return Err(limit),
                Err(Stop::OutOfNodes) | Ok(()) => {}
            }
        }
        Ok(None)
    }

    /// The degrees and sizes that have been searched in full, in words.
    pub(super) fn covered(&self) -> Vec<String> {
        let highest = self.cubes.iter().rev().filter(|cube| cube.degree > 1).unique_by(|cube| cube.degree);
        highest.map(|cube| format!("degree {} and size {}", cube.degree - 1, cube.bound)).collect()
    }
}

/// Takes a cube through the degrees in turn.
fn advance(form: &Form<Poly>, words: &Words, cube: &mut Cube, allowance: &mut Allowance) -> Result<(), Stop> {
    let size = form.size();
    let vector = |index: usize| &cube.entries[index * size..][..size];
    while cube.degree <= HIGHEST_DEGREE {
        for &first in &cube.firsts[cube.done..] {
            let degree = cube.degree;
            // Degree 1 has no vector between the first and the last.
            let middle = if degree > 1 { &cube.entries[..] } else { &[] }.chunks(size);
            allowance.spend((middle.len() + cube.lasts.len()) as u64)?;
            let linear = polar(&words.low[0], vector(first)).iter().map(|x| x.wrapping_mul(2)).collect_vec();
            let tables =
                &[Table::new(middle, &linear), Table::new(cube.lasts.iter().map(|&i| vector(i)), &linear)];
            let polars = vec![vec![0; (degree + 1) * size]; degree + 1];
            let mut walk = Walk { form, words, degree, tables, chosen: Vec::new(), polars };
            walk.push(vector(first));
            walk.descend(allowance)?;
            cube.done += 1;
        }
        (cube.degree, cube.done) = (cube.degree + 1, 0);
    }
    Ok(())
}
