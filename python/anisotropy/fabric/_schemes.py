"""The directions in which specimens are measured."""

import numpy as np

from .._arguments import Array
from ..geometry import line


def sphere_directions() -> Array:
    """Give the 132 directions in which Louis et al. (2012) read a sphere.

    Returns
    -------
    ndarray, shape (132, 3)
        Unit vectors at latitudes from -75 to 75 degrees, and at each, longitudes from 0 to 165, in
        steps of 15. Longitude runs from x toward y, and latitude toward z.
    """
    return line(np.arange(0, 166, 15), np.arange(-75, 76, 15)[:, None]).reshape(-1, 3)


def plug_directions() -> Array:
    """Give the 24 diameters of three plugs, eight to each at steps of 22.5 degrees.

    The first plug is cored along x, and read from y toward z. The second is along y, and read from
    z toward x. The third is along z, and read from x toward y.

    Returns
    -------
    ndarray, shape (24, 3)
        Unit vectors. Fit their readings with ``plugs=np.repeat([0, 1, 2], 8)``.
    """
    flat = line(22.5 * np.arange(8), 0)
    return np.concatenate([np.roll(flat, turn, axis=1) for turn in (1, 2, 0)])
