"""Lines of text as fields, whatever their separators, comments and markup."""

from __future__ import annotations

import csv
import re
import unicodedata
from typing import NamedTuple

from symcub.exact.parse import TYPOGRAPHY
from symcub.tables.printouts import unwrap

_PLAIN = re.compile(
    r"(?: *-?[0-9]+\.[0-9]+(?:[eE][+-]?[0-9]+)?(?= |$))+ *"
)  # Most lines: be quick.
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
]
_BRACES = str.maketrans("{}", "()")
COMMA_DECIMAL = re.compile(r"[+-]?\d*,\d+(?:[eEdD][+-]?\d+)?")
NUMERIC = re.compile(
    r"[-+(]*(?:\.?\d|[a-z]{3,5}\(|pi\b|e$|e[*/^])|[-+]?(?:nan|inf|infinity|n/?a|null|none)$|#", re.I
)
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
    parts = [_content(line) for line in text.splitlines()]
    lines = [
        Line(number, piece, "", _mixed_fields(piece), _fields(comment) if comment else [])
        for number, ((_, comment), pieces) in enumerate(
            zip(parts, unwrap([x for x, _ in parts])), 1
        )
        for piece in pieces
    ]
    return _without_notes(lines)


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
    line = re.sub(r"[\u200b-\u200f\u2060]", "", line)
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
