"""Rays that share a path, and so share its error."""

import numpy as np

from .._arguments import Array

# A ray joins a leading one whose vector is within this share of its length.
_NEAR = 0.05


def swarms_of(paths: Array) -> Array:
    """A number for each ray, from 0, that is the same within a swarm. Swarms do not chain."""
    from scipy.spatial import KDTree

    paths = paths * np.where(paths[:, 2:] < 0, -1, 1)
    # One direction for all is how users say that they do not know the rays.
    lengths = np.linalg.norm(paths, axis=1)
    if not lengths.all() or np.ptp(paths / lengths[:, None], axis=0).max() < 1e-12:
        return np.arange(len(paths))
    tree = KDTree(paths)
    leaders = np.full(len(paths), -1)
    for ray, reach in enumerate(_NEAR * lengths):
        if leaders[ray] < 0:
            near = np.array(tree.query_ball_point(paths[ray], reach))
            leaders[near[leaders[near] < 0]] = ray
    return np.unique(leaders, return_inverse=True)[1]


def _correlation(swarms: Array, residuals: Array) -> float:
    """Between the residuals of one swarm, less its standard error, so that chance gives none."""
    sizes = np.bincount(swarms)
    pairs, squares = sizes @ (sizes - 1.0), residuals**2
    if not pairs or not squares.any():
        return 0.0
    products = np.sum(np.bincount(swarms, residuals) ** 2) - squares.sum()
    scale = (sizes[swarms] - 1) @ squares
    return float(products / scale - np.sqrt(2 / pairs)) if scale else 0.0


def shares(swarms: Array, residuals: Array, known: Array) -> Array:
    """How much each ray counts. `residuals` and `known` are (parts, rays)."""
    each = [
        _correlation(swarms[own], off[own])
        for off, own in zip(residuals, known, strict=True)
        if own.any()
    ]
    return 1 / (1 + (np.bincount(swarms)[swarms] - 1) * np.clip(max(each, default=0), 0, 1))
