//! Polynomials and rational functions of several variables, as text and back.
//!
//! Numbered variables are written x, y and z, or x1, x2, … if a fourth or later one occurs.

use std::fmt::{Display, Formatter};
use std::str::FromStr;

use itertools::Itertools;
use malachite::Integer;

use super::algebra::function;
use super::lexer::tokenize;
use super::limits::{MAX_NAME, MAX_VARIABLES};
use super::name::Name;
use super::notation::notation;
use super::print::Printer;
use super::read::Reader;
use super::token::{Token, names_in};
use crate::base::Base;
use crate::budget::Limit;
use crate::descent::log::NamedForm;
use crate::domain::Domain;
use crate::error::Error;
use crate::poly::function::RationalFunction;
use crate::poly::monomial::Monomial;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::variety::Space;
use crate::variety::formula::Formula;

notation! {
    /// In x, y and z, or in x1, x2, … if a fourth or later variable occurs.
    [R: Domain] MultiPoly<R>: |f, style| style.printer().polynomial(f, &standard_names(f.variable_count()));
    /// In the variables of a [`MultiPoly`].
    [R: Domain] RationalFunction<R>: |f, style| style.printer().function(f, &standard_names(f.variable_count()));
    /// In the variables of a [`MultiPoly`].
    [] Monomial: |monomial, style| MultiPoly::new([(monomial.clone(), Integer::one())]).written(style);
    [] Formula: |formula, style| style.printer().function(formula.function(), formula.variables());
}

impl Display for NamedForm {
    fn fmt(&self, f: &mut Formatter<'_>) -> std::fmt::Result {
        f.write_str(&Printer::PLAIN.polynomial(&self.0, self.1))
    }
}

fn standard_names(count: usize) -> Vec<String> {
    Space::standard::<Integer>(count, false).variables
}

/// Words that mean something else in a record.
const KEPT_WORDS: [&str; 3] = ["sqrt", "real", "infinity"];

/// Any spelling of a name that a problem may have, or a word.
impl FromStr for Name {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if KEPT_WORDS.contains(&text.trim()) {
            return Err(Error::invalid(format!(
                "'{}' cannot be a name, since answers use the word",
                text.trim()
            )));
        }
        let spelled = || match tokenize(text, &['π', 'Π'].map(Self::letter)).ok()?[..] {
            [(Token::Name(name), _), _] => Some(name),
            _ => None,
        };
        Self::of_identifier(text.trim()).or_else(spelled).ok_or_else(|| {
            Error::invalid(format!(
                "a name is a Greek letter, or begins with a Latin one and has at most {MAX_NAME} letters, digits \
                 and inner underscores"
            ))
        })
    }
}

/// The name, if a text that declares nothing reads it as it is printed.
pub(super) fn undeclared_name(text: &str) -> Option<Name> {
    match tokenize(text, &[]).ok()?[..] {
        [(Token::Name(name), _), _] if name.to_string() == text => Some(name),
        _ => None,
    }
}

/// The variables are x, y and z, or x1 to x64.
impl<R: Base> FromStr for RationalFunction<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let is_numbered = names_in(&tokenize(text, &[])?).any(|(name, _)| name.index.is_some());
        let names = standard_names(if is_numbered { MAX_VARIABLES } else { 3 });
        let names: Vec<Name> = names.iter().map(|name| name.parse()).try_collect()?;
        Reader::standard(|reader| function(text, &names, reader))
    }
}

/// The variables are x, y and z, or x1 to x64.
impl<R: Base> FromStr for MultiPoly<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let function: RationalFunction<R> = text.parse()?;
        let unit = function.denominator().as_constant().filter(R::is_unit);
        let unit = unit.ok_or_else(|| Error::invalid("this is not a polynomial over the ring"))?;
        Ok(function.numerator().scale(&R::one().over(&unit)))
    }
}

impl FromStr for Monomial {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.parse::<MultiPoly<Integer>>()?.terms() {
            [(monomial, coefficient)] if coefficient.is_one() => Ok(monomial.clone()),
            _ => Err(Error::invalid("this is not a product of variables")),
        }
    }
}

/// Each name is one Latin or Greek letter with optional digits, so `ab` is a product.
impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let names = names_in(&tokenize(text, &[])?).map(|(name, _)| name).unique().collect_vec();
        let function = Reader::standard(|reader| function::<Integer>(text, &names, reader))?;
        let formula = Self::new(&function, &names.iter().map(Name::to_string).collect_vec());
        Ok(formula.ok_or(Limit::Fault("each variable of a formula has a name of its own"))?)
    }
}

/// The text of a formula, if it parses back.
pub(super) fn readable(formula: &Formula) -> Result<String, Error> {
    match formula.variables().iter().find(|name| undeclared_name(name).is_none()) {
        Some(name) => {
            Err(Error::invalid(format!("the name \"{name}\" is not one letter with optional digits")))
        }
        None => Ok(formula.to_string()),
    }
}
