"""Many problems of one command, on all cores."""

from __future__ import annotations

import operator
import sys
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, TypeVar, overload

from . import _commands, _native
from ._call import PREPARE, Call
from ._errors import InputError
from ._input import Writer, plain_equations
from ._record import R
from ._request import Equations, refusal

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
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    bar = _Bar(operator.length_hint(problems)) if progress else None
    workers = _native.Workers({} if threads is None else {"threads": Writer(None, None).option(threads)})
    return Batch(_Run(_Requests(command, keywords), iter(problems), workers, bar, return_errors, keep))


class Batch(Iterator[T]):
    """The results of `batch`. Leaving it as a context, or `close`, ends the work."""

    def __init__(self, run: _Run) -> None:
        self._run, self._next = run, run.in_order().__next__

    if TYPE_CHECKING:

        def __next__(self) -> T: ...
    else:
        # Ctrl-C can strike as a function of Python's is entered, outside any `try`. A generator resumes inside its own.
        __next__ = property(operator.attrgetter("_next"))

    @property
    def results(self) -> list[T]:
        """Those that have been yielded, if they are kept. After `close`, also those of the other problems begun."""
        return self._run.results()

    def close(self) -> None:
        """Stop, and wait for the threads. A problem that is cut short is unknown, with what was found."""
        self._run.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        self._run.close(error)


class _Requests:
    """Makes the request for each problem. Plain ones of one type share theirs."""

    def __init__(self, command: Callable[..., Any], keywords: dict[str, object]) -> None:
        self._command, self._keywords = command, {**keywords, PREPARE: True}
        # A caller's own function may do anything with its argument before it calls one of ours.
        is_ours = getattr(_commands, getattr(command, "__name__", ""), None) is command
        self._takes_equations = is_ours and command not in (_commands.problem, _commands.verify)
        self._shared: dict[type, _native.Request] = {}

    def prepare(self, given: object) -> tuple[_native.Request, Equations]:
        plain = plain_equations(given) if self._takes_equations else None
        if plain is not None and type(plain) in self._shared:
            return self._shared[type(plain)], plain
        is_spread = self._command is _commands.problem and isinstance(given, tuple | list)
        call = self._command(*(given if is_spread else [given]), **self._keywords)  # type: ignore[misc]
        if not isinstance(call, Call):
            raise TypeError("batch() takes one of conica's commands, such as conica.points")
        if plain is not None:
            self._shared[type(plain)] = call.request
        return call.request, call.equations


class _Run:
    """The work of a batch. It does not hold the `Batch`, so that dropping that ends the work."""

    def __init__(
        self,
        requests: _Requests,
        problems: Iterator[object],
        workers: _native.Workers,
        bar: _Bar | None,
        return_errors: bool,
        keep: bool,
    ) -> None:
        self._requests, self._problems, self._workers, self._bar = requests, problems, workers, bar
        self._return_errors, self._keep, self._ahead = return_errors, keep, AHEAD * workers.count
        # By the problem's index. Results are not kept, so the garbage collector never walks the fields that were read.
        self._found: dict[int, _native.Reply | InputError] = {}
        self._taken = self._yielded = 0
        self._has_more, self._is_closed = True, False
        self._input_error: Exception | None = None

    def in_order(self) -> Generator[Any, None, None]:
        found = self._found
        try:
            while not self._is_closed:
                index = self._yielded
                if self._has_more and self._taken - index <= self._ahead // 2:
                    self._submit()
                elif index == self._taken:
                    if self._input_error is not None:
                        raise self._input_error
                    self.close()
                elif index not in found:
                    self._await(index)
                else:
                    result = _outcome(found[index])
                    if isinstance(result, InputError) and not self._return_errors:
                        raise result
                    if not self._keep:
                        del found[index]
                    self._yielded = index + 1
                    yield result
        except GeneratorExit:
            self._workers.interrupt()
        except BaseException as error:
            self.close(error)
            raise

    def results(self) -> list[Any]:
        end = self._end() if self._is_closed else self._yielded
        return [_outcome(self._found[index]) for index in range(0 if self._keep else self._yielded, end)]

    def close(self, error: BaseException | None = None) -> None:
        """The `error` that ends the batch gets the results, as does that of a second Ctrl-C."""
        self._is_closed = True
        try:
            self._workers.interrupt()
            while not self._workers.wait(self._found):
                pass
            if self._bar is not None:
                self._bar.finish(self._end())
            if error is not None:
                vars(error)["results"] = self.results()
        except BaseException as second:
            vars(second)["results"] = self.results()
            raise

    def _end(self) -> int:
        """The first problem that has no answer. Bad ones may lie beyond it."""
        end = self._yielded
        while end in self._found:
            end += 1
        return end

    def _submit(self) -> None:
        """Take problems until the threads have enough. An error of the iterable waits for its turn."""
        prepare, submit = self._requests.prepare, self._workers.submit
        for index in range(self._taken, self._yielded + self._ahead):
            try:
                given = next(self._problems)
            except Exception as error:  # noqa: BLE001
                self._has_more = False
                self._input_error = None if isinstance(error, StopIteration) else error
                return self._workers.close()
            try:
                submit(index, *prepare(given))
            except InputError as error:
                self._found[index] = error
            self._taken = index + 1

    def _await(self, index: int) -> None:
        is_all = self._workers.wait(self._found)
        if is_all and index not in self._found and not self._is_closed:
            raise RuntimeError("a batch can be read only by the process that began it")
        if self._bar is not None:
            self._bar.show(len(self._found) + (0 if self._keep else index))


def _outcome(found: _native.Reply | InputError) -> Any:
    if isinstance(found, InputError):
        return found
    result = found.result()
    return refusal(found) if result is None else result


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
