"""The width of a formula, in points of Computer Modern at 10 pt. It errs on the wide side."""

import re

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")
_SCRIPT = 0.82
_OPERATORS = {"+", "-", r"\pm", r"\mp"}
_SILENT = r"\underbrace \mathrm \operatorname \text \displaystyle \textstyle \phantom $"
_WIDTHS = {
    token: points
    for points, tokens in {
        0: _SILENT,
        1.7: r"\,",
        2.8: ". !",
        3.5: r"\  i l",
        3.9: "( )",
        4.5: ", c",
        5: "0 1 2 3 4 5 6 7 8 9 / e r s t",
        7.8: r"+ - \pm \mp w \cdot",
        9: r"m \Gamma A B C D E F G K L P Q R S T U V X Y Z",
        10: r"\quad \sqrt H N",
        11: "M W",
        13.4: r"= < > \approx \le \ge \ne \times \dots \cdots \log \sin \cos",
        17: r"\sum \exp \mapsto",
        20: r"\qquad",
    }.items()
    for token in tokens.split()
}


def width(latex: str) -> float:
    latex = re.sub(
        r"\\begin\{matrix\}(.*?)(\\\\.*)?\\end\{matrix\}", r"\1\\quad", latex
    )  # One row.
    tokens = _TOKEN.findall(latex)[::-1]

    def group() -> float:
        total = 0.0
        while tokens and tokens[-1] != "}":
            total += 4.5 * (total > 0 and tokens[-1] in _OPERATORS) + item()
        del tokens[-1:]
        return total

    def item() -> float:
        token = tokens.pop()
        if token == "{":
            return group()
        if token in (r"\frac", r"\tfrac"):
            return max(item(), item()) * (_SCRIPT if token == r"\tfrac" else 1) + 2.4
        if token in (r"\left", r"\right"):
            return item() + 5
        if token == r"\underbrace":  # Its label lies below it.
            above, _, below = item(), tokens.pop(), item()
            return max(above, _SCRIPT * below) + 3.4
        if token in "^_":
            return _SCRIPT * item() + 0.5
        return _WIDTHS.get(token, 6.5 if token[0] == "\\" else 6)

    return group()
