//! The equation of a parametrized curve, for the tests and the benchmark.

use conica::{Base, MultiPoly, Ring};

/// The resultant in s of xZ − X and yZ − Y up to sign, for the coefficients of X, Y and Z from the lowest power of s.
pub fn implicit_equation<R: Base>(map: &[Vec<R>; 3]) -> MultiPoly<R> {
    let [f, g] = [0, 1].map(|v| -> Vec<MultiPoly<R>> {
        let pairs = map[v].iter().zip(&map[2]);
        pairs.map(|(a, z)| MultiPoly::variable(v).scale(z) - MultiPoly::constant(a.clone())).collect()
    });
    let n = f.len() - 1;
    let bezout = |i: usize, j: usize| {
        let minor = |k: usize| f[j + 1 + k].times(&g[i - k]) - f[i - k].times(&g[j + 1 + k]);
        (0..=i.min(n - 1 - j)).map(minor).fold(MultiPoly::zero(), |sum, minor| sum + minor)
    };
    let mut rows: Vec<Vec<_>> = (0..n).map(|i| (0..n).map(|j| bezout(i, j)).collect()).collect();
    // Bareiss's elimination.
    let mut divisor = MultiPoly::one();
    while !rows.is_empty() {
        let Some(place) = rows.iter().position(|row| !row[0].is_zero()) else { return MultiPoly::zero() };
        let pivot = rows.swap_remove(place);
        for row in &mut rows {
            let entry = |j: usize| (row[j].times(&pivot[0]) - row[0].times(&pivot[j])).over(&divisor);
            *row = (1..pivot.len()).map(entry).collect();
        }
        divisor = pivot[0].clone();
    }
    divisor
}
