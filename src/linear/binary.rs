//! Linear algebra over F₂: on vectors of any length, and on those that fit in two words.

use std::ops::BitXorAssign;

/// A vector of any length.
#[derive(Clone, Default)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    pub(crate) fn get(&self, index: usize) -> bool {
        self.0.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1)
    }

    /// The positions of the ones, in rising order.
    pub(crate) fn ones(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(i, &word)| ones(word).map(move |bit| 64 * i + bit))
    }

    /// Drops the zeros at the end, and returns the position of the last one.
    fn trim(&mut self) -> Option<usize> {
        while self.0.pop_if(|word| *word == 0).is_some() {}
        self.0.last().map(|word| 64 * (self.0.len() - 1) + word.ilog2() as usize)
    }
}

/// The sum of the listed unit vectors.
impl FromIterator<usize> for Bits {
    fn from_iter<I: IntoIterator<Item = usize>>(ones: I) -> Self {
        let mut words = Vec::new();
        for one in ones {
            words.resize(words.len().max(one / 64 + 1), 0);
            words[one / 64] ^= 1 << (one % 64);
        }
        Self(words)
    }
}

impl BitXorAssign<&Self> for Bits {
    fn bitxor_assign(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(x, y)| *x ^= y);
    }
}

/// The positions of the ones of a word, in rising order.
pub(crate) fn ones(word: u64) -> impl Iterator<Item = usize> + Clone {
    let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// Gaussian elimination that takes vectors one at a time and reports each linear relation.
///
/// Pivots are the highest coordinates, so the sparsest coordinates should be numbered last.
#[derive(Clone, Default)]
pub(crate) struct Eliminator {
    /// For each coordinate, a vector that ends there and the set of inputs that add up to it.
    pivots: Vec<Option<(Bits, Bits)>>,
    count: usize,
}

impl Eliminator {
    /// Takes the next input as a pivot, or else returns the inputs that add up to zero.
    fn eliminate(&mut self, mut row: Bits) -> Option<Bits> {
        let mut inputs = Bits::from_iter([self.count]);
        self.pivots.resize(self.pivots.len().max(64 * row.0.len()), None);
        while let Some(last) = row.trim() {
            let Some((pivot, its_inputs)) = &self.pivots[last] else {
                self.pivots[last] = Some((row, inputs));
                return None;
            };
            row ^= pivot;
            inputs ^= its_inputs;
        }
        Some(inputs)
    }

    /// Adds the sum of the listed unit vectors. If it depends on the earlier inputs, returns the
    /// numbers of inputs that add up to zero, this one last.
    pub(crate) fn insert(&mut self, ones: impl IntoIterator<Item = usize>) -> Option<Vec<usize>> {
        let relation = self.eliminate(ones.into_iter().collect());
        self.count += 1;
        relation.map(|inputs| inputs.ones().collect())
    }

    /// Adds it only if it is independent, and tells whether it was. Otherwise it gets no number.
    pub(crate) fn insert_if_new(&mut self, ones: impl IntoIterator<Item = usize>) -> bool {
        let is_new = self.eliminate(ones.into_iter().collect()).is_none();
        self.count += usize::from(is_new);
        is_new
    }

    /// Whether some sum of the inputs ends at this coordinate.
    pub(crate) fn has_pivot(&self, coordinate: usize) -> bool {
        self.pivots.get(coordinate).is_some_and(Option::is_some)
    }

    /// A basis of the sums of inputs that vanish from coordinate `end` on, each with its inputs.
    pub(crate) fn rows_below(&self, end: usize) -> impl Iterator<Item = &(Bits, Bits)> {
        self.pivots.iter().take(end).flatten()
    }
}

/// A subspace of F₂¹²⁸ in echelon form. Unlike an [`Eliminator`] it keeps no relations, and a vector is a
/// plain number, which the descents test and hash in their inner loops.
#[derive(Clone, Default)]
pub(crate) struct Span(Vec<u128>);

impl Span {
    pub(crate) fn dimension(&self) -> usize {
        self.0.len()
    }

    /// The least vector in the same coset.
    pub(crate) fn reduce(&self, v: impl Into<u128>) -> u128 {
        self.0.iter().fold(v.into(), |v, &row| v.min(v ^ row))
    }

    pub(crate) fn contains(&self, v: impl Into<u128>) -> bool {
        self.reduce(v) == 0
    }

    /// Tells whether the span grew.
    pub(crate) fn insert(&mut self, v: impl Into<u128>) -> bool {
        let rest = self.reduce(v);
        self.0.extend((rest != 0).then_some(rest));
        self.0.sort_unstable_by(|a, b| b.cmp(a));
        rest != 0
    }

    /// Those of `vectors` that extend this span, each beyond the ones before it.
    pub(crate) fn extension(&self, vectors: &[u64]) -> Vec<u64> {
        let mut span = self.clone();
        vectors.iter().copied().filter(|&v| span.insert(v)).collect()
    }
}

impl FromIterator<u64> for Span {
    fn from_iter<I: IntoIterator<Item = u64>>(vectors: I) -> Self {
        let mut span = Self::default();
        vectors.into_iter().for_each(|v| _ = span.insert(v));
        span
    }
}

/// Every sum of up to 64 vectors, 0 first.
pub(crate) fn sums(basis: Vec<u64>) -> impl Iterator<Item = u64> + Clone {
    let last = basis.iter().fold(0, |mask: u64, _| mask << 1 | 1);
    (0..=last).map(move |mask| ones(mask).fold(0, |sum, i| sum ^ basis[i]))
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn an_eliminator_names_the_inputs_of_a_relation() {
        let mut eliminator = Eliminator::default();
        assert_eq!([[1, 100], [2, 100]].map(|ones| eliminator.insert(ones)), [None, None]);
        assert!(!eliminator.insert_if_new([1, 2]) && eliminator.has_pivot(2) && !eliminator.has_pivot(1));
        assert_eq!(eliminator.insert([1, 2]), Some(vec![0, 1, 2]));
        let [(row, inputs)] = eliminator.rows_below(64).collect_vec()[..] else { panic!("one is expected") };
        assert_eq!([row, inputs].map(|bits| bits.ones().collect_vec()), [[1, 2], [0, 1]]);
    }

    #[test]
    fn a_span_holds_its_sums_and_nothing_else() {
        let span = Span::from_iter([0b110, 0b011, 0b101]);
        assert_eq!(
            (0..8u64).filter(|&v| span.contains(v)).collect_vec(),
            sums(vec![0b110, 0b011]).sorted().collect_vec()
        );
        assert_eq!((span.dimension(), span.extension(&[0b101, 0b100, 0b010])), (2, vec![0b100]));
    }
}
