//! The grammar of a problem.
//!
//! ```text
//! problem  = (equation { (";" | ",") equation } | matrix) [ "@" point ] [ ";" ]
//! equation = sum [ "=" sum ]
//! point    = "(" sum { ("," | ":") sum } ")"
//! sum      = product { ("+" | "-") product }
//! product  = signed { ("*" | "/") signed | power }
//! signed   = { "+" | "-" } power
//! power    = atom [ "^" signed ]
//! atom     = number | name | "(" sum ")" | "{" sum "}" | "\frac" atom atom
//! ```
//!
//! The lexer cuts an argument of `\frac` that has no braces down to one character.

use malachite::Integer;

use super::ambiguity::check_comma;
use super::expand::{Divisor, Expansion, Quotient, Refusal};
use super::limits::{MAX_DEGREE, MAX_NESTING};
use super::name::Name;
use super::token::{Located, Token, error_at};
use crate::budget::Budget;
use crate::error::Error;
use crate::poly::multi::{Monomial, MultiPoly};
use crate::ring::Ring;

/// How the refusal of a name ends.
pub(crate) const NOT_A_VARIABLE: &str = "is not one of the variables";

pub(super) struct Parser<'a> {
    tokens: &'a [Located],
    /// Name i is variable i.
    names: &'a [Name],
    expansion: Expansion<'a>,
    depth: usize,
}

/// Values, each after its column.
pub(super) type Row = Vec<(usize, Quotient)>;

/// The coordinates of a point, and whether colons joined them.
pub(super) struct Tuple {
    pub coordinates: Row,
    pub projective: bool,
}

fn negate(a: Quotient) -> Quotient {
    Quotient { top: -a.top, bottom: a.bottom }
}

impl<'a> Parser<'a> {
    pub(super) fn new(
        tokens: &'a [Located],
        names: &'a [Name],
        divisor: Divisor,
        budget: &'a Budget,
    ) -> Self {
        Self { tokens, names, expansion: Expansion::new(divisor, budget), depth: 0 }
    }

    fn peek(&self) -> &'a Token {
        &self.tokens[0].0
    }

    pub(super) fn column(&self) -> usize {
        self.tokens[0].1
    }

    pub(super) fn eat(&mut self, symbol: char) -> bool {
        let found = matches!(self.peek(), Token::Symbol(next) if *next == symbol);
        self.tokens = &self.tokens[usize::from(found)..];
        found
    }

    fn unexpected(&self, expected: &str) -> Error {
        let found = match self.peek() {
            Token::Number(..) => "a number".into(),
            Token::Name(name) => format!("'{name}'"),
            Token::Symbol(symbol) => format!("'{symbol}'"),
            Token::Fraction => "'\\frac'".into(),
            Token::End => "the end".into(),
        };
        error_at(self.column(), format!("expected {expected}, found {found}"))
    }

    fn close(&mut self, bracket: char) -> Result<(), Error> {
        if self.eat(bracket) { Ok(()) } else { Err(self.unexpected(&format!("'{bracket}'"))) }
    }

    pub(super) fn end(&mut self) -> Result<(), Error> {
        self.eat(';');
        if *self.peek() == Token::End { Ok(()) } else { Err(self.unexpected("an operator or the end")) }
    }

    /// Counts a value as held, and passes it on.
    fn kept(&mut self, value: Quotient) -> Result<Quotient, Error> {
        self.expansion.hold(&value).map(|()| value).map_err(|refusal| refusal.at(self.column()))
    }

    /// Reads on while `waiting` is held.
    fn beside<T>(
        &mut self,
        waiting: &Quotient,
        read: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let held = self.expansion.held;
        self.expansion.hold(waiting).map_err(|refusal| refusal.at(self.column()))?;
        read(self).inspect(|_| self.expansion.held = held)
    }

    /// Left minus right for each equation.
    pub(super) fn equations(&mut self) -> Result<Vec<Quotient>, Error> {
        let (mut equations, mut before_comma) = (Vec::new(), None);
        loop {
            let start = self.tokens;
            let mut value = self.sum()?;
            let column = self.column();
            if self.eat('=') {
                let right = negate(self.sum()?);
                value = self.expansion.sum(vec![value, right]).map_err(|refusal| refusal.at(column))?;
            }
            equations.push(self.kept(value)?);
            let written = &start[..start.len() - self.tokens.len()];
            before_comma.map_or(Ok(()), |(before, comma)| check_comma(before, comma, written))?;
            before_comma = Some((written, self.column())).filter(|_| self.peek().is_among(","));
            let goes_on = self.eat(';') || self.eat(',');
            if !goes_on || matches!(self.peek(), Token::End | Token::Symbol('@')) {
                return Ok(equations);
            }
        }
    }

    /// The equations as polynomials, and the polynomials that must not vanish since they were divided by.
    pub(super) fn cleared_equations(&mut self) -> Result<[Vec<MultiPoly<Integer>>; 2], Error> {
        let equations = self.equations()?.into_iter().map(|equation| self.expansion.cancel(equation.top));
        let equations = equations.collect::<Result<_, _>>().map_err(|refusal| refusal.at(1))?;
        let mut nonzero = std::mem::take(&mut self.expansion.nonzero);
        nonzero.sort_by(MultiPoly::cmp_as_factors);
        Ok([equations, nonzero])
    }

    /// A matrix as `[[a, b], [c, d]]` or `[a, b; c, d]`, if one comes next.
    pub(super) fn matrix(&mut self) -> Result<Option<Vec<Row>>, Error> {
        if !self.eat('[') {
            return Ok(None);
        }
        let nested = *self.peek() == Token::Symbol('[');
        let mut rows = Vec::new();
        while rows.is_empty() || self.eat(if nested { ',' } else { ';' }) {
            rows.push(if nested { self.tuple()?.coordinates } else { self.row(',')? });
        }
        self.close(']').map(|()| Some(rows))
    }

    fn row(&mut self, separator: char) -> Result<Row, Error> {
        let mut row = Vec::new();
        while row.is_empty() || self.eat(separator) {
            let (column, value) = (self.column(), self.sum()?);
            row.push((column, self.kept(value)?));
        }
        Ok(row)
    }

    pub(super) fn tuple(&mut self) -> Result<Tuple, Error> {
        let bracket = [('(', ')'), ('[', ']')].into_iter().find(|(open, _)| self.eat(*open));
        let (_, close) = bracket.ok_or_else(|| self.unexpected("a point such as (1, 2) or (1 : 2 : 1)"))?;
        let mut coordinates = self.row(':')?;
        let projective = coordinates.len() > 1;
        if !projective && self.eat(',') {
            coordinates.extend(self.row(',')?);
        }
        self.close(close)?;
        Ok(Tuple { coordinates, projective })
    }

    pub(super) fn sum(&mut self) -> Result<Quotient, Error> {
        let (column, first) = (self.column(), self.product()?);
        let continues = |parser: &Self| matches!(parser.peek(), Token::Symbol('+' | '-'));
        if !continues(self) {
            return Ok(first);
        }
        let (held, mut summands) = (self.expansion.held, Vec::with_capacity(8));
        summands.push(self.kept(first)?);
        while continues(self) {
            let summand = self.product()?;
            summands.push(self.kept(summand)?);
        }
        self.expansion.held = held;
        self.expansion.sum(summands).map_err(|refusal| refusal.at(column))
    }

    /// The start of a product that needs no expanding: a sign, a whole number and powers of names, as in `-3*x^2*y`.
    fn term(&mut self) -> Option<Quotient> {
        let (is_negative, mut rest) = match self.tokens {
            [(Token::Symbol(sign @ ('+' | '-')), _), rest @ ..] => (*sign == '-', rest),
            rest => (false, rest),
        };
        let (mut coefficient, mut monomial, mut is_first) = (Integer::one(), Monomial::one(), true);
        loop {
            let factor = match rest {
                [(Token::Symbol('*'), _), factor @ ..] if !is_first => factor,
                factor => factor,
            };
            let (base, exponent, after) = match factor {
                [(base, _), (Token::Symbol('^'), _), (Token::Number(exponent, 0), _), after @ ..] => {
                    (base, exponent.as_word().and_then(|word| usize::try_from(word).ok()), after)
                }
                [(base, _), after @ ..] => (base, Some(1), after),
                [] => break,
            };
            match (base, exponent) {
                _ if after.first().is_some_and(|(next, _)| next.is_among("^")) => break,
                (Token::Number(number, 0), Some(1)) if is_first => coefficient = number.clone(),
                (Token::Name(name), Some(exponent @ 1..)) if exponent <= MAX_DEGREE - monomial.degree() => {
                    let Some(variable) = self.names.iter().position(|known| known == name) else { break };
                    monomial.raise(variable, exponent);
                }
                _ => break,
            }
            (rest, is_first) = (after, false);
        }
        if is_first {
            return None;
        }
        self.tokens = rest;
        Some(MultiPoly::term(monomial, if is_negative { -coefficient } else { coefficient }).into())
    }

    fn product(&mut self) -> Result<Quotient, Error> {
        let mut value = self.term().map_or_else(|| self.signed(), Ok)?;
        loop {
            let column = self.column();
            let located = |refusal: Refusal| refusal.at(column);
            let factor = if self.eat('*') {
                self.beside(&value, Self::signed)?
            } else if self.eat('/') {
                let divisor = self.beside(&value, Self::signed)?;
                self.expansion.invert(divisor).map_err(located)?
            } else if matches!(self.peek(), Token::Name(_) | Token::Fraction | Token::Symbol('(' | '{')) {
                self.beside(&value, Self::power)?
            } else {
                return Ok(value);
            };
            value = self.expansion.multiply(value, factor).map_err(located)?;
        }
    }

    fn signed(&mut self) -> Result<Quotient, Error> {
        let mut negative = false;
        loop {
            if self.eat('-') {
                negative ^= true;
            } else if !self.eat('+') {
                return self.power().map(|value| if negative { negate(value) } else { value });
            }
        }
    }

    fn power(&mut self) -> Result<Quotient, Error> {
        let base = self.atom()?;
        let column = self.column();
        if !self.eat('^') {
            return Ok(base);
        }
        let exponent = self.beside(&base, |parser| parser.nested(Self::signed))?;
        self.expansion.power(base, &exponent).map_err(|refusal| refusal.at(column))
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Result<Quotient, Error>) -> Result<Quotient, Error> {
        if self.depth == MAX_NESTING {
            return Err(error_at(
                self.column(),
                format!("the nesting is deeper than the limit of {MAX_NESTING}"),
            ));
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }

    fn atom(&mut self) -> Result<Quotient, Error> {
        let (token, column) = (self.peek(), self.column());
        if matches!(token, Token::End)
            || matches!(token, Token::Symbol(symbol) if !matches!(symbol, '(' | '{'))
        {
            return Err(self.unexpected("a number, a name or '('"));
        }
        self.tokens = &self.tokens[1..];
        match token {
            Token::Number(digits, decimals) => Ok(Quotient {
                top: MultiPoly::constant(digits.clone()),
                bottom: (*decimals > 0).then(|| MultiPoly::constant(Integer::from(10).power(*decimals))),
            }),
            Token::Name(name) => match self.names.iter().position(|known| known == name) {
                Some(index) => Ok(MultiPoly::variable(index).into()),
                None => Err(error_at(column, format!("'{name}' {NOT_A_VARIABLE}"))),
            },
            Token::Symbol(open) => {
                let value = self.nested(Self::sum)?;
                self.close(if *open == '(' { ')' } else { '}' }).map(|()| value)
            }
            _ => {
                let top = self.nested(Self::atom)?;
                let bottom = self.beside(&top, |parser| parser.nested(Self::atom))?;
                let quotient =
                    self.expansion.invert(bottom).and_then(|inverse| self.expansion.multiply(top, inverse));
                quotient.map_err(|refusal| refusal.at(column))
            }
        }
    }
}
