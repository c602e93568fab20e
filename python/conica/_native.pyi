__all__ = ["VERSION", "run", "to_decimal", "to_hexadecimal"]

VERSION: str

def run(arguments: list[str]) -> tuple[str, str, str]:
    """Answer one command line without the GIL: the record as text, as JSON, and as shaped JSON."""

def to_decimal(hexadecimal: str) -> str:
    """Rewrite an integer in base 10, however long it is."""

def to_hexadecimal(decimal: str) -> str:
    """Rewrite an integer in base 16, however long it is."""
