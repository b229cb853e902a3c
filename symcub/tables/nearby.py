"""The exact rule near one reading of a table, with the account of how it was reached."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from gmpy2 import mpq

from symcub.exact.balls import Precision, centre, known_sign
from symcub.exact.number import ZERO, Exact, Number, approximate, near
from symcub.exact.rounding import bits_for, round_decimal, simplest_between
from symcub.functionals.support import Support
from symcub.gauss.rule import gauss_rule
from symcub.rules.degree import find_degree
from symcub.rules.rule import scheme_of
from symcub.rules.scheme import Scheme
from symcub.solve.arrays import rough
from symcub.solve.krawczyk import NoProof
from symcub.solve.prove import prove_rule
from symcub.tables.table import FLOAT_DIGITS, Table

_NOISIEST, _COARSEST = -6, -3  # log10 of the most that is put down to noise, and to rounding.
_LONG_GAUSS = 24  # Past so many nodes, Gauss's theorem is much the quicker proof.


class Nearby:
    """`noise` is log10 of any error that the table has beyond its rounding."""

    def __init__(self, table: Table, degree: int, noise: float) -> None:
        self.measure, self.degree, self._is_exact = (
            table.reference.measure,
            degree,
            not table.printed,
        )
        self._bits = bits_for(max(table.printed, FLOAT_DIGITS)) + 64
        shares = [row[-1].value / table.mass for row in table.rows]
        self._rows = [[*node, share] for node, share in zip(table.exact_nodes(), shares)]
        self._rationals = np.array([list(map(self._rational, row)) for row in self._rows]).T
        self._floats = self._rationals.astype(float)
        scale, *units = table.units
        error = max(scale + math.log10(max(x.max() for x in units)), min(noise, _NOISIEST))
        self._size = max(1, abs(self._floats[:-1]).max())
        self._error = error - math.log10(self._size)
        error = min(self._error, _COARSEST) + math.log10(self._size)
        self._tolerance = mpq(10) ** math.floor(error) * mpq(round(10 ** (error % 1)))

    def rule(self) -> Scheme:
        """By the first way that gives a proof. If none does, the interval test says why."""
        ways: list[Callable[[], Scheme | None]] = [self._as_given] * self._is_exact
        ways += [self._by_gauss] * (len(self._rows) > _LONG_GAUSS)
        try:
            found = next(filter(None, (way() for way in ways)), None) or self._by_intervals()
            return self._with_moves(found)
        except NoProof:
            if other := self._in_fractions() or self._by_gauss():
                return self._with_moves(other)
            raise

    def _by_intervals(self) -> Scheme:
        *nodes, shares = self._rationals
        scheme, seed, found = prove_rule(
            self.measure,
            self.degree,
            np.array(nodes),
            shares,
            construction="refined",
            tolerance=self._tolerance,
        )
        held = sorted(
            (row, self.measure.n if axis < 0 else axis)
            for row, axis, _ in (found.entries[i] for i in seed.held)
        )
        facts = {"symmetries": [seed.symmetry.order], "orbits": [len(seed.orbits)]}
        facts |= {"held rows": [i for i, _ in held], "held columns": [j for _, j in held]}
        return replace(scheme, parameters={k: tuple(map(mpq, v)) for k, v in facts.items()})

    def _by_gauss(self) -> Scheme | None:
        """Floats cannot steer Newton's method where the weights span very many powers of 10."""
        x, support = self._floats[0], self.measure.support
        if self.measure.n != 1:
            return None
        ends = (support.lower, support.upper) if isinstance(support, Support) else ()
        fixed = [a for a in ends if a is not None and abs(x - rough(a)).min() <= self._tolerance]
        if self.degree != 2 * len(x) - 1 - len(fixed):
            return None
        found = scheme_of(gauss_rule(self.measure.functional, len(x), fixed=fixed))
        nodes, ranks = found.spread(found.values), np.argsort(np.argsort(x))
        return self._of([[*nodes[i], found.shares[i]] for i in ranks if i < len(nodes)])

    def _in_fractions(self) -> Scheme | None:
        """Some classical rules have more equations than unknowns, and hold by luck."""
        room = self._tolerance
        rows = self._rationals.T
        return self._of([[simplest_between(x - room, x + room) for x in row] for row in rows])

    def _as_given(self) -> Scheme | None:
        return self._of(self._rows)

    def _of(self, rows: Sequence[Sequence[Exact]]) -> Scheme | None:
        """The rule of these nodes and shares, if it is proved to have the degree."""
        points = ([(x, 1) for x in row[:-1]] for row in rows)
        scheme = Scheme.of(self.measure, points, [row[-1] for row in rows], "refined")
        if len(rows) != len(self._rows) or find_degree(scheme)[0] < self.degree:
            return None
        return scheme

    def _with_moves(self, scheme: Scheme) -> Scheme:
        """A rule is near if it has half of the table's digits, or six."""
        rows = [[*node, w] for node, w in zip(scheme.spread(scheme.values), scheme.shares)]
        with Precision(self._bits):
            steps = [
                [near(x, self._bits) - near(y, self._bits) for x, y in zip(new, old)]
                for new, old in zip(rows, self._rows)
            ]
        moves = np.array(
            [[abs(centre(x)) if known_sign(x) else ZERO for x in row] for row in steps]
        )
        by_node, by_share = moves[:, :-1].max(), moves[:, -1].max()
        if max(by_node / self._size, by_share) > 10 ** max(self._error / 2, _NOISIEST):
            raise NoProof(
                f"the rule of degree {self.degree} that it leads to is {float(moves.max()):.0e} "
                f"away, in row {moves.max(axis=1).argmax() + 1}, which is more than its digits "
                "explain; check the numbers, or ask for a lower degree"
            )
        moved = tuple(map(_two_digits, (by_node, by_share * self.measure.mass)))
        return replace(scheme, parameters={**scheme.parameters, "moved": moved})

    def _rational(self, x: Exact) -> mpq:
        return approximate(x, self._bits) if isinstance(x, Number) else x


def _two_digits(x: Exact) -> mpq:
    digits, exponent = round_decimal(x, 2)
    return digits * mpq(10) ** exponent
