"""Methods that see single fractures, and so an orientation but no crack density."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, floats, per_item
from .._errors import InputError
from .._labels import labelled
from ..geometry import dip_direction_dip, pole, transverse_axes
from ..geometry._poles import map_minima
from ..tubewave import Fluid
from ..tubewave._forward import WATER, rays_of
from ..tubewave._invert import Observed, observed_of
from ..tubewave._misfit import node_poles
from . import _chance
from ._observation import Compared, Cover, Observation, flat, inverse_errors

MAX_FRACTURES = 1000


class _Fractures(Observation):
    _elastic = False

    def _nearest(self, normals: Array) -> Array:
        """The normal of the set that suits each measurement best."""
        return normals[
            0, (self._residuals(normals, normals, None)[0] ** 2).sum(axis=1).argmin(axis=0)
        ]


class Planes(_Fractures):
    """Fractures that were picked on an image log. Each belongs to one of the sets, or to none.

    Parameters
    ----------
    dip_direction, dip : array_like
        The plane's down-dip azimuth, and its dip below the horizontal, in degrees.
    errors : array_like, optional
        The degrees by which a pole strays from its set's, in any one direction. They hold the set's
        natural spread, and so are best left to be taken from the scatter.
    name : str, optional
        The method's label in the result.
    """

    _kind = "planes"

    @labelled()
    def __init__(
        self,
        dip_direction: ArrayLike,
        dip: ArrayLike,
        *,
        errors: ArrayLike | None = None,
        name: str | None = None,
    ) -> None:
        super().__init__(name, None, None)
        given = flat({}, dip_direction=dip_direction, dip=dip, errors=errors)
        if (np.abs(given["dip"] - 45) > 45).any():
            raise InputError("dip must be from 0 to 90 degrees")
        own = self._keep(~np.isnan(given["dip_direction"] + given["dip"]), given)
        self._poles = pole(own["dip_direction"], own["dip"])
        self._axes = np.moveaxis(transverse_axes(self._poles), 0, -1)
        self._measured = np.ones((2, len(self)), bool)
        self._weights, known = inverse_errors("errors", own["errors"], self._measured[0], 10)
        self._given, self._groups = (known, known), (0, 0)

    def _chance(self, trials: Callable[[], Array]) -> float:
        return _chance.of_poles(self._poles)

    def _explained(self, normals: Array, moduli: Array, cover: Cover | None) -> float:
        return float(np.mean(1.5 * (self._nearest(normals) * self._poles).sum(axis=1) ** 2 - 0.5))

    def _residuals(self, normals: Array, moduli: Array, cover: Cover | None) -> Array:
        cosine = normals @ self._poles.T
        angle = np.arccos(np.abs(cosine).clip(max=1))
        stretch = np.copysign(np.degrees(self._weights) / np.sinc(angle / np.pi), cosine)
        return np.stack([normals @ axis * stretch for axis in self._axes], axis=2)

    def _compared(self, normals: Array, moduli: Array, cover: Cover | None) -> list[Compared]:
        direction, dip = dip_direction_dip(self._poles)
        nearest = self._nearest(normals)
        toward, steep = dip_direction_dip(nearest)
        # A steep plane may be nearest to a set that dips the other way.
        over = (pole(toward, steep) * self._poles).sum(axis=1) < 0
        toward = direction + (toward + 180 * over - direction + 180) % 360 - 180
        none = np.full(len(self), np.nan)
        return [
            Compared("dip_direction_deg", direction, toward, none),
            Compared("dip_deg", dip, np.where(over, 180 - steep, steep), none),
        ]


class TubeWaves(_Fractures):
    """The tube-wave ratios of fractures that are each parallel to a set.

    Parameters
    ----------
    ratios, errors : array_like, shape (shots,) or (fractures, shots)
        The ratios, with NaN for a missing one, and their standard errors.
    survey : tubewave.Survey, or a list with one for each fracture
        The shots.
    depth : array_like
        Each fracture's depth, in metres.
    host : Medium, or a list with one for each fracture
        The isotropic rock about it.
    signed, coupling, fluid : optional
        As in `tubewave.misfit`.
    name : str, optional
        The method's label in the result.
    """

    _kind = "tubewave"

    @labelled()
    def __init__(
        self,
        ratios: ArrayLike,
        *,
        survey: Any,
        depth: ArrayLike,
        host: Any,
        errors: ArrayLike,
        signed: bool = False,
        coupling: str = "physical",
        fluid: Fluid = WATER,
        name: str | None = None,
    ) -> None:
        super().__init__(name, None, None)
        values = np.atleast_2d(floats("ratios", ratios))
        if values.ndim > 2 or len(values) > MAX_FRACTURES:
            raise InputError(
                f"ratios must be (shots,) or (fractures, shots), with at most {MAX_FRACTURES:,} "
                f"fractures, not {values.shape}"
            )
        sigmas = per_item("errors", errors, values.shape).reshape(values.shape)
        depths = per_item("depth", depth, values.shape[:1])
        surveys, hosts = (v if isinstance(v, list) else [v] * len(values) for v in (survey, host))
        if not len(surveys) == len(hosts) == len(values):
            raise InputError(
                f"a list of surveys or hosts needs {len(values)}, one for each fracture"
            )
        own = self._keep(~np.isnan(values).all(axis=1), {"ratios": values})
        self._measured = ~np.isnan(own["ratios"]).T
        self._fractures: list[Observed] = []
        for row in self._rows:
            rays = rays_of(surveys[row], depths[row], hosts[row], fluid, coupling)
            if len(rays.factor) != values.shape[1]:
                raise InputError(
                    f"ratios has {values.shape[1]} shots, and the survey {len(rays.factor)}"
                )
            self._fractures.append(
                observed_of(rays, values[row], np.ones(values.shape[1]), sigmas[row], signed)
            )
        self._given, self._groups = (True,) * values.shape[1], (0,) * values.shape[1]

    def _residuals(self, normals: Array, moduli: Array, cover: Cover | None) -> Array:
        result = np.zeros((*normals.shape[:2], *self._measured.shape))
        for index, fracture in enumerate(self._fractures):
            result[:, :, self._measured[:, index], index] = fracture.residuals(normals)
        return result

    def _seeds(self) -> Array:
        poles = node_poles()
        some = self._fractures[:: -(-len(self) // 8)]
        minima = [map_minima(each.cost(poles))[: 24 // len(some)] for each in some]
        return poles[tuple(np.concatenate(minima).T)]

    def _compared(self, normals: Array, moduli: Array, cover: Cover | None) -> list[Compared]:
        table = np.full((3, *self._measured.shape), np.nan)
        for index, normal in enumerate(self._nearest(normals)):
            each = self._fractures[index]
            both = np.array([each.ratios, each.rays.ratios(normal)])
            table[:2, self._measured[:, index], index] = both if each.signed else np.abs(both)
            table[2, self._measured[:, index], index] = each.errors
        return [Compared("ratio", *table[:, shot]) for shot in range(len(self._measured))]
