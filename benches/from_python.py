"""Times small conics from Python: beside cypari2, and as a batch beside the command line.

    python benches/from_python.py target/release/conica

The installed wheel is what is timed. The rounds of all rows alternate, and the least time of each is printed.
"""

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
REPEATS = 5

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
    return time.process_time() + children.ru_utime + children.ru_stime, time.perf_counter()


def main(program: str, file: str) -> None:
    grams = conics()
    matrices, equations = [matrix(gram) for gram in grams], [equation(gram) for gram in grams]
    with open(file, "w") as lines:
        print(*equations * REPEATS, sep="\n", file=lines)

    def with_pari() -> None:
        for form in matrices:
            form.qfparam(form.qfsolve())

    def singly(problems: list[Gram] | list[str]) -> None:
        for problem in problems:
            result = conica.conic(problem)
            assert result.point and result.parametrization and result.parametrization.map

    def in_batch(keep: bool) -> None:
        for result in conica.batch(conica.conic, equations * REPEATS, progress=False, keep=keep):
            assert result.point and result.parametrization and result.parametrization.map

    def by_command() -> None:
        subprocess.run(
            [program, "conic", "--file", file, "--format", "json"], stdout=subprocess.DEVNULL, check=True
        )

    rows: dict[str, tuple[int, Callable[[], None]]] = {
        "cypari2, from its own matrices": (COUNT, with_pari),
        "conica.conic, from strings": (COUNT, lambda: singly(equations)),
        "conica.conic, from lists of ints": (COUNT, lambda: singly(grams)),
        "the command line": (COUNT * REPEATS, by_command),
        "conica.batch": (COUNT * REPEATS, lambda: in_batch(True)),
        "conica.batch, keep=False": (COUNT * REPEATS, lambda: in_batch(False)),
    }
    times: dict[str, list[list[float]]] = {name: [] for name in rows}
    for _ in range(ROUNDS):
        for name, (count, work) in rows.items():
            before = clocks()
            work()
            times[name].append([1e6 * (end - start) / count for start, end in zip(before, clocks())])
    print(f"{os.cpu_count()} cores, PARI {pari.version()}; microseconds for a conic\n{'':34}   CPU  wall")
    for name, rounds in times.items():
        print(f"{name:34}", *(f"{min(clock):5.0f}" for clock in zip(*rounds)))


if __name__ == "__main__":
    with tempfile.NamedTemporaryFile() as scratch:
        main(sys.argv[1], scratch.name)
