//! Generators, rank bounds, the papers' algorithms and the classical problems.

use conica::{
    Angle, Budget, CurvePoint, EllipticCurve, Fate, Fraction, Integer, Method, MordellWeil, Obstruction,
    Outcome, PointSearch, Problem,
};
use itertools::Itertools;
use proptest::prelude::*;

use crate::common;

fn curve(a: i64, b: i64) -> EllipticCurve<Integer> {
    format!("[0, {a}, 0, {b}, 0]").parse().unwrap()
}

/// y² = x(x + m)(x + n).
fn split(m: i64, n: i64) -> EllipticCurve<Integer> {
    curve(m + n, m * n)
}

fn points(curve: &EllipticCurve<Integer>, change: impl FnOnce(&mut PointSearch)) -> MordellWeil {
    let mut options = PointSearch::default();
    change(&mut options);
    curve.points(&options, &Budget::default()).unwrap()
}

fn by(method: Method, curve: &EllipticCurve<Integer>) -> MordellWeil {
    points(curve, |options| (options.method, options.trace, options.coverings) = (method, true, true))
}

/// The x of P + T for every torsion point T.
fn translates(
    curve: &EllipticCurve<Integer>,
    group: &MordellWeil,
    point: &CurvePoint<Integer>,
) -> Vec<String> {
    let x = |torsion| match curve.add(point, torsion) {
        CurvePoint::Affine(x, _) => x.to_string(),
        CurvePoint::Infinity => panic!("{point} is torsion"),
    };
    group.torsion.points.iter().map(x).collect()
}

fn triplets(group: &MordellWeil, fate: Fate) -> Vec<Vec<i64>> {
    let spaces = group.coverings.iter().filter(|space| space.fate == fate);
    spaces.map(|space| space.label.iter().map(|d| i64::try_from(d).unwrap()).collect()).sorted().collect()
}

fn solution(problem: &Problem) -> Vec<String> {
    problem.solve(&Budget::default()).unwrap().solved().unwrap().iter().map(Fraction::to_string).collect()
}

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-11 * b
}

#[test]
fn the_strong_algorithm_solves_142() {
    let curve = split(142, -426);
    let group = by(Method::Strong, &curve);
    assert!(group.trace.iter().any(|line| line.contains("mu = ")));
    assert!(group.trace.iter().any(|line| line.starts_with("covering (1, 2, 2) gives")));
    let expected = [
        "-35378229848879/346026297600",
        "-82545026461926/2574442713049",
        "294814405555200/498284927449",
        "5148885426098/2729122081",
    ];
    assert_eq!(translates(&curve, &group, &group.generators[0]).into_iter().sorted().collect_vec(), expected);
    assert_eq!(
        solution(&Problem::Concordant(142.into(), (-426).into())),
        [
            "1685098252492020382767601",
            "69610783446108974371680",
            "1878201269026558326761999",
            "880513748494434998396401"
        ]
    );
}

#[test]
fn without_a_zero_coordinate_the_strong_algorithm_falls_back() {
    let group = by(Method::Strong, &split(23, -69));
    assert!(group.trace.iter().any(|line| line.contains("the weak algorithm is used")));
    assert!(triplets(&group, Fate::Point).contains(&vec![2, 3, 6]));
    assert_eq!(group.limit, None);
}

#[test]
fn the_triplets_of_section_3_3() {
    let with_points = |n: i64| triplets(&by(Method::Weak, &split(n, -n)), Fate::Point);
    for k in [5, 13, 29, 37] {
        assert_eq!(with_points(k), [[1, -1, -1], [2, k, 2 * k], [k, 1, k], [2 * k, -k, -2]]);
    }
    for k in [7, 23, 31] {
        assert_eq!(with_points(k), [[1, -k, -k], [2, 1, 2], [k, k, 1], [2 * k, -1, -2 * k]]);
    }
    for (l, triplet) in [(3, [1, -2, -2]), (11, [1, -2, -2]), (7, [2, 2, 1]), (23, [2, 2, 1])] {
        assert!(with_points(2 * l).contains(&triplet.to_vec()), "{l}");
    }
}

#[test]
fn table_1() {
    let rows = [
        (5, "41", "12"),
        (13, "106921", "19380"),
        (29, "48029801", "180180"),
        (37, "605170417321", "9475102140"),
        (53, "4850493897329785961", "595711308569957580"),
        (61, "250510625883241", "18295510698660"),
        (101, "2015242462949760001961", "118171431852779451900"),
        (109, "10537321", "872340"),
        (181, "10940671490772286441", "812534430489915900"),
        (197, "3976155246560604347409241506281", "128879379273797845692300739620"),
        (
            373,
            "6464736286838262275566375140640125524476830394378258160144359151221846588162921",
            "214402886988423616335778394508029972671920911384749815755228436417174376951980",
        ),
        (
            389,
            "7091795623967975164665712219283669343892955896357711001321",
            "178471843490509327250771615016308845953260187406885241100",
        ),
        (397, "40610678141909645597145961", "897770616925261772023980"),
        (421, "206116218357279640098356283784343401", "5615337183197656507592648081062140"),
        (
            461,
            "3891001511194439641326936071293799433960980792636201",
            "141603906393919705341026008387612184428936054638300",
        ),
        (509, "8234822441", "358112820"),
        (
            541,
            "20712649137553815516771958538277092457342029080681",
            "692383596502537714323160801078335881010146641980",
        ),
        (557, "5499709076648565793208509282424464890877481", "73405451625480094969934137800528933306420"),
        (
            613,
            "18030067140713632672003110416838548155838466663510382251241",
            "184995021722032435269683407294072813709395011761171749380",
        ),
    ];
    for (k, w0, w1) in rows {
        assert_eq!(solution(&Problem::Concordant(k.into(), (-k).into()))[..2], [w0, w1]);
    }
}

#[test]
fn table_2() {
    let rows = [
        (7, ["50", "-12", "-6"]),
        (103, ["470450/289", "-108", "1039476"]),
        (199, ["28710309938/15499969", "-496910700/2436721", "-6"]),
    ];
    for (l, abscissas) in rows {
        let curve = split(2 * l, -6 * l);
        let group = by(Method::Strong, &curve);
        assert_eq!((group.generators.len(), group.upper_bound), (2, Some(2)));
        for triplet in [[1, 2, 2], [2, -3, -6], [2, -6, -3]] {
            assert!(triplets(&group, Fate::Point).contains(&triplet.to_vec()));
        }
        let (p, q) = (&group.generators[0], &group.generators[1]);
        let small = [p.clone(), q.clone(), curve.add(p, q), curve.add(p, &curve.negate(q))];
        let found = small.iter().flat_map(|point| translates(&curve, &group, point)).collect_vec();
        assert!(abscissas.iter().all(|x| found.contains(&x.to_string())), "{l}: {found:?}");
    }
}

#[test]
fn macleods_8_descent_solves_157_and_79() {
    let zagier = split(157, -157);
    let group = by(Method::MacLeod8, &zagier);
    assert!(group.trace.iter().any(|line| line.contains("k1 = ")));
    let x = "-166136231668185267540804/2825630694251145858025".to_string();
    assert!(translates(&zagier, &group, &group.generators[0]).contains(&x));

    let altitude = curve(6243, 1);
    let group = by(Method::MacLeod8, &altitude);
    assert!(group.trace.iter().any(|line| line.contains("k1 = ")));
    assert_eq!(group.generators, points(&altitude, |_| {}).generators);
}

#[test]
fn the_generator_of_bremner_and_cassels() {
    let group = points(&curve(0, 877), |_| {});
    assert!(group.generators[0].to_string().starts_with("(375494528127162193105504069942092792346201/"));
    assert!(close(group.heights[0], 95.980_371_987_964));
}

/// The generator has height 75 on both 2-isogenous curves and 25 on a 3-isogenous one.
#[test]
fn isogenies_of_odd_degree_are_followed() {
    let group = points(&curve(159_189, 6432), |options| options.trace = true);
    assert!(group.trace.iter().any(|line| line.contains("odd degree")));
    assert_eq!((group.generators.len(), group.limit), (1, None));
}

/// On each of these the second descents leave a bound that is too large by 2.
#[test]
fn the_cassels_tate_pairing_lowers_the_bound() {
    let curves =
        [(split(438, -438), 1), (curve(-10, -28), 0), ("[1, -1, 1, -2318, 43449]".parse().unwrap(), 0)];
    for (curve, rank) in curves {
        let group = points(&curve, |options| options.trace = true);
        assert!(group.trace.iter().any(|line| line.starts_with("Cassels-Tate")));
        assert_eq!((group.generators.len(), group.upper_bound), (rank, Some(rank)));
    }
}

#[test]
fn regulators_from_cremonas_tables() {
    for (text, rank, regulator) in [
        ("[0, 0, 1, -1, 0]", 1, 0.051_111_408_239_968_8),
        ("[0, 1, 1, -2, 0]", 2, 0.152_460_177_943_144),
        ("[0, 0, 1, -7, 6]", 3, 0.417_143_558_758_384),
    ] {
        let group = points(&text.parse().unwrap(), |_| {});
        assert_eq!((group.generators.len(), group.upper_bound), (rank, Some(rank)));
        assert!(close(group.regulator, regulator), "{text}");
    }
}

#[test]
fn known_multiples_are_divided() {
    let curve = split(5, -5);
    let generator: CurvePoint<Integer> = "(-4, 6)".parse().unwrap();
    for n in [2, 6, 7, 41, 143] {
        let multiple = curve.add(&curve.multiply(&generator, &n.into()), &"(5, 0)".parse().unwrap());
        let group = points(&curve, |options| options.known = vec![multiple]);
        assert_eq!(group.generators, std::slice::from_ref(&generator));
        assert!(close(group.regulator, 1.899_482_172_532));
    }
}

/// The quick rounds of search do not reach this generator, so only division can regain it.
#[test]
fn a_large_generator_is_divided_out_of_its_multiples() {
    let curve = curve(0, 877);
    let group = points(&curve, |_| {});
    for n in [11, 41] {
        let multiple = curve.multiply(&group.generators[0], &n.into());
        assert_eq!(points(&curve, |options| options.known = vec![multiple]).generators, group.generators);
    }
}

fn combination(
    curve: &EllipticCurve<Integer>,
    weights: &[i64],
    points: &[CurvePoint<Integer>],
) -> CurvePoint<Integer> {
    let terms = weights.iter().zip(points).map(|(&weight, point)| curve.multiply(point, &weight.into()));
    terms.fold(CurvePoint::Infinity, |sum, term| curve.add(&sum, &term))
}

/// The last of these is orthogonal to the others in only a billionth part of its height.
#[test]
fn nearly_dependent_points_do_not_lower_the_rank() {
    let curve = curve(0, -49042);
    let small = ["(96963409/13924, -954315771849/1643032)", "(224, 504)", "(1017/4, 15933/8)", "(343, 4851)"];
    let small = small.map(common::read::<CurvePoint<Integer>>);
    let mut known = small.windows(2).map(|pair| combination(&curve, &[32, 1], pair)).collect_vec();
    known.insert(0, common::read("(32041/144, -557227/1728)"));
    let group = points(&curve, |options| options.known = known);
    assert_eq!((group.generators.len(), group.upper_bound), (5, Some(5)));
    assert!(close(group.regulator, points(&curve, |_| {}).regulator));
}

#[test]
fn multiples_and_mixes_of_the_generators_give_the_same_group() {
    let curves =
        ["[-25, 0]", "[-1156, 0]", "[-82, 0]", "[1, 0, 1, -19, 26]", "[0, 1, 1, -2, 0]", "[0, 0, 1, -7, 6]"];
    let groups = curves.map(common::read::<EllipticCurve<Integer>>).map(|curve| {
        let group = points(&curve, |options| options.bound = 1000);
        (curve, group)
    });
    let steps = prop::collection::vec((0..3usize, 1..3usize, -3..4i64), 0..4);
    common::check(
        40,
        (0..curves.len(), [1..48i64, 1..8, 1..4], steps, 0..2usize),
        |(index, multiples, steps, spare)| {
            let (curve, group) = &groups[index];
            let (mut known, rank) = (group.generators.clone(), group.generators.len());
            known.iter_mut().zip(multiples).for_each(|(point, n)| *point = curve.multiply(point, &n.into()));
            for (i, j, n) in steps.into_iter().filter(|(_, j, _)| *j < rank) {
                let (i, j) = (i % rank, (i + j) % rank);
                known[i] = combination(curve, &[1, n], &[known[i].clone(), known[j].clone()]);
            }
            known.extend((spare == 1).then(|| combination(curve, &[1, -1, 1], &known)));
            let again = points(curve, |options| (options.known, options.bound) = (known, 1000));
            assert_eq!((again.generators.len(), again.upper_bound), (rank, group.upper_bound));
            assert!(close(again.regulator, group.regulator), "{} for {}", again.regulator, group.regulator);
        },
    );
}

/// Modulo the primes that could show these generators to be no multiples of 3 or 5, the group is not cyclic.
#[test]
fn saturation_ends_on_curves_with_an_odd_isogeny() {
    for (text, point, height) in [
        ("[0, -15552]", "(28, 80)", 2.4440863217005),
        ("[0, 0, 1, -3834, -91375]", "(-143/4, -3/8)", 1.8632435522124),
        ("[0, 1, 0, -445, -3720]", "(-12, 6)", 2.1940713666949),
        ("[0, -1, 1, -887, -10143]", "(81, 665)", 0.9876367177676),
    ] {
        let curve: EllipticCurve<Integer> = common::read(text);
        let known = vec![curve.multiply(&common::read(point), &15.into())];
        let group = points(&curve, |options| (options.known, options.bound) = (known, 1));
        assert_eq!(group.saturated_to, 37);
        assert!(close(group.regulator, height), "{text}: {}", group.regulator);
    }
}

#[test]
fn classical_problems() {
    let n = Integer::from;
    assert_eq!(solution(&Problem::Congruent(n(5), Angle::Right)), ["3/2", "20/3", "41/6"]);
    assert_eq!(solution(&Problem::Congruent(n(1), Angle::Sixty)), ["2", "2", "2"]);
    assert_eq!(solution(&Problem::Altitude(n(5))).into_iter().sorted().collect_vec(), ["241", "409", "600"]);
    assert_eq!(solution(&Problem::Progression(n(3), n(5), n(7))), ["1", "2", "3", "4"]);
    for soluble in [
        Problem::Congruent(n(23), Angle::HundredTwenty),
        Problem::Reciprocals(n(11)),
        Problem::Reciprocals(n(9)),
    ] {
        assert_eq!(solution(&soluble).len(), 3);
    }
    let impossible = [
        Problem::Congruent(n(1), Angle::Right),
        Problem::Concordant(n(1), n(3)),
        Problem::Progression(n(1), n(1), n(1)),
        Problem::Reciprocals(n(12)),
    ];
    for problem in impossible {
        assert_eq!(problem.solve(&Budget::default()).unwrap(), Outcome::None(Obstruction::RankZero));
    }
    for problem in
        [Problem::Altitude(n(0)), Problem::Concordant(n(3), n(3)), Problem::Progression(n(1), n(0), n(1))]
    {
        assert!(problem.solve(&Budget::default()).is_err());
    }
}

/// With b = x(w² − x − a), the point (x, xw) is on the curve.
#[test]
fn a_planted_point_is_in_the_group_that_every_method_finds() {
    common::check(60, (-12..13i64, -9..10i64, 1..7i64, 1..12i64, any::<bool>()), |(a, x, w, e, full)| {
        let (a, b, planted) = if full {
            // y² = X(X + e)(X + n) through X = x, for n = x(x + e)·w² − x.
            let n = x * (x + e) * w * w - x;
            (e + n, e * n, format!("({x}, {})", x * (x + e) * w))
        } else {
            (a, x * (w * w - x - a), format!("({x}, {})", x * w))
        };
        if b == 0 || a * a == 4 * b {
            return;
        }
        let curve = curve(a, b);
        let group = points(&curve, |_| {});
        assert_eq!(group.limit, None);
        let helped = points(&curve, |options| options.known = vec![planted.parse().unwrap()]);
        assert!(close(helped.regulator, group.regulator));
        let named = [Method::MacLeod4, Method::MacLeod8, Method::Weak, Method::Strong];
        for &method in &named[..if full { 4 } else { 2 }] {
            let other = by(method, &curve);
            assert!(close(other.regulator, group.regulator), "{method:?}");
            let with_points = triplets(&other, Fate::Torsion).len() + triplets(&other, Fate::Point).len();
            assert_eq!(with_points, 1 << (group.generators.len() + group.torsion.structure.len()));
        }
    });
}
