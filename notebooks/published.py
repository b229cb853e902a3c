"""The paper's tables beside the derived ones, for the second notebook."""

import json
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

from IPython.display import Markdown

import symcub as sc

TABLES = json.loads((Path(__file__).parents[1] / "tests/data/published-tables.json").read_text())[
    "tables"
]
REGIONS = {"simplex": sc.Simplex, "ball-sector": sc.BallSector}


def entry(printed, derived):
    right = abs(float(Fraction(printed)) - derived) <= 2e-14
    return f"{derived:.14f}" if right else f"~~{printed}~~<br>**{derived:.14f}**"


def as_printed(number):
    table = TABLES[number - 1]
    with TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        path.write_text("\n".join(map(",".join, table["rows"])))
        return sc.verify_table(path, table["functional"])


def show(*numbers):
    lines = []
    for table in (TABLES[number - 1] for number in numbers):
        n = table["n"]
        rule = sc.cubature(REGIONS[table["functional"]](n), table["split"])
        assert sc.verify(rule).degree == 3
        found = as_printed(table["table"])
        verdict = "passes" if found.degree == 3 else "**fails**"
        lines += [
            f"\n**Table {table['table']}**: {rule.functional}, split {', '.join(table['split'])}.",
            f"As printed it {verdict}, and `digits` is {found.digits}.\n",
            "|" + "".join(f"x{i + 1}|" for i in range(n)) + "weight|",
            "|---" * (n + 1) + "|",
        ]
        for row, node, weight in zip(table["rows"], *rule.to_numpy()):
            lines.append("|" + "|".join(map(entry, row, [*node, weight])) + "|")
    return Markdown("\n".join(lines))
