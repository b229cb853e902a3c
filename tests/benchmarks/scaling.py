"""Time and peak memory as the dimension and the digits grow."""

import multiprocessing
import re
from pathlib import Path

from peers import expressions, seconds

import symcub as sc

JOBS = {
    "sympy expressions": lambda n: expressions(sc.Simplex(n)),
    "float64": lambda n: sc.cubature(sc.Simplex(n)).to_numpy(normalize=True),
    "1,000 digits": lambda n: sc.cubature(sc.Simplex(n)).evaluate(1000),
    "10,000 digits": lambda n: sc.cubature(sc.Simplex(n)).evaluate(10_000),
    "verify": lambda n: sc.verify(sc.cubature(sc.Simplex(n))),
}


def resident(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1000


def measure(name, n):
    """Seconds, and the rise of peak resident memory in MB, which counts GMP's too. Needs Linux."""
    JOBS[name](2)
    before = resident("VmRSS")
    JOBS[name](n)
    megabytes = resident("VmHWM") - before
    return seconds(JOBS[name], 3, lambda: (n,)), megabytes


def main():
    print("\n| simplex rule | n = 100 | n = 1000 |\n" + "|---" * 3 + "|")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as fresh:
        for name in JOBS:
            results = [fresh.apply(measure, (name, n)) for n in (100, 1000)]
            cells = [f"{1000 * time:,.0f} ms, {memory:.1f} MB" for time, memory in results]
            print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
