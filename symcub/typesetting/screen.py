"""Blocks for a notebook, in the LaTeX that MathJax and KaTeX share."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from symcub.typesetting.blocks import Block, Display, Table, Title, lines_of
from symcub.typesetting.displays import set_lines
from symcub.typesetting.escape import SPECIALS
from symcub.typesetting.notation import LATEX
from symcub.typesetting.tabular import is_tall

ROOM = 450
_ESCAPED = re.compile("|".join(map(re.escape, SPECIALS.values())))
# The two disagree on escapes inside \text, so those are set outside it.
_AS_MATHEMATICS = {latex: x if x in "<>|" else latex for x, latex in SPECIALS.items()}
_AS_MATHEMATICS |= {
    SPECIALS[x]: sign for x, sign in zip("\\^~$", (r"\backslash ", r"\hat{}", r"\sim ", " "))
}


def screen(blocks: Iterable[Block]) -> str:
    lines: list[str] = []
    for is_text, group in groupby(blocks, lambda block: isinstance(block, str)):
        if is_text:
            lines += _paragraphs(block for block in group if isinstance(block, str))
        else:
            lines += (r"\quad " + _shown(block) for block in group if not isinstance(block, str))
    return r"$\displaystyle \begin{array}{l}" + r" \\[0.9ex] ".join(lines) + r"\end{array}$"


def _paragraphs(sentences: Iterable[str]) -> Iterator[str]:
    paragraphs: list[list[str]] = [[]]
    for sentence in sentences:
        paragraphs += [[]] * isinstance(sentence, Title)
        words = re.findall(r"(?:\\\$|\$[^$]*\$|\S)+", sentence)
        font = "textbf" if isinstance(sentence, Title) else "text"
        paragraphs[-1] += (_in_math(word + " ", font) for word in words)
    for words in filter(None, paragraphs):
        for line in lines_of(words, LATEX, ROOM):
            yield re.sub(r"(?<= )\}\\text\{", "", line) if r"\textbf" not in line else line


def _in_math(sentence: str, font: str = "text") -> str:
    parts = _ESCAPED.sub(lambda match: f"${_AS_MATHEMATICS[match[0]]}$", sentence).split("$")
    return "".join(part if i % 2 else rf"\{font}{{{part}}}" for i, part in enumerate(parts) if part)


def _shown(block: Display | Table) -> str:
    if isinstance(block, Display):
        lines, aligned = set_lines(block, ROOM)
        body = r" \\[1ex] ".join("&" * (not aligned) + line.text for line in lines)
        return rf"\begin{{aligned}}{body}\end{{aligned}}"
    rows = (" & ".join(r"\displaystyle " * (r"\frac" in x) + x for x in row) for row in block.rows)
    body = (r" \\[2ex] " if is_tall(block) else r" \\ ").join(rows)
    columns, header = (
        "lc"[block.centred] * len(block.header),
        " & ".join(map(_in_math, block.header)),
    )
    return rf"\begin{{array}}{{{columns}}}{header} \\ \hline {body}\end{{array}}"
