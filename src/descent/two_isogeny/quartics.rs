//! The quartics y² = g(r, s) that cover a curve, built from conics.

use itertools::Itertools;
use malachite::Integer;

use super::classes::{Class, Support};
use super::graph::TwoIsogeny;
use super::selmer::{FirstConic, soluble};
use crate::budget::{Budget, Limit};
use crate::conic::{ternary_form, zero};
use crate::descent::covering::quartic::QuarticModel;
use crate::descent::covering::{TwoCovering, chart_through};
use crate::descent::log::Log;
use crate::domain::Domain;
use crate::genus_one::local::square_value;
use crate::linear::form::Form;
use crate::linear::{blend, dot, primitive, scale};
use crate::poly::Poly;
use crate::poly::binary::{Substitution, multiply, substitute};
use crate::ring::Ring;

fn compose(outer: &Substitution, inner: &Substitution) -> Substitution {
    outer.each_ref().map(|form| substitute(form, inner))
}

/// One of the four squares on a triplet's homogeneous space: `weight`·X² = `line`(1, x).
struct Square {
    weight: Integer,
    line: [Integer; 2],
}

impl Square {
    fn against(&self, other: &Self) -> Integer {
        &self.line[1] * &other.line[0] - &self.line[0] * &other.line[1]
    }
}

/// The space dᵢ·Xᵢ² = (x − eᵢ)·X₀², with the fourth square the one that its conic leaves out.
fn conic_of([a, b, c, _]: [&Square; 4]) -> Vec<Integer> {
    primitive(vec![b.against(c) * &a.weight, c.against(a) * &b.weight, a.against(b) * &c.weight])
}

/// The fourth square and x, given the first two along the conic.
fn fourth_square(
    [a, b, _, last]: [&Square; 4],
    first: &[Integer],
    second: &[Integer],
) -> (Vec<Integer>, Substitution) {
    let (first, second) =
        (scale(&multiply(first, first), &a.weight), scale(&multiply(second, second), &b.weight));
    let x =
        [blend(&b.line[0], &first, &-&a.line[0], &second), blend(&-&b.line[1], &first, &a.line[1], &second)];
    (scale(&blend(&last.line[1], &x[0], &last.line[0], &x[1]), &(a.against(b) * &last.weight)), x)
}

pub(super) struct Builder<'a> {
    pub support: &'a Support,
    /// It knows the bad primes.
    pub budget: &'a Budget,
    pub log: &'a mut Log,
}

impl Builder<'_> {
    /// The three coordinates of a conic as binary quadratic forms.
    pub(super) fn chart(
        &mut self,
        form: &Form<Integer>,
        point: Vec<Integer>,
    ) -> Result<Vec<Vec<Integer>>, Limit> {
        chart_through(form, point, self.log, self.budget)
    }

    /// The arguments at which a binary quadratic form is a square, if there are any.
    fn squares_of(&mut self, q: &[Integer]) -> Result<Option<Substitution>, Limit> {
        let form = ternary_form([q[2].clone(), q[1].clone(), q[0].clone(), 0.into(), 0.into(), (-1).into()]);
        let Some(point) = soluble(zero(&form, self.budget))? else { return Ok(None) };
        Ok(self.chart(&form, point)?.into_iter().next_array())
    }

    /// The covering on which μ·q₀ and μ·q₁ are squares, unless the second never is. `x` is in the
    /// arguments of the q.
    fn lift(
        &mut self,
        q: &Substitution,
        mu: &Integer,
        x: &Substitution,
    ) -> Result<Option<TwoCovering>, Limit> {
        let inner = self.squares_of(&scale(&q[1], mu))?;
        Ok(inner.map(|inner| TwoCovering::new(substitute(&scale(&q[0], mu), &inner), compose(x, &inner))))
    }

    /// The lifts for every factor μ of the resultant that leaves points at all places.
    fn lifts(&mut self, q: &Substitution, name: &str, x: &Substitution) -> Result<Vec<TwoCovering>, Limit> {
        let minor = |i: usize, j: usize| &q[0][i] * &q[1][j] - &q[0][j] * &q[1][i];
        let resultant = minor(0, 2).squared() - minor(0, 1) * minor(1, 2);
        let primes = resultant
            .factor(self.budget)?
            .primes
            .into_iter()
            .map(|(p, _)| p)
            .chain([Integer::from(-1)])
            .collect_vec();
        let mut coverings = Vec::new();
        'factors: for mu in primes.iter().powerset().map(|chosen| chosen.into_iter().product::<Integer>()) {
            self.budget.check()?;
            let mark = self.log.len();
            self.log.note(|| format!("  {name} = {mu}"));
            let Some(covering) = self.lift(q, &mu, x)? else {
                self.log.truncate(mark);
                continue;
            };
            for local in &self.support.places {
                if square_value(&covering.g, &local.place, self.budget)?.is_none() {
                    self.log.truncate(mark);
                    continue 'factors;
                }
            }
            coverings.push(covering);
        }
        Ok(coverings)
    }

    /// The second descent, MacLeod's 4-descent: x = d·f/g on the first conic, with f and g squares.
    pub(super) fn second_descent(
        &mut self,
        conic: &FirstConic,
        d: Class,
        k: Class,
    ) -> Result<TwoCovering, Limit> {
        let chart = self.chart(&conic.form, conic.point.clone())?;
        let along = |i: usize| dot(&conic.tangent, &chart.iter().map(|q| q[i].clone()).collect_vec());
        let multiple = Some(along(0)).filter(|c| !c.is_zero()).unwrap_or_else(|| along(2));
        let mu = self.support.number(k ^ self.support.class(&multiple));
        let x = [scale(&chart[0], &self.support.number(d)), chart[1].clone()];
        self.lift(&[chart[0].clone(), chart[1].clone()], &mu, &x)?.ok_or(Limit::Unverified)
    }

    fn squares(&self, edges: &[TwoIsogeny], d: Class, k: Class) -> Vec<Square> {
        let roots = edges
            .iter()
            .zip([d, k, d ^ k])
            .map(|(edge, d)| Square { weight: self.support.number(d), line: [-&edge.shift, 1.into()] });
        [Square { weight: 1.into(), line: [1.into(), 0.into()] }].into_iter().chain(roots).collect()
    }

    /// The weak algorithm of Knaf, Selder and Spindler, for the triplet (d, k, dk).
    pub(super) fn weak(&mut self, edges: &[TwoIsogeny], d: Class, k: Class) -> Result<TwoCovering, Limit> {
        let squares = self.squares(edges, d, k);
        let squares = std::array::from_fn(|i| &squares[i]);
        let form = Form::diagonal(&conic_of(squares));
        let chart = self.chart(&form, soluble(zero(&form, self.budget))?.ok_or(Limit::Unverified)?)?;
        let (g, x) = fourth_square(squares, &chart[0], &chart[1]);
        Ok(TwoCovering::new(g, x))
    }

    /// Their strong algorithm, if one of the four conics has a point with a zero coordinate. From that
    /// point the quartic is a quadratic form in two squares.
    pub(super) fn strong(
        &mut self,
        edges: &[TwoIsogeny],
        d: Class,
        k: Class,
    ) -> Result<Option<Vec<TwoCovering>>, Limit> {
        let all = self.squares(edges, d, k);
        for squares in all.iter().permutations(4).filter_map(|order| order.into_iter().collect_array()) {
            let conic = conic_of(squares);
            let Some(root) = (-&conic[1] * &conic[2]).sqrt() else { continue };
            self.log.conic(&Form::diagonal(&conic), &primitive(vec![0.into(), root, conic[1].clone()]));
            let (g, x) = fourth_square(
                squares,
                &[0.into(), conic[1].scaled(2), 0.into()],
                &[-&conic[0], 0.into(), conic[1].clone()],
            );
            let even = |form: Vec<Integer>| form.into_iter().step_by(2).collect_vec();
            let Some(q) = self.squares_of(&even(g))? else { return Ok(Some(Vec::new())) };
            return self.lifts(&q, "mu", &compose(&x.map(even), &q)).map(Some);
        }
        Ok(None)
    }

    /// MacLeod's 8-descent, if the quartic is a product of two quadratics.
    pub(super) fn factor_descent(
        &mut self,
        covering: &TwoCovering,
    ) -> Result<Option<Vec<TwoCovering>>, Limit> {
        let model = QuarticModel::new(covering.g.clone())
            .minimal(&self.support.primes, false, self.budget)?
            .swap_remove(0);
        let g = Poly::from_coefficients(model.g.iter().cloned());
        let factors = g
            .factor(self.budget)?
            .primes
            .into_iter()
            .map(|(factor, _)| primitive(factor.numerators().to_vec()));
        let Some([first, second]) =
            factors.collect_array().filter(|pair: &Substitution| pair.iter().all(|q| q.len() == 3))
        else {
            return Ok(None);
        };
        self.log.quartic("factors", &model.g);
        let first = scale(&first, &model.g[4].over(&(&first[2] * &second[2])));
        self.lifts(&[first, second], "k1", &compose(&covering.x, &model.back)).map(Some)
    }
}
