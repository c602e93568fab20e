//! Rational functions of named variables.

use std::ops::Neg;

use itertools::Itertools;
use malachite::Integer;

use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::operators::{ValueOperand, division, field_operators, subring};
use crate::poly::Poly;
use crate::poly::function::RationalFunction;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;

/// A rational function over Q of named variables, in lowest terms. The t of Q(t) is one of them.
///
/// Variables of the same name are the same variable. The operators take formulas, numbers and elements of
/// Q(t), by value or by reference. `/` panics on a zero divisor; [`Ring::checked_div`] does not.
///
/// ```
/// use conica::{Conic, Formula, Integer, Ring};
///
/// let circle: Conic<Integer> = "x^2 + y^2 = 1".parse()?;
/// let chart = circle.parametrize(&"(1, 0)".parse()?)?;
/// let ([x, y], [s]) = (chart.formulas(), chart.inverse_formulas());
/// assert!((&x * &x + &y * &y).is_one());
/// assert_eq!(s.compose(&[("x", &x), ("y", &y)]), Some(Formula::variable("s")));
/// assert_eq!(y.substitute("s", &Formula::from(2)), Some(Formula::from(4) / 5));
/// # Ok::<(), conica::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Formula {
    /// Those that occur, in natural order, so that equal formulas are stored alike.
    variables: Vec<String>,
    function: RationalFunction<Integer>,
}

/// The name of the parameter of Q(t).
const PARAMETER: &str = "t";

/// The distinct names in the order x, x1, x2, x10, y.
pub(crate) fn natural_order<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let key = |&name: &&'a str| (name.trim_end_matches(|c: char| c.is_ascii_digit()), name.len(), name);
    names.into_iter().sorted_by_key(key).dedup().collect()
}

fn index(names: &[&str], name: &str) -> usize {
    names.iter().position(|&known| known == name).expect("the list has every name that occurs")
}

impl Formula {
    /// The variable of this name.
    pub fn variable(name: &str) -> Self {
        Self { variables: vec![name.into()], function: MultiPoly::variable(0).into() }
    }

    /// `function` with these names for its variables, and t for the parameter of its coefficients. `None`
    /// if there are too few names, or if two of all these are the same.
    pub fn new<R: Domain>(function: &RationalFunction<R>, names: &[impl AsRef<str>]) -> Option<Self> {
        Self::with_parameter(function, names, PARAMETER)
    }

    /// [`Formula::new`] with another name for the parameter.
    pub(crate) fn with_parameter<R: Domain>(
        function: &RationalFunction<R>,
        names: &[impl AsRef<str>],
        parameter: &str,
    ) -> Option<Self> {
        let all = names.iter().map(AsRef::as_ref).chain(R::parameter().map(|_| parameter)).collect_vec();
        let is_named = function.variable_count() <= names.len() && all.iter().all_unique();
        is_named.then(|| Self::normalized(&function.release(names.len()), &all))
    }

    /// For distinct names, one for each variable.
    fn normalized(function: &RationalFunction<Integer>, names: &[&str]) -> Self {
        let occurs = |&v: &usize| function.numerator().degree_in(v) + function.denominator().degree_in(v) > 0;
        let variables = natural_order((0..names.len()).filter(occurs).map(|v| names[v]));
        Self {
            function: function.rename(|v| index(&variables, names[v])),
            variables: variables.into_iter().map(String::from).collect(),
        }
    }

    /// The names of the variables that occur, in the order x, x1, x2, x10, y.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The formula as a function of its [`variables`](Formula::variables), numbered in their order.
    pub fn function(&self) -> &RationalFunction<Integer> {
        &self.function
    }

    /// The numerator, which has integer coefficients.
    pub fn numerator(&self) -> Self {
        Self::normalized(&self.function.numerator().clone().into(), &self.names().collect_vec())
    }

    /// The denominator, which has integer coefficients.
    pub fn denominator(&self) -> Self {
        Self::normalized(&self.function.denominator().clone().into(), &self.names().collect_vec())
    }

    /// The value in Q or Q(t), unless the denominator vanishes or a variable has no value. In Q(t) the
    /// variable t needs none.
    pub fn evaluate<R: Domain>(&self, values: &[(&str, Fraction<R>)]) -> Option<Fraction<R>> {
        let value = |name: &str| match values.iter().find(|(given, _)| *given == name) {
            Some((_, value)) => Some(value.clone()),
            None => R::parameter().filter(|_| name == PARAMETER).map(Fraction::from),
        };
        let point: Vec<_> = self.names().map(value).collect::<Option<_>>()?;
        let at = |part: &MultiPoly<Integer>| part.evaluate_in(&point, |c| Fraction::integer(c.clone()));
        at(self.function.numerator()).checked_div(&at(self.function.denominator()))
    }

    /// The result of putting the values for their variables, all at once, unless that makes the denominator
    /// zero. Other variables stay.
    pub fn compose(&self, values: &[(&str, &Self)]) -> Option<Self> {
        let names = natural_order(self.names().chain(values.iter().flat_map(|(_, value)| value.names())));
        let image = |name: &str| match values.iter().find(|(given, _)| *given == name) {
            Some((_, value)) => value.function_of(&names),
            None => MultiPoly::variable(index(&names, name)).into(),
        };
        Some(Self::normalized(&self.function.compose(&self.names().map(image).collect_vec())?, &names))
    }

    /// The result of putting `value` for one variable, unless that makes the denominator zero.
    pub fn substitute(&self, variable: &str, value: &Self) -> Option<Self> {
        self.compose(&[(variable, value)])
    }

    /// The partial derivative.
    pub fn derivative(&self, variable: &str) -> Self {
        let derivative = |v| Self::normalized(&self.function.derivative(v), &self.names().collect_vec());
        self.names().position(|name| name == variable).map_or_else(Self::zero, derivative)
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.variables.iter().map(String::as_str)
    }

    /// The formula as a function of more variables.
    pub(crate) fn function_of(&self, names: &[&str]) -> RationalFunction<Integer> {
        self.function.rename(|v| index(names, &self.variables[v]))
    }

    fn combine(
        &self,
        other: &Self,
        operation: fn(&RationalFunction<Integer>, &RationalFunction<Integer>) -> RationalFunction<Integer>,
    ) -> Self {
        let names = natural_order(self.names().chain(other.names()));
        Self::normalized(&operation(&self.function_of(&names), &other.function_of(&names)), &names)
    }
}

impl<R: Domain> From<Fraction<R>> for Formula {
    fn from(value: Fraction<R>) -> Self {
        let [top, bottom] = [value.numerator(), value.denominator()].map(|c| MultiPoly::constant(c.clone()));
        Self::normalized(&Fraction::coprime(top, bottom).release(0), &[PARAMETER])
    }
}

impl From<Poly> for Formula {
    fn from(f: Poly) -> Self {
        Fraction::<Poly>::from(f).into()
    }
}

field_operators!([] Formula);
subring!([] Poly, Formula, Formula::from);
subring!([R: Domain] Fraction<R>, Formula, Formula::from);
impl ValueOperand<Formula> for &Integer {}
impl ValueOperand<Formula> for &Poly {}
impl<R: Domain> ValueOperand<Formula> for &Fraction<R> {}
division!([] Poly, Formula => Formula);
division!([R: Domain] Fraction<R>, Formula => Formula);

impl Neg for Formula {
    type Output = Self;

    fn neg(self) -> Self {
        Self { function: -self.function, ..self }
    }
}

impl Ring for Formula {
    fn integer(n: impl Into<Integer>) -> Self {
        Self { variables: Vec::new(), function: Fraction::integer(n) }
    }

    fn is_zero(&self) -> bool {
        self.function.is_zero()
    }

    fn is_one(&self) -> bool {
        self.function.is_one()
    }

    fn is_negative(&self) -> bool {
        self.function.is_negative()
    }

    fn plus(&self, other: &Self) -> Self {
        self.combine(other, Fraction::plus)
    }

    fn minus(&self, other: &Self) -> Self {
        self.combine(other, Fraction::minus)
    }

    fn times(&self, other: &Self) -> Self {
        self.combine(other, Fraction::times)
    }

    fn checked_div(&self, divisor: &Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| self.combine(divisor, Fraction::over))
    }

    fn gcd(&self, other: &Self) -> Self {
        self.combine(other, Fraction::gcd)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_in_names_are_ordered_by_value() {
        assert_eq!(super::natural_order(["y", "x10", "x2", "x", "y"]), ["x", "x2", "x10", "y"]);
    }
}
