"""Transversely isotropic rock as five moduli: C11, C33, C13, C44 and C66 over the density."""

from typing import Any

import numpy as np

from .._arguments import Array

# Where the five stand in a Voigt matrix.
ROWS, COLUMNS = [0, 2, 0, 3, 5], [0, 2, 2, 3, 5]


def voigt_matrix(moduli: Array) -> Array:
    """(..., 6, 6), about z."""
    matrix = np.zeros((*moduli.shape[:-1], 6, 6))
    matrix[..., range(6), range(6)] = moduli[..., [0, 0, 1, 3, 3, 4]]
    matrix[..., [0, 1], [1, 0]] = moduli[..., :1] - 2 * moduli[..., 4:]
    matrix[..., [0, 1, 2, 2], [2, 2, 0, 1]] = moduli[..., 2:3]
    return matrix


def thomsen_of(moduli: Array) -> tuple[Array, ...]:
    """vp, vs, ε, δ and γ."""
    a11, a33, a13, a44, a66 = np.moveaxis(moduli, -1, 0)
    delta = ((a13 + a44) ** 2 - (a33 - a44) ** 2) / (2 * a33 * (a33 - a44))
    return np.sqrt(a33), np.sqrt(a44), (a11 / a33 - 1) / 2, delta, (a66 / a44 - 1) / 2


def squared_speeds(moduli: Array, wave: str, along: Any) -> Array:
    """Phase velocity squared, where `along` is the squared cosine of the angle from the axis."""
    a11, a33, a13, a44, a66 = np.moveaxis(moduli, -1, 0)
    across = 1 - along
    if wave == "SH":
        return a66 * across + a44 * along
    root = np.sqrt(
        ((a11 - a44) * across - (a33 - a44) * along) ** 2 + 4 * (a13 + a44) ** 2 * across * along
    )
    return ((a11 + a44) * across + (a33 + a44) * along + (root if wave == "P" else -root)) / 2


def thomsen_moduli(vp: Array, vs: Array, epsilon: Array, delta: Array, gamma: Array) -> Array:
    """The moduli, (..., 5). A13 is NaN where δ is too low for any rock."""
    a33, a44 = vp**2, vs**2
    with np.errstate(invalid="ignore"):
        a13 = np.sqrt((a33 - a44) * (2 * delta * a33 + a33 - a44)) - a44
    moduli = a33 * (1 + 2 * epsilon), a33, a13, a44, a44 * (1 + 2 * gamma)
    return np.stack(np.broadcast_arrays(*moduli), axis=-1)


def is_isotropic(moduli: Array) -> Array:
    a11, a33, a13, a44, a66 = np.moveaxis(moduli, -1, 0)
    return np.abs(a11 - a33) + np.abs(a13 + 2 * a44 - a33) + np.abs(a66 - a44) < 1e-10 * a33


def is_stable(moduli: Array) -> Array:
    a11, a33, a13, a44, a66 = np.moveaxis(moduli, -1, 0)
    return (np.minimum(a44, a66) > 0) & (a33 > 0) & ((a11 - a66) * a33 > a13**2)
