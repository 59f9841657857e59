"""Splitting a wave, and undoing it."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import (
    Array,
    Seed,
    broadcast,
    floats,
    generator,
    limit_result,
    number,
    positive,
    series,
)
from .._errors import InputError
from .._labels import labelled
from ..geometry import rotate_pair
from ..traces import ricker, shift


def _delay_slow(
    north: ArrayLike, east: ArrayLike, rate: float, fast: ArrayLike, delay: ArrayLike, sign: int
) -> tuple[Array, Array]:
    north, east = series(north=north, east=east)
    fast, delay = broadcast(fast=fast, delay=delay)
    early, late = rotate_pair(north, east, fast)
    return rotate_pair(early, shift(late, rate, sign * delay), -fast)


@labelled("north", "east")
def apply(
    north: ArrayLike, east: ArrayLike, sampling_rate: float, *, fast: ArrayLike, delay: ArrayLike
) -> tuple[Array, Array]:
    """Split a wave, as one anisotropic layer would.

    Parameters
    ----------
    north, east : array_like, shape (..., samples)
        The two horizontal components. Any leading axes are a batch.
    sampling_rate : float
        In Hz.
    fast : array_like
        The fast direction in degrees clockwise from north, for all records or for each.
    delay : array_like
        Seconds by which the slow wave is delayed, to any fraction of a sample. The fast wave keeps
        its time.

    Returns
    -------
    north, east : ndarray, shape (..., samples)
        The motion after the layer.
    """
    return _delay_slow(north, east, sampling_rate, fast, delay, 1)


@labelled("north", "east")
def remove(
    north: ArrayLike, east: ArrayLike, sampling_rate: float, *, fast: ArrayLike, delay: ArrayLike
) -> tuple[Array, Array]:
    """Undo the splitting of one layer. This is the inverse of `apply`.

    It also corrects a record for a known layer under the station, so that what is then measured
    belongs to the rock beneath that layer.

    Parameters
    ----------
    north, east : array_like, shape (..., samples)
        The two horizontal components. Any leading axes are a batch.
    sampling_rate : float
        In Hz.
    fast, delay : array_like
        The layer's splitting in degrees and seconds, for all records or for each.

    Returns
    -------
    north, east : ndarray, shape (..., samples)
        The motion before the layer.
    """
    return _delay_slow(north, east, sampling_rate, fast, delay, -1)


@labelled()
def synthetic(
    fast: ArrayLike,
    delay: ArrayLike,
    polarization: ArrayLike,
    *,
    sampling_rate: float,
    frequency: float,
    duration: float = 1.0,
    arrival: float | None = None,
    noise: float = 0.0,
    rng: Seed = None,
) -> tuple[Array, Array]:
    """Make records of a split Ricker pulse with a peak of one.

    Parameters
    ----------
    fast, delay, polarization : array_like
        The fast direction in degrees, the delay in seconds, and the wave's azimuth before it is
        split. They broadcast to the batch.
    sampling_rate : float
        In Hz.
    frequency : float
        The pulse's peak frequency, in Hz.
    duration : float, default: 1
        The length of a record, in seconds.
    arrival : float, optional
        The time of the fast pulse's peak, in seconds. The default is the middle of the record.
    noise : float, default: 0
        The standard deviation of Gaussian noise with the pulse's spectrum, on each component.
    rng : int or numpy.random.Generator, optional
        The seed of the random numbers.

    Returns
    -------
    north, east : ndarray, shape (..., samples)
        The records.
    """
    fast, delay, polarization = broadcast(fast=fast, delay=delay, polarization=polarization)
    rate = positive("sampling_rate", sampling_rate)
    samples = positive("duration", duration) * rate
    limit_result("the records", 8 * max(fast.size, 1) * samples)
    if samples < 2 or positive("frequency", frequency) >= rate / 2:
        raise InputError(
            f"a sampling_rate of {rate:g} Hz is too low for a frequency of {frequency:g} Hz and a "
            f"duration of {duration:g} s"
        )
    count = round(samples)
    times = np.arange(count) / rate - number(
        "arrival", duration / 2 if arrival is None else arrival
    )
    angle = np.radians(floats("polarization", polarization - fast))[..., None]
    early = np.cos(angle) * ricker(times, frequency)
    late = np.sin(angle) * ricker(times - delay[..., None], frequency)
    record = np.stack(rotate_pair(early, late, -fast))
    if number("noise", noise, 0):
        ratio = np.fft.fftfreq(count, 1 / rate) / frequency
        shape = ratio**2 * np.exp(-(ratio**2))
        white = np.fft.rfft(generator(rng).standard_normal(record.shape))
        gain = noise / max(np.sqrt(np.mean(shape**2)), 1e-300)
        record += gain * np.fft.irfft(white * shape[: count // 2 + 1], count)
    return record[0], record[1]
