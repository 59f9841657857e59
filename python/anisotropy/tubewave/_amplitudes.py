"""The four amplitudes at a fracture, and their ratio."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, choice, finite, speed
from .._result import (
    Floats,
    Metres,
    Result,
    Seconds,
)
from ..medium import Medium
from ._detection import scanned_velocity, wavefields
from ._forward import WATER, Fluid, Survey
from ._sections import Section
from ._wavefield import Wavefield

METHODS = ("joint", "rms", "spectral")
_NEIGHBOURS = 4  # levels either side that the paper stacks
_JOINT_NEIGHBOURS = 10


class Ratios(Result):
    """Shaped (fractures, shots).

    Attributes
    ----------
    ratio : S-generated over P-generated tube wave, each over its body wave. Only the joint fit's
        has a sign. NaN where P and S overlap, or the record does not hold them.
    error, degrees_of_freedom : its standard error, from the scatter of the traces.
    p_time, s_time, half_window : the windows that were used, at the fracture's depth.
    """

    _batch_field = "ratio"
    _summary = ("ratio", "error")

    depth: Metres
    ratio: Floats
    error: Floats
    degrees_of_freedom: Floats
    p_time: Seconds
    s_time: Seconds
    half_window: Seconds


class _Pair(NamedTuple):
    """The P and the S pulse of one kind of wave, each as a weighted stack of traces."""

    spectrum: Array
    scatter: Array  # (frequencies, levels) of what the stack leaves
    moveouts: Array  # (2, levels), from the fracture
    weights: Array

    def pulses(self, field: Wavefield, centres: Array, half: float) -> Array:
        return field.windows(self.spectrum, centres, half)

    def noise(self, field: Wavefield, centres: Array, half: float, shapes: Array) -> Array:
        """The standard error of each pulse's part along a unit shape."""
        parts = [
            field.windows(self.scatter, c + m, half) @ s
            for c, m, s in zip(centres, self.moveouts, shapes, strict=True)
        ]
        return np.array(
            [np.sqrt(np.sum(np.diff(part) ** 2) / (2 * len(part) - 2)) for part in parts]
        ) * np.linalg.norm(self.weights)


def _stacked(field: Wavefield, spectra: Array, moveouts: Array, weights: Array) -> _Pair:
    stacks = [(spectra * np.exp(1j * np.outer(field.omega, each))) @ weights for each in moveouts]
    return _Pair(np.column_stack(stacks), spectra, moveouts, weights)


def _body(field: Wavefield, spectra: Array, depth: float, each_side: int, order: int) -> _Pair:
    """A polynomial in depth through the neighbours, which undoes the spreading."""
    near = np.sort(np.argsort(np.abs(field.depths - depth))[: 2 * each_side])
    weights = np.linalg.pinv(
        np.vander((field.depths[near] - depth) / field.section.spacing, order + 1)
    )[-1]
    return _stacked(
        field,
        spectra[:, near],
        field.arrivals(field.depths[near]) - field.arrivals(depth)[:, None],
        weights,
    )


def _joint_ratio(
    field: Wavefield, pairs: list[_Pair], centres: Array, half: float
) -> tuple[float, float]:
    """Each pair's two pulses share a shape, and both pairs share the lag from P to S."""

    def likeness(lag: float) -> float:
        pulses = (pair.pulses(field, centres + np.array([0, lag]), half) for pair in pairs)
        return sum((p @ s / max(p @ p + s @ s, 1e-300)) ** 2 for p, s in pulses)

    lag = max(np.linspace(-0.7, 0.7, 57) * field.period, key=likeness)
    centres = centres + np.array([0, lag])
    amounts, shares = [], []
    for pair in pairs:
        pulses = pair.pulses(field, centres, half)
        shape = np.linalg.svd(pulses, full_matrices=False)[2][0]
        amounts.append(pulses @ shape)
        shares.append(pair.noise(field, centres, half, np.array([shape, shape])) / amounts[-1])
    return amounts[0][1] / amounts[0][0] / (amounts[1][1] / amounts[1][0]), float(
        np.linalg.norm(shares)
    )


def _paper_ratio(
    field: Wavefield, pairs: list[_Pair], centres: Array, half: float, method: str
) -> tuple[float, float]:
    pulses = np.array([pair.pulses(field, centres, half) for pair in pairs])
    sizes = np.linalg.norm(pulses, axis=-1)
    shares = [
        pair.noise(field, centres, half, p / s[:, None]) / s
        for pair, p, s in zip(pairs, pulses, sizes, strict=True)
    ]
    if method == "spectral":
        times = np.arange(pulses.shape[-1]) / field.section.sampling_rate
        sizes = np.abs(
            pulses @ np.exp(-2j * np.pi * np.outer(times, np.linspace(*field.section.band, 25)))
        )
    return float(np.mean(sizes[0, 1] / sizes[0, 0] / (sizes[1, 1] / sizes[1, 0]))), float(
        np.linalg.norm(shares)
    )


def _shot(
    field: Wavefield, depths: list[float], velocity: float, method: str
) -> list[tuple[float, ...]]:
    sources, tubes, _ = field.fit(depths, velocity)
    field.pick(field.series(field.data - tubes))
    rest = field.data - tubes
    fast, slow = (field.spectra(part) for part in field.section.fan(field.fan_velocity))
    rows: list[tuple[float, ...]] = []
    for index, depth in enumerate(depths):
        centres, apart = field.arrivals(depth), np.abs(field.depths - depth)
        half = min(1.5 * field.period, (centres[1] - centres[0]) / 2)
        if (
            half < 0.7 * field.period
            or centres[1] + half > field.section.times[-1]
            or not field.depths[0] < depth < field.depths[-1]
        ):
            rows.append((np.nan,) * 6)
            continue
        travel = np.tile(apart / velocity, (2, 1))
        if method == "joint":
            # The term for attenuation doubles the noise of a plain mean.
            weights = 2 * field.weights**2 / np.sum(field.weights**2)
            tube = _Pair(sources[:, [index, index]], rest, travel, weights)
            pairs = [tube, _body(field, rest, depth, _JOINT_NEIGHBOURS, 2)]
            ratio, share = _joint_ratio(field, pairs, centres, half)
        else:
            near = np.sort(np.argsort(apart)[2 : 2 + 2 * _NEIGHBOURS])
            tube = _stacked(
                field, slow[:, near], travel[:, near], np.full(len(near), 1 / len(near))
            )
            pairs = [tube, _body(field, fast, depth, _NEIGHBOURS, 1)]
            ratio, share = _paper_ratio(field, pairs, centres, half, method)
        rows.append(
            (ratio, abs(ratio) * max(share, 0.005), len(pairs[1].weights) - 1, *centres, half)
        )
    return rows


def measure(fields: list[Wavefield], depths: Array, velocity: float, method: str) -> Ratios:
    choice("method", method, METHODS)
    found = np.array([_shot(field, depths.tolist(), velocity, method) for field in fields])
    columns = found.reshape(len(fields), len(depths), 6).T
    return Ratios(np.broadcast_to(depths[:, None], columns.shape[1:]), *columns)


def measure_ratios(
    sections: Sequence[Section],
    depths: ArrayLike,
    *,
    survey: Survey,
    host: Medium,
    method: str = "joint",
    tube_velocity: float | None = None,
    fluid: Fluid = WATER,
    fan_velocity: float | None = None,
) -> Ratios:
    """Each fracture's ratio in each shot.

    Parameters
    ----------
    depths : of all the fractures, from `find_fractures` or your own. The joint fit needs them to
        about a twentieth of the tube wave's length.
    method : "joint" fits all the arrivals together. "rms" and "spectral" are the paper's: an f-k
        fan, a stack of the neighbouring levels, and the ratio of rms amplitudes or the mean ratio
        of spectra. Strong tube waves leak through that fan, and bias them.
    tube_velocity : from `find_fractures`. By default it is scanned for.

    The other arguments are those of `find_fractures`.
    """
    fields, theory = wavefields(sections, survey, host, fluid, fan_velocity)
    velocity = (
        scanned_velocity(fields, theory)
        if tube_velocity is None
        else speed("tube_velocity", tube_velocity)
    )
    return measure(fields, finite("depths", depths).ravel(), velocity, method)
