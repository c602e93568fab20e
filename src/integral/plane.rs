//! Vectors and matrices of the integer plane.

use malachite::{Integer, Natural};

use crate::budget::{Budget, Limit};
use crate::cost;
use crate::domain::Domain;
use crate::ring::Ring;

pub(super) type Pair = [Integer; 2];

pub(super) fn inner([a, b]: &Pair, [x, y]: &Pair) -> Integer {
    a * x + b * y
}

pub(super) fn opposite([x, y]: &Pair) -> Pair {
    [-x, -y]
}

/// The size of the larger coordinate.
pub(super) fn height([x, y]: &Pair) -> &Natural {
    x.unsigned_abs_ref().max(y.unsigned_abs_ref())
}

/// `v`/`divisor`, if that is integral.
pub(super) fn divided(v: Pair, divisor: &Integer) -> Option<Pair> {
    if divisor.is_one() { Some(v) } else { Some([v[0].checked_div(divisor)?, v[1].checked_div(divisor)?]) }
}

/// A 2 × 2 matrix by its rows. It acts on columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Matrix2(pub [Pair; 2]);

impl Matrix2 {
    pub(super) fn of_words(rows: [[i64; 2]; 2]) -> Self {
        Self(rows.map(|row| row.map(Integer::from)))
    }

    pub(super) fn identity() -> Self {
        Self::of_words([[1, 0], [0, 1]])
    }

    pub(super) fn entries(&self) -> &[Integer] {
        self.0.as_flattened()
    }

    pub(super) fn map(&self, f: impl Fn(&Integer) -> Integer) -> Self {
        Self(self.0.each_ref().map(|row| row.each_ref().map(&f)))
    }

    pub(super) fn trace(&self) -> Integer {
        &self.0[0][0] + &self.0[1][1]
    }

    pub(super) fn determinant(&self) -> Integer {
        let [[a, b], [c, d]] = &self.0;
        a * d - b * c
    }

    /// The inverse times the determinant.
    pub(super) fn adjugate(&self) -> Self {
        let [[a, b], [c, d]] = &self.0;
        Self([[d.clone(), -b], [-c, a.clone()]])
    }

    pub(super) fn apply(&self, v: &Pair) -> Pair {
        self.0.each_ref().map(|row| inner(row, v))
    }

    pub(super) fn apply_within(&self, v: &Pair, budget: &Budget) -> Result<Pair, Limit> {
        budget.afford(4 * cost::product(longest(self.entries()), longest(v))).map(|()| self.apply(v))
    }

    pub(super) fn times(&self, other: &Self, budget: &Budget) -> Result<Self, Limit> {
        budget.afford(8 * cost::product(longest(self.entries()), longest(other.entries())))?;
        let [[a, b], [c, d]] = &other.0;
        Ok(Self(self.0.each_ref().map(|[x, y]| [x * a + y * c, x * b + y * d])))
    }

    pub(super) fn times_mod(&self, other: &Self, modulus: &Integer, budget: &Budget) -> Result<Self, Limit> {
        Ok(self.times(other, budget)?.map(|entry| entry.modulo(modulus)))
    }

    pub(super) fn power(&self, exponent: u64, budget: &Budget) -> Result<Self, Limit> {
        if exponent < 2 {
            return Ok(if exponent == 0 { Self::identity() } else { self.clone() });
        }
        let half = self.power(exponent / 2, budget)?;
        let square = half.times(&half, budget)?;
        if exponent.is_multiple_of(2) { Ok(square) } else { square.times(self, budget) }
    }

    /// The product of the factors in order, by a balanced tree.
    pub(super) fn product(factors: &[Self], budget: &Budget) -> Result<Self, Limit> {
        match factors {
            [] => Ok(Self::identity()),
            [factor] => Ok(factor.clone()),
            _ => {
                let (left, right) = factors.split_at(factors.len() / 2);
                Self::product(left, budget)?.times(&Self::product(right, budget)?, budget)
            }
        }
    }
}

/// The words in the longest of the numbers.
fn longest(numbers: &[Integer]) -> u64 {
    numbers.iter().map(cost::words).max().unwrap_or(0)
}

/// The centre of a conic, as `numerators`/m in lowest terms. The offset of a point P is m·(P − centre).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Centre {
    pub numerators: Pair,
    pub denominator: Integer,
}

impl Centre {
    pub(super) fn offset(&self, point: &Pair) -> Pair {
        [0, 1].map(|i| &self.denominator * &point[i] - &self.numerators[i])
    }

    /// The point with this offset, if it is integral.
    pub(super) fn point(&self, [u, v]: Pair) -> Option<Pair> {
        divided([u + &self.numerators[0], v + &self.numerators[1]], &self.denominator)
    }
}
