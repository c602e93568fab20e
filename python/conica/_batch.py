"""Many problems of one command, on all cores."""

from __future__ import annotations

import operator
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, TypeVar, overload

from . import _native
from ._call import PREPARE, Call
from ._commands import problem
from ._errors import InputError
from ._input import Writer
from ._record import R

if TYPE_CHECKING:
    from typing_extensions import Self

T = TypeVar("T")

# Each thread may be this many problems ahead of the result that is due.
AHEAD = 256
# Seconds before the progress bar shows, and between its updates.
QUIET, PAUSE = 0.5, 0.2


@overload
def batch(
    command: Callable[..., R],
    problems: Iterable[object],
    /,
    *,
    threads: SupportsIndex | None = None,
    progress: bool | None = None,
    return_errors: Literal[False] = False,
    keep: bool = True,
    **keywords: object,
) -> Batch[R]: ...
@overload
def batch(
    command: Callable[..., R],
    problems: Iterable[object],
    /,
    *,
    threads: SupportsIndex | None = None,
    progress: bool | None = None,
    return_errors: bool,
    keep: bool = True,
    **keywords: object,
) -> Batch[R | InputError]: ...
def batch(
    command: Callable[..., Any],
    problems: Iterable[object],
    /,
    *,
    threads: SupportsIndex | None = None,
    progress: bool | None = None,
    return_errors: bool = False,
    keep: bool = True,
    **keywords: object,
) -> Batch[Any]:
    """Yield `command(problem, **keywords)` for each of the `problems`, in order, working on all cores.

    `time_limit` is for each problem. A bad one raises `InputError` in its turn, or with `return_errors` yields it.
    A `progress` bar shows by default in a terminal or notebook. An exception that ends the batch, such as that of
    Ctrl-C, has the `results` so far; unless `keep` is false, these include the ones that were yielded.

    >>> [result.rank.lower for result in batch(points, ([-n * n, 0] for n in range(1, 8)))]
    [0, 0, 0, 0, 1, 1, 1]
    """
    if isinstance(problems, str):
        raise InputError("expected an iterable of problems, found one string")
    for keyword in ("plot", "shard", "checkpoint"):
        if keywords.get(keyword) is not None:
            raise InputError(f"{keyword} is for one problem, and not for a batch")
    keywords[PREPARE] = True

    def prepare(given: object) -> Call:
        arguments = given if command is problem and isinstance(given, tuple | list) else (given,)
        call = command(*arguments, **keywords)
        if not isinstance(call, Call):
            raise TypeError("batch() takes one of conica's commands, such as conica.points")
        return call

    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    bar = _Bar(operator.length_hint(problems)) if progress else None
    return Batch(prepare, iter(problems), threads, bar, return_errors, keep)


class Batch(Iterator[T]):
    """The results of `batch`. Leaving it as a context, or `close`, ends the work."""

    def __init__(
        self,
        prepare: Callable[[object], Call],
        problems: Iterator[object],
        threads: object,
        bar: _Bar | None,
        return_errors: bool,
        keep: bool,
    ) -> None:
        try:
            self._workers = _native.Workers(
                {} if threads is None else {"threads": Writer(None, None).scalar(threads)}
            )
        except ValueError as error:
            raise InputError(str(error)) from None
        self._prepare, self._problems, self._bar = prepare, problems, bar
        self._return_errors, self._keep, self._ahead = return_errors, keep, AHEAD * self._workers.count
        # Each is by the problem's index. A problem is always in one of them, so that Ctrl-C can lose none.
        self._calls: dict[int, Call] = {}
        self._replies: dict[int, _native.Reply] = {}
        self._results: dict[int, Any] = {}
        self._taken = self._yielded = 0
        self._has_more, self._is_closed = True, False
        self._input_error: Exception | None = None

    @property
    def results(self) -> list[T]:
        """Those that have been yielded, if they are kept. After `close`, also those of the other problems begun."""
        return [
            self._results[index]
            for index in sorted(self._results)
            if index < self._yielded or self._is_closed
        ]

    def __next__(self) -> T:
        index = self._yielded
        if self._is_closed:
            raise StopIteration
        try:
            if self._has_more and self._taken - index <= self._ahead // 2:
                self._submit()
            if index < self._taken:
                result: T = self._await(index)
                if isinstance(result, InputError) and not self._return_errors:
                    raise result
                self._yielded += 1
                if not self._keep:
                    del self._results[index]
                return result
            if self._input_error is not None:
                raise self._input_error
        except BaseException as error:
            self.__exit__(None, error, None)
            raise
        self.close()
        raise StopIteration

    def close(self) -> None:
        """Stop, and wait for the threads. A problem that is cut short is unknown, with what was found."""
        self._is_closed = True
        self._workers.interrupt()
        while not self._workers.wait(self._replies):
            pass
        for index in list(self._replies):
            self._read(index)
        # Bad problems may lie beyond those that were begun.
        end = self._yielded
        while end in self._results:
            end += 1
        self._results = {index: result for index, result in self._results.items() if index < end}
        self._calls.clear()
        if self._bar is not None:
            self._bar.finish(end)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        self.close()
        if error is not None:
            vars(error)["results"] = self.results

    def _submit(self) -> None:
        """Take problems until the threads have enough. An error of the iterable waits for its turn."""
        while self._taken - self._yielded < self._ahead:
            try:
                given = next(self._problems)
            except Exception as error:  # noqa: BLE001
                self._has_more = False
                self._input_error = None if isinstance(error, StopIteration) else error
                return self._workers.close()
            try:
                call = self._calls[self._taken] = self._prepare(given)
                self._workers.submit(self._taken, call.request)
            except InputError as error:
                self._results[self._taken] = error
            self._taken += 1

    def _await(self, index: int) -> Any:
        while index not in self._results:
            if index in self._replies:
                self._read(index)
            else:
                self._workers.wait(self._replies)
                if self._bar is not None:
                    self._bar.show(index + len(self._replies))
        return self._results[index]

    def _read(self, index: int) -> None:
        if index not in self._results:
            try:
                self._results[index] = self._calls[index].result(self._replies[index])
            except InputError as error:
                self._results[index] = error
        del self._replies[index], self._calls[index]


class _Bar:
    """One line on standard error."""

    WIDTH = 30

    def __init__(self, total: int) -> None:
        self._total, self._start = total, time.monotonic()
        self._due, self._is_shown = self._start + QUIET, False

    def show(self, done: int) -> None:
        if time.monotonic() >= self._due:
            self._due, self._is_shown = time.monotonic() + PAUSE, True
            self._draw(done, "")

    def finish(self, done: int) -> None:
        if self._is_shown:
            self._is_shown = False
            self._draw(done, "\n")

    def _draw(self, done: int, end: str) -> None:
        count = str(done)
        if done <= self._total > 0:
            count = f"[{'#' * (self.WIDTH * done // self._total):{self.WIDTH}}] {done}/{self._total}"
        print(
            f"\r{count} problems in {time.monotonic() - self._start:.0f} s",
            end=end,
            file=sys.stderr,
            flush=True,
        )
