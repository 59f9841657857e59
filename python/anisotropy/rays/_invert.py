"""Fitting a rock, layers or a fault zone to picks."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, floats, texts, thread_count
from .._errors import InputError
from .._labels import labelled
from .._result import UNKNOWN, Duration, Floats, Result, Seconds
from .._warnings import warn
from ..medium import Medium
from ._adequacy import complaint
from ._descent import Minimum, Objective
from ._fault import FaultZone
from ._layer_parameters import LayerParameters
from ._layers import Layers
from ._parameters import Parameters
from ._picks import Picks
from ._shapes import best_shape
from ._uncertainty import errors_at
from ._zone_parameters import EDGES, ZoneParameters, curve_slopes

if TYPE_CHECKING:
    import pandas as pd

# Another start's minimum replaces that of the user's own only if its χ² is lower by this.
_DECISIVE = 10


class Inversion(Result):
    """The model that best fits the picks.

    Attributes
    ----------
    model : Medium, Layers or FaultZone
        The fitted model, of the same kind as the start.
    status : str
        "ok"; or "poor_fit", where it does not explain the picks. Its errors then do not hold.
    names : tuple of str
        The parameters that were fitted.
    values, errors : ndarray, shape (parameters,)
        In SI units and degrees. The errors are linearised standard errors, from the picks' own
        errors or from their scatter, whichever is larger. Where a `Composite`'s edge is fitted,
        they are widened to the spread of refits with fresh noise.
    correlation : ndarray, shape (parameters, parameters)
        The correlation of their errors.
    unresolved : tuple of str
        Names whose error is large, that ended on a bound, or across whose error the times are far
        from linear. Large is a fifth of the value, 0.05 in ε, δ or γ, 10° in an angle, or a fifth
        of the thickness above a top or of the zone's width for `offset`. A `Composite`'s width and
        edges are named together, if the error of any is over a tenth.
    predicted, residuals : ndarray
        For each pick, in seconds, with the statics. Residuals are observed less predicted.
    rms : float
        That of the residuals, in seconds.
    shadowed, most_shadowed : int
        The number of picks that have no time because SV has cusps, at the end and in the worst
        trial on the way.
    converged : bool
        False if the fit ran out of steps.
    source_statics, receiver_statics, source_static_errors, receiver_static_errors : ndarray
        For each pick, the delay at that end and its error, in seconds. They are NaN where they were
        not fitted.
    """

    _batch_field = "rms"
    _summary = ("status", "rms", "unresolved", "converged")

    model: Medium | Layers | FaultZone
    names: tuple[str, ...]
    values: Floats
    errors: Floats
    correlation: Floats
    unresolved: tuple[str, ...]
    predicted: Seconds
    residuals: Seconds
    rms: Duration
    shadowed: int
    most_shadowed: int
    converged: bool
    _linear_errors: Floats
    status: str = "ok"
    source_statics: Seconds = UNKNOWN
    receiver_statics: Seconds = UNKNOWN
    source_static_errors: Seconds = UNKNOWN
    receiver_static_errors: Seconds = UNKNOWN

    def to_frame(self) -> "pd.DataFrame":
        """Make a table.

        Returns
        -------
        pandas.DataFrame
            With one row for each parameter.
        """
        import pandas as pd

        resolved = [name not in self.unresolved for name in self.names]
        return pd.DataFrame(
            {
                "parameter": self.names,
                "value": self.values,
                "error": self.errors,
                "resolved": resolved,
            }
        )

    def profiles(self, distances: ArrayLike) -> "pd.DataFrame":
        """Give the fitted fault zone's crack density, and its P and SV velocities along the fault.

        Parameters
        ----------
        distances : array_like
            Metres from the fault, positive into the hanging wall.

        Returns
        -------
        pandas.DataFrame
            With one row for each distance, and a standard error for each curve.
        """
        import pandas as pd

        if not isinstance(self.model, FaultZone):
            raise InputError("only the fit of a FaultZone has profiles")
        where = floats("distances", distances).ravel()
        curves, slopes = curve_slopes(self.model, self.names, where)
        slopes = slopes * self._linear_errors
        errors = np.sqrt(np.abs(np.einsum("cdi,ij,cdj->cd", slopes, self.correlation, slopes)))
        names = [
            "crack_density",
            "vp_m_s",
            "vsv_m_s",
            "crack_density_error",
            "vp_error_m_s",
            "vsv_error_m_s",
        ]
        return pd.DataFrame(
            {"distance_m": where} | dict(zip(names, [*curves, *errors], strict=True))
        )


def family_of(model: Any, picks: Picks, threads: int) -> Parameters:
    if isinstance(model, FaultZone):
        return ZoneParameters(model, picks, threads)
    if not isinstance(model, Medium | Layers):
        raise InputError(
            f"the model to fit must be a Medium, Layers or a FaultZone, not {model!r:.60}"
        )
    return LayerParameters(model, picks, threads)


def chosen_parameters(
    family: Parameters, parameters: Any, bounds: Any
) -> tuple[list[str], dict[str, Any]]:
    if not isinstance(bounds, Mapping | None):
        raise InputError(f"bounds must be a dict of (low, high) by name, not {bounds!r:.60}")
    given = (
        family.usual() if parameters is None else texts("parameters", parameters).ravel().tolist()
    )
    names = [each for name in given for each in family.meant(name)]
    return names, {
        each: pair for name, pair in (bounds or {}).items() for each in family.meant(name)
    }


def _lowest(objective: Objective) -> Minimum:
    """The minimum nearest the start, unless another start's is decisively lower."""
    names = objective.names
    if any(name in EDGES for name in names):
        return best_shape(objective)
    every = names
    names = [name for name in names if not objective.family.faint(name)] or names
    best = objective.descend(objective.first, names)
    margin = np.exp(-_DECISIVE / (len(objective.observed) - objective.unknowns))

    def in_doubt() -> bool:
        unfelt = not objective.jacobian(best.point, names).any(axis=0).all()
        return unfelt or bool(complaint(objective, best.point))

    for values in objective.family.other_starts(names, in_doubt):
        start = [(values if name in names else objective.family.start)[name] for name in every]
        found = objective.descend(np.clip(start, *objective.limits), names, 1e-3)
        if found.cost < margin * best.cost - 1e-6:
            best = objective.descend(found.point, names)
    if names != every:  # noise alone would lead these far astray
        found = objective.descend(best.point, every)
        best = found if found.cost < margin * best.cost else best
    return best


def fit(family: Parameters, names: list[str], bounds: Mapping[str, Any], loss: str) -> Inversion:
    family.free(names)
    objective = Objective(family, names, bounds, loss)
    picks = family.picks
    _, best, converged = _lowest(objective)
    values = family.tidied(objective.values(best), set(names) - set(bounds))
    best = np.array([values[name] for name in objective.names])
    found = errors_at(objective, best)

    def for_each_pick(known: Array) -> Array:
        spread = np.full(len(picks.times), np.nan)
        spread[objective.used] = known
        return spread.reshape(picks.shape)

    residuals = -objective.misfits(best) * objective.sigma
    if shadowed := int(np.isnan(residuals).sum()):
        warn(f"{shadowed} of {len(residuals)} picks lie in cusps of SV, and have no fitted time")
    if reason := complaint(objective, best):
        warn(f"this is a poor fit, and its errors do not hold: {reason}")
    statics = {}
    if objective.statics.rank:
        slopes = objective.in_errors(family.derivatives(values, objective.names)) * found.linear
        statics = objective.statics.fields(
            objective.delays(best), slopes, found.correlation, found.scatter
        )
    return Inversion(
        model=family.model(values),
        names=tuple(objective.names),
        values=best,
        errors=found.errors,
        correlation=found.correlation,
        unresolved=tuple(np.compress(found.loose, objective.names).tolist()),
        predicted=for_each_pick(objective.observed - residuals),
        residuals=for_each_pick(residuals),
        rms=np.sqrt(np.nanmean(residuals**2)),
        shadowed=shadowed,
        most_shadowed=objective.most_shadowed,
        converged=converged,
        _linear_errors=found.linear,
        status="poor_fit" if reason else "ok",
        **{name: for_each_pick(each) for name, each in statics.items()},
    )


@labelled()
def invert(
    model: Medium | Layers | FaultZone,
    sources: ArrayLike,
    receivers: ArrayLike,
    times: ArrayLike,
    *,
    wave: Any = "P",
    errors: ArrayLike | None = None,
    parameters: Sequence[str] | None = None,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    loss: str = "linear",
    workers: int = 1,
) -> Inversion:
    r"""Fit a rock, layers or a fault zone to first arrivals, starting from `model`.

    Parameters
    ----------
    model : Medium, Layers or FaultZone
        The start. What is not fitted keeps its value.
    sources, receivers, times, wave, errors : array_like
        They broadcast together, to one entry for each pick. For a matrix of times, give
        ``sources[:, None]``. NaN is no pick. `wave` is "P", "SV", "SH", or "SV-SH" for a delay.
        `errors` are seconds, and weight the picks.
    parameters : sequence of str, optional
        For a `Medium`, any of "vp", "vs", "epsilon", "delta", "gamma", "axis_trend" and
        "axis_plunge". For `Layers`, those with a layer's number from the top, as in "vp_1", and
        "gradient_1", "top_2" and so on. A name with no number stands for every layer's own value,
        except that the layers then share one axis. By default, the speeds and Thomsen's parameters
        that the picked waves feel.

        For a `FaultZone`, "vp" and "vs" of the host; the profile's own, such as "peak" and "width";
        "dip_direction" and "dip", which turn the fault about its origin; and "offset", which moves
        it along its normal. By default, the host and the profile without its background.

        For all, "source_statics" and "receiver_statics" add a delay for each place and wave.
        "common_static" adds one for all picks, such as a trigger's, as the sources' static.
    bounds : dict, optional
        (low, high) by name.
    loss : str, default: "linear"
        Or SciPy's robust "soft_l1", "huber" or "cauchy", which set in at two errors.
    workers : int, default: 1
        Threads; -1 for every core.

    Returns
    -------
    Inversion
        A model that does not explain the picks also draws a warning.

    Notes
    -----
    The times :math:`T_i` of `first_arrivals` are fitted by least squares, after Leary, Li & Aki
    (1987):

    .. math:: \chi^2 = \sum_i (t_i - T_i)^2 / \sigma_i^2

    The errors are linearised, and take the model to be of the right kind. A fit is called poor if
    the residuals are significantly over 1.5 times the picks' errors, or if those of neighbouring
    picks are alike, which needs no stated errors.

    Examples
    --------
    >>> shale = Medium.from_thomsen(3000, 1500, 2400, epsilon=0.2, delta=0.1)
    >>> well = np.outer(np.linspace(0, 200, 9), [0, 0, 1])
    >>> sources, receivers = well[:, None], well + [80, 0, 0]
    >>> from anisotropy import rays
    >>> times = rays.first_arrivals(shale, sources, receivers, paired=True).time
    >>> start = Medium.isotropic(3300, 1500, 2400)
    >>> invert(start, sources, receivers, times).values.round(2).tolist()
    [3000.0, 0.2, 0.1]
    """
    picks = Picks.checked(sources, receivers, times, wave, errors)
    family = family_of(model, picks, thread_count(workers))
    return fit(family, *chosen_parameters(family, parameters, bounds), loss)
