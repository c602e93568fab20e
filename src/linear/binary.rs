//! Linear algebra over F₂.

/// Gaussian elimination that takes vectors one at a time and reports each linear relation.
///
/// Pivots are the highest coordinates, so the sparsest coordinates should be numbered last.
#[derive(Clone, Default)]
pub(crate) struct Eliminator {
    /// For each coordinate, a vector that ends there and the set of inputs that add up to it.
    pivots: Vec<Option<[Vec<u64>; 2]>>,
    count: usize,
}

fn packed(ones: impl IntoIterator<Item = usize>) -> Vec<u64> {
    let mut words = Vec::new();
    for one in ones {
        words.resize(words.len().max(one / 64 + 1), 0);
        words[one / 64] ^= 1 << (one % 64);
    }
    words
}

impl Eliminator {
    /// Adds the sum of the listed unit vectors. If it depends on the earlier inputs, returns the
    /// numbers of inputs that add up to zero, this one last.
    pub(crate) fn insert(&mut self, ones: impl IntoIterator<Item = usize>) -> Option<Vec<usize>> {
        let mut row = [packed(ones), packed([self.count])];
        self.count += 1;
        self.pivots.resize(self.pivots.len().max(64 * row[0].len()), None);
        loop {
            while row[0].pop_if(|word| *word == 0).is_some() {}
            let Some(word) = row[0].last() else {
                return Some((0..self.count).filter(|i| row[1][i / 64] >> (i % 64) & 1 == 1).collect());
            };
            let slot = &mut self.pivots[64 * (row[0].len() - 1) + word.ilog2() as usize];
            let Some(pivot) = slot else {
                *slot = Some(row);
                return None;
            };
            for (half, other) in row.iter_mut().zip(pivot) {
                half.iter_mut().zip(other).for_each(|(x, y)| *x ^= *y);
            }
        }
    }
}
