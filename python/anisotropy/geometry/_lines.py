"""Between angles and unit vectors."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import LARGEST, Array, broadcast, floats, limit_result
from .._errors import InputError
from .._labels import labelled


@labelled()
def line(trend: ArrayLike, plunge: ArrayLike) -> Array:
    """Give the unit vector that has a trend and a plunge.

    Parameters
    ----------
    trend, plunge : array_like
        In degrees, clockwise from north and downward from the horizontal. They broadcast together.

    Returns
    -------
    ndarray, shape (..., 3)
        The north, east and down components.

    Examples
    --------
    >>> line(90, 30).round(3)
    array([0.   , 0.866, 0.5  ])
    """
    trend, plunge = broadcast(trend=trend, plunge=plunge)
    limit_result("the vectors", 3 * trend.size)
    trend = np.radians(trend)
    plunge = np.radians(plunge)
    level = np.cos(plunge)
    return np.stack([level * np.cos(trend), level * np.sin(trend), np.sin(plunge)], axis=-1)


@labelled()
def pole(dip_direction: ArrayLike, dip: ArrayLike) -> Array:
    """Give the upward unit normal of a plane, which points into its hanging wall.

    Parameters
    ----------
    dip_direction, dip : array_like
        The plane's down-dip azimuth, and its dip below the horizontal, in degrees.

    Returns
    -------
    ndarray, shape (..., 3)
        The north, east and down components.

    Examples
    --------
    >>> pole(90, 30).round(3)
    array([ 0.   ,  0.5  , -0.866])
    """
    dip_direction, dip = broadcast(dip_direction=dip_direction, dip=dip)
    return line(dip_direction, dip - 90)


def vectors(name: str, value: ArrayLike, largest: float = LARGEST) -> Array:
    array = floats(name, value, largest)
    if array.shape[-1:] != (3,):
        raise InputError(f"{name} must have shape (..., 3), not {array.shape}")
    return array


def unit_vectors(name: str, value: ArrayLike) -> Array:
    """Vectors of any length as unit vectors. One of zero length becomes NaN."""
    array = vectors(name, value, np.inf)
    with np.errstate(invalid="ignore"):
        array = array / np.abs(array).max(axis=-1, keepdims=True)
    return array / np.linalg.norm(array, axis=-1, keepdims=True)


def wrap_azimuth(azimuth: ArrayLike) -> Array:
    # The first remainder of a tiny negative angle rounds to 360.
    return np.mod(azimuth, 360.0) % 360.0


def trend_plunge(direction: ArrayLike) -> tuple[Array, Array]:
    """Give the trend and the plunge of a line, by its downward end.

    Parameters
    ----------
    direction : array_like, shape (..., 3)
        The north, east and down components, of any length and sign.

    Returns
    -------
    trend, plunge : ndarray, shape (...)
        In degrees, in [0, 360) and [0, 90].

    Examples
    --------
    >>> [round(float(angle)) for angle in trend_plunge([1, 0, -1])]
    [180, 45]
    """
    unit = unit_vectors("direction", direction)
    x, y, z = np.moveaxis(np.where(unit[..., 2:] < -1e-15, -unit, unit), -1, 0)
    return wrap_azimuth(np.degrees(np.arctan2(y, x))), np.degrees(
        np.arctan2(np.abs(z), np.hypot(x, y))
    )


def dip_direction_dip(normal: ArrayLike) -> tuple[Array, Array]:
    """Give the dip direction and the dip of a plane from its normal.

    Parameters
    ----------
    normal : array_like, shape (..., 3)
        The north, east and down components, of any length and sign.

    Returns
    -------
    dip_direction, dip : ndarray, shape (...)
        The down-dip azimuth in [0, 360), and the dip in [0, 90], in degrees.

    Examples
    --------
    >>> [round(float(angle)) for angle in dip_direction_dip(pole(225, 39))]
    [225, 39]
    """
    trend, plunge = trend_plunge(-vectors("normal", normal))
    return wrap_azimuth(trend + 180), 90 - plunge


def one_direction(name: str, value: ArrayLike) -> Array:
    unit = unit_vectors(name, value)
    if unit.shape != (3,) or np.isnan(unit).any():
        raise InputError(f"{name} must be one finite vector that is not zero, not {value!r:.60}")
    return unit
