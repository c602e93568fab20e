//! The group of rational points of an elliptic curve: rank bounds and generators.

use itertools::Itertools;
use malachite::Integer;

use crate::budget::{Budget, Limit, ensure};
use crate::descent::Method;
use crate::descent::log::Log;
use crate::descent::rounds::Rounds;
use crate::descent::spaces::HomogeneousSpace;
use crate::elliptic::basis::Basis;
use crate::elliptic::torsion::Torsion;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::ring::Ring;
use crate::search::{MAX_BOUND, square_values};

/// The largest prime that saturation can be asked to reach.
pub(crate) const MAX_SATURATION: u32 = 1000;

/// The options of [`EllipticCurve::points`]. Start from the default and change what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PointSearch {
    /// Which coverings to search.
    pub method: Method,
    /// Points to start from. They may be dependent or torsion.
    pub known: Vec<CurvePoint<Integer>>,
    /// Saturate at every prime up to this, which is from 2 to 1000. The default is 37.
    pub saturate: u32,
    /// With no point of order 2, the largest numerator and denominator of x on the minimal model. The
    /// default is 2²⁰, and the limit 2³².
    pub bound: u64,
    /// Stop at this many generators, even if there may be more.
    pub wanted: Option<usize>,
    /// Fill in [`MordellWeil::trace`].
    pub trace: bool,
    /// Fill in [`MordellWeil::coverings`].
    pub coverings: bool,
}

impl Default for PointSearch {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            known: Vec::new(),
            saturate: 37,
            bound: 1 << 20,
            wanted: None,
            trace: false,
            coverings: false,
        }
    }
}

/// What is known of the group E(Q).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MordellWeil {
    /// The torsion subgroup.
    pub torsion: Torsion,
    /// Independent points of infinite order, by rising height. Their number is a lower bound on the rank.
    pub generators: Vec<CurvePoint<Integer>>,
    /// A proved upper bound on the rank. There is none without a rational point of order 2.
    pub upper_bound: Option<usize>,
    /// The canonical heights of the generators, normalised as in PARI.
    pub heights: Vec<f64>,
    /// The determinant of their height pairing.
    pub regulator: f64,
    /// No prime up to this divides the index of the generators and torsion in their saturation.
    pub saturated_to: u32,
    /// Why the bounds on the rank differ. It is `None` exactly when they meet.
    pub limit: Option<Limit>,
    /// The conics and coverings that were used, in words.
    pub trace: Vec<String>,
    /// The homogeneous spaces of this curve, up to 4096 of them.
    pub coverings: Vec<HomogeneousSpace>,
}

impl EllipticCurve<Integer> {
    /// Bounds the rank and looks for generators until the bounds meet or the budget ends.
    ///
    /// The generators are saturated, LLL-reduced, and of all ±P + T the ones with the shortest x on the
    /// minimal model. That work may go on for half a second past the budget.
    ///
    /// # Errors
    /// If an option is out of range or does not suit the curve, a known point is not on it, or a limit is
    /// reached before the torsion is known, or while the coverings of a curve of known rank are listed.
    ///
    /// # Cost
    /// That of factoring the discriminant, and about exp(ĥ/12) for a generator of height ĥ on the best
    /// isogenous curve. All of rayon's threads are used.
    ///
    /// ```
    /// use conica::{Budget, EllipticCurve, Integer, PointSearch};
    ///
    /// let curve: EllipticCurve<Integer> = "[-25, 0]".parse()?;
    /// let group = curve.points(&PointSearch::default(), &Budget::default())?;
    /// assert_eq!(group.upper_bound, Some(1));
    /// assert_eq!(group.generators, ["(-4, 6)".parse()?]);
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn points(&self, options: &PointSearch, budget: &Budget) -> Result<MordellWeil, Error> {
        if let Some(point) = options.known.iter().find(|point| !self.contains(point)) {
            return Err(Error::invalid(format!("the known point {point} is not on the curve")));
        } else if !(2..=MAX_SATURATION).contains(&options.saturate)
            || !(1..=MAX_BOUND).contains(&options.bound)
        {
            return Err(Error::invalid("the bound for saturation or for the search is out of range"));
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
            heights: Vec::new(),
            regulator: 1.0,
            saturated_to: options.saturate,
            limit: None,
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
            group.limit = limit
                .or_else(|| Some(Limit::Search("the search stopped at the number of points wanted".into())));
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
        let minimal = self.minimal_model(budget)?;
        let change = self.isomorphism(&minimal, budget)?.ok_or(Limit::Unverified)?;
        let torsion = Torsion {
            points: group.torsion.points.iter().map(|point| change.point(point)).collect(),
            ..group.torsion.clone()
        };
        // If the given model has (0, 0) as a point of order 2, the descent starts from that one.
        let root = roots(self, &group.torsion)
            .into_iter()
            .min_by_key(|(x, _)| !x.is_zero())
            .map(|(_, point)| change.point(point));
        let (mut basis, mut rounds) = (Basis::new(minimal, torsion), None);
        let wanted = options.wanted.unwrap_or(usize::MAX);
        let searched = options
            .known
            .iter()
            .try_for_each(|point| basis.push(change.point(point), budget).map(drop))
            .and_then(|()| match &root {
                Some(root) => rounds
                    .insert(Rounds::new(&basis, root, options.method, log, budget)?)
                    .search(&mut basis, root, wanted, log, budget),
                None => sieve(&mut basis, options.bound, wanted, budget),
            });
        group.upper_bound = rounds.as_ref().map(|rounds| rounds.upper);

        // Saturation at 2 is the proof of independence, so without it no point is reported.
        let grace = &budget.with_grace();
        basis.reduce(grace)?;
        group.saturated_to = basis.saturate(options.saturate, grace)?;
        // A basis that there is no time to reduce again is still a basis.
        basis.reduce(grace).ok();
        let back = change.inverse();
        let generators = basis.points.iter().map(|point| back.point(&basis.normal_form(point))).collect_vec();
        ensure(
            generators.iter().all(|point| self.contains(point))
                && group.upper_bound.is_none_or(|upper| upper >= generators.len()),
            "the generators lie on the curve and number at most the upper bound",
        )?;
        (group.generators, group.heights, group.regulator) = (generators, basis.heights(), basis.regulator());
        if let Some(rounds) = rounds.filter(|_| options.coverings) {
            group.coverings =
                rounds.descent().spaces(&basis.points, rounds.upper == basis.points.len(), grace)?;
        }
        searched
    }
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

/// Searches the curve itself, in rounds, so that the smallest points are tried first.
fn sieve(basis: &mut Basis, bound: u64, wanted: usize, budget: &Budget) -> Result<(), Limit> {
    let cubic = basis.curve.two_division_polynomial();
    let mut done = 0;
    while done < bound {
        let next = (done * 16).max(256).min(bound);
        budget.report(|| format!("rank at least {}, searching up to {next}", basis.points.len()));
        let (values, limit) = square_values(&cubic, [next; 2], budget);
        let grace = budget.with_grace();
        for x in values.iter().filter(|x| x.naive_height() > done).sorted_by_cached_key(|x| x.naive_height())
        {
            grace.check()?;
            if basis.points.len() >= wanted {
                return Ok(());
            }
            basis.push(basis.curve.points_above(x).pop().ok_or(Limit::Unverified)?, &grace)?;
        }
        limit.map_or(Ok(()), Err)?;
        done = next;
    }
    Err(Limit::Search(format!(
        "with no rational point of order 2 there is no upper bound; x was searched up to height {bound}"
    )))
}
