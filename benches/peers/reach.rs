//! How the time grows with the size of a point. No peer gets this far.

use conica::Budget;
use conica::arithmetic::is_prime;
use itertools::Itertools;
use serde_json::Value;

use crate::run;

pub const TABLES: &[(&str, fn())] = &[("reach-height", heights), ("reach-lattice", lattices)];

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
        let times = curves.iter().map(|(_, seconds)| *seconds).sorted_by(f64::total_cmp).collect_vec();
        let (median, slowest) = (times[times.len() / 2], times[times.len() - 1]);
        println!(
            "| {} to {} | {} | {median:.3} s | {slowest:.3} s |",
            25 * group,
            25 * group + 25,
            times.len()
        );
    }
    println!("| open | {} | | |", records.len() - groups.values().map(Vec::len).sum::<usize>());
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
