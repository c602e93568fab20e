"""The replies of the native module, and the errors in them."""

import json
import re
from fractions import Fraction
from typing import Any, TypeAlias

from . import _native
from ._errors import InputError

# What crosses to the native module. Equations are text, the rows of a Gram matrix, or five a-invariants.
Scalar: TypeAlias = int | Fraction | str
Equations: TypeAlias = str | list[list[Scalar]] | tuple[Scalar, ...]
# A point is text, or its coordinates and whether they are homogeneous.
GivenPoint: TypeAlias = str | tuple[list[Scalar], bool]

# Every other flag is its keyword, with dashes for underscores.
_KEYWORDS = {"vars": "variables", "param": "parameter"}


class Fields:
    """Those of a reply that is no result."""


def refusal(reply: _native.Reply) -> InputError:
    """The error in a reply. Its text has the input, and a caret under the column, before the status."""

    def keyword(flag: re.Match[str]) -> str:
        return _KEYWORDS.get(flag[1], flag[1]).replace("-", "_")

    record = json.loads(reply.json)
    message = re.sub(r"--([a-z][a-z-]+)", keyword, record["error"])
    # A variable that is named but missing may be the unlisted one, misspelt.
    unused = [name for name in reply.request.variables if name not in record["input"]]
    if unused and "is not one of the variables" in message:
        message += f"; the equation does not use '{unused[0]}' as a name"
    return InputError(message + "\n" + reply.text.partition("\nstatus")[0] if record["input"] else message)


def ask(command: str, equations: Equations, shape: _native.Shape, **keywords: Any) -> Any:
    """The whole answer to a question that a method asks. It has no time limit, and Ctrl-C ends it."""
    reply, interruption = _native.Request(command, shape, {**keywords, "time_limit": 0}).answer(equations)
    if interruption is not None:
        raise interruption
    if reply.status == "error":
        raise refusal(reply)
    if reply.status == "unknown":
        raise ArithmeticError(json.loads(reply.json)["reason"])
    return reply.read()
