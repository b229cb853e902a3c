"""Small groups of symmetries for the search, and the types of orbit that each one has.

The search looks for a cubature rule with few nodes. Those come in *orbits*: the images of one point
under a group. A rule with more symmetry has fewer equations to solve, but the rule with the fewest
nodes often has only some of the region's symmetries. So the search tries many random subgroups.

The symmetries act on the *extended coordinates* of a node: its variables, followed by the last
barycentric coordinate if some of them lie in a simplex. The search *centres* those: it subtracts
each variable's mean over the region, and divides by its standard deviation. Each symmetry is then a
signed permutation matrix, and the points that some symmetries leave in place form a linear
subspace.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np
from numpy.random import Generator

from symcub.exact.arrays import Array, Floats
from symcub.exact.cached import cached_property
from symcub.functionals.geometry.symmetry import SignedPermutation, Symmetry, closure, permuted

_LARGEST_ORDER = 250  # A larger group has few orbits that are small enough to be of use.
_MOST_RANDOM_GENERATORS = 3
_WORD_LENGTH = 60  # A random symmetry is a product of about so many generators.
_CHANCE_OF_INVERSION = 0.8  # That a subgroup is given x → -x, where the region has that symmetry.
_ZERO_EIGENVALUE = 1e-9  # A smaller one is zero but for rounding.


class MatrixGroup:
    """A group of symmetries, with all its elements listed as matrices."""

    def __init__(self, symmetry: Symmetry) -> None:
        self.symmetry, width = symmetry, symmetry.width
        # A symmetry is written as its image of (1, 2, …), so the orbit of that lists the group. An
        # entry ±k becomes ± row k of the identity matrix.
        elements = np.array(symmetry.orbit(symmetry.identity))
        self.matrices: Floats = np.eye(width)[abs(elements) - 1] * np.sign(elements)[:, :, None]
        self.order = len(elements)
        self._types: dict[bytes, OrbitType] = {}
        # Any point is allowed, except that centred barycentric coordinates add up to 0.
        barycentric, projector = symmetry.barycentric, np.eye(width)
        if barycentric:
            projector[np.ix_(barycentric, barycentric)] -= 1 / len(barycentric)
        self.generic_type = self.orbit_type(projector)
        """The type of the orbit of a point in general position."""

    @cached_property
    def signature(self) -> tuple[tuple[float, ...], ...]:
        """A key that is the same for groups that differ only in the names of the axes.

        It lists the traces of M, |M| and M² for each matrix M. Other groups may share it too, and
        the search then tries only the first of them.
        """
        variants = self.matrices, abs(self.matrices), self.matrices @ self.matrices
        traces = [np.trace(matrices, axis1=1, axis2=2) for matrices in variants]
        return tuple(sorted(zip(*traces)))

    def orbit_type(self, projector: Floats) -> OrbitType:
        """Return the type of orbit of a subspace, which is always the same object."""
        key = _comparable(projector).tobytes()
        if key not in self._types:
            self._types[key] = OrbitType(self, projector)
        return self._types[key]


class OrbitType:
    """The orbits of the points of one subspace, which some of the symmetries leave in place.

    On the triangle with all its symmetries there are orbits of 6 nodes for the whole plane, of 3
    for a median, and of 1 for the centre.
    """

    def __init__(self, group: MatrixGroup, projector: Floats) -> None:
        self._group = group
        self.projector = projector
        """The orthogonal projector onto the subspace."""
        self.unknown_count = round(np.trace(projector)) + 1
        """The unknowns of one orbit: its coordinates in the subspace, and its weight."""
        images = _comparable(group.matrices @ projector)
        _, first_of_each = np.unique(images, axis=0, return_index=True)
        self.matrices = group.matrices[np.sort(first_of_each)]
        """The symmetries that take a point to each node of its orbit. The identity is first."""
        self.size = len(self.matrices)
        """The number of nodes in one orbit."""

    @cached_property
    def smaller_types(self) -> list[OrbitType]:
        """The types of the parts of the subspace that one more symmetry leaves in place."""
        identity = np.eye(len(self.projector))
        shifts = self.matrices[1:] - identity
        # For the projector P and a symmetry M, Px = x and Mx = x hold together just on the null
        # space of (I - P) + (M - I)ᵀ(M - I). Its eigenvectors of eigenvalue 0 span that space.
        forms = identity - self.projector + shifts.transpose(0, 2, 1) @ shifts
        eigenvalues, eigenvectors = np.linalg.eigh(forms)
        null_vectors = eigenvectors * (eigenvalues < _ZERO_EIGENVALUE)[:, None]
        projectors = null_vectors @ eigenvectors.transpose(0, 2, 1)
        # Drop the repeats, but keep the order, on which the random choices of the search depend.
        return list(dict.fromkeys(map(self._group.orbit_type, projectors)))


def random_subgroup(full: Symmetry, random: Generator) -> Symmetry:
    """Return a small subgroup that a few random symmetries generate.

    Where the signs may change, most subgroups also get x → -x, which settles every odd moment.
    """
    letters = list(full.generators)  # The random symmetries are products of these.
    generators: list[SignedPermutation] = []
    inversion = _inversion(full)
    if inversion is not None and random.random() < _CHANCE_OF_INVERSION:
        generators.append(inversion)
        # Drop at random the letters that change signs, so that the rest often only permute.
        letters = [letter for letter in letters if min(letter) > 0 or random.random() < 0.5]
    if letters:
        fewest = 0 if generators else 1
        for _ in range(random.integers(fewest, _MOST_RANDOM_GENERATORS + 1)):
            element = _random_element(full, letters, random)
            if _generate_small_group([*generators, element]):
                generators.append(element)
    return full.generated_by(generators)


def _random_element(
    full: Symmetry, letters: list[SignedPermutation], random: Generator
) -> SignedPermutation:
    """Return a random power of a random product of the letters. A power has a lower order."""
    length = _WORD_LENGTH + random.integers(2)  # Some elements need an odd length, some an even.
    element = full.identity
    for k in random.integers(len(letters), size=length):
        element = permuted(element, letters[k])
    powers = full.generated_by([element]).orbit(element)  # From the first, up to the identity.
    order = len(powers)
    proper_divisors = [k for k in range(1, order) if order % k == 0]
    exponent = random.choice(proper_divisors or [1])
    return powers[exponent - 1]


@cache
def _inversion(full: Symmetry) -> SignedPermutation | None:
    """Return the symmetry that changes every sign that can change, if the group has it."""

    def images(axis: int) -> Iterator[int]:
        return (permuted(generator, (axis,))[0] for generator in full.generators)

    # The sign of axis k can change if some product of the generators takes k to -k.
    inversion = tuple(-k if -k in closure(k, images) else k for k in full.identity)
    return inversion if inversion != full.identity and full.contains(inversion) else None


def _generate_small_group(generators: list[SignedPermutation]) -> bool:
    """Whether these generate a group of at most the largest order. No larger one is listed."""
    elements, previous_count = set(generators), 0
    while previous_count < len(elements) <= _LARGEST_ORDER:
        previous_count = len(elements)
        elements |= {permuted(a, b) for a, b in product(elements, generators)}
    return len(elements) <= _LARGEST_ORDER


def _comparable(matrices: Floats) -> Array:
    """Return matrices in integers, which are equal if the floats differ only by rounding."""
    return np.rint(matrices * 2**20).astype(int)
