"""Levelling plugs against each other on the directions that they share."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, floats
from .._errors import InputError
from ._linear import Readings, rank, solve

_MOST_PLUGS, _MOST_READINGS = 9, 2000


def _levelling(directions: Array, members: Array) -> Array | None:
    """The matrix that adds to each plug the offset with which shared directions agree best.

    The offsets sum to zero. None if some plug shares no direction with the rest.
    """
    same = np.abs(directions @ directions.T) > np.cos(np.radians(0.5))
    first, second = np.nonzero(np.triu(same & (members @ members.T == 0)))
    differences = np.eye(len(directions))[first] - np.eye(len(directions))[second]
    if rank(differences @ members) < members.shape[1] - 1:
        return None
    offsets = (
        -np.linalg.pinv(differences @ members, rtol=1e-9) @ differences
        if len(first)
        else 0 * members.T
    )
    return np.eye(len(directions)) + members @ offsets


def levelled(directions: Array, speeds: Array, plugs: Array) -> Array:
    """One specimen's columns of readings, each levelled by itself."""
    names, labels = np.unique(plugs, return_inverse=True)
    if len(names) > _MOST_PLUGS or len(labels) > _MOST_READINGS:
        raise InputError(
            f"at most {_MOST_PLUGS} plugs and {_MOST_READINGS:,} readings can be levelled"
        )
    result = speeds.copy()
    for column in result.T:
        kept = ~np.isnan(column)
        members = np.eye(len(names))[labels[kept]]
        if (members := members[:, members.any(axis=0)]).shape[1] < 2:
            continue
        if (level := _levelling(directions[kept], members)) is None:
            raise InputError(
                "the plugs cannot be levelled: each must share a direction with another"
            )
        column[kept] = level @ column[kept]
    return result


def solve_plugs(
    design: Array, directions: Array, readings: Readings, plugs: ArrayLike, threads: int
) -> dict[str, Array]:
    """As `solve`, on levelled readings, with errors that include the levelling's own."""
    names, labels = np.unique(np.asarray(plugs), return_inverse=True)
    if labels.shape != (len(design),) or len(names) > _MOST_PLUGS or len(design) > _MOST_READINGS:
        raise InputError(
            f"plugs must name one of at most {_MOST_PLUGS} plugs for each of the {len(design)} "
            f"directions (at most 2,000), but has {len(names)} names in shape {labels.shape}"
        )
    members = np.eye(len(names))[labels]
    if _levelling(directions, members) is None:
        raise InputError("the plugs cannot be levelled: each must share a direction with another")
    values = floats("velocities", readings.values).reshape(-1, len(design))
    patterns, which = np.unique(
        np.where(np.isnan(values), 0, readings.weights), axis=0, return_inverse=True
    )
    levelled = np.full(values.shape, np.nan)
    cofactors = np.full((len(values), 6, 6), np.nan)
    variance, freedom = np.full((2, len(values)), np.nan)
    for index, pattern in enumerate(patterns):
        rows = np.flatnonzero(which.ravel() == index)
        kept = pattern > 0
        own = members[kept][:, members[kept].any(axis=0)]
        terms = design[kept]
        root = np.sqrt(pattern[kept])
        level = _levelling(directions[kept], own) if rank(terms) == 6 else None
        if level is None:
            continue
        levelled[np.ix_(rows, kept)] = values[rows][:, kept] @ level.T
        estimator = np.linalg.pinv(terms * root[:, None]) * root @ level / root
        cofactors[rows] = estimator @ estimator.T
        # The scatter is what neither the tensor nor any offsets explain.
        joint = np.column_stack([terms, own]) * root[:, None]
        left = (
            values[rows][:, kept]
            * root
            @ (np.eye(len(root)) - joint @ np.linalg.pinv(joint, rtol=1e-9))
        )
        freedom[rows] = spare = len(root) - rank(joint)
        variance[rows] = (left**2).sum(axis=1) / (spare or np.nan)
    out = solve(design, Readings(levelled, readings.weights), threads)
    return out | {"cofactors": cofactors, "variance": variance, "freedom": freedom}
