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
    """Dry cracks with random normals, and one set normal to the slowest direction.

    `ratio` is aligned over random. `status` is "ok", or why the numbers are NaN: "missing",
    "v_min_above_v_max" or "faster_than_host". The analytic method's host is slower than the true
    one, since it takes Young's modulus for the P modulus.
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
    """The random and aligned crack densities that give these extreme P velocities.

    The rock is taken to be transversely isotropic, with Kachanov's dry cracks and no fourth-rank
    term. "numerical" inverts the paper's equations 6 and 7 exactly. "analytic" is its equation 10,
    which neglects the square of Poisson's ratio and so underrates a small random density.
    Both are closed forms, on which `workers` has no effect.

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
