"""From a rule in floats to an enclosed rule that is proved."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from symcub.errors import InputError
from symcub.exact.arrays import Array
from symcub.exact.kinds.enclosed import Undecided
from symcub.exact.number import sign
from symcub.functionals.measure import Measure
from symcub.rules.construction import Construction
from symcub.rules.scheme import Scheme
from symcub.solve.krawczyk import NoProof
from symcub.solve.matching import Match, match
from symcub.solve.seeding import seed_of
from symcub.solve.system import Seed
from symcub.verify.certificate import listed

_FLOAT_NOISE = mpq(1, 10**12)


class Proved(NamedTuple):
    scheme: Scheme
    """With the nodes in the order given."""
    seed: Seed
    match: Match


def prove_rule(
    measure: Measure,
    degree: int,
    nodes: Array,
    shares: Array,
    *,
    construction: Construction,
    tolerance: mpq = _FLOAT_NOISE,
    node_tolerance: mpq | None = None,
    inside: bool = False,
) -> Proved:
    """The exact rule of a degree that Newton's method reaches from these numbers, or NoProof.

    `nodes` has a row for each variable, and `shares` are the weights over L(1). They are floats or
    rationals, each right to about `tolerance`, and the nodes to `node_tolerance` if that is given.
    `inside` is that of `prove_seed`.
    """
    if measure.map:
        raise InputError(f"{measure} is mapped; prove a rule for {measure.base}, and map that")
    fine = node_tolerance or tolerance
    found = match(measure, nodes.astype(float), shares.astype(float), float(tolerance), float(fine))
    unknowns = found.unknowns(nodes, shares).tolist()
    seed = seed_of(measure, degree, found.orbits, unknowns, fine / 2)
    order = np.argsort(found.rows).tolist()
    return Proved(prove_seed(measure, seed, construction, inside, order), seed, found)


def prove_seed(
    measure: Measure,
    seed: Seed,
    construction: Construction,
    inside: bool = False,
    order: Sequence[int] | None = None,
) -> Scheme:
    """The rule that a seed singles out, or NoProof.

    The sign of each weight and the place of each node are decided. With `inside`, the weights must
    be positive and the nodes strictly inside the support, if that is known.
    """
    system = seed.system(measure)
    if system.degree_for(measure) < seed.degree:
        raise NoProof(f"the nodes have a symmetry that the moments of {measure} do not quite have")
    nodes = system.solution() if order is None else [system.solution()[i] for i in order]
    points = ([(x, 1) for x in point] for point, _ in nodes)
    scheme = Scheme.of(measure, points, [share for _, share in nodes], construction)
    try:
        signs, (outside, boundary) = scheme.signs, scheme.outside_and_boundary
        for x in scheme.values:
            sign(x)  # Without it there are no significant digits.
    except Undecided:
        raise NoProof(
            "a number is too near 0, or a node too near the boundary, for intervals to tell its "
            "side; if the rule's numbers have closed forms, give those"
        ) from None
    faults = {
        "the weight is not positive": tuple(i for i, known in enumerate(signs) if known != 1),
        "the rule is not strictly inside": tuple(sorted((outside or ()) + (boundary or ()))),
    }
    for fault, indices in faults.items():
        if inside and indices:
            raise NoProof(f"{fault} at {listed(indices)}")
    return scheme
