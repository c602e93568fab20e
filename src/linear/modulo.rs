//! Subspaces of F_pⁿ for a prime of any size, and the lattices between pZⁿ and Zⁿ that they stand for.

use malachite::Integer;
use malachite::base::num::arithmetic::traits::Mod;

use super::echelon::{normalize, reduce};
use super::{Matrix, scale, transpose, unit_vector};
use crate::field::modular::Zn;
use crate::ring::Ring;

/// A subspace in reduced echelon form, with entries from 0 to p − 1.
#[derive(Clone)]
pub(crate) struct Subspace {
    p: Integer,
    /// For each column, the row that has its pivot there, if any.
    rows: Vec<Option<Vec<Integer>>>,
}

fn nonnegative(v: Vec<Integer>, p: &Integer) -> Vec<Integer> {
    v.into_iter().map(|x| x.mod_op(p)).collect()
}

impl Subspace {
    /// The span of vectors of this `length`.
    pub(crate) fn new(length: usize, vectors: impl IntoIterator<Item = Vec<Integer>>, p: &Integer) -> Self {
        let mut space = Self { p: p.clone(), rows: vec![None; length] };
        vectors.into_iter().for_each(|v| _ = space.insert(v));
        space
    }

    /// The v with v·`matrix` ≡ 0.
    pub(crate) fn left_kernel(matrix: &[Vec<Integer>], p: &Integer) -> Self {
        let (height, width) = (matrix.len(), matrix[0].len());
        let augmented =
            matrix.iter().enumerate().map(|(i, row)| [row.clone(), unit_vector(height, i)].concat());
        let mut rows = Self::new(width + height, augmented, p).rows.split_off(width);
        rows.iter_mut().flatten().for_each(|row| _ = row.drain(..width));
        Self { p: p.clone(), rows }
    }

    /// The vectors whose dot product with all of these is 0.
    pub(crate) fn annihilator(&self) -> Self {
        Self::left_kernel(&transpose(&self.lattice()), &self.p)
    }

    /// Tells whether the space grew.
    pub(crate) fn insert(&mut self, v: Vec<Integer>) -> bool {
        let (mut new, field) = (self.reduce(v), Zn(&self.p));
        let Some(pivot) = normalize(field, &mut new, self.rows.len()) else { return false };
        let new = nonnegative(new, &self.p);
        for row in self.rows.iter_mut().flatten().filter(|row| !row[pivot].is_zero()) {
            *row = nonnegative(reduce(field, std::mem::take(row), [(pivot, &new)]), &self.p);
        }
        self.rows[pivot] = Some(new);
        true
    }

    /// The vector in the same coset that vanishes at every pivot.
    fn reduce(&self, v: Vec<Integer>) -> Vec<Integer> {
        let rows = self.rows.iter().enumerate().filter_map(|(pivot, row)| Some((pivot, row.as_ref()?)));
        nonnegative(reduce(Zn(&self.p), v, rows), &self.p)
    }

    pub(crate) fn contains(&self, v: Vec<Integer>) -> bool {
        self.reduce(v).iter().all(Ring::is_zero)
    }

    pub(crate) fn basis(&self) -> impl Iterator<Item = &Vec<Integer>> + Clone {
        self.rows.iter().flatten()
    }

    pub(crate) fn dimension(&self) -> usize {
        self.basis().count()
    }

    /// The columns without a pivot. Their unit vectors are a basis of the quotient.
    pub(crate) fn free_columns(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.rows.len()).filter(|&i| self.rows[i].is_none())
    }

    /// The coordinates of a vector in the quotient.
    pub(crate) fn in_quotient(&self, v: Vec<Integer>) -> Vec<Integer> {
        self.reduce(v).into_iter().zip(&self.rows).filter(|(_, row)| row.is_none()).map(|(x, _)| x).collect()
    }

    /// A basis of the integer vectors that reduce into the space.
    pub(crate) fn lattice(&self) -> Matrix<Integer> {
        let multiple = |i: usize| scale(&unit_vector(self.rows.len(), i), &self.p);
        self.rows.iter().enumerate().map(|(i, row)| row.clone().unwrap_or_else(|| multiple(i))).collect()
    }

    /// The coordinates on that basis, if `v` is in the lattice.
    pub(crate) fn in_lattice(&self, v: &[Integer]) -> Option<Vec<Integer>> {
        let coordinate = |column: usize| {
            if self.rows[column].is_some() {
                return Some(v[column].clone());
            }
            let taken = self.rows.iter().zip(v).filter_map(|(row, x)| Some(&row.as_ref()?[column] * x));
            (&v[column] - taken.sum::<Integer>()).checked_div(&self.p)
        };
        (0..v.len()).map(coordinate).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::combine;

    fn matrix<const N: usize>(rows: &[[i64; N]]) -> Matrix<Integer> {
        rows.iter().map(|row| row.map(Integer::from).to_vec()).collect()
    }

    #[test]
    fn a_kernel_and_its_lattice() {
        let kernel = Subspace::left_kernel(&matrix(&[[1, 2], [3, 1], [0, 5]]), &5.into());
        assert_eq!(kernel.lattice(), matrix(&[[1, 3, 0], [0, 5, 0], [0, 0, 1]]));
        let [inside, outside] = &matrix(&[[7, 1, -2], [1, 1, 0]])[..] else { unreachable!() };
        assert_eq!(combine(&kernel.in_lattice(inside).unwrap(), &kernel.lattice()), *inside);
        assert_eq!(kernel.in_lattice(outside), None);
        assert_eq!(kernel.in_quotient(outside.clone()), [3]);
    }
}
