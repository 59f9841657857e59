"""The misfit of a model's parameters, and its local minima."""

import functools
import numbers
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._arguments import Array, choice, pair
from .._errors import InputError
from ._parameters import Parameters
from ._statics import STATICS, Statics

LOSSES = ("linear", "soft_l1", "huber", "cauchy")
# A pick that has no time costs as much as one this many errors off, or as the worst pick seen.
SHADOW_COST = 5.0


class Minimum(NamedTuple):
    cost: float
    point: Array
    converged: bool


def _limits(family: Parameters, names: list[str], bounds: Mapping[str, Any]) -> Array:
    start = family.start
    for name in [*names, *bounds]:
        choice("a parameter", name, start)
    if not names or len(set(names)) < len(names):
        raise InputError(f"parameters must name each one once, not {names}")
    limits = []
    for name in names:
        widest = family.bounds(name)
        low, high = pair(f"the bounds of {name}", bounds.get(name, widest), "(low, high)")
        if not (isinstance(low, numbers.Real) and isinstance(high, numbers.Real)):
            raise InputError(f"the bounds of {name} must be two numbers, not {bounds[name]!r:.60}")
        low = max(float(low), widest[0])
        high = min(float(high), widest[1])
        if not (low <= start[name] <= high and low < high):
            raise InputError(
                f"{name} starts at {start[name]:g}, outside its bounds {low:g} to {high:g}"
            )
        limits.append((low, high))
    return np.array(limits).T


class Objective:
    """The picks' misfits, in errors, at points whose entries are the parameters in `names`.

    Statics are not among them: at each point they take their best values.
    """

    def __init__(
        self, family: Parameters, names: list[str], bounds: Mapping[str, Any], loss: str
    ) -> None:
        self.family, self.picks, self.loss = family, family.picks, loss
        self.names = [name for name in names if name not in STATICS]
        self.used = self.picks.used
        self.observed = self.picks.times[self.used]
        self.limits = _limits(family, self.names, bounds)
        self.sizes = np.array([family.size(name, family.start) for name in self.names])
        choice("loss", loss, LOSSES)
        if loss != "linear" and self.picks.errors is None:
            raise InputError("a robust loss needs the picks' errors, to tell which are far off")
        errors = self.picks.errors
        self.sigma = np.full(len(self.observed), 1e-3) if errors is None else errors[self.used]
        self.statics = Statics(self.picks, [n for n in STATICS if n in names], self.sigma, loss)
        self.unknowns = len(self.names) + self.statics.rank
        if len(self.observed) <= self.unknowns:
            raise InputError(f"{len(self.observed)} picks cannot fix {self.unknowns} parameters")
        self.most_shadowed = 0

        @functools.lru_cache(maxsize=3)
        def arrivals(point: tuple[float, ...]) -> Array:
            times = family.times(self.values(point))[self.used]
            self.most_shadowed = max(self.most_shadowed, int(np.isnan(times).sum()))
            return times

        self._arrivals = arrivals
        self.first = np.array([family.start[name] for name in self.names])
        if np.isnan(self.misfits(self.first)).all():
            raise InputError("the starting model gives no pick a time, since SV has cusps there")
        self._worst = max(np.nanmax(np.abs(self.misfits(self.first))), SHADOW_COST)

    def values(self, point: Any) -> dict[str, float]:
        return self.family.start | dict(zip(self.names, map(float, point), strict=True))

    def delays(self, point: Array) -> Array:
        """How late the picks are on the model's first arrivals, in errors."""
        return (self.observed - self._arrivals(tuple(point))) / self.sigma

    def misfits(self, point: Array) -> Array:
        """Predicted less observed; NaN where the model gives no time."""
        delays = self.delays(point)
        return -self.statics.removed(delays, delays)

    def residuals(self, point: Array) -> Array:
        """The misfits, with missing times charged."""
        try:
            off = self.misfits(point)
        except InputError:  # a trial that cannot be traced is worse than the start
            return np.full(len(self.observed), 2 * self._worst)
        return np.nan_to_num(off, nan=np.nanmax(np.abs(off), initial=self._worst))

    def in_errors(self, slopes: Array) -> Array:
        return np.nan_to_num(slopes[self.used]) / self.sigma[:, None]

    def weighted(self, point: Array, slopes: Array) -> Array:
        """The times' derivatives as those of the misfits."""
        return self.statics.removed(self.in_errors(slopes), self.delays(point))

    def jacobian(self, point: Array, names: list[str]) -> Array:
        return self.weighted(point, self.family.derivatives(self.values(point), names))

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
