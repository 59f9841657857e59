"""Stress, bedding or fractures, interval by interval."""

import numpy as np
from numpy.typing import ArrayLike

from .. import geometry
from .._arguments import Array, broadcast, floats, number
from .._errors import InputError
from .._labels import labelled
from .._result import (
    UNKNOWN,
    Angle,
    Degrees,
    Metres,
    Result,
    Texts,
)
from ..geometry._lines import unit_vectors
from ..geometry._poles import angle_between
from ..geometry._statistics import intervals
from ._geometry import across_hole, hole_axis

_FAST_LENGTH, _FEWEST_BEDS, _CONCENTRATED = 3.0, 4, 0.9
_ALIGNED = 0.5  # the least resultant of the lines that an interval's fractures predict
_STEEP = 0.25  # the mean squared sine from the hole to their poles, under which they hardly split


class Verdicts(Result):
    """The cause of the anisotropy in each interval of a well.

    Angles are in degrees, and fast azimuths lie in [-90, 90).

    Attributes
    ----------
    top, bottom : ndarray
        The interval's measured depths, in metres.
    verdict : ndarray of str
        "stress", "structure" (the beds) or "fractures", where only that matches, and "structure"
        for beds and fractures together. It is "ambiguous" where stress and another cause match,
        where their two predictions lie within the tolerance of each other, or where beds in or near
        the interval match but it has fewer than four. Otherwise it is "neither" or "no_data".
    fast, structural_fast : ndarray
        The azimuths of the mean fast line, and of the one that the beds predict.
    dip_direction, dip : ndarray
        The mean bed. It is NaN with too few or scattered beds, and "stress" then means only that
        stress matches.
    structure_angle, stress_angle : ndarray
        The angles between the observed line and each predicted one.
    fracture_fast, fracture_angle : ndarray
        The azimuth and the angle for the fractures. They are NaN with under four, or where the
        fractures are scattered or lie across the hole.
    stress_azimuth, stress_error : float
        SHmax for the whole well, and its standard error.
    """

    _batch_field = "verdict"
    _shared = ("stress_azimuth", "stress_error")
    _summary = ("verdict", "stress_azimuth", "stress_error")

    top: Metres
    bottom: Metres
    verdict: Texts
    fast: Degrees
    structural_fast: Degrees
    dip_direction: Degrees
    dip: Degrees
    structure_angle: Degrees
    stress_angle: Degrees
    stress_azimuth: Angle
    stress_error: Angle
    fracture_fast: Degrees = UNKNOWN
    fracture_angle: Degrees = UNKNOWN


def _azimuth(lines: Array) -> Array:
    return geometry.wrap_axial(np.degrees(np.arctan2(lines[:, 1], lines[:, 0])))


def commonest(azimuths: Array, tolerance: float) -> float:
    """The mean of the densest cluster, which a stretch with another cause does not pull."""
    near = np.abs(geometry.wrap_axial(azimuths - np.arange(180.0)[:, None])) <= tolerance
    return float(geometry.axial_mean(azimuths[near[near.sum(axis=1).argmax()]]).mean)


def _mean_beds(planes: Array, length: float, fewest: int) -> Array:
    found = geometry.orientations(
        geometry.pole(*planes[:, 1:].T),
        planes[:, 0],
        method="fisher",
        min_count=fewest,
        length=length,
        min_eigenvalue=_CONCENTRATED,
    )
    return np.where(found.kept[:, None], found.mean, np.nan)


def _structural(axes: Array, poles: Array) -> Array:
    lines = np.cross(axes, poles)
    # Within 10 degrees of the beds' normal, a hole sees almost no splitting from them.
    return unit_vectors(
        "the line", np.where(np.linalg.norm(lines, axis=1, keepdims=True) > 0.17, lines, np.nan)
    )


def _by_fractures(planes: Array, tops: Array, length: float, axes: Array) -> Array:
    """Each splits by the squared sine from the hole to its pole, so that square sets cancel."""
    place = np.floor((planes[:, 0] - tops[0]) / length)
    inside = (place >= 0) & (place < len(tops)) & np.isfinite(planes).all(axis=1)
    index = place[inside].astype(int)
    lines = np.nan_to_num(np.cross(axes[index], geometry.pole(*planes[inside, 1:].T)))
    sums = np.zeros((len(tops), 3, 3))
    np.add.at(sums, index, lines[:, :, None] * lines[:, None])
    values, vectors = np.linalg.eigh(sums)
    counts = np.bincount(index, minlength=len(tops))
    total = values.sum(axis=1)
    is_clear = (values[:, 2] - values[:, 1] > _ALIGNED * total) & (total > _STEEP * counts)
    return np.where((is_clear & (counts >= _FEWEST_BEDS))[:, None], vectors[..., 2], np.nan)


def _rows(name: str, planes: ArrayLike) -> Array:
    rows = floats(name, planes)
    if rows.size and rows.shape[1:] != (3,):
        raise InputError(f"{name} must be rows of depth, dip direction and dip")
    return rows.reshape(-1, 3)


@labelled()
def verdicts(
    depths: ArrayLike,
    fast: ArrayLike,
    *,
    hole_azimuth: ArrayLike = 0,
    inclination: ArrayLike = 0,
    beds: ArrayLike = (),
    stress_azimuth: float | None = None,
    length: float = 10.0,
    tolerance: float = 15.0,
    fractures: ArrayLike = (),
) -> Verdicts:
    """Tell whether stress, bedding or fractures control each interval of a log.

    Parameters
    ----------
    depths : array_like, shape (samples,)
        Measured depths, in metres.
    fast : array_like, shape (samples,)
        The fast azimuths in degrees, with NaN where they were rejected.
    hole_azimuth, inclination : array_like, default: 0
        The hole's direction in degrees, for all samples or for each.
    beds, fractures : array_like, shape (planes, 3), optional
        Rows of depth, dip direction and dip. The fractures should be open and natural.
    stress_azimuth : float, optional
        SHmax in degrees. Any one fast direction could be due to stress, so by default it is the
        commonest direction that beds and fractures do not explain.
    length : float, default: 10
        The length of an interval, in metres.
    tolerance : float, default: 15
        Degrees within which a predicted line matches the observed one.

    Returns
    -------
    Verdicts

    Notes
    -----
    Following Boness & Zoback (2006), the mean fast line is compared with `structural_fast` and
    `stress_fast`. Only 3 m stretches whose directions agree are used. SHmax is the axial mean of
    the stress intervals. Its error assumes that they are independent, and that SHmax is the same in
    all.

    Examples
    --------
    >>> depths = np.arange(1000, 1030, 0.5)
    >>> beds = [(depth, 225, 39) for depth in range(1020, 1030)]
    >>> verdicts(depths, np.where(depths < 1020, 15, -45), beds=beds).verdict.tolist()
    ['stress', 'stress', 'structure']
    """
    where, azimuth, *hole = (
        x.ravel()
        for x in broadcast(
            depths=depths, fast=fast, hole_azimuth=hole_azimuth, inclination=inclination
        )
    )
    planes = _rows("beds", beds)
    tolerance = number("tolerance", tolerance, 0, 45)
    if np.isnan(where).all():
        raise InputError("depths must have a value")
    axes = hole_axis(*hole)
    lines = across_hole(axes, azimuth)
    steady = geometry.orientations(
        lines, where, length=_FAST_LENGTH, min_eigenvalue=_CONCENTRATED
    ).kept
    lines[~steady[intervals(where, _FAST_LENGTH)[1]]] = np.nan
    observed, along = (
        geometry.orientations(x, where, length=length, min_eigenvalue=_CONCENTRATED)
        for x in (lines, axes)
    )
    planes = planes[(planes[:, 0] >= observed.top[0]) & (planes[:, 0] < observed.bottom[-1])]
    # The log's two ends, with no plane, make the intervals the same.
    planes = np.vstack(
        [planes, [[np.nanmin(where), np.nan, np.nan], [np.nanmax(where), np.nan, np.nan]]]
    )

    poles, hints = (_mean_beds(planes, length, fewest) for fewest in (_FEWEST_BEDS, 1))
    # An interval with no pick takes its hint from the nearest on either side.
    padded = np.pad(hints, [(2, 2), (0, 0)], constant_values=np.nan)
    for first in 1, 3, 0, 4:
        hints = np.where(np.isnan(hints), padded[first : first + len(hints)], hints)
    seen = np.where(observed.kept[:, None], observed.mean, np.nan)
    by_beds, by_hints = (_structural(along.mean, each) for each in (poles, hints))
    hinted = np.isnan(poles[:, 0]) & (angle_between(seen, by_hints) <= tolerance)
    to_beds = angle_between(seen, by_beds)
    azimuths = _azimuth(seen)
    structural = to_beds <= tolerance
    by_fractures = _by_fractures(_rows("fractures", fractures), observed.top, length, along.mean)
    to_fractures = angle_between(seen, by_fractures)
    fractured = to_fractures <= tolerance
    assumed = (
        commonest(azimuths[~structural & ~hinted & ~fractured], tolerance)
        if stress_azimuth is None
        else number("stress_azimuth", stress_azimuth)
    )
    by_stress = unit_vectors("the line", across_hole(along.mean, assumed))
    to_stress = angle_between(seen, by_stress)
    stressed = to_stress <= tolerance
    alike = (
        (angle_between(by_beds, by_stress) <= tolerance)
        | (structural & stressed)
        | np.isnan(assumed)
    )
    rivals = fractured & (stressed | (angle_between(by_fractures, by_stress) <= tolerance))
    cases = {
        "no_data": ~observed.kept,
        "ambiguous": hinted
        | rivals
        | alike & (structural | stressed)
        | fractured & np.isnan(assumed),
        "structure": structural,
        "fractures": fractured,
        "stress": stressed,
    }
    verdict = np.select(list(cases.values()), list(cases), "neither")
    mean = geometry.axial_mean(azimuths[verdict == "stress"])
    return Verdicts(
        observed.top,
        observed.bottom,
        verdict,
        azimuths,
        _azimuth(by_beds),
        *geometry.dip_direction_dip(poles),
        to_beds,
        to_stress,
        np.float64(mean.mean),
        np.float64(mean.error),
        _azimuth(by_fractures),
        to_fractures,
    )
