"""The band, windows and largest delay for the eigenvalue method, in seconds of the record."""

import math

import numpy as np

from .._arguments import Array
from ..splitting._auto import USUAL_MAX_DELAY
from ..traces import bandpass, dominant_period
from ._task import Unmeasurable

Band = tuple[float, float]

_TELESEISMIC_BANK = [(0.01, 0.1), (0.02, 0.125), (0.02, 0.2), (0.04, 0.25), (0.05, 0.4)]
# Three octaves wide, since a narrower band rings and invites a cycle skip.
_LOCAL_BANK = [(2.0**k / 8, 2.0**k) for k in range(-3, 24)]
_GRID = 10


def _centre_period(band: Band) -> float:
    return 1 / math.sqrt(band[0] * band[1])


def _between(motion: Array, rate: float, start: float, end: float) -> Array:
    return motion[:, max(round(start * rate), 0) : max(round(end * rate), 0)]


def choose_band(motion: Array, rate: float, pick: float, teleseismic: bool) -> Band:
    """The band of the bank with the best ratio of signal after the pick to noise before it."""
    room = min(pick, motion.shape[1] / rate - pick)
    trials = []
    for band in _TELESEISMIC_BANK if teleseismic else _LOCAL_BANK:
        period = _centre_period(band)
        if band[1] > 0.45 * rate or 2.5 * period > room:
            continue
        # Only the part that the two measures need, with room for the filter to settle.
        first = max(round((pick - 24 * period) * rate), 0)
        part = bandpass(motion[:, first : round((pick + 16 * period) * rate)], rate, band)
        at = pick - first / rate
        signal = _between(part, rate, at - 0.5 * period, at + 2.5 * period) ** 2
        # The P coda just before the pick counts as noise, however quiet the record was earlier.
        noise = max(
            np.mean(_between(part, rate, at - back * period, at - 1.2 * period) ** 2)
            for back in (3, 10)
        )
        ratio = signal.mean() / max(noise, 1e-12 * signal.mean(), 1e-300)
        trials.append((math.sqrt(ratio), math.sqrt(signal.sum(axis=0).max()), band))
    if not trials:
        raise Unmeasurable("record_too_short", "too little lies about the pick to choose a band")
    # A band far out on the pulse's flank can be clean, and yet hold almost none of it.
    clear = min(3.0, max(ratio for ratio, _, _ in trials))
    loudest = max(peak for ratio, peak, _ in trials if ratio >= clear)
    return max(trial for trial in trials if trial[1] >= 0.7 * loudest)[2]


def find_period(motion: Array, rate: float, pick: float, band: Band) -> float:
    """The dominant period just after the pick, in a stretch that itself follows the period."""
    period = _centre_period(band)
    for _ in range(2):
        part = _between(motion, rate, pick - period, pick + 3 * period + 8 / rate)
        period = float(np.clip(dominant_period(part, rate), 1 / band[1], 1 / band[0]))
        if math.isnan(period):
            raise Unmeasurable("dead_channel", "the record is flat at the pick")
    return period


def choose_max_delay(period: float, rate: float) -> float:
    return max(min(2 * period, USUAL_MAX_DELAY), 4 / rate)


def choose_windows(
    period: float, pick: float, max_delay: float, duration: float
) -> tuple[Array, Array]:
    """Starts and ends of windows that hold both waves at every trial delay.

    One wave alone is linear: a window or a delay that loses the other makes a false minimum.
    """
    starts = pick - max_delay - period * np.linspace(0.8, 0.0, _GRID)
    ends = pick + max_delay + period * np.linspace(1.0, 2.0, _GRID)
    # With none that fits, the shortest is kept, to be refused for what it lacks.
    starts = starts[starts >= min(0, starts[-1])]
    ends = ends[ends <= max(duration - max_delay, ends[0])]
    return starts, ends
