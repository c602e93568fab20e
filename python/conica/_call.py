"""One call of a command: from the caller's objects to a request, and from its reply to a result or an error."""

import os
from collections.abc import Sequence
from typing import Any, SupportsFloat, SupportsIndex, TypedDict, cast

from . import _native
from ._errors import InputError
from ._input import Writer, items
from ._record import R, Result, result_shape
from ._request import Equations, GivenPoint, refusal

# With this keyword a command returns its `Call`, ready to be run. A batch gets its requests so.
PREPARE = "_prepare"


class Options(TypedDict, total=False):
    """The keywords that every command takes."""

    time_limit: SupportsFloat | None
    """Seconds, 60 by default. None or 0 is no limit."""
    threads: SupportsIndex | None
    """All cores by default."""
    variables: str | Sequence[object] | None
    """The variables in order, as symbols or names."""
    parameter: object
    """The parameter of Q(t), t by default. With a known point, `conic` and `weierstrass` take a list of several."""
    primes: Sequence[object]
    """Known factors, tried before any search for them."""
    timings: bool
    """Whether to fill in `seconds`."""


class SearchOptions(Options, total=False):
    """The keywords of the commands that may search for long."""

    shard: tuple[int, int] | None
    """(K, N) does only part K of N of the search."""
    checkpoint: str | os.PathLike[str] | None
    """A file to save the search's progress in, and to go on from."""


class Call:
    """A command whose arguments are being written."""

    request: _native.Request
    equations: Equations

    def __init__(self, command: str, options: Options) -> None:
        allowed = SearchOptions if command in ("search", "points", "problem") else Options
        for keyword in options:
            if keyword not in allowed.__optional_keys__ and keyword != PREPARE:
                raise TypeError(f"{command}() got an unexpected keyword argument {keyword!r}")
        self._command, self._options = command, options
        self.write = Writer(options.get("variables"), options.get("parameter"))

    def point(self, value: object) -> GivenPoint | None:
        return None if value is None else self.write.point(value)

    def points(self, values: Sequence[object]) -> list[GivenPoint]:
        return [self.write.point(value) for value in items(values)]

    def run(self, kind: type[R], equations: Equations, plot: Any = None, **own: object) -> R:
        """The result. A keyword that is None or False is left out."""
        self.request = _native.Request(self._command, result_shape(cast(type, kind)), self._keywords(own))
        self.equations = equations
        if PREPARE in self._options:
            return self  # type: ignore[return-value]
        if plot is not None and plot is not False and not _is_svg(plot):
            raise InputError(
                f"invalid value '{plot}' for 'plot': a plot is SVG, so its name must end in .svg"
            )
        result = None
        try:
            reply, interruption = self.request.answer(equations)
            result = reply.result()
            if interruption is not None:
                raise interruption
            if result is None:
                raise refusal(reply)
            if plot:
                _save_plot(result, plot)
        except BaseException as error:
            if not isinstance(error, InputError):
                vars(error)["result"] = result
            raise
        return result  # type: ignore[no-any-return]

    def _keywords(self, own: dict[str, object]) -> dict[str, Any]:
        keywords = {}
        for key, value in own.items():
            if value is not None and value is not False:
                keywords[key] = value if key in ("point", "equivalent") else self.write.option(value)
        for key, value in self._options.items():
            if key == "time_limit":
                seconds = value or 0
                keywords[key] = float(seconds) if isinstance(seconds, SupportsFloat) else seconds
            elif value is None or value is False or key in ("variables", "parameter", PREPARE):
                continue
            elif key in ("primes", "shard"):
                keywords[key] = [self.write.option(number) for number in items(value)]
            else:
                keywords[key] = value if key == "checkpoint" else self.write.option(value)
        t_is_unknown = self._command in ("solve", "integral", "surface")
        if variables := self.write.declared_variables(t_is_unknown):
            keywords["variables"] = variables
        # For a surface the parameter picks the section's variable, which only the caller may do.
        # A system has one only on request, and integer points have none.
        if self.write.parameters and (not t_is_unknown or self._options.get("parameter") is not None):
            keywords["parameter"] = self.write.parameters
        return keywords


def _is_svg(path: object) -> bool:
    return isinstance(path, str | os.PathLike) and os.fsdecode(path).lower().endswith(".svg")


def _save_plot(result: Result, path: str | os.PathLike[str]) -> None:
    try:
        result.plot().save(path)
    except (OSError, InputError) as error:
        # A limit that came before any curve is no error.
        if result.status != "unknown" or isinstance(error, OSError):
            raise InputError(f"cannot draw {os.fspath(path)}: {error}") from None
