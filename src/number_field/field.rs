//! A cubic or quartic field with a set S of rational primes, at which classes modulo squares can be read.

use itertools::Itertools;
use malachite::Integer;

use super::embeddings::Embeddings;
use super::order::{Element, Order};
use super::prime::PrimeIdeal;
use super::roots::{Roots, height};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;

/// The bits after the point in the embeddings, beside what the form's size needs.
const PRECISION: u64 = 160;

/// An element of K ⊗ Q_p modulo squares, with one byte for each prime above p: its lowest bit is the
/// valuation's parity, and the others are the class of the unit. At infinity it is the real signs.
pub(crate) type LocalSquareClass = u32;

/// The primes above one prime of S.
pub(crate) struct Completion {
    pub p: Integer,
    pub(super) primes: Vec<PrimeIdeal>,
}

impl Completion {
    /// Of a nonzero element.
    pub(crate) fn class(&self, element: &[Integer]) -> LocalSquareClass {
        pack(self.primes.iter().map(|prime| prime.valuation_and_unit(element)))
    }

    /// The degrees of the p-adic factors of the form.
    pub(crate) fn degrees(&self) -> impl ExactSizeIterator<Item = usize> {
        self.primes.iter().map(|prime| prime.local_degree)
    }
}

/// From the valuation and the unit's class at each prime.
pub(super) fn pack(classes: impl Iterator<Item = (u32, u8)>) -> LocalSquareClass {
    classes.zip(0..).map(|((valuation, unit), k)| (valuation & 1 | u32::from(unit) << 1) << (8 * k)).sum()
}

/// About how many bits longer than its embeddings the coordinates of an element can be.
pub(super) fn skew_bits(form: &[Integer], order: &Order) -> u64 {
    2 * height(form) + 2 * height(std::slice::from_ref(&order.denominator))
}

/// K = Q(ρ), for F(ρ, 1) = 0.
pub(crate) struct NumberField {
    /// F, from its coefficient of Zⁿ to that of Xⁿ.
    pub form: Vec<Integer>,
    /// The ring of integers.
    pub order: Order,
    /// One for each prime of S, in rising order.
    pub completions: Vec<Completion>,
    pub embeddings: Embeddings,
    pub(super) roots: Roots,
}

impl NumberField {
    /// The form must be primitive and irreducible, and should be reduced. The `primes` must include 2, those
    /// of its leading coefficient and those at which its order is not maximal.
    pub(crate) fn new(form: Vec<Integer>, primes: Vec<Integer>, budget: &Budget) -> Result<Self, Limit> {
        let primes = primes.into_iter().sorted().dedup().collect_vec();
        let order = primes.iter().try_fold(Order::of_form(&form), |order, p| order.maximal_at(p, budget))?;
        let completion =
            |p: Integer| Ok(Completion { primes: PrimeIdeal::all_above(&order, &p, budget)?, p });
        let completions = primes.into_iter().map(completion).collect::<Result<_, Limit>>()?;
        let roots = Roots::new(&form, budget)?;
        let embeddings =
            Embeddings::new(&order, &form, &roots, PRECISION + skew_bits(&form, &order), budget)?;
        Ok(Self { form, order, completions, embeddings, roots })
    }

    pub(crate) fn degree(&self) -> usize {
        self.order.degree()
    }

    /// a·(x − zρ), for the leading coefficient a. Its norm is aⁿ⁻¹·F(x, z).
    pub(crate) fn linear(&self, [x, z]: &[Integer; 2]) -> Element {
        self.order.element(&[x * &self.form[self.degree()], -z])
    }

    /// The signs of a nonzero element at the real places, at whatever precision proves them.
    pub(crate) fn signs(&self, element: &[Integer], budget: &Budget) -> Result<LocalSquareClass, Limit> {
        let (mut signs, mut precision) = (self.embeddings.signs(element), self.embeddings.precision);
        loop {
            if let Some(signs) = signs {
                return Ok(signs);
            }
            precision *= 2;
            signs = Embeddings::new(&self.order, &self.form, &self.roots, precision, budget)?.signs(element);
        }
    }

    /// The primes of K above S.
    pub(super) fn special_primes(&self) -> impl Iterator<Item = &PrimeIdeal> {
        self.completions.iter().flat_map(|completion| &completion.primes)
    }

    pub(super) fn is_special(&self, p: u32) -> bool {
        self.completions.iter().any(|completion| completion.p == p)
    }

    /// The size of `n` without the primes of S, unless it is 0 or beyond two words.
    pub(super) fn outside(&self, n: Integer) -> Option<u128> {
        let rest = self.completions.iter().fold(n, |rest, completion| rest.remove(&completion.p).1);
        u128::try_from(rest.unsigned_abs_ref()).ok().filter(|&rest| rest != 0)
    }
}
