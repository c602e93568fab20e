//! The typed answers of the library, their formats and their recheck.

use std::time::Duration;

use crate::common::{budget, read};
use conica::answer::form::Question;
use conica::answer::{
    Answer, Format, Report, Status, Text, conic, form, points, problem, quadric, search, surface, weierstrass,
};
use conica::{
    Angle, Budget, Conic, EllipticCurve, Error, GenusOneCurve, Integer, Limit, Obstruction, Place, Point,
    PointSearch, Poly, Problem, QuadraticForm, Quadric, Standing,
};
use serde_json::json;

const HARD: &str = "x^2 - 2y^2 = (2^521 - 1)*(2^607 - 1)";

/// The findings of an answer that has this status and survives its recheck.
fn confirmed<F: Report>(answer: Answer<F>, status: Status) -> F {
    let verdict = answer.recheck(&budget()).unwrap();
    assert_eq!(answer.status(), status, "{answer}");
    assert!(matches!(verdict.standing(), Standing::Verified | Standing::Partial), "{answer}\n{verdict}");
    assert_eq!(serde_json::to_string(&answer).unwrap() + "\n", answer.render(Format::Json));
    answer.into_findings().unwrap()
}

#[test]
fn text_decides_on_the_field() {
    let ask = |text| conic::ask_text(text, &conic::Options::default(), &budget());
    let over_q = confirmed(ask("x^2 + y^2 = 25 @ (3, 4)"), Status::Solved);
    assert_eq!(over_q.q().unwrap().point, Some(read("(3, 4)")));
    let over_qt = confirmed(ask("x^2 - 2y^2 = t"), Status::None);
    assert_eq!(over_qt.qt().unwrap().obstruction, Some(Obstruction::Residue(read("t"))));
    let named =
        Text::from("t^2 + s^2 = a^2 + 1").with_variables(["t", "s"]).unwrap().with_parameter("a").unwrap();
    let found = confirmed(quadric::ask_text(named, &budget()), Status::Solved);
    assert_eq!(found.qt().unwrap().parametrization().unwrap().parameters().parameter(), Some("a"));
    assert!(Text::from("x").with_parameter("a + b").is_err());
}

#[test]
fn every_question_can_be_asked_with_text() {
    let budget = budget();
    let section = confirmed(surface::ask_text("x^2 + y^2 = z^4 + 1", &budget), Status::Solved).section;
    assert_eq!(section.unwrap().variable, "z");

    let diagonal = confirmed(form::ask_text("-x^2 - y^2", Question::Diagonal, &budget), Status::Solved);
    assert_eq!(diagonal.q().unwrap().signature, Some((0, 2)));
    let represented =
        confirmed(form::ask_text("x^2 - y^2", Question::Represent("t"), &budget), Status::Solved);
    let found = represented.qt().unwrap();
    assert_eq!(found.form.value(found.vector.as_ref().unwrap()), Some(read("t")));

    let mut options = weierstrass::Options::default();
    (options.invariants, options.unmap) = (true, vec!["infinity".into()]);
    let cubic = confirmed(weierstrass::ask_text("x^3 + y^3 = 2 @ (1, 1)", &options, &budget), Status::Solved);
    let found = cubic.q().unwrap();
    assert_eq!(found.invariants.as_ref().unwrap().conductor(), Some(Integer::from(36)));
    assert_eq!(found.unmapped[0].1, read("(1, 1)"));

    let group = points::ask_text("[-25, 0]", &["(45, 300)".into()], &PointSearch::default(), &budget);
    assert_eq!(confirmed(group, Status::Solved).generators, [read("(-4, 6)")]);
    let listed = search::ask_text("y^2 = x^6 + x^2 + 1", &search::Options::default(), &budget);
    assert_eq!(confirmed(listed, Status::Solved).points.len(), 6);
    let triangle = problem::ask_text("congruent 23", Some(Angle::HundredTwenty), &budget);
    assert_eq!(confirmed(triangle, Status::Solved).height(), Some(Integer::from(1202)));
}

fn point(coordinates: &[i64]) -> Point<Integer> {
    Point::affine(&coordinates.iter().map(|&x| Integer::from(x).into()).collect::<Vec<_>>())
}

#[test]
fn quadratic_questions_can_be_asked_with_objects() {
    let (budget, t) = (budget(), Poly::variable());
    let pencil = Conic::diagonal([Poly::from(1), Poly::from(1), -(&t * &t + 1)]).unwrap();
    let mut options = conic::Options::default();
    options.points = Some(3);
    let found = confirmed(conic::ask(&pencil, None, &options, &budget), Status::Solved);
    assert_eq!(found.points.unwrap().iter().filter(|point| pencil.contains(point)).count(), 3);
    // Its equation alone would not tell the variables.
    let lines = Conic::affine([1, 0, 0, 0, 0, -4].map(Integer::from)).unwrap();
    let answer = conic::ask(&lines, Some(&point(&[2, 7])), &conic::Options::default(), &budget);
    assert_eq!(answer.input(), "x^2 - 4 = 0 @ (2, 7)");
    assert_eq!(confirmed(answer, Status::Solved).lines.unwrap().len(), 2);

    let squares = Quadric::diagonal([1, 1, 1, -7].map(Integer::from)).unwrap();
    let found = confirmed(quadric::ask(&squares, None, &budget), Status::None);
    assert_eq!(found.obstruction(), Some(&Obstruction::Local(Place::Prime(2.into()))));
    let [one, five] = [1, 5].map(|c| QuadraticForm::<Integer>::diagonal([c, c].map(Integer::from)).unwrap());
    let rows =
        confirmed(form::ask(&one, Question::Equivalent(five), &budget), Status::Solved).matrix.unwrap();
    assert_eq!(one.value(&rows[0]), Some(Integer::from(5).into()));
    let found = confirmed(surface::ask(&read("x^2 + y^2 - z^2 = 1"), Some("x"), &budget), Status::Solved);
    assert_eq!(found.section.unwrap().variable, "x");
}

#[test]
fn questions_on_curves_can_be_asked_with_objects() {
    let (budget, taxicab) = (budget(), read::<GenusOneCurve<Integer>>("x^3 + y^3 = 1729"));
    let mut options = weierstrass::Options::default();
    options.map.push(point(&[1, 12]));
    let found =
        confirmed(weierstrass::ask(&taxicab, Some(&point(&[9, 10])), &options, &budget), Status::Solved);
    assert_eq!(found.map.unwrap().unmap(&found.mapped[0].1), Ok(point(&[1, 12])));

    let curve = EllipticCurve::new([0, 0, 0, -25, 0].map(|a| Integer::from(a).into())).unwrap();
    let found = confirmed(points::ask(&curve, &PointSearch::default(), &budget), Status::Solved);
    assert_eq!(found.generators, [point(&[-4, 6])]);
    let pair: GenusOneCurve<Integer> = read("a^2 + 5b^2 = c^2; a^2 - 5b^2 = d^2");
    for (model, known) in [(&pair, "(41 : 12 : 49 : 31)"), (&read("y^2 = x^3 - 25x"), "(45, 300)")] {
        let answer = points::ask_genus_one(model, None, &[read(known)], &PointSearch::default(), &budget);
        let generators = confirmed(answer, Status::Solved).generators;
        assert!(generators.len() == 1 && model.contains(&generators[0]));
    }

    let mut options = search::Options::default();
    options.bound = 50;
    let found = confirmed(search::ask_quadrics(&pair, &options, &budget), Status::Solved);
    assert!(found.points.contains(&read("(41 : 12 : 49 : 31)")));
    let found = confirmed(search::ask(&read("y^2 = x^3 + 1"), &options, &budget), Status::Solved);
    assert_eq!(found.points.len(), 5);
    let triangle = problem::ask(&Problem::Congruent(23.into(), Angle::HundredTwenty), &budget);
    assert_eq!(confirmed(triangle, Status::Solved).height(), Some(Integer::from(1202)));
}

#[test]
fn an_answer_has_every_format() {
    let answer = conic::ask_text("x^2 + y^2 = -1", &conic::Options::default(), &budget());
    assert_eq!(answer.obstruction(), Some(&Obstruction::Local(Place::Real)));
    assert_eq!(json!(answer)["obstruction"], json!({"place": "real"}));
    assert_eq!(format!("{answer}\n"), answer.render(Format::Text));
    for (format, part) in [
        (Format::Text, "obstruction  no real point"),
        (Format::Latex, r"\text{no real point}"),
        (Format::Gp, r#"Map(Mat(["place", "real"]))"#),
        (Format::Sage, r#"{"place": "real"}"#),
        (Format::Magma, r#"'place' := "real""#),
    ] {
        assert!(answer.render(format).contains(part), "{}", answer.render(format));
    }
}

#[test]
fn bad_input_is_a_status() {
    let answer = conic::ask_text("x^2 +", &conic::Options::default(), &budget());
    assert_eq!((answer.status(), answer.limit()), (Status::Error, None));
    assert!(matches!(answer.error(), Some(Error::Parse { column: 6, .. })) && answer.findings().is_none());
    let late = conic::ask_text("x^2 + y^2 = 1 @ (1, 1)", &conic::Options::default(), &budget());
    assert!(late.findings().is_none() && matches!(late.into_findings(), Err(Error::Invalid(_))));
}

#[test]
fn cancelling_a_budget_ends_its_renewals_and_keeps_what_was_found() {
    let run = Budget::new(Duration::ZERO);
    let budget = run.renewed(Duration::MAX);
    assert_eq!((run.check(), budget.check(), budget.progress()), (Err(Limit::Time), Ok(()), None));
    // The generator of this curve, of rank at most 1, is far out of reach.
    let answer = std::thread::scope(|scope| {
        let work = scope.spawn(|| {
            points::ask_text("[0, 0, 0, -(10^12 + 39)^2, 0]", &[], &PointSearch::default(), &budget)
        });
        while run.progress().is_none() && !work.is_finished() {
            std::thread::sleep(Duration::from_millis(5));
        }
        run.cancel();
        work.join().unwrap()
    });
    assert!(budget.is_cancelled() && budget.progress().is_some());
    assert_eq!((answer.status(), answer.limit()), (Status::Unknown, Some(&Limit::Interrupted)));
    assert_eq!(answer.findings().unwrap().group.as_ref().unwrap().upper_bound, Some(1));
    assert_eq!(conic::ask_text(HARD, &conic::Options::default(), &budget).limit(), Some(&Limit::Interrupted));
    assert!(!Budget::default().is_cancelled());
}
