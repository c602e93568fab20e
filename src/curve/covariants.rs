//! Three quadratic covariants of a parametrization, which map the line onto a conic that does not depend on the
//! parameter. The idea is that of Mestre, *Construction de courbes de genre 2 à partir de leurs modules*.

use itertools::Itertools;

use super::uniformizer::{Triple, combination};
use crate::budget::{Budget, Limit};
use crate::field::modular::Residues;
use crate::field::prime::Fp;
use crate::linear::echelon::{normalize, reduce};

/// The exponents of x, y and z.
pub(super) type Exponents = [usize; 3];

/// Three pairs of monomials in x, y, z whose transvectants are independent quadratics.
pub(super) struct Covariants {
    /// The degree of the monomials.
    pub degree: usize,
    pairs: Vec<[Exponents; 2]>,
}

/// The monomials of one degree in three variables, from the power of the last.
pub(super) fn monomials(degree: usize) -> impl Iterator<Item = Exponents> + Clone {
    (0..=degree).flat_map(move |sum| (0..=sum).map(move |j| [sum - j, j, degree - sum]))
}

/// The value of a monomial on three binary forms.
pub(super) fn monomial_of(field: Fp, forms: &Triple, exponents: Exponents) -> Vec<u32> {
    let factors =
        forms.iter().zip(exponents).flat_map(|(form, exponent)| std::iter::repeat_n(form, exponent));
    factors.fold(vec![1], |product, form| field.convolution(form, &product).residues(usize::MAX))
}

/// The transvectant of order m − 1 of forms of degree m, up to a constant.
struct Transvectant {
    field: Fp,
    /// i!·(m − i)!.
    weights: Vec<u32>,
    /// (−1)ᵏ/(k!·(m − 1 − k)!).
    binomials: Vec<u32>,
}

impl Transvectant {
    fn new(field: Fp, m: usize) -> Self {
        let mut factorials = vec![1];
        (1..=m).for_each(|i| factorials.push(field.mul(factorials[i - 1], i as u32)));
        let binomial = |k: usize| {
            let size = field.inverse(field.mul(factorials[k], factorials[m - 1 - k])).expect("p exceeds m");
            if k % 2 == 1 { field.neg(size) } else { size }
        };
        let weights = (0..=m).map(|i| field.mul(factorials[i], factorials[m - i])).collect();
        Self { field, weights, binomials: (0..m).map(binomial).collect() }
    }

    /// Σ (−1)ᵏ·C(m − 1, k)·(aₖ + aₖ₊₁σ)(bₘ₋₁₋ₖ + bₘ₋ₖσ), where a and b are the weighted coefficients.
    fn of(&self, forms: [&[u32]; 2]) -> Vec<u32> {
        let (field, m) = (self.field, self.binomials.len());
        let [a, b] =
            forms.map(|form| form.iter().zip(&self.weights).map(|(&c, &w)| field.mul(c, w)).collect_vec());
        let mut quadratic = vec![0; 3];
        for (k, &binomial) in self.binomials.iter().enumerate() {
            for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let term = field.mul(field.mul(a[k + i], binomial), b[m - 1 - k + j]);
                quadratic[i + j] = field.add(quadratic[i + j], term);
            }
        }
        quadratic
    }
}

impl Covariants {
    /// The first pairs that are independent on `map`, of the least degree from `least` on.
    pub(super) fn choose(field: Fp, map: &Triple, least: usize, budget: &Budget) -> Result<Self, Limit> {
        let mut degree = least;
        loop {
            let transvectant = Transvectant::new(field, degree * (map[0].len() - 1));
            let values = monomials(degree).map(|m| (m, monomial_of(field, map, m))).collect_vec();
            let (mut rows, mut pairs) = (Vec::<(usize, Vec<u32>)>::new(), Vec::new());
            for (i, (first, u)) in values.iter().enumerate() {
                budget.check()?;
                for (second, v) in &values[..=i] {
                    let earlier = rows.iter().map(|(pivot, row)| (*pivot, row));
                    let mut row = reduce(field, transvectant.of([u, v]), earlier);
                    if let Some(pivot) = normalize(field, &mut row, 3) {
                        rows.push((pivot, row));
                        pairs.push([*first, *second]);
                    }
                    if pairs.len() == 3 {
                        return Ok(Self { degree, pairs });
                    }
                }
            }
            degree += 1;
        }
    }

    /// The covariants of a parametrization, unless they are dependent at its site.
    pub(super) fn of(&self, field: Fp, map: &Triple) -> Option<Quadratics> {
        let transvectant = Transvectant::new(field, self.degree * (map[0].len() - 1));
        let rows = std::array::from_fn(|i| {
            let [u, v] = self.pairs[i].map(|exponents| monomial_of(field, map, exponents));
            transvectant.of([&u, &v])
        });
        let quadratics = Quadratics { field, rows };
        (dot(field, &quadratics.rows[0], &cross(field, &quadratics.rows[1], &quadratics.rows[2])) != 0)
            .then_some(quadratics)
    }
}

fn dot(field: Fp, u: &[u32], v: &[u32]) -> u32 {
    u.iter().zip(v).fold(0, |sum, (&a, &b)| field.add(sum, field.mul(a, b)))
}

fn cross(field: Fp, u: &[u32], v: &[u32]) -> Vec<u32> {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| field.sub(field.mul(u[i], v[j]), field.mul(u[j], v[i]))).into()
}

/// Three independent binary quadratics over F_p.
pub(super) struct Quadratics {
    field: Fp,
    pub rows: Triple,
}

impl Quadratics {
    /// The Gram matrix A of the discriminant on them, row after row. A change of σ only scales it, and the
    /// quadratics are A·r for a parametrization r of its conic.
    pub(super) fn gram(&self) -> Vec<u32> {
        let field = self.field;
        let minus_twice = |c: u32| field.neg(field.add(c, c));
        let polar = |q: &Vec<u32>| [minus_twice(q[2]), q[1], minus_twice(q[0])];
        self.rows.iter().flat_map(|p| self.rows.iter().map(move |q| dot(field, p, &polar(q)))).collect()
    }

    /// Linear forms α and β in s such that σ = β/α turns these quadratics into a multiple of `others`, which must
    /// have a proportional Gram matrix. `None` if α vanishes at s = 0.
    pub(super) fn substitution_to(&self, others: &[Vec<u32>]) -> Option<[Vec<u32>; 2]> {
        let Self { field, rows: [p, q, r] } = self;
        // The rows of the adjugate combine the quadratics to multiples of α², αβ and β².
        let columns = [cross(*field, q, r), cross(*field, r, p), cross(*field, p, q)];
        let [square, mixed] = [0, 1].map(|j| combination(*field, &columns.each_ref().map(|c| c[j]), others));
        let slope = field.mul(square[1], field.inverse(field.add(square[0], square[0]))?);
        let alpha = vec![square[0], field.mul(slope, square[0])];
        Some([alpha, vec![mixed[0], field.sub(mixed[1], field.mul(mixed[0], slope))]])
    }
}
