"""The two flexural waves, and the band in which nothing else disturbs them.

Spectra are (4 components, depths, receivers, frequencies), and zero at a receiver that is left out.
"""

from typing import NamedTuple

import numpy as np

from .._arguments import Array
from ._screen import FASTEST_SHEAR
from ._slowness import PhaseFit, fit_phases, smoothed

_SCATTER = 0.25  # radians, by which one wave's phases may leave their line
_CROSS = 0.02  # of the two waves' power, that may be left across them beyond the noise
# The logarithm of their amplitudes' ratio may be this, and this much for each radian of their lag.
_UNEQUAL, _UNEQUAL_PER_RADIAN = 0.06, 0.3
_RISE = 0.03  # by which a flexural slowness may seem to grow toward low frequencies
_STRAY = 0.15  # the share of another wave that those rules let pass
_LOUD = 4.0  # times the power of the noise
_LOPSIDED = 0.005  # of the power
_FAINT = 1e-4  # of the peak's power


class Flexural(NamedTuple):
    """The first of each pair is polarised at `angle`, in degrees."""

    angle: Array
    angle_error: Array
    least_cross: Array
    most_cross: Array
    curves: PhaseFit  # (2, depths, frequencies)
    lag: Array  # (depths, frequencies): the size of their difference in phase, in radians
    lead: Array  # (depths, frequencies): the first's lead in phase, as a unit complex number
    is_lopsided: Array  # xy and yx differ by a wave, and not by noise
    band: Array  # (depths, frequencies)
    stray: Array  # (depths, frequencies): another wave's likely amplitude, over theirs


def _power(spectra: Array) -> Array:
    return (spectra.real**2 + spectra.imag**2).sum(axis=-2)


def _both_ways(spectra: Array) -> Array:
    """The power in the weaker direction. A Stoneley wave that leaks in has one direction only."""
    xx, xy, yx, yy = spectra
    first = _power(xx) + _power(xy)
    second = _power(yx) + _power(yy)
    mixed = np.abs((xx * yx.conj() + xy * yy.conj()).sum(axis=-2))
    return smoothed(first + second - np.hypot(first - second, 2 * mixed)).clip(0) / 2


def _about(peak: Array, good: Array) -> Array:
    """The run of good frequencies that holds each depth's peak."""
    runs = np.cumsum(~good, axis=-1)
    return good & (runs == np.take_along_axis(runs, peak, -1)) & np.take_along_axis(good, peak, -1)


def _angle(a: Array, b: Array, weights: Array) -> Array:
    moments = 2 * (a * b.conj()).real.sum(axis=-2), _power(a) - _power(b)
    return np.arctan2(*(np.vecdot(weights, each) for each in moments)) / 4


def _is_pure(pair: Array, curves: PhaseFit, lag: Array, excess: Array, used: Array) -> Array:
    """Where they are two plane waves, alike but for their lag, with nothing across them."""
    ratios = np.log(np.abs(pair[1] / pair[0]))
    unequal = np.sqrt(smoothed(np.nansum(ratios**2, axis=-2) / used.sum(axis=-1)[:, None]))
    noise = np.hypot(*curves.scatter)
    return (
        (curves.scatter < _SCATTER).all(axis=0)
        & (unequal < _UNEQUAL + _UNEQUAL_PER_RADIAN * lag + noise)
        & (smoothed(excess) < _CROSS * smoothed(_power(pair).sum(axis=0)))
    )


def _stray(power: Array, noise: Array, band: Array) -> Array:
    """What ended the band at its foot, if that was no noise, is taken to go on into it."""
    foot = band.argmax(axis=-1)[:, None]
    at_foot = np.take_along_axis(power, foot, -1)
    below = np.where(np.arange(band.shape[-1]) < foot, power - _LOUD * noise, 0)
    is_loud = below.max(axis=-1, keepdims=True) > at_foot / 2
    return is_loud * _STRAY * np.sqrt(at_foot / power).clip(max=1)


def flexural_waves(spectra: Array, turns: Array, used: Array) -> Flexural:
    """`turns` are radians between neighbouring receivers, for each s/m, at each frequency."""
    xx, xy, yx, yy = spectra
    a, b, mean, k = (xx - yy) / 2, (xy + yx) / 2, (xx + yy) / 2, (xy - yx) / 2
    skew = _power(k)
    common = _power(mean)
    uneven = np.abs(smoothed((k[:, 1:] * k[:, :-1].conj()).sum(axis=-2)))
    strength = _both_ways(spectra)
    peak = strength.argmax(axis=-1)[:, None]
    shares = strength / np.take_along_axis(strength, peak, -1)
    weights = shares * _about(peak, shares > _FAINT)
    angle = _angle(a, b, weights)
    cos, sin = (each(2 * angle)[:, None, None] for each in (np.cos, np.sin))
    along = a * cos + b * sin
    pair = np.array([mean + along, mean - along])
    split = _power(along)
    cross = _power(b * cos - a * sin)

    steps = smoothed((pair[..., 1:, :] * pair[..., :-1, :].conj()).sum(axis=(0, -2)))
    # Of the aliases at the peak, the fastest that a wave away from the source can have.
    near = -np.angle(np.take_along_axis(steps, peak, -1)) % (2 * np.pi) / turns[peak]
    curves = fit_phases(pair, turns, near[:, 0], used)
    lags = np.angle(pair[1] * pair[0].conj())
    lag = np.sqrt(smoothed((lags**2).sum(axis=-2) / used.sum(axis=-1)[:, None]))
    good = _is_pure(pair, curves, lag, cross - skew, used) & (shares > _FAINT)
    slowness = smoothed(curves.slowness.mean(axis=0))
    error = curves.error.mean(axis=0)
    good &= slowness > FASTEST_SHEAR
    # A flexural wave is fastest at its lowest frequencies. What is slower there is another wave.
    is_below = np.arange(len(turns)) <= peak
    bound = np.where(_about(peak, good) & is_below, slowness + error, np.inf)
    least = np.minimum.accumulate(bound[:, ::-1], axis=-1)[:, ::-1]
    band = _about(peak, good & ~(is_below & (slowness - error > (1 + _RISE) * least)))

    total = np.vecdot(band, split + cross + skew + common)
    signal = np.vecdot(weights, split - cross)
    count = used.sum(axis=-1)
    random = np.vecdot(weights**2, split * smoothed(cross)) / (2 * count)
    # Another wave could lie as much along the signal as it does across it.
    unseen = np.vecdot(weights, cross - skew).clip(0) * signal / 4
    return Flexural(
        angle=np.degrees(angle),
        angle_error=np.degrees(np.sqrt(random + unseen) / (2 * signal)).clip(max=45),
        least_cross=np.vecdot(band, cross + skew) / total,
        most_cross=np.vecdot(band, split + skew) / total,
        curves=curves,
        lag=lag,
        lead=np.exp(1j * np.angle((pair[0] * pair[1].conj()).sum(axis=-2))),
        is_lopsided=np.vecdot(weights, uneven)
        > np.maximum(np.vecdot(weights, skew) / 2, _LOPSIDED * np.vecdot(weights, split + common)),
        band=band,
        stray=_stray(smoothed(_power(pair).sum(axis=0)), 4 * smoothed(skew), band),
    )
