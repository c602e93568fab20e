//! Gauss's reduction of binary quadratic forms of a discriminant Δ that is not a square.
//!
//! Cohen, *A Course in Computational Algebraic Number Theory*, 5.3 and 5.6.

use std::mem::swap;

use malachite::Integer;
use malachite::base::num::arithmetic::traits::{AddMulAssign, DivMod, FloorSqrt, NegAssign};

use crate::budget::{Budget, Limit};
use crate::cost;
use crate::descent::covering::binary_quadratic::BinaryQuadratic;
use crate::domain::Domain;
use crate::integral::plane::{Matrix2, Pair};
use crate::ring::Ring;

/// A form with a vector. A change of variables moves both, and keeps the value.
#[derive(Clone)]
pub(super) struct Representation {
    pub form: BinaryQuadratic,
    pub vector: Pair,
}

impl Representation {
    /// The same with x and y exchanged, in the inverse class. A reduced indefinite form stays reduced.
    pub(super) fn mirrored(&self) -> Self {
        Self { form: mirrored(&self.form), vector: [self.vector[1].clone(), self.vector[0].clone()] }
    }
}

pub(super) fn mirrored(BinaryQuadratic { a, b, c }: &BinaryQuadratic) -> BinaryQuadratic {
    BinaryQuadratic { a: c.clone(), b: b.clone(), c: a.clone() }
}

/// Reduces the forms of one discriminant. Definite forms are positive.
pub(super) struct Reducer {
    /// ⌊√Δ⌋, or 0 if Δ is negative.
    pub root: Integer,
}

impl Reducer {
    pub(super) fn new(discriminant: &Integer) -> Self {
        Self { root: if discriminant.is_negative() { Integer::zero() } else { discriminant.floor_sqrt() } }
    }

    /// A definite class has one reduced form. An indefinite class has one cycle of them under ρ.
    fn is_reduced(&self, BinaryQuadratic { a, b, c }: &BinaryQuadratic) -> bool {
        if self.root.is_zero() {
            return a <= c
                && b.cmp_size(a).is_le()
                && !(b.is_negative() && (a == c || b.cmp_size(a).is_eq()));
        }
        // |√Δ − 2|a|| < b < √Δ
        !b.is_negative() && *b <= self.root && {
            let twice = a.magnitude() << 1u32;
            b + &twice > self.root && twice - b <= self.root
        }
    }

    /// Moves to the neighbour ρ(a, b, c) = (c, 2cs − b, …) by the matrix \[\[0, −1\], \[1, s\]\], and returns s.
    pub(super) fn rho(&self, BinaryQuadratic { a, b, c }: &mut BinaryQuadratic) -> Integer {
        // The new b is the greatest in its class that is at most the larger of |c| and √Δ.
        let size = c.magnitude();
        let (top, twice) = ((&size).max(&self.root) + &*b, size << 1u32);
        let quotient = top.div_mod(twice).0;
        let s = if c.is_negative() { -quotient } else { quotient };
        let step = &*c * &s;
        *b = &step - &*b;
        a.add_mul_assign(&s, &*b);
        *b += step;
        swap(a, c);
        s
    }

    fn reduce(
        &self,
        form: &mut BinaryQuadratic,
        mut note: impl FnMut(&Integer),
        budget: &Budget,
    ) -> Result<(), Limit> {
        while !self.is_reduced(form) {
            if cost::words(&form.a) > 64 {
                budget.check()?;
            }
            note(&self.rho(form));
        }
        Ok(())
    }

    /// Reduces the form, and returns the matrix T with new(v) = old(Tv).
    pub(super) fn reduce_form(&self, form: &mut BinaryQuadratic, budget: &Budget) -> Result<Matrix2, Limit> {
        let mut change = Matrix2::identity();
        let follow = |s: &Integer| {
            for [left, right] in &mut change.0 {
                left.neg_assign();
                left.add_mul_assign(s, &*right);
                swap(left, right);
            }
        };
        self.reduce(form, follow, budget).map(|()| change)
    }

    pub(super) fn reduced(
        &self,
        mut given: Representation,
        budget: &Budget,
    ) -> Result<Representation, Limit> {
        let [x, y] = &mut given.vector;
        let follow = |s: &Integer| {
            y.add_mul_assign(s, &*x);
            x.neg_assign();
            swap(x, y);
        };
        self.reduce(&mut given.form, follow, budget).map(|()| given)
    }
}
