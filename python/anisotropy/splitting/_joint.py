"""One layer, or two, fitted to the waveforms of all of a station's records at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array
from ..geometry import wrap_axial
from ._misfit import FIRST_TURN, LOWER_DELAY, LOWER_FAST, UPPER_DELAY, UPPER_FAST, Misfit
from ._spectra import Spectrum

CLAIMED = 0.01  # the p-value under which a layer is needed
REGION = 2.5  # errors, within which lies every model that fits
# A layer's direction is searched for, which gives chance about this many tries.
_TRIES = 10
_SEARCHED = 120  # the strongest records, which choose the starts. The descents use all
_SEARCH_SPREAD = 8.0  # degrees allowed to each polarisation while the turn is only roughly known
_ANGLE_SCALE = 10.0
UNRESOLVED = 15.0  # degrees that two errors of a direction may span
_FASTS = np.arange(-90.0, 90, 5)
_UPPER_FASTS = np.arange(-90.0, 90, 10)


@dataclass(frozen=True, kw_only=True)
class Layers:
    """A fit. `model` and `errors` are laid out as `_misfit` says.

    Attributes
    ----------
    p_value : the chance that its last layer would gain this much if it were not there.
    dispersion : by which differences of the cost were divided.
    misfit : the median record's χ² for each of its values.
    """

    model: Array
    errors: Array
    cost: float
    dispersion: float
    misfit: float
    p_value: float
    ambiguous: bool


def _canonical(models: Array) -> Array:
    """A negative delay is that of the other axis."""
    models = models.copy()
    for fast, delay in (LOWER_FAST, LOWER_DELAY), (UPPER_FAST, UPPER_DELAY):
        models[..., fast] = wrap_axial(models[..., fast] + 90 * (models[..., delay] < 0))
        models[..., delay] = np.abs(models[..., delay])
    return models


def _grid(base: Array, axes: dict[int, Array]) -> Array:
    """Models with every combination of these values of some parameters, in the order given."""
    nodes = np.meshgrid(*axes.values(), indexing="ij")
    models = np.tile(base, (*nodes[0].shape, 1))
    for index, values in zip(axes, nodes, strict=True):
        models[..., index] = values
    return models


class Station:
    """The fits to one station's records.

    Parameters
    ----------
    period, longest : the records' dominant period, and the longest delay of a layer, in seconds.
    turns : for each sensor, a first estimate of its misalignment. None to fit no turn.
    turn_spreads : priors on those about zero, in degrees.
    """

    def __init__(
        self,
        spectra: Sequence[Spectrum],
        *,
        period: float,
        longest: float,
        turns: Sequence[float] | None = None,
        turn_spreads: ArrayLike = math.inf,
    ) -> None:
        self.misfit = Misfit(spectra, turn_spreads=turn_spreads)
        strongest = sorted(spectra, key=lambda each: -each.strength)[:_SEARCHED]
        self._search = Misfit(strongest, spread=_SEARCH_SPREAD)
        self._period, self.longest = period, longest
        self._base = np.array([0, 0, 0, 0, *(turns or [0])], float)
        self._turns = [] if turns is None else list(range(FIRST_TURN, len(self._base)))
        self._scales = np.full(len(self._base), _ANGLE_SCALE)
        self._scales[[LOWER_DELAY, UPPER_DELAY]] = period / 30
        self._delays = np.linspace(0, longest, int(np.clip(16 * longest / period, 20, 150)) + 1)

    def _steps(self, *free: int) -> Array:
        return np.diag(self._scales)[[*free, *self._turns]]

    def surface(self, fit: Layers) -> tuple[Array, Array, Array]:
        """Delays and directions, finer about one layer's fit, and the cost's rise over them."""
        near = fit.model[:2, None] + fit.errors[:2, None] * np.linspace(-4, 4, 13)
        fasts = np.union1d([*_FASTS, 90], wrap_axial(near[LOWER_FAST]))
        delays = np.union1d(self._delays, near[LOWER_DELAY].clip(0, self.longest))
        costs = self.misfit(_grid(fit.model, {LOWER_DELAY: delays, LOWER_FAST: fasts}))
        return delays, fasts, np.maximum(costs - fit.cost, 0) / fit.dispersion

    def _judged(
        self, models: Array, costs: Array, free: list[int], simpler: float, dispersion: float = 1
    ) -> Layers:
        """The best of these models, with errors that hold all the others that fit."""
        models = _canonical(models)
        best = costs.argmin()
        curvature = self.misfit.curvature(models[best], self._steps(*free))
        errors = np.zeros(len(self._base))
        errors[free + self._turns] = curvature.errors * self._scales[free + self._turns]
        # With a layer to spare, the two-layer fit's own curvature says nothing of the records.
        dispersion = curvature.dispersion if len(free) == 2 else dispersion
        rises = (costs - costs[best]) / dispersion
        offsets = models - models[best]
        is_angle = ~np.isin(np.arange(len(self._base)), [LOWER_DELAY, UPPER_DELAY])
        offsets = np.abs(np.where(is_angle, wrap_axial(offsets), offsets))
        fitting = rises < REGION**2 + len(free)
        errors = np.maximum(
            errors, (offsets / np.sqrt(rises.clip(REGION**2))[:, None])[fitting].max(0)
        )
        errors = np.minimum(errors, np.where(is_angle, 45, self.longest / 2))
        gain = max(simpler - costs[best], 0) / dispersion
        fasts = [index for index in free if is_angle[index]]
        return Layers(
            model=models[best],
            errors=errors,
            cost=float(costs[best]),
            dispersion=dispersion,
            misfit=float(np.median(self.misfit.chi_square(models[best]) / self.misfit.counts)),
            p_value=min(_TRIES * math.exp(-gain / 2), 1.0),
            ambiguous=bool(2 * errors[fasts].max() > UNRESOLVED),
        )

    def one_layer(self) -> Layers:
        grid = _grid(self._base, {LOWER_DELAY: self._delays[1:], LOWER_FAST: _FASTS})
        costs = self._search(grid)
        # The best node of each sector of direction, for short delays and for long ones.
        blocks = [
            (rows, columns)
            for rows in np.array_split(np.arange(len(grid)), 3)
            for columns in np.array_split(np.arange(len(_FASTS)), 4)
        ]
        nodes = [
            (costs[np.ix_(*b)].ravel(), grid[np.ix_(*b)].reshape(-1, grid.shape[-1]))
            for b in blocks
        ]
        nodes.sort(key=lambda block: block[0].min())
        few = nodes if len(self.misfit.counts) <= _SEARCHED else nodes[:4]
        starts = np.array([models[values.argmin()] for values, models in few])
        free = [LOWER_FAST, LOWER_DELAY]
        models, costs = self.misfit.descend(starts, self._steps(*free), self.longest)
        # A valley may be long and bent, as that of a few records near a null is.
        best = _canonical(models[costs.argmin()])
        along = _grid(best, {LOWER_DELAY: best[LOWER_DELAY] * np.array([0.5, 0.7, 1.5, 2, 3])})
        along[:, LOWER_DELAY] = along[:, LOWER_DELAY].clip(max=self.longest)
        others, rises = self.misfit.descend(along, self._steps(LOWER_FAST), self.longest)
        unsplit = self._base.copy()
        unsplit[FIRST_TURN:] = best[FIRST_TURN:]
        simpler = self.misfit.descend(unsplit[None], self._steps(), self.longest)[1][0]
        return self._judged(np.vstack([models, others]), np.append(costs, rises), free, simpler)

    def two_layers(self, one: Layers) -> Layers:
        """The upper layer's direction is profiled, since the cost has several valleys."""
        # Each layer has a part of the delay that one layer shows, or not much more.
        total = min(max(1.6 * one.model[LOWER_DELAY], self._period / 5), self.longest)
        delays = total * np.array([0.15, 0.35, 0.6, 0.9])
        axes = {UPPER_FAST: _UPPER_FASTS, LOWER_FAST: _FASTS[::3]}
        grid = _grid(one.model, axes | {UPPER_DELAY: delays, LOWER_DELAY: delays})
        grid = grid.reshape(len(_UPPER_FASTS), -1, grid.shape[-1])
        starts = grid[np.arange(len(grid)), self._search(grid).argmin(axis=1)]
        held = self._steps(LOWER_FAST, LOWER_DELAY, UPPER_DELAY)
        profile, costs = self.misfit.descend(starts, held, self.longest)
        free = [LOWER_FAST, LOWER_DELAY, UPPER_FAST, UPPER_DELAY]
        best = profile[np.argsort(costs)[:4]]
        minima, least = self.misfit.descend(best, self._steps(*free), self.longest)
        models = np.vstack([minima, profile])
        costs = np.append(least, costs)
        return self._judged(models, costs, free, one.cost, one.dispersion)
