//! A rational function by its terms, whatever ring it came from.

use malachite::Integer;

use crate::domain::Domain;
use crate::field::fraction::{Fraction, clear_denominators};
use crate::field::surd::Surd;
use crate::poly::monomial::Monomial;
use crate::poly::multi::Coefficient;
use crate::ring::Ring;
use crate::variety::{BETWEEN_PARAMETERS, Function};

/// A quotient of polynomials over Z in some variables and parameters.
#[derive(Clone)]
pub struct Quotient {
    /// The names of each kind, joined as those of a space's parameters are.
    names: [String; 2],
    /// The numerator and the denominator, from the leading term down.
    pub parts: [Vec<Term>; 2],
    /// Polynomials in the parameters, whose square roots are the variables after those that have names.
    pub radicands: Vec<Vec<Term>>,
}

/// An integer times a monomial in the variables and one in the parameters.
#[derive(Clone)]
pub struct Term {
    /// It is not 0.
    pub coefficient: Integer,
    /// In the variables, and in the parameters.
    pub monomials: [Monomial; 2],
}

/// Appends the terms of `coefficient`·`monomial`.
fn expand<R: Coefficient>(coefficient: &R, monomial: &Monomial, terms: &mut Vec<Term>) {
    let term = |(inner, n): (Monomial, &Integer)| Term {
        coefficient: n.clone(),
        monomials: [monomial.clone(), inner],
    };
    terms.extend(coefficient.integer_terms().map(term));
}

impl Quotient {
    pub(super) fn of_function<R: Coefficient>(
        f: &Function<R>,
        variables: &[String],
        parameters: &str,
    ) -> Self {
        let parts = [f.numerator(), f.denominator()].map(|part| {
            let mut terms = Vec::with_capacity(part.terms().len());
            part.terms().iter().for_each(|(monomial, coefficient)| expand(coefficient, monomial, &mut terms));
            terms
        });
        Self { names: [variables.join(BETWEEN_PARAMETERS), parameters.into()], parts, radicands: Vec::new() }
    }

    pub(super) fn of_fraction<R: Coefficient>(x: &Fraction<R>, parameters: &str) -> Self {
        let parts = [x.numerator(), x.denominator()].map(|part| {
            let mut terms = Vec::with_capacity(1);
            expand(part, &Monomial::one(), &mut terms);
            terms
        });
        Self { names: [String::new(), parameters.into()], parts, radicands: Vec::new() }
    }

    /// Σ surdᵢ·variableᵢ, where a surd beyond the variables stands alone.
    pub(super) fn of_surds<R: Domain>(surds: &[Surd<R>], variables: &[String], parameters: &str) -> Self {
        let parts: Vec<_> = surds.iter().flat_map(|surd| [&surd.rational, &surd.radical]).cloned().collect();
        let (numerators, denominator) = clear_denominators(&parts);
        let (mut top, mut bottom, mut radicands) = (Vec::new(), Vec::new(), Vec::new());
        for (i, (surd, parts)) in surds.iter().zip(numerators.chunks(2)).enumerate() {
            let mut factors = Vec::from_iter((i < variables.len()).then_some(i));
            expand(&parts[0], &Monomial::of(&factors), &mut top);
            if !parts[1].is_zero() {
                factors.push(variables.len() + radicands.len());
                expand(&parts[1], &Monomial::of(&factors), &mut top);
                let mut radicand = Vec::new();
                expand(&surd.radicand, &Monomial::one(), &mut radicand);
                radicands.push(radicand);
            }
        }
        expand(&denominator, &Monomial::one(), &mut bottom);
        Self {
            names: [variables.join(BETWEEN_PARAMETERS), parameters.into()],
            parts: [top, bottom],
            radicands,
        }
    }

    /// The names of the variables, and those of the parameters.
    pub fn names(&self) -> [Vec<&str>; 2] {
        self.names.each_ref().map(|names| names.split_terminator(BETWEEN_PARAMETERS).collect())
    }

    /// The value, if no name occurs.
    pub fn as_rational(&self) -> Option<Fraction<Integer>> {
        let constant = |terms: &[Term]| match terms {
            [] => Some(Integer::zero()),
            [term] if term.monomials.iter().all(|monomial| monomial.degree() == 0) => {
                Some(term.coefficient.clone())
            }
            _ => None,
        };
        Some(Fraction::coprime(constant(&self.parts[0])?, constant(&self.parts[1])?))
    }
}
