//! Changes of the parameter in a list of binary forms.

use itertools::Itertools;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::linear::{Matrix, within};
use crate::ring::content_within;

/// Binary forms of one degree with no common root, up to a common scalar. Each has all its coefficients, from the
/// lowest power of s.
#[derive(Clone)]
pub(super) struct BinaryForms<R>(pub Matrix<R>);

impl<R: Domain> BinaryForms<R> {
    pub(super) fn degree(&self) -> usize {
        self.0[0].len() - 1
    }

    /// The coefficients of one power of s.
    pub(super) fn column(&self, power: usize) -> Vec<R> {
        self.0.iter().map(|form| form[power].clone()).collect()
    }

    /// With s + k for s.
    pub(super) fn shifted(&self, k: &R, budget: &Budget) -> Result<Self, Limit> {
        budget.check()?;
        let (mut forms, n) = (self.0.clone(), self.degree());
        for form in forms.iter_mut().filter(|_| !k.is_zero()) {
            for i in (0..n).flat_map(|start| (start..n).rev()) {
                form[i] = form[i + 1].times_within(k, budget)? + &form[i];
            }
        }
        Ok(Self(forms))
    }

    /// With 1/s for s.
    pub(super) fn flipped(mut self) -> Self {
        self.0.iter_mut().for_each(|form| form.reverse());
        self
    }

    /// With k·s for s.
    pub(super) fn stretched(mut self, k: &R, budget: &Budget) -> Result<Self, Limit> {
        let mut power = R::one();
        for i in 1..=self.degree() {
            power = power.times_within(k, budget)?;
            for form in &mut self.0 {
                form[i] = form[i].times_within(&power, budget)?;
            }
        }
        Ok(self)
    }

    pub(super) fn content(&self, budget: &Budget) -> Result<R, Limit> {
        content_within(self.0.iter().flatten().sorted_by(|a, b| a.cmp_size(b)), budget)
    }

    pub(super) fn over(&self, divisor: &R, budget: &Budget) -> Result<Self, Limit> {
        self.0.iter().map(|form| within::divide(form, divisor, budget)).try_collect().map(Self)
    }

    pub(super) fn primitive(&self, budget: &Budget) -> Result<Self, Limit> {
        self.over(&self.content(budget)?, budget)
    }
}
