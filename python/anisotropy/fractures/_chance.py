"""The chance that data with no cause would show a pattern as strong as theirs."""

import numpy as np

from .._arguments import Array
from ..medium._tensors import strain

# With fewer measurements than this, no pattern can be told from chance at 1%.
FEWEST = 4
_TURNS = 999
_BLOCK = 2**21


def of_directions(agreement: Array, swarms: Array) -> float:
    """By turning each swarm's fast directions at random.

    `agreement` is exp(2iΔ), (patterns, rays), for the angle Δ between each pattern and each ray.
    """
    from scipy import sparse

    swarms = np.unique(swarms, return_inverse=True)[1]
    sizes = np.bincount(swarms)
    means = sparse.csr_array((1 / sizes[swarms], (swarms, np.arange(len(swarms))))) @ agreement.T
    score = means.real.sum(axis=0).max()
    # Hoeffding's bound over all patterns spares the draws where the answer is plain.
    bound = np.exp(-(max(score, 0) ** 2) / ((np.abs(means) ** 2).sum(axis=0) + 1e-300)).sum()
    if bound < 1 / (_TURNS + 1):
        return float(bound)
    parts = np.vstack([means.real, means.imag]).astype(np.float32)
    rng = np.random.default_rng(0)
    higher = 0
    for count in map(len, np.array_split(range(_TURNS), 1 + _TURNS * len(sizes) // _BLOCK)):
        turns = 2 * np.pi * rng.random((count, len(sizes)), np.float32)
        higher += np.sum((np.hstack([np.cos(turns), np.sin(turns)]) @ parts).max(axis=1) >= score)
    return float((1 + higher) / (1 + _TURNS))


def of_poles(poles: Array) -> float:
    """By Bingham's statistic, against poles that are spread evenly."""
    from scipy.special import chdtrc

    if len(poles) < FEWEST:
        return np.nan
    scatter = poles.T @ poles / len(poles)
    return float(chdtrc(5, 7.5 * len(poles) * (np.sum(scatter**2) - 1 / 3)))


def _left(design: Array, values: Array) -> tuple[float, int]:
    solution, _, rank, _ = np.linalg.lstsq(design, values, rcond=1e-6)
    return float(np.sum((values - design @ solution) ** 2)), int(rank)


def of_speeds(
    directions: Array, values: Array, weights: Array, levels: Array, waves: Array
) -> float:
    """By F tests of a second-rank and a fourth-rank tensor for each wave, against `levels`.

    The columns of `levels` are what each value would be in an isotropic rock.
    """
    from scipy.special import fdtrc

    second = strain(directions, directions)
    rows, columns = np.triu_indices(6)
    kinds = (waves[:, None] == np.unique(waves))[..., None]
    plain, plain_rank = _left(levels * weights[:, None], values * weights)
    chances = []
    for terms in second, second[:, rows] * second[:, columns]:
        design = (kinds * terms[:, None]).reshape(len(values), -1) * weights[:, None]
        left, rank = _left(design, values * weights)
        if len(values) - rank >= FEWEST and rank > plain_rank:
            floor = 1e-20 * np.sum((values * weights) ** 2)
            ratio = (
                max(plain - left, 0) / (rank - plain_rank) / ((left + floor) / (len(values) - rank))
            )
            chances.append(fdtrc(rank - plain_rank, len(values) - rank, ratio))
    return float(min(min(chances) * len(chances), 1)) if chances else np.nan
