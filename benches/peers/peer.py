"""Sage's side of the benchmark: a point of a conic over Q(t), or the integer points of a curve."""

import importlib
import time
from collections.abc import Callable

try:
    sage = importlib.import_module("sage.all")
except ImportError:  # the modular distribution, passagemath
    sage = importlib.import_module("sage.all__sagemath_schemes")


def prepare(problem: str | list[int]) -> Callable[[], object]:
    """A conic is given by its equation, and an elliptic curve by its coefficients."""
    if isinstance(problem, list):
        return lambda: sage.EllipticCurve(problem).integral_points(both_signs=True)
    field = sage.PolynomialRing(sage.QQ, "t").fraction_field()
    equation = sage.PolynomialRing(field, "x, y, z")(problem)
    return lambda: sage.Conic(equation).has_rational_point(point=True)


def race(limit: int, problems: list[str | list[int]]) -> None:
    """Print the milliseconds that each problem took, or -1 if it was left open."""
    signals = importlib.import_module("cysignals.alarm")
    times = []
    for solve in map(prepare, problems):
        start = time.perf_counter()
        signals.alarm(limit)
        try:
            solve()
            times.append(1000 * (time.perf_counter() - start))
        except (signals.AlarmInterrupt, RuntimeError):  # or the rank is left open
            times.append(-1)
        finally:
            signals.cancel_alarm()
    print(*times)
