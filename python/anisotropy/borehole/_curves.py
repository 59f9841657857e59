"""What two flexural dispersion curves say of the rock. Arrays end in frequencies."""

from typing import NamedTuple

import numpy as np

from .._arguments import Array
from ._flexural import Flexural
from ._slowness import smoothed

# In an 8 in hole the curves are flat up to about this many Hz for each m/s of shear velocity.
_FLAT = 1.2
# Its rise above its foot: within which it is flat, and past which it says little of the rock.
_LEVEL, _STEEP = 0.05, 0.2
_FOOT_ERROR, _WANTED_ERROR = 0.014, 0.0035  # shares of the slowness
_FINEST = 5e-4  # of the slowness: no frequency counts for more than this error gives it
_FEWEST = 3  # frequencies
_SIGNIFICANT = 4.0  # errors, of a split that is searched for among the bands
_NEAREST_SOURCE, _FARTHEST_SOURCE = 1.5, 5.5  # metres from the array's middle
_BAND_STEPS = 24


class Split(NamedTuple):
    """Splits are shares of the mean slowness, and positive where the second wave is the slower."""

    slowness: Array  # (2, depths), and NaN where there is no band
    error: Array  # from the noise alone
    bias: Array  # a share of the slowness, that another wave may add to either
    rise: Array  # of the curves across the band, as a share
    top: Array
    is_delayed: Array  # the waves are as far apart as their slownesses imply
    least_split: Array  # that their lag implies, however far away the source is
    least_above: Array  # the significant splits above `top`, or zero
    most_above: Array


def _first(flags: Array) -> Array:
    """The index of the first that is true, or else the last."""
    return np.where(flags.any(axis=-1), flags.argmax(axis=-1), flags.shape[-1] - 1)[:, None]


def _flat_part(slowness: Array, weights: Array, frequencies: Array) -> Array:
    """The foot of the band, and more where the foot alone is too weak to measure."""
    known = np.cumsum(weights, axis=-1)
    means = np.cumsum(np.where(weights > 0, weights * slowness, 0), axis=-1) / known
    is_enough = np.cumsum(weights > 0, axis=-1) >= _FEWEST
    has_foot = known > _FOOT_ERROR**-2
    foot = np.take_along_axis(means, _first(is_enough & has_foot), -1)
    wanted = _first(is_enough & (known > _WANTED_ERROR**-2))
    rise = np.where(has_foot, smoothed(slowness) / foot - 1, 0)
    level = _first((rise > _LEVEL) | (frequencies > _FLAT / foot))
    return np.arange(len(frequencies)) <= np.maximum(
        level, np.minimum(wanted, _first(rise > _STEEP))
    )


def _extremes(splits: Array, weights: Array) -> tuple[Array, Array]:
    """The least and the greatest significant mean over any band of a ladder."""
    count = weights.shape[-1]
    edges = np.unique(np.geomspace(count / 30, count, _BAND_STEPS).astype(int)) - 1
    sums, totals = (np.cumsum(each, axis=-1)[:, edges] for each in (weights * splits, weights))
    sums, totals = (each[:, :, None] - each[:, None] for each in (sums, totals))
    means = np.where((totals > 0) & (sums**2 > _SIGNIFICANT**2 * totals), sums / totals, 0)
    return means.min(axis=(1, 2)), means.max(axis=(1, 2))


def _has_right_sense(waves: Flexural, weights: Array, turns: Array) -> Array:
    """Whether the slower wave is also the later. `turns` are radians of lag for each metre."""
    metres = np.linspace(_NEAREST_SOURCE, 2 * _FARTHEST_SOURCE, 12)[:, None, None]
    weighted = weights * np.nan_to_num(waves.lead)
    predicted = np.exp(1j * turns * metres)
    right, wrong = (
        np.vecdot(each, weighted).real.max(axis=0) for each in (predicted, predicted.conj())
    )
    return right > wrong - 0.05


def split_of(waves: Flexural, frequencies: Array, highest: float | None, aperture: float) -> Split:
    """The slownesses are measured up to `highest`, in Hz, or else over the curves' flat part."""
    slowness = np.where(waves.band, waves.curves.slowness, np.nan)
    mean = slowness.mean(axis=0)
    errors = np.maximum(waves.curves.error / mean, _FINEST)
    weights = np.nan_to_num(1 / (errors**2).sum(axis=0))
    if highest is None:
        is_low = _flat_part(waves.curves.slowness.mean(axis=0), weights, frequencies)
    else:
        is_low = frequencies <= highest
    low = weights * is_low
    low /= np.where(np.count_nonzero(low, axis=-1) >= _FEWEST, low.sum(axis=-1), np.nan)[:, None]
    both = np.vecdot(low, np.nan_to_num(slowness))
    wavenumber = 2 * np.pi * (low @ frequencies) * both.mean(axis=0)
    lag = np.vecdot(low, np.nan_to_num(waves.lag))
    expected = wavenumber * np.abs(both[1] - both[0]) / both.mean(axis=0) * _NEAREST_SOURCE
    turns = 2 * np.pi * frequencies * (both[1] - both[0])[:, None]
    curve = np.where(low > 0, smoothed(waves.curves.slowness.mean(axis=0)), np.nan)
    splits = np.nan_to_num((slowness[1] - slowness[0]) / mean)
    return Split(
        both,
        np.sqrt(np.vecdot(low**2, np.nan_to_num(errors * mean) ** 2)),
        np.vecdot(low, np.nan_to_num(waves.stray)) / (wavenumber * aperture),
        np.fmax.reduce(curve, axis=-1) / np.fmin.reduce(curve, axis=-1) - 1,
        np.where(np.isnan(both[0]), np.nan, (frequencies * (low > 0)).max(axis=-1)),
        (lag > expected.clip(max=1)) & _has_right_sense(waves, low, turns),
        lag / (wavenumber * _FARTHEST_SOURCE),
        *_extremes(splits, weights * ~is_low),
    )
