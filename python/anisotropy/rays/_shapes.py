"""A global search over a profile's shape, with the rays held fixed.

By Fermat's principle the times are then linear in the crack density at each distance, so that a
trial needs no tracing. The search starts from fixed pseudo-random shapes, and so repeats exactly.
"""

import numpy as np

from .._arguments import Array
from ._descent import Minimum, Objective
from ._profiles import RANGES
from ._zone_parameters import EDGES, ZoneParameters

_STARTS, _DRAWS = 12, 32


class FixedRays:
    """An objective as the rays of one `point` see it."""

    def __init__(self, objective: Objective, point: Array) -> None:
        assert isinstance(objective.family, ZoneParameters)
        self._objective, self._family, self._point = objective, objective.family, point
        self._rng = np.random.default_rng(0)
        names = objective.names
        self._straight = [i for i, name in enumerate(names) if name not in RANGES]
        off = objective.misfits(point)
        self._distances, slopes = self._family.density_slopes(objective.values(point))
        by_density = objective.weighted(point, slopes)
        by_others = objective.jacobian(point, [names[i] for i in self._straight])
        rows = np.column_stack([by_density, by_others, off])[~np.isnan(off)]
        if objective.loss != "linear":
            rows /= np.sqrt(1 + rows[:, -1:] ** 2 / 4)
        self._matrix = np.asarray(np.linalg.qr(rows, mode="r"))
        self._here = self._terms(point)

    def _terms(self, point: Array) -> Array:
        profile = self._family.profile(self._objective.values(point))
        return np.append(profile._density(self._distances), point[self._straight])

    def _descend(self, start: Array, noise: Array | float) -> tuple[float, Array]:
        from scipy.optimize import least_squares

        slopes, off = self._matrix[:, :-1], self._matrix[:, -1] + noise
        sizes, limits = self._objective.sizes, self._objective.limits
        found = least_squares(
            lambda x: off + slopes @ (self._terms((x * sizes).clip(*limits)) - self._here),
            start.clip(*limits) / sizes,
            bounds=limits / sizes,
            ftol=1e-4,
            max_nfev=30,
        )
        return found.cost, (found.x * sizes).clip(*limits)

    def _any_shape(self) -> Array:
        values = self._objective.values(self._point)
        first = self._objective.values(self._objective.first)
        for name in "width", "hanging_gradient", "foot_gradient":
            values[name] = first[name] * self._rng.uniform(0.6, 1.5)
        values |= {edge: values["width"] * self._rng.uniform(0.3, 1.1) for edge in EDGES}
        return np.array([values[name] for name in self._objective.names])

    def _lowest(self, starts: int, noise: Array | float) -> Array:
        points = [self._point, *(self._any_shape() for _ in range(starts))]
        return min((self._descend(each, noise) for each in points), key=lambda end: end[0])[1]

    def best(self) -> Array:
        return self._lowest(_STARTS, 0.0)

    def spread(self, noise: float) -> Array:
        """The rms move of each parameter when the picks get fresh noise, of this size in errors."""
        draws = noise * self._rng.standard_normal((_DRAWS, len(self._matrix)))
        moves = np.array([self._lowest(1, each) for each in draws]) - self._point
        return np.sqrt(np.mean(moves**2, axis=0))


def best_shape(objective: Objective) -> Minimum:
    """An edge that strays into the Gaussian's tail changes no time, and so never comes back. So the
    core's shape is freed last, and each step of it is the best of many with the rays held fixed."""
    bulk = [n for n in objective.names if n not in (*EDGES, "width") and "gradient" not in n]
    point = objective.descend(objective.first, bulk, 1e-2).point if bulk else objective.first
    best = Minimum(np.inf, point, False)
    for _ in range(4):
        found = objective.descend(FixedRays(objective, best.point).best(), objective.names, 1e-4)
        if found.cost == best.cost == np.inf:
            found = objective.descend(point, objective.names)
        gain = best.cost - found.cost
        best = min(best, found, key=lambda each: each.cost)
        if gain < 2:
            break
    return best
