//! The typed answers of the library, their formats and their recheck.

mod common;

use std::time::Duration;

use common::{budget, read};
use conica::answer::form::Question;
use conica::answer::{
    Answer, Format, Report, Status, Text, conic, form, points, problem, quadric, search, surface, weierstrass,
};
use conica::{Angle, Budget, Error, Integer, Limit, Obstruction, Place, PointSearch, Standing};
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
