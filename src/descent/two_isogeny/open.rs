//! The 2-coverings on which a further generator could lie.
//!
//! If the class of x − e at some root e is already that of a known point, then after subtracting that
//! point a new one comes from the isogenous curve, where it has half the height modulo the known points.
//! That cannot go on for ever. So if the rank is above that of the known points, some curve of the class has
//! a point that is new at every root, on a covering that pairs trivially with all others. The papers'
//! methods stay on the given curve, where every covering that holds no known point is open.

use std::collections::HashMap;

use itertools::Itertools;
use malachite::Integer;

use super::classes::Class;
use super::groups::{IsogenyDescent, Twists};
use super::pairing_kernel::PairingKernel;
use super::quartics::{factor_descent, second_descent};
use super::selmer::FirstConic;
use super::spaces::Explained;
use super::triplets::Triplet;
use crate::budget::{Budget, Limit};
use crate::descent::covering::TwoCovering;
use crate::descent::log::Log;
use crate::descent::rank_bound::RankBound;
use crate::elliptic::basis::Basis;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::field::fraction::Fraction;
use crate::genus_one::invariants::Quartic;
use crate::linear::binary::{Span, sums};
use crate::ring::Ring;

/// Which coverings are searched for points. The bound on the rank comes from the whole isogeny class
/// in every case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The 2-coverings of whichever isogenous curve has the smallest points, and the coverings above them
    #[default]
    Auto,
    /// The weak algorithm of Knaf, Selder and Spindler; needs three points of order 2
    Weak,
    /// Their strong algorithm, wherever a conic has a point with a zero coordinate
    Strong,
    /// MacLeod's 4-descent
    MacLeod4,
    /// MacLeod's 8-descent, wherever the quartic factors
    MacLeod8,
}

/// A member of the 2-Selmer group of one curve of the class.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct SelmerClass {
    pub curve: usize,
    d: Class,
    k: Class,
}

/// A member of that group before its conic is solved: d, and how k differs from the first that fits it.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    curve: usize,
    d: Class,
    twist: Class,
}

/// A class d of the first descent on one curve, by its first isogeny.
#[derive(Clone, Copy)]
pub(crate) struct FirstCovering {
    curve: usize,
    d: Class,
}

/// A descent, with what known points and the pairing have settled so far.
pub(crate) struct OpenCoverings {
    descent: IsogenyDescent,
    minimal: EllipticCurve<Integer>,
    method: Method,
    /// It knows the bad primes.
    budget: Budget,
    /// The images on the minimal model of the known points.
    points: Vec<CurvePoint<Integer>>,
    /// The classes d of those points and of the torsion, by curve and then by root.
    known: Vec<Vec<Span>>,
    /// For the named methods, which stay on curve 0.
    explained: Explained,
    conics: HashMap<(usize, Class), (FirstConic, Class)>,
    /// For each curve, once the pairing has been computed.
    kernels: Vec<PairingKernel>,
}

impl OpenCoverings {
    /// After the first descent, for a minimal model with a point of order 2 at `x`.
    pub(crate) fn new(
        minimal: &EllipticCurve<Integer>,
        x: &Fraction<Integer>,
        method: Method,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let descent = IsogenyDescent::new(minimal, x, budget)?;
        let budget = descent.informed(budget);
        let explained =
            if method == Method::Auto { Explained::new() } else { descent.torsion_spaces(&budget)? };
        Ok(Self {
            known: descent.torsion.clone(),
            descent,
            minimal: minimal.clone(),
            method,
            budget,
            points: Vec::new(),
            explained,
            conics: HashMap::new(),
            kernels: Vec::new(),
        })
    }

    pub(crate) fn descent(&self) -> &IsogenyDescent {
        &self.descent
    }

    /// Runs the second descent, unless that has been done. It must come before any [`Candidate`] or pairing.
    pub(crate) fn descend_again(&mut self, budget: &Budget) -> Result<(), Limit> {
        self.descent.descend_again(&self.known, &self.descent.informed(budget))
    }

    /// Notes the bounds of the descents so far.
    pub(crate) fn describe(&self, log: &mut Log) {
        self.descent.describe(log);
    }

    /// Whether the classes of the known points show that the bound of the descents so far is the rank.
    pub(crate) fn is_attained(&self) -> bool {
        self.descent.is_attained(&self.known)
    }

    /// The d of a curve that the descents so far allow, and that no known point has.
    pub(crate) fn first_coverings(&self, curve: usize) -> impl Iterator<Item = FirstCovering> + use<> {
        let (group, known) = (&self.descent.selmer_of(curve).second, self.known[curve][0].clone());
        let new_first = [known.extension(group), group.clone()].concat();
        let classes = sums(Span::default().extension(&new_first));
        classes.filter(move |&d| !known.contains(d)).map(move |d| FirstCovering { curve, d })
    }

    /// Its quartic d·u⁴ + a·u²v² + (b/d)·v⁴, unless a point with that d has become known.
    pub(crate) fn first_quartic(
        &self,
        FirstCovering { curve, d }: FirstCovering,
    ) -> Option<Quartic<Integer>> {
        if self.known[curve][0].contains(d) {
            return None;
        }
        let (isogeny, d) = (self.descent.isogeny_of(curve), self.descent.support.number(d));
        Some([isogeny.b.over(&d), Integer::zero(), isogeny.a.clone(), Integer::zero(), d])
    }

    /// Takes as known the point with x = d·u²/v², if it is new at every root, and returns its image on the minimal model.
    pub(crate) fn learn_if_new(
        &mut self,
        FirstCovering { curve, d }: FirstCovering,
        [u, v]: &[Integer; 2],
        log: &mut Log,
    ) -> Result<Option<CurvePoint<Integer>>, Limit> {
        let IsogenyDescent { class, support, .. } = &self.descent;
        let (model, d) = (self.descent.isogeny_of(curve).curve(), support.number(d));
        let Some(x) = Fraction::new(u.squared() * &d, v.squared()) else { return Ok(None) };
        let point = model.point_above(&x)?;
        let mut roots = class.curves[curve].iter().zip(&self.known[curve]);
        if roots.any(|(isogeny, known)| known.contains(isogeny.class(&point, support))) {
            return Ok(None);
        }
        log.note(|| format!("the first descent's quartic of d = {d} gives {point} on {model}"));
        self.spread(curve, point).map(Some)
    }

    /// The curves whose coverings the method searches.
    pub(crate) fn curves(&self) -> std::ops::Range<usize> {
        0..if self.method == Method::Auto { self.descent.class.curves.len() } else { 1 }
    }

    /// What may be open on a curve, those d first that differ by no known point.
    pub(crate) fn candidates(&self, curve: usize) -> impl Iterator<Item = Candidate> + use<> {
        let (second, known) = (&self.descent.selmer_of(curve).second, &self.known[curve][0]);
        let ordered = [known.extension(second), second.clone()].concat();
        let is_auto = self.method == Method::Auto;
        let (ds, twists) = match is_auto {
            true => (self.descent.torsion_of(curve).extension(&ordered), Twists::UpToTorsion),
            false => (Span::default().extension(&ordered), Twists::All),
        };
        let (known, twists) = (known.clone(), self.descent.twist_basis(curve, twists));
        sums(ds)
            .filter(move |&d| !is_auto || !known.contains(d))
            .flat_map(move |d| sums(twists.clone()).map(move |twist| Candidate { curve, d, twist }))
    }

    /// The candidate's class, unless a known point or the pairing settles it.
    pub(crate) fn if_open(
        &mut self,
        Candidate { curve, d, twist }: Candidate,
    ) -> Result<Option<SelmerClass>, Limit> {
        self.budget.check()?;
        if !self.conics.contains_key(&(curve, d)) {
            self.conics.insert((curve, d), self.descent.conic_and_k(curve, d, &self.budget)?);
        }
        let k = self.conics[&(curve, d)].1 ^ twist;
        let is_new = match self.method {
            Method::Auto => self.known[curve].iter().zip([d, k, d ^ k]).all(|(known, c)| !known.contains(c)),
            _ => !self.explained.contains_key(&(d, self.descent.least_twist(k))),
        };
        let is_open = match self.kernels.get_mut(curve) {
            Some(kernel) if is_new => kernel.contains(&self.descent, (d, k), &self.budget)?,
            _ => is_new,
        };
        Ok(is_open.then_some(SelmerClass { curve, d, k }))
    }

    /// If no covering is open, the known points have full rank. Their rank is at most the number of
    /// generators that exact relations leave.
    pub(crate) fn bound_by_exhaustion(&mut self) -> Result<Option<RankBound>, Limit> {
        for curve in self.curves() {
            for candidate in self.candidates(curve) {
                if self.if_open(candidate)?.is_some() {
                    return Ok(None);
                }
            }
        }
        let mut basis = Basis::new(self.minimal.clone(), self.minimal.torsion(&self.budget)?);
        self.points.iter().try_for_each(|point| basis.push(point.clone(), &self.budget).map(drop))?;
        Ok(Some(RankBound::proved(basis.len())))
    }

    /// Computes the Cassels–Tate pairing on the next curve, if one is left, and returns its bound.
    pub(crate) fn pair_next(&mut self, log: &mut Log) -> Result<Option<RankBound>, Limit> {
        let curve = self.kernels.len();
        let Some(isogenies) = self.descent.class.curves.get(curve) else { return Ok(None) };
        self.kernels.push(PairingKernel::new(&self.descent, curve, &self.budget)?);
        let bound = self.kernels[curve].bound;
        log.note(|| {
            format!("Cassels-Tate pairing on {}: rank at most {}", isogenies[0].curve(), bound.value())
        });
        Ok(Some(bound))
    }

    /// Whether the open coverings of a curve are known to have coverings above them.
    pub(crate) fn may_lift(&self, curve: usize) -> bool {
        self.method == Method::Auto && curve < self.kernels.len()
    }

    fn label(&self, SelmerClass { curve, d, k }: SelmerClass) -> String {
        self.descent.label(curve, d, k).iter().join(", ")
    }

    pub(crate) fn name(&self, class: SelmerClass) -> String {
        format!("({}) of {}", self.label(class), self.descent.isogeny_of(class.curve).curve())
    }

    /// The quartics that the method searches for one class.
    pub(crate) fn quartics(&self, class: SelmerClass, log: &mut Log) -> Result<Vec<TwoCovering>, Limit> {
        let SelmerClass { curve, d, k } = class;
        let isogenies = &self.descent.class.curves[curve];
        log.note(|| format!("covering {}", self.name(class)));
        let (support, budget) = (&self.descent.support, &self.budget);
        let triplet = (isogenies.len() == 3).then(|| Triplet::new(isogenies, (d, k), support));
        if let (Method::Strong, Some(triplet)) = (self.method, &triplet) {
            if let Some(coverings) = triplet.strong(support, log, budget)? {
                return Ok(coverings);
            }
            log.note(|| {
                "  no conic has a point with a zero coordinate, so the weak algorithm is used".into()
            });
        }
        let covering = match (self.method, triplet) {
            (Method::Auto | Method::Weak | Method::Strong, Some(triplet)) => triplet.weak(log, budget)?,
            _ => second_descent(&self.conics[&(curve, d)].0, (d, k), support, log, budget)?,
        };
        let further = if self.method == Method::MacLeod8 {
            factor_descent(&covering, support, log, budget)?
        } else {
            None
        };
        Ok(further.unwrap_or_else(|| vec![covering]))
    }

    /// Takes as known the point with this x that a class's quartic gave, and returns its image on the
    /// minimal model.
    pub(crate) fn learn_from(
        &mut self,
        class: SelmerClass,
        x: &Fraction<Integer>,
        log: &mut Log,
    ) -> Result<CurvePoint<Integer>, Limit> {
        let model = self.descent.isogeny_of(class.curve).curve();
        let point = model.points_above(x).pop().ok_or(Limit::Fault("a covering maps to its curve"))?;
        log.note(|| format!("covering ({}) gives {point} on {model}", self.label(class)));
        self.spread(class.curve, point)
    }

    /// Takes a point of the minimal model as known.
    pub(crate) fn learn(&mut self, point: &CurvePoint<Integer>) -> Result<(), Limit> {
        self.spread(0, self.descent.change.point(point)).map(drop)
    }

    /// Notes the classes of a point on every curve, and returns its image on the minimal model.
    fn spread(&mut self, curve: usize, point: CurvePoint<Integer>) -> Result<CurvePoint<Integer>, Limit> {
        let IsogenyDescent { class, support, change, .. } = &self.descent;
        let images = class.spread(curve, point);
        let on_minimal = change.inverse().point(&images[0]);
        self.points.push(on_minimal.clone());
        for ((isogenies, spans), image) in class.curves.iter().zip(&mut self.known).zip(&images) {
            isogenies
                .iter()
                .zip(spans)
                .for_each(|(isogeny, span)| _ = span.insert(isogeny.class(image, support)));
        }
        if self.method != Method::Auto {
            self.descent.explain(&mut self.explained, &images[0], &self.budget)?;
        }
        Ok(on_minimal)
    }
}
