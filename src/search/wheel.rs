//! The sublattices of pairs (u, v) on which a form can be a square modulo a few prime powers.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Gcd;

use super::tables::Table;
use crate::field::prime::Fp;

pub(super) type Basis = [[i64; 2]; 2];

/// The points of the projective line modulo a prime power that are allowed.
#[derive(Clone)]
struct Spoke {
    p: u32,
    modulus: u32,
    /// (x, 1), or (1, z) with z a multiple of p.
    points: Vec<[u32; 2]>,
}

impl Spoke {
    /// The log of the share of the plane that the points' lattices cover.
    fn coverage(&self) -> f64 {
        (self.points.len() as f64 / f64::from(self.modulus)).ln()
    }

    /// The images of the points modulo a lower power, in rising order.
    fn project(&self, modulus: u32) -> Self {
        let points =
            self.points.iter().map(|point| point.map(|x| x % modulus)).sorted_unstable().dedup().collect();
        Self { p: self.p, modulus, points }
    }
}

/// The highest powers that are looked at.
const POWERS: [(u32, u32); 3] = [(2, 9), (3, 5), (5, 3)];

/// For each prime, its spokes from the first power up.
pub(super) struct Spokes(Vec<Vec<Spoke>>);

impl Spokes {
    pub(super) fn new(form: &[Integer], tables: &[Table]) -> Self {
        let powers = POWERS.iter().map(|&(p, exponent)| {
            // Barrett reduction does not need a prime.
            let ring = Fp::new(p.pow(exponent));
            let mut is_square = vec![false; ring.p() as usize];
            (0..ring.p()).for_each(|y| is_square[ring.mul(y, y) as usize] = true);
            let image = form.iter().map(|c| ring.of(c)).collect_vec();
            let reversed = image.iter().rev().copied().collect_vec();
            let finite =
                (0..ring.p()).filter(|&x| is_square[ring.evaluate(&image, x) as usize]).map(|x| [x, 1]);
            let infinite = (0..ring.p())
                .step_by(p as usize)
                .filter(|&z| is_square[ring.evaluate(&reversed, z) as usize])
                .map(|z| [1, z]);
            let top = Spoke { p, modulus: ring.p(), points: finite.chain(infinite).collect() };
            let lower = |spoke: &Spoke| (spoke.modulus > p).then(|| spoke.project(spoke.modulus / p));
            let mut spokes = std::iter::successors(Some(top.project(ring.p())), lower).collect_vec();
            spokes.reverse();
            spokes
        });
        let primes = tables.iter().filter(|table| table.p() > 5).map(|table| {
            let points = table
                .allowed
                .iter()
                .positions(|&allowed| allowed)
                .map(|x| if x == table.p() as usize { [1, 0] } else { [x as u32, 1] });
            vec![Spoke { p: table.p(), modulus: table.p(), points: points.collect() }]
        });
        Self(powers.chain(primes).collect())
    }

    /// From `start` on, takes the steps that cut the most for their size, while the index stays within `limit`.
    pub(super) fn refine(&self, start: &Wheel, limit: f64) -> Wheel {
        let mut chosen = self.0.iter().map(|spokes| start.spoke(spokes[0].p)).collect_vec();
        let mut index = start.index();
        loop {
            let steps = self.0.iter().zip(&chosen).enumerate().flat_map(|(k, (spokes, current))| {
                let (modulus, coverage) = current.map_or((1, 0.0), |spoke| (spoke.modulus, spoke.coverage()));
                spokes.iter().filter(move |spoke| spoke.modulus > modulus).map(move |spoke| {
                    let growth = f64::from(spoke.modulus / modulus);
                    ((coverage - spoke.coverage()) / growth.ln(), growth, k, spoke)
                })
            });
            let best = steps
                .filter(|&(gain, growth, ..)| gain > 0.05 && index * growth <= limit)
                .max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, growth, k, spoke)) = best else { break };
            (chosen[k], index) = (Some(spoke), index * growth);
            if spoke.points.is_empty() {
                break;
            }
        }
        Wheel(chosen.into_iter().flatten().cloned().collect())
    }
}

/// One allowed point for each spoke makes one sublattice.
#[derive(Clone, Default)]
pub(super) struct Wheel(Vec<Spoke>);

impl Wheel {
    fn spoke(&self, p: u32) -> Option<&Spoke> {
        self.0.iter().find(|spoke| spoke.p == p)
    }

    pub(super) fn uses(&self, p: u32) -> bool {
        self.spoke(p).is_some()
    }

    /// That of each sublattice.
    pub(super) fn index(&self) -> f64 {
        self.0.iter().map(|spoke| f64::from(spoke.modulus)).product()
    }

    /// The sublattices that lie in number `number` of a wheel which this one refines.
    pub(super) fn within(&self, coarse: &Self, mut number: usize) -> Self {
        let mut part = self.clone();
        for outer in &coarse.0 {
            let point = outer.points[number % outer.points.len()];
            number /= outer.points.len();
            for spoke in part.0.iter_mut().filter(|spoke| spoke.p == outer.p) {
                spoke.points.retain(|above| above.map(|x| x % outer.modulus) == point);
            }
        }
        part
    }

    pub(super) fn len(&self) -> usize {
        self.0.iter().map(|spoke| spoke.points.len()).product()
    }

    /// A basis of sublattice number `number`, with entries no larger than the index.
    pub(super) fn lattice(&self, mut number: usize) -> Basis {
        // The basis is kept as (a, 0), (b, c).
        let [mut a, mut b, mut c] = [1i64, 0, 1];
        for spoke in &self.0 {
            let ([x, z], q) =
                (spoke.points[number % spoke.points.len()].map(i64::from), i64::from(spoke.modulus));
            number /= spoke.points.len();
            // The condition is z·u ≡ x·v. With g = gcd(z, q) it says g | v and (z/g)·u ≡ x·v/g modulo q/g.
            let g = (z as u64).gcd(q as u64) as i64;
            let (rest, ring) = (q / g, Fp::new((q / g).max(2) as u32));
            let inverse = ring.inverse((z / g * (a % rest) % rest) as u32).map_or(0, i64::from);
            let shift = ((x * (c % rest) - z * (b % rest)) * inverse).rem_euclid(rest);
            [a, b, c] = [a * rest, (g * b + shift * a) % (a * rest), c * g];
        }
        [[a, 0], [b, c]]
    }
}

#[cfg(test)]
mod tests {
    use super::super::tables::PRIMES;
    use super::*;

    /// So a task of a checkpoint has the same points, however finely it is sieved.
    #[test]
    fn the_fine_lattices_are_divided_among_the_coarse_ones_that_hold_them() {
        let form = [-588, -176, -840, -100, 73].map(Integer::from);
        let spokes =
            Spokes::new(&form, &PRIMES[..12].iter().map(|prime| Table::new(&form, prime)).collect_vec());
        for limit in [3.0, 20.0, 400.0] {
            let coarse = spokes.refine(&Wheel::default(), limit);
            let fine = spokes.refine(&coarse, 100.0 * limit);
            let mut parts = Vec::new();
            for number in 0..coarse.len() {
                let ([[a, _], [b, c]], part) = (coarse.lattice(number), fine.within(&coarse, number));
                for basis in (0..part.len()).map(|k| part.lattice(k)) {
                    assert!(basis.iter().all(|[u, v]| v % c == 0 && (u - v / c * b) % a == 0));
                    parts.push(basis);
                }
            }
            assert!(fine.index() > coarse.index());
            assert!(parts.into_iter().sorted().eq((0..fine.len()).map(|k| fine.lattice(k)).sorted()));
        }
    }
}
