"""The curves that a long search found for the simplex and the ball sector.

A rule of degree 3 with 2n nodes on a rational curve is fixed by a `Choice` of 2n - 1 rationals.
Choices that keep the nodes inside are stored, so that all machines give the same rule. Each rule is
proved whenever it is used.

`make curves` runs this module, which searches again and rewrites stored.json. A null there says
that the search found nothing.
"""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path

from gmpy2 import mpq

from symcub.constructions.curve.estimate import CurveInFloats
from symcub.constructions.curve.formulas import Choice, constants_of
from symcub.functionals.functional import measure_of
from symcub.functionals.regions.ball_sector import BallSector
from symcub.functionals.regions.simplex import Simplex

LARGEST = 8
"""The highest dimension in which a curve is sought."""

_FILE = Path(__file__).with_name("stored.json")
_STARTS, _ENOUGH = 200, 20  # A search's random starts, and the number of curves at which it stops.


@cache
def stored() -> dict[str, Choice | None]:
    """Return each stored choice by a name such as "Simplex(4)", or None where none was found."""
    choices: dict[str, Choice | None] = {}
    for name, entry in json.loads(_FILE.read_text(encoding="utf-8")).items():
        if entry is None:
            choices[name] = None
        else:
            poles, roots = ([mpq(x) for x in entry[part].split()] for part in ("poles", "roots"))
            choices[name] = Choice(poles, roots)
    return choices


def _search_again() -> None:
    from symcub.constructions.curve.search import search

    lines = []
    # In fewer dimensions than these, Meng and Luo's decomposition keeps its 2n nodes inside.
    for region, first in ((Simplex, 4), (BallSector, 5)):
        for n in range(first, LARGEST + 1):
            measure, entry = measure_of(region(n)), None
            constants = constants_of(measure)
            if constants and (
                choice := search(CurveInFloats(measure, constants), _STARTS, _ENOUGH)
            ):
                entry = {part: " ".join(map(str, x)) for part, x in choice._asdict().items()}
            lines.append(f'  "{measure}": {json.dumps(entry)}')
            print(lines[-1], flush=True)
    _FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    _search_again()
