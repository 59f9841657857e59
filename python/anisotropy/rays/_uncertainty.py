"""The errors of a fit, and which of its parameters the picks do not resolve."""

from typing import NamedTuple

import numpy as np

from .._arguments import Array
from ._descent import Objective
from ._shapes import FixedRays
from ._zone_parameters import EDGES

# The share of its size beyond which an error leaves a parameter unresolved.
_LOOSE = 0.2
_BENT = 1.5
# No pick is taken to be surer than this share of the times, which is the model's own accuracy.
SUREST = 1e-5


class Errors(NamedTuple):
    errors: Array
    linear: Array
    correlation: Array
    loose: Array
    scatter: float  # the factor by which the picks' variance grew


def _covariance(jacobian: Array, sizes: Array) -> Array:
    _, values, axes = np.linalg.svd(jacobian * sizes, full_matrices=False)
    # What the picks do not feel at all gets a huge error, and not a division by zero.
    spread = axes.T / np.maximum(values, 1e-9 * values[0] + 1e-100) * sizes[:, None]
    return spread @ spread.T


def _scatter(objective: Objective, off: Array) -> float:
    if objective.loss == "linear":
        scatter = np.sum(off**2) / max(len(off) - objective.unknowns, 1)
    else:
        scatter = (1.4826 * np.median(np.abs(off))) ** 2
    if objective.picks.errors is not None:
        return max(scatter, 1)
    return max(scatter, SUREST**2 * np.mean((objective.observed / objective.sigma) ** 2))


def _is_linear(
    objective: Objective, best: Array, off: Array, slopes: Array, step: Array, others: Array
) -> bool:
    """Whether χ² grows over a step as the derivatives foretell, once the `others` have followed."""
    room = np.where(step > 0, objective.limits[1] - best, best - objective.limits[0])
    step = step / max(1, np.max(1.5 * np.abs(step) / (room + 1e-300)))  # well inside the bounds
    moved = (objective.residuals(best + step) - off)[~np.isnan(off)]
    following = np.linalg.qr(slopes[:, others])[0]
    moved -= following @ (following.T @ moved)
    return bool(1 / _BENT < np.sum(moved**2) / max(np.sum((slopes @ step) ** 2), 1e-300) < _BENT)


def errors_at(objective: Objective, best: Array) -> Errors:
    names = objective.names
    values = objective.values(best)
    off = objective.misfits(best)
    lit = ~np.isnan(off)
    slopes = objective.jacobian(best, names)[lit]
    scatter = _scatter(objective, off[lit])
    steering = slopes
    if objective.loss != "linear":
        # Picks far off hardly steer the fit, and so add no knowledge.
        steering = slopes * (np.abs(off[lit]) < 4 * scatter**0.5)[:, None] / 1.05
    covariance = scatter * _covariance(steering, objective.sizes)
    linear = np.sqrt(np.diag(covariance))
    edged = any(name in EDGES for name in names)
    errors = np.maximum(linear, FixedRays(objective, best).spread(scatter**0.5) if edged else 0)
    loose = errors > _LOOSE * np.array([objective.family.size(name, values) for name in names])
    loose |= (np.abs(best - objective.limits) < 1e-3 * errors).any(axis=0)
    if edged:
        # A core's width and edges trade against each other. Near the threshold, the fits that
        # passed it would be those that noise had pushed wide, so they pass together and with room
        # to spare.
        core = np.isin(names, (*EDGES, "width"))
        loose[core] |= (errors > _LOOSE / 2 * np.abs(best))[core].any()
    elif (firm := np.flatnonzero(~loose)).size:  # the refits have tried this
        # A step that took an unresolved parameter along would leave every model behind.
        among = scatter * _covariance(steering[:, firm], objective.sizes[firm])
        for place, index in enumerate(firm):
            step = np.zeros(len(names))
            step[firm] = 2 * among[place] / np.sqrt(among[place, place])
            loose[index] = not all(
                _is_linear(objective, best, off, slopes, way * step, firm[firm != index])
                for way in (1, -1)
            )
    return Errors(
        errors=errors,
        linear=linear,
        correlation=covariance / np.outer(linear, linear),
        loose=loose,
        scatter=scatter,
    )
