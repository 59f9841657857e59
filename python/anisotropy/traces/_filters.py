"""Linear filters."""

import functools

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, common_shape, floats, pair, positive, series, whole
from .._errors import InputError
from .._labels import labelled


def float_traces(traces: ArrayLike, name: str = "traces") -> Array:
    return floats(name, series(**{name: traces})[0])


def check_band(
    band: tuple[float, float], sampling_rate: float | None = None
) -> tuple[float, float]:
    low, high = (positive("band", edge) for edge in pair("band", band, "(low, high) in Hz"))
    if low >= high:
        raise InputError(f"band must rise from low to high, but is {low:g} to {high:g} Hz")
    if sampling_rate is not None and high >= sampling_rate / 2:
        raise InputError(
            f"band ends at {high:g} Hz: keep it under {sampling_rate / 2:g} Hz, "
            "half the sampling rate"
        )
    return low, high


@functools.lru_cache(maxsize=256)
def _sections(low: float, high: float, sampling_rate: float, poles: int) -> Array:
    from scipy.signal import butter

    return butter(poles, (low, high), "bandpass", fs=sampling_rate, output="sos")


@labelled("traces")
def bandpass(
    traces: ArrayLike, sampling_rate: float, band: tuple[float, float], *, poles: int = 4
) -> Array:
    """Apply a Butterworth band-pass forward and backward, so that no arrival moves.

    It equals ObsPy's ``filter("bandpass", corners=poles, zerophase=True)``.

    Parameters
    ----------
    traces : array_like, shape (..., samples)
        Remove any offset first.
    sampling_rate : float
        In Hz.
    band : (float, float)
        The low and the high corner, in Hz.
    poles : int, default: 4
        The order of each pass.

    Returns
    -------
    ndarray, shape (..., samples)
        The filtered traces.
    """
    from scipy.signal import sosfilt

    rate = positive("sampling_rate", sampling_rate)
    sections = _sections(*check_band(band, rate), rate, whole("poles", poles, 1, 16))
    samples = float_traces(traces)
    if samples.size == 0:
        return samples.copy()
    return sosfilt(sections, sosfilt(sections, samples)[..., ::-1])[..., ::-1]


def detrend(traces: Array) -> Array:
    """Removes the least-squares line, several times faster than SciPy's general solver."""
    count = traces.shape[-1]
    ramp = np.arange(count) - (count - 1) / 2
    centred = traces - traces.mean(axis=-1, keepdims=True)
    slope = np.einsum("...t,t", centred, ramp) / max(count * (count**2 - 1) / 12, 1e-300)
    centred -= slope[..., None] * ramp
    return centred


def taper(count: int, rise: int, fall: int) -> Array:
    """Ones, with half a cosine over the first `rise` and the last `fall` samples."""
    weights = np.ones(count)
    weights[:rise] = np.sin(np.linspace(0, np.pi / 2, rise, endpoint=False)) ** 2
    weights[count - fall :] *= np.sin(np.linspace(0, np.pi / 2, fall, endpoint=False))[::-1] ** 2
    return weights


@labelled("traces")
def shift(traces: ArrayLike, sampling_rate: float, delay: ArrayLike) -> Array:
    """Make traces later, by any fraction of a sample.

    The shift is exact for band-limited traces with quiet ends. Nothing wraps round, because the end
    values are taken to go on beyond the trace.

    Parameters
    ----------
    traces : array_like, shape (..., samples)
        The traces.
    sampling_rate : float
        In Hz.
    delay : array_like
        Seconds, for all traces or for each. A negative delay makes a trace earlier.

    Returns
    -------
    ndarray, shape (..., samples)
        The shifted traces.

    Examples
    --------
    >>> (shift([0, 0, 1, 0, 0], 10, 0.1).round(9) + 0).tolist()
    [0.0, 0.0, 0.0, 1.0, 0.0]
    """
    from scipy import fft

    samples = float_traces(traces)
    lag = floats("delay", delay)[..., None] * positive("sampling_rate", sampling_rate)
    common_shape(traces=samples.shape, delay=lag.shape)
    count = samples.shape[-1]
    longest = np.nanmax(np.abs(lag), initial=0)
    if longest > count:
        raise InputError(
            f"delay is {longest / sampling_rate:g} s, longer than the traces' "
            f"{count / sampling_rate:g} s: give it in seconds"
        )

    def ramp(position: Array) -> Array:
        share = np.clip(position / max(count - 1, 1), 0, 1)
        return samples[..., :1] + (samples[..., -1:] - samples[..., :1]) * share

    # Without the line between its ends, a trace meets its padding with no step to ring.
    size = fft.next_fast_len(2 * count, real=True)
    position = np.arange(count)
    spectrum = fft.rfft(samples - ramp(position), size)
    moved = fft.irfft(spectrum * np.exp(-2j * np.pi * fft.rfftfreq(size) * lag), size)
    return moved[..., :count] + ramp(position - lag)
