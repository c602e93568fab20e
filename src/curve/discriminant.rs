//! The exact discriminant of a curve, which tells the good sites from the bad and locates the singular points.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::interpolation::interpolate;
use super::position::{Monic, Position};
use super::sample::{Site, fields, sites};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::field::crt::Remainders;
use crate::field::prime::Fp;
use crate::poly::modular::Polynomials;
use crate::poly::multi::{Monomial, MultiPoly};
use crate::ring::Ring;

/// The most bits that a discriminant may take. Its gcd holds several copies.
const MAX_BITS: u64 = 1 << 27;

/// A curve of degree d in a small position that makes it monic in y, with a squarefree top form.
pub(super) struct Projection<R> {
    pub position: Position,
    /// The coefficients in x of each power of y.
    pub rows: Vec<Vec<R>>,
}

impl<R: Domain> Projection<R> {
    /// For a squarefree ternary form.
    pub(super) fn of(form: &MultiPoly<R>, budget: &Budget) -> Result<Self, Limit> {
        for (position, site) in Position::small().zip(sites()) {
            budget.check()?;
            if position.image(form, site).is_some() {
                return Ok(Self { position, rows: position.apply(form) });
            }
        }
        Err(Limit::Fault("a squarefree form has a good position"))
    }

    /// The gcd of the discriminant and its derivative at a site, if the position suits it.
    pub(super) fn repeated_part_at(&self, site: Site, budget: &Budget) -> Result<Option<Vec<u32>>, Limit> {
        let ring = Polynomials(site.field);
        let gcd = |discriminant: Vec<u32>| ring.gcd(&discriminant, &ring.derivative(&discriminant), budget);
        self.discriminant_at(site, budget)?.map(gcd).transpose()
    }

    /// The gcd of the discriminant and its derivative, as a polynomial in the variable 0.
    pub(super) fn repeated_part(&self, budget: &Budget) -> Result<MultiPoly<R>, Limit> {
        let discriminant = self.discriminant(budget)?;
        discriminant.gcd_within(&discriminant.derivative(0), budget)
    }

    /// The discriminant in y up to a fixed sign. It has degree 2d − 2 in the coefficients, and d(d − 1) in x.
    fn discriminant_at(&self, site: Site, budget: &Budget) -> Result<Option<Vec<u32>>, Limit> {
        let (field, d) = (site.field, self.rows.len() - 1);
        let Some(f) = Monic::new(field, site.of_rows(&self.rows)) else { return Ok(None) };
        let [resultant, ..] = f.subresultants(budget)?;
        let scale = field.pow(site.of(&self.rows[d][0]), 2 * d as u64 - 2);
        Ok(Some(Polynomials(field).scale(&resultant, &scale)))
    }

    /// The `width` coefficients in t of each coefficient of the discriminant, unless the prime seems bad.
    fn discriminant_modulo(
        &self,
        field: Fp,
        width: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<u32>>, Limit> {
        let (mut nodes, mut values) = (Vec::new(), Vec::new());
        for site in Site::all_over(field).take(2 * width) {
            budget.check()?;
            if let Some(value) = self.discriminant_at(site, budget)? {
                nodes.push(site.t);
                values.push(value);
            }
            if nodes.len() == width {
                let entries = interpolate(field, &nodes, &values, budget)?.into_iter();
                return Ok(Some(
                    entries.flat_map(|entry| entry.into_iter().pad_using(width, |_| 0)).collect(),
                ));
            }
        }
        Ok(None)
    }

    /// From enough sites for its degree in t, and for the bound dᵈ·‖f‖₁²ᵈ⁻¹ that the rows of Sylvester's matrix
    /// put on its coefficients.
    fn discriminant(&self, budget: &Budget) -> Result<MultiPoly<R>, Limit> {
        let (d, coefficients) = (self.rows.len() - 1, self.rows.iter().flatten().map(|c| c.coefficients().0));
        let width = (2 * d - 2) * (coefficients.clone().map(<[_]>::len).max().unwrap_or(1) - 1) + 1;
        let norm: Integer = coefficients.flatten().map(Integer::magnitude).sum();
        let bits = (2 * d as u64 - 1) * norm.significant_bits() + d as u64 * d.significant_bits() + 2;
        let length = (d * (d - 1) + 1) * width;
        if (bits + 256).saturating_mul(length as u64) > MAX_BITS {
            return Err(Limit::Search("the curve's discriminant is too large to compute".into()));
        }
        let mut remainders = Remainders::new(length);
        for field in fields() {
            if let Some(image) = self.discriminant_modulo(field, width, budget)? {
                remainders.meet(field, image);
            }
            if remainders.modulus.significant_bits() > bits {
                break;
            }
        }
        let terms = remainders.values.chunks(width).enumerate();
        Ok(MultiPoly::new(terms.map(|(i, c)| (Monomial::new([i]), R::from_integers(c.to_vec())))))
    }
}
