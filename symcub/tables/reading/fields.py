"""Lines of text as fields, whatever their separators, comments and markup."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from symcub.exact.reading.grammar import TYPOGRAPHY
from symcub.tables.reading.printouts import unwrap

# Most lines are plain, and need no other pattern.
_PLAIN = re.compile(r"(?: *-?[0-9]+\.[0-9]+(?:[eE][+-]?[0-9]+)?(?= |$))+ *")
_ABUTTING = re.compile(r"(\.\d+[eEdD][+-]\d+|\.\d{6,})(?=-\d*\.\d{6})")  # Columns of fixed width.
_GOES_ON = re.compile(r"(\.\d+)(?:\.\.\.|\\l?dots)")
_EXPONENT_FIRST = re.compile(r"(?<!\S)\( ?(-\d+)\)(\d\.\d+)(?!\S)")  # As in old handbooks.
_MOST_SIGNS = 8  # In one row, which stands for a row for each choice of them.
_COMMENT = re.compile(r"(?:^|(?<=[\s;,]))(?:#(?![A-Z/0]+[!?]|N/A)|%|!|//)")
_BRACED = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
_FROM_LATEX = [
    (r"\\(?:begin|end|caption|label|cline)\b.*?(?=\\hline|\\toprule|$)", ""),
    (r"\\\\(?:\[[^\]]*\])?|\\(?:hline|toprule|midrule|bottomrule|left|right|displaystyle)|\$", ""),
    (r"\\phantom\{[^{}]*\}|\\[,;:! ]|\\(?:num|text|mathrm|textbf)\b", ""),
    (r"\{,\}", ","),
    (r"\s*(?:\\times|\\cdot|\*|x)\s*10\^\{?([+-]?\d+)\}?", r"e\1"),
    (r"(?<=[\d})])\s*(?=\\sqrt|\\pi)|\\cdot|\\times", "*"),
    (r"\\[dt]?frac\s*(\d)(\d)", r"\1/\2"),
    *[(rf"\\sqrt{_BRACED}", r"sqrt(\1)"), (rf"\\[dt]?frac{_BRACED}{_BRACED}", r"(\1)/(\2)")] * 3,
    (r"\\pi\b", "pi"),
    (r"\\pm", "±"),
]
_BRACES = str.maketrans("{}", "()")
COMMA_DECIMAL = re.compile(r"[+-]?\d*,\d+(?:[eEdD][+-]?\d+)?")
NO_NUMBER = re.compile(r"[-+]?(?:nan|inf|infinity|n/?a|null|none)$|#", re.I)  # Left by a program.
NUMERIC = re.compile(rf"[-+±(]*(?:\.?\d|[a-z]{{3,5}}\(|pi\b|e$|e[*/^])|{NO_NUMBER.pattern}", re.I)
_GROUPED = re.compile(
    r"\.(?:\d{5}(?: \d{5})+|\d{4}(?: \d{4})+|\d{3}(?: \d{3})+)(?: \d{1,4})?(?![\d./])"
)
LABEL = re.compile(r"m_?\(?(\d+)\)?", re.I)  # Of a moment, such as m21.


class Line(NamedTuple):
    number: int
    content: str
    label: str
    fields: list[str]
    comment: list[str]  # Its fields. Numpy writes a header as a comment.


def table_lines(text: str) -> list[Line]:
    """One line may mix its separators, and a line that holds several lists gives one for each."""
    parts = [(number, *_content(line)) for number, line in _numbered(text)]
    lines = [
        Line(number, piece, "", fields, _fields(comment) if comment else [])
        for (number, _, comment), pieces in zip(parts, unwrap([x for _, x, _ in parts]))
        for piece in pieces
        for fields in _with_signs(_mixed_fields(piece))
    ]
    return _without_labels(_without_notes(lines))


def list_lines(text: str) -> list[Line]:
    """The lines of a list of numbers, which may be one column and may have labels."""
    parts = [(x.translate(_BRACES), comment) for x, comment in map(_content, text.splitlines())]
    one_column = _is_one_column([content for content, _ in parts])
    lines = []
    for number, (content, comment) in enumerate(parts, 1):
        fields = [content.strip('"')] if one_column and content else _fields(content)
        labelled = [bool(LABEL.fullmatch(field)) for field in fields] == [True, False]
        label = fields.pop(0) if labelled else ""
        lines.append(Line(number, content, label, fields, _fields(comment)))
    return _without_notes(lines)


def _numbered(text: str) -> Iterator[tuple[int, str]]:
    """The lines. Mathematica breaks a long number with a backslash, and its parts are joined."""
    held: list[str] = []
    for number, line in enumerate([*text.splitlines(), ""], 1):
        if line.endswith("\\") and line[-2:-1].isdigit():
            held.append(line[:-1].lstrip())
        else:
            yield number - len(held), "".join(held) + (line.lstrip() if held else line)
            held = []


def _with_signs(fields: list[str]) -> list[list[str]]:
    """The rows that one with ± stands for."""
    if not 0 < sum(field.startswith("±") for field in fields) <= _MOST_SIGNS:
        return [fields]
    choices = ([f"-{x[1:]}", x[1:]] if x.startswith("±") else [x] for x in fields)
    return list(map(list, product(*choices)))


def _without_labels(lines: list[Line]) -> list[Line]:
    """The lines, less a label such as S21 or 3: that begins or ends most rows."""

    def is_label(field: str) -> bool:
        return bool(re.fullmatch(r"\d+[:)]", field)) or not NUMERIC.match(field)

    rows = [x for x in lines if len(x.fields) > 2 and NUMERIC.match(x.fields[-2])]
    for end, rest in ((0, slice(1, None)), (-1, slice(-1))):
        labelled = {id(x) for x in rows if is_label(x.fields[end])}
        if len(labelled) > max(2, len(lines) // 2):
            return [x._replace(fields=x.fields[rest]) if id(x) in labelled else x for x in lines]
    return lines


def _without_notes(lines: list[Line]) -> list[Line]:
    """The lines, less any column that has a heading but not one number under it."""
    filled = [line for line in lines if any(map(str.isalnum, "".join(line.fields)))]
    for i, (header, first) in enumerate(zip(filled, filled[1:])):
        if any(map(NUMERIC.match, header.fields)) or len(header.fields) < len(first.fields):
            continue
        if 2 * sum(bool(NUMERIC.match(field)) for field in first.fields) >= len(first.fields):
            body = (enumerate(line.fields) for line in filled[i + 1 :])
            used = {j for fields in body for j, field in fields if NUMERIC.match(field)}
            notes = set(range(len(header.fields))) - used
            return [
                line._replace(fields=[f for j, f in enumerate(line.fields) if j not in notes])
                if line.number >= header.number and not line.label
                else line
                for line in lines
            ]
    return lines


def _content(line: str) -> tuple[str, str]:
    """A line without its markup, and its comment."""
    if _PLAIN.fullmatch(line):
        return line.strip(" "), ""
    line = re.sub(r"[\u200b-\u200f\u2060]|/\*.*?\*/", "", line)
    line = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", line)
    line = (
        unicodedata.normalize("NFKC", line)
        .translate(TYPOGRAPHY)
        .translate(str.maketrans("“”", '""'))
    )
    content, *comment = _COMMENT.split(line, maxsplit=1)
    if re.fullmatch(r"sep=.", content.strip('" '), re.I):  # Excel's hint.
        return "", ""
    latex = re.search(r"\\.|[$&]|(?<!\*)\^", content)
    for pattern, replacement in _FROM_LATEX if latex else ():
        content = re.sub(pattern, replacement, content)
    content = _GROUPED.sub(lambda match: match[0].replace(" ", ""), content)
    content = _EXPONENT_FIRST.sub(r"\2e\1", _GOES_ON.sub(r"\1", content))
    content = _ABUTTING.sub(r"\1 ", re.sub(r"± +", "±", content))
    return (content.translate(_BRACES) if latex else content).strip(" \r"), "".join(comment)


def _is_one_column(lines: list[str]) -> bool:
    """Whether a line such as 0,5 is one number and not two: it is, beside lines such as 1."""
    numeric = [line for line in lines if NUMERIC.match(line.strip('"'))]
    commas = [line for line in numeric if COMMA_DECIMAL.fullmatch(line)]
    if (
        len(numeric) < 2
        or not commas
        or any(len(_fields(x)) > 1 for x in numeric if x not in commas)
    ):
        return False
    return [line.split(",")[0] for line in commas] != list(map(str, range(len(numeric))))


def _mixed_fields(line: str) -> list[str]:
    if _PLAIN.fullmatch(line):
        return line.split()
    fields = []
    for field in _fields(line):
        whole = COMMA_DECIMAL.fullmatch(field) or not re.search(r"[\s,;|]", field) or field == line
        inner = [field] if whole else _mixed_fields(field)
        fields += inner if inner and all(map(NUMERIC.match, inner)) else [field]
    return fields


def _fields(line: str) -> list[str]:
    line = re.sub(rf"^\s*({LABEL.pattern})\s*[=:]", r"\1;", line, flags=re.I)
    bare = re.sub(r'"[^"]*"', "", line)
    delimiter = next((mark for mark in "&;|\t" if mark in bare.strip()), None)
    words = line.split()
    spaced = len(words) > 1 and all(
        "," not in word or COMMA_DECIMAL.fullmatch(word) for word in words
    )
    if delimiter is None and "," in bare and not spaced:
        delimiter = ","
    if delimiter is None:  # Spaces within "1 + sqrt(2)" do not part columns.
        fields = re.split(r"(?<![-+*/\s])\s+(?![-+*/]\s|\s)", line.strip())
    else:
        line = re.sub(r"\t+", "\t", line.strip()) if delimiter in "\t|" else line
        fields = (
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            if '"' in line
            else line.split(delimiter)
        )
    fields = [field.strip().strip("\"'[]=").strip() for field in fields]
    kept = [i for i, field in enumerate(fields) if field]
    return fields[kept[0] : kept[-1] + 1] if kept else []
