//! The order of work: every piece gets a short look, and only then, if solutions are lacking, all the time.

use itertools::Itertools;

use super::base::SolveBase;
use super::case::{Case, Solutions};
use super::collector::Collector;
use super::piece::Piece;
use super::search::SmallSearch;
use super::solver::{Solver, TRIES};
use super::split::{self, Split};
use super::system::{MAX_SOLUTIONS, SolveOptions, System};
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::outcome::Obstruction;
use crate::ring::Ring;
use crate::variety::point::Point;

/// After so many steps of splitting, the pieces that are left are only searched.
const MOST_STEPS: usize = 5000;

impl<R: SolveBase> System<R> {
    /// Recognises the system, and lists small solutions. The cases of the answer describe all the others, where a
    /// solver applies. A `known` solution spares the search for a first point.
    ///
    /// # Errors
    /// If `known` is no solution, or an option is out of range or does not suit the field. A limit is part of
    /// the answer, which keeps what was found before it.
    ///
    /// ```
    /// use conica::{Budget, Integer, SolveOptions, System};
    ///
    /// let system: System<Integer> = "x^3 + y^3 = 17".parse()?;
    /// let mut options = SolveOptions::default();
    /// options.positive = true;
    /// let solutions = system.solve(None, &options, &Budget::default())?;
    /// assert_eq!(solutions.points[0].to_string(), "(104940/40831, 11663/40831)");
    /// # Ok::<(), conica::Error>(())
    /// ```
    pub fn solve(
        &self,
        known: Option<&Point<R>>,
        options: &SolveOptions,
        budget: &Budget,
    ) -> Result<Solutions<R>, Error> {
        if !(1..=MAX_SOLUTIONS).contains(&options.target()) {
            return Err(Error::invalid(format!("from 1 to {MAX_SOLUTIONS} solutions can be asked for")));
        } else if options.positive && R::parameter().is_some() {
            return Err(Error::invalid("only solutions over Q can be positive"));
        }
        let known = known.map(|point| self.accept(point)).transpose()?;
        let found = Collector::new(self, options);
        let mut driver =
            Driver { system: self, known, found, cases: Vec::new(), steps: 0, contradiction: None, budget };
        let limit = driver.run(options).err();
        match limit {
            Some(limit) if limit.is_fault() => Err(limit.into()),
            limit => Ok(driver.into_solutions(options, limit)),
        }
    }

    fn accept(&self, point: &Point<R>) -> Result<Point<R>, Error> {
        let accepted = Point::of_vector(self.space.coordinates_of(point)?.to_vec(), self.space.projective);
        accepted
            .filter(|point| self.contains(point))
            .ok_or_else(|| Error::invalid("the point is not a solution"))
    }
}

struct Driver<'a, R> {
    system: &'a System<R>,
    known: Option<Point<R>>,
    found: Collector<R>,
    /// Each with its piece, if more work on that could find more.
    cases: Vec<(Case<R>, Option<Task<R>>)>,
    steps: usize,
    /// Why the system itself is evidently empty. The reason of a part says nothing of the whole.
    contradiction: Option<Obstruction>,
    budget: &'a Budget,
}

/// A piece that splits no further.
struct Task<R> {
    piece: Piece<R>,
    /// Whether its equations are known to be irreducible.
    is_reduced: bool,
}

impl<R: SolveBase> Driver<'_, R> {
    fn run(&mut self, options: &SolveOptions) -> Result<(), Limit> {
        let whole = Piece::whole(self.system, options.positive);
        if let Some(point) = &self.known {
            self.found.offer(point.homogeneous.clone(), self.budget)?;
        }
        // The evident solutions are kept even if the splitting takes all the time.
        if whole.equations.iter().any(|f| f.degree() > 4) {
            SmallSearch::new(&whole, Vec::new()).all(
                TRIES[0] / 10,
                self.found.target,
                &mut self.found,
                self.budget,
            )?;
        }
        self.split(vec![whole])?;
        let mut next = 0;
        while next < self.cases.len() && self.found.len() < self.found.target {
            if let Some(task) = self.cases[next].1.take() {
                let (case, parts) = self.solve(&task, true)?;
                let first = &mut self.cases[next].0;
                // A limit may cut in before this look has got as far as the first.
                let is_behind = first.variety != case.variety
                    || first.elliptic.is_some() && case.elliptic.is_none()
                    || first.parametrization.is_some() && case.parametrization.is_none();
                if is_behind && case.limit.is_some() {
                    first.limit = case.limit;
                } else {
                    *first = case;
                }
                self.split(parts)?;
            }
            next += 1;
        }
        Ok(())
    }

    /// Takes the pieces in order, each with all its parts before the next.
    fn split(&mut self, pieces: Vec<Piece<R>>) -> Result<(), Limit> {
        let mut waiting = pieces.into_iter().rev().collect_vec();
        while let Some(piece) = waiting.pop() {
            self.steps += 1;
            let step =
                if self.steps > MOST_STEPS { Split::Stuck } else { split::step(piece.clone(), self.budget)? };
            let task = match step {
                Split::Empty(obstruction) => {
                    self.contradiction = (self.steps == 1).then_some(obstruction);
                    continue;
                }
                Split::Parts(parts) => {
                    waiting.extend(parts.into_iter().rev());
                    continue;
                }
                Split::Reduced(piece) if piece.unknowns.len() == usize::from(piece.projective) => {
                    self.found.offer_on(&piece, &vec![Fraction::one(); piece.back.len()], self.budget)?;
                    continue;
                }
                Split::Reduced(piece) => Task { piece, is_reduced: true },
                Split::Stuck => Task { piece, is_reduced: false },
            };
            let (case, parts) = self.solve(&task, false)?;
            let is_open = case.limit.is_some();
            self.cases.push((case, is_open.then_some(task)));
            waiting.extend(parts.into_iter().rev());
        }
        Ok(())
    }

    /// A limit on one case is kept with it, and the others go on if they can.
    fn solve(&mut self, task: &Task<R>, is_thorough: bool) -> Result<(Case<R>, Vec<Piece<R>>), Limit> {
        let mut solver = Solver {
            piece: &task.piece,
            case: Case::of(&task.piece, &self.system.space),
            parts: Vec::new(),
            space: &self.system.space,
            known: self.known.as_ref(),
            found: &mut self.found,
            is_thorough,
            budget: self.budget.clone(),
        };
        match if task.is_reduced { solver.recognise() } else { solver.search() } {
            Ok(()) => Ok((solver.case, solver.parts)),
            Err(limit) if limit.is_fault() => Err(limit),
            Err(limit) => Ok((Case { limit: Some(limit), is_exhausted: false, ..solver.case }, Vec::new())),
        }
    }

    fn into_solutions(self, options: &SolveOptions, limit: Option<Limit>) -> Solutions<R> {
        let (mut cases, mut points) =
            (self.cases.into_iter().map(|(case, _)| case).collect_vec(), self.found.into_points());
        let is_finite = limit.is_none() && cases.iter().all(|case| case.is_exhausted);
        let listed = if is_finite { options.count.unwrap_or(usize::MAX) } else { options.target() };
        let is_complete = is_finite && points.len() <= listed;
        points.truncate(listed);
        if !points.is_empty() {
            // The record describes the first case, so that is one with solutions if any is. The sort is stable.
            cases.sort_by_key(|case| {
                case.obstruction.is_some() || case.is_exhausted && case.elliptic.is_none()
            });
        }
        let mut obstruction = None;
        if is_complete && points.is_empty() {
            // The points that elimination leaves may be solutions that are not positive.
            let general = if options.positive { Obstruction::NotPositive } else { Obstruction::Elimination };
            for case in &mut cases {
                let reason = if case.elliptic.is_some() { Obstruction::RankZero } else { general.clone() };
                case.obstruction.get_or_insert(reason);
            }
            let first = cases.first().and_then(|case| case.obstruction.clone());
            obstruction = first.or(self.contradiction).or(Some(general));
        }
        let reason = || {
            let open = cases.iter().find_map(|case| case.limit.clone());
            let too_few = || Limit::Search("small values of the parameters gave too few solutions".into());
            let is_vague = matches!(limit, None | Some(Limit::Time));
            if is_vague { open.or(limit.clone()) } else { limit.clone() }.unwrap_or_else(too_few)
        };
        let limit = (!is_complete && points.len() < options.count.unwrap_or(1)).then(reason);
        Solutions { points, is_finite, is_complete, cases, obstruction, limit }
    }
}
