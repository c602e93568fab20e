//! The real and complex embeddings of an order, in fixed point with a bound on the error.

use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::order::Order;
use super::roots::{Complex, Roots, height};
use crate::budget::{Budget, Limit};
use crate::linear::lll;
use crate::linear::wide::Wide;
use crate::linear::{Matrix, combine, transpose};
use crate::ring::Ring;

pub(crate) struct Embeddings {
    /// Row i is ωᵢ at each real place, and then its real and imaginary part at each complex place. All are
    /// scaled by 2^`precision`, and are then wrong by less than 2.
    rows: Matrix<Integer>,
    pub precision: u64,
    pub real_places: usize,
}

impl Embeddings {
    /// To `precision` bits after the point.
    pub(super) fn new(
        order: &Order,
        form: &[Integer],
        roots: &Roots,
        precision: u64,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        // For coefficients below H, |ρ| ≤ H + 1 and an error in ρ grows in ζₖ by less than 16·Hⁿ.
        let n = order.degree();
        let largest = order.basis.iter().flatten().map(SignificantBits::significant_bits).max().unwrap_or(0);
        let guard = n as u64 * (height(form) + 1) + largest + 16;
        let roots = roots.refined(precision + guard, budget)?;
        let (real_places, point) = (roots.real().len(), roots.precision);

        let mut columns = Vec::new();
        for (place, root) in roots.places().iter().enumerate() {
            // ζₖ = (ζₖ₋₁ + aₖ₋₁)·ρ, starting from 0.
            let (mut zetas, mut zeta) =
                (vec![Complex::real(Integer::one() << point)], Complex::real(0.into()));
            for c in form.iter().rev().take(n - 1) {
                zeta = zeta.plus_real(&(c << point)).times(root).shifted(-(point as i64));
                zetas.push(zeta.clone());
            }
            let (re, im): (Vec<_>, Vec<_>) = zetas.into_iter().map(|z| (z.re, z.im)).unzip();
            columns.push(re);
            columns.extend((place >= real_places).then_some(im));
        }
        let (zetas, unit) = (transpose(&columns), &order.denominator << (point - precision));
        let row = |omega: &Vec<Integer>| combine(omega, &zetas).into_iter().map(|x| x / &unit).collect();
        Ok(Self { rows: order.basis.iter().map(row).collect(), precision, real_places })
    }

    /// Bit i tells whether the element is negative at real place i. There is no result if the precision does
    /// not prove every sign.
    pub(crate) fn signs(&self, element: &[Integer]) -> Option<u32> {
        let error = element.iter().map(Ring::magnitude).sum::<Integer>() << 1u32;
        let values = combine(element, &self.rows);
        let sign = |value: &Integer| (value.magnitude() > error).then(|| u32::from(value.is_negative()));
        values[..self.real_places].iter().rev().try_fold(0, |signs, value| Some(signs << 1 | sign(value)?))
    }

    /// For each column, about log₂ of the element's size at that place, all with one constant added.
    pub(super) fn logarithms(&self, element: &[Integer]) -> Vec<f64> {
        let values = combine(element, &self.rows);
        let log = |size: Integer| Wide::of(&(size + Integer::one())).ln() / std::f64::consts::LN_2;
        let real = values[..self.real_places].iter().map(|value| log(value.magnitude()));
        let complex =
            values[self.real_places..].iter().tuples().map(|(re, im)| log(re.squared() + im.squared()) / 2.0);
        real.chain(complex.flat_map(|log| [log; 2])).collect()
    }

    /// A basis of the same lattice that is reduced for Σ |σu|²/2^size(σ), with one size for each column.
    pub(super) fn reduce(
        &self,
        basis: Matrix<Integer>,
        sizes: &[f64],
        budget: &Budget,
    ) -> Result<Matrix<Integer>, Limit> {
        let least = sizes.iter().copied().fold(f64::MAX, f64::min);
        let weight = |size: &f64| Wide::of(&(Integer::one() << (size - least) as u64)).inverse_root();
        let mut rows = basis.into_iter().map(|v| [combine(&v, &self.rows), v].concat()).collect();
        lll::reduce(&mut rows, &sizes.iter().map(weight).collect_vec(), budget)?;
        Ok(rows.into_iter().map(|mut row| row.split_off(sizes.len())).collect())
    }
}
