"""What was found of a table, and its sentences."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby

from gmpy2 import mpq

from symcub.exact.number import Expr
from symcub.exact.writing.rounding import to_decimal
from symcub.functionals.monomials import Exponents, monomial_text
from symcub.pickling import stable_name
from symcub.tables.judging.suspects import Misprint
from symcub.verify.certificate import Certificate

_LISTED = 6  # Degrees whose digits are listed, and places of one misprint.


@stable_name("TableCertificate")
@dataclass(frozen=True, repr=False)
class TableCertificate(Certificate):
    """What `verify_table` found. For decimals, all of it is as far as the printed digits show."""

    exact: bool
    worst: Exponents | None
    """The monomial of largest relative error, up to degree 3 or the first degree that fails."""
    digits: int | None
    """The digits to which the moments hold, up to `degree` or the one expected. None if exact."""
    assumed: tuple[str, ...]
    _worst_error: mpq | None
    _digits_by_degree: tuple[int, ...]
    # A pickle of release 1.0 lacks the rest, and takes these values.
    suspects: tuple[tuple[int, int, Expr], ...] = ()
    """(row, column, right value) of each misprint, from 0 among the numbers of the rule."""
    _noisy: bool = False
    _printed: int = 0
    _remarks: tuple[tuple[str, str], ...] = ()

    def _degree_text(self) -> str:
        if self.exact:
            return super()._degree_text()
        if self.monomial is None:
            bound = f"at least {self.degree}, to the printed digits"
            reach = "unknown" if self.degree < 0 else bound
            return f"{reach}; too few digits or moments are known to judge the next"
        held = min(self._digits_by_degree[: int(self.degree) + 1], default=0)
        digits = f"{held} of the {self._printed}" if self._noisy and held < self._printed else "the"
        degree = "none" if self.degree < 0 else f"{self.degree}, to {digits} printed digits"
        return f"{degree}; the first monomial that fails is {monomial_text(self.monomial)}"

    def _findings(self) -> list[tuple[str, str]]:
        findings = super()._findings()
        if self.worst is not None and self._worst_error is not None:
            error = to_decimal(abs(self._worst_error), 2)
            findings.append(("Worst", f"{monomial_text(self.worst)}, with relative error {error}"))
        if not self.exact:
            each = self._digits_by_degree
            listed = f"; by degree from 0: {', '.join(map(str, each))}"
            brief = f", of {self._printed} printed"
            findings.append(
                ("Digits", f"{self.digits} hold{listed if len(each) <= _LISTED else brief}")
            )
        return [*findings, *self._remarks, *(("Assumed", text) for text in self.assumed)]


def misprint_sentences(misprints: tuple[Misprint, ...]) -> list[str]:
    """One for each wrong number, with all of its places. They count from 1."""

    def number(misprint: Misprint) -> tuple[str, str]:
        return misprint.printed.text, misprint.right.text

    sentences = []
    for (printed, right), group in groupby(sorted(misprints, key=number), number):
        first, *rest = group
        places = [f"row {x.row + 1}, column {x.column + 1}" for x in rest[: _LISTED - 1]]
        places += [f"{len(rest) - len(places)} more"] * (len(rest) > len(places))
        sign = ", with the other sign" * (first.printed.value == -first.right.value)
        where = f"row {first.row + 1}, column {first.column + 1} (line {first.line})"
        also = f"; so too {'; '.join(places)}" if rest else ""
        sentences.append((first[:2], f"{where} is {printed}, and should be {right}{sign}{also}"))
    return [sentence for _, sentence in sorted(sentences)]
