//! How the time grows with the size of a point or of a field. No peer gets this far.

use std::time::Instant;

use conica::arithmetic::is_prime;
use conica::{Budget, EllipticCurve, Integer, PointSearch};
use itertools::Itertools;
use serde_json::Value;

use crate::problems::Dice;
use crate::run;

/// How many curves each row of the table of fields has.
const CURVES: usize = 7;

pub const TABLES: &[(&str, fn())] =
    &[("reach-height", heights), ("reach-lattice", lattices), ("reach-field", fields)];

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

/// The seconds that the 2-Selmer group takes, and the digits of the field's discriminant.
fn selmer_group(curve: &str) -> Option<(f64, usize)> {
    let mut options = PointSearch::default();
    (options.wanted, options.trace, options.bound) = (Some(0), true, 1);
    let (curve, start) = (curve.parse::<EllipticCurve<Integer>>().ok()?, Instant::now());
    let group =
        curve.points(&options, &Budget::default()).ok().filter(|group| group.upper_bound.is_some())?;
    let discriminant = group.trace.first()?.split_once("discriminant ")?.1.split_once(';')?.0;
    Some((start.elapsed().as_secs_f64(), discriminant.trim_start_matches('-').len()))
}

/// The 2-Selmer groups of random curves, with the factoring of their discriminants.
fn fields() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread starts");
    let mut dice = Dice::new();
    println!(
        "\n| digits of the field's discriminant | curves | open | median | slowest |\n{}|",
        "| --- ".repeat(5)
    );
    for digits in [3, 6, 10, 13, 16, 20, 22] {
        let curves = (0..CURVES).map(|_| dice.general_curve(digits)).collect_vec();
        let (times, sizes): (Vec<_>, Vec<_>) =
            pool.install(|| curves.iter().filter_map(|curve| selmer_group(curve)).unzip());
        let (least, most) = sizes.into_iter().minmax().into_option().unwrap_or_default();
        println!(
            "| {least} to {most} | {CURVES} | {} | {} |",
            CURVES - times.len(),
            median_and_slowest(times)
        );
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
