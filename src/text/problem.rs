//! From text to equations, points and numbers over the right ring.

use itertools::Itertools;
use malachite::Integer;

use super::expand::{Divisor, Quotient, Refusal, dense, has_unknown};
use super::lexer::tokenize;
use super::limits::{MAX_HELD, MAX_VARIABLES};
pub(crate) use super::name::Name;
use super::parser::{Parser, Row, Tuple};
use super::paste::tokenize_pasted;
use super::size;
use super::token::{Located, Token, error_at, names_in};
use crate::base::Base;
use crate::budget::Budget;
use crate::elliptic::EllipticCurve;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::linear::form::Form;
use crate::poly::multi::MultiPoly;
use crate::quadric::forms::QuadraticForm;
use crate::quadric::surface::Surface;
use crate::ring::Ring;
use crate::variety::Space;
use crate::variety::point::Point;

/// The caller's choice of names, where it overrides the defaults.
#[derive(Clone, Debug, Default)]
pub(crate) struct Naming {
    pub variables: Option<Vec<Name>>,
    pub parameter: Option<Name>,
}

impl Naming {
    /// The names that the text may have as words.
    pub(super) fn declared(&self) -> Result<Vec<Name>, Error> {
        let variables = self.variables.as_deref().unwrap_or_default();
        check_count(variables.len())?;
        Ok(variables.iter().chain(&self.parameter).copied().collect())
    }
}

/// A problem that has been split into tokens, before its ring is chosen.
pub(crate) struct Source {
    tokens: Vec<Located>,
    variables: Vec<Name>,
    parameter: Option<Name>,
    divisor: Divisor,
    budget: Budget,
}

/// Equations, and perhaps a point.
pub(crate) struct Problem<R> {
    pub equations: Vec<MultiPoly<R>>,
    /// What the text divides by: a zero of one of these is no solution. They are distinct, primitive and
    /// not constant, and homogeneous in a projective space. See [`Source::with_denominators`].
    pub nonzero: Vec<MultiPoly<R>>,
    pub point: Option<Point<R>>,
    pub space: Space,
}

impl Source {
    pub(crate) fn new(text: &str, naming: &Naming) -> Result<Self, Error> {
        Self::of_tokens(tokenize_pasted(text, &naming.declared()?)?, naming)
    }

    /// A source with no default parameter, in which t is an unknown like any other.
    pub(crate) fn of_unknowns(text: &str, naming: &Naming) -> Result<Self, Error> {
        Self::named(tokenize_pasted(text, &naming.declared()?)?, naming.variables.clone(), naming.parameter)
    }

    /// A source whose unknowns are the `variables`, if they are named, and all other names that occur.
    pub(crate) fn of_all_names(
        text: &str,
        variables: Option<&[Name]>,
        words: &[Name],
    ) -> Result<Self, Error> {
        let declared = [variables.unwrap_or_default(), words].concat();
        check_count(declared.len())?;
        let tokens = tokenize_pasted(text, &declared)?;
        let names =
            variables.into_iter().flatten().copied().chain(unknowns(&tokens, None, &[])?).unique().collect();
        Ok(Self::named(tokens, Some(names), None)?.with_denominators())
    }

    /// The names of the variables.
    pub(crate) fn names(&self) -> Vec<String> {
        self.variables.iter().map(Name::to_string).collect()
    }

    /// The equations and their divisors over Z. A point after them is not read.
    pub(crate) fn equations(&self) -> Result<[Vec<MultiPoly<Integer>>; 2], Error> {
        let mut parser = Parser::new(&self.tokens, &self.variables, self.divisor, &self.budget);
        let equations = parser.cleared_equations()?;
        if parser.eat('@') { Ok(equations) } else { parser.end().map(|()| equations) }
    }

    pub(crate) fn has_point(&self) -> bool {
        self.tokens.iter().any(|(token, _)| token.is_among("@"))
    }

    /// A source that is in conica's own notation, and not pasted from elsewhere.
    pub(crate) fn verbatim(text: &str, naming: &Naming) -> Result<Self, Error> {
        Self::of_tokens(tokenize(text, &naming.declared()?)?, naming)
    }

    pub(super) fn of_tokens(tokens: Vec<Located>, naming: &Naming) -> Result<Self, Error> {
        let is_variable =
            |name: &Name| naming.variables.as_ref().is_some_and(|variables| variables.contains(name));
        Self::named(
            tokens,
            naming.variables.clone(),
            naming.parameter.or(Some(Name::T).filter(|t| !is_variable(t))),
        )
    }

    pub(super) fn named(
        tokens: Vec<Located>,
        variables: Option<Vec<Name>>,
        parameter: Option<Name>,
    ) -> Result<Self, Error> {
        let variables = unknowns(&tokens, variables, parameter.as_slice())?;
        let divisor = parameter.map_or(Divisor::None, |_| Divisor::Variable(variables.len()));
        Ok(Self { tokens, variables, parameter, divisor, budget: Budget::unlimited() })
    }

    /// The same source, whose expansion ends with the budget.
    pub(crate) fn within(self, budget: &Budget) -> Self {
        Self { budget: budget.clone(), ..self }
    }

    /// The same source, whose equations may divide by unknowns. Its reader must heed [`Problem::nonzero`].
    pub(crate) fn with_denominators(self) -> Self {
        Self { divisor: Divisor::Noted(self.variables.len()), ..self }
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
        let mut parser = Parser::new(&self.tokens, &names, self.divisor, &self.budget);
        let value = read(&mut parser)?;
        parser.end().map(|()| value)
    }

    fn space<R: Base>(&self, variables: &[Name], projective: bool) -> Space {
        let parameter = R::parameter().and(self.parameter).map(|name| name.to_string());
        Space { variables: variables.iter().map(Name::to_string).collect(), parameter, projective }
    }

    /// Whether the names that variables would get by default include that of the parameter.
    fn has_parameter_among<R: Base>(&self, names: &[Name]) -> bool {
        R::parameter().and(self.parameter).is_some_and(|parameter| names.contains(&parameter))
    }

    /// The equation of `[a1, a2, a3, a4, a6]` or `[a4, a6]`. Its variables are x and y unless they were named.
    fn weierstrass<R: Base>(&self, row: &Row) -> Result<(MultiPoly<R>, Space), Error> {
        let curve = elliptic_curve(&self.scalars::<R>(row)?)?;
        let [usual, other] = [['x', 'y'], ['u', 'v']].map(|letters| letters.map(Name::letter));
        let plane = if self.has_parameter_among::<R>(&usual) { other } else { usual };
        Ok((
            curve.equation(),
            self.space::<R>(if self.variables.len() == 2 { &self.variables } else { &plane }, false),
        ))
    }

    /// A Gram matrix. Its variables are x1, x2, … unless they were named.
    fn matrix<R: Base>(&self, rows: &[Row]) -> Result<(QuadraticForm<R>, Space), Error> {
        check_count(rows.len())?;
        let [usual, other] = ['x', 'y'].map(|letter| {
            (1..).take(rows.len()).map(|index| Name::letter(letter).with_index(Some(index))).collect_vec()
        });
        let numbered = if self.has_parameter_among::<R>(&usual) { other } else { usual };
        let space = self
            .space::<R>(if self.variables.len() == rows.len() { &self.variables } else { &numbered }, true);
        let mut entries = self.scalars(rows.iter().flatten())?.into_iter();
        let gram = rows.iter().map(|row| entries.by_ref().take(row.len()).collect()).collect();
        Ok((QuadraticForm::new(gram)?, space))
    }

    pub(crate) fn problem<R: Base>(&self) -> Result<Problem<R>, Error> {
        self.parse::<R, _>(|parser| {
            let (count, mut nonzero) = (self.variables.len(), Vec::new());
            let (equations, space) = match parser.matrix()?.as_deref() {
                Some([row]) if row.len() > 1 => {
                    self.weierstrass(row).map(|(equation, space)| (vec![equation], space))?
                }
                Some(rows) => self.matrix::<R>(rows).map(|(form, space)| (vec![form.polynomial()], space))?,
                None => {
                    let [equations, divisors] = parser.cleared_equations()?;
                    let equations: Vec<MultiPoly<R>> = self.over_ring(equations)?;
                    nonzero = self.distinct_primitive(self.over_ring(divisors)?)?;
                    let projective =
                        count >= 3 && equations.iter().chain(&nonzero).all(MultiPoly::is_homogeneous);
                    (equations, self.space::<R>(&self.variables, projective))
                }
            };
            let point = parser.eat('@').then(|| self.point(parser.tuple()?, Some(&space)));
            Ok(Problem { equations, nonzero, point: point.transpose()?, space })
        })
    }

    /// A quadratic form, whose scale matters, as a polynomial or a Gram matrix.
    pub(crate) fn form<R: Base>(&self) -> Result<(QuadraticForm<R>, Space), Error> {
        self.parse::<R, _>(|parser| {
            if let Some(rows) = parser.matrix()? {
                return self.matrix(&rows);
            }
            let (count, value) = (self.variables.len(), parser.sum()?);
            let (bottom, top) = (denominator::<R>(&value), self.over_ring::<R>(vec![value.top])?.remove(0));
            if count == 0 || top.terms().iter().any(|(monomial, _)| monomial.degree() != 2) {
                return Err(Error::invalid("every term of a quadratic form has degree 2"));
            }
            let (twice, bottom) = (Form::twice(&top, count), bottom.scaled(2));
            if (top.terms().len() as u64).saturating_mul(size::element_words(&bottom)) > MAX_HELD {
                return Err(Refusal::too_large().at(1));
            }
            let halved = |row: &Vec<R>| row.iter().map(|entry| self.ratio(entry, &bottom, 1)).collect();
            let gram = twice.gram.iter().map(halved).collect::<Result<_, _>>()?;
            Ok((QuadraticForm::new(gram)?, self.space::<R>(&self.variables, true)))
        })
    }

    /// A single value, in which no variable may occur.
    pub(crate) fn value<R: Base>(&self) -> Result<Fraction<R>, Error> {
        self.scalar(&self.parse::<R, _>(|parser| parser.sum())?, 1)
    }

    /// The numerator and denominator of a rational function of the variables, as they are written.
    pub(crate) fn function<R: Base>(self) -> Result<[MultiPoly<R>; 2], Error> {
        let source = Self { divisor: Divisor::Every, ..self };
        let Quotient { top, bottom } = source.parse::<R, _>(|parser| parser.sum())?;
        let mut parts = source.over_ring(vec![top, bottom.unwrap_or_else(MultiPoly::one)])?;
        Ok([parts.remove(0), parts.remove(0)])
    }

    /// Moves the parameter into the coefficients, where each lower power of it takes room too.
    fn over_ring<R: Base>(&self, polynomials: Vec<MultiPoly<Integer>>) -> Result<Vec<MultiPoly<R>>, Error> {
        let t = self.variables.len();
        if polynomials.iter().map(|f| size::dense_words(f, t)).sum::<u64>() > MAX_HELD {
            return Err(Refusal::too_large().at(1));
        }
        Ok(polynomials.into_iter().map(|f| f.absorb(t)).collect())
    }

    /// Without their factors in the parameter alone, and then each once.
    fn distinct_primitive<R: Base>(&self, divisors: Vec<MultiPoly<R>>) -> Result<Vec<MultiPoly<R>>, Error> {
        let primitive = |f: &MultiPoly<R>| {
            self.budget.check()?;
            let is_quick = R::parameter().is_none() || size::have_quick_gcds(f.coefficients());
            if is_quick { Ok(f.primitive().magnitude()) } else { Err(Refusal::too_much_work().at(1)) }
        };
        divisors.iter().map(primitive).process_results(|divisors| divisors.unique().collect())
    }

    fn ratio<R: Base>(&self, top: &R, bottom: &R, column: usize) -> Result<Fraction<R>, Error> {
        self.budget.check()?;
        size::ratio(top, bottom).ok_or_else(|| Refusal::too_much_work().at(column))
    }

    /// The entries of a vector or a matrix, which will be put over one denominator.
    fn scalars<'a, R: Base>(
        &self,
        entries: impl IntoIterator<Item = &'a (usize, Quotient)>,
    ) -> Result<Vec<Fraction<R>>, Error> {
        let (mut values, mut words) = (Vec::new(), 0);
        for (column, value) in entries {
            let value = self.scalar::<R>(value, *column)?;
            words += size::element_words(value.numerator()) + size::element_words(value.denominator());
            if words > MAX_HELD {
                return Err(Refusal::too_large().at(*column));
            }
            values.push(value);
        }
        let is_small = size::can_clear_denominators(&values, &self.budget)?;
        if is_small { Ok(values) } else { Err(Refusal::too_much_work().at(1)) }
    }

    fn scalar<R: Base>(&self, value: &Quotient, column: usize) -> Result<Fraction<R>, Error> {
        if value.bottom.iter().chain([&value.top]).any(|part| has_unknown(part, self.variables.len())) {
            return Err(error_at(column, "a variable cannot appear here"));
        }
        self.ratio(&R::from_integers(dense(&value.top)), &denominator(value), column)
    }

    /// In a projective space, commas may stand for colons.
    fn point<R: Base>(&self, mut tuple: Tuple, space: Option<&Space>) -> Result<Point<R>, Error> {
        tuple.projective |=
            space.is_some_and(|space| space.projective && tuple.coordinates.len() == space.variables.len());
        let values = self.scalars(&tuple.coordinates)?;
        let point = if tuple.projective { Point::projective(&values) } else { Some(Point::affine(&values)) };
        point.ok_or_else(|| error_at(tuple.coordinates[0].0, "a projective point cannot be all zero"))
    }

    /// A point on its own, perhaps of a known space.
    pub(crate) fn lone_point<R: Base>(&self, space: Option<&Space>) -> Result<Point<R>, Error> {
        self.point(self.parse::<R, _>(|parser| parser.tuple())?, space)
    }

    /// The source of a surface. No name is the parameter of a field, and any may be divided by.
    pub(crate) fn of_surface(text: &str, variables: Option<Vec<Name>>) -> Result<Self, Error> {
        Ok(Self::of_unknowns(text, &Naming { variables, parameter: None })?.with_denominators())
    }

    /// The surface, and what must not vanish.
    pub(crate) fn surface(&self) -> Result<(Surface, Vec<MultiPoly<Integer>>), Error> {
        let [equations, nonzero] = self.parse::<Integer, _>(|parser| parser.cleared_equations())?;
        let problem =
            Problem { equations, nonzero, point: None, space: self.space::<Integer>(&self.variables, false) };
        Ok((Surface::new(problem.equation()?, problem.space.clone())?, problem.nonzero))
    }

    /// A source in which only the parameter may be named.
    pub(crate) fn of_scalars(text: &str, parameter: Option<Name>) -> Result<Self, Error> {
        Self::verbatim(text, &Naming { variables: Some(Vec::new()), parameter })
    }
}

fn denominator<R: Base>(value: &Quotient) -> R {
    value.bottom.as_ref().map_or_else(R::one, |bottom| R::from_integers(dense(bottom)))
}

pub(crate) fn elliptic_curve<R: Base>(coefficients: &[Fraction<R>]) -> Result<EllipticCurve<R>, Error> {
    let o = Fraction::zero;
    let a = match coefficients {
        [a4, a6] => [o(), o(), o(), a4.clone(), a6.clone()],
        [_, _, _, _, _] => std::array::from_fn(|i| coefficients[i].clone()),
        other => {
            let count = other.len();
            let fault =
                format!("a curve is [a1, a2, a3, a4, a6] or [a4, a6], but this row has {count} entries");
            return Err(Error::invalid(fault));
        }
    };
    if size::has_quick_discriminant(&a) { EllipticCurve::new(a) } else { Err(Refusal::too_much_work().at(1)) }
}

/// The text around each use of a letter as a name.
pub(crate) fn split_at_name(text: &str, letter: char, declared: &[Name]) -> Result<Vec<String>, Error> {
    let (chars, tokens) =
        (text.chars().collect_vec(), tokenize(text, declared).or_else(|_| tokenize_pasted(text, declared))?);
    let columns =
        names_in(&tokens).filter(|(name, _)| *name == Name::letter(letter)).map(|(_, column)| column);
    let columns = columns.filter(|column| chars.get(column - 1) == Some(&letter));
    let ends = [0].into_iter().chain(columns).chain([chars.len() + 1]).tuple_windows();
    Ok(ends.map(|(after, before)| chars[after..before - 1].iter().collect()).collect())
}

pub(crate) fn check_count(variables: usize) -> Result<(), Error> {
    let too_many = || Error::invalid(format!("there are more variables than the limit of {MAX_VARIABLES}"));
    if variables > MAX_VARIABLES { Err(too_many()) } else { Ok(()) }
}

/// The variables: those that were named, or else the names before any `@` that are not parameters.
pub(super) fn unknowns(
    tokens: &[Located],
    named: Option<Vec<Name>>,
    parameters: &[Name],
) -> Result<Vec<Name>, Error> {
    let variables = named.unwrap_or_else(|| {
        let equations = tokens.split(|(token, _)| matches!(token, Token::Symbol('@'))).next().unwrap_or(&[]);
        let mut names = Vec::new();
        for (name, _) in names_in(equations) {
            if names.len() <= MAX_VARIABLES && !names.contains(&name) && !parameters.contains(&name) {
                names.push(name);
            }
        }
        names.sort_unstable();
        names
    });
    check_count(variables.len())?;
    if variables.iter().chain(parameters).sorted().tuple_windows().any(|(a, b)| a == b) {
        return Err(Error::invalid("the variables and the parameter need different names"));
    }
    Ok(variables)
}

impl<R: Base> Problem<R> {
    /// The equation, if there is just one.
    pub(crate) fn equation(&self) -> Result<&MultiPoly<R>, Error> {
        match &self.equations[..] {
            [equation] if equation.is_zero() => Err(Error::invalid("the equation holds identically")),
            [equation] => Ok(equation),
            many => Err(Error::invalid(format!("expected one equation, found {}", many.len()))),
        }
    }
}
