"""Exact values: fractions, expressions, and tuples of them."""

from __future__ import annotations

import importlib
import numbers
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from types import ModuleType
from typing import TYPE_CHECKING, Any, NoReturn

from . import _sage
from ._errors import InputError
from ._foreign import is_sage
from ._formula import Evaluator, evaluate
from ._latex import to_latex
from ._native import Shape, read_integer
from ._request import Equations, Fields, Scalar, ask
from ._text import natural_order, write_name, write_number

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

    def __reduce__(self) -> tuple[Any, ...]:
        return Expression, (self._text,)

    def evaluate(self, /, **values: Any) -> Any:
        """Substitute for every name. Integers, fractions and strings such as "2/3" give a `Fraction`.

        Floats and the elements of Sage's rings also work.
        """
        values = {key: _argument(value) for key, value in values.items()}

        def name(key: str) -> Any:
            if key not in values:
                raise TypeError(f"evaluate() needs a value for {key}")
            return values[key]

        def sqrt(_: object) -> NoReturn:
            raise ValueError("this value has a square root; use to_sympy()")

        value = self._value(name, sqrt)
        return Fraction(value) if isinstance(value, int) else value

    def to_sympy(self, *symbols: Any) -> Any:
        """The SymPy expression, in `symbols` where their names match and in plain symbols elsewhere."""
        sympy, given = _import_sympy(), {write_name(symbol): symbol for symbol in symbols}

        def name(key: str) -> Any:
            return given[key] if key in given else sympy.Symbol(key)

        def build() -> Any:
            return self._value(name, sympy.sqrt, lambda terms: sympy.Add(*terms))

        try:
            return build()
        except OverflowError:
            # With gmpy2, SymPy fails to simplify the square root of an integer that is too large for a float.
            with sympy.evaluate(False):
                return build()

    def to_sage(self) -> Any:
        """The element of Sage's field of rational functions in its names, or with a square root a symbolic one."""
        if "sqrt(" in self._text:
            ring = _sage.symbolic_ring()
            return self._value(ring.symbol, lambda value: ring(value).sqrt())
        field = _sage.field(names_in([self]))
        return _sage.element(self.evaluate(**_sage.generators(field)), field)

    def _value(
        self, name: Callable[[str], Any], sqrt: Callable[[Any], Any], add: Callable[..., Any] = sum
    ) -> Any:
        # The native module adds the terms to an expression that it makes.
        quotient = vars(self).get("_quotient")
        return (
            Evaluator(self._text, name, sqrt, add).value()
            if quotient is None
            else evaluate(quotient, name, sqrt, add)
        )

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

    def evaluate(self, /, **values: Any) -> tuple[Any, ...]:
        """Substitute in each value, as `Expression.evaluate` does."""
        return tuple(value.evaluate(**values) if isinstance(value, Expression) else value for value in self)

    def to_sympy(self, *symbols: Any) -> tuple[Any, ...]:
        """A tuple of SymPy expressions, as from `Expression.to_sympy`."""
        return tuple(exact_to_sympy(value, symbols) for value in self)

    def to_sage(self) -> Any:
        """Sage's vector."""
        if any("sqrt(" in str(value) for value in self if isinstance(value, Expression)):
            return _sage.library().vector(_sage.symbolic_ring(), [exact_to_sage(value) for value in self])
        field = _sage.field(names_in(self))
        values = self.evaluate(**_sage.generators(field))
        return _sage.library().vector(field, [_sage.element(value, field) for value in values])

    def _latex_(self) -> str:
        items = [to_latex(write_exact(value)) for value in self]
        return rf"\left{self._joined(items, [to_latex(name) for name in self.names])[:-1]}\right)"

    def _joined(self, items: list[str], names: Iterable[str]) -> str:
        named = [f"{name} = {item}" for name, item in zip(names, items)]
        return f"({(' : ' if self.projective else ', ').join(named or items)})"


def read_exact(text: str) -> Exact:
    number = re.fullmatch(r"(-?\d+)(?:/(\d+))?", text)
    return Fraction(read_integer(number[1]), read_integer(number[2] or "1")) if number else Expression(text)


SCALAR = Shape.scalar(False, read_exact)
_VALUES = Shape.record(Fields, {}, {"values": Shape.items(Coordinates, SCALAR)})


def calculate(calculation: str, equations: Equations, **keywords: Any) -> Coordinates:
    values: Coordinates = ask(calculation, equations, _VALUES, **keywords).values
    return values


def as_fraction(value: Any) -> Fraction | None:
    """A rational number of Python, NumPy, SymPy or Sage."""
    if is_sage(value, "Integer", "Rational"):
        return Fraction(int(value.numerator()), int(value.denominator()))
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return None


def read_value(value: Any) -> Any:
    """A rational number of any kind as a `Fraction`, and a string as a `Fraction` or an `Expression`."""
    if isinstance(value, str):
        words = set(re.findall(r"[A-Za-z]\w*", value))
        if "sqrt" in words:
            raise InputError("a square root cannot be substituted exactly; use to_sympy() or to_sage()")
        return calculate("lowest_terms", value, variables=sorted(words, key=natural_order))[0]
    number = value if isinstance(value, Fraction) else as_fraction(value)
    return value if number is None else number


def _argument(value: Any) -> Any:
    """A value for `evaluate`. NumPy's integers would overflow without a word."""
    if isinstance(value, numbers.Integral) and type(value).__module__ == "numpy":
        return int(value)
    if not isinstance(value, str):
        return value
    number = read_value(value)
    if not isinstance(number, Fraction):
        raise InputError(f"evaluate() takes a string only if it is a number, and {value!r} is not")
    return number


def as_scalar(value: Exact) -> Scalar:
    return str(value) if isinstance(value, Expression) else value


def names_in(values: Iterable[Exact]) -> list[str]:
    texts = (str(value) for value in values if isinstance(value, Expression))
    return sorted({name for text in texts for name in re.findall(r"[A-Za-z]\w*", text)}, key=natural_order)


def exact_to_sage(value: Exact) -> Any:
    return value.to_sage() if isinstance(value, Expression) else _sage.element(value, _sage.field(()))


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
