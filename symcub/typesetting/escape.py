"""Turns any text, such as a user's caption, into LaTeX that prints that text."""

import re
import unicodedata

from symcub.errors import brief, warn

SPECIAL_CHARACTERS = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
"""The ASCII characters that LaTeX would not print as they are, and what to write for each."""


def _commands(characters: str, names: str, template: str) -> dict[str, str]:
    """Return the LaTeX for some characters, from the names of their commands in the same order."""
    pairs = zip(characters, names.split(), strict=True)
    return {character: template % name for character, name in pairs}


_PUNCTUATION = {
    "–": "--",
    "—": "---",
    "−": "$-$",
    "…": r"\dots{}",
    "°": r"$^\circ$",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    '"': "''",
}
_REPLACEMENTS = {
    **SPECIAL_CHARACTERS,
    **_commands("αβγδεζηθικ", "alpha beta gamma delta epsilon zeta eta theta iota kappa", r"$\%s$"),
    **_commands("λμνξπρστυ", "lambda mu nu xi pi rho sigma tau upsilon", r"$\%s$"),
    **_commands("φχψω", "phi chi psi omega", r"$\%s$"),
    **_commands("ΓΔΘΛΞΠΣΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega", r"$\%s$"),
    **_commands("≤≥≠≈±∓×·∞", "le ge ne approx pm mp times cdot infty", r"$\%s$"),
    **_commands("→∈∫∑√ℓ∂‖µ", "to in int sum surd ell partial Vert mu", r"$\%s$"),
    **_commands("ßæÆœŒøØłŁı§", "ss ae AE oe OE o O l L i S", r"\%s{}"),
    **_PUNCTUATION,
}
# Unicode's combining accents, and LaTeX's commands for them.
_ACCENTS = _commands(
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
    "` ' ^ ~ = u . \" r H v c",
    r"\%s",
)


def escape(text: str) -> str:
    r"""Return LaTeX that prints a text on one line, and needs no package.

    Latin letters, Greek letters and the usual symbols come out in ASCII. Any other character is
    kept, with a warning.

    >>> print(escape("50% of α"))
    50\% of $\alpha$
    """
    one_line = re.sub(r"[\s\x00-\x1f\x7f]+", " ", unicodedata.normalize("NFC", text))
    with_opening_quotes = re.sub(r'(?<!\S)"', "“", one_line)
    escaped = "".join(map(_escape_character, with_opening_quotes))
    unknown = [character for character in escaped if not character.isascii()]
    if unknown:
        warn(f"pdflatex may not know {brief(unknown[0])} in {brief(text)}; use lualatex")
    return escaped


def _escape_character(character: str) -> str:
    if character in _REPLACEMENTS:
        return _REPLACEMENTS[character]
    if character.isascii():
        return character
    kind = unicodedata.decomposition(character)
    parts = unicodedata.normalize("NFKD", character).replace("−", "-")
    if kind.startswith("<super>") and parts.isascii():
        return f"${{}}^{{{parts}}}$"
    if kind.startswith("<sub>") and parts.isascii():
        return f"${{}}_{{{parts}}}$"
    if len(parts) == 2 and parts[0].isascii() and parts[1] in _ACCENTS:
        letter, accent = parts[0], parts[1]
        return f"{_ACCENTS[accent]}{{{letter}}}"
    return character
