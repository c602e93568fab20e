//! Models y² = g(u, v) of a covering: minimisation, reduction, and regions in order of height.

use itertools::Itertools;
use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::genus_one::discs::{
    content_valuation, divide_by_power, remove_content, roots_modulo, shift, stretch,
};
use crate::genus_one::invariants::{Quartic, quartic_hessian, root_size};
use crate::integer::symbol::{Place, is_local_square};
use crate::linear::wide::Wide;
use crate::poly::binary::{Substitution, evaluate};
use crate::ring::Ring;
use crate::search::cones::Cone;
use crate::search::sieve::Region;

/// The most models of one covering that are searched.
const MAX_MODELS: usize = 32;
/// A cone is one region once the size function varies on it by less than this factor.
const SIZE_SPREAD: f64 = 40.0;
/// The largest area of a [`Boundary`], and its largest coordinate.
const MAX_AREA: f64 = 1000.0;
const MAX_LENGTH: f64 = 1e6;

/// A quartic that is a square times an original one after a linear substitution.
#[derive(Clone)]
pub(crate) struct QuarticModel {
    pub g: Quartic<Integer>,
    /// The original's variables in this one's.
    pub back: Substitution,
}

impl QuarticModel {
    pub(crate) fn new(g: Quartic<Integer>) -> Self {
        // A linear form lists its coefficient of v first.
        Self { g, back: [[0, 1], [1, 0]].map(|form| form.map(Integer::from).to_vec()) }
    }

    /// After a linear substitution, which `step` makes in each form.
    fn transformed(mut self, step: impl Fn(&mut [Integer])) -> Self {
        step(&mut self.g);
        self.back.iter_mut().for_each(|form| step(form));
        self
    }

    /// Without square factors p, and how many there were.
    fn without_squares(mut self, p: &Integer) -> (Self, u64) {
        let count = content_valuation(&self.g, p) / 2;
        divide_by_power(&mut self.g, p, 2 * count);
        (self, count)
    }

    /// The models on the sublattices of index p where g is divisible by p², each with how much it lowers
    /// the level. The way back to the model before is the root at infinity, and is skipped if `onward`.
    fn neighbours(&self, p: &Integer, onward: bool, budget: &Budget) -> Result<Vec<(Self, u64)>, Limit> {
        let mut unit = self.g.clone();
        remove_content(&mut unit, p);
        let at_infinity = !onward && unit[4].checked_div(p).is_some();
        // (u, v) ↦ (pu + root·v, v), and at infinity (v, pu).
        let step = |form: &mut [Integer], root: &Option<Integer>| {
            match root {
                Some(root) => shift(form, root),
                None => form.reverse(),
            }
            stretch(form, p, Integer::one());
        };
        let roots = roots_modulo(&unit, p, budget)?.into_iter().map(Some).chain(at_infinity.then_some(None));
        let models = roots.map(|root| self.clone().transformed(|form| step(form, &root)).without_squares(p));
        Ok(models.filter_map(|(model, count)| Some((model, count.checked_sub(1)?))).collect())
    }

    /// Whether a fair share of all residues modulo p have p-adic points.
    fn has_general_points(&self, p: &Integer) -> bool {
        let (place, allowed) = (Place::Prime(p.clone()), if *p == 2 { 2 } else { 0 });
        if content_valuation(&self.g, p) > allowed {
            return false;
        }
        let pairs =
            (0..24).take_while(|x| *p > *x || *x < 8).map(|x| [x, 1]).chain([[1, 0], [1, 2], [1, 4], [1, 6]]);
        let mut values = pairs.map(|pair| evaluate(&self.g, &pair.map(Integer::from)));
        values
            .any(|value| !value.is_zero() && value.remove(p).0 <= allowed && is_local_square(&value, &place))
    }

    /// The models that are minimal at `p` and between them hold every p-adic point in general position.
    ///
    /// The minimal models are a subtree of the tree of lattices (Stoll and Cremona). A point is small
    /// on the one where it reduces to a smooth point, and each step away costs the search a factor p.
    fn minimal_at(self, p: &Integer, budget: &Budget) -> Result<Vec<Self>, Limit> {
        // For 2 and 3 a step or two costs less than another model would.
        let reach = [(2, 2), (3, 1)].into_iter().find(|(small, _)| p == small).map_or(0, |(_, reach)| reach);
        let mut start = self.without_squares(p).0;
        'level: loop {
            let (mut kept, mut waiting) = (Vec::new(), vec![(start.clone(), false, u32::MAX)]);
            while let Some((model, onward, mut distance)) = waiting.pop() {
                budget.check()?;
                let neighbours = model.neighbours(p, onward, budget)?;
                if distance > reach && model.has_general_points(p) {
                    distance = 0;
                    kept.push(model);
                }
                for (neighbour, lowered) in neighbours {
                    if lowered > 0 {
                        start = neighbour;
                        continue 'level;
                    }
                    waiting.push((neighbour, true, distance.saturating_add(1)));
                }
            }
            return Ok(if kept.is_empty() { vec![start] } else { kept });
        }
    }

    /// Reduced minimal models: one, or if `all` up to [`MAX_MODELS`] inequivalent ones.
    pub(crate) fn minimal(&self, primes: &[Integer], all: bool, budget: &Budget) -> Result<Vec<Self>, Limit> {
        let mut models = vec![self.clone()];
        for (i, p) in primes.iter().enumerate().rev() {
            let lists =
                models.into_iter().map(|model| model.minimal_at(p, budget)).collect::<Result<Vec<_>, _>>()?;
            models = lists.into_iter().flatten().take(if all { 2 * MAX_MODELS } else { 1 }).collect();
            if models.len() > 1 || i == 0 {
                let reduced =
                    models.into_iter().map(|model| model.reduced(budget)).collect::<Result<Vec<_>, _>>()?;
                // Translation by a point of order 2 makes many of them equivalent.
                models = reduced
                    .into_iter()
                    .unique_by(|model| [0, 2, 4].map(|i| model.g[i].clone()))
                    .take(MAX_MODELS)
                    .collect();
            }
        }
        Ok(models)
    }

    /// Changes to a basis of two vectors of least size |H| + unit·|g|, for the Hessian H and the [`root_size`] as unit. That covariant
    /// is about the naive height of the point's image on the curve.
    fn reduced(mut self, budget: &Budget) -> Result<Self, Limit> {
        let (unit, one) = (root_size(&self.g), Integer::one);
        loop {
            budget.check()?;
            let hessian = quartic_hessian(&self.g);
            let size = |pair: &[Integer; 2]| {
                evaluate(&hessian, pair).magnitude() + evaluate(&self.g, pair).magnitude() * &unit
            };
            let (first, second) =
                [4, 0].map(|i| hessian[i].magnitude() + self.g[i].magnitude() * &unit).into();
            if second < first {
                self = self.transformed(<[Integer]>::reverse);
                continue;
            }
            // Far from reduced the roots cluster around their mean; near it a short step may do better.
            let means = [&self.g, &hessian]
                .into_iter()
                .filter(|f| !f[4].is_zero())
                .map(|f| (-&f[3]).div_rem(&f[4].scaled(4)).0);
            let shifts =
                means.chain([-1, 1, -2, 2].map(Integer::from)).map(|k| (size(&[k.clone(), one()]), k));
            match shifts.min() {
                Some((mut smaller, mut k)) if smaller < second => {
                    // Between two far clusters the mean is no guide, and short steps would crawl.
                    while let (further, true) = (size(&[k.scaled(2), one()]), k.magnitude() > 1)
                        && further < smaller
                    {
                        (smaller, k) = (further, k.scaled(2));
                    }
                    self = self.transformed(|form| shift(form, &k))
                }
                _ => return Ok(self),
            }
        }
    }

    /// The part of the upper half-plane where g ≥ 0 and the size is at most unit².
    /// Dilated by r, it holds about r² pairs, whose images have naive height about 4·log r + log unit.
    pub(crate) fn boundary(&self) -> Boundary {
        let (unit, hessian) = (root_size(&self.g), quartic_hessian(&self.g));
        let size = |h: &Integer, g: &Integer| Wide::of(&(h.magnitude() + g.magnitude() * &unit)).ln();
        let skew = ((size(&hessian[0], &self.g[0]) - size(&hessian[4], &self.g[4])) / 4.0)
            .exp()
            .clamp(1.0, 1e9) as i64;
        let mut waiting = [skew, -skew]
            .into_iter()
            .map(|u| [&self.g, &hessian].map(|form| Cone::new(form, [u, 0], [0, 1])))
            .collect_vec();
        let mut segments = Vec::new();
        while let Some([g, h]) = waiting.pop() {
            if g.is_negative() {
                continue;
            }
            let offset = g.shift as f64 * std::f64::consts::LN_2 + 24f64.ln() + 2.0 * Wide::of(&unit).ln();
            let sizes =
                h.coefficients.iter().zip(&g.coefficients).map(|(h, g)| size(h, g) - offset).collect_vec();
            let (least, most) = sizes.iter().copied().minmax().into_option().unwrap_or_default();
            // With coefficients of both signs a form may dip far below them all.
            let is_steady = |cone: &Cone| cone.coefficients.iter().map(Ring::is_negative).all_equal();
            if g.shift < 4 * 44 && (most - least > SIZE_SPREAD.ln() || !(is_steady(&g) || is_steady(&h))) {
                waiting.extend(g.halves().into_iter().zip(h.halves()).map(<[Cone; 2]>::from));
                continue;
            }
            let dilated = |point: [f64; 2]| {
                let along = (point[1] - g.ends[0][1]) / (g.ends[1][1] - g.ends[0][1]);
                point.map(|x| x / ((1.0 - along) * (sizes[0] / 4.0).exp() + along * (sizes[4] / 4.0).exp()))
            };
            segments.extend(g.not_negative(4).into_iter().map(|piece| piece.map(dilated)));
        }
        Boundary::new(segments, Wide::of(&unit).ln())
    }
}

/// A region of the upper half-plane, as the triangles from the origin to some segments.
pub(crate) struct Boundary {
    segments: Vec<[[f64; 2]; 2]>,
    /// What to add to 4·log r for the height that the region dilated by r stands for.
    pub height_offset: f64,
}

impl Boundary {
    /// The area grows with j, about as its twelfth root. A very large one is shrunk, or the first round of
    /// search would never end. So is a very long one, as the sieve's margin costs in proportion to the length.
    fn new(segments: Vec<[[f64; 2]; 2]>, height_offset: f64) -> Self {
        let area: f64 = segments.iter().map(|[p, q]| (p[0] * q[1] - p[1] * q[0]).abs() / 2.0).sum();
        let length = segments.iter().flatten().flatten().map(|x| x.abs()).fold(0.0, f64::max);
        let excess = (area / MAX_AREA).sqrt().max(length / MAX_LENGTH).max(1.0);
        let segments =
            segments.into_iter().map(|segment| segment.map(|point| point.map(|x| x / excess))).collect();
        Self { segments, height_offset: height_offset - 4.0 * excess.ln() }
    }

    /// The regions between two dilations.
    pub(crate) fn shell(&self, inner: f64, outer: f64) -> Vec<Region> {
        let at = |point: &[f64; 2], radius: f64| point.map(|x| x * radius);
        let between = |[p, q]: &[[f64; 2]; 2]| {
            [at(p, inner), at(p, outer), at(q, outer), at(q, inner)].into_iter().dedup().collect()
        };
        self.segments.iter().map(between).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// (r² − As²)² + 8rs³ has two roots near each of ±√A, and their mean is 0.
    #[test]
    fn a_quartic_with_two_far_clusters_is_reduced() {
        let a = Integer::from(10).power(30);
        let g = [a.squared(), 8.into(), a.scaled(-2), 0.into(), 1.into()];
        let model = QuarticModel::new(g).reduced(&Budget::default()).unwrap();
        assert!(model.g.iter().all(|c| c.magnitude() < a.scaled(100)), "{:?}", model.g);
    }
}
