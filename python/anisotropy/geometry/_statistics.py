"""Mean lines and planes, over all the data or over intervals of depth."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import Array, choice, floats, limit_result, number, positive
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Degrees,
    Flags,
    Floats,
    Integers,
    Metres,
    Result,
)
from ._lines import unit_vectors


class Orientations(Result):
    """The statistics of lines, or of poles, in each interval of depth.

    Attributes
    ----------
    top, bottom : ndarray
        The interval's ends in metres, or NaN if no depths were given.
    count : ndarray
        The number of lines.
    mean : ndarray, shape (..., 3)
        A unit vector, by its downward end. It is NaN in an empty interval.
    error : ndarray
        The mean's standard error in degrees, from the scatter. It is NaN for one line.
    eigenvalues : ndarray, shape (..., 3)
        Those of the orientation matrix, largest first. They sum to one, so that random lines give a
        third each.
    axes : ndarray, shape (..., 3, 3)
        Each row is the unit vector of one eigenvalue.
    kept : ndarray of bool
        Whether there are enough lines, and the largest eigenvalue reaches its threshold.
    """

    _batch_field = "count"
    _summary = ("count", "error", "kept")

    top: Metres
    bottom: Metres
    count: Integers
    mean: Floats
    error: Degrees
    eigenvalues: Floats
    axes: Floats
    kept: Flags


def intervals(depths: ArrayLike, length: float) -> tuple[Array, Array]:
    """The tops of intervals, at multiples of `length`, and each depth's interval; -1 for NaN."""
    steps = np.floor(floats("depths", depths).ravel() / positive("length", length))
    known = steps[~np.isnan(steps)]
    first, last = (known.min(), known.max()) if known.size else (0, -1)
    limit_result("the intervals", 1000 * (last - first))
    return length * np.arange(first, last + 1), np.nan_to_num(steps - first, nan=-1).astype(int)


@labelled()
def orientations(
    lines: ArrayLike,
    depths: ArrayLike | None = None,
    *,
    length: float = 200.0,
    method: str = "bingham",
    min_count: int = 1,
    min_eigenvalue: float = 0.0,
) -> Orientations:
    """Find the mean and the spread of lines, in all or by intervals of depth.

    Parameters
    ----------
    lines : array_like, shape (n, 3)
        Directions, or the poles of planes. Those with NaN are skipped.
    depths : array_like, shape (n,), optional
        In metres. Without them, the result is of all the lines.
    length : float, default: 200
        The length of an interval, in metres.
    method : {"bingham", "fisher"}, default: "bingham"
        The mean is the matrix's first axis, or the vector mean of the lines' ends on one side.
    min_count : int, default: 1
        The fewest lines of an interval that is kept.
    min_eigenvalue : float, default: 0
        The least first eigenvalue of an interval that is kept.

    Returns
    -------
    Orientations
        With one item for each interval.

    Notes
    -----
    The orientation matrix is the mean of :math:`n n^T` over the lines :math:`n`. Boness & Zoback
    (2006) take Bingham means of fast directions over 3 m, kept at 0.9. They take Fisher means of
    beds over 10 m, kept with four beds and 0.9, and the matrix of fractures over 200 m.
    """
    choice("method", method, ("bingham", "fisher"))
    units = unit_vectors("lines", lines).reshape(-1, 3)
    tops, which = (
        (np.full(1, np.nan), np.zeros(len(units), int))
        if depths is None
        else intervals(depths, length)
    )
    if len(which) != len(units):
        raise InputError(
            f"depths must have one value for each of {len(units)} lines, not {len(which)}"
        )
    used = (which >= 0) & ~np.isnan(units[:, 0])
    units, which = units[used], which[used]
    count = np.bincount(which, minlength=len(tops))

    def average(columns: Array) -> Array:
        return (
            np.column_stack([np.bincount(which, c, len(tops)) for c in columns.T])
            / np.where(count, count, np.nan)[:, None]
        )

    principal = _core.principal_axes(
        average(units[:, [0, 1, 2, 1, 0, 0]] * units[:, [0, 1, 2, 2, 2, 1]]), 1
    )
    values, mean = principal["values"], principal["axes"][:, 0]
    if method == "fisher":
        mean = unit_vectors(
            "the mean", average(units * np.sign((units * mean[which]).sum(axis=1, keepdims=True)))
        )
        mean = np.where(mean[:, 2:] < 0, -mean, mean)
    spread = np.degrees(
        np.sqrt((1 - values[:, 0]).clip(0) / np.where(count > 1, count - 1, np.nan))
    )
    kept = (count >= max(number("min_count", min_count), 1)) & (
        values[:, 0] >= number("min_eigenvalue", min_eigenvalue, 0, 1) - 1e-12
    )
    found = Orientations(
        top=tops,
        bottom=tops + length,
        count=count,
        mean=mean,
        error=spread,
        eigenvalues=values,
        axes=principal["axes"],
        kept=kept,
    )
    return found[0] if depths is None else found
