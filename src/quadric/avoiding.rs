//! A point of a quadric at which no denominator vanishes.

use itertools::Itertools;

use super::base::QuadricBase;
use super::isotropy::Parts;
use crate::budget::{Budget, Limit, ensure};
use crate::linear::form::Form;
use crate::linear::{combine, is_zero_vector};
use crate::outcome::{Attempt, Failure};
use crate::variety::open::OpenSet;
use crate::variety::point::Point;
use crate::word::Dice;

/// How many vectors of each size are tried.
const TRIES: usize = 64;

/// A point of the quadric in `open`, from any point of it.
///
/// The chords through a smooth point reach a dense set. Without one the rational points are the vertices, and if
/// `open` has none of those, the obstruction to a smooth point rules out every solution.
pub(super) fn point<R: QuadricBase>(
    form: &Form<R>,
    start: Point<R>,
    open: &OpenSet<R>,
    budget: &Budget,
) -> Attempt<Point<R>> {
    let Point { homogeneous: start, projective } = start;
    if open.contains(&start, budget)? {
        return Ok(Point { homogeneous: start, projective });
    }
    let parts = Parts::new(form, budget)?;
    let is_smooth = !is_zero_vector(&form.polar_within(&start, budget)?);
    let point = match if is_smooth { Ok(start) } else { parts.smooth_zero(budget) } {
        Ok(zero) => {
            smallest_image(form.size(), |w| form.second_intersection(&zero, w), projective, open, budget)?
        }
        Err(_) if open.meets_span(&parts.radical, budget)? => {
            smallest_image(parts.radical.len(), |w| combine(w, &parts.radical), projective, open, budget)?
        }
        Err(failure) => return Err(failure),
    };
    ensure(form.value_within(&point.homogeneous, budget)?.is_zero(), "the point is on the quadric")?;
    Ok(point)
}

/// The smallest point in `open` among the images of some vectors of this length, whose entries grow until there is one.
fn smallest_image<R: QuadricBase>(
    length: usize,
    image: impl Fn(&[R]) -> Vec<R>,
    projective: bool,
    open: &OpenSet<R>,
    budget: &Budget,
) -> Attempt<Point<R>> {
    let mut dice = Dice::default();
    for size in (0..30).map(|round| 1u64 << round) {
        let mut vector =
            || (0..length).map(|_| R::integer(dice.below(2 * size + 1)) - R::integer(size)).collect_vec();
        let images = (0..TRIES).map(|_| {
            budget.check()?;
            Point::of_vector_within(image(&vector()), projective, budget)
        });
        let points = open.select(images.flatten_ok().try_collect()?, budget)?;
        if let Some(point) = points.into_iter().min_by(Point::cmp_height) {
            return Ok(point);
        }
    }
    Err(Failure::Unknown(Limit::Search("a denominator vanishes at every point that was tried".into())))
}
