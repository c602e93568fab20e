//! Lattice reduction over Z: exact rows, steered by floating-point Gram–Schmidt.

use malachite::Integer;

use super::Matrix;
use super::lehmer::{self, DELTA, ETA, End};
use super::sublattice::add_row;
use super::wide::{Wide, power_of_two};
use crate::budget::{Budget, Limit};
use crate::cost;

/// Below this fraction of a vector's length its floating-point coordinates are noise.
const NOISE: f64 = 1.0 / (1u64 << 44) as f64;

/// A row in the orthonormal basis from the rows before it, in units of 2^exponent.
#[derive(Clone)]
struct Orthogonalized {
    exponent: i64,
    /// Coordinates along the earlier directions, and last the length of what is left.
    coordinates: Vec<f64>,
    direction: Vec<f64>,
}

impl Orthogonalized {
    /// Measures `row` afresh, and returns its length.
    fn measure(
        &mut self,
        row: &[Integer],
        weights: &[Wide],
        earlier: &[Orthogonalized],
        scratch: &mut Vec<Wide>,
    ) -> f64 {
        scratch.clear();
        scratch.extend(row.iter().zip(weights).map(|(x, weight)| Wide::of(x).times(*weight)));
        self.exponent = scratch.iter().map(|x| x.exponent).max().unwrap_or(0);
        self.direction.clear();
        self.direction.extend(scratch.iter().map(|x| x.mantissa * power_of_two(x.exponent - self.exponent)));
        let norm = |v: &[f64]| v.iter().map(|x| x * x).sum::<f64>().sqrt();
        let length = norm(&self.direction);
        self.coordinates.clear();
        for other in earlier {
            let coordinate: f64 = self.direction.iter().zip(&other.direction).map(|(x, y)| x * y).sum();
            self.direction.iter_mut().zip(&other.direction).for_each(|(x, y)| *x -= coordinate * y);
            self.coordinates.push(coordinate);
        }
        let height = norm(&self.direction);
        self.direction.iter_mut().for_each(|x| *x /= height);
        self.coordinates.push(height);
        length
    }
}

/// Takes as many steps in doubles as it can, if the rows are few. The leading `reduced` rows are reduced, and so
/// are as many as it returns.
fn skip_ahead(
    rows: &mut Matrix<Integer>,
    weights: &[Wide],
    mut reduced: usize,
    budget: &Budget,
) -> Result<usize, Limit> {
    let is_small = (2..=lehmer::MOST).contains(&rows.len()) && weights.len() <= lehmer::MOST;
    let (mut end, mut work) = (if is_small { End::Spent } else { End::Stuck }, 0);
    while end == End::Spent {
        (reduced, end) = lehmer::round(rows, weights, reduced);
        work += 500 + 8 * rows.iter().flatten().map(cost::words).sum::<u64>();
        if work > 100_000 {
            work = 0;
            budget.check()?;
        }
    }
    Ok(reduced)
}

/// LLL-reduces independent `rows` for the norm Σ (weightᵢ·rowᵢ)². Further columns are carried along.
///
/// A row is size-reduced only as far as a double can tell, which is all that its length depends on
/// (Morel, Stehlé and Villard's H-LLL). The rows always remain an exact basis.
pub(crate) fn reduce(rows: &mut Matrix<Integer>, weights: &[Wide], budget: &Budget) -> Result<(), Limit> {
    let mut orthogonalized =
        vec![Orthogonalized { exponent: 0, coordinates: Vec::new(), direction: Vec::new() }; rows.len()];
    let (mut k, mut scratch) = (skip_ahead(rows, weights, 0, budget)?, Vec::new());
    for step in 1u64.. {
        if step % 64 == 0 {
            budget.check()?;
        }
        let (earlier, [current, ..]) = orthogonalized.split_at_mut(k) else { break };
        let length = current.measure(&rows[k], weights, earlier, &mut scratch);
        let (mut changed, row_cost) = (false, 4 * rows[k].iter().map(cost::words).sum::<u64>());
        for (j, other) in earlier.iter().enumerate().rev() {
            let gap = current.exponent - other.exponent;
            let ratio = current.coordinates[j] / other.coordinates[j];
            if current.coordinates[j].abs() <= NOISE * length || ratio.abs() * power_of_two(gap) <= ETA {
                continue;
            }
            // The multiplier is cut to 52 bits and a shift.
            let shift = (gap + ((ratio.to_bits() >> 52) & 0x7ff) as i64 - 1023 - 51).max(0);
            let multiplier = (ratio * power_of_two(gap - shift)).round();
            budget.afford(row_cost)?;
            add_row(rows, k, &(Integer::from(-multiplier as i64) << shift as u64), j);
            let taken = multiplier * power_of_two(shift - gap);
            current.coordinates.iter_mut().zip(&other.coordinates).for_each(|(x, y)| *x -= taken * y);
            changed = true;
        }
        // After heavy cancellation the coordinates are stale.
        if changed && current.coordinates.iter().map(|x| x * x).sum::<f64>() < 1e-4 * length * length {
            continue;
        }
        let is_short = earlier.last().is_some_and(|other| {
            let projected = current.coordinates[k - 1].powi(2) + current.coordinates[k].powi(2);
            projected * power_of_two(2 * (current.exponent - other.exponent))
                < DELTA * other.coordinates[k - 1].powi(2)
        });
        if is_short {
            rows.swap(k - 1, k);
            k = skip_ahead(rows, weights, k - 1, budget)?;
        } else {
            k += 1;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::subspace::lift;
    use crate::linear::{determinant, dot, identity};
    use crate::ring::Ring;
    use crate::word::Dice;

    /// Rows of very different lengths, hidden by shears of very different sizes, come back in order.
    #[test]
    fn reduction_finds_a_planted_orthogonal_basis() {
        let mut dice = Dice::default();
        for round in 0..300 {
            let (size, gap) = (2 + round % 4, [2, 30, 400][round % 3]);
            let mut rows: Matrix<Integer> = identity(size);
            (0..size).for_each(|k| rows[k][k] <<= gap * k);
            let (norms, volume): (Vec<_>, _) = (rows.iter().map(|v| dot(v, v)).collect(), determinant(&rows));
            for _ in 0..dice.below(200) {
                let target = dice.below(size as u64) as usize;
                let source = (target + 1 + dice.below(size as u64 - 1) as usize) % size;
                let power = if dice.below(40) == 0 { dice.below(200) } else { 1 };
                add_row(&mut rows, target, &Integer::from(dice.below(7) as i64 - 3).power(power), source);
            }
            reduce(&mut rows, &vec![Wide::of(&Integer::one()); size], &Budget::unlimited()).unwrap();
            assert_eq!(determinant(&rows).magnitude(), volume);
            assert!(rows.iter().zip(&norms).all(|(v, norm)| dot(v, v) < norm.scaled(2)), "round {round}");
        }
    }

    #[test]
    fn reduction_undoes_a_shear() {
        let mut rows = vec![lift::<Integer>(&[1, 0]), lift(&[0, 3])];
        add_row(&mut rows, 1, &Integer::from(7).power(500), 0);
        add_row(&mut rows, 0, &Integer::from(5).power(500), 1);
        reduce(&mut rows, &[Wide::of(&Integer::one()); 2], &Budget::unlimited()).unwrap();
        assert_eq!(rows.concat().iter().map(Ring::magnitude).collect::<Vec<_>>(), [1, 0, 0, 3]);
    }
}
