"""What all records share: they are read by their type annotations, and convert to SymPy and LaTeX."""

import functools
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from fractions import Fraction
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, NoReturn, TypeVar, Union, get_args, get_origin, get_type_hints

from ._exact import Coordinates, Expression, Typeset, exact_to_sympy, read_exact, write_exact
from ._formula import to_latex

# A notebook shows this many lines of one field.
MAX_LINES = 30
# The names are plain from the formulas, and the input is in the cell above.
NOT_TYPESET = ("input", "variables", "parameter", "parameters", "curve_variables", "conic_variables")


@dataclass(frozen=True, repr=False)
class Record(Typeset):
    """Named fields. One that does not apply, or was not reached, is None."""

    def to_sympy(self, *symbols: Any) -> dict[str, Any]:
        """The fields as a dictionary, with SymPy's numbers and expressions, in `symbols` where names match."""

        def convert(value: object) -> Any:
            if isinstance(value, Record):
                return value.to_sympy(*symbols)
            if isinstance(value, tuple):
                return tuple(map(convert, value))
            return exact_to_sympy(value, symbols) if isinstance(value, Fraction | Expression) else value

        return {name: convert(value) for name, value in _items(self)}

    def _latex_(self) -> str:
        rows = (rf"{_words(label) if label else ''} & \displaystyle {line}" for label, line in _rows(self))
        return r"\begin{array}{ll}" + r" \\ ".join(rows) + r"\end{array}"


class Answer(NamedTuple):
    """What the native module returns."""

    text: str
    json: str
    fields: str


@dataclass(frozen=True, repr=False)
class Result(Record):
    """The answer to a problem.

    `status` is "solved" (checked exactly), "none" (proved; see `obstruction`) or "unknown". For the last,
    `reason` names the limit that was reached, and the fields found before it are kept.
    """

    _answer: Answer = field(compare=False)
    input: str
    status: Literal["solved", "none", "unknown"]
    reason: str | None = None
    variables: tuple[str, ...] | None = None
    parameter: str | None = None
    shard: str | None = None
    seconds: float | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return self._answer.text.rstrip("\n")

    def __bool__(self) -> NoReturn:
        raise TypeError('a result is neither true nor false: its status is "solved", "none" or "unknown"')

    def __reduce__(self) -> tuple[Any, ...]:
        # Python 3.10 pickles a Fraction in base 10, and so fails on a long one.
        return read_result, (type(self), self._answer)

    def _field_parameter(self) -> str | None:
        """The t of Q(t), if the answer is over that field."""
        return self.parameter

    def to_json(self) -> str:
        """The line that the command line prints with `--format json`, without its newline."""
        return self._answer.json.rstrip("\n")


R = TypeVar("R", bound=Result)


def read_result(kind: type[R], answer: Answer) -> R:
    return kind(answer, **_read_fields(kind, json.loads(answer.fields)))


_hints = functools.cache(get_type_hints)


def _read_fields(kind: Any, data: dict[str, Any]) -> dict[str, Any]:
    """Fields that the class does not declare are left out."""
    return {name: _read(hint, data[name]) for name, hint in _hints(kind).items() if name in data}


def _read(hint: Any, data: Any) -> Any:
    is_union = get_origin(hint) in (Union, UnionType)
    kinds = [kind for kind in get_args(hint) if kind is not NoneType] if is_union else [hint]
    kind = kinds[0]
    if isinstance(data, str):
        return _read_string(kinds, data)
    if data is None or kind in (bool, int, float):
        return data
    if kind is Coordinates:
        values = map(read_exact, data["values"])
        return Coordinates(values, data.get("projective", False), data.get("names", ()))
    if get_origin(kind) is tuple:
        items = data["values"] if isinstance(data, dict) else data
        return tuple(_read(get_args(kind)[0], item) for item in items)
    return kind(**_read_fields(kind, data))


def _read_string(kinds: list[Any], text: str) -> Any:
    if float in kinds:
        return float(text)
    is_word = any(text in get_args(kind) for kind in kinds)
    if is_word or str in kinds:
        return text
    value = read_exact(text)
    return int(value) if int in kinds and isinstance(value, Fraction) else value


def _items(record: Record) -> Iterator[tuple[str, Any]]:
    return ((item.name, getattr(record, item.name)) for item in fields(record) if item.name[0] != "_")


def _rows(record: Record, prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in _items(record):
        label = prefix + name.replace("_", " ")
        if isinstance(value, Record):
            yield from _rows(value, f"{label} ")
        elif value is not None and name not in NOT_TYPESET:
            yield from (("" if i else label, line) for i, line in enumerate(_lines(value)))
        if name == "status" and isinstance(record, Result) and record._field_parameter() is not None:
            yield "field", rf"\mathbf{{Q}}({to_latex(str(record._field_parameter()))})"


def _lines(value: object) -> list[str]:
    if isinstance(value, Coordinates) and value.names:
        return [f"{to_latex(name)} = {_inline(item)}" for name, item in zip(value.names, value)]
    if type(value) is not tuple or all(isinstance(item, int | float) for item in value):
        return [_inline(value)]
    more = [_words(f"and {len(value) - MAX_LINES} more")] if len(value) > MAX_LINES else []
    return [_inline(item) for item in value[:MAX_LINES]] + more


def _inline(value: object) -> str:
    if isinstance(value, Record):
        shown = ((name.replace("_", " "), item) for name, item in _items(value) if item is not None)
        return r",\ ".join(rf"{_words(name)}\ {_inline(item)}" for name, item in shown)
    if isinstance(value, Typeset):
        return value._latex_()
    if isinstance(value, tuple):
        return rf"\left[{', '.join(map(_inline, value))}\right]"
    if isinstance(value, bool):
        return _words("yes" if value else "no")
    if isinstance(value, int | Fraction):
        return to_latex(write_exact(value))
    return _words(str(value))


def _words(text: str) -> str:
    """MathJax knows no escapes inside \\text, so anything but plain words is set verbatim."""
    if re.fullmatch(r"[A-Za-z0-9 ,.;:()=+*/'-]*", text):
        return rf"\text{{{text}}}"
    return rf"\verb!{text.replace('!', '.')}!"
