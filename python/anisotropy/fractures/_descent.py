"""Going downhill from many models at once."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from .._arguments import Array
from ._problem import Models, Problem

_PART = 2**16  # predictions at a time, which then stay in the cache
_STEP = 1e-6


def _in_parts(
    problem: Problem, models: Models, copies: int, work: Callable[[Models], tuple[Array, ...]]
) -> list[Array]:
    size = max(_PART // (copies * problem.measurements), 1)
    parts = [models.take(slice(at, at + size)) for at in range(0, len(models.x), size)]
    if problem.threads == 1 or len(parts) == 1:
        found = list(map(work, parts))
    else:
        with ThreadPoolExecutor(problem.threads) as pool:
            found = list(pool.map(work, parts))
    return [np.concatenate(each) for each in zip(*found, strict=True)]


def costs(problem: Problem, models: Models) -> Array:
    """-2 log likelihood of each model, less a constant."""

    def work(part: Models) -> tuple[Array]:
        pairs = zip(problem.terms, problem.residuals(part), strict=True)
        each = [term.loss(off, problem.broad)[0] for term, off in pairs]
        return (np.sum(each, axis=0) + problem.prior(part) ** 2,)

    return _in_parts(problem, models, 1, work)[0]


def slopes(problem: Problem, models: Models, columns: Array) -> list[Array]:
    """The cost; and half its gradient and Gauss-Newton curvature in these columns of `x`."""
    steps = np.vstack([np.zeros(problem.unknowns), _STEP * np.eye(problem.unknowns)[columns]])

    def work(part: Models) -> tuple[Array, ...]:
        count = len(part.x)
        near = Models(
            part.frames.repeat(len(steps), axis=0),
            (part.x[:, None] + steps).reshape(-1, steps.shape[1]),
        )
        prior = problem.prior(near).reshape(count, len(steps))
        prior[:, 1:] -= prior[:, :1]
        cost, products = prior[:, 0] ** 2, prior[:, :, None] * prior[:, None]
        for term, off in zip(problem.terms, problem.residuals(near), strict=True):
            off = off.reshape(count, len(steps), *off.shape[1:])
            own, weights = term.loss(off[:, 0], problem.broad)
            off[:, 1:] -= off[:, :1]
            rows = (off * np.sqrt(weights)[:, None, :, None]).reshape(count, len(steps), -1)
            cost = cost + own
            products = products + rows @ rows.swapaxes(1, 2)
        return cost, products[:, 1:, 0] / _STEP, products[:, 1:, 1:] / _STEP**2

    return _in_parts(problem, models, len(steps), work)


def descend(
    problem: Problem, models: Models, rounds: int, held: Array | None = None, enough: float = 0.01
) -> tuple[Models, Array]:
    """Levenberg-Marquardt steps, until each model gains less than `enough`. Gives their costs too.

    `held` marks the entries of `x` that stay, for all models or for each.
    """
    x = models.x.copy()
    fixed = np.broadcast_to(False if held is None else held, x.shape)
    columns = np.flatnonzero(~fixed.all(axis=0))
    if not columns.size or not len(x):
        return models, costs(problem, models) if len(x) else np.empty(0)
    low, high = problem.bounds[:, columns]
    cost, gradient, curvature = slopes(problem, models, columns)
    damping = np.full(len(x), 1e-4)
    going = np.arange(len(x))
    for remaining in reversed(range(rounds)):
        here, slope = x[going][:, columns], gradient[going]
        stuck = ((here <= low) & (slope > 0)) | ((here >= high) & (slope < 0))
        free = ~(fixed[going][:, columns] | stuck)
        matrix = curvature[going] * free[:, None] * free[:, :, None]
        diagonal = np.einsum("mii->mi", matrix)
        diagonal += damping[going, None] * (diagonal + 100)
        step = -np.linalg.solve(matrix, (slope * free)[..., None])[..., 0]
        worth = -(step * slope).sum(axis=1) > enough
        going, trial = going[worth], x[going[worth]]
        if not going.size:
            break
        trial[:, columns] = (here + step)[worth].clip(low, high)
        moved = Models(models.frames[going], trial)
        found = slopes(problem, moved, columns) if remaining else [costs(problem, moved)]
        better = found[0] < cost[going]
        for kept, new in zip((x, cost, gradient, curvature), (trial, *found), strict=False):
            kept[going[better]] = new[better]
        damping[going] = np.where(better, damping[going] / 5, np.maximum(10 * damping[going], 0.1))
    return Models(models.frames, x), cost


def pole_mask(problem: Problem, *sets: int) -> Array:
    """The entries of `x` that turn these sets; by default, any set."""
    which = np.arange(problem.unknowns) // 2
    return np.isin(which, sets or range(problem.sets))


def polished(problem: Problem, start: Models) -> tuple[Models, float]:
    """One model, taken to its minimum by SciPy."""
    from scipy.optimize import minimize

    every = np.arange(problem.unknowns)
    units = (np.diag(slopes(problem, start, every)[2][0]) + 100) ** -0.5

    def cost(y: Array) -> tuple[float, Array]:
        value, gradient, _ = slopes(problem, Models(start.frames, (y * units)[None]), every)
        return value[0], 2 * gradient[0] * units

    found = minimize(
        cost,
        start.x[0] / units,
        jac=True,
        method="L-BFGS-B",
        bounds=(problem.bounds / units).T,
        options={"gtol": 0.02, "maxfun": 40, "maxls": 5},
    )
    best = Models(start.frames, (found.x * units).clip(*problem.bounds)[None]).centred()
    return best, float(costs(problem, best)[0])
