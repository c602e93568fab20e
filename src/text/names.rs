//! The types that are one of a few named cases.

use std::str::FromStr;

use itertools::Itertools;

use super::notation::notation;
use crate::classical::Angle;
use crate::conic::Kind;
use crate::descent::spaces::Fate;
use crate::descent::two_isogeny::open::Method;
use crate::error::Error;
use crate::genus_one::map::Model;

/// Writes each case as its name, and reads it back.
macro_rules! names {
    ($($type:ident { $($case:ident => $name:literal,)* })*) => {$(
        notation! {
            [] $type: |value, style| style.words(match value { $($type::$case => $name,)* });
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                match text.trim() {
                    $($name => Ok(Self::$case),)*
                    _ => Err(Error::invalid(format!("expected one of {}", [$($name),*].iter().join(", ")))),
                }
            }
        }
    )*};
}

names! {
    Kind {
        Smooth => "smooth conic",
        Ellipse => "ellipse",
        ImaginaryEllipse => "imaginary ellipse",
        Parabola => "parabola",
        Hyperbola => "hyperbola",
        Lines => "pair of lines",
        ConjugateLines => "pair of conjugate lines",
        ParallelLines => "pair of parallel lines",
        ConjugateParallelLines => "pair of conjugate parallel lines",
        DoubleLine => "double line",
    }
    Angle {
        Sixty => "60",
        Right => "90",
        HundredTwenty => "120",
    }
    Fate {
        Torsion => "torsion",
        Point => "point",
        Empty => "empty",
        Open => "open",
    }
    Method {
        Auto => "auto",
        Weak => "weak",
        Strong => "strong",
        MacLeod4 => "macleod4",
        MacLeod8 => "macleod8",
    }
    Model {
        Minimal => "minimal",
        Short => "short",
        Nagell => "nagell",
        Split => "split",
    }
}
