"""Recognises the objects of Sage and SymPy by the names of their classes, so that neither is imported."""


def is_sage(value: object, *classes: str) -> bool:
    return _inherits(value, "sage.", classes)


def is_sympy(value: object, *classes: str) -> bool:
    return _inherits(value, "sympy.", classes)


def _inherits(value: object, package: str, classes: tuple[str, ...]) -> bool:
    return any(
        base.__name__ in classes and base.__module__.startswith(package) for base in type(value).__mro__
    )
