//! Properties of quadrics, quadratic forms and surfaces.

use std::time::Duration;

use crate::common::{Sample, budget, check, fractions, over_both_rings, read};
use conica::arithmetic::hilbert_symbol;
use conica::{
    Budget, Conic, ConicOverQuadraticField, Domain, Error, Fraction, Integer, Limit, MultiPoly, Obstruction,
    Outcome, Place, Point, Poly, QuadraticForm, Quadric, Ring, Surface, Verdict, answer,
};
use itertools::{Itertools, iproduct};
use proptest::prelude::*;

over_both_rings!(
    a_given_point_gives_a_birational_map,
    diagonalisation_keeps_the_determinant,
    a_binary_form_is_equivalent_to_its_transforms,
    square_determinants_are_decided,
    hidden_planes_are_split_off,
);

type Matrix<R> = Vec<Vec<R>>;

fn matrix<R: Sample>(sizes: std::ops::RangeInclusive<usize>, size: u32) -> impl Strategy<Value = Matrix<R>> {
    sizes.prop_flat_map(move |n| prop::collection::vec(prop::collection::vec(R::sample(size), n), n))
}

fn symmetric<R: Ring>(m: &Matrix<R>) -> Matrix<R> {
    (0..m.len()).map(|i| (0..m.len()).map(|j| m[i.min(j)][i.max(j)].clone()).collect()).collect()
}

fn diagonal<R: Ring>(entries: &[R]) -> Matrix<R> {
    (0..entries.len())
        .map(|i| (0..entries.len()).map(|j| entries[i].scaled((i == j).into())).collect())
        .collect()
}

fn pair<R: Ring>(gram: &[Vec<R>], u: &[R], v: &[R]) -> R {
    iproduct!(0..u.len(), 0..v.len()).fold(R::zero(), |sum, (i, j)| sum + gram[i][j].times(&u[i]) * &v[j])
}

fn transform<R: Ring>(gram: &[Vec<R>], rows: &[Vec<R>]) -> Matrix<R> {
    rows.iter().map(|u| rows.iter().map(|v| pair(gram, u, v)).collect()).collect()
}

fn form<R: Sample>(gram: &Matrix<R>) -> QuadraticForm<R> {
    QuadraticForm::new(gram.iter().map(|row| fractions(row)).collect()).unwrap()
}

fn is_singular<R: Sample>(gram: &Matrix<R>) -> bool {
    form(gram).determinant(&budget()).unwrap().is_zero()
}

/// The symmetric part of `free`, with its last entry changed so that (v, 1) is a zero.
fn planted<R: Ring>(free: &Matrix<R>, v: &[R]) -> (Matrix<R>, Vec<R>) {
    let (mut gram, last) = (symmetric(free), free.len() - 1);
    let zero = v.iter().take(last).cloned().pad_using(last + 1, |_| R::one()).collect_vec();
    gram[last][last] = gram[last][last].minus(&pair(&gram, &zero, &zero));
    (gram, zero)
}

/// The quadric of a Gram matrix, with the last variable set to 1 if it is affine.
fn quadric<R: Sample>(gram: &Matrix<R>, affine: bool) -> Option<Quadric<R>> {
    let name = |i: usize| if affine && i + 1 == gram.len() { "1".into() } else { format!("x{i}") };
    let text = iproduct!(0..gram.len(), 0..gram.len())
        .map(|(i, j)| format!("({})*{}*{}", gram[i][j], name(i), name(j)))
        .join(" + ");
    text.parse().ok().filter(|quadric: &Quadric<R>| quadric.space().is_projective() != affine)
}

fn check_round_trip<R: Sample>(quadric: &Quadric<R>, point: &Point<R>) {
    assert!(quadric.contains(point));
    let chart = quadric.parametrize(point, &budget()).unwrap();
    let values = fractions(
        &(1..=chart.parameters().variables().len() as u64).map(|k| R::integer(101).power(k)).collect_vec(),
    );
    let parameters =
        if point.is_projective() { Point::projective(&values).unwrap() } else { Point::affine(&values) };
    let image = chart.map(&parameters).unwrap();
    assert!(quadric.contains(&image));
    assert_eq!(chart.inverse(&image), Some(parameters));
}

fn a_given_point_gives_a_birational_map<R: Sample>() {
    check(60, (matrix::<R>(4..=5, 1), R::vector::<4>(1), any::<bool>()), |(free, v, affine)| {
        let (gram, zero) = planted(&free, &v);
        if let Some(quadric) = quadric(&gram, affine).filter(|_| !is_singular(&gram)) {
            let zero = fractions(&zero);
            check_round_trip(
                &quadric,
                &if affine {
                    Point::affine(&zero[..zero.len() - 1])
                } else {
                    Point::projective(&zero).unwrap()
                },
            );
        }
    });
}

#[test]
fn planted_zeros_over_q_are_matched() {
    for digits in [1, 4, 25] {
        check(
            60,
            (matrix::<Integer>(4..=9, digits), Integer::vector::<8>(digits), any::<bool>()),
            |(free, v, affine)| {
                let (gram, _) = planted(&free, &v);
                if let Some(quadric) = quadric(&gram, affine).filter(|_| !is_singular(&gram)) {
                    check_round_trip(&quadric, &quadric.solve(&budget()).solved().unwrap());
                }
            },
        );
    }
}

/// Diagonal entries rich in small primes, behind a change of variables that adds more.
fn awkward(sizes: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = (Vec<Integer>, Matrix<Integer>)> {
    let entry = (Integer::nonzero(2), 0..9u64, 0..5u64, 0..3u64).prop_map(|(unit, two, three, large)| {
        unit * Integer::from(2).power(two)
            * Integer::from(3).power(three)
            * Integer::from(1_000_003).power(large)
    });
    (prop::collection::vec(entry, 8), matrix(sizes, 1))
        .prop_map(|(entries, rows)| (entries[..rows.len()].to_vec(), rows))
}

/// Whether a diagonal form has no zero at a place, by Serre's criteria.
fn is_anisotropic(d: &[Integer], place: &Place) -> bool {
    let Place::Prime(p) = place else { return d.iter().map(Ring::is_negative).all_equal() };
    let is_square = |a: &Integer| {
        (1..60).map(Integer::from).chain([p.clone()]).all(|b| hilbert_symbol(a, &b, place) == 1)
    };
    d.len() == 4
        && is_square(&d.iter().product())
        && hilbert_symbol(&-d[0].times(&d[2]), &-d[1].times(&d[2]), place) == -1
}

#[test]
fn every_form_over_q_gets_a_zero_or_a_true_obstruction() {
    check(1500, (awkward(4..=6), any::<bool>()), |((entries, rows), disguised)| {
        let gram = Some(transform(&diagonal(&entries), &rows)).filter(|gram| disguised && !is_singular(gram));
        let form = form(&gram.unwrap_or_else(|| diagonal(&entries)));
        match form.represent(&Fraction::zero(), &budget()) {
            Outcome::Solved(zero) => assert_eq!(form.value(&zero), Some(Fraction::zero())),
            Outcome::None(Obstruction::Local(place)) => assert!(is_anisotropic(&entries, &place)),
            other => panic!("{other:?}"),
        }
    });
}

#[test]
fn thin_cones_and_hard_entries_need_no_factoring() {
    let hard = "(2^521 - 1)*(2^607 - 1)";
    for text in [
        format!("x^2 + y^2 + z^2 = 3*{hard}"),
        "(10^50 + 1)a^2 + (10^51 + 3)b^2 + (10^52 + 7)c^2 + (10^49 + 9)d^2 = 1".into(),
        "(10^90 + 1)a^2 + (10^91 + 3)b^2 + (10^92 + 7)c^2 + (10^93 + 9)d^2 = (2^61 - 1)(2^89 - 1)".into(),
    ] {
        let quadric: Quadric<Integer> = read(&text);
        assert!(quadric.contains(&quadric.solve(&budget()).solved().unwrap()));
    }
}

#[test]
fn cones_and_cylinders() {
    let solve = |text: &str| read::<Quadric<Integer>>(text).solve(&budget());
    assert_eq!(solve("(x - 1)^2 + (y - 2)^2 + (z - 3)^2"), Outcome::Solved(read("(1, 2, 3)")));
    assert_eq!(solve("x^2 + (y + z)^2 = 3"), Outcome::None(Obstruction::Local(Place::Prime(3.into()))));
    assert_eq!(solve("x^2 = 4"), Outcome::Solved(read("(2)")));
    for text in
        ["x^2 + (y + z)^2 = 13", "x^2 + y^2 = 13(z + w)^2", "x^2 + y^2 = z", "(x - z)^2 + y^2 = 2(z - 1)^2"]
    {
        check_round_trip(&read::<Quadric<Integer>>(text), &solve(text).solved().unwrap());
    }
}

fn diagonalisation_keeps_the_determinant<R: Sample>() {
    check(80, (matrix::<R>(1..=4, 1), R::vector::<4>(1)), |(rows, entries)| {
        let form = form(&transform(&diagonal(&entries[..rows.len()]), &rows));
        let (values, basis) = form.diagonalize(&budget()).unwrap();
        assert_eq!(transform(form.gram(), &basis), diagonal(&values));
        let radical = form.radical(&budget()).unwrap();
        assert_eq!(radical.len(), values.iter().filter(|value| value.is_zero()).count());
        assert!(iproduct!(&radical, &basis).all(|(u, v)| pair(form.gram(), u, v).is_zero()));
        assert!(
            values
                .iter()
                .fold(form.determinant(&budget()).unwrap(), |product, value| product * value)
                .sqrt()
                .is_some()
        );
    });
}

fn check_equivalent<R: Sample>(gram: &Matrix<R>, rows: &Matrix<R>) {
    if is_singular(&transform(&diagonal(&vec![R::one(); rows.len()]), rows)) {
        return;
    }
    let (first, second) = (form(gram), form(&transform(gram, rows)));
    let matrix = first.equivalence(&second, &budget()).unwrap().solved().unwrap();
    assert_eq!(transform(first.gram(), &matrix), second.gram());
}

fn a_binary_form_is_equivalent_to_its_transforms<R: Sample>() {
    check(60, (matrix::<R>(2..=2, 1), matrix(2..=2, 1)), |(free, rows)| {
        check_equivalent(&symmetric(&free), &rows)
    });
}

#[test]
fn forms_over_q_are_equivalent_exactly_when_their_invariants_agree() {
    check(40, awkward(1..=6), |(entries, rows)| check_equivalent(&diagonal(&entries), &rows));
    check(400, (Integer::vector::<3>(1), Integer::vector::<2>(1)), |([a, b, c], [d, e])| {
        let last = a.times(&b) * &c * &d * &e;
        let [first, second] = [[a, b, c], [d, e, last]].map(|entries| form(&diagonal(&entries)));
        if !second.determinant(&budget()).unwrap().is_zero() {
            let invariants = |form: &QuadraticForm<Integer>| {
                (form.signature(&budget()).unwrap(), form.hasse_invariants(&budget()).unwrap())
            };
            let outcome = first.equivalence(&second, &budget()).unwrap();
            assert_eq!(matches!(outcome, Outcome::Solved(_)), invariants(&first) == invariants(&second));
            assert!(!matches!(outcome, Outcome::Unknown(_)));
        }
    });
}

#[test]
fn inequivalent_binary_forms_over_qt() {
    let compare = |a: &str, b: &str| read::<QuadraticForm<Poly>>(a).equivalence(&read(b), &budget()).unwrap();
    assert!(matches!(compare("x^2 + y^2", "t x^2 + t y^2"), Outcome::None(_)));
    assert!(matches!(compare("x^2 + y^2", "x^2 + t y^2"), Outcome::None(_)));
    assert!(matches!(compare("x^2 + y^2", "(t^2 + 1)(x^2 + y^2)"), Outcome::Solved(_)));
}

fn square_determinants_are_decided<R: Sample>() {
    check(
        40,
        ([R::nonzero(1), R::nonzero(1)], matrix::<R>(4..=4, 1), R::vector(1), any::<bool>()),
        |([a, b], rows, [x, y], soluble)| {
            let b = if soluble { -(x.squared() + y.squared() * &a) } else { b };
            let gram = transform(&diagonal(&[R::one(), a.clone(), b.clone(), a * b]), &rows);
            let outcome = form(&gram).represent(&Fraction::zero(), &budget());
            assert!(
                matches!(outcome, Outcome::Solved(_)) || !soluble && matches!(outcome, Outcome::None(_)),
                "{outcome:?}"
            );
        },
    );
}

fn hidden_planes_are_split_off<R: Sample>() {
    check(20, ([R::nonzero(1), R::nonzero(1)], matrix::<Integer>(4..=4, 1)), |([a, b], rows)| {
        let rows = rows.iter().map(|row| row.iter().cloned().map(R::integer).collect()).collect_vec();
        let gram = transform(&diagonal(&[a.clone(), -a, b.clone(), -b]), &rows);
        if !is_singular(&gram) {
            let splitting = form(&gram).split(&budget()).unwrap();
            assert_eq!((splitting.planes.len(), splitting.end), (2, Outcome::Solved(())));
        }
    });
}

#[test]
fn zeros_without_a_zero_coordinate() {
    let find = |text: &str| read::<QuadraticForm<Poly>>(text).nowhere_zero(&budget());
    for text in ["x^2 - y^2 + t z^2", "xy + zw", "x(y - t z)", "(x - y)^2 + (y - z)^2", "[0, 0; 0, 0]"] {
        let zero = find(text).solved().unwrap();
        assert!(
            !zero.iter().any(Ring::is_zero)
                && read::<QuadraticForm<Poly>>(text).value(&zero).unwrap().is_zero(),
            "{text}"
        );
    }
    assert_eq!(find("xy"), Outcome::None(Obstruction::VanishingCoordinate));
    assert_eq!(find("x^2 + (y - z)^2"), Outcome::None(Obstruction::VanishingCoordinate));
}

#[test]
fn each_route_over_qt() {
    let solve = |text: &str| read::<Quadric<Poly>>(text).solve(&budget());
    let at = |text: &str| match solve(text) {
        Outcome::None(Obstruction::Fibre { at, .. }) => at,
        other => panic!("{other:?}"),
    };
    assert_eq!(
        solve("x^2 + y^2 = (t^2 + 2)(z^2 + 3w^2)"),
        Outcome::None(Obstruction::Residue(read("t^2 + 2")))
    );
    assert!(at("x^2 + y^2 + z^2 = 7 + 8t^2").is_zero());
    let between_roots = at("x^2 + y^2 + z^2 + w^2 = (t - 100)^2 - 0.02");
    assert!(
        (between_roots.minus(&Fraction::integer(100)).squared().scaled(50) - Fraction::one()).is_negative()
    );
    assert!(matches!(
        solve("x^2 + y^2 + z^2 + w^2 = t^10 + 7t^3 + 1000003"),
        Outcome::Unknown(Limit::Search(covered)) if covered.contains("up to degree 8 and size 5")
    ));
    check(
        12,
        (matrix::<Poly>(4..=4, 2), [-7..=7, -7..=7, -7..=7], Poly::vector(3), Poly::sample(1)),
        |(free, constants, [x, y], z)| {
            for v in [constants.map(Poly::integer), [x, y, z.modulo(&read("t - 1"))]] {
                let form = form(&planted(&free, &v).0);
                assert!(form.represent(&Fraction::zero(), &budget()).solved().is_some());
            }
        },
    );
}

#[test]
fn planted_points_over_quadratic_fields() {
    for digits in [1, 2] {
        check(
            120,
            (Integer::sample(digits), Integer::vector::<10>(digits), Integer::vector::<4>(1), any::<bool>()),
            |(d, free, v, rational)| {
                let number = |parts: &[Integer]| {
                    Poly::from_coefficients([parts[0].clone(), parts[1].scaled((!rational).into())])
                };
                let [a, b, c, e, f] = [0, 2, 4, 6, 8].map(|i| number(&free[i..]));
                let [x, y] = [0, 2].map(|i| Poly::from_coefficients(v[i..i + 2].to_vec()));
                let constant = -((a.times(&x) + b.times(&y) + &e) * &x + (c.times(&y) + &f) * &y);
                let minimal = Poly::t().squared() - Poly::integer(d.clone());
                let coefficients = [a, b, c, e, f, constant.modulo(&minimal)];
                let part = |i: usize| {
                    coefficients.each_ref().map(|c| c.coefficients().0.get(i).cloned().unwrap_or_default())
                };
                if let Ok(conic) = ConicOverQuadraticField::new(d, part(0), part(1)) {
                    let point = conic.solve(&budget()).solved().unwrap();
                    let [x, y, z] = point.map(|x| {
                        Poly::from_coefficients([
                            x.rational.numerator().clone(),
                            x.radical.numerator().clone(),
                        ])
                    });
                    let monomials =
                        [x.squared(), x.times(&y), y.squared(), x.times(&z), y.times(&z), z.squared()];
                    assert!(
                        coefficients
                            .iter()
                            .zip(monomials)
                            .fold(Poly::zero(), |sum, (c, m)| sum + m * c)
                            .modulo(&minimal)
                            .is_zero()
                    );
                }
            },
        );
    }
}

#[test]
fn a_rational_conic_splits_where_no_bad_place_does() {
    check(300, [Integer::nonzero(2), Integer::nonzero(2), Integer::nonzero(2)], |[a, b, d]| {
        let primes = (a.times(&b).scaled(2))
            .factor(&budget())
            .unwrap()
            .primes
            .into_iter()
            .map(|(p, _)| Place::Prime(p));
        let is_split = |place: &Place| (-120..120).all(|n| hilbert_symbol(&d, &n.into(), place) == 1);
        let bad = primes
            .chain([Place::Real])
            .filter(|place| hilbert_symbol(&a, &b, place) == -1 && is_split(place))
            .collect_vec();
        let zero = Integer::zero;
        if let Ok(conic) = ConicOverQuadraticField::new(
            d.clone(),
            [a, zero(), b, zero(), zero(), Integer::from(-1)],
            Default::default(),
        ) {
            match conic.solve(&budget()) {
                Outcome::Solved(_) => assert!(bad.is_empty()),
                Outcome::None(Obstruction::Local(place)) => assert!(bad.contains(&place)),
                other => panic!("{other:?}"),
            }
        }
    });
}

#[test]
fn surfaces_with_a_planted_section_are_parametrized() {
    check(40, Poly::vector(2), |[a, b, c, x, y]| {
        let f = a.times(&x.squared()) + b.times(&x) * &y + c.times(&y.squared()) + &x;
        let Ok(surface) = format!("({a})x^2 + ({b})xy + ({c})y^2 + x = {f} + 0t").parse::<Surface>() else {
            return;
        };
        let solution = match surface.solve(Some("t"), &budget()) {
            Err(Error::Invalid(message)) => return assert!(message.contains("reducible")),
            solution => solution.unwrap(),
        };
        let section = solution.section.unwrap().point.coordinates();
        let at_1009 = |x: &Fraction<Poly>| {
            x.numerator()
                .evaluate(&Fraction::integer(1009))
                .over(&x.denominator().evaluate(&Fraction::integer(1009)))
        };
        assert!(
            section[0] == Poly::t().into()
                && surface.contains(&Point::affine(&section.iter().map(at_1009).collect_vec()))
        );
        let chart = solution.parametrization.solved().unwrap();
        let point = chart.map(&read("(1013/7, 1009)")).unwrap();
        assert!(surface.contains(&point) && chart.inverse(&point) == Some(read("(1013/7, 1009)")));
    });
}

#[test]
fn a_factor_of_high_degree_is_found() {
    let surface: Surface = read("((3y+5z+7)^8+y^3*z+1)*(x*((2y-3z+1)^22+y)+(y+11z-4)^22+z)");
    assert!(matches!(surface.solve(None, &budget()), Err(Error::Invalid(why)) if why.contains("reducible")));
}

#[test]
fn a_spent_budget_is_reported_as_time() {
    let spent = Budget::new(Duration::ZERO);
    let surface: Surface = read("(y^40 + z^39 + yz + 1)(x(y^9 + z^8) + y^7 + z^9)");
    assert_eq!(surface.solve(None, &spent).unwrap().parametrization, Outcome::Unknown(Limit::Time));
    let quadric: Quadric<Poly> = read("x^2 + y^2 + z^2 + w^2 = t^10 + 7t^3 + 1000003");
    assert_eq!(quadric.solve(&spent), Outcome::Unknown(Limit::Time));
    // The point (0, 0) is evident, and only its chart is costly.
    let conic: Conic<Poly> = read("((2t + 3)^200 + t)x^2 + ((5t - 7)^200 + 1)y^2 + (t + 9)^200x + y");
    assert_eq!(conic.parametrize_within(&read("(0, 0)"), &spent), Err(Limit::Time.into()));
}

#[test]
fn a_surface_of_high_degree_is_checked() {
    let surface: Surface = read("((2t + 3)^150 + t)x^2 + ((5t - 7)^151 + 1)y = (11t + 2)^149");
    let chart = surface.solve(None, &budget()).unwrap().parametrization.solved().unwrap();
    assert!(surface.contains(&chart.map(&read("(2/3, 5/7)")).unwrap()));
}

#[test]
fn no_section_is_not_no_point() {
    let solve = |text: &str| read::<Surface>(text).solve(None, &budget());
    let sphere = solve("x^2 + y^2 + z^2 = 1").unwrap();
    assert!(
        sphere.section.is_none()
            && sphere.obstructions.len() == 3
            && sphere.parametrization.solved().is_some()
    );
    let cusp = solve("x^2 + y^2 = z^3").unwrap();
    assert!(cusp.section.is_none() && cusp.parametrization.solved().is_some());
    let lines = solve("x^2 + (z^3 + 2)y^2").unwrap();
    assert!(matches!(lines.parametrization, Outcome::Unknown(Limit::Search(_))));
    assert_eq!(
        solve("x^2 + y^2 + z^2").unwrap().parametrization,
        Outcome::None(Obstruction::Local(Place::Real))
    );
    for text in [
        "z(x^2 + y^2 - 1)",
        "x^2 = y^2z^2",
        "(x + z)(y + 1)",
        "(x + y + z)^2",
        "x^3 + y^3 + z^3 = 2",
        "x^3 + y^3 + z^3",
        "(x + y + z)(x^2 + y^2 + z^2 + x - y)",
        "x^2 + y^2 = 1",
    ] {
        assert!(
            matches!(text.parse::<Surface>().and_then(|s| s.solve(None, &budget())), Err(Error::Invalid(_))),
            "{text}"
        );
    }
}

fn nonzero(bound: i64) -> impl Strategy<Value = i64> + Clone {
    (-bound..=bound).prop_filter("zero", |&x| x != 0)
}

fn over_q(entries: &[i64]) -> QuadraticForm<Integer> {
    QuadraticForm::diagonal(entries.iter().map(|&x| Fraction::integer(x))).unwrap()
}

fn witt_index(entries: &[i64]) -> usize {
    over_q(entries).split(&budget()).unwrap().planes.len()
}

/// Whether the form has a zero, asked in a basis that puts a square in its determinant. The record is rechecked.
fn has_zero_in_disguise(gram: &Matrix<Poly>, rows: &Matrix<Poly>) -> Option<bool> {
    let rows = rows.iter().take(gram.len()).map(|row| row[..gram.len()].to_vec()).collect_vec();
    let gram = Some(transform(gram, &rows)).filter(|gram| !is_singular(gram))?;
    let quadric = Quadric::from_gram(gram).unwrap();
    match quadric.solve(&budget()) {
        Outcome::Solved(point) => assert!(quadric.contains(&point)),
        Outcome::None(_) => {
            assert_verified(answer::quadric::ask(&quadric, None, &budget()).recheck(&budget()));
            return Some(false);
        }
        Outcome::Unknown(limit) => panic!("{limit}"),
    }
    Some(true)
}

fn assert_verified(verdict: Result<Verdict, Error>) {
    assert_eq!(verdict.unwrap().to_string(), "verified");
}

/// By Cassels and Pfister a form q with no zero represents at² + b exactly when it contains ⟨a, b⟩.
#[test]
fn a_quadratic_value_is_represented_as_a_subform_is() {
    let constants = prop::collection::vec(nonzero(12), 3..=4);
    check(12, (constants, [nonzero(20), nonzero(20)], matrix::<Poly>(5..=5, 1)), |(q, [a, b], rows)| {
        let expected = witt_index(&q) > 0 || witt_index(&[&q[..], &[-a, -b]].concat()) > 1;
        let entries = q.iter().map(|&x| Poly::integer(x)).chain([Poly::from_coefficients([-b, 0, -a])]);
        assert_ne!(has_zero_in_disguise(&diagonal(&entries.collect_vec()), &rows), Some(!expected));
    });
}

/// By Amer and Brumer q + az² + 2tzw + bw² has a zero exactly when it has one with z = 0 or w = 0.
#[test]
fn a_pencil_with_two_hyperplanes_is_decided_on_them() {
    check(
        24,
        ([nonzero(7), nonzero(7)], [nonzero(25), nonzero(25)], matrix::<Poly>(4..=4, 1)),
        |([p, q], [a, b], rows)| {
            let mut gram = diagonal(&[p, q, a, b].map(Poly::integer));
            (gram[2][3], gram[3][2]) = (Poly::t(), Poly::t());
            let expected = witt_index(&[p, q, a]) + witt_index(&[p, q, b]) > 0;
            assert_ne!(has_zero_in_disguise(&gram, &rows), Some(!expected));
        },
    );
}

#[test]
fn a_pencil_is_solved_on_its_base() {
    let solve = |text: &str| read::<Quadric<Poly>>(text).solve(&budget());
    let none = |places: &[&str]| Outcome::None(Obstruction::Pencil(places.iter().map(|p| read(p)).collect()));
    // No single place fails both x² + 2y² + 7w² and x² + 2y² − 10z².
    assert_eq!(solve("x^2 + 2y^2 - 10z^2 + 2t z w + 7w^2"), none(&["real", "5"]));
    assert_eq!(solve("xy - z^2 + t(5x^2 - 2y^2 - 2xz - 2w^2)"), none(&["2"]));
    // The zero (1009, 757, 1201, 1) is far beyond the search among small vectors.
    assert!(solve("x^2 + y^2 - z^2 - 148729w^2 + t(xy - z^2 + 678588w^2)").solved().is_some());
}

#[test]
fn a_planted_zero_is_found_by_its_degree() {
    let small = prop::collection::vec(-1..=1, 4).prop_map(Poly::from_coefficients);
    check(3, (matrix::<Poly>(4..=4, 2), prop::collection::vec(small, 3)), |(free, v)| {
        assert!(form(&planted(&free, &v).0).represent(&Fraction::zero(), &budget()).solved().is_some());
    });
}

/// The bundle of conics with this Gram matrix.
fn bundle(gram: &Matrix<Poly>) -> Option<Surface> {
    let entry = |(i, j): (usize, usize)| gram[i][j].scaled(if i == j { 1 } else { 2 });
    let coefficients = [(0, 0), (0, 1), (1, 1), (0, 2), (1, 2), (2, 2)].map(entry);
    let is_primitive = coefficients.iter().fold(Poly::zero(), |gcd, c| gcd.gcd(c)).is_unit();
    Surface::conic_bundle(coefficients).ok().filter(|_| is_primitive && !is_singular(gram))
}

/// The status of a surface, whose record is rechecked.
fn parametrization(surface: &Surface) -> Result<(), Obstruction> {
    assert_verified(answer::surface::ask(surface, None, &budget()).recheck(&budget()));
    match surface.solve(None, &budget()).unwrap().parametrization {
        Outcome::Solved(_) => Ok(()),
        Outcome::None(obstruction) => Err(obstruction),
        Outcome::Unknown(limit) => panic!("{limit}"),
    }
}

#[test]
fn a_bundle_linear_in_t_is_parametrized_in_any_basis() {
    check(6, (matrix::<Poly>(3..=3, 1), matrix::<Poly>(3..=3, 1)), |(free, mut rows)| {
        rows[2] = [0, 0, 1].map(Poly::integer).into();
        bundle(&transform(&symmetric(&free), &rows))
            .inspect(|surface| assert_eq!(parametrization(surface), Ok(())));
    });
}

/// x² + y² = P(t) has a pair of conjugate lines at each real root of P, and at infinity if the degree is odd.
#[test]
fn four_essential_fibres_rule_out_a_parametrization() {
    check(10, (prop::collection::btree_set(-6..=6, 1..=5), Poly::vector(1)), |(roots, [a, b])| {
        let value =
            roots.iter().fold(Poly::one(), |product, &root| product * Poly::from_coefficients([root, 1]));
        let [zero, one] = [0, 1].map(Poly::integer);
        let rows = vec![
            vec![one.clone(), zero.clone(), zero.clone()],
            vec![a, one.clone(), zero.clone()],
            vec![b, zero, one.clone()],
        ];
        let surface = bundle(&transform(&diagonal(&[one.clone(), one, -value]), &rows)).unwrap();
        match parametrization(&surface) {
            Ok(()) => assert!(roots.len() <= 2),
            Err(obstruction) => {
                assert!(roots.len() > 2 && matches!(obstruction, Obstruction::SingularFibres { .. }))
            }
        }
    });
}

#[test]
fn a_bundle_that_is_a_quadric_in_disguise_is_decided_as_one() {
    let decide = |text: &str| parametrization(&read(text));
    assert_eq!(decide("x^2 + y^2 = 3z^4"), Err(Obstruction::Local(read("3"))));
    assert_eq!(decide("x^2 + y^2 = -z^2(z^2 + 1)"), Err(Obstruction::Local(Place::Real)));
    assert_eq!(decide("x^2 + y^2 = z^4(6 - z^2)"), Ok(()));
    // Four singular fibres, but the lines at z² + 1 are not conjugate over Q(i).
    assert_eq!(decide("x^2 + y^2 = (z^2 + 1)(6 - z^2)"), Ok(()));
}

#[test]
fn a_cubic_is_projected_from_a_double_point() {
    let coefficients = prop::collection::vec((-3..=3).prop_map(Integer::from), 16);
    check(5, (coefficients, matrix::<Integer>(4..=4, 0)), |(coefficients, rows)| {
        // The three linear forms vanish at one point, which may be at infinity.
        let [x, y, z] = MultiPoly::<Integer>::variables();
        let linear = |row: &Vec<Integer>| {
            x.scale(&row[0]) + y.scale(&row[1]) + z.scale(&row[2]) + MultiPoly::constant(row[3].clone())
        };
        let forms = rows.iter().map(linear).collect_vec();
        let monomials = (0..4).combinations_with_replacement(3).filter(|m| m[1] < 3);
        let terms = monomials
            .zip(coefficients)
            .map(|(m, c)| forms[m[0]].times(&forms[m[1]]).times(&forms[m[2]]).scale(&c));
        let cubic = terms.fold(MultiPoly::zero(), |sum, term| sum + term);
        if !is_singular(&transform(&diagonal(&[1; 4].map(Integer::from)), &rows)) {
            assert_eq!(parametrization(&Surface::from_polynomial(&cubic).unwrap()), Ok(()));
        }
    });
    for text in [
        // A double line, a point of type E₆, and a node at infinity.
        "(x + y + z)^2(x - 2y + 3z + 1) + (x - y + 2z)^2(x + 2y + 5z)",
        "(x + y + z)^2 + (x + y + z)(x - y + 2z)^2 + (x + 2y + 5z)^3",
        "(x - y)^3 + 2(y - z)^3 + (x + y + z)((x - y)^2 + (y - z)^2 + 1) + 5",
    ] {
        assert_eq!(parametrization(&read(text)), Ok(()), "{text}");
    }
}
