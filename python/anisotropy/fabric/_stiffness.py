"""Stiffness from phase or group velocities."""

import functools

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, choice, floats, mass_density, number, speeds
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Flags,
    Floats,
    Result,
    Speed,
)
from ..medium import Medium
from ..medium._medium import plane_waves
from ..medium._tensors import isotropic, strain
from . import _linear

_ROWS, _COLUMNS = np.triu_indices(6)
_RAY_STEPS, _RAY_DAMPING = 15, 0.5


class StiffnessFit(Result):
    """The medium that best gives a specimen's velocities.

    Attributes
    ----------
    medium : Medium
        It has all 21 constants, of which only the resolved ones come from the data.
    resolved : ndarray of bool, shape (6, 6)
        Whether the data fix each constant on its own.
    errors : ndarray, shape (6, 6)
        Standard errors in Pa, or NaN where a constant is not resolved.
    rank : int
        The number of independent combinations of the constants that the data fix. P alone fixes 15:
        C11, C22, C33, C15, C16, C24, C26, C34, C35, and sums such as C12 + 2 C66.
    residual : float
        The mean absolute difference in velocity, in m/s, weighted as the readings are.
    """

    _batch_field = "rank"
    _shared = ("medium", "resolved", "errors")
    _summary = ("rank", "residual")

    medium: Medium
    resolved: Flags
    errors: Floats
    rank: int
    residual: Speed


def _matrix(constants: Array) -> Array:
    matrix = np.zeros((6, 6), constants.dtype)
    matrix[_ROWS, _COLUMNS] = matrix[_COLUMNS, _ROWS] = constants
    return matrix


def _gradients(motion: Array, directions: Array) -> Array:
    """Of a wave's squared velocity, by the 21 constants over the density."""
    each = strain(motion, directions)
    return each[..., _ROWS] * each[..., _COLUMNS] * np.where(_ROWS == _COLUMNS, 1, 2)


def _waves(constants: Array, units: Array, group: bool) -> tuple[Array, Array]:
    """Each wave's speed along each direction, and its derivatives by the constants.

    A ray's time is stationary at its own phase direction, so that a few steps toward it are enough.
    """
    matrix = _matrix(constants)[None]
    rays = units[:, None]
    each = np.arange(3)
    phase = rays.repeat(3, axis=1)
    for left in reversed(range(_RAY_STEPS if group else 1)):
        found = plane_waves(matrix, phase.reshape(1, -1, 3), group=group)
        own = {
            n: v.reshape(len(units), 3, 3, -1)[:, each, each] for n, v in found.items() if v.size
        }
        if left:
            energy = np.nan_to_num(own["group_velocity"], nan=1.0)
            phase = phase + _RAY_DAMPING * (
                rays - energy / np.linalg.norm(energy, axis=-1, keepdims=True)
            )
            phase /= np.linalg.norm(phase, axis=-1, keepdims=True)
    speed = np.nan_to_num(own["phase_velocity"], nan=1e-3)
    cosine = (phase * rays).sum(-1, keepdims=True)
    slopes = _gradients(np.nan_to_num(own["polarization"]), phase) / (2 * speed * cosine)
    return (speed / cosine)[..., 0], slopes


def _start(units: Array, squares: Array, root: Array, vp_vs: float) -> Array:
    """A linear estimate. The two shear waves' sum is linear too, however they are polarised."""
    shear = float(np.nanmean(squares[:, 1:])) if np.isfinite(squares[:, 1:]).any() else 1 / vp_vs**2
    prior = isotropic(1 - 2 * shear, shear)[_ROWS, _COLUMNS]
    along = _gradients(units, units)
    trace = _gradients(np.eye(3)[:, None], units).sum(axis=0)
    design = np.vstack([along, trace])
    wanted = np.concatenate([squares[:, 0], squares.sum(axis=1)])
    known = ~np.isnan(wanted)
    # Weights are kept mild here, so that no direction drops out of the estimate.
    scale = np.tile(root.clip(0.03), (2, 1))[known]
    left = (wanted - design @ prior)[known] * scale[:, 0]
    return prior + np.linalg.lstsq(design[known] * scale, left, rcond=1e-3)[0]


@labelled()
def fit_stiffness(
    directions: ArrayLike,
    vp: ArrayLike,
    density: float,
    *,
    vs: ArrayLike | None = None,
    vp_vs: float = 3**0.5,
    weights: ArrayLike | None = None,
    velocity: str = "phase",
) -> StiffnessFit:
    r"""Fit the 21 elastic constants to one specimen's velocities.

    Parameters
    ----------
    directions : array_like, shape (readings, 3)
        In the specimen's frame.
    vp : array_like, shape (readings,)
        In m/s, with NaN for a missing reading.
    density : float
        In kg/m³.
    vs : array_like, shape (readings, 2), optional
        The fast and then the slow shear velocity, in m/s.
    vp_vs : float, default: sqrt(3)
        What the data do not resolve is left as in an isotropic rock. That has the mean shear
        velocity if there is one, and otherwise this ratio.
    weights : array_like, shape (readings,), optional
        In proportion to one over each reading's variance.
    velocity : {"phase", "group"}, default: "phase"
        With "group", the readings are of rays along the directions. Shear rays then follow the
        branch that is nearest to their direction, which near a cusp may not be the one that was
        timed.

    Returns
    -------
    StiffnessFit

    Notes
    -----
    The exact roots of Christoffel's equation are fitted by least squares, with the specimen taken
    as uniform:

    .. math:: \det (C_{ijkl} n_j n_l - \rho v^2 \delta_{ik}) = 0

    The errors are linearised, and come from the residuals.

    Examples
    --------
    >>> from anisotropy.fabric import sphere_directions
    >>> n = sphere_directions()
    >>> speeds = Medium.from_thomsen(3000, 1500, 2400, epsilon=0.2).waves(n).phase_velocity
    >>> found = fit_stiffness(n, speeds[:, 0], 2400, vs=speeds[:, 1:])
    >>> print(f"{found.medium.stiffness[0, 0] / 1e9:.1f} {found.rank}")
    30.2 21
    """
    from scipy.optimize import least_squares

    units = _linear.checked_directions(directions)
    p = speeds("vp", floats("vp", vp))
    s = np.full((len(units), 2), np.nan) if vs is None else speeds("vs", floats("vs", vs))
    if p.shape != (len(units),) or s.shape != (len(units), 2):
        raise InputError(
            f"vp and vs must have shapes ({len(units)},) and ({len(units)}, 2), not {p.shape} "
            f"and {s.shape}"
        )
    choice("velocity", velocity, ("phase", "group"))
    root = np.sqrt(_linear.checked_readings(p, weights, len(units)).weights).reshape(-1, 1)
    measured = np.where(root > 0, np.column_stack([p, s]), np.nan)
    p = measured[:, 0]
    if (
        np.isnan(p).all()
        or (measured <= 0).any()
        or (np.diff(measured) > 0.05 * measured[:, 1:]).any()
    ):
        raise InputError("each direction's velocities must be positive and fall: P, fast S, slow S")
    unit = np.nanmean(p)
    known = ~np.isnan(measured)
    start = _start(units, (measured / unit) ** 2, root, number("vp_vs", vp_vs, 1.16, 20))

    # P feels the shear constants only at second order, too weakly to be said to resolve them.
    motion = np.nan_to_num(plane_waves(_matrix(start)[None], units[None])["polarization"][0])
    motion[:, 0] = units
    _, sizes, axes = np.linalg.svd(_gradients(motion, units[:, None])[known], full_matrices=False)
    basis = axes[sizes > 1e-3 * sizes[0]].T

    rank = basis.shape[1]
    scales = np.broadcast_to(root, known.shape)[known]

    @functools.lru_cache(maxsize=1)
    def solve(*step: float) -> tuple[Array, Array]:
        speed, slopes = _waves(start + basis @ step, units, velocity == "group")
        return (speed - measured / unit)[known] * scales, slopes[known] @ basis * scales[:, None]

    found = least_squares(
        lambda x: solve(*x)[0], np.zeros(rank), lambda x: solve(*x)[1], gtol=1e-14
    )
    scale = mass_density("density", density) * unit**2
    try:
        medium = Medium(scale * _matrix(start + basis @ found.x), density)
    except InputError as error:
        raise InputError(f"the best {error}. Add shear velocities, or try another vp_vs") from None
    variance = 2 * found.cost / (known.sum() - rank or np.nan)
    errors = scale * np.sqrt(variance * ((basis @ np.linalg.pinv(found.jac)) ** 2).sum(axis=1))
    resolved = _matrix((basis**2).sum(axis=1) > 0.999)
    return StiffnessFit(
        medium=medium,
        resolved=resolved,
        errors=np.where(resolved, _matrix(errors), np.nan),
        rank=rank,
        residual=unit * np.average(np.abs(found.fun) / scales, weights=scales**2),
    )
