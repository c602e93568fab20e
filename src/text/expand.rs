//! Expands what the parser reads, and refuses anything too large before computing it.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::limits::{
    MAX_BITS, MAX_DEGREE, MAX_DIGITS, MAX_DIVISORS, MAX_EXPONENT, MAX_HELD, MAX_WORDS, MAX_WORK,
};
use super::size;
use super::token::error_at;
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::poly::Poly;
use crate::poly::multi::{Monomial, MultiPoly};
use crate::ring::{Ring, content_within, lcm};

/// What a term takes beside its coefficient's digits.
const WORDS_PER_TERM: u64 = 8;

/// What the factoring of a small denominator counts for.
const FACTORING_WORK: u64 = 1 << 12;

/// Why an expansion ends early.
pub(super) enum Refusal {
    Fault(String),
    Limit(Limit),
}

impl Refusal {
    pub(super) fn at(self, column: usize) -> Error {
        match self {
            Self::Fault(message) => error_at(column, message),
            Self::Limit(limit) => limit.into(),
        }
    }

    pub(super) fn too_large() -> Self {
        Self::Fault(format!("the expanded equation is larger than the limit of {} MB", (MAX_WORDS * 8) >> 20))
    }

    pub(super) fn too_much_work() -> Self {
        "the equation takes too much work to expand".into()
    }
}

impl From<&str> for Refusal {
    fn from(message: &str) -> Self {
        Self::Fault(message.into())
    }
}

impl From<Limit> for Refusal {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// A polynomial in all the names over one in those that may be divided by. They need not be coprime.
#[derive(Clone)]
pub(super) struct Quotient {
    pub top: MultiPoly<Integer>,
    /// `None` stands for 1.
    pub bottom: Option<MultiPoly<Integer>>,
}

impl From<MultiPoly<Integer>> for Quotient {
    fn from(top: MultiPoly<Integer>) -> Self {
        Self { top, bottom: None }
    }
}

/// The name that may be divided by.
#[derive(Clone, Copy)]
pub(super) enum Divisor {
    None,
    Variable(usize),
    /// All of them, in a function that is kept as it is written.
    Every,
    /// All of them, in equations. The first so many are unknowns, and a divisor that has one is noted.
    Noted(usize),
}

/// The expansion of one problem.
pub(super) struct Expansion<'a> {
    divisor: Divisor,
    budget: &'a Budget,
    work: u64,
    /// The words in the values that wait for what is being read.
    pub held: u64,
    /// What must not vanish: the polynomials in the unknowns that were divided by, each once.
    pub nonzero: Vec<MultiPoly<Integer>>,
}

fn largest_bits(a: &MultiPoly<Integer>) -> u64 {
    a.coefficients().map(SignificantBits::significant_bits).max().unwrap_or(0)
}

/// Whether one of the first `count` variables occurs.
pub(super) fn has_unknown(a: &MultiPoly<Integer>, count: usize) -> bool {
    a.terms().iter().any(|(monomial, _)| monomial.exponents().take(count).any(|exponent| exponent > 0))
}

fn check_degree(degree: usize) -> Result<(), Refusal> {
    let too_high = || Refusal::Fault(format!("the degree is higher than the limit of {MAX_DEGREE}"));
    if degree > MAX_DEGREE { Err(too_high()) } else { Ok(()) }
}

/// The coefficients of a polynomial in one variable, lowest degree first.
pub(super) fn dense(a: &MultiPoly<Integer>) -> Vec<Integer> {
    let mut coefficients = vec![Integer::zero(); a.degree() + 1];
    a.terms().iter().for_each(|(monomial, c)| coefficients[monomial.degree()] = c.clone());
    coefficients
}

impl<'a> Expansion<'a> {
    pub(super) fn new(divisor: Divisor, budget: &'a Budget) -> Self {
        Self { divisor, budget, work: 0, held: 0, nonzero: Vec::new() }
    }

    fn spend(&mut self, words: u64) -> Result<(), Refusal> {
        self.work = self.work.saturating_add(words);
        if self.work > MAX_WORK { Err(Refusal::too_much_work()) } else { Ok(()) }
    }

    /// Counts a value as held.
    pub(super) fn hold(&mut self, value: &Quotient) -> Result<(), Refusal> {
        self.held += WORDS_PER_TERM + size::words(&value.top) + value.bottom.as_ref().map_or(0, size::words);
        if self.held > MAX_HELD { Err(Refusal::too_large()) } else { Ok(()) }
    }

    fn product(
        &mut self,
        a: &MultiPoly<Integer>,
        b: &MultiPoly<Integer>,
    ) -> Result<MultiPoly<Integer>, Refusal> {
        check_degree(a.degree() + b.degree())?;
        let bits = largest_bits(a) + largest_bits(b);
        if bits > MAX_BITS {
            return Err(Refusal::Fault(format!("a number is longer than the limit of {MAX_DIGITS} digits")));
        }
        let words = bits / 64 + WORDS_PER_TERM;
        let work = [a, b].iter().map(|f| f.terms().len() as u64).fold(words, u64::saturating_mul);
        if work > MAX_WORDS {
            let degrees = (0..a.variable_count().max(b.variable_count()))
                .map(|v| (a.degree_in(v) + b.degree_in(v) + 1) as u64);
            if degrees.fold(words, u64::saturating_mul) > MAX_WORDS {
                return Err(Refusal::too_large());
            }
        }
        self.spend(work)?;
        size::product(a, b, self.budget)?.ok_or_else(Refusal::too_large)
    }

    /// A product in which `None` stands for 1.
    fn product_of(
        &mut self,
        a: Option<MultiPoly<Integer>>,
        b: Option<MultiPoly<Integer>>,
    ) -> Result<Option<MultiPoly<Integer>>, Refusal> {
        match (a, b) {
            (Some(a), Some(b)) => self.product(&a, &b).map(Some),
            (a, b) => Ok(a.or(b)),
        }
    }

    pub(super) fn multiply(&mut self, a: Quotient, b: Quotient) -> Result<Quotient, Refusal> {
        Ok(Quotient { top: self.product(&a.top, &b.top)?, bottom: self.product_of(a.bottom, b.bottom)? })
    }

    pub(super) fn invert(&mut self, a: Quotient) -> Result<Quotient, Refusal> {
        if a.top.is_zero() {
            return Err("division by zero".into());
        }
        for variable in (0..a.top.variable_count()).filter(|&variable| a.top.degree_in(variable) > 0) {
            match self.divisor {
                Divisor::Variable(allowed) if allowed == variable => {}
                Divisor::Every | Divisor::Noted(_) => {}
                _ => return Err("cannot divide by a variable: multiply the equation through first".into()),
            }
        }
        if let Divisor::Noted(unknowns) = self.divisor {
            self.note(&a.top, unknowns)?;
        }
        Ok(Quotient { top: a.bottom.unwrap_or_else(MultiPoly::one), bottom: Some(a.top) })
    }

    /// Notes the factors of a divisor: all of them if they are quickly found, and else its variables and what is left.
    fn note(&mut self, divisor: &MultiPoly<Integer>, unknowns: usize) -> Result<(), Refusal> {
        if !has_unknown(divisor, unknowns) {
            return Ok(());
        }
        self.spend(size::words(divisor))?;
        let lowest = |v| divisor.terms().iter().map(|(monomial, _)| monomial.exponent(v)).min().unwrap_or(0);
        let monomial = Monomial::new((0..divisor.variable_count()).map(lowest));
        let mut factors = monomial.variables().dedup().map(MultiPoly::variable).collect_vec();
        let content = content_within(divisor.coefficients(), self.budget)?;
        let rest = divisor.over_within(&MultiPoly::new([(monomial, content)]), self.budget)?.magnitude();
        if rest.degree() > 1 && size::is_quickly_factored(&rest) && !self.nonzero.contains(&rest) {
            self.spend(FACTORING_WORK)?;
            factors.extend(rest.irreducible_factors(self.budget)?.into_iter().map(|(factor, _)| factor));
        } else {
            factors.push(rest);
        }
        for factor in factors {
            if has_unknown(&factor, unknowns) && !self.nonzero.contains(&factor) {
                self.nonzero.push(factor);
            }
        }
        if self.nonzero.len() > MAX_DIVISORS {
            return Err(Refusal::Fault(format!(
                "there are more denominators than the limit of {MAX_DIVISORS}"
            )));
        }
        let words: u64 = self.nonzero.iter().map(size::words).sum();
        if words > MAX_WORDS { Err(Refusal::too_large()) } else { Ok(()) }
    }

    /// The gcd if it is quickly found, and otherwise 1.
    fn common_factor(
        &mut self,
        a: &MultiPoly<Integer>,
        b: &MultiPoly<Integer>,
    ) -> Result<MultiPoly<Integer>, Refusal> {
        self.spend(size::words(a) + size::words(b))?;
        Ok(if a == b {
            a.magnitude()
        } else if size::has_quick_gcd_in_several_variables(a, b) {
            a.gcd_within(b, self.budget)?
        } else {
            MultiPoly::one()
        })
    }

    /// An equation without the factors that are known not to vanish.
    pub(super) fn cancel(&mut self, mut equation: MultiPoly<Integer>) -> Result<MultiPoly<Integer>, Refusal> {
        for mut factor in self.nonzero.clone() {
            while !equation.is_zero() && factor.degree() > 0 {
                factor = self.common_factor(&equation, &factor)?;
                equation = equation.over_within(&factor, self.budget)?;
            }
        }
        Ok(equation)
    }

    pub(super) fn power(&mut self, base: Quotient, exponent: &Quotient) -> Result<Quotient, Refusal> {
        let whole = exponent.bottom.as_ref().map_or_else(|| Some(Integer::one()), MultiPoly::as_constant);
        let exponent =
            exponent.top.as_constant().zip(whole).and_then(|(top, bottom)| top.checked_div(&bottom));
        let exponent = exponent.ok_or("an exponent must be an integer")?;
        let size = u64::try_from(exponent.unsigned_abs_ref()).ok().filter(|&size| size <= MAX_EXPONENT);
        let size = size.ok_or_else(|| {
            Refusal::Fault(format!("the exponent is larger than the limit of {MAX_EXPONENT}"))
        })?;
        let base = if exponent.is_negative() { self.invert(base)? } else { base };
        let bottom = base.bottom.map(|bottom| self.raise(&bottom, size)).transpose()?;
        Ok(Quotient { top: self.raise(&base.top, size)?, bottom })
    }

    fn raise(&mut self, base: &MultiPoly<Integer>, exponent: u64) -> Result<MultiPoly<Integer>, Refusal> {
        check_degree(base.degree().saturating_mul(exponent.try_into().unwrap_or(usize::MAX)))?;
        match exponent {
            0 => Ok(MultiPoly::one()),
            1 => self.spend(size::words(base)).map(|()| base.clone()),
            2 => self.product(base, base),
            _ => {
                let half = self.raise(base, exponent / 2)?;
                let square = self.product(&half, &half)?;
                if exponent.is_multiple_of(2) { Ok(square) } else { self.product(&square, base) }
            }
        }
    }

    pub(super) fn sum(&mut self, summands: Vec<Quotient>) -> Result<Quotient, Refusal> {
        let unknowns = match self.divisor {
            Divisor::Every => usize::MAX,
            Divisor::Noted(unknowns) => unknowns,
            _ => 0,
        };
        if summands.iter().filter_map(|summand| summand.bottom.as_ref()).any(|f| has_unknown(f, unknowns)) {
            return summands
                .into_iter()
                .try_fold(MultiPoly::zero().into(), |sum, next| self.cross_sum(sum, next));
        }
        let mut common = None;
        for bottom in summands.iter().filter_map(|summand| summand.bottom.as_ref()) {
            let bottom = Poly::from_coefficients(dense(bottom));
            self.budget.check()?;
            let next = match common {
                Some(common) if !size::has_quick_gcd(&common, &bottom) => {
                    return Err(Refusal::too_much_work());
                }
                Some(common) => lcm(&common, &bottom),
                None => bottom,
            };
            check_degree(next.degree().unwrap_or(0))?;
            // The gcd of long polynomials costs far more than their words.
            self.spend(next.numerators().len() as u64 + crate::domain::bits([&next]) / 4)?;
            common = Some(next);
        }
        let count = summands.iter().map(|summand| summand.top.terms().len()).sum();
        let (mut terms, mut words) = (Vec::with_capacity(count), 0);
        for Quotient { mut top, bottom } in summands {
            if let Some(common) = &common {
                let factor = bottom.map_or_else(
                    || common.clone(),
                    |bottom| common.over(&Poly::from_coefficients(dense(&bottom))),
                );
                top = self.product(&top, &self.sparse(&factor))?;
            }
            words += top.coefficients().map(|c| c.significant_bits() / 64 + WORDS_PER_TERM).sum::<u64>();
            if words > MAX_WORDS {
                return Err(Refusal::too_large());
            }
            terms.extend(top.into_terms());
        }
        self.spend(words)?;
        Ok(Quotient { top: MultiPoly::new(terms), bottom: common.map(|common| self.sparse(&common)) })
    }

    /// a/bg + c/dg = (ad + cb)/bdg. In a function g is 1, so that a stored one asks for no gcd.
    fn cross_sum(&mut self, first: Quotient, second: Quotient) -> Result<Quotient, Refusal> {
        let [bg, dg] = [first.bottom, second.bottom].map(|bottom| bottom.unwrap_or_else(MultiPoly::one));
        let g = match self.divisor {
            Divisor::Every => MultiPoly::one(),
            _ => self.common_factor(&bg, &dg)?,
        };
        let (b, d) = (bg.over_within(&g, self.budget)?, dg.over_within(&g, self.budget)?);
        let top = self.product(&first.top, &d)? + self.product(&second.top, &b)?;
        Ok(Quotient { top, bottom: Some(self.product(&bg, &d)?) })
    }

    fn sparse(&self, a: &Poly) -> MultiPoly<Integer> {
        let variable = match self.divisor {
            Divisor::Variable(variable) | Divisor::Noted(variable) => variable,
            _ => 0,
        };
        let power = |k| Monomial::one().with_exponent(variable, k);
        MultiPoly::new(a.numerators().iter().zip(0..).map(|(c, k)| (power(k), c.clone())))
    }
}
