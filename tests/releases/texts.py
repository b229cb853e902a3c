"""Calls that give a text, by name, and the plain file in which a release's texts are kept."""

import contextlib
import io
import re
import runpy
import shlex
import sys
from functools import cache, partial
from unittest import mock

import symcub as sc
from releases.results import RESULTS
from releases.rules import CONSTRUCTIONS, FEWEST, RULES, WITH_SYMBOLS

HEADING = "======== "
COMMANDS = """\
rule simplex 3
rule simplex 3 --exact
rule simplex 3 --split 93/85,378/391,108/115 --places 14 --format latex
rule simplex 2 --degree 5 --digits 30 --format csv
rule simplex 2 --format json
rule simplex 4 --fewest --digits 8
rule ball-sector 3 --exact
rule cube 6 --inside --digits 6 --normalize
rule ball 2 --layout list --digits 20
rule gaussian 2 --format c --name normal
rule dirichlet 2 --alpha 1/2 --format fortran
rule iid 2 --moments 1,1,2,6 --support 0,inf --inside
rule iid 2 --marginal 'normal(0,1) on -1,2' --digits 10
rule independent --marginal 'normal(0,1)' --marginal 'beta(2,5)' --digits 6
rule independent --marginal 'density(exp(-x^3)) on 0,inf' --marginal 'moments(1,1,2,6)'
rule moments 3 --moments 2,2,4,2,12,4,2 --format python
rule cube 1 --format latex --standalone --caption Gauss --label tab:g --width 229
derive simplex n
derive simplex n --split t
derive cube 2 --format latex
derive independent --marginal 'normal(m,s)' --marginal 'uniform(0,1)'
gauss 2,0,2/3,0,2/5,0 --exact --format csv
gauss moments.txt --format julia
gauss --density 'exp(-x^3)' --support 0,inf --nodes 4 --fixed 0 --digits 8
verify radon.txt --on simplex
verify misprint.txt --on cube --degree 7
verify two-rules.txt
verify barycentric.txt --format latex
refine radon.txt --on simplex --digits 25
refine misprint.txt --on cube --format csv
rule simplex 0
rule simplex 3 --split 1,2
verify absent.txt
""".splitlines()
LATEX_OPTIONS = [
    {"digits": 8, "layout": "table"},
    {"digits": 40, "layout": "list"},
    {"layout": "table"},
    {"layout": "list"},
    {"places": 14, "width": 229},
    {"places": 4, "caption": "Degree 3 & 4 nodes", "label": "tab:t"},
    {"places": 4, "heading": False, "normalize": True},
    {"name": "T3", "standalone": True},
]
EXPORT_OPTIONS = [{}, {"digits": 25, "name": "mine", "normalize": True}]
FORMATS = "c", "fortran", "julia", "python", "table", "csv", "latex"
TYPESET_KINDS = [
    "functional",
    "certificate",
    "derivation",
    "axis-derivation",
    "level",
    "axis-level",
    "proof",
    "least-split",
]


def run_command(line):
    """The exit status of `symcub`, and what it writes to the standard output and error."""
    output, remarks = io.StringIO(), io.StringIO()
    status = 0
    with (
        mock.patch.object(sys, "argv", ["symcub", *shlex.split(line)]),
        contextlib.redirect_stdout(output),
        contextlib.redirect_stderr(remarks),
    ):
        try:
            runpy.run_module("symcub", run_name="__main__")
        except SystemExit as end:
            status = end.code
    return f"{output.getvalue()}[standard error]\n{remarks.getvalue()}[exit status {status}]"


def notebook(subject):
    return subject._repr_latex_()


def summary(subject):
    return f"{subject!r}\n{sc.verify(subject)}"


@cache
def result(name):
    return RESULTS[name].call()


def shown(name, show, /, *arguments, **options):
    """The name and the call of one text of a result."""
    given = [name, *arguments, *(f"{key}={value!r}" for key, value in options.items())]
    label = f"{show.__name__}({', '.join(given)})"
    return label, lambda: show(result(name), *arguments, **options)


def rule_texts():
    for name in RULES:
        if name not in FEWEST:
            yield shown(f"rule/{name}", summary)
    for name in [*CONSTRUCTIONS, "to-simplex", "to-gaussian"]:
        for show in (str, sc.latex, notebook):
            yield shown(f"rule/{name}", show)
        yield shown(f"rule/{name}", sc.latex, places=6)
    for name in WITH_SYMBOLS:
        for show in (str, sc.latex, notebook):
            yield shown(f"rule/{name}", show)
    for name in ("decomposition", "decomposition-with-split", "lobatto"):
        for options in LATEX_OPTIONS:
            yield shown(f"rule/{name}", sc.latex, **options)
    for name in ("decomposition", "gauss-enclosed"):
        for form in FORMATS:
            for options in EXPORT_OPTIONS:
                yield shown(f"rule/{name}", sc.export, form, **options)
    for name in ("decomposition-with-pi", "gauss-with-roots", "gauss-enclosed", "to-simplex"):
        yield shown(f"rule/{name}", sc.export, "json")


def other_texts():
    for name in RESULTS:
        kind = name.split("/")[0]
        if kind in TYPESET_KINDS:
            for show in (repr, str, sc.latex, notebook):
                yield shown(name, show)
        elif kind in ("table", "identity", "evaluated", "error"):
            yield shown(name, str)
    for name in ("table/misprint", "table/midpoints"):
        for show in (repr, sc.latex, notebook):
            yield shown(name, show)
    for name in ("nodes-of-decomposition", "weights-of-gauss-enclosed", "evaluate"):
        for show in (repr, notebook):
            yield shown(f"numbers/{name}", show)
    for name in ("decomposition", "trigonometric", "gauss-with-roots", "gauss-with-pi", "searched"):
        for show in (str, sc.latex):
            yield shown(f"numbers/coordinate-of-{name}", show)


TEXTS = {
    **dict(rule_texts()),
    **dict(other_texts()),
    **{f"symcub {line}": partial(run_command, line) for line in COMMANDS},
}


def write_texts(path, texts):
    entries = (f"{HEADING}{name}\n{text}\n" for name, text in texts.items())
    path.write_text("".join(entries), encoding="utf-8", newline="\n")


def read_texts(path):
    _, *parts = re.split(f"^{HEADING}(.*)\n", path.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return {name: text.removesuffix("\n") for name, text in zip(parts[::2], parts[1::2])}
