"""Fast directions as a deviated hole sees them."""

import numpy as np
from numpy.typing import ArrayLike

from .. import geometry
from .._arguments import Array, broadcast, number, thread_count
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Angle,
    Degrees,
    Floats,
    Integers,
    Metres,
    Result,
    Texts,
)
from ..geometry._statistics import intervals
from ..medium import Medium
from ..medium._medium import require_medium

_UPRIGHT = 5.0  # degrees of inclination under which a relative bearing is not trusted


class Line(Result):
    """A line by its downward end. `status` is "undefined", with NaN, where there is none."""

    trend: Degrees
    plunge: Degrees
    status: Texts


class Plane(Result):
    """A plane, and the rms angle of the given lines out of it."""

    _batch_field = "dip"

    dip_direction: Angle
    dip: Angle
    misfit: Angle


class FractureCounts(Result):
    """In each interval: those seen, and the number that a hole normal to each would have cut."""

    _batch_field = "count"

    top: Metres
    bottom: Metres
    count: Integers
    corrected: Floats


def hole_axis(azimuth: Array, inclination: Array) -> Array:
    if (wrong := inclination[(inclination < 0) | (inclination > 180)]).size:
        raise InputError(
            f"inclination must be from 0 to 180 degrees from the vertical, not {wrong[0]:g}"
        )
    return geometry.line(azimuth, 90 - inclination)


def _line(vectors: Array) -> Line:
    trend, plunge = geometry.trend_plunge(
        np.where(np.linalg.norm(vectors, axis=-1, keepdims=True) > 1e-9, vectors, np.nan)
    )
    return Line(trend, plunge, np.where(np.isnan(plunge), "undefined", "ok")[()])


def across_hole(axis: Array, azimuth: ArrayLike) -> Array:
    """The vector normal to the hole, and not of unit length, whose level part has this azimuth."""
    level = geometry.line(azimuth, 0)
    return level * axis[..., 2:] - np.array([0, 0, 1]) * (level * axis).sum(axis=-1, keepdims=True)


@labelled()
def structural_fast(
    hole_azimuth: ArrayLike,
    inclination: ArrayLike,
    dip_direction: ArrayLike,
    dip: ArrayLike,
    *,
    workers: int = 1,
) -> Line:
    """The line that is normal to the hole and lies in the beds. A hole normal to them has none.

    `workers` has no effect, since this is a closed form.

    >>> print(f"{structural_fast(35, 54, 225, 39).trend:.2f}")
    291.35
    """
    thread_count(workers)
    azimuth, tilt, *plane = broadcast(
        hole_azimuth=hole_azimuth, inclination=inclination, dip_direction=dip_direction, dip=dip
    )
    return _line(np.cross(hole_axis(azimuth, tilt), geometry.pole(*plane)))


@labelled()
def stress_fast(
    hole_azimuth: ArrayLike, inclination: ArrayLike, stress_azimuth: ArrayLike, *, workers: int = 1
) -> Line:
    """The line normal to the hole whose azimuth is SHmax's.

    `workers` has no effect, since this is a closed form.
    """
    thread_count(workers)
    azimuth, tilt, stress = broadcast(
        hole_azimuth=hole_azimuth, inclination=inclination, stress_azimuth=stress_azimuth
    )
    return _line(across_hole(hole_axis(azimuth, tilt), stress))


@labelled()
def stress_azimuth(trend: ArrayLike, plunge: ArrayLike) -> Array:
    """The SHmax, in [-90, 90), that a fast line implies. An upright line gives NaN."""
    trend, plunge = broadcast(trend=trend, plunge=plunge)
    return geometry.wrap_axial(np.where(np.abs(plunge) < 90 - 1e-6, trend, np.nan))


@labelled()
def allowed_dip(trend: ArrayLike, plunge: ArrayLike, dip_direction: ArrayLike) -> Array:
    """The dip toward each direction of the plane that holds a fast line; NaN where none does."""
    trend, plunge, direction = map(
        np.radians, broadcast(trend=trend, plunge=plunge, dip_direction=dip_direction)
    )
    dip = np.degrees(np.arctan2(np.sin(plunge), np.cos(plunge) * np.cos(direction - trend))) % 180
    return np.where(dip <= 90 + 1e-9, dip, np.nan)[()]


@labelled()
def best_plane(trend: ArrayLike, plunge: ArrayLike) -> Plane:
    """The plane that best holds the fast lines seen in holes of several directions."""
    found = geometry.orientations(geometry.line(trend, plunge))
    if not found.eigenvalues[1] > max(np.sin(np.radians(2)) ** 2, 4 * found.eigenvalues[2]):
        raise InputError("these fast directions are too alike, or too scattered, to fix a plane")
    direction, dip = map(np.float64, geometry.dip_direction_dip(found.axes[2]))
    return Plane(
        direction,
        dip,
        np.degrees(np.arcsin(np.abs(found.eigenvalues[2]) ** 0.5)),
    )


@labelled()
def anisotropy_along(
    medium: Medium, hole_azimuth: ArrayLike, inclination: ArrayLike, *, workers: int = 1
) -> Array:
    """100 (V1 - V2) / mean, of the two shear waves along the hole."""
    axis = hole_axis(*broadcast(hole_azimuth=hole_azimuth, inclination=inclination))
    return require_medium("medium", medium).splitting(axis, 1, workers=workers).anisotropy


@labelled()
def fast_direction(
    angle: ArrayLike,
    *,
    hole_azimuth: ArrayLike,
    inclination: ArrayLike,
    relative_bearing: ArrayLike = np.nan,
    pad_azimuth: ArrayLike = np.nan,
) -> Line:
    """A polarisation in geographic axes, from its `angle` clockwise from X, looking down.

    `relative_bearing` is X's angle from the hole's high side. Within 5 degrees of the vertical, or
    where it is NaN, X's compass azimuth `pad_azimuth` is used if there is one.
    """
    turn, azimuth, tilt, bearing, pad = broadcast(
        angle=angle,
        hole_azimuth=hole_azimuth,
        inclination=inclination,
        relative_bearing=relative_bearing,
        pad_azimuth=pad_azimuth,
    )
    by_pad = ~np.isnan(pad) & ((tilt < _UPRIGHT) | np.isnan(bearing))
    azimuth = np.where(
        by_pad & (tilt < 1), np.nan_to_num(azimuth), azimuth
    )  # an upright hole has none
    high, right = geometry.line(azimuth, -tilt), geometry.line(azimuth + 90, 0)
    x = across_hole(hole_axis(azimuth, tilt), pad)
    own = np.where(
        by_pad, np.arctan2((x * right).sum(axis=-1), (x * high).sum(axis=-1)), np.radians(bearing)
    )
    total = (own + np.radians(turn))[..., None]
    return _line(np.cos(total) * high + np.sin(total) * right)


@labelled()
def fracture_counts(
    depths: ArrayLike,
    dip_direction: ArrayLike,
    dip: ArrayLike,
    *,
    hole_azimuth: ArrayLike = 0,
    inclination: ArrayLike = 0,
    length: float = 10.0,
    max_weight: float = 10.0,
) -> FractureCounts:
    """Counts in intervals of `length`, with Terzaghi's correction for the hole's bias.

    Each plane weighs one over the cosine of its pole's angle to the hole, up to `max_weight`.
    """
    where, azimuth, tilt, *plane = (
        x.ravel()
        for x in broadcast(
            depths=depths,
            hole_azimuth=hole_azimuth,
            inclination=inclination,
            dip_direction=dip_direction,
            dip=dip,
        )
    )
    cosine = np.abs((hole_axis(azimuth, tilt) * geometry.pole(*plane)).sum(axis=-1))
    tops, which = intervals(where, length)
    weight = np.nan_to_num(1 / np.maximum(cosine, 1 / number("max_weight", max_weight, 1)), nan=1)[
        which >= 0
    ]
    count = np.bincount(which[which >= 0], minlength=len(tops))
    corrected = np.bincount(which[which >= 0], weight, len(tops)).astype(float)
    return FractureCounts(tops, tops + length, count, corrected)
