//! Equations with symbolic coefficients, and a point.

use itertools::Itertools;

use super::conditions::Conditions;
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::linear::within;
use crate::poly::coefficient::Symbolic;
use crate::poly::multi::MultiPoly;
use crate::ring::{Ring, content_within};
use crate::variety::formula::{Formula, natural_order};
use crate::variety::point::Point;
use crate::variety::{BETWEEN_PARAMETERS, Function, Space};

/// A conic or a curve of genus one over Q(a, b, …), with a known point.
///
/// ```
/// use conica::{Budget, Formula, Ring, SymbolicCurve};
///
/// let ([a, b, x, y], one) = (["a", "b", "x", "y"].map(Formula::variable), Formula::one());
/// let equation = &a * &x * &x + &b * &y * &y - &a - &b;
/// let curve = SymbolicCurve::new(&[equation.clone()], &["x", "y"], &[one.clone(), one])?;
/// let chart = curve.parametrize(&Budget::default())?;
/// let map = chart.formulas();
/// assert!(equation.compose(&[("x", &map[0]), ("y", &map[1])]).unwrap().is_zero());
/// assert_eq!(chart.nonzero(), [&a + &b, a, b]);
/// # Ok::<(), conica::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SymbolicCurve {
    pub(crate) equations: Vec<MultiPoly<Symbolic>>,
    /// What the equations and the point divide by.
    pub(crate) divisors: Vec<MultiPoly<Symbolic>>,
    pub(crate) point: Point<Symbolic>,
    pub(crate) space: Space,
}

/// The coordinates of a point as numerators and denominators, and whether they were given as homogeneous.
pub(crate) struct Coordinates {
    pub quotients: Vec<[Symbolic; 2]>,
    pub are_homogeneous: bool,
}

impl SymbolicCurve {
    /// The curve on which the `equations` vanish. Every name in them or in the `point` that is not one of the
    /// `variables` is a symbolic coefficient.
    ///
    /// Homogeneous equations in three or more variables are projective. A point at infinity of an affine curve has
    /// one more coordinate, the last, which is 0.
    ///
    /// # Errors
    /// If a variable is named twice or occurs in the point, the point has the wrong length, or there is no
    /// symbolic coefficient.
    pub fn new(equations: &[Formula], variables: &[&str], point: &[Formula]) -> Result<Self, Error> {
        let all = equations.iter().chain(point).flat_map(Formula::variables).map(String::as_str);
        let parameters = natural_order(all.filter(|name| !variables.contains(name)));
        let names = [variables, &parameters].concat();
        if parameters.is_empty() {
            return Err(Error::invalid("there is no symbolic coefficient"));
        } else if !names.iter().all_unique() || names.iter().any(|name| name.contains(',')) {
            return Err(Error::invalid("the variables need different names, and no name may have a comma"));
        }
        let parts = |formula: &Formula| {
            let function = formula.function_of(&names);
            [function.numerator(), function.denominator()].map(|part| part.nest(variables.len()))
        };
        let (equations, divisors): (Vec<_>, Vec<_>) = equations.iter().map(|f| parts(f).into()).unzip();
        let constant =
            |[top, bottom]: [MultiPoly<Symbolic>; 2]| Some([top.as_constant()?, bottom.as_constant()?]);
        let quotients = point.iter().map(parts).map(constant).collect::<Option<Vec<_>>>();
        let quotients = quotients.ok_or_else(|| Error::invalid("a variable cannot appear in the point"))?;
        let point = Coordinates { are_homogeneous: quotients.len() > variables.len(), quotients };
        Self::named(equations, divisors, point, variables, &parameters, &Budget::default())
    }

    pub(crate) fn named(
        equations: Vec<MultiPoly<Symbolic>>,
        mut divisors: Vec<MultiPoly<Symbolic>>,
        Coordinates { mut quotients, are_homogeneous }: Coordinates,
        variables: &[impl ToString],
        parameters: &[impl ToString],
        budget: &Budget,
    ) -> Result<Self, Error> {
        if equations.iter().any(MultiPoly::is_zero) {
            return Err(Error::invalid("the equation holds identically"));
        }
        let space = Space {
            variables: variables.iter().map(ToString::to_string).collect(),
            parameter: Some(parameters.iter().map(ToString::to_string).join(BETWEEN_PARAMETERS)),
            projective: variables.len() >= 3
                && equations.iter().chain(&divisors).all(MultiPoly::is_homogeneous),
        };
        if !are_homogeneous && quotients.len() < space.size() {
            quotients.push([Symbolic::one(), Symbolic::one()]);
        }
        divisors.extend(quotients.iter().map(|[_, bottom]| MultiPoly::constant(bottom.clone())));
        divisors.retain(|f| f.flatten(variables.len()).degree() > 0);
        let common = quotients
            .iter()
            .try_fold(Symbolic::one(), |all, [_, bottom]| all.times_within(bottom, budget))?;
        let cleared = quotients
            .iter()
            .map(|[top, bottom]| common.over_within(bottom, budget)?.times_within(top, budget));
        let homogeneous = within::primitive(cleared.try_collect()?, budget)?;
        let projective = space.projective || homogeneous.last().is_some_and(Ring::is_zero);
        let point = Point::of_vector_within(homogeneous, projective, budget)?;
        let point = point.ok_or_else(|| Error::invalid("a projective point cannot be all zero"))?;
        space.coordinates_of(&point)?;
        Ok(Self { equations, divisors: divisors.into_iter().unique().collect(), point, space })
    }

    /// The names of the variables, in order.
    pub fn variables(&self) -> &[String] {
        &self.space.variables
    }

    /// The names of the symbolic coefficients.
    pub fn parameters(&self) -> Vec<&str> {
        self.space.parameter_names().collect()
    }

    /// What keeps the equations and the point meaningful: nothing that they divide by, and no common factor of an
    /// equation's coefficients, is 0.
    pub(super) fn conditions(&self, budget: &Budget) -> Result<Conditions, Limit> {
        let mut conditions = Conditions::default();
        for equation in &self.equations {
            conditions.require(&content_within(equation.coefficients(), budget)?, budget)?;
        }
        for divisor in self.divisors.iter().filter_map(MultiPoly::as_constant) {
            conditions.require(&divisor, budget)?;
        }
        Ok(conditions)
    }
}

/// Functions of the coordinates of a space, with their names and those of the symbolic coefficients.
pub(super) fn formulas(functions: &[Function<Symbolic>], space: &Space) -> Vec<Formula> {
    let names = space.variables.iter().map(String::as_str).chain(space.parameter_names()).collect_vec();
    let formula = |function: &Function<Symbolic>| {
        let [top, bottom] =
            [function.numerator(), function.denominator()].map(|f| f.flatten(space.variables.len()));
        Formula::new(&Fraction::coprime(top, bottom), &names).expect("a space has distinct names")
    };
    functions.iter().map(formula).collect()
}

/// The same for polynomials.
pub(super) fn polynomial_formulas(polynomials: &[MultiPoly<Symbolic>], space: &Space) -> Vec<Formula> {
    formulas(&polynomials.iter().map(|f| Fraction::coprime(f.clone(), MultiPoly::one())).collect_vec(), space)
}

/// The same for elements of the field.
pub(super) fn constant_formulas(values: &[Fraction<Symbolic>], space: &Space) -> Vec<Formula> {
    let constant = |x: &Fraction<Symbolic>| {
        Fraction::coprime(
            MultiPoly::constant(x.numerator().clone()),
            MultiPoly::constant(x.denominator().clone()),
        )
    };
    formulas(&values.iter().map(constant).collect_vec(), space)
}
