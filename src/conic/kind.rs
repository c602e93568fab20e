//! The classification of conics.

/// The shape of a conic. Over Q(t), signs are those for large t.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// An irreducible projective conic.
    Smooth,
    /// An ellipse with real points.
    Ellipse,
    /// An ellipse without real points.
    ImaginaryEllipse,
    /// A parabola.
    Parabola,
    /// A hyperbola.
    Hyperbola,
    /// Two rational lines that meet.
    Lines,
    /// Two lines over a quadratic extension. Their common point is the only rational one.
    ConjugateLines,
    /// Two parallel rational lines.
    ParallelLines,
    /// Two parallel lines over a quadratic extension, which have no rational point.
    ConjugateParallelLines,
    /// One line, twice.
    DoubleLine,
}
