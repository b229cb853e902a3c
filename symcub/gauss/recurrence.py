"""From moments to orthogonal polynomials, and to their roots."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

import numpy as np

from symcub.exact.algebraic import Algebraic
from symcub.exact.dense import Dense
from symcub.exact.number import ONE, ZERO, Exact, is_zero, sign
from symcub.exact.roots import RealRoots
from symcub.exact.rounding import to_float
from symcub.exact.text import short_text
from symcub.progress import track


class Recurrence(NamedTuple):
    """p_(k+1) = (x - α_k)·p_k - β_k·p_(k-1), where β_0 is the mass."""

    alpha: list[Exact]
    beta: list[Exact]

    def cut(self, nodes: int) -> Recurrence:
        return Recurrence(self.alpha[:nodes], self.beta[:nodes])

    def polynomial(self) -> Dense:
        """The last p."""
        before: list[Exact] = []
        now: list[Exact] = [ONE]
        for a, b in zip(self.alpha, self.beta):
            columns = zip([ZERO, *now], [*now, ZERO], [*before, ZERO, ZERO])
            before, now = now, [x - a * y - b * z for x, y, z in columns]
        return Dense(now)

    def nodes(self) -> list[tuple[Exact, Exact]]:
        """The roots θ of p, with the shares q(θ)/p'(θ); q is the polynomial of the second kind."""
        p, q = self.polynomial(), Recurrence(self.alpha[1:], self.beta[1:]).polynomial()
        roots = RealRoots(p, self._guesses())
        return [
            (Algebraic(roots, i), Algebraic(roots, i, q, p.derivative)) for i in range(p.degree)
        ]

    def _guesses(self) -> list[float]:
        """The eigenvalues of the Jacobi matrix, if it fits in float64."""
        try:
            diagonal, below = list(map(to_float, self.alpha)), list(map(to_float, self.beta[1:]))
        except OverflowError:
            return []
        return np.linalg.eigvalsh(np.diag(diagonal) + np.diag(np.sqrt(below), -1)).tolist()


def chebyshev(moments: Sequence[Exact]) -> tuple[Recurrence, str]:
    """As much of the recurrence as a positive measure allows, and what is wrong with the rest.

    Chebyshev's algorithm is ill-conditioned, which exact arithmetic does not mind.
    """
    alpha, beta = found = Recurrence([moments[1] / moments[0]], [moments[0]])
    before: Sequence[Exact] = [ZERO] * (len(moments) + 2)
    row = moments  # row[i] is L(p_k·x^(k+i)).
    for k in track(range(1, len(moments) // 2), "finding the recurrence"):
        a, b = alpha[-1], beta[-1]
        new = [row[i + 2] - a * row[i + 1] - b * before[i + 2] for i in range(len(row) - 2)]
        known = sign(new[0])
        if known == 0 and all(map(is_zero, new)):
            break
        if known in (0, -1):
            value = prod((b ** (k - i) for i, b in enumerate(beta)), start=new[0])
            atoms = f"so the measure has {k} atoms, which the later moments deny"
            return found, (
                f"the Hankel determinant of order {k + 1}, in m0 to m{2 * k}, is "
                f"{short_text(value)}, {'negative' if known else atoms}"
            )
        alpha.append(new[1] / new[0] - row[1] / row[0])
        beta.append(new[0] / row[0])
        before, row = row, new
    return found, ""
