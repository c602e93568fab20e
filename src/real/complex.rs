//! Complex balls: rectangles, whose sides are real balls.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::ball::{Ball, binary_operator};

/// The operators take values and references, and on the right also a real ball.
///
/// A product may widen a rectangle by √2, so a long chain of them loses half a bit at each.
#[derive(Clone, Debug)]
pub(crate) struct ComplexBall {
    pub re: Ball,
    pub im: Ball,
}

impl From<Ball> for ComplexBall {
    fn from(re: Ball) -> Self {
        Self { im: Ball::integer(0, re.precision()), re }
    }
}

impl ComplexBall {
    /// Both sides widened by the largest size in `error`.
    pub(crate) fn plus_or_minus(self, error: &Ball) -> Self {
        Self { re: self.re.plus_or_minus(error), im: self.im.plus_or_minus(error) }
    }

    /// |z|².
    pub(crate) fn norm(&self) -> Ball {
        self.re.squared() + self.im.squared()
    }

    pub(crate) fn conjugate(&self) -> Self {
        Self { re: self.re.clone(), im: -&self.im }
    }

    pub(crate) fn squared(&self) -> Self {
        Self { re: self.re.squared() - self.im.squared(), im: (&self.re * &self.im) << 1 }
    }

    pub(crate) fn reciprocal(&self) -> Self {
        self.conjugate() / self.norm()
    }

    #[cfg(test)]
    pub(crate) fn exp(&self) -> Self {
        let [im, re] = self.im.sin_cos();
        Self { re, im } * self.re.exp()
    }

    fn product(&self, other: &Self) -> Self {
        Self {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.re * &other.im + &self.im * &other.re,
        }
    }
}

type Z = ComplexBall;
binary_operator!(Z, Z, Add add, |z: &Z, w: &Z| Z { re: &z.re + &w.re, im: &z.im + &w.im });
binary_operator!(Z, Z, Sub sub, |z: &Z, w: &Z| Z { re: &z.re - &w.re, im: &z.im - &w.im });
binary_operator!(Z, Z, Mul mul, Z::product);
binary_operator!(Z, Z, Div div, |z: &Z, w: &Z| z * w.reciprocal());
binary_operator!(Z, Ball, Add add, |z: &Z, x: &Ball| Z { re: &z.re + x, im: z.im.clone() });
binary_operator!(Z, Ball, Sub sub, |z: &Z, x: &Ball| Z { re: &z.re - x, im: z.im.clone() });
binary_operator!(Z, Ball, Mul mul, |z: &Z, x: &Ball| Z { re: &z.re * x, im: &z.im * x });
binary_operator!(Z, Ball, Div div, |z: &Z, x: &Ball| Z { re: &z.re / x, im: &z.im / x });

impl Neg for ComplexBall {
    type Output = Self;

    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponential_turns_differences_into_quotients() {
        let z = ComplexBall { re: Ball::integer(3, 300) / 7, im: Ball::integer(-40, 300) / 3 };
        let half_turn = ComplexBall { re: Ball::integer(0, 300), im: Ball::pi(300) };
        let error = (&z + &z + half_turn).exp() / z.exp().squared() + Ball::integer(1, 300);
        assert!([error.re, error.im].iter().all(|part| !part.is_nonzero() && part.absolute_accuracy() > 280));
    }
}
