//! A problem as text, before it is read.

use itertools::Itertools;

use super::advice::advised;
use super::report::{Answer, Report, Work};
use crate::budget::Budget;
use crate::error::Error;
use crate::symbolic::curve::SymbolicCurve;
use crate::text::problem::{Name, Naming, Source};
use crate::text::spelled::Spelled;
use crate::text::symbolic::read_curve;

/// A problem in the command line's syntax, with any choice of names. A string converts into it.
///
/// ```
/// use conica::Budget;
/// use conica::answer::{Status, Text, quadric};
///
/// let squares = "x^2 + y^2 + z^2 + t^2 = 7";
/// assert_eq!(quadric::ask_text(squares, &Budget::default()).status(), Status::None);
/// let over_q = Text::from(squares).with_variables(["x", "y", "z", "t"])?;
/// assert_eq!(quadric::ask_text(over_q, &Budget::default()).status(), Status::Solved);
/// # Ok::<(), conica::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Text<'a> {
    pub(crate) problem: &'a str,
    pub(crate) naming: Naming,
    /// The parameters if there are more than one. Then the naming has none.
    pub(crate) several: Vec<Name>,
    /// The problem's tokens, if a program gave its numbers and not the text.
    pub(crate) spelled: Option<&'a Spelled>,
}

impl<'a> Text<'a> {
    pub(crate) fn named(problem: &'a str, variables: Option<Vec<Name>>, parameters: &[Name]) -> Self {
        let (parameter, several) = match parameters {
            [one] => (Some(*one), Vec::new()),
            several => (None, several.to_vec()),
        };
        Self { problem, naming: Naming { variables, parameter }, several, spelled: None }
    }

    /// Names the variables, in order. By default they are the names that occur, in natural order.
    ///
    /// # Errors
    /// If one is not a name.
    pub fn with_variables(mut self, names: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, Error> {
        self.naming.variables = Some(names.into_iter().map(|name| name.as_ref().parse()).try_collect()?);
        Ok(self)
    }

    /// Names the parameter of Q(t). By default it is t.
    ///
    /// # Errors
    /// If it is not a name.
    pub fn with_parameter(self, name: &str) -> Result<Self, Error> {
        self.with_parameters([name])
    }

    /// Names any number of parameters. More than one are taken only by [`symbolic`](super::symbolic).
    ///
    /// # Errors
    /// If one is not a name.
    pub fn with_parameters(self, names: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, Error> {
        let names: Vec<Name> = names.into_iter().map(|name| name.as_ref().parse()).try_collect()?;
        Ok(Self::named(self.problem, self.naming.variables, &names))
    }

    /// The naming, for a command that takes at most one parameter.
    pub(super) fn naming(&self) -> Result<&Naming, Error> {
        let refusal = || Error::invalid("several parameters are taken only by answer::symbolic");
        self.several.is_empty().then_some(&self.naming).ok_or_else(refusal)
    }

    pub(super) fn source(&self, budget: &Budget) -> Result<Source, Error> {
        let naming = self.naming()?;
        let source = self.spelled.map_or_else(|| Source::new(self.problem, naming), |it| it.source(naming));
        Ok(source?.within(budget))
    }

    /// The source for a command in which t is an unknown, unless it was named as the parameter.
    pub(super) fn source_of_unknowns(&self, budget: &Budget) -> Result<Source, Error> {
        let naming = self.naming()?;
        let typed = || Source::of_unknowns(self.problem, naming);
        Ok(self.spelled.map_or_else(typed, |it| it.source_of_unknowns(naming))?.within(budget))
    }

    pub(super) fn symbolic_curve(&self, budget: &Budget) -> Result<SymbolicCurve, Error> {
        let one = [self.naming.parameter.unwrap_or(Name::T)];
        let parameters = if self.several.is_empty() { &one } else { &self.several[..] };
        read_curve(self.problem, self.naming.variables.clone(), parameters, budget)
    }

    /// The answer that comes of some work on this problem. An error in it says what to type next.
    pub(super) fn answer<F: Report>(&self, work: Work<F>, budget: &Budget) -> Answer<F> {
        let advise = |error| advised(error, F::COMMAND, self.problem, &self.naming, &self.several, budget);
        Answer::new(self.problem, work.map(|(findings, end)| (findings, end.map_err(advise))).map_err(advise))
    }
}

impl<'a, S: AsRef<str> + ?Sized> From<&'a S> for Text<'a> {
    fn from(problem: &'a S) -> Self {
        Self::named(problem.as_ref(), None, &[])
    }
}

/// Names the option that a fault is in, by its flag, since its columns are not those of the problem.
pub(super) fn in_flag(flag: &str) -> impl Fn(Error) -> Error {
    move |error| {
        if let Error::Limit(_) = error { error } else { Error::invalid(format!("in {flag}: {error}")) }
    }
}
