"""The result of each command. The fields have the names and meanings of the command line's JSON."""

import json
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from ._exact import Coordinates, Exact, Expression
from ._geometry import INFINITY, Curve, Map, Point, Variety
from ._record import Record, Result, link_map, link_points

Place = int | Expression | Literal["real", "infinity"]
Rows = tuple[Coordinates, ...]
Points = tuple[Point, ...]


@dataclass(frozen=True)
class Obstruction(Record):
    """Why there is no solution: a `place`, perhaps of the fibre `at` a value, or a curve of known `rank`
    none of whose points gives one. A plane curve of positive `genus` has no parametrization.

    For a surface without a section, `parameter` is the variable that was tried, and `fibres` are the singular
    fibres over it that rule out a parametrization. For a form over Q(t) that reduces to a pencil of quadrics,
    `pencil` has the places at which they share no point. For a system, `by` says whether elimination or the signs
    rule a solution out.
    """

    place: Place | None = None
    at: Exact | None = None
    rank: int | None = None
    parameter: str | None = None
    pencil: tuple[Place, ...] | None = None
    fibres: tuple[Place, ...] | None = None
    genus: int | None = None
    by: Literal["elimination", "signs"] | None = None


@dataclass(frozen=True)
class Parametrization(Record):
    """A `map` from the `parameters`, and its `inverse`, which is the projection from `centre`."""

    parameters: tuple[str, ...]
    map: Map
    inverse: Map
    centre: Point | None = None
    misses: Point | None = None

    def _link(self, given: Variety) -> None:
        self.map._ends, self.inverse._ends = (None, given), (given, None)
        link_points(given, self.centre, self.misses)


@dataclass(frozen=True)
class Rank(Record):
    """The number of generators found, and a proved upper bound if there is one."""

    lower: int
    upper: int | None


@dataclass(frozen=True)
class Torsion(Record):
    """The orders of the cyclic factors, and all the points."""

    structure: tuple[int, ...]
    points: Points


@dataclass(frozen=True)
class BasisProof(Record):
    """The generators are saturated up to `index_bound`, and their index can be no larger.

    That is because points with good reduction at the primes `good_at` have at least the height `height_bound`,
    as their multiples by `multiplier` show.
    """

    index_bound: int
    height_bound: Exact
    multiplier: int
    good_at: tuple[int, ...]


@dataclass(frozen=True)
class Covering(Record):
    """A homogeneous space that has points everywhere locally."""

    label: tuple[int, ...]
    fate: Literal["torsion", "point", "empty", "open"]


@dataclass(frozen=True)
class Reach(Record):
    """How far some `coverings` were searched in vain: the size of their `coordinates`, and about which `height`."""

    coverings: str
    coordinates: float
    height: float


@dataclass(frozen=True)
class Forecast(Record):
    """The probable `height` of the missing generator, and the order of the `seconds` that one core needs for it.

    Both are None if the `conductor` was too large for a prediction. Nothing is proved by them.
    """

    height: float | None
    seconds: float | None
    conductor: int


@dataclass(frozen=True)
class Reduction(Record):
    """The fibre at a bad prime."""

    prime: int
    kodaira: str
    conductor_exponent: int
    tamagawa_number: int


@dataclass(frozen=True)
class IntegralFamily(Record):
    """The orbit of `start` under the recurrence and its inverse, or the values of `map` at every integer."""

    start: Point | None = None
    parameter: str | None = None
    map: Map | None = None


@dataclass(frozen=True, kw_only=True)
class Case(Record):
    """One of the varieties that a system splits into, with the `reduced` equations.

    Its solutions are the values of `parametrization`, or of `from_curve` on the points of an elliptic `curve`.
    Otherwise `obstruction` says why it has none, or `covered` how far it was searched.
    """

    case: str | None = None
    reduced: tuple[Exact, ...] | None = None
    obstruction: Obstruction | None = None
    parametrization: Parametrization | None = None
    curve: Curve | None = None
    curve_variables: tuple[str, ...] | None = None
    rank: Rank | None = None
    torsion: Torsion | None = None
    generators: Points | None = None
    from_curve: Map | None = None
    covered: str | None = None

    def _link_case(self, given: Variety) -> None:
        if self.parametrization is not None:
            self.parametrization._link(given)
        if self.curve and self.curve_variables and self.torsion:
            self.curve._parameters = given.parameters
            model = self.curve._as_variety(self.curve_variables[:2])
            link_points(model, *self.torsion.points, *self.generators or ())
            # Any further variables are free.
            if len(self.curve_variables) > 2:
                model = Variety(model.problem, self.curve_variables, model.parameters)
            link_map(self.from_curve, model, given)


@dataclass(frozen=True, repr=False)
class SolveResult(Result, Case):
    """What `solve` returns: the `solutions`, whether they are `complete`, and the fields of the first case."""

    recognised: str | None = None
    solutions: Points | None = None
    complete: bool | None = None
    positive: bool | None = None
    assumes: tuple[str, ...] | None = None
    nonzero: tuple[Exact, ...] | None = None
    other_cases: tuple[Case, ...] | None = None

    def _link(self, given: Variety) -> None:
        link_points(given, *self.solutions or ())
        for case in (self, *(self.other_cases or ())):
            case._link_case(given)


@dataclass(frozen=True, repr=False)
class ConicResult(Result):
    """What `conic` returns."""

    kind: str | None = None
    lines: tuple[Exact, ...] | None = None
    trace: tuple[str, ...] | None = None
    point: Point | None = None
    parametrization: Parametrization | None = None
    points: Points | None = None
    obstruction: Obstruction | None = None
    real_point: Coordinates | None = None
    nonzero: tuple[Exact, ...] | None = field(default=None, kw_only=True)
    parameters: tuple[str, ...] | None = field(default=None, kw_only=True)

    def _link(self, given: Variety) -> None:
        link_points(given, self.point, *self.points or ())
        if self.parametrization is not None:
            self.parametrization._link(given)


@dataclass(frozen=True, repr=False)
class QuadricResult(ConicResult):
    """What `quadric` returns. A quadric in a plane is answered as a conic, and has no `rank`.

    `covered` says what a search over Q(t) had ruled out when the time ended.
    """

    rank: int | None = None
    covered: str | None = None


@dataclass(frozen=True, repr=False)
class SurfaceResult(Result):
    """What `surface` returns."""

    section: Map | None = None
    no_section: tuple[Obstruction, ...] | None = None
    parametrization: Parametrization | None = None
    obstruction: Obstruction | None = None
    nonzero: tuple[Exact, ...] | None = None

    def _field_parameter(self) -> None:
        """A surface is over Q. Its `parameter` is the variable of the section."""

    _sage_size = 0

    def _link(self, given: Variety) -> None:
        link_map(self.section, None, given)
        if self.parametrization is not None:
            self.parametrization._link(given)


@dataclass(frozen=True, repr=False)
class FormResult(Result):
    """What `form` returns. A matrix is a tuple of rows."""

    rank: int | None = None
    determinant: Exact | None = None
    diagonal: Coordinates | None = None
    basis: Rows | None = None
    signature: tuple[int, int] | None = None
    hasse: tuple[Place, ...] | None = None
    vector: Coordinates | None = None
    matrix: Rows | None = None
    planes: tuple[Rows, ...] | None = None
    rest: Rows | None = None
    radical: Rows | None = None
    obstruction: Obstruction | None = None

    def _given(self) -> None:
        """A form is no equation."""


@dataclass(frozen=True, repr=False)
class CurveResult(Result):
    """What `curve` returns. For genus 0 without a parametrization, `conic` is birational to the curve.

    `from_conic` has the curve's homogeneous coordinates as forms in the `conic_variables`.
    """

    genus: int | None = None
    parametrization: Parametrization | None = None
    obstruction: Obstruction | None = None
    conic_variables: tuple[str, ...] | None = None
    conic: Exact | None = None
    from_conic: Map | None = None
    singular_points: Points | None = None
    nonzero: tuple[Exact, ...] | None = None

    def _link(self, given: Variety) -> None:
        link_points(given, *self.singular_points or ())
        if self.parametrization is not None:
            self.parametrization._link(given)
        if self.conic_variables is not None:
            link_map(self.from_conic, Variety(str(self.conic), self.conic_variables, given.parameters), given)


@dataclass(frozen=True, repr=False)
class WeierstrassResult(Result):
    """What `weierstrass` returns. A curve is (a1, a2, a3, a4, a6)."""

    jacobian: Curve | None = None
    point: Point | None = None
    trace: tuple[str, ...] | None = None
    curve: Curve | None = None
    to_curve: Map | None = None
    from_curve: Map | None = None
    mapped: Points | None = None
    unmapped: Points | None = None
    discriminant: Exact | None = None
    j: Exact | None = None
    torsion: tuple[int, ...] | None = None
    conductor: int | None = None
    reduction: tuple[Reduction, ...] | None = None
    obstruction: Obstruction | None = None
    curve_variables: tuple[str, ...] | None = None
    nonzero: tuple[Exact, ...] | None = None
    parameters: tuple[str, ...] | None = None

    def _given(self) -> Variety | None:
        given = super()._given()
        return given.with_origin(self.point) if given and self.point else given

    def _link(self, given: Variety) -> None:
        link_points(given, self.point, *self.unmapped or ())
        if self.jacobian:
            self.jacobian._parameters = given.parameters
        if self.curve and self.to_curve and self.from_curve:
            self.curve._parameters = given.parameters
            model = self.curve._as_variety(self.curve_variables or ("X", "Y"))
            link_points(model, *self.mapped or ())
            link_map(self.to_curve, given, model)
            link_map(self.from_curve, model, given)
            self.to_curve._carried_by, self.from_curve._carried_by = (
                ("map", self.curve),
                ("unmap", self.curve),
            )


@dataclass(frozen=True, repr=False)
class PointsResult(Result):
    """What `points` returns. It is solved exactly when the bounds on the rank meet."""

    origin: Point | None = None
    curve: Curve | None = None
    trace: tuple[str, ...] | None = None
    rank: Rank | None = None
    torsion: Torsion | None = None
    generators: Points | None = None
    heights: tuple[float, ...] | None = None
    regulator: float | None = None
    saturated: int | None = None
    coverings: tuple[Covering, ...] | None = None
    obstruction: Obstruction | None = None
    searched: tuple[Reach, ...] | None = None
    assumes: tuple[str, ...] | None = None
    basis_proved: bool | None = None
    basis_proof: BasisProof | None = None
    nonzero: tuple[Exact, ...] | None = None

    @property
    def decimal_heights(self) -> tuple[Decimal, ...] | None:
        """The `heights` with every digit that was asked for."""
        heights = json.loads(self.to_json()).get("heights")
        return None if heights is None else tuple(map(Decimal, heights))

    @property
    def decimal_regulator(self) -> Decimal | None:
        """The `regulator` with every digit that was asked for."""
        regulator = json.loads(self.to_json()).get("regulator")
        return None if regulator is None else Decimal(regulator)

    rank_proof: Literal["2-descent", "3-isogeny", "L-series"] | None = None
    forecast: Forecast | None = None

    def _given(self) -> Variety | None:
        given = super()._given()
        if given is None or not (self.origin or self.torsion):
            return given
        return given.with_origin(self.origin or INFINITY)

    def _link(self, given: Variety) -> None:
        link_points(given, self.origin, *self.generators or (), *self.torsion.points if self.torsion else ())


@dataclass(frozen=True, repr=False)
class IntegralResult(Result):
    """What `integral` returns. Unless the points are `finite`, they are those of `families` up to `bound`."""

    kind: str | None = None
    finite: bool | None = None
    assumes: tuple[str, ...] | None = None
    families: tuple[IntegralFamily, ...] | None = None
    nonzero: tuple[Exact, ...] | None = None
    recurrence: Map | None = None
    inverse: Map | None = None
    bound: int | None = None
    count: int | None = None
    points: Points | None = None
    covered: str | None = None

    def _link(self, given: Variety) -> None:
        link_points(given, *self.points or ())
        link_map(self.recurrence, given, given)
        link_map(self.inverse, given, given)
        for family in self.families or ():
            link_points(given, family.start)
            link_map(family.map, None, given)


@dataclass(frozen=True, repr=False)
class SearchResult(Result):
    """What `search` returns."""

    bound: int | None = None
    count: int | None = None
    points: Points | None = None
    lattices: int | None = None
    complete_to: int | None = None
    nonzero: tuple[Exact, ...] | None = None

    def _link(self, given: Variety) -> None:
        link_points(given, *self.points or ())


@dataclass(frozen=True, repr=False)
class ProblemResult(Result):
    """What `problem` returns."""

    solution: Coordinates | None = None
    digits: int | None = None
    obstruction: Obstruction | None = None


@dataclass(frozen=True, repr=False)
class Verification(Result):
    """What `verify` returns: the fields that were `checked`, and why others were not."""

    status: Literal["verified", "partial", "unchecked", "rejected", "unknown"]  # type: ignore[assignment]
    checked: tuple[str, ...] | None = None
    unchecked: tuple[str, ...] | None = None
