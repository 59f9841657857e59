"""Transversely isotropic media on a regular grid."""

import functools
import math
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import Array, common_shape, finite, listed, number, speeds, whole
from .._errors import InputError
from .._labels import labelled
from ..geometry import rotation
from ..geometry._lines import unit_vectors
from ..medium import Medium
from ..medium._tensors import FIRST, SECOND, VOIGT
from ..medium._transverse import is_isotropic, is_stable, squared_speeds, thomsen_moduli
from ._fault import FaultZone, homogeneous
from ._interpolation import interpolation
from ._layers import Layers
from ._model import Model, Smooth

MAX_NODES, MAX_SIDE = 30_000_000, 4000


def _check_shape(shape: tuple[int, ...]) -> None:
    if (
        len(shape) not in (2, 3)
        or min(shape) < 2
        or max(shape) > MAX_SIDE
        or math.prod(shape) > MAX_NODES
    ):
        raise InputError(
            f"a grid must be 2-D or 3-D, with 2 to {MAX_SIDE:,} nodes a side and at most "
            f"{MAX_NODES:,} in all, not of shape {shape}"
        )


class Grid(Smooth):
    """Thomsen's parameters on a grid, about an axis that may tilt from node to node.

    Cubics pass through the nodes' moduli, so that gradients are continuous. A step lies between its
    two nodes, with no overshoot. Rays and first arrivals keep inside the grid.

    Parameters
    ----------
    vp, vs : array_like
        The velocities along the axis, in m/s. They broadcast with the other fields to (nx, ny, nz),
        or to (nx, nz) for a vertical section that does not vary across itself.
    origin : array_like, shape (3,)
        The north, east and depth of the first node, in metres.
    spacing : array_like
        Metres between nodes, for all of the grid's axes or for each.
    epsilon, delta, gamma : array_like, default: 0
        Thomsen's parameters, as fractions.
    axis : array_like, shape (..., 3), default: (0, 0, 1)
        The symmetry axis, as north, east and down. Its sign does not matter.
    azimuth : float, default: 0
        The direction of the grid's first axis, in degrees clockwise from north.
    """

    @labelled()
    def __init__(
        self,
        vp: ArrayLike,
        vs: ArrayLike,
        *,
        origin: ArrayLike,
        spacing: ArrayLike,
        epsilon: ArrayLike = 0,
        delta: ArrayLike = 0,
        gamma: ArrayLike = 0,
        axis: ArrayLike = (0, 0, 1),
        azimuth: float = 0,
    ) -> None:
        given = {"vp": vp, "vs": vs, "epsilon": epsilon, "delta": delta, "gamma": gamma}
        arrays = {name: finite(name, value) for name, value in given.items()}
        axes = unit_vectors("axis", axis)
        shape = common_shape(
            **{name: each.shape for name, each in arrays.items()}, axis=axes.shape[:-1]
        )
        self._place(shape, origin, spacing, azimuth)
        for name in "vp", "vs":
            speeds(name, arrays[name])
        self._fill(np.broadcast_to(thomsen_moduli(**arrays), (*shape, 5)), axes)

    @classmethod
    @labelled()
    def from_model(
        cls,
        model: FaultZone | Layers | Medium,
        *,
        shape: tuple[int, ...],
        origin: ArrayLike,
        spacing: ArrayLike,
        azimuth: float = 0,
    ) -> Self:
        """Sample another model at the nodes of a grid.

        Parameters
        ----------
        model : FaultZone, Layers or Medium
            The model.
        shape : tuple of int
            The numbers of nodes, as (nx, nz) or (nx, ny, nz).
        origin, spacing, azimuth
            As in `Grid`.

        Returns
        -------
        Grid
        """
        grid = cls.__new__(cls)
        grid._place(
            tuple(whole("shape", n, 2, MAX_SIDE) for n in listed("shape", shape, "node counts")),
            origin,
            spacing,
            azimuth,
        )
        nodes = (
            np.moveaxis(np.indices(grid._nodes), 0, -1) * grid._spacing @ grid._frame.T
            + grid.origin
        )
        grid._fill(*as_model(model)._at(nodes.reshape(*grid.shape, 3)))
        return grid

    def _place(
        self, shape: tuple[int, ...], origin: ArrayLike, spacing: ArrayLike, azimuth: float
    ) -> None:
        _check_shape(shape)
        self.shape = shape
        self.origin = finite("origin", origin).copy()
        steps = finite("spacing", spacing)
        if (
            self.origin.shape != (3,)
            or steps.shape not in ((), (len(shape),))
            or steps.min() < 1e-6
        ):
            raise InputError(
                f"origin must be x, y, z, and spacing one positive number or {len(shape)}"
            )
        steps = np.broadcast_to(steps, len(shape))
        self._spacing = steps.copy() if len(shape) == 3 else np.insert(steps, 1, steps[0])
        self._nodes = shape if len(shape) == 3 else (shape[0], 1, shape[1])
        self._frame = rotation([0, 0, 1], number("azimuth", azimuth))

    def _fill(self, moduli: Array, axes: Array) -> None:
        sound = is_stable(moduli) & (moduli[..., 1] > moduli[..., 3]) & ~np.isnan(axes[..., 0])
        if not sound.all():
            raise InputError(
                f"node {np.argwhere(~sound)[0].tolist()} is not a stable solid with an axis"
            )
        local = axes @ self._frame
        fields = np.zeros((*self.shape, 12))
        fields[..., :5], fields[..., 5:11] = moduli, local[..., FIRST] * local[..., SECOND]
        self._fields = fields = fields.reshape(*self._nodes, 12)
        # Rays in a section stay in it if every axis lies in it or across it.
        self._flat = len(self.shape) == 2 and np.abs(fields[..., [8, 10]]).max() < 1e-12
        self._scale = math.inf
        ranges = np.ptp(fields, axis=(0, 1, 2))
        varying = ranges > 1e-9 * np.append(np.full(5, moduli.max()), np.ones(7))
        for axis, count in enumerate(self._nodes):
            if count > 2 and varying.any():
                bend = (
                    np.abs(np.diff(self._fields[..., varying], 2, axis)) / ranges[varying]
                ).max()
                self._scale = min(self._scale, 2 * self._spacing[axis] / math.sqrt(bend + 1e-30))
        self._varies = bool(varying.any())
        self._isotropic = bool(is_isotropic(moduli).all())
        self._interpolation = interpolation(fields, varying)

    def __repr__(self) -> str:
        return f"Grid(shape={self.shape}, origin={self.origin.tolist()})"

    def _kernel(self) -> _core.RayModel:
        coefficients, stepped, _ = self._interpolation
        return _core.RayModel.gridded(coefficients, self._spacing, stepped, self._scale)

    @functools.cached_property
    def _uniform(self) -> tuple[Array, Array] | None:
        if self._varies:
            return None
        moduli, axis = self._at(self.origin)
        return moduli, axis @ self._frame

    def _sampled(self) -> Array:
        return self._fields[..., :5].reshape(-1, 5)

    def _holds(self, local: Array) -> Array:
        cells = local / self._spacing
        last = np.array(self._nodes) - 1
        return ((last == 0) | ((cells > -1e-6) & (cells < last + 1e-6))).all(axis=-1)

    def _at(self, points: Array) -> tuple[Array, Array]:
        sides = (np.array(self._nodes) - 1) * self._spacing
        held = np.nan_to_num(self._local(points)).clip(0, sides).reshape(-1, 3)
        fields = _core.grid_fields(self._kernel(), held)["fields"]
        axes = np.linalg.eigh(fields[:, 5:][:, VOIGT])[1][..., 2] @ self._frame.T
        return fields[:, :5].reshape(*points.shape[:-1], 5), axes.reshape(points.shape)

    def _velocity_gradient(self, wave: str) -> float:
        both = [np.sqrt(squared_speeds(self._fields[..., :5], wave, along)) for along in (0, 1)]
        return max(
            np.abs(np.diff(v, axis=i)).max(initial=0) / self._spacing[i]
            for v in both
            for i in range(3)
        )


def as_model(model: Any) -> Model:
    if isinstance(model, Medium):
        return homogeneous(model)
    if isinstance(model, FaultZone | Layers):
        return model._model
    if not isinstance(model, Model):
        raise InputError(
            f"model must be a Medium, Layers, a FaultZone or a Grid, not {model!r:.60}"
        )
    return model


def as_smooth(model: Any) -> Smooth:
    if not isinstance(traced := as_model(model), Smooth):
        raise InputError("rays are not shot through the interfaces of Layers: use first_arrivals")
    return traced
