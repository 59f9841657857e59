"""Methods for a wave whose polarisation is known, as that of SKS is."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import Array, per_item, thread_count
from .._labels import labelled
from .._result import (
    Degrees,
    Flags,
    Result,
    Seconds,
    Texts,
    shaped,
)
from ._quality import Acceptance, thresholds
from ._search import STATUSES, Search


class TransverseMeasurement(Result):
    """Splitting by the transverse-energy method, and the splitting intensity.

    Attributes
    ----------
    fast, delay : ndarray
        The splitting that leaves the least energy normal to the polarisation, in degrees and
        seconds.
    intensity, intensity_error : ndarray
        The splitting intensity and its standard error, in seconds.
    fast_error, delay_error, f_test_fast_error, f_test_delay_error, at_edge, ambiguous, status
        As in `Measurement`.
    """

    _summary = ("fast", "fast_error", "delay", "delay_error", "intensity", "status")

    fast: Degrees
    delay: Seconds
    fast_error: Degrees
    delay_error: Seconds
    intensity: Seconds
    intensity_error: Seconds
    at_edge: Flags
    ambiguous: Flags
    f_test_fast_error: Degrees
    f_test_delay_error: Seconds
    status: Texts


@labelled("north", "east")
def measure_transverse(
    north: ArrayLike,
    east: ArrayLike,
    sampling_rate: float,
    *,
    polarization: ArrayLike,
    window: tuple[ArrayLike, ArrayLike],
    max_delay: float,
    angle_step: float = 1,
    workers: int = 1,
) -> TransverseMeasurement:
    r"""Measure the splitting of a wave whose polarisation is known, such as SKS.

    Parameters
    ----------
    north, east, sampling_rate, window, max_delay, angle_step, workers
        As in `measure`.
    polarization : array_like
        The wave's azimuth before it was split, in degrees, for all records or for each. For SKS and
        SKKS it is the back-azimuth.

    Returns
    -------
    TransverseMeasurement

    Notes
    -----
    The search is that of Silver & Chan (1991), and its errors are found as in `measure`. The
    intensity of Chevrot (2000) projects the transverse component :math:`T`, which is 90 degrees
    clockwise from the radial :math:`R`, on the radial's derivative:

    .. math:: s = -2 \sum T \dot R \Big/ \sum \dot R^2 \approx \delta t \sin 2 (\alpha - \phi)

    Here :math:`\alpha` is the polarisation, and the last form holds for a delay well under the
    period. The intensity's error comes from the spectrum of what that fit leaves.

    Examples
    --------
    >>> from anisotropy.splitting import synthetic
    >>> north, east = synthetic(30, 1, 75, sampling_rate=20, frequency=0.05, duration=80)
    >>> found = measure_transverse(north, east, 20, polarization=75, window=(15, 65), max_delay=3)
    >>> print(f"{found.fast:.0f} {found.delay:.1f} {found.intensity:.1f}")
    30 1.0 1.0
    """
    search = Search.checked(north, east, sampling_rate, max_delay, angle_step)
    direction: Array = per_item("polarization", polarization, search.batch)
    begin, end = search.window(window)
    unknown = np.isnan(direction)
    begin = np.where(unknown, -1, begin)
    kernel = _core.splitting_measure(
        *search.grid, begin, end, direction, True, thresholds(Acceptance()), thread_count(workers)
    )
    kernel["status"] = np.where(unknown, "not_finite", STATUSES[kernel["status"]])
    fields = {name: kernel[name] for name in TransverseMeasurement.__annotations__}
    return TransverseMeasurement(**shaped(search.batch, **fields))
