"""Hudson's and Kachanov's models."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, choice, finite, number
from .._errors import InputError
from .._labels import labelled
from .._warnings import warn
from ..geometry._lines import one_direction, unit_vectors
from ..medium import Medium
from ..medium._medium import lame_constants, require_medium, vertical_constants
from ..medium._tensors import DOUBLED, isotropic
from ._sets import Fill, aligned_compliance, crack_compliances, random_compliance

HUDSON_LIMIT = 0.1
Fills = str | Fill | Sequence[str | Fill]


def _sets(
    crack_density: ArrayLike, normal: ArrayLike, fill: Fills
) -> list[tuple[float, Array, Any]]:
    densities = np.atleast_1d(finite("crack_density", crack_density))
    normals = np.atleast_2d(unit_vectors("normal", normal))
    fills = list(fill) if isinstance(fill, list | tuple) else [fill] * len(normals)
    if np.isnan(normals).any():
        raise InputError("normal must be finite, and not zero")
    if densities.shape != normals.shape[:-1] or densities.shape != (len(fills),):
        raise InputError(
            "crack_density, normal and a list of fills must have one entry for each set, but they "
            f"have {densities.size}, {normals.size // 3} and {len(fills)}"
        )
    checked = [number("crack_density", density, 0, 100) for density in densities]
    return list(zip(checked, normals, fills, strict=True))


def hudson_changes(
    lame: float, shear: float, compliance: Array, host: Array | None = None
) -> tuple[Array, Array]:
    """The first- and second-order changes of stiffness, for any batch of crack compliances.

    `host` is the uncracked stiffness, if that is not the isotropic one.
    """
    host = isotropic(lame, shear) if host is None else host
    ratio = shear / (lame + 2 * shear)
    first = -host @ compliance @ host
    interaction = isotropic(ratio - 1, 1.5 + ratio) * np.outer(DOUBLED, DOUBLED) / (15 * shear)
    return first, first @ interaction @ first


def softened(stiffness: Array, compliance: Array) -> Array:
    return np.linalg.inv(np.linalg.inv(stiffness) + compliance)


@labelled()
def linear_slip(
    host: Medium,
    normal_compliance: float,
    tangential_compliance: float,
    *,
    normal: ArrayLike = (0, 0, 1),
) -> Medium:
    """Add parallel fractures to a host of any symmetry, after Schoenberg & Sayers (1995).

    Parameters
    ----------
    host : Medium
        It may hold other sets already.
    normal_compliance, tangential_compliance : float
        The strain that the set adds for a unit of traction across it and along it, in 1/Pa.
    normal : array_like, default: (0, 0, 1)
        Of the fractures, as from `geometry.pole`.

    Returns
    -------
    Medium
        With the host's density.

    Notes
    -----
    With :math:`Z = Z_T I + (Z_N - Z_T) n n^T`, the compliance grows by the symmetric part of
    :math:`Z_{ik} n_j n_l`. The fractures are taken to be thin, to slip alike in every direction,
    and to lie much closer together than a wavelength.

    Examples
    --------
    >>> rock = linear_slip(Medium.isotropic(4000, 2000, 2500), 0, 2.5e-11, normal=(1, 0, 0))
    >>> print(f"{rock.stiffness[4, 4] / 1e9:.1f}")
    8.0
    """
    given = {"normal_compliance": normal_compliance, "tangential_compliance": tangential_compliance}
    opening, sliding = (number(f"{name}, in 1/Pa,", each, 0, 1e-6) for name, each in given.items())
    added = aligned_compliance(one_direction("normal", normal), opening, sliding)
    return Medium(softened(require_medium("host", host).stiffness, added), host.density)


@labelled()
def hudson(
    host: Medium,
    crack_density: ArrayLike,
    *,
    normal: ArrayLike = (0, 0, 1),
    fill: Fills = "dry",
    order: int = 1,
) -> Medium:
    r"""Add aligned cracks to an isotropic rock, by Hudson's (1981) expansion of the stiffness.

    Parameters
    ----------
    host : Medium
        The isotropic rock without cracks.
    crack_density : float, or array_like of shape (sets,)
        :math:`e = N a^3 / V`, for :math:`N` cracks of radius :math:`a` in a volume :math:`V`.
    normal : array_like, shape (3,) or (sets, 3), default: (0, 0, 1)
        The cracks' normal, as from `geometry.pole`.
    fill : {"dry", "wet"}, Fill, or a list with one for each set, default: "dry"
        "wet" is for thin cracks that are full of liquid.
    order : {1, 2}, default: 1
        The second order includes the interaction between cracks, and between sets.

    Returns
    -------
    Medium
        With the host's density.

    Notes
    -----
    If the cracks would add the compliance :math:`\Delta S` on their own, then to first order

    .. math:: C = C_0 - C_0 \, \Delta S \, C_0.

    The cracks are thin, round and much smaller than a wavelength. There is a warning above a
    density of 0.1, and where the second order has turned, so that more cracks would stiffen the
    rock. An unstable result is refused.

    Examples
    --------
    >>> rock = hudson(Medium.isotropic(4500, 2530, 2800), 0.07, normal=(1, 0, 0), order=2)
    >>> print(f"{rock.stiffness[0, 0] / 1e9:.3f}")
    37.915
    """
    constants = lame_constants("host", host)
    sets = _sets(crack_density, normal, fill)
    choice("order", order, (1, 2))
    parts = (e * aligned_compliance(n, *crack_compliances(*constants, f)) for e, n, f in sets)
    first, second = hudson_changes(*constants, sum(parts, np.zeros((6, 6))))
    change = first + (order - 1) * second
    total = sum(density for density, _, _ in sets)
    rounding = 1e-9 * host.stiffness.max()
    remedy = "cracks.kachanov stays stable at any density"
    unstable = np.linalg.eigvalsh(host.stiffness + change)[0] <= rounding
    if unstable or np.linalg.eigvalsh(change)[-1] > rounding:
        outcome = "an unstable medium" if unstable else "a medium stiffer than its host"
        raise InputError(
            f"at a crack_density of {total:g}, Hudson's model gives {outcome}: {remedy}"
        )
    turned = order == 2 and np.linalg.eigvalsh(first + 2 * second)[-1] > rounding
    if total > HUDSON_LIMIT * (1 + 1e-9) or turned:
        reason = "the second order has turned" if turned else f"it holds up to {HUDSON_LIMIT}"
        warn(
            f"a crack_density of {total:g} is past the range of Hudson's model ({reason}): {remedy}"
        )
    return Medium(host.stiffness + change, host.density)


def _principal_sets(tensor: ArrayLike) -> tuple[float, list[tuple[float, Array]]]:
    matrix = finite("tensor", tensor)
    if matrix.shape != (3, 3) or not np.allclose(matrix, matrix.T, atol=1e-9):
        raise InputError(f"tensor must be a symmetric 3 x 3 matrix, not {matrix.tolist()!r:.100}")
    values, axes = np.linalg.eigh(matrix)
    if not -1e-12 <= values[0] <= values[2] <= 100:
        raise InputError(
            f"tensor must have eigenvalues from 0 to 100, not {values.round(4).tolist()}"
        )
    return 3 * values[0], list(zip(values - values[0], axes.T, strict=True))


@labelled()
def kachanov(
    host: Medium,
    crack_density: ArrayLike = 0.0,
    *,
    normal: ArrayLike = (0, 0, 1),
    fill: Fills = "dry",
    random: float = 0.0,
    tensor: ArrayLike | None = None,
    fourth_rank: bool = True,
) -> Medium:
    r"""Add cracks to a rock of any symmetry, by adding their compliance.

    Parameters
    ----------
    host : Medium
        The rock without these cracks.
    crack_density, normal, fill : optional
        The aligned sets, as in `hudson`. By default there are none.
    random : float, default: 0
        The density of further cracks with random normals.
    tensor : array_like, shape (3, 3), optional
        A further crack-density tensor. It does not fix the fourth-rank term, which is therefore
        taken from random cracks and two sets along the tensor's axes.
    fourth_rank : bool, default: True
        False drops that term, as Louis et al. do. Only dry cracks allow it.

    Returns
    -------
    Medium
        With the host's density.

    Notes
    -----
    This is the form of Kachanov (1980), and equation 5 of Louis et al. (2012):

    .. math:: C = (C_0^{-1} + \Delta S)^{-1}

    It ignores the cracks' interaction, and is stable at any density. In an anisotropic host, the
    cracks add what they would add to isotropic rock of the same vertical velocities.

    Examples
    --------
    >>> rock = kachanov(Medium.isotropic(5200, 3000, 2650), 0.05, normal=(1, 0, 0))
    >>> print(f"{rock.splitting([0, 0, 1], 1000).anisotropy:.1f}")
    5.4
    """
    constants = vertical_constants(require_medium("host", host))
    sets = _sets(crack_density, normal, fill)
    scattered, principal = (0.0, []) if tensor is None else _principal_sets(tensor)
    scattered += number("random", random, 0, 100)
    for _, _, each in sets:
        crack_compliances(*constants, each)
    fills = {each for _, _, each in sets} or {"dry"}
    if len(fills) > 1 and (scattered or principal):
        raise InputError("random cracks or a tensor need one fill, but the sets have several")
    if not fourth_rank and fills != {"dry"}:
        raise InputError("a fill acts through the fourth-rank term: keep fourth_rank=True")

    def compliances(fill: Any) -> tuple[float, float]:
        opening, sliding = crack_compliances(*constants, fill)
        return opening if fourth_rank else sliding, sliding

    common = fills.pop()
    compliance = scattered * random_compliance(*compliances(common))
    for density, axis, own in sets + [(*each, common) for each in principal]:
        compliance += density * aligned_compliance(axis, *compliances(own))
    return Medium(softened(host.stiffness, compliance), host.density)
