//! Legendre's descent, after Hillgarter, *Rational Points on Conics*, chapters 2 and 3.
//!
//! Only the first equation is factored: each later one inherits its square roots.

use itertools::Itertools;

use super::base::ConicBase;
use super::roots::{Reduction, Rooted};
use crate::budget::{Budget, Limit, ensure};
use crate::domain::{Factored, bits};
use crate::field::residue::sqrt_mod_factored;
use crate::integer::symbol::Place;
use crate::linear::form::Form;
use crate::linear::{Matrix, identity, unit_vector, within};
use crate::outcome::{Attempt, Obstruction};
use crate::ring::{content_within, product};
use crate::variety::Space;

/// The most bits that the reductions may take together. The trace holds several times as many.
pub(super) const MOST_BITS: u64 = 1 << 26;

/// The steps that a descent took, for printing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace<R> {
    pub(crate) steps: Vec<Step<R>>,
    pub(crate) space: Space,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step<R> {
    /// The equation is square² + rest = 0 for two linear forms, and the point makes both vanish.
    Parabola { square: Vec<R>, rest: Vec<R> },
    /// The equation is X² + kY² = l, with X and Y these linear forms.
    Central { x: Vec<R>, y: Vec<R>, k: R, l: R },
    /// The squarefree, pairwise coprime coefficients.
    Legendre([R; 3]),
    /// One of Legendre's conditions, with the root if it holds.
    Condition { square: R, modulus: R, root: Option<R> },
    /// The next equation is aX² + bY² = Z².
    Normal([R; 2]),
    /// The larger coefficient is replaced.
    Reduce(Reduction<R>),
    /// A solution of the last equation.
    End(Vec<R>),
    /// A solution of an earlier equation, the diagonal one with these coefficients.
    Back { equation: [R; 3], solution: Vec<R> },
}

/// A zero of a ternary form of nonzero determinant, by reductions that take at most `most_bits` together.
pub(super) fn zero<R: ConicBase>(
    form: &Form<R>,
    most_bits: u64,
    steps: &mut Vec<Step<R>>,
    budget: &Budget,
) -> Attempt<Vec<R>> {
    let g = &form.gram;
    let coefficients = [
        g[0][0].clone(),
        g[0][1].scaled(2),
        g[1][1].clone(),
        g[0][2].scaled(2),
        g[1][2].scaled(2),
        g[2][2].clone(),
    ];
    let common = content_within(&coefficients, budget)?;
    let coefficients = coefficients.map(|c| c.over(&common));
    if form.discriminant_within(0, 1, budget)?.is_zero() {
        return Ok(parabola(coefficients, steps, budget)?);
    }
    let (diagonal, to_conic) = central(coefficients, steps, budget)?;
    let (reduced, to_diagonal) = legendre_equation(&diagonal, budget)?;
    let equation = reduced.each_ref().map(Factored::expand);
    steps.push(Step::Legendre(equation.clone()));
    let (mut rooted, to_legendre) = legendre(&reduced, &equation, steps, budget)?;

    // LegendreHelp, as a loop.
    let (mut moves, mut swapped, mut kept) = (Vec::<Move<R>>::new(), false, 0);
    let mut solution = loop {
        budget.check()?;
        steps.push(Step::Normal(ordered([rooted.a.clone(), rooted.b.clone()], swapped)));
        let basis = || {
            let back = |v| moves.iter().rev().try_fold(v, |v: Vec<R>, step| step.back(&v, budget));
            let basis: Matrix<R> = identity(3).into_iter().map(back).try_collect()?;
            let changes = [&to_legendre, &to_diagonal, &to_conic];
            changes.into_iter().try_fold(basis, |basis, change| within::multiply(&basis, change, budget))
        };
        if let Some(solution) = R::end_of_descent([&rooted.a, &rooted.b], form, &basis, budget)? {
            break solution;
        }
        if let Some(solution) = rooted.evident_solution(budget)? {
            break ordered(solution, swapped);
        }
        if rooted.a.cmp_size(&rooted.b).is_lt() {
            rooted.swap(budget)?;
            swapped = !swapped;
        }
        ensure(!rooted.a.is_unit(), "the descent keeps a real point")?;
        let reduction = rooted.reduce(budget)?;
        kept += bits([&reduction.a, &reduction.b, &reduction.s, &reduction.next]);
        if kept > most_bits {
            return Err(Limit::Search(
                "the descent's steps are too long to keep; use the lattice method".into(),
            )
            .into());
        }
        steps.push(Step::Reduce(reduction.clone()));
        moves.push(Move { reduction, swapped });
    };
    steps.push(Step::End(solution.clone()));
    for step in moves.iter().rev() {
        solution = within::primitive(step.back(&solution, budget)?, budget)?;
        steps.push(Step::Back { equation: step.equation(), solution: solution.clone() });
    }
    for (equation, matrix) in [(equation, to_legendre), (diagonal, to_diagonal)] {
        solution = within::primitive(within::combine(&solution, &matrix, budget)?, budget)?;
        steps.push(Step::Back { equation, solution: solution.clone() });
    }
    Ok(within::combine(&solution, &to_conic, budget)?)
}

/// A reduction of the coefficient of X, or of Y if `swapped`.
struct Move<R> {
    reduction: Reduction<R>,
    swapped: bool,
}

/// `v` with its first two entries exchanged if `swapped`.
fn ordered<T, V: AsMut<[T]>>(mut v: V, swapped: bool) -> V {
    v.as_mut().swap(0, usize::from(swapped));
    v
}

impl<R: ConicBase> Move<R> {
    /// The diagonal equation before the move.
    fn equation(&self) -> [R; 3] {
        ordered([self.reduction.a.clone(), self.reduction.b.clone(), -R::one()], self.swapped)
    }

    /// A solution of that equation, from one of the next.
    fn back(&self, v: &[R], budget: &Budget) -> Result<Vec<R>, Limit> {
        budget.check()?;
        let solution = self.reduction.back(ordered([&v[0], &v[1], &v[2]], self.swapped), budget)?;
        Ok(ordered(solution, self.swapped).into())
    }
}

/// Section 2.2.1: 4a times the equation is (2ax + by + d)² + (4ae − 2bd)·y + 4af − d².
fn parabola<R: ConicBase>(
    [a, b, c, d, e, f]: [R; 6],
    steps: &mut Vec<Step<R>>,
    budget: &Budget,
) -> Result<Vec<R>, Limit> {
    let swapped = a.is_zero();
    let (a, d, e) = if swapped { (c, e, d) } else { (a, d, e) };
    let mut rest =
        vec![R::zero(), a.times(&e).scaled(4) - b.times(&d).scaled(2), a.times(&f).scaled(4) - d.squared()];
    let mut square = vec![a.scaled(2), b, d];
    if swapped {
        square.swap(0, 1);
        rest.swap(0, 1);
    }
    let zero = within::cross(&square, &rest, budget)?;
    steps.push(Step::Parabola { square, rest });
    Ok(zero)
}

/// Section 2.2.2: the coefficients of X² + kY² − lZ², and the way back from it.
fn central<R: ConicBase>(
    [a, b, c, d, e, f]: [R; 6],
    steps: &mut Vec<Step<R>>,
    budget: &Budget,
) -> Result<([R; 3], Matrix<R>), Limit> {
    let times = |x: &R, y: &R| x.times_within(y, budget);
    let (x, y, k, l) = if a.is_zero() && c.is_zero() {
        let l = (d.times(&e) - b.times(&f)).scaled(4);
        (vec![b.clone(), b.clone(), d.plus(&e)], vec![b.clone(), -b, e - d], -R::one(), l)
    } else {
        let swapped = c.is_zero();
        let (a, c, d, e) = if swapped { (c, a, e, d) } else { (a, c, d, e) };
        let k = times(&a, &c)?.scaled(4) - times(&b, &b)?;
        let shift = times(&c, &d)?.scaled(2) - times(&b, &e)?;
        let l = times(&shift, &shift)? + times(&(times(&e, &e)? - times(&c, &f)?.scaled(4)), &k)?;
        let (mut x, mut y) = (vec![k.clone(), R::zero(), shift], vec![b, c.scaled(2), e]);
        if swapped {
            x.swap(0, 1);
            y.swap(0, 1);
        }
        (x, y, k, l)
    };
    // The adjugate of the matrix with the columns X, Y and Z.
    let z = unit_vector(3, 2);
    let back =
        [(&y, &z), (&z, &x), (&x, &y)].iter().map(|(u, v)| within::cross(u, v, budget)).try_collect()?;
    let diagonal = [R::one(), k.clone(), -l.clone()];
    steps.push(Step::Central { x, y, k, l });
    Ok((diagonal, back))
}

/// (a, m) with x = a·m² and a squarefree. Over Q\[t\] a constant is not factored, only tidied.
fn squarefree<R: ConicBase>(x: &R, budget: &Budget) -> Result<(Factored<R>, R), Limit> {
    let (mut part, root) = x.factor(budget)?.split_square();
    let constant = part.unit.evident_root(budget)?;
    part.unit = part.unit.over(&constant.squared());
    Ok((part, root * constant))
}

/// Makes the coefficients of a primitive diagonal form squarefree and pairwise coprime.
fn legendre_equation<R: ConicBase>(
    [a, b, c]: &[R; 3],
    budget: &Budget,
) -> Result<([Factored<R>; 3], Matrix<R>), Limit> {
    let [(a, r), (b, s), (c, t)] = [squarefree(a, budget)?, squarefree(b, budget)?, squarefree(c, budget)?];
    let (mut parts, mut scales) = ([a, b, c], [s.times(&t), r.times(&t), r * s]);
    // A prime in two coefficients divides the third variable, and so moves to the third coefficient.
    for (i, j, k) in [(0, 1, 2), (0, 2, 1), (1, 2, 0)] {
        let shared =
            parts[i].primes.iter().filter(|prime| parts[j].primes.contains(prime)).cloned().collect_vec();
        [i, j].into_iter().for_each(|n| parts[n].primes.retain(|prime| !shared.contains(prime)));
        scales[k] = product(shared.iter().map(|(prime, _)| prime)) * &scales[k];
        parts[k].primes.extend(shared);
    }
    Ok((parts, Form::diagonal(&scales).gram))
}

/// Tests Legendre's conditions, and passes from ax² + by² + cz² to −ac·X² − bc·Y² = Z².
fn legendre<R: ConicBase>(
    reduced: &[Factored<R>; 3],
    values: &[R; 3],
    steps: &mut Vec<Step<R>>,
    budget: &Budget,
) -> Attempt<(Rooted<R>, Matrix<R>)> {
    let orders = [(0, 1, 2), (0, 2, 1), (1, 2, 0)];
    // Over Z, with c of the lone sign both new coefficients are positive. Over Q(t) signs are settled at
    // the end, and c has the least degree.
    let order = if R::parameter().is_some() {
        orders.into_iter().min_by(|left, right| values[left.2].cmp_size(&values[right.2]))
    } else {
        let differs = |n: usize, k: usize| values[n].is_negative() != values[k].is_negative();
        orders.into_iter().find(|&(i, j, k)| differs(i, k) && differs(j, k))
    };
    let (i, j, k) = order.ok_or(Obstruction::Local(Place::Real))?;
    let mut roots = [R::zero(), R::zero(), R::zero()];
    for (i, j, k) in orders.into_iter().filter(|&(_, _, k)| !values[k].is_unit()) {
        let square = -values[i].times(&values[j]);
        let root = sqrt_mod_factored(&square, &reduced[k], budget)?;
        steps.push(Step::Condition { square, modulus: values[k].magnitude(), root: root.clone().ok() });
        roots[k] = root.map_err(|prime| Obstruction::at(&prime))?;
    }
    let rooted = Rooted::new([i, j, k].map(|n| &values[n]), [i, j, k].map(|n| &roots[n]), budget)?;
    let mut back = vec![vec![R::zero(); 3]; 3];
    (back[0][i], back[1][j], back[2][k]) = (values[k].clone(), values[k].clone(), R::one());
    Ok((rooted, back))
}

#[cfg(test)]
mod tests {
    use malachite::Integer;

    use super::*;
    use crate::outcome::Failure;

    #[test]
    fn a_descent_whose_steps_take_too_much_room_is_given_up() {
        let form = Form::diagonal(&[1009, 1013, -1].map(Integer::from));
        let descend = |most_bits| zero(&form, most_bits, &mut Vec::new(), &Budget::unlimited());
        assert!(descend(MOST_BITS).is_ok());
        assert!(matches!(descend(8), Err(Failure::Unknown(Limit::Search(_)))));
    }
}
