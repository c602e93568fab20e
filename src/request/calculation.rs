//! The small calculations behind the methods of Python's points, maps and curves.

use malachite::Integer;

use super::given::GivenPoint;
use crate::answer::record::{Record, Value};
use crate::answer::{Over, Text, fields, weierstrass};
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::domain::bits;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::genus_one::map::Model;
use crate::integer::modulus::bits_from_top;
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::text::print::Printer;
use crate::text::problem::{Naming, Source};
use crate::variety::Function;

/// The most bits in the x of a point that is doubled. The double has four times as many.
const MOST_BITS: u64 = 1 << 17;

/// Each writes the field `values`.
pub enum Calculation {
    /// The problem's equations, as polynomials.
    Equations,
    /// The problem is a rational function, which is put in lowest terms.
    LowestTerms,
    /// The coordinates of Σ nᵢ·Pᵢ on a curve of genus one, whose origin follows `@`.
    Combination(Vec<(Integer, GivenPoint)>),
}

impl Calculation {
    pub(super) fn write(&self, text: Text, budget: &Budget, record: &mut Record) -> Result<(), Error> {
        let values = match self {
            Self::Equations => equations(&text, budget)?,
            Self::LowestTerms => {
                let source = all_names(&text, budget)?;
                let (names, [top, bottom]) = (source.names(), source.function::<Integer>()?);
                let value = Function::ratio_within(&top, &bottom, budget)?;
                Value::list([fields::function(&value, &names, Printer::PLAIN)])
            }
            Self::Combination(terms) => {
                let scalars = Naming { variables: Some(Vec::new()), parameter: text.naming.parameter };
                let options = weierstrass::Options { model: Model::Nagell, ..Default::default() };
                match weierstrass::ask_text(text, &options, budget).into_findings()? {
                    Over::Q(found) => combination(&found, terms, &scalars, budget)?,
                    Over::Qt(found) => combination(&found, terms, &scalars, budget)?,
                }
            }
        };
        record.push("values", values);
        Ok(())
    }
}

/// A source in which the parameters are unknowns too.
fn all_names(text: &Text, budget: &Budget) -> Result<Source, Error> {
    Ok(Source::of_all_names(text.problem, text.naming.variables.as_deref(), &text.several)?.within(budget))
}

fn equations(text: &Text, budget: &Budget) -> Result<Value, Error> {
    fn listed<R: Base>(equations: &[MultiPoly<R>], names: &[String], printer: Printer) -> Value {
        Value::list(equations.iter().map(|f| fields::polynomial(f, names, printer)))
    }
    if !text.several.is_empty() {
        let source = all_names(text, budget)?;
        return Ok(listed(&source.equations()?[0], &source.names(), Printer::PLAIN));
    }
    let source = Source::new(text.problem, &text.naming)?.within(budget).with_denominators();
    Ok(if source.parameter_column().is_some() {
        let problem = source.problem::<Poly>()?;
        listed(&problem.equations, &problem.space.variables, Printer::new(&problem.space, false))
    } else {
        let problem = source.problem::<Integer>()?;
        listed(&problem.equations, &problem.space.variables, Printer::PLAIN)
    })
}

/// Adds on the Weierstrass model, and carries the sum back.
fn combination<R: Base>(
    found: &weierstrass::Findings<R>,
    terms: &[(Integer, GivenPoint)],
    scalars: &Naming,
    budget: &Budget,
) -> Result<Value, Error> {
    let map = found.map.as_ref().ok_or(Limit::Fault("a curve with an origin has a Weierstrass model"))?;
    let (space, mut sum) = (found.curve.space(), CurvePoint::Infinity);
    for (n, point) in terms {
        let point = point.spelled()?.source(scalars)?.within(budget).lone_point(Some(space))?;
        sum = map.curve().add(&sum, &multiple(map.curve(), &map.map(&point)?, n, budget)?);
    }
    let point = map.unmap(&sum)?;
    // The coordinates of a singular point stand for only one of its branches, and later sums would use that.
    if found.curve.is_singular() && map.map(&point)? != sum {
        return Err(Error::invalid(
            "the sum is on a second branch through a singular point; add on the Weierstrass model",
        ));
    }
    Ok(fields::point(&point, Printer::new(space, false)))
}

/// [`EllipticCurve::multiply`], within the budget and a bound on the size.
fn multiple<R: Base>(
    curve: &EllipticCurve<R>,
    point: &CurvePoint<R>,
    n: &Integer,
    budget: &Budget,
) -> Result<CurvePoint<R>, Error> {
    let step = if n.is_negative() { curve.negate(point) } else { point.clone() };
    bits_from_top(n.unsigned_abs_ref()).try_fold(CurvePoint::Infinity, |sum, bit| {
        budget.check()?;
        if matches!(&sum, CurvePoint::Affine(x, _) if bits([x.numerator(), x.denominator()]) > MOST_BITS) {
            return Err(Error::invalid("the multiple is too large: it would have over 100000 digits"));
        }
        let double = curve.add(&sum, &sum);
        Ok(if bit { curve.add(&double, &step) } else { double })
    })
}
