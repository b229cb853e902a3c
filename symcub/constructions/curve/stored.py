"""What a long search found for the simplex and the sector, so that all machines give one rule.

`make curves` runs this module, which searches again and rewrites stored.json. A null there says
that the search found nothing.
"""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path

from gmpy2 import mpq

from symcub.constructions.curve.estimate import Estimate
from symcub.constructions.curve.formulas import Choice, constants_of
from symcub.functionals.functional import measure_of
from symcub.functionals.regions.ball_sector import BallSector
from symcub.functionals.regions.simplex import Simplex

LARGEST = 8
"""The highest dimension in which a curve is sought."""

_FILE = Path(__file__).with_name("stored.json")
_STARTS, _ENOUGH = 200, 20


@cache
def stored() -> dict[str, Choice | None]:
    entries = json.loads(_FILE.read_text(encoding="utf-8")).items()
    return {
        name: found and Choice(*([mpq(x) for x in found[part].split()] for part in Choice._fields))
        for name, found in entries
    }


def _search_again() -> None:
    from symcub.constructions.curve.search import search

    lines = []
    for region, first in ((Simplex, 4), (BallSector, 5)):  # Below these, a split keeps 2n inside.
        for n in range(first, LARGEST + 1):
            constants = constants_of(measure := measure_of(region(n)))
            choice = constants and search(Estimate(measure, constants), _STARTS, _ENOUGH)
            found = choice and {k: " ".join(map(str, v)) for k, v in choice._asdict().items()}
            lines.append(f'  "{measure}": {json.dumps(found)}')
            print(lines[-1], flush=True)
    _FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    _search_again()
