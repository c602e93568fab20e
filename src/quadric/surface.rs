//! Surfaces that are quadrics, linear in a variable, fibred in conics (Hillgarter, chapter 1), or cubics with
//! a double point.

use itertools::Itertools;
use malachite::Integer;

use super::Quadric;
use super::bundle::SimpleBundle;
use super::cubic::NodalCubic;
use super::isotropy::Parts;
use crate::budget::{Budget, Limit, ensure};
use crate::conic::{Conic, Kind};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::linear::form::Form;
use crate::linear::subspace::find_small_vector;
use crate::linear::within;
use crate::outcome::{Failure, Obstruction, Outcome, outcome};
use crate::poly::Poly;
use crate::poly::multi::MultiPoly;
use crate::ring::{Ring, content, content_within};
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;
use crate::variety::{Function, Space};

/// An affine surface F(x, y, z) = 0 over Q. Here t is a variable like any other.
///
/// ```
/// use conica::{Budget, Ring, Surface};
///
/// let surface: Surface = "x^2 + y^2 = t^4 + 1".parse()?;
/// let solution = surface.solve(None, &Budget::default())?;
/// assert_eq!(solution.section.unwrap().point.to_string(), "(t, t^2, 1)");
/// let [t, x, y] = solution.parametrization.solved().unwrap().formulas();
/// assert_eq!(&x * &x + &y * &y, t.power(4) + 1);
/// # Ok::<(), conica::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Surface {
    pub(crate) equation: MultiPoly<Integer>,
    space: Space,
}

/// A curve on a surface that meets each plane `variable` = constant once.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Section {
    /// The variable that the curve is parametrized by.
    pub variable: String,
    /// All three coordinates, with t standing for that variable.
    pub point: Point<Poly>,
}

/// What is known about a surface.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SurfaceSolution {
    /// A birational parametrization. `None` means that there is none over Q: the surface has no smooth rational
    /// point, or too many [singular fibres](Obstruction::SingularFibres).
    pub parametrization: Outcome<Parametrization<Integer>>,
    /// A section, if one was found.
    pub section: Option<Section>,
    /// The variables that were shown to have no section, and why. The surface may be rational all the same.
    pub obstructions: Vec<(String, Obstruction)>,
}

type SurfaceMap = Parametrization<Integer>;

fn reducible() -> Error {
    Error::invalid("the surface is reducible: give one of its components")
}

fn unsupported() -> Error {
    Error::invalid(
        "the surface is not supported: the equation must have degree 1 in one variable or total degree 2 in two of them, or be a cubic with a rational double point",
    )
}

/// The two other variables, then this one.
fn with_last(variable: usize) -> [usize; 3] {
    [[1, 2, 0], [0, 2, 1], [0, 1, 2]][variable]
}

fn variable(index: usize) -> Function<Integer> {
    MultiPoly::variable(index).into()
}

impl Surface {
    /// The surface `polynomial` = 0, with x, y and z for the variables 0, 1 and 2.
    ///
    /// # Errors
    /// If the polynomial is constant or has more variables.
    pub fn from_polynomial(polynomial: &MultiPoly<Integer>) -> Result<Self, Error> {
        if polynomial.degree() == 0 {
            return Err(Error::invalid("the equation of a surface cannot be constant"));
        }
        Self::new(polynomial, Space::standard::<Integer>(polynomial.variable_count().max(3), false))
    }

    /// The surface ax² + bxy + cy² + dx + ey + f = 0 in t, x and y, from the polynomials \[a, b, c, d, e, f\].
    ///
    /// # Errors
    /// If a, b and c are all zero.
    pub fn conic_bundle(coefficients: [Poly; 6]) -> Result<Self, Error> {
        // The conic divides its equation by a common factor, which here would be a component.
        let common = content(&coefficients).split_content().1;
        let equation = Conic::affine(coefficients)?.polynomial().scale(&common).rename(|v| v + 1).release(0);
        let variables = ["t", "x", "y"].map(String::from).into();
        Self::new(&equation, Space { variables, parameter: None, projective: false })
    }

    pub(crate) fn new(equation: &MultiPoly<Integer>, space: Space) -> Result<Self, Error> {
        if space.variables.len() != 3 {
            let (count, names) = (space.variables.len(), space.variables.join(", "));
            return Err(Error::invalid(format!(
                "a surface has 3 variables, but this equation has {count} ({names})"
            )));
        }
        Ok(Self { equation: equation.clone(), space: Space { projective: false, ..space } })
    }

    /// The space that the surface lies in.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The polynomial that vanishes on the surface.
    pub fn polynomial(&self) -> &MultiPoly<Integer> {
        &self.equation
    }

    /// Whether `point` lies on the surface.
    pub fn contains(&self, point: &Point<Integer>) -> bool {
        let finite = self.space.coordinates_of(point).ok().and_then(|v| Point::of_vector(v.to_vec(), false));
        finite
            .and_then(|point| self.equation.evaluate(&point.coordinates()))
            .is_some_and(|value| value.is_zero())
    }

    /// The equation with its variables in the order of [`with_last`].
    fn with_last(&self, variable: usize) -> MultiPoly<Integer> {
        self.equation.rename(|old| if old == variable { 2 } else { old - usize::from(old > variable) })
    }

    /// The equation over Q(t) in the other two variables, with t for `variable`.
    pub(crate) fn fibration(&self, variable: usize) -> MultiPoly<Poly> {
        self.with_last(variable).absorb(2)
    }

    /// Looks for a section over the named variable, or over each in turn, and for a parametrization.
    ///
    /// With a variable named and a section over it, that variable is the second parameter.
    ///
    /// # Errors
    /// If the surface is reducible, if the name is not one of its variables, or if the equation has
    /// neither degree 1 in some variable nor total degree 2 in some two, and is no cubic with a rational
    /// double point.
    pub fn solve(&self, variable: Option<&str>, budget: &Budget) -> Result<SurfaceSolution, Error> {
        let names = &self.space.variables;
        let named = variable.map(|name| names.iter().position(|known| known == name).ok_or(name));
        let named = named
            .transpose()
            .map_err(|name| Error::invalid(format!("'{name}' is not one of the variables")))?;
        let order = (0..3).rev().sorted_by_key(|&v| (Some(v) != named, names[v] != "t"));
        let fibrations = order
            .map(|v| (v, self.fibration(v)))
            .filter(|(_, f)| (1..=2).contains(&f.degree()))
            .collect_vec();
        let linear = (0..3).rfind(|&v| self.equation.degree_in(v) == 1);
        let is_fibred = !fibrations.is_empty() || linear.is_some();
        if !is_fibred && self.equation.degree() != 3 {
            return Err(unsupported());
        }
        match self.is_split(budget) {
            Ok(false) => {}
            Ok(true) => return Err(reducible()),
            Err(limit) => {
                let parametrization = Outcome::Unknown(limit);
                return Ok(SurfaceSolution { parametrization, section: None, obstructions: Vec::new() });
            }
        }
        let mut chart = linear.filter(|_| named.is_none()).map(|v| self.solved_for(v));
        let (mut section, mut obstructions, mut limit) = (None, Vec::new(), None);
        for (v, fibration) in fibrations {
            let wanted = section.is_none() && named.is_none_or(|named| named == v);
            if !wanted && (chart.is_some() || self.equation.degree() == 2) {
                continue;
            }
            let (outcome, found) = self.over(v, &fibration, chart.is_none(), budget)?;
            chart = chart.or(found);
            match outcome {
                Outcome::Solved(point) if wanted => {
                    section = Some(Section { variable: names[v].clone(), point })
                }
                Outcome::Solved(_) => {}
                Outcome::None(obstruction) => obstructions.push((names[v].clone(), obstruction)),
                Outcome::Unknown(reached) => limit = Some(reached),
            }
        }
        let mut parametrization = match chart.or_else(|| linear.map(|v| self.solved_for(v))) {
            Some(chart) => Outcome::Solved(chart),
            None if self.equation.degree() == 2 => self.as_quadric(budget)?,
            None => match self.without_section(&obstructions, budget) {
                Ok(Some(outcome)) => outcome,
                Ok(None) if !is_fibred => return Err(unsupported()),
                Ok(None) => Outcome::Unknown(limit.unwrap_or_else(|| {
                    Limit::Search(
                        "every fibration is in pairs of lines; the surface may still be rational".into(),
                    )
                })),
                Err(Error::Limit(limit)) => Outcome::Unknown(limit),
                Err(error) => return Err(error),
            },
        };
        // A linear equation has its parametrization even if the search for a section took all the time.
        if let Outcome::Solved(chart) = &parametrization
            && let Err(limit) = self.check_round_trip(chart, &budget.with_grace())
        {
            parametrization = Outcome::Unknown(limit);
        }
        Ok(SurfaceSolution { parametrization, section, obstructions })
    }

    /// Whether the equation has a factor that is free of some variable that occurs.
    fn is_split(&self, budget: &Budget) -> Result<bool, Limit> {
        for variable in (0..3).filter(|&v| self.equation.degree_in(v) > 0) {
            let mut parts = self.equation.collect(variable);
            parts.sort_by_key(|part| (part.terms().len(), part.degree()));
            if content_within(&parts, budget)?.degree() > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The parametrization by the other two variables. The equation is not split, so its parts are coprime.
    fn solved_for(&self, linear: usize) -> SurfaceMap {
        let order = with_last(linear);
        let parts = self.with_last(linear).primitive().collect(2);
        let coordinates = [variable(0), variable(1), Fraction::coprime(-&parts[0], parts[1].clone())];
        self.chart(order, coordinates, vec![variable(order[0]), variable(order[1])])
    }

    /// The parametrization that gives these values to the variables in `order`.
    fn chart(
        &self,
        order: [usize; 3],
        values: impl IntoIterator<Item = Function<Integer>>,
        inverse: Vec<Function<Integer>>,
    ) -> SurfaceMap {
        let map = order.into_iter().zip(values).sorted_by_key(|(v, _)| *v).map(|(_, value)| value).collect();
        Parametrization {
            target: self.space.clone(),
            source: self.space.parameters(2),
            map,
            inverse,
            centre: None,
        }
    }

    /// A section over one variable and, if wanted, the parametrization that a smooth conic gets from it.
    fn over(
        &self,
        variable: usize,
        fibration: &MultiPoly<Poly>,
        parametrize: bool,
        budget: &Budget,
    ) -> Result<(Outcome<Point<Poly>>, Option<SurfaceMap>), Error> {
        let order = with_last(variable);
        // The point (x : y : d) of the generic fibre is the curve (x/d, y/d, t).
        let section = |plane: &[Poly]| {
            let values = [plane[0].clone(), plane[1].clone(), Poly::t() * &plane[2]];
            let sorted = order.into_iter().zip(values).sorted_by_key(|(v, _)| *v).map(|(_, value)| value);
            Outcome::Solved(Point {
                homogeneous: sorted.chain([plane[2].clone()]).collect(),
                projective: false,
            })
        };
        if fibration.degree() == 1 {
            // A line: it meets the axis of a variable that it depends on.
            let (monomial, slope) = &fibration.terms()[0];
            let [x, y] = [0, 1].map(|v| -fibration.coefficient(&[]) * monomial.exponent(v));
            let point = within::primitive(vec![x, y, slope.clone()], budget);
            return Ok((point.map_or_else(Outcome::Unknown, |point| section(&point)), None));
        }
        let names = order[..2].iter().map(|&v| self.space.variables[v].clone()).collect();
        let conic = Conic::new(fibration, Space { variables: names, parameter: None, projective: false })?;
        if matches!(conic.kind(), Kind::Lines | Kind::ParallelLines | Kind::DoubleLine) {
            return Err(reducible());
        }
        let point = match conic.solve(budget) {
            Outcome::Solved(point) => point,
            other => return Ok((other, None)),
        };
        let mut chart = None;
        if parametrize && !conic.is_degenerate() {
            let Parametrization { map, inverse, .. } = conic.parametrize_within(&point, budget)?;
            let values = [map[0].release(1), map[1].release(1), self::variable(1)];
            chart = Some(self.chart(
                order,
                values,
                vec![inverse[0].release(2).rename(|v| order[v]), self::variable(variable)],
            ));
        }
        Ok((section(&point.homogeneous), chart))
    }

    /// Projects a cubic from a double point, or decides a bundle of smooth conics over one of the variables
    /// that have no section.
    fn without_section(
        &self,
        obstructions: &[(String, Obstruction)],
        budget: &Budget,
    ) -> Result<Option<Outcome<SurfaceMap>>, Error> {
        if self.equation.degree() == 3
            && let Some(cubic) = NodalCubic::new(&self.equation, budget)?
        {
            let [map, inverse] = cubic.projection(budget)?.ok_or_else(reducible)?;
            return Ok(Some(Outcome::Solved(self.chart([0, 1, 2], map, inverse))));
        }
        for variable in
            obstructions.iter().filter_map(|(name, _)| self.space.variables.iter().position(|v| v == name))
        {
            if let Some(conic) = self.smooth_fibre(variable, budget)? {
                return self.as_bundle(variable, &conic, budget).map(Some);
            }
        }
        Ok(None)
    }

    /// The generic fibre over `variable`, if it is a smooth conic and no level plane is a component.
    pub(crate) fn smooth_fibre(&self, variable: usize, budget: &Budget) -> Result<Option<Form<Poly>>, Limit> {
        let fibration = self.fibration(variable);
        if fibration.degree() != 2 || content_within(fibration.coefficients(), budget)?.degree() > Some(0) {
            return Ok(None);
        }
        let conic = Form::of_polynomial(&fibration, 3);
        Ok((!conic.determinant(budget)?.is_zero()).then_some(conic))
    }

    /// Solves the simple surface that a conic bundle with no section is birational to. If that is a quadric
    /// with no smooth point at some place, then so is this surface (Lang and Nishimura).
    fn as_bundle(
        &self,
        variable: usize,
        conic: &Form<Poly>,
        budget: &Budget,
    ) -> Result<Outcome<SurfaceMap>, Error> {
        let bundle = match SimpleBundle::new(conic, &self.space.variables[variable], budget) {
            Ok(bundle) => bundle,
            Err(failure) => return Ok(outcome(Err(failure))),
        };
        let simple = Self::from_polynomial(&bundle.equation)?;
        let chart = match simple.equation.degree_in(2) {
            1 => simple.solved_for(2),
            _ => match simple.as_quadric(budget)? {
                Outcome::Solved(chart) => chart,
                other => return Ok(other),
            },
        };
        let order = with_last(variable);
        let inverse =
            bundle.pull_back(&chart.inverse, budget)?.iter().map(|f| f.rename(|v| order[v])).collect();
        Ok(Outcome::Solved(self.chart(order, bundle.to_bundle(&chart.map, budget)?, inverse)))
    }

    /// Projection from a smooth point, which a quadric can have without any section.
    fn as_quadric(&self, budget: &Budget) -> Result<Outcome<SurfaceMap>, Error> {
        let quadric = Quadric::new(&self.equation, self.space.clone())?;
        let parts = Parts::new(&quadric.form, budget)?;
        Ok(match parts.smooth_zero(budget) {
            Ok(zero) => {
                let point =
                    Point::of_vector(zero, true).ok_or(Limit::Fault("a zero is not the zero vector"))?;
                Outcome::Solved(Parametrization { centre: None, ..quadric.parametrize(&point, budget)? })
            }
            Err(Failure::None(obstruction)) => Outcome::None(obstruction),
            Err(Failure::Unknown(limit)) => Outcome::Unknown(limit),
        })
    }

    /// Guards the change of variables: exact values of the parameters land on the surface and come back.
    fn check_round_trip(&self, chart: &SurfaceMap, budget: &Budget) -> Result<(), Limit> {
        let apply = |functions: &[Function<Integer>], values: &[Fraction<Integer>]| {
            functions
                .iter()
                .map(|f| f.evaluate_within(values, budget))
                .collect::<Result<Option<Vec<_>>, Limit>>()
        };
        let holds = |v: &[i64]| {
            let parameters = [17 * v[0] + 5, 13 * v[1] + 3].map(|n| Fraction::integer(n) / 7);
            let Some(point) = apply(&chart.map, &parameters)? else { return Ok(None) };
            if self.equation.evaluate_within(&point, budget)? != Some(Fraction::zero()) {
                return Ok(Some(false));
            }
            Ok::<_, Limit>(apply(&chart.inverse, &point)?.map(|back| back == parameters))
        };
        let verdict = find_small_vector(2, 1000, |v| holds(v).transpose()).transpose()?;
        ensure(verdict == Some(true), "the parametrization lies on the surface and has an inverse")
    }
}
