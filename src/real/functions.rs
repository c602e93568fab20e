//! Elementary functions and the arithmetic-geometric mean, on real balls.
//!
//! The exponential and the sine are Taylor series at a halved argument. Their inverses correct a guess, which
//! comes from the same function at a third of the precision. Each costs about 2√precision products.

use std::sync::OnceLock;

use super::ball::Ball;
use super::magnitude::Magnitude;
use super::short_logarithm::{PLACES, short_logarithm};

/// Bits carried beyond the precision, for the roundings of a series.
const GUARD: u64 = 12;
/// Up to this precision the guess is a double.
const GUESSED_BY_DOUBLE: u64 = 256;
/// Up to this precision a logarithm is taken in machine words.
const IN_WORDS: u64 = 100;
/// No exponential or sine is taken of a number with more bits before the point.
const LARGEST_ARGUMENT: i64 = 48;

/// Σ tₙ, where t₀ = `first` and tₙ = tₙ₋₁·`ratio`/`divisor`(n), for |ratio| ≤ 1/2 and positive divisors.
fn taylor_series(first: Ball, ratio: &Ball, divisor: fn(i64) -> i64) -> Ball {
    let negligible = first.size_bits() - first.precision() as i64;
    let (mut sum, mut term, mut n) = (first.clone(), first, 0);
    while term.size_bits() > negligible && n < sum.precision() as i64 {
        n += 1;
        term = term * ratio / divisor(n);
        sum = sum + &term;
    }
    sum.plus_or_minus(&term)
}

/// Σ t·ratioⁿ/(2n + 1) for a tiny ratio: atanh t if that is t², and atan t if it is −t².
fn inverse_tangent_series(t: Ball, ratio: &Ball) -> Ball {
    if ratio.size_bits() > -2 {
        return Ball::whole_line(t.precision());
    }
    let negligible = -(t.precision() as i64);
    let (mut sum, mut power, mut n) = (t.clone(), t * ratio, 1);
    while power.size_bits() > negligible {
        sum = sum + &power / (2 * n + 1);
        (power, n) = (power * ratio, n + 1);
    }
    sum.plus_or_minus(&power)
}

impl Ball {
    /// The midpoint over a power of 2 that makes a series short, with `loss` more bits for each halving.
    fn halved(&self, loss: u64) -> Option<(Self, u64)> {
        let halvings = (self.size_bits() + self.precision().isqrt() as i64 + 1).max(0);
        let precision = || self.precision() + GUARD + loss * halvings as u64;
        (self.size_bits() <= LARGEST_ARGUMENT)
            .then(|| (self.midpoint().with_precision(precision()) >> halvings, halvings as u64))
    }

    pub(crate) fn exp(&self) -> Self {
        let Some((small, halvings)) = self.halved(1) else { return Self::whole_line(self.precision()) };
        let series = taylor_series(Self::integer(1, small.precision()), &small, |n| n);
        let value = (0..halvings).fold(series, |value, _| value.squared());
        // e^r − 1 ≤ r/(1 − r).
        let error = value.size() * self.radius() * self.radius().geometric_sum();
        value.with_precision(self.precision()).widened(error)
    }

    /// \[sin x, cos x\].
    pub(crate) fn sin_cos(&self) -> [Self; 2] {
        let Some((small, halvings)) = self.halved(2) else {
            return [(); 2].map(|()| Self::whole_line(self.precision()));
        };
        let sine = taylor_series(small.clone(), &-small.squared(), |n| 2 * n * (2 * n + 1));
        let cosine = (-sine.squared() + 1).sqrt();
        let doubled = |[sine, cosine]: [Self; 2], _| [(&sine * cosine) << 1, -(sine.squared() << 1) + 1];
        (0..halvings)
            .fold([sine, cosine], doubled)
            .map(|x| x.with_precision(self.precision()).widened(self.radius()))
    }

    /// The natural logarithm. For any y it is y + 2·atanh((x − eʸ)/(x + eʸ)).
    pub(crate) fn ln(&self) -> Self {
        if !self.is_positive() {
            return Self::whole_line(self.precision());
        }
        let spread = self.radius() * self.size_of_reciprocal();
        if self.precision() <= IN_WORDS {
            let (leading, exponent) = self.leading_bits(PLACES);
            let (value, error) = short_logarithm(leading, exponent);
            let value = Self::integer(value, self.precision()).widened(Magnitude::above(error as f64, 0));
            return (value >> PLACES.into()).widened(spread);
        }
        let (x, precision) = (self.midpoint(), self.precision() + GUARD);
        let guess = match precision {
            ..=GUESSED_BY_DOUBLE => Self::from_f64(x.ln_f64(), precision),
            _ => x.with_precision(precision / 3).ln().midpoint().with_precision(precision),
        };
        let power = guess.exp();
        let t = (&x - &power) / (x + power);
        let value = guess + (inverse_tangent_series(t.clone(), &t.squared()) << 1);
        value.with_precision(self.precision()).widened(spread)
    }

    /// An argument of x + iy, from about −π to π. The point is turned back by a guess, and what is left is small.
    pub(crate) fn atan2(y: &Self, x: &Self) -> Self {
        let wanted = x.precision().max(y.precision());
        let nearest =
            [x, y].map(Self::size_of_reciprocal).into_iter().reduce(|a, b| if a < b { a } else { b });
        let Some(reciprocal) = nearest.filter(|size| size.is_finite()) else {
            return Self::whole_line(wanted);
        };
        // Within a rectangle that misses 0, the argument moves by at most the distance over the least modulus.
        let error: Magnitude = (x.radius() + y.radius()) * reciprocal;
        let (scale, precision) = (x.size_bits().max(y.size_bits()), wanted + GUARD);
        let [x, y] = [x, y].map(|part| part.midpoint() >> scale);
        let guess = match precision {
            ..=GUESSED_BY_DOUBLE => Self::from_f64(y.to_f64().atan2(x.to_f64()), precision),
            _ => {
                let [x, y] = [&x, &y].map(|part| part.with_precision(precision / 3));
                Self::atan2(&y, &x).midpoint().with_precision(precision)
            }
        };
        let [sine, cosine] = guess.sin_cos();
        let (along, across) = (&x * &cosine + &y * &sine, y * cosine - x * sine);
        if !along.is_positive() {
            return Self::whole_line(wanted);
        }
        let t = across / along;
        (guess + inverse_tangent_series(t.clone(), &-t.squared())).with_precision(wanted).widened(error)
    }

    pub(crate) fn atan(&self) -> Self {
        Self::atan2(self, &Self::integer(1, self.precision()))
    }

    /// π. It is kept for each power of 2 as a precision, so no result depends on what was asked before.
    pub(crate) fn pi(precision: u64) -> Self {
        static KNOWN: [OnceLock<Ball>; 64] = [const { OnceLock::new() }; 64];
        let length = precision.next_power_of_two();
        let compute = || Self::integer(1, length + GUARD).atan() << 2;
        KNOWN[length.ilog2() as usize].get_or_init(compute).with_precision(precision)
    }

    /// The pairs (aₙ, bₙ) of arithmetic and geometric means from two positive numbers on, until they cannot be
    /// told apart. The limit lies between the two of any pair.
    pub(crate) fn mean_sequence(a: &Self, b: &Self) -> Vec<[Self; 2]> {
        let mut pairs = vec![[a.clone(), b.clone()]];
        while let Some([a, b]) = pairs.last()
            && a.is_positive()
            && b.is_positive()
            && let gap = a - b
            && gap.is_nonzero()
            && gap.size_bits() > a.size_bits() - gap.precision() as i64 + 2
        {
            pairs.push([(a + b) >> 1, (a * b).sqrt()]);
        }
        pairs
    }

    /// The arithmetic-geometric mean of two positive numbers.
    pub(crate) fn agm(&self, other: &Self) -> Self {
        match Self::mean_sequence(self, other).last() {
            Some([a, b]) if a.is_positive() && b.is_positive() => a.hull(b),
            _ => Self::whole_line(self.precision()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_agree_with_pari() {
        let x = Ball::integer(-22, 200) / 7;
        let [sine, cosine] = x.sin_cos();
        let values =
            [Ball::pi(200), x.exp(), x.abs().ln(), sine, cosine, x.atan(), x.abs().agm(&x.squared())];
        let expected = [
            "3.14159265358979323846264338327950288419716940",
            "0.0431593092614525979845920945351759711596827891",
            "1.14513230430300254837382295598012613826012226",
            "0.00126448893037735340036035047564593249177391139",
            "-0.999999200533552903268335739656574951575828821",
            "-1.26274354577112021430213205423489904267571350",
            "6.03181700883500028816947335230021776128215001",
        ];
        assert_eq!(values.map(|value| value.decimal(45).unwrap().to_string()), expected);
    }

    #[test]
    fn inverse_functions_return_to_the_argument_at_every_precision() {
        for precision in [20, 53, 64, 250, 700, 3000] {
            for (numerator, shift) in [(1, 0), (-5, 0), (1, -90), (-3, -9), (11, 0), (1000, 0)] {
                let x = (Ball::integer(numerator, precision) / 7) << shift;
                let mut errors = vec![x.exp().ln() - &x];
                if numerator < 22 {
                    let [sine, cosine] = x.sin_cos();
                    errors.push(Ball::atan2(&sine, &cosine) - &x);
                }
                for error in errors {
                    assert!(
                        !error.is_nonzero() && error.absolute_accuracy() > precision as i64 - 14,
                        "{error:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn the_logarithm_in_words_agrees_with_the_series() {
        let near_one = [1, 30, 54, 55, 90].map(|bits| Ball::integer(1, IN_WORDS) >> bits);
        let near_one = near_one.iter().flat_map(|step| [step + 1, -step + 1]);
        let others = (1..200).map(|n| (Ball::integer(n, IN_WORDS) / 128).power(n as u64).midpoint());
        for x in near_one.chain(others) {
            let error = x.ln() - x.with_precision(200).ln();
            assert!(!error.is_nonzero() && error.size_bits() < -88, "{x:?}");
        }
    }

    #[test]
    fn a_wide_argument_gives_a_wide_value() {
        let wide = Ball::integer(2, 64).plus_or_minus(&(Ball::integer(1, 64) >> 2));
        type Twins = (fn(&Ball) -> Ball, fn(f64) -> f64);
        let functions: [Twins; 4] = [
            (Ball::exp, f64::exp),
            (Ball::ln, f64::ln),
            (Ball::atan, f64::atan),
            (|x| x.sin_cos()[1].clone(), f64::cos),
        ];
        for (on_balls, on_doubles) in functions {
            let range = on_balls(&wide).lower_f64()..on_balls(&wide).upper_f64();
            assert!(
                range.contains(&on_doubles(1.75)) && range.contains(&on_doubles(2.25)) && range.end < 10.0
            );
        }
        assert!(!(wide - 2).ln().is_finite());
    }
}
