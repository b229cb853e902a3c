"""Gauss rules in enclosed numbers.

The moments go through Chebyshev's algorithm in balls. If every β is then positive, the rule exists
and is the only one, and a change of sign of p proves where each node is.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

from flint import arb_poly, ctx

from symcub import limits
from symcub.errors import InputError, MomentError
from symcub.exact.balls import Precision, RealBall, centre
from symcub.exact.cached import cached_property
from symcub.exact.kinds.enclosed import Argument, Enclosed, Undecided
from symcub.exact.number import ZERO, Exact, Expr, are_equal, ball_around, is_symbolic, is_zero
from symcub.exact.parts import enclosed_in, has_closed_form
from symcub.exact.polynomials.newton import enclose_roots
from symcub.exact.polynomials.roots import RealRoots
from symcub.exact.polynomials.univariate import DensePolynomial
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.writing.to_sympy import to_sympy
from symcub.functionals.measure import Measure
from symcub.gauss.closed_form import Nodes, exact_nodes, exact_recurrence, hankel
from symcub.gauss.fixed import exactly_through, no_rule_through, require_room
from symcub.marginals.densities.integrals import Integrals
from symcub.marginals.marginal import require_mass
from symcub.marginals.recurrence import Chebyshev, Recurrence, eigenvalues
from symcub.verify.provers.systems import RuleSystem, WeightedNode

_LEAST_BITS = 256  # They serve float64, signs and 50 digits alike.
_ATTEMPTS = 7  # Each doubles the bits that the last one lacked.


class Jacobi(RuleSystem):
    """The rule of m nodes, of which f are `fixed`, that has 2m - f given moments.

    Its numbers are the m nodes, ascending; their shares; the α; and the β.
    """

    kind = "gauss"
    argument_types = {"moments": ["number"], "fixed": ["number"]}
    method = "Gauss's theorem and interval arithmetic"

    def __init__(self, moments: Sequence[Exact], fixed: Sequence[Exact]) -> None:
        self._moments, self._fixed = tuple(moments), tuple(fixed)
        self._m, odd = divmod(len(moments) + len(fixed), 2)
        limits.GAUSS_NODES.check(self._m)
        require_room(self._m, fixed)
        if odd or self._m < 3 or any(map(is_symbolic, (*moments, *fixed))):
            raise InputError("an enclosed Gauss rule has 3 or more nodes, and 2m - f moments")
        require_mass(moments[0])
        self.exact, self.effort = has_closed_form(*moments, *fixed), 1000 + 8 * self._m
        self._centre = _centre_of(self._moments, fixed)
        if self._centre is not None and len(fixed) == 1 and self._m % 2 == 0:
            raise no_rule_through(fixed, self._m)
        # The bits that cancel in a value of p, and that Chebyshev's algorithm loses. Both may grow.
        self._guard, self._lost = 3 * self._m + 32, 12 * self._m
        # The bits and the balls are one value, so that no interrupt or thread can part them.
        self._known = _LEAST_BITS, self._solve(_LEAST_BITS)

    def arguments(self) -> dict[str, Argument]:
        return {"moments": self._moments, "fixed": self._fixed}

    def number(self, index: int) -> Enclosed:
        if not 0 <= index < 4 * self._m:
            raise InputError(f"a Gauss rule of {self._m} nodes has no number {index}")
        return super().number(index)

    def ball(self, index: int, bits: int) -> RealBall:
        known_bits, balls = self._known
        if bits > known_bits:
            bits = max(bits + 32, known_bits * 5 // 4)
            balls = self._solve(bits)
            self._known = bits, balls
        return balls[index]

    def closed_form(self, index: int) -> Exact:
        return self._closed_forms[index]

    def expression(self, index: int) -> Expr:
        return to_sympy(self.closed_form(index))

    @cached_property
    def _closed_forms(self) -> list[Exact]:
        found = exactly_through(exact_recurrence(self._moments)[0], self._fixed, self._m)
        nodes, shares = zip(*exact_nodes(found, self._fixed))
        return [*nodes, *shares, *found.alpha, *found.beta]

    @cached_property
    def recurrence(self) -> Recurrence[Exact]:
        m, c = self._m, self._centre
        alpha = self._numbers(2 * m, 3 * m) if c is None else [c] * m
        return Recurrence(alpha, [self._moments[0], *self._numbers(3 * m + 1, 4 * m)])

    @cached_property
    def nodes(self) -> Nodes:
        """What is known exactly is said so: a fixed node, and a mirror image."""
        m = self._m
        nodes, shares = self._numbers(0, m), self._numbers(m, 2 * m)
        if (c := self._centre) is not None:
            upper = nodes[(m + 1) // 2 :]
            nodes = [2 * c - x for x in upper[::-1]] + [c] * (m % 2) + upper
            shares = shares[::-1][: m // 2] + shares[m // 2 :]
        for i, a in zip(self._places, self._fixed):
            nodes[i] = a
        return list(zip(nodes, shares))

    def _numbers(self, start: int, stop: int) -> list[Exact]:
        return [from_sympy(self.number(i)) for i in range(start, stop)]

    def solution(self) -> list[WeightedNode]:
        return [((x,), share) for x, share in self.nodes]

    def degree_for(self, measure: Measure) -> int:
        mass = self._moments[0]
        for k, moment in enumerate(self._moments):
            try:
                mine, theirs = moment / mass, moment_of(measure, k) / moment_of(measure, 0)
                if mine != theirs and not is_zero(mine - theirs):
                    return k - 1
            except (MomentError, Undecided):
                return k - 1
        return len(self._moments) - 1

    def must_be_solution(self, nodes: Sequence[WeightedNode], degree: int) -> bool:
        """Only one rule of m nodes has the 2m - f moments and the f fixed nodes."""
        has_fixed = all(are_equal(nodes[i][0][0], a) for i, a in zip(self._places, self._fixed))
        return has_fixed and degree >= len(self._moments) - 1

    def _solve(self, bits: int) -> list[RealBall]:
        """Balls around all of its numbers."""
        for _ in range(_ATTEMPTS):
            with Precision(working := bits + 2 * self._guard + self._lost):
                found = self._recurrence(working)
            if found and min(b.rel_accuracy_bits() for b in found.beta) > bits + self._guard:
                if rule := self._rule(found, bits):
                    return [*rule, *found.alpha, *found.beta]
                self._guard *= 2
            else:
                self._lost *= 2
        raise Undecided(
            f"cannot prove that these moments have a rule of {self._m} nodes; the measure may have "
            "fewer atoms, or a fixed node may allow no rule, so try fewer nodes"
        )

    def _rule(self, found: Recurrence[RealBall], bits: int) -> list[RealBall] | None:
        """The nodes and, by Christoffel and Darboux, the shares. None if the guard is too small."""
        with Precision(working := bits + 2 * self._guard):
            before, p = _polynomials(found)
            guesses = _guesses(found) or _isolated(p)
            if (nodes := enclose_roots(p, guesses, bits + self._guard)) is None:
                return None
            slope, norm = p.derivative(), math.prod(found.beta[1:], start=RealBall(1))
            shares = [norm / (before(x) * slope(x)) for x in nodes]
            fixed = [ball_around(a, working) for a in self._fixed]
            places = [[i for i, x in enumerate(nodes) if x.overlaps(a)] for a in fixed]
        if min(w.rel_accuracy_bits() for w in shares) < bits - 16 or any(i[1:] for i in places):
            return None
        self._places = [i for (i,) in places]
        return nodes + shares

    def _recurrence(self, bits: int) -> Recurrence[RealBall] | None:
        algorithm = Chebyshev([ball_around(x, bits) for x in self._moments])
        for k, row in algorithm.rows():
            if row[0] < 0:
                raise MomentError(
                    f"no positive measure has these moments: {hankel(k)} is negative; check them"
                )
            if not row[0] > 0:
                return None
        found = algorithm.found.through([ball_around(a, bits) for a in self._fixed])
        if found.beta[-1] < 0:
            raise no_rule_through(self._fixed, self._m)
        return found if found.beta[-1] > 0 and found.alpha[-1].is_finite() else None


def moment_of(measure: Measure, k: int) -> Exact:
    """Return a moment of a measure of one variable. A marginal's own is in its plainest form."""
    if measure.marginals:
        return measure.marginals[0].moment(k)
    return measure.mass * measure.mean((k,))


def _centre_of(moments: Sequence[Exact], fixed: Sequence[Exact]) -> Exact | None:
    """The point about which the rule is evidently symmetric."""
    c: Exact | None = None if any(moments[1::2]) else ZERO
    for system in (number.system for number in enclosed_in(moments[0])):
        if isinstance(system, Integrals) and all(
            x == system.moment(k) for k, x in enumerate(moments)
        ):
            c = system.centre
    return c if c is not None and {2 * c - a for a in fixed} == set(fixed) else None


def _polynomials(recurrence: Recurrence[RealBall]) -> tuple[arb_poly, arb_poly]:
    """The last two."""
    before, now = arb_poly([]), arb_poly([1])
    for a, b in zip(recurrence.alpha, recurrence.beta):
        before, now = now, now.left_shift(1) - now * a - before * b
    return before, now


def _guesses(recurrence: Recurrence[RealBall]) -> list[RealBall]:
    """By float64, on the scale of the measure. Empty if that cannot tell the nodes apart."""
    mean, variance = recurrence.alpha[0], recurrence.beta[1]
    diagonal = [float((a - mean) / variance.sqrt()) for a in recurrence.alpha]
    squares = [float(b / variance) for b in recurrence.beta[1:]]
    if max(map(abs, diagonal + squares)) > 1e300:
        return []
    found = eigenvalues(diagonal, squares)
    if min(b - a for a, b in pairwise(found)) < 1e-11 * (found[-1] - found[0]):
        return []
    return [(mean + variance.sqrt() * x).mid() for x in found]


def _isolated(p: arb_poly) -> list[RealBall]:
    """The real roots of a rational polynomial close by."""
    roots = RealRoots(DensePolynomial(map(centre, p.coeffs())))
    return [roots.ball(i, ctx.prec // 4).mid() for i in range(len(roots.brackets))]
