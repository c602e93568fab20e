//! Coordinates in which a curve is monic in y and crosses the line at infinity transversally.

use itertools::{Itertools, iproduct};

use super::interpolation::interpolate;
use super::sample::Site;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::prime::Fp;
use crate::poly::modular::Polynomials;
use crate::poly::multi::MultiPoly;
use crate::ring::unhurried;
use crate::word::Dice;

/// The change that puts (x + ay, y, z + bx + cy) for (x, y, z).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position([i64; 3]);

impl Position {
    /// All positions, the small ones first.
    pub(crate) fn small() -> impl Iterator<Item = Self> {
        (0i64..).flat_map(|radius| {
            let range = move || (0..=2 * radius).map(|i| if i % 2 == 0 { -i / 2 } else { (i + 1) / 2 });
            let cube = iproduct!(range(), range(), range()).map(|(b, c, a)| [a, b, c]);
            cube.filter(move |v| v.iter().any(|x| x.abs() == radius)).map(Self)
        })
    }

    /// A position in which, with luck, no two special points have the same x.
    pub(crate) fn random(dice: &mut Dice) -> Self {
        Self([(); 3].map(|()| dice.below(1 << 24) as i64))
    }

    /// The matrix that gives the old coordinates, as a column, from the new.
    pub(crate) fn matrix(self) -> [[i64; 3]; 3] {
        let Self([a, b, c]) = self;
        [[1, a, 0], [0, 1, 0], [b, c, 1]]
    }

    /// The matrix that gives the new coordinates from the old.
    pub(crate) fn inverse(self) -> [[i64; 3]; 3] {
        let Self([a, b, c]) = self;
        [[1, -a, 0], [0, 1, 0], [-b, a * b - c, 1]]
    }

    /// The coefficient of xⁱyʲ at \[j\]\[i\], for a ternary form in the new coordinates. Coefficients are
    /// taken to a ring by `embed`, and `add_multiple` is u + k·v there.
    fn rows<R: Domain, T: Clone>(
        self,
        form: &MultiPoly<R>,
        embed: impl Fn(&R) -> T,
        add_multiple: impl Fn(&T, i64, &T) -> T,
    ) -> Vec<Vec<T>> {
        let (Self([a, b, c]), degree, zero) = (self, form.degree(), embed(&R::zero()));
        let mut rows = (0..=degree).map(|j| vec![zero.clone(); degree + 1 - j]).collect_vec();
        for (monomial, coefficient) in form.terms() {
            rows[monomial.exponent(1)][monomial.exponent(0)] = embed(coefficient);
        }
        // Each shear is a Taylor shift of the binary forms that the powers of the third variable multiply.
        for (k, moved, along) in [(a, 0, 1), (b, 2, 0), (c, 2, 1)].into_iter().filter(|shear| shear.0 != 0) {
            for size in 1..=degree {
                let place = |power: usize| {
                    let mut exponents = [degree - size; 3];
                    (exponents[moved], exponents[along]) = (power, size - power);
                    (exponents[1], exponents[0])
                };
                for power in (0..size).flat_map(|start| (start..size).rev()) {
                    let (low, high) = (place(power), place(power + 1));
                    rows[low.0][low.1] = add_multiple(&rows[low.0][low.1], k, &rows[high.0][high.1]);
                }
            }
        }
        rows
    }

    /// The coefficients in x of each power of y, for a ternary form in the new coordinates.
    pub(super) fn apply<R: Domain>(self, form: &MultiPoly<R>) -> Vec<Vec<R>> {
        self.rows(form, R::clone, |u, k, v| v.scaled(k) + u)
    }

    /// The image of a ternary form, if this position suits it at the site.
    pub(crate) fn image<R: Domain>(self, form: &MultiPoly<R>, site: Site) -> Option<Monic> {
        let field = site.field;
        let add_multiple = |u: &u32, k: i64, v: &u32| {
            let multiple = field.reduce(k.unsigned_abs() * u64::from(*v));
            if k < 0 { field.sub(*u, multiple) } else { field.add(*u, multiple) }
        };
        Monic::new(field, self.rows(form, |c| site.of(c), add_multiple))
    }
}

/// A polynomial f over F_p that has total degree d and the term yᵈ, and whose top form is squarefree.
pub(crate) struct Monic {
    pub field: Fp,
    /// The coefficient of each power of y, in F_p\[x\].
    pub rows: Vec<Vec<u32>>,
}

impl Monic {
    /// From rows of full length, in which that of yʲ has d + 1 − j entries.
    pub(super) fn new(field: Fp, rows: Vec<Vec<u32>>) -> Option<Self> {
        let (ring, top) = (Polynomials(field), rows.iter().map(|row| row[row.len() - 1]).collect_vec());
        let scale = field.inverse(top[top.len() - 1])?;
        unhurried(|budget| ring.is_squarefree(&top, budget))
            .then(|| Self { field, rows: rows.iter().map(|row| ring.scale(row, &scale)).collect() })
    }

    pub(crate) fn degree(&self) -> usize {
        self.rows.len() - 1
    }

    /// The polynomial f(x, ·).
    pub(crate) fn fibre(&self, x: u32) -> Vec<u32> {
        self.rows.iter().map(|row| self.field.evaluate(row, x)).collect()
    }

    /// The resultant of f and ∂f/∂y, which has degree d(d − 1), and the b and a of their subresultant ay + b.
    pub(super) fn subresultants(&self, budget: &Budget) -> Result<[Vec<u32>; 3], Limit> {
        let (ring, degree) = (Polynomials(self.field), self.degree() as u32);
        let nodes = (0..=degree * (degree - 1)).collect_vec();
        let at = |&x: &u32| {
            let fibre = self.fibre(x);
            let derivative = ring.derivative(&fibre);
            last_subresultants(self.field, fibre, derivative, budget)
        };
        let values: Vec<_> = nodes.iter().map(at).try_collect()?;
        let mut polynomials = interpolate(self.field, &nodes, &values, budget)?;
        Ok(std::array::from_fn(|i| std::mem::take(&mut polynomials[i])))
    }
}

/// The subresultant of degree 0 and the two coefficients of that of degree 1, for deg a = deg b + 1.
///
/// If a, b and r = a mod b have degrees m, n and k, then Sⱼ(a, b) = (−1)^((m−j)(n−j))·lc(b)^(m−k)·Sⱼ(b, r).
fn last_subresultants(
    field: Fp,
    mut a: Vec<u32>,
    mut b: Vec<u32>,
    budget: &Budget,
) -> Result<Vec<u32>, Limit> {
    let (ring, mut scales) = (Polynomials(field), [1, 1]);
    let mut found = [Vec::new(), Vec::new()];
    if b.len() <= 2 {
        found[b.len() - 1].clone_from(&b);
    }
    while b.len() > 1 {
        let r = ring.rem(&a, &b, budget)?;
        let Some(&top) = r.last() else { break };
        let [m, n, k] = [&a, &b, &r].map(|f| f.len() - 1);
        let factor = field.pow(b[n], (m - k) as u64);
        for j in 0..n.min(2) {
            let signed = |x: u32| if (m - j) * (n - j) % 2 == 1 { field.neg(x) } else { x };
            if j == n - 1 {
                found[j] = ring.scale(&r, &signed(field.mul(scales[j], field.pow(b[n], (m - j) as u64))));
            } else if j == k {
                let scale = field.mul(field.mul(scales[j], factor), field.pow(top, (n - k - 1) as u64));
                found[j] = ring.scale(&r, &signed(scale));
            }
            scales[j] = signed(field.mul(scales[j], factor));
        }
        (a, b) = (b, r);
    }
    Ok([(0, 0), (1, 0), (1, 1)].map(|(j, i)| found[j].get(i).copied().unwrap_or(0)).into())
}
