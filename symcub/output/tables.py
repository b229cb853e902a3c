"""Tables of numbers, read as people save, type and paste them."""

from __future__ import annotations

import csv
import re
import unicodedata
from typing import Any, NamedTuple

from gmpy2 import mpq

from symcub.errors import InputError, brief
from symcub.exact.number import Exact
from symcub.exact.parse import DECIMAL, TYPOGRAPHY, parse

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
_COMMA_DECIMAL = re.compile(r"[+-]?\d*,\d+(?:[eEdD][+-]?\d+)?")
_NUMERIC = re.compile(
    r"[-+(]*(?:\.?\d|sqrt|pi\b)|[-+]?(?:nan|inf|infinity|n/?a|null|none)$|#", re.I
)
LABEL = re.compile(r"m_?\(?(\d+)\)?", re.I)  # Of a moment, such as m21.


class Cell(NamedTuple):
    """A number. A decimal also has a `unit`, the value of its last place, and its `digits`."""

    value: Exact
    unit: Any = 0
    digits: int = 0


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    label: str


class Sheet(NamedTuple):
    """Rows of equal length, and the lower-case names of the columns if there is a header."""

    header: list[str] | None
    rows: list[Row]


def read_sheet(text: str, may_be_one_column: bool = False) -> Sheet:
    """The rows of numbers in a text. Titles, comments and rules around them are passed over."""
    rows: list[Row] = []
    others: list[tuple[int, list[str], InputError]] = []
    headers: list[list[str]] = []
    marks: dict[str, int] = {}
    lines = [_content(line) for line in text.splitlines()]
    one_column = may_be_one_column and _is_one_column([content for content, _ in lines])
    for number, (content, comment) in enumerate(lines, 1):
        fields = [content.strip('"')] if one_column and content else _fields(content)
        label = (
            fields.pop(0)
            if len(fields) == 2 and LABEL.fullmatch(fields[0]) and not LABEL.fullmatch(fields[1])
            else ""
        )
        if not any(any(map(str.isalnum, field)) for field in fields):
            headers += [] if rows else [_fields(comment)]
            continue
        try:
            rows.append(Row(number, [_cell(field) for field in fields], label))
        except InputError as error:
            others.append((number, [label or "", *fields][not label :], error))
            headers += [] if rows else [fields]
            continue
        marks |= {mark: number for mark in ".," if any(mark in field for field in fields)}
        if "," in content and len(fields) > 1 and _is_split_decimals(fields):
            raise InputError(
                f"line {number}: {brief(content)} may hold decimal commas; separate the columns "
                "with semicolons, or write decimal points"
            )
    if len(marks) == 2:
        raise InputError(
            f"line {marks[',']} has a decimal comma and line {marks['.']} a decimal point; use one "
            "of them, and no thousands separators"
        )
    size = max(
        (len(row.cells) for row in rows), key=[len(row.cells) for row in rows].count, default=0
    )
    for number, fields, problem in others:
        among = bool(rows) and rows[0].line < number < rows[-1].line and fields not in headers
        if among or _is_spoilt_row(fields, size):
            raise InputError(f"line {number}: {problem}")
    if not rows:
        raise InputError("it holds no row of numbers; give one row a line")
    for row in rows:
        if len(row.cells) != size:
            raise InputError(
                f"line {row.line} has {len(row.cells)} numbers where the others have {size}; "
                "complete it, or begin it with # if it is not a row"
            )
    names = [[re.sub(r"[\W_]", "", name).lower() for name in h] for h in headers if len(h) == size]
    return Sheet(names[-1] if names else None, rows)


def _content(line: str) -> tuple[str, str]:
    """A line without its markup, and its comment."""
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
    for pattern, replacement in _FROM_LATEX if re.search(r"[\\$^]", content) else ():
        content = re.sub(pattern, replacement, content)
    return content.translate(str.maketrans("{}", "()")).strip(" \r"), "".join(comment)


def _is_one_column(lines: list[str]) -> bool:
    """Whether a line such as 0,5 is one number and not two: it is, beside lines such as 1."""
    numeric = [line for line in lines if _NUMERIC.match(line.strip('"'))]
    commas = [line for line in numeric if _COMMA_DECIMAL.fullmatch(line)]
    if (
        len(numeric) < 2
        or not commas
        or any(len(_fields(x)) > 1 for x in numeric if x not in commas)
    ):
        return False
    return [line.split(",")[0] for line in commas] != list(map(str, range(len(numeric))))


def _fields(line: str) -> list[str]:
    line = re.sub(rf"^\s*({LABEL.pattern})\s*[=:]", r"\1;", line, flags=re.I)
    bare = re.sub(r'"[^"]*"', "", line)
    delimiter = next((mark for mark in "&;|\t" if mark in bare.strip()), None)
    words = line.split()
    spaced = len(words) > 1 and all(
        "," not in word or _COMMA_DECIMAL.fullmatch(word) for word in words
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


def _cell(field: str) -> Cell:
    if not field:
        raise InputError("a cell is empty; fill it in")
    text = field.replace(",", ".") if _COMMA_DECIMAL.fullmatch(field) else field
    value, match = parse(text), DECIMAL.fullmatch(text.lstrip("+- "))
    if not match or (match[2] is None and match[3] is None):
        return Cell(value)
    unit = mpq(10) ** (int(match[3] or 0) - len(match[2] or ""))
    return Cell(value, unit, len((match[1] + (match[2] or "")).lstrip("0")))


def _is_split_decimals(fields: list[str]) -> bool:
    """Whether 0,25,0,125 was more likely meant as two numbers than as four."""
    if not all(re.fullmatch(r"-?\d+", field) for field in fields):
        return False
    pairs = (
        len(fields) >= 4
        and all(f in ("0", "-0") for f in fields[::2])
        and any(len(f) > 1 for f in fields[1::2])
    )
    return pairs or any(re.fullmatch(r"0\d+|-0", field) for field in fields)


def _is_spoilt_row(fields: list[str], size: int) -> bool:
    """Whether a line that is not all numbers is a mistyped row, and not a title."""
    numeric = [field for field in fields if _NUMERIC.match(field)]
    if LABEL.fullmatch(fields[0]) and len(fields) == 2 and not LABEL.fullmatch(fields[1]):
        return True
    title = not _NUMERIC.match(fields[0]) and all(re.fullmatch(r"[\d:()-]+\.?", f) for f in numeric)
    return (
        not title
        and 2 * len(numeric) >= max(len(fields), size)
        and not re.search(r"[A-Za-z]{3,} [A-Za-z]{3,}", " ".join(set(fields) - set(numeric)))
    )


def read_moment_list(text: str) -> tuple[list[str] | None, list[Exact]]:
    """Moments from a row or a column, with their names ("21" for m21) if they have any."""
    header, rows = read_sheet(text, may_be_one_column=True)
    cells = rows[0].cells if len(rows) == 1 else [row.cells[-1] for row in rows]
    names = header or [] if len(rows) == 1 and not rows[0].label else [row.label for row in rows]
    if len(rows) > 1 and len(rows[0].cells) > 1:
        numbered = len(rows[0].cells) == 2 and [row.cells[0].value for row in rows] == list(
            range(len(rows))
        )
        if not numbered:
            raise InputError(
                f"line {rows[0].line}: moments go in one row or one column, which may follow a "
                "column of their orders 0, 1, 2, ..."
            )
    found = [LABEL.fullmatch(name) for name in names]
    if any(found) and not all(found):
        raise InputError("some moments have names such as m2 and some have none; name all or none")
    return [match[1] for match in found if match] or None, [cell.value for cell in cells]
