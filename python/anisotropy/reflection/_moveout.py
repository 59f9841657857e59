"""Normal-moveout velocity above a level reflector."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, choice, floats
from .._errors import InputError
from .._warnings import warn
from ..geometry import line
from ..medium import Medium
from ..medium._medium import require_medium
from ..medium._tensors import full

WAVES = ("P", "S1", "S2")


def _curvature(moduli: Array, squares: Array, motions: Array, index: int) -> Array:
    """Second derivatives of the vertical slowness by the level ones, over it, at zero offset.

    They follow from first- and second-order perturbation of Christoffel's eigenvalue.
    """
    q = squares[index] ** -0.5
    turned = np.einsum("ijkl,...ai,...bk->...abjl", moduli, motions, motions)
    first = q * (turned[..., 2] + turned[..., 2, :])[..., index, :, :]
    gaps = q * q * (squares[index] - squares)
    coupled = np.divide(1, gaps, out=np.zeros(3), where=np.abs(gaps) > 1e-10)
    own, slope = turned[..., index, index, :, :], first[..., index, :]
    second = (
        own + own.swapaxes(-1, -2) + 2 * np.einsum("...bj,b,...bl->...jl", first, coupled, first)
    )
    along = np.eye(3)[:2] - slope[..., :2, None] / slope[..., 2:, None] * np.eye(3)[2]
    return -along @ second @ along.swapaxes(-1, -2) / (slope[..., 2, None, None] * q)


def _exact(medium: Medium, azimuth: Array, index: int) -> Array:
    vertical = medium.waves([0, 0, 1])
    moduli = full(medium.stiffness / medium.density)
    squares = vertical.phase_velocity**2
    along = line(azimuth, 0)
    if index and squares[1] - squares[2] < 1e-10 * squares[1]:
        across = np.cross(vertical.polarization[0], along)
        across /= np.linalg.norm(across, axis=-1, keepdims=True)
        p = np.broadcast_to(vertical.polarization[0], along.shape)
        curvature = _curvature(
            moduli, squares, np.stack([p, np.cross(across, p), across], axis=-2), index
        )
        return -np.einsum("...j,...jl,...l", along[..., :2], curvature, along[..., :2])
    ellipse = -np.linalg.pinv(_curvature(moduli, squares, vertical.polarization, index))
    with np.errstate(divide="ignore"):
        return 1 / np.einsum("...j,jl,...l", along[..., :2], ellipse, along[..., :2])


def _weak(medium: Medium, azimuth: Array, index: int) -> Array:
    t = medium.thomsen()
    sigma = (t.vp / t.vs) ** 2 * (t.epsilon - t.delta)
    if abs(t.axis[2]) > 1 - 1e-9:
        return [t.vp * (1 + t.delta), t.vs * (1 + sigma), t.vs * (1 + t.gamma)][index] + 0 * azimuth
    if abs(t.axis[2]) > 1e-6:
        raise InputError("the weak formulas need a vertical or a level axis: use method='exact'")
    changes = [t.delta - 2 * t.epsilon, *[-t.gamma, sigma][:: 1 if t.gamma >= 0 else -1]]
    return medium.waves([0, 0, 1]).phase_velocity[index] * (
        1 + changes[index] * (line(azimuth, 0) @ t.axis) ** 2
    )


def moveout_velocity(
    medium: Medium, azimuth: ArrayLike, *, wave: str = "P", method: str = "exact"
) -> Array:
    r"""Find the zero-offset moveout velocity of a level reflector under one uniform layer.

    Parameters
    ----------
    medium : Medium
        The layer.
    azimuth : array_like
        The direction of the line, in degrees clockwise from north.
    wave : {"P", "S1", "S2"}, default: "P"
        S1 and S2 are the faster and the slower shear wave at vertical incidence, or SV and SH where
        those have one speed.
    method : {"exact", "weak"}, default: "exact"
        "weak" takes equations 12 of Thomsen (1988), with 12a corrected to 1 + δ - 2ε.

    Returns
    -------
    ndarray
        In m/s, with the shape of `azimuth`. Where its square is negative it is NaN, with a warning.

    Notes
    -----
    The velocity traces an ellipse, whose matrix :math:`W` comes from the curvature of the slowness
    surface at vertical incidence (Grechka & Tsvankin 1998):

    .. math:: V^{-2} = W_{11} \cos^2 \psi + 2 W_{12} \sin \psi \cos \psi + W_{22} \sin^2 \psi

    Examples
    --------
    >>> rock = Medium.from_thomsen(4000, 2300, 2500, delta=0.105)
    >>> print(f"{moveout_velocity(rock, 0):.0f}")
    4400
    """
    require_medium("medium", medium)
    choice("wave", wave, WAVES)
    choice("method", method, ("exact", "weak"))
    angles = floats("azimuth", azimuth)
    index = WAVES.index(wave)
    if method == "weak":
        return _weak(medium, angles, index)
    squares = _exact(medium, angles, index)
    if (squares <= 0).any():
        warn(f"the {wave} moveout is reversed at some azimuths, which get NaN")
    return np.sqrt(np.where((squares > 0) & np.isfinite(squares), squares, np.nan))
