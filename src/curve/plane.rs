//! The public type of a plane curve.

use itertools::Itertools;

use super::factors::refuse_factors;
use super::genus::{Sample, genus};
use super::inverse::{inverse, inverts, vanishes_on};
use super::model::{self, ConicModel};
use super::rational::{GenusZero, genus_zero};
use super::shrink::with_constant_last;
use super::singular::singular_points;
use super::substitution::BinaryForms;
use crate::base::Base;
use crate::budget::{Budget, Limit, ensure};
use crate::conic::Conic;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::linear::{Matrix, is_zero_vector};
use crate::outcome::{Obstruction, Outcome, outcome};
use crate::poly::multi::{Monomial, MultiPoly};
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;
use crate::variety::{Space, dehomogenize_within};

/// The highest degree of a plane curve.
pub(crate) const MAX_DEGREE: usize = 30;

/// A plane curve of degree 1 to 30 over Q (`PlaneCurve<Integer>`) or Q(t) (`PlaneCurve<Poly>`).
///
/// ```
/// use conica::{Budget, Integer, MultiPoly, PlaneCurve, Ring};
///
/// let [x, y] = MultiPoly::<Integer>::variables();
/// let curve = PlaneCurve::from_polynomial(&(x.power(5) + y.power(5) - 1))?;
/// assert_eq!(curve.genus(&Budget::default())?, 6);
/// # Ok::<(), conica::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlaneCurve<R> {
    polynomial: MultiPoly<R>,
    /// The same, homogeneous in three variables.
    form: MultiPoly<R>,
    space: Space,
}

/// What is known about a plane curve.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CurveSolution<R> {
    /// The geometric genus.
    pub genus: usize,
    /// A proper parametrization. `None` means that the [genus](Obstruction::Genus) is positive, or gives the
    /// obstruction to a point on `conic`. [Singular points](PlaneCurve::singular_points) may be rational even then.
    pub parametrization: Outcome<Parametrization<R>>,
    /// For genus 0 without a parametrization, a conic that the curve is birational to.
    pub conic: Option<ConicModel<R>>,
}

impl<R: Base> PlaneCurve<R> {
    /// The curve `polynomial` = 0: affine in the variables 0 and 1, or projective if variable 2 occurs.
    ///
    /// # Errors
    /// If the degree is not from 1 to 30, or the polynomial has more variables than that allows.
    pub fn from_polynomial(polynomial: &MultiPoly<R>) -> Result<Self, Error> {
        let count = polynomial.variable_count().max(2);
        Self::new(polynomial, Space::standard::<R>(count, count > 2 && polynomial.is_homogeneous()))
    }

    pub(crate) fn new(polynomial: &MultiPoly<R>, space: Space) -> Result<Self, Error> {
        let degree = polynomial.degree();
        if degree == 0 {
            return Err(Error::invalid("the equation of a curve cannot be constant"));
        }
        if degree > MAX_DEGREE {
            return Err(Error::invalid(format!(
                "a curve may have degree up to {MAX_DEGREE}, but this equation has degree {degree}"
            )));
        }
        if space.size() != 3 {
            let (count, names) = (space.variables.len(), space.variables.join(", "));
            return Err(Error::invalid(format!(
                "a plane curve has 2 variables, or 3 if it is homogeneous, but this equation has {count} ({names})"
            )));
        }
        let polynomial = polynomial.primitive();
        Ok(Self { form: polynomial.homogenize(&[1, 1], degree, 2), polynomial, space })
    }

    /// The plane that the curve lies in.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The polynomial that vanishes on the curve, scaled to coprime integral coefficients.
    pub fn polynomial(&self) -> &MultiPoly<R> {
        &self.polynomial
    }

    /// The polynomial in three homogeneous variables.
    pub(crate) fn form(&self) -> &MultiPoly<R> {
        &self.form
    }

    /// The total degree.
    pub fn degree(&self) -> usize {
        self.form.degree()
    }

    /// Whether `point` lies on the curve.
    pub fn contains(&self, point: &Point<R>) -> bool {
        self.space.coordinates_of(point).is_ok_and(|v| self.form.at(v).is_zero())
    }

    /// The first sample, unless the curve has factors over its own field.
    fn sample(&self, budget: &Budget) -> Result<Sample, Error> {
        let sample = Sample::first(&self.form, budget)?;
        if !sample.as_ref().is_some_and(Sample::is_irreducible) {
            refuse_factors(&self.polynomial, &self.space, budget)?;
        }
        Ok(sample.ok_or(Limit::Fault("an irreducible form is squarefree"))?)
    }

    /// The geometric genus, proved.
    ///
    /// # Errors
    /// If the curve is reducible, even only over an extension, or the budget runs out.
    ///
    /// # Cost
    /// One integral closure modulo a prime. If the Newton polygon allows a higher genus, also the discriminant.
    pub fn genus(&self, budget: &Budget) -> Result<usize, Error> {
        genus(&self.form, &self.sample(budget)?, budget)
    }

    /// The genus, and a proper parametrization with small coefficients or the reason why there is none.
    ///
    /// An affine curve that polynomials can parametrize gets polynomials.
    ///
    /// # Errors
    /// If the curve is reducible, even only over an extension, or the budget runs out before the genus is proved.
    ///
    /// # Cost
    /// An integral closure for each prime, and over Q(t) each value of t, that the coefficients of the answer need;
    /// and one conic.
    ///
    /// ```
    /// use conica::{Budget, Integer, MultiPoly, PlaneCurve, Ring};
    ///
    /// let [x, y] = MultiPoly::<Integer>::variables();
    /// let folium = PlaneCurve::from_polynomial(&(x.power(3) + y.power(3) - 3 * x * y))?;
    /// let [x, y] = folium.solve(&Budget::default())?.parametrization.solved().unwrap().formulas();
    /// assert_eq!(format!("{x}, {y}"), "3*s/(s^3 + 1), 3*s^2/(s^3 + 1)");
    /// # Ok::<(), conica::Error>(())
    /// ```
    #[doc(alias("paraPlaneCurve", "rational_parameterization"))]
    pub fn solve(&self, budget: &Budget) -> Result<CurveSolution<R>, Error> {
        let positive = |genus| CurveSolution {
            genus,
            parametrization: Outcome::None(Obstruction::Genus(genus)),
            conic: None,
        };
        let sample = self.sample(budget)?;
        if !sample.is_irreducible() || sample.closure.genus() > 0 {
            match genus(&self.form, &sample, budget)? {
                0 => {}
                genus => return Ok(positive(genus)),
            }
        }
        let (parametrization, conic) = if self.degree() == 2 {
            return self.as_conic(budget);
        } else if let Some((map, inverse)) = by_projection(&self.form, self.space.projective, budget)? {
            ensure(
                vanishes_on(&self.form, &map, budget)? && inverts(&inverse, &map, budget)?,
                "the projection from a vertex parametrizes the curve",
            )?;
            (Outcome::Solved(self.parametrization(&map, inverse, budget)?), None)
        } else {
            match genus_zero(&self.form, &self.space, &sample, budget)? {
                Some(GenusZero::Line(map)) => {
                    let inverse = inverse(&self.form, &map, budget)?;
                    (Outcome::Solved(self.parametrization(&map, inverse, budget)?), None)
                }
                Some(GenusZero::Conic(model, failure)) => (outcome(Err(failure)), Some(*model)),
                None => {
                    let genus = genus(&self.form, &sample, budget)?;
                    ensure(genus > 0, "no sample has a higher genus than its curve")?;
                    return Ok(positive(genus));
                }
            }
        };
        Ok(CurveSolution { genus: 0, parametrization, conic })
    }

    /// A smooth conic is its own model.
    fn as_conic(&self, budget: &Budget) -> Result<CurveSolution<R>, Error> {
        let conic = Conic::new(&self.polynomial, self.space.clone())?;
        let parametrization = match conic.solve(budget) {
            Outcome::Solved(point) => Outcome::Solved(conic.parametrize_within(&point, budget)?),
            Outcome::None(obstruction) => Outcome::None(obstruction),
            Outcome::Unknown(limit) => Outcome::Unknown(limit),
        };
        let conic = Conic::new(&self.form, model::plane_beside(&self.space))?;
        let model = ConicModel { conic, map: MultiPoly::variables() };
        let conic = (!matches!(parametrization, Outcome::Solved(_))).then_some(model);
        Ok(CurveSolution { genus: 0, parametrization, conic })
    }

    /// Writes out three binary forms and the coprime forms G and H of their inverse s = G/H.
    fn parametrization(
        &self,
        map: &[Vec<R>],
        inverse: [MultiPoly<R>; 2],
        budget: &Budget,
    ) -> Result<Parametrization<R>, Limit> {
        let (d, projective) = (self.degree(), self.space.projective);
        let monomial = |i: usize| Monomial::new([i, if projective { d - i } else { 0 }]);
        let forms = map.iter().map(|form| MultiPoly::new((0..=d).map(monomial).zip(form.iter().cloned())));
        let inverse = if projective {
            dehomogenize_within(inverse.into(), true, budget)?
        } else {
            let [g, h] = inverse
                .map(|f| MultiPoly::new(f.into_terms().into_iter().map(|(m, c)| (m.with_exponent(2, 0), c))));
            vec![Fraction::coprime(g, h)]
        };
        Ok(Parametrization {
            source: self.space.parameters(inverse.len()),
            target: self.space.clone(),
            map: dehomogenize_within(forms.collect(), projective, budget)?,
            inverse,
            centre: None,
        })
    }

    /// Whether `model` proves that the curve is birational to its conic, on which (1 : 0 : 0) must not lie.
    pub(crate) fn has_model(&self, model: &ConicModel<R>, budget: &Budget) -> Result<bool, Limit> {
        if !model.covers(&self.form, budget)? {
            return Ok(false);
        }
        match Sample::first(&self.form, budget)? {
            Some(sample) if sample.is_irreducible() => Ok(true),
            Some(sample) => match genus(&self.form, &sample, budget) {
                Err(Error::Limit(limit)) => Err(limit),
                other => Ok(other.is_ok()),
            },
            None => Ok(false),
        }
    }

    /// All rational singular points, smallest first. Those at infinity on an affine curve come last, in
    /// homogeneous coordinates.
    ///
    /// # Errors
    /// If the equation has a repeated factor, or the budget runs out.
    pub fn singular_points(&self, budget: &Budget) -> Result<Vec<Point<R>>, Error> {
        if Sample::first(&self.form, budget)?.is_none() {
            return Err(Error::invalid(
                "the equation has a repeated factor, on which every point is singular",
            ));
        }
        let point = |v: Vec<R>| {
            let projective = self.space.projective || v[2].is_zero();
            Point::of_vector_within(v, projective, budget).transpose()
        };
        let mut points: Vec<_> =
            singular_points(&self.form, budget)?.into_iter().filter_map(point).try_collect()?;
        points.sort_by(|p, q| p.projective.cmp(&q.projective).then_with(|| p.cmp_height(q)));
        Ok(points)
    }
}

/// Three binary forms, and the two ternary forms of their inverse.
type Charted<R> = (Matrix<R>, [MultiPoly<R>; 2]);

/// If an irreducible form is aw + b for one variable w, the map (au : av : −b) and its inverse u/v, for the two other
/// variables u and v. On an affine curve the parameter is x, y or y/x, unless another would give polynomials.
fn by_projection<R: Base>(
    form: &MultiPoly<R>,
    projective: bool,
    budget: &Budget,
) -> Result<Option<Charted<R>>, Limit> {
    let choices = [[0, 2, 1], [1, 2, 0], if projective { [0, 1, 2] } else { [1, 0, 2] }];
    let Some([u, v, w]) = choices.into_iter().find(|&[.., w]| form.degree_in(w) == 1) else {
        return Ok(None);
    };
    let mut map = vec![vec![R::zero(); form.degree() + 1]; 3];
    let is_negative =
        form.terms().iter().find(|(m, _)| m.exponent(w) == 1).is_some_and(|(_, c)| c.is_negative());
    for (monomial, c) in form.terms() {
        let (i, c) = (monomial.exponent(u), if is_negative { -c.clone() } else { c.clone() });
        if monomial.exponent(w) == 1 {
            (map[u][i + 1], map[v][i]) = (c.clone(), c);
        } else {
            map[w][i] = -c;
        }
    }
    let has_denominator = !projective && w == 2 && !is_zero_vector(&map[2][1..]);
    if has_denominator && with_constant_last(&BinaryForms(map.clone()), budget)?.is_some() {
        return Ok(None);
    }
    Ok(Some((map, [u, v].map(MultiPoly::variable))))
}

#[cfg(test)]
mod tests {
    use malachite::Integer;

    use super::*;
    use crate::curve::sample::sites;
    use crate::ring::Ring;

    /// The curve with N the product of the first primes that are sampled.
    fn unlucky(equation: &str) -> PlaneCurve<Integer> {
        let product: Integer = sites().take(3).map(|site| Integer::from(site.field.p())).product();
        PlaneCurve::from_polynomial(&equation.replace('N', &format!("({product})")).parse().unwrap()).unwrap()
    }

    #[test]
    fn unlucky_primes_change_no_answer() {
        let budget = &Budget::unlimited();
        for (equation, genus, is_rational) in [
            ("y^2 - x^3 - x^2 - N", 1, false),
            ("(x^2 + y^2)^2 - 2x^2 + 2y^2 - N", 1, false),
            ("x^2*y^2 - 1 - N*(x^4 + y^4)", 3, false),
            ("(y^2 - x^3)^2 - N*x^5", 0, true),
            ("x^2*y^2 - (1 + N)^2*x^2 - y^2", 0, true),
            ("x^2*y^2 + (N - 1)*x^2 + y^2", 0, false),
        ] {
            let solution = unlucky(equation).solve(budget).unwrap();
            assert_eq!((solution.genus, unlucky(equation).genus(budget)), (genus, Ok(genus)), "{equation}");
            assert_eq!(matches!(solution.parametrization, Outcome::Solved(_)), is_rational, "{equation}");
        }
    }

    #[test]
    fn only_a_birational_map_is_a_model() {
        let (budget, [x, y, z]) = (&Budget::unlimited(), MultiPoly::<Integer>::variables());
        let is_model = |equation: &str, map: [MultiPoly<Integer>; 3]| {
            let conic = Conic::diagonal([1, 1, 1].map(Integer::from)).unwrap();
            unlucky(equation).has_model(&ConicModel { conic, map }, budget).unwrap()
        };
        let (quartic, cremona) = ("x^2*y^2 + x^2 + y^2", [&y * &z, &x * &z, &x * &y]);
        assert!(is_model(quartic, cremona.clone()));
        assert!(!is_model("x^2*y^2 + x^2 + 2y^2", cremona));
        // A constant map, and a map onto a component.
        assert!(!is_model(quartic, [MultiPoly::zero(), MultiPoly::zero(), z.squared()]));
        assert!(!is_model("(x^2 + y^2 + 1)*(x*y - 1)", [&x * &z, &y * &z, z.squared()]));
    }
}
