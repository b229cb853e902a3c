"""The exact numbers of a rule."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self, TypeVar

from symcub import limits
from symcub.errors import InputError
from symcub.exact.algebraic import Algebraic
from symcub.exact.enclosed import Enclosed, Undecided
from symcub.exact.held import Held, alias, as_one_number
from symcub.exact.number import Exact, Expr, is_symbolic, is_zero, sign
from symcub.exact.parts import enclosed_in
from symcub.exact.to_sympy import to_sympy
from symcub.functionals.affine import AffineMap
from symcub.functionals.base import Measure
from symcub.functionals.mapped import image
from symcub.functionals.support import Indices, Runs, coordinates, strays
from symcub.progress import track

T = TypeVar("T")
Parameters = Mapping[str, Sequence[Exact]]

CONSTRUCTIONS = (
    "decomposition",
    "balanced frame",
    "simplex frame",
    "axis frame",
    "projection",
    "product",
    "trigonometric",
    "curve",
    "centroid",
    "regular simplex",
    "gauss",
    "gauss product",
    "searched",
    "refined",
    "given",
)


@dataclass(frozen=True, eq=False, repr=False)
class Scheme:
    """A rule has few distinct numbers, so each is held, evaluated and printed once."""

    measure: Measure
    values: Sequence[Exact]
    """The distinct coordinates."""
    rows: Sequence[Runs[int]]
    """Each node, as the fewest runs of indices into `values`."""
    shares: Sequence[Exact]
    """The weights over L(1), which are far shorter than the weights."""
    construction: str
    """One of CONSTRUCTIONS."""
    parameters: Parameters
    """The numbers that the construction used."""

    @classmethod
    def of(
        cls,
        measure: Measure,
        points: Iterable[Runs[Exact]],
        shares: Iterable[Exact],
        construction: str = "given",
        parameters: Parameters | None = None,
    ) -> Self:
        return cls(measure, *index_points(points), tuple(shares), construction, parameters or {})

    def __len__(self) -> int:
        return len(self.rows)

    def equals(self, other: Scheme) -> bool:
        """Equal functionals, nodes and weights, however the numbers are written."""
        if self.measure.functional != other.measure.functional or len(self) != len(other):
            return False
        pairs = list(zip(self.shares, other.shares))
        places = {(i, i) for i in range(len(self.values))}
        if self.rows != other.rows:
            rows = zip(map(coordinates, self.rows), map(coordinates, other.rows))
            places = {place for mine, theirs in rows for place in zip(mine, theirs)}
        pairs += [(self.values[i], other.values[j]) for i, j in places]
        undecided = False
        for a, b in pairs:
            try:
                if not _same(a, b):
                    return False
            except Undecided:
                undecided = True  # Another pair may yet differ.
        if undecided:
            raise Undecided(
                "the two rules agree to 200 digits, but come from different equations, so "
                "enclosures cannot prove them equal; compare their evaluate(digits)"
            )
        return True

    @property
    def points(self) -> list[Runs[Exact]]:
        return [[(self.values[i], count) for i, count in row] for row in self.rows]

    def spread(self, values: Sequence[T]) -> tuple[tuple[T, ...], ...]:
        """The nodes in full, from one item for each of `values`."""
        return tuple(tuple(coordinates([(values[i], c) for i, c in row])) for row in self.rows)

    def weights(self, normalize: bool = False) -> Sequence[Exact]:
        return self.shares if normalize else [self.measure.mass * w for w in self.shares]

    @cached_property
    def original(self) -> Sequence[Runs[Exact]]:
        """The nodes for the measure's base, before any affine map."""
        if self.measure.map is None:
            return self.points
        return _as_runs(self.measure.map.pull(self.spread(self.values)))

    @cached_property
    def indexed(self) -> tuple[Sequence[Exact], Sequence[Runs[int]]]:
        """The `values` and `rows` of the original nodes."""
        return index_points(self.original) if self.measure.map else (self.values, self.rows)

    @cached_property
    def off_image(self) -> set[int]:
        """The nodes that a map from fewer dimensions does not reach. They have no original."""
        if self.measure.map is None or self.measure.map.invertible:
            return set()
        images = self.measure.map.push(list(map(coordinates, self.original)))
        pairs = enumerate(zip(images, self.spread(self.values)))
        return {i for i, (found, node) in pairs if not all(map(_same, found, node))}

    @cached_property
    def strays(self) -> tuple[Indices | None, Indices | None]:
        """The nodes outside the support and those on its boundary; None if that is not known."""
        if (support := self.measure.base.support) is None:
            return None, None
        values, rows = self.indexed
        places = support.places(values, track(rows, "placing the nodes"))
        return strays([-1 if i in self.off_image else place for i, place in enumerate(places)])

    @cached_property
    def signs(self) -> tuple[int | None, ...]:
        """Those of the weights."""
        return tuple(map(sign, self.shares))

    @cached_property
    def positive(self) -> bool | None:
        signs = set(self.signs)
        return False if signs & {0, -1} else None if None in signs else True

    @cached_property
    def symbolic(self) -> bool:
        return any(map(is_symbolic, (*self.values, *self.shares, self.measure.mass)))

    @cached_property
    def enclosed(self) -> set[Enclosed]:
        return enclosed_in(*self.values, *self.shares, self.measure.mass)

    @property
    def exact(self) -> bool:
        """Whether every number has a closed form, which may be yet to be built."""
        return all(number.system.exact for number in self.enclosed)

    @property
    def written_out(self) -> bool:
        """Whether every number has its closed form at hand. If not, text holds decimals."""
        return all(isinstance(number, Held) for number in self.enclosed)

    @cached_property
    def unwieldy(self) -> bool:
        """Whether its closed forms are too long for sympy and for text."""
        return any(isinstance(x, Algebraic) and x.unwieldy for x in self.shares)

    def show(self, x: Exact) -> Expr:
        """One of its numbers, for a user."""
        if self.unwieldy and isinstance(x, Algebraic):
            return alias(x)
        if not (self.enclosed or self.symbolic):
            return to_sympy(x)
        whole = as_one_number(x) if self.enclosed else None
        return self.measure.show(x) if whole is None else whole

    def summary(self) -> str:
        wrong = sum(known in (0, -1) for known in self.signs)
        kind = "zero or negative" if 0 in self.signs else "negative"
        signs = {True: "positive weights", None: "symbolic weights"}.get(
            self.positive, plural(wrong, f"{kind} weight")
        )
        return f"{plural(len(self), 'node')}, {signs}, {self.construction}"

    def require_numbers(self) -> None:
        if self.symbolic:
            raise InputError("the rule holds symbols; give them numbers first, with rule.subs")

    def check_digits(self, digits: object) -> int:
        count = limits.DIGITS.count(digits)
        limits.DIGITS_IN_ALL.check(count * (len(self.values) + len(self)))
        return count

    def convert(self, convert: Callable[[Exact], T], normalize: bool) -> tuple[list[T], list[T]]:
        """The distinct coordinates and the weights, each converted."""
        self.require_numbers()
        numbers = [*self.values, *self.weights(normalize)]
        converted = [convert(x) for x in track(numbers, "evaluating")]
        return converted[: len(self.values)], converted[len(self.values) :]

    def mapped(self, under: AffineMap) -> Self:
        measure, points = image(self.measure, under), under.push(self.spread(self.values))
        return self.of(measure, _as_runs(points), self.shares, self.construction, self.parameters)

    def substituted(self, measure: Measure, put: Callable[[Exact], Exact]) -> Scheme:
        """For a new measure, with `put` applied to each number. A node of weight 0 is dropped."""
        values, nodes = list(map(put, self.values)), zip(self.rows, map(put, self.shares))
        kept = [([(values[i], c) for i, c in row], w) for row, w in nodes if not is_zero(w)]
        parameters = {name: list(map(put, items)) for name, items in self.parameters.items()}
        points, shares = [point for point, _ in kept], [share for _, share in kept]
        return self.of(measure, points, shares, self.construction, parameters)


def _same(a: Exact, b: Exact) -> bool:
    if a != b and getattr(a, "roots", None) != getattr(b, "roots", None):
        a, b = (x.lowered() if isinstance(x, Algebraic) else x for x in (a, b))
    # Algebra cannot tell √(3t) from √3·√t, which sympy writes alike.
    return a == b or is_zero(a - b) or (is_symbolic(a) and to_sympy(a) == to_sympy(b))


def _as_runs(points: Iterable[Sequence[Exact]]) -> list[Runs[Exact]]:
    return [[(x, 1) for x in point] for point in points]


def index_points(points: Iterable[Runs[Exact]]) -> tuple[tuple[Exact, ...], tuple[Runs[int], ...]]:
    """The distinct values, and each point as the fewest runs of indices into them."""
    indices: dict[Exact, int] = {}
    rows = []
    for point in points:
        row: list[tuple[int, int]] = []
        for x, count in point:
            if count:
                index = indices.setdefault(x, len(indices))
                if row and row[-1][0] == index:
                    count += row.pop()[1]
                row.append((index, count))
        rows.append(tuple(row))
    return tuple(indices), tuple(rows)


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
