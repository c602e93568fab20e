//! The real roots of a polynomial, told apart by Sturm's theorem.

use itertools::Itertools;
use malachite::Integer;

use super::Poly;
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::ring::Ring;

impl Poly {
    /// Rational numbers in rising order, none a root, one in every interval that the
    /// real roots of this nonzero polynomial cut the line into.
    pub(crate) fn separators(&self, budget: &Budget) -> Result<Vec<Fraction<Integer>>, Limit> {
        let mut chain = vec![self.primitive(), self.primitive().derivative()];
        while let [.., a, b] = &chain[..]
            && !b.is_zero()
        {
            budget.check()?;
            let (content, next) = a.div_rem_within(b, budget)?.1.split_content_within(budget)?;
            chain.push(if content.is_negative() { next } else { -next });
        }
        let located = |x: Fraction<Integer>| {
            let values: Vec<_> = chain.iter().map(|f| f.evaluate_within(&x, budget)).try_collect()?;
            let signs = values.iter().filter(|value| !value.is_zero()).map(Ring::is_negative);
            Ok::<_, Limit>((signs.dedup().count(), x))
        };
        let bound = Fraction::integer(Integer::one() << (chain[0].height() + 1));
        let (mut done, mut waiting) = (vec![located(-&bound)?], vec![located(bound)?]);
        while let (Some((above_left, left)), Some((above_right, right))) = (done.last(), waiting.last()) {
            budget.check()?;
            if above_left - above_right <= 1 {
                done.extend(waiting.pop());
            } else {
                let mut middles = (2..).map(|parts| right.minus(left).over(&Fraction::integer(parts)) + left);
                waiting.extend(middles.find(|x| !self.evaluate(x).is_zero()).map(located).transpose()?);
            }
        }
        done.dedup_by_key(|(roots_above, _)| *roots_above);
        Ok(done.into_iter().map(|(_, x)| x).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn close_and_repeated_roots_are_separated() {
        let t = Poly::t();
        let f = (&t * &t + 1) * (1000 * &t - 1) * (1001 * &t - 1).power(3) * (&t + 5);
        let separators = f.separators(&Budget::unlimited()).unwrap();
        let signs = separators.iter().map(|x| f.evaluate(x).is_negative()).collect_vec();
        assert_eq!(signs, [true, false, true, false]);
    }
}
