//! The part of the plane in which a curve shows its shape.

use std::ops::Range;

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode;
use malachite_q::Rational;

use crate::budget::Budget;
use crate::field::fraction::Fraction;
use crate::poly::Poly;
use crate::poly::bezout::eliminant;
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;

/// What was drawn, or why it cannot be.
pub(super) type Drawn<T> = Result<T, Box<dyn std::error::Error>>;
pub(super) type Window = [Range<f64>; 2];

/// A point that is further out than this many times the size of the curve's features is left out.
const REACH: f64 = 4.0;
/// The margins, as a share of what must be shown: on a side where the curve ends, and on one where it goes on.
const NARROW: f64 = 0.1;
const WIDE: f64 = 0.3;
const LARGEST: f64 = 1e100;

pub(super) fn approximate(x: &Fraction<Integer>) -> f64 {
    f64::rounding_from(Rational::from_integers_ref(x.numerator(), x.denominator()), RoundingMode::Nearest).0
}

pub(super) fn exact(x: f64) -> Drawn<Fraction<Integer>> {
    let ratio = Rational::try_from(x).ok().filter(|_| x.abs() < LARGEST).ok_or("the curve is too large")?;
    let (top, bottom) = ratio.into_numerator_and_denominator();
    Ok(Fraction::coprime(Integer::from_sign_and_abs(x >= 0.0, top), bottom.into()))
}

fn real_roots(f: &Poly, budget: &Budget) -> Drawn<Vec<f64>> {
    if f.degree().is_none_or(|degree| degree == 0) {
        return Ok(Vec::new());
    }
    let simple = f.over(&f.gcd(&f.derivative()));
    let bisect = |(mut low, mut high): (Fraction<Integer>, Fraction<Integer>)| -> Drawn<f64> {
        let rises = simple.evaluate(&low).is_negative();
        loop {
            budget.check()?;
            let (middle, width) =
                (low.plus(&high).over(&Fraction::integer(2)), approximate(&high.minus(&low)));
            if width < 1e-14 * approximate(&middle).abs() + LARGEST.recip() {
                return Ok(Some(approximate(&middle))
                    .filter(|root| root.abs() > LARGEST.recip())
                    .unwrap_or(0.0));
            }
            if simple.evaluate(&middle).is_negative() == rises {
                low = middle;
            } else {
                high = middle;
            }
        }
    };
    simple.separators(budget)?.into_iter().tuple_windows().map(bisect).collect()
}

/// The equation as a polynomial in the other coordinate, with coefficients in that of `axis`.
fn over_axis(equation: &MultiPoly<Integer>, axis: usize) -> Vec<Poly> {
    let parts = equation.rename(|v| v ^ axis).absorb::<Poly>(0).collect(1);
    parts.iter().map(|part| part.coefficient(&[])).collect()
}

/// The other coordinate of the real points above `x`.
fn fibre(parts: &[Poly], x: f64, budget: &Budget) -> Drawn<Vec<f64>> {
    let x = exact(x)?;
    let values = parts.iter().rev().map(|part| Poly::constant(&part.evaluate(&x)));
    real_roots(&values.fold(Poly::zero(), |sum, value| sum * Poly::t() + value), budget)
}

/// Whether the curve has real points below and above the `values`, which span all its turns.
fn goes_on(parts: &[Poly], values: &[f64], budget: &Budget) -> Drawn<[bool; 2]> {
    let outside = around(values, NARROW);
    Ok([!fibre(parts, outside.start, budget)?.is_empty(), !fibre(parts, outside.end, budget)?.is_empty()])
}

/// Where along the axis the curve turns back or runs off: the roots of the discriminant and leading coefficient.
/// If fewer than two are real, the complex ones give the scale.
fn turns(parts: &[Poly], budget: &Budget) -> Drawn<Vec<f64>> {
    let leading = &parts[parts.len() - 1];
    let derivative = parts[1..].iter().zip(1..).map(|(part, power)| part.scaled(power)).collect_vec();
    let f =
        if parts.len() == 1 { leading.clone() } else { eliminant(parts, &derivative, budget)?.over(leading) };
    let roots = real_roots(&f, budget)?;
    if roots.len() >= 2 {
        return Ok(roots);
    }
    let turns = [&roots[..], &extent(&f)].concat();
    let [root] = roots[..] else { return Ok(turns) };
    // A curve that lies on one side of its only turn gets all the room there.
    let width = turns.iter().minmax().into_option().map_or(0.0, |(low, high)| high - low);
    Ok(match goes_on(parts, &turns, budget)? {
        [false, true] => vec![root, root + width],
        [true, false] => vec![root - width, root],
        _ => turns,
    })
}

/// The mean of the complex roots, less and plus about their distance from it. A curve bends near them.
fn extent(f: &Poly) -> Vec<f64> {
    let Some(degree @ 1..) = f.degree() else { return Vec::new() };
    let mean = -f.coefficient(degree - 1).over(&f.leading_coefficient().scaled(degree as i64));
    let shift = Poly::t() + Poly::constant(&mean);
    let centred =
        (0..=degree).rev().fold(Poly::zero(), |sum, i| sum * &shift + Poly::constant(&f.coefficient(i)));
    let size = |i| approximate(&centred.coefficient(i).over(&f.leading_coefficient())).abs();
    let radius = (0..degree).map(|i| size(i).powf(((degree - i) as f64).recip())).fold(0.0, f64::max);
    vec![approximate(&mean) - radius, approximate(&mean) + radius]
}

/// The least range that holds the values, with a margin. One value, or none, gets a range of about 1.
pub(super) fn around(values: &[f64], margin: f64) -> Range<f64> {
    let (low, high) = values.iter().copied().minmax().into_option().unwrap_or((0.0, 0.0));
    let size = low.abs().max(high.abs());
    let margin = if high - low > 1e-9 * size { margin * (high - low) } else { (size / 2.0).max(2.0) };
    low - margin..high + margin
}

/// The least range that holds the values and the turns among them, with more room where the curve goes on.
fn along(parts: &[Poly], values: &[f64], budget: &Budget) -> Drawn<Range<f64>> {
    let [below, above] =
        goes_on(parts, values, budget)?.map(|is_open| around(values, if is_open { WIDE } else { NARROW }));
    Ok(below.start..above.end)
}

/// A window on the curve's turning points, and on those of `points` that are near them.
pub(super) fn choose(equation: &MultiPoly<Integer>, points: &[[f64; 2]], budget: &Budget) -> Drawn<Window> {
    let parts = [0, 1].map(|axis| over_axis(equation, axis));
    let mut shown = [turns(&parts[0], budget)?, turns(&parts[1], budget)?];
    if shown[0].is_empty() {
        shown[0].extend(points.first().map(|[x, _]| x));
    }
    let reach = around(&shown[0], REACH);
    let near = points.iter().filter(|[x, y]| reach.contains(x) && y.abs() < LARGEST);
    for point in near {
        (0..2).for_each(|i| shown[i].push(point[i]));
    }
    // The height takes in the curve between the turns, unless it runs off there.
    let across = along(&parts[0], &shown[0], budget)?;
    let is_bounded = parts[0].last().is_some_and(|leading| leading.degree() == Some(0));
    let between =
        shown[0].iter().sorted_by(|a, b| a.total_cmp(b)).dedup().tuple_windows().map(|(a, b)| a.midpoint(*b));
    let inside: Vec<_> =
        between.filter(|_| is_bounded).map(|x| fibre(&parts[0], x, budget)).flatten_ok().try_collect()?;
    shown[1].extend(&inside);
    // It also takes in the curve at the two sides, if that was not met or the coordinates are not alike.
    let are_alike = parts[0].len() == parts[1].len();
    let up = if are_alike && !inside.is_empty() && equation.degree() > 2 {
        along(&parts[1], &shown[1], budget)?
    } else {
        for x in [across.start, across.end] {
            shown[1].extend(fibre(&parts[0], x, budget)?);
        }
        around(&shown[1], NARROW)
    };
    // A circle should look like one.
    let window = [across, up];
    let [width, height] = window.each_ref().map(|range| range.end - range.start);
    let half = width.max(height) / 2.0;
    if !are_alike && equation.degree() > 2 || width.min(height) < half / 2.0 {
        return Ok(window);
    }
    Ok(window.map(|range| range.start.midpoint(range.end)).map(|centre| centre - half..centre + half))
}
