"""Choose the direction from which a picture in three dimensions is seen.

A flat picture can hide that a point lies outside a solid, or show a flat region edge on. So many
views are scored, and the most usual of the good ones is returned, for matplotlib's `view_init`.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from symcub.exact.arrays import Floats

_ELEVATIONS, _AZIMUTHS = (18, 8, 32), range(24, 384)  # In degrees, the most usual first.


class View(NamedTuple):
    """The angles of the eye in degrees: above the horizontal plane, and around the vertical."""

    elevation: int
    azimuth: int

    def screen_axes(self) -> tuple[Floats, Floats]:
        """Return the directions in space that point right and up on the screen."""
        tilt, turn = np.radians(self)
        right = np.array([-np.sin(turn), np.cos(turn), 0])
        up = np.array([-np.sin(tilt) * np.cos(turn), -np.sin(tilt) * np.sin(turn), np.cos(tilt)])
        return right, up


USUAL_VIEW = View(_ELEVATIONS[0], _AZIMUTHS[0])


def view_facing(plane: Floats) -> View:
    """Return a view from which the plane that two columns span is not seen edge on."""

    def area_on_screen(view: View) -> float:
        return float(abs(np.linalg.det(np.array(view.screen_axes()) @ plane)))

    return _first_good_view(area_on_screen, 0.7)


def view_showing_outside(region: Floats, outside: Floats) -> View:
    """Return a view from which some points are seen to lie outside a region's points."""
    angles = np.linspace(0, 2 * np.pi, 720)[:, None]

    def clearance(view: View) -> float:
        """Return the sum of the points' distances on screen from the region's convex hull."""
        right, up = view.screen_axes()
        directions = np.cos(angles) * right + np.sin(angles) * up
        # How far each point reaches past the whole region, in each direction on the screen.
        beyond = outside @ directions.T - (region @ directions.T).max(axis=0)
        return float(np.maximum(beyond.max(axis=1), 0).sum())

    return _first_good_view(clearance, 0.97)


def _first_good_view(merit: Callable[[View], float], fraction: float) -> View:
    """Return the most usual view whose merit is at least this fraction of the best."""
    merits = {view: merit(view) for view in map(View._make, product(_ELEVATIONS, _AZIMUTHS))}
    needed = fraction * max(merits.values())
    return next(view for view, own in merits.items() if own >= needed)
