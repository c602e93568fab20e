//! The p-adic lattice search for smooth points on a plane curve, after Elkies and Heath-Brown.
//!
//! The rational points that reduce to a smooth point P modulo p lie on the tangent at P modulo p². That is a lattice
//! of index p³, and there are about p of them. Several small primes are taken in turn, so that the lattices form a
//! tree. For a radius H it has about H leaves.

use itertools::Itertools;
use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::bits;
use crate::field::prime::Fp;
use crate::linear::lll;
use crate::linear::subspace::lift;
use crate::linear::wide::Wide;
use crate::linear::{Matrix, combine, dot, identity, multiply, primitive, transpose, unit_vector};
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::search::tasks::{self, Found, Wanted};
use crate::word::{low_word, word_residue};

/// The primes are below this. With [`MAX_RADIUS`], that keeps every coordinate within a word.
const MAX_PRIME: u32 = 160;
const MAX_RADIUS: f64 = 1e11;
/// The radius, as a multiple of the product of the primes. A leaf then holds about seven vectors.
const RADIUS_RATIO: f64 = 1.5;
/// The radius is widened by this factor, which is far more than rounding can take from it.
const MARGIN: f64 = 1.0001;
/// The bits that the sum of the squared coefficients must lose for a second model to be worth a search.
const GAIN: u64 = 10;
/// The most leaves in one task.
const TASK_LEAVES: u64 = 20_000;

type Vector = [i64; 3];

/// What a point modulo p asks of the vectors above it.
struct Conditions {
    /// Two lines through it. The vectors are on both modulo p.
    lines: [Vector; 2],
    /// Whether it is smooth. The first line is then the tangent, and they are on that modulo p².
    is_smooth: bool,
}

/// The points of the curve modulo one prime.
struct Level {
    p: i64,
    inverses: Vec<i64>,
    points: Vec<Conditions>,
}

/// A form with its coefficients cut down to words.
struct WordForm(Vec<([usize; 3], u64)>);

impl WordForm {
    fn new(form: &MultiPoly<Integer>, word: impl Fn(&Integer) -> u64) -> Self {
        Self(
            form.terms()
                .iter()
                .map(|(monomial, c)| ([0, 1, 2].map(|i| monomial.exponent(i)), word(c)))
                .collect(),
        )
    }

    /// The value modulo 2⁶⁴.
    fn wrapping_value(&self, v: Vector) -> u64 {
        let term = |(exponents, c): &([usize; 3], u64)| {
            (0..3)
                .fold(*c, |term, i| term.wrapping_mul(v[i].cast_unsigned().wrapping_pow(exponents[i] as u32)))
        };
        self.0.iter().map(term).fold(0, u64::wrapping_add)
    }

    /// The coefficients in y on the line of (x : y : z).
    fn on_line(&self, field: Fp, [x, z]: [u32; 2]) -> Vec<u32> {
        let mut coefficients =
            vec![0; self.0.iter().map(|(exponents, _)| exponents[1] + 1).max().unwrap_or(1)];
        for &([i, j, k], c) in &self.0 {
            let monomial = field.mul(field.pow(x, i as u64), field.pow(z, k as u64));
            coefficients[j] = field.add(coefficients[j], field.mul(c as u32, monomial));
        }
        coefficients
    }

    fn value(&self, ring: Fp, [x, y, z]: [u32; 3]) -> u32 {
        ring.evaluate(&self.on_line(ring, [x, z]), y)
    }
}

impl Level {
    fn new(form: &MultiPoly<Integer>, field: Fp) -> Self {
        // Nothing is inverted modulo p², so the arithmetic of a prime field serves.
        let (p, square) = (field.p(), Fp::new(field.p() * field.p()));
        let modulo =
            |f: &MultiPoly<Integer>, ring: Fp| WordForm::new(f, |c| word_residue(c, ring.p().into()));
        let (reduced, lifted) = (modulo(form, field), modulo(form, square));
        let partials = [0, 1, 2].map(|i| modulo(&form.derivative(i), square));
        let gradient = |point| partials.each_ref().map(|partial| partial.value(square, point));

        let on_line = |[x, z]: [u32; 2]| {
            let coefficients = reduced.on_line(field, [x, z]);
            (0..p).filter(move |&y| field.evaluate(&coefficients, y) == 0).map(move |y| [x, y, z])
        };
        let vertex = Some([0, 1, 0]).filter(|&vertex| reduced.value(field, vertex) == 0);
        let conditions = |mut point: [u32; 3]| {
            let lines = lines_through(point.map(i64::from));
            let Some((i, inverse)) = (0..3).find_map(|i| Some((i, field.inverse(gradient(point)[i] % p)?)))
            else {
                return Conditions { lines, is_smooth: false };
            };
            point[i] += p * field.neg(field.mul(lifted.value(square, point) / p, inverse));
            let tangent = gradient(point).map(i64::from);
            let crosses = |line: &Vector| {
                (0..3).any(|j| (line[i] * tangent[j] - line[j] * tangent[i]) % i64::from(p) != 0)
            };
            Conditions { lines: [tangent, lines[usize::from(!crosses(&lines[0]))]], is_smooth: true }
        };
        let points = (0..p).map(|x| [x, 1]).chain([[1, 0]]).flat_map(on_line).chain(vertex).map(conditions);
        let inverses = (0..p).map(|a| field.inverse(a).unwrap_or(0).into()).collect();
        Self { p: p.into(), inverses, points: points.collect() }
    }

    /// The logarithm of what the prime costs, over that of what it gains. A singular point leaves p times as many
    /// vectors as a smooth one.
    fn price(&self) -> f64 {
        let cost: i64 = self.points.iter().map(|point| if point.is_smooth { 1 } else { self.p }).sum();
        (cost as f64).ln() / (self.p as f64).ln()
    }
}

/// Two lines through a point that has a coordinate 1.
fn lines_through(point: Vector) -> [Vector; 2] {
    let k = point.iter().position(|&x| x == 1).expect("a coordinate is 1");
    [(k + 1) % 3, (k + 2) % 3].map(|i| {
        let mut line = [0; 3];
        (line[i], line[k]) = (1, -point[i]);
        line
    })
}

/// A reduced basis of what the vectors within the radius can span.
#[derive(Clone, Copy)]
struct Lattice {
    basis: [Vector; 3],
    rank: usize,
    /// Gram–Schmidt's squared lengths, and his μ₁₀, μ₂₀ and μ₂₁.
    squares: [f64; 3],
    mu: [f64; 3],
}

fn inner(u: &Vector, v: &Vector) -> f64 {
    (0..3).map(|i| u[i] as f64 * v[i] as f64).sum()
}

fn nearest(x: f64) -> i64 {
    (x + 0.5f64.copysign(x)) as i64
}

fn add_multiple(u: Vector, k: i64, v: Vector) -> Vector {
    [u[0] + k * v[0], u[1] + k * v[1], u[2] + k * v[2]]
}

impl Lattice {
    const WHOLE: Self =
        Self { basis: [[1, 0, 0], [0, 1, 0], [0, 0, 1]], rank: 3, squares: [1.0; 3], mu: [0.0; 3] };

    /// Passes to the sublattice on which `line` is 0 modulo p·`known`, where it is so modulo `known`.
    fn impose(&mut self, line: &Vector, known: i64, Level { p, inverses, .. }: &Level) {
        let value = |v: &Vector| {
            let sum: i64 = (0..3).map(|i| v[i] % (p * known) * line[i]).sum();
            (sum / known).rem_euclid(*p)
        };
        let values = self.basis.each_ref().map(value);
        let Some(pivot) = values[..self.rank].iter().position(|&value| value != 0) else { return };
        for i in pivot + 1..self.rank {
            let multiplier = (values[i] * inverses[values[pivot] as usize] + p / 2) % p - p / 2;
            self.basis[i] = add_multiple(self.basis[i], -multiplier, self.basis[pivot]);
        }
        self.basis[pivot] = self.basis[pivot].map(|x| x * p);
    }

    /// Sorts and size-reduces until the order holds.
    fn reduce(&mut self) {
        let Self { basis: b, rank, squares, mu } = self;
        loop {
            squares[0] = inner(&b[0], &b[0]);
            if *rank < 2 {
                return;
            }
            b[1] = add_multiple(b[1], -nearest(inner(&b[1], &b[0]) / squares[0]), b[0]);
            let second = inner(&b[1], &b[1]);
            if second < squares[0] {
                b.swap(0, 1);
                continue;
            }
            mu[0] = inner(&b[1], &b[0]) / squares[0];
            squares[1] = second - mu[0] * mu[0] * squares[0];
            if *rank < 3 {
                return;
            }
            let (along_first, along_second) = (b[0], b[1]);
            let component =
                |v: &Vector| (inner(v, &along_second) - mu[0] * inner(v, &along_first)) / squares[1];
            b[2] = add_multiple(b[2], -nearest(component(&b[2])), b[1]);
            b[2] = add_multiple(b[2], -nearest(inner(&b[2], &b[0]) / squares[0]), b[0]);
            let third = inner(&b[2], &b[2]);
            if third < second {
                b.swap(1, 2);
                continue;
            }
            (mu[2], mu[1]) = (component(&b[2]), inner(&b[2], &b[0]) / squares[0]);
            squares[2] = third - mu[1] * mu[1] * squares[0] - mu[2] * mu[2] * squares[1];
            return;
        }
    }

    /// The part that lies above one point, as far as vectors of this squared length go.
    fn above(mut self, point: &Conditions, level: &Level, bound: f64) -> Self {
        point.lines.iter().for_each(|line| self.impose(line, 1, level));
        if point.is_smooth {
            self.impose(&point.lines[0], level.p, level);
        }
        self.reduce();
        while self.rank > 0 && self.squares[self.rank - 1] > bound {
            self.rank -= 1;
        }
        self
    }

    /// Visits one of ±v for each primitive v up to this squared length, and some that are not primitive.
    fn visit(&self, bound: f64, mut visit: impl FnMut(Vector) -> Result<(), Limit>) -> Result<(), Limit> {
        let Self { basis: b, rank, squares, mu } = self;
        let range = |i: usize, centre: f64, left: f64| {
            let width = if i < *rank { (left.max(0.0) / squares[i]).sqrt() } else { 0.0 };
            (centre - width).ceil() as i64..=(centre + width).floor() as i64
        };
        for k in 0..=*range(2, 0.0, bound).end() {
            let (left, centre) = (bound - (k * k) as f64 * squares[2], -mu[2] * k as f64);
            for j in range(1, centre, left).filter(|&j| k > 0 || j > 0) {
                let left = left - (j as f64 - centre).powi(2) * squares[1];
                let start = add_multiple(b[2].map(|x| x * k), j, b[1]);
                let mut line = range(0, -mu[0] * j as f64 - mu[1] * k as f64, left);
                line.try_for_each(|i| visit(add_multiple(start, i, b[0])))?;
            }
        }
        visit(b[0])
    }
}

/// An irreducible plane curve, to be searched.
pub(crate) struct PlaneSearch {
    /// On `basis`.
    form: MultiPoly<Integer>,
    basis: Matrix<Integer>,
    words: WordForm,
    /// By rising price.
    levels: Vec<Level>,
}

/// A form with the basis on which it is the given one.
type Model = (MultiPoly<Integer>, Matrix<Integer>);

fn size(form: &MultiPoly<Integer>) -> Integer {
    form.coefficients().map(Ring::squared).sum()
}

/// A basis of directions in which the form has small derivatives. A step that went by those alone would overshoot, so
/// the directions are kept short too, the less so the higher `boldness` is.
fn flat_directions(
    form: &MultiPoly<Integer>,
    boldness: u64,
    budget: &Budget,
) -> Result<Matrix<Integer>, Limit> {
    let partials = [0, 1, 2].map(|i| form.derivative(i));
    let monomials =
        partials.iter().flat_map(MultiPoly::terms).map(|(monomial, _)| monomial).unique().collect_vec();
    let row =
        |i: usize| monomials.iter().map(|m| partials[i].coefficient_of(m)).chain(unit_vector(3, i)).collect();
    let mut weights = vec![Wide::of(&(Integer::one() << boldness)); monomials.len()];
    weights.extend([Wide::of(&(Integer::one() << (bits([&size(form)]) / 2))); 3]);
    let mut rows = (0..3).map(row).collect();
    lll::reduce(&mut rows, &weights, budget)?;
    Ok(rows.into_iter().map(|mut row| row.split_off(monomials.len())).collect())
}

/// Takes the best of several steps towards small coefficients, for as long as one helps.
fn reduced(mut model: Model, budget: &Budget) -> Result<Model, Limit> {
    loop {
        let ((form, basis), most) = (&model, bits([&size(&model.0)]));
        let boldnesses = itertools::iterate(2, |k| k + 1 + k / 4).take_while(|&k| k < most);
        let steps: Vec<_> = boldnesses.map(|k| flat_directions(form, k, budget)).try_collect()?;
        let moved = |step: &Matrix<Integer>| {
            let coordinates = transpose(step).iter().map(|row| MultiPoly::linear(row, 3)).collect_vec();
            Ok::<_, Limit>((form.compose_within(&coordinates, budget)?, multiply(step, basis)))
        };
        let best =
            steps.iter().dedup().map(moved).process_results(|all| all.min_by_key(|(form, _)| size(form)))?;
        match best.filter(|(best, _)| size(best) < size(form)) {
            Some(best) => model = best,
            None => return Ok(model),
        }
    }
}

impl PlaneSearch {
    /// The search on a primitive form in three variables, and on a reduced one if that is much smaller. Most curves have
    /// their least points on the second, but one that was made to have a point may have it on the first.
    pub(crate) fn on_models(form: &MultiPoly<Integer>, budget: &Budget) -> Result<Vec<Self>, Limit> {
        let given = (form.clone(), identity(3));
        let smaller =
            Some(reduced(given.clone(), budget)?).filter(|(smaller, _)| size(smaller) << GAIN < size(form));
        [given].into_iter().chain(smaller).map(|model| Self::new(model, budget)).collect()
    }

    fn new((form, basis): Model, budget: &Budget) -> Result<Self, Limit> {
        let fields = Fp::all_from(2).take_while(|field| field.p() < MAX_PRIME);
        let mut levels: Vec<_> =
            fields.map(|field| budget.check().map(|()| Level::new(&form, field))).try_collect()?;
        levels.sort_by(|a, b| a.price().total_cmp(&b.price()));
        let word = |c: &Integer| {
            let low = low_word(c.unsigned_abs_ref());
            if c.is_negative() { low.wrapping_neg() } else { low }
        };
        Ok(Self { words: WordForm::new(&form, word), form, basis, levels })
    }

    /// The radius that about this many lattices reach, unless it is out of range.
    pub(crate) fn radius_for(lattices: f64) -> Option<f64> {
        Some(RADIUS_RATIO * lattices).filter(|&radius| radius <= MAX_RADIUS)
    }

    /// The cheapest primes whose product comes near the radius, in rising order.
    fn levels_for(&self, radius: f64) -> Vec<&Level> {
        let (mut chosen, mut missing) = (Vec::new(), radius / RADIUS_RATIO);
        let mut others = self.levels.iter().collect_vec();
        while missing > f64::from(MAX_PRIME / 2) {
            chosen.push(others.remove(0));
            missing /= chosen[chosen.len() - 1].p as f64;
        }
        let cost = |level: &&Level| {
            (level.p as f64).powf(level.price()) * (missing / level.p as f64).max(1.0).powi(3)
        };
        chosen
            .extend(others.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b))).filter(|_| missing > 1.0));
        chosen.into_iter().sorted_by_key(|level| level.p).collect()
    }

    fn is_smooth_zero(&self, v: Vector) -> bool {
        self.words.wrapping_value(v) == 0 && {
            let v = lift::<Integer>(&v);
            self.form.at(&v).is_zero() && (0..3).any(|i| !self.form.derivative(i).at(&v).is_zero())
        }
    }

    /// Visits the leaves below a lattice.
    fn walk(
        lattice: Lattice,
        levels: &[&Level],
        bound: f64,
        visit: &mut impl FnMut(Vector) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        match levels.split_first() {
            _ if lattice.rank == 0 => Ok(()),
            Some((level, rest)) => (level.points.iter())
                .try_for_each(|point| Self::walk(lattice.above(point, level, bound), rest, bound, visit)),
            None => lattice.visit(bound, visit),
        }
    }

    /// The smooth zeros within the radius that the first task with any finds.
    fn zeros(&self, radius: f64, wanted: Wanted, budget: &Budget) -> Found {
        let (levels, bound) = (self.levels_for(radius), (radius * MARGIN).powi(2));
        let count = |levels: &[&Level]| levels.iter().map(|level| level.points.len() as u64).product::<u64>();
        let depth = (0..levels.len()).find(|&depth| count(&levels[depth..]) <= TASK_LEAVES);
        let (shared, own) = levels.split_at(depth.unwrap_or(0));
        let task = |mut number: u64| {
            let mut lattice = Lattice::WHOLE;
            for level in shared {
                let count = level.points.len() as u64;
                lattice = lattice.above(&level.points[(number % count) as usize], level, bound);
                number /= count;
            }
            let (mut found, mut visited) = (Vec::new(), 0u16);
            let mut visit = |v: Vector| {
                found.extend(self.is_smooth_zero(v).then(|| v.to_vec()));
                visited = visited.wrapping_add(1);
                if visited.is_multiple_of(1 << 12) { budget.check() } else { Ok(()) }
            };
            let limit = Self::walk(lattice, own, bound, &mut visit).err();
            (found, limit)
        };
        tasks::run(count(shared), wanted, None, task, budget)
    }

    /// In the given coordinates, some smooth point that is within the radius on this model, if there is any.
    pub(crate) fn point(&self, radius: f64, budget: &Budget) -> Result<Option<Vec<Integer>>, Limit> {
        let (zeros, limit) = self.zeros(radius, Wanted::Any, budget);
        let zeros = zeros.iter().map(|v| primitive(combine(&lift(v), &self.basis)));
        zeros.min_by_key(|v| (bits(v), dot(v, v))).map(Ok).or(limit.map(Err)).transpose()
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    /// The second curve has a node at (0 : 0 : 1) and another at (0 : 1 : 0).
    #[test]
    fn the_lattices_hold_every_smooth_point_of_a_ball() {
        let ([x, y, z], budget) = (MultiPoly::<Integer>::variables(), Budget::default());
        let cubic = y.squared() * &z + y.times(&z.squared()) - x.power(3) + x.scaled(7) * z.squared()
            - z.power(3).scaled(6);
        let quartic = x.squared() * y.squared()
            - (x.squared() + y.squared().scaled(2) - x.times(&y).scaled(3)) * z.squared();
        for form in [cubic, quartic + x.power(3) * (&z - &x)] {
            let search = PlaneSearch::new((form, identity(3)), &budget).unwrap();
            let small = |v: &Vec<i64>| v.iter().map(|x| x * x).sum::<i64>() <= 30 * 30;
            let listed = |zeros: Vec<Vec<i64>>| {
                zeros
                    .into_iter()
                    .filter(small)
                    .map(|v| primitive(lift::<Integer>(&v)))
                    .sorted()
                    .dedup()
                    .collect_vec()
            };
            let all = iproduct!(-30..=30, -30..=30, 0..=30).filter(|&v| search.is_smooth_zero(v.into()));
            let expected = listed(all.map(|v| Vector::from(v).to_vec()).collect());
            assert!(expected.len() >= 3, "{expected:?}");
            for radius in [30.0, 700.0, 20_000.0] {
                assert_eq!(listed(search.zeros(radius, Wanted::All, &budget).0), expected);
            }
        }
    }

    #[test]
    fn a_point_is_found_where_it_is_small_on_the_given_model_or_the_reduced_one() {
        let ([x, y, z], budget) = (MultiPoly::<Integer>::variables(), Budget::default());
        let binary = x.power(3) + y.power(3).scaled(2);
        let planted = &binary - z.power(3).scale(&binary.at(&lift(&[9001, -7013, 1])));
        // It has the point (−13 : 10 : 1) before the change.
        let change = [&x + y.scaled(1_000_003), &y - z.scaled(7777), z.clone()];
        let skew = (binary + z.power(3).scaled(197)).compose(&change);
        for (form, model, radius) in [(planted, 0, 12_000.0), (skew, 1, 100.0)] {
            let found =
                PlaneSearch::on_models(&form, &budget).unwrap()[model].point(radius, &budget).unwrap();
            assert!(form.at(&found.unwrap()).is_zero());
        }
    }
}
