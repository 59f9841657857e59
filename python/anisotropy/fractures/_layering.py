"""A host's layering, as changes in its γ, ε - δ and δ about the vertical."""

import functools

import numpy as np

from .._arguments import Array
from ..medium import Medium, _tensors
from ..medium._transverse import COLUMNS, ROWS, thomsen_moduli, thomsen_of, voigt_matrix

# Splitting resolves the first two, and hardly feels the third.
NAMES = ("gamma", "anellipticity", "delta")
BOUNDS = [(-0.3, 1.0), (-0.3, 0.8), (-0.15, 0.4)]
DELTA_PRIOR = 0.1
# Rows give the changes in ε, δ and γ.
TO_THOMSEN = np.array([[0.0, 1, 1], [0, 0, 1], [1, 0, 0]])


@functools.lru_cache(maxsize=64)
def upright(host: Medium) -> Array:
    """vp, vs, ε, δ and γ of the host's mean about the vertical."""
    mean = _tensors.spun(host.stiffness, np.eye(3)[2])
    return np.array(thomsen_of(mean[ROWS, COLUMNS] / host.density))


def layered(host: Medium, changes: Array) -> Array:
    """The host's stiffness, (models, 6, 6), for changes (models, 3)."""
    vp, vs, *own = upright(host)
    values = own + np.vstack([np.zeros(3), changes]) @ TO_THOMSEN.T
    values[:, 1] = values[:, 1].clip(0.499 * ((vs / vp) ** 2 - 1))  # the least δ of any rock
    matrices = host.density * voigt_matrix(thomsen_moduli(vp, vs, *values.T))
    return host.stiffness + matrices[1:] - matrices[0]
