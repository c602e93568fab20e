"""Recognises the objects of Sage and SymPy by the names of their classes, so that neither is imported."""

import functools


def is_sage(value: object, *classes: str) -> bool:
    kind: type = type(value)
    return _inherits(kind, "sage.", classes)


def is_sympy(value: object, *classes: str) -> bool:
    kind: type = type(value)
    return _inherits(kind, "sympy.", classes)


@functools.lru_cache(maxsize=1024)
def _inherits(kind: type, package: str, classes: tuple[str, ...]) -> bool:
    return any(base.__name__ in classes and base.__module__.startswith(package) for base in kind.__mro__)
