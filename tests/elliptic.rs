//! Elliptic curves: the group law, models, Tate's algorithm and torsion.

use crate::common::{Sample, budget, check, over_both_rings, read};
use conica::{CurvePoint, EllipticCurve, Fraction, Integer, ModelChange, Poly, Ring};
use itertools::{Itertools, iproduct};
use proptest::prelude::*;

over_both_rings!(the_points_are_a_group, changes_of_model_are_found_again, twists_are_told_apart);

/// A curve through (0, 0) and a second point (1, y).
fn curve_with_points<R: Sample>() -> impl Strategy<Value = (EllipticCurve<R>, [CurvePoint<R>; 2])> {
    R::vector(1).prop_filter_map("singular", |[a1, a2, a3, y]| {
        let a4 = (a1.plus(&a3) + &y) * &y - &a2 - R::one();
        let curve = EllipticCurve::new([a1, a2, a3, a4, R::zero()].map(Fraction::from)).ok()?;
        Some((
            curve,
            [(R::zero(), R::zero()), (R::one(), y)].map(|(x, y)| CurvePoint::Affine(x.into(), y.into())),
        ))
    })
}

fn change<R: Sample>() -> impl Strategy<Value = ModelChange<R>> {
    (R::vector(1), [R::nonzero(1), R::nonzero(1), R::nonzero(1)]).prop_map(|([r, s, t], [u, v, w])| {
        ModelChange::new(
            [(u, v), (r, w), (s, R::one()), (t, R::one())].map(|(a, b)| Fraction::new(a, b).unwrap()),
        )
        .unwrap()
    })
}

fn the_points_are_a_group<R: Sample>() {
    check(40, curve_with_points::<R>(), |(curve, [p, q])| {
        let (sum, twice) = (curve.add(&p, &q), curve.add(&q, &q));
        assert!(curve.contains(&sum) && curve.contains(&twice));
        assert_eq!(curve.add(&sum, &q), curve.add(&p, &twice));
        assert_eq!(curve.add(&sum, &curve.negate(&q)), p);
        assert_eq!(curve.add(&curve.multiply(&q, &Integer::from(-3)), &twice), curve.negate(&q));
    });
}

fn changes_of_model_are_found_again<R: Sample>() {
    check(40, (curve_with_points::<R>(), change::<R>()), |((curve, [p, q]), change)| {
        let other = change.curve(&curve);
        assert_eq!(other.j_invariant(), curve.j_invariant());
        assert_eq!(change.point(&curve.add(&p, &q)), other.add(&change.point(&p), &change.point(&q)));
        assert_eq!(change.inverse().curve(&other), curve);
        let found = curve.isomorphism(&other, &budget()).unwrap().unwrap().point(&q);
        assert!([found.clone(), other.negate(&found)].contains(&change.point(&q)));
        assert_eq!(other.short_model(&budget()), curve.short_model(&budget()));
    });
}

fn twists_are_told_apart<R: Sample>() {
    check(30, (R::nonzero(2), R::nonzero(1), change::<R>()), |(a, u, change)| {
        let short = |a: R, b: R| {
            EllipticCurve::new([R::zero(), R::zero(), R::zero(), a, b].map(Fraction::from)).unwrap()
        };
        let alike = |first: EllipticCurve<R>, second| {
            first.isomorphism(&change.curve(&second), &budget()).unwrap().is_some()
        };
        for (k, fourth, sixth) in [
            (1, true, true),
            (4, false, false),
            (8, false, false),
            (16, true, false),
            (64, false, true),
            (-1, false, false),
        ] {
            assert_eq!(
                alike(short(a.clone(), R::zero()), short(u.power(4).scaled(k) * &a, R::zero())),
                fourth
            );
            assert_eq!(
                alike(short(R::zero(), a.clone()), short(R::zero(), u.power(6).scaled(k) * &a)),
                sixth
            );
        }
    });
}

#[test]
fn the_minimal_model_does_not_depend_on_the_start() {
    check(300, (curve_with_points::<Integer>(), change::<Integer>()), |((curve, _), change)| {
        let minimal = curve.minimal_model(&budget()).unwrap();
        assert_eq!(change.curve(&curve).minimal_model(&budget()).unwrap(), minimal);
        assert!(curve.discriminant().over(&minimal.discriminant()).denominator().is_one());
        assert!(curve.isomorphism(&minimal, &budget()).unwrap().is_some());
    });
}

#[test]
fn needless_factors_go_over_qt() {
    let short = |text: &str| read::<EllipticCurve<Poly>>(text).short_model(&budget()).unwrap().to_string();
    assert_eq!(short("[16t^5(t + 1)^4/81, 64t^7(t + 1)^6/729]"), "[0, 0, 0, t, t]");
    assert_eq!(short("[1/t, 0]"), "[0, 0, 0, t^3, 0]");
    let split = read::<EllipticCurve<Poly>>("[0, 1 + t, 0, t, 0]").split_model(&budget()).unwrap();
    assert_eq!(split.unwrap().to_string(), "[0, t + 1, 0, t, 0]");
}

/// The expected values are PARI's `ellglobalred` and `elllocalred`.
#[test]
fn every_kodaira_type() {
    let cases = [
        ("[0, -1, 1, -10, -20]", 11, "11 I5 5"),
        ("[1, 0, 1, 4, -6]", 14, "2 I6 2, 7 I3 3"),
        ("[0, 0, 1, 0, -7]", 27, "3 IV* 3"),
        ("[0, 0, 1, 0, 0]", 27, "3 II 1"),
        ("[0, 1]", 36, "2 IV 3, 3 III 2"),
        ("[4, 0]", 32, "2 I3* 4"),
        ("[-25, 0]", 800, "2 III 2, 5 I0* 4"),
        ("[0, -1, 0, -384, -2772]", 24, "2 II* 1, 3 I2 2"),
        ("[0, -1, 0, -24, -36]", 24, "2 III* 2, 3 I4 2"),
    ];
    for (text, conductor, fibres) in cases {
        let curve: EllipticCurve<Integer> = read(text);
        let reductions = curve.bad_reductions(&budget()).unwrap();
        assert_eq!(
            reductions
                .iter()
                .map(|bad| format!("{} {} {}", bad.prime, bad.kodaira, bad.tamagawa_number))
                .join(", "),
            fibres
        );
        assert_eq!(curve.conductor(&budget()).unwrap(), conductor);
    }
}

#[test]
fn two_isogenous_curves_have_one_conductor() {
    check(400, (Integer::vector(2), [0..5u64, 0..5, 0..4, 0..4, 0..3, 0..3]), |([a, b], exponents)| {
        let part = |offset: usize| {
            [2, 3, 101]
                .iter()
                .zip(exponents.iter().skip(offset).step_by(2))
                .map(|(&p, &e)| Integer::from(p).power(e))
                .product::<Integer>()
        };
        let (a, b) = (a * part(0), b * part(1));
        let conductor = |a: Integer, b: Integer| {
            let curve = EllipticCurve::new(
                [Integer::zero(), a, Integer::zero(), b, Integer::zero()].map(Fraction::from),
            );
            curve.map(|curve| curve.conductor(&budget()))
        };
        assert_eq!(conductor(a.scaled(-2), a.squared() - b.scaled(4)), conductor(a, b));
    });
}

#[test]
fn all_fifteen_torsion_groups() {
    let cases: [(&str, &[u32]); 15] = [
        ("[0, 0, 1, -1, 0]", &[]),
        ("[1, 0]", &[2]),
        ("[0, 4]", &[3]),
        ("[4, 0]", &[4]),
        ("[0, -1, 1, 0, 0]", &[5]),
        ("[0, 1]", &[6]),
        ("[1, -1, 1, -3, 3]", &[7]),
        ("[1, 1, 1, 35, -28]", &[8]),
        ("[1, -1, 1, -14, 29]", &[9]),
        ("[1, 0, 0, -45, 81]", &[10]),
        ("[1, -1, 1, -122, 1721]", &[12]),
        ("[-1, 0]", &[2, 2]),
        ("[1, 1, 1, -10, -10]", &[4, 2]),
        ("[1, 0, 1, -19, 26]", &[6, 2]),
        ("[1, 0, 0, -1070, 7812]", &[8, 2]),
    ];
    check(3, change::<Integer>(), |change| {
        for (text, structure) in cases {
            let curve = change.curve(&read(text));
            let torsion = curve.torsion(&budget()).unwrap();
            assert_eq!(torsion.structure, structure, "{text}");
            assert_eq!(torsion.points.iter().unique().count() as u32, structure.iter().product::<u32>());
            assert!(
                iproduct!(&torsion.points, &torsion.points)
                    .all(|(p, q)| torsion.points.contains(&curve.add(p, q)))
            );
        }
    });
}
