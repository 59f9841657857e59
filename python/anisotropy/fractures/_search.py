"""The global search: every separate minimum of one method, of several, and with a second set."""

import dataclasses
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._arguments import Array
from .._errors import InputError
from ..geometry import pole
from ..geometry._poles import angle_between, map_minima
from . import _layering, _swarms
from ._descent import descend, pole_mask, polished
from ._problem import Models, Problem, Term, joined
from ._shear import _Shear

_MOST_MINIMA = 12
# Degrees of freedom under which the scatter says too little about the errors.
_FEWEST = 4


class Minima(NamedTuple):
    """Lowest first."""

    problem: Problem
    models: Models
    costs: Array

    @property
    def best(self) -> Models:
        return self.models.take([0])


def grid(step: int) -> Array:
    return pole(np.arange(0, 360, step), np.arange(0, 91, step)[:, None])


def usual_densities(problem: Problem) -> Array:
    return np.append(np.full(len(problem.labels), 0.03), np.zeros(len(problem.extras)))


def _lowest_nodes(surface: Array, minima: int, others: int) -> Array:
    nodes = np.ravel_multi_index(tuple(map_minima(surface)[:minima].T), surface.shape)
    return np.union1d(nodes, np.argsort(surface, axis=None)[:others])


def apart(first: Array, second: Array) -> Array:
    """Degrees between the poles of models, (..., sets, 3), with the sets in either order."""
    each = [angle_between(first, other).max(axis=-1) for other in (second, second[..., ::-1, :])]
    return np.minimum(*each)


def refined(problem: Problem, starts: Models, broad_first: bool = True) -> Minima:
    """The separate minima that these starts lead to."""
    if broad_first:
        starts = descend(problem.but(broad=True), starts, 12, enough=0.1)[0].centred()
    models, cost = descend(problem, starts, 25)
    normals = models.normals
    kept = list[int]()
    for index in np.argsort(cost, kind="stable"):
        if len(kept) < _MOST_MINIMA and (apart(normals[kept], normals[index]) > 1).all():
            kept.append(int(index))
    found = models.take(kept).centred()
    cost = cost[kept]
    for index in np.flatnonzero(cost < cost[0] + 15)[:4]:
        better, value = polished(problem, found.take([index]))
        if value < cost[index]:
            found.frames[index], found.x[index], cost[index] = *(part[0] for part in better), value
    order = np.argsort(cost, kind="stable")
    return Minima(problem, found.take(order), cost[order])


def _first_order(problem: Problem, term: Term, poles: Array) -> tuple[Array, Array]:
    """The change in the moduli for a unit of cracks at each pole, and of γ and of ε - δ."""
    host, small = term.host, 1e-4
    sizes = np.full((len(poles), 1), small)
    cracked = problem.cracks.stiffness(host, host.stiffness, poles[:, None], sizes, 0 * sizes[:, 0])
    layered = _layering.layered(host, small * np.eye(3)[:2])
    changes = (np.concatenate([cracked, layered]) - host.stiffness) / (small * host.density)
    return changes[:-2].reshape(-1, 36), changes[-2:].reshape(-1, 36)


def linear_starts(problem: Problem, densities: Array, count: int) -> list[Models]:
    """Starts for one set in a layered host, from splitting's first-order form at each grid pole.

    Flat rays would otherwise start from level cracks, and never leave them.
    """
    shear = [t for t in problem.terms if isinstance(t.data, _Shear) and t.data._measured[0].any()]
    if not (shear and problem.layering and problem.sets == 1):
        return []
    term = max(shear, key=lambda each: len(each.data))
    poles = grid(10).reshape(-1, 3)
    assert isinstance(term.data, _Shear)
    seen, slopes = term.data._linear(_layering.upright(term.host)[1])
    slopes = slopes.reshape(-1, 36)
    weights = 1 / np.maximum(np.abs(seen), np.median(np.abs(seen)) + 1e-300)
    seen = weights * (seen - slopes @ term.host.stiffness.ravel() / term.host.density)
    slopes = slopes * weights[:, None]
    products = (slopes.conj().T @ slopes).real
    along = (slopes.conj().T @ seen).real
    cracks, layers = _first_order(problem, term, poles)
    changes = np.concatenate(
        [cracks[:, None], np.broadcast_to(layers, (len(poles), 2, 36))], axis=1
    )
    normal = changes @ products @ changes.swapaxes(1, 2)
    wanted = changes @ along
    ridge = 1e-6 * np.trace(normal, axis1=1, axis2=2)[:, None, None] + 1e-30
    solved = np.linalg.solve(normal + ridge * np.eye(3), wanted[..., None])[..., 0]
    kept: list[int] = []
    for index in np.argsort(-(solved * wanted).sum(axis=1) * (solved[:, 0] > 0)):
        if (
            len(kept) < count
            and (np.abs(poles[kept] @ poles[index]) < np.cos(np.radians(15))).all()
        ):
            kept.append(index)
    starts = Models.at(poles[kept, None], densities)
    starts.densities[:, problem.labels.index((str(term.data.scale), 0))] = solved[kept, 0]
    starts.x[:, problem.layering_columns][:, :2] = solved[kept, 1:]
    return [Models(starts.frames, starts.x.clip(*problem.bounds))]


def _scan(problem: Problem) -> tuple[Models, Array]:
    """The cost of one set at each node of a 10° grid, with the densities that suit it there."""
    poles = grid(10)
    broad = problem.but(broad=True)
    few = Models.at(grid(30)[1:].reshape(-1, 1, 3), usual_densities(problem))
    few, cost = descend(broad, few, 12, pole_mask(problem), enough=0.3)
    every = Models.at(poles.reshape(-1, 1, 3), few.densities[cost.argmin()])
    models, cost = descend(broad, every, 3, pole_mask(problem), enough=0.3)
    return models, cost.reshape(poles.shape[:2])


def _core_width(sizes: Array) -> float:
    """The deviation of the Gaussian at the centre, where half may belong to another set or rock."""
    width = np.quantile(sizes, 0.4) / 0.5244
    for _ in range(4 if sizes.size >= 50 else 0):
        width = np.sqrt(np.mean(sizes[sizes <= 2 * width] ** 2)) / 0.8796
    return float(width)


def _scatter(term: Term, residuals: Array, unknowns: int) -> Array:
    """The factor by which each part's errors must grow to match the scatter, where it is clear."""
    data = term.data
    widening = term.widening.copy()
    off = np.abs(term.nearest(residuals)) * term.widening[:, None]
    groups = [np.equal(data._groups, group) for group in set(data._groups) - {-1}]
    measured = [data._measured & parts[:, None] for parts in groups]
    share = unknowns / max(np.sum(measured), 1)
    inliers = np.ones(len(data), bool)
    for turn in range(5):
        for parts, cells in zip(groups, measured, strict=True):
            own = off[cells & inliers]
            freedom = (1 - share) * own.size
            given = data._given[parts.argmax()]
            if freedom < _FEWEST:
                if not given and turn == 0:
                    raise InputError(
                        f"{term.name} has too few measurements for their scatter to give their "
                        "errors: give the errors"
                    )
                continue
            size = np.sqrt(own @ own / freedom) if turn else _core_width(own)
            clear = size > 1 + np.sqrt(2 / freedom) or not given
            widening[parts] = max(size * (1 + 1.5 / freedom), 1e-4) if clear else 1
        inliers = ((off / widening[:, None]) ** 2).sum(axis=0) < term.cap
    return widening


def _shares(term: Term, residuals: Array) -> Array | float:
    if term.data._swarms is None:
        return 1.0
    known = term.data._measured & ~term.outliers(residuals)
    return _swarms.shares(term.data._swarms, term.nearest(residuals)[:2], known[:2])


def rescaled(found: Minima, quick: bool = False) -> Minima:
    """One method's minima, with errors that match its scatter, and shares that match its swarms."""
    for _ in range(2):
        problem, (term,) = found.problem, found.problem.terms
        off = problem.residuals(found.best)[0][0]
        widening = _scatter(term, off, problem.unknowns)
        wider = dataclasses.replace(term, widening=widening)
        shares = _shares(wider, off * (term.widening / widening)[:, None])
        settled = np.allclose(widening, term.widening, rtol=0.03)
        if not problem.broad and settled and np.allclose(shares, term.shares, rtol=0.1):
            break
        problem = problem.but(terms=(dataclasses.replace(wider, shares=shares),), broad=False)
        if quick:
            found = Minima(problem, *descend(problem, found.best, 10, enough=0.1))
        else:
            found = refined(problem, found.models, broad_first=False)
    return found


def search_alone(problem: Problem) -> tuple[Minima, Array]:
    """The minima of one method with one set, and its costs over the grid."""
    models, surface = _scan(problem)
    starts = models.take(_lowest_nodes(surface, 6, 3))
    seeds = Models.at(problem.terms[0].data._seeds()[:, None], starts.densities[0])
    broad = problem.but(broad=True)
    layered = linear_starts(problem, usual_densities(problem), 8)
    models, cost = descend(broad, joined([starts, seeds, *layered]), 15, enough=0.03)
    order = np.argsort(cost, kind="stable")
    return rescaled(Minima(broad, models.take(order).centred(), cost[order])), surface


def search_together(problem: Problem, alone: list[Minima], surface: Array) -> Minima:
    """Starts from each method's own minima, and from the low nodes of their summed grids."""
    known: dict[Any, float] = {}
    for each in sorted(alone, key=lambda own: own.problem.measurements):
        names = [*each.problem.labels, *each.problem.extras]
        known |= zip(names, each.best.densities[0], strict=True)
    one = problem.but(sets=1)
    densities = np.array([known[label] for label in (*one.labels, *one.extras)])
    poles = [grid(10).reshape(-1, 1, 3)[_lowest_nodes(surface, 5, 1)]]
    poles += [each.models.normals[each.costs < each.costs[0] + 30][:6] for each in alone]
    return refined(one, Models.at(np.concatenate(poles), densities))


def _with_second(one: Problem, densities: Array, share: float) -> Array:
    """One set's densities, with this share of each given to a second set."""
    parts = {0: 1 - share, 1: share, None: 1.0}
    labels = one.but(sets=2).labels
    own = [parts[i] * densities[one.labels.index((s, i and 0))] for s, i in labels]
    return np.append(own, densities[len(one.labels) :]).clip(*one.but(sets=2).bounds[:, 4:])


def search_second(found: Minima, thorough: bool, hints: Sequence[Array] = ()) -> Minima:
    """Two sets, from the best single one: another beside it, or that one parted in two.

    `hints` are pairs of poles to start from too, each shaped (1, 2, 3).
    """
    one = found.problem
    two = found.problem.but(sets=2)
    (((own, down, along),),), (densities,) = found.best.frames, found.best.densities
    poles = grid(15 if thorough else 30)

    def beside(first: Array, start: Array) -> Models:
        pairs = np.stack(np.broadcast_arrays(first, poles.reshape(-1, 3)), axis=1)
        models, cost = descend(two.but(broad=True), Models.at(pairs, start), 2, pole_mask(two), 0.3)
        return models.take(_lowest_nodes(cost.reshape(poles.shape[:2]), 3, 1))

    ways = [down, along, down + along, down - along][: 4 if thorough else 2]
    parted = np.array([[own + 0.45 * way, own - 0.45 * way] for way in ways])
    starts = [beside(own, _with_second(one, densities, 0.2))]
    starts.append(Models.at(np.concatenate([parted, *hints]), _with_second(one, densities, 0.5)))
    seeds = np.concatenate([term.data._seeds() for term in one.terms])[:12]
    starts.append(Models.at(np.stack(np.broadcast_arrays(own, seeds), 1), starts[0].densities[0]))
    every = joined(starts)
    if len(set(two.cracks.fills)) > 1:
        every = joined([every, Models.at(every.normals[:, ::-1], every.densities)])
    every, cost = descend(two.but(broad=True), every, 6, enough=0.1)
    best = refined(two, every.take(np.argsort(cost)[: 12 if thorough else 3]).centred())
    if thorough:
        again = beside(best.best.normals[0, 1], _with_second(one, densities, 0.5))
        again = Models.at(again.normals[:, ::-1], again.densities)
        best = refined(two, joined([best.models, again]))
    return best
