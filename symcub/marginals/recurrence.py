"""From moments to orthogonal polynomials, in exact numbers or in balls."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from symcub.exact.balls import RealBall
from symcub.exact.number import Exact
from symcub.progress import track

Real = TypeVar("Real", Exact, RealBall)


@dataclass(frozen=True)
class Recurrence(Generic[Real]):
    """p_(k+1) = (x - α_k)·p_k - β_k·p_(k-1), where β_0 is the mass."""

    alpha: list[Real]
    beta: list[Real]

    def cut(self, nodes: int) -> Recurrence[Real]:
        return Recurrence(self.alpha[:nodes], self.beta[:nodes])

    def at(self, x: Real) -> tuple[Real, Real]:
        """The values of the last two p."""
        before, now = 0 * x, 0 * x + 1
        for a, b in zip(self.alpha, self.beta):
            before, now = now, (x - a) * now - b * before
        return before, now

    def through(self, fixed: Sequence[Real]) -> Recurrence[Real]:
        """With Golub's last step added, after which p is zero at one or two points.

        For one point, the β of that step must be known already.
        """
        if not fixed:
            return self
        a, b = fixed[0], fixed[-1]
        (u, v), (s, t) = self.at(a), self.at(b)
        if len(fixed) == 1:
            return Recurrence(self.alpha + [a - self.beta[-1] * u / v], self.beta)
        cross = s * v - u * t
        alpha, beta = (a * v * s - b * t * u) / cross, (b - a) * v * t / cross
        return Recurrence(self.alpha + [alpha], self.beta + [beta])


class Chebyshev(Generic[Real]):
    """Chebyshev's algorithm. It is ill-conditioned, which exact numbers do not mind and balls show.

    Each moment adds a β or an α to what is `found`.
    """

    def __init__(self, moments: Sequence[Real]) -> None:
        self._moments: Sequence[Real] = moments
        self._even = all(x == 0 for x in moments[1::2])
        self.found: Recurrence[Real] = Recurrence(
            [x / moments[0] for x in moments[1:2]], [moments[0]]
        )

    def rows(self) -> Iterator[tuple[int, Sequence[Real]]]:
        """Each k from 1, with the L(p_k·x^(k+i)). Stop unless the first, L(p_k²), is positive."""
        row, alpha, beta = self._moments, self.found.alpha, self.found.beta
        before: Sequence[Real] = [0 * row[0]] * len(row)
        for k in track(range(1, (len(row) + 1) // 2), "finding the recurrence"):
            a, b = alpha[-1], beta[-1]
            new = list(row[2:])
            if self._even:  # Every other entry is 0, and so is α.
                new[::2] = [x - b * z for x, z in zip(row[2::2], before[2::2])]
            else:
                new = [x - a * y - b * z for x, y, z in zip(new, row[1:], before[2:])]
            yield k, new
            alpha += [x / new[0] - row[1] / row[0] for x in new[1:2]]
            beta.append(new[0] / row[0])
            before, row = row, new


def eigenvalues(diagonal: Sequence[float], squares: Sequence[float]) -> list[float]:
    """Those of a Jacobi matrix, which are the nodes to about float64."""
    lower = np.diag(diagonal) + np.diag(np.sqrt(squares), -1)
    if any(diagonal):
        return np.linalg.eigvalsh(lower).tolist()
    # They are ± the singular values of a quarter of the matrix.
    upper = np.linalg.svd((lower + lower.T)[::2, 1::2], compute_uv=False).tolist()
    return [-x for x in upper] + [0.0] * (len(diagonal) % 2) + upper[::-1]
