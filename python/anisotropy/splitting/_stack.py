"""One answer from the surfaces of many records."""

import itertools
from collections.abc import Iterable, Iterator
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, Seed, choice, finite, generator
from .._errors import InputError
from .._result import (
    Angle,
    Degrees,
    Duration,
    Floats,
    Result,
    Seconds,
)
from ..geometry import wrap_axial
from ._surfaces import Surfaces

# Records are summed in this many groups, and the groups resampled, so that memory stays flat.
_GROUPS = 32
_DRAWS = 200
_PARTS = 20


class Stack(Result):
    """The minimum of a stacked surface.

    Attributes
    ----------
    fast, delay : float
        In degrees and seconds, on the grid's angles and to a twentieth of a sample.
    fast_error, delay_error : float
        Standard errors. They are NaN for one record.
    at_edge : bool
        Whether the best node is at the largest delay.
    count : int
        The number of records that were stacked.
    angles, delays : ndarray
        The grid, in degrees and seconds.
    surface : ndarray, shape (delays, angles)
        The weighted mean surface.
    """

    _batch_field = "fast"
    _shared = ("angles", "delays", "surface")
    _axes: ClassVar = {"surface": ("delays", "angles")}
    _summary = ("fast", "fast_error", "delay", "delay_error", "count")

    fast: Angle
    delay: Duration
    fast_error: Angle
    delay_error: Duration
    at_edge: bool
    count: int
    angles: Degrees
    delays: Seconds
    surface: Floats


def _records(batches: Iterable[Surfaces], method: str) -> Iterator[tuple[Surfaces, Array]]:
    for batch in batches:
        if not isinstance(batch, Surfaces):
            raise InputError(f"surfaces must come from splitting.surfaces, not be {batch!r:.60}")
        values = getattr(batch, method)
        if values is None:
            raise InputError("these surfaces have no transverse one: give them a polarization")
        for index in np.ndindex(np.shape(batch.status)):
            yield batch, values[index] / np.asarray(batch.variance)[index]


def _resample(surface: Array, given: Array, wanted: Array) -> Array:
    from scipy.interpolate import make_interp_spline

    if np.array_equal(given[: len(wanted)], wanted):
        return surface[: len(wanted)]
    return make_interp_spline(given, surface, k=min(3, len(given) - 1))(wanted)


def stack(
    surfaces: Surfaces | Iterable[Surfaces],
    *,
    weights: ArrayLike | None = None,
    method: str = "eigenvalue",
    rng: Seed = 0,
) -> Stack:
    r"""Average the surfaces of a station's records, and find the minimum.

    Parameters
    ----------
    surfaces : Surfaces, or an iterable of them
        An iterable is read one item at a time. All are interpolated to the delays of the first, up
        to the shortest largest delay. Records with a status are skipped.
    weights : array_like, optional
        One for each record, in order. They are equal by default.
    method : {"eigenvalue", "transverse"}, default: "eigenvalue"
        The surface that is stacked.
    rng : int or numpy.random.Generator, default: 0
        The seed of the resampling.

    Returns
    -------
    Stack

    Notes
    -----
    After Wolfe & Silver (1998), all the records are taken to have one splitting. They divide each
    surface by its minimum. Here it is divided by its record's variance :math:`v` in the window,
    because its own extremes would change with the largest delay:

    .. math:: S(\phi, \delta t) = \sum_k w_k \lambda_{2,k}(\phi, \delta t) / v_k \Big/ \sum_k w_k

    The errors come from resampling the records, with the grid's own rounding added.

    Examples
    --------
    >>> from anisotropy import splitting
    >>> records = splitting.synthetic(30, 0.01, [0, 60, 80], sampling_rate=1000, frequency=20)
    >>> found = stack(splitting.surfaces(*records, 1000, window=(0.4, 0.6), max_delay=0.025))
    >>> print(f"{found.fast:.0f} {found.delay:.3f}")
    30 0.010
    """
    choice("method", method, ("eigenvalue", "transverse"))
    given = None if weights is None else finite("weights", weights).ravel()
    if given is not None and (given < 0).any():
        raise InputError(f"weights must not be negative, but one is {given.min():g}")
    batches = (
        [surfaces]
        if isinstance(surfaces, Surfaces) or not isinstance(surfaces, Iterable)
        else surfaces
    )
    groups: list[Array] = []
    angles = delays = np.empty(0)
    count, seen, total = 0, 0, 0.0
    for (batch, surface), weight in zip(
        _records(batches, method),
        itertools.chain(() if given is None else given, itertools.repeat(1.0)),
        strict=False,
    ):
        seen += 1
        if weight == 0 or np.isnan(surface).any():
            continue
        if not groups:
            angles, delays = batch.angles, batch.delays
        if not np.array_equal(angles, batch.angles):
            raise InputError("the surfaces must all have the same angle_step")
        delays = delays[delays <= batch.delays[-1] * (1 + 1e-9)]
        part = weight * _resample(surface, batch.delays, delays)
        if count < _GROUPS:
            groups.append(part)
        else:
            groups[count % _GROUPS] = groups[count % _GROUPS][: len(delays)] + part
        count, total = count + 1, total + weight
    if given is not None and len(given) != seen:
        raise InputError(
            f"weights must have one value for each of {seen} records, not {len(given)}"
        )
    if not groups:
        raise InputError("there is nothing to stack: no record has both a surface and a weight")
    sums = np.stack([group[: len(delays)] for group in groups]) / total
    return _minimum(sums, angles, delays, count, generator(rng))


def _lowest(surface: Array) -> tuple[float, int]:
    """The minimum's row, to a part of one, and its column.

    The valley runs across the grid, so that a delay rounded to a sample would turn the angle.
    """
    row, column = map(int, np.unravel_index(surface.argmin(), surface.shape))
    if not 0 < row < len(surface) - 1:
        return row, column
    near = np.arange(max(row - 2, 0), min(row + 3, len(surface)))
    parts = np.linspace(-1, 1, 2 * _PARTS + 1)
    between = np.vander(parts, len(near)) @ np.linalg.inv(np.vander(near - row)) @ surface[near]
    part, column = map(int, np.unravel_index(between.argmin(), between.shape))
    return row + parts[part], column


def _minimum(
    sums: Array, angles: Array, delays: Array, count: int, rng: "np.random.Generator"
) -> Stack:
    from scipy.special import stdtrit

    size = len(sums)
    surface = sums.sum(axis=0)
    row, column = _lowest(surface)
    draws = rng.multinomial(size, np.full(size, 1 / size), _DRAWS)
    rows, columns = np.transpose([_lowest(np.tensordot(draw, sums, 1)) for draw in draws])
    step = np.ptp(delays[:2])

    def error(offsets: Array, spacing: float) -> float:
        if size < 2:
            return np.nan
        spread = np.sqrt(np.mean(offsets**2) * size / (size - 1)) * stdtrit(size - 1, 0.97725) / 2
        return np.hypot(spread, spacing / np.sqrt(12))

    turns = wrap_axial(angles[columns.astype(int)] - angles[column])
    return Stack(
        fast=angles[column],
        delay=delays[0] + row * step,
        fast_error=np.minimum(error(turns, np.ptp(angles[:2])), 45),
        delay_error=error((rows - row) * step, step / _PARTS),
        at_edge=row == len(delays) - 1,
        count=count,
        angles=angles,
        delays=delays,
        surface=surface,
    )
