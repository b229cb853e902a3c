"""A matrix of signs."""

from collections.abc import Iterable

from symcub.typesetting.blocks import Equation, Style
from symcub.typesetting.notation import LATEX
from symcub.typesetting.widths import width

_MOST_ROWS, _BESIDE = 30, 60  # Rows in a matrix that is set as one, and points beside it.


def sign_matrix(name: str, positive: Iterable[Iterable[bool]], style: Style) -> list[Equation]:
    """Whole if it fits, and otherwise row by row."""
    plain = style.notation is not LATEX
    plus, minus = "+-" if plain else (r"{+}\,", r"{-}\,")
    rows = [[plus if x else minus for x in row] for row in positive]
    if plain or len(rows) > _MOST_ROWS or width("".join(rows[0])) > style.room - _BESIDE:
        return [Equation(f"{name}[{i}]", row) for i, row in enumerate(rows, 1)]
    body = r" \\ ".join(map("".join, rows))
    return [Equation(name, [rf"\left(\begin{{matrix}}{body}\end{{matrix}}\right)"])]
