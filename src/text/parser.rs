//! The grammar of a problem.
//!
//! ```text
//! problem  = (equation { ";" equation } | matrix) [ "@" point ] [ ";" ]
//! equation = sum [ "=" sum ]
//! point    = "(" sum { ("," | ":") sum } ")"
//! sum      = product { ("+" | "-") product }
//! product  = signed { ("*" | "/") signed | power }
//! signed   = { "+" | "-" } power
//! power    = atom [ "^" signed ]
//! atom     = number | name | "(" sum ")" | "{" sum "}" | "\frac" atom atom
//! ```

use malachite::Integer;

use super::error_at;
use super::expand::{Divisor, Expansion, Quotient};
use super::lexer::{Located, Name, Token};
use crate::error::Error;
use crate::poly::multi::Multi;
use crate::ring::Ring;

const MAX_NESTING: usize = 200;

pub(super) struct Parser<'a> {
    tokens: &'a [Located],
    /// Name i is variable i.
    names: &'a [Name],
    expansion: Expansion,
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
    pub(super) fn new(tokens: &'a [Located], names: &'a [Name], divisor: Divisor) -> Self {
        Self { tokens, names, expansion: Expansion::new(divisor), depth: 0 }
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

    /// Left minus right for each equation.
    pub(super) fn equations(&mut self) -> Result<Vec<Quotient>, Error> {
        let mut equations = Vec::new();
        loop {
            let mut value = self.sum()?;
            let column = self.column();
            if self.eat('=') {
                let right = negate(self.sum()?);
                value =
                    self.expansion.sum(vec![value, right]).map_err(|message| error_at(column, message))?;
            }
            equations.push(value);
            if !self.eat(';') || matches!(self.peek(), Token::End | Token::Symbol('@')) {
                return Ok(equations);
            }
        }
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
        let mut row = vec![(self.column(), self.sum()?)];
        while self.eat(separator) {
            row.push((self.column(), self.sum()?));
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
        let mut summands = vec![first];
        while continues(self) {
            summands.push(self.product()?);
        }
        self.expansion.sum(summands).map_err(|message| error_at(column, message))
    }

    fn product(&mut self) -> Result<Quotient, Error> {
        let mut value = self.signed()?;
        loop {
            let column = self.column();
            let located = |message| error_at(column, message);
            let factor = if self.eat('*') {
                self.signed()?
            } else if self.eat('/') {
                let divisor = self.signed()?;
                self.expansion.invert(divisor).map_err(located)?
            } else if matches!(self.peek(), Token::Name(_) | Token::Fraction | Token::Symbol('(' | '{')) {
                self.power()?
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
        let exponent = self.nested(Self::signed)?;
        self.expansion.power(base, &exponent).map_err(|message| error_at(column, message))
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
        if matches!(token, Token::End) || matches!(token, Token::Symbol(symbol) if !"({".contains(*symbol)) {
            return Err(self.unexpected("a number, a name or '('"));
        }
        self.tokens = &self.tokens[1..];
        match token {
            Token::Number(digits, decimals) => Ok(Quotient {
                top: Multi::constant(digits.clone()),
                bottom: (*decimals > 0).then(|| Multi::constant(Integer::from(10).power(*decimals))),
            }),
            Token::Name(name) => match self.names.iter().position(|known| known == name) {
                Some(index) => Ok(Multi::variable(index).into()),
                None => Err(error_at(column, format!("'{name}' is not one of the variables"))),
            },
            Token::Symbol(open) => {
                let value = self.nested(Self::sum)?;
                self.close(if *open == '(' { ')' } else { '}' }).map(|()| value)
            }
            _ => {
                let (top, bottom) = (self.nested(Self::atom)?, self.nested(Self::atom)?);
                let quotient =
                    self.expansion.invert(bottom).and_then(|inverse| self.expansion.multiply(top, inverse));
                quotient.map_err(|message| error_at(column, message))
            }
        }
    }
}
