"""The ratio of S- to P-generated tube waves, each over its body wave: the paper's equation 8."""

import functools
import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import (
    Array,
    broadcast,
    choice,
    common_shape,
    finite,
    limit_result,
    mass_density,
    number,
    positive,
    speed,
)
from .._errors import InputError
from .._labels import labelled, labelled_fields
from ..geometry import line, pole
from ..geometry._lines import unit_vectors
from ..medium import Medium
from ..medium._medium import lame_constants, require_medium

COUPLINGS = ("physical", "published")
MAX_SHOTS = 1000


@dataclass(frozen=True)
class Fluid:
    """The fluid in a borehole. The default is water.

    Parameters
    ----------
    velocity : float, default: 1484
        Its speed of sound, in m/s.
    density : float, default: 1000
        In kg/m³.
    viscosity : float, default: 0.001
        In Pa s.
    """

    velocity: float = 1484.0
    density: float = 1000.0
    _: KW_ONLY
    viscosity: float = 1e-3

    def __post_init__(self) -> None:
        object.__setattr__(self, "velocity", speed("the fluid's velocity", self.velocity))
        object.__setattr__(self, "density", mass_density("the fluid's density", self.density))
        object.__setattr__(
            self, "viscosity", number("viscosity, in Pa s,", self.viscosity, 1e-5, 10)
        )


WATER = Fluid()


@labelled_fields
@dataclass(frozen=True, eq=False)
class Survey:
    """The shots about a well. The arguments broadcast to one value for each shot.

    Parameters
    ----------
    offset : array_like
        Metres from the well head.
    azimuth : array_like
        From the well head to the shot, in degrees clockwise from north.
    elevation : array_like, default: 0
        Metres above the well head. A shot in another well has minus its depth.
    inclination : array_like, optional
        Each ray's angle from the downward vertical at the fracture, in degrees, and so over 90 for
        a ray from below. `azimuth` is then where the ray comes from. By default the rays are
        straight.
    hole : array_like, shape (stations, 3), optional
        Rows of measured depth, inclination and azimuth, if the hole is not vertical. Depths are
        then measured along it.
    """

    offset: Any
    azimuth: Any
    elevation: Any = 0.0
    _: KW_ONLY
    inclination: Any = None
    hole: Any = None

    def __post_init__(self) -> None:
        given = {
            name: np.atleast_1d(finite(name, value))
            for name, value in vars(self).items()
            if name != "hole" and (value is not None or name != "inclination")
        }
        shape = common_shape(**{name: value.shape for name, value in given.items()})
        if len(shape) > 1 or not 0 < shape[0] <= MAX_SHOTS:
            raise InputError(
                f"a survey needs lists of 1 to {MAX_SHOTS:,} shots, not of shape {shape}"
            )
        if given["offset"].min() < 0 or np.abs(given.get("inclination", 90) - 90).max() > 90:
            raise InputError("offset must not be negative, and inclination must be from 0 to 180")
        for name, value in given.items():
            object.__setattr__(self, name, np.broadcast_to(value.copy(), shape))  # read-only
        if self.hole is not None:
            object.__setattr__(self, "hole", _checked_hole(self.hole))

    def __len__(self) -> int:
        return len(self.offset)

    def _path(self, depths: Array) -> tuple[Array, Array]:
        """The hole's place and direction at measured depths. It is straight beyond its stations."""
        if self.hole is None:
            down = np.outer(np.ones(len(depths)), [0, 0, 1])
            return depths[:, None] * down, down
        known = self.hole[:, 0]
        tangents = line(self.hole[:, 2], 90 - self.hole[:, 1])
        fine = np.union1d(np.linspace(0, depths.max(), 2000), [*known, *depths])
        axes = unit_vectors(
            "the hole", np.column_stack([np.interp(fine, known, each) for each in tangents.T])
        )
        steps = np.diff(fine)[:, None] * (axes[1:] + axes[:-1]) / 2
        places = np.vstack([np.zeros(3), np.cumsum(steps, axis=0)])
        rows = np.searchsorted(fine, depths)
        return places[rows] - places[np.searchsorted(fine, 0)], axes[rows]

    def _lines(self, depths: Array) -> Array:
        """From each shot to each depth, (shots, depths, 3)."""
        shots = self.offset[:, None] * line(self.azimuth, 0) - np.outer(self.elevation, [0, 0, 1])
        return self._path(depths)[0] - shots[:, None]

    def _angles(self, depth: float) -> tuple[Array, Array, Array]:
        """Each ray's inclination and back-azimuth, in degrees, and the hole's axis."""
        where = np.array([depth])
        x, y, z = self._lines(where)[:, 0].T
        tilt = np.degrees(np.arctan2(np.hypot(x, y), z))
        azimuth = self.azimuth
        if self.inclination is not None:
            tilt = self.inclination
        elif self.hole is not None:
            azimuth = np.degrees(np.arctan2(-y, -x)) % 360
        return tilt, azimuth, self._path(where)[1][0]


def _checked_hole(given: ArrayLike) -> Array:
    stations = np.atleast_2d(finite("hole", given)).copy()
    if (
        stations.shape[1:] != (3,)
        or not len(stations)
        or (np.diff(stations[:, 0]) <= 0).any()
        or np.abs(stations[:, 1] - 90).max() > 90
    ):
        raise InputError(
            "hole must be rows of a rising depth, an inclination from 0 to 180, and an azimuth"
        )
    return stations


class Rays(NamedTuple):
    """In radians, with the factor D of equation 8."""

    inclination: Array
    azimuth: Array
    factor: Array

    def ratios(self, normals: Array) -> Array:
        """For fractures with normals (..., 3) of any length and sign."""
        limit_result("the ratios", normals.size / 3 * len(self.factor))
        trend = np.degrees(self.azimuth) + 180
        plunge = 90 - np.degrees(self.inclination)
        with np.errstate(divide="ignore", invalid="ignore"):
            return (
                self.factor
                * (normals @ line(trend, plunge - 90).T)
                / (normals @ line(trend, plunge).T)
            )


def host_speeds(host: Medium) -> tuple[float, float]:
    lame, shear = lame_constants("host", host)
    return math.sqrt((lame + 2 * shear) / host.density), math.sqrt(shear / host.density)


def tube_velocity(host: Medium, *, fluid: Fluid = WATER) -> float:
    r"""Give the tube wave's speed at low frequency, in an open hole.

    Parameters
    ----------
    host : Medium
        The isotropic rock, with the shear modulus :math:`\mu`.
    fluid : Fluid, optional
        The fluid in the hole. The default is water.

    Returns
    -------
    float
        :math:`(1 / v_f^2 + \rho_f / \mu)^{-1/2}`, in m/s.
    """
    if not isinstance(fluid, Fluid):
        raise InputError(f"fluid must be a tubewave.Fluid, not {fluid!r:.60}")
    return (fluid.velocity**-2 + fluid.density / lame_constants("host", host)[1]) ** -0.5


def _responses(
    along: Array, across: Array, host: Medium, fluid: Fluid, coupling: str
) -> tuple[Array, Array]:
    """Equations 6 and 7, less their common factor -iω.

    `along` and `across` are the parts of the ray, and of SV's upward motion, along the hole.
    """
    alpha, beta = host_speeds(host)
    c = tube_velocity(host, fluid=fluid)
    square = along**2
    for name, wave in ("S", beta), ("P", alpha):
        if c > wave and (near := np.abs(1 - (c / wave) ** 2 * square) < 2e-3).any():
            raise InputError(
                f"a ray at {np.degrees(np.arccos(along[near].flat[0])):.1f}° from the hole is at "
                f"resonance: its {name} "
                f"wave runs along the hole as fast as the tube wave, {c:.0f} m/s. Leave that "
                "shot out"
            )
    share = (beta / alpha) ** (2 if coupling == "physical" else -2)
    scale = fluid.density * c**2 / beta
    p = scale * alpha / beta * (1 - 2 * share * square) / (1 - (c / alpha) ** 2 * square)
    return p, scale * 2 * along * across / (1 - (c / beta) ** 2 * square)


def pressures(
    inclination: ArrayLike, *, host: Medium, frequency: float, fluid: Fluid = WATER
) -> tuple[Array, Array]:
    """Give the pressure in a hole under a plane P wave and a plane SV wave.

    Parameters
    ----------
    inclination : array_like
        The ray's angle from the hole, in degrees.
    host : Medium
        The isotropic rock.
    frequency : float
        In Hz.
    fluid : Fluid, optional
        The fluid in the hole. The default is water.

    Returns
    -------
    p, s : ndarray
        In Pa for each metre of displacement. They are equations 6 and 7 of Lee & Toksöz, with the
        factor -i left out.
    """
    (angle,) = broadcast(inclination=inclination)
    p, s = _responses(np.cos(np.radians(angle)), np.sin(np.radians(angle)), host, fluid, "physical")
    turn = 2 * np.pi * positive("frequency", frequency)
    return turn * p, turn * s


def rays_of(survey: Survey, depth: float, host: Medium, fluid: Fluid, coupling: str) -> Rays:
    if not isinstance(survey, Survey):
        raise InputError(f"survey must be a tubewave.Survey, not {survey!r:.60}")
    choice("coupling", coupling, COUPLINGS)
    if not isinstance(fluid, Fluid):
        raise InputError(f"fluid must be a tubewave.Fluid, not {fluid!r:.60}")
    return _rays(survey, number("depth", depth, 0), require_medium("host", host), fluid, coupling)


@functools.lru_cache(maxsize=32)  # this would cost as much as a whole map
def _rays(survey: Survey, depth: float, host: Medium, fluid: Fluid, coupling: str) -> Rays:
    tilt, azimuth, axis = survey._angles(depth)
    along, across = (line(azimuth + 180, plunge - tilt) @ axis for plunge in (90, 180))
    if (flat := np.abs(2 * along * across) < 1e-4).any():
        raise InputError(
            f"the ray of shot {flat.argmax() + 1} is vertical or horizontal, as the hole sees it, "
            "which is singular: its SV wave gives no pressure in the hole. Leave that shot out"
        )
    p, s = _responses(along, across, host, fluid, coupling)
    return Rays(np.radians(tilt), np.radians(azimuth), p / s)


def p_coupling(survey: Survey, depth: float, host: Medium, fluid: Fluid) -> tuple[Array, Array]:
    """Each shot's ray, and the pressure of its P wave over ρ c times the rock's velocity."""
    tilt, azimuth, axis = survey._angles(depth)
    rays = line(azimuth + 180, 90 - tilt)
    pressure = _responses(rays @ axis, 0 * tilt, host, fluid, "physical")[0]
    return rays, pressure / (fluid.density * tube_velocity(host, fluid=fluid))


@labelled()
def ratio(
    dip_direction: ArrayLike,
    dip: ArrayLike,
    *,
    survey: Survey,
    depth: float,
    host: Medium,
    coupling: str = "physical",
    fluid: Fluid = WATER,
) -> Array:
    r"""Predict the ratio of the tube waves that S and P squeeze out of a fracture.

    Parameters
    ----------
    dip_direction, dip : array_like
        The plane's down-dip azimuth, and its dip below the horizontal, in degrees.
    survey : Survey
        The shots.
    depth : float
        The fracture's depth along the hole, in metres.
    host : Medium
        The isotropic rock about the fracture.
    coupling : {"physical", "published"}, default: "physical"
        "physical" is the paper's equation as it is printed. "published" turns β/α upside down in
        the term 1 - 2(β/α)² cos²φ, as the paper's tables need.
    fluid : Fluid, optional
        The fluid in the hole. The default is water.

    Returns
    -------
    ndarray, shape (..., shots)
        The signed ratio, with each tube wave divided by the pressure of its own body wave. It is
        infinite where P opens nothing.

    Notes
    -----
    This is equation 8 of Lee & Toksöz. For the fracture's normal :math:`n`, the ray :math:`r` and
    SV's upward polarisation :math:`s`,

    .. math:: \Psi = D \, (n \cdot s) / (n \cdot r),

    where :math:`D` is the first of `pressures` over the second. The S wave is taken to be SV.

    Examples
    --------
    >>> survey = Survey([200, 500], [300, 210])
    >>> ratio(180, 45, survey=survey, depth=300, host=Medium.isotropic(5970, 2880, 2656)).round(4)
    array([-2.3082, -0.6414])
    """
    return rays_of(survey, depth, host, fluid, coupling).ratios(pole(dip_direction, dip))
