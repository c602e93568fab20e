"""Times small conics from Python: beside cypari2, and as a batch beside the command line.

    python benches/from_python.py target/release/conica

The installed wheel is what is timed, and the machine should be idle. The rounds of all rows alternate, and the
least time of each is printed. A result makes its fields when one is first read, so each row says whether they are.
"""

import functools
import gc
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable

import conica
import cypari2

COUNT, ROUNDS = 2000, 7
# A batch is this many times the conics, so that starting it does not count.
REPEATS = 10
THREADS = (1, 2)

Gram = list[list[int]]
pari = cypari2.Pari()


def conics() -> list[Gram]:
    """Smooth conics that have a point, with entries of 2 to 6 digits."""
    draw, found = random.Random(1996), list[Gram]()
    while len(found) < COUNT:
        size = 10 ** (2 + len(found) % 5)
        a, b, c, d, e, f = (draw.randrange(1 - size, size) for _ in range(6))
        gram = [[a, d, e], [d, b, f], [e, f, c]]
        if matrix(gram).matdet() != 0 and matrix(gram).qfsolve().type() == "t_COL":
            found.append(gram)
    return found


def matrix(gram: Gram) -> cypari2.Gen:
    return pari.matrix(3, 3, [entry for row in gram for entry in row])


def equation(gram: Gram) -> str:
    (a, d, e), (_, b, f), (_, _, c) = gram
    return f"{a}*x^2 {b:+}*y^2 {c:+}*z^2 {2 * d:+}*x*y {2 * e:+}*x*z {2 * f:+}*y*z"


def clocks() -> tuple[float, float]:
    """The processor time of this process and its children, and the time on the wall."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return (
        time.process_time() + children.ru_utime + children.ru_stime,
        time.perf_counter(),
    )


def timed(work: Callable[[], object]) -> list[float]:
    """Both times of some work, with the garbage collector on, and none of an earlier row's garbage left."""
    gc.collect()
    before = clocks()
    _kept = work()
    return [end - start for start, end in zip(before, clocks())]


def main(program: str, file: str) -> None:
    grams = conics()
    matrices, equations = (
        [matrix(gram) for gram in grams],
        [equation(gram) for gram in grams],
    )
    with open(file, "w") as lines:
        print(*equations * REPEATS, sep="\n", file=lines)

    def with_pari() -> None:
        for form in matrices:
            form.qfparam(form.qfsolve())

    def read(result: conica.ConicResult) -> None:
        assert result.point and result.parametrization and result.parametrization.map

    def singly(problems: list[Gram] | list[str]) -> None:
        for problem in problems:
            read(conica.conic(problem))

    def batch(threads: int, keep: bool = True) -> conica.Batch[conica.ConicResult]:
        return conica.batch(
            conica.conic,
            equations * REPEATS,
            threads=threads,
            progress=False,
            keep=keep,
        )

    # What these return outlives the clock, as it would in a program that goes on to use it.
    def listed(threads: int, is_read: bool) -> object:
        results = []
        for result in batch(threads):
            results.append(result)
            assert result.status == "solved"
            if is_read:
                read(result)
        return results

    def looped(threads: int, keep: bool) -> object:
        results = batch(threads, keep)
        for result in results:
            read(result)
        return results

    def by_command(threads: int) -> None:
        command = [
            program,
            "conic",
            "--file",
            file,
            "--format",
            "json",
            "--threads",
            str(threads),
        ]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)

    # Each table has the number of conics in a round, and its rows. The first row is the one to compare with.
    tables: dict[str, tuple[int, dict[str, Callable[[], object]]]] = {
        "one call for each conic": (
            COUNT,
            {
                "cypari2, from its own matrices": with_pari,
                "conica.conic, strings, point and map read": lambda: singly(equations),
                "conica.conic, ints, point and map read": lambda: singly(grams),
            },
        )
    }
    for threads in THREADS:
        tables[f"batches with threads={threads}"] = (
            COUNT * REPEATS,
            {
                "the command line, to JSON": functools.partial(by_command, threads),
                "conica.batch to a list, status read": functools.partial(
                    listed, threads, False
                ),
                "the same, point and map read": functools.partial(
                    listed, threads, True
                ),
                "a loop over it, point and map read": functools.partial(
                    looped, threads, True
                ),
                "the same with keep=False": functools.partial(looped, threads, False),
            },
        )
    times: dict[tuple[str, str], list[list[float]]] = {}
    for _ in range(ROUNDS):
        for title, (count, rows) in tables.items():
            for name, work in rows.items():
                times.setdefault((title, name), []).append(
                    [1e6 * seconds / count for seconds in timed(work)]
                )
    print(f"{os.cpu_count()} cores, PARI {pari.version()}; microseconds for a conic")
    for title, (_, rows) in tables.items():
        print(f"\n{title:44}    CPU   wall  wall over the first row's")
        least = {
            name: [min(clock) for clock in zip(*times[title, name])] for name in rows
        }
        _, reference = next(iter(least.values()))
        for name, (cpu, wall) in least.items():
            print(f"  {name:42} {cpu:6.1f} {wall:6.1f}  {wall / reference:.2f}")


if __name__ == "__main__":
    with tempfile.NamedTemporaryFile() as scratch:
        main(sys.argv[1], scratch.name)
