//! The lattices over Q\[t\] on which a form has fewer factors of a prime in its determinant.
//!
//! Over Z every residue form in three variables has a zero, and one pass reaches the minimum. Here the
//! residue fields are number fields, so the lattice shrinks one step at a time, for as long as a zero is found.

use itertools::Itertools;

use super::isotropy;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::residue::divide;
use crate::linear::form::Form;
use crate::linear::{Matrix, identity, scale, within};
use crate::outcome::Failure;
use crate::poly::Poly;
use crate::ring::Ring;

/// Orthogonal vectors modulo the prime, each with its value.
type Frame = Vec<(Vec<Poly>, Poly)>;

/// The field Q\[t\]/(prime).
struct ResidueField<'a> {
    prime: &'a Poly,
    budget: &'a Budget,
}

/// A basis of a sublattice on which the form, without its content, has fewer factors `prime` in its
/// determinant, if one is found.
pub(super) fn smaller_lattice(
    form: &Form<Poly>,
    prime: &Poly,
    budget: &Budget,
) -> Result<Option<Matrix<Poly>>, Limit> {
    let (field, size) = (ResidueField { prime, budget }, form.size());
    let (units, radical): (Frame, Frame) =
        field.diagonalize(form)?.into_iter().partition(|(_, value)| !value.is_zero());
    let mut isotropic = radical.into_iter().map(|(v, _)| v).collect_vec();
    if isotropic.is_empty() {
        return Ok(None);
    }
    // On W + pL the form is divisible by p if W is isotropic, and the quotient gains if 2·dim W > n.
    if 2 * isotropic.len() > size {
        return field.lattice(isotropic).map(Some);
    }
    // If v is in the radical and p² divides its value, then v/p can join the lattice.
    let second = form.restrict_within(&isotropic, budget)?.map(|entry| entry.over(prime));
    if let Some(weights) = field.zero(&field.diagonalize(&second)?)? {
        return field.lattice(vec![within::combine(&weights, &isotropic, budget)?]).map(Some);
    }
    if 2 * (isotropic.len() + 1) > size
        && let Some(zero) = field.zero(&units)?
    {
        isotropic.push(zero);
        return field.lattice(isotropic).map(Some);
    }
    Ok(None)
}

impl ResidueField<'_> {
    fn reduce(&self, v: &[Poly]) -> Result<Vec<Poly>, Limit> {
        self.budget.check()?;
        v.iter().map(|x| Ok(x.div_rem_within(self.prime, self.budget)?.1)).collect()
    }

    fn reduce_rows(&self, rows: &[Vec<Poly>]) -> Result<Matrix<Poly>, Limit> {
        rows.iter().map(|row| self.reduce(row)).collect()
    }

    fn diagonalize(&self, form: &Form<Poly>) -> Result<Frame, Limit> {
        let (form, budget) = (Form { gram: self.reduce_rows(&form.gram)? }, self.budget);
        let (mut rest, mut frame) = (identity(form.size()), Frame::new());
        loop {
            let mut gram = self.reduce_rows(&form.restrict_within(&rest, budget)?.gram)?;
            let mut pairs = (0..rest.len()).array_combinations();
            if let Some(i) = (0..rest.len()).find(|&i| !gram[i][i].is_zero()) {
                let (pivot, mut pairings) = (rest.remove(i), gram.swap_remove(i));
                let value = pairings.remove(i);
                for (v, pairing) in rest.iter_mut().zip(pairings).filter(|(_, x)| !x.is_zero()) {
                    let multiple = divide(&-pairing, &value, self.prime, budget)?;
                    *v = self.reduce(&within::add_multiple(v, &multiple, &pivot, budget)?)?;
                }
                frame.push((pivot, value));
            } else if let Some([i, j]) = pairs.find(|&[i, j]| !gram[i][j].is_zero()) {
                rest[i] = within::add_multiple(&rest[i], &Poly::one(), &rest[j], budget)?;
            } else {
                frame.extend(rest.into_iter().map(|v| (v, Poly::zero())));
                return Ok(frame);
            }
        }
    }

    /// A zero in the span of two vectors of the frame, or of all if the field is Q.
    fn zero(&self, frame: &Frame) -> Result<Option<Vec<Poly>>, Limit> {
        if let Some((v, _)) = frame.iter().find(|(_, value)| value.is_zero()) {
            return Ok(Some(v.clone()));
        }
        for [(u, a), (v, b)] in frame.iter().array_combinations() {
            let square = -a.times_within(b, self.budget)?;
            if let Some((root, denominator)) = square.sqrt_mod_prime(self.prime, self.budget)? {
                return within::blend(&root, u, &(denominator * a), v, self.budget).map(Some);
            }
        }
        if frame.len() < 3 || self.prime.degree() != Some(1) {
            return Ok(None);
        }
        let (vectors, values): (Matrix<_>, Vec<_>) =
            frame.iter().map(|(v, value)| (v.clone(), value.coefficient(0))).unzip();
        match isotropy::zero(&Form::diagonal(&values).integral(), &self.budget.without_splitting()) {
            Ok(weights) => {
                let weights = weights.into_iter().map(Poly::integer).collect_vec();
                within::combine(&weights, &vectors, self.budget).map(Some)
            }
            Err(Failure::Unknown(limit)) if limit.is_fault() => Err(limit),
            Err(_) => self.budget.check().map(|()| None),
        }
    }

    /// A basis of W + pL, for the span W of vectors that are independent modulo p.
    fn lattice(&self, mut vectors: Matrix<Poly>) -> Result<Matrix<Poly>, Limit> {
        let mut basis = identity(vectors[0].len()).iter().map(|v| scale(v, self.prime)).collect_vec();
        while let Some(v) = vectors.pop() {
            let v = self.reduce(&v)?;
            let pivot = (0..v.len()).filter(|&i| !v[i].is_zero()).min_by_key(|&i| v[i].degree());
            let pivot = pivot.ok_or(Limit::Fault("the vectors are independent modulo the prime"))?;
            let inverse = divide(&Poly::one(), &v[pivot], self.prime, self.budget)?;
            basis[pivot] = self.reduce(&within::scale(&v, &inverse, self.budget)?)?;
            for w in &mut vectors {
                *w = within::add_multiple(w, &-&w[pivot], &basis[pivot], self.budget)?;
            }
        }
        Ok(basis)
    }
}
