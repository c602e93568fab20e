//! Plane curves of any degree: the genus, parametrizations, and the conic of a curve that has none.

use conica::{
    Budget, Error, Formula, Integer, Limit, MultiPoly, Obstruction, Outcome, Place, PlaneCurve, Poly, Ring,
};
use itertools::Itertools;
use proptest::prelude::*;

use crate::common::implicit::implicit_equation;
use crate::common::{Sample, budget, check, over_both_rings, read};

fn curve<R: Sample>(text: &str) -> PlaneCurve<R> {
    PlaneCurve::from_polynomial(&read(text)).unwrap()
}

/// The map as text, after a check of it and of its inverse that shares no code with the solver's.
fn checked_map<R: Sample>(curve: &PlaneCurve<R>) -> Vec<Formula> {
    let solution = curve.solve(&budget()).unwrap();
    assert_eq!((solution.genus, solution.conic), (0, None));
    let chart = solution.parametrization.solved().unwrap();
    let (map, names) = (chart.all_formulas(), curve.space().variables());
    let values = names.iter().map(String::as_str).zip(&map).collect_vec();
    let equation = Formula::new(&curve.polynomial().clone().into(), names).unwrap();
    assert!(equation.compose(&values).unwrap().is_zero());
    let back = chart.all_inverse_formulas().iter().map(|f| f.compose(&values).unwrap()).collect_vec();
    match &back[..] {
        [s] => assert_eq!(*s, Formula::variable("s")),
        [u, v] => assert_eq!(u / v, Formula::variable("u") / Formula::variable("v")),
        _ => panic!("a curve has one parameter, or two homogeneous ones"),
    }
    map
}

/// The highest degree in t, and the sum of the squares of all integers.
fn size<'a, R: Sample>(coefficients: impl Iterator<Item = &'a R>) -> (usize, Integer) {
    let lists = coefficients.map(|c| c.coefficients().0).collect_vec();
    (lists.iter().map(|list| list.len()).max().unwrap() - 1, lists.concat().iter().map(Ring::squared).sum())
}

fn a_planted_parametrization_comes_back_small<R: Sample>() {
    let (cases, top) = if R::parameter().is_some() { (12, 4usize) } else { (30, 7) };
    let forms = |d: usize| std::array::from_fn::<_, 3, _>(|_| prop::collection::vec(R::sample(1), d + 1));
    let is_proper = |map: &[Vec<R>; 3]| {
        let f = implicit_equation(map);
        f.degree() + 1 == map[0].len() && matches!(f.irreducible_factors(&budget()).unwrap()[..], [(_, 1)])
    };
    check(cases, (3..=top).prop_flat_map(forms).prop_filter("improper", is_proper), |planted| {
        let map = checked_map(&PlaneCurve::from_polynomial(&implicit_equation(&planted)).unwrap());
        let (degree, squares) = size(planted.iter().flatten());
        for formula in map {
            let parts = [formula.function().numerator(), formula.function().denominator()];
            assert!(parts.iter().all(|part| part.degree_in(1) <= degree), "{formula}");
            assert!(
                size(parts.iter().flat_map(|part| part.terms()).map(|(_, c)| c)).1 <= squares.scaled(100),
                "{formula}"
            );
        }
    });
}

/// y² = g(x) keeps its genus under maps of the plane that raise the degree and make bad singular points.
fn the_genus_is_a_birational_invariant<R: Sample>() {
    let counts = 1..=if R::parameter().is_some() { 4usize } else { 6 };
    let roots = counts.prop_flat_map(|n| prop::collection::vec(R::sample(1), n));
    // The map contracts a parabola to (0, k), which must not be on the curve.
    let is_general = |(roots, k): &(Vec<R>, R)| {
        roots.iter().all_unique() && roots.iter().fold(R::one(), |value, root| -value * root) != k.squared()
    };
    check(10, (roots, R::sample(1)).prop_filter("special", is_general), |(roots, k)| {
        let [x, y] = MultiPoly::<R>::variables();
        let g = roots
            .iter()
            .fold(MultiPoly::one(), |g, root| g * (x.clone() - MultiPoly::constant(root.clone())));
        let moved = [x.clone() + y.squared(), y.times(&(x + y.squared())) + MultiPoly::constant(k)];
        let curve = PlaneCurve::from_polynomial(&(y.squared() - g).compose(&moved)).unwrap();
        assert_eq!(curve.genus(&budget()), Ok((roots.len() - 1) / 2));
    });
}

over_both_rings!(a_planted_parametrization_comes_back_small, the_genus_is_a_birational_invariant);

#[test]
fn classical_curves_get_their_textbook_maps() {
    for (equation, map) in [
        ("x^3 + y^3 - 3xy", "3*s/(s^3 + 1), 3*s^2/(s^3 + 1)"),
        ("y^2 - x^3 - x^2", "s^2 - 1, s^3 - s"),
        ("x^2*y + 4y - 8", "s, 8/(s^2 + 4)"),
        ("2x - 3y + 1", "s, (2*s + 1)/3"),
        ("x - 5", "5, s"),
        ("x^2 - y^3", "s^3, s^2"),
        ("x^5 - y^7", "s^7, s^5"),
        ("y^2 - x*(x - 1)^4", "s^2, s^5 - 2*s^3 + s"),
        ("x^3 + y^3 - 3xyz", "3*u^2*v, 3*u*v^2, u^3 + v^3"),
    ] {
        assert_eq!(checked_map(&curve::<Integer>(equation)).iter().join(", "), map);
    }
    let map = checked_map(&curve::<Poly>("y^2 - (x - t)*x^4"));
    assert_eq!(map.iter().join(", "), "s^2 + t, s^5 + 2*s^3*t + s*t^2");
}

#[test]
fn curves_with_every_kind_of_singular_point_are_parametrized() {
    for equation in [
        "x^2 + y^2 - 2",
        "(x^2 + y^2)^2 - 2(x^2 - y^2)",
        "2x^4 - 3x^2*y + y^2 - 2y^3 + y^4",
        "(x^2 + y^2 - 1)^3 + 27x^2*y^2",
        "(x^2 + y^2)^3 - 4x^2*y^2*z^2",
        "y^8 - x^3*(x + 1)^5",
        "(y - x^2)^2 - x*y^3",
    ] {
        checked_map(&curve::<Integer>(equation));
    }
    for equation in
        ["x^2 + y^2 - t^2 - 1", "(x^2 + y^2)^2 - t*(x^2 - y^2)", "(x^2 + y^2 - x)^2 - t^2*(x^2 + y^2)"]
    {
        checked_map(&curve::<Poly>(equation));
    }
}

/// The obstruction and the rational singular points, after a check of the conic and of its map.
fn without_points<R: Sample>(equation: &str) -> (Obstruction, String) {
    let curve = curve::<R>(equation);
    let solution = curve.solve(&budget()).unwrap();
    let (Outcome::None(obstruction), Some(model)) = (solution.parametrization, solution.conic) else {
        panic!("{equation} has a pointless conic")
    };
    assert_eq!((solution.genus, model.conic.solve(&budget())), (0, Outcome::None(obstruction.clone())));
    let d = curve.degree();
    let raise = |(m, c): &(conica::Monomial, R)| {
        (conica::Monomial::new([m.exponent(0), m.exponent(1), d - m.exponent(0) - m.exponent(1)]), c.clone())
    };
    let form = MultiPoly::new(curve.polynomial().terms().iter().map(raise));
    assert!(
        form.compose(&model.map).checked_div(&model.conic.polynomial()).is_some_and(|rest| !rest.is_zero())
    );
    (obstruction, curve.singular_points(&budget()).unwrap().iter().join(", "))
}

#[test]
fn a_pointless_conic_leaves_only_singular_points() {
    let (at_three, real) = (Obstruction::Local(Place::Prime(3.into())), Obstruction::Local(Place::Real));
    let vertices = String::from("(0, 0), (1 : 0 : 0), (0 : 1 : 0)");
    assert_eq!(without_points::<Integer>("x^2 + y^2 - 3"), (at_three.clone(), String::new()));
    assert_eq!(without_points::<Integer>("x^2*y^2 - 3x^2 - 3y^2"), (at_three, vertices));
    let sextic = "(x^2 + y^2)^3 - 4x^4 - 34x^3*y - 7x^2*y^2 + 12x*y^3 + 6y^4 + 36x^2 + 36xy + 9y^2";
    assert_eq!(without_points::<Integer>(sextic), (real, "(0, 0)".into()));
    let (obstruction, points) = without_points::<Poly>("(x - t)^2*y^2 - t*(x - t)^2 - t*y^2");
    assert_eq!(obstruction, Obstruction::Residue(Poly::t()));
    assert_eq!(points.split("), (").sorted().join("; "), "(t, 0; 0 : 1 : 0); 1 : 0 : 0");
}

#[test]
fn the_conic_of_a_disguised_curve_is_minimal() {
    let [x, y] = MultiPoly::<Integer>::variables();
    let [u, v, w] = [3 * &x + 5 * &y - 1, 2 * &x - 7 * &y + 4, &x + &y + 9];
    let quartic = (&u * &v).squared() + (&v * &w).squared() + (&w * &u).squared();
    let model = PlaneCurve::from_polynomial(&quartic).unwrap().solve(&budget()).unwrap().conic.unwrap();
    assert_eq!(model.conic.polynomial(), read("x^2 + y^2 + z^2"));
}

#[test]
fn a_positive_genus_is_the_obstruction() {
    for (equation, genus) in [
        ("x^2 + y^2 - 1 - 5x^2*y^2", 1),
        ("x^3*y + y^3*z + z^3*x", 3),
        ("x^30 + y^30 - 1", 406),
        ("y^3 - (x - 1)^2*(x + 1)^2*(x - 2)*(x + 3)", 2),
    ] {
        let solution = curve::<Integer>(equation).solve(&budget()).unwrap();
        assert_eq!(
            (solution.genus, solution.parametrization),
            (genus, Outcome::None(Obstruction::Genus(genus)))
        );
    }
    let obstruction = Obstruction::Genus(3);
    assert_eq!(read::<Obstruction>(&obstruction.to_string()), obstruction);
    assert_eq!(serde_json::from_value::<Obstruction>(serde_json::json!(obstruction)).unwrap(), obstruction);
}

#[test]
fn reducible_curves_are_refused() {
    for (equation, words) in [
        ("(x^2 + y^2 - 1)*(x^3 - y^2)", "factors"),
        ("(x^3 - y^2)^2", "power"),
        ("z*(x^2 + y^2 - z^2)", "factors"),
        ("x^2 + y^2", "2 components"),
        ("x^3 - 2", "3 components"),
        ("x^3 + 2y^3 + 4 - 6xy", "3 components"),
        ("(y^2 - x^3 - 1)^2 - 2x^2", "2 components"),
    ] {
        let curve = curve::<Integer>(equation);
        let error = curve.solve(&budget()).unwrap_err();
        assert!(error.to_string().contains(words), "{equation}: {error}");
        assert_eq!(curve.genus(&budget()), Err(error));
    }
    assert!(curve::<Poly>("y^2 - t*x^4").solve(&budget()).unwrap_err().to_string().contains("2 components"));
    assert!(matches!(curve::<Integer>("(x - y)^2").singular_points(&budget()), Err(Error::Invalid(_))));
}

#[test]
fn the_limits_are_kept() {
    for equation in ["x^31 - y", "7", "x^2 + y^2 + z"] {
        assert!(matches!(PlaneCurve::<Integer>::from_polynomial(&read(equation)), Err(Error::Invalid(_))));
    }
    let cancelled = Budget::unlimited();
    cancelled.cancel();
    assert_eq!(curve::<Integer>("x^29 - y^30").solve(&cancelled), Err(Error::Limit(Limit::Interrupted)));
}
