//! The group of rational points of an elliptic curve: rank bounds and generators.

use itertools::Itertools;
use malachite::Integer;

use super::basis_proof::{Saturated, saturate};
use super::forecast::Forecast;
use super::options::{MAX_HEIGHT_DIGITS, MAX_SATURATION, PointSearch, USUAL_DIGITS};
use super::rounds::Rounds;
use super::schedule::Reach;
use super::small_points;
use crate::budget::{Budget, Limit, ensure};
use crate::descent::log::Log;
use crate::descent::rank_bound::{RankBound, RankProof};
use crate::descent::spaces::HomogeneousSpace;
use crate::descent::two_isogeny::open::Method;
use crate::domain::bits;
use crate::elliptic::basis::Basis;
use crate::elliptic::height::HeightDigits;
use crate::elliptic::index_bound::BasisProof;
use crate::elliptic::torsion::Torsion;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::ring::Ring;
use crate::search::MAX_BOUND;

/// With no point of order 2, the descent may not end from a discriminant of this many bits.
const LARGE_DISCRIMINANT: u64 = 170;

/// A conjecture that a result rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hypothesis {
    /// The generalised Riemann hypothesis, for the characters of the class group of one cubic field.
    Grh,
}

/// What is known of the group E(Q).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MordellWeil {
    /// The torsion subgroup.
    pub torsion: Torsion,
    /// Independent points of infinite order, by rising height. Their number is a lower bound on the rank.
    pub generators: Vec<CurvePoint<Integer>>,
    /// An upper bound on the rank, proved from what `assumes` lists. There is none if the descent did not end.
    pub upper_bound: Option<usize>,
    /// The argument that gave it.
    pub rank_proof: Option<RankProof>,
    /// The hypotheses that the upper bound rests on. The generators never rest on any.
    pub assumes: Vec<Hypothesis>,
    /// The canonical heights of the generators, normalised as in PARI.
    pub heights: Vec<f64>,
    /// The determinant of their height pairing.
    pub regulator: f64,
    /// The heights and the regulator with as many correct digits as [`PointSearch::digits`] asks for. If the time
    /// runs out on those there are 13, or rarely none.
    pub digits: Option<HeightDigits>,
    /// No prime up to this divides the index of the generators and torsion in their saturation.
    pub saturated_to: u32,
    /// The witness that no prime at all divides that index. It is sought once the bounds on a positive rank meet.
    pub basis_proof: Option<BasisProof>,
    /// Why the bounds on the rank differ. It is `None` exactly when they meet.
    pub limit: Option<Limit>,
    /// If they differ, how far the open coverings were searched, by rising height.
    pub searched: Vec<Reach>,
    /// If they differ by one after the quick rounds of search, what is predicted of the missing generator.
    pub forecast: Option<Forecast>,
    /// The conics and coverings that were used, in words.
    pub trace: Vec<String>,
    /// The homogeneous spaces of this curve, up to 4096 of them.
    pub coverings: Vec<HomogeneousSpace>,
}

impl MordellWeil {
    /// Whether the generators and the torsion generate all of E(Q), given what [`assumes`](Self::assumes) lists.
    pub fn has_basis(&self) -> bool {
        self.upper_bound == Some(self.generators.len())
            && (self.generators.is_empty() || self.basis_proof.is_some())
    }

    /// Whether that is proved with no hypothesis.
    pub fn basis_proved(&self) -> bool {
        self.has_basis() && self.assumes.is_empty()
    }
}

impl EllipticCurve<Integer> {
    /// Bounds the rank and looks for generators until the bounds meet or the budget ends.
    ///
    /// The generators are saturated, LLL-reduced, and of all ±P + T the ones with the shortest x on the
    /// minimal model. That work may go on for a third of a second past the budget.
    ///
    /// # Errors
    /// If an option is out of range or does not suit the curve, a known point is not on it, or a limit is
    /// reached before the torsion is known, or, with the rank known, while its coverings are listed.
    ///
    /// # Cost
    /// That of factoring the discriminant, and about exp(ĥ/12) for a generator of height ĥ on the best
    /// isogenous curve. At rank 1 it is about N·ĥ for the conductor N, if that is less. All of rayon's threads are used.
    ///
    /// ```
    /// use conica::{Budget, EllipticCurve, Integer, PointSearch};
    ///
    /// let curve: EllipticCurve<Integer> = "[-25, 0]".parse()?;
    /// let group = curve.points(&PointSearch::default(), &Budget::default())?;
    /// assert_eq!(group.upper_bound, Some(1));
    /// assert_eq!(group.generators, ["(-4, 6)".parse()?]);
    /// assert!(group.basis_proved());
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn points(&self, options: &PointSearch, budget: &Budget) -> Result<MordellWeil, Error> {
        if let Some(point) = options.known.iter().find(|point| !self.contains(point)) {
            return Err(Error::invalid(format!("the known point {point} is not on the curve")));
        } else if !(2..=MAX_SATURATION).contains(&options.saturate)
            || !(1..=MAX_BOUND).contains(&options.bound)
        {
            return Err(Error::invalid("the bound for saturation or for the search is out of range"));
        } else if !(1..=MAX_HEIGHT_DIGITS).contains(&options.digits) {
            return Err(Error::invalid(format!("the number of digits is from 1 to {MAX_HEIGHT_DIGITS}")));
        }
        let torsion = self.torsion(budget)?;
        match (options.method, roots(self, &torsion).len()) {
            (Method::Weak | Method::Strong, 0 | 1) => {
                return Err(Error::invalid("this method needs three rational points of order 2"));
            }
            (Method::MacLeod4 | Method::MacLeod8, 0) => {
                return Err(Error::invalid("this method needs a rational point of order 2"));
            }
            _ => {}
        }
        let mut group = MordellWeil {
            torsion,
            generators: Vec::new(),
            upper_bound: None,
            rank_proof: None,
            assumes: Vec::new(),
            heights: Vec::new(),
            regulator: 1.0,
            digits: None,
            saturated_to: options.saturate,
            basis_proof: None,
            limit: None,
            searched: Vec::new(),
            forecast: None,
            trace: Vec::new(),
            coverings: Vec::new(),
        };
        let mut log = Log(options.trace.then(Vec::new));
        let limit = self.fill(&mut group, options, &mut log, budget).err();
        let is_solved = group.upper_bound == Some(group.generators.len());
        // With the rank settled, a list of coverings that was cut off would pass for a whole answer.
        let lacks_coverings = is_solved && options.coverings && group.coverings.is_empty();
        if let Some(limit) = limit.clone().filter(|limit| limit.is_fault() || lacks_coverings) {
            return Err(limit.into());
        }
        if !is_solved {
            let reason = match options.wanted {
                Some(wanted) if wanted <= group.generators.len() => {
                    "the search stopped at the number of points wanted"
                }
                _ => "the cubic field is too large for a bound on the rank without GRH",
            };
            group.limit = limit.or_else(|| Some(Limit::Search(reason.into())));
        }
        group.trace = log.0.unwrap_or_default();
        Ok(group)
    }

    fn fill(
        &self,
        group: &mut MordellWeil,
        options: &PointSearch,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let (minimal, change) = self.minimized(budget)?;
        let torsion = Torsion {
            points: group.torsion.points.iter().map(|point| change.point(point)).collect(),
            ..group.torsion.clone()
        };
        // If the given model has (0, 0) as a point of order 2, the descent starts from that one.
        let root = roots(self, &group.torsion)
            .into_iter()
            .min_by_key(|(x, _)| !x.is_zero())
            .map(|(_, point)| change.point(point));
        let is_large = root.is_none() && bits([minimal.discriminant().numerator()]) > LARGE_DISCRIMINANT;
        let (mut basis, mut rounds) = (Basis::new(minimal, torsion), Rounds::new(root, options));
        let wanted = options.wanted.unwrap_or(usize::MAX);
        let mut search = || {
            options.known.iter().try_for_each(|point| basis.push(change.point(point), budget).map(drop))?;
            small_points::fill(&mut basis, if is_large { options.bound } else { 0 }, wanted, budget)?;
            rounds.search(&mut basis, wanted, log, budget)
        };
        let searched = match search() {
            Err(limit) if limit.is_fault() => return Err(limit),
            searched => searched,
        };
        group.upper_bound = rounds.bound().map(RankBound::value);
        group.rank_proof = rounds.bound().map(RankBound::proof);
        group.assumes.extend(rounds.bound().is_some_and(RankBound::assumes_grh).then_some(Hypothesis::Grh));

        // Saturation at 2 is the proof of independence, so without it no point is reported.
        let is_complete = group.upper_bound == Some(basis.len());
        let bad_primes = rounds.own_schedule().map_or(&[][..], |schedule| schedule.bad_primes());
        Saturated { bound: group.saturated_to, proof: group.basis_proof } =
            saturate(&mut basis, is_complete.then_some(bad_primes), options, &budget.with_grace())?;
        let back = change.inverse();
        let (generators, heights): (Vec<_>, _) = basis
            .by_height()
            .into_iter()
            .map(|(point, height)| (back.point(&basis.normal_form(point)), height))
            .unzip();
        ensure(generators.iter().all(|point| self.contains(point)), "the generators lie on the curve")?;
        ensure(
            group.upper_bound.is_none_or(|upper| upper >= basis.len()),
            "the rank is within its upper bound",
        )?;
        (group.generators, group.heights, group.regulator) = (generators, heights, basis.regulator());
        if let Some(schedule) = rounds.own_schedule().filter(|_| options.coverings) {
            group.coverings = schedule.spaces(basis.points(), is_complete, &budget.with_grace())?;
        }
        group.forecast = rounds.forecast(&basis);
        group.searched = if is_complete { Vec::new() } else { rounds.reaches };
        group.digits = digits_reached(&basis, options.digits, &budget.with_grace())?;
        searched
    }
}

/// The digits that are `wanted`, or if the time ends on those the usual ones, which are as a rule at hand.
fn digits_reached(basis: &Basis, wanted: u32, budget: &Budget) -> Result<Option<HeightDigits>, Limit> {
    let mut reached = None;
    for count in [wanted.min(USUAL_DIGITS), wanted].into_iter().dedup() {
        match basis.digits(count, budget) {
            Ok(digits) => reached = Some(digits),
            Err(limit) if limit.is_fault() => return Err(limit),
            Err(_) => break,
        }
    }
    Ok(reached)
}

/// The points of order 2, each after its x.
fn roots<'a>(
    curve: &EllipticCurve<Integer>,
    torsion: &'a Torsion,
) -> Vec<(&'a Fraction<Integer>, &'a CurvePoint<Integer>)> {
    let root = |point: &'a CurvePoint<Integer>| match point {
        CurvePoint::Affine(x, _) if curve.negate(point) == *point => Some((x, point)),
        _ => None,
    };
    torsion.points.iter().filter_map(root).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn quickly(coefficients: [i64; 5]) -> MordellWeil {
        let search = PointSearch { is_quick: true, ..PointSearch::default() };
        let group = EllipticCurve::from_coefficients(coefficients)
            .unwrap()
            .points(&search, &Budget::unlimited())
            .unwrap();
        assert!(matches!(group.limit, Some(Limit::Search(_))), "{:?}", group.limit);
        group
    }

    #[test]
    fn digits_that_there_is_no_time_for_leave_the_usual_ones() {
        let (curve, budget) =
            (EllipticCurve::from_coefficients([0, 0, 1, -1, 0]).unwrap(), Budget::unlimited());
        let mut basis = Basis::new(curve.clone(), curve.torsion(&budget).unwrap());
        basis.push(CurvePoint::affine(0, 0), &budget).unwrap();
        let regulator =
            |count| digits_reached(&basis, count, &budget).unwrap().unwrap().regulator.to_string();
        assert_eq!(regulator(20), "0.051111408239968840236");
        budget.cancel();
        assert_eq!(regulator(MAX_HEIGHT_DIGITS), "0.05111140823997");
    }

    /// Cremona's tables have 901.
    #[test]
    fn a_search_that_ends_early_predicts_the_missing_height() {
        let forecast = quickly([1, 1, 0, -3_292_716_160_603, -2_299_876_123_662_694_115]).forecast.unwrap();
        assert_eq!(
            (forecast.conductor.to_string(), forecast.height.map(f64::round)),
            ("371418".into(), Some(901.0))
        );
        assert!(forecast.seconds.is_some_and(|seconds| (0.1..10.0).contains(&seconds)));
        assert!(forecast.to_string().contains("on the order of a second"), "{forecast}");
    }

    #[test]
    fn a_conductor_that_is_too_large_is_named() {
        let forecast = quickly([0, 0, 0, -4 * 1_000_000_021, 0]).forecast.unwrap();
        assert_eq!((forecast.height, forecast.seconds), (None, None));
        assert!(forecast.to_string().starts_with("the conductor has 20 digits"), "{forecast}");
    }
}
