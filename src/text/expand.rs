//! Expands what the parser reads, and refuses anything too large before computing it.

use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use crate::poly::Poly;
use crate::poly::multi::{Monomial, Multi};
use crate::ring::{Ring, lcm};

/// The most digits in a number, typed or computed.
pub(super) const MAX_DIGITS: usize = 100_000;
const MAX_BITS: u64 = MAX_DIGITS as u64 * 3322 / 1000 + 64;
const MAX_EXPONENT: u64 = 1_000_000;
/// The highest total degree, counting the parameter.
const MAX_DEGREE: usize = 1000;
/// The most words of memory in one expanded polynomial.
const MAX_WORDS: u64 = 1 << 20;
/// The most words handled in expanding one problem.
const MAX_WORK: u64 = 1 << 24;
/// What a term takes beside its coefficient's digits.
const WORDS_PER_TERM: u64 = 8;

/// A polynomial in all the names over one in those that may be divided by. They need not be coprime.
#[derive(Clone)]
pub(super) struct Quotient {
    pub top: Multi<Integer>,
    /// `None` stands for 1.
    pub bottom: Option<Multi<Integer>>,
}

impl From<Multi<Integer>> for Quotient {
    fn from(top: Multi<Integer>) -> Self {
        Self { top, bottom: None }
    }
}

/// The name that may be divided by.
#[derive(Clone, Copy)]
pub(super) enum Divisor {
    None,
    Variable(usize),
    /// Whichever is divided by first.
    Any,
    /// All of them, in an expression that is a single fraction.
    Every,
}

/// The expansion of one problem.
pub(super) struct Expansion {
    divisor: Divisor,
    work: u64,
}

fn largest_bits(a: &Multi<Integer>) -> u64 {
    a.coefficients().map(SignificantBits::significant_bits).max().unwrap_or(0)
}

fn too_large() -> String {
    format!("the expanded equation is larger than the limit of {} MB", (MAX_WORDS * 8) >> 20)
}

/// The coefficients of a polynomial in one variable, lowest degree first.
pub(super) fn dense(a: &Multi<Integer>) -> Vec<Integer> {
    let mut coefficients = vec![Integer::zero(); a.degree() + 1];
    a.terms().iter().for_each(|(monomial, c)| coefficients[monomial.degree()] = c.clone());
    coefficients
}

impl Expansion {
    pub(super) fn new(divisor: Divisor) -> Self {
        Self { divisor, work: 0 }
    }

    fn spend(&mut self, words: u64) -> Result<(), String> {
        self.work = self.work.saturating_add(words);
        if self.work > MAX_WORK { Err("the equation takes too much work to expand".into()) } else { Ok(()) }
    }

    fn product(&mut self, a: &Multi<Integer>, b: &Multi<Integer>) -> Result<Multi<Integer>, String> {
        if a.degree() + b.degree() > MAX_DEGREE {
            return Err(format!("the degree is higher than the limit of {MAX_DEGREE}"));
        }
        let bits = largest_bits(a) + largest_bits(b);
        if bits > MAX_BITS {
            return Err(format!("a number is longer than the limit of {MAX_DIGITS} digits"));
        }
        let (pairs, words) = ((a.terms().len() * b.terms().len()) as u64, bits / 64 + WORDS_PER_TERM);
        if pairs * words > MAX_WORDS {
            let degrees = (0..a.variable_count().max(b.variable_count()))
                .map(|v| (a.degree_in(v) + b.degree_in(v) + 1) as u64);
            if degrees.fold(words, u64::saturating_mul) > MAX_WORDS {
                return Err(too_large());
            }
        }
        self.spend(pairs * words)?;
        Ok(a.times(b))
    }

    /// A product in which `None` stands for 1.
    fn product_of(
        &mut self,
        a: Option<Multi<Integer>>,
        b: Option<Multi<Integer>>,
    ) -> Result<Option<Multi<Integer>>, String> {
        match (a, b) {
            (Some(a), Some(b)) => self.product(&a, &b).map(Some),
            (a, b) => Ok(a.or(b)),
        }
    }

    pub(super) fn multiply(&mut self, a: Quotient, b: Quotient) -> Result<Quotient, String> {
        Ok(Quotient { top: self.product(&a.top, &b.top)?, bottom: self.product_of(a.bottom, b.bottom)? })
    }

    pub(super) fn invert(&mut self, a: Quotient) -> Result<Quotient, String> {
        if a.top.is_zero() {
            return Err("division by zero".into());
        }
        for variable in a.top.terms().iter().flat_map(|(monomial, _)| monomial.variables()) {
            match self.divisor {
                Divisor::Any => self.divisor = Divisor::Variable(variable),
                Divisor::Variable(allowed) if allowed == variable => {}
                Divisor::Every => {}
                _ => return Err("cannot divide by a variable: multiply the equation through first".into()),
            }
        }
        Ok(Quotient { top: a.bottom.unwrap_or_else(Multi::one), bottom: Some(a.top) })
    }

    pub(super) fn power(&mut self, base: Quotient, exponent: &Quotient) -> Result<Quotient, String> {
        let whole = exponent.bottom.as_ref().map_or_else(|| Some(Integer::one()), Multi::as_constant);
        let exponent =
            exponent.top.as_constant().zip(whole).and_then(|(top, bottom)| top.checked_div(&bottom));
        let exponent = exponent.ok_or("an exponent must be an integer")?;
        let size = u64::try_from(exponent.unsigned_abs_ref()).ok().filter(|&size| size <= MAX_EXPONENT);
        let size = size.ok_or_else(|| format!("the exponent is larger than the limit of {MAX_EXPONENT}"))?;
        let base = if exponent.is_negative() { self.invert(base)? } else { base };
        let bottom = base.bottom.map(|bottom| self.raise(&bottom, size)).transpose()?;
        Ok(Quotient { top: self.raise(&base.top, size)?, bottom })
    }

    fn raise(&mut self, base: &Multi<Integer>, exponent: u64) -> Result<Multi<Integer>, String> {
        if base.degree() as u64 * exponent > MAX_DEGREE as u64 {
            return Err(format!("the degree is higher than the limit of {MAX_DEGREE}"));
        }
        match exponent {
            0 => Ok(Multi::one()),
            1 => Ok(base.clone()),
            2 => self.product(base, base),
            _ => {
                let half = self.raise(base, exponent / 2)?;
                let square = self.product(&half, &half)?;
                if exponent.is_multiple_of(2) { Ok(square) } else { self.product(&square, base) }
            }
        }
    }

    pub(super) fn sum(&mut self, summands: Vec<Quotient>) -> Result<Quotient, String> {
        let mut common = None;
        for bottom in summands.iter().filter_map(|summand| summand.bottom.as_ref()) {
            if matches!(self.divisor, Divisor::Every) && bottom.degree() > 0 {
                return Err("write the function as a single fraction".into());
            }
            let bottom = Poly::from_coefficients(dense(bottom));
            let next = common.map_or_else(|| bottom.clone(), |common| lcm(&common, &bottom));
            // The gcd of long polynomials costs far more than their words.
            self.spend(next.numerators().len() as u64 + crate::domain::bits([&next]) / 4)?;
            common = Some(next);
        }
        let (mut terms, mut words) = (Vec::new(), 0);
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
                return Err(too_large());
            }
            terms.extend(top.into_terms());
        }
        self.spend(words)?;
        Ok(Quotient { top: Multi::new(terms), bottom: common.map(|common| self.sparse(&common)) })
    }

    fn sparse(&self, a: &Poly) -> Multi<Integer> {
        let variable = if let Divisor::Variable(variable) = self.divisor { variable } else { 0 };
        let power = |k| Monomial::one().with_exponent(variable, k);
        Multi::new(a.numerators().iter().zip(0..).map(|(c, k)| (power(k), c.clone())))
    }
}
