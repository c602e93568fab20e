"""One call of the native module: from keywords to flags, and from its answer to a result or an error."""

import json
import os
import re
from collections.abc import Sequence
from typing import Any, SupportsFloat, SupportsIndex, TypedDict

from . import _native
from ._errors import InputError
from ._input import Writer, items
from ._record import Answer, R, read_result

# Every other flag is its keyword, with dashes for underscores.
_FLAGS = {"variables": "vars", "parameter": "param"}
_KEYWORDS = {flag: keyword for keyword, flag in _FLAGS.items()}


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

    def __init__(self, command: str, options: Options) -> None:
        allowed = SearchOptions if command in ("search", "points", "problem") else Options
        for keyword in options.keys() - allowed.__optional_keys__:
            raise TypeError(f"{command}() got an unexpected keyword argument {keyword!r}")
        self._command, self._options = command, options
        self.write = Writer(options.get("variables"), options.get("parameter"))

    def problem(self, value: object, point: object = None) -> str:
        text = self.write.problem(value)
        return text if point is None else f"{text} @ {self.write.point(point)}"

    def points(self, values: Sequence[object]) -> list[str]:
        return [self.write.point(value) for value in items(values)]

    def run(self, kind: type[R], problem: str, **flags: object) -> R:
        """A flag that is None or False is left out, and one that is a list is repeated."""
        arguments = [self._command]
        for keyword, value in {**flags, **self._common()}.items():
            flag = "--" + _FLAGS.get(keyword, keyword).replace("_", "-")
            if value is True:
                arguments.append(flag)
            elif keyword in ("plot", "checkpoint") and isinstance(value, str | os.PathLike):
                arguments.append(f"{flag}={os.fspath(value)}")
            elif value is not None and value is not False:
                values = value if isinstance(value, list) else [value]
                arguments += [f"{flag}={self.write.scalar(item)}" for item in values]
        try:
            answer = Answer(*_native.run([*arguments, "--", problem]))
        except ValueError as error:
            usage = str(error).removeprefix("error: ").partition("\n\n")[0]
            raise InputError(_with_keywords(" ".join(usage.split()))) from None
        record = json.loads(answer.json)
        if record["status"] == "error":
            # The text has the input, and a caret under the column, before the status.
            place = answer.text.partition("\nstatus")[0]
            raise InputError(f"{_with_keywords(record['error'])}\n{place}")
        return read_result(kind, answer)

    def _common(self) -> dict[str, Any]:
        variables = self.write.declared_variables(
            t_is_unknown=self._command in ("solve", "integral", "surface")
        )
        flags: dict[str, Any] = {**self._options, "variables": variables}
        # For a surface the parameter picks the section's variable, which only the caller may do.
        # A system has one only on request, and integer points have none.
        if self._command not in ("solve", "surface", "integral") or flags.get("parameter") is not None:
            flags["parameter"] = ",".join(self.write.parameters) or None
        if "time_limit" in flags:
            seconds = flags["time_limit"] or 0
            flags["time_limit"] = str(float(seconds) if isinstance(seconds, SupportsFloat) else seconds)
        if flags.get("shard") is not None:
            flags["shard"] = "/".join(self.write.scalar(number) for number in items(flags["shard"]))
        if "primes" in flags:
            flags["primes"] = items(flags["primes"])
        return flags


def _with_keywords(message: str) -> str:
    def keyword(flag: re.Match[str]) -> str:
        return _KEYWORDS.get(flag[1], flag[1]).replace("-", "_")

    return re.sub(r"--([a-z][a-z-]+)(?: <\w+>)?", keyword, message)
