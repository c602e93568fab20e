//! The real roots of a polynomial, told apart by Sturm's theorem.

use itertools::Itertools;
use malachite::Integer;

use super::Poly;
use super::gcd::height;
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
            let (content, next) = a.modulo(b).split_content();
            chain.push(if content.is_negative() { next } else { -next });
        }
        let located = |x: Fraction<Integer>| {
            let signs = chain
                .iter()
                .map(|f| f.evaluate(&x))
                .filter(|value| !value.is_zero())
                .map(|value| value.is_negative());
            (signs.dedup().count(), x)
        };
        let bound = Fraction::integer(Integer::one() << (height(&chain[0]) + 1));
        let (mut done, mut waiting) = (vec![located(-bound.clone())], vec![located(bound)]);
        while let (Some((above_left, left)), Some((above_right, right))) = (done.last(), waiting.last()) {
            budget.check()?;
            if above_left - above_right <= 1 {
                done.extend(waiting.pop());
            } else {
                let mut middles = (2..).map(|parts| right.minus(left).over(&Fraction::integer(parts)) + left);
                waiting.extend(middles.find(|x| !self.evaluate(x).is_zero()).map(located));
            }
        }
        done.dedup_by_key(|(roots_above, _)| *roots_above);
        Ok(done.into_iter().map(|(_, x)| x).collect())
    }
}
