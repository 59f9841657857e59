"""A record as the spectrum of its arrival, with that of the noise before it."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from .._arguments import Array
from ..traces._filters import detrend, taper

# Scattered waves follow an arrival with about a tenth of its amplitude, in any direction.
_CODA = 0.01
_TAPER = 0.12  # of a window, at each end
_NOISE_WINDOWS = 10  # which overlap by half
_MOST_HARMONICS = 96
# A few windows give the noise's direction only roughly.
_UNDIRECTED = 0.1


@dataclass(frozen=True)
class Spectrum:
    """One record of a station.

    Attributes
    ----------
    frequencies : evenly spaced, in Hz.
    motion : (frequencies, 2), complex.
    noise : (frequencies, 2, 2), the covariance of the noise and the coda.
    polarization : azimuth before splitting, or NaN where it is not known.
    projection : takes an azimuth's unit vector to the direction of its line among the components.
    sensor : records with one number share a misalignment.
    """

    frequencies: Array
    motion: Array
    noise: Array
    polarization: float = math.nan
    projection: Array = field(default_factory=lambda: np.eye(2))
    sensor: int = 0

    @property
    def noise_power(self) -> Array:
        """Of one component."""
        return (self.noise[:, 0, 0] + self.noise[:, 1, 1]) / 2

    @property
    def strength(self) -> float:
        return float(np.mean((np.abs(self.motion) ** 2).sum(axis=1) / self.noise_power))

    def mirrored(self) -> "Spectrum":
        """With the second component reversed."""
        signs = np.array([1, -1])
        return replace(self, motion=self.motion * signs, noise=self.noise * np.outer(signs, signs))


def _transform(parts: Array, count: int) -> Array:
    edge = round(_TAPER * parts.shape[-1])
    return np.fft.rfft(detrend(parts) * taper(parts.shape[-1], edge, edge), count)


def _noise(earlier: Array, count: int) -> Array | None:
    """The covariance at each frequency of a window of `count` samples, from what came before it."""
    length = min(count, earlier.shape[1])
    if 4 * length < count:
        return None
    starts = np.arange(earlier.shape[1] - length, -1, -max(length // 2, 1))[:_NOISE_WINDOWS]
    windows = earlier[:, starts[:, None] + np.arange(length)]
    spectra = _transform(windows.reshape(-1, length), count).reshape(2, len(starts), -1)
    noise = np.einsum("iwf,jwf->fij", spectra, spectra.conj()).real * count / (length * len(starts))
    padded = np.concatenate([noise[1:2], noise[1:2], noise[1:], noise[-1:]])
    return (padded[:-2] + 2 * padded[1:-1] + padded[2:]) / 4


def spectrum(
    motion: Array, rate: float, window: tuple[float, float], band: tuple[float, float]
) -> Spectrum | None:
    """Of two components in a window, in seconds. None if the band has too few frequencies."""
    first = max(round(window[0] * rate), 0)
    last = min(round(window[1] * rate), motion.shape[1])
    count = last - first
    frequencies = np.fft.rfftfreq(max(count, 1), 1 / rate)
    inside = (frequencies >= band[0]) & (frequencies <= band[1]) & (frequencies > 0)
    kept = np.flatnonzero(inside)[:_MOST_HARMONICS]
    if len(kept) < 2:
        return None
    values = _transform(motion[:, first:last], count).T[kept]
    power = (np.abs(values) ** 2).sum(axis=1)
    if not (scale := power.max()) > 0:
        return None
    noise = _noise(motion[:, :first], count)
    noise = _CODA * scale * np.tile(np.eye(2), (len(kept), 1, 1)) if noise is None else noise[kept]
    even = _UNDIRECTED * np.trace(noise, axis1=1, axis2=2) / 2 + _CODA * power + 1e-6 * scale
    noise = (1 - _UNDIRECTED) * noise + even[:, None, None] * np.eye(2)
    return Spectrum(frequencies[kept], values / math.sqrt(scale), noise / scale)
