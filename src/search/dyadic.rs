//! Where a binary form of even degree is a square modulo 64.
//!
//! A search by listed denominators has no wheel to use the prime 2. But 64 numerators make a word, so along a
//! row this costs nothing.

use malachite::Integer;

use super::scanner::ODD;
use crate::word::word_residue;

/// For each residue of v that occurs, bit u is set if the form may be a square at a coprime pair ≡ (u, v).
pub(super) struct DyadicRows([Option<u64>; 64]);

impl DyadicRows {
    pub(super) fn new(form: &[Integer], denominators: &[i64]) -> Self {
        let image: Vec<u8> = form.iter().map(|c| word_residue(c, 64) as u8).collect();
        let squares = (0..32).fold(0u64, |squares, y| squares | 1 << (y * y % 64));
        let row = |v: u8| {
            let (mut values, mut power) = ([0u8; 64], 1u8);
            for c in image.iter().rev() {
                for (u, value) in values.iter_mut().enumerate() {
                    *value = value.wrapping_mul(u as u8).wrapping_add(c.wrapping_mul(power));
                }
                power = power.wrapping_mul(v);
            }
            let bits = values.iter().rev().fold(0, |bits, value| bits << 1 | squares >> (value % 64) & 1);
            if v.is_multiple_of(2) { bits & ODD } else { bits }
        };
        let mut rows = [None; 64];
        for v in denominators.iter().map(|v| (v & 63) as u8) {
            rows[usize::from(v)].get_or_insert_with(|| row(v));
        }
        Self(rows)
    }

    pub(super) fn row(&self, v: i64) -> u64 {
        self.0[(v & 63) as usize].unwrap_or(u64::MAX)
    }

    /// The share of the pairs in these rows that it lets through.
    pub(super) fn survival(&self, denominators: &[i64]) -> f64 {
        let ones: f64 = denominators.iter().map(|&v| f64::from(self.row(v).count_ones())).sum();
        ones / (64 * denominators.len().max(1)) as f64
    }
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    #[test]
    fn the_bits_are_the_squares_modulo_64() {
        let rows = DyadicRows::new(&[17, -4, 3, 6, 0].map(Integer::from), &(1..=70).collect_vec());
        for (u, v) in iproduct!(-70..70i64, 1..=70i64) {
            let value = v * (17 * v.pow(3) - 4 * u * v * v + 3 * u * u * v + 6 * u.pow(3));
            let is_allowed = (u | v) & 1 == 1 && (0..64).any(|y| (value - y * y) % 64 == 0);
            assert_eq!(rows.row(v) >> (u & 63) & 1 == 1, is_allowed, "{u}/{v}");
        }
    }
}
