//! The pairs (x, z) on which one prime divides x − zρ, on a basis that keeps the form small.
//!
//! A typical form is very skew: it is small only in a narrow strip along each real root. So a lattice is
//! reduced for (x − ρᵢz)² + σ²z², where ρᵢ is one root and σ is about its distance to the next.

use itertools::Itertools;
use malachite::Integer;

use super::field::NumberField;
use crate::domain::Domain;
use crate::linear::wide::Wide;
use crate::ring::Ring;

/// Beyond this index a lattice's basis could leave the range in which doubles are exact.
pub(super) const MAX_INDEX: i64 = 1 << 44;
/// Roots that are closer than this are one cluster.
const LEAST_DISTANCE: f64 = 1e-6;

/// One real root, or the real part of a complex one.
pub(super) struct Centre {
    /// The nearest integer. Lattices are in the coordinates (x − shift·z, z).
    pub shift: Integer,
    offset: f64,
    distance: f64,
}

/// A lattice of pairs, in the coordinates of a [`Centre`].
pub(super) struct PairLattice {
    pub basis: [[i64; 2]; 2],
    /// How many times longer the second vector is.
    pub skew: f64,
}

impl Centre {
    /// Those of the real roots, or of the complex ones if there are none.
    pub(super) fn all(field: &NumberField) -> Vec<Self> {
        let (roots, point) = (&field.roots, field.roots.precision);
        let count = Some(field.embeddings.real_places).filter(|&count| count > 0).unwrap_or(usize::MAX);
        let centre = |root| {
            let distance = 2f64.powf(roots.distances(&root).next().unwrap_or(0) as f64);
            let (shift, rest) = root.re.div_rem(&(Integer::one() << point));
            let size = (Wide::of(&rest).ln() - point as f64 * std::f64::consts::LN_2).exp();
            Self {
                shift,
                offset: if rest.is_negative() { -size } else { size },
                distance: distance.max(LEAST_DISTANCE),
            }
        };
        roots.places().into_iter().take(count).map(centre).collect_vec()
    }

    /// The pairs with x ≡ `root`·z modulo q, or with z ≡ 0 if there is no `root`, for a region of this many
    /// `points`. The index q is at most [`MAX_INDEX`].
    pub(super) fn lattice(&self, q: i64, root: Option<&Integer>, points: f64) -> PairLattice {
        let shifted =
            |root: &Integer| i64::try_from(&(root - &self.shift).modulo(&q.into())).expect("it is below q");
        let [mut first, mut second] = root.map_or([[1, 0], [0, q]], |root| [[q, 0], [shifted(root), 1]]);
        // The region must have room for some values of z.
        let sigma = self.distance.min(q as f64 * points / 32.0);
        let image = |[x, z]: [i64; 2]| [x as f64 - self.offset * z as f64, sigma * z as f64];
        let product = |a, b| image(a)[0] * image(b)[0] + image(a)[1] * image(b)[1];
        // Gauss's reduction.
        loop {
            if product(second, second) < product(first, first) {
                (first, second) = (second, first);
            }
            let k = (product(first, second) / product(first, first)).round() as i64;
            let shorter = [0, 1].map(|i| second[i].saturating_sub(k.saturating_mul(first[i])));
            if product(shorter, shorter) >= 0.999 * product(second, second) {
                let skew = (product(second, second) / product(first, first)).sqrt();
                return PairLattice { basis: [first, second], skew };
            }
            second = shorter;
        }
    }

    /// The basis in the form's own coordinates (x, z).
    pub(super) fn unshifted(&self, lattice: &PairLattice) -> [[Integer; 2]; 2] {
        lattice.basis.map(|[x, z]| [self.shift.scaled(z) + Integer::from(x), z.into()])
    }
}
