//! The proof that generators are a basis, and saturation at large primes.

use conica::{Budget, EllipticCurve, Integer, MordellWeil, PointSearch};

use crate::common::{check, read};

fn points(curve: &EllipticCurve<Integer>, change: impl FnOnce(&mut PointSearch)) -> MordellWeil {
    let mut options = PointSearch::default();
    change(&mut options);
    curve.points(&options, &Budget::unlimited()).unwrap()
}

fn height_bound(group: &MordellWeil) -> f64 {
    let bound = &group.basis_proof.as_ref().unwrap().height_bound;
    let [top, bottom] = [bound.numerator(), bound.denominator()].map(|n| read::<f64>(&n.to_string()));
    top / bottom
}

/// Each has what makes some bound weak: the least height known, a large j, large Tamagawa numbers, or a high rank.
#[test]
fn awkward_curves_get_a_proved_basis() {
    for (text, rank, regulator) in [
        ("[0, 0, 1, -1, 0]", 1, 0.051_111_408_24),
        ("[1, 1, 1, -125615, 61201397]", 1, 0.008_914_324_456),
        ("[0, -1, 0, -996857841, 12113752488705]", 2, 6.185_273_967),
        ("[1, 1, 1, -1034361, 404476359]", 2, 0.310_788_507_5),
        ("[1, -1, 0, -79, 289]", 4, 1.504_344_888),
    ] {
        let group = points(&read(text), |_| {});
        assert!(group.basis_proved() && group.generators.len() == rank, "{text}");
        assert!((group.regulator / regulator - 1.0).abs() < 1e-6, "{text}: {}", group.regulator);
        assert!(group.basis_proof.unwrap().index_bound < 37, "{text}");
    }
}

#[test]
fn rank_0_needs_no_witness_and_an_open_rank_has_none() {
    let group = points(&read("[-1, 0]"), |_| {});
    assert!(group.basis_proved() && group.basis_proof.is_none());
    let group = points(&read("[0, 0, 1, -7, 6]"), |options| options.wanted = Some(1));
    assert!(!group.has_basis() && group.basis_proof.is_none());
    assert_eq!((group.generators.len(), group.saturated_to), (1, 37));
}

#[test]
fn no_generator_lies_below_the_bound_for_all_points() {
    check(40, [0..2i64, -1..2, 0..2, -60..60, -60..60], |a| {
        let Ok(curve) = EllipticCurve::<Integer>::from_coefficients(a) else { return };
        let group = points(&curve, |_| {});
        assert!(group.basis_proved());
        if group.basis_proof.as_ref().is_some_and(|proof| proof.good_at.is_empty()) {
            assert!(height_bound(&group) <= group.heights[0]);
        }
    });
}

/// The quick search does not find this generator of height 96, and saturation up to 2 would not either.
#[test]
fn the_proof_goes_past_the_bound_that_was_asked_for() {
    let curve = read("[877, 0]");
    let group = points(&curve, |_| {});
    let known = vec![curve.add(&curve.multiply(&group.generators[0], &13.into()), &read("(0, 0)"))];
    let again = points(&curve, |options| (options.known, options.saturate) = (known, 2));
    assert_eq!((again.generators, again.basis_proof), (group.generators, group.basis_proof));
}

/// A caller who wants only some points pays for no further prime, unless the proof is asked for.
#[test]
fn a_proof_that_is_not_made_unasked_can_be_asked_for() {
    let curve = read("[1, 1, 1, -1034361, 404476359]");
    let [unasked, asked] = [false, true].map(|prove_basis| {
        points(&curve, |options| {
            (options.wanted, options.saturate, options.prove_basis) = (Some(2), 3, prove_basis)
        })
    });
    assert_eq!((unasked.upper_bound, unasked.basis_proved(), unasked.saturated_to), (Some(2), false, 3));
    assert!(asked.basis_proved() && asked.basis_proof.unwrap().index_bound > 3);
}

#[test]
fn a_rank_under_grh_gives_a_basis_only_under_grh() {
    let group = points(&read("[0, 0, 1, -16359067, 26274178986]"), |_| {});
    assert!(group.has_basis() && !group.basis_proved());
    assert!(group.to_string().contains("a basis under GRH"));
}
