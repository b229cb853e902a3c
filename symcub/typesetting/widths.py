"""An estimate of the width of a LaTeX formula, by which lines are broken without running TeX."""

import re

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")
_MATRIX = re.compile(r"\\begin\{matrix\}(.*?)(\\\\.*)?\\end\{matrix\}")  # Group 1 is its first row.
_BINARY_OPERATORS = {"+", "-", r"\pm", r"\mp"}
_SCRIPT_SCALE = 0.82  # Of a subscript or a superscript.

# All the following widths are in points.
_AROUND_OPERATOR = 4.5
_AROUND_FRACTION = 2.4
_AROUND_BRACE = 3.4
_AFTER_SCRIPT = 0.5
_TALL_BRACKET_EXTRA = 5
_OTHER_COMMAND = 6.5  # Such as a Greek letter.
_OTHER_CHARACTER = 6
_TOKENS_BY_WIDTH = {
    0: r"\underbrace \mathrm \operatorname \text \displaystyle \textstyle \phantom $",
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
}
_WIDTHS = {token: width for width, tokens in _TOKENS_BY_WIDTH.items() for token in tokens.split()}


def latex_width(formula: str) -> float:
    """Return a formula's width in points, in Computer Modern at 10 pt. It errs on the wide side."""
    formula = _MATRIX.sub(r"\1\\quad", formula)
    return _take_group(_TOKEN.findall(formula)[::-1])


def _take_group(stack: list[str]) -> float:
    """Pop the tokens up to the next closing brace, or all of them, and return their width."""
    total = 0.0
    while stack and stack[-1] != "}":
        is_binary = total > 0 and stack[-1] in _BINARY_OPERATORS
        spacing = _AROUND_OPERATOR if is_binary else 0
        total += spacing + _take_item(stack)
    if stack:
        stack.pop()
    return total


def _take_item(stack: list[str]) -> float:
    """Pop a character, a group in braces, or a command with its arguments. Return its width."""
    token = stack.pop()
    if token == "{":
        return _take_group(stack)
    if token in (r"\frac", r"\tfrac"):
        scale = _SCRIPT_SCALE if token == r"\tfrac" else 1
        return max(_take_item(stack), _take_item(stack)) * scale + _AROUND_FRACTION
    if token in (r"\left", r"\right"):
        return _take_item(stack) + _TALL_BRACKET_EXTRA
    if token == r"\underbrace":
        formula = _take_item(stack)
        stack.pop()  # The "_" before the label, which lies below the formula.
        label = _SCRIPT_SCALE * _take_item(stack)
        return max(formula, label) + _AROUND_BRACE
    if token in ("^", "_"):
        return _SCRIPT_SCALE * _take_item(stack) + _AFTER_SCRIPT
    return _WIDTHS.get(token, _OTHER_COMMAND if token.startswith("\\") else _OTHER_CHARACTER)
