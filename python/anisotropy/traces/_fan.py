"""Filters across an array of receivers, and for mains hum."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, positive, speed
from .._labels import labelled
from ._filters import float_traces


@labelled("section", section=True)
def velocity_fan(
    section: ArrayLike, sampling_rate: float, *, spacing: float, velocity: float
) -> tuple[Array, Array]:
    """Part a section into the waves that cross it faster and slower than a velocity.

    The filter is an f-k fan, whose edge is tapered over 15% of the slowness on each side.

    Parameters
    ----------
    section : array_like, shape (..., receivers, samples)
        Traces at even distances.
    sampling_rate : float
        In Hz.
    spacing : float
        Metres between receivers.
    velocity : float
        The apparent velocity at the fan's edge, in m/s.

    Returns
    -------
    fast, slow : ndarray, shape (..., receivers, samples)
        The two parts, which add up to the section.
    """
    from scipy import fft

    samples = np.atleast_2d(float_traces(section, "section"))
    count, length = samples.shape[-2:]
    size = fft.next_fast_len(2 * count), fft.next_fast_len(3 * length // 2, real=True)
    wavenumber = np.abs(fft.fftfreq(size[0], positive("spacing", spacing)))[:, None]
    frequency = fft.rfftfreq(size[1], 1 / positive("sampling_rate", sampling_rate)).clip(1e-30)
    edge = ((wavenumber * speed("velocity", velocity) / frequency - 0.85) / 0.3).clip(0, 1)
    fast = fft.irfft2(fft.rfft2(samples, size) * np.cos(np.pi / 2 * edge) ** 2, size)[
        ..., :count, :length
    ]
    return fast, samples - fast


def remove_hum(traces: Array, rate: float, highest: float) -> tuple[Array, list[float]]:
    """Subtracts each steady line of 50 or 60 Hz mains, up to `highest`, and names them."""
    times = np.arange(traces.shape[-1]) / rate
    cleaned = traces.copy()
    found = []
    for line in sorted({k * mains for mains in (50.0, 60.0) for k in range(1, 8)}):
        if line >= min(highest, rate / 2) or line * times[-1] < 8:
            continue
        # The median over parts of the record is blind to an arrival, which lasts through only a
        # few.
        turned = cleaned * np.exp(-2j * np.pi * line * times)
        cycles = round(rate / line * max(int(line * times[-1] / 9), 1))
        parts = 2 * turned[:, : len(times) // cycles * cycles].reshape(
            len(traces), -1, cycles
        ).mean(axis=2)
        hum = np.median(parts.real, axis=1) + 1j * np.median(parts.imag, axis=1)
        steady = np.abs(hum) > 1.5 * np.median(np.abs(parts - hum[:, None]), axis=1)
        cleaned -= np.outer(hum * steady, np.exp(2j * np.pi * line * times)).real
        if steady.mean() > 0.2:
            found.append(line)
    return cleaned, found


def envelope(traces: Array) -> Array:
    from scipy.signal import hilbert

    return np.abs(hilbert(traces))
