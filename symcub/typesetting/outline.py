"""What a printed derivation holds, whether as text or as LaTeX."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

import sympy

from symcub.decomposition.derivation import Derivation, Level
from symcub.decomposition.levels import Levels
from symcub.exact.number import Expr
from symcub.progress import track

_SHORT = 120  # Parts in a symbolic node that is worth printing.


class Section(NamedTuple):
    """A level, with its formulas by name. If `solved`, its nodes and weights are among them."""

    level: Level
    formulas: dict[str, Expr]
    solved: bool


def constants(derivation: Derivation) -> dict[str, Expr]:
    return {"c_n": derivation.c_n, "c": derivation.c, "gamma": derivation.gamma}


def section(level: Level) -> Section:
    formulas = {f"M_{p}": moment for p, moment in enumerate(level.moments)}
    solution = {f"tau_{i}": tau for i, tau in enumerate(level.nodes, 1)}
    solution |= {f"w_{i}": weight for i, weight in enumerate(level.weights, 1)}
    solved = all(map(_is_short, solution.values()))
    formulas |= solution if solved else {}
    if all(tau.is_number for tau in level.nodes):
        formulas |= {f"alpha_{i}": x for i, x in enumerate(level.alpha, 1)}
        formulas |= {f"beta_{i}": x for i, x in enumerate(level.beta, 1)}
    else:  # The lifting reads best in terms of τ and the constants, by name.
        tau, c_n, c, gamma = sympy.symbols("tau c_n c gamma")
        unused = sympy.nan
        named = Levels(sum(level.counts), unused, c_n, c, gamma, unused, unused)
        formulas |= {name: x for name, (x, _) in zip(("alpha", "beta"), named.lift(level.k, tau))}
    return Section(level, formulas, solved)


def _is_short(expr: Expr) -> bool:
    return expr.is_number or all(i < _SHORT for i, _ in enumerate(sympy.preorder_traversal(expr)))


def sections(derivation: Derivation, abridged: bool = False) -> Iterator[Section]:
    """Every level, or levels 1, k and n of a symbolic n."""
    n = derivation.functional.n
    numbers: Collection[int | Expr] = [1, sympy.Symbol("j" if str(n) == "k" else "k"), n]
    if isinstance(n, int):
        numbers = [1, 2, n] if abridged and n > 4 else range(1, n + 1)
    return (section(derivation.level(k)) for k in track(numbers, "deriving the levels"))
