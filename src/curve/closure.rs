//! The integral closure of F_p\[x\] in the function field of a curve, with a basis that is reduced at infinity.
//!
//! The degrees of that basis give the genus and the number of components. Hess, *Computing Riemann–Roch spaces in
//! algebraic function fields and related topics*.

use itertools::Itertools;

use super::order::maximal_order;
use super::position::Monic;
use crate::budget::{Budget, Limit};
use crate::field::prime::Fp;
use crate::poly::modular::{Polynomials, ResidueRing, trimmed};

/// The coefficients in F_p\[x\] of a polynomial in y.
type Row = Vec<Vec<u32>>;

/// A basis wᵢ = Nᵢ/D such that the xʲwᵢ with j + dᵢ ≤ n span the functions whose poles are at most n times the
/// line at infinity.
pub(crate) struct Closure {
    /// The Nᵢ.
    pub numerators: Vec<Row>,
    /// D.
    pub denominator: Vec<u32>,
    /// The dᵢ.
    pub degrees: Vec<usize>,
}

impl Closure {
    pub(crate) fn of(f: &Monic, budget: &Budget) -> Result<Self, Limit> {
        let ring = Polynomials(f.field);
        let [discriminant, b, a] = f.subresultants(budget)?;
        let (mut basis, mut conductor) = (Triangular::powers_of_y(f), vec![1]);
        for (part, valuation) in repeated_parts(ring, &discriminant, budget)? {
            // Where a is not 0, the fibre has one double root and no other that is repeated.
            let crowded = ring.gcd(&part, &a, budget)?;
            let double = ring.div_rem(&part, &crowded, budget)?.0;
            conductor = ring.mul(&conductor, &power(ring, &double, valuation / 2));
            for prime in ring.equal_degrees(ring.distinct_degrees(&crowded, budget)?, budget)? {
                for w in maximal_order(f, &prime, valuation, budget)? {
                    basis.join(&w.numerator, &power(ring, &prime, w.exponent as usize), budget)?;
                }
            }
        }
        if conductor.len() > 1 {
            basis.join(&at_double_points(f, [&a, &b], &conductor, budget)?, &conductor, budget)?;
        }
        basis.reduced(budget)
    }

    /// The number of components over the algebraic closure, which is that of the independent constants.
    pub(crate) fn components(&self) -> usize {
        self.degrees.iter().filter(|&&degree| degree == 0).count()
    }

    /// The sum of the genera of the components.
    pub(crate) fn genus(&self) -> usize {
        self.degrees.iter().map(|degree| degree.saturating_sub(1)).sum()
    }
}

fn power(ring: Polynomials<Fp>, a: &[u32], exponent: usize) -> Vec<u32> {
    (0..exponent).fold(vec![1], |power, _| ring.mul(&power, a))
}

/// For each e ≥ 2 that occurs, the product of the primes that divide `a` exactly e times, and e.
fn repeated_parts(
    ring: Polynomials<Fp>,
    a: &[u32],
    budget: &Budget,
) -> Result<Vec<(Vec<u32>, usize)>, Limit> {
    let mut rest = ring.gcd(a, &ring.derivative(a), budget)?;
    let mut primes = ring.div_rem(&rest, &ring.gcd(&rest, &ring.derivative(&rest), budget)?, budget)?.0;
    let (mut parts, mut exponent) = (Vec::new(), 2);
    while primes.len() > 1 {
        rest = ring.div_rem(&rest, &primes, budget)?.0;
        let deeper = ring.gcd(&rest, &primes, budget)?;
        if deeper.len() < primes.len() {
            parts.push((ring.div_rem(&primes, &deeper, budget)?.0, exponent));
        }
        (primes, exponent) = (deeper, exponent + 1);
    }
    Ok(parts)
}

/// The numerator of the one new integral element at all double points, which needs no factoring.
///
/// Near such a point f = ((y − c)² − πᵉ·unit)·h, and the subresultant ay + b gives c modulo πᵉ. The element is
/// (y − c)·h over π^⌊e/2⌋, and `conductor` is the product of those powers.
fn at_double_points(
    f: &Monic,
    [a, b]: [&[u32]; 2],
    conductor: &[u32],
    budget: &Budget,
) -> Result<Row, Limit> {
    let ring = Polynomials(f.field);
    let residues = ResidueRing(ring, conductor);
    let minus_c = residues.product(&residues.inverse(a, budget)?, b, budget)?;
    let mut quotient = vec![vec![1]; f.degree()];
    for j in (1..f.degree()).rev() {
        quotient[j - 1] = ring.sub(&f.rows[j], &residues.product(&minus_c, &quotient[j], budget)?);
    }
    Ok(quotient)
}

/// A basis of an order, as numerators with denominators. Numerator i is monic of degree i in y.
struct Triangular {
    field: Fp,
    elements: Vec<(Row, Vec<u32>)>,
}

impl Triangular {
    fn powers_of_y(f: &Monic) -> Self {
        let power = |i| ([vec![Vec::new(); i], vec![vec![1]]].concat(), vec![1]);
        Self { field: f.field, elements: (0..f.degree()).map(power).collect() }
    }

    /// Takes in an integral element whose denominator is prime to those so far, by the Chinese remainder theorem.
    fn join(&mut self, numerator: &[Vec<u32>], denominator: &[u32], budget: &Budget) -> Result<(), Limit> {
        if denominator.len() == 1 {
            return Ok(());
        }
        let (ring, (known, below)) = (Polynomials(self.field), &mut self.elements[numerator.len() - 1]);
        let residues = ResidueRing(ring, denominator);
        let inverse = residues.inverse(below, budget)?;
        for (c, wanted) in known.iter_mut().zip(numerator) {
            let excess = residues.product(&ring.sub(c, wanted), &inverse, budget)?;
            *c = ring.sub(c, &ring.mul(&excess, below));
        }
        *below = ring.mul(below, denominator);
        Ok(())
    }

    /// The weak Popov form for the total degree (Mulders and Storjohann): no two rows lead at one power of y.
    fn reduced(self, budget: &Budget) -> Result<Closure, Limit> {
        let Self { field, elements } = self;
        let (ring, d) = (Polynomials(field), elements.len());
        let denominator = elements[d - 1].1.clone();
        let mut placed: Vec<Option<Row>> = vec![None; d];
        for (numerator, below) in elements {
            let scale = ring.div_rem(&denominator, &below, budget)?.0;
            let mut row =
                numerator.iter().map(|c| ring.mul(c, &scale)).pad_using(d, |_| Vec::new()).collect_vec();
            loop {
                budget.afford((4 * d * denominator.len()) as u64)?;
                let lead = leading_place(&row);
                let Some(other) = &mut placed[lead] else {
                    placed[lead] = Some(row);
                    break;
                };
                if other[lead].len() > row[lead].len() {
                    std::mem::swap(other, &mut row);
                }
                cancel_leading_term(field, &mut row, other, lead);
            }
        }
        let numerators = placed.into_iter().flatten().collect_vec();
        let degrees =
            numerators.iter().enumerate().map(|(j, row)| row[j].len() + j - denominator.len()).collect();
        Ok(Closure { numerators, denominator, degrees })
    }
}

/// The highest power of y among the terms of the highest total degree.
fn leading_place(row: &Row) -> usize {
    let places = (0..row.len()).filter(|&j| !row[j].is_empty());
    places.max_by_key(|&j| row[j].len() + j).expect("the rows of a basis are not zero")
}

fn cancel_leading_term(field: Fp, row: &mut Row, other: &Row, lead: usize) {
    let [top, other_top] = [&row[lead], &other[lead]].map(|c| c[c.len() - 1]);
    let ratio = field.mul(top, field.inverse(other_top).expect("a leading coefficient is not zero"));
    let (factor, shift) = (u64::from(field.neg(ratio)), row[lead].len() - other[lead].len());
    for (c, other) in row.iter_mut().zip(other).filter(|(_, other)| !other.is_empty()) {
        c.resize(c.len().max(other.len() + shift), 0);
        for (x, &y) in c[shift..].iter_mut().zip(other) {
            *x = field.reduce(u64::from(*x) + factor * u64::from(y));
        }
        *c = trimmed(std::mem::take(c));
    }
}
