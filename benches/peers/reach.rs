//! How the time grows with the size of a point, of a field or of a curve. No peer gets this far.

use conica::arithmetic::is_prime;
use conica::{Budget, EllipticCurve, Integer, Poly};
use itertools::Itertools;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;

use crate::implicit::implicit_equation;
use crate::problems::Dice;
use crate::run;

/// How many curves each row of the tables of fields and of degrees has.
const CURVES: usize = 5;

pub const TABLES: &[(&str, fn())] = &[
    ("reach-height", heights),
    ("reach-lattice", lattices),
    ("reach-field", fields),
    ("reach-degree", degrees),
];

/// The records of one command, with their times.
fn records(arguments: &[&str], input: String) -> Vec<Value> {
    let command = [&[env!("CARGO_BIN_EXE_conica")], arguments, &["--format", "json", "--timings"]].concat();
    let (output, _) = run(&command, input).expect("conica runs");
    output.lines().map(|line| serde_json::from_str(line).expect("a record is JSON")).collect()
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.parse().ok())
}

/// On y² = x³ − 4px for a prime p = 5 modulo 8. The rank is 1, and no isogenous curve has a smaller generator.
fn heights() {
    let primes = (100_005u32..).step_by(8).filter(|&p| is_prime(&p.into(), &Budget::unlimited()) == Ok(true));
    let curves = primes.take(150).map(|p| format!("[-4*{p}, 0]\n")).collect();
    let records = records(&["points", "--threads", "1", "--time-limit", "20"], curves);
    let solved = records
        .iter()
        .filter_map(|record| Some((number(&record["heights"][0])?, number(&record["seconds"])?)));
    let groups = solved.into_group_map_by(|(height, _)| *height as u32 / 25);
    println!("\n| height | curves | median | slowest |\n| --- | --- | --- | --- |");
    for (group, curves) in groups.iter().sorted_by_key(|(group, _)| **group) {
        let times = median_and_slowest(curves.iter().map(|(_, seconds)| *seconds).collect());
        println!("| {} to {} | {} | {times} |", 25 * group, 25 * group + 25, curves.len());
    }
    println!("| open | {} | | |", records.len() - groups.values().map(Vec::len).sum::<usize>());
}

/// The digits of the cubic field's discriminant, from the trace.
fn field_digits(record: &Value) -> Option<usize> {
    let discriminant = record["trace"][0].as_str()?.split_once("discriminant ")?.1.split_once(';')?.0;
    Some(discriminant.trim_start_matches('-').len())
}

/// On random curves with a small point and root number −1, so that the time is nearly all that of factoring
/// the discriminant and of the 2-Selmer group.
fn fields() {
    let (mut dice, budget) = (Dice::new(), Budget::unlimited());
    let is_odd = |text: &String| {
        text.parse::<EllipticCurve<Integer>>().is_ok_and(|curve| curve.root_number(&budget) == Ok(-1))
    };
    println!(
        "\n| digits of the field's discriminant | curves | open | median | slowest |\n{}|",
        "| --- ".repeat(5)
    );
    for digits in [3, 6, 10, 13, 16, 20] {
        let curves =
            std::iter::repeat_with(|| dice.general_curve(digits)).filter(is_odd).take(CURVES).join("\n");
        let records =
            records(&["points", "--threads", "1", "--time-limit", "15", "--bound", "100", "--trace"], curves);
        let solved = records.iter().filter(|record| record["status"] == "solved");
        let times = solved.filter_map(|record| number(&record["seconds"])).collect_vec();
        let (least, most) =
            records.iter().filter_map(field_digits).minmax().into_option().unwrap_or_default();
        println!(
            "| {least} to {most} | {CURVES} | {} | {} |",
            CURVES - times.len(),
            median_and_slowest(times)
        );
    }
}

/// On the equations of planted parametrizations, whose coefficients have one digit and over Q(t) degree 1.
fn degrees() {
    let mut dice = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut digit = || dice.random_range(-9..=9);
    println!("\n| field | degree | curves | open | median | slowest |\n{}|", "| --- ".repeat(6));
    let row = |field: &str, degree: usize, curves: String| {
        let records = records(&["curve", "--threads", "1"], curves);
        let solved = records.iter().filter(|record| record["status"] == "solved");
        let times = solved.filter_map(|record| number(&record["seconds"])).collect_vec();
        println!(
            "| {field} | {degree} | {CURVES} | {} | {} |",
            CURVES - times.len(),
            median_and_slowest(times)
        );
    };
    for degree in [4, 6, 8, 10, 12, 16, 20] {
        let mut map = || [(); 3].map(|()| (0..=degree).map(|_| Integer::from(digit())).collect());
        row("Q", degree, (0..CURVES).map(|_| implicit_equation(&map())).join("\n"));
    }
    for degree in [4, 6, 8, 10, 12] {
        let mut map =
            || [(); 3].map(|()| (0..=degree).map(|_| Poly::from_coefficients([digit(), digit()])).collect());
        row("Q(t)", degree, (0..CURVES).map(|_| implicit_equation(&map())).join("\n"));
    }
}

fn median_and_slowest(mut times: Vec<f64>) -> String {
    times.sort_by(f64::total_cmp);
    [times.get(times.len() / 2), times.last()]
        .iter()
        .map(|time| time.map_or_else(String::new, |time| format!("{time:.3} s")))
        .join(" | ")
}

/// On a 4-covering of y² = x³ + 7877x.
fn lattices() {
    let pair = "a^2 + ab - 3ac + ad + b^2 + 2bc + 3bd + 3c^2; -2a^2 - 2ab + 7ac - 4ad + 3b^2 + 7bc + 5bd - c^2 + 7cd + 4d^2";
    println!("\n| bound | lattices | one thread | each | two threads |\n| --- | --- | --- | --- | --- |");
    for bound in ["10^6", "10^8", "10^10", "10^12"] {
        let [one, two] = ["1", "2"].map(|threads| {
            records(&["search", "--bound", bound, "--threads", threads], pair.into()).remove(0)
        });
        let [count, one, two] = [&one["lattices"], &one["seconds"], &two["seconds"]]
            .map(|x| number(x).expect("the search is timed"));
        println!("| {bound} | {count} | {one:.3} s | {:.0} ns | {two:.3} s |", one / count * 1e9);
    }
}
