"""Synthetic hydrophone sections: plane-wave pressures and chevrons, made without the package."""

import numpy as np

import anisotropy as an
from chance import generator
from waveforms import pulse

VP, VS, RATE, BAND = 5970, 2880, 2000, (80, 200)
HOST = an.Medium.isotropic(VP, VS, 2656)
TUBE = (1484**-2 + 1000 / (2656 * VS**2)) ** -0.5
SURVEY = an.tubewave.Survey([200, 500, 400, 600, 300], [300, 210, 110, 330, 30])
DEPTHS = np.arange(180, 430, 3.048)


def body(offset, depth):
    """The path's length, the ray's inclination, and the pressures of P and of S."""
    length, angle = np.hypot(offset, depth), np.arctan2(offset, depth)
    square = np.cos(angle) ** 2
    p = VP / VS * (1 - 2 * (VS / VP) ** 2 * square) / (1 - (TUBE / VP) ** 2 * square)
    return (
        length,
        angle,
        p / length,
        1.5 * np.sin(2 * angle) / (1 - (TUBE / VS) ** 2 * square) / length,
    )


def shot(offset, azimuth, fractures, strength, rng, noise=0.1):
    """`fractures` are (depth, dip direction, dip). Noise is relative to P, sample by sample."""
    times = np.arange(900) / RATE - 0.012
    length, _, p, s = (x[:, None] for x in body(offset, DEPTHS))
    traces = p * pulse(times - length / VP, 130) + s * pulse(times - length / VS, 130)
    for depth, direction, dip in fractures:
        path, angle, size, _ = body(offset, depth)
        turn, dip = np.cos(np.radians(direction - azimuth)), np.radians(dip)
        by_p = np.sin(angle) * np.sin(dip) * turn + np.cos(angle) * np.cos(dip)
        by_s = 1.5 * (np.cos(angle) * np.sin(dip) * turn - np.sin(angle) * np.cos(dip))
        apart = np.abs(DEPTHS - depth)[:, None]
        late = times - apart / (0.98 * TUBE)
        wave = by_p * pulse(late - path / VP, 130) + by_s * pulse(late - path / VS, 130)
        traces += strength * size * np.exp(-apart / 600) * wave
    return traces + rng.normal(0, noise * p.mean(), traces.shape)


def sections(fractures, strength, seed):
    rng = generator(seed)
    shots = [
        shot(*place, fractures, strength, rng)
        for place in zip(SURVEY.offset, SURVEY.azimuth, strict=True)
    ]
    return [an.tubewave.prepare(traces, DEPTHS, RATE, band=BAND) for traces in shots]
