//! Lehmer's idea for LLL on a few rows: the steps that the leading bits decide are taken on doubles, and the long
//! rows are then changed once, by the product of those steps.

use std::array;

use malachite::{Integer, Natural};

use super::wide::{Wide, power_of_two};
use crate::ring::Ring;
use crate::word::of_double_word;

/// The most rows, and the most columns that count for the norm.
pub(super) const MOST: usize = 4;
/// Lovász's constant.
pub(super) const DELTA: f64 = 0.99;
/// A row is size-reduced while its coordinates are at most this many times the earlier heights.
pub(super) const ETA: f64 = 0.51;

/// The relative error of a row in doubles, and how many times its error a length must be to decide anything.
const ROUNDING: f64 = 1.0 / (1u64 << 51) as f64;
const MARGIN: f64 = 1024.0;
/// Weights up to this are exact in doubles.
const MOST_WEIGHT: f64 = (1u64 << 52) as f64;
/// Rows within so many bits of each other can be squared on one scale.
const RANGE: i64 = 300;

type Vector = [f64; MOST];

fn dot(u: &Vector, v: &Vector) -> f64 {
    (u[0] * v[0] + u[2] * v[2]) + (u[1] * v[1] + u[3] * v[3])
}

fn minus_multiple(u: &Vector, k: f64, v: &Vector) -> Vector {
    array::from_fn(|i| u[i] - k * v[i])
}

/// A row in doubles, and the weights with which it combines the exact rows.
#[derive(Clone, Copy, Default)]
struct Image {
    vector: Vector,
    weights: Vector,
}

/// The leading rows on the scale of row `from`. One before it that is far shorter is lengthened: for row
/// `from` only its direction counts. It stays far below that row's error, so the round cannot end as
/// [`End::Reduced`], and a step that a short later row takes against it is looked at again.
fn images(rows: &[Vec<Integer>], weights: &[Wide], from: usize) -> ([Image; MOST], usize) {
    let weighted = |row: &[Integer]| -> [Wide; MOST] {
        array::from_fn(|i| weights.get(i).map_or(Wide::ZERO, |weight| Wide::of(&row[i]).times(*weight)))
    };
    let exponent = |row: &[Wide; MOST]| row.iter().fold(i64::MIN, |most, x| most.max(x.exponent));
    let (unit, mut images) = (exponent(&weighted(&rows[from])), [Image::default(); MOST]);
    for (k, row) in rows.iter().enumerate() {
        let row = weighted(row);
        let gap = exponent(&row) - unit;
        if gap > RANGE || gap < -RANGE && k > from {
            return (images, k);
        }
        let unit = unit.min(exponent(&row) + RANGE);
        images[k].vector = row.map(|x| x.mantissa * power_of_two(x.exponent - unit));
        images[k].weights[k] = 1.0;
    }
    (images, rows.len())
}

/// How a round ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// The rows are reduced.
    Reduced,
    /// It ran out of precision after a swap, so another round will go further.
    Spent,
    /// The next step needs the exact rows.
    Stuck,
}

/// LLL on the images from row `from` on, for as long as they are sure to decide as the rows would.
fn reduce_images(images: &mut [Image], from: usize) -> End {
    let errors: Vector = array::from_fn(|k| {
        images.get(k).map_or(0.0, |image| ROUNDING * dot(&image.vector, &image.vector).sqrt())
    });
    let error_of = |image: &Image| dot(&image.weights.map(f64::abs), &errors);
    // Row k has these coordinates along the directions up to its own.
    let (mut directions, mut triangle) = ([Vector::default(); MOST], [Vector::default(); MOST]);
    let (mut k, mut stop, mut is_sure) = (0, End::Stuck, true);
    while let Some(mut image) = images.get(k).copied() {
        let (mut rest, mut coordinates) = (image.vector, Vector::default());
        for j in 0..k {
            coordinates[j] = dot(&rest, &directions[j]);
            rest = minus_multiple(&rest, coordinates[j], &directions[j]);
        }
        let (height, noise) = (dot(&rest, &rest).sqrt(), 16.0 * error_of(&image));
        let is_open = k >= from || stop == End::Spent;
        for j in (0..k).rev().filter(|_| is_open) {
            let ratio = coordinates[j] / triangle[j][j];
            if ratio.abs() <= ETA || coordinates[j].abs() <= noise {
                continue;
            }
            let multiplier = (ratio + 0.5f64.copysign(ratio)) as i64 as f64;
            if images[j].weights.iter().chain(&image.weights).any(|w| (multiplier * w).abs() > MOST_WEIGHT) {
                return stop;
            }
            image.vector = minus_multiple(&image.vector, multiplier, &images[j].vector);
            image.weights = minus_multiple(&image.weights, multiplier, &images[j].weights);
            coordinates = minus_multiple(&coordinates, multiplier, &triangle[j]);
        }
        let least = MARGIN * error_of(&image);
        if dot(&image.vector, &image.vector) <= least * least {
            return stop;
        }
        images[k] = image;
        // Against a much shorter row, only the exact one can be size-reduced.
        is_sure &= (0..k).all(|j| least < triangle[j][j]);
        let is_short = is_open
            && k > 0
            && coordinates[k - 1].powi(2) + height * height < DELTA * triangle[k - 1][k - 1].powi(2);
        if least >= if is_short { triangle[k - 1][k - 1] } else { height } {
            return stop;
        }
        if is_short {
            images.swap(k - 1, k);
            (k, stop) = (k - 1, End::Spent);
        } else {
            let scale = height.recip();
            (directions[k], coordinates[k]) = (rest.map(|x| x * scale), height);
            triangle[k] = coordinates;
            k += 1;
        }
    }
    if is_sure { End::Reduced } else { stop }
}

/// Σ weight·entry in one pass over the words, for at most [`MOST`] weights below 2⁶⁰.
fn combination<'a>(terms: impl Iterator<Item = (i64, &'a Integer)>) -> Integer {
    let (mut parts, mut count) = ([(0, &[][..]); MOST], 0);
    for (weight, entry) in terms.filter(|(weight, _)| *weight != 0) {
        parts[count] =
            (if entry.is_negative() { -weight } else { weight }, entry.unsigned_abs_ref().as_limbs_asc());
        count += 1;
    }
    let column = |i: usize| -> i128 {
        let term = |&(weight, words): &(i64, &[u64])| Some(i128::from(weight) * i128::from(*words.get(i)?));
        parts[..count].iter().filter_map(term).sum()
    };
    let length = parts.iter().fold(0, |most, (_, words)| words.len().max(most));
    if length <= 1 {
        return of_double_word(column(0));
    }
    let (mut words, mut carry) = (vec![0; length + 1], 0);
    for (i, word) in words.iter_mut().enumerate() {
        carry += column(i);
        (*word, carry) = (carry as u64, carry >> 64);
    }
    // The words are in two's complement.
    if carry < 0 {
        let mut borrow = true;
        words.iter_mut().for_each(|word| (*word, borrow) = (!*word).overflowing_add(borrow.into()));
    }
    Integer::from_sign_and_abs(carry >= 0, Natural::from_owned_limbs_asc(words))
}

/// Takes the steps of LLL that doubles can decide. The rows before `from` are reduced, and so are those before the
/// index that is returned.
pub(super) fn round(rows: &mut [Vec<Integer>], weights: &[Wide], from: usize) -> (usize, End) {
    let (mut images, count) = images(rows, weights, from);
    let end = match if count > from { reduce_images(&mut images[..count], from) } else { End::Stuck } {
        End::Reduced if count < rows.len() => End::Stuck,
        end => end,
    };
    let change = images.map(|image| image.weights.map(|weight| weight as i64));
    let is_changed: [bool; MOST] =
        array::from_fn(|k| k < count && change[k] != array::from_fn(|j| i64::from(j == k)));
    let first = is_changed.iter().position(|&is_changed| is_changed);
    for column in 0..first.map_or(0, |_| rows[0].len()) {
        let entries = || rows.iter().map(|row| &row[column]);
        let new: [Option<Integer>; MOST] =
            array::from_fn(|k| is_changed[k].then(|| combination(change[k].into_iter().zip(entries()))));
        for (row, entry) in rows.iter_mut().zip(new) {
            if let Some(entry) = entry {
                row[column] = entry;
            }
        }
    }
    match (first, end) {
        (_, End::Reduced) => (rows.len(), end),
        (Some(first), _) => (first.min(from), end),
        (None, _) => (from, End::Stuck),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::word::Dice;

    #[test]
    fn combinations_of_every_length_and_sign() {
        let mut dice = Dice::default();
        for _ in 0..2000 {
            let terms: [(i64, Integer); MOST] = array::from_fn(|_| {
                let size = (Integer::one() << (64 * dice.below(4))) - Integer::from(dice.below(3));
                let weight = (dice.below(1 << 60) >> dice.below(61)) as i64;
                (weight * (dice.below(3) as i64 - 1), size.scaled(dice.below(3) as i64 - 1))
            });
            let expected: Integer = terms.iter().map(|(weight, entry)| entry * Integer::from(*weight)).sum();
            assert_eq!(combination(terms.iter().map(|(weight, entry)| (*weight, entry))), expected);
        }
    }
}
