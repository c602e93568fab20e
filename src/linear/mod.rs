//! Vectors, matrices and lattices. A matrix is a list of rows, and acts on row vectors from the right.

pub(crate) mod binary;
pub(crate) mod echelon;
pub(crate) mod form;
pub(crate) mod jordan;
pub(crate) mod kernel;
mod lehmer;
pub(crate) mod lll;
pub(crate) mod majorant;
pub(crate) mod modulo;
pub(crate) mod sublattice;
pub(crate) mod subspace;
pub(crate) mod wide;
pub(crate) mod within;

use crate::ring::{Ring, content};
use crate::word::sum_of_word_products;

pub(crate) type Matrix<R> = Vec<Vec<R>>;

pub(crate) fn unit_vector<R: Ring>(length: usize, index: usize) -> Vec<R> {
    (0..length).map(|i| R::integer(u8::from(i == index))).collect()
}

pub(crate) fn identity<R: Ring>(size: usize) -> Matrix<R> {
    (0..size).map(|index| unit_vector(size, index)).collect()
}

pub(crate) fn is_zero_vector<R: Ring>(v: &[R]) -> bool {
    v.iter().all(R::is_zero)
}

fn sum_of_products<'a, R: Ring>(pairs: impl Iterator<Item = (&'a R, &'a R)> + Clone) -> R {
    if let Some(sum) = sum_of_word_products(pairs.clone()) {
        return sum;
    }
    let products = pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| a.times(b));
    products.reduce(|sum, product| sum + product).unwrap_or_else(R::zero)
}

pub(crate) fn dot<R: Ring>(u: &[R], v: &[R]) -> R {
    sum_of_products(u.iter().zip(v))
}

pub(crate) fn cross<R: Ring>(u: &[R], v: &[R]) -> Vec<R> {
    [(1, 2), (2, 0), (0, 1)].iter().map(|&(i, j)| u[i].times(&v[j]) - u[j].times(&v[i])).collect()
}

pub(crate) fn scale<R: Ring>(v: &[R], factor: &R) -> Vec<R> {
    v.iter().map(|x| x.times(factor)).collect()
}

pub(crate) fn divide<R: Ring>(v: &[R], divisor: &R) -> Vec<R> {
    v.iter().map(|x| x.over(divisor)).collect()
}

/// a·u + b·v.
pub(crate) fn blend<R: Ring>(a: &R, u: &[R], b: &R, v: &[R]) -> Vec<R> {
    u.iter().zip(v).map(|(x, y)| a.times(x) + b.times(y)).collect()
}

/// Σ weightsᵢ·rowsᵢ.
pub(crate) fn combine<R: Ring>(weights: &[R], rows: &[Vec<R>]) -> Vec<R> {
    (0..rows[0].len()).map(|j| sum_of_products(weights.iter().zip(rows.iter().map(|row| &row[j])))).collect()
}

pub(crate) fn multiply<R: Ring>(left: &[Vec<R>], right: &[Vec<R>]) -> Matrix<R> {
    left.iter().map(|row| combine(row, right)).collect()
}

pub(crate) fn transpose<R: Clone>(matrix: &[Vec<R>]) -> Matrix<R> {
    (0..matrix[0].len()).map(|j| matrix.iter().map(|row| row[j].clone()).collect()).collect()
}

/// The adjugate of a matrix of a few rows.
pub(crate) fn adjugate<R: Ring>(m: &[Vec<R>]) -> Matrix<R> {
    if let [u, v, w] = m {
        return transpose(&[cross(v, w), cross(w, u), cross(u, v)]);
    }
    let cofactor =
        |i: usize, j: usize| determinant(&[&m[..i], &[unit_vector(m.len(), j)], &m[i + 1..]].concat());
    (0..m.len()).map(|j| (0..m.len()).map(|i| cofactor(i, j)).collect()).collect()
}

/// The determinant of a 3 × 3 matrix.
pub(crate) fn triple_product<R: Ring>(m: &[Vec<R>]) -> R {
    dot(&m[0], &cross(&m[1], &m[2]))
}

/// The determinant of a matrix of a few rows, by expansion along the first.
pub(crate) fn determinant<R: Ring>(m: &[Vec<R>]) -> R {
    match m {
        [] => R::one(),
        [row] => row[0].clone(),
        [u, v] => u[0].times(&v[1]) - u[1].times(&v[0]),
        [_, _, _] => triple_product(m),
        [first, rest @ ..] => first.iter().enumerate().rev().fold(R::zero(), |later, (j, entry)| {
            let minor: Matrix<R> = rest.iter().map(|row| [&row[..j], &row[j + 1..]].concat()).collect();
            determinant(&minor) * entry - later
        }),
    }
}

/// Whether u and v are linearly dependent.
pub(crate) fn are_proportional<R: Ring>(u: &[R], v: &[R]) -> bool {
    u.iter()
        .position(|x| !x.is_zero())
        .is_none_or(|k| u.iter().zip(v).all(|(a, b)| a.times(&v[k]) == b.times(&u[k])))
}

/// `v` without its content, and with its last nonzero entry positive.
pub(crate) fn primitive<R: Ring>(v: Vec<R>) -> Vec<R> {
    let Some(last) = v.iter().rfind(|x| !x.is_zero()) else { return v };
    let gcd = if last.is_negative() { -content(&v) } else { content(&v) };
    if gcd.is_one() { v } else { divide(&v, &gcd) }
}

/// A nonzero matrix without the content of its entries.
pub(crate) fn primitive_matrix<R: Ring>(matrix: Matrix<R>) -> Matrix<R> {
    let gcd = content(matrix.iter().flatten());
    if gcd.is_one() || gcd.is_zero() { matrix } else { matrix.iter().map(|row| divide(row, &gcd)).collect() }
}
