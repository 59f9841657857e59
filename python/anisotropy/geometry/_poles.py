"""Searching over the orientations of a plane."""

from collections.abc import Callable

import numpy as np

from .._arguments import Array
from ._frames import transverse_axes


def angle_between(first: Array, second: Array) -> Array:
    """Degrees between unit vectors taken as lines, from 0 to 90."""
    return np.degrees(np.arccos(np.abs((first * second).sum(axis=-1)).clip(max=1)))


def map_minima(surface: Array) -> Array:
    """The local minima, lowest first, of a map of dips 0 to 90 by all dip directions."""
    from scipy.ndimage import minimum_filter

    # Past the vertical lies the opposite dip direction, and all of the first row is one plane.
    beyond = np.roll(surface[-2], surface.shape[1] // 2)
    lowest = minimum_filter(np.vstack([surface, beyond]), 3, mode=("nearest", "wrap"))[:-1]
    is_minimum = surface <= lowest
    is_minimum[0] = False
    is_minimum[0, 0] = surface[0, 0] <= surface[1].min()
    nodes = np.argwhere(is_minimum)
    return nodes[np.argsort(surface[is_minimum], kind="stable")]


def refine_pole(residuals: Callable[[Array], Array], start: Array) -> Array:
    """The unit vector near `start` with the least sum of squares."""
    from scipy.optimize import least_squares

    axes = 0.02 * transverse_axes(start)
    found = least_squares(
        lambda x: residuals(start + (x - 1) @ axes), [1.0, 1.0], max_nfev=40, ftol=1e-6, gtol=1e-13
    )
    moved = start + (found.x - 1) @ axes
    return moved / np.linalg.norm(moved)
