//! Brown's gcd of integer polynomials in any number of variables (J. ACM 18, 1971).
//!
//! A polynomial is laid out densely, in a box whose `shape` has one more than the highest degree of each
//! variable, with the last variable running fastest. So a later place is a higher monomial in lexicographic
//! order. An unlucky prime or value gives an image whose leading monomial is too high, and never too low.

use std::cmp::Ordering;

use itertools::Itertools;
use malachite::Integer;

use super::modular::{Polynomials, trimmed};
use crate::budget::{Budget, Limit};
use crate::field::crt::Remainders;
use crate::field::prime::Fp;
use crate::ring::{Ring, content_within};

/// The gcd of two nonzero primitive polynomials, each given as its nonzero coefficients with their places.
///
/// `common_divisor` gets primitive candidates, and must take one exactly if it divides both.
pub(super) fn gcd<T>(
    polynomials: [&[(usize, &Integer)]; 2],
    shape: &[usize],
    common_divisor: impl Fn(Vec<Integer>) -> Result<Option<T>, Limit>,
    budget: &Budget,
) -> Result<T, Limit> {
    let shape = shape.iter().copied().filter(|&width| width > 1).collect_vec();
    let [a, b] = polynomials.map(|terms| terms.iter().max().expect("the polynomial is not zero").1);
    // The images are scaled to a multiple of the gcd's unknown leading coefficient.
    let (leading, mut lifted) = (a.gcd_within(b, budget)?, None::<Remainders>);
    for field in Fp::all_large().filter(|field| field.of(a) != 0 && field.of(b) != 0) {
        budget.check()?;
        let [a, b] = polynomials.map(|terms| {
            let mut image = vec![0; shape.iter().product()];
            terms.iter().for_each(|&(place, c)| image[place] = field.of(c));
            trimmed(image)
        });
        // Values that are unlucky over Q would be so at every prime, so each prime has its own.
        let start = field.pow(3, 65_537);
        let (image, scale) = (monic_gcd(field, &a, &b, &shape, start, budget)?, field.of(&leading));
        lifted.take_if(|lifted| lifted.values.len() > image.len());
        let lifted = lifted.get_or_insert_with(|| Remainders::new(image.len()));
        if lifted.values.len() < image.len() {
            continue;
        }
        if !lifted.meet(field, image.iter().map(|&c| field.mul(c, scale))) || image.len() == 1 {
            let content = content_within(&lifted.values, budget)?;
            let primitive = lifted.values.iter().map(|c| c.over_within(&content, budget)).try_collect()?;
            if let Some(gcd) = common_divisor(primitive)? {
                return Ok(gcd);
            }
        }
    }
    Err(Limit::Fault("the images of a gcd settle"))
}

/// A polynomial as its coefficients in F_p\[z\], for the last variable z. The last is not zero.
type Rows = Vec<Vec<u32>>;

/// The gcd over F_p of nonzero polynomials, from its images at z = `start`, `start` + 1, ….
fn monic_gcd(
    field: Fp,
    a: &[u32],
    b: &[u32],
    shape: &[usize],
    start: u32,
    budget: &Budget,
) -> Result<Vec<u32>, Limit> {
    let ring = Polynomials(field);
    let Some((&width, outer @ [_, ..])) = shape.split_last() else { return ring.gcd(a, b, budget) };
    let rows = |f: &[u32]| f.chunks(width).map(|row| trimmed(row.to_vec())).collect();
    let ((a, a_content), (b, b_content)) =
        (primitive(ring, rows(a), budget)?, primitive(ring, rows(b), budget)?);
    let leading = ring.gcd(&a[a.len() - 1], &b[b.len() - 1], budget)?;
    // The multiple of the gcd that `leading` leads has no higher degree in z than either polynomial.
    let [a_width, b_width] = [&a, &b].map(|rows| rows.iter().map(Vec::len).max().unwrap_or(0));
    let (mut multiple, mut nodes) = (Rows::new(), vec![1]);
    for z in (start..field.p()).chain(0..start).filter(|&z| field.evaluate(&leading, z) != 0) {
        budget.check()?;
        let at_z = |rows: &Rows| trimmed(rows.iter().map(|row| field.evaluate(row, z)).collect());
        let image = monic_gcd(field, &at_z(&a), &at_z(&b), outer, field.pow(start, 5), budget)?;
        match image.len().cmp(&multiple.len()) {
            Ordering::Greater if !multiple.is_empty() => continue,
            Ordering::Equal => {}
            _ => (multiple, nodes) = (vec![Vec::new(); image.len()], vec![1]),
        }
        // Newton's interpolation: `nodes` vanishes at the earlier values.
        let scale = field.evaluate(&leading, z);
        let weight = field.inverse(field.evaluate(&nodes, z)).expect("the values differ");
        for (row, &c) in multiple.iter_mut().zip(&image) {
            let excess = field.sub(field.evaluate(row, z), field.mul(c, scale));
            *row = ring.sub(row, &ring.scale(&nodes, &field.mul(excess, weight)));
        }
        nodes = ring.mul(&[field.neg(z), 1], &nodes);
        if nodes.len() > a_width.min(b_width) || image.len() == 1 {
            break;
        }
    }
    let content = ring.gcd(&a_content, &b_content, budget)?;
    let rows = primitive(ring, multiple, budget)?.0;
    let padded = rows.iter().flat_map(|row| ring.mul(row, &content).into_iter().pad_using(width, |_| 0));
    Ok(ring.monic(&trimmed(padded.collect())))
}

/// The rows divided by their gcd, and that gcd.
fn primitive(ring: Polynomials<Fp>, rows: Rows, budget: &Budget) -> Result<(Rows, Vec<u32>), Limit> {
    let mut content = Vec::new();
    for row in &rows {
        content = ring.gcd(row, &content, budget)?;
        if content == [1] {
            return Ok((rows, content));
        }
    }
    Ok((
        rows.iter().map(|row| Ok(ring.div_rem(row, &content, budget)?.0)).collect::<Result<_, Limit>>()?,
        content,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cofactors agree at z = 1, 2 and 3, which are as many values as the degree needs.
    #[test]
    fn values_that_are_unlucky_over_q_are_not_taken_at_every_prime() {
        let [y, z] = crate::poly::multi::MultiPoly::<Integer>::variables();
        let common = z.squared() + &y;
        let other = (&y + (&z - 1) * (&z - 2) * (&z - 3)) * &common;
        assert_eq!(common.times(&y).gcd_within(&other, &Budget::default()), Ok(common));
    }

    #[test]
    fn an_unlucky_value_is_passed_over() {
        // (y + z)(y + 1) and (y + z)(y + z) agree at z = 1.
        let (a, b) = ([0, 1, 0, 1, 1, 0, 1], [0, 0, 1, 0, 2, 0, 1]);
        assert_eq!(monic_gcd(Fp::new(101), &a, &b, &[3, 3], 1, &Budget::unlimited()), Ok(vec![0, 1, 0, 1]));
    }
}
