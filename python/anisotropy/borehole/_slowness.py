"""Slowness across an array of receivers. Waveforms are (..., receivers, samples), nearest first."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import (
    Array,
    common_shape,
    finite,
    floats,
    limit_result,
    positive,
    series,
    thread_count,
)
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Flags,
    Floats,
    Result,
    Seconds,
    Texts,
    shaped,
)


class Semblance(Result):
    """The coherence of an array at each trial slowness.

    Attributes
    ----------
    slowness : ndarray
        In s/m, at the peak of the coherence, refined between the trials. It is NaN unless `status`
        is "ok".
    coherence : ndarray, shape (..., slownesses)
        From 0 to 1, in the window where the stack is strongest.
    start : ndarray, shape (..., slownesses)
        That window's start at the first receiver, in seconds.
    status : ndarray of str
        "ok"; "no_data"; or "at_edge", where the peak is the first or the last trial.
    """

    _summary = ("slowness", "status")

    slowness: Floats
    coherence: Floats
    start: Seconds
    status: Texts


class Dispersion(Result):
    """A wave's phase slowness against frequency.

    Attributes
    ----------
    frequencies : ndarray
        In Hz.
    slowness, error : ndarray, shape (..., frequencies)
        The slowness and its standard error, in s/m.
    valid : ndarray of bool
        False, with NaN, for an item that has no usable data.
    """

    _batch_field = "valid"
    _shared = ("frequencies",)
    _axes = dict.fromkeys(["slowness", "error"], ("frequencies",))

    frequencies: Floats
    slowness: Floats
    error: Floats
    valid: Flags


def checked_array(waveforms: Array) -> Array:
    if (
        waveforms.ndim < 2
        or not 3 <= waveforms.shape[-2] <= 1000
        or not 32 <= waveforms.shape[-1] <= 2**16
    ):
        raise InputError(
            "waveforms must be (..., 3 to 1,000 receivers, 32 to 65,536 samples), not "
            f"{waveforms.shape}"
        )
    return waveforms


@labelled("waveforms", section=True)
def semblance(
    waveforms: ArrayLike,
    sampling_rate: float,
    *,
    spacing: float,
    slownesses: ArrayLike,
    length: float,
    workers: int = 1,
) -> Semblance:
    r"""Find the slowness at which an array's waveforms are most coherent.

    Parameters
    ----------
    waveforms : array_like, shape (..., receivers, samples)
        The nearest receiver comes first. Filter flexural waves to low frequencies, or their
        dispersion will bias the result.
    sampling_rate : float
        In Hz.
    spacing : float
        Metres between receivers.
    slownesses : array_like
        The trials in s/m, which must rise evenly.
    length : float
        The window's length in seconds. It and its steps are multiples of eight samples.
    workers : int, default: 1
        The number of threads, or -1 for every core.

    Returns
    -------
    Semblance
        It has no error.

    Notes
    -----
    After Kimball & Marzetta (1984), the coherence of :math:`N` receivers at the offsets
    :math:`z_k` is, at a slowness :math:`p`,

    .. math:: \sum_t \Big[ \sum_k u_k(t + p z_k) \Big]^2 \Big/ N \sum_t \sum_k u_k(t + p z_k)^2.

    The wave is assumed to keep its shape along the array. A flexural wave does not, so that its
    slowness comes out too large: use `dispersion` or `sonic_log` for it.

    Examples
    --------
    >>> from anisotropy.traces import ricker
    >>> waves = ricker(np.arange(256) * 2e-5 - 1e-3 - 4e-4 * 0.15 * np.arange(8)[:, None], 3000)
    >>> trials = np.linspace(2e-4, 6e-4, 41)
    >>> found = semblance(waves, 5e4, spacing=0.15, slownesses=trials, length=1e-3)
    >>> print(f"{found.slowness:.1e}")
    4.0e-04
    """
    data = checked_array(series(waveforms=waveforms)[0])
    rate = positive("sampling_rate", sampling_rate)
    trials = finite("slownesses", slownesses)
    if (
        trials.ndim != 1
        or len(trials) < 3
        or np.diff(trials).min() <= 0
        or not 0 <= trials[0] < trials[-1] < 0.1
    ):
        raise InputError("slownesses must be three or more, rising, in s/m: 100 µs/ft is 3.28e-4")
    if (samples := positive("length", length) * rate) > data.shape[-1]:
        raise InputError(
            f"length is {length:g} s, longer than the traces' {data.shape[-1] / rate:g} s"
        )
    limit_result("the coherence", 2 * len(trials) * data[..., 0, 0].size)
    moveouts = (trials * positive("spacing", spacing) * rate).tolist()
    out = _core.semblance(data, moveouts, max(int(samples / 8 + 1e-9), 1), thread_count(workers))
    best = np.nan_to_num(out["coherence"]).argmax(axis=1)
    before, peak, after = np.take_along_axis(
        out["coherence"], best.clip(1, len(trials) - 2)[:, None] + np.arange(-1, 2), 1
    ).T
    status = np.select(
        [np.isnan(peak), (best == 0) | (best == len(trials) - 1)], ["no_data", "at_edge"], "ok"
    )
    place = best + (after - before) / np.maximum(2 * (2 * peak - before - after), 1e-30)
    slowness = np.where(status == "ok", np.interp(place, np.arange(len(trials)), trials), np.nan)
    return Semblance(
        **shaped(
            data.shape[:-2],
            slowness=slowness,
            coherence=out["coherence"],
            start=out["start"] / rate,
            status=status,
        )
    )


class PhaseFit(NamedTuple):
    slowness: Array
    error: Array
    scatter: Array  # of the phases about their line, in radians


def smoothed(values: Array) -> Array:
    """The mean of five neighbouring frequencies."""
    from scipy.ndimage import correlate1d

    return correlate1d(values, np.full(5, 0.2))


def fit_phases(spectra: Array, turns: Array, near: Array, used: Array) -> PhaseFit:
    """Of (..., receivers, frequencies), which are zero at the receivers that are not `used`."""
    count = used.sum(axis=-1, keepdims=True)
    order = np.arange(used.shape[-1])
    place = (used * (order - (used @ order)[..., None] / count))[..., None]
    spread = (place**2).sum(axis=-2)
    step = near[..., None] * turns
    pairs = (spectra[..., 1:, :] * spectra[..., :-1, :].conj()).sum(axis=-2)
    step = step - np.angle(pairs * np.exp(1j * step))
    aligned = spectra * np.exp(1j * place * step[..., None, :])
    phases = np.angle(aligned * aligned.sum(axis=-2, keepdims=True).conj()) * used[..., None]
    slope = (phases * place).sum(axis=-2) / spread
    left = ((phases - slope[..., None, :] * place) ** 2).sum(axis=-2)
    scatter = np.sqrt(np.abs(smoothed(left - phases.sum(axis=-2) ** 2 / count)) / (count - 2))
    return PhaseFit((step - slope) / turns, scatter / np.sqrt(spread) / turns, scatter)


@labelled("waveforms", section=True)
def dispersion(
    waveforms: ArrayLike, sampling_rate: float, *, spacing: float, near: ArrayLike
) -> Dispersion:
    r"""Measure the phase slowness of the strongest wave at each frequency.

    Parameters
    ----------
    waveforms : array_like, shape (..., receivers, samples)
        The nearest receiver comes first.
    sampling_rate : float
        In Hz.
    spacing : float
        Metres between receivers.
    near : array_like
        A rough slowness in s/m, for all items or for each. The nearest alias to it is taken.

    Returns
    -------
    Dispersion

    Notes
    -----
    One plane wave is assumed at each frequency, so that its phase falls in a straight line along
    the array:

    .. math:: \arg U(\omega, z) = \varphi_0 - \omega p z

    The errors come from the phases' scatter about that line, pooled over five frequencies.

    Examples
    --------
    >>> from anisotropy.traces import ricker
    >>> waves = ricker(np.arange(256) * 2e-5 - 1e-3 - 4e-4 * 0.15 * np.arange(8)[:, None], 3000)
    >>> print(f"{dispersion(waves, 5e4, spacing=0.15, near=3.5e-4).slowness[15]:.1e}")
    4.0e-04
    """
    data = checked_array(floats("waveforms", waveforms))
    guess = floats("near", near)
    common_shape(waveforms=data.shape[:-2], near=guess.shape)
    frequencies = np.fft.rfftfreq(data.shape[-1], 1 / positive("sampling_rate", sampling_rate))[1:]
    peaks = np.abs(data).max(axis=-1)
    spectra = np.fft.rfft(data / peaks.max(axis=-1).clip(1e-305)[..., None, None])[..., 1:]
    turn = 2 * np.pi * frequencies * positive("spacing", spacing)
    fit = fit_phases(spectra, turn, guess, np.ones(data.shape[-2], bool))
    valid = np.isfinite(guess) & (peaks.min(axis=-1) > 1e-305)
    slowness, error = np.where(valid[..., None], [fit.slowness, fit.error], np.nan)
    return Dispersion(
        frequencies=frequencies.astype(float), slowness=slowness, error=error, valid=valid
    )
