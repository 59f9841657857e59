"""What is taken out of an array's waveforms before they are measured.

Spectra are (4 components, depths, receivers, frequencies).
"""

import numpy as np

from .._arguments import Array

FASTEST_SHEAR = 2.3e-4  # s/m, past any rock's
_STEEL = 1.87e-4  # s/m along casing
_RIVALS = (2.9e-4, 3.8e-4, 5e-4)
_CASING_WINDOW, _RAMP = 4e-4, 3e-4  # seconds
_STEELY = 0.7  # the least semblance of a casing arrival
_AUDIBLE = 0.003  # of the greatest energy in such a window
_WEAK = 0.3  # of the median receiver's share in the wave


def ramp(seconds: Array) -> Array:
    """Rises to one at zero."""
    return np.sin(np.pi / 2 * np.clip(1 + seconds / _RAMP, 0, 1)) ** 2


def sound_receivers(spectra: Array) -> Array:
    """Which of (depths, receivers) are neither dead nor reversed.

    Each is compared with the others' stack along the strongest wave. They must be the most.
    """
    pairs = np.einsum("cdrf,cdrf->drf", spectra[:, :, 1:], spectra[:, :, :-1].conj())
    # Squared, a reversed receiver's pairs agree with the rest. The plain sum settles the sign.
    step = np.exp(0.5j * np.angle((pairs * pairs / np.abs(pairs).clip(1e-300)).sum(axis=1)))
    step *= np.where((pairs * step.conj()[:, None]).real.sum(axis=1) < 0, -1, 1)
    aligned = spectra * step.conj()[:, None] ** np.arange(spectra.shape[2])[:, None]
    others = aligned.sum(axis=2, keepdims=True) - aligned
    shares = np.einsum("cdrf,cdrf->dr", aligned, others.conj()).real
    return shares > _WEAK * np.median(shares, axis=1, keepdims=True)


def casing_mute(mean: Array, frequencies: Array, times: Array, offsets: Array) -> Array:
    """The gain, (depths, receivers, samples), that silences all up to an arrival along steel.

    `mean` is the spectrum of xx + yy, and `offsets` are from the first receiver.
    """
    from scipy import fft
    from scipy.ndimage import uniform_filter1d

    size = round(np.clip(_CASING_WINDOW / times[1], 1, len(times)))
    moves = 2j * np.pi * frequencies * offsets[:, None]

    def energy(spectra: Array) -> Array:
        return uniform_filter1d(fft.irfft(spectra, len(times)) ** 2, size, mode="constant")

    steel, *rivals = (
        energy(np.einsum("drf,rf->df", mean, np.exp(moves * each))) for each in (_STEEL, *_RIVALS)
    )
    total = len(offsets) * energy(mean * np.exp(moves * _STEEL)).sum(axis=1)
    rings = (steel > _STEELY * total) & (steel > np.max(rivals, axis=0))
    rings &= total > _AUDIBLE * total.max(axis=1, keepdims=True)
    # Only the first arrival counts: later, a slow wave of high frequency has an alias as fast.
    other = ~rings & (total > 10 * _AUDIBLE * total.max(axis=1, keepdims=True))
    rings &= np.cumsum(other, axis=1) < size
    last = np.where(rings, times, -np.inf).max(axis=1)
    return ramp(times - last[:, None, None] - _STEEL * offsets[:, None] - _RAMP / 2)
