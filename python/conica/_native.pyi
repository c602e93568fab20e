from collections.abc import Callable
from typing import Any, TypeAlias, final

from typing_extensions import Self

__all__ = ["VERSION", "Quotient", "Reply", "Request", "Shape", "Workers", "read_integer", "write_integer"]

VERSION: str

@final
class Request:
    """A command with its problem and options. A bad option raises `ValueError`."""

    def __new__(cls, command: str, problem: str, keywords: dict[str, Any]) -> Self: ...
    def answer(self) -> tuple[Reply, BaseException | None]:
        """Work without the GIL. What a signal handler raises ends the work, and is returned."""

@final
class Reply:
    """A record. It is written out only on request."""

    @property
    def status(self) -> str: ...
    @property
    def text(self) -> str: ...
    @property
    def json(self) -> str: ...
    @property
    def fields(self) -> str:
        """The JSON that pickles store."""

    def read(self, shape: Shape) -> Any:
        """The record as objects."""

    def draw(self) -> str | None:
        """Its curves as SVG, if it has any."""

@final
class Workers:
    """The threads of a batch."""

    def __new__(cls, keywords: dict[str, Any]) -> Self: ...
    @property
    def count(self) -> int: ...
    def submit(self, index: int, request: Request) -> None: ...
    def close(self) -> None:
        """No more requests will come."""

    def interrupt(self) -> None:
        """Drop the requests that have not been begun, and cut the others short."""

    def wait(self, replies: dict[int, Reply]) -> bool:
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

_Powers: TypeAlias = list[tuple[str, int]]

@final
class Quotient:
    def terms(self) -> tuple[list[tuple[int, _Powers, _Powers]], ...]:
        """Those of the numerator and denominator: a coefficient, and powers of variables and of parameters."""

def write_integer(number: int) -> str:
    """An integer in base 10, however long it is."""

def read_integer(digits: str) -> int:
    """The integer with these digits, however many there are."""
