//! Conversions between [`Integer`] and [`Poly`] and the elements of feanor-math's rings Z and Q\[X\].
//!
//! This module needs the `feanor` feature and a nightly compiler.
//!
//! ```
//! use conica::feanor::feanor_math::{integer::BigIntRing, ring::RingStore};
//! use conica::feanor::feanor_math::rings::{poly::dense_poly::DensePolyRing, rational::RationalField};
//! use conica::feanor::{export_poly, import_poly};
//!
//! let ring = DensePolyRing::new(RationalField::new(BigIntRing::RING), "X");
//! let square = ring.pow(export_poly(&ring, &"t + 1/2".parse()?), 2);
//! assert_eq!(import_poly(&ring, &square), "t^2 + t + 1/4".parse()?);
//! # Ok::<(), conica::Error>(())
//! ```

/// The version of feanor-math whose types the conversions use.
pub use feanor_math;
use feanor_math::integer::{BigIntRing, int_cast};
use feanor_math::ordered::OrderedRingStore;
use feanor_math::ring::{El, RingExtension, RingExtensionStore, RingStore};
use feanor_math::rings::fraction::FractionField;
use feanor_math::rings::poly::{PolyRing, PolyRingStore};
use feanor_math::rings::rational::RationalFieldBase;
use feanor_math::rings::rust_bigint::RustBigintRing;
use malachite::{Integer, Natural};

use crate::field::fraction::{Fraction, clear_denominators};
use crate::poly::Poly;
use crate::ring::Ring;

/// The ring that shows its words. It is `BigIntRing` unless some crate turns on feanor-math's `mpir`.
const WORDS: RustBigintRing = RustBigintRing::RING;

/// `n` as an element of feanor-math's `BigIntRing`.
pub fn export_integer(n: &Integer) -> El<BigIntRing> {
    let size = WORDS.get_ring().from_base_u64_repr(n.unsigned_abs_ref().limbs());
    int_cast(if n.is_negative() { WORDS.negate(size) } else { size }, BigIntRing::RING, WORDS)
}

/// The element `n` of feanor-math's `BigIntRing`.
pub fn import_integer(n: &El<BigIntRing>) -> Integer {
    let n = int_cast(BigIntRing::RING.clone_el(n), WORDS, BigIntRing::RING);
    let size = Natural::from_owned_limbs_asc(WORDS.get_ring().abs_base_u64_repr(&n).collect());
    Integer::from_sign_and_abs(!WORDS.is_neg(&n), size)
}

/// `f` as an element of `ring`, a dense or sparse polynomial ring over feanor-math's Q.
pub fn export_poly<P>(ring: &P, f: &Poly) -> El<P>
where
    P: RingStore<Type: PolyRing + RingExtension<BaseRing: RingStore<Type = RationalFieldBase<BigIntRing>>>>,
{
    let field = ring.base_ring().get_ring();
    ring.from_terms((0..f.numerators().len()).map(|degree| {
        let c = f.coefficient(degree);
        (field.from_fraction(export_integer(c.numerator()), export_integer(c.denominator())), degree)
    }))
}

/// The element `f` of `ring`, with t for its indeterminate.
pub fn import_poly<P>(ring: &P, f: &El<P>) -> Poly
where
    P: RingStore<Type: PolyRing + RingExtension<BaseRing: RingStore<Type = RationalFieldBase<BigIntRing>>>>,
{
    let field = ring.base_ring().get_ring();
    let mut coefficients = vec![Fraction::zero(); ring.degree(f).map_or(0, |degree| degree + 1)];
    for (c, degree) in ring.terms(f) {
        coefficients[degree] = Fraction::ratio(&import_integer(field.num(c)), &import_integer(field.den(c)));
    }
    let (numerators, denominator) = clear_denominators(&coefficients);
    Poly::from_coefficients(numerators).over(&Poly::integer(denominator))
}
