//! Which coverings are searched, and in what order.
//!
//! If the class of x − e at some root e is already that of a known point, then after subtracting that
//! point a new one comes from the isogenous curve, where it has half the height. So only coverings that
//! are new at every root are searched, on every curve of the class; and if there are none, there is no
//! further generator.

use std::collections::HashMap;

use itertools::Itertools;
use malachite::Integer;

use super::classes::{Class, sums};
use super::covering::{Builder, Covering};
use super::hunt::{Hunt, Reach};
use super::log::Log;
use super::obstructed::Obstructed;
use super::selmer::FirstConic;
use super::spaces::Explained;
use super::{Descent, Method, Twists};
use crate::budget::{Budget, Limit};
use crate::elliptic::CurvePoint;

/// The most coverings of one curve in one round.
const MAX_LIVE: usize = 256;

pub(super) struct Schedule {
    pub descent: Descent,
    method: Method,
    budget: Budget,
    /// For the named methods, which stay on curve 0.
    explained: Explained,
    conics: HashMap<(usize, Class), (FirstConic, Class)>,
    hunts: HashMap<(usize, Class, Class), Vec<Hunt>>,
    /// For each curve, once the pairing has been computed.
    obstructed: Vec<Obstructed>,
}

pub(super) enum Round {
    /// A point of the minimal model, in a new class. The round is not over.
    Found(CurvePoint<Integer>),
    /// How far each 2-covering has been searched. With none left, the known points have full rank.
    Searched(Vec<Reach>),
}

impl Schedule {
    pub(super) fn new(descent: Descent, method: Method, budget: &Budget) -> Result<Self, Limit> {
        let budget = descent.informed(budget);
        let explained =
            if method == Method::Auto { Explained::new() } else { descent.torsion_spaces(&budget)? };
        Ok(Self {
            descent,
            method,
            budget,
            explained,
            conics: HashMap::new(),
            hunts: HashMap::new(),
            obstructed: Vec::new(),
        })
    }

    pub(super) fn round(&mut self, round: i32, log: &mut Log) -> Result<Round, Limit> {
        let (is_auto, mut reaches) = (self.method == Method::Auto, Vec::new());
        'curves: for curve in 0..if is_auto { self.descent.class.curves.len() } else { 1 } {
            let last = reaches.len() + MAX_LIVE;
            for d in self.classes(curve) {
                self.budget.check()?;
                if is_auto && self.descent.known[curve][0].contains(d) {
                    continue;
                }
                let base = self.first_conic(curve, d)?.1;
                for twist in
                    self.descent.twists(curve, if is_auto { Twists::UpToTorsion } else { Twists::All })
                {
                    self.budget.check()?;
                    if reaches.len() >= last {
                        continue 'curves;
                    } else if self.is_live(curve, d, base ^ twist)? {
                        match self.advance(curve, d, base ^ twist, round, log)? {
                            Round::Searched(reached) => reaches.extend(reached),
                            found => return Ok(found),
                        }
                    }
                }
            }
        }
        Ok(Round::Searched(reaches))
    }

    /// The d that pass the second descent, those that differ by no known point first.
    fn classes(&self, curve: usize) -> impl Iterator<Item = Class> + use<> {
        let second = &self.descent.selmer[curve][0].second;
        let ordered = [self.descent.known[curve][0].extension(second), second.clone()].concat();
        let modulo =
            if self.method == Method::Auto { &self.descent.torsion[curve][0] } else { &Default::default() };
        sums(modulo.extension(&ordered))
    }

    fn is_live(&mut self, curve: usize, d: Class, k: Class) -> Result<bool, Limit> {
        let is_new = match self.method {
            Method::Auto => self.descent.known[curve]
                .iter()
                .zip([d, k, d ^ k])
                .all(|(known, class)| !known.contains(class)),
            _ => !self.explained.contains_key(&(d, self.descent.least_twist(k))),
        };
        match self.obstructed.get_mut(curve) {
            Some(obstructed) if is_new => Ok(!obstructed.contains(&self.descent, (d, k), &self.budget)?),
            _ => Ok(is_new),
        }
    }

    /// Computes the Cassels–Tate pairing on the next curve, if one is left, and returns its bound on the rank.
    pub(super) fn pair_next(&mut self, log: &mut Log) -> Result<Option<usize>, Limit> {
        let curve = self.obstructed.len();
        let Some(edges) = self.descent.class.curves.get(curve) else { return Ok(None) };
        self.obstructed.push(Obstructed::new(&self.descent, curve, &self.budget)?);
        let upper = self.obstructed[curve].upper;
        log.note(|| format!("Cassels-Tate pairing on {}: rank at most {upper}", edges[0].curve()));
        Ok(Some(upper))
    }

    fn first_conic(&mut self, curve: usize, d: Class) -> Result<&(FirstConic, Class), Limit> {
        if !self.conics.contains_key(&(curve, d)) {
            self.conics.insert((curve, d), self.descent.lift(curve, d, &self.budget)?);
        }
        Ok(&self.conics[&(curve, d)])
    }

    fn coverings(&mut self, curve: usize, d: Class, k: Class, log: &mut Log) -> Result<Vec<Covering>, Limit> {
        let edges = &self.descent.class.curves[curve];
        log.note(|| format!("covering {}", self.name(curve, d, k)));
        let mut builder = Builder { support: &self.descent.support, budget: &self.budget, log };
        if self.method == Method::Strong {
            if let Some(coverings) = builder.strong(edges, d, k)? {
                return Ok(coverings);
            }
            builder.log.note(|| {
                "  no conic has a point with a zero coordinate, so the weak algorithm is used".into()
            });
        }
        let covering = match self.method {
            Method::Auto | Method::Weak | Method::Strong if edges.len() == 3 => builder.weak(edges, d, k)?,
            _ => builder.second_descent(&self.conics[&(curve, d)].0, d, k)?,
        };
        let further = if self.method == Method::MacLeod8 { builder.factor_descent(&covering)? } else { None };
        Ok(further.unwrap_or_else(|| vec![covering]))
    }

    fn name(&self, curve: usize, d: Class, k: Class) -> String {
        format!(
            "({}) of {}",
            self.descent.label(curve, d, k).iter().join(", "),
            self.descent.class.curves[curve][0].curve()
        )
    }

    /// One round on one space.
    fn advance(
        &mut self,
        curve: usize,
        d: Class,
        k: Class,
        round: i32,
        log: &mut Log,
    ) -> Result<Round, Limit> {
        let mut hunts = match self.hunts.remove(&(curve, d, k)) {
            Some(hunts) => hunts,
            None => self.coverings(curve, d, k, log)?.into_iter().map(Hunt::new).collect(),
        };
        let may_lift = self.method == Method::Auto && curve < self.obstructed.len();
        for hunt in &mut hunts {
            if let Some(x) = hunt.advance(round, (&self.descent, curve), may_lift, log, &self.budget)? {
                let model = self.descent.class.curves[curve][0].curve();
                let point = model.points_above(&x).pop().ok_or(Limit::Unverified)?;
                log.note(|| {
                    format!(
                        "covering ({}) gives {point} on {model}",
                        self.descent.label(curve, d, k).iter().join(", ")
                    )
                });
                let point = self.spread(curve, point)?;
                return Ok(Round::Found(self.descent.change.inverse().point(&point)));
            }
        }
        let reaches = hunts.iter().map(|hunt| hunt.reach(self.name(curve, d, k))).collect();
        self.hunts.insert((curve, d, k), hunts);
        Ok(Round::Searched(reaches))
    }

    /// Takes a point of the minimal model as known.
    pub(super) fn learn(&mut self, point: &CurvePoint<Integer>) -> Result<(), Limit> {
        self.spread(0, self.descent.change.point(point)).map(drop)
    }

    /// Notes the classes of a point on every curve, and returns its image on curve 0.
    fn spread(&mut self, curve: usize, point: CurvePoint<Integer>) -> Result<CurvePoint<Integer>, Limit> {
        let Descent { class, known, support, .. } = &mut self.descent;
        let mut images = class.spread(curve, point);
        for ((edges, spans), image) in class.curves.iter().zip(known).zip(&images) {
            edges.iter().zip(spans).for_each(|(edge, span)| _ = span.insert(edge.class(image, support)));
        }
        if self.method != Method::Auto {
            self.descent.explain(&mut self.explained, &images[0], &self.budget)?;
        }
        Ok(images.swap_remove(0))
    }
}
