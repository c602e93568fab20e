//! The README, the tutorial, the help, the man pages and the completions.
#![cfg(unix)]

use crate::common::{Scratch, conica};
use itertools::Itertools;

const README: &str = include_str!("../README.md");

/// Runs each `$` line of a page's `console` blocks, and compares what it prints with the lines that follow it.
fn replay(name: &str, page: &str) {
    let scratch = Scratch::new(name);
    let blocks = page.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let exchanges = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect_vec();
    assert!(!exchanges.is_empty(), "{name}");
    for exchange in exchanges {
        let (command, output) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let run = scratch.shell(command);
        assert_eq!((run.stdout.trim_end(), run.code), (output, 0), "{command}: {}", run.stderr);
    }
}

#[test]
fn the_docs_show_what_is_printed() {
    replay("readme", README);
    replay("tutorial", include_str!("../docs/tutorial.md"));
    replay("pell", include_str!("../docs/integral.md"));
}

#[test]
fn the_commands_of_the_readme_run() {
    let scratch = Scratch::new("readme-commands");
    let first = README.lines().find_map(|line| line.strip_prefix("cargo run --release --")).unwrap();
    let table = README.lines().filter_map(|row| row.strip_suffix("` |")?.split_once("| `conica"));
    let commands = table.map(|(_, command)| command).chain([first]).collect_vec();
    assert!(commands.len() > 12);
    for command in commands {
        let run = scratch.shell(&format!("conica{command}"));
        assert!(run.code == 0 && !run.stdout.is_empty(), "{command}: {}", run.stderr);
    }
}

#[test]
fn the_picture_in_the_readme_is_current() {
    let scratch = Scratch::new("readme-picture");
    let mut lines = include_str!("../docs/plots.md").lines();
    let command = lines.find(|line| line.ends_with("--plot curve.svg")).unwrap();
    scratch.shell(command);
    assert!(scratch.read("curve.svg") == include_str!("../docs/curve.svg"), "draw it again: {command}");
}

fn commands() -> Vec<String> {
    let help = conica(&["--help"], "").stdout;
    let list =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = list.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help");
    let names = names.map(String::from).collect_vec();
    assert!(names.len() >= 11);
    names
}

#[test]
fn every_help_has_examples_that_run() {
    let scratch = Scratch::new("examples");
    scratch.write("conics.txt", "x^2 + y^2 = 2\n");
    for command in commands().into_iter().chain([String::new()]) {
        let help = scratch.shell(&format!("conica {command} --help")).stdout;
        let examples = help.lines().skip_while(|line| !line.starts_with("Example")).skip(1).collect_vec();
        assert!(!examples.is_empty(), "{command}");
        for example in examples {
            let run = scratch.shell(example);
            let is_answered = run.code == 0 || run.code == 3 && !run.stdout.contains("time limit");
            assert!(
                example.contains(&format!("conica {command}")) && is_answered,
                "{example}: {}",
                run.stderr
            );
        }
    }
}

#[test]
fn only_the_commands_that_draw_offer_a_plot() {
    let offers = |command: &String| conica(&[command, "--help"], "").stdout.contains("--plot <FILE.svg>");
    let drawing = commands().into_iter().filter(offers).collect_vec();
    assert_eq!(drawing, ["conic", "curve", "weierstrass", "points", "problem"]);
}

#[test]
fn every_command_has_a_man_page() {
    let scratch = Scratch::new("man");
    let main = scratch.shell("conica man pages && conica man").stdout;
    assert_eq!(main, scratch.read("pages/conica.1"));
    for command in commands() {
        assert!(main.contains(&format!("conica\\-{command}(1)")));
        assert!(scratch.read(&format!("pages/conica-{command}.1")).contains(&format!("  conica {command}")));
    }
}

#[test]
fn bash_completes_a_flag() {
    let scratch = Scratch::new("completions");
    let ask =
        "COMP_WORDS=(conica conic --res); COMP_CWORD=2; _conica conica --res conic; echo ${COMPREPLY[@]}";
    scratch.write("ask", conica(&["completions", "bash"], "").stdout + ask);
    assert_eq!(scratch.shell("bash ask").stdout, "--resume\n");
}
