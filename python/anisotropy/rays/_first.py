"""The earliest time by any path."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import Array, choice, thread_count
from .._labels import labelled
from .._result import Flags, Floats, Result, Seconds, Texts, shaped
from ._fault import Layered
from ._grid import Grid, as_model
from ._lattice import first_in_grid
from ._layers import Beds
from ._model import WAVES, Model, require_apart, slowest
from ._pairs import flat_pairs, local_ends
from ._straight import has_no_axis, straight_p

# The shares to which a profile is made of straight pieces, and to which a time is then sought.
_FINE, _ROUGH = (4e-5, 1e-11), (1.5e-3, 5e-5)
_VECTORS = ("source_slowness", "receiver_slowness", "path")


class FirstArrivals(Result):
    """The first arrival from each source at each receiver.

    Attributes
    ----------
    time : ndarray
        Seconds, with the shape of the pairs.
    source_slowness, receiver_slowness : ndarray
        The wave's slowness vector at each end, (..., 3), in s/m.
    turns : ndarray
        Times that the path turns back across a fault, or else between down and up.
    at_edge : ndarray
        Whether a grid's edge holds the path back. That is right at the ground's surface. Elsewhere
        a larger grid would give an earlier time.
    status : ndarray
        "ok"; or, with NaN, "outside_grid", "not_finite", or "cusp" where SV's wavefront folds and
        its earliest branch is not known.
    """

    _summary = ("time", "status")

    time: Seconds
    source_slowness: Floats
    receiver_slowness: Floats
    turns: Floats
    at_edge: Flags
    status: Texts


def search_pairs(
    model: Model,
    wave: str,
    start: Array,
    end: Array,
    threads: int,
    *,
    samples: int = 0,
    rough: bool = False,
    changes: Array | None = None,
) -> dict[str, Array]:
    """The kernel's results for distinct ends, all in the model's own frame.

    `changes` in the moduli at a fault zone's nodes add "by_node", the change in time from each.
    """
    kind = WAVES.index(wave)
    bounds = np.unique([0, len(start)])
    request = start, end, bounds, samples, threads
    if isinstance(model, Beds):
        require_apart(model.moduli, wave)
    else:
        slowest(model, wave)
    if (uniform := model._uniform) is not None or not (len(start) or isinstance(model, Layered)):
        moduli, axis = uniform or (model._sampled()[0], np.eye(3)[2])
        return _core.first_in_rock(moduli[None], axis[None], kind, request)
    if isinstance(model, Grid):
        return first_in_grid(model, wave, start, end, samples, threads)
    straightness, tolerance = _ROUGH if rough else _FINE
    if isinstance(model, Layered):
        return _core.first_in_stack(*model.nodes(straightness), kind, tolerance, changes, request)
    assert isinstance(model, Beds)
    if model.tilted:
        return _core.first_in_beds(model.table, kind, request)
    # No ray turns as far below its ends, or the last top, as they are apart.
    deepest = max(start[:, 2].max(), end[:, 2].max(), model.tops[-1])
    nodes = model.nodes(deepest + np.linalg.norm(end - start, axis=1).max())
    return _core.first_in_stack(*nodes, kind, tolerance, None, request)


def node_distances(model: Layered) -> Array:
    """Where the derivatives of `search_pairs` lie."""
    return model.nodes(_FINE[0])[0]


def earliest(
    model: Model, sources: Array, receivers: Array, wave: str, threads: int, **options: Any
) -> dict[str, Array]:
    """The flat, geographic results for each row of sources with the same row of receivers."""
    status, together, pending, start, end = local_ends(model, sources, receivers)
    found = search_pairs(model, wave, start, end, threads, **options)
    found |= {name: found[name] @ model._frame.T for name in _VECTORS}
    found["path"] += model.origin
    status[pending[np.isnan(found["time"])]] = "cusp"
    out = {"status": status}
    for name, values in found.items():
        blank = False if values.dtype == bool else np.nan
        out[name] = np.full((len(status), *values.shape[1:]), blank)
        out[name][pending] = values
    out["at_edge"] = out.pop("held") & isinstance(model, Grid)
    out["time"][together] = out["turns"][together] = 0
    return out


@labelled()
def first_arrivals(
    model: Any,
    sources: ArrayLike,
    receivers: ArrayLike,
    *,
    wave: str = "P",
    paired: bool = False,
    workers: int = 1,
) -> FirstArrivals:
    """Find the earliest time by any path, with head waves and diffractions.

    Parameters
    ----------
    model : Medium, Layers, FaultZone or Grid
    sources, receivers : array_like
        North, east and depth, (..., 3), in metres. The result has the axes of the sources, and
        then those of the receivers.
    wave : {"P", "SV", "SH"}, default: "P"
        It keeps its kind all the way: converted waves are left out.
    paired : bool, default: False
        Matches sources and receivers one to one, by broadcasting.
    workers : int, default: 1
        Threads; -1 for every core.

    Returns
    -------
    FirstArrivals

    Notes
    -----
    Where the rock varies only along its symmetry axis, a wave of slowness :math:`p` along the
    layers covers an offset :math:`x` in

    .. math:: t = p x + \\int q(p, z) \\, |dz|,

    where :math:`q` is its slowness across them. The least time over direct rays, turning rays and
    head waves is taken. In a grid, the shortest paths of a coarse graph are bent until their time
    is least. Layers with tilted axes have one path bent for each layer that it may turn in. Times
    are within 0.1%. They take no account of a wave's size, so that a first arrival may be too
    weak to pick.

    Examples
    --------
    The head wave from a refractor at 8 m overtakes the direct wave.

    >>> from anisotropy import Medium, rays
    >>> beds = [Medium.isotropic(1000, 500, 1900), Medium.isotropic(2500, 1400, 2300)]
    >>> found = first_arrivals(rays.Layers(beds, [0, 8]), [0, 0, 0], [[10, 0, 0], [100, 0, 0]])
    >>> found.time.round(5)
    array([0.01   , 0.05466])
    """
    choice("wave", wave, WAVES)
    threads = thread_count(workers)
    first, second, shape = flat_pairs(sources, receivers, paired, 20)
    if wave == "P" and has_no_axis(model):
        out = straight_p(model, second - first, threads) | {"at_edge": np.zeros(len(first), bool)}
    else:
        out = earliest(as_model(model), first, second, wave, threads)
        del out["path"]
    return FirstArrivals(**shaped(shape, **out))
