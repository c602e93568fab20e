//! A minimal and reduced model of a form over Q(t).

use itertools::{Itertools, iproduct};
use malachite::Integer;

use super::base::QuadricBase;
use super::isotropy;
use super::polynomial_minimize::smaller_lattice;
use crate::budget::{Budget, Limit, ensure};
use crate::domain::{Domain, bezout};
use crate::field::fraction::Fraction;
use crate::linear::form::Form;
use crate::linear::subspace::kernel;
use crate::linear::{Matrix, identity, within};
use crate::outcome::Failure;
use crate::poly::Poly;
use crate::ring::{Ring, content_within};

/// The largest space over Q in which short vectors are looked for.
const SHORTENED_DIMENSION: usize = 24;

/// A multiple of a nonsingular form, in a basis in which its entries have low degrees.
#[derive(Clone)]
pub(super) struct Model {
    pub form: Form<Poly>,
    pub basis: Matrix<Poly>,
    /// Rising numbers dᵢ with deg Gᵢⱼ ≤ (dᵢ + dⱼ)/2, whose sum is the degree of the determinant.
    pub norms: Vec<i64>,
}

fn degree(x: &Poly) -> i64 {
    x.degree().map_or(i64::MIN, |degree| degree as i64)
}

fn without_content(matrix: &[Vec<Poly>], budget: &Budget) -> Result<Matrix<Poly>, Limit> {
    let content = content_within(matrix.iter().flatten(), budget)?;
    matrix.iter().map(|row| within::divide(row, &content, budget)).collect()
}

fn primitive_restriction(
    form: &Form<Poly>,
    basis: &[Vec<Poly>],
    budget: &Budget,
) -> Result<Form<Poly>, Limit> {
    Ok(Form { gram: without_content(&form.restrict_within(basis, budget)?.gram, budget)? })
}

impl Model {
    /// Minimises at the primes of the determinant, reduces at infinity, and evens out the norms.
    pub(super) fn new(given: &Form<Poly>, budget: &Budget) -> Result<Self, Limit> {
        let mut basis = identity(given.size());
        let mut form = primitive_restriction(given, &basis, budget)?;
        // A conic can lose a simple factor of its determinant too.
        for (prime, exponent) in form.determinant(budget)?.factor(budget)?.primes {
            while (exponent > 1 || form.size() == 3)
                && let Some(lattice) = smaller_lattice(&form, &prime, budget)?
            {
                form = primitive_restriction(&form, &lattice, budget)?;
                basis = without_content(&within::multiply(&lattice, &basis, budget)?, budget)?;
            }
        }
        let norms = form.gram.iter().map(|row| row.iter().map(degree).fold(0, i64::max)).collect();
        let mut model = Self { form, basis, norms }.reduced(given, budget)?;
        while model.evident_zero().is_none()
            && let Some(evener) = model.evener(given, budget)?
        {
            model = evener;
        }
        Ok(model)
    }

    /// The degree of the determinant.
    pub(super) fn degree(&self) -> i64 {
        self.norms.iter().sum()
    }

    /// A basis vector that is a zero, as every one of negative norm is.
    pub(super) fn evident_zero(&self) -> Option<Vec<Poly>> {
        (0..self.norms.len()).find(|&i| self.form.gram[i][i].is_zero()).map(|i| self.basis[i].clone())
    }

    /// The vector of the given form that has these constant coordinates in the model.
    pub(super) fn lift(&self, v: Vec<Integer>, budget: &Budget) -> Result<Vec<Poly>, Limit> {
        within::combine(&v.into_iter().map(Poly::integer).collect_vec(), &self.basis, budget)
    }

    /// The basis vectors whose norm has this parity, by rising norm.
    fn block(&self, parity: i64) -> Vec<usize> {
        let block = (0..self.norms.len()).filter(|&i| self.norms[i].rem_euclid(2) == parity);
        block.sorted_by_key(|&i| self.norms[i]).collect()
    }

    /// The coefficients of the highest powers that the norms allow in a block: a residue form at infinity.
    pub(super) fn leading_form(&self, block: &[usize]) -> Form<Integer> {
        let entry = |i: usize, j: usize| {
            usize::try_from((self.norms[i] + self.norms[j]) / 2)
                .map_or_else(|_| Fraction::zero(), |power| self.form.gram[i][j].coefficient(power))
        };
        Form { gram: block.iter().map(|&i| block.iter().map(|&j| entry(i, j)).collect()).collect() }
            .integral()
    }

    /// Replaces the highest vector that has a weight by the combination with these leading terms, and takes
    /// 1 from its norm. Returns its index.
    fn lower(&mut self, block: &[usize], weights: &[Integer], budget: &Budget) -> Result<usize, Limit> {
        let terms = block.iter().copied().zip(weights).filter(|(_, c)| !c.is_zero()).collect_vec();
        let (top, _) = *terms.last().ok_or(Limit::Fault("some weight is not zero"))?;
        let mut v = vec![Poly::zero(); self.norms.len()];
        for (i, weight) in terms {
            v[i] = Poly::t().power((self.norms[top] - self.norms[i]).unsigned_abs() / 2)
                * Poly::integer(weight.clone());
        }
        let vector = within::combine(&v, &self.basis, budget)?;
        let contents = vector.iter().filter(|x| !x.is_zero()).map(|x| x.split_content().0).collect_vec();
        let content = Poly::constant(&content_within(&contents, budget)?);
        let v = within::divide(&v, &content, budget)?;
        let mut row = self.form.polar_within(&v, budget)?;
        row[top] = within::dot(&v, &row, budget)?;
        self.form.gram.iter_mut().zip(&row).for_each(|(other, entry)| other[top] = entry.clone());
        (self.form.gram[top], self.basis[top]) = (row, within::divide(&vector, &content, budget)?);
        self.norms[top] -= 1;
        Ok(top)
    }

    /// Lowers norms until both leading forms are nonsingular, and then makes the coefficients small.
    fn reduced(mut self, given: &Form<Poly>, budget: &Budget) -> Result<Self, Limit> {
        let mut is_lowered = true;
        while std::mem::take(&mut is_lowered) {
            for parity in [0, 1] {
                let block = self.block(parity);
                if let Some(relation) = kernel(&self.leading_form(&block).gram, budget)?.1.first() {
                    self.lower(&block, relation, budget)?;
                    is_lowered = true;
                }
            }
        }
        let (basis, norms) = (self.short_basis(budget)?, self.norms.into_iter().sorted().collect_vec());
        let model = Self { form: primitive_restriction(given, &basis, budget)?, basis, norms };
        let (form, norms) = (&model.form, &model.norms);
        let is_bounded = iproduct!(0..norms.len(), 0..norms.len())
            .all(|(i, j)| degree(&form.gram[i][j]) <= (norms[i] + norms[j]).div_euclid(2));
        let is_tight = degree(&form.determinant(budget)?) == model.degree();
        ensure(is_bounded && is_tight, "the norms bound the entries and add up to the determinant's degree")?;
        Ok(model)
    }

    /// A basis with the same norms, in rising order. The vectors up to each norm are a space over Q, and
    /// its shortest integral ones are taken, so that no large number comes in that would have to be factored.
    fn short_basis(&self, budget: &Budget) -> Result<Matrix<Poly>, Limit> {
        let (size, mut basis) = (self.norms.len(), Matrix::new());
        for &norm in self.norms.iter().sorted().dedup() {
            let shifts =
                (0..size).flat_map(|i| (0..=(norm - self.norms[i]).div_euclid(2)).map(move |k| (i, k)));
            if shifts.clone().count() > SHORTENED_DIMENSION {
                basis.extend((0..size).filter(|&i| self.norms[i] == norm).map(|i| self.basis[i].clone()));
                continue;
            }
            let shifted = |(i, k): (usize, i64)| {
                within::scale(&self.basis[i], &Poly::t().power(k.unsigned_abs()), budget)
            };
            basis.extend(short_integral_basis(&shifts.map(shifted).collect::<Result<Vec<_>, _>>()?, budget)?);
            basis = kernel(&basis, budget)?.0.into_iter().map(|i| basis[i].clone()).collect();
        }
        Ok(basis)
    }

    /// A model whose norms are closer together, or that has an evident zero. A zero of a leading form loses
    /// 1 from its norm if the vectors that it pairs with gain 1.
    ///
    /// Only where the degree is at most 2, and the answer depends on it, are hard numbers factored.
    fn evener(&self, given: &Form<Poly>, budget: &Budget) -> Result<Option<Self>, Limit> {
        let effort = if self.degree() <= 2 { budget.clone() } else { budget.without_splitting() };
        let spread = |model: &Self| model.norms.iter().map(|norm| norm * norm).sum::<i64>();
        for block in [0, 1].map(|parity| self.block(parity)) {
            if block.iter().map(|&i| self.norms[i]).all_equal() {
                continue;
            }
            let leading = self.leading_form(&block);
            let zero = match isotropy::zero(&leading, &effort) {
                Ok(zero) => zero,
                Err(Failure::None(_)) => continue,
                Err(Failure::Unknown(Limit::Factoring(_))) if self.degree() > 2 => continue,
                Err(Failure::Unknown(limit)) => return Err(limit),
            };
            let mut model = self.clone();
            let lowered = model.lower(&block, &zero, budget)?;
            for (&i, pairing) in block.iter().zip(leading.polar_within(&zero, budget)?) {
                model.norms[i] += i64::from(i != lowered && !pairing.is_zero());
            }
            let model = model.reduced(given, budget)?;
            if spread(&model) < spread(self) || model.evident_zero().is_some() {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }
}

/// An LLL-reduced basis of the vectors over Z\[t\] in the span over Q of some independent ones.
fn short_integral_basis(vectors: &[Vec<Poly>], budget: &Budget) -> Result<Matrix<Poly>, Limit> {
    let length = vectors.iter().flatten().map(|x| x.numerators().len()).max().unwrap_or(1);
    // Integral linear forms dual to the rows show that these span every integral vector of their space.
    let (mut rows, mut duals) = (Matrix::<Integer>::new(), Matrix::<Integer>::new());
    let project = |mut v: Vec<Integer>, along: &Matrix<Integer>, by: &Matrix<Integer>| {
        for (direction, linear) in along.iter().zip(by) {
            v = within::add_multiple(&v, &-within::dot(linear, &v, budget)?, direction, budget)?;
        }
        budget.check().map(|()| v)
    };
    for v in vectors {
        let flat =
            v.iter().flat_map(|x| x.numerators().iter().cloned().pad_using(length, |_| Integer::zero()));
        let row = within::primitive(project(flat.collect(), &rows, &duals)?, budget)?;
        duals.push(project(bezout(&row, budget)?, &duals, &rows)?);
        rows.push(row);
    }
    Integer::shorten(&mut rows, budget)?;
    let vector = |row: &Vec<Integer>| row.chunks(length).map(|c| Poly::from_integers(c.to_vec())).collect();
    Ok(rows.iter().map(vector).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Norms that stay (0, 0, 2) claim an anisotropic leading form, and ⟨1, 1, −pq⟩ has a zero.
    #[test]
    fn a_leading_form_that_was_not_factored_is_not_taken_for_anisotropic() {
        let [p, q] = [10u128.pow(20) + 129, 10u128.pow(30) + 57].map(Integer::from);
        let entry = Poly::integer(-p * q) * Poly::from_coefficients([2, 0, 1]);
        let form = Form::diagonal(&[Poly::one(), Poly::one(), entry]);
        let norms = Model::new(&form, &Budget::unlimited().without_splitting()).map(|model| model.norms);
        assert!(matches!(norms, Err(Limit::Factoring(_))), "{norms:?}");
    }
}
