//! Integer points of plane curves, with proof that none is missing.

mod conic;
pub(crate) mod family;
pub(crate) mod genus_one;
pub(crate) mod options;
mod plane;
pub(crate) mod points;

use malachite::Integer;

use crate::budget::Budget;
use crate::conic::Conic;
use crate::elliptic::EllipticCurve;
use crate::error::Error;
use crate::genus_one::GenusOneCurve;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::variety::Space;
use options::IntegralSearch;
use points::IntegralPoints;

impl Conic<Integer> {
    /// Every integer point of an affine conic: a list, or families if there are infinitely many.
    ///
    /// # Errors
    /// If the conic is projective, or an option is out of range. A limit is no error: it is in the result,
    /// beside what was found.
    ///
    /// # Cost
    /// That of factoring the determinant, and for a hyperbola a little more than that of writing down its
    /// recurrence.
    ///
    /// ```
    /// use conica::{Budget, Conic, Integer, IntegralSearch};
    ///
    /// let pell: Conic<Integer> = "x^2 - 61y^2 = 1".parse()?;
    /// let found = pell.integral_points(&IntegralSearch::default(), &Budget::default())?;
    /// assert_eq!((found.finite, found.families.len(), &found.limit), (Some(false), 2, &None));
    /// let next = found.recurrence.and_then(|step| step.apply(&[1, 0].map(Integer::from)));
    /// assert_eq!(next, Some([1766319049, 226153980].map(Integer::from)));
    /// # Ok::<(), conica::Error>(())
    /// ```
    #[doc(alias("pell", "qfbsolve", "cornacchia"))]
    pub fn integral_points(&self, search: &IntegralSearch, budget: &Budget) -> Result<IntegralPoints, Error> {
        of_equation(&self.polynomial(), self.space(), search, budget)
    }
}

impl EllipticCurve<Integer> {
    /// Every integer point of this model, which need not be minimal or have integer coefficients. The list is
    /// proved complete if the rank and a basis are; otherwise its `limit` says why not.
    ///
    /// # Errors
    /// If an option is out of range. A limit is no error: it is in the result, beside what was found.
    ///
    /// # Cost
    /// That of [`EllipticCurve::points`] with a proved basis, and then exponential in the rank.
    ///
    /// ```
    /// use conica::{Budget, EllipticCurve, Integer, IntegralSearch};
    ///
    /// let mordell: EllipticCurve<Integer> = "[0, 17]".parse()?;
    /// let found = mordell.integral_points(&IntegralSearch::default(), &Budget::default())?;
    /// assert_eq!((found.points.len(), &found.limit), (16, &None));
    /// assert!(found.points.contains(&[5234, 378661].map(Integer::from)));
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn integral_points(&self, search: &IntegralSearch, budget: &Budget) -> Result<IntegralPoints, Error> {
        of_equation(&self.equation(), &Space::standard::<Integer>(2, false), search, budget)
    }
}

impl GenusOneCurve<Integer> {
    /// The integer points of an affine plane model, singular ones included. The list can be proved complete if a
    /// linear change of coordinates gives a Weierstrass equation, or if there are finitely many rational points.
    /// Otherwise it has a `limit`, and `covered` says where the points were sought.
    ///
    /// # Errors
    /// If the curve is not in the affine plane, or an option is out of range.
    pub fn integral_points(&self, search: &IntegralSearch, budget: &Budget) -> Result<IntegralPoints, Error> {
        search.check()?;
        expect_affine_plane(self.space())?;
        genus_one::integer_points(self, search, budget)
    }
}

/// The integer points of `equation` = 0, by the method for its kind of curve.
pub(crate) fn of_equation(
    equation: &MultiPoly<Integer>,
    space: &Space,
    search: &IntegralSearch,
    budget: &Budget,
) -> Result<IntegralPoints, Error> {
    search.check()?;
    expect_affine_plane(space)?;
    match equation.degree() {
        0 if equation.is_zero() => Err(Error::invalid("the equation holds identically")),
        0..=2 => Ok(conic::integer_points(equation, search, budget)),
        _ => match GenusOneCurve::new(std::slice::from_ref(equation), space.clone(), budget) {
            Ok(curve) => genus_one::integer_points(&curve, search, budget),
            Err(Error::Invalid(reason)) => Err(Error::invalid(format!(
                "integer points are found only on lines, conics and curves of genus one; {reason}"
            ))),
            Err(error) => Err(error),
        },
    }
}

fn expect_affine_plane(space: &Space) -> Result<(), Error> {
    let (count, names) = (space.variables.len(), space.variables.join(", "));
    let found = match count {
        2 if !space.projective => return Ok(()),
        0 => "has none".into(),
        1 => format!("has only {names}; --vars can name a second"),
        _ if space.projective => format!(
            "is homogeneous in {count} ({names}); its integer points are the multiples of its rational points"
        ),
        _ => format!("has {count} ({names})"),
    };
    Err(Error::invalid(format!(
        "integer points are found on curves in two unknowns, but this equation {found}"
    )))
}
