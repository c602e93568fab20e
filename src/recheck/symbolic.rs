//! Rechecks the maps of a curve with symbolic coefficients.
//!
//! The coefficients are read as more variables, after those of each formula, so that every product keeps to the
//! bounds of [`Algebra`].

use itertools::Itertools;
use malachite::Integer;
use serde_json::{Value as Json, json};

use super::claims::{Claims, NOT_A_SOLUTION, Status};
use super::nonzero::{is_made_of, read_polynomials};
use super::verdict::{Check, demand, in_field, refuted};
use crate::budget::Limit;
use crate::elliptic::EllipticCurve;
use crate::error::Error;
use crate::poly::coefficient::Symbolic;
use crate::poly::multi::MultiPoly;
use crate::ring::{Ring, content_within};
use crate::symbolic::curve::SymbolicCurve;
use crate::text::algebra::{Algebra, Map};
use crate::text::problem::{Name, check_count};
use crate::text::read::{self, Reader};
use crate::text::symbolic::read_curve;
use crate::variety::Function;

const TOO_FEW: &str = "the input or the curve degenerates where none of them vanishes";

/// A record's curve and names, and what its formulas divide by.
struct Recheck<'a> {
    curve: SymbolicCurve,
    parameters: Vec<Name>,
    reader: Reader<'a>,
    /// Polynomials that no admitted values of the coefficients may make identically 0.
    denominators: Vec<MultiPoly<Symbolic>>,
}

/// A stored map from a space with this many coordinates.
struct SymbolicMap {
    map: Map<Integer>,
    sources: usize,
}

impl SymbolicMap {
    /// The numerators and the denominator, as polynomials in the coordinates.
    fn parts(&self) -> Vec<MultiPoly<Symbolic>> {
        self.map.0.iter().map(|f| f.nest(self.sources)).collect()
    }

    /// A polynomial of at most this degree after the map, times that power of the map's denominator.
    fn pull_back(
        &self,
        f: &MultiPoly<Symbolic>,
        degree: usize,
        algebra: &Algebra<Integer>,
    ) -> Result<MultiPoly<Integer>, Limit> {
        let count = self.map.numerators().len();
        let form = f.as_form(degree, count).flatten(count + 1);
        let coefficients = (self.sources..).map(MultiPoly::variable);
        let values = self.map.0.iter().cloned().chain(coefficients).take(form.variable_count()).collect_vec();
        algebra.evaluate(form, &values, 0)
    }

    fn satisfies(
        &self,
        equations: &[MultiPoly<Symbolic>],
        algebra: &Algebra<Integer>,
    ) -> Result<bool, Limit> {
        let values = equations.iter().map(|f| self.pull_back(f, f.degree(), algebra));
        Ok(!algebra.reduce(self.map.denominator().clone())?.is_zero()
            && values.process_results(|mut values| values.all(|value| value.is_zero()))?)
    }

    /// The last of `back` after the map, if it is not 0 and they all have the ratios of the first coordinates,
    /// followed by 1 unless `projective`.
    fn undone_by(
        &self,
        back: &[MultiPoly<Symbolic>],
        projective: bool,
        algebra: &Algebra<Integer>,
    ) -> Result<Option<MultiPoly<Symbolic>>, Limit> {
        let Some((last, others)) = back.split_last() else { return Ok(None) };
        let degree = back.iter().map(MultiPoly::degree).max().unwrap_or(0);
        let last = self.pull_back(last, degree, algebra)?;
        let scale = if projective { MultiPoly::variable(others.len()) } else { MultiPoly::one() };
        for (i, f) in others.iter().enumerate() {
            if algebra.times(&self.pull_back(f, degree, algebra)?, &scale)?
                != algebra.times(&MultiPoly::variable(i), &last)?
            {
                return Ok(None);
            }
        }
        Ok((!last.is_zero()).then(|| last.nest(self.sources)))
    }
}

/// Whether the polynomials are forms of one degree.
fn are_forms(polynomials: &[MultiPoly<Symbolic>]) -> bool {
    polynomials.iter().flat_map(MultiPoly::terms).map(|(monomial, _)| monomial.degree()).all_equal()
}

pub(super) fn check(command: &str, claims: &mut Claims) -> Check {
    claims.variables = read::names(&claims.require("variables")?).map_err(in_field("variables"))?;
    let parameters = read::names(&claims.require("parameters")?).map_err(in_field("parameters"))?;
    demand("parameters", !parameters.is_empty(), "there are none")?;
    demand("status", claims.status != Status::None, "the curve has a known point")?;
    let curve = read_curve(claims.input, Some(claims.variables.clone()), &parameters, claims.budget)?;
    if let Some(stored) = claims.take("parameter")? {
        demand("parameter", stored == json!(curve.space.parameter), "it does not name the parameters")?;
    }
    let mut recheck = Recheck { curve, parameters, reader: claims.read, denominators: Vec::new() };
    let discriminants = match command {
        "conic" => recheck.conic(claims)?,
        "weierstrass" => recheck.weierstrass(claims)?,
        _ => return Err(refuted("parameters", "only conic and weierstrass take several")),
    };
    recheck.conditions(claims, discriminants)
}

impl Recheck<'_> {
    /// `count` functions of the `sources` and the coefficients.
    fn read(&self, value: &Json, count: usize, sources: &[Name]) -> Result<SymbolicMap, Error> {
        check_count(sources.len() + self.parameters.len())?;
        let map = Map::read(value, count, &[sources, &self.parameters].concat(), self.reader)?;
        Ok(SymbolicMap { map, sources: sources.len() })
    }

    /// A point of the curve that is not at infinity.
    fn finite_point(&self, value: &Json) -> Check<SymbolicMap> {
        let point = self.read(value, self.curve.variables().len(), &[])?;
        let is_origin = self.curve.space.projective && point.map.numerators().iter().all(Ring::is_zero);
        let is_on =
            !is_origin && point.satisfies(&self.curve.equations, &Algebra::free(self.reader.budget))?;
        Ok(is_on.then_some(point).ok_or_else(|| Error::invalid(NOT_A_SOLUTION))?)
    }

    /// Returns the determinant.
    fn conic(&mut self, claims: &mut Claims) -> Check<Vec<Symbolic>> {
        let (variables, projective) = (claims.variables.clone(), self.curve.space.projective);
        let (algebra, (_, determinant)) =
            (Algebra::free(claims.budget), self.curve.conic_form(claims.budget)?);
        claims.expect("point", Status::Solved)?;
        claims.check("point", NOT_A_SOLUTION, |point| {
            let point = self.finite_point(point)?;
            let values = self.curve.divisors.iter().map(|f| point.pull_back(f, f.degree(), &algebra));
            let values: Vec<_> = values.chain([Ok(point.map.denominator().clone())]).try_collect()?;
            let is_admitted = !values.iter().any(Ring::is_zero);
            self.denominators.extend(values.into_iter().map(MultiPoly::constant));
            Ok(is_admitted)
        })?;
        claims.check("parametrization", "the inverse does not undo the map", |chart| {
            let sources = read::names(&chart["parameters"]).map_err(in_field("parameters"))?;
            demand(
                "parameters",
                sources.len() + 1 == variables.len(),
                "there must be one fewer than variables",
            )?;
            let map = self.read(&chart["map"], variables.len(), &sources).map_err(in_field("map"))?;
            let inverse =
                self.read(&chart["inverse"], sources.len(), &variables).map_err(in_field("inverse"))?;
            let [there, mut back] = [map.parts(), inverse.parts()];
            if projective {
                let is_homogeneous = |parts: &[MultiPoly<Symbolic>]| {
                    parts.split_last().is_some_and(|(below, above)| below.is_one() && are_forms(above))
                };
                demand("map", is_homogeneous(&there) && is_homogeneous(&back), "it is not homogeneous")?;
                back.pop();
            }
            demand(
                "map",
                map.satisfies(&self.curve.equations, &algebra)?,
                "it does not satisfy the equation",
            )?;
            let Some(scale) = map.undone_by(&back, projective, &algebra)? else { return Ok(false) };
            self.denominators.push(scale);
            if !chart["centre"].is_null() {
                let centre = self.finite_point(&chart["centre"]).map_err(in_field("centre"))?;
                demand("centre", centre.satisfies(&back, &algebra)?, "the inverse does not project from it")?;
            }
            let stored = (!chart["misses"].is_null()).then(|| self.finite_point(&chart["misses"]));
            let stored = stored.transpose().map_err(in_field("misses"))?;
            demand("misses", self.is_missed(stored, &there, &algebra)?, "it is not what the map misses")?;
            Ok(true)
        })?;
        Ok(vec![determinant])
    }

    /// Whether `stored` is the limit of an affine map at infinity, or is absent where that is no solution.
    fn is_missed(
        &self,
        stored: Option<SymbolicMap>,
        map: &[MultiPoly<Symbolic>],
        algebra: &Algebra<Integer>,
    ) -> Result<bool, Limit> {
        let degree = map.iter().map(MultiPoly::degree).max().unwrap_or(0);
        let limit =
            SymbolicMap { map: Map(map.iter().map(|f| f.coefficient(&[degree])).collect()), sources: 0 };
        let mut is_solution = !self.curve.space.projective && !limit.map.denominator().is_zero();
        for divisor in self.curve.divisors.chunks(1) {
            is_solution = is_solution && !limit.satisfies(divisor, algebra)?;
        }
        let Some(SymbolicMap { map: point, .. }) = stored else { return Ok(!is_solution) };
        for (x, y) in limit.map.numerators().iter().zip(point.numerators()) {
            is_solution &=
                algebra.times(x, point.denominator())? == algebra.times(y, limit.map.denominator())?;
        }
        Ok(is_solution)
    }

    /// Returns the discriminants of the curve and of its model.
    fn weierstrass(&mut self, claims: &mut Claims) -> Check<Vec<Symbolic>> {
        let (budget, variables) = (claims.budget, claims.variables.clone());
        let (source, discriminant) = self.curve.genus_one_model(budget)?;
        let (point, free) = (source.accept(&self.curve.point)?, Algebra::free(budget));
        let given = point.coordinates();
        let given = given.iter().map(|x| Function::coprime(x.numerator().clone(), x.denominator().clone()));
        let stored = self.read(&claims.require("point")?, given.len(), &[]).map_err(in_field("point"))?;
        claims.confirm(
            "point",
            stored.map == Map::new(&given.collect_vec(), budget)?,
            "it is not the point that the input gives",
        )?;
        self.denominators.push(MultiPoly::constant(stored.map.denominator().clone()));

        let model = self.read(&claims.require("curve")?, 5, &[]).map_err(in_field("curve"))?;
        let [a1, a2, a3, a4, a6, below] = &model.map.0[..] else { unreachable!("five functions were read") };
        demand("curve", a1.is_zero() && a3.is_zero() && below.is_one(), "it is not y^2 = an integral cubic")?;
        let [c4, model_discriminant] = invariants([a2, a4, a6], &free)?;
        claims.confirm("curve", !model_discriminant.is_zero(), "it is singular")?;
        let model = EllipticCurve::of_cubic([a2, a4, a6].map(Clone::clone));
        let algebra = Algebra::modulo(&model.equation().flatten(2), 1, budget)?;

        let plane = source.space().weierstrass_plane().variables;
        claims.check("curve_variables", "they are not the model's", |stored| Ok(*stored == json!(plane)))?;
        let plane: Vec<Name> = plane.iter().map(|name| name.parse()).try_collect()?;
        let from = self
            .read(&claims.require("from_curve")?, variables.len(), &plane)
            .map_err(in_field("from_curve"))?;
        claims.confirm(
            "from_curve",
            from.satisfies(&self.curve.equations, &algebra)?,
            "it does not satisfy the equation",
        )?;
        let to =
            self.read(&claims.require("to_curve")?, 2, &variables).map_err(in_field("to_curve"))?.parts();
        let scale =
            from.undone_by(&to, false, &algebra)?.filter(|_| !self.curve.space.projective || are_forms(&to));
        claims.confirm("to_curve", scale.is_some(), "it does not undo from_curve")?;
        self.denominators
            .extend(scale.into_iter().chain([algebra.reduce(from.map.denominator().clone())?.nest(2)]));

        // Two isomorphisms with the same X differ at most by the sign of the group law.
        let x = source.smooth_map(&point, Some(model), budget)?.0.to_curve.swap_remove(0);
        let same_x = from.undone_by(&[x.numerator().clone(), x.denominator().clone()], false, &algebra)?;
        demand("point", same_x.is_some(), "to_curve does not take it to infinity")?;

        let is_quotient = |stored: &Json, top: &Symbolic, bottom: &Symbolic| -> Check<bool> {
            let value = self.read(&json!([stored]), 1, &[])?.map;
            Ok(free.times(&value.0[0], bottom)? == free.times(value.denominator(), top)?)
        };
        const WRONG: &str = "it is not the curve's";
        claims.check("discriminant", WRONG, |stored| {
            is_quotient(stored, &model_discriminant, &Symbolic::one())
        })?;
        claims.check("j", WRONG, |stored| {
            is_quotient(stored, &free.times(&free.times(&c4, &c4)?, &c4)?, &model_discriminant)
        })?;
        Ok(vec![discriminant, model_discriminant])
    }

    /// The field `nonzero` must cover what the input divides by and the discriminants. That it covers the
    /// denominators of the formulas is shown if each has a coefficient that is made of its polynomials.
    fn conditions(&self, claims: &mut Claims, mut needed: Vec<Symbolic>) -> Check {
        let (budget, count) = (claims.budget, claims.variables.len());
        let list = claims.take("nonzero")?.unwrap_or_else(|| json!([]));
        let names = [&claims.variables[..], &self.parameters].concat();
        let stored = read_polynomials::<Integer>(&list, &names, self.reader).map_err(in_field("nonzero"))?;
        for divisor in &self.curve.divisors {
            demand("nonzero", is_made_of(&divisor.flatten(count), &stored, budget)?, TOO_FEW)?;
        }
        for equation in &self.curve.equations {
            needed.push(content_within(equation.coefficients(), budget)?);
        }
        let conditions = stored.iter().filter_map(|f| f.nest(count).as_constant()).collect_vec();
        let has_covered_coefficient = |f: &MultiPoly<Symbolic>| {
            let shortest_first = f.coefficients().sorted_by_key(|c| c.terms().len());
            shortest_first
                .map(|c| is_made_of(c, &conditions, budget))
                .process_results(|mut each| each.any(|holds| holds))
        };
        for f in &needed {
            demand("nonzero", is_made_of(f, &conditions, budget)?, TOO_FEW)?;
        }
        let each = self.denominators.iter().map(has_covered_coefficient);
        let is_enough = each.process_results(|mut each| each.all(|holds| holds))?;
        claims.confirm_or_skip(
            "nonzero",
            is_enough,
            "the formulas were not shown to hold wherever none of them vanishes",
        )
    }
}

/// c₄ and Δ of y² = x³ + a₂x² + a₄x + a₆.
fn invariants([a2, a4, a6]: [&Symbolic; 3], algebra: &Algebra<Integer>) -> Result<[Symbolic; 2], Limit> {
    let square = algebra.times(a2, a2)?;
    let c4 = square.scaled(16) - a4.scaled(48);
    let c6 = algebra.times(&(a4.scaled(288) - square.scaled(64)), a2)? - a6.scaled(864);
    let difference = algebra.times(&algebra.times(&c4, &c4)?, &c4)? - algebra.times(&c6, &c6)?;
    Ok([c4, difference.over(&Symbolic::integer(1728))])
}
