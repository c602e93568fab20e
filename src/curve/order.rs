//! The maximal order of a curve over F_p at one prime π of F_p\[x\], by Zassenhaus's Round 2 in the form of
//! Trager, *Integration of Algebraic Functions*.

use itertools::{Itertools, iproduct};

use super::position::Monic;
use crate::budget::{Budget, Limit, ensure};
use crate::field::modular::Sums;
use crate::field::prime::Fp;
use crate::poly::modular::{Polynomials, ResidueRing, trimmed};

/// A vector over F_p\[x\], or the coefficients of a polynomial in y.
type Row = Vec<Vec<u32>>;

/// `numerator`/π^`exponent`, where the numerator is monic in y.
#[derive(Clone)]
pub(super) struct Element {
    pub numerator: Row,
    pub exponent: isize,
}

/// A basis of the maximal order at `prime`, whose element i has degree i in y. The prime divides the
/// discriminant `valuation` times.
pub(super) fn maximal_order(
    f: &Monic,
    prime: &[u32],
    mut valuation: usize,
    budget: &Budget,
) -> Result<Vec<Element>, Limit> {
    let mut local = Local::new(f, prime, budget);
    let power_of_y = |i| Element { numerator: [vec![Vec::new(); i], vec![vec![1]]].concat(), exponent: 0 };
    let mut order = (0..f.degree()).map(power_of_y).collect_vec();
    let mut is_first = true;
    while valuation >= 2 {
        local.raise_precision(2 * order[order.len() - 1].exponent + 2);
        let radical = local.radical(&order)?;
        // Then J is π times the dual of the order, and so has no other multipliers.
        if radical.len() == valuation {
            break;
        }
        let larger = match std::mem::take(&mut is_first) {
            true => local.quotients(&radical, valuation)?,
            false => local.multipliers(&order, radical)?,
        };
        for w in larger {
            let old = &mut order[w.numerator.len() - 1];
            let gain = 2 * (w.exponent - old.exponent) as usize;
            valuation =
                valuation.checked_sub(gain).ok_or(Limit::Fault("an index divides the discriminant twice"))?;
            *old = w;
        }
    }
    Ok(order)
}

/// Arithmetic modulo f and powers of π.
struct Local<'a> {
    f: &'a Monic,
    ring: Polynomials<Fp>,
    /// 1, π, π², ….
    powers: Row,
    /// The traces of 1, y, …, y²ᵈ⁻².
    traces: Row,
    budget: &'a Budget,
}

fn add_product(sum: &mut Sums<Fp>, a: &[u32], b: &[u32]) {
    if !b.is_empty() {
        a.iter().enumerate().filter(|(_, c)| **c != 0).for_each(|(i, c)| sum.add_multiple(i, c, b));
    }
}

impl<'a> Local<'a> {
    fn new(f: &'a Monic, prime: &[u32], budget: &'a Budget) -> Self {
        let (ring, d) = (Polynomials(f.field), f.degree());
        // Newton's identities.
        let mut traces = vec![vec![d as u32]];
        for k in 1..2 * d - 1 {
            let first = if k <= d { ring.scale(&f.rows[d - k], &f.field.neg(k as u32)) } else { Vec::new() };
            let step = |sum: Vec<u32>, i: usize| ring.sub(&sum, &ring.mul(&f.rows[d - i], &traces[k - i]));
            traces.push((1..k.min(d + 1)).fold(first, step));
        }
        Self { f, ring, powers: vec![vec![1], prime.to_vec()], traces, budget }
    }

    fn raise_precision(&mut self, exponent: isize) {
        for known in self.powers.len() - 1..exponent as usize {
            self.powers.push(self.ring.mul(&self.powers[known], &self.powers[1]));
        }
    }

    fn power(&self, exponent: isize) -> &[u32] {
        &self.powers[exponent as usize]
    }

    fn reduced(&self, sum: &Sums<Fp>, precision: isize) -> Result<Vec<u32>, Limit> {
        self.ring.rem(&trimmed(sum.residues(sum.len())), self.power(precision), self.budget)
    }

    /// Σ aᵢbᵢ modulo π^`precision`.
    fn dot<'b>(
        &self,
        pairs: impl Iterator<Item = (&'b Vec<u32>, &'b Vec<u32>)> + Clone,
        precision: isize,
    ) -> Result<Vec<u32>, Limit> {
        let length = pairs.clone().map(|(a, b)| a.len() + b.len()).max().unwrap_or(0);
        let mut sum = Sums::new(self.f.field, vec![0; length]);
        pairs.for_each(|(a, b)| add_product(&mut sum, a, b));
        self.reduced(&sum, precision)
    }

    /// The residue of a/π^`exponent`, which is integral.
    fn residue(&self, a: &[u32], exponent: isize) -> Result<Vec<u32>, Limit> {
        if exponent < 0 || a.is_empty() {
            return Ok(Vec::new());
        }
        self.ring.rem(&self.ring.div_rem(a, self.power(exponent), self.budget)?.0, self.power(1), self.budget)
    }

    /// With π times the order, these span the radical J: for p > d it is the kernel of the trace form modulo π.
    fn radical(&self, order: &[Element]) -> Result<Vec<Element>, Limit> {
        let mut gram = vec![vec![Vec::new(); order.len()]; order.len()];
        for (i, w) in order.iter().enumerate() {
            self.budget.check()?;
            let precision = 2 * w.exponent + 1;
            let with_power = |j: usize| self.dot(w.numerator.iter().zip(&self.traces[j..]), precision);
            let traces: Row = (0..=i).map(with_power).try_collect()?;
            for (j, other) in order[..=i].iter().enumerate() {
                let trace = self.dot(other.numerator.iter().zip(&traces), precision)?;
                gram[i][j] = self.residue(&trace, w.exponent + other.exponent)?;
                gram[j][i] = gram[i][j].clone();
            }
        }
        self.kernel(order, gram)
    }

    /// Ore's shortcut from F_p\[x, y\], whose radical is given. For most singular points it is all the way.
    ///
    /// Let f = Σ aⱼ(y − c)ʲ, with a Newton polygon of height hⱼ at j. For any c the quotients of f by (y − c)ʲ, over
    /// π^⌊hⱼ⌋, span an order: their products have the aⱼ as coefficients, and the polygon is convex. The best c for a
    /// root of multiplicity m makes aₘ₋₁ vanish.
    fn quotients(&mut self, radical: &[Element], valuation: usize) -> Result<Vec<Element>, Limit> {
        let (ring, d, m) = (self.ring, self.f.degree(), radical.len() + 1);
        let precision = 2 * valuation / m + 2;
        self.raise_precision(precision as isize);
        let over = |a: &[u32], n: usize| ring.scale(a, &ring.0.inverse(n as u32).expect("p exceeds d"));
        // If only one root is repeated, f has it m − 1 times more than the first element of the radical has.
        let mut c = over(&ring.sub(&radical[0].numerator[d - m], &self.f.rows[d - 1]), m - 1);
        let mut steps_left = precision.next_power_of_two().ilog2();
        let (taylor, quotients) = loop {
            let (mut taylor, mut quotients) = (Vec::new(), vec![self.f.rows.clone()]);
            let (minus_c, reached) =
                (ring.sub(&[], &c), precision.div_ceil(1 << steps_left.saturating_sub(1)));
            let residues = ResidueRing(ring, &self.powers[reached]);
            for j in 0..=m {
                self.budget.check()?;
                let mut row = quotients[j].clone();
                for i in (1..row.len()).rev() {
                    row[i - 1] = ring.sub(&row[i - 1], &residues.product(&minus_c, &row[i], self.budget)?);
                }
                taylor.push(row.remove(0));
                quotients.push(row);
            }
            if self.residue(&taylor[m], 0)?.is_empty() {
                return Ok(Vec::new());
            } else if steps_left == 0 {
                break (taylor, quotients);
            }
            let step =
                residues.product(&taylor[m - 1], &residues.inverse(&taylor[m], self.budget)?, self.budget)?;
            (c, steps_left) = (ring.sub(&c, &over(&step, m)), steps_left - 1);
        };
        let mut orders = Vec::new();
        for a in &taylor {
            let divides =
                |k: &usize| ring.rem(a, &self.powers[*k], self.budget).is_ok_and(|rest| rest.is_empty());
            orders.push((1..=precision).take_while(divides).count());
        }
        let element = |j: usize| {
            let chords = iproduct!(0..=j, j + 1..=m)
                .map(|(a, b)| (orders[a] * (b - j) + orders[b] * (j - a)) / (b - a));
            let exponent = chords.min().unwrap_or(0) as isize;
            let coefficients =
                quotients[j].iter().map(|c| ring.rem(c, self.power(exponent.max(1)), self.budget));
            Ok(Element { numerator: coefficients.try_collect()?, exponent })
        };
        (1..m).map(element).collect()
    }

    /// The a/π for the a in the span of `radical` with aJ ⊂ πJ. They extend an order that is not maximal.
    fn multipliers(&self, order: &[Element], radical: Vec<Element>) -> Result<Vec<Element>, Limit> {
        let mut ideal = order.iter().map(|w| Element { exponent: w.exponent - 1, ..w.clone() }).collect_vec();
        radical.iter().for_each(|b| ideal[b.numerator.len() - 1] = b.clone());
        // The sum rules out most elements at once, and stands in for the last.
        let sum = self.combination(&vec![vec![1]; radical.len()], &radical)?;
        let multiples = [&sum].into_iter().chain(&radical[..radical.len() - 1]).try_fold(
            radical.clone(),
            |left, b| {
                let products =
                    left.iter().map(|a| self.coordinates_of_product(a, b, &ideal)).try_collect()?;
                self.kernel(&left, products)
            },
        )?;
        ensure(
            !multiples.is_empty(),
            "a tame order is maximal only if its radical shows the whole discriminant",
        )?;
        Ok(multiples.into_iter().map(|a| Element { exponent: a.exponent + 1, ..a }).collect())
    }

    /// The coordinates modulo π of ab, in a triangular basis of an ideal that contains it and π.
    fn coordinates_of_product(&self, a: &Element, b: &Element, basis: &[Element]) -> Result<Row, Limit> {
        self.budget.check()?;
        let (field, d, exponent) = (self.f.field, self.f.degree(), a.exponent + b.exponent);
        let length = 2 * self.powers[self.powers.len() - 1].len() + d;
        let count = (a.numerator.len() + b.numerator.len() - 1).max(d);
        let mut sums = (0..count).map(|_| Sums::new(field, vec![0; length])).collect_vec();
        for (i, x) in a.numerator.iter().enumerate() {
            sums[i..].iter_mut().zip(&b.numerator).for_each(|(sum, y)| add_product(sum, x, y));
        }
        let mut coordinates = vec![Vec::new(); d];
        while let Some(top) = sums.pop() {
            let (degree, top) = (sums.len(), self.reduced(&top, exponent + 2)?);
            let divisor = basis.get(degree).map_or(&self.f.rows, |w| &w.numerator);
            let (negative, start) = (self.ring.sub(&[], &top), degree + 1 - divisor.len());
            sums[start..].iter_mut().zip(divisor).for_each(|(sum, c)| add_product(sum, c, &negative));
            if let Some(w) = basis.get(degree) {
                coordinates[degree] = self.residue(&top, exponent - w.exponent)?;
            }
        }
        Ok(coordinates)
    }

    /// The combinations of `elements` that a linear map annuls modulo π, given their `images`. The degrees in y
    /// of both lists rise.
    fn kernel(&self, elements: &[Element], images: Vec<Row>) -> Result<Vec<Element>, Limit> {
        let residues = ResidueRing(self.ring, self.power(1));
        // Each row is a reduced image followed by the combination that gave it.
        let (mut rows, mut kernel) = (Vec::<(usize, Row)>::new(), Vec::new());
        for (index, mut row) in images.into_iter().enumerate() {
            self.budget.check()?;
            let width = row.len();
            row.resize(width + index, Vec::new());
            row.push(vec![1]);
            for (pivot, earlier) in &rows {
                let factor = row[*pivot].clone();
                for (x, y) in row.iter_mut().zip(earlier).filter(|(_, y)| !y.is_empty() && !factor.is_empty())
                {
                    *x = self.ring.sub(x, &residues.product(&factor, y, self.budget)?);
                }
            }
            match row[..width].iter().position(|x| !x.is_empty()) {
                Some(pivot) => {
                    let scale = residues.inverse(&row[pivot], self.budget)?;
                    let scaled = row.iter().map(|x| residues.product(x, &scale, self.budget));
                    rows.push((pivot, scaled.try_collect()?));
                }
                None => kernel.push(self.combination(&row[width..], &elements[..=index])?),
            }
        }
        Ok(kernel)
    }

    /// Σ weightsᵢ·elementsᵢ modulo π·F_p\[x, y\]. The last weight is 1, and the last exponent is the highest.
    fn combination(&self, weights: &[Vec<u32>], elements: &[Element]) -> Result<Element, Limit> {
        let Element { numerator, exponent } = &elements[elements.len() - 1];
        let raised =
            |(weight, w): (&Vec<u32>, &Element)| self.ring.mul(weight, self.power(exponent - w.exponent));
        let weights = weights.iter().zip(elements).map(raised).collect_vec();
        let coefficient = |j: usize| {
            let pairs =
                weights.iter().zip(elements).filter_map(|(weight, w)| Some((weight, w.numerator.get(j)?)));
            self.dot(pairs, exponent + 1)
        };
        Ok(Element { numerator: (0..numerator.len()).map(coefficient).try_collect()?, exponent: *exponent })
    }
}
