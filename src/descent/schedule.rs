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
use super::hunt::Hunt;
use super::log::Log;
use super::selmer::FirstConic;
use super::spaces::Explained;
use super::{Descent, Method, Twists};
use crate::budget::{Budget, Limit};
use crate::elliptic::CurvePoint;
use crate::elliptic::basis::Basis;

/// The most coverings of one curve in one round.
const MAX_LIVE: usize = 256;

pub(super) struct Schedule<'a> {
    descent: &'a mut Descent,
    basis: &'a mut Basis,
    method: Method,
    log: &'a mut Log,
    budget: Budget,
    /// For the named methods, which stay on curve 0.
    explained: Explained,
    conics: HashMap<(usize, Class), (FirstConic, Class)>,
    hunts: HashMap<(usize, Class, Class), Vec<Hunt>>,
    /// How many coverings the last whole round searched, and the least height it reached on any.
    reach: Option<(usize, f64)>,
}

impl Descent {
    /// Adds points to `basis` until it has `wanted` or the bounds on the rank meet.
    pub(crate) fn search(
        &mut self,
        basis: &mut Basis,
        method: Method,
        wanted: usize,
        log: &mut Log,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let budget = self.informed(budget);
        let explained = if method == Method::Auto { Explained::new() } else { self.torsion_spaces(&budget)? };
        let (conics, hunts) = Default::default();
        let mut schedule =
            Schedule { descent: self, basis, method, log, budget, explained, conics, hunts, reach: None };
        for point in schedule.basis.points.clone() {
            schedule.learn(0, schedule.descent.change.point(&point))?;
        }
        schedule.run(wanted).map_err(|limit| match (&limit, schedule.report()) {
            (Limit::Time | Limit::Interrupted, Some(report)) => Limit::Search(format!("{limit}; {report}")),
            _ => limit,
        })
    }
}

impl Schedule<'_> {
    fn report(&self) -> Option<String> {
        let (count, height) = self.reach?;
        Some(format!(
            "{count} 2-covering{} had no point up to about height {height:.0}",
            if count == 1 { "" } else { "s" }
        ))
    }

    fn run(&mut self, wanted: usize) -> Result<(), Limit> {
        let curves = if self.method == Method::Auto { self.descent.class.curves.len() } else { 1 };
        let is_done = |this: &Self| this.basis.points.len() >= wanted.min(this.descent.upper);
        let mut round = 0;
        while !is_done(self) {
            let mut heights = Vec::new();
            for curve in 0..curves {
                let last = heights.len() + MAX_LIVE;
                'curve: for d in self.classes(curve) {
                    self.budget.check()?;
                    if self.method == Method::Auto && self.descent.known[curve][0].contains(d) {
                        continue;
                    }
                    let base = self.first_conic(curve, d)?.1;
                    let twists = if self.method == Method::Auto { Twists::UpToTorsion } else { Twists::All };
                    for k in self.descent.twists(curve, twists).map(|twist| base ^ twist) {
                        self.budget.check()?;
                        if self.is_live(curve, d, k) {
                            heights.extend(self.advance(curve, d, k, round)?);
                        }
                        if is_done(self) {
                            return Ok(());
                        } else if heights.len() >= last {
                            break 'curve;
                        }
                    }
                }
            }
            match heights.iter().copied().min_by(f64::total_cmp) {
                Some(height) => self.reach = Some((heights.len(), height)),
                None => self.descent.upper = self.basis.points.len(),
            }
            self.budget.report(|| {
                format!(
                    "rank {} to {}, {}",
                    self.basis.points.len(),
                    self.descent.upper,
                    self.report().unwrap_or_default()
                )
            });
            round += 1;
        }
        Ok(())
    }

    /// The d that pass the second descent, those that differ by no known point first.
    fn classes(&self, curve: usize) -> impl Iterator<Item = Class> + use<> {
        let second = &self.descent.selmer[curve][0].second;
        let ordered = [self.descent.known[curve][0].extension(second), second.clone()].concat();
        let modulo =
            if self.method == Method::Auto { &self.descent.torsion[curve][0] } else { &Default::default() };
        sums(modulo.extension(&ordered))
    }

    fn is_live(&self, curve: usize, d: Class, k: Class) -> bool {
        match self.method {
            Method::Auto => self.descent.known[curve]
                .iter()
                .zip([d, k, d ^ k])
                .all(|(known, class)| !known.contains(class)),
            _ => !self.explained.contains_key(&(d, self.descent.least_twist(k))),
        }
    }

    fn first_conic(&mut self, curve: usize, d: Class) -> Result<&(FirstConic, Class), Limit> {
        let Descent { class, selmer, support, .. } = &*self.descent;
        if !self.conics.contains_key(&(curve, d)) {
            self.conics.insert(
                (curve, d),
                selmer[curve][0].lift(&class.curves[curve][0], d, support, &self.budget)?,
            );
        }
        Ok(&self.conics[&(curve, d)])
    }

    fn coverings(&mut self, curve: usize, d: Class, k: Class) -> Result<Vec<Covering>, Limit> {
        let edges = &self.descent.class.curves[curve];
        self.log.note(|| {
            format!(
                "covering ({}) of {}",
                self.descent.label(curve, d, k).iter().join(", "),
                edges[0].curve()
            )
        });
        let mut builder = Builder { support: &self.descent.support, budget: &self.budget, log: self.log };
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

    /// One round on one space. Returns the height reached on each of its quartics.
    fn advance(&mut self, curve: usize, d: Class, k: Class, round: i32) -> Result<Vec<f64>, Limit> {
        let mut hunts = match self.hunts.remove(&(curve, d, k)) {
            Some(hunts) => hunts,
            None => self.coverings(curve, d, k)?.into_iter().map(Hunt::new).collect(),
        };
        for hunt in &mut hunts {
            if let Some(x) = hunt.advance(round, &self.descent.support.primes, self.log, &self.budget)? {
                let model = self.descent.class.curves[curve][0].curve();
                let point = model.points_above(&x).pop().ok_or(Limit::Unverified)?;
                self.log.note(|| {
                    format!(
                        "covering ({}) gives {point} on {model}",
                        self.descent.label(curve, d, k).iter().join(", ")
                    )
                });
                let point = self.learn(curve, point)?;
                self.basis.push(self.descent.change.inverse().point(&point), &self.budget.with_grace())?;
                break;
            }
        }
        let heights = hunts.iter().map(Hunt::height).collect();
        self.hunts.insert((curve, d, k), hunts);
        Ok(heights)
    }

    /// Notes the classes of a point on every curve, and returns its image on curve 0.
    fn learn(&mut self, curve: usize, point: CurvePoint<Integer>) -> Result<CurvePoint<Integer>, Limit> {
        let Descent { class, known, support, .. } = &mut *self.descent;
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
