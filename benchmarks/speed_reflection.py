"""Alford's rotation of 4 x 1000 x 1000 samples, and the coefficients of VTI over HTI."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import fft

import anisotropy as an
from anisotropy.io._formats.segy import write_segy
from anisotropy.medium._tensors import full
from harness import Array, Ratio, best_times, peak_memory, slowdown, speedup

UPPER = an.Medium.from_thomsen(3368, 1829, 2500, epsilon=0.11, delta=-0.035, gamma=0.255)
LOWER = an.cracks.hudson(an.Medium.isotropic(4500, 2530, 2800), 0.07, normal=(1, 1, 0))
LAGS = 25


def numpy_rotation(s11: Array, s12: Array, s21: Array, s22: Array) -> tuple[Array, ...]:
    a, b, mean = s11 - s22, s12 + s21, (s11 + s22) / 2
    angle = np.arctan2(2 * np.vecdot(a, b), np.vecdot(a, a) - np.vecdot(b, b))[:, None] / 4
    half = np.cos(2 * angle) / 2 * a + np.sin(2 * angle) / 2 * b
    first, second = mean + half, mean - half
    size = fft.next_fast_len(s11.shape[1] + LAGS, real=True)
    products = fft.irfft(fft.rfft(first, size).conj() * fft.rfft(second, size), size)
    lag = (products[:, np.arange(-LAGS, LAGS + 1)].argmax(axis=1) - LAGS)[:, None]
    fast = np.degrees(angle) + 90 * (lag < 0)
    return (
        fast[:, 0],
        np.abs(lag),
        np.where(lag < 0, second, first),
        np.where(lag < 0, first, second),
    )


def numpy_coefficients(incidence: Array) -> Array:
    """Incident P along x, by a batched eigen-solution of Stroh's form."""
    p = (
        3000
        * np.sin(np.radians(incidence))
        / UPPER.waves(an.geometry.line(0, 90 - incidence), wave="P").phase_velocity
    )
    waves = []
    for medium in UPPER, LOWER:
        c, density, slow = (
            full(medium.stiffness) / (2500 * 3000**2),
            medium.density / 2500,
            p[:, None, None],
        )
        inverse = np.linalg.inv(c[:, 2, :, 2])
        mixed = c[:, 0, :, 2] @ inverse
        corner = slow**2 * (mixed @ c[:, 2, :, 0] - c[:, 0, :, 0]) + density * np.eye(3)
        q, vectors = np.linalg.eig(
            np.block([[-slow * mixed.T, inverse + 0 * slow], [corner, -slow * mixed]])
        )
        waves.append(
            np.take_along_axis(vectors, np.argsort(q.real + 1e-3 * q.imag)[:, None], axis=2)
        )
    above, below = (w / np.linalg.norm(w[:, :3], axis=1, keepdims=True) for w in waves)
    return np.linalg.solve(
        np.concatenate([-above[..., :3], below[..., 3:]], axis=2), above[..., 3:4]
    )[:, 2, 0]


def _memory(data: Array, repeats: int) -> float:
    with tempfile.TemporaryDirectory() as name:
        write_segy(
            Path(name, "a.sgy"), np.tile(data.swapaxes(0, 1).reshape(-1, 1000), (repeats, 1)), 0.002
        )
        words = [
            "alford",
            f"{name}/a.sgy",
            "--order",
            "11,12,21,22",
            "--out",
            f"{name}/out",
            "--no-figures",
        ]
        call = f"try: main({words})\nexcept SystemExit as e: assert not e.code"
        return peak_memory("from anisotropy.cli import main", call)[1]


def ratios() -> Iterator[Ratio]:
    options = {"sampling_rate": 500, "frequency": 20, "duration": 2, "noise": 0.005, "rng": 0}
    data = np.array(
        an.reflection.synthetic([LOWER, UPPER], np.full((1000, 1), 200), azimuth=15, **options)
    )
    found = an.alford.rotate(*data, 500, max_delay=LAGS / 500)
    np.testing.assert_allclose(found.fast_trace, numpy_rotation(*data)[2], atol=1e-9)
    ours, theirs = best_times(
        lambda: an.alford.rotate(*data, 500, max_delay=LAGS / 500),
        lambda: numpy_rotation(*data),
        rounds=15,
    )
    yield speedup("Alford rotation, with errors", "NumPy, without", theirs / 1000, ours / 1000, 4)

    def chain() -> None:
        found = an.alford.rotate(*data, 500, max_delay=LAGS / 500)
        pair = found.fast_trace, found.slow_trace
        delays = an.reflection.delays(*pair, 500, length=0.2, max_delay=LAGS / 500)
        an.reflection.unstretch(pair[1], 500, delays)

    ours, theirs = best_times(chain, lambda: np.fft.irfft(np.fft.rfft(data)), rounds=9)
    yield slowdown("Rotation to γ", "a Fourier round trip", theirs / 1000, ours / 1000, 2)
    yield Ratio(
        "Alford command, memory for 10x the line",
        "1x",
        _memory(data, 10) / _memory(data, 1),
        high=1.1,
    )

    angles = np.linspace(1, 80, 5000)
    np.testing.assert_allclose(
        abs(an.reflection.coefficients(UPPER, LOWER, angles, 0).reflected[:, 0]),
        abs(numpy_coefficients(angles)),
        atol=1e-8,
    )
    ours, theirs = best_times(
        lambda: an.reflection.coefficients(UPPER, LOWER, angles, 0),
        lambda: numpy_coefficients(angles),
    )
    yield speedup("Reflection coefficients", "NumPy", theirs / 5000, ours / 5000, 10)
