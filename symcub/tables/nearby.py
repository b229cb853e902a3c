"""The exact rule near one reading of a table, with the account of how it was reached."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from gmpy2 import mpq

from symcub.constructions.gauss.gauss_rule import gauss_rule
from symcub.constructions.refined import REFINED
from symcub.exact.arrays import rough_float
from symcub.exact.balls import Precision, centre, known_sign
from symcub.exact.number import Exact, Number, approximate, ball_around
from symcub.exact.writing.rounding import bits_for, round_decimal, simplest_between
from symcub.rule import scheme_of
from symcub.rules.scheme import Scheme
from symcub.solve.krawczyk import NoProof
from symcub.solve.matching import match
from symcub.solve.prove import prove_rule
from symcub.tables.reading.table import FLOAT_DIGITS, Table
from symcub.verify.degree import prove_degree

_NOISIEST, _COARSEST = -6, -3  # log10 of the most that is put down to noise, and to rounding.
_NEAR = 1e-5
_LONG_GAUSS = 24  # Past so many nodes, Gauss's theorem is much the quicker proof.


class Nearby:
    """`noise` is log10 of any error that the table has beyond its rounding."""

    def __init__(self, table: Table, degree: int, noise: float) -> None:
        self.measure, self.degree = table.reference.measure, degree
        self._is_exact = not table.printed
        self._bits = bits_for(max(table.printed, FLOAT_DIGITS)) + 64
        shares = [row[-1].value / table.mass for row in table.rows]
        self._rows = [[*node, share] for node, share in zip(table.exact_nodes(), shares)]
        self._rationals = np.array([list(map(self._rational, row)) for row in self._rows]).T
        self._floats = self._rationals.astype(float)
        scale, *units = table.units
        of_nodes, of_shares = (scale + np.log10(x.max()) for x in units)
        unit = max(of_nodes, of_shares)
        self._size = max(1, abs(self._floats[:-1]).max())
        size = math.log10(self._size)
        self._reach = max(10 ** ((unit - size) / 2), _NEAR)  # Half of its digits, or five.
        self._tolerance, self._node_tolerance = (
            _power_of_ten(min(max(x, min(noise, _NOISIEST)), size + _COARSEST))
            for x in (unit, of_nodes if of_nodes > -math.inf else unit)
        )

    def rule(self) -> Scheme:
        """By the first way that gives a proof. If none does, the interval test says why."""
        found = self._of(self._rows) if self._is_exact else None
        found = found or (self._by_gauss() if len(self._rows) > _LONG_GAUSS else None)
        try:
            return self._with_account(found or self._by_intervals())
        except NoProof:
            if found := self._in_fractions() or self._by_gauss():
                return self._with_account(found)
            raise

    def _by_intervals(self) -> Scheme:
        nodes, shares = self._rationals[:-1], self._rationals[-1]
        scheme, seed, found = prove_rule(
            self.measure,
            self.degree,
            nodes,
            shares,
            construction=REFINED,
            tolerance=self._tolerance,
            node_tolerance=self._node_tolerance,
        )
        entries = (found.entries[i] for i in seed.held)
        held = sorted((row, self.measure.n if axis < 0 else axis) for row, axis, _ in entries)
        places = {"held rows": [mpq(i) for i, _ in held], "held columns": [mpq(j) for _, j in held]}
        return replace(scheme, parameters=places)

    def _by_gauss(self) -> Scheme | None:
        """Floats cannot steer Newton's method where the weights span very many powers of 10."""
        x, support = self._floats[0], self.measure.support
        if self.measure.n != 1:
            return None
        ends = support.interval(0).finite_ends if support else []
        fixed = [a for a in ends if abs(x - rough_float(a)).min() <= self._tolerance]
        if self.degree != 2 * len(x) - 1 - len(fixed):
            return None
        found = scheme_of(gauss_rule(self.measure.functional, len(x), fixed=fixed))
        nodes, ranks = found.nodes_from(found.values), np.argsort(np.argsort(x))
        return self._of([[*nodes[i], found.shares[i]] for i in ranks if i < len(nodes)])

    def _in_fractions(self) -> Scheme | None:
        """Some classical rules have more equations than unknowns, and hold by luck."""
        room = self._tolerance
        rows = self._rationals.T
        return self._of([[simplest_between(x - room, x + room) for x in row] for row in rows])

    def _of(self, rows: Sequence[Sequence[Exact]]) -> Scheme | None:
        """The rule of these nodes and shares, if it is proved to have the degree."""
        points = ([(x, 1) for x in row[:-1]] for row in rows)
        scheme = Scheme.of(self.measure, points, [row[-1] for row in rows], REFINED)
        if len(rows) != len(self._rows) or prove_degree(scheme, self.degree).degree < self.degree:
            return None
        return scheme

    def _with_account(self, scheme: Scheme) -> Scheme:
        """With the table's symmetry, and how far its entries moved. NoProof if that is too far."""
        rows = [[*node, w] for node, w in zip(scheme.nodes_from(scheme.values), scheme.shares)]
        with Precision(self._bits):
            steps = [
                [ball_around(x, self._bits) - ball_around(y, self._bits) for x, y in zip(new, old)]
                for new, old in zip(rows, self._rows)
            ]
        moves = np.array([[centre(x) * known_sign(x) for x in row] for row in steps])
        by_node, by_share = moves[:, :-1].max(), moves[:, -1].max()
        if max(by_node / self._size, by_share) > self._reach:
            raise NoProof(
                f"the rule of degree {self.degree} that it leads to is {float(moves.max()):.0e} "
                f"away, in row {moves.max(axis=1).argmax() + 1}, which is more than its digits "
                "explain; check the numbers, or ask for a lower degree"
            )
        facts = {"moved": list(map(_two_digits, (by_node, by_share * self.measure.mass)))}
        with suppress(NoProof):  # An exact rule may name a node twice.
            nodes, shares = self._floats[:-1], self._floats[-1]
            found = match(self.measure, nodes, shares, float(self._tolerance)).orbits
            facts |= {"symmetries": [mpq(found.symmetry.order)], "orbits": [mpq(len(found.orbits))]}
        return replace(scheme, parameters={**facts, **scheme.parameters})

    def _rational(self, x: Exact) -> mpq:
        return approximate(x, self._bits) if isinstance(x, Number) else x


def _power_of_ten(exponent: float) -> mpq:
    """To one digit."""
    return mpq(10) ** math.floor(exponent) * round(10 ** (exponent % 1))


def _two_digits(x: Exact) -> mpq:
    """Rounded up, since it is given as a bound."""
    digits, exponent = round_decimal(x, 12)  # The rest is the noise of a ball's centre.
    return -(-digits // 10**10) * mpq(10) ** (exponent + 10)
