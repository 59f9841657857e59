"""The measurement over a grid of windows, and the choice among them."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import Array, finite, limit_result, thread_count
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Degrees,
    Floats,
    Integers,
    Result,
    Seconds,
    shaped,
)
from ._measure import Measurement
from ._quality import Acceptance, thresholds
from ._search import MIN_WINDOW, STATUSES, Search

MAX_TRIALS = 2500


class Trials(Result):
    """The eigenvalue method's answer in each window. Each field is shaped (..., starts, ends).

    Attributes
    ----------
    start, end : ndarray
        The window, in seconds after the first sample.
    fast, delay, rectilinearity : ndarray
        As in `Measurement`.
    cluster : ndarray of int
        It is 0 for the chosen cluster, counts up through the lesser ones, and is -1 for a window
        that could not be measured.
    """

    _batch_field = "fast"

    start: Seconds
    end: Seconds
    fast: Degrees
    delay: Seconds
    rectilinearity: Floats
    cluster: Integers


class WindowMeasurement(Measurement):
    """A `Measurement` in the window at the centre of the best cluster of trials.

    Attributes
    ----------
    stability : ndarray
        The share of the trials that lie in that cluster.
    fast_spread, delay_spread : ndarray
        Their rms distance from the chosen one, in degrees and seconds.
    rival_fast, rival_delay, rival_share : ndarray
        The centre and the share of the next cluster. They are NaN, NaN and 0 where none holds a
        tenth of the trials.
    trials : Trials
        Every window's answer.
    """

    _summary = (*Measurement._summary, "stability")

    stability: Floats
    fast_spread: Degrees
    delay_spread: Seconds
    rival_fast: Degrees
    rival_delay: Seconds
    rival_share: Floats
    trials: Trials


def _edges(search: Search, starts: ArrayLike, ends: ArrayLike) -> tuple[Array, Array]:
    first, last = (
        search.samples(np.atleast_1d(finite(name, times)))
        for name, times in (("starts", starts), ("ends", ends))
    )
    if first.ndim > 1 or last.ndim > 1 or not 0 < first.size * last.size <= MAX_TRIALS:
        raise InputError(
            f"starts and ends must be two lists of times that make 1 to {MAX_TRIALS:,} windows, "
            f"but their shapes are {first.shape} and {last.shape}"
        )
    search.require_length("the longest window of starts and ends", last.max() - first.min())
    both = np.concatenate([first, last])
    search.require_inside("starts, ends", both.min(), both.max())
    limit_result("the trials", 6 * first.size * last.size * math.prod(search.batch))
    return first, last


@labelled("north", "east")
def measure_windows(
    north: ArrayLike,
    east: ArrayLike,
    sampling_rate: float,
    *,
    starts: ArrayLike,
    ends: ArrayLike,
    max_delay: float,
    angle_step: float = 1,
    acceptance: Acceptance = Acceptance(),  # noqa: B008
    workers: int = 1,
) -> WindowMeasurement:
    """Measure splitting in a grid of windows, and take the answer that is stable.

    Parameters
    ----------
    north, east, sampling_rate, max_delay, angle_step, acceptance, workers
        As in `measure`.
    starts, ends : array_like
        Seconds after the first sample, the same for all records. Every start is tried with every
        end.

    Returns
    -------
    WindowMeasurement

    Notes
    -----
    The trials are clustered by average linkage. The best cluster has the greatest sum of
    rectilinearity, and the result is that of `measure` in the window nearest its centre. The window
    with the smallest errors is not taken, because errors that are chosen in that way are too small.

    Examples
    --------
    >>> from anisotropy.splitting import synthetic
    >>> north, east = synthetic(30, 0.01, 70, sampling_rate=1000, frequency=20, noise=0.002, rng=1)
    >>> result = measure_windows(
    ...     north, east, 1000, starts=[0.40, 0.42, 0.44], ends=[0.56, 0.60], max_delay=0.025
    ... )
    >>> print(f"{result.fast:.0f} {result.stability} {result.trials.fast.shape}")
    30 1.0 (3, 2)
    """
    search = Search.checked(north, east, sampling_rate, max_delay, angle_step)
    first, last = _edges(search, starts, ends)
    fields, table = _core.splitting_windows(
        *search.grid,
        first.tolist(),
        last.tolist(),
        MIN_WINDOW,
        thresholds(acceptance),
        thread_count(workers),
    )
    fields["status"] = STATUSES[fields["status"]]
    shape = (*search.batch, first.size, last.size)
    trials = Trials(
        start=np.broadcast_to(first[:, None] / search.rate, shape),
        end=np.broadcast_to(last / search.rate, shape),
        **{name: values.reshape(shape) for name, values in table.items()},
    )
    return WindowMeasurement(**shaped(search.batch, **fields), trials=trials)
