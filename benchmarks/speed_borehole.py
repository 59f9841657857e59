"""Semblance of 8 receivers, 512 samples and 200 slownesses."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import anisotropy as an
from harness import Array, Ratio, best_times, speedup

RATE, SPACING, TRIALS, BLOCKS = 25e3, 0.1524, np.linspace(1.5e-4, 1.2e-3, 200), 8
SHIFTS = TRIALS[:, None] * SPACING * RATE * np.arange(8)
T = SHIFTS % 1
TAPS = np.stack(
    [
        -T * (T - 1) * (T - 2) / 6,
        (T * T - 1) * (T - 2) / 2,
        -T * (T + 1) * (T - 2) / 2,
        T * (T * T - 1) / 6,
    ],
    -1,
)


def numpy_semblance(data: Array) -> Array:
    """Each receiver's shifts are one matrix product, which beats gathering them."""
    reach = int(SHIFTS.max()) + 4
    moved = sliding_window_view(np.pad(data, [(0, 0), (1, reach)]), 512, axis=1)
    beam, energy = np.zeros((2, 200, 512))
    for receiver in range(8):
        first = SHIFTS[:, receiver].astype(int)
        weights = np.zeros((200, first.max() + 4))
        np.put_along_axis(weights, first[:, None] + np.arange(4), TAPS[:, receiver], 1)
        part = weights @ np.ascontiguousarray(moved[receiver, : weights.shape[1]])
        beam += part
        energy += np.square(part, out=part)
    coherent, total = (
        sliding_window_view(x.reshape(200, -1, 8) @ np.ones(8), BLOCKS, axis=1).sum(axis=2)
        for x in (beam * beam, energy)
    )
    return (coherent / (8 * total))[np.arange(200), coherent.argmax(axis=1)]


def ratios() -> Iterator[Ratio]:
    data = np.random.default_rng(0).normal(size=(20, 8, 512))

    def ours() -> Array:
        return an.borehole.semblance(
            data, RATE, spacing=SPACING, slownesses=TRIALS, length=8 * BLOCKS / RATE
        ).coherence

    np.testing.assert_allclose(ours()[0], numpy_semblance(data[0]))
    mine, theirs = best_times(ours, lambda: [numpy_semblance(each) for each in data])
    yield speedup("Semblance", "NumPy", theirs / 20, mine / 20, 5)
