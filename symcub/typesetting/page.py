"""Blocks as LaTeX for a paper."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symcub.typesetting.blocks import Block, Display, Table, Title
from symcub.typesetting.displays import set_lines
from symcub.typesetting.tabular import (
    SMALLER,
    Size,
    fits,
    fitted,
    height,
    is_short,
    pieces,
    tabular,
    type_size,
)

# Points of room, at a type size of 10. Of the sizes of `article`, 11 pt leaves the least.
_ARTICLE, _STANDALONE = 328, 480
_LINES_A_DISPLAY = 100  # Amsmath holds a whole display in memory.
_FLOATING, _DISPLAYED = 36, 3  # The lines that a float may have, and those that a formula takes.
_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,textwidth=%gpt,vmargin=2.2cm]{geometry}
\usepackage{amsmath,booktabs}
\begin{document}"""
_WITH_ITS_TEXT = r"\csname @beginparpenalty\endcsname=10000"  # No page ends before a table.
_PLAIN_RULES = "".join(rf"\providecommand\{x}rule{{\hline}}" for x in ("top", "mid", "bottom"))


@dataclass(frozen=True)
class Page:
    standalone: bool = False
    width: float | None = None
    caption: str | None = None
    label: str | None = None
    whole: bool = False
    """Whether a wide table should rather reach into the margins than be divided."""

    @property
    def room(self) -> float:
        return self.width or (_STANDALONE if self.standalone else _ARTICLE)

    def set(self, blocks: Sequence[Block]) -> str:
        body = [line for block in blocks for line in self._lines(block)]
        if body and not body[0].startswith(("\\par", "\\begin", "\\[")):
            body[0] = r"\noindent " + body[0]
        has_table = any(isinstance(block, Table) for block in blocks)
        setup = [_PLAIN_RULES] * (has_table and not self.standalone)
        if not all(isinstance(block, Table) for block in blocks):
            setup.append(r"\sloppy\allowdisplaybreaks")
        # The layout was measured at 10 points, and a width in points says nothing of the type.
        setup += [type_size(10)] * bool(self.width and not self.standalone)
        lines = self._wrapped([*setup, *body], blocks)
        if self.standalone:
            lines = [self._preamble(), *lines, r"\end{document}"]
        else:
            lines = [rf"% Needs \usepackage{{amsmath{',booktabs' * has_table}}}.", *lines]
        return "\n".join([*lines, ""])

    def _preamble(self) -> str:
        wide = f"paperwidth={self.room + 120:g}pt,paperheight=297mm"
        return (_PREAMBLE % self.room).replace("a4paper", wide if self.room > 520 else "a4paper")

    def _wrapped(self, body: list[str], blocks: Sequence[Block]) -> list[str]:
        start = r"\par\begingroup" + _WITH_ITS_TEXT * any(isinstance(b, Table) for b in blocks)
        if self.caption is None:
            return [start, *body, r"\par\endgroup"]
        caption = rf"\caption{{{self.caption}}}" + rf"\label{{{self.label}}}" * bool(self.label)
        tables = [t for b in blocks if isinstance(b, Table) for t in self._fitted(b)[0]]
        displays = [set_lines(b, self.room)[0] for b in blocks if isinstance(b, Display)]
        lines = sum(height(table) + 1 for table in tables) + _DISPLAYED * sum(map(len, displays))
        if is_short(tables) and lines + sum(isinstance(b, str) for b in blocks) <= _FLOATING:
            return [r"\begin{table}[htbp]", caption + r"\medskip", *body, r"\end{table}"]
        # A float cannot break across pages, so this only takes a table's number.
        kind = r"\expandafter\def\csname @captype\endcsname{table}"
        return [start + kind, caption + r"\nopagebreak", *body, r"\par\endgroup"]

    def _overhangs(self, table: Table) -> bool:
        free = self.whole and not self.width
        return free and fits(table, _STANDALONE, SMALLER) and not fits(table, self.room, SMALLER)

    def _fitted(self, table: Table) -> tuple[list[Table], Size]:
        return ([table], SMALLER) if self._overhangs(table) else fitted(table, self.room)

    def _lines(self, block: Block) -> Iterator[str]:
        if isinstance(block, Table):
            tables, size = self._fitted(block)
            for piece in (piece for table in tables for piece in pieces(table)):
                yield from tabular(piece, size, self.width is not None, self._overhangs(block))
        elif isinstance(block, Display):
            yield from self._display(block)
        elif isinstance(block, Title):
            yield r"\par\medskip\noindent" + rf"\textbf{{{block}}}" * bool(block)
        else:
            yield block

    def _display(self, display: Display) -> Iterator[str]:
        lines, aligned = set_lines(display, self.room)
        if len(lines) == 1:
            yield from (r"\[", lines[0].text.replace(" &", " ", aligned), r"\]")
            return
        kind = "align*" if aligned else "gather*"
        while lines:
            ends = (i for i, line in enumerate(lines, 1) if line.last and i >= _LINES_A_DISPLAY)
            count = next(ends, len(lines))
            yield rf"\begin{{{kind}}}"
            yield from (text + r" \\" + "*" * (not last) for text, last in lines[: count - 1])
            yield from (lines[count - 1].text, rf"\end{{{kind}}}")
            lines = lines[count:]
