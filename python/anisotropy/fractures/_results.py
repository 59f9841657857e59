"""What a fit gives."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, choice, whole
from .._errors import InputError
from .._labels import labelled
from .._result import (
    UNKNOWN,
    Angle,
    Result,
)
from ..geometry import pole
from ..medium import Medium
from ._problem import Models, Problem
from ._regions import costs_at, region

if TYPE_CHECKING:
    import pandas as pd

REASONS = {
    "conflict": "the methods conflict",
    "chance": "the data show no more of a pattern than random numbers would",
    "layering": "the data are explained as well with no cracks, by level layering or by nothing",
    "too_few": "there are too few measurements to tell cracks from chance",
}
_COLUMNS = (
    "rank set dip_direction_deg dip_deg dip_direction_error_deg dip_error_deg extent_deg scale "
    "crack_density crack_density_error crack_density_low crack_density_high random random_error "
    "chi_square"
)


class CrackSet(Result):
    """One set of parallel cracks.

    Attributes
    ----------
    dip_direction, dip : of the cracks' plane.
    dip_direction_error, dip_error : the width of the confidence region, as standard errors.
    extent : how far that region reaches from the pole. Near 90, the orientation is open.
    crack_density, crack_density_error : by scale. The density is NaN where any would fit.
    crack_density_range : by scale, the ends of its confidence interval, which may be lopsided.
    """

    _batch_field = "dip"
    _summary = ("dip_direction", "dip", "extent", "crack_density")

    dip_direction: Angle
    dip: Angle
    dip_direction_error: Angle
    dip_error: Angle
    extent: Angle
    fill: str
    crack_density: dict[str, float]
    crack_density_error: dict[str, float]
    crack_density_range: dict[str, tuple[float, float]]

    def to_frame(self) -> "pd.DataFrame":
        """A table with one row for each scale."""
        import pandas as pd

        names = "dip_direction", "dip", "dip_direction_error", "dip_error", "extent"
        plane = {f"{name}_deg": getattr(self, name) for name in names}
        ends = np.reshape(list(self.crack_density_range.values()) or [(np.nan, np.nan)], (-1, 2))
        scales: dict[str, Any] = {
            "scale": list(self.crack_density) or [None],
            "crack_density": list(self.crack_density.values()) or np.nan,
            "crack_density_error": list(self.crack_density_error.values()) or np.nan,
        }
        limits = {"crack_density_low": ends[:, 0], "crack_density_high": ends[:, 1]}
        return pd.DataFrame(plane | scales | limits)


class Solution(Result):
    """One model that fits.

    Attributes
    ----------
    sets : each `CrackSet`. With one fill, the denser comes first.
    random, random_error : the density of the random background, by scale. NaN if it was given.
    chi_square : -2 log likelihood less a constant: χ², with each outlier's share capped.
    epsilon, delta, gamma : of the host about the vertical, each with its `_error`, if its layering
        was fitted. Splitting fixes γ and ε - δ. It leaves δ near the host's, with an error of 0.1.
    crack_depth, crack_depth_error : metres to the cracks' base, if it was given or fitted. The
        error is infinite unless there are sources both above and below it.
    """

    _batch_field = "chi_square"
    _summary = ("sets", "chi_square")

    sets: tuple[CrackSet, ...]
    random: dict[str, float]
    random_error: dict[str, float]
    chi_square: float
    _problem: Problem
    _outline: Models
    epsilon: float = UNKNOWN
    delta: float = UNKNOWN
    gamma: float = UNKNOWN
    epsilon_error: float = UNKNOWN
    delta_error: float = UNKNOWN
    gamma_error: float = UNKNOWN
    crack_depth: float = UNKNOWN
    crack_depth_error: float = UNKNOWN

    def medium(self, scale: str) -> Medium:
        """The cracked rock at one scale, in the host of its first method."""
        choice("scale", scale, self.random)
        term = next(term for term in self._problem.terms if term.data.scale == scale)
        best, density = self._outline.take([0]), term.host.density
        return Medium(
            density * self._problem.moduli(term, best.normals, best.densities)[0], density
        )

    def to_frame(self) -> "pd.DataFrame":
        """A table with one row for each set and scale."""
        import pandas as pd

        table = pd.concat(
            [each.to_frame() for each in self.sets], keys=range(1, 3)[: len(self.sets)]
        )
        table = table.droplevel(1).reset_index(names="set")
        random = {
            name: table["scale"].map(getattr(self, name)) for name in ("random", "random_error")
        }
        table = table.assign(**random, chi_square=self.chi_square)
        if not np.isnan(self.gamma):
            names = [n + end for n in ("epsilon", "delta", "gamma") for end in ("", "_error")]
            table = table.assign(**{name: getattr(self, name) for name in names})
        if not np.isnan(self.crack_depth):
            table = table.assign(
                crack_depth_m=self.crack_depth, crack_depth_error_m=self.crack_depth_error
            )
        return table


class Method(Result):
    """How one method fares in the best solution; or in its own, if there is none.

    Attributes
    ----------
    count, outliers : measurements used, and those that lie too far off to steer the fit.
    rms : of the others' residuals, in the errors that were given. NaN where none were.
    widening : the most by which its errors were multiplied to match its own scatter.
    rise : of its `chi_square` over its own best. This is what agreeing with the others costs it.
    explained : the share of its data that the model accounts for. For fast directions it is the
        mean cosine of twice their misfit, and for speeds the share of their variance.
    chance : that data with no cause would show as strong a pattern. NaN where there are too few.
    """

    _batch_field = "count"

    name: str
    scale: str | None
    count: int
    outliers: int
    rms: float
    widening: float
    rise: float
    explained: float = UNKNOWN
    chance: float = UNKNOWN


class Fit(Result):
    """Every fracture model that fits, and how the methods bear on it.

    Attributes
    ----------
    solutions : best first. Empty unless the status is "ok", or the fit was forced.
    status : "ok"; "conflict", where the methods disagree; "chance", where the data show no more of
        a pattern than random numbers; "layering", where level layers explain them as well as
        cracks do; or "too_few".
    explained : the methods' `explained`, weighted by their counts.
    methods : a `Method` for each observation.
    alone : by name, the `Fit` of each method by itself. Empty in a fit of one method.
    conflicts : the groups of names that disagree beyond their errors: pairs, where that shows.
    agreement : the chance of a disagreement as large as this, if one model is true.
    second_set : whether a second set fits better than its extra parameters can explain.
    second_set_gain : the fall in `chi_square` that it brings.
    level : of the confidence regions.
    """

    _batch_field = "level"
    _summary = ("status", "solutions", "conflicts", "second_set")

    solutions: tuple[Solution, ...]
    methods: tuple[Method, ...]
    alone: dict[str, "Fit"]
    conflicts: tuple[tuple[str, ...], ...]
    agreement: float
    second_set: bool | None
    second_set_gain: float
    level: float
    _bound: float
    status: str = "ok"
    explained: float = UNKNOWN
    _best: tuple[Problem, Models] | None = None

    def _set(self, index: int) -> int:
        if not self.solutions:
            hint = ": see each in .alone" if self.alone else ""
            raise InputError(f"there is no solution, since {REASONS[self.status]}{hint}")
        return whole("index", index, 0, len(self.solutions[0].sets) - 1)

    @labelled()
    def contains(self, dip_direction: ArrayLike, dip: ArrayLike, *, index: int = 0) -> Array:
        """Whether planes lie in the confidence region of the set with this `index`."""
        index, poles = self._set(index), pole(dip_direction, dip)
        known = ~np.isnan(poles).any(axis=-1)
        inside = np.zeros(known.shape, bool)
        for each in self.solutions:
            best = each._outline.take([0])
            cost = costs_at(each._problem, best, poles[known], index, True, self._bound)
            inside[known] |= cost <= self._bound
        return inside[()]

    def region(self, *, index: int = 0) -> Array:
        """That region as a map of (91 dips, 360 dip directions), at least one node wide.

        With two sets, the other's pole is held, so that the map is smaller than `contains` allows.
        """
        index, outlines = self._set(index), [each._outline for each in self.solutions]
        return region(self.solutions[0]._problem, outlines, index, self._bound)

    def to_frame(self) -> "pd.DataFrame":
        """A table with one row for each set and scale of each solution."""
        import pandas as pd

        if not self.solutions:
            return pd.DataFrame(columns=_COLUMNS.split())
        ranks = range(1, len(self.solutions) + 1)
        table = pd.concat([each.to_frame() for each in self.solutions], keys=ranks)
        return table.droplevel(1).reset_index(names="rank")

    def predictions(self) -> "pd.DataFrame":
        """Each measurement beside its prediction, in the model that `methods` describes.

        `row` is its flat index in the observation's arguments.
        """
        import pandas as pd

        if self._best is None:
            return pd.concat(
                [each.predictions() for each in self.alone.values()], ignore_index=True
            )
        problem, best = self._best
        tables = []
        for term, off in zip(problem.terms, problem.residuals(best), strict=True):
            for quantity, observed, predicted, error in term.data._compared(
                *problem.rock(term, best)
            ):
                table = {"method": term.name, "row": term.data._rows, "quantity": quantity}
                table |= {"observed": observed, "predicted": predicted, "error": error}
                tables.append(pd.DataFrame(table | {"outlier": term.outliers(off[0])}))
        return pd.concat(tables).dropna(subset="observed").reset_index(drop=True)
