"""How open each fracture is."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, finite, per_item
from .._errors import InputError
from .._result import Floats, Metres, Result, Texts
from ..geometry._lines import unit_vectors
from ..medium import Medium
from . import _slot
from ._detection import given_hole, wavefields
from ._forward import WATER, Fluid, Survey, p_coupling
from ._response import Response, responses
from ._sections import Section

# What a fracture takes in must be this many errors from nothing.
_SIGNIFICANT = 3


class Openings(Result):
    """How open each fracture is. None of these estimates has been checked against a flow test.

    Attributes
    ----------
    depth : ndarray, shape (fractures,)
        In metres along the hole.
    aperture, aperture_error : ndarray
        Metres between the walls of the parallel slot that takes as much out of a passing wave, and
        their standard error.
    transmissivity : ndarray
        That of this slot by the cubic law, in m²/s.
    permeability : ndarray
        In m², from the tube wave's size against the P wave's.
    status : ndarray of str
        "ok"; or "not_resolved", with no aperture, where the fracture is too tight or no wave passes
        it.
    """

    depth: Metres
    aperture: Metres
    aperture_error: Metres
    transmissivity: Floats
    permeability: Floats
    status: Texts


def checked_radii(radius: ArrayLike, count: int) -> Array:
    radii = per_item("radius", finite("radius", radius), (count,))
    if ((radii < 0.01) | (radii > 1)).any():
        raise InputError(f"radius must be from 0.01 to 1, in metres, not {radius!r:.60}")
    return radii


def _gain(
    found: Response, depth: float, normal: Array, survey: Survey, host: Medium, fluid: Fluid
) -> float:
    """The tube wave over ρ c times the wall's velocity. With no normal, its least value."""
    rays, coupling = p_coupling(survey, depth, host, fluid)
    seen = ~np.isnan(found.by_p)
    gains = np.abs(found.by_p * coupling)[seen]
    cosines = np.abs(rays @ normal)[seen]
    if np.isnan(normal).any() or not cosines.any():
        return float(gains.max()) if seen.any() else np.nan
    return float(gains @ cosines / (cosines @ cosines))


def openings_of(
    found: Sequence[Response],
    depths: Array,
    radii: Array,
    normals: Array,
    velocity: float,
    survey: Survey,
    host: Medium,
    fluid: Fluid,
) -> Openings:
    values = np.reshape(
        [(f.intake, f.intake_error, f.aperture, f.aperture_error) for f in found], (-1, 4)
    )
    clear = values[:, 0] > _SIGNIFICANT * values[:, 1]
    aperture, error = np.where(clear, values[:, 2:].T, np.nan)
    permeability = [
        _slot.permeability(
            _gain(own, depth, normal, survey, host, fluid), own.omega, radius, velocity, fluid
        )
        for own, depth, radius, normal in zip(found, depths, radii, normals, strict=True)
    ]
    return Openings(
        depth=depths,
        aperture=aperture,
        aperture_error=error,
        transmissivity=_slot.transmissivity(aperture, fluid),
        permeability=np.array(permeability),
        status=np.where(clear, "ok", "not_resolved"),
    )


def openings(
    sections: Sequence[Section],
    depths: ArrayLike,
    *,
    survey: Survey,
    host: Medium,
    radius: ArrayLike,
    normals: ArrayLike | None = None,
    changes: ArrayLike = (),
    fluid: Fluid = WATER,
    fan_velocity: float | None = None,
) -> Openings:
    r"""Estimate each fracture's aperture, transmissivity and permeability.

    Parameters
    ----------
    sections, survey, host, fluid, fan_velocity
        As in `find_fractures`. One shot at the well head is enough.
    depths, changes : array_like
        Of all the fractures, and of other places that send or reflect tube waves, in metres.
    radius : array_like
        Of the hole, in metres: one for all, or one at each fracture.
    normals : array_like, optional
        Of the fractures, (fractures, 3). Where one is NaN or none is given, the P wave is taken to
        meet the fracture squarely, so that the permeability is the least that it can be.

    Returns
    -------
    Openings

    Notes
    -----
    A slot of aperture :math:`w` between rigid walls lets :math:`1 / (1 + Y)` of a wave through:

    .. math:: Y = -i \frac{w}{R} \frac{c}{\alpha} m \frac{H_1^{(2)}(x)}{H_0^{(2)}(x)}, \quad
        x = \frac{\omega R}{\alpha m}.

    Here :math:`c` and :math:`\alpha` are the speeds of the tube wave and of the fluid, and
    :math:`m` allows for viscosity (Hornby et al. 1989; Tang & Cheng 1989). The transmissivity is
    :math:`\rho g w^3 / 12 \mu`. The permeability is from equation 3 of Lee & Toksöz.

    The aperture's error comes from that of :math:`|Y|`, which holds the noise of the fit and an
    allowance for the model. It leaves out the roughness of real walls.

    Examples
    --------
    This synthetic fracture sends tube waves but takes nothing in, so it has no aperture to find.

    >>> import anisotropy as an
    >>> host, survey = an.Medium.isotropic(5400, 3100, 2650), Survey(400, 20)
    >>> depths, times = np.arange(200.0, 400, 3)[:, None], np.arange(800) / 2000
    >>> traces = an.traces.ricker(times - np.hypot(400, depths) / 5400, 130)
    >>> traces += an.traces.ricker(times - 500 / 5400 - abs(depths - 300) / 1420, 130)
    >>> traces += np.random.default_rng(0).normal(0, 0.02, traces.shape)
    >>> section = an.tubewave.prepare(traces, depths[:, 0], 2000, band=(80, 200))
    >>> openings([section], [300], survey=survey, host=host, radius=0.08).status.tolist()
    ['not_resolved']
    """
    fields, theory = wavefields(sections, survey, host, fluid, fan_velocity)
    where = finite("depths", depths).ravel()
    radii = checked_radii(radius, len(where))
    poles = (
        np.full((len(where), 3), np.nan) if normals is None else unit_vectors("normals", normals)
    )
    if poles.shape != (len(where), 3):
        raise InputError(f"normals must have shape ({len(where)}, 3), not {poles.shape}")
    hole, places = given_hole(fields, where, finite("changes", changes).ravel(), theory)
    found = responses(fields, hole, dict(zip(places, radii.tolist(), strict=True)), fluid)
    velocity = hole.velocity(*fields[0].depths[[0, -1]])
    return openings_of(found, where, radii, poles, velocity, survey, host, fluid)
