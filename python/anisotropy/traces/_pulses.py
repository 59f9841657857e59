"""Making and describing pulses."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, floats, positive
from .._labels import labelled
from ._filters import float_traces, taper


def ricker(times: ArrayLike, frequency: float) -> Array:
    r"""Give Ricker's pulse, with its peak of one at time zero.

    Parameters
    ----------
    times : array_like
        In seconds.
    frequency : float
        The peak frequency, in Hz.

    Returns
    -------
    ndarray
        :math:`(1 - 2 x^2) e^{-x^2}` with :math:`x = \pi f t`, in the shape of `times`.
    """
    phase = (
        np.minimum(np.abs(floats("times", times)) * positive("frequency", frequency), 10) * np.pi
    )
    return (1 - 2 * phase**2) * np.exp(-(phase**2))


@labelled("components", section=True)
def dominant_period(components: ArrayLike, sampling_rate: float) -> Array:
    """Find the period at the centre of the components' summed spectrum.

    Frequencies are weighted by their squared power, so that broad noise counts for little. Neither
    splitting nor a turn of the sensor changes the result.

    Parameters
    ----------
    components : array_like, shape (..., components, samples)
        The records.
    sampling_rate : float
        In Hz.

    Returns
    -------
    ndarray, shape (...)
        In seconds. Flat traces give NaN.
    """
    samples = np.atleast_2d(float_traces(components, "components"))
    count = samples.shape[-1]
    rate = positive("sampling_rate", sampling_rate)
    samples = samples - samples.mean(axis=-1, keepdims=True)
    with np.errstate(invalid="ignore", divide="ignore"):
        samples /= np.abs(samples).max(axis=(-2, -1), keepdims=True, initial=0)
        spectrum = np.fft.rfft(samples * taper(count, count // 10, count // 10), 4 * count)
        weight = (np.abs(spectrum) ** 2).sum(axis=-2) ** 2
        return weight.sum(axis=-1) / (weight * np.fft.rfftfreq(4 * count, 1 / rate)).sum(axis=-1)
