//! The sieve proper: sums of logarithms over the interval, and the places where they are large.

use super::base::{FactorBase, LANES, SHORT_BOUND, groups};
use crate::vector::{Unit, lanes};

/// A sum of logs for each place, and waste beyond the interval. It is so long that no index needs checking.
#[repr(align(64))]
pub(super) struct Marks(pub [u8; SHORT_BOUND + (1 << 16)]);

/// The primes that divide the interval into more parts than this are sieved with one by one.
const FEW_STEPS: usize = 4;

impl Marks {
    pub(super) fn new() -> Box<Self> {
        Box::new(Self([0; _]))
    }

    #[inline(always)]
    fn add(&mut self, place: usize, log: u16) {
        self.0[place] = self.0[place].wrapping_add(log as u8);
    }

    /// Adds each prime's log wherever it divides the value, on top of 128 less the threshold.
    ///
    /// The time goes to the stores. No branch depends on a root: the last step is taken even if it is waste.
    #[inline(always)]
    pub(super) fn sieve(&mut self, unit: impl Unit, base: &FactorBase, [first, second]: &[Vec<u16>; 2]) {
        let interval = base.interval.min(SHORT_BOUND);
        self.0[..interval].fill(128 - base.threshold);
        let frequent = base.primes.partition_point(|&p| p as usize * FEW_STEPS < interval);
        let frequent = (frequent / LANES * LANES).max(base.unsieved);
        let (primes, logs) = (&base.short[..frequent], &base.logs[..frequent]);
        let roots = [&first[..frequent], &second[..frequent]];
        for i in base.unsieved..frequent {
            let (p, log, first, second, mut start) = (primes[i], logs[i], roots[0][i], roots[1][i], 0);
            while start < interval {
                self.add(start + usize::from(first), log);
                self.add(start + usize::from(second), log);
                start += usize::from(p);
            }
        }
        // The others go in groups that share a log. Their waste is kept to one cache line.
        let waste = [
            unit.shorts(&lanes(|i| (interval + i) as u16)),
            unit.shorts(&lanes(|i| (interval + LANES + i) as u16)),
        ];
        let (primes, first, second) =
            (groups(&base.short[..base.primes.len()]), groups(first), groups(second));
        for group in frequent / LANES..primes.len() {
            let (mut first, mut second) = (unit.shorts(&first[group]), unit.shorts(&second[group]));
            let (log, least, mut start) =
                (base.logs[group * LANES + LANES / 2], base.primes[group * LANES], 0);
            while start < interval {
                let places = [
                    unit.numbers(unit.min_shorts(first, waste[0])),
                    unit.numbers(unit.min_shorts(second, waste[1])),
                ];
                // Loading each place from memory is quicker than extracting it from a register.
                let [firsts, seconds] = std::hint::black_box(&places);
                for i in 0..LANES {
                    self.add(firsts[i].into(), log);
                    self.add(seconds[i].into(), log);
                }
                let steps = unit.shorts(&primes[group]);
                (first, second) = (unit.add_shorts(first, steps), unit.add_shorts(second, steps));
                start += least as usize;
            }
        }
    }

    /// The places whose mark has reached 128.
    #[inline(always)]
    pub(super) fn high_places<'a>(
        &self,
        unit: impl Unit,
        base: &FactorBase,
        ones: &'a mut Ones,
    ) -> &'a [u16] {
        let halves = self.0[..base.interval].as_chunks().0;
        ones.list(
            halves.len() / 2,
            #[inline(always)]
            |i| {
                u64::from(unit.high_bits(&halves[2 * i]))
                    | u64::from(unit.high_bits(&halves[2 * i + 1])) << 32
            },
        )
    }
}

/// Room to list the ones of a sparse string of at most 2¹⁶ bits.
pub(super) struct Ones {
    /// The words that have ones left, and the positions where they start.
    words: Box<[(u64, u16); 1 << 10]>,
    positions: Vec<u16>,
}

impl Ones {
    pub(super) fn new() -> Self {
        Self { words: Box::new([(0, 0); _]), positions: Vec::new() }
    }

    /// The positions of the ones in `count` words: the first of each word, then the second of each, and so on.
    /// That takes no unpredictable branch for each.
    #[inline(always)]
    pub(super) fn list(&mut self, count: usize, word: impl Fn(usize) -> u64) -> &[u16] {
        let (words, mut left) = (&mut *self.words, 0);
        for i in 0..count {
            let word = word(i);
            words[left % words.len()] = (word, 64 * i as u16);
            left += usize::from(word != 0);
        }
        self.positions.clear();
        while left > 0 {
            for i in 0..std::mem::take(&mut left) {
                let (word, start) = words[i];
                self.positions.push(start + word.trailing_zeros() as u16);
                words[left] = (word & (word - 1), start);
                left += usize::from(word & (word - 1) != 0);
            }
        }
        &self.positions
    }
}
