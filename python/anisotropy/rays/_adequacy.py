"""Whether a fitted model explains its picks."""

import numpy as np

from .._arguments import Array
from ._descent import Objective

_CHANCE = 1e-3
# Stated errors are often a little small, and the parameters' errors are widened for that.
_MOST_SCATTER = 1.5
# Neighbours' residuals are alike if their correlation is over this, and this many errors from zero.
_ALIKE, _SIGNIFICANT = 0.25, 3.5
_NEIGHBOURS = 4
# A pick is wild at this many times the usual residual, if enough picks say what is usual.
_WILD, _ENOUGH = 7, 20
# Shares of the times: residuals under the first are the model's own, and over the second no noise.
_EXACT, _GROSS = 2e-4, 0.25


def _likeness(objective: Objective, off: Array) -> tuple[float, float]:
    """The correlation of each residual with those of its wave's nearest paths, and its error."""
    from scipy.spatial import KDTree

    picks = objective.picks
    lit = ~np.isnan(off)
    ends = np.hstack([picks.sources, picks.receivers])[objective.used]
    waves = picks.waves[objective.used]
    products = []
    for wave in np.unique(waves[lit]):
        rows = np.flatnonzero(lit & (waves == wave))
        # A pick that is listed twice is no neighbour of itself.
        rows = rows[np.unique(ends[rows], axis=0, return_index=True)[1]]
        if len(rows) <= _NEIGHBOURS:
            continue
        near = KDTree(ends[rows]).query(ends[rows], _NEIGHBOURS + 1)[1]
        pairs = np.column_stack([np.repeat(near[:, 0], _NEIGHBOURS), near[:, 1:].ravel()])
        products.append(off[rows][np.unique(np.sort(pairs), axis=0)].prod(axis=1))
    if not products:
        return 0.0, 1.0
    every = np.concatenate(products)
    return every.mean() / np.nanmean(off**2), len(every) ** -0.5


def _shared_at(ends: Array, off: Array) -> bool:
    """Whether residuals differ more between places than within them, by an F test."""
    from scipy.special import fdtrc

    groups = np.unique(ends, axis=0, return_inverse=True)[1].ravel()
    between = np.sum(np.bincount(groups, off) ** 2 / np.bincount(groups))
    within = np.sum(off**2) - between
    places = groups.max() + 1
    if len(off) <= 2 * places or between < _ALIKE * np.sum(off**2):
        return False
    ratio = between / places / max(within / (len(off) - places), 1e-300)
    return bool(ratio > 2 and fdtrc(places, len(off) - places, ratio) < _CHANCE / 4)


def _wild_picks(objective: Objective, off: Array, typical: float) -> str:
    """A few picks far off steer a least-squares fit, and hide any other fault."""
    least = typical if objective.picks.errors is None else max(typical, 1)
    wild = np.flatnonzero(np.abs(off) > _WILD * least)
    if objective.loss != "linear" or not wild.size or len(off) - objective.unknowns < _ENOUGH:
        return ""
    worst = wild[np.argsort(-np.abs(off[wild]))[:5]]
    rows = ", ".join(str(row + 1) for row in np.flatnonzero(objective.used)[worst])
    return (
        f"picks lie far off the others ({wild.size} in all; the worst, counted from 1: {rows}). "
        "Check them, or give errors and a robust loss"
    )


def complaint(objective: Objective, point: Array) -> str:
    """Why the fit at this point is poor, or "" if it is not."""
    from scipy.special import chdtrc

    off = objective.misfits(point)
    rms = np.sqrt(np.nanmean((off * objective.sigma) ** 2))
    times = np.sqrt(np.mean(objective.observed**2))
    if rms <= _EXACT * times:
        return ""
    typical = 1.4826 * np.nanmedian(np.abs(off))
    if wild := _wild_picks(objective, off, max(typical, _EXACT * times / objective.sigma.mean())):
        return wild
    if objective.loss != "linear":  # the user expects a few picks far off
        off = off.clip(-3 * max(typical, 1), 3 * max(typical, 1))
    freedom = max(np.isfinite(off).sum() - objective.unknowns, 1)
    squares = np.nansum(off**2)
    scatter = np.sqrt(squares / freedom) if objective.loss == "linear" else typical
    # Errors as large as that are in the wrong unit, and excuse nothing.
    stated = objective.picks.errors is not None and np.median(objective.sigma) < _GROSS * times
    if stated and scatter > _MOST_SCATTER and chdtrc(freedom, squares) < _CHANCE:
        return f"the residuals are {scatter:.1f} times the picks' errors"
    if not stated and rms > _GROSS * times:
        return f"the residuals are over {_GROSS:.0%} of the times"
    if stated and scatter <= 1:
        return ""
    likeness, error = _likeness(objective, off)
    if likeness > max(_ALIKE, _SIGNIFICANT * error):
        return (
            f"neighbouring picks have like residuals (a correlation of {likeness:.2f}), so that "
            "the model lacks something, such as a layer, a gradient or statics"
        )
    lit = ~np.isnan(off)
    picks = objective.picks
    for end, places in ("source", picks.sources), ("receiver", picks.receivers):
        if _shared_at(places[objective.used][lit], off[lit]):
            return f"the picks of each {end} share a residual, which {end}_statics would take up"
    return ""
