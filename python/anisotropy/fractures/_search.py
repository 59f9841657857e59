"""The global search: every separate minimum of one method, of several, and with a second set."""

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._arguments import Array
from .._errors import InputError
from ..geometry import pole
from ..geometry._poles import angle_between, map_minima
from ._descent import descend, pole_mask, polished
from ._problem import Models, Problem, Term, joined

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
    normals, kept = models.normals, list[int]()
    for index in np.argsort(cost, kind="stable"):
        if len(kept) < _MOST_MINIMA and (apart(normals[kept], normals[index]) > 1).all():
            kept.append(int(index))
    found, cost = models.take(kept).centred(), cost[kept]
    for index in np.flatnonzero(cost < cost[0] + 15)[:4]:
        better, value = polished(problem, found.take([index]))
        if value < cost[index]:
            found.frames[index], found.x[index], cost[index] = *(part[0] for part in better), value
    order = np.argsort(cost, kind="stable")
    return Minima(problem, found.take(order), cost[order])


def _scan(problem: Problem) -> tuple[Models, Array]:
    """The cost of one set at each node of a 10° grid, with the densities that suit it there."""
    poles, broad = grid(10), problem.but(broad=True)
    few = Models.at(grid(30)[1:].reshape(-1, 1, 3), np.full(len(problem.labels), 0.03))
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
    data, widening = term.data, term.widening.copy()
    off = np.abs(term.nearest(residuals)) * term.widening[:, None]
    groups = [np.equal(data._groups, group) for group in set(data._groups) - {-1}]
    measured = [data._measured & parts[:, None] for parts in groups]
    share = unknowns / max(np.sum(measured), 1)
    inliers = np.ones(len(data), bool)
    for turn in range(5):
        for parts, cells in zip(groups, measured, strict=True):
            own = off[cells & inliers]
            freedom, given = (1 - share) * own.size, data._given[parts.argmax()]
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


def rescaled(found: Minima) -> Minima:
    """One method's minima, once its errors have been widened to its scatter."""
    for _ in range(2):
        problem, (term,) = found.problem, found.problem.terms
        widening = _scatter(term, problem.residuals(found.best)[0][0], problem.unknowns)
        if not problem.broad and np.allclose(widening, term.widening, rtol=0.03):
            break
        terms = (dataclasses.replace(term, widening=widening),)
        found = refined(problem.but(terms=terms, broad=False), found.models, broad_first=False)
    return found


def search_alone(problem: Problem) -> tuple[Minima, Array]:
    """The minima of one method with one set, and its costs over the grid."""
    models, surface = _scan(problem)
    starts = models.take(_lowest_nodes(surface, 6, 3))
    seeds = Models.at(problem.terms[0].data._seeds()[:, None], starts.densities[0])
    broad = problem.but(broad=True)
    models, cost = descend(broad, joined([starts, seeds]), 15, enough=0.03)
    order = np.argsort(cost, kind="stable")
    return rescaled(Minima(broad, models.take(order).centred(), cost[order])), surface


def search_together(problem: Problem, alone: list[Minima], surface: Array) -> Minima:
    """Starts from each method's own minima, and from the low nodes of their summed grids."""
    known: dict[tuple[str, int | None], float] = {}
    for each in alone:
        known |= zip(each.problem.labels, each.best.densities[0], strict=True)
    one = problem.but(sets=1)
    densities = np.array([known[label] for label in one.labels])
    poles = [grid(10).reshape(-1, 1, 3)[_lowest_nodes(surface, 5, 1)]]
    poles += [each.models.normals[each.costs < each.costs[0] + 30][:6] for each in alone]
    return refined(one, Models.at(np.concatenate(poles), densities))


def _with_second(one: Problem, densities: Array, share: float) -> Array:
    """One set's densities, with this share of each given to a second set."""
    parts = {0: 1 - share, 1: share, None: 1.0}
    labels = one.but(sets=2).labels
    own = [parts[i] * densities[one.labels.index((s, i and 0))] for s, i in labels]
    return np.array(own).clip(*one.but(sets=2).bounds[:, 4:])


def search_second(found: Minima, thorough: bool, hints: Sequence[Array] = ()) -> Minima:
    """Two sets, from the best single one: another beside it, or that one parted in two.

    `hints` are pairs of poles to start from too, each shaped (1, 2, 3).
    """
    one, two = found.problem, found.problem.but(sets=2)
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
