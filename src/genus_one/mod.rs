//! Curves of genus one: plane cubics, quartics and pairs of quadrics, and their Weierstrass forms.

mod families;
pub(crate) mod invariants;
pub(crate) mod local;
pub(crate) mod map;
mod nagell;
pub(crate) mod pair;
mod search;
pub(crate) mod stage;
mod to_cubic;

use itertools::Itertools;
use malachite::Integer;

use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::elliptic::EllipticCurve;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::linear::form::Form;
use crate::linear::{blend, primitive};
use crate::outcome::{Outcome, outcome};
use crate::poly::multi::Multi;
use crate::ring::Ring;
use crate::search::Listing;
use crate::search::lattice::{self, LatticeSearch, Metric};
use crate::search::tasks::Wanted;
use crate::variety::Space;
use crate::variety::point::Point;
use pair::Pair;

/// A smooth curve of genus one over Q or Q(t).
///
/// It parses from a cubic in two variables or a homogeneous one in three; from ay² + h(x)·y = f(x) with
/// deg h ≤ 2 and deg f ≤ 4; or from two quadrics joined by `;`, in three variables or homogeneous in four.
///
/// A point at infinity of an affine model has one more coordinate, the last, which is 0. On a quartic,
/// (a : b : 0) is the one where y/x² tends to b/a.
///
/// ```
/// use conica::{Budget, GenusOneCurve, Integer, Model};
///
/// let budget = Budget::default();
/// let taxicab: GenusOneCurve<Integer> = "x^3 + y^3 = 1729".parse()?;
/// let map = taxicab.to_weierstrass(&"(9, 10)".parse()?, Model::Minimal, &budget)?;
/// let image = map.map(&"(1, 12)".parse()?)?;
/// assert_eq!(map.unmap(&image)?.to_string(), "(1, 12)");
/// # Ok::<(), conica::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GenusOneCurve<R> {
    shape: Shape,
    /// Homogeneous, in the coordinates of [`GenusOneCurve::vector`].
    equations: Vec<Multi<R>>,
    /// The c₄ and c₆ of the Jacobian, not minimised.
    invariants: [R; 2],
    space: Space,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Cubic,
    /// In coordinates (X, Y, Z) of weights 1, 2, 1, where Y is the first variable if `swapped`.
    Quartic {
        swapped: bool,
    },
    Quadrics,
}

impl<R: Base> GenusOneCurve<R> {
    pub(crate) fn new(equations: &[Multi<R>], space: Space, budget: &Budget) -> Result<Self, Error> {
        let homogeneous = |f: &Multi<R>, degree| match space.projective {
            true => f.primitive(),
            false => f.primitive().homogenize(&[1, 1, 1], degree, space.variables.len()),
        };
        let as_quartic = |f: &Multi<R>, swapped: bool| {
            let f = f.rename(|v| v ^ usize::from(swapped)).primitive();
            let fits =
                f.terms().iter().all(|(monomial, _)| monomial.exponent(0) + 2 * monomial.exponent(1) <= 4);
            (fits && f.degree_in(1) == 2)
                .then(|| (Shape::Quartic { swapped }, vec![f.homogenize(&[1, 2], 4, 2)]))
        };
        let model = match (equations, space.size()) {
            ([f], 3) if f.degree() == 3 => Some((Shape::Cubic, vec![homogeneous(f, 3)])),
            ([f], 3) if f.degree() == 4 && !space.projective => {
                as_quartic(f, false).or_else(|| as_quartic(f, true))
            }
            ([f, g], 4) if f.degree() == 2 && g.degree() == 2 => {
                Some((Shape::Quadrics, vec![homogeneous(f, 2), homogeneous(g, 2)]))
            }
            _ => None,
        };
        let (shape, equations) = model.ok_or_else(|| {
            Error::invalid(
                "expected a plane cubic, y^2 = a quartic in x, or two quadrics in space joined by ';'",
            )
        })?;
        let invariants = invariants::of_smooth(shape, &equations, budget)?;
        Ok(Self { shape, equations, invariants, space })
    }

    /// The space that the curve lies in.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The Jacobian, as a [short model](EllipticCurve::short_model). It is isomorphic to the curve only
    /// if that has a rational point.
    ///
    /// # Errors
    /// The limit that was reached.
    pub fn jacobian(&self, budget: &Budget) -> Result<EllipticCurve<R>, Limit> {
        let [c4, c6] = &self.invariants;
        EllipticCurve::of_cubic([R::zero(), c4.scaled(-27), c6.scaled(-54)]).short_model(budget)
    }

    /// Whether `point` lies on the curve.
    pub fn contains(&self, point: &Point<R>) -> bool {
        self.vector(point).is_ok()
    }

    /// Finds a small point, or a place with no point.
    ///
    /// A curve of genus one can have points at every place and yet no rational point, so the search
    /// may end in [`Limit::Search`]. Over Q(t) the places tried are those of a few smooth fibres.
    ///
    /// # Cost
    /// If there is no very small point, that of factoring the discriminant. On two quadrics over Q the
    /// search then takes up to about a second.
    pub fn solve(&self, budget: &Budget) -> Outcome<Point<R>> {
        outcome(search::point(self, budget))
    }

    /// The same equation as an elliptic curve, if it is an affine Weierstrass equation.
    pub(crate) fn as_weierstrass(&self) -> Option<EllipticCurve<R>> {
        let equation =
            self.equations.first().filter(|_| self.shape == Shape::Cubic && !self.space.projective)?;
        let at = |x: usize, y: usize| equation.coefficient(&[x, y, 3 - x - y]);
        let (leading, a) = (at(3, 0), [-at(1, 1), at(2, 0), -at(0, 1), at(1, 0), at(0, 0)]);
        let fits = at(0, 2) == -leading.clone() && (1..=3).all(|y| at(3 - y, y).is_zero());
        // A smooth cubic of this shape has a term in x³.
        fits.then(|| EllipticCurve::new(a.map(|c| Fraction::ratio(&c, &leading))).ok())?
    }

    /// What to call the coordinates that the equations are in. An affine model's last one is h.
    pub(crate) fn coordinate_names(&self) -> Vec<String> {
        let mut names = self.space.variables.clone();
        names.swap(0, usize::from(self.shape == Shape::Quartic { swapped: true }));
        let is_free = |name: &String| {
            !self.space.variables.iter().chain(&self.space.parameter).any(|taken| taken == name)
        };
        names.extend(
            ["h", "h0", "h1", "h2", "h3"]
                .map(String::from)
                .into_iter()
                .find(is_free)
                .filter(|_| !self.space.projective),
        );
        names
    }

    /// A point that the user gave, checked and written in the curve's own coordinates.
    pub(crate) fn accept(&self, point: &Point<R>) -> Result<Point<R>, Error> {
        Ok(self.point(self.vector(point)?))
    }

    fn vanishes(&self, v: &[R]) -> bool {
        self.equations.iter().all(|equation| equation.at(v).is_zero())
    }

    /// The coordinates that the equations are in, for a point of the curve.
    fn vector(&self, point: &Point<R>) -> Result<Vec<R>, Error> {
        let mut v = self.space.coordinates_of(point)?.to_vec();
        if let Shape::Quartic { swapped } = self.shape {
            v.swap(0, usize::from(swapped));
            v[1] = v[1].times(if v[2].is_zero() { &v[0] } else { &v[2] });
        }
        Some(v)
            .filter(|v| !v.iter().all(R::is_zero) && self.vanishes(v))
            .ok_or_else(|| Error::invalid("the point is not on the curve"))
    }

    /// The inverse of [`GenusOneCurve::vector`].
    fn point(&self, mut v: Vec<R>) -> Point<R> {
        if let Shape::Quartic { swapped } = self.shape {
            let scale = if v[2].is_zero() { v[0].clone() } else { v[2].clone() };
            v = vec![scale.times(&v[0]), v[1].clone(), scale * &v[2]];
            v.swap(0, usize::from(swapped));
        }
        Point { projective: self.space.projective || v[v.len() - 1].is_zero(), homogeneous: primitive(v) }
    }
}

impl GenusOneCurve<Integer> {
    /// Every point of an intersection of two quadrics whose coprime homogeneous coordinates are at most
    /// `bound` in size, by rising height. Of an affine model, the points at infinity are left out.
    ///
    /// # Errors
    /// If the curve is a cubic or a quartic, `bound` is above 10¹⁷, or a limit is reached.
    ///
    /// # Cost
    /// It grows as bound^(2/3). All of rayon's threads are used.
    ///
    /// ```
    /// use conica::{Budget, GenusOneCurve, Integer};
    ///
    /// let curve: GenusOneCurve<Integer> = "a^2 + 5b^2 = c^2; a^2 - 5b^2 = d^2".parse()?;
    /// let points = curve.search(10_000_000, &Budget::default())?;
    /// assert!(points.contains(&"(3344161 : 1494696 : 4728001 : 113279)".parse()?));
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn search(&self, bound: u64, budget: &Budget) -> Result<Vec<Point<Integer>>, Error> {
        let ((points, limit), _) = self.search_partly(bound, budget)?;
        limit.map_or(Ok(points), |limit| Err(limit.into()))
    }

    /// The same, but keeping the points found before a limit, and with the number of lattices.
    pub(crate) fn search_partly(&self, bound: u64, budget: &Budget) -> Result<(Listing, u64), Error> {
        if self.shape != Shape::Quadrics {
            return Err(Error::invalid("this search takes two quadrics"));
        } else if bound > lattice::MAX_BOUND {
            return Err(Error::invalid("the bound is larger than the limit of 10^17"));
        }
        // The ball around the cube.
        let (pair, radius) = (Pair::new(&forms(&self.equations), budget)?, 2.0 * bound as f64);
        let search = LatticeSearch {
            pair: &pair.forms,
            metric: &Metric::EUCLIDEAN,
            primes: &pair.good_primes(budget)?,
        };
        let (zeros, limit) = search.search(radius, Wanted::All, budget);
        let points =
            zeros.into_iter().filter(|v| v.iter().all(|x| x.magnitude() <= bound)).map(|v| self.point(v));
        let points = points.filter(|point| point.projective == self.space.projective);
        let points = points.sorted_by(|a, b| a.cmp_height(b).then_with(|| b.homogeneous.cmp(&a.homogeneous)));
        Ok(((points.collect(), limit), search.count(radius)))
    }
}

/// The two forms of a pair of quadrics, each twice its equation.
fn forms<R: Base>(equations: &[Multi<R>]) -> [Form<R>; 2] {
    [0, 1].map(|i| Form::twice(&equations[i], 4))
}

/// The member a·A + b·B of a pencil.
fn member<R: Ring>([first, second]: &[Form<R>; 2], a: &R, b: &R) -> Form<R> {
    Form { gram: first.gram.iter().zip(&second.gram).map(|(u, v)| blend(a, u, b, v)).collect() }
}
