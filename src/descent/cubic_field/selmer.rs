//! The 2-Selmer group, as a subgroup of K^× modulo squares, and the quartics of its members.
//!
//! A point maps to the class of 4x − θ. The Selmer group is the classes that come from a point at every place.
//! They have even valuations outside S, so they are among those of the [`Relations`] once the factor base
//! generates the class group.

use itertools::Itertools;
use malachite::Integer;

use super::local::sample_points;
use super::two_division::{TwoDivisionField, descent_map};
use crate::budget::{Budget, Limit, ensure};
use crate::descent::covering::{TwoCovering, conic_chart};
use crate::descent::log::Log;
use crate::descent::rank_bound::RankBound;
use crate::elliptic::EllipticCurve;
use crate::field::fraction::Fraction;
use crate::linear::binary::{Eliminator, Span, ones};
use crate::linear::form::Form;
use crate::linear::{blend, divide, scale, transpose};
use crate::number_field::base::FactorBase;
use crate::number_field::field::{Completion, NumberField};
use crate::number_field::order::Element;
use crate::number_field::relations::{Relations, SquareClass};
use crate::number_field::symbols::Separation;
use crate::poly::Poly;
use crate::ring::Ring;

/// GRH is removed unasked up to this discriminant of the field, where that takes some milliseconds. A curve of
/// conductor N has a field of discriminant at most 8N.
const CHEAP_PROOF: f64 = 1e10;

/// A member of the Selmer group: bit i is its coordinate on basis class i.
pub(crate) type SelmerElement = u64;

pub(crate) struct SelmerGroup {
    relations: Relations,
    theta: Element,
    /// f′(θ), which has the class of 4x − θ at a good prime that divides that.
    derivative: Element,
    basis: Vec<SquareClass>,
    /// The symbols of each basis class, above its coordinates.
    by_symbols: Span,
    /// Whether the base is proved, with no hypothesis, to generate the class group.
    is_unconditional: bool,
    pub bad_primes: Vec<Integer>,
    /// It knows the bad primes.
    pub budget: Budget,
}

/// The image of E(Q_p). Its dimension is that of E(Q_p)\[2\], and one more at 2.
fn local_image(
    two_division: &TwoDivisionField,
    completion: &Completion,
    budget: &Budget,
) -> Result<Span, Limit> {
    let TwoDivisionField { field, cubic, theta, .. } = two_division;
    let (dimension, mut image) =
        (completion.degrees().len() - usize::from(completion.p != 2), Span::default());
    if dimension > 0 {
        let visit = |pair: &[Integer; 2]| {
            image.insert(completion.class(&descent_map(field, theta, pair)));
            image.dimension() == dimension
        };
        sample_points(&[&cubic[..], &[Integer::zero()]].concat(), &completion.p, visit, budget)?;
    }
    Ok(image)
}

/// The image of E(R): with roots θ₁ < θ₂ < θ₃ the bounded component has the signs (+, −, −).
fn real_image(
    TwoDivisionField { field, cubic, theta, .. }: &TwoDivisionField,
    budget: &Budget,
) -> Result<Span, Limit> {
    if field.embeddings.real_places == 1 {
        return Ok(Span::default());
    }
    let between = &Poly::from_coefficients(cubic.iter().cloned()).separators(budget)?[1];
    let element = descent_map(field, theta, &[between.numerator().clone(), between.denominator().clone()]);
    let signs = field.signs(&element, budget)?;
    ensure(signs.count_ones() == 2, "a point of the bounded component is below two roots")?;
    Ok([signs.into()].into_iter().collect())
}

/// The products of `classes` whose local classes all lie in the `images`, and one that lies in their translates
/// by `offsets`, if there is any.
pub(super) fn solve_locally(
    classes: &[SquareClass],
    trivial: &SquareClass,
    images: &[Span],
    offsets: &[u32],
) -> (Vec<SquareClass>, Option<SquareClass>) {
    let mut eliminator = Eliminator::default();
    let mut solve = |local: &[u32]| {
        let defects = local.iter().zip(images).map(|(&class, image)| image.reduce(class)).enumerate();
        let failures = defects.flat_map(|(place, defect)| ones(defect as u64).map(move |i| 32 * place + i));
        let factors = eliminator.insert(failures)?.into_iter().filter_map(|i| classes.get(i));
        Some(factors.fold(trivial.clone(), SquareClass::times))
    };
    (classes.iter().filter_map(|class| solve(&class.local)).collect(), solve(offsets))
}

/// A base that generates the class group, with whether that is proved without GRH.
fn generating_base(field: &NumberField, least: f64, budget: &Budget) -> Result<(FactorBase, bool), Limit> {
    // The sieve is quickest at about this bound.
    let log_discriminant = field.log_discriminant();
    let mut base = FactorBase::new(field, least.max(35.0 * (log_discriminant / 19.0).exp()), budget)?;
    let is_proved = log_discriminant < CHEAP_PROOF.ln() && base.prove_generates(field, budget)?;
    if !is_proved {
        base.generate_under_grh(field, budget)?;
    }
    Ok((base, is_proved))
}

impl SelmerGroup {
    /// For a minimal model with no rational point of order 2.
    pub(crate) fn new(
        minimal: &EllipticCurve<Integer>,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let two_division = TwoDivisionField::new(minimal, budget)?;
        let budget = budget.clone().with_factors(two_division.bad_primes.clone());
        let mut images = vec![real_image(&two_division, &budget)?];
        for completion in &two_division.field.completions {
            images.push(local_image(&two_division, completion, &budget)?);
        }
        let TwoDivisionField { mut field, cubic, theta, bad_primes, root_number } = two_division;
        let (discriminant, mut least_bound) = (minimal.discriminant().numerator().clone(), 60.0);
        let (relations, basis, is_unconditional) = loop {
            let (base, is_proved) = generating_base(&field, least_bound, &budget)?;
            least_bound = 2.0 * base.bound();
            let mut relations = Relations::new(field, base, Separation::Squares(&discriminant), &budget)?;
            if relations.collect(|_| false, &budget)? {
                // The norm needs no condition: it is positive, and each valuation of it is even.
                let trivial = relations.trivial_class();
                let basis = solve_locally(&relations.classes(), &trivial, &images, &trivial.local).0;
                // Points are classed by their symbols alone. In the rare case that those fail, a larger base has others.
                if Span::from_iter(basis.iter().map(|class| class.symbols)).dimension() == basis.len() {
                    break (relations, basis, is_proved);
                }
            }
            field = relations.field;
        };
        // A theorem of Monsky, and so a check on the whole computation.
        ensure(
            (basis.len() % 2 == 1) == (root_number < 0),
            "the 2-Selmer rank has the parity of the root number",
        )?;
        let mut by_symbols = Span::default();
        basis
            .iter()
            .zip(0..)
            .for_each(|(class, i)| _ = by_symbols.insert(u128::from(class.symbols) << 64 | 1 << i));

        let order = &relations.field.order;
        let slope = blend(&3.into(), &theta, &cubic[2].scaled(2), order.one());
        let derivative = blend(&Integer::one(), &order.product(&slope, &theta), &cubic[1], order.one());
        log.field("the cubic field", &relations);
        log.note(|| format!("2-Selmer group of {minimal}: rank at most {}", basis.len()));
        Ok(Self { relations, theta, derivative, basis, by_symbols, is_unconditional, bad_primes, budget })
    }

    pub(crate) fn dimension(&self) -> usize {
        self.basis.len()
    }

    /// A bound that follows from the whole Selmer group being known.
    pub(super) fn bound_of(&self, value: usize) -> RankBound {
        if self.is_unconditional { RankBound::proved(value) } else { RankBound::under_grh(value) }
    }

    /// log |D| for the cubic field.
    pub(crate) fn log_discriminant(&self) -> f64 {
        self.relations.field.log_discriminant()
    }

    /// Tries to do without GRH, at a cost that grows as the square root of the field's discriminant.
    pub(crate) fn remove_hypothesis(&mut self) -> Result<(), Limit> {
        self.is_unconditional = self.is_unconditional
            || self.relations.base.prove_generates(&self.relations.field, &self.budget)?;
        Ok(())
    }

    /// The dimension of E(Q_p)\[2\].
    pub(super) fn local_torsion(&self, p: &Integer) -> Result<usize, Limit> {
        let field = &self.relations.field;
        if let Some(completion) = field.completions.iter().find(|completion| completion.p == *p) {
            return Ok(completion.degrees().len() - 1);
        }
        // The form is maximal, so its p-adic roots are its simple roots modulo p.
        let f = Poly::from_coefficients(field.form.iter().cloned());
        let roots = f.roots_modulo(p, &self.budget)?;
        Ok(roots.iter().filter(|root| !(f.derivative().integer_value(root) % p).is_zero()).count().min(2))
    }

    /// The class of the points with this x on the minimal model.
    pub(crate) fn class_of(&self, x: &Fraction<Integer>) -> Result<SelmerElement, Limit> {
        // The denominator is a square.
        let element =
            blend(&x.numerator().scaled(4), self.relations.field.order.one(), &-x.denominator(), &self.theta);
        let symbols = self.relations.symbols.of(&element, &self.derivative);
        u64::try_from(self.by_symbols.reduce(u128::from(symbols) << 64))
            .map_err(|_| Limit::Fault("a point's class is in the Selmer group"))
    }

    /// The quartic of a class α. Its points are the u with u²/α = c₀ + c₁θ, which is a conic, at which −c₁ is a
    /// square. Then 4x = −c₀/c₁. The conic has no bad prime but the curve's.
    pub(crate) fn covering(&self, element: SelmerElement, log: &mut Log) -> Result<TwoCovering, Limit> {
        let chosen = ones(element).map(|i| &self.basis[i]);
        let squares = self
            .relations
            .shrink(&chosen.fold(self.relations.trivial_class(), SquareClass::times), &self.budget)?;
        // The form's order is maximal, so its basis is 1, ζ₁, ζ₂. With γ = m·u²/α = (γ₀, γ₁, γ₂) on it, the conic
        // is γ₁θ₂ = γ₂θ₁, and there m·c₁ = γ₁/θ₁ = γ₂/θ₂ and m·c₀ = γ₀ − m·c₁θ₀.
        let (theta, order) = (&self.theta, &self.relations.field.order);
        ensure(order.denominator.is_one(), "the cubic form is maximal")?;
        let conic = squares.form(&[Integer::zero(), theta[2].clone(), -&theta[1]]).primitive();
        let chart = transpose(
            &conic_chart(&conic, log, &self.budget)?
                .ok_or(Limit::Fault("a Selmer class has a soluble conic"))?,
        );
        let [constant, first, second] = [0, 1, 2].map(|k| along(&squares.form(&order.basis[k]), &chart));

        // Both are taken times h = gcd(θ₁, θ₂), which makes them integral. Then −c₁ is −mh·(mh·c₁) up to a square.
        let common = theta[1].gcd(&theta[2]);
        let (quartic, divisor) = if theta[1].is_zero() { (second, &theta[2]) } else { (first, &theta[1]) };
        let c1 = divide(&quartic, &divisor.over(&common));
        let c0 = blend(&common, &constant, &-&theta[0], &c1);
        Ok(TwoCovering::new(scale(&c1, &-(&squares.m * common)), [c0, scale(&c1, &(-4).into())]))
    }
}

/// The binary quartic that a ternary form is on v₀ + v₁·r + v₂·r².
fn along(form: &Form<Integer>, vectors: &[Vec<Integer>]) -> Vec<Integer> {
    let gram = form.restrict(vectors).gram;
    let entries = |degree: usize| (0..3).cartesian_product(0..3).filter(move |(i, j)| i + j == degree);
    (0..5).map(|degree| entries(degree).map(|(i, j)| &gram[i][j]).sum()).collect()
}
