"""The misfit of a fault zone's parameters, and its local minima."""

import functools
import numbers
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._arguments import Array, choice, pair
from .._errors import InputError
from ._fault import FaultZone
from ._problem import BOUNDS, Picks, Prediction, values_of

LOSSES = ("linear", "soft_l1", "huber", "cauchy")
# A pick that no ray reaches costs as much as one this many errors off, or as the worst pick seen.
SHADOW_COST = 5.0
EDGES = ("hanging_edge", "foot_edge")


class Minimum(NamedTuple):
    cost: float
    point: Array
    converged: bool


def size(name: str, values: Mapping[str, float]) -> float:
    """The change in a parameter that counts as large."""
    if name in ("dip", "dip_direction"):
        return 50.0
    if name == "offset":
        return values.get("width", 50.0)
    return max(abs(values[name]), 1e-5 if "gradient" in name else 5e-3)


def _limits(start: dict[str, float], names: list[str], bounds: Mapping[str, Any]) -> Array:
    for name in [*names, *bounds]:
        choice("a parameter", name, start)
    if not names or len(set(names)) < len(names):
        raise InputError(f"parameters must name each one once, not {names}")
    limits = []
    for name in names:
        low, high = pair(f"the bounds of {name}", bounds.get(name, BOUNDS[name]), "(low, high)")
        if not (isinstance(low, numbers.Real) and isinstance(high, numbers.Real)):
            raise InputError(f"the bounds of {name} must be two numbers, not {bounds[name]!r:.60}")
        low, high = max(float(low), BOUNDS[name][0]), min(float(high), BOUNDS[name][1])
        if not (low <= start[name] <= high and low < high):
            raise InputError(
                f"{name} starts at {start[name]:g}, outside its bounds {low:g} to {high:g}"
            )
        limits.append((low, high))
    return np.array(limits).T


class Objective:
    """The picks' misfits, in errors, at points whose entries are the parameters in `names`."""

    def __init__(
        self,
        zone: FaultZone,
        picks: Picks,
        names: list[str],
        bounds: Mapping[str, Any],
        loss: str,
        threads: int,
    ) -> None:
        self.zone, self.names, self.picks, self.loss = zone, names, picks, loss
        self._start, self.used = values_of(zone), ~np.isnan(picks.times)
        self.limits = _limits(self._start, names, bounds)
        self.sizes = np.array([size(name, self._start) for name in names])
        choice("loss", loss, LOSSES)
        if self.used.sum() <= len(names):
            raise InputError(f"{self.used.sum()} picks cannot fix {len(names)} parameters")
        if loss != "linear" and picks.errors is None:
            raise InputError("a robust loss needs the picks' errors, to tell which are far off")
        self._sigma = 1e-3 if picks.errors is None else picks.errors[self.used]
        self.most_shadowed = 0

        @functools.lru_cache(maxsize=3)
        def predict(point: tuple[float, ...]) -> Prediction:
            found = Prediction(zone, self.values(point), picks, threads)
            shadowed = int(np.isnan(found.times[self.used]).sum())
            self.most_shadowed = max(self.most_shadowed, shadowed)
            return found

        self.predict = predict
        self.first = np.array([self._start[name] for name in names])
        if np.isnan(self.misfits(self.first)).all():
            raise InputError("no ray of the starting model reaches any pick")
        self._worst = max(np.nanmax(np.abs(self.misfits(self.first))), SHADOW_COST)

    def values(self, point: Any) -> dict[str, float]:
        return self._start | dict(zip(self.names, map(float, point), strict=True))

    def misfits(self, point: Array) -> Array:
        """NaN in shadow."""
        return (self.predict(tuple(point)).times - self.picks.times)[self.used] / self._sigma

    def residuals(self, point: Array) -> Array:
        """The misfits, with shadows charged."""
        try:
            off = self.misfits(point)
        except InputError:  # a trial that cannot be traced is worse than the start
            return np.full(self.used.sum(), 2 * self._worst)
        return np.nan_to_num(off, nan=np.nanmax(np.abs(off), initial=self._worst))

    def jacobian(self, point: Array, names: list[str]) -> Array:
        slopes = self.predict(tuple(point)).derivatives(names)[self.used]
        return slopes / np.reshape(self._sigma, (-1, 1))

    def density_slopes(self, point: Array) -> tuple[Array, Array]:
        distances, slopes = self.predict(tuple(point)).density_derivatives()
        return distances, slopes[self.used] / np.reshape(self._sigma, (-1, 1))

    def descend(self, start: Array, names: list[str], tolerance: float = 1e-6) -> Minimum:
        """The local minimum over some of the parameters."""
        from scipy.optimize import least_squares

        free = [self.names.index(name) for name in names]
        sizes = self.sizes[free]

        # In units of the sizes, about the start, the first step is a modest one.
        def point(x: Array) -> Array:
            moved = start.copy()
            moved[free] += (x - 0.1) * sizes
            return moved.clip(*self.limits)

        try:
            self.misfits(start)
        except InputError:  # it cannot be traced
            return Minimum(np.inf, start, False)
        found = least_squares(
            lambda x: self.residuals(point(x)),
            np.full(len(free), 0.1),
            lambda x: self.jacobian(point(x), names) * sizes,
            bounds=(self.limits - start)[:, free] / sizes + 0.1,
            loss=self.loss,
            f_scale=2,
            ftol=tolerance,
            xtol=1e-6,
            max_nfev=100,
        )
        return Minimum(2 * found.cost, point(found.x), bool(found.success))
