//! Binary forms Σ cᵢ·uⁱ·vⁿ⁻ⁱ over Z, as lists of coefficients.

use malachite::Integer;
use malachite::base::num::arithmetic::traits::AddMulAssign;

use crate::ring::Ring;

/// u and v as forms of one degree in two new variables.
pub(crate) type Substitution = [Vec<Integer>; 2];

pub(crate) fn evaluate(form: &[Integer], [u, v]: &[Integer; 2]) -> Integer {
    let (mut value, mut power) = (Integer::zero(), Integer::one());
    for (i, c) in form.iter().enumerate().rev() {
        value *= u;
        value.add_mul_assign(c, &power);
        if i > 0 {
            power *= v;
        }
    }
    value
}

pub(crate) fn multiply(a: &[Integer], b: &[Integer]) -> Vec<Integer> {
    let mut product = vec![Integer::zero(); a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
        product[i..].iter_mut().zip(b).for_each(|(sum, y)| sum.add_mul_assign(x, y));
    }
    product
}

pub(crate) fn substitute(form: &[Integer], [u, v]: &Substitution) -> Vec<Integer> {
    let (mut value, mut power) = (form[form.len() - 1..].to_vec(), vec![Integer::one()]);
    for c in form.iter().rev().skip(1) {
        (value, power) = (multiply(&value, u), multiply(&power, v));
        value.iter_mut().zip(&power).for_each(|(sum, x)| sum.add_mul_assign(c, x));
    }
    value
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::subspace::lift;

    #[test]
    fn a_sum_of_two_squares_along_the_circle_is_a_square() {
        let quartic = substitute(&lift(&[1, 0, 1]), &[lift(&[-1, 0, 1]), lift(&[0, 2, 0])]);
        assert_eq!(quartic, multiply(&lift(&[1, 0, 1]), &lift(&[1, 0, 1])));
        assert_eq!(evaluate(&quartic, &[2.into(), 1.into()]), 25);
    }
}
