"""Sage's rings of coefficients."""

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
