"""From the traces of one shot point to one clean trace at each depth."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import SMALLEST, Array, finite, number, per_item, positive
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Floats,
    Metres,
    Result,
)
from ..traces import bandpass, velocity_fan
from ..traces._fan import remove_hum
from ..traces._filters import check_band, detrend, float_traces, taper

FEWEST_LEVELS, MOST_LEVELS = 16, 1500


class Section(Result):
    """One shot's filtered and stacked traces, from the top down.

    Attributes
    ----------
    traces : ndarray, shape (levels, samples)
        Dead and noisy levels are left out.
    depths : ndarray, shape (levels,)
        In metres below the well head.
    sampling_rate : float
        In Hz.
    start : float
        The time of the first sample after the shot, in seconds.
    band : (float, float)
        The corners of the filter, in Hz.
    dropped : ndarray
        The depths of the levels that were left out.
    hum : tuple of float
        The mains frequencies that were removed, in Hz.
    """

    _batch_field = "depths"
    _shared = ("sampling_rate", "start", "band", "dropped", "hum")
    _summary = ("depths", "band", "dropped", "hum")

    traces: Floats
    depths: Metres
    sampling_rate: float
    start: float
    band: tuple[float, float]
    dropped: Floats
    hum: tuple[float, ...]

    @property
    def times(self) -> Array:
        """The samples' times, in seconds after the shot."""
        return self.start + np.arange(self.traces.shape[1]) / self.sampling_rate

    @property
    def spacing(self) -> float:
        """The usual distance between levels, in metres."""
        return float(np.median(np.diff(self.depths)))

    def fan(self, velocity: float) -> tuple[Array, Array]:
        """Part the body waves from the tube waves with an f-k fan, as the paper does.

        Parameters
        ----------
        velocity : float
            The apparent velocity at the fan's edge, in m/s.

        Returns
        -------
        body, tube : ndarray, shape (levels, samples)
            The two parts, which add up to the traces.
        """
        from scipy.interpolate import make_interp_spline

        steps = round(np.ptp(self.depths) / self.spacing)
        even = np.linspace(self.depths[0], self.depths[-1], min(steps, 4 * MOST_LEVELS) + 1)
        filled = make_interp_spline(self.depths, self.traces, k=1)(even)
        fast, _ = velocity_fan(
            filled, self.sampling_rate, spacing=even[1] - even[0], velocity=velocity
        )
        fast = make_interp_spline(even, fast, k=1)(self.depths)
        return fast, self.traces - fast


def _sound(levels: Array, depths: Array) -> Array:
    """Traces whose size is near their neighbours'."""
    from scipy.ndimage import median_filter

    order = np.argsort(depths, kind="stable")
    usual = np.empty(len(levels))
    usual[order] = median_filter(levels[order], 11, mode="mirror")
    return (levels > usual / 5) & (levels < 4 * usual)


@labelled("traces")
def prepare(
    traces: ArrayLike,
    depths: ArrayLike,
    sampling_rate: float,
    *,
    band: tuple[float, float],
    monitor: ArrayLike = 1.0,
    records: ArrayLike = 0,
    start: float = 0.0,
) -> Section:
    """Scale, clean, band-pass and stack the traces of one shot point.

    Parameters
    ----------
    traces : array_like, shape (traces, samples)
        The hydrophones' records.
    depths : array_like, shape (traces,)
        Metres below the well head. Traces at one depth are stacked.
    sampling_rate : float
        In Hz.
    band : (float, float)
        The corners of the filter, in Hz.
    monitor : array_like, default: 1
        The source's strength for each trace, by which the trace is divided.
    records : array_like, default: 0
        A number for each trace's impact. Without a monitor, impacts differ in size, so a trace is
        judged dead or noisy only beside others of its own impact.
    start : float, default: 0
        The time of the first sample after the shot, in seconds.

    Returns
    -------
    Section
    """
    samples = float_traces(traces)
    rate = positive("sampling_rate", sampling_rate)
    where = finite("depths", depths)
    band = check_band(band, rate)
    if samples.ndim != 2 or where.shape != samples.shape[:1] or samples.shape[1] < 32:
        raise InputError(
            "traces and depths must have shapes (n, 32 samples or more) and (n,), not "
            f"{samples.shape} and {where.shape}"
        )
    strength = per_item("monitor", monitor, where.shape)
    labels = per_item("records", finite("records", records), where.shape)
    live = (np.ptp(samples, axis=1) > 0) & (strength > SMALLEST)
    if not live.any():
        raise InputError("every trace is flat, holds NaN, or has no monitor above zero")
    cleaned, hum = remove_hum(detrend(samples[live] / strength[live, None]), rate, 2 * band[1])
    count = samples.shape[1]
    cleaned = bandpass(cleaned * taper(count, count // 200, count // 20), rate, band)
    sound = np.ones(len(cleaned), bool)
    for label in np.unique(labels[live]):
        own = labels[live] == label
        sound[own] = _sound(cleaned[own].std(axis=1), where[live][own])
    levels, which = np.unique(where[live][sound].round(2), return_inverse=True)
    if not FEWEST_LEVELS <= len(levels) <= MOST_LEVELS:
        raise InputError(
            f"a section needs {FEWEST_LEVELS} to {MOST_LEVELS:,} sound levels, and this has "
            f"{len(levels)}: check the depths"
        )
    stacked = np.zeros((len(levels), count))
    np.add.at(stacked, which, cleaned[sound])
    dropped = np.setdiff1d(where.round(2), levels)
    return Section(
        traces=stacked / np.bincount(which)[:, None],
        depths=levels,
        sampling_rate=rate,
        start=number("start", start),
        band=band,
        dropped=dropped,
        hum=tuple(hum),
    )
