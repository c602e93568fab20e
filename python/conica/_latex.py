"""Typesets formulas, and the tables that results print as."""

import re
from collections.abc import Iterable

from ._text import GREEK, split_name

# A notebook shows this many lines of one field.
MAX_LINES = 30
# The rows with these labels are formulas, and any other is words.
# fmt: off
FORMULAS = {
    "basis", "bound", "centre", "complete to", "conductor", "conic", "curve", "determinant", "diagonal",
    "discriminant", "from conic", "from curve", "generators", "inverse", "j", "jacobian", "lines", "map", "mapped",
    "matrix", "misses", "nonzero", "origin", "planes", "point", "points", "radical", "real point", "recurrence",
    "reduced", "rest", "section", "signature", "singular points", "solution", "solutions", "to curve", "unmapped",
    "vector",
}
# fmt: on
# What stands between the terms of a formula, or between coordinates.
_BETWEEN = {" + ", " - ", " = ", " : ", ", "}


def printed_to_latex(text: str) -> str:
    """The rows of a printed result. The first is the input, which is in the cell above."""
    _, *lines = text.rstrip("\n").split("\n")
    width, rows = len(lines[0]) - len(lines[0].removeprefix("status").lstrip()), list[tuple[str, list[str]]]()
    for line in lines:
        if label := line[:width].rstrip():
            rows.append((label, []))
        rows[-1][1].append(line[width:])
    return table(
        (label, [_line(label, line) for line in lines[:MAX_LINES]] + lines[MAX_LINES:])
        for label, lines in rows
    )


def table(rows: Iterable[tuple[str, list[str]]]) -> str:
    """Labels beside their typeset lines, of which those after `MAX_LINES` are only counted."""
    cells = []
    for label, lines in rows:
        more = [words(f"and {len(lines) - MAX_LINES} more")] if len(lines) > MAX_LINES else []
        for index, line in enumerate(lines[:MAX_LINES] + more):
            cells.append(rf"{'' if index else words(label)} & \displaystyle {line}")
    return r"\begin{array}{ll}" + r" \\ ".join(cells) + r"\end{array}"


def _line(label: str, line: str) -> str:
    if label == "field":
        return r"\mathbf{Q}" + to_latex(line.removeprefix("Q"))
    if label == "torsion":
        group, _, points = line.partition(": ")
        product = (
            group.replace("Z", r"\mathbf{Z}").replace(" x ", r" \times ") if "Z" in group else words(group)
        )
        return rf"{product}\colon\ {to_latex(points)}" if points else product
    return to_latex(line) if label in FORMULAS else words(line)


def words(text: str) -> str:
    """MathJax knows no escapes inside \\text, so a power is set outside it, and any other sign verbatim."""
    if re.fullmatch(r"[A-Za-z0-9 ,.;:()\[\]<>=+*/'-]*", text):
        return rf"\text{{{text}}}"
    if re.fullmatch(r"(?:[A-Za-z0-9 ,.;:()\[\]<>=+*/'-]|\^[0-9])*", text):
        return r"\text{" + re.sub(r"\^([0-9]+)", r"}^{\1}\\text{", text) + "}"
    return rf"\verb!{text.replace('!', '.')}!"


def to_latex(text: str) -> str:
    """A printed formula, equation or tuple."""
    # Each open bracket has the pieces that have been read in it. A bracket that is closed is one piece.
    levels: list[list[str]] = [[]]
    for piece in re.findall(r" [-+=:] |, |\^\d+|\w+|.", text):
        if piece == "(":
            levels.append([])
        elif piece == ")" and len(levels) > 1:
            inner = levels.pop()
            if levels[-1][-1:] == ["sqrt"]:
                levels[-1][-1] = rf"\sqrt{{{_joined(inner)}}}"
            elif {", ", " : ", "/"} & set(inner):
                levels[-1].append(rf"\left({_joined(inner)}\right)")
            else:
                levels[-1].append(f"({_joined(inner)})")
        else:
            levels[-1].append(_piece(piece))
    return "(".join(map(_joined, levels))


def _piece(piece: str) -> str:
    if piece[0] == "^":
        return f"^{{{piece[1:]}}}"
    if not piece[0].isalpha() or piece == "sqrt":
        return piece
    stem, index = split_name(piece)
    if stem in GREEK:
        stem = "\\" + stem
    elif len(stem) > 1:
        stem = r"\mathit{" + stem.replace("_", r"\_") + "}"
    return f"{stem}_{{{index}}}" if index else stem


def _joined(pieces: list[str]) -> str:
    cuts = [index for index, piece in enumerate(pieces) if piece in _BETWEEN]
    ends = zip([-1, *cuts], [*cuts, len(pieces)])
    return "".join(_term(pieces[start + 1 : end]) + "".join(pieces[end : end + 1]) for start, end in ends)


def _term(pieces: list[str]) -> str:
    """A product, which may be divided by one factor."""

    def product(factors: list[str], is_bare: bool = False) -> str:
        text = "".join(factors).replace("*", " ")
        return text[1:-1] if is_bare and len(factors) == 1 and text[0] == "(" else text

    if "/" not in pieces:
        return product(pieces)
    start, bar = int(pieces[0] == "-"), pieces.index("/")
    end = [*pieces, "*"].index("*", bar)
    top, bottom = product(pieces[start:bar], True), product(pieces[bar + 1 : end], True)
    return rf"{'-' * start}\frac{{{top}}}{{{bottom}}}{product(pieces[end:])}"
