"""Crack densities from the fastest and slowest P velocity, after Louis et al. (2012)."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, broadcast, choice, speeds, thread_count
from .._labels import labelled
from .._result import Floats, Result, Texts
from ..medium import Medium
from ..medium._medium import lame_constants
from ._sets import crack_compliances


class CrackDensities(Result):
    """The densities of dry cracks that explain a rock's extreme P velocities.

    Attributes
    ----------
    random : ndarray
        The density of cracks with random normals.
    aligned : ndarray
        The density of one set, normal to the slowest direction.
    ratio : ndarray
        `aligned` over `random`.
    status : ndarray of str
        "ok"; or why the numbers are NaN: "missing", "v_min_above_v_max" or "faster_than_host".
    """

    random: Floats
    aligned: Floats
    ratio: Floats
    status: Texts


def _compliances(c11: Array, c33: Array, s12: float) -> tuple[Array, Array]:
    """S11 and S33 that solve equations 7 exactly.

    With x = S11 + S12, C11 is convex and falling in x, so that Newton's method climbs to the root
    from below and cannot miss.
    """
    x = max(2 * s12, 0) + 0.5 / c11
    for _ in range(60):
        excess = 0.5 / (x - 2 * s12) + 0.5 / x + c33 * s12**2 / x**2 - c11
        step = excess / (0.5 / (x - 2 * s12) ** 2 + 0.5 / x**2 + 2 * c33 * s12**2 / x**3)
        x = x + np.where(step > 1e-15 * x, step, 0)
        if not (step > 1e-15 * x).any():
            break
    return x - s12, 1 / c33 + 2 * s12**2 / x


@labelled()
def from_velocities(
    host: Medium, v_max: ArrayLike, v_min: ArrayLike, *, method: str = "numerical", workers: int = 1
) -> CrackDensities:
    r"""Estimate the random and the aligned crack density from extreme P velocities.

    Parameters
    ----------
    host : Medium
        The isotropic rock without cracks.
    v_max, v_min : array_like
        The greatest and the least P velocity, in m/s. They broadcast together.
    method : {"numerical", "analytic"}, default: "numerical"
        The first inverts the paper's equations 6 and 7 exactly. The second is its equation 10,
        which neglects the square of Poisson's ratio, and so underrates a small random density.
    workers : int, default: 1
        It has no effect here.

    Returns
    -------
    CrackDensities
        They have no errors. Noise widens the extremes, and so raises the aligned density.

    Notes
    -----
    Following Louis et al. (2012), the rock is transversely isotropic, with Kachanov's dry cracks
    and no fourth-rank term. If :math:`h` is the shear compliance of a unit density, and :math:`E`
    is the host's Young's modulus, the compliances along and across the aligned cracks are

    .. math:: S_{11} = 1 / E + h e_\text{random} / 3, \qquad S_{33} = S_{11} + h e_\text{aligned}.

    Examples
    --------
    >>> found = from_velocities(Medium.isotropic(5029.7, 3080.0, 2240), 3910, 3536)
    >>> print(f"{found.random:.3f} {found.aligned:.3f}")
    0.286 0.059
    """
    lame, shear = lame_constants("host", host)
    choice("method", method, ("numerical", "analytic"))
    thread_count(workers)
    fast, slow = broadcast(v_max=v_max, v_min=v_min)
    known = (speeds("v_max", fast) > 1) & (speeds("v_min", slow) > 1)
    young = shear * (3 * lame + 2 * shear) / (lame + shear)
    c11, c33 = (np.where(known, host.density * v**2 / young, np.nan) for v in (fast, slow))
    poisson = lame / (2 * (lame + shear))
    s11, s33 = _compliances(c11, c33, -poisson) if method == "numerical" else (1 / c11, 1 / c33)
    scale = young * crack_compliances(lame, shear, "dry")[1]
    random, aligned = 3 * (s11 - 1) / scale, (s33 - s11) / scale
    reasons = ["missing", "v_min_above_v_max", "faster_than_host"]
    status = np.select([~known, slow > fast, random < -1e-9], reasons, "ok")
    random, aligned = (np.where(status == "ok", x.clip(0), np.nan)[()] for x in (random, aligned))
    with np.errstate(divide="ignore", invalid="ignore"):
        return CrackDensities(
            random=random, aligned=aligned, ratio=aligned / random, status=status[()]
        )
