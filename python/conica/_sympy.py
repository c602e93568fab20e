"""SymPy's expressions as text. Their own printer would let the constants `pi` and `I` pass as names."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ._errors import InputError
from ._text import write_number


def write(value: Any, name: Callable[[object], str]) -> str:
    def operand(part: Any) -> str:
        text = write(part, name)
        return text if text.isalnum() else f"({text})"

    if getattr(value, "is_Poly", False):
        if not value.domain.is_Exact or value.domain.characteristic():
            raise InputError(f"the coefficients are in {value.domain}, not in Q or Q(t)")
        return write(value.as_expr(), name)
    if getattr(value, "is_Equality", False):
        return f"{write(value.lhs, name)} = {write(value.rhs, name)}"
    if getattr(value, "is_Rational", False):
        return write_number(Fraction(int(value.p), int(value.q)))
    if getattr(value, "is_Symbol", False):
        return name(value)
    if getattr(value, "is_Add", False):
        return " + ".join(write(term, name) for term in value.args).replace("+ -", "- ")
    if getattr(value, "is_Mul", False):
        number, rest = value.as_coeff_mul()
        return "*".join([write(number, name)] * (number != 1) + [operand(factor) for factor in rest])
    if getattr(value, "is_Pow", False) and value.exp.is_Integer:
        return f"{operand(value.base)}^{operand(value.exp)}"
    raise InputError(f"{str(value)[:60]} is not part of a polynomial with rational coefficients")
