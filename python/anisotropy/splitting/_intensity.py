"""A station's splitting from the intensities of its core phases (Chevrot 2000)."""

import math
from typing import NamedTuple

import numpy as np

from .._arguments import Array
from ..geometry import wrap_axial
from ._spectra import Spectrum

# The intensity follows its sine only at periods well above the delay.
_HIGHEST = 0.15  # Hz
_TYPICAL = 0.08  # Hz, for the term in the cube of the delay that the sine leaves out
_FLOOR = 0.05  # seconds of error that no record is under
_FEWEST = 4
_OUTLIER = 4  # degrees of freedom of the residuals' Student distribution


class Sinusoid(NamedTuple):
    """The intensity is ``delay * sin(2 * (back_azimuth - fast))``."""

    fast: float = math.nan
    delay: float = math.nan
    fast_error: float = math.nan
    delay_error: float = math.nan


def intensity(record: Spectrum, turn: float) -> tuple[float, float]:
    """The transverse component's projection on the radial's derivative, and its error, in s."""
    angle = math.radians(record.polarization - turn)
    along = record.projection @ [math.cos(angle), math.sin(angle)]
    along /= np.linalg.norm(along)
    across = np.array([-along[1], along[0]])
    low = record.frequencies <= _HIGHEST
    motion, noise = record.motion[low], record.noise[low]
    turns = 2 * np.pi * record.frequencies[low]
    slope, weights = 1j * turns * (motion @ along), 1 / (across @ noise @ across)
    energy = weights @ np.abs(slope) ** 2
    # The radial's own noise would shrink the projection.
    signal = energy - weights @ (turns**2 * (along @ noise @ along))
    if not signal > 0.5 * energy:
        return math.nan, math.nan
    value = -2 * (weights @ (slope.conj() * (motion @ across)).real) / signal
    return float(value), math.hypot(math.sqrt(2 * energy) / signal, _FLOOR)


def fit_sinusoid(back_azimuths: Array, values: Array, errors: Array) -> Sinusoid:
    """Empty where the waves come from too few directions to tell the delay from the direction."""
    known = ~np.isnan(values)
    twice = np.radians(2 * back_azimuths[known])
    design = np.column_stack([np.sin(twice), -np.cos(twice)]) / errors[known, None]
    data = values[known] / errors[known]
    if len(data) < _FEWEST or abs(np.mean(np.exp(2j * twice))) > 0.97:
        return Sinusoid()
    weights = np.ones(len(data))
    variance = 1.0
    for _ in range(10):
        inverse = np.linalg.inv(design.T * weights @ design)
        parts = inverse @ (design.T * weights @ data)
        squares = (data - design @ parts) ** 2
        variance = max(weights @ squares / (len(data) - 2), 1)
        weights = (_OUTLIER + 1) / (_OUTLIER + squares / variance)
    delay = math.hypot(*parts)
    along = parts / max(delay, 1e-12)
    across = np.array([-along[1], along[0]])
    error = math.sqrt(variance * along @ inverse @ along)
    # A shorter delay would leave the direction freer.
    sideways = math.sqrt(variance * across @ inverse @ across) / max(delay - 2 * error, 1e-12)
    curved = delay * (math.pi * _TYPICAL * delay) ** 2 / 3
    return Sinusoid(
        fast=float(wrap_axial(math.degrees(math.atan2(parts[1], parts[0])) / 2)),
        delay=delay,
        fast_error=min(math.degrees(sideways) / 2, 45),
        delay_error=math.hypot(error, curved),
    )
