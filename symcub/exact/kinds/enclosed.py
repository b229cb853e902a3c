"""Enclosed numbers: those of a system that is proved to have one solution.

Each is an atom, as π is. So arithmetic keeps it whole, algebra decides every identity that holds
whatever its value, and balls decide every sign that is not zero.
"""

from __future__ import annotations

import hashlib
import math
from collections.abc import Mapping, Sequence
from typing import ClassVar, TypeAlias

import sympy
from sympy.printing.precedence import PRECEDENCE

from symcub.errors import InputError
from symcub.exact.balls import Precision, RealBall, fixed_point, known_sign
from symcub.exact.cached import cached_property
from symcub.exact.number import Exact, Expr
from symcub.pickling import stable_name
from symcub.registry import Registry

Argument: TypeAlias = "Exact | int | str | None | Sequence[Argument]"

ArgumentType: TypeAlias = "str | list[ArgumentType] | tuple[ArgumentType, ...]"
"""One of "number", "end" (a number or None), "text", "integer" and "json" (which the system checks
itself); or [type] for a list of any length; or a tuple with the type of each entry."""

SYSTEMS: Registry[type[System]] = Registry()
"""Every class of system, by its `kind`."""

_SHOWN = 15  # Digits.


@stable_name("Undecided")
class Undecided(InputError):
    """No ball tells a number from zero, and no algebra shows that it is zero."""


class System:
    """Equations or integrals that define some numbers, which are counted from 0.

    A subclass proves, when it is made or first solved, that its solution exists and is the only
    one. It is made again from its `arguments`, by which it is also saved.
    """

    kind: ClassVar[str]
    """Its name in a rule file."""
    argument_types: ClassVar[Mapping[str, ArgumentType]]
    """How a rule file holds each argument of the class."""
    file_version = 2
    """The first version of the rule file that can hold it."""
    exact = False
    """Whether its numbers have closed forms, however long."""
    effort = 1500
    """The bits that are spent on telling a number from zero."""

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            SYSTEMS.add(cls.kind, cls)
            stable_name(f"system:{cls.kind.replace(' ', '-')}")(cls)

    def arguments(self) -> Mapping[str, Argument]:
        raise NotImplementedError

    def ball(self, index: int, bits: int) -> RealBall:
        """An enclosure, inside `Precision(bits)`. It closes in on the number as `bits` grows."""
        raise NotImplementedError

    def closed_form(self, index: int) -> Exact:
        """Asked only of an `exact` system, as is `expression`."""
        raise NotImplementedError

    def expression(self, index: int) -> Expr:
        """The closed form, for a user."""
        raise NotImplementedError

    def number(self, index: int) -> Enclosed:
        return Enclosed(self, index)

    def identity(self) -> Mapping[str, Argument]:
        """Two systems of a kind that agree in this have the same numbers."""
        return self.arguments()

    @cached_property
    def key(self) -> str:
        text = f"{self.kind}{_text(list(self.identity().values()))}"
        return hashlib.sha256(text.encode()).hexdigest()[:32]

    def __reduce__(self) -> tuple[type[System], tuple[Argument, ...]]:
        return type(self), tuple(self.arguments().values())


def _text(argument: Argument) -> str:
    if isinstance(argument, list | tuple):
        return f"[{';'.join(map(_text, argument))}]"
    return str(argument)


@stable_name("Enclosed")
class Enclosed(sympy.AtomicExpr):
    """One number of a system, for sympy. `N` evaluates it, and `doit` builds any closed form."""

    __slots__ = ("index", "system")

    is_number = is_real = is_commutative = True
    system: System
    index: int

    def __new__(cls, system: System, index: int) -> Enclosed:
        number = super().__new__(cls)
        number.system, number.index = system, index
        return number

    def __getnewargs__(self) -> tuple[System, int]:
        return self.system, self.index

    def _hashable_content(self) -> tuple[str, int]:
        return self.system.key, self.index

    def doit(self, **hints: object) -> Expr:
        return self.system.expression(self.index) if self.system.exact else self

    def _eval_simplify(self, **hints: object) -> Expr:
        return self

    def _narrow(self, accuracy: int) -> RealBall:
        bits = accuracy + 32
        while True:
            with Precision(bits):
                ball = self.system.ball(self.index, bits)
            if ball.rel_accuracy_bits() > accuracy:
                return ball
            if bits > accuracy + self.system.effort and not known_sign(ball):
                return RealBall(0)  # It is zero to far more places than were asked for.
            bits *= 2

    def _eval_evalf(self, prec: int) -> Expr:
        mantissa, _, exponent = fixed_point(self._narrow(prec + 8).mid())
        return sympy.Float((int(mantissa < 0), int(abs(mantissa)), exponent), precision=prec)

    def _decimal(self) -> tuple[str, str]:
        """The first digits, and any exponent."""
        ball = self._narrow(math.ceil(_SHOWN * math.log2(10)) + 16)
        digits, _, exponent = ball.str(_SHOWN, radius=False).partition("e")
        return digits, exponent

    @property
    def precedence(self) -> int:
        """By this, sympy's printers bracket it within a product or a power."""
        digits, exponent = self._decimal()
        return PRECEDENCE["Add" if exponent or digits.startswith("-") else "Atom"]

    def _sympystr(self, printer: object) -> str:
        digits, exponent = self._decimal()
        return f"{digits}...{'e' * bool(exponent)}{exponent}"

    def _latex(self, printer: object) -> str:
        digits, exponent = self._decimal()
        return digits + r"\dots" + (rf" \times 10^{{{int(exponent)}}}" if exponent else "")

    def _pythoncode(self, printer: object) -> str:
        """For `lambdify` and sympy's printers of code, which work in float64."""
        return f"({float(self._eval_evalf(64))!r})"

    _numpycode = _ccode = _pythoncode

    def _sympyrepr(self, printer: object) -> str:
        return f"Enclosed({self.system.key}, {self.index})"


@stable_name("Alias")
class Alias(Enclosed):
    """It only stands for its system's closed form, and is read back as that."""

    __slots__ = ()
