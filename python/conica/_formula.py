"""Evaluates formulas. Their text is never handed to `eval`."""

import itertools
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ._native import Quotient, read_integer


def evaluate(
    quotient: Quotient,
    name: Callable[[str], Any],
    sqrt: Callable[[Any], Any],
    add: Callable[[list[Any]], Any],
) -> Any:
    """The value of a function's terms, in any ring that mixes with `int`."""

    def times(value: Any, powers: list[tuple[str | int, int]]) -> Any:
        for key, exponent in powers:
            base = name(key) if isinstance(key, str) else sqrt(polynomial(radicands[key]))
            value = value * (base if exponent == 1 else base**exponent)
        return value

    def polynomial(terms: list[Any]) -> Any:
        groups = itertools.groupby(terms, key=lambda term: term[1])
        return add([times(add([times(n, inner) for n, _, inner in group]), outer) for outer, group in groups])

    top, bottom, *radicands = quotient.terms()
    return polynomial(top) if bottom == [(1, [], [])] else _divide(polynomial(top), polynomial(bottom))


def _divide(top: Any, bottom: Any) -> Any:
    return Fraction(top, bottom) if isinstance(top, int) and isinstance(bottom, int) else top / bottom


class Evaluator:
    """The same for a formula that is known only as text: one from a pickle or the caller."""

    def __init__(
        self,
        text: str,
        name: Callable[[str], Any],
        sqrt: Callable[[Any], Any],
        add: Callable[[list[Any]], Any] = sum,
    ) -> None:
        self._tokens: list[str] = ["", *reversed(re.findall(r"\w+|\S", text))]
        self._name, self._sqrt, self._add = name, sqrt, add

    def value(self) -> Any:
        terms = [self._product()]
        while self._eat("+") or self._tokens[-1] == "-":
            terms.append(self._product())
        return self._add(terms)

    def _eat(self, token: str) -> bool:
        return self._tokens[-1] == token and bool(self._tokens.pop())

    def _product(self) -> Any:
        value = -self._power() if self._eat("-") else self._power()
        while self._tokens[-1] in ("*", "/"):
            operator, factor = self._tokens.pop(), self._power()
            value = value * factor if operator == "*" else _divide(value, factor)
        return value

    def _power(self) -> Any:
        base = self._atom()
        return base ** int(self._tokens.pop()) if self._eat("^") else base

    def _atom(self) -> Any:
        token = self._tokens.pop()
        if token == "sqrt":
            return self._sqrt(self._atom())
        if token == "(":
            value = self.value()
            self._eat(")")
            return value
        return read_integer(token) if token.isdigit() else self._name(token)
