//! From the places that the sieve marks to relations. Nothing here needs more than words and doubles.

use malachite::Integer;
use smallvec::SmallVec;

use super::base::{FactorBase, LANES, groups};
use super::family::Family;
use super::marks::{Marks, Ones};
use crate::budget::{Budget, Limit};
use crate::ring::Ring;
use crate::vector::{Unit, with_unit};
use crate::word::low_word;

/// root² ≡ ±2^twos·large·∏ factors modulo n, where the factors are indices into the base, with repetition.
pub(super) struct Relation {
    pub root: Integer,
    pub is_negative: bool,
    pub twos: u32,
    pub factors: SmallVec<[u16; 28]>,
    pub large: u64,
}

impl Relation {
    /// The unit vectors that add up to its exponents modulo 2: of −1, of 2, and then of the base.
    pub(super) fn coordinates(&self) -> impl Iterator<Item = usize> {
        let first = self.is_negative.then_some(0).into_iter().chain((self.twos % 2 == 1).then_some(1));
        self.factors.iter().map(|&index| usize::from(index) + 2).chain(first)
    }
}

/// An integer, known roughly and modulo 2⁶⁴. The two determine a small enough quotient.
#[derive(Clone, Copy)]
struct Sketch {
    rough: f64,
    low: u64,
}

impl Sketch {
    #[inline(always)]
    fn of(n: &Integer) -> Self {
        let size = n.unsigned_abs_ref();
        let rough =
            size.as_limbs_asc().iter().rev().fold(0.0, |high, &limb| high * 2f64.powi(64) + limb as f64);
        let sketch = Self { rough, low: low_word(size) };
        if n.is_negative() { sketch.times(Self::small(-1)) } else { sketch }
    }

    #[inline(always)]
    fn small(n: i64) -> Self {
        Self { rough: n as f64, low: n as u64 }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self { rough: self.rough + other.rough, low: self.low.wrapping_add(other.low) }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self { rough: self.rough * other.rough, low: self.low.wrapping_mul(other.low) }
    }

    /// log₂ of the size, less at most 0.09: the exponent, and the mantissa as it stands.
    #[inline(always)]
    fn bits(self) -> f64 {
        self.rough.abs().to_bits() as i64 as f64 / 2f64.powi(52) - 1023.0
    }

    /// The quotient by a positive divisor, unless it is too large to be determined or is not whole.
    #[inline(always)]
    fn over(self, divisor: Self) -> Option<i64> {
        let ratio = self.rough / divisor.rough;
        let quotient = (ratio + 0.5f64.copysign(ratio)) as i64;
        (ratio.abs() < 2f64.powi(50) && divisor.low.wrapping_mul(quotient as u64) == self.low)
            .then_some(quotient)
    }
}

/// The room that one thread sieves in.
pub(super) struct Siever<'a> {
    base: &'a FactorBase,
    marks: Box<Marks>,
    places: Ones,
    divisors: Ones,
}

impl<'a> Siever<'a> {
    pub(super) fn new(base: &'a FactorBase) -> Self {
        Self { base, marks: Marks::new(), places: Ones::new(), divisors: Ones::new() }
    }

    /// The relations from all polynomials whose A is the product of the `chosen` primes.
    pub(super) fn relations(&mut self, chosen: &[usize], budget: &Budget) -> Result<Vec<Relation>, Limit> {
        let base = self.base;
        let mut family = with_unit!(|_unit| Family::new(base, chosen));
        let (mut relations, mut places) = (Vec::new(), Vec::new());
        let (a, minus_kn) = (Sketch::of(&family.a), Sketch::of(&-Integer::from(&base.kn)));
        loop {
            with_unit!(|unit| self.marks.sieve(unit, base, &family.roots));
            let marked = with_unit!(|unit| self.marks.high_places(unit, base, &mut self.places));
            let b = Sketch::of(&family.b);
            let value_at = |place: u16| {
                let root = a.times(Sketch::small(2 * i64::from(place) - base.interval as i64)).plus(b);
                root.times(root).plus(minus_kn)
            };
            places.clear();
            places.extend_from_slice(marked);
            with_unit!(|unit| {
                let (tests, mut kept) = (Tests::new(base, &family, base.unsieved), 0);
                for i in 0..places.len() {
                    let (place, value) = (places[i], value_at(places[i]));
                    let sieved = self.marks.0[usize::from(place)] - 128 + base.threshold;
                    let known = u16::from(sieved) + tests.sum_of_logs(unit, place, &base.logs);
                    let odd_bits = value.bits() - a.bits() - f64::from(value.low.trailing_zeros());
                    places[kept] = place;
                    kept += usize::from((odd_bits - base.tolerance) * base.scale <= f64::from(known));
                }
                places.truncate(kept);
            });
            for &place in &places {
                let tests = Tests::new(base, &family, base.short.len());
                let divisors = with_unit!(|unit| tests.divisors(unit, place, &mut self.divisors));
                relations.extend(relation(base, &family, place, [value_at(place), a], divisors));
            }
            budget.check()?;
            if !with_unit!(|unit| family.advance(unit)) {
                return Ok(relations);
            }
        }
    }
}

/// What tells which of the first primes divide the value at a place, in groups.
struct Tests<'a> {
    primes: &'a [[u16; LANES]],
    inverses: &'a [[u16; LANES]],
    limits: &'a [[u16; LANES]],
    roots: [&'a [[u16; LANES]]; 2],
}

impl<'a> Tests<'a> {
    #[inline(always)]
    fn new(base: &'a FactorBase, family: &'a Family, count: usize) -> Self {
        Self {
            primes: groups(&base.short[..count]),
            inverses: groups(&base.inverses[..count]),
            limits: groups(&base.limits[..count]),
            roots: [groups(&family.roots[0][..count]), groups(&family.roots[1][..count])],
        }
    }

    /// All ones for the primes of a group that divide the value at `place`: p divides place + p − root.
    ///
    /// A long prime stands as 0, which asks for place = root. A prime of A has no root and passes by chance,
    /// once in p times. That can lose a relation but not spoil one, since [`Sketch::over`] checks the division.
    #[inline(always)]
    fn divide<U: Unit>(&self, unit: U, place: u16, group: usize) -> U::Shorts {
        let above = unit.add_shorts(unit.shorts(&[place; LANES]), unit.shorts(&self.primes[group]));
        let inverses = unit.shorts(&self.inverses[group]);
        let first = unit.mul_shorts(unit.sub_shorts(above, unit.shorts(&self.roots[0][group])), inverses);
        let second = unit.mul_shorts(unit.sub_shorts(above, unit.shorts(&self.roots[1][group])), inverses);
        unit.at_most(unit.min_shorts(first, second), unit.shorts(&self.limits[group]))
    }

    #[inline(always)]
    fn sum_of_logs(&self, unit: impl Unit, place: u16, logs: &[u16]) -> u16 {
        let (mut sums, logs) = (unit.shorts(&[0; LANES]), &groups(logs)[..self.primes.len()]);
        for (group, logs) in logs.iter().enumerate() {
            sums = unit.add_shorts(sums, unit.min_shorts(self.divide(unit, place, group), unit.shorts(logs)));
        }
        unit.numbers(sums).iter().sum()
    }

    /// Their indices.
    #[inline(always)]
    fn divisors<'b>(&self, unit: impl Unit, place: u16, ones: &'b mut Ones) -> &'b [u16] {
        ones.list(
            self.primes.len() / 4,
            #[inline(always)]
            |i| {
                let low = unit.nonzero(self.divide(unit, place, 4 * i), self.divide(unit, place, 4 * i + 1));
                let high =
                    unit.nonzero(self.divide(unit, place, 4 * i + 2), self.divide(unit, place, 4 * i + 3));
                u64::from(low) | u64::from(high) << 32
            },
        )
    }
}

/// Factors `value` = (2Ax + B)² − kn, given the indices of its odd primes outside A.
fn relation(
    base: &FactorBase,
    family: &Family,
    place: u16,
    [value, a]: [Sketch; 2],
    divisors: &[u16],
) -> Option<Relation> {
    let twos = Some(value.low.trailing_zeros()).filter(|&twos| twos < 32)?;
    let prime = |index: u16| base.primes[usize::from(index)];
    let known = divisors
        .iter()
        .fold(a.times(Sketch::small(1 << twos)), |known, &i| known.times(Sketch::small(prime(i).into())));
    let quotient = value.over(known)?;
    let (mut rest, mut factors) = (quotient.unsigned_abs(), SmallVec::from_slice(divisors));
    factors.extend_from_slice(&family.chosen);
    for k in 0..factors.len() {
        let index = factors[k];
        while let Some(quotient) = base.divisors[usize::from(index)].quotient(rest) {
            rest = quotient;
            factors.push(index);
        }
    }
    (rest < base.large_bound).then(|| {
        let root = family.a.scaled(2 * i64::from(place) - base.interval as i64) + &family.b;
        Relation { root, is_negative: quotient < 0, twos, factors, large: rest }
    })
}

#[cfg(test)]
mod tests {
    use malachite::Natural;

    use super::*;
    use crate::domain::Domain;
    use crate::vector::Portable;
    use crate::word::Dice;

    /// The base for 2¹⁹⁰ + 1 has long primes.
    #[test]
    fn relations_hold_exactly_and_all_units_agree() {
        let n = Integer::from(2).power(190) + Integer::one();
        let base = FactorBase::new(&Natural::try_from(&n).unwrap(), &Budget::unlimited()).unwrap();
        let (chosen, mut siever) = (base.choose_primes(&mut Dice::default()).unwrap(), Siever::new(&base));
        let relations = siever.relations(&chosen, &Budget::unlimited()).unwrap();
        assert!(
            relations
                .iter()
                .any(|relation| relation.factors.iter().any(|&i| usize::from(i) >= base.short_count))
        );
        for Relation { root, is_negative, twos, factors, large } in relations {
            let primes = factors.iter().map(|&i| Integer::from(base.primes[usize::from(i)]));
            let value = (primes.product::<Integer>() * Integer::from(large)) << twos;
            assert!((root.squared() - if is_negative { -value } else { value }).modulo(&n).is_zero());
        }
        fn first_steps(unit: impl Unit, base: &FactorBase, chosen: &[usize]) -> Vec<(u16, u16, Vec<u16>)> {
            let (mut family, mut siever) = (Family::new(base, chosen), Siever::new(base));
            assert!((0..3).all(|_| family.advance(unit)));
            siever.marks.sieve(unit, base, &family.roots);
            let [some, all] = [base.unsieved, base.short.len()].map(|count| Tests::new(base, &family, count));
            let places = siever.marks.high_places(unit, base, &mut siever.places).iter();
            places
                .map(|&at| {
                    (
                        at,
                        some.sum_of_logs(unit, at, &base.logs),
                        all.divisors(unit, at, &mut siever.divisors).to_vec(),
                    )
                })
                .collect()
        }
        let portable = first_steps(Portable, &base, &chosen);
        assert!(!portable.is_empty() && portable == with_unit!(|unit| first_steps(unit, &base, &chosen)));
    }
}
