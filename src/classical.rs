//! Classical problems that come down to a point on an elliptic curve.

use itertools::{Itertools, iproduct};
use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::field::fraction::{Fraction, clear_denominators};
use crate::genus_one::GenusOneCurve;
use crate::genus_one::map::{Model, WeierstrassMap};
use crate::linear::primitive;
use crate::mordell_weil::options::PointSearch;
use crate::outcome::{Obstruction, Outcome};
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::variety::Space;
use crate::variety::point::Point;

type Rational = Fraction<Integer>;

/// A question in integers whose answer is a point of an elliptic curve.
///
/// ```
/// use conica::{Angle, Budget, Problem};
///
/// let sides = Problem::Congruent(6.into(), Angle::Right).solve(&Budget::default())?.solved().unwrap();
/// assert_eq!(sides, ["3".parse()?, "4".parse()?, "5".parse()?]);
/// # Ok::<(), conica::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// Rational sides a ≤ b and c of a triangle with this angle opposite c, and area n if it is right or
    /// n·√3 if not.
    Congruent(Integer, Angle),
    /// Integers X, Y, Z, W with X² + M·Y² = Z², X² + N·Y² = W² and Y ≠ 0.
    Concordant(Integer, Integer),
    /// Integers α, β, γ, δ whose squares take nonzero steps in the ratio k : l : m.
    Progression(Integer, Integer, Integer),
    /// Integers x, y, z with (x + y + z)(1/x + 1/y + 1/z) = n.
    Reciprocals(Integer),
    /// The integer sides of a triangle, base first, whose base is n times its altitude.
    Altitude(Integer),
}

/// The angle of a [`Problem::Congruent`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Angle {
    /// 60°
    Sixty,
    /// 90°
    Right,
    /// 120°
    HundredTwenty,
}

impl Angle {
    /// The r and s of cos θ = s/r.
    fn cosine(self) -> [i64; 2] {
        match self {
            Self::Sixty => [2, 1],
            Self::Right => [1, 0],
            Self::HundredTwenty => [2, -1],
        }
    }
}

fn absolute(x: Rational) -> Rational {
    if x.is_negative() { -x } else { x }
}

/// The coprime integers in the same ratio.
fn integers(ratio: &[Rational]) -> Vec<Rational> {
    primitive(clear_denominators(ratio).0).into_iter().map(Rational::from).collect()
}

/// The map from a plane cubic through (1 : −1 : 0), given as a function of x, y and z.
fn cubic(
    form: impl Fn([MultiPoly<Integer>; 3]) -> MultiPoly<Integer>,
    budget: &Budget,
) -> Result<WeierstrassMap<Integer>, Error> {
    let space =
        Space { variables: ["x", "y", "z"].map(Into::into).into(), parameter: None, projective: true };
    let origin = Point { homogeneous: [1, -1, 0].map(Integer::from).into(), projective: true };
    let curve = GenusOneCurve::new(&[form([0, 1, 2].map(MultiPoly::variable))], space, budget)?;
    curve.to_weierstrass(&origin, Model::Nagell, budget)
}

fn coordinates(map: &WeierstrassMap<Integer>, point: &CurvePoint<Integer>) -> Option<Vec<Rational>> {
    Some(map.unmap(point).ok()?.homogeneous.into_iter().map(Rational::from).collect())
}

impl Problem {
    /// A small solution, or [`Obstruction::RankZero`].
    ///
    /// # Errors
    /// If the problem is degenerate: an area or ratio that is not positive, M or N zero or M = N, or a
    /// zero among k, l, m, k + l, l + m and k + l + m.
    ///
    /// # Cost
    /// That of [`EllipticCurve::points`] up to its first generator.
    pub fn solve(&self, budget: &Budget) -> Result<Outcome<Vec<Rational>>, Error> {
        match self.attempt(budget) {
            Err(Error::Limit(limit)) => Ok(Outcome::Unknown(limit)),
            result => result,
        }
    }

    /// Refuses a degenerate problem.
    pub(crate) fn check(&self) -> Result<(), Error> {
        match self {
            Self::Congruent(n, _) | Self::Altitude(n) if *n <= 0 => Err(Error::invalid("n must be positive")),
            Self::Concordant(m, n) if m == n || (m * n).is_zero() => {
                Err(Error::invalid("M and N must be different and nonzero"))
            }
            Self::Progression(k, l, m) if (k * l * m * (k + l) * (l + m) * (k + l + m)).is_zero() => {
                Err(Error::invalid("k, l, m, k + l, l + m and k + l + m must be nonzero"))
            }
            _ => Ok(()),
        }
    }

    fn attempt(&self, budget: &Budget) -> Result<Outcome<Vec<Rational>>, Error> {
        self.check()?;
        match self {
            Self::Congruent(n, angle) => {
                let [r, s] = angle.cosine();
                let curve =
                    EllipticCurve::of_cubic([n.scaled(2 * s), n.squared().scaled(s * s - r * r), 0.into()]);
                self.search(&curve, budget, |point| {
                    let CurvePoint::Affine(x, y) = point else { return None };
                    let a = absolute(y.checked_div(x)?);
                    let b = Rational::from(n.scaled(2 * r)).checked_div(&a)?;
                    let c = (a.squared() + b.squared() - Rational::from(n.scaled(4 * s))).sqrt()?;
                    Some(if b.minus(&a).is_negative() { vec![b, a, c] } else { vec![a, b, c] })
                })
            }
            Self::Concordant(m, n) => {
                let curve = EllipticCurve::of_cubic([m + n, m * n, 0.into()]);
                self.search(&curve, budget, |point| {
                    // At a double, x, x + M and x + N are all squares.
                    let CurvePoint::Affine(x, _) = curve.add(point, point) else { return None };
                    let root = |shift: &Integer| x.plus(&shift.clone().into()).sqrt();
                    Some(integers(&[root(&0.into())?, Rational::one(), root(m)?, root(n)?]))
                })
            }
            Self::Progression(k, l, m) => {
                let map = WeierstrassMap::progression(k, l, m, budget)?;
                self.search(map.curve(), budget, |point| {
                    coordinates(&map, point).map(|v| [2, 0, 1, 3].map(|i| absolute(v[i].clone())).into())
                })
            }
            // The cubic is singular for these n, and then has very small points.
            Self::Reciprocals(n) if [0, 1, 9].iter().any(|singular| n == singular) => {
                let mut triples = iproduct!(1..3, 1..3, -2..3)
                    .map(|triple| <[i64; 3]>::from(triple).map(Rational::integer).to_vec());
                Ok(Outcome::Solved(
                    triples
                        .find(|triple| self.holds(triple))
                        .ok_or(Limit::Fault("a singular cubic has a small point"))?,
                ))
            }
            Self::Reciprocals(n) => {
                let map = cubic(
                    |[x, y, z]| (x.plus(&y) + &z) * (x.plus(&y) * &z + x.times(&y)) - (x * y * z).scale(n),
                    budget,
                )?;
                self.search(map.curve(), budget, |point| coordinates(&map, point))
            }
            Self::Altitude(n) => {
                // With altitude 1, a side (r + 1/r)/2 stands on (r − 1/r)/2 of the base.
                let map = cubic(
                    |[x, y, z]| x.plus(&y) * (x.times(&y) - z.squared()) - (x * y * z).scale(&n.scaled(2)),
                    budget,
                )?;
                self.search(map.curve(), budget, |point| {
                    let v = coordinates(&map, point)?;
                    let side = |r: &Rational| {
                        (r.squared() + v[2].squared()).checked_div(&r.times(&v[2]).scaled(2)).map(absolute)
                    };
                    Some(integers(&[n.clone().into(), side(&v[0])?, side(&v[1])?]))
                })
            }
        }
    }

    /// The exact check, which also refuses trivial solutions.
    pub(crate) fn holds(&self, solution: &[Rational]) -> bool {
        let times = |n: &Integer, x: Rational| x * Rational::from(n.clone());
        let is_fractional = solution.iter().any(|x| !x.denominator().is_one());
        match (self, solution) {
            (Self::Congruent(..) | Self::Altitude(_), _) if solution.iter().any(Ring::is_negative) => false,
            (Self::Congruent(n, angle), [a, b, c]) => {
                let [r, s] = angle.cosine();
                a.times(b) == n.scaled(2 * r).into()
                    && (a.squared() + b.squared() - c.squared()).scaled(r) == a.times(b).scaled(2 * s)
            }
            _ if is_fractional => false,
            (Self::Concordant(m, n), [x, y, z, w]) => {
                !y.is_zero()
                    && [(m, z), (n, w)]
                        .iter()
                        .all(|(m, z)| x.squared() + times(m, y.squared()) == z.squared())
            }
            (Self::Progression(k, l, m), squares @ [_, _, _, _]) => {
                let steps = squares
                    .iter()
                    .map(Ring::squared)
                    .tuple_windows()
                    .zip([k, l, m])
                    .map(|((a, b), k)| (b - a).over(&k.clone().into()));
                steps.dedup().exactly_one().is_ok_and(|step| !step.is_zero())
            }
            (Self::Reciprocals(n), [x, y, z]) => {
                let product = x.times(y) * z;
                !product.is_zero() && (x.plus(y) + z) * (x.plus(y) * z + x.times(y)) == times(n, product)
            }
            // Heron's formula for 16 times the square of the area a²/2n.
            (Self::Altitude(n), [a, b, c]) => {
                let heron = (b.plus(c).squared() - a.squared()) * (a.squared() - b.minus(c).squared());
                !a.is_zero() && times(&n.squared(), heron) == a.power(4).scaled(4)
            }
            _ => false,
        }
    }

    /// Every nontrivial solution must be the image of a point under `solution`.
    fn search(
        &self,
        curve: &EllipticCurve<Integer>,
        budget: &Budget,
        solution: impl Fn(&CurvePoint<Integer>) -> Option<Vec<Rational>>,
    ) -> Result<Outcome<Vec<Rational>>, Error> {
        let size = |v: &Vec<Rational>| v.iter().map(Fraction::naive_height).max();
        let smallest = |points: &[CurvePoint<Integer>]| {
            points.iter().filter_map(&solution).filter(|v| self.holds(v)).min_by_key(size)
        };
        if let Some(found) = smallest(&curve.torsion(budget)?.points) {
            return Ok(Outcome::Solved(found));
        }
        let group = curve.points(&PointSearch { wanted: Some(1), ..PointSearch::default() }, budget)?;
        let Some(generator) = group.generators.first() else {
            return Ok(group.limit.map_or(Outcome::None(Obstruction::RankZero), Outcome::Unknown));
        };
        // Finitely many points are trivial, so a small multiple is not.
        let coset = |k: i64| {
            let multiple = curve.multiply(generator, &k.into());
            group.torsion.points.iter().map(|point| curve.add(&multiple, point)).collect_vec()
        };
        let found = (1..=9).find_map(|k| smallest(&[coset(k), coset(-k)].concat()));
        Ok(Outcome::Solved(found.ok_or(Limit::Fault("a small multiple of a generator gives a solution"))?))
    }
}
