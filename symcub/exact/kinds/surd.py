"""Numbers a + b√ρ. The parts a, b and ρ may hold other roots, lower in the tower."""

from __future__ import annotations

from functools import cache

import gmpy2
from gmpy2 import gcd, mpq, mpz

from symcub.errors import InputError
from symcub.exact.balls import FixedPoint, RealBall, scaled
from symcub.exact.cached import cached_property
from symcub.exact.kinds.atom import Atom
from symcub.exact.kinds.enclosed import Enclosed
from symcub.exact.kinds.ratio import Powers, Ratio, factor_sign, ratio
from symcub.exact.number import (
    HALF,
    ONE,
    ZERO,
    Exact,
    Number,
    Operand,
    Rank,
    ball_around,
    depth,
    exact,
    is_symbolic,
    is_zero,
    remembered,
    sign,
)
from symcub.pickling import stable_name


@stable_name("SquareRoot")
class SquareRoot:
    """The positive root of `radicand`, which the numbers of one field share."""

    def __init__(self, radicand: Exact) -> None:
        self.radicand = radicand
        self.symbolic = is_symbolic(radicand)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, SquareRoot) and self.radicand == other.radicand)

    def __hash__(self) -> int:
        return hash(self.radicand)

    def __reduce__(self) -> tuple[type[SquareRoot], tuple[Exact]]:
        return SquareRoot, (self.radicand,)

    def __setstate__(self, state: dict[str, Exact]) -> None:
        SquareRoot.__init__(self, state["radicand"])  # A pickle of release 1.0 holds caches too.

    @cached_property
    def rank(self) -> Rank:
        return depth(self.radicand) + 1, isinstance(self.radicand, Number), str(self.radicand), 0

    @remembered
    def ball(self, bits: int) -> RealBall:
        return ball_around(self.radicand, bits).sqrt()

    @remembered
    def floor(self, bits: int) -> mpz | None:
        """That of the root times 2^bits, if the radicand is a whole number."""
        if isinstance(whole := self.radicand, Number) or whole.denominator > 1:
            return None
        return gmpy2.isqrt(whole.numerator << 2 * bits)


@stable_name("Surd")
class Surd(Number):
    """a + b·root, with b not zero."""

    __slots__ = ("a", "b", "root")

    def __init__(self, a: Exact, b: Exact, root: SquareRoot) -> None:
        self.a, self.b, self.root = a, b, root

    def __eq__(self, other: object) -> bool:
        return type(other) is Surd and self._akin(other) and (self.a, self.b) == (other.a, other.b)

    def __hash__(self) -> int:
        # Enough to tell the numbers of a rule apart. A fraction's own hash costs an inversion.
        own = () if isinstance(self.a, Number) else self.a.numerator
        b = self.b if isinstance(self.b, Number) else (self.b.numerator, self.b.denominator)
        under = () if isinstance(radicand := self.root.radicand, Number) else radicand.numerator
        return hash((own, b, under))

    def __str__(self) -> str:
        return f"({self.a}+{self.b}*sqrt({self.root.radicand}))"

    @property
    def rank(self) -> Rank:
        return self.root.rank

    @property
    def symbolic(self) -> bool:
        return self.root.symbolic or is_symbolic(self.a) or is_symbolic(self.b)

    def _akin(self, other: object) -> bool:
        return type(other) is Surd and (other.root is self.root or other.root == self.root)

    def _with(self, a: Exact, b: Exact) -> Exact:
        return Surd(a, b, self.root) if b else a

    def __neg__(self) -> Surd:
        return Surd(-self.a, -self.b, self.root)

    def outranks(self, other: Number) -> bool:
        return isinstance(other, Ratio) or (not self._akin(other) and self.rank > other.rank)

    def plus(self, other: Operand) -> Exact:
        if type(other) is Surd and self._akin(other):
            return self._with(self.a + other.a, self.b + other.b)
        return Surd(self.a + other if self.a else exact(other), self.b, self.root)

    def times(self, other: Operand) -> Exact:
        if type(other) is Surd and self._akin(other):
            a = self.a * other.a + self.b * other.b * self.root.radicand
            return self._with(a, self.a * other.b + self.b * other.a)
        b = self.b * other
        return Surd(self.a and self.a * other, b, self.root) if b else self.a * other

    def norm(self) -> Exact:
        """The product with the conjugate a - b·root."""
        return self.a * self.a - self.b * self.b * self.root.radicand

    def inverse(self) -> Exact:
        if not self.a:
            return Surd(ZERO, (self.b * self.root.radicand) ** -1, self.root)
        norm = self.norm()
        if not is_zero(norm):
            return Surd(self.a / norm, -self.b / norm, self.root)
        if self.vanishes():
            raise ZeroDivisionError
        return 1 / (2 * self.a)  # The root lies in a lower field after all, and b·root = a.

    def ball(self, bits: int) -> RealBall:
        root, b = self.root.ball(bits), self.b
        term = root * b.ball(bits) if isinstance(b, Number) else scaled(root, b)
        return term + ball_around(self.a, bits)

    def quick_bounds(self, bits: int) -> FixedPoint | None:
        a, b = self.a, self.b
        if isinstance(a, Number) or isinstance(b, Number) or not (root := self.root.floor(bits)):
            return None
        unit = a.denominator * b.denominator
        spare = unit.bit_length()  # So that the division loses nothing.
        slope = b.numerator * a.denominator << spare
        top = slope * root + (a.numerator * b.denominator << spare + bits)
        return top // unit, abs(slope) // unit + 2, -spare - bits

    def vanishes(self) -> bool:
        a, b = sign(self.a), sign(self.b)
        return a is not None and b == -a and (a == 0 or is_zero(self.norm()))

    def sign(self) -> int | None:
        if not self.symbolic:
            return super().sign()
        b = sign(self.b)
        if sign(self.root.radicand) == 1 and sign(self.a) in (0, b):
            return b
        return 0 if not self.root.symbolic and self.vanishes() else None


def conjugate(x: Exact, root: SquareRoot) -> Exact:
    """x with the sign of `root` turned. No root in x may outrank it."""
    return Surd(x.a, -x.b, root) if isinstance(x, Surd) and x.root is root else x


def sqrt(x: Exact) -> Exact:
    """The square root of x ≥ 0, with square factors taken out of the radicand."""
    known = sign(x)
    if known == 0:
        return ZERO
    if known == -1:
        raise InputError("the square root of a negative number is not real; give a real number")
    if isinstance(x, Number) and not isinstance(x, Ratio):
        return Surd(ZERO, ONE, SquareRoot(x))
    scale, powers = (x.scale, x.powers) if isinstance(x, Ratio) else (mpq(x), {})
    outer: Powers = {}
    inner: Powers = {}
    turn = 1
    for factor, power in powers.items():
        known = factor_sign(factor)
        if known is None:
            inner[factor] = power
        elif isinstance(factor, Atom) and known == 1 and not isinstance(factor.expr, Enclosed):
            outer[factor] = power * HALF if power % 2 else int(power) // 2
        else:
            outer[factor], inner[factor] = divmod(int(power), 2)
            turn *= known if outer[factor] % 2 else 1
    top, bottom = abs(scale.numerator), scale.denominator
    top, bottom = (top, gmpy2.isqrt(bottom)) if gmpy2.is_square(bottom) else (top * bottom, bottom)
    square, free = _split_square(top)
    outside = ratio(mpq(turn * square, bottom), outer)
    radicand = ratio(mpq(free if scale > 0 else -free), inner)
    return outside if radicand == 1 else Surd(ZERO, outside, SquareRoot(radicand))


@cache
def _small_primes() -> mpz:
    return gmpy2.primorial(2**15)  # The primes that sympy tries, so that both write a root alike.


def _split_square(number: mpz) -> tuple[mpz, mpz]:
    """(s, f) with number = s²·f. A few gcds do the work of thousands of trial divisions."""
    square = free = mpz(1)
    primes = gcd(number, _small_primes())
    while primes > 1:
        number //= primes
        twice = gcd(number, primes)
        number //= twice
        square, free = square * twice, free * (primes // twice)
        primes = gcd(number, twice)
    if gmpy2.is_square(number):
        return square * gmpy2.isqrt(number), free
    return square, free * number
