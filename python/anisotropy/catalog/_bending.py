"""The first shear arrival through level layers, in each of which velocity is linear in depth."""

import math
from typing import NamedTuple

import numpy as np

from .._arguments import Array

_FAN = 24  # rays that each round of the search tries
_ROUNDS = 11
_CLOSE = 1e-3  # of the offset, between the two rays that are interpolated
_MANTLE = 4300.0  # m/s; no crustal phase, such as Sg, goes through faster rock


class Ray(NamedTuple):
    """`incidence` is from the vertical, and over 90 for a ray from above."""

    time: float
    length: float
    incidence: float


def _between(profile: Array, top: float, bottom: float) -> Array:
    """Rows of thickness, upper velocity and lower velocity. The end values hold beyond the ends."""
    depths, speeds = profile.T
    depths = np.concatenate([[min(top, depths[0])], depths, [max(bottom, depths[-1])]])
    speeds = np.concatenate([speeds[:1], speeds, speeds[-1:]])
    ends = np.array([depths[:-1], depths[1:]]).clip(top, bottom)
    kept = ends[1] > ends[0]
    share = (ends[:, kept] - depths[:-1][kept]) / np.diff(depths)[kept]
    return np.column_stack(
        [np.diff(ends[:, kept], axis=0)[0], *(speeds[:-1][kept] + share * np.diff(speeds)[kept])]
    )


def _crossed(layers: Array, slowness: Array) -> Array:
    """Offset, time and length of rays down through layers, until the bottom or until they turn."""
    p = slowness[:, None]
    thickness, upper, lower = layers.T
    # A ray enters a layer only if it has not turned above it.
    fastest = np.maximum.accumulate(np.maximum(upper, np.append(0, lower[:-1])))
    entered = p * fastest < 1
    upper = np.where(entered, upper, 1)
    end = np.where(entered, np.minimum(lower, 1 / p), 1)
    is_even = np.abs(lower - layers[:, 1]) < 1e-6 * lower
    rise = np.where(is_even, 1, lower - layers[:, 1])
    height = entered * thickness * np.where(is_even, 1, (end - upper) / rise)
    first, last = (np.sqrt(np.maximum(1 - (p * v) ** 2, 1e-24)) for v in (upper, end))
    offset = height * p * (upper + end) / (first + last)
    curved = thickness / rise * np.log(end * (1 + first) / (upper * (1 + last)))
    time = np.where(is_even, height / (upper * first), curved)
    arc = np.arccos(last) - np.arccos(first)
    length = np.hypot(offset, height) / np.sinc(arc / (2 * np.pi))
    return np.array([offset, time, length]).sum(axis=2)


def _aimed(above: Array, below: Array, fan: Array, offset: float) -> list[Array]:
    """Offset, time, length and slowness of each ray of a family that reaches this offset."""

    def traced(slowness: Array) -> Array:
        return np.vstack([_crossed(above, slowness) + 2 * _crossed(below, slowness), slowness])

    def brackets(rays: Array) -> list[Array]:
        misses = rays[0] - offset
        return [rays[:, i : i + 2] for i in np.flatnonzero(misses[:-1] * misses[1:] <= 0)]

    found = []
    for pair in brackets(traced(fan)):
        # A jump in the offset, as at the edge of a shadow, never closes, and is no ray.
        for _ in range(_ROUNDS):
            pair = next(iter(brackets(traced(np.linspace(pair[3, 0], pair[3, 1], _FAN)))), pair)
            if abs(gap := pair[0, 1] - pair[0, 0]) <= _CLOSE * offset:
                share = (offset - pair[0, 0]) / (gap or 1)
                found.append(pair[:, 0] + share * (pair[:, 1] - pair[:, 0]))
                break
    return found


def first_ray(profile: Array, source: float, sensor: float, offset: float, *, crustal: bool) -> Ray:
    """The direct ray, a diving one or a head wave, whichever is first.

    `profile` has rows of depth and shear velocity, in order. A depth that repeats is a step.
    """
    offset = max(offset, 1e-3)
    top, bottom = sorted([source, sensor])
    above = _between(profile, top, max(bottom, top + 1e-3))
    below = _between(profile, bottom, max(bottom, profile[-1, 0]) + 1)
    fastest = above[:, 1:].max()
    if crustal and fastest < _MANTLE:
        below = below[np.maximum.accumulate(below[:, 1]) < _MANTLE]
    steep = np.sin(np.linspace(1e-12, np.pi / 2, _FAN)) * (1 - 1e-13) / fastest
    rays = _aimed(above, below[:0], steep, offset)
    direct = len(rays)
    # Each velocity that is the greatest so far can turn a ray, or carry a wave along its level.
    records = np.unique(np.maximum.accumulate(np.append(fastest, below[:, 1:])))
    if len(records) > 1:
        speeds = np.linspace(records[:-1], records[1:], 5)[1:].T.ravel() * (1 - 1e-12)
        rays += _aimed(above, below, 1 / np.append(fastest * (1 + 1e-12), speeds), offset)
    slowness = (1 + 1e-12) / records
    legs = _crossed(above, slowness * np.where(records == fastest, 1 - 2e-12, 1))
    legs += 2 * _crossed(below, slowness) * (records > fastest)
    for (reach, time, length), p in zip(legs.T, slowness, strict=True):
        if reach <= offset:
            rays.append(np.array([offset, time + p * (offset - reach), length + offset - reach, p]))
    if not rays:  # all but level, in the fastest layer
        rays = [np.array([offset, offset / fastest, math.hypot(offset, bottom - top), 1 / fastest])]
    first = int(np.argmin([ray[1] for ray in rays]))
    _, time, length, p = rays[first].tolist()
    from_above = sensor > source and first < direct
    speed = above[0, 1] if sensor <= source else above[-1, 2] if from_above else below[0, 1]
    angle = math.degrees(math.asin(min(p * speed, 1)))
    return Ray(time, length, 180 - angle if from_above else angle)
