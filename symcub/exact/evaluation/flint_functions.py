"""The table of sympy's functions and constants that FLINT can evaluate, for all evaluators.

FLINT computes with balls: complex intervals, centre ± radius, that are proved to hold the true
value. Each entry of `FUNCTIONS` takes balls in the order of sympy's arguments, and has sympy's
values on branch cuts. It raises NotImplementedError for arguments that FLINT does not cover.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

import sympy
from flint import acb, arb

CONSTANTS: dict[sympy.Expr, Callable[[], arb | acb]] = {
    sympy.I: lambda: acb(0, 1),
    sympy.pi: arb.pi,
    sympy.E: arb.const_e,
    sympy.EulerGamma: arb.const_euler,
    sympy.Catalan: arb.const_catalan,
    sympy.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
}

# Sympy and FLINT have the same names for these.
_SAME_NAME = """exp sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan asinh acosh
    atanh sinc erf erfc erfi gamma digamma li zeta conjugate"""


def _of_real_arguments(function: Callable[..., arb]) -> Callable[..., acb]:
    """Return a real function as one of complex balls, which refuses any off the real line."""

    def extended(*balls: acb) -> acb:
        if not all(ball.imag == 0 for ball in balls):
            raise NotImplementedError
        return acb(function(*(ball.real for ball in balls)))

    return extended


def _lambert_w(z: acb, branch: acb | None = None) -> acb:
    index = 0 if branch is None else branch.unique_fmpz()
    if index is None:
        raise NotImplementedError
    return z.lambertw(int(index))


def _polygamma(order: acb, z: acb) -> acb:
    if not (order.imag == 0 and order.real.is_integer() and order.real >= 0):
        raise NotImplementedError  # The libraries extend it to other orders in different ways.
    return z.polygamma(order)


def _beta(a: acb, b: acb | None = None) -> acb:
    b = a if b is None else b
    return a.gamma() * b.gamma() * (a + b).rgamma()


def _hypergeometric(upper: list[acb], lower: list[acb], z: acb) -> acb:
    if len(upper) > max(len(lower), 2) and not abs(z) < 0.5:
        raise NotImplementedError  # FLINT only sums the series, which is slow or diverges here.
    return z.hypgeom([*upper], [*lower])


def _elliptic_e(*balls: acb) -> acb:
    """Return the complete integral E(m), or the incomplete one E(φ, m)."""
    if len(balls) == 1:
        return acb.elliptic_e(*balls)
    return acb.elliptic_e_inc(balls[0], balls[1])


def _elliptic_pi(*balls: acb) -> acb:
    """Return the complete integral Π(n, m), or the incomplete one Π(n, φ, m)."""
    if len(balls) == 2:
        return acb.elliptic_pi(balls[0], balls[1])
    return acb.elliptic_pi_inc(balls[0], balls[1], balls[2])


FUNCTIONS: dict[type, Callable[..., acb]] = {
    **{getattr(sympy, name): getattr(acb, name) for name in _SAME_NAME.split()},
    sympy.log: lambda z, base=None: z.log() if base is None else z.log() / base.log(),
    sympy.acot: lambda z: (1 / z).atan(),
    sympy.asec: lambda z: (1 / z).acos(),
    sympy.acsc: lambda z: (1 / z).asin(),
    sympy.acoth: lambda z: (1 / z).atanh(),
    sympy.asech: lambda z: (1 / z).acosh(),
    sympy.acsch: lambda z: (1 / z).asinh(),
    sympy.atan2: _of_real_arguments(arb.atan2),
    sympy.LambertW: _lambert_w,
    # Parts of a number, and steps.
    sympy.re: lambda z: acb(z.real),
    sympy.im: lambda z: acb(z.imag),
    sympy.Abs: lambda z: acb(abs(z)),
    sympy.arg: lambda z: acb(z.arg()),
    sympy.sign: acb.sgn,
    sympy.floor: lambda z: acb(z.real.floor(), z.imag.floor()),
    sympy.ceiling: lambda z: acb(z.real.ceil(), z.imag.ceil()),
    sympy.frac: _of_real_arguments(lambda x: x - x.floor()),
    sympy.Mod: _of_real_arguments(lambda x, y: x - y * (x / y).floor()),
    sympy.Heaviside: _of_real_arguments(
        lambda x, at_zero: at_zero if x == 0 else (x.sgn() + 1) / 2
    ),
    sympy.Max: _of_real_arguments(lambda *x: reduce(arb.max, x)),
    sympy.Min: _of_real_arguments(lambda *x: reduce(arb.min, x)),
    # The gamma and zeta functions.
    sympy.loggamma: acb.lgamma,
    sympy.factorial: lambda z: (z + 1).gamma(),
    sympy.binomial: lambda n, k: (n - k + 1).rising(k) * (k + 1).rgamma(),
    sympy.RisingFactorial: acb.rising,
    sympy.beta: _beta,
    sympy.polygamma: _polygamma,
    sympy.uppergamma: lambda s, z: z.gamma_upper(s),
    sympy.lowergamma: lambda s, z: z.gamma_lower(s),
    sympy.polylog: lambda s, z: z.polylog(s),
    sympy.lerchphi: acb.lerch_phi,
    # Integrals of elementary functions.
    sympy.erfinv: _of_real_arguments(arb.erfinv),
    sympy.erfcinv: _of_real_arguments(arb.erfcinv),
    sympy.fresnels: acb.fresnel_s,
    sympy.fresnelc: acb.fresnel_c,
    sympy.Ei: acb.ei,
    sympy.expint: lambda s, z: z.expint(s),
    sympy.Li: lambda z: z.li(offset=True),
    sympy.Si: acb.si,
    sympy.Ci: acb.ci,
    sympy.Shi: acb.shi,
    sympy.Chi: acb.chi,
    sympy.elliptic_k: acb.elliptic_k,
    sympy.elliptic_f: acb.elliptic_f,
    sympy.elliptic_e: _elliptic_e,
    sympy.elliptic_pi: _elliptic_pi,
    # Hypergeometric functions.
    sympy.hyper: _hypergeometric,
    sympy.besselj: lambda n, z: z.bessel_j(n),
    sympy.bessely: lambda n, z: z.bessel_y(n),
    sympy.besseli: lambda n, z: z.bessel_i(n),
    sympy.besselk: lambda n, z: z.bessel_k(n),
    sympy.hankel1: lambda n, z: z.bessel_j(n) + acb(0, 1) * z.bessel_y(n),
    sympy.hankel2: lambda n, z: z.bessel_j(n) - acb(0, 1) * z.bessel_y(n),
    sympy.airyai: acb.airy_ai,
    sympy.airybi: acb.airy_bi,
    sympy.airyaiprime: lambda z: z.airy_ai(derivative=1),
    sympy.airybiprime: lambda z: z.airy_bi(derivative=1),
}

# Rigorous integration needs to know where a function is analytic. These have no singularities but
# poles, and FLINT's value on a ball that holds a pole is not finite.
MEROMORPHIC = {sympy.exp, sympy.sin, sympy.cos, sympy.erf, sympy.erfc, sympy.gamma}

# These have branch cuts. Each test says whether a ball is proved to avoid them.
AVOIDS_BRANCH_CUTS: dict[type, Callable[[acb], bool]] = {
    sympy.log: lambda z: z.real > 0 or abs(z.imag) > 0,
    sympy.atan: lambda z: abs(z.imag) < 1 or abs(z.real) > 0,
}
