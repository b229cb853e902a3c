"""Lists as programs print them, turned into plain lines: a name, or the numbers of an inner list.

JSON, YAML, Python, Julia, Mathematica, MATLAB, C and Fortran differ in little but their brackets.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

WEIGHT = re.compile(r"q?(w|ws|wt|wts|wgt|wgts|omega|ω)[ijkq\d]?|.*(weight|gewicht|poids|peso).*")
_NODE = re.compile(r"q?(x\d?|[xyzrst]s?|xi|eta|zeta|p|pts?)|.*(point|node|coord|absci|bary).*")
_TALLY = re.compile(r"n_?(point|node|weight).*|num.*|(.*_)?(count|sum|total)(_.*)?")
_ASIDE = re.compile(r".*(domain|interval|region|vert|range|bound|support|box|degree|order|orbit).*")
_SPELLINGS = [
    (r"^\s*\d+(?:\*\d+|-element) \w.*:$", "data:"),  # Julia's heading.
    (r"""["']\d+["']\s*:|^\s*\d+:$""", "data:"),  # A rule under its degree.
    (r"(?i)^\s*(?:point|node) \d+:", "point:"),
    (r"^\s*\[\d+\] +(?=-?\d)", ""),  # R's count of what it has printed.
    (r"(?<=\d)//(?=\d)", "/"),
    (r"\bbig(?=\")|\bSVector(?:\{[^{}]*\})?(?=\()", ""),
    (r"(?<=[\d)]) (?=Sqrt\[|\([^(),]*Sqrt\[)", "*"),  # Mathematica's product.
    *[(r"\bSqrt\[([^][]*)\]", r"sqrt(\1)")] * 3,
    (r"(?<=[\d.])`+[\d.]*", ""),  # Mathematica's mark of precision.
    (r"\*\^", "e"),
    (r"(?<=[\d.])(?:_\w+|[fFL])\b", ""),  # The kind of a number, in Fortran and C.
    (r"\b(?:\w+\.)?(?:float\d+|mpf|Decimal)\(([^()]*)\)", r"\1"),
    (r"\b(?:\w+\.)?(?:[Aa]rray|[Mm]atrix|Float64|BigFloat)\(?(?=\[)|,? *dtype=[\w.]+", ""),
    (r"\(/", "["),
    (r"/\)", "]"),
]
_TUPLE = re.compile(r"(?<![\w)])\(((?:[^(),]|\([^(),]*\))*,(?:[^()]|\([^(),]*\))*)\)")
_NAME = r"""["']?\b([^\W\d]\w*)["']?(?:\[[^][]*\]|\([^()]*\))*\s*(?::?=|:(?!:)|->|<-)"""
_TOKEN = re.compile(rf"{_NAME}|([][{{}}])")
_BULLET = re.compile(r"\s*(?:-(?: +|$))+")
_MARKED = re.compile(r"[][{}(:=`_fFL]|\*\^|<-|//|^\s*-(?: |$)")


def is_list_name(line: str) -> bool:
    """Whether a line names a list of nodes or of weights."""
    name = line.strip(" :").lower()
    named = WEIGHT.fullmatch(name) or _NODE.fullmatch(name)
    return name.isidentifier() and bool(named) and not _TALLY.fullmatch(name)


def unwrap(lines: list[str]) -> Iterator[list[str]]:
    """The plain lines that each line stands for. Named values that are no part of a rule go."""
    names = {m[1].lower() for x in lines if _MARKED.search(x) for m in re.finditer(_NAME, x)}
    names = set(filter(is_list_name, names))
    complete = any(map(WEIGHT.fullmatch, names)) and any(map(_NODE.fullmatch, names))
    bulleted = any(re.search(r":$|^\s*- *[-[]", line) for line in lines)
    name, depth, closed = "", 0, False
    for line in lines:
        if not depth and not _MARKED.search(line):
            name = ""
            yield [line]
            continue
        bullet = _BULLET.match(line) if bulleted else None
        first, *rest = _TOKEN.split(_respelled(line[bullet.end() if bullet else 0 :]))
        name = name if depth or bullet else ""
        if not rest and not depth and not bullet:
            yield [first]
            continue
        if not depth and re.search(r"(?<!\w)(?!sqrt)[^\W\d]{3}", first):
            if not (rest and rest[0]):  # A title, such as "Gauss on [-1, 1]".
                yield [re.sub(r"[\d.]", "", line)]
                continue
            first = re.sub(r"\(\d+\)", "", first)  # A declaration, such as real(8).
        pieces: list[str] = []
        for key, bracket, text in [(None, None, first), *zip(rest[::3], rest[1::3], rest[2::3])]:
            if key:
                name = key.lower()
                pieces.append(f"{key}:")
            depth = max(0, depth + (0 if not bracket else 1 if bracket in "[{" else -1))
            closes = bracket in ("]", "}")
            pieces += [""] * (closed and bracket == "]")  # A list of lists ends as a block does.
            closed = (closes or closed and not bracket) and not re.search(r"\w", text)
            aside = bool(name) and (bool(key) or complete or bool(_ASIDE.fullmatch(name)))
            if is_list_name(name) or not aside:
                rows = text.split(";") if depth else [text]
                pieces += [_bare(row) for row in rows if re.search(r"\w", row)]
        yield pieces


def _bare(text: str) -> str:
    """Without the punctuation at its ends. Parentheses that are in pairs are hidden, and stay."""
    while (hidden := re.sub(r"\(([^()]*)\)", r"⟮\1⟯", text)) != text:
        text = hidden
    return text.strip(" ,;&()").replace(",", " ; ").translate(str.maketrans("⟮⟯", "()"))


def _respelled(line: str) -> str:
    for pattern, replacement in _SPELLINGS:
        line = re.sub(pattern, replacement, line)
    while (listed := _TUPLE.sub(_as_list, line)) != line:
        line = listed
    return line


def _as_list(match: re.Match[str]) -> str:
    """(0,25) may be a number with a decimal comma."""
    return match[0] if re.fullmatch(r"\d+,\d+", match[1]) else f"[{match[1]}]"
