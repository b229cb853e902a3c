"""A cubature rule: exact nodes and weights for a functional."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import sympy

from symcub import limits
from symcub.display import Displayed
from symcub.errors import InputError, SplitError, brief
from symcub.exact.number import Exact, Expr, is_symbolic, is_zero, sign
from symcub.exact.read import Reader, as_list, as_rows
from symcub.exact.rounding import to_float, to_mpf
from symcub.functionals.base import Functional, require_dimension
from symcub.functionals.mapped import Mapped, coordinates
from symcub.functionals.support import Indices, Runs, strays
from symcub.progress import track
from symcub.rules import affine

if TYPE_CHECKING:
    from numpy.typing import NDArray

Parameters = Mapping[str, Sequence[Exact]]

CONSTRUCTIONS = "decomposition", "balanced frame", "simplex frame", "gauss", "given"


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Rule(Displayed):
    """L(f) ≈ Σ weights[i]·f(nodes[i]). Immutable.

    `Rule(functional, nodes, weights)` takes anybody's rule, and `verify` says how good it is.

    >>> from symcub import Simplex
    >>> Rule(Simplex(2), [["1/3", "1/3"]], ["1/2"])
    <Rule for Simplex(2): 1 node, positive weights, given>
    """

    functional: Functional
    construction: str
    """How the rule was made: one of CONSTRUCTIONS."""

    # A rule has few distinct numbers, so each is held, evaluated and printed once.
    _values: tuple[Exact, ...]
    _rows: tuple[tuple[tuple[int, int], ...], ...]  # Each node, as runs of indices into _values.
    _shares: tuple[Exact, ...]  # The weights over L(1), which are far shorter than the weights.
    _parameters: Parameters

    def __init__(self, functional: Functional, nodes: Any, weights: Any) -> None:
        n = require_dimension(functional)
        node_reader, weight_reader = Reader("a node"), Reader("a weight")
        rows = as_rows(nodes, "the nodes")
        given = as_list(weights, "the weights")
        if len(rows) != len(given) or not rows:
            raise InputError(f"{len(rows)} nodes and {len(given)} weights; give one of each a row")
        points = []
        written: dict[Exact, Expr] = {}
        for i, row in enumerate(rows):
            scalar = n == 1 and (isinstance(row, str) or not hasattr(row, "__len__"))
            row = [row] if scalar else as_list(row, f"node {i}")
            if len(row) != n:
                raise InputError(f"node {i} has {len(row)} coordinates, but {functional} needs {n}")
            points.append([(functional._read(x, node_reader), 1) for x in row])
            written |= {x: form for (x, _), form in zip(points[-1], row) if _is_irrational(form)}
        shares = [functional._read(w, weight_reader) / functional._mass for w in given]
        self._fill(functional, points, shares, "given", {})
        if written:  # A user's cos(π/7) is shown as that, and not as a root of its polynomial.
            shown = [written[x] if x in written else functional._shown(x) for x in self._values]
            vars(self)["nodes"] = self._spread(shown)

    @classmethod
    def _of(
        cls,
        functional: Functional,
        points: Iterable[Runs],
        shares: Iterable[Exact],
        construction: str,
        parameters: Parameters,
    ) -> Rule:
        rule = cls.__new__(cls)
        rule._fill(functional, points, shares, construction, parameters)
        return rule

    def _fill(
        self,
        functional: Functional,
        points: Iterable[Runs],
        shares: Iterable[Exact],
        construction: str,
        parameters: Parameters,
    ) -> None:
        values, rows = index_points(points)
        vars(self).update(
            functional=functional,
            construction=construction,
            _values=values,
            _rows=rows,
            _shares=tuple(shares),
            _parameters={name: tuple(numbers) for name, numbers in parameters.items()},
        )

    def __reduce__(self) -> tuple[Any, ...]:
        state = self.functional, self._points, self._shares, self.construction, self._parameters
        return Rule._of, state

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<Rule for {self.functional}: {self._summary()}>"

    def __eq__(self, other: object) -> bool:
        """Equal functionals, nodes and weights, however the numbers are written."""
        if not isinstance(other, Rule):
            return NotImplemented
        if self.functional != other.functional or len(self) != len(other):
            return False
        pairs = list(zip(self._shares, other._shares))
        places = {(i, i) for i in range(len(self._values))}
        if self._rows != other._rows:
            rows = zip(map(coordinates, self._rows), map(coordinates, other._rows))
            places = {place for mine, theirs in rows for place in zip(mine, theirs)}
        pairs += [(self._values[i], other._values[j]) for i, j in places]
        return all(a == b or is_zero(a - b) for a, b in pairs)

    def __hash__(self) -> int:
        return hash((self.functional, len(self)))

    @cached_property
    def nodes(self) -> tuple[tuple[Expr, ...], ...]:
        """nodes[i][j] is coordinate j of node i, as a sympy expression."""
        return self._spread(list(map(self.functional._shown, self._values)))

    @cached_property
    def weights(self) -> tuple[Expr, ...]:
        """The weights as sympy expressions. In a derived rule they add up to L(1)."""
        return tuple(map(self.functional._shown, self._weights(normalize=False)))

    @cached_property
    def positive(self) -> bool | None:
        """Whether every weight is positive. None if that depends on symbols."""
        signs = set(self._signs)
        return False if signs & {0, -1} else None if None in signs else True

    @property
    def parameters(self) -> dict[str, tuple[Expr, ...]]:
        """The numbers that the construction used, such as "split"."""
        shown = self.functional._shown
        return {name: tuple(map(shown, numbers)) for name, numbers in self._parameters.items()}

    def evaluate(
        self, digits: int = 15, *, normalize: bool = False
    ) -> tuple[tuple[tuple[Any, ...], ...], tuple[Any, ...]]:
        """(nodes, weights) as mpmath numbers, each proved right to `digits` significant digits.

        Print them with `mpmath.nstr(x, digits)`. With `normalize`, weights are divided by L(1).
        """
        digits = self._check_digits(digits)
        values, weights = self._convert(lambda x: to_mpf(x, digits), normalize)
        return self._spread(values), tuple(weights)

    def to_numpy(self, *, normalize: bool = False) -> tuple[NDArray[Any], NDArray[Any]]:
        """(points, weights) as correctly rounded float64, of shapes (N, n) and (N,)."""
        import numpy as np

        values, weights = self._floats(normalize)
        indices, counts = np.fromiter(chain.from_iterable(chain(*self._rows)), int).reshape(-1, 2).T
        points = np.repeat(np.array(values)[indices], counts).reshape(len(self), -1)
        return points, np.array(weights)

    def subs(self, values: Mapping[Any, Any]) -> Rule:
        """The rule with numbers for the symbols of its split. A node of weight 0 is dropped."""
        if not isinstance(values, Mapping):
            raise InputError(f"subs takes a dict like {{t: '93/85'}}, not {brief(values)}")
        if any(map(is_symbolic, self.functional._pulled_back([])[0]._means)):
            raise InputError(f"{self.functional} holds symbols; build it with numbers instead")
        reader, shown = Reader("a substituted value"), self.functional._shown
        numbers = {symbol: shown(reader(value)) for symbol, value in values.items()}
        if not all(isinstance(symbol, sympy.Expr) for symbol in numbers):
            raise InputError(f"the keys of {brief(values)} must be sympy symbols")

        def put(x: Exact) -> Exact:
            try:
                return reader(shown(x).xreplace(numbers)) if is_symbolic(x) else x
            except InputError:
                raise SplitError(
                    f"{brief(values)} gives no real rule; cubature, given that split, names the "
                    "level at fault and its bound"
                ) from None

        new = list(map(put, self._values))
        nodes = zip(self._rows, map(put, self._shares))
        kept = [([(new[i], count) for i, count in row], w) for row, w in nodes if not is_zero(w)]
        parameters = {name: list(map(put, items)) for name, items in self._parameters.items()}
        points, shares = [point for point, _ in kept], [share for _, share in kept]
        return Rule._of(self.functional, points, shares, self.construction, parameters)

    def affine(self, matrix: Any, shift: Any = None) -> Rule:
        """The rule under x → matrix·x + shift, exactly. Volumes scale by |det matrix|."""
        return self._mapped(affine.general(self.functional, matrix, shift))

    def to_simplex(self, vertices: Any) -> Rule:
        """A rule for the simplex, moved to the one with these n + 1 vertices."""
        return self._mapped(affine.onto_simplex(self.functional, vertices))

    def to_box(self, lower: Any, upper: Any) -> Rule:
        """A rule for the cube, moved to the box with these opposite corners."""
        return self._mapped(affine.onto_box(self.functional, lower, upper))

    def to_gaussian(self, mean: Any, covariance: Any) -> Rule:
        """A rule for the standard normal, moved to this mean and covariance."""
        return self._mapped(affine.onto_gaussian(self.functional, mean, covariance))

    def _mapped(self, image: Mapped) -> Rule:
        _, originals = self._original
        points = ([(x, 1) for x in image._push(point)] for point in originals)
        return Rule._of(image, points, self._shares, self.construction, self._parameters)

    @property
    def _points(self) -> list[Runs]:
        return [[(self._values[i], count) for i, count in row] for row in self._rows]

    @cached_property
    def _original(self) -> tuple[Functional, Sequence[Runs]]:
        """The symmetric functional and the nodes, before any affine map."""
        return self.functional._pulled_back(self._points)

    @cached_property
    def _strays(self) -> tuple[Indices | None, Indices | None]:
        """The nodes outside the support and those on its boundary."""
        base, points = self._original
        if base._support is None:
            return None, None
        return strays([base._support.locate(x) for x in track(points, "placing the nodes")])

    @cached_property
    def _signs(self) -> tuple[int | None, ...]:
        return tuple(map(sign, self._shares))

    def _summary(self) -> str:
        wrong = sum(known in (0, -1) for known in self._signs)
        kind = "zero or negative" if 0 in self._signs else "negative"
        signs = {True: "positive weights", None: "symbolic weights"}.get(
            self.positive, plural(wrong, f"{kind} weight")
        )
        return f"{plural(len(self), 'node')}, {signs}, {self.construction}"

    def _weights(self, normalize: bool) -> Sequence[Exact]:
        return self._shares if normalize else [self.functional._mass * w for w in self._shares]

    def _spread(self, values: Sequence[Any]) -> tuple[tuple[Any, ...], ...]:
        return tuple(tuple(coordinates([(values[i], c) for i, c in row])) for row in self._rows)

    @cached_property
    def _symbolic(self) -> bool:
        # A derived rule is made of its functional and its parameters, which are far fewer.
        numbers = *self._values, *self._shares
        if self.construction == "decomposition" and not isinstance(self.functional, Mapped):
            numbers = *self.functional._means, *self._parameters.get("split", ())
        return any(map(is_symbolic, (*numbers, self.functional._mass)))

    def _require_numbers(self) -> None:
        if self._symbolic:
            raise InputError("the rule holds symbols; give them numbers first, with rule.subs")

    def _check_digits(self, digits: Any) -> int:
        digits = limits.DIGITS.count(digits)
        limits.DIGITS_IN_ALL.check(digits * (len(self._values) + len(self)))
        return digits

    def _convert(
        self, convert: Callable[[Exact], Any], normalize: bool
    ) -> tuple[list[Any], list[Any]]:
        """The distinct coordinates and the weights, each converted."""
        self._require_numbers()
        numbers = [*self._values, *self._weights(normalize)]
        converted = [convert(x) for x in track(numbers, "evaluating")]
        return converted[: len(self._values)], converted[len(self._values) :]

    def _floats(self, normalize: bool) -> tuple[list[float], list[float]]:
        try:
            return self._convert(to_float, normalize)
        except OverflowError:
            cure = (
                ""
                if normalize
                else "normalize=True (--normalize), for weights that add up to 1, or "
            )
            raise InputError(
                f"the rule for {self.functional} has numbers beyond the range of float64; "
                f"use {cure}evaluate(digits) for mpmath numbers"
            ) from None


def _is_irrational(value: Any) -> bool:
    return isinstance(value, sympy.Expr) and not value.is_Rational and not value.has(sympy.Float)


def index_points(
    points: Iterable[Runs],
) -> tuple[tuple[Exact, ...], tuple[tuple[tuple[int, int], ...], ...]]:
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
                row.append((index, int(count)))
        rows.append(tuple(row))
    return tuple(indices), tuple(rows)


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def require_rule(value: Any) -> Rule:
    if not isinstance(value, Rule):
        raise InputError(f"{brief(value)} is not a Rule; make one with cubature, Rule or load")
    return value
