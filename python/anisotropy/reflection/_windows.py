"""Which windows of a fast and a slow trace hold the same reflection.

Arrays are shaped (traces, windows), and times, lags and errors are in samples.
"""

import numpy as np

from .._arguments import Array

_ALIKE = 0.7  # the least correlation of a window that counts
_QUIET = 1e-6  # the least share of the strongest window's energy
# These three were set on synthetic traces with noise in the signal's band. Such noise seldom
# correlates as well as _CERTAIN, and about a third or more of its windows are not alike.
_CERTAIN = 0.95
_LOUDER = 1.5
_NOISE_PER_UNLIKE = 3
# The least and the greatest γ that can join two windows. It is negative where a layer's fast
# direction lies across that of the rock above. Dry cracks of density 0.1 give about 0.15.
_SLOPES = -0.1, 0.25


def reflections(correlation: Array, energy: Array) -> Array:
    """The windows that are alike, but for those that may be so by chance.

    Windows that are not alike show how loud the noise is, and about how many windows it fills.
    """
    is_heard = energy > _QUIET * np.nan_to_num(energy).max(axis=1, keepdims=True)
    is_alike = is_heard & (correlation > _ALIKE)
    is_unlike = is_heard & ~is_alike
    noise = np.where(is_unlike, energy, 0).max(axis=1, keepdims=True)
    strength = np.where(is_heard, energy * np.nan_to_num(correlation / (1 - correlation)), np.inf)
    rank = strength.argsort(axis=1).argsort(axis=1)
    is_weak = rank < _NOISE_PER_UNLIKE * is_unlike.sum(axis=1, keepdims=True)
    return is_alike & ~(is_weak & (energy < _LOUDER * noise) & (correlation < _CERTAIN))


def longest_chain(time: Array, lag: Array, error: Array, correlation: Array) -> Array:
    """The windows of the best chain whose delay changes no faster than rock allows.

    In noise, a window may match another reflection or another cycle. One whose time is NaN joins
    no chain.
    """
    traces = np.arange(len(time))
    total = np.where(np.isnan(time), 0, -np.log(1.01 - correlation))
    before = np.full(time.shape, -1)
    for last in range(1, time.shape[1]):
        span = time[:, last, None] - time[:, :last]
        rise = lag[:, last, None] - lag[:, :last]
        slack = 1 + 2 * (error[:, last, None] + error[:, :last])
        joins = (rise > _SLOPES[0] * span - slack) & (rise < _SLOPES[1] * span + slack)
        offers = np.where(joins, total[:, :last], 0)
        best = offers.argmax(axis=1)
        total[:, last] += offers[traces, best]
        before[:, last] = np.where(joins[traces, best], best, -1)
    kept = np.zeros(time.shape, bool)
    link = total.argmax(axis=1)
    while (open_ended := link >= 0).any():
        kept[traces[open_ended], link[open_ended]] = True
        link = np.where(open_ended, before[traces, link], -1)
    return kept
