//! A problem as text, before it is read.

use itertools::Itertools;

use crate::budget::Budget;
use crate::error::Error;
use crate::text::problem::{Naming, Source};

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
}

impl Text<'_> {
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
    pub fn with_parameter(mut self, name: &str) -> Result<Self, Error> {
        self.naming.parameter = Some(name.parse()?);
        Ok(self)
    }

    pub(super) fn source(&self, budget: &Budget) -> Result<Source, Error> {
        Ok(Source::new(self.problem, &self.naming)?.within(budget))
    }

    /// The source for a command in which t is an unknown, unless it was named as the parameter.
    pub(super) fn source_of_unknowns(&self, budget: &Budget) -> Result<Source, Error> {
        Ok(Source::of_unknowns(self.problem, &self.naming)?.within(budget))
    }
}

impl<'a, S: AsRef<str> + ?Sized> From<&'a S> for Text<'a> {
    fn from(problem: &'a S) -> Self {
        Self { problem: problem.as_ref(), naming: Naming::default() }
    }
}

/// Names the option that a fault is in, by its flag, since its columns are not those of the problem.
pub(super) fn in_flag(flag: &str) -> impl Fn(Error) -> Error {
    move |error| {
        if let Error::Limit(_) = error { error } else { Error::invalid(format!("in {flag}: {error}")) }
    }
}
