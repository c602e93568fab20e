//! The search for rational points on y² = f(x). That on two quadrics is in [`lattice`].
//!
//! The method is that of Stoll's ratpoints: candidates are bits, ANDed with periodic tables of the
//! squares modulo small primes. Here the plane of pairs (numerator, denominator) is first cut into the
//! sublattices that survive modulo the most telling prime powers, and each is sieved along its own
//! longest direction, so that most of the plane is never touched.

pub(crate) mod cones;
pub(crate) mod lattice;
pub(crate) mod sieve;
mod tables;
pub(crate) mod tasks;
mod vector;
mod wheel;
mod wide;

use itertools::Itertools;
use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::integer::evident_root;
use crate::poly::Poly;
use crate::poly::multi::Multi;
use crate::ring::{Ring, content};
use crate::variety::Space;
use crate::variety::point::Point;
use cones::Cone;
use sieve::Sieve;

/// The largest bound on numerators and denominators.
pub(crate) const MAX_BOUND: u64 = 1 << 32;
const MAX_DEGREE: usize = 100;

/// The points that a search found, and the limit that cut the list short, if any.
pub(crate) type Listing = (Vec<Point<Integer>>, Option<Limit>);

/// The affine curve ay² + h(x)·y = f(x) over Q, of any genus.
///
/// ```
/// use conica::{Budget, HyperellipticCurve};
///
/// let curve: HyperellipticCurve = "y^2 = x^6 + x^2 + 1".parse()?;
/// let points = curve.search(1000, &Budget::default())?;
/// assert_eq!(points.len(), 6);
/// assert!(points.contains(&"(-1/2, 9/8)".parse()?));
/// # Ok::<(), conica::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HyperellipticCurve {
    /// The coefficients of 1, y and y².
    parts: [Poly; 3],
    /// Whether y is the first variable.
    swapped: bool,
    space: Space,
}

impl HyperellipticCurve {
    pub(crate) fn new(equation: &Multi<Integer>, space: Space) -> Result<Self, Error> {
        let parts_for = |swapped: bool| {
            let parts = equation.rename(|v| v ^ usize::from(swapped)).absorb::<Poly>(0).collect(1);
            let parts: [Poly; 3] = parts.iter().map(|part| part.coefficient(&[])).collect_array()?;
            parts[2].is_unit().then_some((parts, swapped))
        };
        let found =
            (space.variables.len() == 2).then(|| parts_for(false).or_else(|| parts_for(true))).flatten();
        let (parts, swapped) =
            found.ok_or_else(|| Error::invalid("expected y^2 = f(x), or a*y^2 + h(x)*y = f(x)"))?;
        let curve = Self { parts, swapped, space };
        match curve.discriminant().degree() {
            None => Err(Error::invalid("the equation is a square, so every x gives a point")),
            Some(degree) if degree > MAX_DEGREE => {
                Err(Error::invalid(format!("the degree is higher than the search's limit of {MAX_DEGREE}")))
            }
            Some(_) => Ok(curve),
        }
    }

    /// The plane that the curve lies in.
    pub fn space(&self) -> &Space {
        &self.space
    }

    fn discriminant(&self) -> Poly {
        self.parts[1].squared() - self.parts[0].times(&self.parts[2]).scaled(4)
    }

    /// Every affine point whose x has numerator and denominator at most `bound` in size, by rising
    /// denominator and then numerator.
    ///
    /// # Errors
    /// If `bound` is above 2³², or a limit is reached. More than a million values of x is such a limit.
    ///
    /// # Cost
    /// It grows a little slower than bound², and as bound^1.5 if f has odd degree. All of rayon's
    /// threads are used.
    pub fn search(&self, bound: u64, budget: &Budget) -> Result<Vec<Point<Integer>>, Error> {
        let (points, limit) = self.search_partly(bound, budget)?;
        limit.map_or(Ok(points), |limit| Err(limit.into()))
    }

    /// The same, but keeping the points found before a limit.
    pub(crate) fn search_partly(&self, bound: u64, budget: &Budget) -> Result<Listing, Error> {
        if bound > MAX_BOUND {
            return Err(Error::invalid(format!("the bound is larger than the limit of {MAX_BOUND}")));
        }
        let square = self.discriminant();
        let (values, limit) = square_values(&square, [bound; 2], budget);
        let mut points = Vec::new();
        for x in values {
            let root = square.evaluate(&x).sqrt().ok_or(Limit::Unverified)?;
            for root in [root.clone(), -root].into_iter().dedup() {
                let y = (root - self.parts[1].evaluate(&x)).over(&self.parts[2].evaluate(&x).scaled(2));
                points.push(Point::affine(&if self.swapped { [y, x.clone()] } else { [x.clone(), y] }));
            }
        }
        Ok((points, limit))
    }
}

/// The x = u/v with |u| and v within `bounds` at which a nonzero integer polynomial is a square, and
/// the limit that cut the list short, if any.
pub(crate) fn square_values(
    f: &Poly,
    bounds: [u64; 2],
    budget: &Budget,
) -> (Vec<Fraction<Integer>>, Option<Limit>) {
    let square = evident_root(&content(f.numerators())).squared();
    let mut form = f.numerators().iter().map(|c| c / &square).collect_vec();
    let denominators =
        (form.len() % 2 == 0).then(|| odd_denominators(&form[form.len() - 1], bounds[1], budget)).flatten();
    form.resize(form.len() | 1, Integer::zero());
    // The three sides of the box above the axis.
    let [width, height] = bounds.map(|bound| bound as i64);
    let corners = [[width, 0], [width, height], [-width, height], [-width, 0]];
    let cones = corners.iter().tuple_windows().map(|(p, q)| Cone::new(&form, *p, *q));
    let regions =
        cones.flat_map(|cone| cone.not_negative(8)).map(|[p, q]| vec![[0.0; 2], p, q]).collect_vec();
    let (mut pairs, limit) = Sieve::new(&form).search(&regions, denominators.as_deref(), budget);
    pairs.retain(|&[u, v]| u.abs() <= width && (1..=height).contains(&v));
    (pairs.into_iter().map(|[u, v]| Fraction::coprime(u.into(), v.into())).collect(), limit)
}

/// In odd degree a denominator is a square times a divisor of the leading coefficient. They are listed
/// unless that coefficient is hard to factor, or they are too many to be worth it.
fn odd_denominators(leading: &Integer, bound: u64, budget: &Budget) -> Option<Vec<i64>> {
    let mut denominators = (1..=bound.isqrt()).map(|root| root * root).collect_vec();
    for (p, _) in leading.factor(&budget.without_splitting()).ok()?.primes {
        let multiples = denominators
            .iter()
            .filter_map(|v| v.checked_mul(u64::try_from(&p).ok()?))
            .filter(|&v| v <= bound)
            .collect_vec();
        denominators.extend(multiples);
        if denominators.len() as u64 > 64 * bound.isqrt() {
            return None;
        }
    }
    Some(denominators.into_iter().map(|v| v as i64).sorted().collect())
}
