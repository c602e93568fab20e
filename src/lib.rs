#![doc = include_str!("../docs/library.md")]
// Without the command line, a few things that only it needs go unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analytic;
pub mod answer;
mod base;
mod budget;
mod classical;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod conic;
mod cost;
mod curve;
mod descent;
mod domain;
mod elliptic;
mod error;
#[cfg(feature = "feanor")]
pub mod feanor;
mod field;
mod genus_one;
mod integer;
mod integral;
mod linear;
mod mordell_weil;
mod number_field;
mod operators;
mod outcome;
#[cfg(feature = "embed")]
mod plot;
mod poly;
mod quadric;
mod real;
mod recheck;
#[cfg(feature = "embed")]
#[doc(hidden)]
pub mod request;
mod ring;
mod search;
mod share;
mod solve;
mod symbolic;
mod text;
mod variety;
mod vector;
mod word;

pub use base::Base;
pub use budget::{Budget, Limit};
pub use classical::{Angle, Problem};
pub use conic::descent::Trace;
pub use conic::{Conic, Kind};
pub use curve::model::ConicModel;
pub use curve::plane::{CurveSolution, PlaneCurve};
pub use descent::rank_bound::RankProof;
pub use descent::spaces::{Fate, HomogeneousSpace};
pub use descent::two_isogeny::open::Method;
pub use domain::{Domain, Factored};
pub use elliptic::change::ModelChange;
pub use elliptic::height::HeightDigits;
pub use elliptic::index_bound::BasisProof;
pub use elliptic::tate::{Kodaira, Reduction};
pub use elliptic::torsion::Torsion;
pub use elliptic::{CurvePoint, EllipticCurve};
pub use error::Error;
pub use field::fraction::Fraction;
pub use field::surd::Surd;
pub use genus_one::GenusOneCurve;
pub use genus_one::map::{Model, WeierstrassMap};
pub use integer::symbol::Place;
pub use integral::family::{IntegralFamily, Recurrence};
pub use integral::options::IntegralSearch;
pub use integral::points::IntegralPoints;
pub use malachite::Integer;
pub use mordell_weil::forecast::Forecast;
pub use mordell_weil::group::{Hypothesis, MordellWeil};
pub use mordell_weil::options::PointSearch;
pub use mordell_weil::schedule::Reach;
pub use outcome::{Obstruction, Outcome};
pub use poly::Poly;
pub use poly::function::RationalFunction;
pub use poly::monomial::Monomial;
pub use poly::multi::MultiPoly;
pub use quadric::Quadric;
pub use quadric::forms::QuadraticForm;
pub use quadric::quadratic_field::ConicOverQuadraticField;
pub use quadric::surface::{Section, Surface, SurfaceSolution};
pub use quadric::witt::Splitting;
pub use real::decimal::Decimal;
pub use recheck::verdict::{Remark, Standing, Verdict};
pub use recheck::{StoredRecord, recheck};
pub use ring::Ring;
pub use search::HyperellipticCurve;
pub use solve::case::{Case, EllipticFamily, Solutions, Variety};
pub use solve::system::{SolveOptions, System};
pub use symbolic::conic::SymbolicParametrization;
pub use symbolic::curve::SymbolicCurve;
pub use symbolic::weierstrass::SymbolicWeierstrassMap;
pub use text::notation::ToLatex;
pub use variety::Space;
pub use variety::formula::Formula;
pub use variety::parametrization::Parametrization;
pub use variety::point::Point;

/// The parts of [`Base`], and the operands of the operators. They appear in bounds, and need no importing.
pub mod bounds {
    pub use crate::conic::base::ConicBase;
    pub use crate::elliptic::models::CurveBase;
    pub use crate::operators::{Operand, ValueOperand};
    pub use crate::poly::multi::Coefficient;
    pub use crate::quadric::base::QuadricBase;
    pub use crate::solve::base::SolveBase;
}

/// Primes, symbols and modular square roots. Factoring and gcds are methods of [`Domain`] and [`Ring`].
pub mod arithmetic {
    pub use crate::conic::two_squares::two_squares;
    pub use crate::field::residue::sqrt_mod;
    pub use crate::integer::prime::is_prime;
    pub use crate::integer::symbol::{hilbert_symbol, legendre_symbol};
}
