"""Numbers and names as the native module spells them.

Python refuses to convert long integers to or from base 10, so they cross in base 16.
"""

import re
from fractions import Fraction

from . import _native
from ._errors import InputError


def read_integer(digits: str) -> int:
    return int(_native.to_hexadecimal(digits), 16)


def write_number(number: int | Fraction) -> str:
    top, bottom = (_native.to_decimal(f"{part:x}") for part in (number.numerator, number.denominator))
    return top if bottom == "1" else f"{top}/{bottom}"


def write_name(symbol: object) -> str:
    """The name of a symbol. A longer one is refused, since it would be read as a product of letters."""
    match = re.fullmatch(r"([A-Za-z])(?:_?([0-9]{1,9})|_\{([0-9]{1,9})\})?", str(symbol))
    if match is None:
        raise InputError(f"cannot use {str(symbol)!r} as a name: a name is one letter with optional digits")
    index = match[2] or match[3]
    return match[1] + (str(int(index)) if index else "")
