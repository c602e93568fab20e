//! The steps of Gaussian elimination over F_p, for a prime of any size.

use crate::field::modular::{Residues, Sums};

/// `v` less the multiples of the rows that make it 0 at their pivots.
///
/// Each row comes with its pivot. It is 1 there, and 0 to the left of it and at the earlier rows' pivots. It may be
/// shorter than `v`.
pub(crate) fn reduce<'a, F: Residues<Element: 'a>>(
    field: F,
    v: impl IntoIterator<Item = F::Element>,
    rows: impl IntoIterator<Item = (usize, &'a Vec<F::Element>)>,
) -> Vec<F::Element> {
    let mut sums = Sums::new(field, v);
    for (pivot, row) in rows {
        let entry = sums.get(pivot);
        if entry != F::Element::default() {
            sums.add_multiple(pivot, &field.negative(&entry), &row[pivot..]);
        }
    }
    sums.residues(sums.len())
}

/// Scales `v` so that its first nonzero entry is 1, and returns that pivot, if it is among the first `width`.
pub(crate) fn normalize<F: Residues>(field: F, v: &mut [F::Element], width: usize) -> Option<usize> {
    let pivot = v[..width].iter().position(|x| *x != F::Element::default())?;
    let scale = field.reciprocal(&v[pivot]).expect("the modulus is prime");
    v[pivot..].iter_mut().for_each(|x| *x = field.product(x, &scale));
    Some(pivot)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::prime::Fp;

    #[test]
    fn a_multiple_of_a_row_reduces_to_zero() {
        let (field, mut row) = (Fp::new(7), vec![0, 3, 1]);
        assert_eq!([1, 3].map(|width| normalize(field, &mut row, width)), [None, Some(1)]);
        assert_eq!(reduce(field, [0, 6, 2, 4], [(1, &row)]), [0, 0, 0, 4]);
    }
}
