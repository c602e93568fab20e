//! Legendre's descent, after Hillgarter, *Rational Points on Conics*, chapters 2 and 3.
//!
//! Each reduction is a matrix that takes a solution of the new equation to one of the old.

use itertools::Itertools;

use super::base::ConicBase;
use crate::budget::{Budget, Limit};
use crate::domain::Factored;
use crate::field::residue::sqrt_mod_factored;
use crate::integer::symbol::Place;
use crate::linear::form::Form;
use crate::linear::{Matrix, multiply, unit_vector, within};
use crate::outcome::{Attempt, Obstruction};
use crate::ring::{content_within, product};
use crate::variety::Space;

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
    /// s² − b = a·next·m² replaces the larger coefficient a by next.
    Reduce { a: R, b: R, s: R, next: R, m: R },
    /// A solution of the last equation.
    End(Vec<R>),
    /// A solution of an earlier equation, the diagonal one with these coefficients.
    Back { equation: [R; 3], solution: Vec<R> },
}

/// A zero of a ternary form of nonzero determinant.
pub(super) fn zero<R: ConicBase>(
    form: &Form<R>,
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
    let (mut pair, to_legendre) = legendre(&reduced, &equation, steps, budget)?;

    // LegendreHelp, as a loop. Each move is kept with the equation that it leads back to.
    let mut moves = vec![(diagonal, to_diagonal), (equation, to_legendre)];
    let mut solution = loop {
        budget.check()?;
        let values = pair.each_ref().map(Factored::expand);
        steps.push(Step::Normal(values.clone()));
        if let Some((i, root)) = (0..2).find_map(|i| Some((i, values[i].sqrt()?))) {
            break vec![R::integer(u8::from(i == 0)), R::integer(u8::from(i == 1)), root];
        }
        let basis = || moves.iter().fold(to_conic.clone(), |basis, (_, matrix)| multiply(matrix, &basis));
        if let Some(solution) = R::end_of_descent(&pair, form, &basis, budget)? {
            break solution;
        }
        let (i, j) = if values[0].cmp_size(&values[1]).is_ge() { (0, 1) } else { (1, 0) };
        let (a, b) = (&values[i], &values[j]);
        let s = sqrt_mod_factored(b, &pair[i], budget)?.map_err(|prime| Obstruction::at(&prime))?;
        let m;
        (pair[i], m) = squarefree(&(s.times_within(&s, budget)? - b).over_within(a, budget)?, budget)?;
        let next = pair[i].expand();
        // Norms from the field of √b multiply: a·(next·m·X)² = (sZ + bY)² − b·(sY + Z)².
        let mut matrix = vec![vec![R::zero(); 3]; 3];
        (matrix[i][i], matrix[j][j], matrix[j][2]) = (next.times(&m), s.clone(), b.clone());
        (matrix[2][j], matrix[2][2]) = (R::one(), s.clone());
        steps.push(Step::Reduce { a: a.clone(), b: b.clone(), s, next, m });
        let [first, second] = values;
        moves.push(([first, second, -R::one()], matrix));
    };
    steps.push(Step::End(solution.clone()));
    for (equation, matrix) in moves.into_iter().rev() {
        budget.check()?;
        solution = within::primitive(within::combine(&solution, &matrix, budget)?, budget)?;
        steps.push(Step::Back { equation, solution: solution.clone() });
    }
    Ok(within::combine(&solution, &to_conic, budget)?)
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
) -> Attempt<([Factored<R>; 2], Matrix<R>)> {
    let orders = [(0, 1, 2), (0, 2, 1), (1, 2, 0)];
    // With c of the lone sign both new coefficients are positive. Over Q(t) signs are settled at the end.
    let order = orders
        .into_iter()
        .find(|&(i, j, k)| [i, j].iter().all(|&n| values[n].is_negative() != values[k].is_negative()));
    let (i, j, k) = order.or(R::parameter().map(|_| orders[0])).ok_or(Obstruction::Local(Place::Real))?;
    for (i, j, k) in orders.into_iter().filter(|&(_, _, k)| !values[k].is_unit()) {
        let square = -values[i].times(&values[j]);
        let root = sqrt_mod_factored(&square, &reduced[k], budget)?;
        steps.push(Step::Condition { square, modulus: values[k].magnitude(), root: root.clone().ok() });
        root.map_err(|prime| Obstruction::at(&prime))?;
    }
    let pair = [i, j].map(|n| Factored {
        unit: -reduced[n].unit.times(&reduced[k].unit),
        primes: [reduced[n].primes.clone(), reduced[k].primes.clone()].concat(),
    });
    let mut back = vec![vec![R::zero(); 3]; 3];
    (back[0][i], back[1][j], back[2][k]) = (values[k].clone(), values[k].clone(), R::one());
    Ok((pair, back))
}
