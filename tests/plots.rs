//! Families, their tables, and pictures.
#![cfg(unix)]

use crate::common::{Scratch, conica};
use itertools::Itertools;

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    element.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap()
}

/// The vertices of the curves in a picture, and the centres of its dots.
fn shapes(svg: &str) -> [Vec<[f64; 2]>; 2] {
    let curves = svg.lines().filter(|line| line.starts_with("<polyline") && line.contains("#0072B2"));
    let numbers = curves.flat_map(|curve| attribute(curve, "points").trim().split([' ', ',']));
    let dots = svg.lines().filter(|line| line.starts_with("<circle"));
    [
        numbers.map(|number| number.parse().unwrap()).tuples().map(|(x, y)| [x, y]).collect(),
        dots.map(|dot| ["cx", "cy"].map(|name| attribute(dot, name).parse().unwrap())).collect(),
    ]
}

#[test]
fn the_points_are_drawn_on_the_curve() {
    let scratch = Scratch::new("curves");
    // Each kind of point also has a dot in the key.
    for (script, points, kinds) in [
        ("conic 'x^2 + y^2 = 25' --points 12", 13, 2),
        ("conic '(x - 10^8)^2 + 3y^2 = 4' --points 2", 3, 2),
        ("conic 'x^2 + y^2 = 25*10^60'", 1, 1),
        ("conic '(x + 2y - 1)^2'", 1, 1),
        ("curve 'x = y^4 - 2y^2'", 5, 2),
        ("points '[-25, 0]'", 4, 2),
        ("points '[877, 0]'", 2, 2),
    ] {
        assert_eq!(scratch.shell(&format!("conica {script} --plot out.svg")).code, 0, "{script}");
        let [curve, dots] = shapes(&scratch.read("out.svg"));
        let is_on_curve = |[x, y]: &&[f64; 2]| curve.iter().any(|[u, v]| (x - u).hypot(y - v) < 12.0);
        assert_eq!(
            (dots.iter().filter(is_on_curve).count(), dots.len()),
            (points, points + kinds),
            "{script}"
        );
    }
}

#[test]
fn each_step_of_the_transformation_has_a_panel() {
    let scratch = Scratch::new("steps");
    let run = scratch.shell("conica weierstrass 'x^3 + y^3 = 1729 @ (9, 10)' --trace --plot out.svg");
    let (svg, steps) = (scratch.read("out.svg"), run.stdout.matches("  map  ").count());
    assert_eq!(svg.matches("base point").count(), steps + 1);
    assert!(steps >= 7 && svg.contains("step 5: the quadratic transformation"));
}

#[test]
fn the_curve_fills_the_width_of_each_panel() {
    let scratch = Scratch::new("filled");
    // The last four curves have one real turning point, and no real point on the side of their complex ones.
    scratch.shell("conica weierstrass 'x^3 + y^3 = 1729 @ (9, 10)' --plot out.svg");
    let [curve, _] = shapes(&scratch.read("out.svg"));
    let panels = curve.iter().into_group_map_by(|[x, y]| [x / 4000.0, y / 4080.0].map(|place| place as u32));
    assert_eq!(panels.len(), 9);
    for (place, vertices) in panels {
        let (left, right) = vertices.iter().map(|[x, _]| x).minmax().into_option().unwrap();
        assert!(right - left > 2500.0, "{place:?}");
    }
}

#[test]
fn a_curve_that_runs_off_between_its_turns_shows_every_branch() {
    let scratch = Scratch::new("branches");
    scratch.shell("conica curve 'x^2 y + x y^2 = 1' --plot out.svg");
    assert_eq!(scratch.read("out.svg").matches("stroke=\"#0072B2\"").count(), 3);
}

#[test]
fn branches_that_touch_reach_their_singular_point() {
    let scratch = Scratch::new("rose");
    scratch.shell("conica curve '(x^2 + y^2)^3 = 4x^2y^2' --plot out.svg");
    let [curve, dots] = shapes(&scratch.read("out.svg"));
    // The singular point is drawn last, before its key.
    let [x, y] = dots[dots.len() - 2];
    assert!(curve.iter().any(|[u, v]| (x - u).hypot(y - v) < 24.0));
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    let scratch = Scratch::new("undrawn");
    for (script, cause) in [
        ("conic 'x^2 + y^2 = t^2 + 1' --plot out.svg", "over Q"),
        ("conic 'x^2 + y^2 = 10^400' --plot out.svg", "too large"),
        ("conic 'xy = 1' --plot out.png", "must end in .svg"),
        ("conic 'xy = 1' --plot missing/out.svg", "cannot draw missing/out.svg"),
        ("conic --file - --plot out.svg", "one problem"),
        ("problem congruent 5 --plot out.svg", "family"),
    ] {
        let run = scratch.shell(&format!("conica {script}"));
        assert!(run.code == 2 && run.stderr.contains(cause), "{script}: {}", run.stderr);
        assert!(!scratch.0.join("out.svg").exists());
    }
}

/// Knaf, Selder and Spindler's concordant forms, Table 1.
#[test]
fn a_family_gives_the_start_of_the_papers_table() {
    let scratch = Scratch::new("table");
    let run = scratch.shell(
        "conica problem 'concordant -n n' --for n=5..109 --step 8 --only-primes --format csv --plot out.svg",
    );
    let mut table = csv::Reader::from_reader(run.stdout.as_bytes());
    assert!(table.headers().unwrap().iter().take(5).eq(["member", "input", "status", "solution", "digits"]));
    let rows = table.records().map(Result::unwrap).collect_vec();
    assert_eq!((&rows[1][1], &rows[1][3]), ("concordant -13 13", "[106921, 19380, 80929, 127729]"));
    let digits = rows.iter().map(|row| format!("{}:{}", &row[0], &row[4])).join(" ");
    assert_eq!(digits, "5:2 13:6 29:8 37:12 53:19 61:15 101:22 109:8");
    let [_, dots] = shapes(&scratch.read("out.svg"));
    let highest = dots[1..].iter().position_min_by(|a, b| a[1].total_cmp(&b[1]));
    assert_eq!((dots.len(), highest), (rows.len() + 1, Some(6)));
}

#[test]
fn a_letter_is_replaced_in_any_problem() {
    let run = conica(
        &["points", "E = ellinit([-n^2, 0])", "--for", "n=-1..5", "--step", "3", "--format", "json"],
        "",
    );
    let ranks = run
        .records()
        .iter()
        .map(|record| format!("{} {}", record["member"], record["rank"]["lower"]))
        .join(", ");
    assert_eq!(ranks, r#""-1" 0, "2" 0, "5" 1"#);
    for (range, cause) in [("m=1..2", "has no m"), ("n=2..1", "rising range"), ("1..2", "such as n=5..613")] {
        let run = conica(&["conic", "x^2 + y^2 = n", "--for", range], "");
        assert!(run.code == 2 && run.stderr.contains(cause), "{}", run.stderr);
    }
}
