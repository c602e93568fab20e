//! Primes, factoring, symbols and roots, where Z and Q[t] each need cases of their own.

use std::time::Duration;

use crate::common::{Sample, budget, check, read};
use conica::arithmetic::{hilbert_symbol, is_prime, legendre_symbol, sqrt_mod, two_squares};
use conica::{Budget, Domain, Integer, Limit, Place, Poly, Ring};

fn prime(n: &Integer) -> bool {
    is_prime(n, &budget()).unwrap()
}

fn next_prime(n: Integer) -> Integer {
    std::iter::successors(Some(n), |n| Some(n + Integer::one())).find(prime).unwrap()
}

fn power(base: i64, exponent: u64) -> Integer {
    Integer::from(base).power(exponent)
}

#[test]
fn primality_agrees_with_trial_division() {
    for n in (-2..3000i64).chain(4_190_000..4_220_000) {
        let expected = n > 1 && (2..=n.isqrt()).all(|d| n % d != 0);
        assert_eq!(prime(&n.into()), expected, "{n}");
    }
}

#[test]
fn strong_pseudoprimes_are_composite() {
    for n in ["25326001", "3474749660383", "3825123056546413051", "318665857834031151167461", "12327121"] {
        assert!(!prime(&read(n)), "{n}");
    }
}

#[test]
fn mersenne_primes_are_told_from_mersenne_composites() {
    let exponents: Vec<u64> = (2..610).filter(|&e| prime(&(power(2, e) - Integer::one()))).collect();
    assert_eq!(exponents, [2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 607]);
}

#[test]
fn every_factoring_method_recovers_planted_primes() {
    let shapes: [&[u64]; 9] = [
        &[13, 14],
        &[21, 22],
        &[31, 32],
        &[15, 16, 17, 18, 19, 20],
        &[40, 85],
        &[62, 64],
        &[36, 150],
        &[38, 300],
        &[30, 500],
    ];
    for (shape, offset) in shapes.into_iter().zip(1..) {
        let primes: Vec<_> = shape
            .iter()
            .map(|&bits| (next_prime(power(2, bits) + Integer::from(1000 * offset)), 1))
            .collect();
        let n: Integer = primes.iter().map(|(p, _)| p).product();
        assert_eq!(n.factor(&budget()).unwrap().primes, primes);
    }
}

#[test]
fn balanced_products_across_the_sieves_lower_range() {
    check(60, (13..19u64, Integer::vector(12)), |(digits, [a, b])| {
        let [p, q] = [power(10, digits).scaled(3) + a, power(10, digits).scaled(7) + b].map(next_prime);
        assert_eq!(p.times(&q).factor(&budget()).unwrap().primes, [(p, 1), (q, 1)]);
    });
}

/// Long enough for the sieve to use all threads.
#[test]
fn the_number_of_threads_does_not_change_a_factoring() {
    let [p, q] = [power(10, 25).scaled(7), power(10, 26).scaled(3)].map(next_prime);
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let factored = pool.install(|| p.times(&q).factor(&budget())).unwrap();
        assert_eq!(factored.primes, [(p.clone(), 1), (q.clone(), 1)]);
    }
}

#[test]
fn powers_and_known_factors_need_no_search() {
    let (p, q) = (next_prime(power(10, 80)), next_prime(power(10, 81)));
    assert_eq!(p.power(6).factor(&budget()).unwrap().primes, [(p.clone(), 6)]);
    let hints = budget().with_factors([Integer::zero(), Integer::from(91), q.scaled(6)]);
    assert_eq!((p.squared() * &q).factor(&hints).unwrap().primes, [(p, 2), (q, 1)]);
}

#[test]
fn a_hard_number_ends_on_the_limit_and_is_named() {
    let n = next_prime(power(10, 80)) * next_prime(power(10, 81));
    assert_eq!(n.scaled(12).factor(&Budget::new(Duration::from_millis(50))), Err(Limit::Factoring(n)));
}

#[test]
fn modular_roots_agree_with_exhaustion() {
    for (a, modulus) in (1..130i64).flat_map(|modulus| (-2..modulus).map(move |a| (a, modulus))) {
        let root = sqrt_mod(&Integer::from(a), &Integer::from(modulus), &budget()).unwrap();
        assert_eq!(root.is_some(), (0..modulus).any(|x| (x * x - a) % modulus == 0), "{a} mod {modulus}");
        assert!(
            root.is_none_or(|root| (root.squared() - Integer::from(a)).modulo(&modulus.into()).is_zero())
        );
    }
}

#[test]
fn roots_modulo_a_prime_with_many_twos() {
    let p = Integer::from(3) * power(2, 189) + Integer::one();
    check(20, Integer::nonzero(30), |x| {
        assert_eq!(sqrt_mod(&x.squared(), &p, &budget()).unwrap().unwrap().magnitude(), x.magnitude())
    });
}

#[test]
fn a_jacobi_symbol_of_one_does_not_make_a_square() {
    let (two, fifteen) = (Integer::from(2), Integer::from(15));
    assert_eq!(legendre_symbol(&two, &fifteen), 1);
    assert_eq!(sqrt_mod(&two, &fifteen, &budget()), Ok(None));
}

#[test]
fn hilbert_symbols_multiply_to_one() {
    check(500, [Integer::nonzero(4), Integer::nonzero(4)], |[a, b]| {
        let primes =
            a.times(&b).scaled(2).factor(&budget()).unwrap().primes.into_iter().map(|(p, _)| Place::Prime(p));
        assert_eq!(
            primes.chain([Place::Real]).map(|place| hilbert_symbol(&a, &b, &place)).product::<i8>(),
            1
        );
    });
}

#[test]
fn two_squares_agrees_with_exhaustion() {
    for n in -1..700i64 {
        let found = two_squares(&n.into(), &budget()).unwrap();
        assert_eq!(found.is_some(), (0..27).any(|x| (0..=x).any(|y| x * x + y * y == n)), "{n}");
        assert!(found.is_none_or(|(x, y)| x.squared() + y.squared() == n));
    }
}

#[test]
fn gcds_of_long_polynomials() {
    // The leading coefficients share more than the gcd's, and the first large prime divides one of them.
    let common: Poly = read("(6t - 7^50)^30 + t");
    let [a, b] = ["2097169(10t + 3)^40 + 1", "(15t - 2)^41 + t^2"].map(|text| read::<Poly>(text) * &common);
    assert_eq!([a.gcd(&b), a.gcd(&-&common)], [common.clone(), common]);
    assert_eq!([(&a * &a).sqrt(), (&a * &a + 1).sqrt()], [Some(a), None]);
}

fn degrees(text: &str) -> Vec<usize> {
    read::<Poly>(text).factor(&budget()).unwrap().primes.iter().map(|(p, _)| p.degree().unwrap()).collect()
}

/// The minimal polynomial of √2 + √3 + √5 + √7, which splits into quadratics modulo every prime.
const SWINNERTON_DYER: &str =
    "t^16 - 136t^14 + 6476t^12 - 141912t^10 + 1513334t^8 - 7453176t^6 + 13950764t^4 - 5596840t^2 + 46225";

#[test]
fn polynomials_that_split_modulo_every_prime() {
    assert_eq!(degrees("t^4 + 1"), [4]);
    assert_eq!(degrees(&format!("({SWINNERTON_DYER})(3t^4 + 48)/7")), [4, 16]);
    assert_eq!(degrees("t^60 - 1"), [1, 1, 2, 2, 2, 4, 4, 4, 8, 8, 8, 16]);
}

#[test]
fn roots_in_fields_with_no_inert_prime() {
    let has_root = |a: &str, modulus: &str| {
        let (a, modulus) = (read::<Poly>(a), read::<Poly>(modulus));
        let root = sqrt_mod(&a, &modulus, &budget()).unwrap();
        root.inspect(|root| assert!((root.squared() - a).modulo(&modulus).is_zero())).is_some()
    };
    assert!(["-1", "2", "-2/9"].iter().all(|a| has_root(a, "t^4 + 1")));
    assert!(!["3", "t", "-6"].iter().any(|a| has_root(a, "t^4 + 1")));
    assert!(has_root("210", SWINNERTON_DYER) && !has_root("11", SWINNERTON_DYER));
    // A square modulo each of the first primes tried, so that only the search over signs refuses it.
    assert!(!has_root("1 + 3*5*7*11*13*17*19*23*29*31*37*41*43*47*53", "t^2 + 1"));
    assert!(has_root("t^2*(t + 4)", "t^5") && !has_root("t^3", "t^5") && has_root("t^3", "t^3"));
}

#[test]
fn the_thesis_root_of_t_plus_one() {
    assert_eq!(sqrt_mod(&read::<Poly>("t + 1"), &read("t^2"), &budget()), Ok(Some(read("t/2 + 1"))));
}
