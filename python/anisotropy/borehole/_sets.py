"""Sets of fractures, as the peaks of their poles' density."""

import math

import numpy as np

from .._arguments import Array

# Degrees: of the kernel, within which a set is counted, and within which a pole belongs to it.
_WIDTH, _CORE, _REACH = 13.0, 20.0, 35.0
_FEWEST = 4
_STARTS, _STEPS = 200, 40


def fracture_sets(poles: Array) -> Array:
    """Each pole's set, from 1 for the densest, or 0 where it is in none.

    A set holds three standard deviations more poles than a random scatter would put near it.
    """
    peaks = poles[:: -(-len(poles) // _STARTS)]
    for _ in range(_STEPS):
        cosines = peaks @ poles.T
        weights = np.exp((cosines**2 - 1) / (2 * math.radians(_WIDTH) ** 2))
        peaks = (weights * cosines) @ poles
        peaks /= np.linalg.norm(peaks, axis=1, keepdims=True)
    core, reach = np.cos(np.radians([_CORE, _REACH]))
    chance = len(poles) * (1 - core)
    least = max(_FEWEST, chance + 3 * math.sqrt(chance))
    kept: list[Array] = []
    for peak in peaks[np.argsort(-weights.sum(axis=1), kind="stable")]:
        if np.sum(np.abs(poles @ peak) > core) >= least and all(abs(peak @ k) < core for k in kept):
            kept.append(peak)
    nearness = np.abs(poles @ np.reshape(kept, (-1, 3)).T)
    return np.column_stack([np.full(len(poles), reach), nearness]).argmax(axis=1)
