"""Sage's side of the benchmark: one point on each conic over Q(t), with no parametrization."""

import importlib
import time

try:
    sage = importlib.import_module("sage.all")
except ImportError:  # the modular distribution, passagemath
    sage = importlib.import_module("sage.all__sagemath_schemes")


def race(limit: int, conics: list[str]) -> None:
    """Print the milliseconds that each conic took, or -1 if it was left open."""
    signals = importlib.import_module("cysignals.alarm")
    field = sage.PolynomialRing(sage.QQ, "t").fraction_field()
    ring = sage.PolynomialRing(field, "x, y, z")
    equations = [ring(text) for text in conics]
    times = []
    for equation in equations:
        start = time.perf_counter()
        signals.alarm(limit)
        try:
            sage.Conic(equation).has_rational_point(point=True)
            times.append(1000 * (time.perf_counter() - start))
        except signals.AlarmInterrupt:
            times.append(-1)
        finally:
            signals.cancel_alarm()
    print(*times)
