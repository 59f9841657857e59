"""The four amplitudes at a fracture, and their ratio."""

import dataclasses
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
from ._detection import USUAL_RADIUS, given_hole, wavefields
from ._forward import WATER, Fluid, Survey
from ._hole import Hole
from ._response import Response, responses
from ._sections import Section
from ._wavefield import Wavefield

METHODS = ("joint", "rms", "spectral")
_NEIGHBOURS = 4  # levels either side that the paper stacks
# The joint fit's errors come from the scatter of about this many traces.
_JOINT_FREEDOM = 19


class Ratios(Result):
    """Each fracture's ratio in each shot. The fields are shaped (fractures, shots).

    Attributes
    ----------
    depth : ndarray
        The fracture's depth along the hole, in metres.
    ratio : ndarray
        The S-generated over the P-generated tube wave, each over its body wave. Only the joint
        fit's has a sign. It is NaN where P and S overlap, S is not heard, or the record does not
        hold them.
    error, degrees_of_freedom : ndarray
        The ratio's standard error, and that error's degrees of freedom.
    p_time, s_time, half_window : ndarray
        The centres and the half-length of the windows at the fracture's depth, in seconds.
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


def _windows(field: Wavefield, depth: float) -> tuple[float, float, float]:
    """The times of P and of S, and half a window. NaN where they overlap or are not recorded."""
    p, s = field.arrivals(depth)
    half = min(1.5 * field.period, (s - p) / 2)
    inside = field.depths[0] < depth < field.depths[-1] and s + half <= field.section.times[-1]
    return (p, s, half) if inside and half >= 0.7 * field.period else (np.nan,) * 3


def _by_fan(field: Wavefield, hole: Hole, index: int, method: str) -> tuple[float, float]:
    depth = hole.nodes[index].depth
    *centres, half = _windows(field, depth)
    if np.isnan(half):
        return np.nan, np.nan
    fast, slow = (field.spectra(part) for part in field.section.fan(field.fan_velocity))
    near = np.sort(np.argsort(np.abs(field.depths - depth))[2 : 2 + 2 * _NEIGHBOURS])
    travel = np.abs(hole.times(field.depths[near]) - hole.times(hole.depths)[index])
    tube = _stacked(
        field, slow[:, near], np.tile(travel, (2, 1)), np.full(len(near), 1 / len(near))
    )
    pairs = [tube, _body(field, fast, depth, _NEIGHBOURS, 1)]
    ratio, share = _paper_ratio(field, pairs, np.array(centres), half, method)
    return ratio, abs(ratio) * max(share, 0.005)


def measure(fields: list[Wavefield], hole: Hole, found: dict[int, Response], method: str) -> Ratios:
    """Of the nodes whose response is `found`. The paper's methods ask it only if S is heard."""
    values = np.full((len(found), len(fields), 5), np.nan)
    for row, (index, own) in zip(values, found.items(), strict=True):
        for shot, field in enumerate(fields):
            ratio = own.ratio[shot], own.ratio_error[shot]
            if method != "joint" and not np.isnan(ratio[0]):
                ratio = _by_fan(field, hole, index, method)
            row[shot] = *ratio, *_windows(field, hole.nodes[index].depth)
    ratio_values, error, p_time, s_time, half = np.moveaxis(values, -1, 0)
    freedom = _JOINT_FREEDOM if method == "joint" else 2 * _NEIGHBOURS - 1
    return Ratios(
        depth=np.broadcast_to(hole.depths[list(found)][:, None], half.shape),
        ratio=ratio_values + 0 * half,
        error=error + 0 * half,
        degrees_of_freedom=freedom + 0 * half,
        p_time=p_time,
        s_time=s_time,
        half_window=half,
    )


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
    changes: ArrayLike = (),
) -> Ratios:
    r"""Measure each fracture's ratio in each shot's section.

    Parameters
    ----------
    sections, survey, host, fluid, fan_velocity
        As in `find_fractures`.
    depths : array_like, shape (fractures,)
        The depths of all the fractures in metres, from `find_fractures` or your own. The joint fit
        needs them to about a twentieth of the tube wave's length.
    method : {"joint", "rms", "spectral"}, default: "joint"
        "joint" fits all the arrivals together. The other two are the paper's, and take the ratio of
        rms amplitudes or the mean ratio of spectra, after an f-k fan and a stack of the
        neighbouring levels. Strong tube waves leak through that fan, and bias them.
    tube_velocity : float, optional
        In m/s, as from `find_fractures`. The fit starts from it, in place of the theory.
    changes : array_like, optional
        Other depths that send or reflect tube waves, as in `Sources.changes`.

    Returns
    -------
    Ratios

    Notes
    -----
    What a fracture sends is what the body waves' pressures :math:`P` and :math:`S` squeeze out of
    it, less what it takes in at the whole pressure :math:`p` there:

    .. math:: s(\omega) = G(\omega) (a_P P + a_S S) - Y(\omega) \, p

    The ratio of Lee & Toksöz is :math:`a_S / a_P`. Its error comes from the scatter of the traces.
    The example of `find_fractures` measures one.
    """
    choice("method", method, METHODS)
    fields, theory = wavefields(sections, survey, host, fluid, fan_velocity)
    start = theory if tube_velocity is None else speed("tube_velocity", tube_velocity)
    where = finite("depths", depths).ravel()
    hole, places = given_hole(fields, where, finite("changes", changes).ravel(), start)
    found = responses(fields, hole, dict.fromkeys(places, USUAL_RADIUS), fluid)
    ratios = measure(fields, hole, dict(zip(places, found, strict=True)), method)
    return dataclasses.replace(ratios, depth=np.broadcast_to(where[:, None], ratios.ratio.shape))
