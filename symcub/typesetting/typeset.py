"""Sentences, equations and tables, set for a LaTeX page or for MathJax and KaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

# Widths are in digits. The narrowest standard page, `article` at 12 pt, is 66 digits wide.
PAGE = 64
LINE = 52  # For a right-hand side.

_ROWS_A_DISPLAY = 100  # Amsmath holds a whole display in memory.
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")
_WIDTHS = {
    **dict.fromkeys("+-=", 2.5),
    **dict.fromkeys((r"\left", r"\right", r"\,", ".", "!"), 0.6),
    **dict.fromkeys((r"\underbrace", r"\mathrm", r"\operatorname"), 0),
    **dict.fromkeys((r"\sqrt", r"\quad", r"\times", r"\cdot"), 2.3),
    **dict.fromkeys((r"\dots", r"\sum", r"\log", r"\sin", r"\cos", r"\exp"), 3.3),
    **dict.fromkeys("mwMDELRVNP", 1.9),
}
_ESCAPES = {"_": r"\_", "^": r"\^{}", "\\": "/", "~": "-", "|": "/", "<": "(", ">": ")"} | {
    special: "\\" + special for special in "&%$#{}"
}


class Equation(NamedTuple):
    """`pieces` make up the right side. A line may break between any two."""

    left: str
    pieces: Sequence[str]
    relation: str = "="


class Table(NamedTuple):
    columns: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


class Heading(str):
    pass


Block = str | Equation | Table  # A str is a sentence, with any mathematics between dollars.


def escape(text: str) -> str:
    return text.encode("ascii", "replace").decode().translate(str.maketrans(_ESCAPES))


def width(latex: str) -> float:
    """An estimate, on the generous side, of the width of a formula."""
    tokens = _TOKEN.findall(latex)[::-1]

    def item() -> float:
        token = tokens.pop()
        if token == "{":
            total = 0.0
            while tokens[-1] != "}":
                total += item()
            tokens.pop()
            return total
        if token == r"\frac":
            return max(item(), item()) + 0.9
        if token in "^_":
            return 0.85 * item()
        return _WIDTHS.get(token, 1 if token.isdigit() else 1.3)

    total = 0.0
    while tokens:
        total += item()
    return total


def digit_pieces(number: str) -> list[str]:
    """An integer or a decimal, in groups of ten digits if it may have to be broken."""
    mantissa, _, exponent = number.partition("e")
    power = [rf"\times 10^{{{int(exponent)}}}"] if exponent else []
    if len(mantissa) <= 40:
        return [mantissa, *power]
    start = (mantissa.index(".") + 1 if "." in mantissa else len(mantissa)) % 10 + 10
    groups = [mantissa[:start], *(mantissa[i : i + 10] for i in range(start, len(mantissa), 10))]
    return [*(group + r"\," for group in groups), *power]


def _rows(equation: Equation, room: float) -> Iterator[str]:
    line, used = f"{equation.left} &{equation.relation} ", 0.0
    for piece in equation.pieces:
        size = width(piece)
        if used and used + size > room:
            yield line
            line, used = r"&\quad {}", 0
        line, used = line + piece, used + size
    yield line


def _grouped(blocks: Iterable[Block], room: float) -> Iterator[str | Table | list[str]]:
    """The blocks, with each run of equations as lists of rows."""
    rows: list[str] = []
    for block in [*blocks, ""]:
        more = list(_rows(block, room)) if isinstance(block, Equation) else []
        if more and len(rows) + len(more) <= _ROWS_A_DISPLAY:
            rows += more
            continue
        yield from (rows[i : i + _ROWS_A_DISPLAY] for i in range(0, len(rows), _ROWS_A_DISPLAY))
        rows = more
        if block and not isinstance(block, Equation):
            yield block


def page(blocks: Iterable[Block], standalone: bool) -> str:
    parts = []
    for block in _grouped(blocks, LINE):
        if isinstance(block, list):
            parts.append("\\begin{align*}\n" + " \\\\\n".join(block) + "\n\\end{align*}")
        elif isinstance(block, Table):
            header, *rows = (" & ".join(row) + r" \\" for row in (block.header, *block.rows))
            top = rf"\begin{{longtable}}{{{block.columns}}}", r"\hline", header, r"\hline"
            parts += [*top, r"\endhead", r"\hline", r"\endfoot", *rows, r"\end{longtable}"]
        elif isinstance(block, Heading):
            parts.append(rf"\par\medskip\noindent\textbf{{{block}}}")
        else:
            parts.append(block)
    body = "\n".join([r"\begingroup\allowdisplaybreaks\raggedright", *parts, r"\par\endgroup"])
    if not standalone:
        return f"% Needs \\usepackage{{amsmath,longtable}}.\n{body}\n"
    preamble = "\\documentclass{article}\n\\usepackage{amsmath,longtable}"
    return f"{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"


def _in_math(sentence: str, font: str = "text") -> str:
    # MathJax and KaTeX disagree on escapes inside \text, so those are set outside it.
    parts = re.sub(r"\\[_&%#{}]", r"$\g<0>$", sentence.replace(r"\^{}", "^").replace(r"\$", ""))
    return "".join(
        part if i % 2 else rf"\{font}{{{part}}}" for i, part in enumerate(parts.split("$")) if part
    )


def screen(blocks: Iterable[Block]) -> str:
    lines: list[str] = []
    for block in _grouped(blocks, 1.5 * LINE):
        if lines and lines[-1].endswith(":}") and type(block) is str:  # It follows its label.
            lines[-1] += r"\;" + _in_math(block)
            continue
        if isinstance(block, list):
            lines.append(r"\quad\begin{aligned}" + r" \\[0.6ex] ".join(block) + r"\end{aligned}")
        elif isinstance(block, Table):
            header, *rows = (" & ".join(map(_in_math, row)) for row in (block.header, *block.rows))
            body = header + r" \\ \hline " + r" \\ ".join(rows)
            lines.append(rf"\begin{{array}}{{{block.columns}}}{body}\end{{array}}")
        else:
            lines.append(_in_math(block, "textbf" if isinstance(block, Heading) else "text"))
    return r"$\displaystyle \begin{array}{l}" + r" \\[0.7ex] ".join(lines) + r"\end{array}$"
