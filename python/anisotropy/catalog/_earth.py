"""Arrivals in iasp91, from a table for each depth and phase that TauP makes once."""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from .._arguments import Array


class Arrival(NamedTuple):
    time: float = math.nan
    incidence: float = math.nan


class _Curve(NamedTuple):
    """TauP's own samples of a phase, in radians and seconds. They double back at each cusp."""

    distances: Array
    times: Array
    slopes: Array
    surface_slowness: float  # the slope of a ray that arrives level


@functools.cache
def _model() -> Any:
    from obspy.taup import TauPyModel

    return TauPyModel("iasp91", cache=False).model


@functools.lru_cache(maxsize=2)
def _with_source(depth_km: float) -> Any:
    return _model().depth_correct(depth_km)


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
    return _Curve(found.dist, found.time, found.ray_param, slowness)


def _earliest(curve: _Curve, distance: float) -> Arrival:
    """By a cubic between two samples, whose slopes are the ray parameters."""
    x, t, p = curve.distances, curve.times, curve.slopes
    # Two samples with one ray parameter bound a shadow, unless they are a diffraction's only two.
    spans = ((x[:-1] - distance) * (x[1:] - distance) <= 0) & (x[:-1] != x[1:])
    found = []
    for i in np.flatnonzero(spans & ((p[:-1] != p[1:]) | (len(x) == 2))).tolist():
        step = x[i + 1] - x[i]
        share = (distance - x[i]) / step
        mean = (t[i + 1] - t[i]) / step
        bend = (1 - share) * (p[i] - mean) - share * (p[i + 1] - mean)
        slope = p[i] + share * (p[i + 1] - p[i])
        incidence = math.degrees(math.asin(min(slope / curve.surface_slowness, 1)))
        found.append(Arrival(float(t[i] + step * share * (mean + (1 - share) * bend)), incidence))
    return min(found, default=Arrival())


def first_arrival(phases: list[str], depth: float, degrees: float) -> Arrival:
    """The earliest of these phases from a depth in metres, either way round the Earth."""
    if math.isnan(depth + degrees):
        return Arrival()
    curves = filter(None, (_curve(phase, max(depth, 0) / 1000) for phase in phases))
    arcs = math.radians(degrees), math.radians(360 - degrees)
    found = [_earliest(c, arc) for c in curves for arc in arcs if arc <= c.distances.max()]
    return min((each for each in found if not math.isnan(each.time)), default=Arrival())
