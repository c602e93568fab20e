"""Points that know their curve, and maps that can be called."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple, SupportsIndex

from . import _native, _sage
from ._errors import InputError
from ._exact import (
    SCALAR,
    Coordinates,
    Exact,
    Expression,
    as_scalar,
    calculate,
    names_in,
    read_value,
    write_exact,
)
from ._foreign import is_sage
from ._request import Equations, Fields, GivenPoint, ask

INFINITY = Coordinates(map(Fraction, (0, 1, 0)), projective=True)


class Variety(NamedTuple):
    """The equations that points lie on, as the problem that they were read from."""

    problem: Equations
    variables: tuple[str, ...]
    parameters: tuple[str, ...]
    origin: Coordinates | None = None
    """The identity, on a curve of genus one."""

    @property
    def equations(self) -> Equations:
        """Without the point, and without the quotes of a spreadsheet, after which no other point could follow."""
        if not isinstance(self.problem, str):
            return self.problem
        return re.sub("[\"'“”‘’]", " ", self.problem.partition("@")[0])

    @property
    def names(self) -> dict[str, Any]:
        return {"variables": self.variables, "parameter": self.parameters}

    @property
    def pointed(self) -> dict[str, Any]:
        """The keywords for a question on the curve with its origin."""
        assert self.origin is not None
        return {**self.names, "point": _given(self.origin)}

    def with_origin(self, origin: Coordinates) -> Variety:
        """The origin is copied, since a point that held itself would be freed only by the garbage collector."""
        return self._replace(origin=Coordinates(origin, origin.projective))

    def to_sage(self, size: int | None = None) -> Any:
        """Sage's scheme, for points with `size` homogeneous coordinates, or with 0 for affine ones.

        By default, homogeneous equations in three or more variables are projective.
        """
        equations = calculate("equations", self.equations, **self.names)
        ring = _sage.polynomial_ring(self.variables, self.parameters)
        polynomials = [ring(_in_ring(f, ring)) for f in equations]
        if size is None:
            size = len(self.variables) if _sage.is_projective(polynomials, ring) else 0
        if self.origin == INFINITY and (curve := _sage.weierstrass(polynomials)) is not None:
            return curve
        # The group of an affine curve has its points at infinity too.
        if self.origin is not None and size == 0:
            size = len(self.variables) + 1
        return _sage.scheme(polynomials, ring, size)

    def combine(self, *terms: tuple[int, Coordinates]) -> Point:
        """Σ n·P in the group."""
        if len(self.parameters) > 1:
            raise TypeError("points are added over Q or Q(t), and not with several parameters")
        factors, points = [n for n, _ in terms], [_given(point) for _, point in terms]
        values = calculate("combination", self.equations, factors=factors, points=points, **self.pointed)
        return self.holding(values)

    def holding(self, values: Coordinates) -> Point:
        point = Point(values, values.projective)
        point._variety = self
        return point


class Point(Coordinates):
    """A point. Those of one curve of genus one add, negate, and multiply by integers.

    With any other tuple `+` joins them, as it does for points that lie in no group.
    """

    _variety: Variety | None = None

    def to_sage(self) -> Any:
        """The point of Sage's curve or other scheme."""
        size = len(self) if self.projective else 0
        if self._variety is None:
            return _sage.point(_sage.space(len(self), self.projective, names_in(self)), self._in_ring)
        scheme = self._variety.to_sage(size)
        try:
            return _sage.point(scheme, self._in_ring)
        except TypeError:
            # At infinity on y² = f(x) the coordinates are weighted, and Sage's plane has no such point.
            if self.projective and self[-1] == 0:
                return super().to_sage()
            raise

    def _in_ring(self, ring: Any) -> list[Any]:
        return [_in_ring(value, ring) for value in self]

    def _group(self, *others: object) -> Variety | None:
        """The group that this point and the others are to be added in, if they all lie in one."""
        varieties = [point._variety if isinstance(point, Point) else None for point in (self, *others)]
        origins = {variety and variety.origin for variety in varieties}
        if None in origins:
            return None
        if len(origins) > 1:
            raise InputError("the points are in groups with different origins")
        return self._variety

    def __add__(self, other: Any, /) -> Any:
        group = self._group(other)
        return super().__add__(other) if group is None else group.combine((1, self), (1, other))

    def __radd__(self, other: object, /) -> Any:
        # `sum` starts from 0.
        is_start = isinstance(other, numbers.Integral) and other == 0
        return self if is_start and self._group() is not None else NotImplemented

    def __sub__(self, other: Point, /) -> Point:
        group = self._group(other)
        return NotImplemented if group is None else group.combine((1, self), (-1, other))

    def __neg__(self) -> Point:
        group = self._group()
        if group is None:
            raise TypeError("only a point of a curve of genus one, with an origin, has a negative")
        return group.combine((-1, self))

    def __mul__(self, n: SupportsIndex, /) -> Any:
        group = self._group()
        if not isinstance(n, SupportsIndex):
            return NotImplemented
        return super().__mul__(n) if group is None else group.combine((n.__index__(), self))

    __rmul__ = __mul__


class Curve(Coordinates):
    """A Weierstrass model, as (a1, a2, a3, a4, a6)."""

    _parameters: tuple[str, ...] = ()

    def to_sage(self) -> Any:
        """Sage's elliptic curve."""
        field = _sage.field(self._parameters)
        return _sage.elliptic_curve(field, [_in_ring(a, field) for a in self])

    def _as_variety(self, variables: tuple[str, ...]) -> Variety:
        return Variety(tuple(map(as_scalar, self)), variables, self._parameters, INFINITY)


class Map(Coordinates):
    """The formulas of a rational map in its `arguments`. Call it on a point, or on one value for each argument.

    Keywords give values to parameters. Exact values give a `Point`, and others, such as Sage's polynomials, a tuple.
    Where the formulas have no value it raises `ZeroDivisionError`; but the maps of `weierstrass` take every point.
    """

    arguments: tuple[str, ...] = ()
    # These are of the source and the target. An end that is None is a whole space.
    _is_projective: tuple[bool, bool] = (False, False)
    _ends: tuple[Variety | None, Variety | None] = (None, None)
    # For a map of `weierstrass`: the keyword that carries points its way, and the model's a-invariants.
    _carried_by: tuple[str, Curve] | None = None

    def __call__(self, /, *values: Any, **parameters: Any) -> Any:
        if "arguments" not in vars(self):
            raise TypeError("this map is from a pickle that does not name its arguments; use evaluate()")
        (source, target), point = self._ends, _as_point(values)
        if parameters:
            parameters = {name: read_value(value) for name, value in parameters.items()}
            return self._image(self._specialised(point, parameters), parameters, None)
        if self._carried_by and source and len(source.parameters) < 2 and _is_over(point, source.parameters):
            # The sum of one point is that point in the curve's own coordinates, if it is on the curve.
            is_homogeneous = len(point) == len(self.arguments) + 1
            if not is_homogeneous:
                self._check_size(point)
            point = source.combine((1, Coordinates(point, point.projective or is_homogeneous)))
            try:
                return self._image(point, {}, target)
            except ZeroDivisionError:
                return self._carry(point)
        return self._image(point, {}, target)

    def to_sage(self) -> Any:
        """Sage's morphism. A curve of genus one is always projective there."""
        (source, target), sizes = self._ends, (len(self.arguments), len(self))
        parameters = next((end.parameters for end in self._ends if end is not None), ())
        domain, codomain = [
            _sage.space(len(names), projective, parameters, names)
            if end is None
            else end.to_sage(size * projective)
            for end, names, projective, size in zip(
                (source, target), (self.arguments, self.names), self._is_projective, sizes
            )
        ]
        return _sage.morphism(domain, codomain, self.arguments, lambda values: self.evaluate(**values))

    def _specialised(self, point: Coordinates, parameters: dict[str, Any]) -> Coordinates:
        """The point, with the values of the parameters in it too."""
        if positional := parameters.keys() & set(self.arguments):
            raise TypeError(f"{min(positional)} is an argument of the map, and is given by position")
        known = {*names_in((*self, *point)), *(name for end in self._ends if end for name in end.parameters)}
        if unknown := parameters.keys() - known:
            raise TypeError(f"the map has no parameter {min(unknown)}")
        if all(isinstance(value, Exact) for value in parameters.values()):
            return Coordinates([_substitute(value, parameters) for value in point], point.projective)
        return Coordinates(point.evaluate(**parameters), point.projective)

    def _check_size(self, values: Sequence[Any]) -> None:
        if len(values) != len(self.arguments):
            raise TypeError(f"the map takes ({', '.join(self.arguments)}), but got {len(values)} values")

    def _image(self, point: Coordinates, parameters: dict[str, Any], target: Variety | None) -> Any:
        values: Sequence[Any] = point
        if point.projective and not self._is_projective[0]:
            values = [_substitute(Expression("a/b"), {"a": x, "b": point[-1]}) for x in point[:-1]]
        self._check_size(values)
        given = {**dict(zip(self.arguments, values)), **parameters}
        if not all(isinstance(value, Exact) for value in given.values()):
            return self.evaluate(**given)
        image = [_substitute(formula, given) for formula in self]
        if self._is_projective[1]:
            image = _primitive(image)
        result = Coordinates(image, self._is_projective[1])
        is_on_target = target is not None and _is_over(result, target.parameters)
        return target.holding(result) if target and is_on_target else Point(image, result.projective)

    def _carry(self, point: Coordinates) -> Point:
        """Ask for the image of a point at which the formulas fail, on whichever model this map has."""
        assert self._carried_by and self._ends[0] and self._ends[1]
        (keyword, curve), target = self._carried_by, self._ends[1]
        given, formulas = (self._ends[0], "to_curve") if keyword == "map" else (target, "from_curve")
        for model in ("nagell", "minimal", "short", "split"):
            found = ask("weierstrass", given.equations, _CARRIED, model=model, **given.pointed)
            if found.curve == curve and getattr(found, formulas) == self:
                wanted = {keyword: [_given(point)], **given.pointed}
                found = ask("weierstrass", given.equations, _CARRIED, model=model, **wanted)
                return target.holding(getattr(found, keyword + "ped")[0])
        raise ZeroDivisionError("the map's formulas have no value at this point")


_COORDINATES = _native.Shape.items(Coordinates, SCALAR)
_CARRIED = _native.Shape.record(
    Fields,
    {},
    dict.fromkeys(["curve", "to_curve", "from_curve"], _COORDINATES)
    | dict.fromkeys(["mapped", "unmapped"], _native.Shape.items(None, _COORDINATES)),
)


def _given(point: Coordinates) -> GivenPoint:
    return [as_scalar(value) for value in point], point.projective


def _as_point(values: tuple[Any, ...]) -> Coordinates:
    """One point, or its coordinates."""
    given: Any = values[0] if len(values) == 1 else values
    if is_sage(given, "SchemeMorphism_point"):
        return Coordinates(map(read_value, given), given.codomain().ambient_space().is_projective())
    if isinstance(given, tuple | list) or is_sage(given, "FreeModuleElement"):
        return Coordinates(map(read_value, given), isinstance(given, Coordinates) and given.projective)
    return Coordinates([read_value(given)])


def _is_over(point: Coordinates, parameters: tuple[str, ...]) -> bool:
    return all(isinstance(value, Exact) for value in point) and set(names_in(point)) <= set(parameters)


def _substitute(formula: Exact, values: dict[str, Any]) -> Any:
    """The names that get no value stay."""
    if not isinstance(formula, Expression):
        return formula
    used = [values.get(name, formula) for name in names_in([formula])]
    if not any(isinstance(value, Expression) for value in used):
        return formula.evaluate(**values)

    def value(name: re.Match[str]) -> str:
        return f"({write_exact(values[name[0]])})" if name[0] in values else name[0]

    try:
        return read_value(re.sub(r"[A-Za-z]\w*", value, str(formula)))
    except InputError as error:
        raise ZeroDivisionError("a denominator vanishes") if "by zero" in str(error) else error from None


def _primitive(values: list[Any]) -> list[Any]:
    """Rational homogeneous coordinates as coprime integers, of which the last that is not 0 is positive."""
    if all(value == 0 for value in values):
        raise ZeroDivisionError("all the formulas vanish at this point")
    if not all(isinstance(value, Fraction) for value in values):
        return values
    content = Fraction(math.gcd(*(x.numerator for x in values)), math.lcm(*(x.denominator for x in values)))
    last = next(value for value in reversed(values) if value)
    return [value / (content if last > 0 else -content) for value in values]


def _in_ring(value: Exact, ring: Any) -> Any:
    return _sage.element(
        value.evaluate(**_sage.generators(ring)) if isinstance(value, Expression) else value, ring
    )
