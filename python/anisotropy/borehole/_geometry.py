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
    """A line, by its downward end.

    Attributes
    ----------
    trend, plunge : ndarray
        In degrees, clockwise from north and below the horizontal.
    status : ndarray of str
        "ok"; or "undefined", with NaN, where there is no such line.
    """

    trend: Degrees
    plunge: Degrees
    status: Texts


class Plane(Result):
    """The plane that best holds some lines.

    Attributes
    ----------
    dip_direction, dip : float
        Its down-dip azimuth and its dip, in degrees.
    misfit : float
        The rms angle of the lines out of it, in degrees.
    """

    _batch_field = "dip"

    dip_direction: Angle
    dip: Angle
    misfit: Angle


class FractureCounts(Result):
    """The number of fractures in each interval.

    Attributes
    ----------
    top, bottom : ndarray
        The interval's measured depths, in metres.
    count : ndarray of int
        The fractures that were seen.
    corrected : ndarray
        The number that a hole normal to each would have cut.
    """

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
    return Line(
        trend=trend, plunge=plunge, status=np.where(np.isnan(plunge), "undefined", "ok")[()]
    )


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
    r"""Predict the fast direction that bedding would give in a hole.

    Parameters
    ----------
    hole_azimuth, inclination : array_like
        The hole's direction in degrees, clockwise from north and from the downward vertical.
    dip_direction, dip : array_like
        The beds' down-dip azimuth and dip, in degrees. All four arguments broadcast together.
    workers : int, default: 1
        It has no effect here.

    Returns
    -------
    Line
        It is undefined where the hole is normal to the beds.

    Notes
    -----
    Following Boness & Zoback (2006), the line is normal to the hole's axis :math:`b`, and lies in
    the beds, whose pole is :math:`n`:

    .. math:: f \parallel b \times n

    Examples
    --------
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
    r"""Predict the fast direction that stress would give in a hole.

    Parameters
    ----------
    hole_azimuth, inclination : array_like
        The hole's direction in degrees, clockwise from north and from the downward vertical.
    stress_azimuth : array_like
        The azimuth of SHmax, in degrees. All three arguments broadcast together.
    workers : int, default: 1
        It has no effect here.

    Returns
    -------
    Line

    Notes
    -----
    Following Boness & Zoback (2006), the line has SHmax's azimuth :math:`S`, and is normal to a
    hole of azimuth :math:`A` and inclination :math:`I`. Its plunge :math:`P` toward :math:`S` is
    given by

    .. math:: \tan P = -\tan I \cos (S - A).

    Examples
    --------
    >>> found = stress_fast(35, 54, 20)
    >>> print(f"{found.trend:.0f} {found.plunge:.2f}")
    200 53.05
    """
    thread_count(workers)
    azimuth, tilt, stress = broadcast(
        hole_azimuth=hole_azimuth, inclination=inclination, stress_azimuth=stress_azimuth
    )
    return _line(across_hole(hole_axis(azimuth, tilt), stress))


@labelled()
def stress_azimuth(trend: ArrayLike, plunge: ArrayLike) -> Array:
    """Give the SHmax that a fast line implies. This is the reverse of `stress_fast`.

    Parameters
    ----------
    trend, plunge : array_like
        The fast line, in degrees.

    Returns
    -------
    ndarray
        An azimuth in degrees, in [-90, 90). An upright line gives NaN.
    """
    trend, plunge = broadcast(trend=trend, plunge=plunge)
    return geometry.wrap_axial(np.where(np.abs(plunge) < 90 - 1e-6, trend, np.nan))


@labelled()
def allowed_dip(trend: ArrayLike, plunge: ArrayLike, dip_direction: ArrayLike) -> Array:
    """Give the dip that beds would need, toward each direction, to hold a fast line.

    Parameters
    ----------
    trend, plunge : array_like
        The fast line, in degrees.
    dip_direction : array_like
        The beds' down-dip azimuth, in degrees.

    Returns
    -------
    ndarray
        In degrees. It is NaN where no plane that dips that way holds the line.
    """
    trend, plunge, direction = map(
        np.radians, broadcast(trend=trend, plunge=plunge, dip_direction=dip_direction)
    )
    dip = np.degrees(np.arctan2(np.sin(plunge), np.cos(plunge) * np.cos(direction - trend))) % 180
    return np.where(dip <= 90 + 1e-9, dip, np.nan)[()]


@labelled()
def best_plane(trend: ArrayLike, plunge: ArrayLike) -> Plane:
    """Find the plane that best holds the fast lines of holes in several directions.

    Parameters
    ----------
    trend, plunge : array_like, shape (lines,)
        The fast lines, in degrees. Lines that are too alike, or too scattered, are refused.

    Returns
    -------
    Plane
    """
    found = geometry.orientations(geometry.line(trend, plunge))
    if not found.eigenvalues[1] > max(np.sin(np.radians(2)) ** 2, 4 * found.eigenvalues[2]):
        raise InputError("these fast directions are too alike, or too scattered, to fix a plane")
    direction, dip = map(np.float64, geometry.dip_direction_dip(found.axes[2]))
    return Plane(
        dip_direction=direction,
        dip=dip,
        misfit=np.degrees(np.arcsin(np.abs(found.eigenvalues[2]) ** 0.5)),
    )


@labelled()
def anisotropy_along(
    medium: Medium, hole_azimuth: ArrayLike, inclination: ArrayLike, *, workers: int = 1
) -> Array:
    """Predict the shear-wave anisotropy that a sonic log would see in a rock.

    Parameters
    ----------
    medium : Medium
        The rock.
    hole_azimuth, inclination : array_like
        The hole's direction in degrees, clockwise from north and from the downward vertical.
    workers : int, default: 1
        The number of threads, or -1 for every core.

    Returns
    -------
    ndarray
        The difference of the two shear speeds along the hole, in per cent of their mean.
    """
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
    """Turn a polarisation from the tool's axes to geographic ones.

    Parameters
    ----------
    angle : array_like
        Degrees clockwise from the tool's X axis, looking down the hole.
    hole_azimuth, inclination : array_like
        The hole's direction in degrees, clockwise from north and from the downward vertical.
    relative_bearing : array_like, optional
        Degrees clockwise from the hole's high side to X.
    pad_azimuth : array_like, optional
        X's compass azimuth in degrees. It is used within 5 degrees of the vertical, and wherever
        there is no relative bearing.

    Returns
    -------
    Line
        With the shape to which the arguments broadcast.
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
    high = geometry.line(azimuth, -tilt)
    right = geometry.line(azimuth + 90, 0)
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
    """Count fractures in intervals, with Terzaghi's correction for the hole's bias.

    Parameters
    ----------
    depths : array_like
        Each fracture's measured depth, in metres.
    dip_direction, dip : array_like
        The plane's down-dip azimuth, and its dip below the horizontal, in degrees.
    hole_azimuth, inclination : array_like, default: 0
        The hole's direction at each fracture, in degrees.
    length : float, default: 10
        The length of an interval, in metres.
    max_weight : float, default: 10
        Each plane weighs one over the cosine of its pole's angle to the hole, up to this.

    Returns
    -------
    FractureCounts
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
    return FractureCounts(top=tops, bottom=tops + length, count=count, corrected=corrected)
