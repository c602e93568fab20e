"""What all records share: they are read by their type annotations, and convert to SymPy, Sage and LaTeX."""

import functools
import json
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from fractions import Fraction
from types import NoneType, UnionType
from typing import (
    Any,
    ClassVar,
    Literal,
    NamedTuple,
    NoReturn,
    TypeVar,
    Union,
    get_args,
    get_origin,
    get_type_hints,
)

from ._errors import InputError
from ._exact import (
    SCALAR,
    Coordinates,
    Expression,
    Typeset,
    exact_to_sage,
    exact_to_sympy,
    read_exact,
    write_exact,
)
from ._geometry import Map, Point, Variety
from ._latex import printed_to_latex, table, to_latex, words
from ._native import Reply, Shape
from ._plot import Plot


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

    def to_sage(self) -> dict[str, Any]:
        """The fields as a dictionary, with Sage's numbers, points, curves and maps."""

        def convert(value: object) -> Any:
            if isinstance(value, Record | Coordinates):
                return value.to_sage()
            if isinstance(value, tuple):
                return tuple(map(convert, value))
            return exact_to_sage(value) if isinstance(value, Fraction | Expression) else value

        return {name: convert(value) for name, value in _items(self)}

    def _latex_(self) -> str:
        shown = (item for item in _items(self) if item[1] is not None)
        return table((name.replace("_", " "), _lines(value)) for name, value in shown)


class Answer(NamedTuple):
    """A record written out, as a pickle stores it."""

    text: str
    json: str
    fields: str


# An instance's own dictionary, which `Result.__dict__` fills.
_stored = vars(Typeset)["__dict__"].__get__


class _Unread:
    """Stands for a field in the class, until the result has fields of its own."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, result: object, kind: type | None = None) -> Any:
        return None if result is None else vars(result)[self._name]


@dataclass(frozen=True, repr=False)
class Result(Record):
    """The answer to a problem.

    `status` is "solved" (checked exactly), "none" (proved; see `obstruction`) or "unknown". For the last,
    `reason` names the limit that was reached, and the fields found before it are kept.
    """

    _answer: Answer | Reply = field(compare=False)
    input: str
    status: Literal["solved", "none", "unknown"]
    reason: str | None = None
    variables: tuple[str, ...] | None = None
    parameter: str | None = None
    shard: str | None = None
    seconds: float | None = field(default=None, compare=False)

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        """A fresh result has only its input and status. The other fields are made when one of them is first read."""
        stored: dict[str, Any] = _stored(self)
        if "reason" not in stored and "_answer" in stored:
            # They come all at once and linked, so neither Ctrl-C nor another thread can find them half made.
            stored.update(_stored(_linked(stored["_answer"].read())))
        return stored

    def __repr__(self) -> str:
        return self._answer.text.rstrip("\n")

    def __bool__(self) -> NoReturn:
        raise TypeError('a result is neither true nor false: its status is "solved", "none" or "unknown"')

    def __reduce__(self) -> tuple[Any, ...]:
        # Python 3.10 pickles a Fraction in base 10, and so fails on a long one.
        answer = self._answer
        return read_result, (type(self), Answer(answer.text, answer.json, answer.fields))

    def _latex_(self) -> str:
        return printed_to_latex(self._answer.text)

    def _field_parameter(self) -> str | None:
        """The t of Q(t), if the answer is over that field."""
        return self.parameter

    def to_json(self) -> str:
        """The line that the command line prints with `--format json`, without its newline."""
        return self._answer.json.rstrip("\n")

    def to_sage(self) -> dict[str, Any]:
        """The fields as a dictionary of Sage's objects. If equations were given, `variety` is their scheme."""
        given = self._given()
        return super().to_sage() | ({} if given is None else {"variety": given.to_sage(self._sage_size)})

    def plot(self) -> Plot:
        """The picture of a result of `conic`, `curve`, `weierstrass` or `points`, over Q."""
        if not isinstance(self._answer, Reply):
            raise InputError("a pickle holds no picture; pickle the result of plot() instead")
        svg = self._answer.draw()
        if svg is None:
            raise InputError("only a plane curve over Q can be drawn, by conic, curve, weierstrass or points")
        return Plot(svg)

    # As `Variety.to_sage` takes it.
    _sage_size: ClassVar[int | None] = None

    def _given(self) -> Variety | None:
        """The equations of the problem, if it has any and they were read."""
        if self.variables is None:
            return None
        parameter = self._field_parameter()
        return Variety(self.input, self.variables, tuple(parameter.split(", ")) if parameter else ())

    def _link(self, given: Variety) -> None:
        """Tell the points and maps in the fields what they lie on."""


def link_points(variety: Variety, *points: Point | None) -> None:
    for point in points:
        if point is not None:
            point._variety = variety


def link_map(formulas: Map | None, source: Variety | None, target: Variety | None) -> None:
    if formulas is not None:
        formulas._ends = source, target


R = TypeVar("R", bound=Result)


@functools.cache
def result_shape(kind: Any) -> Shape:
    """The shape of a command's results, whose class is made ready to read its fields late."""
    for item in fields(kind):
        if item.default is None:
            setattr(kind, item.name, _Unread(item.name))
    return _record_shape(kind)


def read_result(kind: type[R], answer: Answer) -> R:
    """The result in a pickle. Stored pickles call this by its name."""
    return _linked(kind(answer, **_read_fields(kind, json.loads(answer.fields))))


def _linked(result: R) -> R:
    given = result._given()
    if given is not None:
        result._link(given)
    return result


_hints = functools.cache(get_type_hints)


def _read_fields(kind: Any, data: dict[str, Any]) -> dict[str, Any]:
    """Fields that the class does not declare are left out."""
    return {name: _read(hint, data[name]) for name, hint in _hints(kind).items() if name in data}


def _alternatives(hint: Any) -> list[Any]:
    is_union = get_origin(hint) in (Union, UnionType)
    return [kind for kind in get_args(hint) if kind is not NoneType] if is_union else [hint]


def _is_subclass(kind: Any, base: type) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, base)


@functools.cache
def _record_shape(kind: Any) -> Shape:
    defaults = dict.fromkeys(item.name for item in fields(kind) if item.name[0] != "_")
    return Shape.record(kind, defaults, {name: _shape(_hints(kind)[name]) for name in defaults})


def _shape(hint: Any) -> Shape:
    kinds = _alternatives(hint)
    kind = kinds[0]
    if _is_subclass(kind, Record):
        return _record_shape(kind)
    if _is_subclass(kind, Coordinates):
        return Shape.items(kind, SCALAR)
    if get_origin(kind) is tuple:
        return Shape.items(None, _shape(get_args(kind)[0]))
    return Shape.scalar(int in kinds, None if str in kinds else functools.partial(_read_string, kinds))


def _read(hint: Any, data: Any) -> Any:
    kinds = _alternatives(hint)
    kind = kinds[0]
    if isinstance(data, str):
        return _read_string(kinds, data)
    if data is None or kind in (bool, int, float):
        return data
    if _is_subclass(kind, Coordinates):
        values = kind(map(read_exact, data["values"]), data.get("projective", False), data.get("names", ()))
        if "arguments" in data:
            values.arguments, values._is_projective = tuple(data["arguments"]), tuple(data["ends"])
        return values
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


def _lines(value: object) -> list[str]:
    if isinstance(value, Coordinates) and value.names:
        return [f"{to_latex(name)} = {_inline(item)}" for name, item in zip(value.names, value)]
    if type(value) is tuple and not all(isinstance(item, int | float | str) for item in value):
        return [_inline(item) for item in value]
    return [_inline(value)]


def _inline(value: object) -> str:
    if isinstance(value, Typeset):
        return value._latex_()
    if isinstance(value, tuple):
        return rf"\left[{', '.join(map(_inline, value))}\right]"
    return to_latex(write_exact(value)) if isinstance(value, int | Fraction) else words(str(value))
