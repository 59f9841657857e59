"""From cross-dipole waveforms to an anisotropy log."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, floats, number, pair, positive, series, thread_count
from .._errors import InputError
from .._labels import labelled
from .._result import (
    UNKNOWN,
    Degrees,
    Floats,
    Result,
    Texts,
    shaped,
)
from ..geometry import wrap_axial
from ._curves import split_of
from ._flexural import flexural_waves
from ._screen import casing_mute, ramp, sound_receivers
from ._slowness import Dispersion, checked_array

if TYPE_CHECKING:
    import pandas as pd

_PART_SAMPLES = 2**16  # of one component, so that a part stays in the cache
_CROSSED = 0.01  # of the slowness, by which the faster wave must become the slower
_RIPPLE = 0.05  # of the anisotropy, from the head waves that run with the flexural ones
_SURE = 3.0  # errors, which the anisotropy must exceed
_WIDEST_ERROR = 5.0  # degrees


@dataclass(frozen=True, kw_only=True)
class Quality:
    """The three rules of Boness & Zoback (2006), with their thresholds as defaults.

    A depth is kept if it passes all three. Each threshold is in per cent.

    Parameters
    ----------
    min_anisotropy : float, default: 2
        The anisotropy must exceed this.
    min_energy_difference : float, default: 50
        The least cross energy must be more than this below the greatest.
    max_cross_energy : float, default: 15
        The least cross energy must be under this share of the total.
    """

    min_anisotropy: float = 2.0
    min_energy_difference: float = 50.0
    max_cross_energy: float = 15.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            number(name, value, 0, 100)


class SonicLog(Result):
    """The two flexural waves at each depth.

    Attributes
    ----------
    angle, angle_error : ndarray
        The direction of the wave that is faster at low frequency, in degrees from X toward Y, and
        its standard error.
    fast_slowness, slow_slowness, fast_slowness_error, slow_slowness_error : ndarray
        In s/m.
    anisotropy, anisotropy_error : ndarray
        The difference of the two speeds, in per cent of their mean.
    min_cross_energy, max_cross_energy : ndarray
        As shares of the energy in the flexural band.
    low_frequency, high_frequency : ndarray
        The band in which the slownesses were measured, in Hz.
    receivers : ndarray
        The number that were used.
    kind : ndarray of str
        "isotropic"; "anisotropic", split at low frequency; "oval_hole", split only above it; or
        "crossover", where the faster wave becomes the slower, which is the mark of stress. It is
        empty where that cannot be told.
    status : ndarray of str
        "ok", or the first rule that fails: "no_data"; "asymmetric", where xy and yx differ, as
        under a reversed or weak source; "no_flexural", "low_anisotropy", "low_energy_difference" or
        "high_cross_energy"; or "uncertain", where noise or another arrival could give the
        anisotropy or turn the angle. A rejected depth keeps its numbers.
    fast_dispersion, slow_dispersion : Dispersion
        The two waves' curves.
    """

    _summary = ("angle", "anisotropy", "kind", "status")

    angle: Degrees
    angle_error: Degrees
    fast_slowness: Floats
    slow_slowness: Floats
    fast_slowness_error: Floats
    slow_slowness_error: Floats
    anisotropy: Floats
    anisotropy_error: Floats
    min_cross_energy: Floats
    max_cross_energy: Floats
    high_frequency: Floats
    kind: Texts
    status: Texts
    fast_dispersion: Dispersion
    slow_dispersion: Dispersion
    low_frequency: Floats = UNKNOWN
    receivers: Floats = UNKNOWN


def _window_gain(window: tuple[float, float] | None, times: Array) -> Array:
    if window is None:
        return np.ones(len(times))
    start, end = (number("window", each) for each in pair("window", window, "(start, end) in s"))
    if not 0 <= start < min(end, times[-1]) - 16 * times[1] or end > 2 * times[-1]:
        raise InputError(
            f"window is {start:g} to {end:g} s after the first sample: it must lie in the "
            f"record and span 16 samples. The record ends at {times[-1]:g} s"
        )
    return ramp(times - start) * ramp(end - times)


def _measured(
    data: Array, times: Array, spacing: float, highest: float | None, quality: Quality
) -> dict[str, Array]:
    """The fields of (4, depths, receivers, samples), and the curves of both waves."""
    from scipy import fft

    peaks = np.abs(data).max(axis=(2, 3))
    is_read = np.isfinite(peaks).all(axis=0) & (peaks[[0, 3]] > 1e-305).all(axis=0)
    data = np.where(is_read[:, None, None], data / peaks.max(axis=0)[:, None, None], 0)
    frequencies = fft.rfftfreq(len(times), times[1])
    offsets = spacing * np.arange(data.shape[2])
    spectra = fft.rfft(data)
    used = sound_receivers(spectra)
    mean = (spectra[0] + spectra[3]) * used[..., None]
    gain = casing_mute(mean, frequencies, times, offsets) * used[..., None]
    spectra = fft.rfft(data * gain)[..., 1:]
    frequencies = frequencies[1:]
    waves = flexural_waves(spectra, 2 * np.pi * frequencies * spacing, used)
    split = split_of(waves, frequencies, highest, offsets[-1])

    swapped = split.slowness[0] > split.slowness[1]
    both, errors = (np.where(swapped, x[::-1], x) for x in (split.slowness, split.error))
    anisotropy, error = 200 * np.array([both[1] - both[0], np.hypot(*errors)]) / both.sum(axis=0)
    lost = np.isnan(anisotropy)
    is_over = anisotropy > quality.min_anisotropy
    is_split = is_over & (anisotropy > _SURE * error) & split.is_delayed
    # Another arrival may hide a split that the waves' lag still shows.
    is_over |= 100 * split.least_split > quality.min_anisotropy
    errors = np.hypot(errors, both * np.hypot(split.bias, split.rise / 2))
    error = np.hypot(
        error, np.hypot(100 * 2**0.5 * split.bias, anisotropy * np.hypot(split.rise, _RIPPLE))
    )
    is_split &= anisotropy > error
    crossed = np.where(swapped, split.most_above, -split.least_above) > _CROSSED
    is_oval = 100 * np.maximum(split.most_above, -split.least_above) > quality.min_anisotropy
    kinds = {
        "": lost | waves.is_lopsided | is_over & ~is_split,
        "crossover": is_split & crossed,
        "anisotropic": is_split,
        "oval_hole": is_oval,
    }
    difference = 100 * (1 - waves.least_cross / waves.most_cross)
    faults = {
        "no_data": ~is_read,
        "asymmetric": waves.is_lopsided,
        "no_flexural": lost,
        "low_anisotropy": ~is_over,
        "low_energy_difference": ~(difference > quality.min_energy_difference),
        "high_cross_energy": 100 * waves.least_cross >= quality.max_cross_energy,
        "uncertain": ~is_split | ~(waves.angle_error < _WIDEST_ERROR),
    }
    curves = np.where(is_read[:, None], waves.curves[:2], np.nan).transpose(2, 1, 0, 3)
    return {
        "angle": wrap_axial(np.where(lost, np.nan, waves.angle + 90 * swapped)),
        "angle_error": np.where(lost, np.nan, waves.angle_error),
        "fast_slowness": both[0],
        "slow_slowness": both[1],
        "fast_slowness_error": errors[0],
        "slow_slowness_error": errors[1],
        "anisotropy": anisotropy,
        "anisotropy_error": error,
        "min_cross_energy": waves.least_cross,
        "max_cross_energy": waves.most_cross,
        "high_frequency": split.top,
        "low_frequency": np.where(lost, np.nan, frequencies[waves.band.argmax(axis=-1)]),
        "receivers": np.where(is_read, used.sum(axis=-1), np.nan),
        "kind": np.select(list(kinds.values()), list(kinds), "isotropic"),
        "status": np.select(list(faults.values()), list(faults), "ok"),
        "curves": np.where(swapped[:, None, None, None], curves[:, ::-1], curves),
    }


@labelled("xx", "xy", "yx", "yy")
def sonic_log(
    xx: ArrayLike,
    xy: ArrayLike,
    yx: ArrayLike,
    yy: ArrayLike,
    sampling_rate: float,
    *,
    spacing: float,
    high_frequency: float | None = None,
    quality: Quality = Quality(),
    workers: int = 1,
    window: tuple[float, float] | None = None,
) -> SonicLog:
    r"""Rotate each depth's cross-dipole array, and measure the two flexural waves.

    Parameters
    ----------
    xx, xy, yx, yy : array_like, shape (..., receivers, samples)
        The four components, with their gains taken out and the nearest receiver first.
    sampling_rate : float
        In Hz.
    spacing : float
        Metres between receivers.
    high_frequency : float, optional
        The slownesses are measured up to this, in Hz. By default they are measured as far as the
        dispersion curves are flat, and further only where that part is too weak.
    quality : Quality, optional
        The thresholds for keeping a depth.
    workers : int, default: 1
        The number of threads, or -1 for every core.
    window : (float, float), optional
        The start and end of the part to use, in seconds after the first sample. By default, all is
        used.

    Returns
    -------
    SonicLog

    Notes
    -----
    The method follows Boness & Zoback (2006), and takes the flexural waves' slownesses :math:`p` at
    low frequency for the rock's:

    .. math::

        \text{anisotropy} = 200 \, (p_\text{slow} - p_\text{fast}) / (p_\text{slow} + p_\text{fast})

    A dead or reversed receiver is left out, and an arrival along casing is muted. Only frequencies
    at which both waves are free of other arrivals are used. The errors come from the phases'
    scatter, from the curves' rise across the band, and from any other arrival at its foot.

    Examples
    --------
    >>> from anisotropy.traces import ricker
    >>> times, offsets = np.arange(256) * 4e-5, 3.35 + 0.15 * np.arange(8)[:, None]
    >>> early, late = (ricker(times - 1e-3 - offsets * p, 2500) for p in (3.9e-4, 4.1e-4))
    >>> mean, cross = (early + late) / 2, (early - late) / 2
    >>> found = sonic_log(mean, cross, cross, mean, 25000, spacing=0.15)
    >>> print(f"{found.angle:.0f} {found.anisotropy:.1f} {found.status}")
    45 5.0 ok
    """
    data = checked_array(
        floats(
            "the waveforms",
            np.array([checked_array(each) for each in series(xx=xx, xy=xy, yx=yx, yy=yy)]),
        )
    )
    rate = positive("sampling_rate", sampling_rate)
    batch = data.shape[1:-2]
    receivers, count = data.shape[-2:]
    if not isinstance(quality, Quality):
        raise InputError(f"quality must be a borehole.Quality, not {quality!r:.60}")
    data = data.reshape(4, -1, receivers, count)
    times = np.arange(count) / rate
    step = positive("spacing", spacing)
    gain = _window_gain(window, times)
    highest = None if high_frequency is None else positive("high_frequency", high_frequency)

    def measure(part: Array) -> dict[str, Array]:
        with np.errstate(all="ignore"):
            return _measured(part * gain, times, step, highest, quality)

    parts = np.array_split(data, min(data[0].size // _PART_SAMPLES + 1, data.shape[1] or 1), axis=1)
    with ThreadPoolExecutor(thread_count(workers)) as pool:
        found = list(pool.map(measure, parts))
    joined = {name: np.concatenate([each[name] for each in found]) for name in found[0]}
    curves = joined.pop("curves")
    valid = joined["status"] != "no_data"
    fields = shaped(batch, **joined)
    frequencies = np.fft.rfftfreq(count, 1 / rate)[1:].astype(float)
    fast, slow = (
        Dispersion(
            frequencies=frequencies,
            **shaped(batch, slowness=curves[:, i, 0], error=curves[:, i, 1], valid=valid),
        )
        for i in (0, 1)
    )
    return SonicLog(**fields, fast_dispersion=fast, slow_dispersion=slow)


def log_columns(found: SonicLog) -> "pd.DataFrame":
    """The columns of sonic.csv that need no depth and no orientation."""
    table = found.to_frame()
    table[["min_cross_energy", "max_cross_energy"]] *= 100
    units = {n: f"{n}_s_m" for n in table if "slowness" in n} | {
        n: f"{n}_percent" for n in table if "anisotropy" in n or "energy" in n
    }
    return table.rename(columns=units | {n: f"{n}_hz" for n in table if "frequency" in n})
