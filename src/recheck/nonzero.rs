//! Rechecks what a record says must not vanish.

use itertools::Itertools;
use serde_json::Value as Json;

use super::claims::Claims;
use super::verdict::Check;
use crate::base::Base;
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::text::algebra::{Algebra, Map, cofactors};
use crate::text::problem::{Name, Problem};
use crate::text::read::{self, Reader};
use crate::variety::point::Point;

/// The stored polynomials, without factors that are constants.
pub(super) fn read_polynomials<R: Base>(
    list: &Json,
    names: &[Name],
    reader: Reader,
) -> Check<Vec<MultiPoly<R>>> {
    let polynomial = |text: &Json| match reader.function::<R>(read::text(text)?, names)? {
        [top, bottom] if top.degree() > 0 && bottom.degree() == 0 => Ok(top),
        _ => Err(Error::invalid("expected polynomials that are not constant")),
    };
    Ok(read::list(list)?.iter().map(polynomial).try_collect()?)
}

/// Whether `f` can vanish only where one of the `factors` does.
pub(super) fn is_made_of<R: Base>(
    f: &MultiPoly<R>,
    factors: &[MultiPoly<R>],
    budget: &Budget,
) -> Result<bool, Limit> {
    let mut rest = f.clone();
    for factor in factors {
        while rest.degree() > 0 {
            budget.check()?;
            let smaller = cofactors(&rest, factor, budget)?.0;
            if smaller.degree() == rest.degree() {
                break;
            }
            rest = smaller;
        }
    }
    Ok(rest.degree() == 0 && !rest.is_zero())
}

/// The field `nonzero` has the same zeros as the `divisors` of the input.
pub(super) fn check<R: Base>(claims: &mut Claims, divisors: &[MultiPoly<R>]) -> Check {
    let (reader, variables) = (claims.read, claims.variables.clone());
    claims.check("nonzero", "they are not what the input divides by", |list| {
        let stored = read_polynomials(list, &variables, reader)?;
        let pairs = stored.iter().map(|f| (f, divisors)).chain(divisors.iter().map(|f| (f, &stored[..])));
        let each = pairs.map(|(f, others)| is_made_of(f, others, reader.budget));
        Ok(each.process_results(|mut each| each.all(|holds| holds))?)
    })
}

/// Whether none of the polynomials is identically 0 on the image of `map`.
pub(super) fn avoids<R: Base>(
    map: &Map<R>,
    nonzero: &[MultiPoly<R>],
    algebra: &Algebra<R>,
) -> Result<bool, Limit> {
    let vanishing = nonzero.chunks(1).map(|f| algebra.satisfies(map, f));
    vanishing.process_results(|mut vanishing| !vanishing.any(|vanishes| vanishes))
}

/// Whether a point satisfies the equations as they were typed, with their denominators.
pub(super) fn is_solution<R: Base>(point: &Point<R>, problem: &Problem<R>, budget: &Budget) -> Check<bool> {
    let (map, algebra) = (Map::to_point(point), Algebra::free(budget));
    Ok(point.projective == problem.space.projective
        && algebra.satisfies(&map, &problem.equations)?
        && avoids(&map, &problem.nonzero, &algebra)?)
}
