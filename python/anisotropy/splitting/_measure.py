"""The measurement of splitting in one window."""

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import thread_count
from .._labels import labelled
from .._result import (
    Degrees,
    Flags,
    Floats,
    Result,
    Seconds,
    Texts,
    shaped,
)
from ._quality import Acceptance, thresholds
from ._search import STATUSES, Search


class Measurement(Result):
    """Splitting by the eigenvalue method, checked by the correlation method.

    Each field has the shape of the batch. Directions are in degrees in [-90, 90), clockwise from
    the first component. Times are in seconds.

    Attributes
    ----------
    fast, delay : ndarray
        The eigenvalue method's minimum, refined between the nodes.
    fast_error, delay_error : ndarray
        Standard errors. Where the minimum has no curvature, as with no delay, they are the
        F-test's.
    correlation_fast, correlation_delay, correlation : ndarray
        The correlation method's best node, and the absolute correlation coefficient there.
    polarization : ndarray
        The azimuth of the corrected motion.
    rectilinearity : ndarray
        1 - λ2/λ1 of the corrected motion.
    snr : ndarray
        The peak of the corrected major component, over the minor one's standard deviation.
    period : ndarray
        The dominant period of the corrected major component.
    quality : ndarray
        From 1 for a split wave to -1 for a null, after Wüstefeld et al. (2010).
    null : ndarray of bool
        Whether `quality` is below -0.7.
    accepted : ndarray of bool
        Whether the measurement passes the `Acceptance` rule.
    at_edge : ndarray of bool
        Whether the best node is at the largest delay, so that the minimum may lie beyond it.
    ambiguous : ndarray of bool
        Whether the F-test's 95% region has separate parts. The errors describe only the best.
    cycle_skip : ndarray of bool
        Whether one of the methods has likely matched the wrong swing of the pulse.
    f_test_fast_error, f_test_delay_error : ndarray
        A quarter of the width of the F-test's 95% region, as other programs report it.
    degrees_of_freedom : ndarray
        Those of the corrected minor component, after Walsh et al. (2013).
    window_start, window_end, max_delay : ndarray
        As they were used, rounded to samples.
    status : ndarray of str
        "ok"; or why the numbers are NaN: "not_finite", "dead_channel" or "outside_record".
    """

    _summary: ClassVar[tuple[str, ...]] = (
        "fast",
        "fast_error",
        "delay",
        "delay_error",
        "quality",
        "accepted",
        "status",
    )

    fast: Degrees
    delay: Seconds
    fast_error: Degrees
    delay_error: Seconds
    correlation_fast: Degrees
    correlation_delay: Seconds
    correlation: Floats
    polarization: Degrees
    rectilinearity: Floats
    snr: Floats
    period: Seconds
    quality: Floats
    null: Flags
    accepted: Flags
    at_edge: Flags
    ambiguous: Flags
    cycle_skip: Flags
    f_test_fast_error: Degrees
    f_test_delay_error: Seconds
    degrees_of_freedom: Floats
    window_start: Seconds
    window_end: Seconds
    max_delay: Seconds
    status: Texts


@labelled("north", "east")
def measure(
    north: ArrayLike,
    east: ArrayLike,
    sampling_rate: float,
    *,
    window: tuple[ArrayLike, ArrayLike],
    max_delay: float,
    angle_step: float = 1,
    acceptance: Acceptance = Acceptance(),  # noqa: B008
    workers: int = 1,
) -> Measurement:
    r"""Measure splitting in a given window, by the eigenvalue method.

    Parameters
    ----------
    north, east : array_like, shape (..., samples)
        Band-passed components. Any leading axes are a batch.
    sampling_rate : float
        In Hz.
    window : (array_like, array_like)
        Its start and end in seconds after the first sample, for all records or for each.
    max_delay : float
        The longest delay to try, in seconds. The record must go on this long after the window.
    angle_step : float, default: 1
        Degrees between trial fast directions.
    acceptance : Acceptance, optional
        The thresholds for `accepted`.
    workers : int, default: 1
        The number of threads, or -1 for every core.

    Returns
    -------
    Measurement

    Notes
    -----
    Following Silver & Chan (1991) and Boness & Zoback (2006), the wave is taken to have been linear
    before one layer split it. The answer minimises the smaller eigenvalue of the covariance
    :math:`c` of the fast wave and the advanced slow wave:

    .. math:: \lambda_2 = (c_{ff} + c_{ss}) / 2 - \sqrt{(c_{ff} - c_{ss})^2 / 4 + c_{fs}^2}

    For the errors, the spectrum of the corrected minor component is propagated through the
    curvature of that minimum. They hold where the pulse's peak is over ten times the noise.

    Examples
    --------
    >>> from anisotropy.splitting import synthetic
    >>> north, east = synthetic(30, 0.0103, 70, sampling_rate=1000, frequency=20)
    >>> result = measure(north, east, 1000, window=(0.4, 0.6), max_delay=0.025)
    >>> print(f"{result.fast:.1f} {result.delay:.4f} {result.status}")
    30.0 0.0103 ok
    """
    search = Search.checked(north, east, sampling_rate, max_delay, angle_step)
    begin, end = search.window(window)
    unknown = np.full(len(begin), np.nan)
    fields = _core.splitting_measure(
        *search.grid, begin, end, unknown, False, thresholds(acceptance), thread_count(workers)
    )
    fields["status"] = STATUSES[fields["status"]]
    return Measurement(**shaped(search.batch, **fields))
