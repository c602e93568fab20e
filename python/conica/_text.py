"""Numbers and names as the native module spells them."""

import re
import unicodedata
from fractions import Fraction

from . import _native
from ._errors import InputError

# The Greek letters that TeX has commands for. Unicode spells one of them lamda.
_SPELLINGS = {
    letter: (str.capitalize if letter.isupper() else str.lower)(
        unicodedata.name(letter).split()[-1].replace("MD", "MBD")
    )
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
}
GREEK = {word: letter for letter, word in _SPELLINGS.items()}


def write_number(number: int | Fraction) -> str:
    top = _native.write_integer(number.numerator)
    return top if number.denominator == 1 else f"{top}/{_native.write_integer(number.denominator)}"


def write_name(symbol: object) -> str:
    """The name of a symbol, with a Greek letter spelled out and no underscore before an index."""
    text = "".join(_SPELLINGS.get(letter, letter) for letter in str(symbol).removeprefix("\\"))
    indexed = re.fullmatch(r"(\w*[A-Za-z])(?:_?([0-9]{1,9})|_\{([0-9]{1,9})\})", text)
    name = f"{indexed[1]}{int(indexed[2] or indexed[3])}" if indexed else text
    if not re.fullmatch(r"[A-Za-z](\w*[A-Za-z0-9])?", name, re.ASCII):
        raise InputError(
            f"cannot use {str(symbol)!r} as a name: a name has letters, digits and inner underscores"
        )
    return name


def split_name(name: str) -> tuple[str, str]:
    """A name as its stem and the digits of its index."""
    indexed = re.fullmatch(r"(.*[A-Za-z])([0-9]+)", name)
    return (indexed[1], indexed[2]) if indexed else (name, "")


def natural_order(name: str) -> tuple[str, int]:
    """The key of the order x, x1, x2, x10, y, with the Greek letters after these in their own alphabet."""
    stem, index = split_name(name)
    return GREEK.get(stem, stem), int(index or -1)
