"""Media to test with, and slow, obvious elasticity."""

import numpy as np

import anisotropy as an
from chance import generator

VOIGT = [[0, 5, 4], [5, 1, 3], [4, 3, 2]]


def tensor_of(medium):
    tensor = np.empty((3, 3, 3, 3))
    for i, j, k, m in np.ndindex(tensor.shape):
        tensor[i, j, k, m] = medium.stiffness[VOIGT[i][j], VOIGT[k][m]]
    return tensor


def triclinic(seed, strength=0.3):
    rng = generator(seed)
    root = np.linalg.cholesky(an.Medium.isotropic(rng.uniform(3500, 5500), 2300, 2500).stiffness)
    root = root @ (np.eye(6) + strength * rng.uniform(-0.5, 0.5, (6, 6)))
    return an.Medium(root @ root.T, rng.uniform(2000, 3000))


def from_lame(lame, shear, density):
    return an.Medium.isotropic(
        np.sqrt((lame + 2 * shear) / density), np.sqrt(shear / density), density
    )


def oroville():
    return from_lame(68.7e9, 11e9, 2500)
