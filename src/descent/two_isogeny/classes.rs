//! Rational numbers modulo squares, locally and globally, as vectors over F₂.

use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::residue::sqrt_mod_prime_power;
use crate::integer::symbol::{Place, legendre_symbol};
use crate::linear::binary::ones;
use crate::ring::Ring;
use crate::word::word_residue;

/// An element of Q(S, 2): bit 0 is the sign, and bit i the parity of prime i − 1.
pub(super) type Class = u64;

/// An element of the completion modulo squares. Bit 0 marks a negative number, a non-residue, or 3
/// modulo 4; bit 1 an odd valuation; bit 2 a unit ±3 modulo 8.
pub(super) type LocalClass = u8;

/// One place of S.
pub(super) struct Local {
    pub place: Place,
    /// The local class of each generator of Q(S, 2).
    generators: Vec<LocalClass>,
}

impl Local {
    /// How many local classes there are.
    pub(super) fn count(&self) -> LocalClass {
        match &self.place {
            Place::Real => 2,
            Place::Prime(p) if *p == 2 => 8,
            Place::Prime(_) => 4,
        }
    }

    /// For a nonzero number.
    pub(super) fn class(&self, n: &Integer) -> LocalClass {
        let Place::Prime(p) = &self.place else { return n.is_negative().into() };
        let (valuation, unit) = n.remove(p);
        let is_non_residue = u8::from(legendre_symbol(&unit, p) == -1);
        (valuation as u8 & 1) << 1
            | if *p == 2 {
                is_non_residue << 2 | u8::from(word_residue(&unit, 4) == 3)
            } else {
                is_non_residue
            }
    }

    /// The class of a + b·√`square`, for the sign of the root that cancels nothing.
    pub(super) fn class_of_surd(
        &self,
        a: Integer,
        b: &Integer,
        square: &Integer,
        budget: &Budget,
    ) -> Result<LocalClass, Limit> {
        let Place::Prime(p) = &self.place else { return Ok(a.is_negative().into()) };
        let (valuation, unit) = square.remove(p);
        let root =
            sqrt_mod_prime_power(&unit, p, if *p == 2 { 6 } else { 1 }, budget)?.ok_or(Limit::Unverified)?;
        let radical = root * p.power(valuation / 2) * b;
        let values = [&a + &radical, a - radical].into_iter().filter(|value| !value.is_zero());
        values.min_by_key(|value| value.remove(p).0).map(|value| self.class(&value)).ok_or(Limit::Unverified)
    }

    pub(super) fn of(&self, class: Class) -> LocalClass {
        ones(class).fold(0, |sum, i| sum ^ self.generators[i])
    }

    /// A small number in the class.
    pub(super) fn representative(&self, class: LocalClass) -> Integer {
        let unit = (0..)
            .map(|k| Integer::from(if k % 2 == 0 { k / 2 + 1 } else { -(k / 2 + 1) }))
            .find(|n| self.class(n) == class & !2);
        match (&self.place, unit.expect("every class of units has a member")) {
            (Place::Prime(p), unit) if class & 2 != 0 => unit * p,
            (_, unit) => unit,
        }
    }

    /// Whether the Hilbert symbol is −1.
    pub(super) fn pair(&self, a: LocalClass, b: LocalClass) -> bool {
        let bits = |i: u8, j: u8| (a >> i) & (b >> j) & 1 == 1;
        match self.count() {
            2 => bits(0, 0),
            8 => bits(0, 0) ^ bits(1, 2) ^ bits(2, 1),
            _ => bits(0, 1) ^ bits(1, 0) ^ (bits(1, 1) && self.generators[0] == 1),
        }
    }

    /// The classes that pair trivially with all of `classes`.
    pub(super) fn complement(&self, classes: &[LocalClass]) -> Vec<LocalClass> {
        (0..self.count()).filter(|&a| classes.iter().all(|&b| !self.pair(a, b))).collect()
    }
}

/// The real place and the bad primes, 2 among them.
pub(super) struct Support {
    pub primes: Vec<Integer>,
    pub places: Vec<Local>,
}

impl Support {
    /// Unless there are too many primes for a [`Class`].
    pub(super) fn new(primes: Vec<Integer>) -> Option<Self> {
        let local = |place| {
            let mut local = Local { place, generators: Vec::new() };
            local.generators = [Integer::from(-1)].iter().chain(&primes).map(|n| local.class(n)).collect();
            local
        };
        let places =
            [Place::Real].into_iter().chain(primes.iter().cloned().map(Place::Prime)).map(local).collect();
        (primes.len() < Class::BITS as usize).then_some(Self { primes, places })
    }

    /// −1 and the primes.
    pub(super) fn generators(&self) -> Vec<Class> {
        (0..self.places.len()).map(|i| 1 << i).collect()
    }

    /// For a nonzero number whose other primes are squared.
    pub(super) fn class(&self, n: &Integer) -> Class {
        self.primes
            .iter()
            .zip(1..)
            .fold(n.is_negative().into(), |class, (p, i)| class | (n.remove(p).0 & 1) << i)
    }

    /// The squarefree number in the class.
    pub(super) fn number(&self, class: Class) -> Integer {
        ones(class).map(|i| if i == 0 { Integer::from(-1) } else { self.primes[i - 1].clone() }).product()
    }
}
