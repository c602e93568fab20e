//! Singular plane curves of genus one, and first points that are far out.

use std::cell::Cell;

use crate::common::{Sample, budget, check, over_both_rings, projective, read};
use conica::answer::{Format, Status, points, weierstrass};
use conica::{
    CurvePoint, EllipticCurve, GenusOneCurve, Integer, Model, MultiPoly, Obstruction, Outcome, Place,
    PlaneCurve, Point, PointSearch, Poly, Ring, Standing, WeierstrassMap, recheck,
};
use itertools::Itertools;

over_both_rings!(a_cubic_comes_back_from_a_birational_change);

/// Each of three coordinates gains a multiple of the next, in the form and inversely in the point.
fn shear<R: Sample>(
    (mut form, mut point): (MultiPoly<R>, [R; 3]),
    multiples: [i64; 3],
) -> (MultiPoly<R>, [R; 3]) {
    for (i, k) in multiples.into_iter().enumerate() {
        let j = (i + 1) % 3;
        form = form.substitute(i, &(MultiPoly::variable(i) + MultiPoly::variable(j).scaled(k)));
        point[i] = point[i].minus(&point[j].scaled(k));
    }
    (form, point)
}

/// The strict transform under (x : y : z) ↦ (yz : xz : xy).
fn invert<R: Sample>((form, point): (MultiPoly<R>, [R; 3])) -> (MultiPoly<R>, [R; 3]) {
    fn products<S: Ring>([x, y, z]: &[S; 3]) -> [S; 3] {
        [y.times(z), x.times(z), x.times(y)]
    }
    let mut factors =
        form.compose(&products(&MultiPoly::variables())).irreducible_factors(&budget()).unwrap();
    (factors.pop().unwrap().0, products(&point))
}

/// Points come back from their images, also where the formulas are 0/0.
fn carries<R: Sample>(map: &WeierstrassMap<R>, images: &[CurvePoint<R>]) {
    let sources = images.iter().map(|image| map.unmap(image).unwrap()).collect_vec();
    for source in &sources {
        assert!(map.source().contains(source));
        assert_eq!(&map.unmap(&map.map(source).unwrap()).unwrap(), source);
    }
}

/// The base point is often singular, and the curve has degree 4, 5 or 6.
fn a_cubic_comes_back_from_a_birational_change<R: Sample>() {
    let (cases, planted) = (if R::parameter().is_some() { 4 } else { 24 }, Cell::new(0));
    let shears = [[-2..=2i64, -2..=2, -2..=2], [-1..=1, -1..=1, -1..=1]];
    check(cases, (R::vector::<2>(1), -2..=2i64, shears), |([a, y0], x0, [first, second])| {
        let (x0, [x, y, z]) = (R::integer(x0), MultiPoly::<R>::variables());
        let b = y0.squared() - x0.power(3) - a.times(&x0);
        let Ok(cubic) =
            EllipticCurve::<R>::from_coefficients([R::zero(), R::zero(), R::zero(), a.clone(), b.clone()])
        else {
            return;
        };
        let form = y.squared() * &z - x.power(3) - (x.scale(&a) + z.scale(&b)) * z.squared();
        let (form, point) = shear(invert(shear((form, [x0, y0, R::one()]), first)), second);
        let Some(point) = projective(&point) else { return };
        let form = if first[0] % 2 == 0 { form } else { form.substitute(2, &MultiPoly::one()) };
        let curve = GenusOneCurve::plane(&PlaneCurve::from_polynomial(&form).unwrap(), &budget()).unwrap();
        let map = curve.to_weierstrass(&point, Model::Minimal, &budget()).unwrap();
        assert_eq!(map.curve(), &R::standard_model(&cubic, &budget()).unwrap(), "{curve}");
        assert_eq!(map.map(&point), Ok(CurvePoint::Infinity));
        carries(&map, &[CurvePoint::Infinity]);
        planted.set(planted.get() + u32::from(form.degree() > 3));
    });
    assert!(planted.get() >= cases / 2, "{}", planted.get());
}

fn transform(text: &str) -> WeierstrassMap<Integer> {
    let answer = weierstrass::ask_text(text, &weierstrass::Options::default(), &budget());
    assert_eq!(answer.recheck(&budget()).unwrap().standing(), Standing::Verified, "{answer}");
    answer.findings().and_then(|found| found.q()?.map.clone()).unwrap()
}

/// With a square d, the two nodes at infinity hold four of the eight points of finite order.
#[test]
fn every_point_of_an_edwards_curve_is_carried() {
    for base in ["", "@ (0, 1)", "@ (1 : 0 : 0)", "@ (0 : 1 : 0)"] {
        let map = transform(&format!("x^2 + y^2 = 1 + 4x^2y^2 {base}"));
        let torsion = map.curve().torsion(&budget()).unwrap().points;
        assert_eq!((map.curve().to_string().as_str(), torsion.len()), ("[0, 1, 0, -24, 36]", 8));
        carries(&map, &torsion);
        assert_eq!(torsion.iter().map(|point| map.unmap(point).unwrap()).unique().count(), 6);
    }
}

/// Each is y² = x³ + 17 in other coordinates: with a node, a cusp, a tacnode, or a cusp of higher order at infinity.
#[test]
fn the_base_point_may_be_any_rational_branch() {
    for text in [
        "y^2 = (x - 2)^2 (x^3 + 17) @ (2, 0)",
        "y^2 = (x + 1)^4 (x^3 + 17) @ (-1, 0)",
        "y^2 = (x^2 + 1)^2 (x^3 + 17) @ (0 : 1 : 0)",
        "y^2 = x^3 + 17x^6 @ (0, 0)",
        "(y - x^3)^2 = x^3 + 17 @ (0 : 1 : 0)",
        "y^2 = (x + y^2)^3 + 17 @ (-11, 3)",
        "x^2 y^2 = (y^3 + 17z^3) z",
    ] {
        let map = transform(text);
        assert_eq!(map.curve().to_string(), "[0, 0, 0, 0, 17]", "{text}");
        let points: [CurvePoint<Integer>; 2] = [read("(-2, 3)"), read("(2, 5)")];
        let multiples = (-2..=2).cartesian_product(-2..=2).map(|(m, n): (i32, i32)| {
            let [p, q] = [(0, m), (1, n)].map(|(i, k)| map.curve().multiply(&points[i], &k.into()));
            map.curve().add(&p, &q)
        });
        carries(&map, &multiples.collect_vec());
    }
}

/// The point is on the line at infinity of the first random position.
#[test]
fn no_position_is_tried_at_every_prime() {
    let map = transform("y^2 = x^2 ((12150260x)^3 - 1) @ (1/12150260, 0)");
    assert_eq!(map.curve().to_string(), "[0, 0, 0, 0, -1]");
}

/// Modulo the first primes that are sampled, each is a curve with short coefficients.
#[test]
fn unlucky_primes_change_no_map() {
    let unlucky = |text: &str| text.replace('N', "500000003*500000009*500000041*500000057");
    for text in ["y^2 = (x - 1 - N)^2 (x^3 + 17)", "y^2 = x^2 ((1 + N)^3 x^3 + 17)"] {
        let map = transform(&format!("{} @ (0 : 1 : 0)", unlucky(text)));
        assert_eq!(map.curve().to_string(), "[0, 0, 0, 0, 17]", "{text}");
    }
    let oval = unlucky("(x^2 + y^2)^2 + (3x^2 + y^2)(1 + N*x)^2 + 5(1 + N*x)^4");
    assert_eq!(solve(&oval), Outcome::None(Obstruction::Local(Place::Real)));
}

#[test]
fn a_singular_point_with_no_rational_branch_is_refused() {
    let curve: GenusOneCurve<Integer> = read("y^2 = x^2 (x^3 + 17)");
    let error = curve.to_weierstrass(&read("(0, 0)"), Model::Minimal, &budget()).unwrap_err();
    assert!(error.to_string().contains("no branch"), "{error}");
    assert_eq!(transform("y^2 = x^2 (x^3 + 17)").map(&read("(0, 0)")), Err(error));
}

#[test]
fn the_group_is_given_on_a_singular_model() {
    for (text, rank) in
        [("y^2 = (x - 2)^2 (x^3 + 17)", 2), ("x^2 + y^2 = 1 + 4x^2y^2", 0), ("x^2 y^2 = y^3 - 2", 1)]
    {
        let answer = points::ask_text(text, &[], &PointSearch::default(), &budget());
        assert_eq!((answer.status(), answer.findings().unwrap().generators.len()), (Status::Solved, rank));
        assert_eq!(answer.recheck(&budget()).unwrap().standing(), Standing::Verified, "{answer}");
    }
}

fn solve(text: &str) -> Outcome<Point<Integer>> {
    let curve: GenusOneCurve<Integer> = read(text);
    let outcome = curve.solve(&budget());
    assert!(outcome.clone().solved().is_none_or(|point| curve.contains(&point)), "{text}");
    outcome
}

/// Such a curve is searched as two quadrics. The second is the first with its double points moved.
#[test]
fn a_quartic_with_conjugate_double_points_is_decided() {
    let real = Outcome::None(Obstruction::Local(Place::Real));
    assert_eq!(solve("(x^2 + y^2)^2 + 3x^2 + y^2 + 5"), real);
    assert_eq!(solve("(x^2 + y^2)^2 + (3x^2 + y^2)(2x - 7y + 3)^2 + 5(2x - 7y + 3)^4"), real);
    assert!(solve("(x^2 + y^2)^2 + 3x - 7y^2 = (2111^2 + 25)^2 + 3*2111 - 175").solved().is_some());
    let cartesian_oval: GenusOneCurve<Poly> = read("(x^2 + y^2)^2 + t(x^2 + y^2) + x = t + 2");
    let map = cartesian_oval.to_weierstrass(&read("(1, 0)"), Model::Minimal, &budget()).unwrap();
    assert_eq!(cartesian_oval.jacobian(&budget()).unwrap().j_invariant(), map.curve().j_invariant());
}

#[test]
fn a_double_cover_has_the_obstructions_of_its_quartic() {
    assert_eq!(solve("x^2 y^2 + x^2 + y^2 + 2"), Outcome::None(Obstruction::Local(Place::Real)));
    // The one node that is rational has conjugate branches.
    assert_eq!(solve("2y^2 = (x - 1)^2 (x^4 - 17)"), Outcome::None(Obstruction::RankZero));
    let curve: GenusOneCurve<Integer> = read("x^2 y^2 + x^2 + y^2 + 2");
    assert_eq!(curve.jacobian(&budget()).unwrap().j_invariant(), read("287496"));
}

/// The image on y² = x³ + 877x has height 48, and that on the Jacobian of the cubic 81.
#[test]
fn large_first_points_come_from_the_jacobian() {
    let point = solve("y^2 = 877x^4 - 4").solved().unwrap();
    assert_eq!(point.coordinates()[0].magnitude(), read("4612160965/8547136197"));
    assert_eq!(solve("x^3 + 2y^3 + 191z^3"), Outcome::Solved(read("(-456771 : -501542 : 122093)")));
}

/// The descent on these Jacobians would take long.
#[test]
fn first_points_are_found_on_the_model_itself() {
    for text in [
        "y^2 = -3x^4 + 5x + 3*2345^4 - 5*2345 + 49",
        "x^3 + 2y^3 = (9001^3 - 2*7013^3)z^3",
        // Its three singular points are triple, so no smooth model is at hand.
        "(x^3 + 2y^3)(2111^2 + 25)^3 = (2111^3 + 250)(x^2 + y^2)^3",
    ] {
        assert!(solve(text).solved().is_some(), "{text}");
    }
}

#[test]
fn the_generators_of_the_jacobian_show_that_there_is_no_point() {
    // The regulator is 11.7, and the formula of Birch and Swinnerton-Dyer gives 9 times that.
    assert_eq!(solve("x^3 + 6y^3 + 115z^3"), Outcome::None(Obstruction::NoLift { rank: 1 }));
    let text = "y^2 = 6x^4 - x^3 - 39x^2 - x + 7";
    let answer = weierstrass::ask_text(text, &weierstrass::Options::default(), &budget());
    assert_eq!(answer.obstruction(), Some(&Obstruction::NoLift { rank: 1 }));
    assert_eq!(answer.recheck(&budget()).unwrap().standing(), Standing::Verified);
    assert_eq!(
        read::<Obstruction>(&Obstruction::NoLift { rank: 1 }.to_string()),
        Obstruction::NoLift { rank: 1 }
    );
    // This quartic has the same Jacobian, and points at infinity.
    let forged = answer.render(Format::Json).replace(text, "y^2 = x^4 + 2696");
    assert_eq!(recheck(&forged, &budget()).unwrap().standing(), Standing::Rejected);
}
