"""A caliper log as the tube wave sees it, over metres and not centimetres."""

from typing import NamedTuple

import numpy as np

from .._arguments import Array

# Metres over which the radius is taken. A fracture's own washout is shorter.
_REACH = 4.0
# A step of this share reflects as much of a tube wave.
_LEAST_STEP = 0.06


class Caliper(NamedTuple):
    depths: Array
    radii: Array

    def _medians(self, tops: Array, bottoms: Array) -> Array:
        rows = np.searchsorted(self.depths, np.column_stack([tops, bottoms]))
        return np.array([np.median(self.radii[a:b]) if b > a else np.nan for a, b in rows])

    def at(self, depths: Array) -> Array:
        """NaN where the log has no reading."""
        return self._medians(depths - _REACH, depths + _REACH)

    def steps(self, top: float, bottom: float) -> list[float]:
        """The depths between these two where the radius changes, and stays changed."""
        places = np.arange(top, bottom, _REACH / 8)
        above = self._medians(places - _REACH, places)
        below = self._medians(places, places + _REACH)
        jumps = np.nan_to_num(np.abs(np.log(below / above)))
        found = []
        while jumps.size and jumps[best := jumps.argmax()] > _LEAST_STEP:
            # The medians differ all through a reach, and the readings say where the step is.
            near = np.flatnonzero(np.abs(self.depths - places[best]) <= _REACH)
            sides = np.sign(self.radii[near] - (above[best] + below[best]) / 2)
            turn = np.cumsum(sides * np.sign(above[best] - below[best])).argmax()
            found.append(float(self.depths[near[turn]]))
            jumps[np.abs(places - places[best]) < 1.5 * _REACH] = 0
        return sorted(found)
