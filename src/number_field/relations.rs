//! Smooth elements, and the products of them that have even valuations outside S.
//!
//! Let T be the primes of the base and those above S. By Dirichlet's theorem the T-units modulo squares have
//! dimension #T + r₁ + r₂. Each smooth element gives a row over F₂ that depends only on its class. So rows of
//! that rank prove, with no hypothesis, that they span all T-units and tell them apart.

use std::cell::Cell;
use std::collections::HashSet;

use itertools::Itertools;
use malachite::Integer;

use super::base::FactorBase;
use super::field::{LocalSquareClass, NumberField, pack};
use super::lattice::{Centre, MAX_INDEX};
use super::order::Element;
use super::sieve::FormSieve;
use super::symbols::{Separation, Symbols};
use crate::budget::{Budget, Limit};
use crate::domain::Domain;
use crate::linear::binary::{Bits, Eliminator, ones};
use crate::linear::{combine, scale};
use crate::poly::Poly;
use crate::poly::binary::evaluate;
use crate::ring::Ring;
use crate::word::Dice;

/// The points of a lattice in the first pass, for each prime of the base. Then sieving takes about as long
/// as moving the primes' roots to the lattice.
const POINTS_PER_PRIME: usize = 24;
const LEAST_POINTS: usize = 128;
const MOST_POINTS: usize = 1 << 24;
/// The short vectors of a prime that are tried, for each unit of patience.
const SHORT_VECTORS: usize = 100;
/// After this many passes, each twice as wide as the last, a larger base does better.
const PASSES: u32 = 7;

/// An integer of K whose primes are all in T.
pub(super) struct Relation {
    pub element: Element,
    /// Each nonzero valuation after its prime's number: first come those above S, and then the base.
    pub valuations: Vec<(usize, u32)>,
}

/// A product of relations with even valuations outside S, modulo squares.
#[derive(Clone)]
pub(crate) struct SquareClass {
    /// Its values at the [`Symbols`].
    pub symbols: u64,
    /// Its class at infinity, and then at each prime of S.
    pub local: Vec<LocalSquareClass>,
    /// The relations that it is the product of.
    pub(super) factors: Bits,
}

impl SquareClass {
    pub(crate) fn times(mut self, other: &Self) -> Self {
        self.symbols ^= other.symbols;
        self.local.iter_mut().zip(&other.local).for_each(|(class, other)| *class ^= other);
        self.factors ^= &other.factors;
        self
    }
}

/// The search for relations in one field, and their rows so far.
///
/// A row has the symbols, then 32 bits for each local class, and then the parity of each valuation. Pivots
/// are the last ones, so the rows that end before the base are the classes that are wanted.
pub(crate) struct Relations {
    pub field: NumberField,
    pub base: FactorBase,
    pub symbols: Symbols,
    pub(super) list: Vec<Relation>,
    rows: Eliminator,
    /// How many primes of K lie above S.
    pub(super) special: usize,
    seen: HashSet<[Integer; 2]>,
    dice: Dice,
}

/// What one attempt to extend the rows may spend.
#[derive(Clone, Copy)]
struct Effort {
    points: usize,
    /// How many relations in a row may depend on the earlier ones.
    patience: u32,
}

impl Relations {
    /// Starts from the rational relations.
    pub(crate) fn new(
        field: NumberField,
        base: FactorBase,
        separation: Separation,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        // The symbols should outnumber by far the dimension of the classes, which grows with the field. If
        // they fail to tell two apart, the rank is never reached.
        let count = (40 + base.primes.len() / 8).min(64);
        let symbols = Symbols::new(&field, base.bound, count, separation, budget)?;
        let (special, rows) = (field.special_primes().count(), Eliminator::default());
        let mut this = Self {
            field,
            base,
            symbols,
            list: Vec::new(),
            rows,
            special,
            seen: HashSet::new(),
            dice: Dice::default(),
        };

        let n = this.field.degree();
        let mut rational = vec![(Integer::from(-1), Vec::new())];
        rational.extend(this.field.completions.iter().map(|completion| (completion.p.clone(), Vec::new())));
        for divisor in this.base.divisors.iter().filter(|divisor| divisor.columns.len() == n) {
            rational.push((divisor.p.into(), divisor.columns.clone().map(|column| (column, 1)).collect()));
        }
        for (number, on_base) in rational {
            budget.check()?;
            this.insert(scale(this.field.order.one(), &number), on_base);
        }
        Ok(this)
    }

    /// The column of the first valuation.
    fn first_valuation(&self) -> usize {
        64 + 32 * (self.field.completions.len() + 1)
    }

    /// Adds an element with these valuations on the base, and tells whether the rank grew.
    fn insert(&mut self, element: Element, on_base: Vec<(usize, u32)>) -> bool {
        let Some(signs) = self.field.embeddings.signs(&element) else { return false };
        let (mut local, mut special) = (vec![signs], Vec::with_capacity(self.special));
        for completion in &self.field.completions {
            let start = special.len();
            special.extend(completion.primes.iter().map(|prime| prime.valuation_and_unit(&element)));
            local.push(pack(special[start..].iter().copied()));
        }
        let above = special.into_iter().map(|(valuation, _)| valuation).enumerate().filter(|(_, v)| *v > 0);
        let valuations =
            above.chain(on_base.into_iter().map(|(column, v)| (self.special + column, v))).collect_vec();

        let symbols = ones(self.symbols.of(&element, &element));
        let classes = local
            .into_iter()
            .enumerate()
            .flat_map(|(place, class)| ones(class.into()).map(move |i| 64 + 32 * place + i));
        let first = self.first_valuation();
        let odd = valuations.iter().filter(|(_, v)| v % 2 == 1).map(|(prime, _)| first + prime);
        let is_new = self.rows.insert_if_new(symbols.chain(classes).chain(odd));
        self.list.extend(is_new.then_some(Relation { element, valuations }));
        is_new
    }

    /// Tries x − zρ, for coprime x and z. Outside S all of F(x, z) at p goes to the one prime with x ≡ rz.
    /// There is no result unless it is smooth and has not been tried.
    fn try_pair(&mut self, pair: [Integer; 2]) -> Option<bool> {
        let factors = self.base.factor(self.field.outside(evaluate(&self.field.form, &pair))?, 1)?;
        let mut on_base = Vec::with_capacity(factors.len());
        for (divisor, exponent) in factors {
            let field = self.base.primes[divisor.columns.start].field;
            let [x, z] = pair.each_ref().map(|c| field.of(c));
            on_base.push((
                divisor.columns.clone().find(|&i| field.mul(self.base.primes[i].root, z) == x)?,
                exponent,
            ));
        }
        let element = self.field.linear(&pair);
        self.seen.insert(pair).then(|| self.insert(element, on_base))
    }

    /// The same for any element whose norm is squarefree outside S, so that its primes there have degree 1.
    fn try_element(&mut self, element: Element) -> Option<bool> {
        let factors = self.base.factor(self.field.outside(self.field.order.norm(&element))?, 1)?;
        let mut on_base = Vec::with_capacity(factors.len());
        for (divisor, exponent) in factors {
            let holds = |&i: &usize| {
                self.base.primes[i].value(&element, &self.base.primes[i].images(&self.field)) == 0
            };
            on_base.push((divisor.columns.clone().find(holds).filter(|_| exponent == 1)?, 1));
        }
        Some(self.insert(element, on_base))
    }

    /// How far the rank is from that of all T-units.
    fn deficit(&self) -> Result<usize, Limit> {
        let places = (self.field.degree() + self.field.embeddings.real_places) / 2;
        let deficit = (self.base.primes.len() + self.special + places).checked_sub(self.list.len());
        deficit.ok_or(Limit::Fault("Dirichlet's theorem bounds the rank of the relations"))
    }

    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    /// Whether no row ends at this prime.
    fn lacks(&self, prime: usize) -> bool {
        !self.rows.has_pivot(self.first_valuation() + prime)
    }

    /// A basis of the products with even valuations outside S.
    pub(crate) fn classes(&self) -> Vec<SquareClass> {
        let class = |(row, factors): &(Bits, Bits)| {
            let word = |start: usize, length: usize| {
                (0..length).filter(|i| row.get(start + i)).map(|i| 1 << i).sum::<u64>()
            };
            let local =
                (0..=self.field.completions.len()).map(|place| word(64 + 32 * place, 32) as u32).collect();
            SquareClass { symbols: word(0, 64), local, factors: factors.clone() }
        };
        self.rows.rows_below(self.first_valuation() + self.special).map(class).collect()
    }

    /// The class of 1.
    pub(crate) fn trivial_class(&self) -> SquareClass {
        SquareClass { symbols: 0, local: vec![0; self.field.completions.len() + 1], factors: Bits::default() }
    }

    /// Collects relations until they are complete, or until `is_enough` says so, which is asked whenever there
    /// are new classes. Tells whether it came to either before the search stalled.
    pub(crate) fn collect(
        &mut self,
        mut is_enough: impl FnMut(&Self) -> bool,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        let sieves = Centre::all(&self.field)
            .into_iter()
            .map(|centre| FormSieve::new(centre, &self.base))
            .collect_vec();
        let (mut sieves, mut asked) = (sieves.iter().cycle(), None);
        let mut is_done = |this: &Self| {
            let count = Some(this.rows.rows_below(this.first_valuation() + this.special).count());
            Ok::<_, Limit>(
                this.deficit()? == 0 || (std::mem::replace(&mut asked, count) != count && is_enough(this)),
            )
        };
        for pass in 0..PASSES {
            let points = (POINTS_PER_PRIME * self.base.primes.len()).max(LEAST_POINTS);
            let effort = Effort { points: (points << pass).min(MOST_POINTS), patience: 3 << pass };
            // Going down the base, each prime that no row ends at gets relations that hold it.
            for column in (0..self.base.primes.len()).rev() {
                if self.lacks(self.special + column) {
                    budget.report(|| {
                        format!("sieving, {} of {} relations", self.list.len(), self.base.primes.len())
                    });
                    let prime = self.base.primes[column];
                    self.sieve(
                        &mut sieves,
                        (prime.field.p().into(), Some(&prime.root.into())),
                        effort,
                        budget,
                    )?;
                    if is_done(self)? {
                        return Ok(true);
                    }
                }
            }
            for (q, root) in self.special_lattices(budget)? {
                self.sieve(&mut sieves, (q, root.as_ref()), effort, budget)?;
                if is_done(self)? {
                    return Ok(true);
                }
            }
            for prime in (0..self.special).rev() {
                if self.lacks(prime) {
                    self.reach_special(prime, &mut sieves, effort, budget)?;
                    if is_done(self)? {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }

    /// The lattices of the roots of F modulo each prime of S that has a prime above it without a row, and then
    /// that of all pairs once for each centre.
    fn special_lattices(&self, budget: &Budget) -> Result<Vec<(i64, Option<Integer>)>, Limit> {
        let (mut lattices, mut first) = (Vec::new(), 0);
        for completion in &self.field.completions {
            let is_lacking = (first..first + completion.primes.len()).any(|prime| self.lacks(prime));
            first += completion.primes.len();
            let Some(q) = i64::try_from(&completion.p).ok().filter(|&q| is_lacking && q <= MAX_INDEX) else {
                continue;
            };
            let roots =
                Poly::from_coefficients(self.field.form.clone()).roots_modulo(&completion.p, budget)?;
            lattices.extend(roots.into_iter().map(|root| (q, Some(root))));
            lattices
                .extend(self.field.form[self.field.degree()].checked_div(&completion.p).map(|_| (q, None)));
        }
        lattices.extend(vec![(1, None); self.field.embeddings.real_places.max(1)]);
        Ok(lattices)
    }

    fn sieve<'a>(
        &mut self,
        sieves: &mut impl Iterator<Item = &'a FormSieve>,
        lattice: (i64, Option<&Integer>),
        effort: Effort,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let sieve = sieves.next().ok_or(Limit::Fault("a form has a root"))?;
        let pairs = sieve.candidates(&self.field, lattice, effort.points);
        self.try_all(pairs, Self::try_pair, effort, budget)
    }

    /// Small elements of a prime above S, without end.
    fn short_vectors(
        &mut self,
        prime: usize,
        budget: &Budget,
    ) -> Result<impl Iterator<Item = Element> + Clone + use<>, Limit> {
        let n = self.field.degree();
        let ideal = self
            .field
            .special_primes()
            .nth(prime)
            .ok_or(Limit::Fault("the prime is above S"))?
            .space
            .lattice();
        // Each shape of the norm has short vectors of its own.
        let mut sizes = (0..n).map(|_| self.dice.below(16) as f64).collect_vec();
        (self.field.embeddings.real_places..n).step_by(2).for_each(|i| sizes[i + 1] = sizes[i]);
        let (basis, mut dice) = (self.field.embeddings.reduce(ideal, &sizes, budget)?, self.dice.clone());
        Ok((0u32..).map(move |count| {
            let reach = 1 + f64::from(count).powf(1.0 / n as f64) as u64 / 2;
            let weights = (0..n).map(|_| Integer::from(dice.below(2 * reach + 1)) - Integer::from(reach));
            combine(&weights.collect_vec(), &basis)
        }))
    }

    /// Relations at a prime above S that no x − zρ reaches: where the form's order is not maximal, or the prime
    /// is large. Its small elements have norms near √|D|, which in a large field are seldom smooth. One that has
    /// only primes of one word then serves, and those primes join the base with relations of their own.
    fn reach_special<'a>(
        &mut self,
        prime: usize,
        sieves: &mut impl Iterator<Item = &'a FormSieve>,
        effort: Effort,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let (elements, has_smooth) = (self.short_vectors(prime, budget)?, Cell::new(false));
        let attempt = |this: &mut Self, element| {
            let result = if this.lacks(prime) { this.try_element(element) } else { Some(false) };
            result.inspect(|_| has_smooth.set(true))
        };
        let count = SHORT_VECTORS * effort.patience as usize;
        self.try_all(elements.clone().take(count), attempt, effort, budget)?;

        for element in elements.take(if has_smooth.get() { 0 } else { count }) {
            let Some(primes) = self.larger_primes(&element, budget)? else { continue };
            for column in self.base.adjoin(&primes, &self.field, budget)? {
                let larger = self.base.primes[column];
                for doubling in 0..PASSES / 2 {
                    if self.lacks(self.special + column) {
                        let effort =
                            Effort { points: (effort.points << doubling).min(MOST_POINTS), ..effort };
                        self.sieve(
                            sieves,
                            (larger.field.p().into(), Some(&larger.root.into())),
                            effort,
                            budget,
                        )?;
                    }
                }
            }
            self.try_element(element);
            break;
        }
        Ok(())
    }

    /// The primes of a norm beyond the base, if it is squarefree outside S and they could join the base.
    fn larger_primes(&self, element: &Element, budget: &Budget) -> Result<Option<Vec<u32>>, Limit> {
        let Some(norm) = self.field.outside(self.field.order.norm(element)) else { return Ok(None) };
        let mut primes = Vec::new();
        for (p, exponent) in Integer::from(norm).factor(budget)?.primes {
            match u32::try_from(&p) {
                Ok(p) if exponent == 1 && self.base.divisors.iter().any(|divisor| divisor.p == p) => {}
                Ok(p) if exponent == 1 && p > self.symbols.largest() => primes.push(p),
                _ => return Ok(None),
            }
        }
        Ok(Some(primes))
    }

    /// Tries candidates until they end, the rank is full, or the effort's patience is used up.
    fn try_all<T>(
        &mut self,
        candidates: impl Iterator<Item = T>,
        attempt: impl Fn(&mut Self, T) -> Option<bool>,
        effort: Effort,
        budget: &Budget,
    ) -> Result<(), Limit> {
        budget.check()?;
        let mut failures = 0;
        for (count, candidate) in candidates.enumerate() {
            if count % 64 == 63 {
                budget.check()?;
            }
            match attempt(self, candidate) {
                Some(true) => failures = 0,
                Some(false) => failures += 1,
                None => {}
            }
            if failures == effort.patience || self.deficit()? == 0 {
                break;
            }
        }
        Ok(())
    }
}
