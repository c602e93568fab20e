"""Exact rational points of conics, quadrics, plane curves and elliptic curves.

Each command takes strings, integers, and SymPy's or Sage's objects. It returns a `Result` that is "solved"
(checked exactly), "none" (with the obstruction) or "unknown" (with the limit), or raises `InputError`.

>>> conic("x^2 + y^2 = 3").status
'none'
"""

from . import _native
from ._batch import Batch, batch
from ._call import Options, SearchOptions
from ._commands import (
    conic,
    curve,
    form,
    integral,
    points,
    problem,
    quadric,
    search,
    solve,
    surface,
    verify,
    weierstrass,
)
from ._errors import InputError
from ._exact import Coordinates, Expression
from ._geometry import Curve, Map, Point
from ._plot import Plot
from ._record import Result
from ._results import (
    BasisProof,
    Case,
    ConicResult,
    Covering,
    CurveResult,
    Forecast,
    FormResult,
    IntegralFamily,
    IntegralResult,
    Obstruction,
    Parametrization,
    PointsResult,
    ProblemResult,
    QuadricResult,
    Rank,
    Reach,
    Reduction,
    SearchResult,
    SolveResult,
    SurfaceResult,
    Torsion,
    Verification,
    WeierstrassResult,
)

__version__ = _native.VERSION

__all__ = [
    "BasisProof",
    "Batch",
    "Case",
    "ConicResult",
    "Coordinates",
    "Covering",
    "Curve",
    "CurveResult",
    "Expression",
    "Forecast",
    "FormResult",
    "InputError",
    "IntegralFamily",
    "IntegralResult",
    "Map",
    "Obstruction",
    "Options",
    "Parametrization",
    "Plot",
    "Point",
    "PointsResult",
    "ProblemResult",
    "QuadricResult",
    "Rank",
    "Reach",
    "Reduction",
    "Result",
    "SearchOptions",
    "SearchResult",
    "SolveResult",
    "SurfaceResult",
    "Torsion",
    "Verification",
    "WeierstrassResult",
    "batch",
    "conic",
    "curve",
    "form",
    "integral",
    "points",
    "problem",
    "quadric",
    "search",
    "solve",
    "surface",
    "verify",
    "weierstrass",
]
