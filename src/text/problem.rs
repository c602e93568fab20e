//! From text to equations, points and numbers over the right ring.

use std::str::FromStr;

use itertools::Itertools;
use malachite::Integer;

use super::error_at;
use super::expand::{Quotient, dense};
pub(crate) use super::lexer::Name;
use super::lexer::{Located, Token, tokenize};
use super::parser::{Parser, Tuple};
use crate::conic::Conic;
use crate::conic::base::Base;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::poly::Poly;
use crate::poly::multi::{Monomial, Multi};
use crate::ring::Ring;
use crate::variety::Space;
use crate::variety::point::Point;

const MAX_VARIABLES: usize = 64;
const T: Name = Name('t', None);

/// The caller's choice of names, where it overrides the defaults.
#[derive(Clone, Debug, Default)]
pub(crate) struct Naming {
    pub variables: Option<Vec<Name>>,
    pub parameter: Option<Name>,
}

/// A problem that has been split into tokens, before its ring is chosen.
pub(crate) struct Source {
    tokens: Vec<Located>,
    variables: Vec<Name>,
    parameter: Option<Name>,
}

/// Equations, and perhaps a point.
pub(crate) struct Problem<R> {
    pub equations: Vec<Multi<R>>,
    pub point: Option<Point<R>>,
    pub space: Space,
}

fn names_in(tokens: &[Located]) -> impl Iterator<Item = (Name, usize)> {
    tokens.iter().filter_map(
        |(token, column)| if let Token::Name(name) = token { Some((*name, *column)) } else { None },
    )
}

impl Source {
    pub(crate) fn new(text: &str, naming: &Naming) -> Result<Self, Error> {
        let tokens = tokenize(text)?;
        let is_variable =
            |name: &Name| naming.variables.as_ref().is_some_and(|variables| variables.contains(name));
        let parameter = naming.parameter.or(Some(T).filter(|t| !is_variable(t)));
        let variables = match &naming.variables {
            Some(variables) => variables.clone(),
            None => {
                let equations =
                    tokens.split(|(token, _)| matches!(token, Token::Symbol('@'))).next().unwrap_or(&[]);
                names_in(equations)
                    .map(|(name, _)| name)
                    .filter(|name| Some(*name) != parameter)
                    .sorted()
                    .dedup()
                    .collect()
            }
        };
        if variables.len() > MAX_VARIABLES {
            return Err(Error::invalid(format!(
                "there are more variables than the limit of {MAX_VARIABLES}"
            )));
        }
        if variables.iter().chain(&parameter).sorted().tuple_windows().any(|(a, b)| a == b) {
            return Err(Error::invalid("the variables and the parameter need different names"));
        }
        Ok(Self { tokens, variables, parameter })
    }

    /// The column of the parameter's first use. Without one the problem is over Q.
    pub(crate) fn parameter_column(&self) -> Option<usize> {
        names_in(&self.tokens).find(|(name, _)| Some(*name) == self.parameter).map(|(_, column)| column)
    }

    /// Runs `read` on a parser in which the parameter is the variable after the last.
    fn parse<R: Base, T>(&self, read: impl FnOnce(&mut Parser) -> Result<T, Error>) -> Result<T, Error> {
        if R::parameter().is_none()
            && let Some(column) = self.parameter_column()
        {
            return Err(error_at(column, "the parameter of Q(t) cannot appear over Q"));
        }
        let names = self.variables.iter().chain(&self.parameter).copied().collect_vec();
        let mut parser = Parser::new(&self.tokens, &names, self.parameter.map(|_| self.variables.len()));
        let value = read(&mut parser)?;
        parser.end().map(|()| value)
    }

    pub(crate) fn problem<R: Base>(&self) -> Result<Problem<R>, Error> {
        let (equations, tuple) = self.parse::<R, _>(|parser| {
            Ok((parser.equations()?, parser.eat('@').then(|| parser.tuple()).transpose()?))
        })?;
        let count = self.variables.len();
        let equations: Vec<Multi<R>> =
            equations.into_iter().map(|equation| absorb(equation, count)).collect();
        let space = Space {
            variables: self.variables.iter().map(Name::to_string).collect(),
            parameter: R::parameter().and(self.parameter).map(|name| name.to_string()),
            projective: count >= 3 && equations.iter().all(Multi::is_homogeneous),
        };
        let point = tuple.map(|mut tuple| {
            tuple.projective |= space.projective && tuple.coordinates.len() == count;
            self.point(&tuple)
        });
        Ok(Problem { equations, point: point.transpose()?, space })
    }

    fn scalar<R: Base>(&self, value: &Quotient, column: usize) -> Result<Fraction<R>, Error> {
        let top = absorb::<R>(value.top.clone(), self.variables.len()).as_constant();
        let bottom = value.bottom.as_ref().map_or_else(R::one, |bottom| R::from_integers(dense(bottom)));
        Ok(Fraction::ratio(&top.ok_or_else(|| error_at(column, "a variable cannot appear here"))?, &bottom))
    }

    fn point<R: Base>(&self, tuple: &Tuple) -> Result<Point<R>, Error> {
        let values: Vec<_> =
            tuple.coordinates.iter().map(|(column, value)| self.scalar(value, *column)).try_collect()?;
        let point = if tuple.projective { Point::projective(&values) } else { Some(Point::affine(&values)) };
        point.ok_or_else(|| error_at(tuple.coordinates[0].0, "a projective point cannot be all zero"))
    }

    /// A source in which only t may be named.
    fn of_scalars(text: &str) -> Result<Self, Error> {
        Self::new(text, &Naming { variables: Some(Vec::new()), parameter: None })
    }
}

/// Moves the powers of the last variable, the parameter, into the coefficients.
fn absorb<R: Base>(polynomial: Multi<Integer>, parameter: usize) -> Multi<R> {
    let split = |(monomial, c): (Monomial, Integer)| match monomial.exponent(parameter) {
        0 => (monomial, 0, c),
        power => (monomial.with_exponent(parameter, 0), usize::from(power), c),
    };
    let terms = polynomial.into_terms().into_iter().map(split);
    if R::parameter().is_none() {
        return Multi::new(terms.map(|(monomial, _, c)| (monomial, R::integer(c))));
    }
    let groups = terms.map(|(monomial, power, c)| (monomial, (power, c))).into_group_map();
    Multi::new(groups.into_iter().map(|(monomial, powers)| {
        // The terms came in falling order.
        let mut coefficients = vec![Integer::zero(); powers[0].0 + 1];
        powers.into_iter().for_each(|(power, c)| coefficients[power] = c);
        (monomial, R::from_integers(coefficients))
    }))
}

impl<R: Base> Problem<R> {
    /// The equation, if there is just one.
    pub(crate) fn equation(&self) -> Result<&Multi<R>, Error> {
        match &self.equations[..] {
            [equation] if equation.is_zero() => Err(Error::invalid("the equation holds identically")),
            [equation] => Ok(equation),
            many => Err(Error::invalid(format!("expected one equation, found {}", many.len()))),
        }
    }

    /// Reads equations for the library, whose functions take points as arguments.
    fn without_point(text: &str) -> Result<Self, Error> {
        let problem = Source::new(text, &Naming::default())?.problem()?;
        match problem.point {
            Some(_) => Err(Error::invalid("parse the point after '@' on its own, as a Point")),
            None => Ok(problem),
        }
    }
}

impl FromStr for Name {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match tokenize(text)?[..] {
            [(Token::Name(name), _), _] => Ok(name),
            _ => Err(Error::invalid("a name is one letter with optional digits")),
        }
    }
}

impl<R: Base> FromStr for Fraction<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let source = Source::of_scalars(text)?;
        source.scalar(&source.parse::<R, _>(|parser| parser.sum())?, 1)
    }
}

impl FromStr for Poly {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let fraction: Fraction<Self> = text.parse()?;
        fraction
            .numerator()
            .checked_div(fraction.denominator())
            .ok_or_else(|| Error::invalid("this is not a polynomial in t"))
    }
}

impl<R: Base> FromStr for Point<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let source = Source::of_scalars(text)?;
        source.point(&source.parse::<R, _>(|parser| parser.tuple())?)
    }
}

impl<R: Base> FromStr for Conic<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let problem = Problem::without_point(text)?;
        Self::new(problem.equation()?, problem.space.clone())
    }
}
