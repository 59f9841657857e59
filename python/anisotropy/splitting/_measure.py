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

    Attributes
    ----------
    fast, delay : the eigenvalue method's minimum, refined between the nodes. `fast` is in
        [-90, 90), clockwise from the first component.
    fast_error, delay_error : standard errors. The spectrum of the corrected minor component is
        propagated through the curvature of the minimum, and widened by Student's factor. They are
        the F-test's errors where the minimum has no curvature, as with no delay.
    correlation_fast, correlation_delay, correlation : the correlation method's best node, and the
        absolute correlation coefficient there.
    polarization : azimuth of the corrected motion, in [-90, 90).
    rectilinearity : 1 - λ2/λ1 of the corrected motion.
    snr : peak of the corrected major component over the minor one's standard deviation.
    period : dominant period of the corrected major component.
    quality : from 1 (split) to -1 (null), by Wüstefeld et al. (2010) on both methods' best nodes.
    null : `quality` is below -0.7.
    accepted : passes the `Acceptance` rule.
    at_edge : the best node is at the largest delay, so that the minimum may lie beyond it.
    ambiguous : the F-test's 95% region has separate parts. The errors describe only the best.
    cycle_skip : one of the methods has likely matched the wrong swing of the pulse.
    f_test_fast_error, f_test_delay_error : a quarter of the width of the F-test's 95% region, as
        other programs report it.
    degrees_of_freedom : of the corrected minor component, by Walsh et al. (2013).
    window_start, window_end, max_delay : as used, rounded to samples.
    status : "ok", or why the numbers are NaN: "not_finite", "dead_channel", "outside_record".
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
    """The fast direction and delay that make the particle motion most nearly linear.

    Parameters
    ----------
    north, east : (..., samples)
        Band-passed components. Any leading axes are a batch.
    sampling_rate : Hz.
    window : (start, end)
        Seconds after the first sample. Each is one number, or one for each record.
    max_delay : seconds
        The record must go on this long after the window.
    angle_step : degrees between trial fast directions.
    acceptance : thresholds for `accepted`.
    workers : threads; -1 for every core.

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
