//! A vector over Z or Z\[t\] from its images at many sites, each known only up to a scalar.

use itertools::Itertools;
use malachite::Integer;

use super::interpolation::{SPARE_VALUES, interpolate, rational_function};
use super::sample::{FIRST_PRIME, Site, start_for};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::crt::Remainders;
use crate::field::prime::Fp;
use crate::linear::kernel::reconstruct;
use crate::linear::within;
use crate::poly::multi::MultiPoly;

/// A prime is given up when this many of its sites in a row have no image.
const PATIENCE: usize = 4;

type Image<'a, E> = &'a mut dyn FnMut(Site) -> Result<Option<Vec<u32>>, E>;

/// The primitive vector with these images, as `accept` takes it.
///
/// `image` may decline a site, and a longer image overrules all shorter ones. A candidate is offered once a
/// further prime has agreed with it. That is no proof: `accept` must check it, and may ask for more primes.
pub(crate) fn rebuild<R: Domain, T, E: From<Limit>>(
    mut image: impl FnMut(Site) -> Result<Option<Vec<u32>>, E>,
    mut accept: impl FnMut(Vec<R>) -> Result<Option<T>, E>,
    budget: &Budget,
) -> Result<T, E> {
    let mut lifting = Lifting::new(FIRST_PRIME, R::parameter().is_some());
    loop {
        let entries = lifting.next_candidate(&mut image, budget)?;
        if let Some(result) = accept(entries.into_iter().map(R::from_integers).collect())? {
            return Ok(result);
        }
    }
}

/// The first candidate, for a vector that can be checked only together with others, when it is too late to ask for
/// more primes. So the primes depend on the curve's `equation`, which cannot then be congruent to a shorter one by
/// design. The vector does not depend on them.
pub(crate) fn rebuild_unchecked<R: Domain>(
    equation: &MultiPoly<R>,
    mut image: impl FnMut(Site) -> Result<Option<Vec<u32>>, Limit>,
    budget: &Budget,
) -> Result<Vec<R>, Limit> {
    let mut lifting = Lifting::new(start_for(equation), R::parameter().is_some());
    let entries = lifting.next_candidate::<Limit>(&mut image, budget)?;
    Ok(entries.into_iter().map(R::from_integers).collect())
}

/// Scales the images of one vector alike, to 1 at a place where the first of the highest rank is not 0.
#[derive(Default)]
struct Gauge<Rank> {
    rank: Rank,
    pivot: usize,
}

impl<Rank: Ord> Gauge<Rank> {
    fn scaled(&mut self, field: Fp, rank: Rank, v: Vec<u32>) -> Option<Vec<u32>> {
        if rank > self.rank {
            *self = Self { pivot: v.iter().position(|&x| x != 0)?, rank };
        } else if rank < self.rank {
            return None;
        }
        let scale = field.inverse(v[self.pivot])?;
        Some(v.into_iter().map(|x| field.mul(x, scale)).collect())
    }
}

/// The state of a rebuilding.
struct Lifting {
    fields: Box<dyn Iterator<Item = Fp>>,
    /// How many values of t the next prime starts with; `None` over Z.
    nodes: Option<usize>,
    /// For the images at sites, by their length.
    sites: Gauge<usize>,
    /// For the images at primes, by their length and their number of powers of t. An unlucky prime has fewer.
    primes: Gauge<(usize, usize)>,
    remainders: Remainders,
    /// How many primes are in `remainders`, and at how many to try for a candidate next.
    count: usize,
    due: usize,
}

impl Lifting {
    /// With the primes from `start` on.
    fn new(start: u32, has_parameter: bool) -> Self {
        Self {
            fields: Box::new(Fp::all_from(start)),
            nodes: has_parameter.then_some(1 + SPARE_VALUES),
            sites: Gauge::default(),
            primes: Gauge::default(),
            remainders: Remainders::new(0),
            count: 0,
            due: 0,
        }
    }

    /// The coefficients in t of each entry.
    fn next_candidate<E: From<Limit>>(
        &mut self,
        image: Image<E>,
        budget: &Budget,
    ) -> Result<Vec<Vec<Integer>>, E> {
        let mut candidate: Option<Vec<Integer>> = None;
        loop {
            budget.check()?;
            let field = self.fields.next().ok_or(Limit::Fault("the images of a vector settle"))?;
            let entries = match self.nodes {
                Some(count) => self.polynomials(field, count, image, budget)?,
                None => image(Site::first(field))?.map(|v| v.into_iter().map(|x| vec![x]).collect()),
            };
            let Some(entries) = entries else { continue };
            let width = entries.iter().map(Vec::len).max().unwrap_or(0);
            let (rank, before) = ((entries.len(), width), self.primes.rank);
            let flat = entries.into_iter().flat_map(|entry| entry.into_iter().pad_using(width, |_| 0));
            let Some(flat) = self.primes.scaled(field, rank, flat.collect()) else { continue };
            if rank != before {
                (self.remainders, self.count, self.due, candidate) =
                    (Remainders::new(flat.len()), 0, 0, None);
            }
            let confirmed = candidate.take().filter(|v| {
                let scale = field.of(&v[self.primes.pivot]);
                v.iter().zip(&flat).all(|(x, &residue)| field.of(x) == field.mul(residue, scale))
            });
            self.remainders.meet(field, flat);
            self.count += 1;
            if let Some(v) = confirmed {
                return Ok(within::primitive(v, budget)?.chunks(width).map(<[_]>::to_vec).collect());
            }
            if self.count >= self.due {
                self.due = self.count + 1 + self.count / 8;
                candidate = reconstruct(&self.remainders.values, &self.remainders.modulus);
            }
        }
    }

    /// The vector in F_p\[t\] with coprime entries. A mixture of the scaled entries shows their denominator.
    fn polynomials<E: From<Limit>>(
        &mut self,
        field: Fp,
        mut count: usize,
        image: Image<E>,
        budget: &Budget,
    ) -> Result<Option<Vec<Vec<u32>>>, E> {
        let (mut nodes, mut values, mut misses) = (Vec::new(), Vec::<Vec<u32>>::new(), 0);
        for site in Site::all_over(field) {
            budget.check()?;
            let Some(value) = image(site)?.and_then(|v| self.sites.scaled(field, v.len(), v)) else {
                misses += 1;
                if misses == PATIENCE {
                    break;
                }
                continue;
            };
            if values.last().is_some_and(|last| last.len() < value.len()) {
                (nodes, values) = (Vec::new(), Vec::new());
            }
            misses = 0;
            nodes.push(site.t);
            values.push(value);
            if nodes.len() < count {
                continue;
            }
            let mixture = values.iter().map(|v| field.evaluate(v, field.pow(11, 65_537))).collect_vec();
            let Some([above, below]) = rational_function(field, &nodes, &mixture, budget)? else {
                count += 1 + count / 8;
                continue;
            };
            self.nodes = Some(above.len() + below.len() - 1 + SPARE_VALUES);
            // One value more than the degree needs shows whether the mixture was unlucky.
            let width = above.len().max(below.len());
            nodes.truncate(width + 1);
            for (v, &node) in values.iter_mut().zip(&nodes) {
                let scale = field.evaluate(&below, node);
                v.iter_mut().for_each(|x| *x = field.mul(*x, scale));
            }
            let entries = interpolate(field, &nodes, &values, budget)?;
            return Ok(entries.iter().all(|entry| entry.len() <= width).then_some(entries));
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::Poly;
    use crate::ring::Ring;

    fn comes_back<R: Domain>(wanted: &[R]) {
        let image = |site: Site| {
            let scale = site.field.add(site.t, 5);
            Ok(Some(wanted.iter().map(|x| site.field.mul(site.of(x), scale)).collect()))
        };
        assert_eq!(
            rebuild(image, |v: Vec<R>| Ok::<_, Limit>(Some(v)), &Budget::unlimited()).unwrap(),
            wanted
        );
    }

    #[test]
    fn a_vector_comes_back_although_the_first_prime_is_unlucky() {
        let (p, t) = (Integer::from(FIRST_PRIME), Poly::t());
        comes_back(&[p.clone(), Integer::zero(), -Integer::from(3).power(90), p + Integer::one()]);
        let p = Poly::integer(FIRST_PRIME);
        comes_back(&[&p * t.power(9) + &t, Poly::zero(), &t + &p, t.power(4) * Poly::integer(7).power(40)]);
    }
}
