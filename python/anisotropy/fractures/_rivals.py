"""Whether the data need cracks: the tests against chance, and against layering alone."""

import contextlib
from typing import NamedTuple

import numpy as np

from .._arguments import Array
from .._errors import InputError
from ..geometry import rotation
from . import _layering
from ._descent import descend, pole_mask
from ._problem import LEAST_DENSITY, Models, Problem, joined
from ._search import Minima, linear_starts, rescaled

MOST_CHANCE = 0.01
# The fall in χ² that three more parameters bring by chance once in a thousand times.
DECISIVE = 16.3
# Starts for layering alone, in γ and ε - δ. Their ratio decides where SH gives way to SV.
_RATIOS = np.radians(np.arange(15, 360, 30))
_LAYERINGS = 0.04 * np.column_stack([np.cos(_RATIOS), np.sin(_RATIOS), 0 * _RATIOS])


class Gains(NamedTuple):
    """What a model of cracks in layered rock gains in χ², over each of the two alone."""

    over_layering: float
    over_cracks: float


def _lowest(problem: Problem, starts: Models, held: Array | None = None, kept: int = 3) -> Minima:
    """A quick search: all start down the broad loss, and the best go on."""
    models, cost = descend(problem.but(broad=True), starts, 3, held, 0.5)
    models = models.take(np.argsort(cost)[:kept])
    models, cost = descend(problem.but(broad=True), models, 10, held, 0.3)
    models, cost = descend(problem, models.take(np.argsort(cost)[:2]), 15, held, 0.1)
    order = np.argsort(cost)
    return Minima(problem, models.take(order), cost[order])


def _layering_alone(pair: Minima) -> float:
    problem, columns = pair.problem, pair.problem.layering_columns
    aligned = np.zeros(problem.unknowns, bool)
    aligned[2 * problem.sets :][: len(problem.labels)] = [i is not None for _, i in problem.labels]
    starts = pair.models.take(np.zeros(len(_LAYERINGS) + 1, int))
    size = max(np.abs(pair.best.x[0, columns][:2]).max() / 0.04, 1)
    starts.x[:, aligned] = LEAST_DENSITY
    # Where layering splits nothing, what is left of the cracks must not supply the direction.
    starts.frames[:] = starts.frames @ rotation([0, 0, 1], 60)
    starts.x[1:, columns] = (size * _LAYERINGS).clip(*np.transpose(_layering.BOUNDS))
    return float(_lowest(problem, starts, aligned | pole_mask(problem)).costs[0])


def gains(found: Minima) -> Gains:
    """With the errors widened only to what cracks and layering together leave."""
    given = found.problem
    if given.layering:
        return Gains(_layering_alone(found) - found.costs[0], np.nan)
    problem = given.but(layering=True)
    own = Models(found.best.frames, np.pad(found.best.x, [(0, 0), (0, len(_layering.NAMES))]))
    pair = _lowest(problem, joined([own, *linear_starts(problem, own.densities[0], 4)]))
    if len(problem.terms) == 1:
        with contextlib.suppress(InputError):  # a few data leave both no scatter: keep the cracks'
            pair = rescaled(pair, quick=True)
    cracks = descend(given.but(terms=pair.problem.terms), found.best, 8, enough=0.1)[1][0]
    least = min(pair.costs[0], cracks)
    return Gains(_layering_alone(pair) - least, cracks - least)


def verdict(found: Minima, chance: float) -> tuple[str, Gains]:
    """The status of one set of minima. A `chance` of NaN is one that cannot be worked out."""
    untested = Gains(np.nan, np.nan)
    if chance > MOST_CHANCE:
        return "chance", untested
    if not all(term.data.scale for term in found.problem.terms):  # fractures were seen one by one
        return "ok", untested
    if not any(term.data._measured[:2].any() for term in found.problem.terms):
        return "ok", untested  # nulls alone claim no cracks, and only bound their density
    gained = gains(found)
    return "ok" if gained.over_layering >= DECISIVE else "layering", gained
