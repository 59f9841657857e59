"""Sources and receivers as flat pairs, in the order that the kernels want."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, common_shape, limit_result
from ..geometry._lines import vectors
from ._model import Model

_GROUP = 64  # targets that share one search


def flat_pairs(
    sources: ArrayLike, receivers: ArrayLike, paired: bool, numbers: int
) -> tuple[Array, Array, tuple[int, ...]]:
    """Both ends of each pair, and the batch's shape. The result has `numbers` for each pair."""
    first = vectors("sources", sources)
    second = vectors("receivers", receivers)
    if not paired:
        first = first.reshape(*first.shape[:-1], *[1] * (second.ndim - 1), 3)
    shape = common_shape(sources=first.shape, receivers=second.shape)
    limit_result("the rays", numbers * np.prod(shape, dtype=float))
    first, second = (np.broadcast_to(each, shape).reshape(-1, 3) for each in (first, second))
    return first, second, shape[:-1]


class Ends(NamedTuple):
    """`pending` lists the pairs that need a search, and `start` and `end` are theirs."""

    status: Array
    together: Array  # the two ends are one point
    pending: Array
    start: Array
    end: Array


def local_ends(model: Model, sources: Array, receivers: Array) -> Ends:
    """The ends in the model's own frame."""
    ends = model._local(np.stack([sources, receivers]))
    broken = ~(np.abs(ends) < 1e12).all(axis=(0, 2))
    ends[:, broken] = 0
    inside = model._holds(ends).all(axis=0)
    status = np.where(broken, "not_finite", np.where(inside, "ok", "outside_grid"))
    sound = inside & ~broken
    apart = np.linalg.norm(ends[1] - ends[0], axis=1) > 1e-9
    pending = np.flatnonzero(sound & apart)
    return Ends(status, sound & ~apart, pending, *ends[:, pending])


def _grouped(starts: Array) -> tuple[Array, Array]:
    """An order that brings equal starts together, and the bounds of groups of limited size."""
    order = np.lexsort(starts.T)
    index = np.arange(len(order))
    new = np.append(True, np.diff(starts[order], axis=0).any(axis=1))[: len(order)]
    place = index - np.maximum.accumulate(np.where(new, index, 0))
    return order, np.append(index[place % _GROUP == 0], len(order))


def fewest_groups(start: Array, end: Array) -> tuple[bool, Array, Array]:
    """Whether to search from the ends, with the order and the bounds of the groups.

    Times are reciprocal, and one search serves all the pairs that share its start.
    """
    groups = [_grouped(each) for each in (start, end)]
    reverse = len(groups[1][1]) < len(groups[0][1])
    return reverse, *groups[reverse]
