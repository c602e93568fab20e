//! What is asked, apart from the problem that it is asked of.

use std::num::NonZeroU16;
use std::path::PathBuf;
use std::time::Duration;

use itertools::Itertools;
use malachite::Integer;

use super::calculation::Calculation;
use super::given::Given;
use super::shard::Shard;
use crate::answer::{Text, conic, form, search, weierstrass};
use crate::classical::Angle;
use crate::descent::two_isogeny::open::Method;
use crate::error::Error;
use crate::integral::options::IntegralSearch;
use crate::mordell_weil::options::PointSearch;
use crate::solve::system::SolveOptions;
use crate::text::problem::Name;
use crate::text::spelled::Spelled;

pub const METHODS: &[(&str, Method)] = &[
    ("auto", Method::Auto),
    ("weak", Method::Weak),
    ("strong", Method::Strong),
    ("macleod4", Method::MacLeod4),
    ("macleod8", Method::MacLeod8),
];

pub const ANGLES: &[(&str, Angle)] = crate::text::classical::ANGLES;

/// The largest value of each option.
pub mod most {
    pub const CONIC_POINTS: u64 = 100_000;
    pub const SOLUTIONS: u64 = crate::solve::system::MAX_SOLUTIONS as u64;
    pub const SEARCH_BOUND: u64 = crate::search::lattice::MAX_BOUND;
    pub const SIEVE_BOUND: u64 = crate::search::MAX_BOUND;
    pub const SATURATION: u64 = crate::mordell_weil::options::MAX_SATURATION as u64;
    pub const HEIGHT_DIGITS: u64 = crate::mordell_weil::options::MAX_HEIGHT_DIGITS as u64;
    pub const INTEGRAL_POINTS: u64 = crate::integral::options::MOST_POINTS;
    pub const RECURRENCE_DIGITS: u64 = crate::integral::options::MOST_DIGITS;
}

/// A command with its own options.
pub enum Question {
    Solve(SolveOptions),
    Conic(conic::Options),
    Quadric,
    Surface,
    Form(form::Question<String, String>),
    Curve,
    Weierstrass(weierstrass::Options<String, String>),
    Search(search::Options),
    /// With the known points, which are on the model given.
    Points(PointSearch, Vec<String>),
    Integral(IntegralSearch),
    Problem(Option<Angle>),
    Verify,
    Calculate(Calculation),
}

impl Question {
    pub fn command(&self) -> &'static str {
        match self {
            Self::Solve(_) => "solve",
            Self::Conic(_) => "conic",
            Self::Quadric => "quadric",
            Self::Surface => "surface",
            Self::Form(_) => "form",
            Self::Curve => "curve",
            Self::Weierstrass(_) => "weierstrass",
            Self::Search(_) => "search",
            Self::Points(..) => "points",
            Self::Integral(_) => "integral",
            Self::Problem(_) => "problem",
            Self::Verify => "verify",
            Self::Calculate(_) => "calculate",
        }
    }

    pub fn takes_several_parameters(&self) -> bool {
        match self {
            Self::Conic(options) => options.points.is_none(),
            Self::Weierstrass(options) => options.map.is_empty() && options.unmap.is_empty(),
            Self::Calculate(_) => true,
            _ => false,
        }
    }
}

/// A question, with the options that all commands have.
pub struct Request {
    pub question: Question,
    /// For each problem.
    pub time_limit: Duration,
    /// All cores by default.
    pub threads: Option<NonZeroU16>,
    /// Known factors.
    pub primes: Vec<Integer>,
    /// Whether the record says how long it took.
    pub timings: bool,
    /// The part of one problem's search to do.
    pub shard: Option<Shard>,
    /// Where that search is saved.
    pub checkpoint: Option<PathBuf>,
    pub(crate) variables: Option<Vec<Name>>,
    pub(crate) parameters: Vec<Name>,
    pub(crate) is_latex: bool,
}

impl Request {
    /// With the default of every option.
    pub fn new(question: Question) -> Self {
        Self {
            question,
            time_limit: Duration::from_secs(60),
            threads: None,
            primes: Vec::new(),
            timings: false,
            shard: None,
            checkpoint: None,
            variables: None,
            parameters: Vec::new(),
            is_latex: false,
        }
    }

    /// Names the variables and the parameters. An empty list leaves the default.
    pub fn with_names(mut self, variables: &[String], parameters: &[String]) -> Result<Self, Error> {
        let read = |names: &[String]| names.iter().map(|name| name.parse::<Name>()).try_collect();
        self.variables = (!variables.is_empty()).then(|| read(variables)).transpose()?;
        self.parameters = read(parameters)?;
        Ok(self)
    }

    /// The time limit that a number of seconds stands for, where 0 is none.
    pub fn time_limit(seconds: f64) -> Option<Duration> {
        // A time too short or too long for a `Duration` must not turn into 0, or into an error.
        if seconds > 0.0 {
            Some(Duration::from_secs_f64(seconds.clamp(1e-9, 1e15)))
        } else {
            (seconds == 0.0).then_some(Duration::MAX)
        }
    }

    /// Whether a problem is one that a mistyped flag would be taken for. Others may begin with a minus sign.
    pub fn resembles_flag(problem: &str) -> bool {
        let is_word = |rest: &str| rest.bytes().take_while(u8::is_ascii_alphabetic).count() > 2;
        problem.strip_prefix("--").is_some_and(is_word)
    }

    pub(super) fn spelled(&self, given: &Given) -> Result<Spelled, Error> {
        given.spelled(self.variables.as_deref().unwrap_or_default())
    }

    pub(super) fn text<'a>(&self, problem: &'a str) -> Text<'a> {
        Text::named(problem, self.variables.clone(), &self.parameters)
    }
}
