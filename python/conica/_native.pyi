from collections.abc import Callable
from typing import Any, TypeAlias, final

from typing_extensions import Self

from ._request import Equations

__all__ = ["VERSION", "Quotient", "Reply", "Request", "Shape", "Workers", "read_integer", "write_integer"]

VERSION: str

@final
class Request:
    """A command with its options, and the shape of its replies. A bad option raises `InputError`."""

    def __new__(cls, command: str, shape: Shape, keywords: dict[str, Any]) -> Self: ...
    @property
    def variables(self) -> list[str]: ...
    def answer(self, equations: Equations) -> tuple[Reply, BaseException | None]:
        """Work without the GIL. What a signal handler raises ends the work, and is returned."""

@final
class Reply:
    """A record. It is written out only on request, and compares and pickles as that `Answer`."""

    @property
    def request(self) -> Request: ...
    @property
    def status(self) -> str: ...
    @property
    def text(self) -> str: ...
    @property
    def json(self) -> str: ...
    @property
    def fields(self) -> str:
        """The JSON that pickles store."""

    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
    def result(self) -> Any:
        """A new result that has only this reply, the input and the status. An error has None."""

    def read(self) -> Any:
        """The record as objects."""

    def draw(self) -> str | None:
        """Its curves as SVG, if it has any."""

@final
class Workers:
    """The threads of a batch."""

    def __new__(cls, keywords: dict[str, Any]) -> Self: ...
    @property
    def count(self) -> int: ...
    def submit(self, index: int, request: Request, equations: Equations) -> None: ...
    def close(self) -> None:
        """No more requests will come."""

    def interrupt(self) -> None:
        """Drop the requests that have not been begun, and cut the others short."""

    def wait(self, found: dict[int, Any]) -> bool:
        """Add the replies that come within a moment, and say whether that is all."""

@final
class Shape:
    """What a field becomes."""

    @staticmethod
    def record(kind: type, defaults: dict[str, Any], fields: dict[str, Shape]) -> Shape: ...
    @staticmethod
    def items(kind: type | None, item: Shape) -> Shape: ...
    @staticmethod
    def scalar(is_whole: bool, read: Callable[[str], Any] | None) -> Shape: ...

_Powers: TypeAlias = list[tuple[str | int, int]]

@final
class Quotient:
    def terms(self) -> tuple[list[tuple[int, _Powers, _Powers]], ...]:
        """Those of the numerator, the denominator and any radicands.

        A term is a coefficient, and powers of variables and of parameters. The base i is the root of radicand i.
        """

def write_integer(number: int) -> str:
    """An integer in base 10, however long it is."""

def read_integer(digits: str) -> int:
    """The integer with these digits, however many there are."""
