"""Confidence intervals and regions, with every other parameter refitted at each point."""

import numpy as np

from .._arguments import Array
from ..geometry import dip_direction_dip
from ..tubewave._misfit import node_poles
from ._descent import descend, pole_mask, slopes
from ._problem import Models, Problem
from ._search import Minima, apart, grid

_FAR = 15
_SPOKES, _RINGS = 16, 6


def rise(level: float, freedom: int) -> float:
    """The rise of the cost that bounds a confidence region."""
    from scipy.special import chdtri

    return float(chdtri(freedom, 1 - level))


def _refitted(
    problem: Problem, starts: Models, rounds: int, held: Array, enough: float, far: float
) -> tuple[Models, Array]:
    """Descends, and tries again by way of the broad loss where the cost stays over `far`.

    Beside a thin, curved valley every measurement is an outlier, and the cost has no slope.
    """
    found, cost = descend(problem, starts, rounds, held, enough)
    lost = np.flatnonzero(cost > far)
    if not lost.size:
        return found, cost
    held = np.broadcast_to(held, starts.x.shape)[lost]
    nearer = descend(problem.but(broad=True), starts.take(lost), 12, held, 0.3)[0]
    again, own = descend(problem, nearer, rounds, held, enough)
    x = found.x.copy()
    better = own < cost[lost]
    x[lost[better]], cost[lost[better]] = again.x[better], own[better]
    return Models(found.frames, x), cost


def covariance_at(problem: Problem, best: Models) -> tuple[float, Array]:
    """The cost, and the linearised covariance, which is finite even where the cost is flat."""
    (least,), _, (curvature,) = slopes(problem, best, np.arange(problem.unknowns))
    return least, np.linalg.inv(curvature + np.diag(10 + 1e-9 * np.diag(curvature)))


def interval_ends(problem: Problem, best: Models, targets: Array) -> Models:
    """For each parameter, below and then above, the model at which the cost meets its target."""
    count = problem.unknowns
    least, covariance = covariance_at(problem, best)
    which = np.tile(np.arange(count), 2)
    side = np.repeat([-1, 1], count)
    rises = np.maximum(targets[which] - least, 1e-3)
    room = np.abs(problem.bounds - best.x).ravel()
    reach = np.minimum(np.sqrt(rises * np.diag(covariance)[which]), room)
    trend = side[:, None] * (covariance / np.diag(covariance)[:, None])[which]
    ends = best.x.repeat(2 * count, axis=0)
    frames = best.frames.repeat(2 * count, axis=0)
    inside = np.zeros(2 * count)
    outside = np.full(2 * count, np.inf)
    going = np.flatnonzero(room > 0)
    for _ in range(10):
        trial = (best.x + trend[going] * reach[going, None]).clip(*problem.bounds)
        held = which[going, None] == np.arange(count)
        found, cost = _refitted(problem, Models(frames[going], trial), 6, held, 0.02, least + _FAR)
        ends[going], trend[going] = found.x, (found.x - best.x) / reach[going, None]
        share = np.maximum((cost - least) / rises[going], 1e-6)
        here = reach[going]
        inside[going] = np.where(share < 1, here, inside[going])
        outside[going] = np.where(share < 1, outside[going], here)
        low, high = inside[going], outside[going]
        guess = here * (share**-0.5).clip(0.25, 3)
        guess = np.where(
            (guess > low) & (guess < high), guess, (low + np.minimum(high, 3 * here)) / 2
        )
        reach[going] = np.minimum(guess, room[going])
        going = going[(np.abs(share - 1) > 0.04) & (np.abs(reach[going] - here) > 0.01 * here)]
        if not going.size:
            break
    return Models(frames, ends)


def _between(first: Models, second: Models, count: int) -> Models:
    start, end = first.normals[0], second.normals[0]
    if np.abs((start * end).sum(axis=1)).sum() < np.abs((start * end[::-1]).sum(axis=1)).sum():
        end = end[::-1]
    end = end * np.copysign(1, (start * end).sum(axis=1, keepdims=True))
    shares = np.linspace(0, 1, count + 2)[1:-1, None]
    densities = first.densities + shares * (second.densities - first.densities)
    return Models.at(start + shares[..., None] * (end - start), densities)


def separate(found: Minima, bound: float) -> list[list[int]]:
    """The minima under the bound, in groups that are joined by models that fit too."""
    groups: list[list[int]] = []
    normals = found.models.normals
    for index in np.flatnonzero(found.costs <= bound).tolist():
        for group in groups:
            nearest = group[apart(normals[group], normals[index]).argmin()]
            way = _between(found.models.take([nearest]), found.models.take([index]), 7)
            held = pole_mask(found.problem)
            if _refitted(found.problem, way, 6, held, 0.01, bound + _FAR)[1].max() <= bound + 1:
                group.append(index)
                break
        else:
            groups.append([index])
    return groups


def costs_at(
    problem: Problem, near: Models, poles: Array, index: int, others: bool, bound: float = np.inf
) -> Array:
    """The least cost with one set's pole held at each of these. `others` frees the other set's.

    With a `bound`, costs far over it are looked at twice.
    """
    normals = near.normals.repeat(len(poles), axis=0)
    normals[:, index] = poles
    held = pole_mask(problem, index) if others else pole_mask(problem)
    return _refitted(problem, Models.at(normals, near.densities), 8, held, 0.05, bound + _FAR)[1]


def region(problem: Problem, outlines: list[Models], index: int, bound: float) -> Array:
    """The whole-degree nodes that one set's pole may take, grown from each solution's outline.

    An outline is a solution, and then models on the edge of its region.
    """
    from scipy.spatial import KDTree

    poles = node_poles()
    inside = np.zeros((91, 360), bool)
    for outline in outlines:
        best = outline.take([0])
        spokes = [_between(best, outline.take([end]), 90) for end in range(len(outline.x))]
        # A region thinner than a degree may hold no node, so these stand for it.
        direction, dip = dip_direction_dip(np.concatenate([s.normals[:, index] for s in spokes]))
        fresh = np.zeros((91, 360), bool)
        fresh[np.rint(dip).astype(int), np.rint(direction).astype(int) % 360] = True
        coarse = costs_at(problem, best, grid(10).reshape(-1, 3), index, False).reshape(10, 36)
        deep = coarse <= bound
        fresh[::10, ::10] |= deep
        corners = deep[1:] & deep[:-1]
        fresh[:90] |= np.kron(corners & np.roll(corners, -1, axis=1), np.ones((10, 10), bool))
        tried = inside | fresh
        while fresh.any():
            inside |= fresh
            tree = KDTree(np.vstack([poles[fresh], -poles[fresh]]))
            fresh = np.zeros_like(fresh)
            near = ~tried
            near[~tried] = np.isfinite(tree.query(poles[~tried], distance_upper_bound=0.04)[0])
            fresh[near] = costs_at(problem, best, poles[near], index, False) <= bound
            tried |= near
    return inside


def _outward(problem: Problem, rings: Array, densities: Array) -> Array:
    """The costs of rings of poles. Each starts from the last, since densities change far."""
    held = pole_mask(problem)
    broad = problem.but(broad=True)  # which has a slope even where every row is an outlier
    found = []
    for normals in rings:
        models = descend(broad, Models.at(normals, densities), 8, held, 0.3)[0]
        models, cost = descend(problem, models, 3, held, 0.3)
        densities = models.densities
        found.append(cost)
    return np.concatenate(found)


def sketch(problem: Problem, outline: Models, index: int, reach: float, poles: Array) -> Array:
    """Rough costs of one set's poles, (..., 3), good enough to draw its region.

    They are interpolated from a polar mesh about the solution, out to `reach` degrees. Where that
    is small, the mesh is squeezed to the linearised ellipse, so that a thin region is not missed.
    """
    from scipy.ndimage import map_coordinates

    best = outline.take([0])
    turns = slice(2 * index, 2 * index + 2)
    least, covariance = covariance_at(problem, best)
    variances, axes = np.linalg.eigh(covariance[turns, turns])
    narrow = reach < 60
    squeeze = max(1.3 * np.sqrt(variances[0] / variances[1]), 0.02) if narrow else 1
    stretch = np.radians(reach) * np.array([[min(squeeze, 1)], [1]]) * axes.T
    spokes, rings = (_SPOKES, _RINGS) if narrow else (2 * _SPOKES, 2 * _RINGS)
    mesh = np.outer(
        np.arange(1, rings + 1) / rings, np.exp(2j * np.pi * np.arange(spokes) / spokes)
    )
    offsets = mesh.reshape(-1, 1).view(float) @ stretch
    angles = np.linalg.norm(offsets, axis=1, keepdims=True)
    frame = best.frames[0, index]
    normals = best.normals.repeat(len(offsets), axis=0)
    normals[:, index] = np.hstack([np.cos(angles), np.sin(angles) / angles * offsets]) @ frame
    if narrow:
        trend = offsets @ np.linalg.solve(covariance[turns, turns], covariance[turns])
        densities = (best.x + trend).clip(*problem.bounds)[:, 2 * problem.sets :]
        cost = descend(problem, Models.at(normals, densities), 3, pole_mask(problem), 0.3)[1]
    else:
        cost = _outward(problem, normals.reshape(rings, spokes, -1, 3), best.densities)
    roots = np.sqrt((cost - least).clip(0)).reshape(rings, spokes)
    roots = np.pad(np.vstack([np.zeros(spokes), roots]), [(0, 0), (0, 1)], "wrap")
    parts = poles @ frame.T
    parts *= np.copysign(1, parts[..., :1])
    turned = parts[..., 1:] / np.sinc(np.arccos(parts[..., :1].clip(max=1)) / np.pi)
    x, y = np.moveaxis(turned @ np.linalg.inv(stretch), -1, 0)
    where = [rings * np.hypot(x, y), np.arctan2(y, x) / (2 * np.pi) % 1 * spokes]
    beyond = 10 * narrow * np.maximum(np.hypot(x, y) - 1, 0)
    return least + (map_coordinates(roots, where, order=1, mode="nearest") + beyond) ** 2
