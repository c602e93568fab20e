//! The intersections of two quadrics that cover one 2-covering y² = g(r, s).

use malachite::Integer;

use crate::budget::{Budget, Limit};
use crate::genus_one::pair::{Models, OcticModels};
use crate::linear::form::Form;
use crate::search::lattice::{self, octic};

/// Which descent a [`QuadricCovering`] comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Level {
    /// A double cover of the 2-covering, whose Jacobian is a 2-isogenous curve.
    Third,
    /// A 4-covering of the same elliptic curve.
    Fourth,
    /// A 4-covering that is searched through its double covers.
    Fifth,
}

/// Where the points of a pair of quadrics are looked for. Work is in lattices, for each unit of the weight.
pub(crate) enum CoveringModels {
    Pair(Box<Models>),
    Octic(OcticModels),
}

impl From<Models> for CoveringModels {
    fn from(models: Models) -> Self {
        Self::Pair(Box::new(models))
    }
}

impl CoveringModels {
    /// How many there are.
    pub(crate) fn count(&self) -> usize {
        match self {
            Self::Pair(models) => models.count(),
            Self::Octic(models) => models.count(),
        }
    }

    pub(crate) fn weight(&self) -> f64 {
        match self {
            Self::Pair(models) => models.weight(),
            Self::Octic(models) => models.count() as f64,
        }
    }

    pub(crate) fn follow_arcs(&mut self, budget: &Budget) -> Result<(), Limit> {
        match self {
            Self::Pair(models) => models.follow_arcs(budget),
            Self::Octic(_) => Ok(()),
        }
    }

    /// About the largest coordinate that this work reaches.
    pub(crate) fn radius(&self, work: f64) -> f64 {
        match self {
            Self::Pair(_) => lattice::radius_for(work),
            Self::Octic(_) => octic::radius_for(work),
        }
    }

    /// Whether the search's arithmetic goes that far.
    pub(crate) fn can_spend(&self, work: f64) -> bool {
        self.radius(work)
            <= if matches!(self, Self::Pair(_)) { lattice::MAX_BOUND as f64 } else { octic::MAX_RADIUS }
    }

    fn height(&self, work: f64) -> f64 {
        match self {
            Self::Pair(models) => models.height(self.radius(work)),
            Self::Octic(models) => models.height(self.radius(work)),
        }
    }

    /// Some zero of the pair that this work finds.
    pub(crate) fn point(&self, work: f64, budget: &Budget) -> Result<Option<Vec<Integer>>, Limit> {
        match self {
            Self::Pair(models) => models.point(self.radius(work), budget),
            Self::Octic(models) => models.point(work, budget),
        }
    }
}

/// One curve above a 2-covering.
pub(crate) struct QuadricCovering {
    pub models: CoveringModels,
    /// r and s as quadratic forms on it. Without those, they are its first two coordinates.
    pub line: Option<[Form<Integer>; 2]>,
}

impl QuadricCovering {
    /// The (r, s) below a point.
    pub(crate) fn image(&self, x: &[Integer]) -> [Integer; 2] {
        [0, 1].map(|i| self.line.as_ref().map_or_else(|| x[i].clone(), |line| line[i].value(x)))
    }
}

/// Curves of one level, such that each rational point of the 2-covering lifts to one of them.
pub(crate) struct CoveringsAbove {
    pub level: Level,
    pub list: Vec<QuadricCovering>,
}

impl CoveringsAbove {
    /// About the height on the elliptic curve of the points that this work on each model would find.
    pub(crate) fn height(&self, work: f64) -> f64 {
        let least = self.list.iter().map(|covering| covering.models.height(work)).fold(f64::MAX, f64::min);
        // On the isogenous curve the height is double.
        if self.level == Level::Third { least / 2.0 } else { least }
    }
}
