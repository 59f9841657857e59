"""Exact plane-wave coefficients of a level interface, welded unless a side is liquid."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import Array, broadcast, choice, limit_result, thread_count
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Complexes,
    Degrees,
    Floats,
    Result,
    Texts,
    shaped,
)
from ..geometry import line
from ..medium import Medium
from ..medium._medium import require_medium
from ._liquid import Liquid

WAVES = ("P", "S1", "S2", "SV", "SH")
_STATUSES = np.array(["ok", "not_finite", "upgoing", "singular"])


class Coefficients(Result):
    """The waves that leave an interface.

    Along the last axis lie P, and then the faster and the slower shear wave, or SV and SH where
    those have one speed.

    Attributes
    ----------
    reflected, transmitted : ndarray of complex, shape (..., 3)
        Displacement amplitudes, for the time factor exp(-iωt). The signs are Aki & Richards': P
        moves along its slowness, a shear wave that is nearer SV moves forward in the horizontal,
        and one that is nearer SH moves to the right. An evanescent wave's complex polarisation has
        length one, where theirs has squares that sum to one.
    reflected_energy, transmitted_energy : ndarray, shape (..., 3)
        Shares of the incident energy flux. All six sum to one.
    status : ndarray of str
        "ok"; "not_finite"; "upgoing", where the incident wave's energy runs away from the
        interface; or "singular", at grazing.
    incidence, azimuth, incident : ndarray
        As they were given, for each item.
    """

    _summary = ("reflected", "transmitted", "status")

    reflected: Complexes
    transmitted: Complexes
    reflected_energy: Floats
    transmitted_energy: Floats
    status: Texts
    incidence: Degrees
    azimuth: Degrees
    incident: Texts


def _incident(
    upper: Medium | Liquid, angle: Array, bearing: Array, incident: str, workers: int
) -> tuple[Array, Array]:
    """The wave's speed and its motion."""
    if isinstance(upper, Liquid):
        if incident != "P":
            raise InputError("a liquid carries no shear wave: the incident wave must be P")
        return np.full(len(angle), upper.vp), line(bearing, 90 - angle)
    waves = upper.waves(line(bearing, 90 - angle), workers=workers)
    index = np.full(len(angle), WAVES.index(incident))
    motion, speeds = waves.polarization, waves.phase_velocity
    if incident != "P":
        across = line(bearing + 90, 0)
        # Where the speeds are equal the kernel's pair is SV and SH, and it takes the nearer.
        equal = speeds[:, 1] - speeds[:, 2] < 1e-11 * speeds[:, 1]
        pair = np.stack([np.cross(across, motion[:, 0]), across], axis=1)
        motion[:, 1:] = np.where(equal[:, None, None], pair, motion[:, 1:])
        if incident in ("SV", "SH"):
            sideways = np.abs(motion[:, 1:] @ across[..., None])[..., 0]
            index = 1 + ((sideways[:, 1] >= sideways[:, 0]) == (incident == "SH"))
    rows = np.arange(len(angle))
    return speeds[rows, index], motion[rows, index]


def _scatter(
    upper: Medium | Liquid,
    lower: Medium | Liquid,
    incidence: ArrayLike,
    azimuth: ArrayLike,
    incident: str,
    shares: bool,
    workers: int,
) -> tuple[tuple[int, ...], dict[str, Array]]:
    for name, side in ("upper", upper), ("lower", lower):
        if not isinstance(side, Liquid):
            require_medium(name, side)
    choice("incident", incident, WAVES)
    angle, bearing = broadcast(incidence=incidence, azimuth=azimuth)
    if (wrong := angle[(angle < 0) | (angle > 90)]).size:
        raise InputError(f"incidence must be from 0 to 90 degrees, not {wrong[0]:g}")
    limit_result("the coefficients", 60 * angle.size)
    shape = angle.shape
    angle = angle.ravel()
    bearing = bearing.ravel()
    given = np.column_stack(
        [
            np.radians(angle),
            np.radians(bearing),
            *_incident(upper, angle, bearing, incident, workers),
        ]
    )
    out = _core.reflection_scatter(
        upper.stiffness,
        upper.density,
        lower.stiffness,
        lower.density,
        given,
        shares,
        thread_count(workers),
    )
    return shape, out | {"status": _STATUSES[out["status"]]}


@labelled()
def coefficients(
    upper: Medium | Liquid,
    lower: Medium | Liquid,
    incidence: ArrayLike,
    azimuth: ArrayLike,
    *,
    incident: str = "P",
    workers: int = 1,
) -> Coefficients:
    r"""Find the reflection and transmission coefficients between two media of any symmetry.

    Parameters
    ----------
    upper, lower : Medium or Liquid
        The media above and below a level interface.
    incidence : array_like
        The incident wave's phase angle from the vertical, in degrees.
    azimuth : array_like
        The way that it travels, in degrees clockwise from north. It broadcasts with `incidence`.
    incident : {"P", "S1", "S2", "SV", "SH"}, default: "P"
        S1 and S2 are the faster and the slower shear wave. SV and SH are the one that moves more
        nearly in, and more nearly across, the plane of incidence.
    workers : int, default: 1
        The number of threads, or -1 for every core.

    Returns
    -------
    Coefficients

    Notes
    -----
    All seven plane waves share one horizontal slowness. If :math:`b` holds a wave's displacement
    and traction, the amplitudes solve the six equations

    .. math:: b_\text{incident} + \sum_k R_k b_k^\text{up} = \sum_k T_k b_k^\text{down}.

    That is exact, before and past the critical angles. The signs follow Aki & Richards (1980).

    Examples
    --------
    >>> soft, hard = Medium.isotropic(2000, 1000, 2000), Medium.isotropic(3000, 1700, 2000)
    >>> print(f"{coefficients(soft, hard, 0, 0).reflected[0].real:.3f}")
    0.200
    """
    shape, out = _scatter(upper, lower, incidence, azimuth, incident, False, workers)
    angle, bearing = (each.flatten() for each in broadcast(incidence=incidence, azimuth=azimuth))
    given = {"incidence": angle, "azimuth": bearing, "incident": np.full(len(angle), incident)}
    return Coefficients(**shaped(shape, **out, **given))


@labelled()
def response(
    upper: Medium | Liquid,
    lower: Medium | Liquid,
    incidence: ArrayLike,
    azimuth: ArrayLike,
    *,
    workers: int = 1,
) -> Array:
    """Find the shear reflection that a four-component line would record at one interface.

    The two waves of an anisotropic upper medium are added with no delay between them, each at its
    own phase angle `incidence`.

    Parameters
    ----------
    upper, lower, incidence, workers
        As in `coefficients`.
    azimuth : array_like
        The direction of the line, in degrees clockwise from north.

    Returns
    -------
    ndarray of complex, shape (..., 2 receivers, 2 sources)
        Index 0 is in-line (SV), and 1 is cross-line (SH), so that ``[..., 1, 1]`` is Figure 5 of
        Thomsen (1988).
    """
    sent, received = [], []
    for wave in "S1", "S2":
        shape, out = _scatter(upper, lower, incidence, azimuth, wave, True, workers)
        shares = out["shares"].reshape(-1, 3, 2)
        sent.append(shares[:, 0])
        received.append((out["reflected"][:, 1:, None] * shares[:, 1:]).sum(axis=1))
    return (np.stack(received, axis=-1) @ np.stack(sent, axis=1)).reshape(*shape, 2, 2)


def complex_columns(name: str, values: Array) -> dict[str, Array]:
    return {f"{name}_real": values.real.ravel(), f"{name}_imag": values.imag.ravel()}


def coefficient_columns(found: Coefficients) -> dict[str, Array]:
    """The columns of coefficients.csv."""
    columns = {
        "incident": found.incident.ravel(),
        "azimuth_deg": found.azimuth.ravel(),
        "incidence_deg": found.incidence.ravel(),
        "status": found.status.ravel(),
    }
    for kind in "reflected", "transmitted":
        for index, name in enumerate(("p", "s1", "s2")):
            columns |= complex_columns(f"{kind}_{name}", getattr(found, kind)[..., index])
            columns[f"{kind}_{name}_energy"] = getattr(found, f"{kind}_energy")[..., index].ravel()
    return columns


def response_columns(shear: Array) -> dict[str, Array]:
    columns: dict[str, Array] = {}
    for receiver, source in np.ndindex(2, 2):
        columns |= complex_columns(f"s{receiver + 1}{source + 1}", shear[..., receiver, source])
    return columns
