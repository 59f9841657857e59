"""From the minima of a search to solutions with errors."""

import numpy as np

from .._arguments import Array
from ..geometry import dip_direction_dip
from ..geometry._poles import angle_between
from . import _layering
from ._problem import LEAST_DENSITY, Models, Problem, joined
from ._regions import covariance_at, interval_ends, rise, separate
from ._results import CrackSet, Method, Solution
from ._search import Minima
from ._shear import Splitting


def _densest_first(problem: Problem, models: Models, like: Array | None = None) -> Models:
    """Or in the order that best matches the normals `like`."""
    if problem.sets == 1 or len(set(problem.cracks.fills)) > 1:
        return models
    swap = [problem.labels.index((s, i if i is None else 1 - i)) for s, i in problem.labels]
    swap += range(len(swap), models.densities.shape[1])
    other = Models.at(models.normals[:, ::-1], models.densities[:, swap])
    if like is None:
        first = [i == 0 for _, i in problem.labels] + [False] * len(problem.extras)
        keep = (models.densities - other.densities) @ np.array(first, float) >= 0
    else:
        keep = np.less_equal(*(angle_between(m.normals, like).sum(axis=1) for m in (models, other)))
    return joined([models, other]).take(np.arange(len(keep)) + len(keep) * ~keep)


def _layering_fields(problem: Problem, best: Models, errors: Array) -> dict[str, float]:
    """ε, δ and γ of the first host. The curvature gives the correlations of the fitted errors."""
    if "delta" not in problem.extras:
        return {}
    own = problem.layering_columns
    covariance = covariance_at(problem, best)[1][own, own]
    scale = errors[own] / np.sqrt(np.diag(covariance))
    turn = _layering.TO_THOMSEN
    spreads = np.sqrt(np.diag(turn @ (covariance * np.outer(scale, scale)) @ turn.T))
    host = next(term.host for term in problem.terms if term.data.scale)
    values = _layering.upright(host)[2:] + turn @ best.x[0, own]
    names = ["epsilon", "delta", "gamma"]
    names += [f"{name}_error" for name in names]
    return dict(zip(names, map(float, [*values, *spreads]), strict=True))


def _depth_fields(
    problem: Problem, best: Models, low: Array, high: Array, reach: float
) -> dict[str, float]:
    """A depth that the rays bound on one side only has an infinite error."""
    if problem.depth is None:
        return {}
    if "depth" not in problem.extras:
        return {"crack_depth": problem.depth}
    at = 2 * problem.sets + len(problem.labels)
    least, depth, most = problem.depth * np.exp([low[at], best.x[0, at], high[at]])
    deepest = max(np.nanmax(t.data._depths) for t in problem.terms if isinstance(t.data, Splitting))
    unbounded = most >= deepest or low[at] <= problem.bounds[0, at] + 0.1
    error = np.inf if unbounded else (most - least) / (2 * reach)
    return {"crack_depth": float(min(depth, deepest)), "crack_depth_error": float(error)}


def _solution(problem: Problem, group: Models, cost: float, least: float, level: float) -> Solution:
    best = _densest_first(problem, group.take([0]))
    turns = 2 * problem.sets
    rises = np.array([rise(level, 2 if i < turns else 1) for i in range(problem.unknowns)])
    # A lesser solution's pole shares the best one's bound. Its densities are its own.
    ends = interval_ends(
        problem, best, rises + np.where(np.arange(len(rises)) < turns, least, cost)
    )
    low, high = (np.diag(side) for side in ends.x.reshape(2, -1, problem.unknowns))
    errors = (high - low) / (2 * np.sqrt(rises))
    edge = ends.take(np.tile(np.arange(problem.unknowns) < turns, 2))
    outline = joined([best, _densest_first(problem, group, best.normals), edge])
    extents = angle_between(outline.normals, best.normals).max(axis=0)
    free = (low <= 2 * LEAST_DENSITY) & (high >= 0.99 * problem.bounds[1])
    others = _layering_fields(problem, best, errors)
    others |= _depth_fields(problem, best, low, high, np.sqrt(rises[-1]))
    value, low = (np.where(v > LEAST_DENSITY, v, 0.0).tolist() for v in (best.x[0], low))
    sets = []
    for index, (direction, dip) in enumerate(zip(*dip_direction_dip(best.normals[0]), strict=True)):
        own = {s: turns + at for at, (s, i) in enumerate(problem.labels) if i == index}
        down, along = np.degrees(errors[2 * index : 2 * index + 2])
        sets.append(
            CrackSet(
                dip_direction=direction,
                dip=dip,
                dip_direction_error=min(along / max(np.sin(np.radians(dip)), 1e-9), 90),
                dip_error=down,
                extent=extents[index],
                fill=problem.cracks.fills[index],
                crack_density={s: np.nan if free[at] else value[at] for s, at in own.items()},
                crack_density_error={
                    s: np.nan if free[at] else float(errors[at]) for s, at in own.items()
                },
                crack_density_range={s: (low[at], float(high[at])) for s, at in own.items()},
            )
        )
    scales = list(sets[0].crack_density)
    fitted = {s: float(errors[turns + at]) for at, (s, i) in enumerate(problem.labels) if i is None}
    return Solution(
        sets=tuple(sets),
        random={s: float(problem.densities_of(s, best.densities)[1][0]) for s in scales},
        random_error={scale: fitted.get(scale, np.nan) for scale in scales},
        chi_square=cost,
        _problem=problem,
        _outline=outline,
        **others,
    )


def solutions(found: Minima, level: float) -> tuple[tuple[Solution, ...], float]:
    """Those in the confidence region, and the cost that bounds it."""
    least = found.costs[0]
    bound = least + rise(level, 2)
    every = (
        _solution(found.problem, found.models.take(group), found.costs[group[0]], least, level)
        for group in separate(found, bound)
    )
    return tuple(every), bound


def methods(found: Minima, own_costs: list[float], chances: list[float]) -> tuple[Method, ...]:
    result = []
    residuals = found.problem.residuals(found.best)
    for term, off, own, chance in zip(
        found.problem.terms, residuals, own_costs, chances, strict=True
    ):
        outliers = term.outliers(off[0])
        given = np.array(term.data._given)
        cells = term.data._measured & ~outliers & given[:, None]
        squares = (term.nearest(off[0]) * term.widening[:, None])[cells] ** 2
        result.append(
            Method(
                name=term.name,
                scale=term.data.scale,
                count=len(term.data),
                outliers=int(outliers.sum()),
                rms=np.sqrt(squares.mean()) if squares.size else np.nan,
                widening=term.widening[given].max() if cells.any() else np.nan,
                rise=max(term.loss(off, False)[0][0] - own, 0.0),
                explained=max(term.data._explained(*found.problem.rock(term, found.best)), 0.0),
                chance=chance,
            )
        )
    return tuple(result)
