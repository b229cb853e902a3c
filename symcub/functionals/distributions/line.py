"""The functional of a Gauss rule: any measure of one variable."""

from __future__ import annotations

from symcub.exact.json_values import JsonFields
from symcub.functionals.distributions.iid import Iid, IidMeasure
from symcub.functionals.file_entry import EntryReader
from symcub.functionals.functional import Functional


class Line(Iid):
    """A measure on the real line.

    Unlike `Iid(1, …)`, it may have fewer than four moments, or those of a single point, since a
    Gauss rule of one node needs no more.
    """

    def __repr__(self) -> str:
        return f"{self._as_marginal()} on the line"

    def _check_moments(self) -> None:
        """Accept any moments. They are checked if a decomposition is asked for."""


class LineMeasure(IidMeasure, of=Line):
    kind = "line"

    def require_decomposable(self) -> None:
        Iid(1, self.marginal)  # Making it checks the moments.

    @classmethod
    def from_file_fields(cls, n: int, fields: JsonFields, reader: EntryReader) -> Functional:
        return Line(n, reader.marginal(fields, has_own_support=True))
