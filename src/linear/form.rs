//! Quadratic forms over a ring, as Gram matrices.

use itertools::Itertools;

use super::{Matrix, blend, dot, is_zero_vector, primitive_matrix, scale, transpose, unit_vector, within};
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::ring::{Ring, content, unhurried};

/// The form Q(v) = v·G·vᵀ with its bilinear form B(u, v) = u·G·vᵀ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Form<R> {
    pub(crate) gram: Matrix<R>,
}

/// One term of Lagrange's decomposition Q = Σ linearₖ² / (minorₖ₋₁·minorₖ), in which minor₀ = 1.
#[derive(Clone)]
pub(crate) struct Square<R> {
    pub linear: Vec<R>,
    pub minor: R,
}

impl<R: Ring> Form<Fraction<R>> {
    /// The primitive integral form proportional to this one.
    pub(crate) fn integral(&self) -> Form<R> {
        let scale = content(self.entries()).inverse().unwrap_or_else(Fraction::one);
        self.map(|entry| entry.times(&scale).numerator().clone())
    }
}

impl<R: Ring> Form<R> {
    /// The form with a Gram matrix that the user gave.
    pub(crate) fn checked(gram: Matrix<R>) -> Result<Self, Error> {
        if gram.is_empty() || gram.iter().any(|row| row.len() != gram.len()) || transpose(&gram) != gram {
            return Err(Error::invalid("a Gram matrix must be square and symmetric"));
        }
        Ok(Self { gram })
    }

    pub(crate) fn diagonal(entries: &[R]) -> Self {
        Self {
            gram: entries
                .iter()
                .enumerate()
                .map(|(i, entry)| scale(&unit_vector(entries.len(), i), entry))
                .collect(),
        }
    }

    /// The orthogonal sum.
    pub(crate) fn beside(&self, other: &Self) -> Self {
        let zeros = |form: &Self| vec![R::zero(); form.size()];
        let upper = self.gram.iter().map(|row| [row.clone(), zeros(other)].concat());
        Self { gram: upper.chain(other.gram.iter().map(|row| [zeros(self), row.clone()].concat())).collect() }
    }

    /// The form in some of its variables, the others being 0.
    pub(crate) fn select(&self, variables: &[usize]) -> Self {
        Self {
            gram: variables
                .iter()
                .map(|&i| variables.iter().map(|&j| self.gram[i][j].clone()).collect())
                .collect(),
        }
    }

    /// Makes positive each coordinate whose variable occurs only squared.
    pub(crate) fn prefer_positive(&self, v: &mut [R]) {
        for (i, row) in self.gram.iter().enumerate() {
            if row.iter().enumerate().all(|(j, entry)| j == i || entry.is_zero()) {
                v[i] = v[i].magnitude();
            }
        }
    }

    pub(crate) fn primitive(self) -> Self {
        Self { gram: primitive_matrix(self.gram) }
    }

    pub(crate) fn size(&self) -> usize {
        self.gram.len()
    }

    pub(crate) fn map<S>(&self, f: impl Fn(&R) -> S) -> Form<S> {
        Form { gram: self.gram.iter().map(|row| row.iter().map(&f).collect()).collect() }
    }

    /// The entries on and above the diagonal.
    pub(crate) fn entries(&self) -> impl Iterator<Item = &R> {
        self.gram.iter().enumerate().flat_map(|(i, row)| &row[i..])
    }

    /// The coefficients of the linear form B(v, ·).
    pub(crate) fn polar(&self, v: &[R]) -> Vec<R> {
        self.gram.iter().map(|row| dot(row, v)).collect()
    }

    pub(crate) fn value(&self, v: &[R]) -> R {
        dot(v, &self.polar(v))
    }

    pub(crate) fn polar_within(&self, v: &[R], budget: &Budget) -> Result<Vec<R>, Limit> {
        within::vector(self.gram.iter().map(|row| within::dot(row, v, budget)))
    }

    pub(crate) fn value_within(&self, v: &[R], budget: &Budget) -> Result<R, Limit> {
        within::dot(v, &self.polar_within(v, budget)?, budget)
    }

    /// The form in the coordinates of `basis`.
    pub(crate) fn restrict(&self, basis: &[Vec<R>]) -> Self {
        unhurried(|budget| self.restrict_within(basis, budget))
    }

    pub(crate) fn restrict_within(&self, basis: &[Vec<R>], budget: &Budget) -> Result<Self, Limit> {
        let mut gram: Matrix<R> = Vec::with_capacity(basis.len());
        for (i, v) in basis.iter().enumerate() {
            budget.afford(self.pass_cost())?;
            let (polar, mut row) = (self.polar_within(v, budget)?, Vec::with_capacity(basis.len()));
            row.extend(gram.iter().map(|row| row[i].clone()));
            for w in &basis[i..] {
                row.push(within::dot(w, &polar, budget)?);
            }
            gram.push(row);
        }
        Ok(Self { gram })
    }

    /// The least [`cost`](crate::cost) of an operation on every entry.
    fn pass_cost(&self) -> u64 {
        100 * self.size().pow(2) as u64
    }

    /// B(eᵢ, eⱼ)² − Q(eᵢ)·Q(eⱼ), a square exactly when that coordinate plane holds a zero.
    pub(crate) fn discriminant(&self, i: usize, j: usize) -> R {
        unhurried(|budget| self.discriminant_within(i, j, budget))
    }

    pub(crate) fn discriminant_within(&self, i: usize, j: usize, budget: &Budget) -> Result<R, Limit> {
        let g = &self.gram;
        within::minor([&g[i][j], &g[i][i]], [&g[j][j], &g[i][j]], budget)
    }

    /// The second point in which the line from the zero `v` towards `w` meets the quadric.
    pub(crate) fn second_intersection(&self, v: &[R], w: &[R]) -> Vec<R> {
        let polar = self.polar(w);
        blend(&dot(w, &polar), v, &dot(v, &polar).scaled(-2), w)
    }

    pub(crate) fn determinant(&self, budget: &Budget) -> Result<R, Limit> {
        Ok(self
            .squares(|_| 0, budget)?
            .into_iter()
            .nth(self.size() - 1)
            .map_or_else(R::zero, |last| last.minor))
    }

    /// Completes squares without fractions, as many as the rank, always on a pivot of least `cost`.
    ///
    /// If the cost is a valuation this is a Jordan decomposition at its place: the linear forms,
    /// divided by their contents, are a basis there. At 2 they may span a sublattice of small index.
    pub(crate) fn squares(&self, cost: impl Fn(&R) -> i64, budget: &Budget) -> Result<Vec<Square<R>>, Limit> {
        self.squares_by(|x| Ok(cost(x)), i64::MIN, budget)
    }

    /// [`Form::squares`] with a cost that takes time to find, and is never below `floor`.
    pub(super) fn squares_by(
        &self,
        cost: impl Fn(&R) -> Result<i64, Limit>,
        floor: i64,
        budget: &Budget,
    ) -> Result<Vec<Square<R>>, Limit> {
        let (mut rest, mut squares) = (self.gram.clone(), Vec::<Square<R>>::with_capacity(self.size()));
        let mut live = (0..self.size()).collect_vec();
        while let Some((index, square)) = best_pivot(&rest, &live, &cost, floor)? {
            live.retain(|&i| i != index);
            if !live.is_empty() {
                // A pivot on an axis clears its own row. Sylvester's identity makes the division by the
                // previous minor exact.
                let axis = (square.linear == rest[index]).then_some(index);
                for i in 0..self.size() {
                    for j in 0..=i {
                        let entry = if axis == Some(i) || axis == Some(j) {
                            R::zero()
                        } else {
                            let Square { linear, minor } = &square;
                            within::minor([minor, &linear[i]], [&linear[j], &rest[i][j]], budget)?
                        };
                        rest[i][j] = match squares.last() {
                            Some(previous) if !entry.is_zero() => {
                                entry.over_within(&previous.minor, budget)?
                            }
                            _ => entry,
                        };
                        rest[j][i] = rest[i][j].clone();
                    }
                }
                budget.check()?;
            }
            squares.push(square);
        }
        Ok(squares)
    }

    /// Primitive orthogonal vectors with the same span as `basis`, each with its value.
    pub(crate) fn orthogonalize(
        &self,
        mut basis: Matrix<R>,
        budget: &Budget,
    ) -> Result<Vec<(Vec<R>, R)>, Limit> {
        let mut done = Vec::with_capacity(basis.len());
        loop {
            budget.check()?;
            let Some(pivot) = self.take_anisotropic(&mut basis, budget)? else { break };
            let polar = self.polar_within(&pivot, budget)?;
            let value = within::dot(&pivot, &polar, budget)?;
            for v in &mut basis {
                *v = within::eliminate(v, &pivot, &polar, &value, budget)?;
            }
            done.push((pivot, value));
        }
        done.extend(basis.into_iter().filter(|v| !is_zero_vector(v)).map(|v| (v, R::zero())));
        Ok(done)
    }

    /// Takes out of `basis` a vector of nonzero value, or one of two whose sum has one, if there is any.
    fn take_anisotropic(&self, basis: &mut Matrix<R>, budget: &Budget) -> Result<Option<Vec<R>>, Limit> {
        let mut polars = Vec::new();
        for (i, v) in basis.iter().enumerate() {
            budget.afford(self.pass_cost())?;
            polars.push(self.polar_within(v, budget)?);
            if !within::dot(v, &polars[i], budget)?.is_zero() {
                return Ok(Some(basis.remove(i)));
            }
        }
        for [i, j] in (0..basis.len()).array_combinations() {
            if !within::dot(&basis[i], &polars[j], budget)?.is_zero() {
                let sum = blend(&R::one(), &basis[i], &R::one(), &basis[j]);
                basis.remove(j);
                return within::primitive(sum, budget).map(Some);
            }
        }
        Ok(None)
    }
}

/// The cheapest pivot among the vectors eᵢ and, if an entry off the diagonal is cheaper, eᵢ ± eⱼ.
fn best_pivot<R: Ring>(
    gram: &Matrix<R>,
    live: &[usize],
    cost: &impl Fn(&R) -> Result<i64, Limit>,
    floor: i64,
) -> Result<Option<(usize, Square<R>)>, Limit> {
    let price = |x: &R| if x.is_zero() { Ok(i64::MAX) } else { cost(x) };
    let cheapest = |is_diagonal: bool| {
        let mut best: Option<(i64, usize, usize)> = None;
        for (place, &i) in live.iter().enumerate() {
            for &j in if is_diagonal { &live[place..=place] } else { &live[place + 1..] } {
                let price = price(&gram[i][j])?;
                best = best.filter(|&(least, ..)| least <= price).or(Some((price, i, j)));
                if price == floor {
                    return Ok(best);
                }
            }
        }
        Ok::<_, Limit>(best)
    };
    let Some((least, index, _)) = cheapest(true)? else { return Ok(None) };
    let mut best = (least, index, Square { linear: gram[index].clone(), minor: gram[index][index].clone() });
    let off_diagonal = if least > floor { cheapest(false)? } else { None };
    if let Some((_, i, j)) = off_diagonal.filter(|(price, ..)| *price < least) {
        for sign in [R::one(), -R::one()] {
            let linear = blend(&R::one(), &gram[i], &sign, &gram[j]);
            let minor = linear[j].times(&sign) + &linear[i];
            let price = price(&minor)?;
            if price < best.0 {
                best = (price, i, Square { linear, minor });
            }
        }
    }
    Ok((best.0 < i64::MAX).then_some((best.1, best.2)))
}

/// The denominators minorₖ₋₁·minorₖ of the squares.
pub(crate) fn denominators<R: Ring>(squares: &[Square<R>]) -> Vec<R> {
    let later = squares.windows(2).map(|pair| pair[0].minor.times(&pair[1].minor));
    squares.first().map(|first| first.minor.clone()).into_iter().chain(later).collect()
}
