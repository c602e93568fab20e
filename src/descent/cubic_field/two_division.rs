//! The field K = Q(θ), where θ is the root of f = x³ + b₂x² + 8b₄x + 16b₆ and so 4 times the x of a point of
//! order 2. It is given by the reduced binary cubic form of its ring of integers (Delone and Faddeev).

use itertools::Itertools;
use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::elliptic::EllipticCurve;
use crate::linear::lll;
use crate::linear::wide::Wide;
use crate::linear::{blend, divide, scale};
use crate::number_field::field::NumberField;
use crate::number_field::order::Element;
use crate::number_field::roots::Roots;
use crate::poly::Poly;
use crate::poly::binary::{Substitution, substitute};
use crate::ring::{Ring, content};

pub(super) struct TwoDivisionField {
    pub field: NumberField,
    /// f, from its constant coefficient up.
    pub cubic: [Integer; 4],
    pub theta: Element,
    /// The primes of the curve's discriminant, and 2.
    pub bad_primes: Vec<Integer>,
    pub root_number: i8,
}

/// A form F(X, Z) that is a multiple of f(x, z), with x and z as linear forms in X and Z.
struct CubicForm {
    coefficients: Vec<Integer>,
    back: Substitution,
}

impl CubicForm {
    /// The primitive form after (X, Z) ↦ (aX + bZ, cX + dZ).
    fn transformed(&self, entries: [[Integer; 2]; 2]) -> Self {
        let change = entries.map(|[x, z]| vec![z, x]);
        let form = substitute(&self.coefficients, &change);
        Self {
            coefficients: divide(&form, &content(&form)),
            back: self.back.each_ref().map(|line| substitute(line, &change)),
        }
    }

    /// The form of a larger order, unless this one is maximal at p. By Davenport and Heilbronn it is so
    /// unless p² divides F at a multiple root modulo p.
    fn enlarged_at(&self, p: &Integer, budget: &Budget) -> Result<Option<Self>, Limit> {
        let (zero, one) = (Integer::zero, Integer::one);
        let is_deep =
            |value: &Integer, slope: &Integer| (value % p.squared()).is_zero() && (slope % p).is_zero();
        if is_deep(&self.coefficients[3], &self.coefficients[2]) {
            return Ok(Some(self.transformed([[one(), zero()], [zero(), p.clone()]])));
        }
        let f = Poly::from_coefficients(self.coefficients.iter().cloned());
        let mut roots = f.roots_modulo(p, budget)?.into_iter();
        let root = roots.find(|root| is_deep(&f.integer_value(root), &f.derivative().integer_value(root)));
        Ok(root.map(|root| self.transformed([[p.clone(), root], [zero(), one()]])))
    }

    /// On a basis that is reduced for Julia's covariant Σ |X − ρᵢZ|²/|F′(ρᵢ)|².
    fn reduced(&self, budget: &Budget) -> Result<Self, Limit> {
        let roots = Roots::new(&self.coefficients, budget)?;
        let (mut rows, mut logs) = (vec![Vec::new(), Vec::new()], Vec::new());
        for root in roots.places() {
            let log_derivative: i64 = roots.distances(&root).sum();
            rows[0].extend([Integer::one() << roots.precision, Integer::zero()]);
            rows[1].extend([-root.re, -root.im]);
            logs.extend([log_derivative; 2]);
        }
        let least = logs.iter().copied().min().unwrap_or(0);
        let weights =
            logs.iter().map(|log| Wide::of(&(Integer::one() << (2 * (log - least)))).inverse_root());
        rows[0].extend([Integer::one(), Integer::zero()]);
        rows[1].extend([Integer::zero(), Integer::one()]);
        lll::reduce(&mut rows, &weights.collect_vec(), budget)?;
        Ok(self.transformed([0, 1].map(|c| [0, 1].map(|row| rows[row][logs.len() + c].clone()))))
    }
}

impl TwoDivisionField {
    /// For a minimal model with no rational point of order 2.
    ///
    /// Its S has 2, the primes of the form's leading coefficient, and every prime whose Tamagawa number may be
    /// even. At the others the local condition is only that the valuations be even (Schaefer and Stoll, *How to
    /// do a p-descent on an elliptic curve*).
    pub(super) fn new(minimal: &EllipticCurve<Integer>, budget: &Budget) -> Result<Self, Limit> {
        let [b2, b4, b6, _] = minimal.b_invariants().map(|b| b.numerator().clone());
        let cubic = [b6.scaled(16), b4.scaled(8), b2, Integer::one()];
        let [c4, c6] = minimal.c_invariants().map(|c| c.numerator().clone());
        let hints = budget.clone().with_factors([c4.clone(), c6]);
        let mut factors = minimal.discriminant().numerator().factor(&hints)?.primes;
        let root_number = minimal.root_number_of_minimal(&factors)?;
        // The discriminant of f is 2⁸ times the curve's.
        factors.retain(|(p, _)| *p != 2);
        factors.insert(0, (2.into(), 8));

        let identity = [[0, 1], [1, 0]].map(|line| line.map(Integer::from).to_vec());
        let (mut form, mut special) =
            (CubicForm { coefficients: cubic.to_vec(), back: identity }, Vec::new());
        for (p, exponent) in factors.iter().filter(|(_, exponent)| *exponent >= 2) {
            while let Some(larger) = form.enlarged_at(p, budget)? {
                budget.check()?;
                form = larger;
            }
            // A multiplicative prime has an even Tamagawa number only if its exponent is even.
            special.extend((exponent % 2 == 0 || (&c4 % p).is_zero()).then(|| p.clone()));
        }
        let CubicForm { coefficients, back } = form.reduced(budget)?;
        special.extend(coefficients[3].factor(budget)?.primes.into_iter().map(|(p, _)| p));
        let field = NumberField::new(coefficients, special, budget)?;

        // θ = x/z at (X, Z) = (ρ, 1).
        let [top, bottom] = back.map(|line| field.linear(&[line[0].clone(), -&line[1]]));
        let (inverse, norm) = field.order.inverse(&bottom);
        let theta: Option<_> =
            field.order.product(&top, &inverse).iter().map(|x| x.checked_div(&norm)).collect();
        let theta = theta.ok_or(Limit::Fault("θ is an algebraic integer"))?;
        Ok(Self {
            field,
            cubic,
            theta,
            bad_primes: factors.into_iter().map(|(p, _)| p).collect(),
            root_number,
        })
    }
}

/// z·(x − zθ), which has the class of x/z − θ.
pub(super) fn descent_map(field: &NumberField, theta: &Element, [x, z]: &[Integer; 2]) -> Element {
    scale(&blend(x, field.order.one(), &-z, theta), z)
}
