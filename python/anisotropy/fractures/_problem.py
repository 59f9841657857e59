"""Observations as a function of a fracture model, for batches of models."""

import dataclasses
import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from .._arguments import Array
from ..cracks._models import hudson_changes, softened
from ..cracks._sets import aligned_compliance, crack_compliances, random_compliance
from ..geometry import dip_direction_dip, line, pole
from ..medium import Medium
from ..medium._medium import vertical_constants
from . import _layering
from ._observation import Cover, Observation

# Above zero, so that a fast direction is always defined.
LEAST_DENSITY = 1e-5
# The most aligned and random cracks. Hudson's second order has turned by then.
MOST_DENSITY = {"kachanov": (3.0, 10.0), "hudson": (0.15, 0.3)}
# With fewer measurements than this, none can be told to be an outlier.
_ROBUST_COUNT = 8
_OUTLIER_CHANCE = 0.002
_DEPTH_BOUNDS = (-5.0, 3.0)


@dataclass(frozen=True)
class Cracks:
    """The kind of model. A scale that `random` does not list has its random cracks fitted."""

    model: str
    fills: tuple[Any, ...]
    random: dict[str, float]

    def stiffness(
        self, host: Medium, uncracked: Array, normals: Array, densities: Array, random: Array
    ) -> Array:
        """For normals (models, sets, 3), densities (models, sets) and random (models,)."""
        constants = vertical_constants(host)
        each = [crack_compliances(*constants, fill) for fill in self.fills]
        compliance = random[:, None, None] * random_compliance(*each[0])
        for index in range(normals.shape[1]):
            own = aligned_compliance(normals[:, index], *each[index])
            compliance += densities[:, index, None, None] * own
        if self.model == "kachanov":
            return softened(uncracked, compliance)
        return sum(hudson_changes(*constants, compliance, uncracked), uncracked)


@dataclass(frozen=True)
class Term:
    """One method in a fit. `widening` multiplies the errors of each of its parts, and `shares`
    are how much each measurement counts."""

    name: str
    data: Observation
    host: Any
    widening: Array
    shares: Array | float = 1.0

    @functools.cached_property
    def cap(self) -> Array:
        """The χ² of each measurement beyond which it is more likely an outlier."""
        from scipy.special import chdtri

        parts = self.data._measured.sum(axis=0)
        return chdtri(parts, _OUTLIER_CHANCE if len(self.data) >= _ROBUST_COUNT else 0)

    def nearest(self, residuals: Array) -> Array:
        """One model's residuals, (parts, measurements), for the set that suits each best."""
        choice = (residuals**2).sum(axis=1).argmin(axis=0)
        return residuals[choice, :, np.arange(len(self.data))].T

    def outliers(self, residuals: Array) -> Array:
        return (self.nearest(residuals) ** 2).sum(axis=0) > self.cap

    def loss(self, residuals: Array, broad: bool) -> tuple[Array, Array]:
        """-2 log likelihood, and the weight that each choice of each measurement has in it.

        The errors are Gaussian, over a flat floor of outliers. The `broad` loss is Cauchy's, which
        still slopes far from the answer.
        """
        squares = np.einsum("mapn,mapn->man", residuals, residuals)
        each, cap = (4 * np.log1p(squares / 4), np.inf) if broad else (squares, self.cap)
        low = np.minimum(each.min(axis=1, keepdims=True), cap)
        shares = np.exp(np.maximum(low - each, -1000) / 2) / each.shape[1]
        total = shares.sum(axis=1, keepdims=True) + np.exp(np.maximum(low - cap, -1000) / 2)
        weights = shares / (total * (1 + squares / 4) if broad else total)
        return ((low - 2 * np.log(total)) * self.shares).sum(axis=(1, 2)), weights * self.shares


class Models(NamedTuple):
    """A batch. Each row of `x` turns each set's pole of `frames` toward the frame's other two axes,
    down the dip and along the strike, in radians. The crack densities follow, and then the
    problem's other unknowns."""

    frames: Array  # (models, sets, 3 axes, 3)
    x: Array

    @classmethod
    def at(cls, normals: Array, densities: Array) -> Self:
        direction, dip = dip_direction_dip(normals)
        frames = np.stack([pole(direction, dip), line(direction, dip), line(direction + 90, 0)], -2)
        x = np.zeros((len(normals), 2 * normals.shape[1] + densities.shape[-1]))
        x[:, 2 * normals.shape[1] :] = densities
        return cls(frames, x)

    @property
    def densities(self) -> Array:
        return self.x[:, 2 * self.frames.shape[1] :]

    @property
    def normals(self) -> Array:
        angles = self.x[:, : 2 * self.frames.shape[1]].reshape(*self.frames.shape[:2], 2, 1)
        (cos_a, cos_b), (sin_a, sin_b) = (np.moveaxis(f(angles), 2, 0) for f in (np.cos, np.sin))
        own, down, along = np.moveaxis(self.frames, 2, 0)
        return cos_b * (cos_a * own + sin_a * down) + sin_b * along

    def take(self, rows: Any) -> "Models":
        return Models(self.frames[rows], self.x[rows])

    def centred(self) -> "Models":
        return Models.at(self.normals, self.densities)


def joined(batches: Sequence[Models]) -> Models:
    return Models(*(np.concatenate(parts) for parts in zip(*batches, strict=True)))


@dataclass(frozen=True)
class Problem:
    """`depth` is that of the cracks' base, or where its fit starts if `fits_depth`."""

    terms: tuple[Term, ...]
    cracks: Cracks
    sets: int
    threads: int
    broad: bool = False
    layering: bool = False
    depth: float | None = None
    fits_depth: bool = False

    def but(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    @functools.cached_property
    def labels(self) -> list[tuple[str, int | None]]:
        """The scale and set of each fitted density. None is the random background."""
        scales = dict.fromkeys(t.data.scale for t in self.terms if t.data.scale)
        felt = {term.data.scale for term in self.terms if term.data._absolute}
        return [
            (scale, index)
            for scale in scales
            for index in (*range(self.sets), None)
            if index is not None or (scale in felt and scale not in self.cracks.random)
        ]

    @functools.cached_property
    def extras(self) -> list[str]:
        """The unknowns after the densities. All start at zero, and the depth's is a logarithm."""
        names = ["depth"] if self.fits_depth and any(t.data._rises for t in self.terms) else []
        return names + list(_layering.NAMES) if self.layering and self.labels else names

    @property
    def layering_columns(self) -> slice:
        return slice(self.unknowns - len(_layering.NAMES), None)

    @property
    def unknowns(self) -> int:
        return 2 * self.sets + len(self.labels) + len(self.extras)

    @functools.cached_property
    def bounds(self) -> Array:
        most = MOST_DENSITY[self.cracks.model]
        own = [(0, most[1]) if i is None else (LEAST_DENSITY, most[0]) for _, i in self.labels]
        others = dict(zip(_layering.NAMES, _layering.BOUNDS, strict=True)) | {
            "depth": _DEPTH_BOUNDS
        }
        own += [others[name] for name in self.extras]
        return np.array([(-np.pi / 2, np.pi / 2)] * 2 * self.sets + own).T

    def prior(self, models: Models) -> Array:
        """The residual of each model's δ."""
        return models.x[:, -1] * (("delta" in self.extras) / _layering.DELTA_PRIOR)

    @property
    def measurements(self) -> int:
        return sum(int(term.data._measured.sum()) for term in self.terms)

    def densities_of(self, scale: str, densities: Array) -> tuple[Array, Array]:
        """One scale's aligned densities, (models, sets), and its random one."""
        first = self.labels.index((scale, 0))
        random = np.full(len(densities), self.cracks.random.get(scale, 0.0))
        if (scale, None) in self.labels:
            random = densities[:, first + self.sets]
        return densities[:, first : first + self.sets], random

    def _uncracked(self, term: Term, densities: Array) -> Array:
        if not self.layering:
            return term.host.stiffness[None]
        return _layering.layered(term.host, densities[:, -len(_layering.NAMES) :])

    def moduli(self, term: Term, normals: Array, densities: Array) -> Array:
        if term.data.scale is None:
            return np.empty(0)
        own = self.densities_of(term.data.scale, densities)
        uncracked = self._uncracked(term, densities)
        return self.cracks.stiffness(term.host, uncracked, normals, *own) / term.host.density

    def cover(self, term: Term, densities: Array) -> Cover | None:
        if self.depth is None or not term.data._rises:
            return None
        rise = densities[:, len(self.labels)] if self.fits_depth else np.zeros(1)
        return Cover(
            self.depth * np.exp(rise), self._uncracked(term, densities) / term.host.density
        )

    def rock(self, term: Term, models: Models) -> tuple[Array, Array, Cover | None]:
        """What an observation predicts from."""
        normals, densities = models.normals, models.densities
        return normals, self.moduli(term, normals, densities), self.cover(term, densities)

    def residuals(self, models: Models) -> list[Array]:
        found = []
        for term in self.terms:
            off = term.data._residuals(*self.rock(term, models))
            off /= term.widening[:, None]
            found.append(
                off if np.isfinite(off.sum()) else np.nan_to_num(off, False, 1e4, 1e4, -1e4)
            )
        return found
