//! The library as a program that computes its own equations uses it: operators, constructors and formulas.

use crate::common::{Sample, budget, check, over_both_rings, read};
use conica::{
    Conic, Error, Formula, Fraction, Integer, Monomial, MultiPoly, Outcome, Poly, QuadraticForm, Quadric,
    RationalFunction, Ring, Surface,
};
use proptest::prelude::*;

over_both_rings!(planted_common_factors_are_found, composition_commutes_with_evaluation);

#[test]
fn polynomials_take_values_references_and_numbers() {
    let t = Poly::variable();
    assert_eq!(&t * &t + 1, read("t^2 + 1"));
    assert_eq!((1 - &t).power(2), 1 + &t * (&t - 2));
    assert_eq!((2 * &t + 1).degree(), Some(1));
    assert_eq!(-&t + Integer::from(3) * t.clone(), &t * 2u8);
    assert_eq!((&t / 2 + Fraction::<Integer>::from(1) / 3).coefficient(0), read("1/3"));
    assert_eq!((1..=3).map(|k| &t - k).product::<Poly>(), read("t^3 - 6t^2 + 11t - 6"));
    assert_eq!([t.clone(), Poly::from(-1)].iter().sum::<Poly>(), &t - 1);
    assert_eq!((&t * &t / 3).compose(&(&t + 1)), read("(t + 1)^2/3"));
    let mut f = t.clone();
    f += 1;
    f *= &t;
    f -= &t * &t;
    f /= 4;
    assert_eq!(f, read("t/4"));
}

#[test]
fn quotients_are_rational_functions() {
    let t = Poly::variable();
    let f = (&t * &t - 1) / (2 * &t + 2);
    assert_eq!(f, Fraction::from((&t - 1) / 2));
    assert_eq!(&t + 1 / &t, read("(t^2 + 1)/t"));
    assert_eq!(&t / &f - &t * &f, read("2t/(t - 1) - t(t - 1)/2"));
    assert_eq!((1 / &t).derivative(), -1 / (&t * &t));
    assert_eq!((1 / &t).compose(&f), Some(1 / &f));
    assert_eq!([0, 2].map(|x| (1 / &t).evaluate(&x.into())), [None, Some(read("1/2"))]);
    let mut sum: Fraction<Integer> = (1..=3).map(|k| 1 / Fraction::from(k)).sum();
    sum /= 11;
    assert_eq!(-&sum, read("-1/6"));
}

#[test]
#[should_panic(expected = "division by zero")]
fn dividing_by_zero_panics() {
    _ = Poly::variable() / 0;
}

#[test]
fn an_operand_still_tells_the_type_of_a_constant() {
    let x: Fraction<Poly> = read("1/t");
    assert_eq!((Fraction::one() + &x).to_string(), "(t + 1)/t");
    assert_eq!((Fraction::integer(2) * x).numerator().degree(), Some(0));
    assert_eq!(Fraction::from(Integer::from(3)).to_string(), "3");
}

#[test]
fn a_reference_after_a_value_has_its_type() -> Result<(), Error> {
    let sum = Poly::t() + &"t^2".parse()? - &Ring::one();
    let product = Fraction::from(sum.clone()) * &sum.into();
    assert_eq!(product + &"1".parse()?, read("(t^2 + t - 1)^2 + 1"));
    assert_eq!(Fraction::from(Integer::from(3)) * &Integer::from(2).into(), read("6"));
    assert_eq!(&Integer::from(3) * &Poly::t(), read("3t"));
    Ok(())
}

#[test]
fn a_curve_parses_from_pasted_text() {
    let curve = conica::EllipticCurve::<Integer>::from_coefficients([0, 0, 1, -1, 0]);
    for text in ["0 0 1 -1 0", "37a1 [0,0,1,-1,0]", "ellinit([0,0,1,-1,0])"] {
        assert_eq!(text.parse(), curve, "{text}");
    }
}

#[test]
fn polynomials_in_several_variables() {
    let ([x, y], t) = (MultiPoly::<Poly>::variables(), Poly::variable());
    let f = &x * &x - &t * &y * &y + &y * &t - 1;
    assert_eq!((f.degree(), f.degree_in(1), f.terms().len()), (2, 2, 4));
    assert_eq!((f.coefficient(&[0, 2]), &f.terms()[0].0), (-&t, &Monomial::new([2])));
    assert_eq!(f.derivative(1), &t * (1 - 2 * &y));
    assert_eq!(f.evaluate(&[t.clone().into(), 1.into()]), Some(read("t^2 - 1")));
    assert_eq!(f.evaluate(&[1.into()]), None);
    assert_eq!((&x - &y).compose(&[y.clone(), x.clone()]), &y - &x);
    assert_eq!((&x * &y).compose(&[&x + 1]), &x * &y + &y);
    assert_eq!(f.substitute(1, &MultiPoly::from(0)), (&x - 1) * (&x + 1));
    assert_eq!((&x / &y).derivative(1), -&x / (&y * &y));
    assert_eq!((&x / &y).substitute(1, &0.into()), None);
    assert_eq!(&x / 2 + &x / 2, x.into());
}

#[test]
fn exponents_do_not_wrap() {
    let [x] = MultiPoly::<Integer>::variables();
    let f = x.power(545).compose(&[x.power(481)]);
    assert_eq!((f.degree(), f.derivative(0).coefficient(&[262_144])), (262_145, 262_145.into()));
    assert_eq!(x.power(1 << 31).evaluate(&[(-1).into()]), Some(1.into()));
}

/// Polynomials in three variables, of degree at most 2 in each.
fn polynomials<R: Sample>() -> impl Strategy<Value = MultiPoly<R>> {
    prop::collection::vec(([0..3usize, 0..3, 0..3], R::nonzero(2)), 1..6)
        .prop_map(|terms| {
            MultiPoly::new(terms.into_iter().map(|(exponents, c)| (Monomial::new(exponents), c)))
        })
        .prop_filter("zero", |f| !f.is_zero())
}

fn planted_common_factors_are_found<R: Sample>() {
    check(150, [(); 3].map(|()| polynomials::<R>()), |[a, b, common]| {
        // Whatever a and b are, a and ab + 1 are coprime.
        let (left, right) = (&a * &common, (&a * &b + 1) * &common);
        let gcd = left.gcd(&right);
        assert!(gcd.checked_div(&common).is_some_and(|unit| unit.degree() == 0), "{gcd:?}");
        assert_eq!(gcd, common.magnitude());
    });
}

fn composition_commutes_with_evaluation<R: Sample>() {
    check(20, ([(); 4].map(|()| polynomials::<R>()), R::vector::<3>(1)), |([a, b, c, d], point)| {
        let (outer, inner): (RationalFunction<R>, _) = (a / b, c / d);
        let mut point = point.map(Fraction::from);
        let composed = outer.substitute(1, &inner).and_then(|composed| composed.evaluate(&point));
        if let Some(value) = inner.evaluate(&point) {
            point[1] = value;
            assert!(outer.evaluate(&point).is_none_or(|value| composed == Some(value)));
        }
    });
}

#[test]
fn a_conic_is_built_solved_and_parametrized_without_text() -> Result<(), Error> {
    let t = Poly::variable();
    let (a, b) = (&t * &t + 1, 2 * &t);
    let conic = Conic::diagonal([a.clone(), b.clone(), Poly::from(-1)])?;
    let Outcome::Solved(point) = conic.solve(&budget()) else { panic!("(1 : 1 : t + 1) is a point") };
    let chart = conic.parametrize(&point)?;
    let [x, y, z] = chart.formulas();
    assert_eq!(&a * &x * &x + &b * &y * &y, &z * &z);
    assert_eq!((&y / &x).variables(), ["t", "u", "v"]);
    let [u, v] = chart.inverse_formulas();
    let ratio = (u / v).compose(&[("x", &x), ("y", &y), ("z", &z)]);
    assert_eq!(ratio, Some(Formula::variable("u") / Formula::variable("v")));
    let values = [x, y, z].map(|x| x.evaluate::<Poly>(&[("u", 2.into()), ("v", (1 / &t))]).unwrap());
    assert!(conic.contains(&conica::Point::projective(&values).unwrap()));
    Ok(())
}

#[test]
fn formulas_go_by_the_names_of_their_variables() {
    let [x, y, t] = ["x", "y", "t"].map(Formula::variable);
    let f = (&y + &x) / (&y - &x);
    assert_eq!(&f * (&y - &x) - &y, x);
    assert_eq!((f.numerator(), f.denominator()), (-&x - &y, &x - &y));
    assert_eq!(f.compose(&[("x", &y), ("y", &x)]), Some(-&f));
    assert_eq!(f.substitute("x", &y), None);
    assert_eq!((f.derivative("z"), (&t * &x).derivative("t")), (0.into(), x.clone()));
    assert_eq!(&t / 2, Formula::from(Poly::t() / 2));
    assert_eq!(f.evaluate::<Integer>(&[("y", 3.into()), ("x", 1.into())]), Some(2.into()));
    assert_eq!(f.evaluate::<Integer>(&[("y", 3.into())]), None);
    let function = RationalFunction::from(MultiPoly::variable(1) * Poly::t());
    assert_eq!(Formula::new(&function, &["y", "x"]), Some(t * x));
    assert_eq!(
        [&["x"][..], &["x", "x"], &["x", "t"]].map(|names| Formula::new(&function, names)),
        [None, None, None]
    );
}

#[test]
fn constructors_agree_with_the_parser() -> Result<(), Error> {
    let [x, y, z, w] = MultiPoly::<Integer>::variables();
    let gram = [[2, 1, 0], [1, 0, 0], [0, 0, -6]].map(|row| row.map(Integer::from));
    let form = &x * &x + &x * &y - 3 * &z * &z;
    let conic: Conic<Integer> = read("x^2 + xy = 3z^2");
    assert_eq!(
        (Conic::from_gram(gram.clone())?, Conic::from_polynomial(&form)?),
        (conic.clone(), conic.clone())
    );
    assert_eq!((conic.polynomial(), conic.gram()), (form.clone(), &gram.clone().map(Vec::from)[..]));
    assert_eq!(Conic::from_polynomial(&(&y - &x * &x))?, read("y = x^2"));
    assert_eq!(Quadric::from_gram(gram.clone())?.as_conic(), Some(conic));
    assert_eq!(Quadric::affine(&(&x * &y - &z))?, read("xy = z"));
    let diagonal = Quadric::diagonal([1, 0, 0, -2].map(Integer::from))?;
    assert_eq!(diagonal, Quadric::projective(&(&x * &x - 2 * &w * &w))?);
    assert_eq!(diagonal.space().variables(), ["x1", "x2", "x3", "x4"]);
    assert_eq!(QuadraticForm::from_polynomial(&(2 * &form))?, QuadraticForm::from_gram(gram)?);
    assert_eq!(QuadraticForm::<Integer>::diagonal([1, -2])?, read("x^2 - 2y^2"));
    assert_eq!(Surface::from_polynomial(&(&x * &y - z.power(5)))?, read("xy = z^5"));
    let [one, zero, t] = [Poly::one(), Poly::zero(), Poly::t()];
    let bundle =
        Surface::conic_bundle([one.clone(), zero.clone(), one, zero.clone(), zero, -t.power(4) - 1])?;
    assert_eq!(bundle, read("x^2 + y^2 = t^4 + 1"));
    Ok(())
}

#[test]
fn constructors_refuse_what_is_not_their_kind() {
    let [x, y, z, w] = MultiPoly::<Integer>::variables();
    let errors = [
        Conic::diagonal([0, 0, 0].map(Integer::from)).err(),
        Conic::from_gram([[1, 2, 0], [0, 1, 0], [0, 0, 1]].map(|row| row.map(Integer::from))).err(),
        Conic::from_polynomial(&(&x * &y - &z)).err(),
        Conic::from_polynomial(&x.power(3)).err(),
        Quadric::projective(&(&x * &y - &z)).err(),
        Quadric::affine(&x).err(),
        Quadric::<Integer>::diagonal([]).err(),
        Quadric::from_gram([vec![Integer::one()], vec![]]).err(),
        QuadraticForm::<Integer>::from_gram([[1, 2]]).err(),
        Surface::from_polynomial(&(&x - w)).err(),
        Surface::from_polynomial(&MultiPoly::from(0)).err(),
    ];
    assert!(errors.iter().all(|error| matches!(error, Some(Error::Invalid(_)))), "{errors:?}");
}
