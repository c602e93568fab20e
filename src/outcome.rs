//! The three kinds of answer, and the witnesses for "none".

use malachite::Integer;

use crate::budget::Limit;
use crate::domain::Domain;
use crate::field::fraction::Fraction;
use crate::integer::symbol::Place;
use crate::poly::Poly;

/// The answer to a question of existence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Outcome<T> {
    /// A solution, checked exactly.
    Solved(T),
    /// There is no solution, for this reason.
    None(Obstruction),
    /// The question is still open.
    Unknown(Limit),
}

impl<T> Outcome<T> {
    /// The solution, if one was found.
    pub fn solved(self) -> Option<T> {
        match self {
            Self::Solved(solution) => Some(solution),
            _ => None,
        }
    }
}

/// Why there is no solution: most often a completion or a specialisation that has none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstruction {
    /// Over Q: there is no real, or no p-adic, solution.
    Local(Place),
    /// Over Q(t): no residue form at this irreducible polynomial has a zero.
    Residue(Poly),
    /// Over Q(t): no residue form at t = ∞ has a zero.
    Infinity,
    /// Over Q(t): the fibre t = `at` is smooth and has no solution at `place`.
    Fibre {
        /// The value of t.
        at: Fraction<Integer>,
        /// Where the fibre has no point.
        place: Place,
    },
    /// The zeros of a quadratic form fill linear spaces, on each of which some coordinate vanishes.
    VanishingCoordinate,
    /// The problem's elliptic curve has rank 0, by descent, and none of its torsion points gives a solution.
    RankZero,
    /// Over Q(t): the form reduces to G₀ + t·G₁, where G₀ and G₁ have no common zero over Q, and so it has
    /// no zero (Amer and Brumer). Their common zeros are a curve with no point at the one place, or lie in
    /// two hyperplanes, with a place for each.
    Pencil(Vec<Place>),
    /// A surface is fibred in conics, and at least four fibres are pairs of conjugate lines in every model.
    /// So it has no birational parametrization (Iskovskikh), though it may have many points.
    SingularFibres {
        /// The variable that is constant on each conic.
        variable: String,
        /// Irreducible polynomials, with t for that variable, whose roots are such fibres.
        primes: Vec<Poly>,
        /// Whether the fibre at infinity is one.
        at_infinity: bool,
    },
    /// A curve has this positive genus, and so no parametrization, though it may have many points.
    Genus(usize),
    /// A curve of genus one covers its Jacobian, whose generators are known by descent. No combination of them is the
    /// image of a rational point. For rank 0 this is [`Obstruction::RankZero`].
    NoLift {
        /// The rank of the Jacobian.
        rank: usize,
    },
    /// Elimination ends in a contradiction, in a polynomial with no rational root, or in points that are no solutions.
    Elimination,
    /// No solution has all its values positive, as the signs on the real points show.
    NotPositive,
}

impl Obstruction {
    /// The real place of Q, or t = ∞.
    pub(crate) fn at_infinity<R: Domain>() -> Self {
        R::parameter().map_or(Self::Local(Place::Real), |_| Self::Infinity)
    }

    /// The obstruction at a prime of either domain.
    pub(crate) fn at<R: Domain>(prime: &R) -> Self {
        match prime.coefficients().0 {
            [p] => Self::Local(Place::Prime(p.clone())),
            coefficients => Self::Residue(Poly::from_coefficients(coefficients.iter().cloned())),
        }
    }
}

/// An [`Outcome`] in the shape that `?` works on.
pub(crate) type Attempt<T> = Result<T, Failure>;

/// Why there is no solution to return.
#[derive(Debug)]
pub enum Failure {
    None(Obstruction),
    Unknown(Limit),
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        Self::Unknown(limit)
    }
}

impl From<Obstruction> for Failure {
    fn from(obstruction: Obstruction) -> Self {
        Self::None(obstruction)
    }
}

pub(crate) fn outcome<T>(attempt: Attempt<T>) -> Outcome<T> {
    match attempt {
        Ok(solution) => Outcome::Solved(solution),
        Err(Failure::None(obstruction)) => Outcome::None(obstruction),
        Err(Failure::Unknown(limit)) => Outcome::Unknown(limit),
    }
}
