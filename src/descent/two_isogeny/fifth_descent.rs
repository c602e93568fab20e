//! The fifth descent: the double covers of a 4-covering, as curves of degree 8.
//!
//! A cover of the third descent is a conic over K = Q(√δ), and the parameters of that conic are the coordinates u of a
//! 4-covering. With (r, s) and (l, m) swapped it is also a conic over a second field K′, whose parameters a and b are
//! the coordinates v of the same curve in another embedding. So a², ab and b² are linear in r, s, l and m. The
//! Hermitian forms aā, ab̄ and bb̄ change sign with the involution of the 4-covering, as those in u do, and are linear in
//! those. Together that gives each vᵢvⱼ as a quadratic form in u, up to one factor λ. At each place λ is fixed up to the
//! curve's local image, so the λ are found by linear algebra.

use itertools::Itertools;
use malachite::Integer;

use super::classes::{Class, Support};
use super::cover_conic::{ConicChart, CoverConic, ExtendedForm};
use super::double_covers::DoubleCovers;
use super::four_coverings::FourCovering;
use super::groups::IsogenyDescent;
use super::quadratic_integer::QuadraticInteger;
use crate::budget::{Budget, Limit, ensure};
use crate::domain::Domain;
use crate::genus_one::pair::{MinimalPair, OcticModels, Octics, Pair, QuarticResidues};
use crate::integer::symbol::Place;
use crate::linear::binary::sums;
use crate::linear::subspace::kernel;
use crate::linear::{Matrix, are_proportional, blend, combine, scale, transpose};
use crate::ring::Ring;

/// The second conic of one cover of the third descent, which serves all the 4-coverings above it.
pub(super) struct FifthDescent {
    chart: ConicChart,
    /// The part of the norm of κ at the good primes.
    forced: Integer,
}

impl FifthDescent {
    pub(super) fn new(
        covers: &DoubleCovers,
        k: Class,
        support: &Support,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let chart = ConicChart::new(CoverConic::swapped(covers, &support.number(k), support)?, budget)?;
        Ok(Self { forced: chart.forced_factor()?, chart })
    }

    /// The models of the covers with points at every place, one from each set of isomorphic ones. Their λ are a coset of
    /// the first descent's Selmer group, or there is none and the 4-covering has no rational point.
    pub(super) fn models(
        &self,
        covering: &FourCovering,
        first: &MinimalPair,
        descent: &IsogenyDescent,
        curve: usize,
    ) -> Result<OcticModels, Limit> {
        let (support, budget) = (&descent.support, &self.chart.budget);
        let (second, products) = self.second_embedding(covering, &first.pair, support)?;
        let change = transpose(&self.chart.parameters()?.concat());
        let octics =
            Octics::new(first, &second.minimal(budget)?, &products, &change, &support.primes, budget)?;

        let (bad, good): (Vec<_>, Vec<_>) = octics
            .local_twists()
            .partition(|(place, _)| support.completions.iter().any(|at| at.place == *place));
        // A good prime shows up only if a model has stayed above the least level there.
        let odd_part = |(place, twist): (Place, &Integer)| match place {
            Place::Prime(p) if twist.remove(&p).0 % 2 == 1 => p,
            _ => Integer::one(),
        };
        let forced: Integer = good.into_iter().map(odd_part).product();
        let classes =
            support.completions.iter().zip(bad).map(|(at, (_, twist))| at.class(&(twist * &forced)));
        let selmer = descent.selmer_of(curve);
        let base = selmer.own.global_class(classes.collect(), support);
        // Translation by a torsion point changes λ by its d.
        let twists = base.into_iter().flat_map(|base| {
            sums(descent.torsion_of(curve).extension(&selmer.first)).map(move |twist| base ^ twist)
        });
        octics.models(twists.map(|twist| support.number(twist) * &forced), budget)
    }

    /// The pair in v, and the products of the four rational parts of a and b as forms on `pair`.
    fn second_embedding(
        &self,
        covering: &FourCovering,
        pair: &Pair,
        support: &Support,
    ) -> Result<(Pair, Matrix<Integer>), Limit> {
        let (delta, budget) = (self.chart.delta(), &self.chart.budget);
        let mut coordinates = pair.receive(&covering.coordinates, budget)?;
        coordinates.rotate_left(2);
        let squares = self.chart.squares()?.map(|form| form.map(|part| combine(&part, &coordinates)));
        let residues = QuarticResidues::new(pair, budget)?;
        let hermitian =
            hermitian_forms(&squares, &pair.receive(&covering.hermitian, budget)?, delta, &residues, budget)?;

        // The squares are those of the parameters times the κ of the second embedding, so their norms tell its norm.
        let [rational, radical] = squares[0].each_ref().map(|part| residues.product(part, part));
        let (norm, square) = (
            blend(&Integer::one(), &rational, &-delta, &radical),
            residues.product(&hermitian[0][0], &hermitian[0][0]),
        );
        let identity = "the norm of a² is a constant times the square of aā";
        ensure(are_proportional(&norm, &square), identity)?;
        let (over, under) =
            norm.iter().zip(&square).find(|(over, _)| !over.is_zero()).ok_or(Limit::Fault(identity))?;
        let bad_part = support.number(support.class(&(over * under * &self.forced)));
        let kappa = self.chart.number_of_norm(&(bad_part * &self.forced))?;
        let root = (kappa.norm() * over * under)
            .sqrt()
            .ok_or(Limit::Fault("the two embeddings are of one curve"))?;

        let factor = kappa.conjugate().scale(under);
        let squares = squares.map(|form| times(&factor, &form, delta));
        let hermitian = hermitian.map(|form| form.map(|part| scale(&part, &root)));
        let [[a0a0, _, a0a1, a1a1], [a0b0, a1b0, a0b1, a1b1], [b0b0, _, b0b1, b1b1]] =
            [0, 1, 2].map(|i| products_of_parts(&squares[i], &hermitian[i], delta));
        let products = vec![a0a0, a0a1, a0b0, a0b1, a1a1, a1b0, a1b1, b0b0, b0b1, b1b1];
        Ok((Pair::new(&self.chart.covering(&kappa).0, budget)?, products))
    }
}

fn times(factor: &QuadraticInteger, [x, y]: &ExtendedForm, delta: &Integer) -> ExtendedForm {
    let QuadraticInteger { rational, radical, .. } = factor;
    [blend(rational, x, &(radical * delta), y), blend(radical, x, rational, y)]
}

/// 2δ times x₀y₀, x₁y₀, x₀y₁ and x₁y₁, for x = x₀ + x₁√δ and y = y₀ + y₁√δ, from xy and xȳ.
fn products_of_parts([s, t]: &ExtendedForm, [h, k]: &ExtendedForm, delta: &Integer) -> [Vec<Integer>; 4] {
    let one = Integer::one();
    [
        blend(delta, s, delta, h),
        blend(delta, t, delta, k),
        blend(delta, t, &-delta, k),
        blend(&one, s, &-&one, h),
    ]
}

/// A rational multiple of aā, ab̄ and bb̄, as combinations of the four forms of a `basis`, from a multiple of a², ab and b².
///
/// They are the one solution of aā·ab = āb·a² and ab̄·ab = bb̄·a² on the curve.
fn hermitian_forms(
    [square, mixed, _]: &[ExtendedForm; 3],
    basis: &[Vec<Integer>],
    delta: &Integer,
    residues: &QuarticResidues,
    budget: &Budget,
) -> Result<[ExtendedForm; 3], Limit> {
    // One equation for each coordinate of a quartic, with a column for each form of the basis.
    let block =
        |form: &Vec<Integer>| transpose(&basis.iter().map(|h| residues.product(h, form)).collect_vec());
    let ([a0, a1], [b0, b1]) = (square.each_ref().map(block), mixed.each_ref().map(block));
    let (minus, none) = (|v: &[Integer]| v.iter().map(|x| -x).collect_vec(), || vec![Integer::zero(); 4]);
    // The unknowns are aā, the two parts of ab̄, and bb̄.
    let equations = (0..a0.len()).flat_map(|i| {
        let (a0, a1, b0, b1) = (&a0[i], &a1[i], &b0[i], &b1[i]);
        [
            [b0.clone(), minus(a0), scale(a1, delta), none()],
            [b1.clone(), minus(a1), a0.clone(), none()],
            [none(), b0.clone(), scale(b1, delta), minus(a0)],
            [none(), b1.clone(), b0.clone(), minus(a1)],
        ]
    });
    let solutions = kernel(&equations.map(|blocks| blocks.concat()).collect_vec(), budget)?.1;
    let [solution] = &solutions[..] else {
        return Err(Limit::Fault("the Hermitian forms of one embedding are linear in those of the other"));
    };
    let (part, zero) = (|i: usize| combine(&solution[4 * i..][..4], basis), || vec![Integer::zero(); 10]);
    Ok([[part(0), zero()], [part(1), part(2)], [part(3), zero()]])
}
