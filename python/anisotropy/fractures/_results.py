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
    dip_direction, dip : float
        The down-dip azimuth and the dip of the cracks' plane, in degrees.
    dip_direction_error, dip_error : float
        The width of the confidence region, expressed as standard errors in degrees.
    extent : float
        The degrees by which that region reaches from the pole. Near 90, the orientation is open.
    fill : str
        What the cracks hold.
    crack_density, crack_density_error : dict of float
        By scale. The density is NaN where any would fit.
    crack_density_range : dict of (float, float)
        By scale, the ends of its confidence interval, which may be lopsided.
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
        """Make a table.

        Returns
        -------
        pandas.DataFrame
            With one row for each scale.
        """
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
    sets : tuple of CrackSet
        If they have one fill, the denser comes first.
    random, random_error : dict of float
        The density of the random background, by scale, and its standard error. The error is
        NaN where the density was not fitted.
    chi_square : float
        The χ² of the fit, with each outlier's share capped.
    epsilon, delta, gamma, epsilon_error, delta_error, gamma_error : float
        The host's parameters about the vertical, if its layering was fitted. Splitting fixes γ and
        ε - δ. It leaves δ near the host's, with an error of 0.1.
    crack_depth, crack_depth_error : float
        Metres to the cracks' base, if that was given or fitted. The error is infinite unless there
        are sources both above and below it.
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
        """Give the cracked rock at one scale.

        Parameters
        ----------
        scale : str
            The scale's name, such as "splitting". The host is that of its first method.

        Returns
        -------
        Medium
        """
        choice("scale", scale, self.random)
        term = next(term for term in self._problem.terms if term.data.scale == scale)
        best = self._outline.take([0])
        density = term.host.density
        return Medium(
            density * self._problem.moduli(term, best.normals, best.densities)[0], density
        )

    def to_frame(self) -> "pd.DataFrame":
        """Make a table.

        Returns
        -------
        pandas.DataFrame
            With one row for each set and scale.
        """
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
    """How one method fares in the best solution, or in its own if there is none.

    Attributes
    ----------
    name, scale : str
        The observation's label and its scale. One that gives no density has no scale.
    count, outliers : int
        The measurements that were used, and those that lie too far off to steer the fit.
    rms : float
        That of the other residuals, in the errors that were given. It is NaN where none were.
    widening : float
        The most by which the errors were multiplied to match the method's own scatter.
    rise : float
        The rise of its χ² over its own best, which is what agreeing with the others costs it.
    explained : float
        The share of its data that the model accounts for. For fast directions it is the mean cosine
        of twice their misfit, and for speeds it is the share of their variance.
    chance : float
        The chance that data with no cause would show as strong a pattern. It is NaN where there are
        too few.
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
    solutions : tuple of Solution
        The best comes first. There are none unless the status is "ok", or the fit was forced.
    status : str
        "ok"; "conflict", where the methods disagree; "chance", where the data show no more of a
        pattern than random numbers; "layering", where level layers explain them as well as cracks
        do; or "too_few".
    explained : float
        The mean of the methods' `explained`, weighted by their counts.
    methods : tuple of Method
        One for each observation.
    alone : dict of Fit
        By name, the fit of each method by itself. It is empty in a fit of one method.
    conflicts : tuple of tuple of str
        The groups of names that disagree beyond their errors. They are pairs where that shows.
    agreement : float
        The chance of a disagreement as large as this, if one model is true.
    second_set : bool or None
        Whether a second set fits better than its extra parameters can explain.
    second_set_gain : float
        The fall in χ² that a second set brings.
    level : float
        The probability that a confidence region holds the truth.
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
        """Test whether planes lie in the confidence region of a set.

        Parameters
        ----------
        dip_direction, dip : array_like
            The plane's down-dip azimuth, and its dip below the horizontal, in degrees.
        index : int, default: 0
            Which set, counted from 0.

        Returns
        -------
        ndarray of bool
        """
        index = self._set(index)
        poles = pole(dip_direction, dip)
        known = ~np.isnan(poles).any(axis=-1)
        inside = np.zeros(known.shape, bool)
        for each in self.solutions:
            best = each._outline.take([0])
            cost = costs_at(each._problem, best, poles[known], index, True, self._bound)
            inside[known] |= cost <= self._bound
        return inside[()]

    def region(self, *, index: int = 0) -> Array:
        """Map the confidence region of a set.

        With two sets, the other's pole is held, so that the map is smaller than `contains` allows.

        Parameters
        ----------
        index : int, default: 0
            Which set, counted from 0.

        Returns
        -------
        ndarray of bool, shape (91 dips, 360 dip directions)
            At whole degrees. The region is at least one node wide.
        """
        index = self._set(index)
        outlines = [each._outline for each in self.solutions]
        return region(self.solutions[0]._problem, outlines, index, self._bound)

    def to_frame(self) -> "pd.DataFrame":
        """Make a table.

        Returns
        -------
        pandas.DataFrame
            With one row for each set and scale of each solution.
        """
        import pandas as pd

        if not self.solutions:
            return pd.DataFrame(columns=_COLUMNS.split())
        ranks = range(1, len(self.solutions) + 1)
        table = pd.concat([each.to_frame() for each in self.solutions], keys=ranks)
        return table.droplevel(1).reset_index(names="rank")

    def predictions(self) -> "pd.DataFrame":
        """Set each measurement beside its prediction, in the model that `methods` describes.

        Returns
        -------
        pandas.DataFrame
            Its column `row` is the measurement's flat index in the observation's arguments.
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
