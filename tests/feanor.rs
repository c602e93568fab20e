//! The conversions, and our gcd, factoring and modular square roots beside feanor-math's.

mod common;

use std::cell::Cell;
use std::collections::HashMap;

use common::{Sample, budget, check, read};
use conica::arithmetic::sqrt_mod;
use conica::feanor::{export_integer, export_poly, import_integer, import_poly};
use conica::{Domain, Integer, Poly, Ring};
use feanor_math::algorithms::int_factor;
use feanor_math::algorithms::poly_factor::FactorPolyField;
use feanor_math::algorithms::poly_gcd::PolyTFracGCDRing;
use feanor_math::divisibility::DivisibilityRingStore;
use feanor_math::integer::BigIntRing;
use feanor_math::pid::PrincipalIdealRingStore;
use feanor_math::ring::{El, RingExtensionStore, RingStore};
use feanor_math::rings::extension::number_field::NumberField;
use feanor_math::rings::poly::PolyRingStore;
use feanor_math::rings::poly::dense_poly::DensePolyRing;
use feanor_math::rings::poly::sparse_poly::SparsePolyRing;
use feanor_math::rings::rational::RationalField;
use proptest::prelude::*;

const Z: BigIntRing = BigIntRing::RING;
const Q: RationalField<BigIntRing> = RationalField::new(Z);

type Polynomials = DensePolyRing<RationalField<BigIntRing>>;

fn polynomials() -> Polynomials {
    DensePolyRing::new(Q, "t")
}

/// Products of up to `count` powers, so that common and repeated factors are usual.
///
/// None is a unit, because feanor-math panics on the gcd and the factors of constant polynomials.
fn products<R: Sample>(size: u32, count: usize) -> impl Strategy<Value = R> {
    let factor = R::nonzero(size).prop_filter("unit", |x| !x.is_unit());
    prop::collection::vec((factor, 1..=2u64), 1..=count)
        .prop_map(|powers| powers.iter().fold(R::one(), |product, (x, k)| product * x.power(*k)))
}

fn monic(ring: &Polynomials, f: &El<Polynomials>) -> Poly {
    import_poly(ring, &ring.normalize(ring.clone_el(f)))
}

#[test]
fn integers_keep_their_digits() {
    let keeps = |n: Integer| {
        let theirs = export_integer(&n);
        assert_eq!(Z.format(&theirs).to_string(), n.to_string());
        assert_eq!(import_integer(&theirs), n);
    };
    let word = Integer::from(2).power(64);
    [Integer::zero(), word.minus(&Integer::one()), -word.squared(), word.clone()].into_iter().for_each(keeps);
    check(200, products(30, 4), keeps);
    // A difference may keep leading zero words, or the sign of its first operand.
    let large = || export_integer(&-word.power(3));
    assert_eq!(import_integer(&Z.sub(large(), large())), 0);
}

#[test]
fn polynomials_keep_their_coefficients() {
    let (dense, sparse) = (polynomials(), SparsePolyRing::new(Q, "t"));
    let [expected] = dense.with_wrapped_indeterminate(|t| [3 * t.pow_ref(4) - 2]);
    let f = export_poly(&dense, &read("t^4/2 - 1/3"));
    assert!(dense.eq_el(&dense.mul(f, export_poly(&dense, &Poly::integer(6))), &expected));
    check(100, (Poly::sample(6), Poly::sample(6), Integer::nonzero(30)), |(f, g, denominator)| {
        let f = f.over(&Poly::integer(denominator));
        assert_eq!(import_poly(&sparse, &export_poly(&sparse, &f)), f);
        assert_eq!(import_poly(&dense, &dense.mul(export_poly(&dense, &f), export_poly(&dense, &g))), f * g);
    });
}

#[test]
fn integer_gcds_agree() {
    check(200, (Integer::vector::<2>(30), products::<Integer>(20, 2)), |([a, b], common)| {
        let (a, b) = (a * &common, b * &common);
        let theirs = Z.ideal_gen(&export_integer(&a), &export_integer(&b));
        assert_eq!(a.gcd(&b), import_integer(&theirs).magnitude());
    });
}

#[test]
fn polynomial_gcds_agree() {
    let ring = polynomials();
    check(60, [3, 3, 2].map(|size| products::<Poly>(size, 2)), |[a, b, common]| {
        let (a, b) = (a * &common, b * &common);
        let theirs = <_ as PolyTFracGCDRing>::gcd(&ring, &export_poly(&ring, &a), &export_poly(&ring, &b));
        assert_eq!(monic(&ring, &export_poly(&ring, &a.gcd(&b))), monic(&ring, &theirs));
    });
}

#[test]
fn integer_factors_agree() {
    check(40, products::<Integer>(5, 3), |n| {
        let theirs = int_factor::factor(Z, export_integer(&n.magnitude()));
        let mut theirs: Vec<_> = theirs.iter().map(|(p, k)| (import_integer(p), *k as u64)).collect();
        theirs.sort();
        assert_eq!(n.factor(&budget()).unwrap().primes, theirs);
    });
}

#[test]
fn polynomial_factors_agree() {
    let ring = polynomials();
    let agree = |f: Poly| {
        let (theirs, _) = <_ as FactorPolyField>::factor_poly(&ring, &export_poly(&ring, &f));
        let theirs: HashMap<_, _> = theirs.iter().map(|(p, k)| (monic(&ring, p), *k as u64)).collect();
        let ours = f.factor(&budget()).unwrap().primes;
        assert_eq!(ours.len(), theirs.len());
        assert_eq!(theirs, ours.iter().map(|(p, k)| (monic(&ring, &export_poly(&ring, p)), *k)).collect());
    };
    // The last two are irreducible, but split modulo every prime.
    ["t^12 - 1", "t^4 + 1", "t^8 - 40t^6 + 352t^4 - 960t^2 + 576"].map(read).into_iter().for_each(agree);
    check(40, products(4, 3), agree);
}

/// Whether X² − a has a root in the number field of the irreducible `prime`.
fn is_square_modulo(ring: &Polynomials, a: &El<Polynomials>, prime: &El<Polynomials>) -> bool {
    let (field, root) = NumberField::adjoin_root(ring, prime);
    let value = ring.evaluate(a, &root, field.inclusion());
    let over_field = DensePolyRing::new(&field, "X");
    let binomial = over_field.from_terms([(field.negate(value), 0), (field.one(), 2)]);
    !<_ as FactorPolyField>::is_irred(&over_field, &binomial)
}

/// Modulo pᵏ the squares are the multiples of pᵏ, and the even powers of p times a square modulo p.
fn has_root(ring: &Polynomials, a: &El<Polynomials>, modulus: &El<Polynomials>) -> bool {
    <_ as FactorPolyField>::factor_poly(ring, modulus).0.iter().all(|(prime, exponent)| {
        let mut unit = ring.clone_el(a);
        for valuation in 0..*exponent {
            match ring.checked_div(&unit, prime) {
                Some(quotient) => unit = quotient,
                None => return valuation % 2 == 0 && is_square_modulo(ring, &unit, prime),
            }
        }
        true
    })
}

#[test]
fn polynomial_square_roots_agree() {
    let (ring, roots, refusals) = (polynomials(), Cell::new(0), Cell::new(0));
    let agree = |a: &Poly, modulus: &Poly| {
        let ours = sqrt_mod(a, modulus, &budget()).unwrap();
        let (a, modulus) = (export_poly(&ring, a), export_poly(&ring, modulus));
        assert_eq!(ours.is_some(), has_root(&ring, &a, &modulus));
        let count = if ours.is_some() { &roots } else { &refusals };
        count.set(count.get() + 1);
        if let Some(root) = ours {
            assert!(ring.divides(&ring.sub(ring.pow(export_poly(&ring, &root), 2), a), &modulus));
        }
    };
    // No prime is inert in this field. It holds the roots of −1 and 2, but not of 3 or t.
    ["-1", "2", "3", "t"].iter().for_each(|a| agree(&read(a), &read("t^4 + 1")));
    check(16, (Poly::vector::<3>(3), products::<Poly>(3, 2)), |([root, multiple, other], modulus)| {
        agree(&(root.squared() + multiple * &modulus), &modulus);
        agree(&other, &modulus);
    });
    assert!(roots.get() >= 16 && refusals.get() >= 8);
}
