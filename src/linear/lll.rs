//! Lattice reduction over Z: exact rows, steered by floating-point Gram–Schmidt.

use malachite::Integer;

use super::Matrix;
use super::sublattice::add_row;
use crate::budget::{Budget, Limit};
use crate::cost;
use crate::ring::Ring;

/// A real number of any magnitude: mantissa·2^exponent.
#[derive(Clone, Copy)]
pub(crate) struct Wide {
    mantissa: f64,
    exponent: i64,
}

impl Wide {
    const ZERO: Self = Self { mantissa: 0.0, exponent: i64::MIN / 4 };

    /// With a mantissa from 1/2 to 1 in size.
    pub(crate) fn of(n: &Integer) -> Self {
        let limbs = n.unsigned_abs_ref().as_limbs_asc();
        let Some(&top) = limbs.last() else { return Self::ZERO };
        let next = if limbs.len() > 1 { limbs[limbs.len() - 2] } else { 0 };
        let spare = top.leading_zeros();
        let head = (top << spare) | (next >> 1 >> (63 - spare));
        let size = (head >> 1) as i64 as f64 * power_of_two(-63);
        Self {
            mantissa: if n.is_negative() { -size } else { size },
            exponent: 64 * limbs.len() as i64 - i64::from(spare),
        }
    }

    /// log |self|.
    pub(crate) fn ln(self) -> f64 {
        self.mantissa.abs().ln() + self.exponent as f64 * std::f64::consts::LN_2
    }

    /// 1/√|self|.
    pub(crate) fn inverse_root(self) -> Self {
        let odd = self.exponent.rem_euclid(2);
        Self {
            mantissa: (self.mantissa.abs() * power_of_two(odd)).sqrt().recip(),
            exponent: (odd - self.exponent) / 2,
        }
    }
}

/// 2^`exponent`, saturating well inside the range of a double.
#[inline]
fn power_of_two(exponent: i64) -> f64 {
    if exponent < -500 { 0.0 } else { f64::from_bits(((exponent.min(500) + 1023) as u64) << 52) }
}

/// Lovász's constant.
const DELTA: f64 = 0.99;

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
        scratch.extend(row.iter().zip(weights).map(|(x, weight)| {
            let x = Wide::of(x);
            Wide { mantissa: x.mantissa * weight.mantissa, exponent: x.exponent + weight.exponent }
        }));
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

/// LLL-reduces independent `rows` for the norm Σ (weightᵢ·rowᵢ)². Further columns are carried along.
///
/// A row is size-reduced only as far as a double can tell, which is all that its length depends on
/// (Morel, Stehlé and Villard's H-LLL). The rows always remain an exact basis.
pub(crate) fn reduce(rows: &mut Matrix<Integer>, weights: &[Wide], budget: &Budget) -> Result<(), Limit> {
    let mut orthogonalized =
        vec![Orthogonalized { exponent: 0, coordinates: Vec::new(), direction: Vec::new() }; rows.len()];
    let (mut k, mut scratch) = (0, Vec::new());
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
            if current.coordinates[j].abs() <= NOISE * length || ratio.abs() * power_of_two(gap) <= 0.51 {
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
            k -= 1;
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

    #[test]
    fn wide_numbers_pass_the_range_of_a_double() {
        let wide = Wide::of(&Integer::from(-10).power(4001));
        assert!((wide.ln() / 10f64.ln() - 4001.0).abs() < 1e-9 && wide.mantissa < 0.0);
        assert!((wide.inverse_root().ln() / 10f64.ln() + 2000.5).abs() < 1e-9);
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
