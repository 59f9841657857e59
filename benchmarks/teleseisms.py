"""Synthetic core phases under layers, which share no code with the package.

Each is a derivative of a Gaussian with a reflection from near its source, polarised within a few
degrees of its back-azimuth. Red noise, microseisms and a coda hide it.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import obspy
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[Any]
Layer = tuple[float, float]
RATE, COUNT, DUE = 4.0, 1600, 260.0
START = obspy.UTCDateTime(2015, 1, 1)
TURNS = 2j * np.pi * np.fft.rfftfreq(COUNT, 1 / RATE)


def _along(azimuth: float) -> Array:
    return np.array([np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))])


def core_phase(
    rng: np.random.Generator, polarization: float, layers: Sequence[Layer], snr: float
) -> Array:
    """North and east. The layers are fast azimuths and delays, from the lowest up."""
    pulse = TURNS * np.exp(
        (TURNS * rng.uniform(1.1, 2)) ** 2 / 2 - TURNS * (DUE + rng.uniform(4, 7))
    )
    pulse *= 1 + rng.uniform(-0.3, 0.3) * np.exp(-TURNS * rng.uniform(3, 8))
    pulse *= snr / np.abs(np.fft.irfft(pulse)).max()
    wave = np.outer(_along(polarization + rng.normal(0, 2)), pulse)
    for fast, delay in layers:
        slow = _along(fast + 90)
        wave += np.outer(slow, slow @ wave) * (np.exp(-TURNS * delay) - 1)
    for lag in rng.uniform(3, 60, 10):
        wave += 0.05 * np.outer(_along(rng.uniform(0, 360)), pulse * np.exp(-TURNS * lag))
    frequencies = np.abs(TURNS) / (2 * np.pi)
    shape = np.exp(-(((frequencies - 0.17) / 0.05) ** 2)) + 0.01 / (frequencies + 0.02)
    noise = np.fft.irfft(shape * np.fft.rfft(rng.normal(size=(2, COUNT))))
    return np.fft.irfft(wave) + noise / noise.std()


def recorded(motion: Array, turn: float) -> Array:
    """By a sensor whose north component points to this azimuth."""
    return np.array([_along(turn), _along(turn + 90)]) @ motion


def archive(motions: Sequence[Array], back_azimuths: Array) -> tuple[obspy.Stream, pd.DataFrame]:
    """The records of one station, a week apart, and their picks."""
    stream = obspy.Stream()
    starts = [START + 7 * 86400 * number for number in range(len(motions))]
    for start, motion in zip(starts, motions, strict=True):
        for letter, samples in zip("NE", motion, strict=True):
            header = {"network": "XX", "station": "STA", "channel": f"BH{letter}"}
            stream += obspy.Trace(
                samples.copy(), header | {"starttime": start, "sampling_rate": RATE}
            )
    picks = {"event": range(len(starts)), "station": "STA", "phase": "SKS"}
    times = [str(start + DUE) for start in starts]
    return stream, pd.DataFrame(picks | {"time": times, "back_azimuth": back_azimuths % 360})


def unscreened(
    rng: np.random.Generator, back_azimuths: Array, layers: Sequence[Layer], turn: float = 0
) -> tuple[obspy.Stream, pd.DataFrame]:
    """Peaks are 3 to 30 times the noise. One record in ten has no wave; one in twenty strays."""
    motions = []
    for azimuth, luck in zip(back_azimuths, rng.random(len(back_azimuths)), strict=True):
        snr = 0 if luck < 0.1 else 3 * 10 ** rng.random()
        stray = rng.uniform(45, 135) if luck > 0.95 else 0
        motions.append(recorded(core_phase(rng, azimuth + stray, layers, snr), turn))
    return archive(motions, back_azimuths)
