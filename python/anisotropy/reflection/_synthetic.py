"""Four-component traces of a stack of layers, at zero offset."""

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, Seed, finite, generator, limit_result, number, positive
from .._errors import InputError
from ..geometry import rotation
from ..medium import Medium
from ..medium._medium import require_medium
from ..traces import ricker


def synthetic(
    layers: Sequence[Medium],
    thicknesses: ArrayLike,
    *,
    sampling_rate: float,
    frequency: float,
    duration: float,
    azimuth: float = 0.0,
    noise: float = 0.0,
    rng: Seed = None,
) -> tuple[Array, Array, Array, Array]:
    """Make the four components of the primary shear reflections from level layers.

    The waves travel vertically, with no spreading or transmission loss. They are polarised anew in
    each layer, so that the fast direction may change with depth.

    Parameters
    ----------
    layers : sequence of Medium
        From the top down.
    thicknesses : array_like, shape (..., layers - 1)
        In metres. The last layer has no base, and any leading axes are a batch of traces.
    sampling_rate : float
        In Hz.
    frequency : float
        The peak frequency in Hz of a Ricker pulse, whose peak is the reflection coefficient.
    duration : float
        The length of a trace, in seconds.
    azimuth : float, default: 0
        The direction of axis 1, in degrees from north. Axis 2 is 90 degrees clockwise from it.
    noise : float, default: 0
        The standard deviation of added white noise.
    rng : int or numpy.random.Generator, optional
        The seed of the random numbers.

    Returns
    -------
    s11, s12, s21, s22 : ndarray, shape (..., samples)
        sij is receiver i from source j.
    """
    depths = finite("thicknesses", thicknesses)
    rate = positive("sampling_rate", sampling_rate)
    if (
        not isinstance(layers, Sequence)
        or depths.shape[-1:] != (len(layers) - 1,)
        or (depths < 0).any()
    ):
        raise InputError(
            "thicknesses must have one entry, not negative, for each layer but the last"
        )
    turn = rotation([0, 0, 1], -number("azimuth", azimuth))
    waves = [require_medium("a layer", layer).rotated(turn).waves([0, 0, 1]) for layer in layers]
    speeds = np.array([w.phase_velocity[1:] for w in waves])
    axes = [np.linalg.qr(w.polarization[1:, :2].T)[0] for w in waves]
    latest = 2 * (depths @ (1 / speeds[:-1, 1])).max(initial=0) + 4 / positive(
        "frequency", frequency
    )
    samples = (positive("duration", duration) + latest) * rate
    limit_result("the traces", 40 * depths[..., :1].size * samples + samples)
    size = 2 * int(samples / 2 + 1)
    count = round(duration * rate)
    omega = 2 * np.pi * np.fft.rfftfreq(size, 1 / rate)
    pulse = np.fft.rfft(ricker(np.fft.fftfreq(size) * size / rate, frequency))
    roots = [
        a * np.sqrt(layer.density * v) @ a.T
        for a, layer, v in zip(axes, layers, speeds, strict=True)
    ]
    total = np.zeros((*depths.shape[:-1], len(omega), 2, 2), complex)
    down = np.eye(2, dtype=complex)
    for index, (upper, lower) in enumerate(itertools.pairwise(roots)):
        phases = np.exp(-1j * omega[:, None] * depths[..., index, None, None] / speeds[index])
        down = axes[index] * phases[..., None, :] @ axes[index].T @ down
        # Scaled by the root of the impedance, the reflection is symmetric, as reciprocity needs.
        reflection = 2 * upper @ np.linalg.solve(upper @ upper + lower @ lower, upper) - np.eye(2)
        total += down.swapaxes(-1, -2) @ reflection @ down
    traces = np.fft.irfft(np.moveaxis(total, (-2, -1), (0, 1)) * pulse, size)[..., :count]
    traces = traces + number("noise", noise, 0) * generator(rng).standard_normal(traces.shape)
    return traces[0, 0], traces[0, 1], traces[1, 0], traces[1, 1]
