"""How well a fitted tensor's values and axes are known, from σ²(AᵀWA)⁻¹ of its own directions."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, common_shape
from .._result import (
    Degrees,
    Floats,
    Result,
)
from ..geometry._lines import unit_vectors
from ..medium._tensors import strain

# The five ways in which a tensor can differ from a sphere.
_DEVIATORS = np.vstack([[1, -1, 0, 0, 0, 0], [0, 1, -1, 0, 0, 0], np.eye(6)[3:]])
_OTHERS = np.array([[1, 2], [0, 2], [0, 1]])


class Ellipses(Result):
    """A confidence ellipse about each of the three principal axes.

    Attributes
    ----------
    major, minor : ndarray, shape (..., 3)
        The half-axes, in degrees. They are linearised, so past about 25 degrees read them only as
        "not resolved".
    axes, major_direction : ndarray, shape (..., 3 axes, 3)
        Each ellipse's centre, and the way that its long axis points, as unit vectors.
    level : ndarray
        The probability that an ellipse holds its true axis.
    """

    _batch_field = "level"
    _summary = ("major", "minor")

    major: Degrees
    minor: Degrees
    axes: Floats
    major_direction: Floats
    level: Floats

    def contains(self, axes: ArrayLike) -> Array:
        """Test whether three lines lie within the three ellipses.

        Parameters
        ----------
        axes : array_like, shape (..., 3 axes, 3)
            One line for each ellipse, of either sign.

        Returns
        -------
        ndarray of bool, shape (..., 3)
        """
        lines = unit_vectors("axes", axes)
        common_shape(axes=lines.shape, ellipses=self.axes.shape)
        along = self.major_direction
        across = np.cross(self.axes, self.major_direction)
        x, y, z = ((lines * each).sum(axis=-1) for each in (along, across, self.axes))
        return np.hypot(
            x / np.tan(np.radians(self.major)), y / np.tan(np.radians(self.minor))
        ) <= np.abs(z)


class Significance(Result):
    """F statistics, and the chances of ones as large from noise alone.

    A chance under 0.05 is usually taken as significant.

    Attributes
    ----------
    f, p : ndarray
        The test of whether the specimen is anisotropic at all.
    f12, p12 : ndarray
        The test of whether the first two axes can be told apart.
    f23, p23 : ndarray
        The same for the last two.
    """

    _batch_field = "f"

    f: Floats
    p: Floats
    f12: Floats
    p12: Floats
    f23: Floats
    p23: Floats


def spread(gradients: Array, covariance: Array) -> Array:
    return gradients @ covariance @ gradients.swapaxes(-1, -2)


def ellipses(
    values: Array, axes: Array, covariance: Array, freedom: Array, level: float
) -> Ellipses:
    from scipy.special import fdtri

    others = axes[..., _OTHERS, :]
    gaps = values[..., None] - values[..., _OTHERS]
    gaps = np.copysign(np.maximum(np.abs(gaps), 1e-15 * np.abs(values[..., :1, None])), gaps)
    with np.errstate(invalid="ignore", divide="ignore"):
        turns = spread(
            strain(others, axes[..., None, :]) / gaps[..., None], covariance[..., None, :, :]
        )
    mean = (turns[..., 0, 0] + turns[..., 1, 1]) / 2
    half = (turns[..., 0, 0] - turns[..., 1, 1]) / 2
    radius = np.hypot(half, turns[..., 0, 1])
    angle = np.arctan2(turns[..., 0, 1], half)[..., None] / 2
    scale = 2 * np.asarray(fdtri(2, freedom, level))[..., None]
    major = mean + radius
    with np.errstate(invalid="ignore", divide="ignore"):
        minor = (turns[..., 0, 0] * turns[..., 1, 1] - turns[..., 0, 1] ** 2) / np.maximum(
            major, 1e-300
        )
    return Ellipses(
        major=np.degrees(np.arctan(np.sqrt(scale * major))),
        minor=np.degrees(np.arctan(np.sqrt(scale * np.abs(minor)))),
        axes=axes,
        major_direction=np.cos(angle) * others[..., 0, :] + np.sin(angle) * others[..., 1, :],
        level=np.full(values.shape[:-1], level)[()],
    )


def significance(
    tensor: Array, axes: Array, cofactors: Array, variance: Array, freedom: Array
) -> Significance:
    from scipy.special import fdtrc

    # Readings that fit exactly still have rounding, which must not pass for anisotropy.
    variance = np.maximum(variance, 1e-24 * (tensor**2).sum(axis=-1) + 1e-300)

    def wald(contrasts: Array) -> tuple[Array, Array]:
        found, count = contrasts @ tensor[..., None], contrasts.shape[-2]
        matrix = spread(contrasts, cofactors)
        matrix = np.where(np.isnan(matrix), np.eye(count), matrix)
        f = (found * np.linalg.solve(matrix, found)).sum(axis=(-2, -1)) / (count * variance)
        return f, fdtrc(count, freedom, f)

    def equal(a: Array, b: Array) -> Array:
        return np.stack([strain(a, a) - strain(b, b), strain(a, b)], axis=-2)

    first, second, third = np.moveaxis(axes, -2, 0)
    return Significance(*wald(_DEVIATORS), *wald(equal(first, second)), *wald(equal(second, third)))
