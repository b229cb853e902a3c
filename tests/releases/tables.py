"""Small tables of classical rules, some of them spoilt, as files for the recorded calls."""

import contextlib
import tempfile
from pathlib import Path

RADON = """\
0.333333  0.333333  0.112500
0.101287  0.101287  0.062970
0.797427  0.101287  0.062970
0.101287  0.797427  0.062970
0.470142  0.470142  0.066197
0.059716  0.470142  0.066197
0.470142  0.059716  0.066197
"""
GAUSS = """\
-0.8611363116  0.3478548451
-0.3399810436  0.6521451549
 0.3399810436  0.6521451549
 0.8611363116  0.3478548451
"""
FILES = {
    "radon.txt": RADON,
    "gauss.txt": GAUSS,
    "misprint.txt": GAUSS.replace(" 0.3399810436", " 0.3399180436"),
    "wrong-sign.txt": RADON.replace("0.797427  0.101287", "-0.797427  0.101287"),
    "missing-row.txt": RADON.replace("0.059716  0.470142  0.066197\n", ""),
    "doubled-row.txt": RADON + "0.470142  0.059716  0.066197\n",
    "tripled.txt": GAUSS.replace("0.3478548451", "1.0435645354").replace(
        "0.6521451549", "1.9564354646"
    ),
    "barycentric.txt": (
        "A rule of 4 points\n0.333333 0.333333 0.333333 -0.562500\n0.6 0.2 0.2 0.520833\n"
        "0.2 0.6 0.2 0.520833\n0.2 0.2 0.6 0.520833\n"
    ),
    "orbits.txt": (
        "0.108103018168 0.445948490916 0.445948490916 0.223381589678\n"
        "0.816847572980 0.091576213510 0.091576213510 0.109951743655\n"
    ),
    "midpoints.csv": "x,y,weight\n1/2,0,1/6\n0,1/2,1/6\n1/2,1/2,1/6\n",
    "simpson.tex": "0 & \\frac{1}{6} \\\\\n"
    "\\frac{1}{2} & \\frac{2}{3} \\\\\n1 & \\frac{1}{6} \\\\\n",
    "hermite.txt": "-1.2247448714 0.2954089752\n0 1.1816359006\n1.2247448714 0.2954089752\n",
    "square.txt": "±0.5773502692 ±0.5773502692 1.0000000000\n",
    "disc.txt": "0.707107 0 0.785398\n-0.707107 0 0.785398\n0 0.707107 0.785398\n"
    "0 -0.707107 0.785398\n",
    "wide-triangle.txt": "1 0 1/3\n0 1/2 1/3\n1 1/2 1/3\n",
    "two-rules.txt": "2 points\n-0.5773502692 1.0\n0.5773502692 1.0\n\n4 points\n" + GAUSS,
    "lists.json": '{"points": [[-0.774596669241], [0.0], [0.774596669241]],\n'
    '"weights": [0.555555555556, 0.888888888889, 0.555555555556]}\n',
    "nodes.txt": "0.166667 0.166667\n0.666667 0.166667\n0.166667 0.666667\n",
    "weights.txt": "0.166667\n0.166667\n0.166667\n",
    "ragged.txt": "0.1 0.2 0.3\n0.4 0.5\n0.6 0.7 0.8\n0.1 0.3 0.2\n",
    "empty.txt": "",
    "moments.txt": "1\n1\n2\n6\n24\n120\n",
    "newer.json": '{"format": "symcub-rule", "version": 999}\n',
}


@contextlib.contextmanager
def among_the_files():
    """Works in a new folder that holds the files, so that no message names a machine's path."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in FILES.items():
            Path(name).write_text(text, encoding="utf-8")
        yield
