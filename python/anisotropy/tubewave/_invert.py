"""Every orientation that fits a fracture's ratios."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import (
    LARGEST,
    SMALLEST,
    Array,
    number,
    per_item,
    probability,
    thread_count,
)
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Angle,
    Flags,
    Floats,
    Result,
)
from .._warnings import warn
from ..geometry import dip_direction_dip, pole, transverse_axes
from ..geometry._poles import angle_between, map_minima, refine_pole
from ..medium import Medium
from ._forward import WATER, Fluid, Rays, Survey, rays_of
from ._misfit import checked_ratios, node_poles, search

if TYPE_CHECKING:
    import pandas as pd

MARGIN = 0.02  # of misfit within which a minimum fits, where there are no errors
_MOST_STARTS = 40
_CHANCE = 0.01
# With no errors, a fit is poor past this misfit for each spare ratio: 23° in its arctangent.
_MOST_MISFIT = 0.16


@dataclass(frozen=True)
class Observed:
    """The ratios of one fracture, and how far an orientation is from giving them."""

    rays: Rays
    ratios: Array
    weights: Array
    errors: Array | None
    signed: bool

    def _turns(self, predicted: Array) -> Array:
        both = (np.arctan(x if self.signed else np.abs(x)) for x in (predicted, self.ratios))
        return (np.subtract(*both) + np.pi / 2) % np.pi - np.pi / 2

    def misfit(self, normals: Array) -> Array:
        return self._turns(self.rays.ratios(normals)) ** 2 @ self.weights

    def residuals(self, normals: Array) -> Array:
        """In errors, if there are any: of the logarithm, unless the error is too large for that."""
        predicted = self.rays.ratios(normals)
        turns = self._turns(predicted)
        if self.errors is None:
            return turns * np.sqrt(self.weights)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            share = self.errors / np.abs(self.ratios)
            quotient = predicted / self.ratios
            logs = np.log(np.abs(quotient)).clip(-30, 30)
            logs = np.where(self.signed & (quotient < 0), 3 + np.abs(turns), logs) / share
            return np.where(share < 0.3, logs, turns * (1 + self.ratios**2) / self.errors)

    def cost(self, normals: Array) -> Array:
        return (self.residuals(normals) ** 2).sum(axis=-1)


def observed_of(
    rays: Rays, ratios: Array, weights: Array, errors: Array | None, signed: bool
) -> Observed:
    """Of the shots that have a ratio."""
    used = ~np.isnan(ratios) & (weights > 0)
    if not used.any():
        raise InputError("ratios has no value to invert: all are NaN, or have no weight")
    sigma = None if errors is None else errors[used]
    if (
        sigma is not None
        and not ((sigma > SMALLEST) & (np.abs(ratios[used], dtype=float) < LARGEST)).all()
    ):
        raise InputError(
            f"errors must be above zero for every ratio, and those finite, not {sigma.tolist()}"
        )
    own = Rays(*(column[used] for column in rays))
    return Observed(own, ratios[used].astype(float), weights[used], sigma, bool(signed))


class Solution(Result):
    """One orientation that fits, refined between the nodes.

    Attributes
    ----------
    dip_direction, dip : float
        The down-dip azimuth and the dip, in degrees.
    misfit : float
        The value of `misfit` there.
    chi_square : float
        What was minimised, if the ratios have errors.
    extent : float
        With errors, the degrees by which this solution's part of the confidence region reaches from
        its pole.
    """

    _batch_field = "dip"

    dip_direction: Angle
    dip: Angle
    misfit: float
    chi_square: float
    extent: Angle


class Inversion(Result):
    """The orientations that fit one fracture's ratios.

    Attributes
    ----------
    solutions : tuple of Solution
        The best comes first.
    misfit : ndarray, shape (91 dips, 360 dip directions)
        The map of `misfit`.
    region : ndarray of bool, or None
        With errors, the nodes of that map that lie inside the confidence region.
    level : float
        The probability that the region holds the truth.
    constrained : bool
        False, with a warning, where the shots cannot fix an orientation.
    status : str
        "ok"; "unconstrained"; or "poor_fit", with a warning, where no plane explains the ratios.
        That can show only with three ratios or more.
    """

    _batch_field = "constrained"
    _summary = ("solutions", "status")

    solutions: tuple[Solution, ...]
    misfit: Floats
    region: Flags | None
    level: float
    constrained: bool
    _observed: Observed
    _bound: float
    status: str = "ok"

    @labelled()
    def contains(self, dip_direction: ArrayLike, dip: ArrayLike) -> Array:
        """Test whether orientations lie in the confidence region.

        Without errors, the test is whether their misfit is within 0.02 of the best.

        Parameters
        ----------
        dip_direction, dip : array_like
            The plane's down-dip azimuth, and its dip below the horizontal, in degrees.

        Returns
        -------
        ndarray of bool
        """
        return self._observed.cost(pole(dip_direction, dip)) <= self._bound

    def to_frame(self) -> "pd.DataFrame":
        """Make a table.

        Returns
        -------
        pandas.DataFrame
            With one row for each solution.
        """
        import pandas as pd

        return pd.concat([solution.to_frame() for solution in self.solutions], ignore_index=True)


def _weakness(observed: Observed, normal: Array) -> str | None:
    if np.abs(np.sin(observed.rays.inclination)).max() < np.sin(np.radians(1)):
        return "their rays are within 1° of the vertical. Are the offsets in km, and not metres?"
    if len(observed.ratios) < 2:
        return "one shot gives only one equation for two angles"
    if np.abs(np.sin(observed.rays.azimuth - observed.rays.azimuth[0])).max() < np.sin(
        np.radians(3)
    ):
        return "they lie on one line through the well"
    steps = normal + 1e-5 * np.array([1, -1])[:, None, None] * transverse_axes(normal)
    slopes = np.subtract(*(np.arctan(np.abs(observed.rays.ratios(side))) for side in steps))
    sizes = np.linalg.svd(slopes, compute_uv=False)
    return (
        "near the best one, their ratios all change in one way"
        if sizes[1] < 2e-3 * sizes[0]
        else None
    )


def _is_poor(observed: Observed, normal: Array, freedom: float | None) -> bool:
    from scipy.special import chdtrc, fdtrc

    cost = float(observed.cost(normal))
    spare = len(observed.ratios) - 2
    if spare < 1:
        return False
    if observed.errors is None:
        return bool(cost > _MOST_MISFIT * spare * observed.weights.mean())
    chance = chdtrc(spare, cost) if freedom is None else fdtrc(spare, freedom, cost / spare)
    return bool(chance < _CHANCE)


def threshold(level: float, freedom: float | None) -> float:
    if freedom is None:
        return -2 * np.log1p(-level)
    return number("degrees_of_freedom", freedom, 0.5) * ((1 - level) ** (-2 / freedom) - 1)


def _solve(observed: Observed, level: float, freedom: float | None) -> Inversion:
    surface = search(observed.rays, observed.ratios, observed.weights, observed.signed, True, 1)[
        "maps"
    ][0]
    poles = node_poles()
    cost = surface if observed.errors is None else observed.cost(poles)
    normals: list[Array] = []
    tried = np.empty((0, 3))
    # A thin valley leaves a string of low nodes, and a node can lie well up its side.
    for each, reach in [(surface, 0.3)] if cost is surface else [(cost, 200), (surface, 0.03)]:
        for node in map(tuple, map_minima(each)[:_MOST_STARTS]):
            if each[node] < each.min() + reach and (angle_between(tried, poles[node]) > 3).all():
                normals.append(refine_pole(observed.residuals, poles[node]))
                tried = np.vstack([tried, poles[node], normals[-1]])
    normals.sort(key=lambda normal: float(observed.cost(normal)))
    bound = float(observed.cost(normals[0])) + (
        MARGIN if observed.errors is None else threshold(level, freedom)
    )
    kept: list[Array] = []
    for normal in normals:
        if observed.cost(normal) <= bound and all(
            angle_between(normal, other) > 2 for other in kept
        ):
            kept.append(normal)
    if weakness := _weakness(observed, kept[0]):
        warn(f"these shots cannot fix an orientation: {weakness}")
    apart = angle_between(poles[cost <= bound][:, None], np.array(kept))
    solutions = []
    for index, normal in enumerate(kept):
        extent = apart[apart.argmin(axis=1) == index, index].max(initial=0) + 0.5
        extras = (np.nan, np.nan) if observed.errors is None else (observed.cost(normal), extent)
        direction, dip = map(np.float64, dip_direction_dip(normal))
        solutions.append(Solution(direction, dip, np.float64(observed.misfit(normal)), *extras))
    region = None if observed.errors is None else cost <= bound
    if poor := _is_poor(observed, kept[0], freedom):
        warn("no plane explains these ratios: check their errors, the shots' places and the hole")
    status = "unconstrained" if weakness else "poor_fit" if poor else "ok"
    return Inversion(
        solutions=tuple(solutions),
        misfit=surface,
        region=region,
        level=level,
        constrained=not weakness,
        _observed=observed,
        _bound=bound,
        status=status,
    )


@labelled()
def invert(
    ratios: ArrayLike,
    *,
    survey: Survey,
    depth: float,
    host: Medium,
    signed: bool = False,
    coupling: str = "physical",
    errors: ArrayLike | None = None,
    degrees_of_freedom: float | None = None,
    level: float = 0.95,
    weights: ArrayLike = 1.0,
    fluid: Fluid = WATER,
    workers: int = 1,
) -> Any:
    r"""Find every orientation of a fracture that fits its ratios.

    Parameters
    ----------
    ratios, survey, depth, host, signed, coupling, weights, fluid
        As in `misfit`.
    errors : array_like, optional
        The standard errors of the ratios. They replace `weights`, and give a confidence region.
    degrees_of_freedom : float, optional
        Those of the errors, if they come from a few traces. The region then follows the F
        distribution.
    level : float, default: 0.95
        The probability that the region holds the truth.
    workers : int, default: 1
        It has no effect. For many sets of ratios, `best_nodes` uses threads.

    Returns
    -------
    Inversion
        Leading axes of `ratios` give nested lists of them.

    Notes
    -----
    The forward model is `ratio`, from Lee & Toksöz. Without errors, the solutions are the minima of
    `misfit` within 0.02 of the best. With the relative errors :math:`s`, they are the minima that
    lie in the confidence region of

    .. math:: \chi^2 = \sum_\text{shots} \left( \ln |\Psi_\text{observed} / \Psi| \right)^2 / s^2.

    A ratio whose error is over 30% is compared by its arctangent instead.

    Examples
    --------
    >>> from anisotropy import tubewave
    >>> survey = Survey([500, 400, 600], [210, 110, 330])
    >>> place = {"survey": survey, "depth": 300, "host": Medium.isotropic(5970, 2880, 2656)}
    >>> best = invert(tubewave.ratio(180, 45, **place), signed=True, **place).solutions[0]
    >>> print(f"{best.dip_direction:.0f} {best.dip:.0f}")
    180 45
    """
    rays = rays_of(survey, depth, host, fluid, coupling)
    level = probability("level", level)
    values, each = checked_ratios(ratios, weights, len(survey))
    sigmas = (
        None if errors is None else per_item("errors", errors, values.shape).reshape(values.shape)
    )
    thread_count(workers)

    def solve(index: tuple[int, ...]) -> Any:
        if len(index) < values.ndim - 1:
            return [solve((*index, i)) for i in range(values.shape[len(index)])]
        sigma = None if sigmas is None else sigmas[index]
        observed = observed_of(rays, values[index], each[index], sigma, signed)
        return _solve(observed, level, degrees_of_freedom)

    return solve(())
