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
    fast, delay : the splitting that leaves the least energy normal to the polarisation.
    intensity : Chevrot's (2000) measure, -2 Σ T R' / Σ R'², of the radial and transverse
        components, with T 90 degrees clockwise from R. For a delay well under the period it is
        delay · sin 2(polarization - fast).
    intensity_error : its standard error, from the spectrum of what that fit leaves.

    The other fields are as in `Measurement`.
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
    """Silver & Chan's (1991) search for a wave of known polarisation, with its intensity.

    `polarization` is an azimuth for all records or for each: the back-azimuth, for SKS and SKKS.
    The other arguments are those of `measure`.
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
