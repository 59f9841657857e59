"""The tables, figures and words of a model that is fitted to picks."""

import functools
import re
from typing import Any

import numpy as np
import pandas as pd

from .. import plot
from .. import rays as tracing
from .._warnings import warn
from ..io._tables.models import UNITS, model_text
from ..io._tables.paths import Paths
from ..rays._layer_parameters import kind_of
from ._ray_times import place_columns
from ._report import Report

# A difference of the Bayesian information criterion that is decisive.
_DECISIVE = 10


def _without_unit(label: str) -> str:
    """Names may be given as parameters.csv spells them."""
    name = re.sub(r"_(m_s|per_m|per_s|deg|m)$", "", label)
    return name if name + UNITS.get(kind_of(name), "") == label else label


def _residuals(paths: Paths, fit: tracing.Inversion) -> pd.DataFrame:
    columns = {
        "source": paths.sources.names,
        "receiver": paths.receivers.names,
        "wave": paths.waves,
        "status": np.select(
            [np.isnan(paths.times), np.isnan(fit.predicted)], ["no_pick", "cusp"], "ok"
        ),
        "time_s": paths.times,
        "error_s": paths.errors,
        "predicted_s": fit.predicted,
        "residual_s": fit.residuals,
    }
    table = pd.DataFrame(columns | place_columns(paths.sources.places, paths.receivers.places))
    if np.ndim(fit.source_statics) or np.ndim(fit.receiver_statics):
        table["static_s"] = np.nan_to_num(fit.source_statics) + np.nan_to_num(fit.receiver_statics)
    return table


def _statics(paths: Paths, fit: tracing.Inversion) -> pd.DataFrame:
    tables = [
        pd.DataFrame(
            {"end": end, "name": points.names, "wave": paths.waves}
            | {"static_s": statics, "static_error_s": errors}
            | dict(zip(("north_m", "east_m", "depth_m"), points.places.T, strict=True))
        )
        for end, points, statics, errors in (
            ("source", paths.sources, fit.source_statics, fit.source_static_errors),
            ("receiver", paths.receivers, fit.receiver_statics, fit.receiver_static_errors),
        )
    ]
    return pd.concat(tables).dropna(subset="static_s").drop_duplicates()


def _verdict(ranking: tracing.Comparison) -> str:
    isotropic = np.array([name.split()[-1] == "isotropic" for name in ranking.names])
    lead = ranking.score[isotropic].min() - ranking.score[~isotropic].min()
    rival = ranking.fits[np.argmin(isotropic)]
    if lead <= _DECISIVE and rival.status != "ok":
        return "No model fits, so that these picks cannot say whether anisotropy is needed."
    felt = [name for name in rival.names if kind_of(name) in ("epsilon", "delta", "gamma")]
    if lead <= _DECISIVE and felt and set(felt) <= set(rival.unresolved):
        return "An isotropic model does as well, but these picks could hardly show anisotropy."
    if lead <= _DECISIVE:
        return "Anisotropy is not needed: an isotropic model does as well."
    if ranking.fits[0].status != "ok":
        return (
            f"Anisotropy improves the score by {lead:.0f}, but no model fits: it may stand in for "
            "layers, a gradient or statics."
        )
    return f"Anisotropy is needed: it improves the score by {lead:.0f}."


def _doubt_datum(model: Any, paths: Paths) -> None:
    if not isinstance(model, tracing.Layers):
        return
    ends = paths.sources.places, paths.receivers.places
    above = model.tops[0] - np.maximum(ends[0][:, 2], ends[1][:, 2]).max()
    if above > 0.1 * np.linalg.norm(ends[1] - ends[0], axis=1).max():
        warn(
            f"every point lies {above:.0f} m or more above the first layer's top. A height is a "
            "negative depth: give the layers' top_m on the same datum"
        )


def add_fit(report: Report, model: Any, paths: Paths, compare: bool, **options: Any) -> Any:
    """Fits the model, and gives the fitted one. `options` are those of `rays.invert`."""
    _doubt_datum(model, paths)
    arguments = model, paths.sources.places, paths.receivers.places, paths.times
    options["wave"] = paths.waves
    options["errors"] = paths.errors if np.isfinite(paths.errors).any() else None
    options["parameters"] = options["parameters"] and list(
        map(_without_unit, options["parameters"])
    )
    options["bounds"] = {_without_unit(str(name)): pair for name, pair in options["bounds"].items()}
    fit = tracing.invert(*arguments, **options)
    labels = [name + UNITS.get(kind_of(name), "") for name in fit.names]
    correlations = pd.DataFrame(fit.correlation, labels, labels)
    report.tables["parameters"] = fit.to_frame().assign(parameter=labels, status=fit.status)
    report.tables["correlations"] = correlations.reset_index(names="parameter")
    report.tables["residuals"] = _residuals(paths, fit)
    report.figures["picks"] = functools.partial(plot.pick_fit, report.tables["residuals"])
    if "static_s" in report.tables["residuals"]:
        report.tables["statics"] = _statics(paths, fit)
    if compare:
        ranking = tracing.compare(*arguments, **options)
        report.tables["comparison"] = ranking.to_frame()
        report.summary.append(_verdict(ranking))
    if isinstance(fit.model, tracing.FaultZone):
        across = fit.model.distance(np.vstack(arguments[1:3]))
        profiles = fit.profiles(np.linspace(across.min() - 20, across.max() + 20, 301))
        report.tables["profiles"] = profiles
        report.figures["profiles"] = functools.partial(plot.fault_profiles, profiles)
    report.texts["fitted_model.toml"] = model_text(fit.model)
    report.notes.append(
        f"the rms residual of {np.isfinite(fit.residuals).sum()} picks is {1e3 * fit.rms:.3g} ms"
    )
    if fit.status != "ok":
        report.summary.append("This is a poor fit: do not rely on its values or their errors.")
    if fit.unresolved:
        report.notes.append(f"the picks do not resolve {', '.join(fit.unresolved)}")
    if {"axis_trend", "axis_plunge"} <= {kind_of(name) for name in fit.unresolved}:
        report.notes.append(
            "paths in one plane cannot fix both of the axis's angles, and that widens the other "
            "errors: set axis_trend_deg to the survey's azimuth, and fit axis_plunge alone"
        )
    if not fit.converged:
        report.notes.append("the fit ran out of steps: start it again from fitted_model.toml")
    return fit.model
