"""Fitting a fault zone to picks."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, floats, texts, thread_count
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Duration,
    Floats,
    Result,
    Seconds,
)
from .._warnings import warn
from ._descent import EDGES, Minimum, Objective, size
from ._fault import FaultZone
from ._model import squared_speeds
from ._problem import PLACING, Picks, model_of, nudged, values_of, zone_of
from ._shapes import FixedRays

if TYPE_CHECKING:
    import pandas as pd

# The share of its size beyond which an error leaves a parameter unresolved.
_LOOSE = 0.2
_BENT = 1.5


class Inversion(Result):
    """The fault zone that best fits the picks.

    Attributes
    ----------
    model : that zone.
    names, values, errors, correlation : the fitted parameters. Errors are linearised standard
        errors, from the picks' own errors or from their scatter, whichever is larger. Where a
        `Composite`'s edge is fitted, they are widened to the spread of 32 refits with fresh noise.
    unresolved : names whose error is over a fifth of their value (for an angle, 10 degrees; for
        `offset`, a fifth of the zone's width), that ended on a bound, or across whose error the
        times are far from linear. A `Composite`'s width and edges are named together, if the
        error of any is over a tenth.
    predicted, residuals : for each pick, NaN in shadow. Residuals are observed less predicted.
    rms : of the residuals.
    shadowed, most_shadowed : picks that no ray reaches, at the end and in any trial on the way.
    converged : False if the fit ran out of steps.
    """

    _batch_field = "rms"
    _summary = ("rms", "unresolved", "shadowed", "converged")

    model: FaultZone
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

    def to_frame(self) -> "pd.DataFrame":
        """A table with one row for each parameter."""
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
        """Crack density, and P and SV velocity along the fault, with errors, at these distances."""
        import pandas as pd

        where, values = floats("distances", distances).ravel(), values_of(self.model)

        def curves(values: Mapping[str, float]) -> Array:
            model = model_of(self.model, values, checked=False)
            shifted = where - values["offset"]
            speeds = [
                np.sqrt(squared_speeds(model.moduli(shifted), wave, 0)) for wave in ("P", "SV")
            ]
            return np.array([model.profile(shifted), *speeds])

        steps = [nudged(values, name) for name in self.names]
        slopes = (
            np.stack([(curves(high) - curves(low)) / gap for low, high, gap in steps], axis=-1)
            * self._linear_errors
        )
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
            {"distance_m": where} | dict(zip(names, [*curves(values), *errors], strict=True))
        )


def chosen_parameters(
    zone: FaultZone, parameters: Any, bounds: Any
) -> tuple[list[str], Mapping[str, Any]]:
    if not isinstance(bounds, Mapping | None):
        raise InputError(f"bounds must be a dict of (low, high) by name, not {bounds!r:.60}")
    if parameters is None:
        parameters = [n for n in values_of(zone) if n not in (*PLACING, "background", "rounding")]
    return texts("parameters", parameters).ravel().tolist(), bounds or {}


def _covariance(jacobian: Array, sizes: Array) -> Array:
    _, values, axes = np.linalg.svd(jacobian * sizes, full_matrices=False)
    # What the picks do not feel at all gets a huge error, and not a division by zero.
    spread = axes.T / np.maximum(values, 1e-9 * values[0] + 1e-100) * sizes[:, None]
    return spread @ spread.T


def _errors(objective: Objective, off: Array, slopes: Array) -> tuple[Array, Array, float]:
    """Standard errors, their correlation, and the factor by which the picks' variance grew."""
    if objective.loss == "linear":
        scatter = np.sum(off**2) / max(len(off) - len(objective.names), 1)
    else:
        scatter = (1.4826 * np.median(np.abs(off))) ** 2
        # Picks far off hardly steer the fit, and so add no knowledge.
        slopes = slopes * (np.abs(off) < 4 * max(scatter, 1) ** 0.5)[:, None] / 1.05
    covariance = _covariance(slopes, objective.sizes)
    errors = np.sqrt(np.diag(covariance))
    scatter = scatter if objective.picks.errors is None else max(scatter, 1)
    return errors * np.sqrt(scatter), covariance / np.outer(errors, errors), scatter


def _is_linear(objective: Objective, best: Array, off: Array, slopes: Array, step: Array) -> bool:
    """Whether χ² grows over a step as the derivatives foretell."""
    room = np.where(step > 0, objective.limits[1] - best, best - objective.limits[0])
    step = step / max(1, np.max(1.5 * np.abs(step) / (room + 1e-300)))  # well inside the bounds
    moved = (objective.residuals(best + step) - off)[~np.isnan(off)]
    return bool(1 / _BENT < np.sum(moved**2) / max(np.sum((slopes @ step) ** 2), 1e-300) < _BENT)


def _best_shape(objective: Objective) -> Minimum:
    """An edge that strays into the Gaussian's tail changes no time, and so never comes back. So the
    core's shape is freed last, and each step of it is the best of many with the rays held fixed."""
    bulk = [n for n in objective.names if n not in (*EDGES, "width") and "gradient" not in n]
    point = objective.descend(objective.first, bulk, 1e-2).point if bulk else objective.first
    best = Minimum(np.inf, point, False)
    for _ in range(4):
        found = objective.descend(FixedRays(objective, best.point).best(), objective.names, 1e-4)
        if found.cost == best.cost == np.inf:
            found = objective.descend(point, objective.names)
        gain, best = best.cost - found.cost, min(best, found, key=lambda each: each.cost)
        if gain < 2:
            break
    return best


def fit(
    zone: FaultZone,
    picks: Picks,
    names: list[str],
    bounds: Mapping[str, Any],
    loss: str,
    threads: int,
) -> Inversion:
    objective = Objective(zone, picks, names, bounds, loss, threads)
    edged = any(name in EDGES for name in names)
    _, best, converged = (
        _best_shape(objective) if edged else objective.descend(objective.first, names)
    )
    values, off = objective.values(best), objective.misfits(best)
    predicted, lit = objective.predict(tuple(best)).times, ~np.isnan(off)
    slopes = objective.jacobian(best, names)[lit]
    linear, correlation, scatter = _errors(objective, off[lit], slopes)
    errors = np.maximum(linear, FixedRays(objective, best).spread(scatter**0.5) if edged else 0)
    loose = errors > _LOOSE * np.array([size(name, values) for name in names])
    loose |= (np.abs(best - objective.limits) < 1e-3 * errors).any(axis=0)
    # A core's width and edges trade against each other. Near the threshold, the fits that passed it
    # would be those that noise had pushed wide, so they pass together and with room to spare.
    core = np.isin(names, (*EDGES, "width")) & edged
    loose[core] |= (errors > _LOOSE / 2 * np.abs(best))[core].any()
    for index in () if edged else np.flatnonzero(~loose):  # the refits have tried that
        step = 2 * errors * correlation[index]
        loose[index] = not all(
            _is_linear(objective, best, off, slopes, way * step) for way in (1, -1)
        )
    if shadowed := int((~lit).sum()):
        warn(f"{shadowed} of {len(lit)} picks lie in the fitted model's shadows")
    return Inversion(
        model=zone_of(zone, values),
        names=tuple(names),
        values=best,
        errors=errors,
        correlation=correlation,
        unresolved=tuple(name for name, out in zip(names, loose, strict=True) if out),
        predicted=predicted.reshape(picks.shape),
        residuals=(picks.times - predicted).reshape(picks.shape),
        rms=np.sqrt(np.nanmean((picks.times - predicted) ** 2)),
        shadowed=shadowed,
        most_shadowed=objective.most_shadowed,
        converged=converged,
        _linear_errors=linear,
    )


def require_zone(model: Any) -> FaultZone:
    if not isinstance(model, FaultZone):
        raise InputError(f"the model to fit must be a FaultZone, not {model!r:.60}")
    return model


@labelled()
def invert(
    model: FaultZone,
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
    """Fits a fault zone's parameters to first arrivals, starting from `model`.

    A pick that a trial leaves in shadow costs at least as much as the worst pick of the start or
    of that trial, so that hiding picks never improves the fit.

    Parameters
    ----------
    sources, receivers, times, wave, errors : broadcast together, to one entry for each pick. For a
        matrix of times, give ``sources[:, None]``. NaN is no pick. `wave` is "P", "SV", "SH", or
        "SV-SH" for a delay. `errors` are seconds, and weight the picks.
    parameters : any of "vp" and "vs" of the host; the profile's own, such as "peak" and "width";
        "dip_direction" and "dip", which turn the fault about its origin; and "offset", which
        moves it along its normal. By default, the host and the profile without its background.
    bounds : (low, high) by name.
    loss : "linear", or SciPy's robust "soft_l1", "huber" or "cauchy", from two errors on.
    """
    zone, picks = require_zone(model), Picks.checked(sources, receivers, times, wave, errors)
    return fit(
        zone, picks, *chosen_parameters(zone, parameters, bounds), loss, thread_count(workers)
    )
