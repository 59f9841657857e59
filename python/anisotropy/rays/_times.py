"""Two-point rays."""

import functools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import (
    Array,
    choice,
    common_shape,
    limit_result,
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
from ..geometry._lines import unit_vectors, vectors
from ..medium import Medium, _tensors
from ._fault import Layered
from ._grid import as_model
from ._model import WAVES, Model, slowest

MAX_BRANCHES = 32
TOLERANCE = 3e-7
_STATUSES = np.array(["ok", "shadow", "left_grid", "outside_grid", "not_finite"])
_GROUP = 64  # targets that share one fan
_IN_PLANE, _IN_SPACE = 64, 3000


class TravelTimes(Result):
    """Rays from each source to each receiver.

    With ``arrivals="all"``, the first five fields gain an axis of branches, earliest first and
    padded with NaN.

    Attributes
    ----------
    time : (sources, receivers)
    source_slowness, receiver_slowness : the slowness vector at each end. `fan` gives the path.
    turns : times that the ray turns back across the fault; in a grid, between up and down.
    drift : the largest departure of the eikonal from one along the ray.
    branches : rays found for the pair.
    status : "ok"; or, with NaN, "shadow", "left_grid", "outside_grid" or "not_finite".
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

    z, turn = 1 - (2 * np.arange(count) + 1) / count, np.pi * (3 - 5**0.5) * np.arange(count)
    points = np.column_stack(
        [np.sqrt(1 - z * z) * np.cos(turn), np.sqrt(1 - z * z) * np.sin(turn), z]
    )
    return points, ConvexHull(points).simplices.tolist()


def _grouped(starts: Array) -> tuple[Array, Array]:
    """An order that brings equal starts together, and the bounds of groups of limited size."""
    order = np.lexsort(starts.T)
    index = np.arange(len(order))
    new = np.append(True, np.diff(starts[order], axis=0).any(axis=1))[: len(order)]
    place = index - np.maximum.accumulate(np.where(new, index, 0))
    return order, np.append(index[place % _GROUP == 0], len(order))


def trace_pairs(
    model: Model,
    sources: Array,
    receivers: Array,
    wave: str,
    threads: int,
    *,
    branches: int = 1,
    max_turns: int = 8,
    tolerance: float = TOLERANCE,
    density: int = 1,
) -> dict[str, Array]:
    """The kernel's flat results for each row of sources with the same row of receivers."""
    ends = model._local(np.stack([sources, receivers]))
    broken = ~(np.abs(ends) < 1e12).all(axis=(0, 2))
    ends[:, broken] = 0
    status = np.select([broken, ~model._holds(ends).all(axis=0)], [4, 3], 0)
    apart = np.linalg.norm(ends[1] - ends[0], axis=1) > 1e-9
    pending = np.flatnonzero((status == 0) & apart)
    start, end = ends[:, pending]
    layered = isinstance(model, Layered)
    shared = [2] if layered else [0, 1, 2]
    # Times are reciprocal, and a fan serves all the pairs that share its start.
    groups = [_grouped(each[:, shared]) for each in (start, end)]
    reverse = len(groups[1][1]) < len(groups[0][1])
    order, bounds = groups[reverse]
    pending, start, end = (
        pending[order],
        *(each[order] for each in ((end, start) if reverse else (start, end))),
    )
    frames = np.broadcast_to(np.eye(3), (len(pending), 3, 3))
    if layered:  # each ray stays in the plane of the normal and its own two ends
        x, y, _ = (end - start).T
        turn, zero = np.arctan2(y, x), np.zeros(len(pending))
        start, end = (
            np.column_stack([zero, zero, start[:, 2]]),
            np.column_stack([np.hypot(x, y), zero, end[:, 2]]),
        )
        frames = np.zeros((len(pending), 3, 3))
        frames[:, 0, 0], frames[:, 0, 1], frames[:, 2, 2] = np.cos(turn), np.sin(turn), 1
    flat = layered or (
        getattr(model, "_flat", False)
        and (np.abs(end - start)[:, 1] <= 1e-8 * np.linalg.norm(end - start, axis=1)).all()
    )
    fan: tuple[Array, list[list[int]]] = (
        (np.empty((0, 3)), []) if flat else _sphere(_IN_SPACE * density**2)
    )
    found = _core.ray_two_point(
        model._kernel(),
        WAVES.index(wave),
        tolerance,
        start,
        end,
        bounds,
        slowest(model, wave),
        max_turns,
        _IN_PLANE * density,
        *fan,
        branches,
        threads,
    )
    pair = [
        found[name] @ frames @ model._frame.T for name in ("source_slowness", "receiver_slowness")
    ]
    found["source_slowness"], found["receiver_slowness"] = (-pair[1], -pair[0]) if reverse else pair
    status[pending] = found.pop("status")
    together = (status == 0) & ~apart
    out = {"status": _STATUSES[status], "branches": together.astype(int)}
    for name, values in found.items():
        out.setdefault(name, np.full((len(status), *values.shape[1:]), np.nan))[pending] = values
    for name in "time", "turns", "drift":
        out[name][together, 0] = 0
    return out


def _straight_p(medium: Medium, offsets: Array, threads: int) -> dict[str, Array]:
    """In a medium of any symmetry, P has one ray each way: find the phase whose energy takes it."""
    wanted = unit_vectors("the path", offsets)
    normal, step = wanted, np.full((len(offsets), 1), 0.5)
    waves = medium.waves(normal, wave="P", workers=threads)
    for _ in range(500):
        miss = wanted - unit_vectors("the ray", waves.group_velocity)
        if not (np.abs(miss) > 1e-7).any():
            break
        tried = unit_vectors("the phase", normal + step * miss)
        speed = medium.waves(tried, wave="P", workers=threads).phase_velocity
        # The time is the greatest over all phases, so only a step that raises it is right.
        better = (
            (tried * wanted).sum(axis=1) / speed
            > (normal * wanted).sum(axis=1) / waves.phase_velocity
        )[:, None]
        normal, step = np.where(better, tried, normal), np.where(better, step, step / 2)
        waves = medium.waves(normal, wave="P", workers=threads)
    slowness = (normal / waves.phase_velocity[:, None])[:, None]
    time = np.where(offsets.any(axis=1), (slowness[:, 0] * offsets).sum(axis=1), 0)[:, None]
    found = ~np.isnan(time[:, 0])
    out = {
        "time": time,
        "source_slowness": slowness,
        "receiver_slowness": slowness,
        "turns": 0 * time,
        "drift": 0 * time,
    }
    return out | {"branches": found.astype(int), "status": _STATUSES[np.where(found, 0, 4)]}


def _is_transverse(medium: Medium) -> bool:
    symmetric = _tensors.spun(medium.stiffness, _tensors.best_axis(medium.stiffness))
    return _tensors.departure(medium.stiffness, symmetric) < 1e-7


def warn_of_frequency(model: Model, wave: str, frequency: float | None) -> None:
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
    """The time of a ray from every source to every receiver.

    A ray counts only if it passes within 1e-5 of the distance. Head waves and diffractions
    are not modelled, so that a profile that ends leaves shadows.

    Parameters
    ----------
    model : a `FaultZone`, a `Grid` or a `Medium`.
    sources, receivers : (..., 3). The result has the axes of the sources, then the receivers'.
    wave : "P", "SV" or "SH".
    arrivals : "first", or "all" for every branch, up to 32.
    paired : matches sources and receivers one to one, by broadcasting.
    max_turns : rays that turn more often are left out.
    fan_density : makes the first fan of the search this many times finer.
    tolerance : relative error allowed in one Runge-Kutta step.
    frequency : of the data, in Hz, for a warning if the model is too steep for rays.

    Examples
    --------
    >>> rock = Medium.isotropic(5000, 3000, 2600)
    >>> print(f"{travel_times(rock, [0, 0, 0], [30, 0, 40]).time:.6f}")
    0.010000
    """
    choice("wave", wave, WAVES)
    choice("arrivals", arrivals, ("first", "all"))
    first, second = vectors("sources", sources), vectors("receivers", receivers)
    if not paired:
        first = first.reshape(*first.shape[:-1], *[1] * (second.ndim - 1), 3)
    shape = common_shape(sources=first.shape, receivers=second.shape)
    count, threads = 1 if arrivals == "first" else MAX_BRANCHES, thread_count(workers)
    limit_result("the rays", (10 + 10 * count) * np.prod(shape, dtype=float))
    first, second = (np.broadcast_to(each, shape).reshape(-1, 3) for each in (first, second))
    if wave == "P" and isinstance(model, Medium) and not _is_transverse(model):
        out = _straight_p(model, second - first, threads)
    else:
        traced = as_model(model)
        warn_of_frequency(traced, wave, frequency)
        out = trace_pairs(
            traced,
            first,
            second,
            wave,
            threads,
            branches=count,
            max_turns=whole("max_turns", max_turns, 0, 1000),
            tolerance=number("tolerance", tolerance, 1e-13, 1e-5),
            density=whole("fan_density", fan_density, 1, 8),
        )
    kept = 0 if arrivals == "first" else slice(max(out["branches"].max(initial=0), 1))
    out = {name: value[:, kept] if value.ndim > 1 else value for name, value in out.items()}
    return TravelTimes(**shaped(shape[:-1], **out))
