"""Krawczyk's test encloses simple roots, and refuses all else."""

import flint
import numpy as np
import pytest
from gmpy2 import mpq

from symcub.solve.krawczyk import NoProof, ProvedRoot


def root(f, jacobian, *start):
    def vector(function):
        return lambda x, bits: np.array(function(*x), object if bits else float)

    return ProvedRoot(
        vector(f), vector(jacobian), list(map(mpq, start)), [mpq(1)] * len(start), 200
    )


@pytest.mark.parametrize("bits", [30, 200, 30_000])
def test_the_balls_hold_the_root_and_are_as_narrow_as_asked(bits):
    found = root(
        lambda x, y: [x * x + y * y - 5, x * x - y * y + 1],
        lambda x, y: [[2 * x, 2 * y], [2 * x, -2 * y]],
        "1.414214",
        "1.732051",
    ).balls(bits)
    with flint.ctx.workprec(2 * bits + 300):
        for ball, square in zip(found, (2, 3), strict=True):
            assert ball.contains(flint.arb(square).sqrt()) and ball.rad() < flint.arb(2) ** -bits


def test_a_jacobian_that_is_singular_in_floats():
    k = 2**70
    found = root(
        lambda x, y: [x * k + y * k - 3 * k, x * k + y * k + y - 3 * k - 2],
        lambda x, y: [[k, k], [k, k + 1]],
        "1.0000001",
        2,
    ).balls(300)
    assert found[0].contains(1) and found[1].contains(2) and found[0].rad() < 1e-90


@pytest.mark.parametrize(
    ("f", "slope"),
    [
        (lambda x: (x - 1) * (x - 1), lambda x: 2 * x - 2),
        (lambda x: (x - 1) * (x - 1) * 2**900 + 1, lambda x: (x - 1) * 2**901),
        (lambda x: x * 0 + 1, lambda x: x * 0),
    ],
    ids=["a double root", "a tiny residual and no root", "a constant"],
)
@pytest.mark.parametrize("start", [1, "1.000000000001"])
def test_no_proof_without_a_simple_root(f, slope, start):
    with pytest.raises(NoProof, match="Krawczyk"):
        root(lambda x: [f(x)], lambda x: [[slope(x)]], start)


def test_a_small_residual_is_not_enough():
    """Newton's steps converge at once, but the box holds both roots."""
    gap, slope = flint.arb((1, -2000)), flint.arb((1, 2000))
    with pytest.raises(NoProof, match="Krawczyk"):
        root(lambda x: [x * (x - gap) * slope], lambda x: [[(2 * x - gap) * slope]], 0)


def test_a_root_far_from_the_start_is_refused():
    with pytest.raises(NoProof, match="not near"):
        root(lambda x: [x * x - 2], lambda x: [[2 * x]], "1.41")


def test_a_fingerprint_is_shared_by_all_starts_and_by_no_other_root():
    def fingerprint(gap, start):
        f, slope = (lambda x: [(x - 1) * (x - 1 - gap)]), (lambda x: [[2 * (x - 1) - gap]])
        return root(f, slope, start).fingerprint()

    assert fingerprint(1, "0.999999") == fingerprint(1, "1.0000001") == [1]
    gap = mpq(1, 2**100)
    low, high = (fingerprint(flint.arb((1, -100)), start) for start in (1, 1 + gap))
    assert (low, high) == ([1], [1 + gap])
