//! The axioms that Z and Q[t] both meet, and those of their fraction fields.

use crate::common::{Sample, budget, check, over_both_rings};
use conica::arithmetic::sqrt_mod;
use conica::{Fraction, Integer, Ring};

over_both_rings!(
    ring_axioms,
    division_leaves_a_smaller_remainder,
    gcd_is_greatest_and_a_combination,
    factors_multiply_back_and_are_prime,
    square_roots_are_exact,
    squarefree_part_has_no_square,
    planted_modular_roots_are_found,
    removing_a_factor_counts_it,
    fractions_are_a_field,
);

fn axioms<R: Ring>(a: &R, b: &R, c: &R) {
    assert_eq!(a.plus(b) + c, b.plus(c) + a);
    assert_eq!(a.times(b) * c, b.times(c) * a);
    assert_eq!(a.plus(b) * c, a.times(c) + b.times(c));
    assert_eq!(a.minus(b) + b, *a);
    assert!((-a.clone() + a).is_zero());
    assert_eq!(R::one() * a + R::zero(), *a);
    assert_eq!(a.power(5), a.squared().squared() * a);
    assert_eq!(a.times(b).checked_div(b), (!b.is_zero()).then(|| a.clone()));
    assert!(!a.squared().is_negative());
}

fn ring_axioms<R: Sample>() {
    check(200, R::vector(12), |[a, b, c]| axioms(&a, &b, &c));
}

fn division_leaves_a_smaller_remainder<R: Sample>() {
    check(300, (R::sample(12), R::nonzero(4)), |(a, b)| {
        let (quotient, remainder) = a.div_rem(&b);
        assert_eq!(quotient * &b + &remainder, a);
        assert!(remainder.cmp_size(&b).is_lt());
        assert_eq!(a.checked_div(&b).is_some(), remainder.is_zero());
    });
}

fn gcd_is_greatest_and_a_combination<R: Sample>() {
    check(300, R::vector(5), |[a, b, common]| {
        let (a, b) = (a * &common, b * &common);
        let (gcd, u, v) = a.extended_gcd(&b, &budget()).unwrap();
        assert_eq!(gcd, a.gcd(&b));
        assert_eq!(u * &a + v * &b, gcd);
        assert!(!gcd.is_negative());
        if !gcd.is_zero() {
            assert!(gcd.checked_div(&common).is_some());
            assert!(a.over(&gcd).gcd(&b.over(&gcd)).is_one());
        }
    });
}

fn factors_multiply_back_and_are_prime<R: Sample>() {
    check(150, [R::nonzero(8), R::nonzero(6), R::nonzero(3)], |[a, b, c]| {
        let count =
            |x: &R| x.factor(&budget()).unwrap().primes.iter().map(|(_, exponent)| exponent).sum::<u64>();
        let product = a.times(&b) * c.power(3);
        let factored = product.factor(&budget()).unwrap();
        assert_eq!(factored.expand(), product);
        assert!(factored.unit.is_unit());
        assert_eq!(count(&product), count(&a) + count(&b) + 3 * count(&c));
    });
}

fn square_roots_are_exact<R: Sample>() {
    check(200, R::nonzero(15), |a| {
        assert_eq!(a.squared().sqrt(), Some(a.magnitude()));
        assert_eq!(a.squared().scaled(2).sqrt(), None);
        assert_eq!(a.squared().scaled(-1).sqrt(), None);
    });
}

fn squarefree_part_has_no_square<R: Sample>() {
    check(100, [R::nonzero(5), R::nonzero(4)], |[a, b]| {
        let x = a * b.squared();
        let (part, root) = x.squarefree_part(&budget()).unwrap();
        assert_eq!(root.squared() * &part, x);
        assert!(part.factor(&budget()).unwrap().primes.iter().all(|(_, exponent)| *exponent == 1));
    });
}

fn planted_modular_roots_are_found<R: Sample>() {
    check(200, (R::vector(5), R::nonzero(4), R::nonzero(2), R::sample(1)), |([root, k], a, b, shared)| {
        let modulus = a * b.power(3);
        let square = (root * b.gcd(&shared)).squared() + k * &modulus;
        let found = sqrt_mod(&square, &modulus, &budget()).unwrap().unwrap();
        assert!((found.squared() - square).modulo(&modulus).is_zero());
    });
}

fn removing_a_factor_counts_it<R: Sample>() {
    check(100, (R::nonzero(3), R::nonzero(2), 0..12u64), |(a, factor, k)| {
        if !factor.is_unit() && a.checked_div(&factor).is_none() {
            assert_eq!((factor.power(k) * &a).remove(&factor), (k, a));
        }
    });
}

fn fractions_are_a_field<R: Sample>() {
    check(200, (R::vector::<3>(3), [R::nonzero(3), R::nonzero(3), R::nonzero(3)]), |(tops, bottoms)| {
        let [a, b, c] = [0, 1, 2].map(|i| Fraction::new(tops[i].clone(), bottoms[i].clone()).unwrap());
        axioms(&a, &b, &c);
        let sum = a.plus(&b);
        assert!(sum.numerator().gcd(sum.denominator()).is_one() && !sum.denominator().is_negative());
        assert_eq!(a.inverse().map(|inverse| inverse * &a), (!a.is_zero()).then(Fraction::one));
        assert_eq!(a.squared().sqrt(), Some(a.magnitude()));
        assert_eq!(sum.to_string().parse(), Ok(sum));
    });
}

/// Short integers have their own paths, which malachite's operators do not take.
#[test]
fn integer_arithmetic_is_right_at_the_edges_of_one_and_two_words() {
    let powers = [0u64, 31, 32, 62, 63, 64, 125, 126, 127, 128].map(|bits| Integer::one() << bits);
    let edges: Vec<Integer> = itertools::iproduct!(&powers, -1..=1, [-1, 1])
        .map(|(power, offset, sign)| (power + Integer::from(offset)) * Integer::from(sign))
        .collect();
    for (a, b) in itertools::iproduct!(&edges, &edges) {
        assert_eq!([a.plus(b), a.minus(b), a.times(b)], [a + b, a - b, a * b]);
        assert_eq!(Ring::checked_div(a, b), (*b != 0 && a % b == 0).then(|| a / b));
        assert_eq!(Ring::checked_div(&(a * b), b), (*b != 0).then(|| a.clone()));
    }
}
