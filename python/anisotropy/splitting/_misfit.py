"""The joint misfit of trial layers to a station's spectra, and the descent to its minima."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import Array
from ._spectra import Spectrum

# A model is a row of these, in degrees and seconds, and then the turn of each sensor.
LOWER_FAST, LOWER_DELAY, UPPER_FAST, UPPER_DELAY, FIRST_TURN = range(5)
# Degrees by which clear core phases scatter about their back-azimuths, as their rays bend.
BENDING = 2.5
# A record's noise level is itself known only as well as this many samples would give it.
_FREEDOM = 4
_DIFFERENCE = 0.01  # of a parameter's scale
_DAMPINGS = np.array([1e-3, 0.03, 0.3, 3, 30])
_MOST_STEPS = 25
_SETTLED = 0.005  # the least gain that is worth another step
_CELLS = 2**21  # of one call's results


class Curvature(NamedTuple):
    """Of the cost about a minimum, over the free parameters in units of their scales."""

    hessian: Array
    scatter: Array  # the sum over records of their gradients' outer products

    @property
    def inverse(self) -> Array:
        values, vectors = np.linalg.eigh(self.hessian)
        return vectors / np.maximum(values, 1e-6) @ vectors.T

    @property
    def errors(self) -> Array:
        """The larger of what the noise implies, and what the records' disagreement does."""
        inverse = self.inverse
        return np.sqrt(np.maximum(2 * np.diag(inverse), np.diag(inverse @ self.scatter @ inverse)))

    @property
    def dispersion(self) -> float:
        """How many times more the records disagree than their noise explains; at least one."""
        values, vectors = np.linalg.eigh(self.hessian)
        firm = values > 1
        ratios = np.diag(vectors.T @ self.scatter @ vectors)[firm] / (2 * values[firm])
        return max(float(ratios.mean()), 1.0) if firm.any() else 1.0


class Misfit:
    """The cost is -2 ln of the likelihood, in which each record has a noise level of its own.

    That makes it Σ (n + 4) ln(1 + χ²/4) over records of n real values, so that a record which no
    model explains cannot pull the fit. `turn_spreads` are priors on the sensors' turns, in degrees.
    """

    def __init__(
        self,
        spectra: Sequence[Spectrum],
        *,
        spread: float = BENDING,
        turn_spreads: ArrayLike = math.inf,
    ) -> None:
        self._turn_spreads = np.asarray(turn_spreads)
        motion = np.concatenate([each.motion for each in spectra])
        noise = np.concatenate([each.noise for each in spectra]).reshape(-1, 4)
        self._harmonics = np.column_stack([motion.view(float), noise[:, [0, 1, 3]]])
        self._table = np.array(
            [
                [
                    len(each.frequencies),
                    each.frequencies[0],
                    each.frequencies[1] - each.frequencies[0],
                    *each.projection.ravel(),
                    math.radians(each.polarization),
                    math.inf if math.isnan(each.polarization) else math.radians(spread),
                    each.sensor,
                ]
                for each in spectra
            ]
        )
        self.counts = 2 * self._table[:, 0]

    def _kernel(self, models: Array) -> dict[str, Array]:
        given = np.radians(models).reshape(-1, models.shape[-1])
        given[:, [LOWER_DELAY, UPPER_DELAY]] = models.reshape(given.shape)[:, 1:4:2]
        return _core.station_misfits(self._harmonics, self._table, given, 1)

    def chi_square(self, model: Array) -> Array:
        return self._kernel(model)["misfit"][0]

    def deviations(self, model: Array) -> Array:
        """Degrees from each record's expected polarisation to the one that fits it best."""
        return np.degrees(self._kernel(model)["angle"][0])

    def by_record(self, models: Array) -> Array:
        costs = (self.counts + _FREEDOM) * np.log1p(self._kernel(models)["misfit"] / _FREEDOM)
        return costs.reshape(*models.shape[:-1], -1)

    def __call__(self, models: Array) -> Array:
        flat = models.reshape(-1, models.shape[-1])
        parts = np.array_split(flat, 1 + len(flat) * len(self.counts) // _CELLS)
        costs = np.concatenate([self.by_record(part).sum(axis=-1) for part in parts])
        costs += ((flat[:, FIRST_TURN:] / self._turn_spreads) ** 2).sum(axis=1)
        return costs.reshape(models.shape[:-1])

    def _derivatives(self, models: Array, steps: Array) -> tuple[Array, Array, Array]:
        """By differences along the rows of `steps`, which are the unit of length."""
        size = len(steps)
        pairs = list(itertools.combinations(range(size), 2))
        both = np.array([steps[i] + steps[j] for i, j in pairs]).reshape(-1, steps.shape[1])
        offsets = _DIFFERENCE * np.vstack([0 * steps[:1], steps, -steps, both, -both])
        costs = self(models[:, None] + offsets)
        centre, ahead, behind, mixed = np.split(costs, [1, 1 + size, 1 + 2 * size], axis=1)
        bends = ahead + behind - 2 * centre
        hessian = bends[:, :, None] * np.eye(size)
        for index, (i, j) in enumerate(pairs):
            bend = mixed[:, index] + mixed[:, index + len(pairs)] - 2 * centre[:, 0]
            hessian[:, i, j] = hessian[:, j, i] = (bend - bends[:, i] - bends[:, j]) / 2
        return centre[:, 0], (ahead - behind) / (2 * _DIFFERENCE), hessian / _DIFFERENCE**2

    def descend(self, starts: Array, steps: Array, longest: float) -> tuple[Array, Array]:
        """The nearest minimum to each start, and its cost, by Newton's method with damping.

        The rows of `steps` are the free parameters' scales. No delay may exceed `longest`.
        """
        models = starts.copy()
        costs = self(starts)
        active = np.arange(len(models) if len(steps) else 0)
        for _ in range(_MOST_STEPS):
            if not len(active):
                break
            _, gradient, hessian = self._derivatives(models[active], steps)
            values, vectors = np.linalg.eigh(hessian)
            pull = np.einsum("mij,mi->mj", vectors, gradient)
            # With this damping no step is longer than the inverse of its factor.
            damping = _DAMPINGS[:, None] * np.linalg.norm(pull, axis=1)[:, None, None] + 1e-9
            moves = np.einsum(
                "mij,mdj->mdi", vectors, -pull[:, None] / (abs(values)[:, None] + damping)
            )
            trials = models[active, None] + moves @ steps
            trials[..., 1:4:2] = trials[..., 1:4:2].clip(-longest, longest)
            found = self(trials)
            best = found.argmin(axis=1)
            gain = costs[active] - found.min(axis=1)
            better = gain > 0
            models[active[better]] = trials[better, best[better]]
            costs[active[better]] -= gain[better]
            active = active[gain > _SETTLED]
        return models, costs

    def curvature(self, model: Array, steps: Array) -> Curvature:
        ahead, behind = self.by_record(model + _DIFFERENCE * np.array([steps, -steps]))
        gradients = (ahead - behind) / (2 * _DIFFERENCE)
        count = len(self.counts)
        scatter = gradients @ gradients.T * count / max(count - len(steps), 1)
        return Curvature(self._derivatives(model[None], steps)[2][0], scatter)
