"""Exact values: fractions, expressions, and tuples of them."""

from __future__ import annotations

import importlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from types import ModuleType
from typing import TYPE_CHECKING, Any, NoReturn

from ._formula import Evaluator, to_latex
from ._text import read_integer, write_name, write_number

if TYPE_CHECKING:
    from typing_extensions import Self


class Typeset:
    """Shows as a formula in a notebook, and under Sage's `latex` and `show`."""

    def _latex_(self) -> str:
        raise NotImplementedError

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"


@dataclass(frozen=True, repr=False)
class Expression(Typeset):
    """A rational function, or a value with a square root. Its `str` is valid in Sage and PARI/GP."""

    _text: str

    def __repr__(self) -> str:
        return self._text

    def evaluate(self, **values: Any) -> Any:
        """Substitute for every name. Integers and fractions give a `Fraction`; Sage's elements also work."""

        def name(key: str) -> Any:
            if key not in values:
                raise TypeError(f"evaluate() needs a value for {key}")
            return values[key]

        def sqrt(_: object) -> NoReturn:
            raise ValueError("this value has a square root; use to_sympy()")

        value = Evaluator(self._text, name, sqrt).value()
        return Fraction(value) if isinstance(value, int) else value

    def to_sympy(self, *symbols: Any) -> Any:
        """The SymPy expression, in `symbols` where their names match and in plain symbols elsewhere."""
        sympy, given = _import_sympy(), {write_name(symbol): symbol for symbol in symbols}

        def name(key: str) -> Any:
            return given[key] if key in given else sympy.Symbol(key)

        def build() -> Any:
            return Evaluator(self._text, name, sympy.sqrt, lambda terms: sympy.Add(*terms)).value()

        try:
            return build()
        except OverflowError:
            # With gmpy2, SymPy fails to simplify the square root of an integer that is too large for a float.
            with sympy.evaluate(False):
                return build()

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def _latex_(self) -> str:
        return to_latex(self._text)


Exact = Fraction | Expression


class Coordinates(tuple[Exact, ...], Typeset):
    """A point, vector or map, as a tuple.

    `projective` marks a point in homogeneous coordinates. The values of a map or a solution have `names`.
    """

    projective: bool
    names: tuple[str, ...]

    def __new__(cls, values: Iterable[Exact], projective: bool = False, names: Iterable[str] = ()) -> Self:
        self = super().__new__(cls, values)
        self.projective, self.names = projective, tuple(names)
        return self

    def __repr__(self) -> str:
        return self._joined([write_exact(value) for value in self], self.names)

    def evaluate(self, **values: Any) -> tuple[Any, ...]:
        """Substitute in each value, as `Expression.evaluate` does."""
        return tuple(value.evaluate(**values) if isinstance(value, Expression) else value for value in self)

    def to_sympy(self, *symbols: Any) -> tuple[Any, ...]:
        """A tuple of SymPy expressions, as from `Expression.to_sympy`."""
        return tuple(exact_to_sympy(value, symbols) for value in self)

    def _latex_(self) -> str:
        items = [to_latex(write_exact(value)) for value in self]
        return rf"\left{self._joined(items, [to_latex(name) for name in self.names])[:-1]}\right)"

    def _joined(self, items: list[str], names: Iterable[str]) -> str:
        named = [f"{name} = {item}" for name, item in zip(names, items)]
        return f"({(' : ' if self.projective else ', ').join(named or items)})"


def read_exact(text: str) -> Exact:
    number = re.fullmatch(r"(-?\d+)(?:/(\d+))?", text)
    return Fraction(read_integer(number[1]), read_integer(number[2] or "1")) if number else Expression(text)


def write_exact(value: int | Exact) -> str:
    return str(value) if isinstance(value, Expression) else write_number(value)


def exact_to_sympy(value: int | Exact, symbols: Iterable[Any]) -> Any:
    if isinstance(value, Expression):
        return value.to_sympy(*symbols)
    return _import_sympy().Rational(value.numerator, value.denominator)


def _import_sympy() -> ModuleType:
    try:
        return importlib.import_module("sympy")
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError("to_sympy() needs SymPy: pip install sympy", name="sympy") from error
