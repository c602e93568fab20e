"""Turns the caller's objects into what crosses to the native module: numbers as they are, and formulas as text."""

import itertools
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeGuard

from . import _native, _sage, _sympy
from ._errors import InputError
from ._exact import Coordinates, Expression, as_fraction
from ._foreign import is_sage, is_sympy
from ._request import Equations, GivenPoint, Scalar
from ._text import GREEK, natural_order, split_name, write_name, write_number


class Writer:
    """Writes the values of one call, and notes the variables and the parameter that they imply."""

    def __init__(self, variables: Any, parameter: object) -> None:
        self._symbols: dict[str, object] = {}
        self.variables = [] if variables is None else _names(variables)
        is_one = parameter is not None and not isinstance(parameter, str) and not _is_sequence(parameter)
        self.parameters = [] if parameter is None else _names([parameter] if is_one else parameter)

    def declared_variables(self, t_is_unknown: bool) -> list[str]:
        """The variables, if they were given, or if a Greek letter such as mu might be read as a product."""
        words = [name for name in self._symbols if len(split_name(name)[0]) > 1]
        if self.variables or not words:
            return self.variables
        for word in words:
            if split_name(word)[0] not in GREEK and word not in self.parameters:
                raise InputError(f"to use '{word}' as a name, list it in variables or parameter")
        return sorted(
            self._symbols.keys() - (self.parameters or ([] if t_is_unknown else ["t"])), key=natural_order
        )

    def equations(self, value: Any) -> Equations:
        """One or more equations, a Gram matrix, or a curve. A list of constants is a curve."""
        plain = plain_equations(value)
        if plain is not None:
            return self._weierstrass(plain) if isinstance(plain, tuple) else plain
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
            return self.text(value)
        parts = items(value)
        if parts and all(map(_is_sequence, parts)):
            return [[self.scalar(entry) for entry in items(row)] for row in parts]
        values = [self.scalar(part) for part in parts]
        joined = " ".join(value for value in values if isinstance(value, str))
        for word in sorted(self.parameters, key=len, reverse=True):
            joined = joined.replace(word, " ") if len(split_name(word)[0]) > 1 else joined
        names = {write_name(name) for name in re.findall(r"[A-Za-zα-ω](?:_?[0-9]+)?", joined)}
        is_curve = names <= set(self.parameters or ["t"])
        return self._weierstrass(values) if is_curve else "; ".join(map(self.text, values))

    def point(self, value: Any) -> GivenPoint:
        if isinstance(value, str):
            return value
        if is_sage(value, "SchemeMorphism_point"):
            projective, value = value.codomain().ambient_space().is_projective(), list(value)
        elif _is_sequence(value):
            projective = isinstance(value, Coordinates) and value.projective
        else:
            raise InputError(f"expected a point such as (1, 2), found {type(value).__name__}")
        return [self.scalar(coordinate) for coordinate in items(value)], bool(projective)

    def scalar(self, value: Any) -> Scalar:
        """A rational number, or the text of an expression or an equation."""
        if type(value) is int or type(value) is Fraction:
            return value
        if isinstance(value, str):
            return _without_comment(value)
        if isinstance(value, Expression):
            return str(value)
        if isinstance(value, bool):
            raise InputError(
                f"found {value}; for an equation write left - right, Eq(left, right) or a string"
            )
        if (number := as_fraction(value)) is not None:
            return number
        if is_sage(value, "Expression"):
            return _sympy.write(value._sympy_(), self._name)
        if is_sage(value, "Element"):
            return self._element(value)
        if is_sympy(value, "Basic"):
            return _sympy.write(value, self._name)
        if isinstance(value, float):
            raise InputError(f"the float {value} is not exact; use an integer, a Fraction or a string")
        raise InputError(
            f"expected a string, a rational number or an expression, found {type(value).__name__}"
        )

    def text(self, value: Any) -> str:
        scalar = self.scalar(value)
        return scalar if isinstance(scalar, str) else write_number(scalar)

    def option(self, value: Any) -> object:
        """The value of a keyword. A whole number of any kind crosses as an int."""
        if type(value) in (bool, int, str, list):
            return value
        scalar = self.scalar(value)
        return int(scalar) if isinstance(scalar, Fraction) and scalar.denominator == 1 else self.text(scalar)

    def _name(self, symbol: object) -> str:
        name = write_name(symbol)
        if self._symbols.setdefault(name, symbol) != symbol:
            raise InputError(f"two different symbols are both read as {name}")
        return name

    def _weierstrass(self, invariants: Sequence[Scalar]) -> Equations:
        if len(invariants) not in (2, 5):
            raise InputError("a list of constants is an elliptic curve, [a1, a2, a3, a4, a6] or [a4, a6]")
        self._note_variables("xy")
        if len(self.variables) != 2:
            raise InputError("a curve given by its a-invariants has two variables")
        # The constants of Q(t) come as text, and a term that is 0 must not show.
        values = (_native.read_integer(a) if _is_integer(a) else a for a in invariants)
        return (*[0] * (5 - len(invariants)), *values)

    def _element(self, value: Any) -> str:
        ring = value.parent()
        names = _sage.names_in(ring)
        field = ring if ring.is_field() else ring.base_ring()
        if field.is_field():
            self._note_coefficients(field)
        return re.sub(r"[^\W\d]\w*", lambda name: self._name(name[0]), str(value)) if names else str(value)

    def _scheme(self, value: Any) -> Equations:
        self._note_coefficients(value.base_ring())
        if is_sage(value, "EllipticCurve_generic"):
            return self._weierstrass([self.scalar(a) for a in value.a_invariants()])
        if hasattr(value, "hyperelliptic_polynomials"):
            f, h = (self.text(part.change_variable_name("x")) for part in value.hyperelliptic_polynomials())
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
        return "; ".join(map(self.text, value.defining_polynomials()))

    def _note_variables(self, names: Sequence[str]) -> None:
        self.variables = self.variables or [write_name(name) for name in names]

    def _note_coefficients(self, ring: Any) -> None:
        names = _sage.names_in(ring)
        if len(names) == 1:
            self.parameters = self.parameters or [write_name(names[0])]


def plain_equations(value: Any) -> Equations | None:
    """A string, or a matrix or a curve of ints. These say nothing of names, and need no `Writer`."""
    if type(value) is str:
        return _without_comment(value)
    if type(value) is not list and type(value) is not tuple:
        return None
    kinds = set(map(type, value))
    if kinds == {int} and len(value) in (2, 5):
        return (0, 0, 0, *value)[-5:]
    if kinds <= {list, tuple} and set(map(type, itertools.chain.from_iterable(value))) == {int}:
        return list(value)
    return None


def _without_comment(text: str) -> str:
    """A comment would swallow whatever is joined on."""
    return text.partition("#")[0]


def _is_integer(value: Scalar) -> TypeGuard[str]:
    return isinstance(value, str) and re.fullmatch(r"-?[0-9]+", value) is not None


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
