"""How a sensor points, from the major axes of core phases at long periods.

Splitting hardly turns the major axis of a wave whose period is long beside the delay.
"""

import math
from typing import NamedTuple

import numpy as np

from .._arguments import Array
from ..geometry import wrap_axial
from ._spectra import Spectrum

FEWEST = 4  # records that can show a turn
_LONG_PERIOD = 1.2  # dominant periods, under which the weight falls off
_AXIS_SPREAD = 9.0  # degrees by which bending and two layers turn an axis
_STRAY_SHARE = 0.12
_TURNS = np.arange(-90.0, 90)
# Gains in -2 ln of the likelihood. A change is searched for over all dates, and so needs more.
_MIRROR_GAIN = 8.0
_CHANGE_GAIN = 18.0
_SURE = 20.0  # degrees of error, over which an axis says little


class Epoch(NamedTuple):
    """The records from `first` on, in order of time, of a sensor that stood still."""

    first: int
    turn: float
    mirrored: bool  # the second component is reversed, before the turn
    may_be_mirrored: bool = False  # the back-azimuths cannot tell


def major_axis(record: Spectrum, period: float) -> tuple[float, float]:
    """The azimuth of the major axis, and the error that the noise gives it, in degrees."""
    weights = np.exp(-((record.frequencies * period * _LONG_PERIOD) ** 2))
    motion = record.motion @ np.linalg.pinv(record.projection).T
    power = np.einsum("fi,fj->fij", motion, motion.conj()).real - record.noise
    (first, cross), (_, second) = np.tensordot(weights / record.noise_power, power, 1)
    length = math.hypot(first - second, 2 * cross)
    variance = ((weights**2).sum() + length * weights.max()) / max(2 * length**2, 1e-12)
    return math.degrees(math.atan2(2 * cross, first - second)) / 2, math.degrees(
        math.sqrt(variance)
    )


def _costs(misses: Array, errors: Array) -> Array:
    """For each record and trial turn, allowing for waves that come from elsewhere."""
    spread = np.hypot(errors, _AXIS_SPREAD)[:, None]
    offsets = wrap_axial(misses[:, None] - _TURNS) / spread
    density = np.exp(-(offsets**2) / 2) / (math.sqrt(2 * math.pi) * spread.clip(max=60))
    return -2 * np.log((1 - _STRAY_SHARE) * density + _STRAY_SHARE / 180)


def _epoch(first: int, costs: Array) -> tuple[float, Epoch]:
    """From the summed costs, shaped (plain or mirrored, turns)."""
    plain, mirrored = costs.min(axis=1)
    is_mirrored = bool(plain - mirrored > _MIRROR_GAIN)
    turn = float(_TURNS[costs[int(is_mirrored)].argmin()])
    # Waves from one direction, or from several at right angles, fit a reversal as well as a turn.
    square = np.abs(wrap_axial(2 * _TURNS)) < 2 * _AXIS_SPREAD
    doubtful = not is_mirrored and costs[1, square].min() - plain < _MIRROR_GAIN
    cost = mirrored + _MIRROR_GAIN if is_mirrored else plain
    return cost, Epoch(first, turn, is_mirrored, bool(doubtful))


def epochs(axes: Array, errors: Array, back_azimuths: Array) -> list[Epoch]:
    """Compares a turn, a reversed component, and either of those that changes once.

    The records are in order of time. A turn is known only within 180°.
    """
    both = [_costs(back_azimuths - sign * axes, errors) for sign in (1, -1)]
    before = np.cumsum(np.stack(both, axis=1), axis=0)
    cost, steady = _epoch(0, before[-1])
    sure = np.cumsum(errors < _SURE)
    best = cost - _CHANGE_GAIN, [steady]
    for first in range(1, len(axes)):
        if min(sure[first - 1], sure[-1] - sure[first - 1]) >= FEWEST:
            early = _epoch(0, before[first - 1])
            late = _epoch(first, before[-1] - before[first - 1])
            best = min(best, (early[0] + late[0], [early[1], late[1]]))
    return best[1]


def rarity(found: list[Epoch]) -> float:
    """The gain that these faults need before they are believed."""
    return _MIRROR_GAIN * sum(each.mirrored for each in found) + _CHANGE_GAIN * (len(found) - 1)


def are_alike(one: list[Epoch], other: list[Epoch]) -> bool:
    return len(one) == len(other) and all(
        (a.first, a.mirrored) == (b.first, b.mirrored)
        and abs(wrap_axial(a.turn - b.turn)) < _AXIS_SPREAD
        for a, b in zip(one, other, strict=True)
    )
