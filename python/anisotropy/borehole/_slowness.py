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
    """For each trial slowness, in the window where the stack is strongest.

    Attributes
    ----------
    slowness : in s/m, at the peak of the coherence, between the trials. NaN unless `status` is
        "ok".
    coherence, start : (..., slownesses), and the window's start at the first receiver.
    status : "ok", "no_data", or "at_edge" of the trials.
    """

    _summary = ("slowness", "status")

    slowness: Floats
    coherence: Floats
    start: Seconds
    status: Texts


class Dispersion(Result):
    """Phase `slowness` in s/m and its standard `error`, shaped (..., frequencies)."""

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
    """The coherence of the receivers at each of the evenly rising `slownesses`, in s/m.

    `spacing` is in metres. The window's `length`, in seconds, and its steps are multiples of eight
    samples. Filter flexural waves to low frequencies first, or dispersion biases the result.
    """
    data, rate = (
        checked_array(series(waveforms=waveforms)[0]),
        positive("sampling_rate", sampling_rate),
    )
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
    count, order = used.sum(axis=-1, keepdims=True), np.arange(used.shape[-1])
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
    """The phase slowness of the strongest wave at each frequency, from its phase on the array.

    Of the aliases, the one nearest `near` is taken: a slowness for all items, or for each. Errors
    come from the phases' scatter about their line, pooled over five frequencies.
    """
    data, guess = checked_array(floats("waveforms", waveforms)), floats("near", near)
    common_shape(waveforms=data.shape[:-2], near=guess.shape)
    frequencies = np.fft.rfftfreq(data.shape[-1], 1 / positive("sampling_rate", sampling_rate))[1:]
    peaks = np.abs(data).max(axis=-1)
    spectra, turn = (
        np.fft.rfft(data / peaks.max(axis=-1).clip(1e-305)[..., None, None])[..., 1:],
        2 * np.pi * frequencies * positive("spacing", spacing),
    )
    fit = fit_phases(spectra, turn, guess, np.ones(data.shape[-2], bool))
    valid = np.isfinite(guess) & (peaks.min(axis=-1) > 1e-305)
    slowness, error = np.where(valid[..., None], [fit.slowness, fit.error], np.nan)
    return Dispersion(frequencies.astype(float), slowness, error, valid)
