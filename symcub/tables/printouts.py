"""Lists as programs print them, turned into plain lines: a name, or the numbers of an inner list.

JSON, YAML, Python, Julia, Mathematica, MATLAB, C and Fortran differ in little but their brackets.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

WEIGHT = re.compile(r"q?(w|ws|wt|wts|wgt|wgts|omega|ω)[ijkq\d]?|.*(weight|gewicht|poids|peso).*")
_NODE = re.compile(r"q?(x\d?|[xyzrst]s?|xi|eta|zeta|p|pts?)|.*(point|node|coord|absciss).*")
_ASIDE = re.compile(r".*(domain|interval|region|vert|range|bound|support|degree|order|orbit).*")
_SPELLINGS = [
    (r"^\s*\d+(?:\*\d+|-element) \w.*:$", "data:"),  # Julia's heading.
    (r"\bSqrt\[([^][]*)\]", r"sqrt(\1)"),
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
_MARKED = re.compile(r"[][{}(:=`_fFL]|\*\^|<-|^\s*-(?: |$)")


def is_list_name(line: str) -> bool:
    """Whether a line names a list of nodes or of weights."""
    name = line.strip(" :").lower()
    return name.isidentifier() and bool(WEIGHT.fullmatch(name) or _NODE.fullmatch(name))


def unwrap(lines: list[str]) -> Iterator[list[str]]:
    """The plain lines that each line stands for. Named values that are no part of a rule go."""
    names = {m[1].lower() for x in lines if _MARKED.search(x) for m in re.finditer(_NAME, x)}
    complete = any(map(WEIGHT.fullmatch, names)) and any(map(_NODE.fullmatch, names))
    bulleted = any(re.search(r":$|^\s*- *[-[]", line) for line in lines)
    name, depth = "", 0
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
        if re.search(r"(?<!\w)(?!sqrt)[^\W\d]{3}", first) and not (depth or rest[:1] and rest[0]):
            yield [re.sub(r"[\d.]", "", line)]  # A title, such as "Gauss on [-1, 1]".
            continue
        pieces: list[str] = []
        for key, bracket, text in [(None, None, first), *zip(rest[::3], rest[1::3], rest[2::3])]:
            if key:
                name = key.lower()
                pieces.append(f"{key}:")
            depth = max(0, depth + (0 if not bracket else 1 if bracket in "[{" else -1))
            aside = bool(name) and (bool(key) or complete or bool(_ASIDE.fullmatch(name)))
            if is_list_name(name) or not aside:
                rows = text.split(";") if depth else [text]
                pieces += [row.strip(" ,;&()").replace(",", " ; ") for row in map(_shield, rows)]
        yield [piece.translate(_UNSHIELD) for piece in pieces if re.search(r"\w", piece)]


_UNSHIELD = str.maketrans("⟮⟯", "()")


def _shield(text: str) -> str:
    """Hide the parentheses that are in pairs, so that a stray one can be stripped."""
    while (hidden := re.sub(r"\(([^()]*)\)", r"⟮\1⟯", text)) != text:
        text = hidden
    return text


def _respelled(line: str) -> str:
    for pattern, replacement in _SPELLINGS:
        line = re.sub(pattern, replacement, line)
    while (listed := _TUPLE.sub(_as_list, line)) != line:
        line = listed
    return line


def _as_list(match: re.Match[str]) -> str:
    """(0,25) may be a number with a decimal comma."""
    return match[0] if re.fullmatch(r"\d+,\d+", match[1]) else f"[{match[1]}]"
