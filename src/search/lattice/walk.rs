//! The walk down the tree of lattices, and the short vectors at its leaves.

use std::num::Wrapping;

use malachite::Integer;

use super::batch::{Batch, LANES, Lanes, Matrix, Prime, identity, multiply, sum, word};
use super::branches::Branch;
use super::metric::Metric;
use super::scan::{QuadricResidues, Reach};
use crate::budget::{Budget, Limit};
use crate::linear::dot;
use crate::linear::form::Form;
use crate::linear::subspace::lift;
use crate::poly::zeros::roots;
use crate::ring::{Ring, content};
use crate::search::wide::widely;
use crate::word::low_word;

/// Coordinates are kept modulo 2⁶⁴. A basis may outgrow that, but no vector within the radius does.
type Word = Wrapping<i64>;
type Vector = [Word; 4];

/// Along a longer row of vectors the equations are solved, and not tried.
const LONG_ROW: i64 = 6;
/// A row that meets the curve is still tried up to this length, which is quicker than solving it exactly.
const LONG_SECANT: i64 = 4096;

/// One prime of a search.
pub(super) struct Level {
    pub prime: Prime,
    pub branches: Vec<Branch>,
}

/// A batch on the way down.
#[derive(Clone)]
struct Node {
    batch: Batch,
    /// The bases modulo the cube of each prime that is still to come.
    residues: Vec<Matrix<Lanes>>,
    /// The first quadric.
    quadric: QuadricResidues,
}

pub(super) struct Walk<'a> {
    pair: &'a [Form<Integer>; 2],
    /// The Gram matrices modulo 2⁶⁴.
    grams: [Matrix<Word>; 2],
    square_radius: f64,
    budget: &'a Budget,
    rows: u64,
    /// The lanes and coefficients that the last scan left to be tested.
    candidates: Vec<(usize, [i64; 4])>,
    pub found: Vec<Vec<i64>>,
}

#[inline(always)]
fn inner(u: &Vector, v: &Vector) -> Word {
    sum(|i| u[i] * v[i])
}

/// Like `array::from_fn`, but always inlined.
#[inline(always)]
fn vector(entry: impl Fn(usize) -> Word) -> Vector {
    [entry(0), entry(1), entry(2), entry(3)]
}

#[inline(always)]
fn combine(weights: Vector, rows: &Matrix<Word>) -> Vector {
    vector(|j| sum(|i| weights[i] * rows[i][j]))
}

/// The vector with these coefficients in one lane of the last batch of a `path` from the root.
fn coordinates(path: &[Node], lane: usize, coefficients: [i64; 4]) -> Vector {
    let above = |v: Vector, node: &Node| vector(|j| sum(|i| v[i] * word(node.batch.basis[i][j][lane])));
    path[1..].iter().rev().fold(coefficients.map(Wrapping), above)
}

fn exact(v: Vector) -> Vec<Integer> {
    lift(&v.map(|x| x.0))
}

/// The Gram matrix modulo 2⁶⁴.
pub(super) fn gram_words(form: &Form<Integer>) -> Matrix<Word> {
    let word =
        |x: &Integer| Wrapping(low_word(x.unsigned_abs_ref()) as i64) * Wrapping(if *x < 0 { -1 } else { 1 });
    std::array::from_fn(|i| std::array::from_fn(|j| word(&form.gram[i][j])))
}

/// Whether both forms vanish modulo 2⁶⁴.
#[inline(always)]
pub(super) fn may_vanish(grams: &[Matrix<Word>; 2], v: Vector) -> bool {
    grams.iter().all(|gram| inner(&combine(v, gram), &v).0 == 0)
}

impl<'a> Walk<'a> {
    pub(super) fn new(pair: &'a [Form<Integer>; 2], radius: f64, budget: &'a Budget) -> Self {
        Self {
            pair,
            grams: pair.each_ref().map(gram_words),
            square_radius: radius * radius,
            budget,
            rows: 0,
            candidates: Vec::new(),
            found: Vec::new(),
        }
    }

    /// Finds the primitive zeros within the radius below some lattices of the tree.
    /// Each of `starts` is the number of one, after the first `depth` levels.
    pub(super) fn run(
        &mut self,
        metric: &Metric,
        levels: &[Level],
        depth: usize,
        starts: &[u64],
    ) -> Result<(), Limit> {
        let quadric = QuadricResidues::new(&self.grams[0]);
        let root = Node { batch: Batch::new(metric), residues: vec![identity(); levels.len()], quadric };
        widely(
            #[inline(always)]
            || self.descend(&mut vec![root; levels.len() + 1], levels, depth, starts),
        )
    }

    /// Each lane takes its own branch of the first `depth` levels, and then all take every branch of the others.
    #[inline(always)]
    fn descend(
        &mut self,
        nodes: &mut [Node],
        levels: &[Level],
        depth: usize,
        starts: &[u64],
    ) -> Result<(), Limit> {
        let mut numbers: [u64; LANES] = std::array::from_fn(|lane| starts[lane % starts.len()]);
        for (k, level) in levels[..depth].iter().enumerate() {
            let count = level.branches.len() as u64;
            cut(nodes, levels, k, |lane| &level.branches[(numbers[lane] % count) as usize]);
            numbers = numbers.map(|number| number / count);
        }
        let (mut next, mut k) = (vec![0; levels.len()], depth);
        loop {
            if k == levels.len() {
                self.examine(nodes, starts.len())?;
            } else if let Some(branch) = levels[k].branches.get(next[k]) {
                cut(nodes, levels, k, |_| branch);
                (next[k], k) = (next[k] + 1, k + 1);
                continue;
            } else {
                next[k] = 0;
            }
            if k == depth {
                return Ok(());
            }
            k -= 1;
        }
    }

    /// Tests the short vectors in the first `used` lanes of the leaf that ends `path`.
    #[inline(always)]
    fn examine(&mut self, path: &[Node], used: usize) -> Result<(), Limit> {
        let leaf = &path[path.len() - 1];
        let reach = Reach::new(&leaf.batch, self.square_radius);
        leaf.quadric.scan(&reach, &mut self.candidates);
        let is_skew = |lane: usize| reach.skew >> lane & 1 == 1;
        while let Some((lane, coefficients)) = self.candidates.pop() {
            if lane < used && !is_skew(lane) {
                self.test(coordinates(path, lane, coefficients));
            }
        }
        if reach.skew != 0 {
            (0..used).filter(|&lane| is_skew(lane)).try_for_each(|lane| self.list(path, lane))?;
        }
        Ok(())
    }

    /// Fincke and Pohst's enumeration in one lattice, of one of each pair ±v.
    fn list(&mut self, path: &[Node], lane: usize) -> Result<(), Limit> {
        let batch = &path[path.len() - 1].batch;
        let (mu, square) = (|i: usize, j: usize| batch.mu[i][j][lane], |i: usize| batch.squares[i][lane]);
        let basis =
            std::array::from_fn(|i| coordinates(path, lane, std::array::from_fn(|j| (i == j).into())));
        let vector = |coefficients: [i64; 4]| combine(coefficients.map(Wrapping), &basis);
        let range = |i: usize, offset: f64, room: f64, is_first: bool| {
            let reach = (room / square(i)).sqrt();
            (if is_first { 0 } else { (-offset - reach).ceil() as i64 })..(reach - offset).floor() as i64 + 1
        };
        let rest = |i: usize, c: i64, offset: f64, room: f64| {
            (room - (c as f64 + offset).powi(2) * square(i)).max(0.0)
        };
        if square(0) <= self.square_radius {
            self.test(vector([1, 0, 0, 0]));
        }
        for d in range(3, 0.0, self.square_radius, true) {
            let (room, offset) = (rest(3, d, 0.0, self.square_radius), d as f64 * mu(3, 2));
            for c in range(2, offset, room, d == 0) {
                let (room, offset) = (rest(2, c, offset, room), d as f64 * mu(3, 1) + c as f64 * mu(2, 1));
                for b in range(1, offset, room, [c, d] == [0; 2]).filter(|&b| [b, c, d] != [0; 3]) {
                    self.rows += 1;
                    if self.rows.is_multiple_of(1 << 12) {
                        self.budget.check()?;
                    }
                    let room = rest(1, b, offset, room);
                    let row = range(
                        0,
                        d as f64 * mu(3, 0) + c as f64 * mu(2, 0) + b as f64 * mu(1, 0),
                        room,
                        false,
                    );
                    if row.end - row.start > LONG_ROW {
                        self.solve(vector([row.start, b, c, d]), vector([1, 0, 0, 0]), row.end - row.start)?;
                    } else {
                        row.for_each(|a| self.test(vector([a, b, c, d])));
                    }
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn test(&mut self, v: Vector) {
        if may_vanish(&self.grams, v) {
            self.keep(v);
        }
    }

    #[cold]
    fn keep(&mut self, v: Vector) {
        let (v, exact) = (v.map(|x| x.0), exact(v));
        if self.pair.iter().all(|form| form.value(&exact).is_zero()) && content(&exact).is_one() {
            self.found.push(v.to_vec());
        }
    }

    /// The zeros among the first `length` vectors `start` + a·`step`.
    fn solve(&mut self, start: Vector, step: Vector, length: i64) -> Result<(), Limit> {
        let [f, g] = self.grams.map(|gram| {
            let polar = combine(step, &gram);
            [inner(&combine(start, &gram), &start), Wrapping(2) * inner(&polar, &start), inner(&polar, &step)]
        });
        // If the step is itself a zero, both equations are linear, and along its tangent they are constant.
        let minor = |i: usize, j: usize| f[i] * g[j] - f[j] * g[i];
        let resultant = match [f[2], g[2], f[1], g[1]].map(|c| c.0) {
            [0, 0, 0, 0] => f[0] | g[0],
            [0, 0, ..] => minor(1, 0),
            _ => minor(2, 0) * minor(2, 0) - minor(2, 1) * minor(1, 0),
        };
        if resultant.0 != 0 {
            return Ok(());
        } else if length <= LONG_SECANT {
            let is_root = |&a: &Word| [f, g].iter().all(|c| ((c[2] * a + c[1]) * a + c[0]).0 == 0);
            for a in (0..length).map(Wrapping).filter(is_root) {
                self.keep(vector(|i| start[i] + a * step[i]));
            }
            return Ok(());
        }
        let along = |form: &Form<Integer>| {
            let [start, step] = [start, step].map(exact);
            [form.value(&start), dot(&form.polar(&step), &start).scaled(2), form.value(&step)]
        };
        let equation = self.pair.iter().map(along).find(|equation| !equation.iter().all(Ring::is_zero));
        for root in
            roots(&equation.ok_or(Limit::Fault("a smooth pair of quadrics holds no line"))?, self.budget)?
        {
            if let Ok(a) = i64::try_from(root.numerator())
                && root.denominator().is_one()
                && (0..length).contains(&a)
            {
                self.keep(vector(|i| start[i] + Wrapping(a) * step[i]));
            }
        }
        Ok(())
    }
}

/// Makes node `k` + 1 the sublattices of node `k` on each lane's branch.
#[inline(always)]
fn cut<'a>(nodes: &mut [Node], levels: &[Level], k: usize, branch: impl Fn(usize) -> &'a Branch) {
    let ([.., parent], [child, ..]) = nodes.split_at_mut(k + 1) else {
        unreachable!("there is a node for each level")
    };
    child.batch.cut(&parent.batch, &parent.residues[k], &levels[k].prime, branch);
    for (later, level) in levels.iter().enumerate().skip(k + 1) {
        child.residues[later] = multiply(&child.batch.basis, &parent.residues[later], level.prime.powers[3]);
    }
    child.quadric.restrict(&parent.quadric, &child.batch.basis);
}
