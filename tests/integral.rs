//! Integer points of conics, against brute force and planted points.

use std::collections::BTreeSet;
use std::time::Duration;

use conica::answer::{Answer, Status, integral};
use conica::{
    Budget, Conic, Fraction, Integer, IntegralFamily, IntegralPoints, IntegralSearch, Limit, MultiPoly, Ring,
    Standing, ToLatex,
};
use itertools::{Itertools, iproduct};
use proptest::prelude::*;

use crate::common::{budget, check, read};

/// The coefficients of x², xy, y², x, y and 1.
type Coefficients = [i64; 6];
type Pair = [Integer; 2];

fn polynomial(coefficients: Coefficients) -> MultiPoly<Integer> {
    let [x, y] = MultiPoly::<Integer>::variables();
    let terms = [x.squared(), x.times(&y), y.squared(), x, y, MultiPoly::one()];
    terms.iter().zip(coefficients).fold(MultiPoly::zero(), |sum, (term, c)| sum + term.scaled(c))
}

fn up_to(bound: impl Into<Integer>) -> IntegralSearch {
    let mut search = IntegralSearch::default();
    search.bound = Some(bound.into());
    search
}

fn ask(text: &str, search: &IntegralSearch) -> Answer<integral::Findings> {
    integral::ask_text(text, search, &budget())
}

fn found(text: &str, search: &IntegralSearch) -> IntegralPoints {
    ask(text, search).findings().unwrap().found.clone()
}

fn solved(text: &str) -> IntegralPoints {
    ask(text, &IntegralSearch::default()).into_findings().unwrap().found
}

fn pair(x: i64, y: i64) -> Pair {
    [x.into(), y.into()]
}

/// The points in a box, from the roots of the equation in y for each x.
fn brute_force([a, b, c, d, e, f]: Coefficients, bound: i64) -> BTreeSet<Pair> {
    let candidates = |x: i64| {
        let (linear, constant) = (b * x + e, (a * x + d) * x + f);
        match (linear * linear - 4 * c * constant).checked_isqrt() {
            _ if c == 0 && linear == 0 => (-bound..=bound).collect(),
            _ if c == 0 => vec![-constant / linear],
            root => root
                .into_iter()
                .flat_map(|root| [root, -root])
                .map(|root| (root - linear) / (2 * c))
                .collect(),
        }
    };
    let points = (-bound..=bound).flat_map(|x| candidates(x).into_iter().map(move |y| (x, y)));
    let holds = |&(x, y): &(i64, i64)| y.abs() <= bound && (a * x + b * y + d) * x + (c * y + e) * y + f == 0;
    points.filter(holds).map(|(x, y)| pair(x, y)).collect()
}

/// The list in a box is that of brute force, and so is what the families give there, each point once.
fn agrees_with_brute_force(coefficients: Coefficients) {
    const BOUND: i64 = 150;
    if coefficients == [0; 6] {
        return;
    }
    let answer = integral::ask(&polynomial(coefficients), &up_to(BOUND), &budget());
    let found = answer.into_findings().unwrap().found;
    let is_in_box = |point: &Pair| point.iter().all(|x| x.magnitude() <= BOUND);
    let expected = brute_force(coefficients, BOUND);
    assert_eq!(
        found.points.iter().filter(|point| is_in_box(point)).cloned().collect::<BTreeSet<_>>(),
        expected
    );
    assert!(found.points.iter().all_unique() && found.finite == Some(found.families.is_empty()));
    let Some(step) = &found.recurrence else { return };
    let orbit = |family: &IntegralFamily| {
        let IntegralFamily::Orbit(start) = family else { panic!("a recurrence comes with orbits") };
        let walk = |step: &conica::Recurrence| {
            std::iter::successors(Some(start.clone()), |point| Some(step.apply(point).unwrap()))
                .take(9)
                .collect_vec()
        };
        walk(step).into_iter().chain(walk(&step.inverse()).into_iter().skip(1))
    };
    // Nine steps of a long recurrence would take too long.
    if step.coefficients()[0][0].numerator().magnitude() < Integer::from(10).power(60) {
        let members = found.families.iter().flat_map(orbit).collect_vec();
        assert!(members.iter().all_unique());
        assert_eq!(members.into_iter().filter(is_in_box).collect::<BTreeSet<_>>(), expected);
    }
}

fn small<const N: usize>(size: i64) -> impl Strategy<Value = [i64; N]> {
    std::array::from_fn(|_| -size..=size)
}

/// The conic with these five coefficients through a point.
fn through([a, b, c, d, e]: [i64; 5], [x, y]: [i64; 2]) -> Coefficients {
    [a, b, c, d, e, -((a * x + b * y + d) * x + (c * y + e) * y)]
}

/// (px + qy + r)(sx + ty + u) + constant.
fn product([p, q, r]: [i64; 3], [s, t, u]: [i64; 3], constant: i64) -> Coefficients {
    [p * s, p * t + q * s, q * t, p * u + r * s, q * u + r * t, r * u + constant]
}

#[test]
fn every_tiny_conic() {
    for (a, b, c, d, e, f) in iproduct!(0..=2, -2..=2, -2..=2, 0..=1, -1..=2, -3..=2) {
        agrees_with_brute_force([a, b, c, d, e, f]);
    }
}

#[test]
fn random_conics() {
    check(1000, small(9), agrees_with_brute_force);
    check(1500, (small(7), small(20)), |(five, point)| agrees_with_brute_force(through(five, point)));
}

#[test]
fn imprimitive_forms_and_solutions_and_large_conductors() {
    let scale = || prop::sample::select(vec![1, 1, 2, 3, 4, 5, 6, 8, 9]);
    let conics = (small(3), [scale(), scale(), scale(), scale()], small(2), small(5), any::<bool>());
    check(2000, conics, |([a, b, c], [g, p, q, h], [d, e], [x, y], is_centred)| {
        let shift = i64::from(!is_centred);
        let five = [g * a * p * p, g * b * p * q, g * c * q * q, shift * d * p, shift * e * q];
        agrees_with_brute_force(through(five, [h * x, h * y]));
    });
}

#[test]
fn parabolas() {
    check(1000, (small(4), -6i64..=6, small(40), small(12)), |([p, q], g, [d, e], point)| {
        agrees_with_brute_force(through([g * p * p, 2 * g * p * q, g * q * q, d, e], point));
    });
}

#[test]
fn lines_and_hyperbolas_with_rational_asymptotes() {
    check(
        1500,
        (small(5), small(5), -60i64..=60, 0..5),
        |(l, m, constant, shape): ([i64; 3], [i64; 3], _, _)| {
            agrees_with_brute_force(match shape {
                0 => product(l, m, 0),
                1 => product(l, [l[0], l[1], m[2]], constant / 20),
                2 => product(l, [0, 0, 1], constant),
                _ => product(l, m, constant),
            });
        },
    );
}

#[test]
fn a_large_planted_point_is_listed() {
    check(300, (small(5), small(1_000_000_000), 0..3usize), |([a, b, c, d, e], [x, y], shape)| {
        // An ellipse, rational asymptotes, or any conic with a centre.
        let [a, b, c] = [[a.abs() + 3, b, c.abs() + 3], [a * c, a + b * c, b], [a, b, c]][shape];
        let (point, rest) = (pair(x, y), polynomial([a, b, c, d, e, 0]));
        let value = rest.evaluate(&point.clone().map(Fraction::from)).unwrap();
        if b * b != 4 * a * c {
            let equation = rest - MultiPoly::constant(value.numerator().clone());
            let answer = integral::ask(&equation, &up_to(1_000_000_000), &budget());
            assert!(answer.into_findings().unwrap().found.points.contains(&point));
        }
    });
}

#[test]
fn a_large_planted_point_of_a_steep_parabola_is_listed() {
    check(100, (small(1_000_000), 1i64..1_000_000_000_000), |([x, y], e)| {
        let found = found(&format!("3x^2 + x + {e}y = 3({x})^2 + ({x}) + {e}({y})"), &up_to(1_000_000));
        assert!(found.limit.is_none() && found.points.contains(&pair(x, y)));
    });
}

#[test]
fn pells_equation_shows_its_fundamental_solution() {
    let pell = solved("x^2 - 61y^2 = 1");
    assert_eq!(pell.families, [pair(1, 0), pair(-1, 0)].map(IntegralFamily::Orbit));
    assert_eq!((pell.points.len(), &pell.points[2]), (6, &pair(1766319049, 226153980)));
    let step = pell.recurrence.unwrap();
    assert_eq!(step.to_string(), "x' = 1766319049*x + 13795392780*y\ny' = 226153980*x + 1766319049*y");
    assert!(step.inverse().to_latex().contains("x' & = 1766319049 x - 13795392780 y"));
    // The least solutions are in the families even if none is up to the bound.
    let negative = found("x^2 - 61y^2 = -1", &up_to(100));
    assert!(
        negative.points.is_empty() && negative.families.contains(&IntegralFamily::Orbit(pair(29718, 3805)))
    );
    assert_eq!(solved("x^2 - 34y^2 = -1").finite, Some(true));
}

#[test]
fn a_discriminant_beyond_machine_words() {
    // x² − (n² + 2)y² = 1 has the fundamental solution (n² + 1, n).
    for n in
        ["10^9", "2^61 - 1", "2^62 + 1", "10^40"].map(|n| read::<Fraction<Integer>>(n).numerator().clone())
    {
        let step = solved(&format!("x^2 - ({n}^2 + 2)y^2 = 1")).recurrence.unwrap();
        assert_eq!(step.apply(&pair(1, 0)), Some([n.squared() + Integer::one(), n]));
    }
}

#[test]
fn the_cattle_of_the_sun_need_a_higher_limit_on_digits() {
    let (cattle, mut search) = ("x^2 - 410286423278424y^2 = 1", up_to(10));
    let open = found(cattle, &search);
    assert!(open.limit.unwrap().to_string().contains("more than 100000 digits"));
    assert_eq!(
        (open.finite, open.points, open.families),
        (Some(false), vec![pair(1, 0), pair(-1, 0)], vec![])
    );
    search.max_digits = 103_280;
    let [x, _] = found(cattle, &search).recurrence.unwrap().apply(&pair(1, 0)).unwrap();
    assert_eq!(x.to_string().len(), 103_273);
}

#[test]
fn a_long_recurrence_does_not_hide_that_there_is_no_point_or_a_small_one() {
    let mut search = IntegralSearch::default();
    search.max_digits = 2;
    // Soluble in every completion, and not in integers.
    assert_eq!(ask("x^2 - 4729494y^2 = -3", &search).status(), Status::Solved);
    assert_eq!(found("x^2 - 1000081y^2 = 9", &search).finite, Some(false));
    let huge = found("x^2 - (10^41 + 3)y^2 = (10^21 + 9)^2 - 9(10^41 + 3)", &search);
    assert!(huge.limit.is_some() && huge.points.contains(&[read("1000000000000000000009"), 3.into()]));
    check(300, (small(6), -30i64..30), |([a, b, c, d, e], f)| {
        let answer = integral::ask(&polynomial([a, b, c, d, e, 2 * f + 1]), &search, &budget());
        let (found, points) =
            (&answer.findings().unwrap().found, brute_force([a, b, c, d, e, 2 * f + 1], 60));
        assert!(found.bound.is_some() || points.iter().all(|point| found.points.contains(point)));
    });
}

#[test]
fn a_large_square_factor_costs_nothing() {
    assert_eq!(solved("(10^12 x + 1)^2 + y^2 = (3*10^12 + 1)^2 + 49").points, [pair(3, 7), pair(3, -7)]);
    // Integer coefficients would need the 500000003rd power of 3 + 2√2.
    let scaled = solved("x^2 - 2(10^9 + 7)^2 y^2 = (10^9 + 7)^2");
    assert_eq!(scaled.recurrence.unwrap().apply(&pair(1_000_000_007, 0)), Some(pair(3_000_000_021, 2)));
    assert_eq!(
        solved("x^2 - 18y^2 = 9").recurrence.unwrap().to_string(),
        "x' = 17*x + 72*y\ny' = 4*x + 17*y"
    );
}

#[test]
fn families_are_few() {
    let families = |text: &str| solved(text).families.iter().join("; ");
    assert_eq!(families("2y = x(x + 1)"), "(n, (n^2 + n)/2)");
    assert_eq!(families("x^2 = 10^20 y"), "(10000000000*n, n^2)");
    assert_eq!(families("(3x + 5y - 1)^2 = 0"), "(5*n + 2, -3*n - 1)");
    assert_eq!(families("x/2 + y/3 = 1/6"), "(2*n + 1, -3*n - 1)");
    assert_eq!(solved("x^2 - 1 = 3*5*7*11 y").families.len(), 16);
}

#[test]
fn long_lists_meet_their_limits() {
    let line = found("x = y", &up_to(Integer::from(10).power(1000)));
    assert_eq!((line.bound, line.points.len(), line.families.len()), (Some(10_000.into()), 20_001, 1));
    assert!(line.limit.unwrap().to_string().contains("more than 100000 points"));
    let mut search = IntegralSearch::default();
    search.max_points = 50;
    let primes =
        "5*13*17*29*37*41*53*61*73*89*97*101*109*113*137*149*157*173*181*193*197*229*233*241*257*269*277";
    for (equation, is_finite) in [
        ("x^2 + y^2 = N", true),
        ("xy = N", true),
        ("x^2 + 1 = N y", false),
        ("x^2 - 2y^2 = 7*17*23*31*41*47", false),
    ] {
        let open = found(&equation.replace('N', primes), &search);
        assert!(
            open.limit.unwrap().to_string().contains("more than 50") && open.families.is_empty(),
            "{equation}"
        );
        assert!(open.finite == Some(is_finite) && (1..=50).contains(&open.points.len()), "{equation}");
    }
    // The default bound gives way instead.
    assert_eq!(solved("y = (x - 10^20)^2").limit, None);
}

#[test]
fn an_ended_budget_leaves_the_answer_unknown() {
    let circle: Conic<Integer> = read("x^2 + y^2 = 25");
    let open = circle.integral_points(&IntegralSearch::default(), &Budget::new(Duration::ZERO)).unwrap();
    assert_eq!((open.limit, open.points.len()), (Some(Limit::Time), 0));
}

#[test]
fn a_small_obstruction_needs_no_factoring() {
    assert_eq!(solved("x^2 + y^2 = 3(2^521 - 1)(2^607 - 1)").points.len(), 0);
}

#[test]
fn a_zero_of_a_divisor_is_no_solution() {
    let unit_fractions = solved("1/x + 1/t = 1/12");
    assert!(unit_fractions.points.len() == 29 && !unit_fractions.points.contains(&pair(0, 0)));
    let answer = ask("y/x = x", &up_to(4));
    assert!(answer.findings().unwrap().found.points.len() == 4 && answer.to_string().contains("nonzero"));
    assert_eq!(answer.recheck(&budget()).unwrap().standing(), Standing::Verified);
}

#[test]
fn what_is_not_taken_is_named() {
    for (text, message) in [
        ("x^2 + y^2 + z^2 = 3", "has 3 (x, y, z)"),
        ("x^2 + y^2 = z^2", "homogeneous"),
        ("x^2 = 4", "only x"),
        ("y^2 = x^5 + 1", "has genus 2"),
        ("y = x^3", "has genus 0, not 1; `conica curve` parametrizes it"),
        ("x*y*(x + y) = 0", "`conica solve`"),
        ("x + y = y + x", "identically"),
        ("x = 1; y = 2", "one equation"),
        ("x^2 + y^2 = 2 @ (1, 1)", "known point"),
    ] {
        let error = ask(text, &IntegralSearch::default()).error().unwrap().to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
    assert!(ask("x = y", &up_to(-1)).error().is_some());
}

#[test]
fn every_answer_passes_its_recheck() {
    check(150, (small(4), small(3)), |(five, point)| {
        let answer = integral::ask(&polynomial(through(five, point)), &IntegralSearch::default(), &budget());
        let verdict = answer.recheck(&budget()).unwrap();
        assert!(five == [0; 5] || verdict.standing() == Standing::Verified, "{answer}\n{verdict}");
    });
}
