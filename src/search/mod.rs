//! The search for rational points on y² = f(x). That on two quadrics is in [`lattice`].
//!
//! The method is that of Stoll's ratpoints: candidates are bits, ANDed with periodic tables of the
//! squares modulo small primes. Here the plane of pairs (numerator, denominator) is first cut into the
//! sublattices that survive modulo the most telling prime powers, so that most of the plane is never
//! touched. That is the [`wheel`]. The [`scanner`] ANDs the bits of each sublattice, the [`sifter`] tries further
//! primes on the few pairs that are left, and [`sieve`] tests the rest exactly.

pub(crate) mod cones;
mod dyadic;
pub(crate) mod lattice;
mod moduli;
pub(crate) mod passes;
mod raster;
mod scanner;
pub(crate) mod sieve;
mod sifter;
mod tables;
pub(crate) mod tasks;
mod wheel;
pub(crate) mod wide;

use std::cell::{LazyCell, OnceCell};
use std::time::Duration;

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Gcd;

use crate::budget::{Budget, Limit};
use crate::cost;
use crate::domain::Domain;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::integer::evident_root;
use crate::integer::prime::{TRIAL_BOUND, small_prime_divisors};
use crate::poly::Poly;
use crate::poly::binary::evaluate;
use crate::poly::monomial::Monomial;
use crate::poly::multi::MultiPoly;
use crate::ring::{Ring, content};
use crate::variety::Space;
use crate::variety::point::Point;
use cones::Cone;
use passes::Listing;
use sieve::{Region, Sieve};

/// The largest bound on numerators and denominators.
pub(crate) const MAX_BOUND: u64 = 1 << 32;
const MAX_DEGREE: usize = 100;
/// A pass has about 16 times the work of the one before.
const PASS_RATIO: u64 = 4;
/// Up to this bound a pass takes a fraction of a millisecond, if the small primes sieve well.
const QUICK_BOUND: u64 = 1000;
/// How often a side of the box is halved, at most, to find where f is negative.
const BISECTIONS: u32 = 8;
/// Sieving this many pairs takes about as long as one more of those.
const SLIVER_POINTS: f64 = 3e4;
/// In nanoseconds, the printing of a list that is allowed for even after the budget has ended.
const QUICK_PRINTING: u64 = 100_000_000;
/// How long the values of x that are in hand may be turned into points after the budget has ended.
const WINDING_UP: Duration = Duration::from_millis(50);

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
    pub(crate) fn new(equation: &MultiPoly<Integer>, space: Space) -> Result<Self, Error> {
        let parts_for = |swapped: bool| {
            let parts = equation.rename(|v| v ^ usize::from(swapped)).absorb::<Poly>(0).collect(1);
            let parts: [Poly; 3] = parts.iter().map(|part| part.coefficient(&[])).collect_array()?;
            parts[2].is_unit().then_some((parts, swapped))
        };
        let found =
            (space.variables.len() == 2).then(|| parts_for(false).or_else(|| parts_for(true))).flatten();
        let (parts, swapped) =
            found.ok_or_else(|| Error::invalid("expected y^2 = f(x), or a*y^2 + h(x)*y = f(x)"))?;
        Self { parts, swapped, space }.if_searchable()
    }

    /// The curve y² = f(x), where x is the variable of `f`.
    ///
    /// # Errors
    /// If `f` is 0, or its degree is above 100.
    ///
    /// ```
    /// use conica::{Budget, HyperellipticCurve, Poly};
    ///
    /// let curve = HyperellipticCurve::from_polynomial(&Poly::from_coefficients([1, 0, 1, 0, 0, 0, 1]))?;
    /// assert_eq!(curve.search(100, &Budget::default())?.len(), 6);
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn from_polynomial(f: &Poly) -> Result<Self, Error> {
        Self::from_polynomials(f, &Poly::zero())
    }

    /// The curve y² + h(x)·y = f(x).
    ///
    /// # Errors
    /// If h² + 4f is 0, or its degree is above 100.
    pub fn from_polynomials(f: &Poly, h: &Poly) -> Result<Self, Error> {
        let parts = [-f.clone(), h.clone(), Poly::one()];
        let common = content(&parts);
        let space = Space::standard::<Integer>(2, false);
        Self { parts: parts.map(|part| part.over(&common)), swapped: false, space }.if_searchable()
    }

    fn if_searchable(self) -> Result<Self, Error> {
        match self.discriminant().degree() {
            None => Err(Error::invalid("the equation is a square, so every x gives a point")),
            Some(degree) if degree > MAX_DEGREE => {
                Err(Error::invalid(format!("the degree is higher than the search's limit of {MAX_DEGREE}")))
            }
            Some(_) => Ok(self),
        }
    }

    /// The polynomial that vanishes on the curve, in the variables of its space.
    pub fn polynomial(&self) -> MultiPoly<Integer> {
        let terms =
            self.parts.iter().enumerate().map(|(power, part)| (Monomial::new([0, power]), part.clone()));
        MultiPoly::new(terms).release(0).rename(|v| v ^ usize::from(self.swapped))
    }

    /// The plane that the curve lies in.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// Which of the two variables is x.
    pub(crate) fn abscissa(&self) -> usize {
        usize::from(self.swapped)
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
        Ok(self.search_partly(bound, budget)?.whole()?)
    }

    /// The same, but keeping the points found before a limit, which are the small ones.
    pub(crate) fn search_partly(&self, bound: u64, budget: &Budget) -> Result<Listing, Error> {
        if bound > MAX_BOUND {
            return Err(Error::invalid(format!("the bound is larger than the limit of {MAX_BOUND}")));
        }
        let square = self.discriminant();
        let values = SquareValues::new(&square);
        let least = if moduli::is_selective(&values.form) { QUICK_BOUND } else { 1 };
        let ordinates = Ordinates::new(&self.parts, &square);
        let winding_up = LazyCell::new(|| Budget::new(WINDING_UP));
        let pass = |bound: u64| {
            let ((pairs, limit), mut points) = (values.within([bound; 2], budget), Vec::new());
            let mut printing = 0;
            let listed = pairs.into_iter().try_for_each(|pair| {
                budget.check().or_else(|limit| winding_up.check().or(Err(limit)))?;
                let above = self.points_above(pair, &ordinates)?;
                // The time to write the list down is kept in hand.
                printing +=
                    above.iter().flat_map(|point| &point.homogeneous).map(cost::printing).sum::<u64>();
                if printing > QUICK_PRINTING {
                    budget.afford(printing)?;
                }
                points.extend(above);
                Ok(())
            });
            Listing::new(points, listed.err().or(limit))
        };
        Ok(passes::run(&passes::earlier_bounds(bound, PASS_RATIO, least), bound, pass, budget))
    }

    /// The one or two points with x = u/v.
    fn points_above(&self, pair: [i64; 2], ordinates: &Ordinates) -> Result<Vec<Point<Integer>>, Limit> {
        let pair = pair.map(Integer::from);
        let root = evaluate(&ordinates.discriminant, &pair).sqrt();
        let root = root.ok_or(Limit::Fault("h² + 4af is a square at a sieved x"))?;
        let (h, [u, v]) = (evaluate(&ordinates.h, &pair), &pair);
        let scale = v.power(ordinates.h.len() as u64 - 2) * &ordinates.twice_a;
        let point = |root: Integer| {
            let (x, y, z) = (u * &scale, root - &h, v * &scale);
            let homogeneous = if self.swapped { vec![y, x, z] } else { vec![x, y, z] };
            Point::of_vector(homogeneous, false)
        };
        Ok([root.clone(), -root].into_iter().dedup().filter_map(point).collect())
    }
}

/// y = (−h ± √discriminant)/(2a·vⁿ), with h and the discriminant as forms in (u, v) of degrees n ≥ 1 and 2n.
struct Ordinates {
    h: Vec<Integer>,
    discriminant: Vec<Integer>,
    twice_a: Integer,
}

impl Ordinates {
    /// The polynomials have integer coefficients.
    fn new([_, h, a]: &[Poly; 3], discriminant: &Poly) -> Self {
        let n = h.degree().max(discriminant.degree().map(|degree| degree.div_ceil(2))).unwrap_or(0).max(1);
        let form = |f: &Poly, degree: usize| {
            f.numerators().iter().cloned().pad_using(degree + 1, |_| Integer::zero()).collect()
        };
        Self { h: form(h, n), discriminant: form(discriminant, 2 * n), twice_a: a.numerators()[0].scaled(2) }
    }
}

/// The x = u/v with |u| and v within `bounds` at which a nonzero integer polynomial is a square, and
/// the limit that cut the list short, if any.
pub(crate) fn square_values(
    f: &Poly,
    bounds: [u64; 2],
    budget: &Budget,
) -> (Vec<Fraction<Integer>>, Option<Limit>) {
    let (pairs, limit) = SquareValues::new(f).within(bounds, budget);
    (pairs.into_iter().map(ratio).collect(), limit)
}

fn ratio([u, v]: [i64; 2]) -> Fraction<Integer> {
    Fraction::coprime(u.into(), v.into())
}

/// The question where a polynomial is a square.
struct SquareValues {
    /// The binary form of even degree, without the evident squares in its content.
    form: Vec<Integer>,
    /// Once they are needed, the primes of the leading coefficient, unless it is hard to factor.
    leading_primes: OnceCell<Option<Vec<u64>>>,
}

impl SquareValues {
    fn new(f: &Poly) -> Self {
        let square = evident_root(&content(f.numerators())).squared();
        let mut form = f.numerators().iter().map(|c| c / &square).collect_vec();
        form.resize(form.len() | 1, Integer::zero());
        Self { form, leading_primes: OnceCell::new() }
    }

    /// The only denominators up to `bound` that can occur, if the degree is odd and they can be listed.
    fn denominators(&self, bound: u64, budget: &Budget) -> Option<Vec<i64>> {
        let leading = match &self.form[..] {
            [.., leading, padding] if padding.is_zero() => leading,
            _ => return None,
        };
        if bound < TRIAL_BOUND {
            return odd_denominators(&small_prime_divisors(leading.unsigned_abs_ref()).collect_vec(), bound);
        }
        let primes = self.leading_primes.get_or_init(|| {
            let factored = leading.factor(&budget.without_splitting()).ok()?;
            Some(factored.primes.iter().filter_map(|(p, _)| u64::try_from(p).ok()).collect())
        });
        odd_denominators(primes.as_ref()?, bound)
    }

    /// Sectors that cover, up to sign, the part of the box above the axis where the form is not negative.
    /// So many of its `rows` will be sieved.
    fn regions(&self, bounds: [u64; 2], rows: u64, budget: &Budget) -> Result<Vec<Region>, Limit> {
        // The signs are those on a smaller box of the same shape.
        let scale = bounds[0].gcd(bounds[1]).max(1);
        let [width, height] = bounds.map(|bound| (bound / scale).cast_signed());
        // Checkpoints and shards count the tasks of each triangle, so theirs are always the same.
        let is_recorded = budget.share().is_some();
        let slivers = (bounds[0] as f64 * rows as f64 / SLIVER_POINTS) as u64;
        let depth = if is_recorded { BISECTIONS } else { slivers.max(1).ilog2().min(BISECTIONS) };
        let (corners, mut triangles) =
            ([[width, 0], [width, height], [-width, height], [-width, 0]], Vec::new());
        for (p, q) in corners.into_iter().tuple_windows() {
            for piece in Cone::new(&self.form, p, q).not_negative_within(depth, budget)? {
                let [p, q] = piece.map(|end| end.map(|x| x * scale as f64));
                triangles.push(vec![[0.0; 2], p, q]);
            }
        }
        Ok(if is_recorded { triangles } else { self.joined(triangles) })
    }

    /// The same triangles, as fewer and larger sectors. These are convex, since the box is.
    fn joined(&self, triangles: Vec<Region>) -> Vec<Region> {
        let join = |mut sector: Region, next: Region| {
            if sector.last() != Some(&next[1]) {
                return Err((sector, next));
            }
            sector.extend(&next[2..]);
            Ok(sector)
        };
        let mut sectors = triangles.into_iter().coalesce(join).collect_vec();
        // Where the form is positive on the axis, the last sector's opposite leads into the first. The gap
        // between them keeps the two within half a turn. An odd degree, whose rows are listed, is 0 there.
        if self.form.last().is_some_and(|leading| *leading > 0)
            && sectors.len() > 1
            && let Some(last) = sectors.pop()
        {
            sectors.insert(0, last.iter().map(|vertex| vertex.map(|x| -x)).collect());
        }
        sectors.into_iter().coalesce(join).collect()
    }

    /// The pairs (u, v) with |u| and v within `bounds`, and the limit that cut the list short, if any.
    fn within(&self, bounds: [u64; 2], budget: &Budget) -> (Vec<[i64; 2]>, Option<Limit>) {
        if bounds.iter().any(|&bound| bound > MAX_BOUND) {
            return (Vec::new(), Some(Limit::Search(format!("the sieve ends at a bound of {MAX_BOUND}"))));
        }
        let [width, height] = bounds.map(u64::cast_signed);
        let denominators = self.denominators(bounds[1], budget);
        let rows = denominators.as_ref().map_or(bounds[1], |list| list.len() as u64);
        let regions = match self.regions(bounds, rows, budget) {
            Ok(regions) => regions,
            Err(limit) => return (Vec::new(), Some(limit)),
        };
        let (mut pairs, limit) = Sieve::new(&self.form).search(&regions, denominators.as_deref(), budget);
        pairs.retain(|&[u, v]| u.abs() <= width && (1..=height).contains(&v));
        (pairs, limit)
    }
}

/// In odd degree a denominator is a square times a divisor of the leading coefficient. They are listed
/// unless they are too many to be worth it.
fn odd_denominators(leading_primes: &[u64], bound: u64) -> Option<Vec<i64>> {
    let mut denominators = (1..=bound.isqrt()).map(|root| root * root).collect_vec();
    for &p in leading_primes {
        let multiples =
            denominators.iter().filter_map(|v| v.checked_mul(p)).filter(|&v| v <= bound).collect_vec();
        denominators.extend(multiples);
        if denominators.len() as u64 > 64 * bound.isqrt() {
            return None;
        }
    }
    denominators.sort_unstable();
    Some(denominators.into_iter().map(u64::cast_signed).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_denominators_are_squares_times_divisors() {
        let primes = [3, u64::MAX];
        assert_eq!(odd_denominators(&primes, 27), Some(vec![1, 3, 4, 9, 12, 16, 25, 27]));
    }
}
