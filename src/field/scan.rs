//! The roots of a polynomial modulo a small prime, by trying every residue.

use super::prime::Fp;

/// The values of a quartic are stepped along by this many differences.
const ORDERS: usize = 5;
/// The residues that are tried at once.
const LANES: usize = 16;
/// Up to this prime the sum of two residues fits a lane.
const MAX_PRIME: u32 = 1 << 14;

/// Replaces the values at equal steps by their differences of each order at the first.
fn take_differences<T: Copy>(table: &mut [T; ORDERS], minus: impl Fn(T, T) -> T) {
    for order in 1..ORDERS {
        for i in (order..ORDERS).rev() {
            table[i] = minus(table[i], table[i - 1]);
        }
    }
}

/// Moves such a table on by one step, and returns the value before.
fn step<T: Copy>(table: &mut [T; ORDERS], plus: impl Fn(T, T) -> T) -> T {
    let [a, b, c, d, e] = *table;
    *table = [plus(a, b), plus(b, c), plus(c, d), plus(d, e), e];
    a
}

impl Fp {
    /// The roots in rising order, for coefficients from the constant up. The time is linear in p.
    pub(crate) fn scan_roots(self, f: &[u32]) -> Vec<u32> {
        if f.len() > ORDERS || !(ORDERS * LANES..=MAX_PRIME as usize).contains(&(self.p() as usize)) {
            return (0..self.p()).filter(|&x| self.evaluate(f, x) == 0).collect();
        }
        let p = self.p() as i16;
        // Of two numbers that differ by p, the one that is a residue.
        let reduced = |below: i16| below + (below >> 15 & p);
        let mut by_one = [0, 1, 2, 3, 4].map(|x| self.evaluate(f, x) as i16);
        take_differences(&mut by_one, |a, b| reduced(a - b));
        let mut table = [[0; LANES]; ORDERS];
        table.as_flattened_mut().fill_with(|| step(&mut by_one, |a, b| reduced(a - p + b)));
        take_differences(&mut table, |a, b| std::array::from_fn(|i| reduced(a[i] - b[i])));
        let mut roots = Vec::new();
        for start in (0..self.p()).step_by(LANES) {
            let values = step(&mut table, |a, b| std::array::from_fn(|i| reduced(a[i] - p + b[i])));
            if values.iter().fold(false, |any, &value| any | (value == 0)) {
                roots.extend((start..self.p()).zip(values).filter(|&(_, value)| value == 0).map(|(x, _)| x));
            }
        }
        roots
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::word::Dice;

    #[test]
    fn lanes_find_what_evaluation_finds() {
        let (mut dice, mut count) = (Dice::default(), 0);
        for field in [2, 79, 83, 97, 257, 2039, 16_381, 16_411].map(Fp::new) {
            for length in (1..=6).cycle().take(30) {
                let f: Vec<u32> = (0..length).map(|_| dice.below(field.p().into()) as u32).collect();
                let roots = field.scan_roots(&f);
                assert!(
                    roots.iter().copied().eq((0..field.p()).filter(|&x| field.evaluate(&f, x) == 0)),
                    "{f:?}"
                );
                count += roots.len();
            }
        }
        assert!(count > 100);
    }
}
