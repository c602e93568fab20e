"""The commands. A keyword that is None takes the command line's default."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING, Literal, SupportsIndex

from ._call import Call, Options, SearchOptions
from ._errors import InputError
from ._record import Result
from ._results import (
    ConicResult,
    CurveResult,
    FormResult,
    IntegralResult,
    PointsResult,
    ProblemResult,
    QuadricResult,
    SearchResult,
    SolveResult,
    SurfaceResult,
    Verification,
    WeierstrassResult,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack


def solve(
    equations: object,
    /,
    *,
    point: object = None,
    points: SupportsIndex | None = None,
    positive: bool = False,
    **options: Unpack[Options],
) -> SolveResult:
    """Recognise any equation or system, and list its rational solutions. Here t is an unknown, unless it is `parameter`.

    `point` is a known solution, `points` asks for that many, and with `positive` every value must be positive.
    For the other keywords see `Options`.

    >>> solve("x^3 + y^3 = 6", points=1).solutions
    ((17/21, 37/21),)
    """
    call = Call("solve", options)
    return call.run(
        SolveResult,
        call.write.equations(equations),
        point=call.point(point),
        points=points,
        positive=positive,
    )


def conic(
    equation: object,
    /,
    *,
    point: object = None,
    method: Literal["lattice", "descent"] | None = None,
    trace: bool = False,
    points: SupportsIndex | None = None,
    plot: str | PathLike[str] | None = None,
    **options: Unpack[Options],
) -> ConicResult:
    """Solve and parametrize a conic over Q or Q(t).

    `point` is a known point, `trace` keeps the steps of the descent, and `points` asks for that many
    points of small height. `plot` names an SVG file to draw. For the other keywords see `Options`.

    >>> conic("x^2 + y^2 = t^2 + 1").point
    (t, 1)
    """
    call = Call("conic", options)
    return call.run(
        ConicResult,
        call.write.equations(equation),
        point=call.point(point),
        method=method,
        trace=trace,
        points=points,
        plot=plot,
    )


def quadric(equation: object, /, *, point: object = None, **options: Unpack[Options]) -> QuadricResult:
    """Solve and parametrize a quadric in any number of variables over Q or Q(t).

    `point` is a known point. For the other keywords see `Options`.

    >>> quadric("x^2 + y^2 + z^2 = 7").obstruction.place
    2
    """
    call = Call("quadric", options)
    return call.run(QuadricResult, call.write.equations(equation), point=call.point(point))


def surface(equation: object, /, **options: Unpack[Options]) -> SurfaceResult:
    """Find a section and a parametrization of an affine surface over Q.

    `parameter` names the section's variable. For the other keywords see `Options`.

    >>> surface("x^2 + y^2 - z^2 = 1").section
    (z, 1, z)
    """
    call = Call("surface", options)
    return call.run(SurfaceResult, call.write.equations(equation))


def form(
    form: object,
    /,
    *,
    represent: object = None,
    nowhere_zero: bool = False,
    split: bool = False,
    equivalent: object = None,
    **options: Unpack[Options],
) -> FormResult:
    """Diagonalise a quadratic form, given as a polynomial or a Gram matrix, or answer one question on it.

    The questions are a vector with the value `represent`, a `nowhere_zero` zero, a `split` into hyperbolic
    planes, and a change of variables to the form `equivalent`. For the other keywords see `Options`.

    >>> form([[1, 0], [0, -3]]).signature
    (1, 1)
    """
    call = Call("form", options)
    return call.run(
        FormResult,
        call.write.equations(form),
        represent=None if represent is None else call.write.text(represent),
        nowhere_zero=nowhere_zero,
        split=split,
        equivalent=None if equivalent is None else call.write.equations(equivalent),
    )


def curve(
    equation: object, /, *, plot: str | PathLike[str] | None = None, **options: Unpack[Options]
) -> CurveResult:
    """Find the genus of a plane curve over Q or Q(t), and parametrize it if that is 0.

    A reducible curve raises `InputError` with its factors. `plot` names an SVG file to draw. For the other
    keywords see `Options`.

    >>> curve("x^5 + y^5 = 1").genus
    6
    """
    call = Call("curve", options)
    return call.run(CurveResult, call.write.equations(equation), plot=plot)


def weierstrass(
    curve: object,
    /,
    *,
    point: object = None,
    model: Literal["minimal", "short", "nagell", "split"] | None = None,
    map: Sequence[object] = (),
    unmap: Sequence[object] = (),
    trace: bool = False,
    invariants: bool = False,
    plot: str | PathLike[str] | None = None,
    **options: Unpack[Options],
) -> WeierstrassResult:
    """Turn a plane curve of genus 1, or two quadrics, into Weierstrass form, with maps both ways.

    `point` goes to infinity. The points in `map` are carried to the Weierstrass curve, and those in `unmap`
    back. `trace` keeps each step. `invariants` adds the discriminant and j, and over Q the conductor, bad
    fibres and torsion. `plot` names an SVG file to draw. For the other keywords see `Options`.

    >>> weierstrass("x^3 + y^3 = 1729", point=(9, 10)).curve
    (0, 0, 1, 0, -20178727)
    """
    call = Call("weierstrass", options)
    return call.run(
        WeierstrassResult,
        call.write.equations(curve),
        point=call.point(point),
        model=model,
        map=call.points(map),
        unmap=call.points(unmap),
        trace=trace,
        invariants=invariants,
        plot=plot,
    )


def points(
    curve: object,
    /,
    *,
    point: object = None,
    known: Sequence[object] = (),
    method: Literal["auto", "weak", "strong", "macleod4", "macleod8"] | None = None,
    saturate: SupportsIndex | None = None,
    prove_basis: bool = False,
    digits: SupportsIndex | None = None,
    unconditional: bool = False,
    bound: SupportsIndex | None = None,
    trace: bool = False,
    coverings: bool = False,
    plot: str | PathLike[str] | None = None,
    **options: Unpack[SearchOptions],
) -> PointsResult:
    """Bound the rank of an elliptic curve over Q and find its generators, on the model given.

    `point` is the identity, and `known` lists points to start from. The generators are proved to be a basis if
    that is cheap, or with `prove_basis` if the time allows; otherwise they are saturated at every prime up to
    `saturate`. The upper bound may rest on GRH, which `assumes` then says, unless `unconditional` is set.
    On a very large curve with no point of order 2, x is first searched up to `bound`. The result's
    `decimal_heights` and `decimal_regulator` have `digits` correct digits, at most 10,000.
    `trace` keeps the steps of the descent, and `coverings` lists the homogeneous spaces. `plot` names an SVG
    file to draw. For the other keywords see `SearchOptions`.

    >>> points([-25, 0]).generators
    ((-4, 6),)
    """
    call = Call("points", options)
    return call.run(
        PointsResult,
        call.write.equations(curve),
        point=call.point(point),
        known=call.points(known),
        method=method,
        saturate=saturate,
        prove_basis=prove_basis,
        digits=digits,
        unconditional=unconditional,
        bound=bound,
        trace=trace,
        coverings=coverings,
        plot=plot,
    )


def integral(
    equation: object,
    /,
    *,
    bound: SupportsIndex | None = None,
    max_points: SupportsIndex | None = None,
    max_digits: SupportsIndex | None = None,
    unconditional: bool = False,
    **options: Unpack[Options],
) -> IntegralResult:
    """Find every integer solution of an equation in two unknowns, of which t may be one.

    Infinitely many are given as `families`, and listed up to `bound`. `max_points` limits the lists, and
    `max_digits` the coefficients of a recurrence. On an elliptic curve the proof may rest on GRH, which
    `assumes` then says, unless `unconditional` is set. For the other keywords see `Options`.

    >>> integral("x^2 - 61y^2 = 1").points[2]
    (1766319049, 226153980)
    >>> integral([0, -2]).points
    ((3, 5), (3, -5))
    """
    call = Call("integral", options)
    return call.run(
        IntegralResult,
        call.write.equations(equation),
        bound=bound,
        max_points=max_points,
        max_digits=max_digits,
        unconditional=unconditional,
    )


def search(
    curve: object, /, *, bound: SupportsIndex | None = None, **options: Unpack[SearchOptions]
) -> SearchResult:
    """List the points of a curve up to the height `bound`.

    On y^2 = f(x) that bounds the numerator and denominator of x, and on two quadrics the coordinates. For
    the other keywords see `SearchOptions`.

    >>> search("y^2 = x^6 + x^2 + 1", bound=100).count
    6
    """
    call = Call("search", options)
    return call.run(SearchResult, call.write.equations(curve), bound=bound)


def problem(
    name: str,
    /,
    *numbers: object,
    angle: Literal[60, 90, 120] | None = None,
    **options: Unpack[SearchOptions],
) -> ProblemResult:
    """Solve congruent n, concordant M N, progression k l m, reciprocals n or altitude n.

    `angle` is that of the triangle for a congruent number. For the other keywords see `SearchOptions`.

    >>> problem("congruent", 6).solution
    (a = 3, b = 4, c = 5)
    """
    call = Call("problem", options)
    words = [call.write.text(name), *(call.write.text(number).replace(" ", "") for number in numbers)]
    return call.run(ProblemResult, " ".join(words), angle=angle)


def verify(record: Result | str, /, **options: Unpack[Options]) -> Verification:
    """Recheck a result, or a line of stored JSON, without searching. For the keywords see `Options`.

    >>> verify(conic("x^2 + y^2 = 13")).status
    'verified'
    """
    text = record.to_json() if isinstance(record, Result) else record
    if not isinstance(text, str) or not text.lstrip().startswith("{"):
        raise InputError("expected a result, or one line of the JSON that conica writes")
    return Call("verify", options).run(Verification, text.strip())
