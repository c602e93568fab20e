"""Sage's rings of coefficients, and its schemes. It is imported only to make an object."""

import contextlib
import functools
import importlib
from collections.abc import Callable, Sequence
from fractions import Fraction
from types import ModuleType
from typing import Any

from ._errors import InputError
from ._foreign import is_sage

_RATIONALS = ("IntegerRing_class", "RationalField")
_POLYNOMIALS = ("PolynomialRing_generic", "PolynomialRing_general", "MPolynomialRing_base")


def names_in(ring: Any) -> list[str]:
    """The variables of a ring of polynomials or rational functions over Q.

    Elements of any other ring would print as if they were rational, so it is refused.
    """
    if is_sage(ring, *_RATIONALS):
        return []
    if is_sage(ring, "FractionField_generic"):
        return names_in(ring.ring())
    if is_sage(ring, "RationalFunctionField"):
        return [*names_in(ring.constant_field()), *ring.variable_names()]
    if is_sage(ring, *_POLYNOMIALS):
        return [*names_in(ring.base_ring()), *ring.variable_names()]
    raise InputError(f"the coefficients are in {ring}, not in Q or Q(t)")


@functools.cache
def library() -> ModuleType:
    """Sage, or the part of it that passagemath-schemes installs."""
    for name in ("sage.all", "sage.all__sagemath_schemes"):
        with contextlib.suppress(ModuleNotFoundError):
            return importlib.import_module(name)
    raise ModuleNotFoundError("to_sage() needs Sage, or: pip install passagemath-schemes", name="sage")


def field(parameters: Sequence[str]) -> Any:
    """Q, or the rational functions in some names."""
    sage = library()
    return sage.PolynomialRing(sage.QQ, list(parameters)).fraction_field() if parameters else sage.QQ


def polynomial_ring(variables: Sequence[str], parameters: Sequence[str]) -> Any:
    return library().PolynomialRing(field(parameters), len(variables), list(variables))


def generators(ring: Any) -> dict[str, Any]:
    """The elements of a ring that its names, and those of its coefficients, stand for."""
    if ring is library().QQ:
        return {}
    return generators(ring.base_ring()) | dict(zip(ring.variable_names(), ring.gens()))


def element(value: Any, ring: Any) -> Any:
    """A `Fraction` in a ring. Sage's own elements stay as they are."""
    sage = library()
    return (
        ring(sage.ZZ(value.numerator) / sage.ZZ(value.denominator)) if isinstance(value, Fraction) else value
    )


def symbolic_ring() -> Any:
    library()
    return importlib.import_module("sage.symbolic.ring").SR


def elliptic_curve(over: Any, invariants: list[Any]) -> Any:
    return library().EllipticCurve(over, invariants)


def weierstrass(polynomials: list[Any]) -> Any:
    """The elliptic curve, if these are one Weierstrass equation in two variables."""
    f = polynomials[0]
    if len(polynomials) > 1 or f.parent().ngens() != 2:
        return None
    x, y = f.parent().gens()
    monomials = [y**2, x * y, x**2, y, x, x**0, x**3]
    lead, a1, a2, a3, a4, a6, cubic = map(f.monomial_coefficient, monomials)
    if lead == 0 or cubic != -lead or not set(f.monomials()) <= set(monomials):
        return None
    return elliptic_curve(f.base_ring(), [a / lead for a in (a1, -a2, a3, -a4, -a6)])


def is_projective(polynomials: list[Any], ring: Any) -> bool:
    return ring.ngens() >= 3 and all(f.is_homogeneous() for f in polynomials)


def space(size: int, projective: bool, parameters: Sequence[str], names: Sequence[str] = ()) -> Any:
    """The space whose points have `size` coordinates."""
    make = library().ProjectiveSpace if projective else library().AffineSpace
    return make(field(parameters), size - projective, names=list(names) or "x")


def scheme(polynomials: list[Any], ring: Any, size: int) -> Any:
    """The zeros in the affine space if `size` is 0, and else in the projective space with so many coordinates."""
    sage, names = library(), list(ring.variable_names())
    if size > len(names):
        names.append(next(name for name in ("z", "w", "h", "h_0") if name not in generators(ring)))
        polynomials = [f.homogenize(names[-1]) for f in polynomials]
    make = sage.ProjectiveSpace if size else sage.AffineSpace
    ambient = make(ring.base_ring(), len(names) - bool(size), names=names)
    polynomials = [ambient.coordinate_ring()(f) for f in polynomials]
    if len(polynomials) == 1 and ambient.dimension_relative() == 2 and polynomials[0].degree() > 0:
        (f,) = polynomials
        return sage.Conic(f) if size and f.degree() == 2 else ambient.curve(f)
    return ambient.subscheme(polynomials)


def point(on: Any, coordinates: Callable[[Any], list[Any]]) -> Any:
    values, ambient = coordinates(on.base_ring()), on.ambient_space()
    return on(values + [1] * (ambient.ngens() - len(values)))


def morphism(
    source: Any, target: Any, arguments: Sequence[str], formulas: Callable[[dict[str, Any]], Any]
) -> Any:
    """The map with these formulas. An end may have one more coordinate than they do, which they take to be 1."""
    ring = source.ambient_space().coordinate_ring()
    functions = ring.fraction_field()
    coordinates = [functions(x) for x in ring.gens()]
    if len(coordinates) > len(arguments):
        coordinates = [x / coordinates[-1] for x in coordinates]
    given = generators(ring.base_ring()) | dict(zip(arguments, coordinates))
    values = [functions(element(value, functions)) for value in formulas(given)]
    if target.ambient_space().is_projective():
        values += [functions(1)] * (target.ambient_space().ngens() - len(values))
        common = functools.reduce(lambda f, g: f.lcm(g), (value.denominator() for value in values))
        values = [ring(value * common) for value in values]
    return library().Hom(source, target)(values)
