"""Finding where the shear wave begins."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, floats, per_item, positive, series
from .._errors import InputError
from .._labels import labelled

_FEWEST = 4  # samples on either side of a change


def _log_spread(motion: Array) -> Array:
    """For each k, k times the log-determinant of the covariance of the first k samples."""
    x, y = motion
    count = np.arange(1, len(x) + 1)
    mean_x, mean_y, xx, xy, yy = np.cumsum([x, y, x * x, x * y, y * y], axis=1) / count
    xx, xy, yy = xx - mean_x**2, xy - mean_x * mean_y, yy - mean_y**2
    # Smooth traces look linear over a few samples, which must not pass for a change.
    floor = 0.05 * (xx + yy) + 1e-6
    return count * np.log((xx + floor) * (yy + floor) - xy**2)


def _onset(motion: Array, low: int, high: int) -> float:
    reach = (high - low) // 2
    first = max(low - reach, 0)
    motion = floats("the record", motion[:, first : high + reach + 1])
    low = max(low - first, _FEWEST)
    if motion.shape[1] < low + _FEWEST or not np.ptp(motion, axis=1).max() > 0:
        return np.nan
    motion = motion - motion[:, :low].mean(axis=1, keepdims=True)
    size = np.hypot(*motion)
    # Stop just past the peak, or the end of the pulse would be the greater change.
    end = low + int(size[low:].argmax()) + _FEWEST
    motion = motion[:, :end] / size.max()
    cost = _log_spread(motion)[:-1] + _log_spread(motion[:, ::-1])[-2::-1]
    candidates = cost[low - 1 : min(high - first, motion.shape[1] - _FEWEST)]
    return first + low + int(candidates.argmin()) if candidates.size else np.nan


@labelled("north", "east")
def refine_pick(
    north: ArrayLike, east: ArrayLike, sampling_rate: float, *, pick: ArrayLike, reach: float
) -> Array:
    """Move a rough pick to the time at which the particle motion changes most.

    Parameters
    ----------
    north, east : array_like, shape (..., samples)
        Components without a zero-phase filter, which would smear the onset backward.
    sampling_rate : float
        In Hz.
    pick : array_like
        Seconds after the first sample, for all records or for each.
    reach : float
        The most that a pick may move, in seconds.

    Returns
    -------
    ndarray, shape (...)
        Seconds after the first sample. It is NaN for a record that has NaN, no motion or no samples
        near its pick.

    Notes
    -----
    The record is parted where the two parts' covariance matrices best explain it, by Akaike's
    criterion. A change of size, direction or ellipticity therefore counts.
    """
    north, east = series(north=north, east=east)
    rate = positive("sampling_rate", sampling_rate)
    batch = north.shape[:-1]
    span = min(positive("reach", reach) * rate, north.shape[-1])
    if span < 2:
        raise InputError(f"reach is {reach:g} s: it must be at least two samples, {2 / rate:g} s")
    refined = np.full(batch, np.nan)
    for index, time in zip(np.ndindex(batch), per_item("pick", pick, batch), strict=True):
        if 0 <= time <= north.shape[-1] / rate:
            motion = np.stack([north[index], east[index]])
            refined[index] = _onset(motion, round(time * rate - span), round(time * rate + span))
    return refined[()] / rate
