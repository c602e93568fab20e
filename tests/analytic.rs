//! What the L-series adds to `points`: proofs of rank 0 and 1, and Heegner points.

use conica::{EllipticCurve, Integer, MordellWeil, PointSearch, RankProof};

use crate::common;

fn points(text: &str, change: impl FnOnce(&mut PointSearch)) -> MordellWeil {
    let mut options = PointSearch::default();
    options.trace = true;
    change(&mut options);
    common::read::<EllipticCurve<Integer>>(text).points(&options, &common::budget()).unwrap()
}

fn heegner_steps(group: &MordellWeil) -> Vec<&String> {
    group.trace.iter().filter(|line| line.starts_with("Heegner points")).collect()
}

/// The curves 15818a1 and 26569a2 of Cremona's tables. The second is not optimal, by an isogeny of degree 163.
#[test]
fn generators_beyond_the_descent_are_found_alike_on_any_number_of_threads() {
    for (curve, height) in [
        ("[1, 0, 1, 1902768864, -142842442392978]", 391.373_63),
        ("[0, 0, 1, -57772164980, -5344733777551611]", 373.478_66),
    ] {
        let [one, three] = [1, 3].map(|threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| points(curve, |_| {}))
        });
        assert!(one.basis_proved() && (one.heights[0] - height).abs() < 1e-4, "{:?}", one.heights);
        assert!(!heegner_steps(&one).is_empty() && one.forecast.is_none());
        assert_eq!((one.generators, one.trace), (three.generators, three.trace));
    }
}

#[test]
fn a_heegner_point_is_recognised_on_the_isogenous_curve_where_it_is_least() {
    let group = points("[0, -1, 0, -1145324612120, -471781223506992400]", |_| {});
    assert!(group.basis_proved() && (group.heights[0] - 953.622_37).abs() < 1e-4, "{:?}", group.heights);
    assert!(
        heegner_steps(&group).last().unwrap().ends_with("on [0, -1, 0, -71582788120, -7371563751267600]"),
        "{:?}",
        group.trace
    );
}

#[test]
fn an_easy_curve_does_without_the_series() {
    let group = points("[0, 0, 1, -1, 0]", |_| {});
    assert_eq!(group.rank_proof, Some(RankProof::TwoDescent));
    assert!(!group.trace.iter().any(|line| line.contains("(1) is about") || line.contains("predict")));
}

/// Sha is Z/4 × Z/4 on the first curve. The cubic field of the second has a discriminant above 10¹⁰.
#[test]
fn the_series_closes_a_gap_and_removes_a_hypothesis() {
    for curve in ["[1, 1, 1, -699488, -227718719]", "[0, 0, 1, 7, 2500]"] {
        let group = points(curve, |_| {});
        assert_eq!((group.rank_proof, &group.assumes), (Some(RankProof::LSeries), &vec![]), "{curve}");
        assert!(group.basis_proved() && group.to_string().contains("the L-series"));
    }
}
