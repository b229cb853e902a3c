"""Equations as the lines of a display."""

from collections.abc import Iterator
from typing import NamedTuple

from symcub.typesetting.blocks import Display, Equation, lines_of
from symcub.typesetting.notation import LATEX
from symcub.typesetting.widths import width

_BETWEEN = r" \qquad "
_MARGIN = 32  # For the relation, the indent of a further line, and the mark.
_TOGETHER = 30  # The lines of one equation that are kept on one page.


class Line(NamedTuple):
    text: str
    last: bool = True
    """Whether a page may end after it."""


def set_lines(display: Display, room: float) -> tuple[list[Line], bool]:
    """The lines, and whether they are aligned at their & and not centred."""
    marks = [","] * (len(display.equations) - 1) + [display.end]
    whole = [
        f"{left} {relation} {''.join(pieces)}{mark}".strip()
        for (left, pieces, relation), mark in zip(display.equations, marks)
    ]
    if not display.aligned and max(map(width, whole)) <= room:
        return list(map(Line, _packed(whole, room))), False
    rest = room - max(width(equation.left) for equation in display.equations)
    rows = zip(display.equations, marks)
    return [line for equation, mark in rows for line in _broken(equation, mark, rest)], True


def _packed(items: list[str], room: float) -> list[str]:
    """In the fewest lines, and those about equally long."""

    def within(room: float) -> list[str]:
        spaced = (item + _BETWEEN for item in items)
        lines = lines_of(spaced, LATEX, room + width(_BETWEEN))
        return [line.removesuffix(_BETWEEN) for line in lines]

    lines = within(room)
    while len(lines) > 1 and len(narrower := within(room := 0.9 * room)) == len(lines) < len(items):
        lines = narrower
    return lines


def _broken(equation: Equation, mark: str, room: float) -> Iterator[Line]:
    left, pieces, relation = equation
    lines = ["".join(pieces)]
    if width(f"{relation} {lines[0]}{mark}") > room:
        lines = lines_of(pieces, LATEX, room - _MARGIN)
    for i, line in enumerate(lines, 1):
        start = f"{left} &{relation} " if i == 1 else r"&\quad {}" if line[0] == " " else r"&\quad "
        yield Line(start + line + mark * (i == len(lines)), i == len(lines) or i > _TOGETHER)
