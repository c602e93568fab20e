//! The small models of the double covers of a pair of quadrics.
//!
//! A pair whose Jacobian has a point of order 2 has a second embedding in P³, moved by that point. The products of its
//! coordinates are quadratic forms in those of the first, so a rational point has λ·vᵢvⱼ = qᵢⱼ(u) for one of finitely
//! many twists λ. A model of that cover is a minimal model for u, one for v and a ratio between them. All this only
//! steers: a multiple of every point lies in every model.

use itertools::Itertools;
use malachite::Integer;

use super::forms::{Pair, lattice};
use super::ideal::symmetric_square;
use super::local;
use super::minimise::{MinimalPair, valuation};
use super::models::MAX_MODELS;
use super::reduce::{self, Norm};
use crate::budget::{Budget, Limit};
use crate::integer::symbol::Place;
use crate::linear::sublattice::Congruence;
use crate::linear::wide::Wide;
use crate::linear::{Matrix, adjugate, combine, determinant, dot, multiply, primitive, scale};
use crate::ring::Ring;
use crate::search::lattice::octic::{self, Octic, OcticSearch, monomials};
use crate::search::lattice::{GoodPrimes, Metric, first_found};

/// The search on a lattice grows as this root of the index that the point would need.
const ROOT: f64 = 28.0;
/// What the estimate of the height loses beside that on the pair. It is fitted.
const HEIGHT_LOSS: f64 = 4.0;

fn ln(n: &Integer) -> f64 {
    Wide::of(n).ln()
}

/// The rows of (qᵢⱼ) at a point. Each is a multiple of v.
fn products_at(products: &[Vec<Integer>], u: &[Integer]) -> Matrix<Integer> {
    let (values, mut rows) =
        (monomials().map(|(i, j)| &u[i] * &u[j]).collect_vec(), vec![vec![Integer::zero(); 4]; 4]);
    for ((i, j), quadric) in monomials().zip(products) {
        rows[i][j] = dot(quadric, &values);
        rows[j][i] = rows[i][j].clone();
    }
    rows
}

/// How the p-adic points of one component lie in the minimal models of u and of v.
#[derive(PartialEq)]
struct Component {
    /// For each model, the exponent of p that takes a primitive vector into it.
    lacks: [Vec<i64>; 2],
    /// The least valuation of a qᵢᵢ.
    valuation: i64,
}

/// A lattice at one prime: the numbers of two minimal models, and the exponent of p that multiplies the second.
#[derive(Clone, Copy, PartialEq)]
struct LocalModel([usize; 2], i64);

/// What the covers look like at one bad prime.
struct Site {
    p: Integer,
    /// The conditions of each minimal model of u and of v.
    models: [Vec<Vec<Congruence<Integer>>>; 2],
    components: Vec<Component>,
    /// A number in the class of the twist that one point lies on.
    twist: Integer,
}

impl Site {
    fn new(
        halves: [&MinimalPair; 2],
        products: &[Vec<Integer>],
        p: Integer,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let models = halves.map(|half| half.models_at(&p));
        let (mut components, mut twist) = (Vec::new(), None);
        for u in local::points(&halves[0].pair.forms, &p, usize::MAX, budget)? {
            let u = u?;
            let rows = products_at(products, &u);
            let (least, i) = (0..4).map(|i| (valuation(&rows[i][i], &p), i)).min().unwrap_or_default();
            let lacks = |half: usize, x: &[Integer], content: i64| {
                let lack = |c: &Congruence<Integer>| {
                    valuation(&c.modulus, &p) + content - valuation(&dot(&c.linear, x), &p)
                };
                models[half].iter().map(|conditions| conditions.iter().map(lack).fold(0, i64::max)).collect()
            };
            let component =
                Component { lacks: [lacks(0, &u, 0), lacks(1, &rows[i], least)], valuation: least };
            components.extend(Some(component).filter(|component| !components.contains(component)));
            twist.get_or_insert_with(|| rows[i][i].clone());
        }
        let twist =
            twist.filter(|twist| !twist.is_zero()).ok_or(Limit::Fault("a local point lies on some twist"))?;
        Ok(Self { p, models, components, twist })
    }

    /// The lattices that make the search on one twist cheapest, if the point is on any component alike.
    fn choose(&self, twist: &Integer) -> Vec<LocalModel> {
        let index = |conditions: &Vec<Congruence<Integer>>| {
            conditions.iter().map(|c| valuation(&c.modulus, &self.p)).sum()
        };
        let indices: [Vec<i64>; 2] = self.models.each_ref().map(|models| models.iter().map(index).collect());
        let parity = valuation(twist, &self.p);
        // The valuation of v, for a primitive u.
        let depth = |x: &Component| (x.valuation - parity).div_euclid(2);
        // Eight times the exponent of p in the size of a point, at covolume 1.
        let size = |LocalModel([i, j], shift): LocalModel, x: &Component| {
            8 * x.lacks[0][i].max(x.lacks[1][j] + shift - depth(x))
                - indices[0][i]
                - indices[1][j]
                - 4 * shift
        };
        let own = |x: &Component| {
            let best = |half: usize| {
                (0..indices[half].len()).min_by_key(|&i| 4 * x.lacks[half][i] - indices[half][i])
            };
            let [i, j] = [0, 1].map(|half| best(half).unwrap_or(0));
            LocalModel([i, j], x.lacks[0][i] + depth(x) - x.lacks[1][j])
        };
        let components = self.components.iter().min_set_by_key(|x| (x.valuation - parity) & 1);
        let with_costs = |model: LocalModel| {
            let cost = |x: &&Component| {
                ((size(model, x) - size(own(x), x)) as f64 * ln(&self.p) / ROOT).min(300.0).exp()
            };
            (model, components.iter().map(cost).collect())
        };
        cheapest_cover(components.iter().map(|x| with_costs(own(x))).collect())
    }
}

/// Each candidate comes with what each component costs on it. All that are chosen are searched alike, so their number
/// multiplies the least costs. They are taken greedily.
fn cheapest_cover(mut candidates: Vec<(LocalModel, Vec<f64>)>) -> Vec<LocalModel> {
    let (mut chosen, mut least, mut best) =
        (Vec::new(), vec![f64::INFINITY; candidates.len()], (f64::INFINITY, 0));
    while let Some((place, total)) = candidates
        .iter()
        .map(|(_, costs)| costs.iter().zip(&least).map(|(a, b)| a.min(*b)).sum::<f64>())
        .enumerate()
        .min_by(|(_, a), (_, b)| a.total_cmp(b))
    {
        let (model, costs) = candidates.remove(place);
        least.iter_mut().zip(costs).for_each(|(least, cost)| *least = least.min(cost));
        chosen.push(model);
        if total * (chosen.len() as f64) < best.0 {
            best = (total * chosen.len() as f64, chosen.len());
        }
    }
    chosen.truncate(best.1);
    chosen
}

/// The covers λ·vᵢvⱼ = qᵢⱼ(u) of one pair, for all λ at once.
pub(crate) struct Octics<'a> {
    first: &'a MinimalPair,
    /// The covariant norms of u and of v.
    norms: [Norm; 2],
    products: Matrix<Integer>,
    sites: Vec<Site>,
    /// A real point u, a multiple of its v, and the qᵢᵢ(u) that is the square of that multiple over the twist.
    real: ([Vec<Integer>; 2], Integer),
}

/// One lattice of one cover, on a reduced basis.
struct Patch {
    /// It has the basis of u.
    pair: Pair,
    curve: Octic,
    metrics: [Metric; 2],
}

/// Models of some covers, such that every rational point of those is small on one of them.
pub(crate) struct OcticModels {
    patches: Vec<Patch>,
    primes: GoodPrimes,
    height_offset: f64,
}

impl<'a> Octics<'a> {
    /// `products` are those of the coordinates v·`change`, as forms on the `first` pair's own basis, where v are the
    /// given coordinates of the `second`. `primes` are the bad ones.
    pub(crate) fn new(
        first: &'a MinimalPair,
        second: &MinimalPair,
        products: &[Vec<Integer>],
        change: &[Vec<Integer>],
        primes: &[Integer],
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let back = symmetric_square(&adjugate(&multiply(&second.pair.basis, change)));
        let products = first.pair.without_content(multiply(&back, products), budget)?;
        let primes = primes.iter().chain(first.primes()).chain(second.primes()).sorted().dedup();
        let sites = primes.map(|p| Site::new([first, second], &products, p.clone(), budget)).try_collect()?;
        let u = first.pair.real_point(budget)?;
        let mut rows = products_at(&products, &u);
        let i = (0..4).max_by_key(|&i| rows[i][i].magnitude()).unwrap_or(0);
        let (square, norms) =
            (rows[i][i].clone(), [first, second].map(|half| half.pair.covariant(reduce::ROUGH)));
        Ok(Self { first, norms, products, sites, real: ([u, rows.swap_remove(i)], square) })
    }

    /// Each place at which a twist need not be a unit, with a number in the class of one that has a point there.
    pub(crate) fn local_twists(&self) -> impl Iterator<Item = (Place, &Integer)> {
        let finite = self.sites.iter().map(|site| (Place::Prime(site.p.clone()), &site.twist));
        [(Place::Real, &self.real.1)].into_iter().chain(finite)
    }

    /// Those of the covers of some squarefree `twists`.
    pub(crate) fn models(
        &self,
        twists: impl Iterator<Item = Integer>,
        budget: &Budget,
    ) -> Result<OcticModels, Limit> {
        let mut patches = Vec::new();
        for twist in twists {
            let choices = self.sites.iter().map(|site| site.choose(&twist));
            for models in choices.multi_cartesian_product().take(MAX_MODELS) {
                budget.check()?;
                patches.push(self.patch(&twist, &models, budget)?);
            }
        }
        let pair = &self.first.pair;
        let primes = pair.good_primes(budget)?.without(self.sites.iter().map(|site| &site.p));
        Ok(OcticModels { patches, primes, height_offset: pair.height_offset(budget)? - HEIGHT_LOSS })
    }

    fn patch(&self, twist: &Integer, models: &[LocalModel], budget: &Budget) -> Result<Patch, Limit> {
        let local = || self.sites.iter().zip(models);
        let reduced = |half: usize| {
            let conditions = local().flat_map(|(site, model)| site.models[half][model.0[half]].clone());
            self.norms[half].reduce(lattice(&conditions.collect_vec()), budget)
        };
        let ((u_basis, u_metric), (v_basis, v_metric)) = (reduced(0)?, reduced(1)?);
        let [over, under]: [Integer; 2] = [1, -1]
            .map(|sign| local().map(|(site, model)| site.p.power((sign * model.1).max(0) as u64)).product());

        // The new v is the old one times `under`·adj, over `over`·det.
        let products = multiply(
            &symmetric_square(&adjugate(&v_basis)),
            &multiply(&self.products, &symmetric_square(&u_basis)),
        );
        let products = products.iter().map(|quadric| scale(quadric, &under.squared())).collect();
        let pair = self.first.pair.restrict(&u_basis, budget)?;
        let curve = Octic {
            pair: pair.forms.clone(),
            products,
            twist: (&over * determinant(&v_basis)).squared() * twist,
        };

        // The two halves of the real point get the same length.
        let ([u, v], square) = &self.real;
        let v_scale = (ln(square) + ln(twist)) / 2.0 + ln(&over) - ln(&under);
        let ratio =
            (self.norms[1].log_length(v, &v_basis) - v_scale - self.norms[0].log_length(u, &u_basis)).exp();
        let scaled =
            |metric: Metric, factor: f64| Metric { squares: metric.squares.map(|x| x * factor), ..metric };
        Ok(Patch { pair, curve, metrics: [scaled(u_metric, ratio), scaled(v_metric, ratio.recip())] })
    }
}

impl OcticModels {
    /// How many there are.
    pub(crate) fn count(&self) -> usize {
        self.patches.len()
    }

    /// In the pair's given coordinates, some zero that a search of this much `work` on each model finds.
    pub(crate) fn point(&self, work: f64, budget: &Budget) -> Result<Option<Vec<Integer>>, Limit> {
        let search = |Patch { pair, curve, metrics }: &Patch| {
            let zero =
                OcticSearch { curve, metrics, primes: &self.primes }.point(octic::radius_for(work), budget);
            zero.map(|zero| zero.map(|zero| primitive(combine(&zero, &pair.basis)))).transpose()
        };
        first_found(&self.patches, work, search).transpose()
    }

    /// About the canonical height on the pair's Jacobian of the image of a point at this radius.
    pub(crate) fn height(&self, radius: f64) -> f64 {
        8.0 * radius.ln() + self.height_offset
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn near_components_share_a_model_and_far_ones_do_not() {
        let count = |far: f64| {
            let costs = |i: i64| (0..4).map(|j| if i == j { 1.0 } else { far }).collect();
            cheapest_cover((0..4).map(|i| (LocalModel([0, 0], i), costs(i))).collect()).len()
        };
        assert_eq!([count(2.0), count(100.0)], [1, 4]);
    }
}
