//! Cubics that a linear change of coordinates turns into Weierstrass equations: those that meet the line at
//! infinity in one point only.

use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::elliptic::change::ModelChange;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::field::fraction::Fraction;
use crate::integral::plane::{Matrix2, Pair};
use crate::poly::multi::MultiPoly;
use crate::ring::{Ring, lcm};

/// An affine isomorphism between a cubic and its minimal model.
pub(super) struct Scaling {
    pub minimal: EllipticCurve<Integer>,
    /// At an integer point of the cubic, the denominator of x on the minimal model divides this.
    pub denominator: Integer,
    /// The cubic's point is `basis`·(x, y), where (`scale`·x, `scale`·y) is on a Weierstrass model.
    basis: Matrix2,
    scale: Fraction<Integer>,
    /// From the minimal model to that one.
    back: ModelChange<Integer>,
}

/// A unimodular substitution after which x³ is the only term of degree 3, if there is any such.
fn straightening(cubic: &MultiPoly<Integer>, budget: &Budget) -> Result<Matrix2, Limit> {
    // The leading form would be a multiple of (px + qy)³.
    let (p, q) = (cubic.coefficient(&[3, 0]).scaled(3), cubic.coefficient(&[2, 1]));
    if p.is_zero() {
        return Ok(Matrix2::of_words([[0, 1], [1, 0]]));
    }
    let (gcd, u, v) = p.extended_gcd(&q, budget)?;
    Ok(Matrix2([[u, -q.over(&gcd)], [v, p.over(&gcd)]]))
}

impl Scaling {
    /// The scaling of a smooth curve of genus one, if it has one.
    pub(super) fn new(equation: &MultiPoly<Integer>, budget: &Budget) -> Result<Option<Self>, Limit> {
        if equation.degree() != 3 {
            return Ok(None);
        }
        let basis = straightening(equation, budget)?;
        let cubic = equation.compose(&basis.0.each_ref().map(|row| MultiPoly::linear(row, 2)));
        let at = |x: usize, y: usize| Fraction::from(cubic.coefficient(&[x, y]));
        if (1..=3).any(|y| !at(3 - y, y).is_zero()) {
            return Ok(None);
        }
        const SMOOTH: Limit = Limit::Fault("a smooth cubic scales to an elliptic curve");
        let inverse = at(0, 2).inverse().ok_or(SMOOTH)?;
        let scale = -at(3, 0) * &inverse;
        let a = [at(1, 1), -at(2, 0), at(0, 1) * &scale, -at(1, 0) * &scale, -at(0, 0) * scale.squared()];
        let model = EllipticCurve::new(a.map(|a| a * &inverse)).map_err(|_| SMOOTH)?;
        let (minimal, change) = model.minimized(budget)?;
        // On the minimal model x is (scale·x − r)/u².
        let [u, r, ..] = change.parameters();
        let [slope, intercept] = [&scale, r].map(|c| c.over(&u.squared()));
        let denominator = lcm(slope.denominator(), intercept.denominator());
        Ok(Some(Self { minimal, denominator, basis, scale, back: change.inverse() }))
    }

    /// The point of the minimal model for a rational point of the cubic.
    pub(super) fn image(&self, point: &[Fraction<Integer>]) -> CurvePoint<Integer> {
        let scale = self.scale.times(&self.basis.determinant().into());
        let [x, y] = self.basis.adjugate().0.map(|[a, b]| (&point[0] * a + &point[1] * b) * &scale);
        self.back.inverse().point(&CurvePoint::Affine(x, y))
    }

    /// The cubic's point for one of the minimal model, if it is an integer point.
    pub(super) fn integer_point(&self, point: &CurvePoint<Integer>) -> Option<Pair> {
        let CurvePoint::Affine(x, _) = point else { return None };
        self.denominator.checked_div(x.denominator())?;
        let CurvePoint::Affine(x, y) = self.back.point(point) else { return None };
        let [x, y] = [x, y].map(|c| c.over(&self.scale));
        let is_integral = x.denominator().is_one() && y.denominator().is_one();
        is_integral.then(|| self.basis.apply(&[x, y].map(|c| c.numerator().clone())))
    }
}
