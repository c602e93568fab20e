//! What to type next, after a problem has been refused.

use itertools::Itertools;
use malachite::Integer;

use crate::budget::Budget;
use crate::error::Error;
use crate::poly::multi::{Monomial, MultiPoly};
use crate::text::problem::{Name, Naming, Source};
use crate::text::{NOT_A_VARIABLE, UNKNOWN_WORD};

/// What an error says of an equation that has the right shape, but is beyond the command even so.
const BEYOND: [&str; 5] = ["reducible", "repeated", "not supported", "genus", "is a square"];
const SOLVE: &str = "`conica solve` takes any equations";

/// Equations in which every name is an unknown.
struct Equations {
    polynomials: Vec<MultiPoly<Integer>>,
    divisors: Vec<MultiPoly<Integer>>,
    names: Vec<String>,
    has_point: bool,
}

/// What decides whether a command takes some equations, once their parameters are chosen.
struct Outline {
    degrees: Vec<usize>,
    unknowns: usize,
    parameters: usize,
    is_homogeneous: bool,
    has_denominator: bool,
    /// Whether some unknown has degree 2, and its square is multiplied by no other.
    is_double_cover: bool,
}

impl Equations {
    fn read(text: &str, naming: &Naming, parameters: &[String], budget: &Budget) -> Option<Self> {
        let parameters = parameters.iter().filter_map(|name| name.parse::<Name>().ok()).collect_vec();
        let variables = naming.variables.as_deref();
        let source = Source::of_all_names(text, variables, &parameters).ok()?.within(budget);
        let [polynomials, divisors] = source.equations().ok()?;
        Some(Self { polynomials, divisors, names: source.names(), has_point: source.has_point() })
    }

    fn outline(&self, parameters: &[String]) -> Outline {
        let unknowns = self.names.iter().positions(|name| !parameters.contains(name)).collect_vec();
        let degree = |monomial: &Monomial| unknowns.iter().map(|&v| monomial.exponent(v)).sum::<usize>();
        let degrees =
            |f: &MultiPoly<Integer>| f.terms().iter().map(|(monomial, _)| degree(monomial)).collect_vec();
        let is_cover_in = |f: &MultiPoly<Integer>, y: usize| {
            f.degree_in(y) == 2
                && f.terms().iter().all(|(monomial, _)| monomial.exponent(y) < 2 || degree(monomial) == 2)
        };
        Outline {
            degrees: self.polynomials.iter().map(|f| degrees(f).into_iter().max().unwrap_or(0)).collect(),
            unknowns: unknowns.len(),
            parameters: self.names.len() - unknowns.len(),
            is_homogeneous: self
                .polynomials
                .iter()
                .chain(&self.divisors)
                .all(|f| degrees(f).iter().all_equal()),
            has_denominator: self.divisors.iter().any(|f| degrees(f).iter().any(|&degree| degree > 0)),
            is_double_cover: self.polynomials.iter().all(|f| unknowns.iter().any(|&y| is_cover_in(f, y))),
        }
    }
}

impl Outline {
    fn suits(&self, command: &str) -> bool {
        let size = self.unknowns + usize::from(self.unknowns < 3 || !self.is_homogeneous);
        let most_parameters = match command {
            "conic" | "weierstrass" => usize::MAX,
            "quadric" | "curve" | "form" | "solve" => 1,
            _ => 0,
        };
        self.parameters <= most_parameters
            && match (command, &self.degrees[..]) {
                ("conic", [2]) | ("curve", [(1..)]) | ("weierstrass" | "points", [(3..)]) => size == 3,
                ("weierstrass" | "points" | "search", [2, 2]) => size == 4,
                ("quadric", [2]) | ("solve", _) => true,
                ("form", [2]) => self.is_homogeneous && !self.has_denominator,
                ("surface", [(1..)]) => self.unknowns == 3,
                ("search", [_]) => self.unknowns == 2 && self.is_double_cover,
                ("integral", [_]) => self.unknowns == 2,
                _ => false,
            }
    }

    /// The command that is made for such equations, if there is one.
    fn command(&self) -> Option<&'static str> {
        let is_cubic = |command: &&str| *command != "weierstrass" || matches!(self.degrees[..], [3] | [2, 2]);
        let commands = ["conic", "quadric", "weierstrass", "curve"].into_iter().filter(is_cubic);
        commands.filter(|_| self.parameters <= 1).find(|command| self.suits(command))
    }
}

/// Whether a name is one that people use for unknowns, and not for coefficients: u to z, with any index.
fn looks_unknown(name: &str) -> bool {
    matches!(name.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase().as_bytes(), [b'u'..=b'z'])
}

/// Flags that give the equations the shape that the command takes.
fn flags(command: &str, equations: &Equations, parameters: &[String], naming: &Naming) -> Option<String> {
    let coefficients =
        equations.names.iter().filter(|name| parameters.contains(name) || !looks_unknown(name));
    let (coefficients, suits) =
        (coefficients.cloned().collect_vec(), |names: &[String]| equations.outline(names).suits(command));
    if naming.variables.is_some() {
        None
    } else if naming.parameter.is_none() && parameters == ["t"] && suits(&[]) {
        Some(format!("if t is an unknown, add --vars {}", equations.names.join(",")))
    } else if let [name] = &coefficients[..]
        && suits(&coefficients)
    {
        Some(format!("if {name} is a parameter, add --param {name}"))
    } else if coefficients.len() > 1 && suits(&coefficients) {
        let point = if equations.has_point { "" } else { " and a point after @" };
        Some(format!(
            "if {} are parameters, add --param {}{point}",
            coefficients.join(", "),
            coefficients.join(",")
        ))
    } else if let [name] = &coefficients[..]
        && name.len() == 1
    {
        let at_values = Outline { parameters: 0, ..equations.outline(&coefficients) };
        at_values.suits(command).then(|| format!("to give {name} values, add --for {name}=1..10"))
    } else {
        None
    }
}

/// The remark on mu, nu or xi, where the text has one and it was read as a product.
fn product(text: &str, names: &[String]) -> Option<String> {
    let mut words = text.split('#').next()?.split(|c: char| !c.is_ascii_alphabetic());
    let word = words
        .find(|word| ["mu", "nu", "xi"].contains(word) && !names.iter().any(|name| name.starts_with(word)))?;
    Some(format!("{word} is read as {}, so write \\{word} for the Greek letter", word.chars().join("*")))
}

/// The commands and flags that take equations which this command does not.
fn for_shape(
    command: &str,
    text: &str,
    naming: &Naming,
    several: &[Name],
    budget: &Budget,
) -> Option<Vec<String>> {
    let has_default = !matches!(command, "solve" | "integral" | "surface")
        && several.is_empty()
        && !naming.variables.iter().flatten().contains(&Name::T);
    let parameter = naming.parameter.or(has_default.then_some(Name::T)).filter(|_| command != "surface");
    let parameters = several.iter().chain(&parameter).map(Name::to_string).collect_vec();
    let equations = Equations::read(text, naming, &parameters, budget)?;
    let outline = equations.outline(&parameters);
    if outline.suits(command) {
        return None;
    }
    let parameters = parameters.into_iter().filter(|name| equations.names.contains(name)).collect_vec();
    let commands = match outline.command() {
        Some(other) => format!("try `conica solve`, or `conica {other}`"),
        None => SOLVE.into(),
    };
    // The degree that an error names may not be the one that the text shows.
    let cleared = outline.has_denominator.then(|| "it is read as multiplied by its divisors".into());
    let remarks = [
        cleared,
        product(text, &equations.names),
        flags(command, &equations, &parameters, naming),
        Some(commands),
    ];
    Some(remarks.into_iter().flatten().collect())
}

/// The error, followed by the flag or the command that would take the problem.
pub(super) fn advised(
    mut error: Error,
    command: &str,
    text: &str,
    naming: &Naming,
    several: &[Name],
    budget: &Budget,
) -> Error {
    let is_parse = matches!(error, Error::Parse { .. });
    let (Error::Parse { message, .. } | Error::Invalid(message)) = &mut error else { return error };
    let remarks = if message.starts_with(UNKNOWN_WORD) {
        vec!["to use the word as a name, list it in --vars or --param".into()]
    } else if message.ends_with(NOT_A_VARIABLE) {
        vec!["list it in --vars, or in --param if it is a coefficient".into()]
    } else if message.contains("`conica ") || message.starts_with("in --") {
        Vec::new()
    } else {
        let is_beyond = !is_parse && command != "solve" && BEYOND.iter().any(|word| message.contains(word));
        for_shape(command, text, naming, several, budget)
            .unwrap_or_else(|| Vec::from_iter(is_beyond.then(|| SOLVE.into())))
    };
    message.extend(remarks.iter().map(|remark| format!("; {remark}")));
    error
}
