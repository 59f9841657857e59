"""Synthetic split waves, made without the package."""

import numpy as np

from chance import generator

RATE = 200.0


def axial(angle):
    return (np.asarray(angle) + 90) % 180 - 90


def pulse(times, frequency):
    x = (np.pi * frequency * times) ** 2
    return (1 - 2 * x) * np.exp(-x)


def split_pulse(times, fast, delay, polarization, frequency=10):
    """North and east, shaped (2, ..., samples)."""
    fast, delay, polarization = (
        np.asarray(x, float)[..., None] for x in (fast, delay, polarization)
    )
    f, p = np.radians(fast), np.radians(polarization - fast)
    early, late = np.cos(p) * pulse(times, frequency), np.sin(p) * pulse(times - delay, frequency)
    return np.array([early * np.cos(f) - late * np.sin(f), early * np.sin(f) + late * np.cos(f)])


def shaped_noise(rng, shape, rate, frequency, level):
    """White noise convolved with the pulse."""
    kernel = pulse((np.arange(shape[-1]) - shape[-1] // 2) / rate, frequency)
    spectrum = np.fft.rfft(rng.standard_normal(shape)) * np.fft.rfft(kernel)
    return level * np.fft.irfft(spectrum, shape[-1]) / np.linalg.norm(kernel)


def record(fast=30, delay=0.0225, polarization=75, noise=0.003, seed=0, seconds=10, late=0.0):
    """A pulse in the middle. With `late`, the samples are taken that much later."""
    times = np.arange(round(seconds * RATE)) / RATE - seconds / 2 + late
    clean = split_pulse(times, fast, delay, polarization)
    return clean + shaped_noise(generator(seed), clean.shape, RATE, 10, noise)
