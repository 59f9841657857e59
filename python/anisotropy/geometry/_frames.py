"""Turning recorded components from one frame to another."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, common_shape, floats
from .._errors import InputError
from .._labels import labelled
from ._lines import unit_vectors


@labelled()
def rotate_pair(first: ArrayLike, second: ArrayLike, angle: ArrayLike) -> tuple[Array, Array]:
    """Turn two components to other axes.

    From north and east, the results are the motion along the azimuths `angle` and ``angle + 90``.

    Parameters
    ----------
    first, second : array_like, shape (..., samples)
        Components at right angles.
    angle : array_like
        Degrees from the first axis toward the second, for all items or for each.

    Returns
    -------
    first, second : ndarray, shape (..., samples)
        The components on the turned axes.
    """
    x = floats("first", first)
    y = floats("second", second)
    turn = np.radians(floats("angle", angle))[..., None]
    common_shape(first=x.shape, second=y.shape, angle=turn.shape)
    cos = np.cos(turn)
    sin = np.sin(turn)
    return cos * x + sin * y, cos * y - sin * x


@labelled()
def to_geographic(components: ArrayLike, directions: ArrayLike) -> Array:
    """Turn the records of three sensors, or of two level ones, to geographic axes.

    Parameters
    ----------
    components : array_like, shape (..., sensors, samples)
        The records.
    directions : array_like, shape (..., sensors, 3)
        Where each sensor points, as from ``line(azimuth, dip)``. They need not be orthogonal.

    Returns
    -------
    ndarray, shape (..., sensors, samples)
        The north and east motion, and the downward motion if there are three sensors.
    """
    motion = floats("components", components)
    axes = unit_vectors("directions", directions)
    count = axes.shape[-2] if axes.ndim > 1 else 1
    if count not in (2, 3) or motion.shape[-2:-1] != (count,):
        raise InputError(
            "components and directions must have shapes (..., 2 or 3 sensors, samples) and "
            f"(..., sensors, 3), not {motion.shape} and {axes.shape}"
        )
    common_shape(components=motion.shape[:-2], directions=axes.shape[:-2])
    if count == 2 and (np.abs(axes[..., 2]) > 0.05).any():
        raise InputError("two sensors must be within 3 degrees of level: give the third too")
    if np.isnan(axes).any() or (np.abs(np.linalg.det(axes[..., :count])) < 0.2).any():
        raise InputError("the sensors' directions are unknown, or too nearly alike to tell apart")
    return np.linalg.inv(axes[..., :count]) @ motion


def transverse_axes(direction: ArrayLike) -> Array:
    """Give two unit vectors that are normal to a line.

    They are north and east, tilted by the smallest turn that takes the vertical to the line. So
    they change smoothly near the vertical, where radial and transverse axes would spin.

    Parameters
    ----------
    direction : array_like, shape (..., 3)
        The line's north, east and down components, of any length and sign.

    Returns
    -------
    ndarray, shape (..., 2, 3)
        The tilted north, and the tilted east.
    """
    unit = unit_vectors("direction", direction)
    x, y, z = np.moveaxis(np.where(unit[..., 2:] < 0, -unit, unit), -1, 0)
    first = np.stack([1 - x * x / (1 + z), -x * y / (1 + z), -x], axis=-1)
    second = np.stack([-x * y / (1 + z), 1 - y * y / (1 + z), -y], axis=-1)
    return np.stack([first, second], axis=-2)
