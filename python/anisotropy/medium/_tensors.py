"""Stiffness as a Voigt matrix, and what can be done to one. Leading axes are a batch."""

import numpy as np

from .._arguments import Array
from ..geometry import rotation, transverse_axes

FIRST, SECOND = np.array([0, 1, 2, 1, 0, 0]), np.array([0, 1, 2, 2, 2, 1])
VOIGT = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
# A shear entry of a Voigt vector stands for two of the tensor.
DOUBLED = np.array([1.0, 1, 1, 2, 2, 2])
# Departure from a symmetry that is put down to the rounding of a printed stiffness.
SYMMETRY_TOLERANCE = 1e-3


def full(stiffness: Array) -> Array:
    return stiffness[..., VOIGT[:, :, None, None], VOIGT]


def strain(motion: Array, direction: Array) -> Array:
    """The engineering strain of a motion that varies along a direction."""
    pairs = (
        motion[..., FIRST] * direction[..., SECOND] + motion[..., SECOND] * direction[..., FIRST]
    )
    return pairs * DOUBLED / 2


def rotate(stiffness: Array, matrix: Array) -> Array:
    bond = strain(matrix[..., FIRST, :], matrix[..., SECOND, :])
    turned = bond @ stiffness @ bond.swapaxes(-1, -2)
    return (turned + turned.swapaxes(-1, -2)) / 2


def from_vertical(axis: Array) -> Array:
    """A rotation that takes the vertical to a line."""
    first, second = np.moveaxis(transverse_axes(axis), -2, 0)
    return np.stack([first, second, np.cross(first, second)], axis=-1)


def hexagonal(c11: float, c33: float, c13: float, c44: float, c66: float) -> Array:
    """Transversely isotropic about z."""
    matrix = np.diag([c11, c11, c33, c44, c44, c66]).astype(float)
    matrix[[0, 1], [1, 0]] = c11 - 2 * c66
    matrix[[0, 1, 2, 2], [2, 2, 0, 1]] = c13
    return matrix


def isotropic(lame: float, shear: float) -> Array:
    return hexagonal(lame + 2 * shear, lame + 2 * shear, lame, shear, shear)


def isotropic_part(stiffness: Array) -> tuple[float, float]:
    """Lamé's two constants of the Voigt average."""
    dilatation, trace = stiffness[:3, :3].sum(), np.diag(stiffness) @ DOUBLED
    return (2 * dilatation - trace) / 15, (3 * trace - dilatation) / 30


def spun(stiffness: Array, axis: Array) -> Array:
    """The average over all turns about an axis. Five cancel every harmonic up to the fourth."""
    return rotate(stiffness, np.array([rotation(axis, 72 * k) for k in range(5)])).mean(axis=0)


def departure(stiffness: Array, other: Array) -> float:
    return float(np.abs(stiffness - other).max() / np.abs(stiffness).max())


def best_axis(stiffness: Array) -> Array:
    """The axis about which the medium is most nearly symmetric; the vertical, if that will do."""
    tensor = full(stiffness / np.abs(stiffness).max())
    # Either of the first two can be isotropic by chance, but then the third is not.
    contractions = [
        np.einsum("ijkk->ij", tensor),
        np.einsum("ikjk->ij", tensor),
        np.einsum("iklm,jklm->ij", tensor, tensor),
    ]
    axes = [
        np.eye(3)[2],
        *(axis for each in contractions for axis in np.linalg.eigh(each)[1].T[::2]),
    ]
    best = min(axes, key=lambda axis: max(departure(stiffness, spun(stiffness, axis)), 1e-13))
    return best if best[2] >= 0 else -best


def layered(stiffnesses: Array, shares: Array) -> Array:
    """Schoenberg & Muir's average of level layers of any symmetry, which is Backus's for theirs."""
    normal, flat = [2, 3, 4], [0, 1, 5]

    def mean(blocks: Array) -> Array:
        return np.tensordot(shares, blocks, 1)

    compliance = np.linalg.inv(stiffnesses[:, normal][:, :, normal])
    coupling = stiffnesses[:, flat][:, :, normal]
    across, ratio = np.linalg.inv(mean(compliance)), mean(coupling @ compliance)
    along = mean(stiffnesses[:, flat][:, :, flat] - coupling @ compliance @ coupling.swapaxes(1, 2))
    blocks = np.block(
        [[along + ratio @ across @ ratio.T, ratio @ across], [across @ ratio.T, across]]
    )
    order = np.argsort(flat + normal)
    return blocks[np.ix_(order, order)]
