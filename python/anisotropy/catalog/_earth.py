"""Arrivals in iasp91, from a table for each depth and phase that TauP makes once."""

import array
import bisect
import functools
import itertools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._arguments import Array


class Arrival(NamedTuple):
    time: float = math.nan
    incidence: float = math.nan


class _Curve(NamedTuple):
    """TauP's own samples of a phase, in radians and seconds. They double back at each cusp."""

    distances: Sequence[float]
    times: Sequence[float]
    slopes: Sequence[float]
    runs: list[tuple[int, int]]  # the first and last sample of each stretch that goes one way
    reach: float  # the greatest of the distances
    surface_slowness: float  # the slope of a ray that arrives level


@functools.cache
def _model() -> Any:
    from obspy.taup import TauPyModel

    return TauPyModel("iasp91", cache=False).model


@functools.lru_cache(maxsize=2)
def _with_source(depth_km: float) -> Any:
    return _model().depth_correct(depth_km)


def _runs(distances: Array, slopes: Array) -> list[tuple[int, int]]:
    # Two samples with one ray parameter bound a shadow, unless they are a diffraction's only two.
    ways = np.sign(np.diff(distances)) * ((np.diff(slopes) != 0) | (len(slopes) == 2))
    edges = [0, *(np.flatnonzero(np.diff(ways)) + 1).tolist(), len(ways)]
    return [(first, last) for first, last in itertools.pairwise(edges) if ways[first]]


@functools.lru_cache(maxsize=20_000)
def _curve(phase: str, depth_km: float) -> _Curve | None:
    from obspy.taup.helper_classes import TauModelError
    from obspy.taup.seismic_phase import SeismicPhase

    try:
        found = SeismicPhase(phase, _with_source(depth_km))
    except (ValueError, TauModelError):  # a name that TauP cannot parse, or such a depth
        return None
    if found.dist is None or len(found.dist) < 2:
        return None
    velocities = _model().s_mod.v_mod
    slowness = velocities.radius_of_planet / float(velocities.evaluate_below(0.0, "S")[0])
    x, t, p = (array.array("d", each) for each in (found.dist, found.time, found.ray_param))
    return _Curve(x, t, p, _runs(found.dist, found.ray_param), max(x), slowness)


def _earliest(curve: _Curve, distance: float) -> Arrival:
    """By a cubic between two samples, whose slopes are the ray parameters."""
    x, t, p = curve.distances, curve.times, curve.slopes
    found = []
    for first, last in curve.runs:
        if (x[first] - distance) * (x[last] - distance) > 0:
            continue
        way = math.copysign(1, x[last] - x[first])
        i = bisect.bisect(x, way * distance, first + 1, last, key=way.__mul__) - 1
        step = x[i + 1] - x[i]
        share = (distance - x[i]) / step
        mean = (t[i + 1] - t[i]) / step
        bend = (1 - share) * (p[i] - mean) - share * (p[i + 1] - mean)
        slope = p[i] + share * (p[i + 1] - p[i])
        incidence = math.degrees(math.asin(min(slope / curve.surface_slowness, 1)))
        found.append(Arrival(t[i] + step * share * (mean + (1 - share) * bend), incidence))
    return min(found, default=Arrival())


def first_arrival(phases: list[str], depth: float, degrees: float) -> Arrival:
    """The earliest of these phases from a depth in metres, either way round the Earth."""
    if math.isnan(depth + degrees):
        return Arrival()
    curves = filter(None, (_curve(phase, max(depth, 0) / 1000) for phase in phases))
    arcs = math.radians(degrees), math.radians(360 - degrees)
    found = [_earliest(c, arc) for c in curves for arc in arcs if arc <= c.reach]
    return min((each for each in found if not math.isnan(each.time)), default=Arrival())
