//! Power series over F_p, and the expansion of functions at a smooth point of a curve.

use itertools::Itertools;

use super::position::Monic;
use crate::field::modular::Sums;
use crate::field::prime::Fp;
use crate::poly::modular::Polynomials;

/// F_p\[u\] modulo u^`terms`. Results have exactly that many coefficients, and operands may have any number.
#[derive(Clone, Copy)]
pub(crate) struct Series {
    pub field: Fp,
    pub terms: usize,
}

impl Series {
    fn zero(self) -> Sums<Fp> {
        Sums::new(self.field, vec![0; self.terms])
    }

    fn add_product(self, sum: &mut Sums<Fp>, a: &[u32], b: &[u32]) {
        a.iter().take(self.terms).enumerate().for_each(|(i, c)| sum.add_multiple(i, c, b));
    }

    pub(crate) fn mul(self, a: &[u32], b: &[u32]) -> Vec<u32> {
        let mut product = self.zero();
        self.add_product(&mut product, a, b);
        product.residues(self.terms)
    }

    /// The inverse, unless the constant term is 0.
    pub(crate) fn inverse(self, a: &[u32]) -> Option<Vec<u32>> {
        let (field, mut excess) = (self.field, self.zero());
        let scale = field.inverse(*a.first()?)?;
        let next = |i: usize| {
            let c = field.mul(field.sub(u32::from(i == 0), excess.get(i)), scale);
            excess.add_multiple(i, &c, a);
            c
        };
        Some((0..self.terms).map(next).collect())
    }

    /// The first `count` powers, from the 0th.
    pub(crate) fn powers(self, a: &[u32], count: usize) -> Vec<Vec<u32>> {
        itertools::iterate(self.mul(&[1], &[1]), |power| self.mul(a, power)).take(count).collect()
    }
}

/// A curve near a point (x₀, y₀) at which u = x − x₀ is a local parameter.
pub(super) struct Branch {
    series: Series,
    /// The powers of x up to d², and of y up to d.
    x: Vec<Vec<u32>>,
    y: Vec<Vec<u32>>,
}

impl Branch {
    /// By Newton's iteration, for a simple root y₀ of f(x₀, ·).
    pub(super) fn at(f: &Monic, x0: u32, y0: u32, terms: usize) -> Self {
        let (field, d) = (f.field, f.degree());
        let (ring, series) = (Polynomials(field), Series { field, terms });
        let mut branch =
            Self { series, x: series.powers(&[x0, 1], d * d + 1), y: series.powers(&[y0], d + 1) };
        let derivative = (1..=d).map(|j| ring.scale(&f.rows[j], &(j as u32))).collect_vec();
        for _ in 0..terms.next_power_of_two().ilog2() {
            let slope = series.inverse(&branch.expand(&derivative)).expect("the root is simple");
            let step = series.mul(&branch.expand(&f.rows), &slope);
            branch.y = series.powers(&ring.sub(&branch.y[1], &step), d + 1);
        }
        branch
    }

    /// The series of Σ rowsⱼ(x)·yʲ, for degrees up to d² in x and d in y.
    pub(super) fn expand(&self, rows: &[Vec<u32>]) -> Vec<u32> {
        let (series, mut sum) = (self.series, self.series.zero());
        for (j, row) in rows.iter().enumerate().filter(|(_, row)| !row.is_empty()) {
            let mut coefficient = series.zero();
            row.iter().zip(&self.x[..row.len()]).for_each(|(c, power)| coefficient.add_multiple(0, c, power));
            series.add_product(&mut sum, &coefficient.residues(row.len()), &self.y[j]);
        }
        sum.residues(series.terms)
    }
}
