//! Properties of the conic solvers, over Q and Q(t).

use std::time::Duration;

use crate::common::{Sample, budget, check, fractions, over_both_rings, projective, read};
use conica::arithmetic::{hilbert_symbol, sqrt_mod};
use conica::{
    Budget, Conic, Domain, Fraction, Integer, Kind, Limit, Obstruction, Outcome, Place, Point, Poly, Quadric,
    Ring,
};
use itertools::{Itertools, iproduct};
use malachite::base::num::logic::traits::SignificantBits;

over_both_rings!(
    planted_points_make_a_conic_soluble,
    descent_and_lattice_agree,
    descent_and_lattice_agree_on_repeated_factors,
    the_descent_cancels_on_the_way_back,
    maps_are_no_larger_than_projection,
    products_of_lines_are_recognised,
    listed_points_are_distinct,
);

const PAIRS: [(usize, usize); 6] = [(0, 0), (0, 1), (1, 1), (0, 2), (1, 2), (2, 2)];

fn value<R: Ring>(coefficients: &[R; 6], v: &[R]) -> R {
    PAIRS.iter().zip(coefficients).fold(R::zero(), |sum, (&(i, j), c)| sum + c.times(&v[i]) * &v[j])
}

/// The coefficients after the substitution whose rows are the images of the axes.
fn substitute<R: Ring>(coefficients: &[R; 6], rows: &[R; 9]) -> [R; 6] {
    let at = |i: usize| value(coefficients, &rows[3 * i..]);
    let sum = |i: usize, j: usize| [0, 1, 2].map(|k| rows[3 * i + k].plus(&rows[3 * j + k]));
    PAIRS.map(|(i, j)| if i == j { at(i) } else { value(coefficients, &sum(i, j)) - at(i) - at(j) })
}

fn diagonal<R: Ring>([a, b, c]: [R; 3]) -> [R; 6] {
    [a, R::zero(), b, R::zero(), R::zero(), c]
}

/// Both the affine and the projective conic, where they are smooth.
fn smooth_conics<R: Sample>(coefficients: &[R; 6]) -> impl Iterator<Item = Conic<R>> {
    [Conic::affine(coefficients.clone()), Conic::projective(coefficients.clone())]
        .into_iter()
        .flatten()
        .filter(|c| !c.is_degenerate())
}

/// Checks a point, and the parametrization from it, against the coefficients alone.
fn check_point<R: Sample>(conic: &Conic<R>, coefficients: &[R; 6], point: &Point<R>) {
    let on_conic = |point: &Point<R>| {
        let v = point.coordinates().into_iter().chain([Fraction::one()]).collect_vec();
        value(&coefficients.clone().map(Fraction::from), &v).is_zero()
    };
    assert!(on_conic(point));
    let chart = conic.parametrize(point).unwrap();
    let parameter = fractions(&[R::integer(1009), R::one()]);
    let parameter = if point.is_projective() {
        Point::projective(&parameter).unwrap()
    } else {
        Point::affine(&parameter[..1])
    };
    let image = chart.map(&parameter).unwrap();
    assert!(on_conic(&image));
    assert_eq!(chart.inverse(&image), Some(parameter));
    assert!(chart.missed_point().is_none_or(|missed| on_conic(missed) && chart.inverse(missed).is_none()));
}

fn planted_points_make_a_conic_soluble<R: Sample>() {
    check(150, (R::vector::<6>(3), R::vector(2), R::nonzero(2)), |(free, [x, y], z)| {
        let v = [x, y, z];
        let mut coefficients = free.clone().map(|c| c * v[2].squared());
        coefficients[5] = coefficients[5].minus(&value(&free, &v));
        for conic in smooth_conics(&coefficients) {
            check_point(&conic, &coefficients, &conic.solve(&budget()).solved().unwrap());
            let affine = Point::affine(&[0, 1].map(|i| Fraction::new(v[i].clone(), v[2].clone()).unwrap()));
            let planted = if conic.space().is_projective() { projective(&v).unwrap() } else { affine };
            check_point(&conic, &coefficients, &planted);
        }
    });
}

/// Whether `obstruction` really rules out a zero of the smooth conic with these coefficients.
fn obstructs<R: Sample>(coefficients: &[R; 6], obstruction: &Obstruction) -> bool {
    // A generic substitution makes the leading minors nonzero. The conic is then pX² + qY² = Z².
    let general = substitute(coefficients, &[1, 101, 10007, 0, 1, 103, 0, 0, 1].map(R::integer));
    let [a, b, c, d, e, f] = general.map(|x| read::<Poly>(&x.to_string()));
    let p = b.squared() - a.times(&c).scaled(4);
    let q = (p.times(&f) + a.times(&e.squared()) + c * d.squared() - b * d * e) * a;
    let at = |t: &Fraction<Integer>, place| {
        let [p, q] = [&p, &q].map(|x| x.evaluate(t)).map(|x| x.numerator() * x.denominator());
        hilbert_symbol(&p, &q, place) == -1
    };
    match obstruction {
        Obstruction::Local(place) => at(&Fraction::zero(), place),
        Obstruction::Fibre { at: t, place } => at(t, place),
        Obstruction::Residue(prime) => {
            let ((i, u), (j, v)) = (p.remove(prime), q.remove(prime));
            let tame = u.power(j % 2) * v.power(i % 2) * Poly::integer(-1).power(i * j);
            prime.factor(&budget()).unwrap().primes == [(prime.clone(), 1)]
                && sqrt_mod(&tame, prime, &budget()) == Ok(None)
        }
        _ => false,
    }
}

fn check_both_methods<R: Sample>(coefficients: &[R; 6]) {
    for conic in smooth_conics(coefficients) {
        let outcomes = [conic.solve(&budget()), conic.solve_by_descent(&budget()).0];
        assert!(outcomes.iter().map(std::mem::discriminant).all_equal(), "{outcomes:?}");
        for outcome in outcomes {
            match outcome {
                Outcome::Solved(point) => check_point(&conic, coefficients, &point),
                Outcome::None(obstruction) => assert!(obstructs(coefficients, &obstruction), "{obstruction}"),
                Outcome::Unknown(limit) => panic!("{limit}"),
            }
        }
    }
}

fn descent_and_lattice_agree<R: Sample>() {
    check(300, R::vector::<6>(1), |coefficients| check_both_methods(&coefficients));
    check(300, R::vector::<3>(2), |entries| check_both_methods(&diagonal(entries)));
    // Most random conics over Q(t) have no point, so here one is planted at (x : y : 1).
    check(60, R::vector(1), |[a, b, x, y]| {
        let c = -(a.times(&x.squared()) + b.times(&y.squared()));
        check_both_methods(&diagonal([a, b, c]));
    });
}

fn descent_and_lattice_agree_on_repeated_factors<R: Sample>() {
    check(150, ([-12..=12, -12..=12, -12..=12], R::vector(1)), |(constants, rows)| {
        check_both_methods(&substitute(&diagonal(constants.map(R::integer)), &rows));
    });
    check(
        150,
        (R::vector::<6>(1), R::nonzero(1), [0..4u64, 0..4, 0..4, 0..4, 0..4, 0..4]),
        |(free, p, exponents)| {
            check_both_methods(&[0, 1, 2, 3, 4, 5].map(|i| {
                R::integer(free[i].coefficients().0.first().cloned().unwrap_or_default())
                    * p.power(exponents[i])
            }));
        },
    );
}

/// The degree in t of the longest element, and the bits of the longest coefficient.
fn degree_and_bits<'a, R: Sample>(elements: impl IntoIterator<Item = &'a R> + Clone) -> (usize, u64) {
    let coefficients = || elements.clone().into_iter().map(|x| x.coefficients().0);
    let degree = coefficients().map(|c| c.len().saturating_sub(1)).max().unwrap();
    (degree, coefficients().flatten().map(SignificantBits::significant_bits).max().unwrap())
}

fn the_descent_cancels_on_the_way_back<R: Sample>() {
    check(40, [R::nonzero(4), R::nonzero(4), R::nonzero(1), R::nonzero(1)], |[a, b, x, y]| {
        let c = -(a.times(&x.squared()) + b.times(&y.squared()));
        let product = a.times(&b) * &c;
        if product.is_zero() || !product.squarefree_part(&budget()).unwrap().1.is_unit() {
            return;
        }
        let conic = Conic::diagonal([a, b, c]).unwrap();
        let point = conic.solve_by_descent(&budget()).0.solved().unwrap();
        assert!(conic.contains(&point));
        // Holzer's bound is the square root of this, and roots found afresh give its powers.
        assert!(point.coordinates().iter().all(|x| x.numerator().cmp_size(&product).is_le()), "{point}");
    });
}

#[test]
fn the_descent_factors_only_its_first_equation() {
    // The first step leaves a number of 1000 bits, which nothing here could factor.
    let conic: Conic<Integer> = read("x^2 - 2y^2 = (2^521 - 1)*(2^607 - 1)*z^2");
    let known = budget().with_factors([Integer::from(2).power(521) - Integer::one()]);
    assert!(conic.contains(&conic.solve_by_descent(&known).0.solved().unwrap()));
}

#[test]
fn the_descent_over_polynomials_ends_in_a_point_of_low_degree() {
    let (a, b) = ("(3t^8 - t^5 + 7t^2 + t - 2)", "(t^8 + 4t^7 - 5t^3 + 2t + 9)");
    let conic: Conic<Poly> = read(&format!("{a}x^2 + {b}y^2 = ({a}*(t - 3)^2 + {b}*(2t + 1)^2)*z^2"));
    let point = conic.solve_by_descent(&budget()).0.solved().unwrap();
    assert!(conic.contains(&point));
    assert!(point.coordinates().iter().all(|x| x.numerator().degree() <= Some(9)), "{point}");
}

fn maps_are_no_larger_than_projection<R: Sample>() {
    check(100, (R::vector::<6>(4), R::vector(1)), |(mut coefficients, [x, y])| {
        let zero = [x, y, R::one()];
        coefficients[5] = coefficients[5].minus(&value(&coefficients, &zero));
        let Some(conic) = Conic::projective(coefficients.clone()).ok().filter(|c| !c.is_degenerate()) else {
            return;
        };
        // The other point on the line from the zero to (u : v : 0).
        let projected = |u: i64, v: i64| {
            let w = [u, v, 0].map(R::integer);
            let at_w = value(&coefficients, &w);
            let polar = value(&coefficients, &[0, 1, 2].map(|i| zero[i].plus(&w[i]))) - &at_w;
            [0, 1, 2].map(|i| at_w.times(&zero[i]) - polar.times(&w[i]))
        };
        let (degree, bits) = degree_and_bits(&[projected(1, 0), projected(0, 1), projected(1, 1)].concat());
        let chart = conic.parametrize(&projective(&zero).unwrap()).unwrap();
        let [u, v] = [0, 1].map(|i| chart.parameters().variables()[i].clone());
        let text = chart.all_formulas().iter().map(|x| format!("({x})")).collect_vec();
        let at = |formula: &String, [a, b]: [&str; 2]| read::<Poly>(&formula.replace(&u, a).replace(&v, b));
        let values =
            iproduct!(&text, [["1", "0"], ["0", "1"], ["1", "1"]]).map(|(x, w)| at(x, w)).collect_vec();
        let found = degree_and_bits(&values);
        // Over Q(t) a lower degree may cost longer coefficients. Over Q, sums of three cost two bits each way.
        assert!(found.0 <= degree && (R::parameter().is_some() || found.1 <= bits + 4), "{chart}");
    });
}

#[test]
fn short_formulas_are_found() {
    let formulas = |text: &str| {
        let conic: Conic<Poly> = read(text);
        let chart = conic.parametrize(&conic.solve(&budget()).solved().unwrap()).unwrap();
        chart.all_formulas().iter().chain(&chart.all_inverse_formulas()).join(", ")
    };
    assert_eq!(formulas("x^2 - y^2 = t"), "(s^2 + t)/(2*s), (s^2 - t)/(2*s), x + y");
    assert_eq!(formulas("x*y = x^2 + t"), "s, (s^2 + t)/s, x");
    let expected = "(s^2 + 2*s*t + t)/(s^2 - t), (s^2 + 2*s + t)/(s^2 - t), (t*x - t*y)/(t*y - t - x + 1)";
    assert_eq!(formulas("x^2 - t*y^2 = 1 - t"), expected);
}

#[test]
fn a_quadric_is_projected_away_from_its_largest_coefficient() {
    let quadric: Quadric<Poly> = read("(2t^6 + 1)*x0^2 = x1^2 + x2^2 + x3^2");
    let chart = quadric.parametrize(&read("(1 : t^3 : t^3 : 1)"), &budget()).unwrap();
    let map = chart.all_formulas().iter().join(", ");
    assert!(map.contains("t^3") && !map.contains("t^6") && !map.contains("t^9"), "{map}");
}

#[test]
fn powers_of_two_in_every_pattern() {
    check(
        3000,
        ([-5..=5, -5..=5, -5..=5, -5..=5, -5..=5, -5..=5], [0..6, 0..6, 0..6, 0..6, 0..6, 0..6]),
        |(odd, twos)| {
            check_both_methods(&[0, 1, 2, 3, 4, 5].map(|i| Integer::from(odd[i] << twos[i])));
        },
    );
}

fn products_of_lines_are_recognised<R: Sample>() {
    check(200, (R::vector::<3>(1), R::vector::<3>(1), R::sample(1)), |(l, m, d)| {
        let zero = R::zero;
        let rows = [0, 1, 2].map(|i| [l[i].clone(), m[i].clone(), zero()]).concat().try_into().unwrap();
        let Ok(conic) = Conic::affine(substitute(&diagonal([R::one(), -d, zero()]), &rows)) else { return };
        assert!(conic.is_degenerate());
        assert_eq!(
            conic.lines(&budget()).unwrap().len(),
            if conic.kind() == Kind::DoubleLine { 1 } else { 2 }
        );
        match conic.solve(&budget()) {
            Outcome::Solved(point) => assert!(conic.contains(&point)),
            outcome => {
                assert!(matches!((outcome, conic.kind()), (Outcome::None(_), Kind::ConjugateParallelLines)))
            }
        }
    });
}

fn listed_points_are_distinct<R: Sample>() {
    check(10, R::vector(1), |[a, b, c, d, e]| {
        for conic in smooth_conics(&[a, b, c, d, e, R::zero()]) {
            let points = conic.points(&read("(0 : 0 : 1)"), 25, &budget()).unwrap();
            assert_eq!(points.iter().filter(|point| conic.contains(point)).unique().count(), 25);
        }
    });
}

#[test]
fn points_meet_holzers_bound() {
    check(3000, [Integer::nonzero(4), Integer::nonzero(3), Integer::nonzero(2)], |entries| {
        let product = entries[0].times(&entries[1]) * &entries[2];
        let outcome = Conic::projective(diagonal(entries.clone())).unwrap().solve(&budget());
        if let Some(point) =
            outcome.solved().filter(|_| product.squarefree_part(&budget()).unwrap().1.is_one())
        {
            let within = |(x, a): (&Fraction<Integer>, &Integer)| {
                (x.numerator().squared() * a).cmp_size(&product).is_le()
            };
            assert!(point.coordinates().iter().zip(&entries).all(within), "{point}");
        }
    });
}

#[test]
fn a_large_point_gives_a_small_parametrization() {
    let circle: Conic<Integer> = read("x^2 + y^2 = z^2");
    let chart = circle.parametrize(&read("(3^400 - 7^200 : 2*3^200*7^100 : 3^400 + 7^200)")).unwrap();
    assert!(chart.to_string().chars().filter(char::is_ascii_digit).all(|digit| digit == '2'), "{chart}");
}

/// A number that nothing here can factor: the product of the Mersenne primes 2^521 − 1 and 2^607 − 1.
const HARD: &str = "((2^521 - 1)*(2^607 - 1))";

#[test]
fn only_what_the_input_forces_is_factored() {
    let solve = |text: String| read::<Conic<Integer>>(&text).solve(&budget());
    assert!(solve(format!("x^2 + y^2 = 13*{HARD}^2")).solved().is_some());
    assert!(solve(format!("x^2 - 4y^2 = {HARD}")).solved().is_some());
    assert_eq!(solve(format!("x^2 + y^2 = -{HARD}")), Outcome::None(Obstruction::Local(Place::Real)));
    assert_eq!(
        solve(format!("x^2 + y^2 = 21*{HARD}")),
        Outcome::None(Obstruction::Local(Place::Prime(3.into())))
    );
    assert!(!matches!(solve("(2^521 - 1)x^2 + 2y^2 = (2^607 - 1)z^2".into()), Outcome::Unknown(_)));
}

#[test]
fn known_factors_turn_unknown_into_an_answer() {
    let conic: Conic<Integer> = read(&format!("x^2 - 2y^2 = {HARD}"));
    let outcome = conic.solve(&Budget::new(Duration::from_millis(50)));
    assert!(matches!(outcome, Outcome::Unknown(Limit::Factoring(_) | Limit::Time)));
    let known = Integer::from(2).power(521) - Integer::one();
    assert!(conic.solve(&budget().with_factors([known])).solved().is_some());
}

#[test]
fn constants_behind_a_disguise_are_not_factored() {
    let conic: Conic<Poly> = read(&format!("x^2 + y^2 = 5*(t^2 + {HARD}^2)*((3^300*t + 5^200)^2 + 4)"));
    assert!(conic.contains(&conic.solve(&budget()).solved().unwrap()));
}

#[test]
fn real_points_exist_exactly_when_the_conic_is_indefinite() {
    check(500, Integer::vector::<6>(2), |coefficients| {
        let Some(conic) =
            Conic::affine(coefficients.clone()).ok().filter(|c| c.solve(&budget()).solved().is_none())
        else {
            return;
        };
        let Some(point) = conic.real_point(&budget()).unwrap() else {
            return assert_eq!(conic.kind(), Kind::ImaginaryEllipse);
        };
        // Substituting an indeterminate for the root must leave a multiple of its minimal polynomial.
        let lift = |x: &Fraction<Integer>| read::<Poly>(&x.to_string());
        let v = point
            .iter()
            .map(|x| lift(&x.radical) * Poly::t() + lift(&x.rational))
            .chain([Poly::one()])
            .collect_vec();
        let minimal = Poly::t().squared() - Poly::integer(point[0].radicand.clone());
        assert!(
            point[0].radicand > 0 && value(&coefficients.map(Poly::integer), &v).modulo(&minimal).is_zero()
        );
    });
}

#[test]
fn kinds() {
    let cases = [
        ("x^2 + 2y^2 = 1", Kind::Ellipse),
        ("x^2 + 2y^2 = -1", Kind::ImaginaryEllipse),
        ("-x^2 - 2y^2 = 1", Kind::ImaginaryEllipse),
        ("y = x^2", Kind::Parabola),
        ("xy = 1", Kind::Hyperbola),
        ("xy = z^2", Kind::Smooth),
        ("x^2 = y^2", Kind::Lines),
        ("x^2 = 2y^2", Kind::ConjugateLines),
        ("(x + y)^2 = 4", Kind::ParallelLines),
        ("(x + y)^2 = 2", Kind::ConjugateParallelLines),
        ("(x + y)^2 = 2z^2", Kind::ConjugateLines),
        ("(x + y - 1)^2", Kind::DoubleLine),
    ];
    for (text, kind) in cases {
        assert_eq!(read::<Conic<Integer>>(text).kind(), kind, "{text}");
    }
}

#[test]
fn the_points_printed_in_the_thesis_lie_on_its_conics() {
    let cases = [
        ("x^2 + 2xy + y^2 + x + 2y - 2", "(-11/4, 9/4)"),
        ("x^2 - 4xy - 3y^2 + 4x + 8y - 53/57", "(-829/399, 128/399)"),
        ("x^2 - 4xy - 3y^2 + 4x + 8y - 53/589", "(97798934/407851283, -50965683/407851283)"),
    ];
    for (conic, point) in cases {
        assert!(read::<Conic<Integer>>(conic).contains(&read(point)), "{conic}");
    }
    let parabola: Conic<Integer> = read(cases[0].0);
    assert_eq!(parabola.solve_by_descent(&budget()).0, Outcome::Solved(read(cases[0].1)));
}
