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

/// The class that is the product of the generators with these distinct numbers.
pub(super) fn class_of_generators(numbers: &[usize]) -> Class {
    numbers.iter().map(|i| 1 << i).sum()
}

/// The completion of Q at one place of S.
pub(super) struct RationalCompletion {
    pub place: Place,
    /// How many local classes there are.
    count: LocalClass,
    /// The local class of each generator of Q(S, 2).
    generators: Vec<LocalClass>,
}

impl RationalCompletion {
    /// The most local classes that a place has.
    pub(super) const MAX_CLASSES: usize = 8;
    /// At an odd prime, the class of the units that are not squares.
    pub(super) const NON_RESIDUE: LocalClass = 1;
    const ODD_VALUATION: LocalClass = 2;

    /// Whether the place is an odd prime.
    pub(super) fn is_odd(&self) -> bool {
        self.count == 4
    }

    /// For a nonzero number.
    pub(super) fn class(&self, n: &Integer) -> LocalClass {
        let Place::Prime(p) = &self.place else { return n.is_negative().into() };
        let (valuation, unit) = n.remove(p);
        let is_non_residue = u8::from(legendre_symbol(&unit, p) == -1);
        let of_unit = if *p == 2 {
            is_non_residue << 2 | u8::from(word_residue(&unit, 4) == 3)
        } else {
            is_non_residue
        };
        if valuation % 2 == 1 { of_unit | Self::ODD_VALUATION } else { of_unit }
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
        // The sum of the two values is 2a, so one loses no digit, or just one at 2. There a class needs
        // three digits, and the root of a number modulo 2⁶ has five.
        let root = sqrt_mod_prime_power(&unit, p, if *p == 2 { 6 } else { 1 }, budget)?
            .ok_or(Limit::Fault("the value at a local point is a local square"))?;
        let radical = root * p.power(valuation / 2) * b;
        let values = [&a + &radical, a - radical].into_iter().filter(|value| !value.is_zero());
        let value = values.min_by_key(|value| value.remove(p).0);
        Ok(self
            .class(&value.ok_or(Limit::Fault("a tangent does not vanish at both of two opposite points"))?))
    }

    /// The image of a global class.
    pub(super) fn localize(&self, class: Class) -> LocalClass {
        ones(class).fold(0, |sum, i| sum ^ self.generators[i])
    }

    /// A small number in the class.
    pub(super) fn representative(&self, class: LocalClass) -> Integer {
        let unit = (0..)
            .map(|k| Integer::from(if k % 2 == 0 { k / 2 + 1 } else { -(k / 2 + 1) }))
            .find(|n| self.class(n) == class & !Self::ODD_VALUATION);
        match (&self.place, unit.expect("every class of units has a member")) {
            (Place::Prime(p), unit) if class & Self::ODD_VALUATION != 0 => unit * p,
            (_, unit) => unit,
        }
    }

    /// Whether the Hilbert symbol is −1 (Serre, *A Course in Arithmetic*, III.1.2).
    pub(super) fn pair(&self, a: LocalClass, b: LocalClass) -> bool {
        let bits = |i: u8, j: u8| (a >> i) & (b >> j) & 1 == 1;
        match self.count {
            2 => bits(0, 0),
            8 => bits(0, 0) ^ bits(1, 2) ^ bits(2, 1),
            // (p, p) = (−1, p), and −1 is the first generator.
            _ => bits(0, 1) ^ bits(1, 0) ^ (bits(1, 1) && self.generators[0] == Self::NON_RESIDUE),
        }
    }

    /// The classes that pair trivially with all of `classes`.
    pub(super) fn complement(&self, classes: &[LocalClass]) -> Vec<LocalClass> {
        (0..self.count).filter(|&a| classes.iter().all(|&b| !self.pair(a, b))).collect()
    }

    /// The subgroup that they generate, since the Hilbert symbol is nondegenerate.
    pub(super) fn span(&self, classes: &[LocalClass]) -> Vec<LocalClass> {
        self.complement(&self.complement(classes))
    }
}

/// The real place and the bad primes, 2 among them.
pub(super) struct Support {
    pub primes: Vec<Integer>,
    pub completions: Vec<RationalCompletion>,
}

impl Support {
    /// Unless there are too many primes for a [`Class`].
    pub(super) fn new(primes: Vec<Integer>) -> Option<Self> {
        if primes.len() >= Class::BITS as usize {
            return None;
        }
        let completion = |place| {
            let count = match &place {
                Place::Real => 2,
                Place::Prime(p) if *p == 2 => 8,
                Place::Prime(_) => 4,
            };
            let mut completion = RationalCompletion { place, count, generators: Vec::new() };
            completion.generators =
                [Integer::from(-1)].iter().chain(&primes).map(|n| completion.class(n)).collect();
            completion
        };
        let places = [Place::Real].into_iter().chain(primes.iter().cloned().map(Place::Prime));
        Some(Self { completions: places.map(completion).collect(), primes })
    }

    /// That of Q(S, 2).
    pub(super) fn dimension(&self) -> usize {
        self.completions.len()
    }

    /// −1 and the primes.
    pub(super) fn generators(&self) -> impl Iterator<Item = Class> {
        (0..self.dimension()).map(|i| 1 << i)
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

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;
    use crate::integer::prime::primes_from;
    use crate::integer::symbol::hilbert_symbol;

    fn first_primes(count: usize) -> Option<Support> {
        Support::new(primes_from(2).take(count).map(Integer::from).collect())
    }

    #[test]
    fn classes_pair_as_their_representatives_do() {
        for completion in first_primes(4).unwrap().completions {
            for (a, b) in iproduct!(0..completion.count, 0..completion.count) {
                let [x, y] = [a, b].map(|class| completion.representative(class));
                assert_eq!(completion.class(&(&x * &y)), a ^ b);
                assert_eq!(completion.pair(a, b), hilbert_symbol(&x, &y, &completion.place) == -1);
            }
        }
    }

    #[test]
    fn a_surd_has_the_class_of_the_value_that_keeps_its_digits() {
        // At 7 the values are 7 ± 14·√9, which are 49 and −35.
        let completion = &first_primes(4).unwrap().completions[4];
        let class = completion.class_of_surd(7.into(), &14.into(), &9.into(), &Budget::unlimited());
        assert_eq!(class, Ok(completion.class(&Integer::from(-35))));
    }

    #[test]
    fn a_class_holds_63_primes_and_no_more() {
        let support = first_primes(63).unwrap();
        let all = support.number(Class::MAX);
        assert_eq!(all, -support.primes.iter().product::<Integer>());
        assert_eq!((support.class(&all), support.generators().sum()), (Class::MAX, Class::MAX));
        assert!(support.completions.iter().all(|at| at.localize(Class::MAX) == at.class(&all)));
        assert!(first_primes(64).is_none());
    }
}
