"""Writes the caller's objects in the syntax of the command line."""

import numbers
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from . import _native, _sage, _sympy
from ._errors import InputError
from ._exact import Coordinates, Expression
from ._foreign import is_sage, is_sympy
from ._text import natural_order, split_name, write_name, write_number


class Writer:
    """Writes the values of one call, and notes the variables and the parameter that they imply."""

    def __init__(self, variables: Any, parameter: object) -> None:
        self._symbols: dict[str, object] = {}
        self.variables = [] if variables is None else _names(variables)
        is_one = parameter is not None and not isinstance(parameter, str) and not _is_sequence(parameter)
        self.parameters = [] if parameter is None else _names([parameter] if is_one else parameter)

    def declared_variables(self, t_is_unknown: bool) -> list[str]:
        """The variables, if they were given, or if some symbol is a word that would be read as a product."""
        if (
            self.variables
            or not self._symbols
            or all(len(split_name(name)[0]) == 1 for name in self._symbols)
        ):
            return self.variables
        return sorted(
            self._symbols.keys() - (self.parameters or ([] if t_is_unknown else ["t"])), key=natural_order
        )

    def problem(self, value: Any) -> str:
        """One or more equations, a Gram matrix, or a curve. A list of constants is a curve."""
        # Python's own types are spared the search for those of Sage and SymPy.
        if type(value) is str:
            return self.scalar(value)
        if type(value) is list and value and all(type(row) is list for row in value):
            return f"[{', '.join(map(self._bracketed, value))}]"
        if is_sage(value, "Scheme"):
            return self._scheme(value)
        if is_sage(value, "QuadraticForm"):
            value = value.Gram_matrix_rational()
        if is_sage(value, "Matrix"):
            self._note_coefficients(value.base_ring())
            value = value.rows()
        if is_sympy(value, "MatrixBase"):
            value = value.tolist()
        if not _is_sequence(value):
            return self.scalar(value)
        parts = items(value)
        if parts and all(map(_is_sequence, parts)):
            return f"[{', '.join(self._bracketed(row) for row in parts)}]"
        texts = [self.scalar(part) for part in parts]
        joined = " ".join(texts)
        for word in sorted(self.parameters, key=len, reverse=True):
            joined = joined.replace(word, " ") if len(split_name(word)[0]) > 1 else joined
        names = {write_name(name) for name in re.findall(r"[A-Za-zα-ω](?:_?[0-9]+)?", joined)}
        return self._weierstrass(texts) if names <= set(self.parameters or ["t"]) else "; ".join(texts)

    def point(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        if is_sage(value, "SchemeMorphism_point"):
            projective, value = value.codomain().ambient_space().is_projective(), list(value)
        elif _is_sequence(value):
            projective = isinstance(value, Coordinates) and value.projective
        else:
            raise InputError(f"expected a point such as (1, 2), found {type(value).__name__}")
        return f"({(' : ' if projective else ', ').join(map(self.scalar, items(value)))})"

    def scalar(self, value: Any) -> str:
        """A number, an expression or an equation."""
        if type(value) is int:
            return _native.write_integer(value)
        if isinstance(value, str):
            # A comment would swallow whatever is joined on.
            return value.partition("#")[0]
        if isinstance(value, Expression):
            return str(value)
        if isinstance(value, bool):
            raise InputError(
                f"found {value}; for an equation write left - right, Eq(left, right) or a string"
            )
        if is_sage(value, "Expression"):
            return _sympy.write(value._sympy_(), self._name)
        if is_sage(value, "Element"):
            return self._element(value)
        if is_sympy(value, "Basic"):
            return _sympy.write(value, self._name)
        if isinstance(value, numbers.Rational):
            return write_number(Fraction(int(value.numerator), int(value.denominator)))
        if isinstance(value, float):
            raise InputError(f"the float {value} is not exact; use an integer, a Fraction or a string")
        raise InputError(
            f"expected a string, a rational number or an expression, found {type(value).__name__}"
        )

    def _name(self, symbol: object) -> str:
        name = write_name(symbol)
        if self._symbols.setdefault(name, symbol) != symbol:
            raise InputError(f"two different symbols are both read as {name}")
        return name

    def _bracketed(self, row: Any) -> str:
        return f"[{', '.join(map(self.scalar, items(row)))}]"

    def _weierstrass(self, invariants: list[str]) -> str:
        if len(invariants) not in (2, 5):
            raise InputError("a list of constants is an elliptic curve, [a1, a2, a3, a4, a6] or [a4, a6]")
        self._note_variables("xy")
        if len(self.variables) != 2:
            raise InputError("a curve given by its a-invariants has two variables")
        x, y = self.variables
        monomials = (f"*{x}*{y}", f"*{x}^2", f"*{y}", f"*{x}", "")
        a1, a2, a3, a4, a6 = map(_term, ["0"] * (5 - len(invariants)) + invariants, monomials)
        return f"{y}^2{a1}{a3} = {x}^3{a2}{a4}{a6}"

    def _element(self, value: Any) -> str:
        ring = value.parent()
        names = _sage.names_in(ring)
        field = ring if ring.is_field() else ring.base_ring()
        if field.is_field():
            self._note_coefficients(field)
        return re.sub(r"[^\W\d]\w*", lambda name: self._name(name[0]), str(value)) if names else str(value)

    def _scheme(self, value: Any) -> str:
        self._note_coefficients(value.base_ring())
        if is_sage(value, "EllipticCurve_generic"):
            return self._weierstrass([self.scalar(a) for a in value.a_invariants()])
        if hasattr(value, "hyperelliptic_polynomials"):
            f, h = (self.scalar(part.change_variable_name("x")) for part in value.hyperelliptic_polynomials())
            self._note_variables("xy")
            return f"y^2{_term(h, '*y')} = {f}"
        if not is_sage(value, "AlgebraicScheme_subscheme"):
            raise InputError(f"expected a scheme that is defined by equations, found {value}")
        space = value.ambient_space()
        is_projective = is_sage(space, "ProjectiveSpace_ring") and space.ngens() >= 3
        if not is_projective and not is_sage(space, "AffineSpace_generic"):
            raise InputError(
                "a scheme must lie in an affine space, or a projective one of dimension 2 or more"
            )
        self._note_variables(space.variable_names())
        return "; ".join(map(self.scalar, value.defining_polynomials()))

    def _note_variables(self, names: Sequence[str]) -> None:
        self.variables = self.variables or [write_name(name) for name in names]

    def _note_coefficients(self, ring: Any) -> None:
        names = _sage.names_in(ring)
        if len(names) == 1:
            self.parameters = self.parameters or [write_name(names[0])]


def items(value: Any) -> list[Any]:
    if value is None:
        return []
    if not _is_sequence(value):
        raise InputError(f"expected a list, found {type(value).__name__}")
    return list(value)


def _names(value: Any) -> list[str]:
    """Symbols or names in a list, or names in one string."""
    return [
        write_name(name)
        for name in (value.replace(",", " ").split() if isinstance(value, str) else items(value))
    ]


def _is_sequence(value: object) -> bool:
    """Sage's polynomials and points can be iterated over too, so only these types count."""
    return (
        isinstance(value, list | tuple | range)
        or bool(getattr(value, "shape", ()))
        or is_sage(value, "FreeModuleElement")
        or is_sympy(value, "Tuple", "Point")
    )


def _term(coefficient: str, monomial: str) -> str:
    if coefficient == "0":
        return ""
    sign, size = ("-", coefficient[1:]) if re.fullmatch(r"-\d+", coefficient) else ("+", coefficient)
    return f" {sign} " + f"{size if size.isdigit() else f'({size})'}{monomial}".removeprefix("1*")
