"""First arrivals in a grid: how fine a graph it needs, and which pairs share one."""

import math

import numpy as np

from .. import _core
from .._arguments import Array
from .._warnings import warn
from ._grid import Grid
from ._model import WAVES
from ._pairs import fewest_groups

_FEWEST_CELLS = 6  # along the longest side
# Cells stay square up to the first number of nodes, and resolve the model up to the second.
_SECTION_NODES, _VOLUME_NODES = (1e6, 2e7), (3e5, 4e6)
# Up to this share of its length off a section, a path takes the same way as its shadow on it.
_NEAR_SECTION = 0.15


def _cell_counts(grid: Grid, sides: Array) -> Array:
    """Along each axis. A side of zero has none."""
    detail = grid._interpolation.detail * grid._spacing
    used = sides > 0
    even, most = _VOLUME_NODES if used.all() else _SECTION_NODES
    size = min(detail.min(), sides.max() / _FEWEST_CELLS)
    cells = np.minimum(detail, size)
    while np.prod(sides / cells + 1) > even and (cells < np.minimum(detail, sides))[used].any():
        cells = np.minimum(detail, 1.2 * cells)
    if (excess := np.prod(sides / cells + 1) / most) > 1:
        cells = cells * excess ** (1 / used.sum())
        warn(
            f"this grid has more detail than a search of {most:,.0f} nodes can follow, so that a "
            f"fast bed under {cells.min():.3g} m thick may be missed: take a smaller part of it"
        )
    counts = np.ceil(sides / cells - 1e-9)
    # Across steps the graph keeps to the grid's own nodes, which are the fastest of a thin bed.
    own = np.array(grid._nodes) - 1
    aligned = np.array(grid._interpolation.stepped) & (counts >= own)
    return np.where(aligned, np.round(counts / np.maximum(own, 1)) * own, counts).astype(int)


def _sampling(grid: Grid) -> Array:
    """The length along each axis that one Gauss rule can cover."""
    cells = 1.5 * grid._interpolation.detail
    for axis in np.flatnonzero(grid._interpolation.stepped):
        jump = np.abs(np.diff(np.log(grid._fields[..., [1, 3]]), axis=axis)).max()
        cells[axis] = 1 / math.ceil(1 + jump)
    return cells * grid._spacing


def _search(
    grid: Grid, wave: str, start: Array, end: Array, across: bool, samples: int, threads: int
) -> dict[str, Array]:
    """With `across`, a section is drawn out along y as far as the ends need."""
    section = grid._nodes[1] == 1
    shared = [0, 2] if section else [0, 1, 2]
    reverse, order, bounds = fewest_groups(start[:, shared], end[:, shared])
    start, end = (end[order], start[order]) if reverse else (start[order], end[order])
    # A section is the same at every y, so that each path may start at zero.
    shift = start * [0, section, 0]
    start, end = start - shift, end - shift
    corner = np.zeros(3)
    sides = (np.array(grid._nodes) - 1) * grid._spacing
    if across:
        corner[1] = min(end[:, 1].min(), 0)
        sides[1] = max(end[:, 1].max(), 0) - corner[1]
    counts = _cell_counts(grid, sides)
    spacing = np.where(counts > 0, sides / np.maximum(counts, 1), sides.max())
    found = _core.first_in_grid(
        grid._kernel(),
        WAVES.index(wave),
        grid._isotropic,
        np.array([_sampling(grid), corner, spacing]),
        (counts + 1).tolist(),
        (start, end, bounds, samples, threads),
    )
    found["path"] += shift[:, None]
    if reverse:
        found |= {
            "source_slowness": -found["receiver_slowness"],
            "receiver_slowness": -found["source_slowness"],
            "path": found["path"][:, ::-1],
        }
    back = np.argsort(order)
    return {name: values[back] for name, values in found.items()}


def first_in_grid(
    grid: Grid, wave: str, start: Array, end: Array, samples: int, threads: int
) -> dict[str, Array]:
    """The kernel's results for pairs in the grid's own frame."""
    x, y, z = (end - start).T
    across = (grid._nodes[1] == 1) & (np.abs(y) > _NEAR_SECTION * np.hypot(x, z))
    if across.all() or not across.any():
        return _search(grid, wave, start, end, bool(across.any()), samples, threads)
    near, far = (
        _search(grid, wave, start[across == each], end[across == each], each, samples, threads)
        for each in (False, True)
    )
    back = np.argsort(np.argsort(across, kind="stable"))
    return {name: np.concatenate([near[name], far[name]])[back] for name in near}
