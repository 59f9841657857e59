"""Rotation matrices. One turns a vector as ``matrix @ vector``."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, finite, number
from .._errors import InputError
from .._labels import labelled
from ._lines import one_direction


def rotation(axis: ArrayLike, angle: float) -> Array:
    """Give the matrix of a right-handed turn about an axis.

    Parameters
    ----------
    axis : array_like, shape (3,)
        Its north, east and down components.
    angle : float
        In degrees. A turn about the downward vertical adds this to every azimuth.

    Returns
    -------
    ndarray, shape (3, 3)
        It turns a column vector that it multiplies from the left.
    """
    unit = one_direction("axis", axis)
    turn = np.radians(number("angle", angle))
    spin = np.cross(np.eye(3), unit)
    return np.eye(3) + np.sin(turn) * spin + (1 - np.cos(turn)) * spin @ spin


@labelled()
def frame(*, x: ArrayLike, z: ArrayLike) -> Array:
    """Give the rotation from a specimen's frame to geographic axes.

    Parameters
    ----------
    x, z : array_like, shape (3,)
        Where the specimen's axes point, as from `line`. `z` is kept, and `x` is made normal to it.
        They must be within 5 degrees of a right angle.

    Returns
    -------
    ndarray, shape (3, 3)
        Its columns are the specimen's x, y and z axes.
    """
    first = one_direction("x", x)
    third = one_direction("z", z)
    if abs(first @ third) > np.sin(np.radians(5)):
        angle = np.degrees(np.arccos(np.clip(first @ third, -1, 1)))
        raise InputError(f"the x and z axes must be at right angles, but are {angle:.0f}° apart")
    second = one_direction("y", np.cross(third, first))
    return np.column_stack([np.cross(second, third), second, third])


def checked_rotation(value: Any) -> Array:
    matrix = finite("rotation", value.as_matrix() if hasattr(value, "as_matrix") else value)
    if (
        matrix.shape != (3, 3)
        or np.abs(matrix).max() > 2
        or not np.allclose(matrix @ matrix.T, np.eye(3), atol=1e-4)
    ):
        raise InputError(
            f"rotation must be an orthonormal 3 x 3 matrix, not {matrix.tolist()!r:.100}"
        )
    left, _, right = np.linalg.svd(matrix)
    return left @ right
