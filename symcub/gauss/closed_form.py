"""Gauss rules in closed form."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from math import prod

from flint import fmpq_poly
from gmpy2 import mpq

from symcub.errors import InputError
from symcub.exact.balls import to_flint
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.number import (
    ONE,
    ZERO,
    Exact,
    Number,
    approximate,
    is_negative,
    is_symbolic,
    is_zero,
    sign,
)
from symcub.exact.polynomials.roots import RealRoots
from symcub.exact.polynomials.univariate import UNIT, DensePolynomial
from symcub.exact.writing.rounding import to_float
from symcub.exact.writing.text import short_text
from symcub.gauss.two_point import two_point
from symcub.marginals.recurrence import Chebyshev, Recurrence, eigenvalues

Nodes = list[tuple[Exact, Exact]]  # Ascending, each with its share.

_PROBE = 16  # Moments. Their few steps cost little, and show how the later ones will grow.
_SHORT = 60  # Characters in a β.
_IRRATIONAL = 8  # How much more a character costs than in a rational.


class Swollen(Exception):
    """The closed forms grow past the budget."""


def exact_recurrence(
    moments: Sequence[Exact], budget: int | None = None
) -> tuple[Recurrence[Exact], str]:
    """As much of the recurrence as a positive measure allows, and what is wrong with the rest.

    `budget` bounds the steps of the algorithm times the characters that its numbers will reach.
    """
    nodes = len(moments) // 2
    for part in [moments[:_PROBE]] * (budget is not None and len(moments) > _PROBE) + [moments]:
        algorithm = Chebyshev(part)
        found, fault = algorithm.found, ""
        for k, row in algorithm.rows():
            if (known := sign(row[0])) in (0, -1):
                fault = "" if known == 0 and all(map(is_zero, row)) else _fault(found, row[0])
                break
            if budget is not None and _work(found.beta, k - 1, nodes) > budget:
                raise Swollen
    return found, fault


def _fault(found: Recurrence[Exact], norm: Exact) -> str:
    k = len(found.beta)
    value = prod((b ** (k - i) for i, b in enumerate(found.beta)), start=norm)
    atoms = f"so the measure has {k} atoms, which the later moments deny"
    return f"{hankel(k)} is {short_text(value)}, {atoms if is_zero(norm) else 'negative'}"


def hankel(k: int) -> str:
    return f"the Hankel determinant of order {k + 1}, in m0 to m{2 * k},"


def _work(beta: Sequence[Exact], k: int, nodes: int) -> int:
    """As foreseen from β_k, whose length grows as k² unless the measure is classical."""
    irrational = isinstance(beta[k], Number)
    length, earlier = len(str(beta[k])), len(str(beta[k // 2]))
    if k < (2 if irrational else 4) or length <= max(_SHORT, 1.5 * earlier):
        return 0
    return length * nodes**4 // (k + 1) ** 2 * (_IRRATIONAL if irrational else 1)


def polynomial(recurrence: Recurrence[Exact]) -> DensePolynomial:
    """The last p."""
    steps = list(zip(recurrence.alpha, [ZERO, *recurrence.beta[1:]]))
    rational = [(a, b) for a, b in steps if isinstance(a, mpq) and isinstance(b, mpq)]
    if len(rational) == len(steps):
        earlier, last = fmpq_poly([]), fmpq_poly([1])
        for p, q in rational:
            shifted = last.left_shift(1) - last * to_flint(p) if p else last.left_shift(1)
            earlier, last = last, shifted - earlier * to_flint(q)
        return DensePolynomial.of(last)
    before: list[Exact] = []
    now: list[Exact] = [ONE]
    for a, b in steps:
        columns = zip([ZERO, *now], [*now, ZERO], [*before, ZERO, ZERO])
        before, now = now, [x - a * y - b * z for x, y, z in columns]
    return DensePolynomial(now)


def exact_nodes(recurrence: Recurrence[Exact], fixed: Sequence[Exact] = ()) -> Nodes:
    """The roots θ of p, among which are the `fixed`, with shares q(θ)/p'(θ)."""
    alpha, beta = recurrence.alpha, recurrence.beta
    if len(alpha) == 1:
        return [(alpha[0], ONE)]
    if len(alpha) == 2 and not fixed:
        a, b = alpha[0], beta[1]
        return (two_point([ONE, a, a * a + b, a**3 + (2 * a + alpha[1]) * b]) or [])[::-1]
    if any(map(is_symbolic, alpha + beta)):
        raise InputError("moments with symbols give at most two nodes; substitute numbers")
    p, guesses = polynomial(recurrence), _guesses(recurrence)
    q = polynomial(Recurrence(alpha[1:], beta[1:]))  # That of the second kind.
    known = [(a, q(a) / p.derivative(a)) for a in fixed]
    for a, share in known:  # The shares are the residues of q/p, so a pole can be taken out.
        line = DensePolynomial([-a, ONE])
        p = divmod(p, line)[0]
        q = divmod(q + p.scaled(-share), line)[0]
        guesses = sorted(sorted(guesses, key=lambda x: abs(mpq(x) - approximate(a, 53)))[1:])
    return reduce(_inserted, known, _residues(p, q, guesses))


def _residues(p: DensePolynomial, q: DensePolynomial, guesses: list[float]) -> Nodes:
    if p.degree <= 1:
        return [(-p(ZERO), q(ZERO))] if p != UNIT else []
    roots = RealRoots(p, guesses)
    return [(Algebraic(roots, i), Algebraic(roots, i, q, p.derivative)) for i in range(p.degree)]


def _inserted(nodes: Nodes, node: tuple[Exact, Exact]) -> Nodes:
    place = sum(is_negative(x - node[0]) for x, _ in nodes)
    return [*nodes[:place], node, *nodes[place:]]


def _guesses(recurrence: Recurrence[Exact]) -> list[float]:
    def floats(numbers: Sequence[Exact]) -> list[float]:
        return [to_float(x) if isinstance(x, Number) else float(x) for x in numbers]

    try:
        return eigenvalues(floats(recurrence.alpha), floats(recurrence.beta[1:]))
    except OverflowError:
        return []
