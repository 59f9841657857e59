"""Synthetic local earthquakes with a known splitting, which break the likelihood's assumptions.

The pulse is a Brune source's ground velocity, attenuated and passed through a site's resonance. The
two waves are a little off right angles and differ in attenuation. Much of the coda is split too.
The pick is in error. Nothing here uses the package.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from harness import Array

RATE, SAMPLES, ONSET = 200.0, 1024, 3.0
FREQUENCIES = np.fft.rfftfreq(SAMPLES, 1 / RATE)
TIMES = np.arange(SAMPLES) / RATE - ONSET
Range = tuple[float, float]


@dataclass(frozen=True)
class Site:
    """Ranges to draw from. The period is near 0.1 s, and sizes are shares of the pulse's peak."""

    delay: Range
    resonances: int
    sharpness: Range  # the quality factor of each
    coda: Range
    rise: Range  # the seconds that the coda takes to grow
    decay: Range


HARD_ROCK = Site((0.04, 0.35), 1, (0.7, 2), (0.04, 0.3), (0.02, 0.1), (0.15, 1))
RINGING = Site((0.02, 0.13), 2, (1, 4), (0.2, 0.9), (0.04, 0.25), (0.5, 2))


def _draw(rng: np.random.Generator, limits: Range) -> float:
    return float(np.exp(rng.uniform(*np.log(limits))))


def _unit(azimuth: float) -> Array:
    return np.array([np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))])


def _late(seconds: float) -> Array:
    return np.exp(-2j * np.pi * FREQUENCIES * seconds)


def _attenuation(t_star: float) -> Array:
    """Causal, by folding the cepstrum."""
    cepstrum = np.fft.irfft(-np.pi * FREQUENCIES * t_star)
    cepstrum[1 : SAMPLES // 2] *= 2
    cepstrum[SAMPLES // 2 + 1 :] = 0
    return np.exp(np.fft.rfft(cepstrum))


def _pulse(rng: np.random.Generator, site: Site) -> Array:
    spectrum = 1j * FREQUENCIES / (1 + 1j * FREQUENCIES / _draw(rng, (6, 14))) ** 2
    spectrum *= _attenuation(_draw(rng, (0.005, 0.04)))
    for _ in range(site.resonances):
        ratio = FREQUENCIES / _draw(rng, (5, 14))
        damping = 1j * ratio / _draw(rng, site.sharpness)
        spectrum *= 1 + rng.uniform(0, 1.5 * site.resonances) * damping / (1 + damping - ratio**2)
    return spectrum / np.abs(np.fft.irfft(spectrum)).max()


def _layer(rng: np.random.Generator, fast: float, delay: float) -> Array:
    """The matrix that splits a spectrum, shaped (out, in, frequencies)."""
    if delay == 0:
        return np.eye(2)[..., None] * np.ones(len(FREQUENCIES))
    loss = _attenuation(abs(rng.normal(0, 0.005)))
    middle = np.searchsorted(FREQUENCIES, 8)
    # Without its gain and delay at the dominant frequency, so that the truth stays the truth.
    loss *= np.exp(-1j * np.angle(loss[middle]) * FREQUENCIES / 8) / abs(loss[middle])
    first, second = rng.permutation([loss, np.ones_like(loss)])
    waves = (fast, first), (fast + 90, second * _late(delay))
    return sum(
        np.outer(_unit(azimuth + rng.normal(0, 3)), _unit(azimuth))[..., None] * response
        for azimuth, response in waves
    )


def _record(rng: np.random.Generator, site: Site, layer: Array, polarization: float) -> Array:
    pulse = _pulse(rng, site)
    since = TIMES.clip(0)
    envelope = (1 - np.exp(-since / _draw(rng, site.rise))) * np.exp(
        -since / _draw(rng, site.decay)
    )
    envelope *= _draw(rng, site.coda) / np.linalg.norm(np.fft.irfft(pulse))
    deep, shallow = pulse * np.fft.rfft(rng.standard_normal((2, 2, SAMPLES)) * envelope)
    split_share = rng.uniform(0.2, 0.9)
    below = np.outer(_unit(polarization), pulse * _late(ONSET)) + np.sqrt(split_share) * deep
    motion = np.fft.irfft((layer * below).sum(axis=1) + np.sqrt(1 - split_share) * shallow)
    tilt = (1 + FREQUENCIES / 10) ** -rng.uniform(0, 1)
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal((2, SAMPLES))) * tilt)
    return motion + noise / noise.std() / _draw(rng, (6, 60))


def records(rng: np.random.Generator, count: int, site: Site) -> tuple[Array, pd.DataFrame]:
    """North and east, shaped (2, count, SAMPLES), and the truth. A tenth are not split."""
    motions = []
    truth = []
    for _ in range(count):
        fast, polarization = rng.uniform(-90, 90, 2)
        delay = 0.0 if rng.random() < 0.1 else _draw(rng, site.delay)
        motions.append(_record(rng, site, _layer(rng, fast, delay), polarization))
        truth.append((fast, delay, polarization, ONSET + rng.normal(0, 0.02)))
    columns = ["fast", "delay", "polarization", "pick"]
    return np.stack(motions, axis=1), pd.DataFrame(truth, columns=columns)
