//! Subspaces of F_pⁿ for a prime of any size, and the lattices between pZⁿ and Zⁿ that they stand for.

use malachite::Integer;
use malachite::base::num::arithmetic::traits::{Mod, ModInverse};

use super::{Matrix, scale, transpose, unit_vector};
use crate::ring::Ring;

/// A subspace in reduced echelon form, with entries from 0 to p − 1.
#[derive(Clone)]
pub(crate) struct Subspace {
    p: Integer,
    /// For each column, the row that has its pivot there, if any.
    rows: Vec<Option<Vec<Integer>>>,
}

fn subtract_multiple(v: &mut [Integer], multiple: &Integer, row: &[Integer], p: &Integer) {
    if !multiple.is_zero() {
        v.iter_mut().zip(row).for_each(|(x, y)| *x = (&*x - multiple * y).mod_op(p));
    }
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
        let (v, p) = (self.reduce(v), &self.p);
        let Some(pivot) = v.iter().position(|x| !x.is_zero()) else { return false };
        let inverse =
            v[pivot].unsigned_abs_ref().mod_inverse(p.unsigned_abs_ref()).expect("the modulus is prime");
        let inverse = Integer::from(inverse);
        let new: Vec<_> = v.into_iter().map(|x| (x * &inverse).mod_op(p)).collect();
        for row in self.rows.iter_mut().flatten() {
            let multiple = row[pivot].clone();
            subtract_multiple(row, &multiple, &new, p);
        }
        self.rows[pivot] = Some(new);
        true
    }

    /// The vector in the same coset that vanishes at every pivot.
    fn reduce(&self, v: Vec<Integer>) -> Vec<Integer> {
        let mut v: Vec<_> = v.into_iter().map(|x| x.mod_op(&self.p)).collect();
        for (pivot, row) in self.rows.iter().enumerate() {
            if let Some(row) = row {
                let multiple = v[pivot].clone();
                subtract_multiple(&mut v, &multiple, row, &self.p);
            }
        }
        v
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
