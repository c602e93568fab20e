//! The 4-coverings above an irreducible quartic y² = g(x, z). See Merriman, Siksek and Smart, *Explicit
//! 4-descents on an elliptic curve*.
//!
//! In the field K = Q(ρ) of a root, a point has x − zρ = c·u²/ξ for a rational c and one of finitely many ξ.
//! That the right side has no terms in ρ² and ρ³ is two quadrics in u. If the quartic pairs trivially with the
//! whole Selmer group, of dimension s, then exactly 2ˢ⁻¹ classes ξ are possible at every place. So relations
//! are collected until that many are found, and neither GRH nor all the units are needed.

use itertools::Itertools;
use malachite::Integer;

use super::local::sample_points;
use super::selmer::{SelmerGroup, solve_locally};
use crate::budget::{Budget, Limit, ensure};
use crate::descent::covering::above::{CoveringsAbove, Level, QuadricCovering};
use crate::descent::log::Log;
use crate::domain::Domain;
use crate::genus_one::invariants::{Quartic, discriminant, of_quartic};
use crate::genus_one::local::positive_values;
use crate::genus_one::pair::Pair;
use crate::integer::symbol::legendre_symbol;
use crate::linear::binary::{Span, ones, sums};
use crate::linear::wide::Wide;
use crate::linear::{divide, scale, transpose};
use crate::number_field::base::FactorBase;
use crate::number_field::field::{Completion, LocalSquareClass, NumberField};
use crate::number_field::relations::{Relations, SquareClass};
use crate::number_field::shrink::Squares;
use crate::number_field::symbols::Separation;
use crate::ring::{Ring, content};

/// The classes of x − zρ at the points over each completion, with their rational multiples. Each is an affine
/// space: a point's class, and the directions.
struct LocalConditions {
    offsets: Vec<LocalSquareClass>,
    directions: Vec<Span>,
}

impl LocalConditions {
    fn new(g: &Quartic<Integer>, field: &NumberField, group: &SelmerGroup) -> Result<Self, Limit> {
        let finite = field.completions.iter().map(|completion| Self::at_prime(g, field, completion, group));
        let spaces: Vec<_> =
            [Self::at_infinity(g, field, &group.budget)].into_iter().chain(finite).try_collect()?;
        let (offsets, directions) = spaces.into_iter().unzip();
        Ok(Self { offsets, directions })
    }

    /// The signs are constant on each interval where g is positive.
    fn at_infinity(
        g: &Quartic<Integer>,
        field: &NumberField,
        budget: &Budget,
    ) -> Result<(LocalSquareClass, Span), Limit> {
        let signs: Vec<_> = positive_values(g, budget)?
            .iter()
            .map(|pair| field.signs(&field.linear(pair), budget))
            .try_collect()?;
        let first = *signs.first().ok_or(Limit::Fault("a Selmer quartic has real points"))?;
        let minus_one = (1 << field.embeddings.real_places) - 1;
        Ok((first, signs.iter().map(|other| other ^ first).chain([minus_one]).map(u64::from).collect()))
    }

    /// The points are a torsor under E(Q_p)/2. Translation by the quartic's own class acts trivially on
    /// x − zρ, and that class is nonzero unless g has a p-adic root.
    fn at_prime(
        g: &Quartic<Integer>,
        field: &NumberField,
        completion: &Completion,
        group: &SelmerGroup,
    ) -> Result<(LocalSquareClass, Span), Limit> {
        let p = &completion.p;
        let non_residue = (2..).map(Integer::from).find(|n| legendre_symbol(n, p) == -1);
        let rationals = [p.clone(), Integer::from(-1)].into_iter().chain(non_residue);
        let mut directions: Span =
            rationals.map(|n| completion.class(&scale(field.order.one(), &n)).into()).collect();

        let of_curve = group.local_torsion(p)? + usize::from(*p == 2);
        let own = of_curve.checked_sub(usize::from(!completion.degrees().contains(&1)));
        let dimension = directions.dimension()
            + own.ok_or(Limit::Fault("a soluble quartic with no root is a nonzero class"))?;
        let mut offset = None;
        let visit = |pair: &[Integer; 2]| {
            let class = completion.class(&field.linear(pair));
            directions.insert(class ^ *offset.get_or_insert(class));
            directions.dimension() == dimension
        };
        sample_points(g, p, visit, &group.budget)?;
        Ok((offset.unwrap_or_default(), directions))
    }

    /// One ξ, and a basis of the quotients between them modulo rational numbers.
    fn solve(&self, relations: &Relations) -> Option<(SquareClass, Vec<SquareClass>)> {
        let (kernel, solution) =
            solve_locally(&relations.classes(), &relations.trivial_class(), &self.directions, &self.offsets);
        let mut seen = Span::default();
        let basis =
            kernel.into_iter().filter(|class| seen.insert(relations.symbols.modulo_rationals(class.symbols)));
        Some((solution?, basis.collect()))
    }
}

/// S has 2, the primes of the leading coefficient and those whose square divides the discriminant. Elsewhere
/// x − zρ has even valuations, and that is the whole local condition.
fn quartic_field(g: &Quartic<Integer>, budget: &Budget) -> Result<(NumberField, f64), Limit> {
    // With c₄ = 16I and c₆ = 32J, the discriminant (4I³ − J²)/27 is (c₄³ − c₆²)/(27·2¹⁰).
    let discriminant = discriminant(&of_quartic(g)).over(&(27 << 10).into());
    let repeated = discriminant.factor(budget)?.primes.into_iter().filter(|(_, exponent)| *exponent >= 2);
    let primes = repeated.chain(g[4].scaled(2).factor(budget)?.primes).map(|(p, _)| p).collect();
    // The sieve is quickest at about this bound.
    let log_discriminant = Wide::of(&discriminant).ln() - 6.0 * Wide::of(&content(g)).ln();
    let bound = (80.0 * (log_discriminant / 20.0).exp()).max(100.0);
    Ok((NumberField::new(divide(g, &content(g)), primes, budget)?, bound))
}

/// On the basis 1, aρ, ζ₂, ζ₃ the element u²/ξ is a multiple of x − zρ.
fn covering(
    squares: &Squares,
    field: &NumberField,
    number: usize,
    log: &mut Log,
    budget: &Budget,
) -> Result<QuadricCovering, Limit> {
    let coordinates = transpose(&field.order.basis);
    let pair = [2, 3].map(|k| squares.form(&coordinates[k]));
    let line = [squares.form(&coordinates[0]), squares.form(&scale(&coordinates[1], &-&field.form[4]))];
    let models = Pair::new(&pair, budget)?.models(budget)?;
    log.pair(|| format!("4-covering {number}"), &models);
    Ok(QuadricCovering { models: models.into(), line: Some(line) })
}

/// For a minimal reduced quartic of a nonzero class in the kernel of the Cassels–Tate pairing.
pub(crate) fn four_coverings(
    g: &Quartic<Integer>,
    group: &SelmerGroup,
    log: &mut Log,
) -> Result<CoveringsAbove, Limit> {
    let (mut field, mut bound) = quartic_field(g, &group.budget)?;
    let budget =
        &group.budget.clone().with_factors(field.completions.iter().map(|completion| completion.p.clone()));
    let (conditions, wanted) = (LocalConditions::new(g, &field, group)?, group.dimension() - 1);
    let solve =
        |relations: &Relations| conditions.solve(relations).filter(|(_, basis)| basis.len() >= wanted);
    let (relations, (first, basis)) = loop {
        let base = FactorBase::new(&field, bound, budget)?;
        let mut relations = Relations::new(field, base, Separation::SquaresAndRationals, budget)?;
        relations.collect(|relations| solve(relations).is_some(), budget)?;
        match solve(&relations) {
            Some(solutions) => break (relations, solutions),
            None => (field, bound) = (relations.field, 2.0 * bound),
        }
    };
    ensure(basis.len() == wanted, "a quartic has half as many 4-coverings as the Selmer group has members")?;
    log.field("  the quartic field", &relations);

    let mut list = Vec::new();
    for choice in sums((0..wanted).map(|i| 1 << i).collect()) {
        let chosen = ones(choice).map(|i| &basis[i]);
        let squares = relations.shrink(&chosen.fold(first.clone(), SquareClass::times), budget)?;
        list.push(covering(&squares, &relations.field, list.len() + 1, log, budget)?);
    }
    Ok(CoveringsAbove { level: Level::Fourth, list })
}
