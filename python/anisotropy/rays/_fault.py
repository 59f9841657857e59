"""Models that vary only across a plane."""

import functools
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import Array, choice, finite, number
from .._errors import InputError
from .._labels import labelled_fields
from .._warnings import warn
from ..cracks import Fill
from ..cracks._models import hudson_changes
from ..cracks._sets import aligned_compliance, crack_compliances, random_compliance
from ..geometry._lines import one_direction, vectors
from ..medium import Medium, _tensors
from ..medium._medium import lame_constants
from ..medium._transverse import COLUMNS, ROWS, is_stable, squared_speeds
from ._model import FAR, Smooth
from ._profiles import Profile, Uniform, cubics

# Leary, Li & Aki's limits on crack density, and on its gradient per metre.
_MOST_CRACKS, _STEEPEST = 0.08, 0.003
# A profile's nodes are chosen from about the first number of places.
_DENSE, _MOST_NODES = 1400, 4000


def thinned(x: Array, curves: Array, tolerance: float) -> Array:
    """The indices of few enough points, between which positive curves are straight to a share."""
    kept = np.zeros(len(x), bool)
    kept[[0, -1, *curves.argmin(axis=0), *curves.argmax(axis=0)]] = True
    while True:
        nodes = np.flatnonzero(kept)
        off = np.max([np.abs(np.interp(x, x[nodes], y[nodes]) / y - 1) for y in curves.T], axis=0)
        worst = np.maximum.reduceat(off, nodes)[np.cumsum(kept) - 1]
        added = (off == worst) & (off > tolerance)
        if not added.any():
            return nodes
        kept |= added


class Layered(Smooth):
    """Moduli that are a quadratic `series` in a profile along the symmetry axis."""

    def __init__(self, series: Array, profile: Profile, normal: Array, origin: Array) -> None:
        self.series, self.profile, self.origin = series, profile, origin
        self.extra_nodes = np.empty(0)
        frame = _tensors.from_vertical(normal)
        self._frame = frame if frame[:, 2] @ normal > 0 else frame * [1, -1, -1]

    @property
    def _uniform(self) -> tuple[Array, Array] | None:
        if not isinstance(self.profile, Uniform):
            return None
        return self.moduli(np.zeros(())), np.eye(3)[2]

    @functools.cached_property
    def _nodes(self) -> dict[float, tuple[Array, Array]]:
        return {}

    def nodes(self, tolerance: float) -> tuple[Array, Array]:
        """Distances and moduli, between which squared slownesses are linear to this share."""
        if tolerance not in self._nodes:
            breaks = self.pieces[0]
            parts = max(_DENSE // len(breaks), 2)
            dense = np.interp(
                np.arange(parts * (len(breaks) - 1) + 1) / parts, np.arange(len(breaks)), breaks
            )
            kept = thinned(dense, 1 / self.moduli(dense)[:, [0, 1, 3, 4]], tolerance)
            if len(kept) > _MOST_NODES:
                raise InputError(
                    f"this profile needs {len(kept):,} nodes, and first arrivals take "
                    f"{_MOST_NODES:,}: smooth it"
                )
            distances = np.unique(np.concatenate([[-FAR, FAR], dense[kept], self.extra_nodes]))
            self._nodes[tolerance] = distances, self.moduli(distances.clip(*breaks[[0, -1]]))
        return self._nodes[tolerance]

    def moduli(self, distance: Array) -> Array:
        density = self.profile(distance)[..., None]
        return self.series[0] + density * (self.series[1] + density * self.series[2])

    def by_density(self, distance: Array) -> Array:
        """The derivatives of the moduli by the crack density."""
        return self.series[1] + 2 * self.profile(distance)[..., None] * self.series[2]

    @functools.cached_property
    def pieces(self) -> tuple[Array, Array]:
        return cubics(self.profile)

    @functools.cached_property
    def distances(self) -> Array:
        breaks = self.pieces[0]
        return np.interp(np.arange(4 * len(breaks) - 3) / 4, np.arange(len(breaks)), breaks)

    def _kernel(self) -> _core.RayModel:
        return _core.RayModel.layered(*self.pieces, self.series, self.profile._scale())

    def _sampled(self) -> Array:
        return self.moduli(self.distances)

    def _at(self, points: Array) -> tuple[Array, Array]:
        return self.moduli(self._local(points)[..., 2]), np.broadcast_to(
            self._frame[:, 2], points.shape
        )

    def _velocity_gradient(self, wave: str) -> float:
        speeds = np.sqrt(squared_speeds(self._sampled(), wave, np.array([[0], [1]])))
        return np.abs(np.diff(speeds) / np.diff(self.distances)).max()


def homogeneous(medium: Medium) -> Layered:
    axis, stiffness = medium._transverse
    upright = _tensors.rotate(stiffness, _tensors.from_vertical(axis).T)
    series = np.outer([1, 0, 0], upright[ROWS, COLUMNS] / medium.density)
    return Layered(series, Uniform(0), axis, np.zeros(3))


@labelled_fields
@dataclass(frozen=True, eq=False)
class FaultZone:
    """An isotropic host with Hudson's cracks, whose density varies with distance from a plane.

    The model fills all space, and has no free surface. It warns past the limits of Leary, Li & Aki
    (1987), which are a crack density of 0.08 and a gradient of 0.003 per metre.

    Parameters
    ----------
    host : Medium
        The isotropic rock without cracks.
    normal : array_like, shape (3,)
        The fault's normal, as from `geometry.pole`.
    origin : array_like, shape (3,)
        The north, east and depth of any point on the fault, in metres.
    crack_density : profile or float
        A profile such as `Gaussian`, or one number for the whole space.
    fill, order : optional
        As in `cracks.hudson`.
    aligned : bool, default: True
        Whether the cracks are parallel to the fault. False gives them random normals, and so the
        isotropic models that the paper rejects.
    """

    host: Medium
    _: KW_ONLY
    normal: Any
    origin: Any
    crack_density: Any
    fill: str | Fill = "dry"
    order: int = 1
    aligned: bool = True

    def __post_init__(self) -> None:
        origin = finite("origin", self.origin).copy()
        profile = self.crack_density
        if origin.shape != (3,):
            raise InputError(f"origin must be one point, x, y, z, not of shape {origin.shape}")
        if callable(profile) and not isinstance(profile, Profile):
            raise InputError("crack_density must be a number or a profile: use rays.Tabulated")
        if not isinstance(profile, Profile):
            object.__setattr__(
                self, "crack_density", Uniform(number("crack_density", profile, 0, 1))
            )
        choice("order", self.order, (1, 2))
        object.__setattr__(self, "origin", origin)
        object.__setattr__(self, "normal", one_direction("normal", self.normal))
        model = self._model
        densities = model.profile(model.distances)
        steepest = np.abs(np.diff(densities) / np.diff(model.distances)).max()
        for what, value, limit in (
            ("crack density", densities.max(), _MOST_CRACKS),
            ("crack gradient per m", steepest, _STEEPEST),
        ):
            if value > limit * (1 + 1e-9):
                message = (
                    f"the {what} reaches {value:.3g}, past the {limit} up to which these rays hold"
                )
                warn(message)

    @functools.cached_property
    def _model(self) -> Layered:
        return self._variant(
            lame_constants("host", self.host), self.crack_density, self.normal, self.origin
        )

    def _variant(
        self,
        constants: tuple[float, float],
        profile: Profile,
        normal: Array,
        origin: Array,
        *,
        checked: bool = True,
    ) -> Layered:
        """The same kind of zone with other numbers, and no warnings, for an inversion's trials."""
        each = crack_compliances(*constants, self.fill)
        unit = aligned_compliance(np.eye(3)[2], *each) if self.aligned else random_compliance(*each)
        first, second = hudson_changes(*constants, unit)
        series = np.array([_tensors.isotropic(*constants), first, (self.order - 1) * second])
        model = Layered(series[:, ROWS, COLUMNS] / self.host.density, profile, normal, origin)
        if checked and not is_stable(model._sampled()).all():
            raise InputError(
                f"a crack density of {profile(model.distances).max():.3g} makes this host unstable "
                "in Hudson's model: lower it, or build a rays.Grid from cracks.kachanov"
            )
        return model

    def distance(self, points: ArrayLike) -> Array:
        """Find how far points lie from the fault.

        Parameters
        ----------
        points : array_like, shape (..., 3)
            North, east and depth, in metres.

        Returns
        -------
        ndarray, shape (...)
            In metres, positive on the side that the normal points to.
        """
        return (vectors("points", points) - self.origin) @ self.normal
