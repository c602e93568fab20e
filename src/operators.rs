//! The operators of the crate's rings, on values, references and integers.

use std::borrow::Cow;

use malachite::Integer;

use crate::ring::Ring;

/// What can be added to, subtracted from or multiplied with a `T`: another `T`, an integer, an element
/// of a subring, or a reference to one of these.
///
/// On the left of an operator a machine integer is an `i64`, which a literal becomes by itself.
pub trait Operand<T: Clone> {
    /// The image of `operand` in `T`.
    fn image(operand: &Self) -> Cow<'_, T>;
}

impl<T: Clone, X: Operand<T>> Operand<T> for &X {
    #[inline]
    fn image(operand: &Self) -> Cow<'_, T> {
        X::image(operand)
    }
}

/// An [`Operand`] that may follow `+`, `-` or `*` when the `T` before it is given by value.
///
/// After a [`Poly`](crate::Poly) or a fraction of one or of integers, the only such reference is `&T`, so that
/// `p + &"t".parse()?` and `p * &n.into()` know their types. For another reference, borrow the left side too.
pub trait ValueOperand<T: Clone>: Operand<T> {}

macro_rules! integer_operands {
    ($($integer:ty),*) => {$(
        impl<T: Ring> Operand<T> for $integer {
            fn image(operand: &Self) -> Cow<'_, T> {
                Cow::Owned(T::integer(operand.to_owned()))
            }
        }
        impl<T: Ring> ValueOperand<T> for $integer {}
    )*};
}
integer_operands!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, Integer);

/// `a / b` where every nonzero `b` divides.
#[track_caller]
pub(crate) fn quotient<T: Ring>(a: &T, b: &T) -> T {
    a.checked_div(b).expect("division by zero")
}

/// Gives a [`Ring`] that has `Neg` the operators `+`, `-` and `*`, their assigning forms, `Sum`, `Product`
/// and conversion from machine integers.
///
/// Each operator has one generic implementation, and on the left there is one machine integer, so that
/// the type of `2 * &t + 1` is known before those of its literals.
macro_rules! ring_operators {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> $crate::ring::Sealed for $type {}

        impl<$($generics)*> $crate::operators::Operand<$type> for $type {
            #[inline]
            fn image(operand: &Self) -> std::borrow::Cow<'_, Self> {
                std::borrow::Cow::Borrowed(operand)
            }
        }

        impl<$($generics)*> $crate::operators::ValueOperand<$type> for $type {}
        impl<$($generics)*> $crate::operators::ValueOperand<$type> for &$type {}

        impl<$($generics)*> std::ops::Neg for &$type {
            type Output = $type;
            fn neg(self) -> $type {
                -self.clone()
            }
        }

        $crate::operators::operator!([$($generics)*] $type, $type, ValueOperand, Add add AddAssign add_assign, <$type>::plus);
        $crate::operators::operator!([$($generics)*] $type, $type, ValueOperand, Sub sub SubAssign sub_assign, <$type>::minus);
        $crate::operators::operator!([$($generics)*] $type, $type, ValueOperand, Mul mul MulAssign mul_assign, <$type>::times);
        $crate::operators::left_operand!(always always [$($generics)*] i64, $type);
        $crate::operators::left_operand!(never after_reference [$($generics)*] malachite::Integer, $type);
        $crate::operators::ring_operators!(@fold [$($generics)*] $type, Sum sum, zero, +);
        $crate::operators::ring_operators!(@fold [$($generics)*] $type, Product product, one, *);
        $crate::operators::ring_operators!(@from [$($generics)*] $type, i32);
        $crate::operators::ring_operators!(@from [$($generics)*] $type, i64);
    };
    (@fold [$($generics:tt)*] $type:ty, $trait:ident $method:ident, $start:ident, $sign:tt) => {
        impl<X: $crate::operators::Operand<$type>, $($generics)*> std::iter::$trait<X> for $type {
            fn $method<I: Iterator<Item = X>>(items: I) -> Self {
                items.fold(Self::$start(), |total, item| &total $sign item)
            }
        }
    };
    (@from [$($generics:tt)*] $type:ty, $integer:ty) => {
        impl<$($generics)*> From<$integer> for $type {
            fn from(n: $integer) -> Self {
                Self::integer(n)
            }
        }
    };
}
pub(crate) use ring_operators;

/// One operator and its assigning form, with a `$type` on the left and an operand of `$right` on the right. After
/// a value that is an `$after_value`.
macro_rules! operator {
    (
        [$($generics:tt)*] $type:ty, $right:ty, $after_value:ident,
        $trait:ident $method:ident $assign:ident $assign_method:ident, $function:expr
    ) => {
        impl<X: $crate::operators::$after_value<$right>, $($generics)*> std::ops::$trait<X> for $type {
            type Output = $type;
            #[inline]
            fn $method(self, other: X) -> $type {
                $function(&self, &X::image(&other))
            }
        }
        impl<X: $crate::operators::Operand<$right>, $($generics)*> std::ops::$trait<X> for &$type {
            type Output = $type;
            #[inline]
            fn $method(self, other: X) -> $type {
                $function(self, &X::image(&other))
            }
        }
        impl<X: $crate::operators::Operand<$right>, $($generics)*> std::ops::$assign<X> for $type {
            #[inline]
            fn $assign_method(&mut self, other: X) {
                *self = $function(self, &X::image(&other));
            }
        }
    };
}
pub(crate) use operator;

/// One operator between two operands of `$output`. The first word says when the right one may be a reference:
/// `always`, `after_reference` or `never`. A type's own reference must stay the only one after it wherever
/// programs rely on that to infer a type, as in `n + &"5".parse()?`.
macro_rules! mixed_operator {
    (always $generics:tt $left:ty, $right:ty => $($rest:tt)*) => {
        $crate::operators::mixed_operator!(after_reference $generics $left, $right => $($rest)*);
        $crate::operators::mixed_operator!(@one $generics $left, &$right => $($rest)*);
    };
    (after_reference $generics:tt $left:ty, $right:ty => $($rest:tt)*) => {
        $crate::operators::mixed_operator!(never $generics $left, $right => $($rest)*);
        $crate::operators::mixed_operator!(@one $generics &$left, &$right => $($rest)*);
    };
    (never $generics:tt $left:ty, $right:ty => $($rest:tt)*) => {
        $crate::operators::mixed_operator!(@one $generics $left, $right => $($rest)*);
        $crate::operators::mixed_operator!(@one $generics &$left, $right => $($rest)*);
    };
    (@one [$($generics:tt)*] $left:ty, $right:ty => $output:ty, $trait:ident $method:ident, $function:expr) => {
        impl<$($generics)*> std::ops::$trait<$right> for $left {
            type Output = $output;
            #[inline]
            fn $method(self, other: $right) -> $output {
                use $crate::operators::Operand;
                $function(&*Operand::<$output>::image(&self), &*Operand::<$output>::image(&other))
            }
        }
    };
}
pub(crate) use mixed_operator;

/// `+`, `-` and `*` with an operand of `$type` on the left. The two words are those of [`mixed_operator`], for
/// the first two and for `*`.
macro_rules! left_operand {
    ($when:ident $when_times:ident $generics:tt $left:ty, $type:ty) => {
        $crate::operators::mixed_operator!($when $generics $left, $type => $type, Add add, <$type>::plus);
        $crate::operators::mixed_operator!($when $generics $left, $type => $type, Sub sub, <$type>::minus);
        $crate::operators::mixed_operator!($when_times $generics $left, $type => $type, Mul mul, <$type>::times);
    };
}
pub(crate) use left_operand;

/// `$left / $right`, as an element of the field `$field`.
macro_rules! division {
    ($generics:tt Integer, $right:ty => $field:ty) => {
        $crate::operators::mixed_operator!(never $generics malachite::Integer, $right => $field, Div div, $crate::operators::quotient);
    };
    ($generics:tt $left:ty, $right:ty => $field:ty) => {
        $crate::operators::mixed_operator!(always $generics $left, $right => $field, Div div, $crate::operators::quotient);
    };
}
pub(crate) use division;

/// [`ring_operators`], and `/` as well.
macro_rules! field_operators {
    ($generics:tt $type:ty) => {
        $crate::operators::ring_operators!($generics $type);
        $crate::operators::operator!($generics $type, $type, Operand, Div div DivAssign div_assign, $crate::operators::quotient);
        $crate::operators::division!($generics i64, $type => $type);
        $crate::operators::division!($generics Integer, $type => $type);
    };
}
pub(crate) use field_operators;

/// Makes the elements of `$subring` operands of `$type`, on either side.
macro_rules! subring {
    ([$($generics:tt)*] $subring:ty, $type:ty, $embed:expr) => {
        impl<$($generics)*> $crate::operators::Operand<$type> for $subring {
            fn image(operand: &Self) -> std::borrow::Cow<'_, $type> {
                std::borrow::Cow::Owned($embed(operand.clone()))
            }
        }
        impl<$($generics)*> $crate::operators::ValueOperand<$type> for $subring {}
        $crate::operators::left_operand!(after_reference after_reference [$($generics)*] $subring, $type);
    };
}
pub(crate) use subring;
