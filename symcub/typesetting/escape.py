"""A user's text, as LaTeX that prints it."""

import re
import unicodedata

from symcub.errors import brief, warn

SPECIALS = {special: "\\" + special for special in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma
    tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"""
_SIGNS = "le ge ne approx pm mp times cdot infty to in int sum surd ell partial Vert mu"
_MATHEMATICS = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ≤≥≠≈±∓×·∞→∈∫∑√ℓ∂‖µ",
        (f"$\\{name}$" for name in f"{_GREEK} {_SIGNS}".split()),
        strict=True,
    )
)
_LETTERS = {
    x: f"\\{name}{{}}"
    for x, name in zip("ßæÆœŒøØłŁı§", ["ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L", "i", "S"])
}
_PUNCTUATION = {"–": "--", "—": "---", "−": "$-$", "…": r"\dots{}", "°": r"$^\circ$"}
_PUNCTUATION |= {"‘": "`", "’": "'", "“": "``", "”": "''", '"': "''"}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc")
)
_KNOWN = SPECIALS | _MATHEMATICS | _LETTERS | _PUNCTUATION


def escape(text: str) -> str:
    """It needs no package, and no more than ASCII for Latin text and the usual symbols."""
    words = re.sub(r"[\s\x00-\x1f\x7f]+", " ", unicodedata.normalize("NFC", text))
    escaped = "".join(map(_character, re.sub(r'(?<!\S)"', "“", words)))
    if strange := [x for x in escaped if not x.isascii()]:
        warn(f"pdflatex may not know {brief(strange[0])} in {brief(text)}; use lualatex")
    return escaped


def _character(x: str) -> str:
    if x in _KNOWN or x.isascii():
        return _KNOWN.get(x, x)
    kind, plain = unicodedata.decomposition(x), unicodedata.normalize("NFKD", x).replace("−", "-")
    if kind.startswith(("<super>", "<sub>")) and plain.isascii():
        return f"${{}}{'^' if kind.startswith('<super>') else '_'}{{{plain}}}$"
    if len(plain) == 2 and plain[0].isascii() and plain[1] in _ACCENTS:
        return f"\\{_ACCENTS[plain[1]]}{{{plain[0]}}}"
    return x
