"""Fitting a fault zone to picks."""

import functools
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, choice, floats, pair, thread_count
from .._result import Result, Seconds, Values
from ._fault import FaultZone
from ._model import squared_speeds
from ._problem import BOUNDS, PLACING, Picks, Prediction, model_of, nudged, values_of, zone_of

if TYPE_CHECKING:
    import pandas as pd

LOSSES = ("linear", "soft_l1", "huber", "cauchy")
# A pick that no ray reaches costs as much as one this many errors off, or as the worst pick seen.
SHADOW_COST = 5.0
# Errors beyond which a parameter is not resolved: in degrees, or as a share of its value.
_LOOSE_ANGLE, _LOOSE_SHARE = 10.0, 0.2
_BENT = 1.5


class Inversion(Result):
    """The fault zone that best fits the picks.

    Attributes
    ----------
    model : that zone.
    names, values, errors, correlation : the fitted parameters. Errors are linearised standard
        errors, from the picks' own errors or from their scatter, whichever is larger.
    unresolved : names whose error is over a fifth of their value (for an angle, 10 degrees; for
        `offset`, a fifth of the zone's width), that ended on a bound, or across whose error the
        times are far from linear. So are a `Composite`'s peak, width and edges when width and an
        edge are both fitted. Their errors are no guide.
    predicted, residuals : for each pick, NaN in shadow. Residuals are observed less predicted.
    rms : of the residuals.
    shadowed, most_shadowed : picks that no ray reaches, at the end and in any trial on the way.
    converged : False if the fit ran out of steps.
    """

    _batch_field = "rms"
    _summary = ("rms", "unresolved", "shadowed", "converged")

    model: FaultZone
    names: tuple[str, ...]
    values: Values
    errors: Values
    correlation: Values
    unresolved: tuple[str, ...]
    predicted: Seconds
    residuals: Seconds
    rms: Seconds
    shadowed: int
    most_shadowed: int
    converged: bool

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
            * self.errors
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


def default_parameters(zone: FaultZone) -> list[str]:
    return [name for name in values_of(zone) if name not in (*PLACING, "background", "rounding")]


def _limits(start: dict[str, float], names: list[str], bounds: Mapping[str, Any]) -> Array:
    for name in [*names, *bounds]:
        choice("a parameter", name, start)
    if not names or len(set(names)) < len(names):
        raise ValueError(f"parameters must name each one once, not {names}")
    limits = []
    for name in names:
        low, high = pair(f"the bounds of {name}", bounds.get(name, BOUNDS[name]), "(low, high)")
        low, high = max(low, BOUNDS[name][0]), min(high, BOUNDS[name][1])
        if not (low <= start[name] <= high and low < high):
            raise ValueError(
                f"{name} starts at {start[name]:g}, outside its bounds {low:g} to {high:g}"
            )
        limits.append((low, high))
    return np.array(limits).T


def _size(name: str, values: Mapping[str, float]) -> float:
    """The change in a parameter that counts as large."""
    if name in ("dip", "dip_direction"):
        return _LOOSE_ANGLE / _LOOSE_SHARE
    if name == "offset":
        return values.get("width", 50.0)
    return max(abs(values[name]), 1e-5 if "gradient" in name else 5e-3)


def _covariance(jacobian: Array, sizes: Array) -> Array:
    _, values, axes = np.linalg.svd(jacobian * sizes, full_matrices=False)
    # What the picks do not feel at all gets a huge error, and not a division by zero.
    spread = axes.T / np.maximum(values, 1e-9 * values[0] + 1e-100) * sizes[:, None]
    return spread @ spread.T


def fit(
    zone: FaultZone,
    picks: Picks,
    names: list[str],
    bounds: Mapping[str, Any],
    loss: str,
    threads: int,
) -> Inversion:
    from scipy.optimize import least_squares

    start, used = values_of(zone), ~np.isnan(picks.times)
    limits, sizes = _limits(start, names, bounds), np.array([_size(name, start) for name in names])
    choice("loss", loss, LOSSES)
    if used.sum() <= len(names):
        raise ValueError(f"{used.sum()} picks cannot fix {len(names)} parameters")
    if loss != "linear" and picks.errors is None:
        raise ValueError("a robust loss needs the picks' errors, to tell which are far off")
    sigma = 1e-3 if picks.errors is None else picks.errors[used]
    shadows: list[int] = []

    @functools.lru_cache(maxsize=3)
    def predict(point: tuple[float, ...]) -> Prediction:
        found = Prediction(zone, start | dict(zip(names, point, strict=True)), picks, threads)
        shadows.append(int(np.isnan(found.times[used]).sum()))
        return found

    def misfits(point: Array) -> Array:
        return (predict(tuple(point)).times - picks.times)[used] / sigma

    first = np.array([start[name] for name in names])
    if np.isnan(misfits(first)).all():
        raise ValueError("no ray of the starting model reaches any pick")
    worst = max(np.nanmax(np.abs(misfits(first))), SHADOW_COST)

    def residuals(point: Array) -> Array:
        try:
            off = misfits(point)
        except ValueError:  # a trial that cannot be traced is worse than the start
            return np.full(used.sum(), 2 * worst)
        return np.nan_to_num(off, nan=np.nanmax(np.abs(off), initial=worst))

    def jacobian(point: Array) -> Array:
        return predict(tuple(point)).derivatives(names)[used] / np.reshape(sigma, (-1, 1))

    # In units of the sizes, about the start, the first step is a modest one.
    found = least_squares(
        lambda x: residuals(first + (x - 0.1) * sizes),
        np.full(len(names), 0.1),
        lambda x: jacobian(first + (x - 0.1) * sizes) * sizes,
        bounds=(limits - first) / sizes + 0.1,
        loss=loss,
        f_scale=2,
        ftol=1e-6,
        xtol=1e-6,
        max_nfev=100,
    )
    best = first + (found.x - 0.1) * sizes
    values, off = start | dict(zip(names, best.tolist(), strict=True)), misfits(best)
    off, slopes = off[~np.isnan(off)], jacobian(best)[~np.isnan(off)]
    linear = slopes
    scatter = (
        np.sum(off**2) / max(len(off) - len(names), 1)
        if loss == "linear"
        else (1.4826 * np.median(np.abs(off))) ** 2
    )
    if loss != "linear":  # picks far off hardly steer the fit, and so add no knowledge
        slopes = slopes * (np.abs(off) < 4 * max(scatter, 1) ** 0.5)[:, None] / 1.05
    covariance = _covariance(slopes, sizes)
    errors = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(errors, errors)
    errors = errors * np.sqrt(scatter if picks.errors is None else max(scatter, 1))
    loose = errors > _LOOSE_SHARE * np.array([_size(name, values) for name in names])
    loose |= (np.abs(best - limits) < 1e-3 * errors).any(axis=0)
    # A core's width trades against its edges across separate minima, which no local error shows.
    if "width" in names and any(name.endswith("_edge") for name in names):
        loose |= [name in ("peak", "width") or name.endswith("_edge") for name in names]
    predicted = predict(tuple(best)).times

    def rise(step: Array) -> float:
        """The growth of χ² over a step, as a share of what the derivatives foretell."""
        room = np.where(step > 0, limits[1] - best, best - limits[0])
        step = step / max(
            1, np.max(1.5 * np.abs(step) / (room + 1e-300))
        )  # stay well inside the bounds
        moved = residuals(best + step)[~np.isnan(predicted[used])] - off
        return np.sum(moved**2) / max(np.sum((linear @ step) ** 2), 1e-300)

    # An error means nothing where the times are far from linear across it.
    for index in np.flatnonzero(~loose):
        step = 2 * errors * correlation[index]
        loose[index] = not all(1 / _BENT < rise(way * step) < _BENT for way in (1, -1))
    if shadowed := int(np.isnan(predicted[used]).sum()):
        warnings.warn(
            f"{shadowed} of {used.sum()} picks lie in the fitted model's shadows", stacklevel=3
        )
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
        most_shadowed=max(shadows),
        converged=bool(found.success),
    )


def require_zone(model: Any) -> FaultZone:
    if not isinstance(model, FaultZone):
        raise ValueError(f"the model to fit must be a FaultZone, not {model!r:.60}")
    return model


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
    names = default_parameters(zone) if parameters is None else np.atleast_1d(parameters).tolist()
    return fit(zone, picks, names, bounds or {}, loss, thread_count(workers))
