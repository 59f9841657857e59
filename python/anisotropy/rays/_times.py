"""Two-point rays."""

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import (
    Array,
    choice,
    number,
    positive,
    thread_count,
    whole,
)
from .._labels import labelled
from .._result import (
    Floats,
    Integers,
    Result,
    Seconds,
    Texts,
    shaped,
)
from .._warnings import warn
from ._fault import Layered
from ._first import search_pairs
from ._grid import as_smooth
from ._model import WAVES, Smooth, slowest
from ._pairs import fewest_groups, flat_pairs, local_ends
from ._straight import has_no_axis, straight_p

MAX_BRANCHES = 32
TOLERANCE = 3e-7
_STATUSES = np.array(["ok", "shadow", "left_grid", "not_first"])
_SHADOW, _LEFT_GRID, _NOT_FIRST = 1, 2, 3
_SLOWNESSES = ("source_slowness", "receiver_slowness")
_IN_PLANE, _IN_SPACE = 64, 3000
# A ray that is later than the first arrival by this share, which is over that one's error, is late.
_LATE = 4e-4


class _Search(NamedTuple):
    wave: str
    threads: int
    branches: int
    max_turns: int
    tolerance: float
    density: int


class TravelTimes(Result):
    """Rays from each source to each receiver.

    With ``arrivals="all"``, the first five fields gain an axis of branches, which come earliest
    first and are padded with NaN.

    Attributes
    ----------
    time : ndarray
        In seconds, with the shape of the pairs.
    source_slowness, receiver_slowness : ndarray, shape (..., 3)
        The slowness vector at each end, in s/m. `fan` gives the path between.
    turns : ndarray
        How often the ray turns back across the fault, or in a grid between up and down.
    drift : ndarray
        The largest departure of the eikonal from one along the ray.
    branches : ndarray of int
        The number of rays that were found for the pair.
    status : ndarray of str
        "ok"; or, with NaN, "shadow", "left_grid", "outside_grid" or "not_finite". It is "not_first"
        where a head wave, a diffraction or a ray too narrow to shoot comes before all that were
        found. Those are then given only with ``arrivals="all"``.
    """

    _summary = ("time", "branches", "status")

    time: Seconds
    source_slowness: Floats
    receiver_slowness: Floats
    turns: Floats
    drift: Floats
    branches: Integers
    status: Texts


@functools.lru_cache(maxsize=4)
def _sphere(count: int) -> tuple[Array, list[list[int]]]:
    from scipy.spatial import ConvexHull

    z = 1 - (2 * np.arange(count) + 1) / count
    turn = np.pi * (3 - 5**0.5) * np.arange(count)
    points = np.column_stack(
        [np.sqrt(1 - z * z) * np.cos(turn), np.sqrt(1 - z * z) * np.sin(turn), z]
    )
    return points, ConvexHull(points).simplices.tolist()


def _in_own_planes(start: Array, end: Array) -> tuple[Array, Array, Array]:
    """Ends in the plane that holds them and the z axis, and that plane's x and z as rows."""
    x, y, _ = (end - start).T
    turn = np.arctan2(y, x)
    zero = np.zeros(len(start))
    frames = np.zeros((len(start), 3, 3))
    frames[:, 0, 0], frames[:, 0, 1], frames[:, 2, 2] = np.cos(turn), np.sin(turn), 1
    near = np.column_stack([zero, zero, start[:, 2]])
    return near, np.column_stack([np.hypot(x, y), zero, end[:, 2]]), frames


def _shoot_pairs(
    model: Smooth, start: Array, end: Array, search: _Search, hints: Array | None = None
) -> dict[str, Array]:
    """The rays between ends in the model's frame, or only those that set out near `hints`."""
    layered = isinstance(model, Layered)
    if hints is None:
        shared = [2] if layered else [0, 1, 2]
        reverse, order, bounds = fewest_groups(start[:, shared], end[:, shared])
    else:
        reverse = False
        order = np.arange(len(start))
        bounds = np.arange(len(start) + 1)
    start, end = (end[order], start[order]) if reverse else (start[order], end[order])
    frames = np.eye(3)[None]
    if layered:
        start, end, frames = _in_own_planes(start, end)
    flat = layered or (
        getattr(model, "_flat", False)
        and (np.abs(end - start)[:, 1] <= 1e-8 * np.linalg.norm(end - start, axis=1)).all()
    )
    none = np.empty((0, 3))
    fan: tuple[Array, list[list[int]]] = (
        (none, []) if flat else _sphere(_IN_SPACE * search.density**2)
    )
    found = _core.ray_two_point(
        model._kernel(),
        WAVES.index(search.wave),
        search.tolerance,
        start,
        end,
        bounds,
        slowest(model, search.wave),
        search.max_turns,
        _IN_PLANE * search.density,
        *fan,
        none if hints is None else (frames @ hints[..., None])[..., 0],
        search.branches,
        search.threads,
    )
    pair = [found[name] @ frames for name in _SLOWNESSES]
    found["source_slowness"], found["receiver_slowness"] = (-pair[1], -pair[0]) if reverse else pair
    back = np.argsort(order)
    return {name: values[back] for name, values in found.items()}


def _seek_earlier(
    model: Smooth, start: Array, end: Array, search: _Search, found: dict[str, Array]
) -> None:
    """Shoots along each first arrival that beats the rays, and flags those that it cannot hit."""
    rows = np.flatnonzero(found["status"] != _LEFT_GRID)
    if isinstance(model, Layered):  # a rough look clears nearly all pairs
        rough = search_pairs(model, search.wave, start, end, search.threads, rough=True)["time"]
        rows = np.flatnonzero(~(found["time"][:, 0] < (1 + _LATE) * rough))
    if not rows.size:
        return
    first = search_pairs(model, search.wave, start[rows], end[rows], search.threads)
    latest = (1 + _LATE) * first["time"]
    beaten = ~(found["time"][rows, 0] < latest) & ~np.isnan(latest)
    late = rows[beaten]
    found["status"][late] = np.where(found["branches"][late] > 0, _NOT_FIRST, _SHADOW)
    beaten &= ~first["held"]  # no ray follows a head wave
    rows, hints = rows[beaten], first["source_slowness"][beaten]
    again = _shoot_pairs(model, start[rows], end[rows], search._replace(branches=1), hints)
    hit = again["time"][:, 0] < latest[beaten]
    for name in "time", "turns", "drift", *_SLOWNESSES:
        found[name][rows[hit]] = np.hstack([again[name][hit], found[name][rows[hit], :-1]])
    found["branches"][rows[hit]] += 1
    found["status"][rows[hit]] = 0


def _trace_pairs(
    model: Smooth, sources: Array, receivers: Array, search: _Search
) -> dict[str, Array]:
    """The flat results for each row of sources with the same row of receivers."""
    status, together, pending, start, end = local_ends(model, sources, receivers)
    found = _shoot_pairs(model, start, end, search)
    if model._uniform is None:
        _seek_earlier(model, start, end, search, found)
    status[pending] = _STATUSES[found.pop("status")]
    out = {"status": status, "branches": together.astype(int)}
    for name, values in found.items():
        out.setdefault(name, np.full((len(status), *values.shape[1:]), np.nan))[pending] = values
    for name in "time", "turns", "drift":
        if search.branches == 1:
            out[name][status == "not_first"] = np.nan
        out[name][together, 0] = 0
    for name in _SLOWNESSES:
        out[name] = out[name] @ model._frame.T + 0 * out["time"][..., None]
    return out


def warn_of_frequency(model: Smooth, wave: str, frequency: float | None) -> None:
    if frequency is not None and (
        gradient := model._velocity_gradient(wave)
    ) > 0.2 * np.pi * positive("frequency", frequency):
        warn(
            f"the {wave} velocity changes by {gradient:.3g} m/s per m, over a tenth of the angular "
            f"frequency: at a frequency of {frequency:g} Hz, rays are a poor guide to the wave"
        )


@labelled()
def travel_times(
    model: Any,
    sources: ArrayLike,
    receivers: ArrayLike,
    *,
    wave: str = "P",
    arrivals: str = "first",
    paired: bool = False,
    max_turns: int = 8,
    fan_density: int = 1,
    tolerance: float = TOLERANCE,
    frequency: float | None = None,
    workers: int = 1,
) -> TravelTimes:
    r"""Find the time of a ray from every source to every receiver, by shooting.

    Parameters
    ----------
    model : FaultZone, Grid or Medium
        The rock.
    sources, receivers : array_like, shape (..., 3)
        North, east and depth, in metres. The result has the axes of the sources, and then those of
        the receivers.
    wave : {"P", "SV", "SH"}, default: "P"
        The wave, which keeps its kind.
    arrivals : {"first", "all"}, default: "first"
        "all" gives every branch, up to 32.
    paired : bool, default: False
        Matches sources and receivers one to one, by broadcasting.
    max_turns : int, default: 8
        Rays that turn more often are left out.
    fan_density : int, default: 1
        Makes the first fan of the search this many times finer.
    tolerance : float, default: 3e-7
        The relative error that is allowed in one Runge-Kutta step.
    frequency : float, optional
        That of the data in Hz, for a warning if the model is too steep for rays.
    workers : int, default: 1
        The number of threads, or -1 for every core.

    Returns
    -------
    TravelTimes

    Notes
    -----
    As in Leary, Li & Aki (1987), a ray follows from the eigenvalue :math:`G(x, p) = 1` of
    Christoffel's equation:

    .. math::

        \dot x = \tfrac{1}{2} \partial G / \partial p, \qquad \dot p = -\tfrac{1}{2} \partial G /
        \partial x

    The rock must change little over a wavelength. A ray counts only if it passes the receiver
    within 1e-5 of the distance. Head waves and diffractions are not rays, so that a profile that
    ends leaves shadows, where `first_arrivals` still has a time.

    Examples
    --------
    >>> from anisotropy import Medium
    >>> rock = Medium.isotropic(5000, 3000, 2600)
    >>> print(f"{travel_times(rock, [0, 0, 0], [30, 0, 40]).time:.6f}")
    0.010000
    """
    choice("wave", wave, WAVES)
    choice("arrivals", arrivals, ("first", "all"))
    count = 1 if arrivals == "first" else MAX_BRANCHES
    threads = thread_count(workers)
    first, second, shape = flat_pairs(sources, receivers, paired, 10 + 10 * count)
    if wave == "P" and has_no_axis(model):
        found = straight_p(model, second - first, threads)
        out = {"status": found.pop("status"), "branches": np.isfinite(found["time"]).astype(int)}
        out |= {name: v[:, None] for name, v in (found | {"drift": found["turns"]}).items()}
    else:
        traced = as_smooth(model)
        warn_of_frequency(traced, wave, frequency)
        search = _Search(
            wave=wave,
            threads=threads,
            branches=count,
            max_turns=whole("max_turns", max_turns, 0, 1000),
            tolerance=number("tolerance", tolerance, 1e-13, 1e-5),
            density=whole("fan_density", fan_density, 1, 8),
        )
        out = _trace_pairs(traced, first, second, search)
    kept = 0 if arrivals == "first" else slice(max(out["branches"].max(initial=0), 1))
    out = {name: value[:, kept] if value.ndim > 1 else value for name, value in out.items()}
    return TravelTimes(**shaped(shape, **out))
