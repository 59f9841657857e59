"""The directions in which specimens are measured."""

import numpy as np

from .._arguments import Array
from ..geometry import line


def sphere_directions() -> Array:
    """The sphere's 132 directions: latitudes -75 to 75, and at each, longitudes 0 to 165.

    Steps are 15 degrees. Longitude runs from x toward y, and latitude toward z.
    """
    return line(np.arange(0, 166, 15), np.arange(-75, 76, 15)[:, None]).reshape(-1, 3)


def plug_directions() -> Array:
    """The 24 diameters of three plugs, eight to each at steps of 22.5 degrees.

    The first plug is cored along x and read from y toward z; the second along y, from z toward x;
    the third along z, from x toward y. Fit them with ``plugs=np.repeat([0, 1, 2], 8)``.
    """
    flat = line(22.5 * np.arange(8), 0)
    return np.concatenate([np.roll(flat, turn, axis=1) for turn in (1, 2, 0)])
