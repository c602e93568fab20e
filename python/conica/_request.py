"""One request to the native module, and the errors that come of it."""

import json
import re
from collections.abc import Sequence
from typing import Any

from . import _native
from ._errors import InputError

# Every other flag is its keyword, with dashes for underscores.
_KEYWORDS = {"vars": "variables", "param": "parameter"}


def request(command: str, problem: str, keywords: dict[str, Any]) -> _native.Request:
    try:
        return _native.Request(command, problem, keywords)
    except ValueError as error:
        raise InputError(str(error)) from None


def refusal(reply: _native.Reply, variables: Sequence[str] = ()) -> InputError:
    """The error in a reply. Its text has the input, and a caret under the column, before the status."""

    def keyword(flag: re.Match[str]) -> str:
        return _KEYWORDS.get(flag[1], flag[1]).replace("-", "_")

    record = json.loads(reply.json)
    message = re.sub(r"--([a-z][a-z-]+)", keyword, record["error"])
    # A variable that is named but missing may be the unlisted one, misspelt.
    unused = [name for name in variables if name not in record["input"]]
    if unused and "is not one of the variables" in message:
        message += f"; the equation does not use '{unused[0]}' as a name"
    return InputError(message + "\n" + reply.text.partition("\nstatus")[0])


def ask(command: str, problem: str, shape: _native.Shape, **keywords: Any) -> Any:
    """The whole answer to a question that a method asks. It has no time limit, and Ctrl-C ends it."""
    reply, interruption = request(command, problem, {**keywords, "time_limit": 0}).answer()
    if interruption is not None:
        raise interruption
    if reply.status == "error":
        raise refusal(reply)
    if reply.status == "unknown":
        raise ArithmeticError(json.loads(reply.json)["reason"])
    return reply.read(shape)
