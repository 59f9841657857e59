"""Stiffness as a Voigt matrix, and what can be done to one. Leading axes are a batch."""

import numpy as np

from .._arguments import Array
from ..geometry import line, rotation, transverse_axes
from ._transverse import voigt_matrix

FIRST, SECOND = np.array([0, 1, 2, 1, 0, 0]), np.array([0, 1, 2, 2, 2, 1])
VOIGT = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
# A shear entry of a Voigt vector stands for two of the tensor.
DOUBLED = np.array([1.0, 1, 1, 2, 2, 2])
# Departure from a symmetry that is put down to the rounding of a printed stiffness.
SYMMETRY_TOLERANCE = 1e-3
_SCANNED_AXES, _REFINED_AXES = 100, 5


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
    return voigt_matrix(np.array([c11, c33, c13, c44, c66], float))


def isotropic(lame: float, shear: float) -> Array:
    return hexagonal(lame + 2 * shear, lame + 2 * shear, lame, shear, shear)


def isotropic_part(stiffness: Array) -> tuple[float, float]:
    """Lamé's two constants of the Voigt average."""
    dilatation = stiffness[:3, :3].sum()
    trace = np.diag(stiffness) @ DOUBLED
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


def size(stiffness: Array) -> Array:
    """The root of the sum of squares of all 81 components, which no rotation changes."""
    return np.sqrt(stiffness**2 @ DOUBLED @ DOUBLED)


def nearest_axis(stiffness: Array) -> Array:
    """The axis about which the mean of all turns is nearest, by a scan and several descents."""
    from scipy.optimize import least_squares

    unit = stiffness / size(stiffness)
    weights = np.sqrt(np.outer(DOUBLED, DOUBLED))

    def left(axis: Array) -> Array:
        return (weights * (unit - spun(unit, axis / np.linalg.norm(axis)))).ravel()

    def refined(start: Array) -> Array:
        sides = transverse_axes(start)
        axis = start + least_squares(lambda x: left(start + x @ sides), np.zeros(2)).x @ sides
        return axis / np.linalg.norm(axis)

    quick = best_axis(stiffness)
    if np.linalg.norm(left(quick)) < 1e-9:
        return quick
    index = np.arange(_SCANNED_AXES)
    scan = line(137.508 * index, np.degrees(np.arcsin((index + 0.5) / _SCANNED_AXES)))
    starts: list[Array] = []
    for axis in sorted(scan, key=lambda each: np.linalg.norm(left(each))):
        if len(starts) < _REFINED_AXES and all(abs(axis @ other) < 0.9 for other in starts):
            starts.append(axis)
    best = min(map(refined, [quick, *starts]), key=lambda each: np.linalg.norm(left(each)))
    return best if best[2] >= 0 else -best


def layered(stiffnesses: Array, shares: Array) -> Array:
    """Schoenberg & Muir's average of level layers of any symmetry, which is Backus's for theirs."""
    normal, flat = [2, 3, 4], [0, 1, 5]

    def mean(blocks: Array) -> Array:
        return np.tensordot(shares, blocks, 1)

    compliance = np.linalg.inv(stiffnesses[:, normal][:, :, normal])
    coupling = stiffnesses[:, flat][:, :, normal]
    across = np.linalg.inv(mean(compliance))
    ratio = mean(coupling @ compliance)
    along = mean(stiffnesses[:, flat][:, :, flat] - coupling @ compliance @ coupling.swapaxes(1, 2))
    blocks = np.block(
        [[along + ratio @ across @ ratio.T, ratio @ across], [across @ ratio.T, across]]
    )
    order = np.argsort(flat + normal)
    return blocks[np.ix_(order, order)]
