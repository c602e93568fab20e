"""Sage's side of the benchmark: one point on each conic over Q(t), with no parametrization."""

import importlib
import time

try:
    sage = importlib.import_module("sage.all")
except ImportError:  # the modular distribution, passagemath
    sage = importlib.import_module("sage.all__sagemath_schemes")


def race(limit: int, conics: list[str]) -> None:
    """Print how many conics were decided and the seconds that took."""
    signals = importlib.import_module("cysignals.alarm")
    field = sage.PolynomialRing(sage.QQ, "t").fraction_field()
    ring = sage.PolynomialRing(field, "x, y, z")
    equations = [ring(text) for text in conics]
    done, start = 0, time.perf_counter()
    for equation in equations:
        signals.alarm(limit)
        try:
            sage.Conic(equation).has_rational_point(point=True)
            done += 1
        except signals.AlarmInterrupt:
            pass
        finally:
            signals.cancel_alarm()
    print(done, time.perf_counter() - start)
