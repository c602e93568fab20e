//! The commands and their flags.

use std::num::NonZeroU16;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::RangedI64ValueParser;
use clap::{Arg, Args, Parser, ValueEnum};
use clap_complete::Shell;
use malachite::Integer;

use super::family::Family;
use super::values::{bound, integer, one_of, picture, problem, seconds};
use crate::answer::{Format, conic, form, search, weierstrass};
use crate::classical::Angle;
use crate::descent::two_isogeny::open::Method;
use crate::genus_one::map::Model;
use crate::integral::options::{IntegralSearch, MOST_DIGITS, MOST_POINTS};
use crate::mordell_weil::options::{MAX_HEIGHT_DIGITS, MAX_SATURATION, PointSearch};
use crate::request::{METHODS, Question, Request, Shard, most};
use crate::search::{MAX_BOUND, lattice};
use crate::solve::system::{MAX_SOLUTIONS, SolveOptions};
use crate::text::classical::ANGLES;
use crate::text::problem::Name;

/// Finds the rational points of an equation, exactly.
///
/// Every answer is "solved" (checked exactly), "none" (with the obstruction) or "unknown" (with the
/// limit reached). The exit code is 0 for the first two, 3 for "unknown" and 2 for bad input.
#[derive(Parser)]
#[command(
    name = "conica",
    version,
    after_help = "Examples:\n  conica \"x^3 + y^3 = 6\"\n  conica conic \"x^2 + y^2 = t^2 + 1\""
)]
pub(super) enum Program {
    #[command(flatten)]
    Answer(Box<Command>),

    /// Print the script that completes conica's commands and flags in a shell
    #[command(after_help = "Example:\n  conica completions bash")]
    Completions {
        /// The shell
        shell: Shell,
    },

    /// Print the man page, or write all the pages to a directory
    #[command(after_help = "Examples:\n  conica man\n  conica man man1")]
    Man {
        /// Where to write conica.1 and a page for each command
        directory: Option<PathBuf>,
    },
}

// The commands that answer problems with records. A doc comment would replace the program's own.
#[derive(Parser)]
pub(super) enum Command {
    /// Recognise any equation or system, and list its rational solutions; this is the default command
    #[command(after_help = "Examples:
  conica solve \"x^3 + y^3 = 9\" --points 6
  conica solve \"a/(b+c) + b/(a+c) + c/(a+b) = 4\" --positive
  conica solve \"xyz = 13, x + y + z = 13\"
  conica solve \"x^2 + y^2 = a^2 + 1\" --param a")]
    #[command(mut_args(without(&["plot", "checkpoint"])))]
    Solve(With<SolveFlags>),

    /// Solve and parametrize a conic over Q or Q(t)
    #[command(after_help = "Examples:
  conica conic \"x^2 + y^2 = t^2 + 1\"
  conica conic \"13x^2 + 17y^2 = z^2\" --trace
  conica conic \"a x^2 + b y^2 = a + b @ (1, 1)\" --param a,b
  conica conic \"x^2 + y^2 = 25 @ (3, 4)\" --points 12 --plot circle.svg
  conica conic --file conics.txt --format json --output results.jsonl --resume")]
    #[command(mut_args(without(&["checkpoint"])))]
    Conic(With<ConicOptions>),

    /// Solve and parametrize a quadric in any number of variables over Q or Q(t)
    #[command(after_help = "Examples:
  conica quadric \"x^2 + y^2 + z^2 = 2027\"
  conica quadric \"x^2 + t*y^2 = (t + 1)*z^2 + t^3*w^2\"")]
    #[command(mut_args(without(&["plot", "checkpoint"])))]
    Quadric(Common),

    /// Find a section and a parametrization of a surface; --param names the section's variable
    #[command(after_help = "Examples:
  conica surface \"x^2 + y^2 = z^4 + 1\"
  conica surface \"x^2 + y^2 - z^2 = 1\" --param x")]
    #[command(mut_args(without(&["plot", "checkpoint"])))]
    Surface(Common),

    /// Diagonalise a quadratic form, given as a polynomial or a Gram matrix, or answer a question on it
    #[command(after_help = "Examples:
  conica form \"x^2 + xy + 5y^2 - 3z^2\"
  conica form \"[[1, 0], [0, t]]\" --represent \"t + 4\"
  conica form \"x^2 + y^2\" --equivalent \"2x^2 + 2y^2\"")]
    #[command(mut_args(without(&["plot", "checkpoint"])))]
    Form(With<FormOptions>),

    /// Find the genus of a plane curve over Q or Q(t), and parametrize it if that is 0
    #[command(after_help = "Examples:
  conica curve \"x^3 + y^3 = 3xy\"
  conica curve \"(x^2 + y^2)^2 = 2(x^2 - y^2)\" --plot lemniscate.svg
  conica curve \"y^2 = x^2 (x + t)\"")]
    #[command(mut_args(without(&["checkpoint"])))]
    Curve(Common),

    /// Turn a plane curve of genus 1 or two quadrics into Weierstrass form, with maps both ways
    #[command(after_help = "Examples:
  conica weierstrass \"x^3 + y^3 = 1729 @ (9, 10)\" --map \"(1, 12)\"
  conica weierstrass \"x^2 + y^2 = 1 + 3x^2y^2\"
  conica weierstrass \"y^2 = x^4 + t*x + 1\" --trace
  conica weierstrass \"x^2 + 5y^2 = z^2; x^2 - 5y^2 = w^2\" --model split")]
    #[command(mut_args(without(&["checkpoint"])))]
    Weierstrass(With<WeierstrassOptions>),

    /// List the points of y^2 = f(x), or of two quadrics, up to a height
    #[command(after_help = "Examples:
  conica search \"y^2 = x^6 + x^2 + 1\" --bound 100000
  conica search \"a^2 + 5b^2 = c^2; a^2 - 5b^2 = d^2\" --bound 10^7 --shard 1/2 --checkpoint first.json")]
    #[command(mut_args(without(&["plot"])))]
    Search(With<SearchOptions>),

    /// Bound the rank of an elliptic curve over Q and find its generators
    #[command(after_help = "Examples:
  conica points \"y^2 = x^3 + 877x\"
  conica points \"[0, -284, 0, -60492, 0]\" --method strong --trace --coverings
  conica points \"x^3 + y^3 = 9\"")]
    Points(With<PointsOptions>),

    /// Find every integer point of a conic or an elliptic curve, with proof
    #[command(after_help = "Examples:
  conica integral \"x^2 - 61y^2 = 1\"
  conica integral \"1/x + 1/y = 1/12\"
  conica integral \"x(x + 1)/2 = y^2\" --bound 10^30")]
    #[command(mut_args(without(&["plot", "checkpoint"])))]
    Integral(With<IntegralOptions>),

    /// Solve congruent n, concordant M N, progression k l m, reciprocals n or altitude n
    #[command(mut_arg("problem", |name| name.index(1).value_name("NAME").help("The problem's name [default: read standard input]")))]
    #[command(after_help = "Examples:
  conica problem congruent 157
  conica problem congruent 23 --angle 120
  conica problem concordant 142 -426
  conica problem \"concordant -n n\" --for n=5..100 --step 8 --only-primes --format csv --plot heights.svg")]
    Problem {
        #[command(flatten)]
        common: Common,

        #[command(flatten)]
        options: ProblemOptions,
    },

    /// Recheck results that were stored as JSON, without searching
    ///
    /// A record is "verified" if all that it claims holds, "partial" or "unchecked" if some or all of it
    /// cannot be rechecked, and "rejected" if a claim is false. A rejection makes the exit code 1.
    #[command(mut_arg("problem", |file| file.value_name("FILE").help("The records, one a line [default: read standard input]")))]
    #[command(mut_args(without(&["checkpoint", "vars", "param", "plot", "for", "step", "only_primes"])))]
    #[command(after_help = "Example:\n  conica verify results.jsonl")]
    Verify(Common),
}

/// Keeps the common flags that [`Command::check`] refuses out of a command's help.
fn without(refused: &'static [&str]) -> impl FnMut(Arg) -> Arg {
    |flag| if refused.contains(&flag.get_id().as_str()) { flag.hide(true) } else { flag }
}

impl Command {
    /// Makes the name and numbers of a classical problem one line, as they are in a file. What is given to
    /// `verify` names a file, unless it is a record itself.
    pub(super) fn with_words_joined(mut self) -> Self {
        if let Self::Problem { common: Common { problem: Some(name), .. }, options } = &mut self {
            name.extend(options.numbers.drain(..).map(|number| format!(" {number}")));
        } else if let Self::Verify(Common { problem, file, .. }) = &mut self
            && let Some(path) = problem.take_if(|text| !text.starts_with('{'))
        {
            *file = Some(path.into());
        }
        self
    }

    /// Refuses the combinations of flags that clap cannot describe.
    pub(super) fn check(&self) -> Result<(), &'static str> {
        let common = self.common();
        let is_family = common.family.range.is_some();
        let is_one_search =
            common.is_single() && matches!(self, Self::Search(_) | Self::Points(_) | Self::Problem { .. });
        match self {
            Self::Verify(_) if is_family || common.vars.is_some() || !common.param.is_empty() => {
                Err("verify takes the problems and their names from the records")
            }
            _ if common.param.len() > 1
                && (common.plot.is_some() || !self.question().takes_several_parameters()) =>
            {
                Err(
                    "several parameters are taken by conic and weierstrass, without --points, --map, --unmap or --plot",
                )
            }
            _ if common.checkpoint.is_some() && !is_one_search => Err(
                "--checkpoint saves one problem of search, points or problem; a batch takes --output and --resume",
            ),
            _ if common.shard.is_some() && common.is_single() && !is_one_search => {
                Err("--shard divides a batch, or one problem of search, points or problem")
            }
            _ if common.plot.is_none() => Ok(()),
            Self::Points(_) | Self::Problem { .. } if is_family => Ok(()),
            Self::Conic(_) | Self::Curve(_) | Self::Weierstrass(_) | Self::Points(_)
                if common.is_single() && !common.resume =>
            {
                Ok(())
            }
            _ => Err("--plot draws one problem of conic, curve, weierstrass or points, without --resume; \
                      or the heights in a family (--for) of points or problem"),
        }
    }

    /// The question, with the flags that bear on each problem.
    pub(super) fn request(&self) -> Request {
        let common = self.common();
        Request {
            question: self.question(),
            time_limit: common.time_limit,
            threads: common.threads,
            primes: common.primes.clone(),
            timings: common.timings,
            shard: common.shard.filter(|_| common.is_single()),
            checkpoint: common.checkpoint.clone(),
            variables: common.vars.clone(),
            parameters: common.param.clone(),
            is_latex: common.format == FormatName::Latex,
        }
    }

    fn question(&self) -> Question {
        match self {
            Self::Solve(with) => Question::Solve(with.options.for_library()),
            Self::Conic(with) => Question::Conic(with.options.for_library()),
            Self::Quadric(_) => Question::Quadric,
            Self::Surface(_) => Question::Surface,
            Self::Form(with) => Question::Form(with.options.for_library()),
            Self::Curve(_) => Question::Curve,
            Self::Weierstrass(with) => Question::Weierstrass(with.options.for_library()),
            Self::Search(with) => {
                Question::Search(search::Options { bound: with.options.bound, ..Default::default() })
            }
            Self::Points(with) => Question::Points(with.options.for_library(), with.options.known.clone()),
            Self::Integral(with) => Question::Integral(with.options.for_library()),
            Self::Problem { options, .. } => Question::Problem(options.angle),
            Self::Verify(_) => Question::Verify,
        }
    }

    pub(super) fn common(&self) -> &Common {
        match self {
            Self::Conic(With { common, .. })
            | Self::Form(With { common, .. })
            | Self::Weierstrass(With { common, .. })
            | Self::Solve(With { common, .. })
            | Self::Search(With { common, .. })
            | Self::Points(With { common, .. })
            | Self::Integral(With { common, .. })
            | Self::Problem { common, .. }
            | Self::Quadric(common)
            | Self::Surface(common)
            | Self::Curve(common)
            | Self::Verify(common) => common,
        }
    }
}

#[derive(Args)]
pub(super) struct Common {
    /// An equation, with a known point after "@" if there is one [default: read standard input]
    #[arg(allow_hyphen_values = true, value_parser = problem)]
    pub problem: Option<String>,

    /// Read one problem a line from PATH, or from standard input for "-"
    #[arg(long, value_name = "PATH", conflicts_with = "problem")]
    pub file: Option<PathBuf>,

    /// How to write the answers
    #[arg(long, value_enum, default_value_t = FormatName::Text)]
    pub format: FormatName,

    /// The time allowed for each problem; 0 for no limit
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Duration,

    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroU16>,

    /// The variables, in order [default: the names that occur, in natural order]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    vars: Option<Vec<Name>>,

    /// The parameter of the field Q(t); with a known point, conic and weierstrass take several [default: t]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    param: Vec<Name>,

    /// Known factors, tried before any search for them
    #[arg(long, value_name = "NUMBERS", value_delimiter = ',', value_parser = integer)]
    pub primes: Vec<Integer>,

    /// Add the time taken to each answer
    #[arg(long)]
    pub timings: bool,

    /// Draw the curve and its points, or the heights in a family, as SVG
    #[arg(long, value_name = "FILE.svg", value_parser = picture)]
    pub plot: Option<PathBuf>,

    /// Write the answers to FILE, which must be new or empty, and keep FILE.journal for --resume
    #[arg(long, value_name = "FILE", help_heading = "Long runs")]
    pub output: Option<PathBuf>,

    /// Go on from the answers that are already in the output file, if there are any
    #[arg(long, requires = "output", help_heading = "Long runs")]
    pub resume: bool,

    /// Save the progress of one search in FILE, and go on from there if it exists
    #[arg(long, value_name = "FILE", help_heading = "Long runs")]
    pub checkpoint: Option<PathBuf>,

    /// Do only part K of N: of the problems of a batch, or of the search for one problem
    #[arg(long, value_name = "K/N", help_heading = "Long runs")]
    pub shard: Option<Shard>,

    #[command(flatten)]
    pub family: Family,
}

impl Common {
    /// Whether there is one problem, and not a batch.
    pub(super) fn is_single(&self) -> bool {
        self.problem.is_some() && self.family.range.is_none()
    }

    /// Whether the curves of one problem are to be drawn.
    pub(super) fn is_drawn(&self) -> bool {
        self.plot.is_some() && self.is_single()
    }

    /// The names that a problem may have as words.
    pub(super) fn declared(&self) -> Vec<Name> {
        self.vars.iter().flatten().chain(&self.param).copied().collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum FormatName {
    /// Short and aligned, for people
    Text,
    /// One object a line
    Json,
    /// A table of the main fields, with a header
    Csv,
    /// A PARI/GP statement that sets `answer`
    Gp,
    /// Sage statements that set `answer`
    Sage,
    /// Magma statements that set `answer`
    Magma,
    /// A displayed array
    Latex,
}

impl FormatName {
    /// The format of each answer by itself. A table has none.
    pub(super) fn for_library(self) -> Option<Format> {
        match self {
            Self::Text => Some(Format::Text),
            Self::Json => Some(Format::Json),
            Self::Csv => None,
            Self::Gp => Some(Format::Gp),
            Self::Sage => Some(Format::Sage),
            Self::Magma => Some(Format::Magma),
            Self::Latex => Some(Format::Latex),
        }
    }
}

#[derive(Args)]
pub(super) struct With<Options: Args> {
    #[command(flatten)]
    pub options: Options,

    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
#[group(multiple = false)]
pub(super) struct FormOptions {
    /// Find a nonzero vector on which the form takes VALUE; 0 asks for a zero
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    pub represent: Option<String>,

    /// Find a zero none of whose coordinates is 0
    #[arg(long)]
    pub nowhere_zero: bool,

    /// Split off as many hyperbolic planes as possible
    #[arg(long)]
    pub split: bool,

    /// Find a change of variables that turns the form into FORM
    #[arg(long, value_name = "FORM", allow_hyphen_values = true)]
    pub equivalent: Option<String>,
}

impl FormOptions {
    pub(super) fn for_library(&self) -> form::Question<String, String> {
        match self {
            Self { represent: Some(value), .. } => form::Question::Represent(value.clone()),
            Self { equivalent: Some(other), .. } => form::Question::Equivalent(other.clone()),
            Self { nowhere_zero: true, .. } => form::Question::NowhereZero,
            Self { split: true, .. } => form::Question::Split,
            _ => form::Question::Diagonal,
        }
    }
}

#[derive(Args)]
pub(super) struct WeierstrassOptions {
    /// The model to end on
    #[arg(long, value_enum, default_value_t = ModelName::Minimal)]
    pub model: ModelName,

    /// Show each step's map, curve and point
    #[arg(long)]
    pub trace: bool,

    /// Carry a point of the input to the Weierstrass curve; may be repeated
    #[arg(long, value_name = "POINT")]
    pub map: Vec<String>,

    /// Carry a point (X, Y), or "infinity", back to the input; may be repeated
    #[arg(long, value_name = "POINT")]
    pub unmap: Vec<String>,

    /// Add the discriminant and j, and over Q the conductor, bad fibres and torsion
    #[arg(long)]
    pub invariants: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum ModelName {
    /// The reduced minimal model over Q, and the short one over Q(t)
    Minimal,
    /// Y^2 = X^3 + AX + B
    Short,
    /// Y^2 = X^3 + a2 X^2 + a4 X + a6, from step 7; needs no factoring
    Nagell,
    /// Y^2 = X(X + A)(X + B), from step 8, if it exists
    Split,
}

impl WeierstrassOptions {
    pub(super) fn for_library(&self) -> weierstrass::Options<String, String> {
        let model = match self.model {
            ModelName::Minimal => Model::Minimal,
            ModelName::Short => Model::Short,
            ModelName::Nagell => Model::Nagell,
            ModelName::Split => Model::Split,
        };
        let (map, unmap) = (self.map.clone(), self.unmap.clone());
        weierstrass::Options { model, trace: self.trace, invariants: self.invariants, map, unmap }
    }
}

#[derive(Args)]
pub(super) struct SearchOptions {
    /// The largest numerator and denominator of x, or the largest coordinate on two quadrics
    #[arg(long, value_name = "H", default_value_t = search::Options::default().bound, value_parser = bound::<{ lattice::MAX_BOUND }>)]
    pub bound: u64,
}

#[derive(Args)]
pub(super) struct PointsOptions {
    /// Which coverings to search: the best, or those of one of the papers' algorithms
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = one_of(METHODS))]
    pub method: Method,

    /// A point to start from, on the model given; may be repeated
    #[arg(long, value_name = "POINT")]
    pub known: Vec<String>,

    /// Without a proved basis, saturate the generators at every prime up to P
    #[arg(long, value_name = "P", default_value_t = PointSearch::default().saturate)]
    #[arg(value_parser = clap::value_parser!(u32).range(2..=i64::from(MAX_SATURATION)))]
    pub saturate: u32,

    /// Try to prove a basis even if that takes until the time limit; a cheap proof is made anyway
    #[arg(long)]
    pub prove_basis: bool,

    /// Print N correct digits of the heights and the regulator, at most 10000
    #[arg(long, value_name = "N", default_value_t = PointSearch::default().digits)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_HEIGHT_DIGITS)))]
    pub digits: u32,

    /// Give no bound on the rank that assumes GRH; this may take longer, or leave no bound
    #[arg(long)]
    pub unconditional: bool,

    /// With no point of order 2 and a very large discriminant, the height of x to search before the descent
    #[arg(long, value_name = "H", default_value_t = PointSearch::default().bound, value_parser = bound::<MAX_BOUND>)]
    pub bound: u64,

    /// Show the conics and coverings of the descent
    #[arg(long)]
    pub trace: bool,

    /// List the curve's homogeneous spaces, with the fate of each
    #[arg(long)]
    pub coverings: bool,
}

impl PointsOptions {
    /// Without the known points, which are on the model given.
    pub(super) fn for_library(&self) -> PointSearch {
        let Self { method, saturate, prove_basis, digits, unconditional, bound, trace, coverings, .. } =
            *self;
        PointSearch {
            method,
            saturate,
            prove_basis,
            digits,
            unconditional,
            bound,
            trace,
            coverings,
            ..PointSearch::default()
        }
    }
}

#[derive(Args)]
pub(super) struct IntegralOptions {
    /// Of infinitely many points, list those with coordinates up to H [default: enough to show how they begin]
    #[arg(long, value_name = "H", value_parser = integer)]
    pub bound: Option<Integer>,

    /// List at most N points, and at most N families
    #[arg(long, value_name = "N", default_value_t = IntegralSearch::default().max_points, value_parser = bound::<MOST_POINTS>)]
    pub max_points: u64,

    /// Give up on a recurrence whose coefficients have more than N digits
    #[arg(long, value_name = "N", default_value_t = IntegralSearch::default().max_digits, value_parser = bound::<MOST_DIGITS>)]
    pub max_digits: u64,

    /// In genus one, use no bound on the rank that assumes GRH; this may take longer, or leave the list unproved
    #[arg(long)]
    pub unconditional: bool,
}

impl IntegralOptions {
    pub(super) fn for_library(&self) -> IntegralSearch {
        let Self { max_points, max_digits, unconditional, .. } = *self;
        IntegralSearch { bound: self.bound.clone(), max_points, max_digits, unconditional }
    }
}

#[derive(Args)]
pub(super) struct SolveFlags {
    /// List N solutions, or all if there are fewer [default: all of finitely many, else up to 10]
    #[arg(long, value_name = "N", value_parser = RangedI64ValueParser::<usize>::new().range(1..=MAX_SOLUTIONS as i64))]
    pub points: Option<usize>,

    /// Take only solutions whose values are all positive; by default the first
    #[arg(long)]
    pub positive: bool,
}

impl SolveFlags {
    pub(super) fn for_library(&self) -> SolveOptions {
        SolveOptions { count: self.points, positive: self.positive }
    }
}

#[derive(Args)]
pub(super) struct ProblemOptions {
    /// The problem's integers
    #[arg(index = 2, allow_negative_numbers = true)]
    numbers: Vec<String>,

    /// For congruent numbers, the triangle's angle in degrees [default: 90]
    #[arg(long, value_parser = one_of(ANGLES))]
    pub angle: Option<Angle>,
}

#[derive(Args)]
pub(super) struct ConicOptions {
    /// How to find the point
    #[arg(long, value_enum, default_value_t = ConicMethod::Lattice)]
    pub method: ConicMethod,

    /// Show the steps of the descent; implies --method descent
    #[arg(long)]
    pub trace: bool,

    /// List N points of small height
    #[arg(long, value_name = "N", value_parser = RangedI64ValueParser::<usize>::new().range(1..=most::CONIC_POINTS as i64))]
    pub points: Option<usize>,
}

impl ConicOptions {
    pub(super) fn for_library(&self) -> conic::Options {
        conic::Options {
            descent: self.method == ConicMethod::Descent,
            trace: self.trace,
            points: self.points,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum ConicMethod {
    /// Lattice reduction: quick, with small points
    Lattice,
    /// Legendre's descent, as in Hillgarter's thesis
    Descent,
}
