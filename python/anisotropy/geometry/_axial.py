"""Azimuths that have no sense, so that 10 and 190 degrees are one direction."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, broadcast, floats
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Degrees,
    Floats,
    Integers,
    Result,
)


class AxialMean(Result):
    """The mean of axial directions. Each field has the shape of the batch.

    Attributes
    ----------
    mean : ndarray
        In degrees, in [-90, 90). It is NaN with no data, or where the directions cancel.
    error : ndarray
        The mean's standard error in degrees. It is NaN for one direction, and at most 45.
    resultant : ndarray
        The length of the mean vector, from 0 for scattered directions to 1 for equal ones.
    count : ndarray
        The number of directions that were used.
    """

    _batch_field = "mean"

    mean: Degrees
    error: Degrees
    resultant: Floats
    count: Integers


def wrap_axial(azimuth: ArrayLike) -> Array:
    """Bring a direction that has no sense into [-90, 90).

    Parameters
    ----------
    azimuth : array_like
        In degrees. Given a difference of two directions, the result is the shorter way round.

    Returns
    -------
    ndarray
        The same direction in degrees, with the shape of `azimuth`.

    Examples
    --------
    >>> wrap_axial([100, 90, -135]).tolist()
    [-80.0, -90.0, 45.0]
    """
    angle = floats("azimuth", azimuth)
    wrapped = angle - 180 * np.floor((angle + 90) / 180)
    return np.where((wrapped >= 90) | (wrapped < -90), -90.0, wrapped)[()]


@labelled()
def axial_mean(azimuths: ArrayLike, *, weights: ArrayLike = 1.0) -> AxialMean:
    r"""Average directions that have no sense, such as fast directions.

    Parameters
    ----------
    azimuths : array_like, shape (..., directions)
        In degrees. NaN is skipped.
    weights : array_like, default: 1
        They broadcast against `azimuths`, and must not be negative.

    Returns
    -------
    AxialMean
        One mean for each item of the leading axes.

    Notes
    -----
    The angles are doubled, so that opposite directions coincide:

    .. math:: \bar\phi = \tfrac{1}{2} \arg \sum_k w_k e^{2 i \phi_k}

    The error comes from their scatter by the delta method, and is widened by Student's factor. It
    takes the directions as independent.

    Examples
    --------
    >>> round(float(axial_mean([80, -84]).mean))
    88
    """
    from scipy.special import stdtrit

    angle, weight = map(np.atleast_1d, broadcast(azimuths=azimuths, weights=weights))
    if (weight < 0).any():
        raise InputError(f"weights must not be negative, but one is {np.nanmin(weight):g}")
    weight = np.where(np.isnan(angle + weight), 0.0, weight)
    turn = np.exp(2j * np.radians(np.nan_to_num(angle)))
    count = np.count_nonzero(weight, axis=-1)
    with np.errstate(invalid="ignore", divide="ignore"):
        weight = weight / weight.sum(axis=-1, keepdims=True)
        total = (weight * turn).sum(axis=-1, keepdims=True)
        total = np.where(np.abs(total) > 1e-12, total, np.nan)
        freedom = 1 / (weight**2).sum(axis=-1) - 1
        variance = ((weight * (turn / total).imag) ** 2).sum(axis=-1) * (1 + 1 / freedom)
        error = np.degrees(np.sqrt(variance) / 2) * stdtrit(freedom, 0.97725) / 2
    return AxialMean(
        mean=wrap_axial(np.degrees(np.angle(total[..., 0])) / 2),
        error=np.where(count > 1, np.minimum(error, 45), np.nan)[()],
        resultant=np.nan_to_num(np.abs(total[..., 0])),
        count=count,
    )
