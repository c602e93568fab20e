//! The classes that the p-adic points of y² = g(x, z) take under a descent map.
//!
//! They fill a space whose dimension is known in advance, so points are sampled until it is reached.

use itertools::Itertools;
use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::integer::symbol::{Place, is_local_square};
use crate::linear::divide;
use crate::poly::Poly;
use crate::poly::binary::{Substitution, evaluate, substitute};
use crate::ring::{Ring, content};

/// The residues that the first pass tries in each disc. A 2-adic unit is fixed up to squares modulo 8.
const RESIDUES: u32 = 8;
/// The levels of discs that the first pass goes down.
const LEVELS: u32 = 64;
/// Each pass doubles both. To miss a class after all of them is as good as impossible.
const PASSES: u32 = 10;

/// A disc of the p-adic line, with (x, z) as linear forms in its coordinate (t, 1).
struct Disc {
    pair: Substitution,
    /// g there, without its content's power of p.
    unit: Vec<Integer>,
    /// Whether that power is odd.
    is_odd: bool,
}

impl Disc {
    /// The disc that a linear substitution for (t, 1) gives.
    fn inside(&self, line: Substitution, p: &Integer) -> Self {
        let form = substitute(&self.unit, &line);
        let exponent = content(&form).remove(p).0;
        let pair = self.pair.each_ref().map(|form| substitute(form, &line));
        Self { pair, unit: divide(&form, &p.power(exponent)), is_odd: self.is_odd ^ (exponent % 2 == 1) }
    }

    /// The discs around the roots modulo p. Away from those, g has the valuation of its content.
    fn children(&self, p: &Integer, budget: &Budget) -> Result<Vec<Self>, Limit> {
        let roots = Poly::from_coefficients(self.unit.iter().cloned()).roots_modulo(p, budget)?;
        Ok(roots
            .into_iter()
            .map(|root| self.inside([vec![root, p.clone()], vec![1.into(), 0.into()]], p))
            .collect())
    }
}

/// Shows `visit` pairs (x, z) at which the squarefree form `g` of degree 4 is a nonzero p-adic square, from
/// ever smaller discs around its roots, until it returns true.
pub(super) fn sample_points(
    g: &[Integer],
    p: &Integer,
    mut visit: impl FnMut(&[Integer; 2]) -> bool,
    budget: &Budget,
) -> Result<(), Limit> {
    let (place, line) =
        (Place::Prime(p.clone()), |constant: i64, slope: &Integer| vec![constant.into(), slope.clone()]);
    let (zero, one) = (Integer::zero(), Integer::one());
    let whole = Disc { pair: [line(0, &one), line(1, &zero)], unit: g.to_vec(), is_odd: false };
    for pass in 0..PASSES {
        let residues =
            (0..RESIDUES << pass).map(Integer::from).take_while(|t| t < p || *p == 2).collect_vec();
        // The line is the union of the discs (t : 1) and (1 : pt).
        let mut discs =
            vec![whole.inside(whole.pair.clone(), p), whole.inside([line(1, &zero), line(0, p)], p)];
        for _ in 0..LEVELS << pass {
            budget.check()?;
            for (disc, t) in discs.iter().filter(|disc| !disc.is_odd).cartesian_product(&residues) {
                let at = [t.clone(), Integer::one()];
                let value = evaluate(&disc.unit, &at);
                if !value.is_zero()
                    && is_local_square(&value, &place)
                    && visit(&disc.pair.each_ref().map(|line| evaluate(line, &at)))
                {
                    return Ok(());
                }
            }
            discs = discs.iter().map(|disc| disc.children(p, budget)).flatten_ok().try_collect()?;
        }
    }
    Err(Limit::Fault("the local points fill a space of the known dimension"))
}
