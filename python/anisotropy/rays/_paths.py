"""Rays that are shot, with their paths."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import (
    Array,
    choice,
    common_shape,
    floats,
    limit_result,
    number,
    thread_count,
    whole,
)
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Floats,
    Metres,
    Result,
    Seconds,
    Texts,
    shaped,
)
from ..geometry import transverse_axes
from ..geometry._lines import unit_vectors, vectors
from ..medium._transverse import squared_speeds
from ._grid import as_smooth
from ._model import WAVES, Model, slowest
from ._times import TOLERANCE


class Fan(Result):
    """Rays, sampled evenly in time.

    Attributes
    ----------
    time : ndarray, shape (..., samples)
        In seconds.
    position, slowness, polarization : ndarray, shape (..., samples, 3)
        In metres, in s/m, and as unit vectors. They are NaN from where a ray leaves the grid.
    drift : ndarray
        The largest departure of the eikonal from one along the ray.
    status : ndarray of str
        "ok", "left_grid", or "not_finite" for a ray that could not be traced.
    """

    _summary = ("drift", "status")

    time: Seconds
    position: Metres
    slowness: Floats
    polarization: Floats
    drift: Floats
    status: Texts


def sh_direction(axes: Array, directions: Array) -> Array:
    """Normal to the axis and to the unit direction. Along the axis, any normal will do."""
    across = np.cross(axes, directions)
    along = np.linalg.norm(across, axis=-1, keepdims=True) < 1e-9
    return unit_vectors("SH", np.where(along, transverse_axes(directions)[..., 1, :], across))


def _polarization(model: Model, wave: str, position: Array, slowness: Array) -> Array:
    moduli, axes = model._at(position)
    normal = unit_vectors("slowness", slowness)
    sh = sh_direction(axes, normal)
    if wave == "SH":
        return sh
    flat = np.cross(sh, axes)
    sine = (normal * flat).sum(axis=-1)
    cosine = (normal * axes).sum(axis=-1)
    a11, a33, a13, a44, _ = np.moveaxis(moduli, -1, 0)
    # P's two components satisfy this row of Christoffel's equation, added to the other one.
    square = squared_speeds(moduli, "P", cosine**2)
    coupling = np.abs((a13 + a44) * sine * cosine)
    across = np.copysign(square - a44 * sine**2 - a33 * cosine**2 + coupling, sine)
    along = np.copysign(square - a11 * sine**2 - a44 * cosine**2 + coupling, cosine * (a13 + a44))
    p = unit_vectors("P", across[..., None] * flat + along[..., None] * axes)
    return p if wave == "P" else np.cross(sh, p)


@labelled()
def fan(
    model: Any,
    sources: ArrayLike,
    directions: ArrayLike,
    *,
    duration: ArrayLike,
    wave: str = "P",
    samples: int = 101,
    tolerance: float = TOLERANCE,
    workers: int = 1,
) -> Fan:
    """Shoot rays from sources, and give their paths.

    For the path of a two-point ray, give its `source_slowness` as the direction, and its `time` as
    the duration.

    Parameters
    ----------
    model, wave, tolerance, workers
        As in `travel_times`.
    sources : array_like, shape (..., 3)
        North, east and depth, in metres.
    directions : array_like, shape (..., 3)
        The phase directions at the sources, of any length.
    duration : array_like
        Seconds for which each ray is traced. It broadcasts with the sources and directions.
    samples : int, default: 101
        The number of points along each ray.

    Returns
    -------
    Fan
    """
    choice("wave", wave, WAVES)
    traced = as_smooth(model)
    count = whole("samples", samples, 2, 10**6)
    slowest(traced, wave)
    starts = vectors("sources", sources)
    normals = unit_vectors("directions", directions)
    times = floats("duration", duration)
    if (times < 0).any():
        raise InputError(f"duration must not be negative, but one is {np.nanmin(times):g}")
    shape = common_shape(
        sources=starts.shape[:-1], directions=normals.shape[:-1], duration=times.shape
    )
    limit_result("the paths", 40 * count * np.prod(shape, dtype=float))
    starts, normals = (
        np.broadcast_to(each, (*shape, 3)).reshape(-1, 3) for each in (starts, normals)
    )
    times = np.broadcast_to(times, shape).ravel()
    out = _core.ray_paths(
        traced._kernel(),
        WAVES.index(wave),
        number("tolerance", tolerance, 1e-13, 1e-5),
        traced._local(starts),
        normals @ traced._frame,
        times,
        count,
        thread_count(workers),
    )
    position = out["position"] @ traced._frame.T + traced.origin
    slowness = out["slowness"] @ traced._frame.T
    started = ~np.isnan(starts + normals).any(axis=1) & (times > 0) & hasattr(traced, "shape")
    fields = shaped(
        shape,
        time=times[:, None] * np.linspace(0, 1, count),
        position=position,
        slowness=slowness,
        polarization=_polarization(traced, wave, position, slowness),
        drift=out["drift"],
        status=np.select(
            [~np.isnan(position[:, -1, 0]), started], ["ok", "left_grid"], "not_finite"
        ),
    )
    return Fan(**fields)
