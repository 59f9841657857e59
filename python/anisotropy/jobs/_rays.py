"""From a model file and tables of points to travel times, or from picks to a fitted model."""

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import plot
from .. import rays as tracing
from .._arguments import Array
from .._errors import InputError
from .._warnings import warn
from ..io._account import Columns, Inputs
from ..io._output.folder import claimed
from ..io._tables.models import UNITS, read_model, zone_text
from ..io._tables.points import Points, read_points, read_times, rows_by_name, travel_times
from ..io._tables.table import Table
from ._options import Out, repeated, source
from ._report import Report, finished

_FIT_RESULTS = [
    "parameters.csv",
    "correlations.csv",
    "residuals.csv",
    "profiles.csv",
    "fitted_model.toml",
]


def _times(
    model: Any, sources: Points, receivers: Points, wave: str, **options: Any
) -> pd.DataFrame:
    found = tracing.travel_times(model, sources.places, receivers.places, wave=wave, **options)
    time, turns, drift = (np.atleast_3d(each) for each in (found.time, found.turns, found.drift))
    s, r, branch = np.nonzero(~np.isnan(time) | (np.arange(time.shape[2]) == 0))
    names = {
        "source": np.array(sources.names)[s],
        "receiver": np.array(receivers.names)[r],
        "wave": wave,
    }
    rest = {"branch": branch + 1, "status": found.status[s, r], "time_s": time[s, r, branch]}
    rest |= {"turns": turns[s, r, branch], "drift": drift[s, r, branch]}
    return pd.DataFrame(names | rest | _places(sources.places[s], receivers.places[r]))


def _places(sources: Array, receivers: Array) -> dict[str, Array]:
    ends = {"source": sources, "receiver": receivers}
    return {
        f"{end}_{axis}_m": points[:, i]
        for end, points in ends.items()
        for i, axis in enumerate(("north", "east", "depth"))
    }


def _fit(
    report: Report,
    model: Any,
    sources: Points,
    receivers: Points,
    table: Table,
    compare: bool,
    **options: Any,
) -> tracing.FaultZone:
    times = travel_times(table)
    start = sources.places[rows_by_name(table, "source", sources.names, "the table of sources")]
    end = receivers.places[
        rows_by_name(table, "receiver", receivers.names, "the table of receivers")
    ]
    speed = np.linalg.norm(end - start, axis=1) / np.abs(times).clip(1e-12)
    if np.nanmedian(np.append(speed, 0)) < 20:
        raise InputError(
            f"the times of {table.source} are too long to be seconds: name the column time_ms"
        )
    errors = table["time_error"] if np.isfinite(table["time_error"]).any() else None
    arguments = model, start, end, times
    options |= {"wave": np.array(table["wave"]), "errors": errors}
    plain = {name + unit: name for name, unit in UNITS.items()}
    if options["parameters"]:
        options["parameters"] = [plain.get(name, name) for name in options["parameters"]]
    if options["bounds"]:
        options["bounds"] = {plain.get(name, name): b for name, b in options["bounds"].items()}
    fit = tracing.invert(*arguments, **options)
    labels = [name + UNITS.get(name, "") for name in fit.names]
    report.tables["parameters"] = fit.to_frame().assign(parameter=labels)
    report.tables["correlations"] = pd.DataFrame(fit.correlation, labels, labels).reset_index(
        names="parameter"
    )
    status = np.select([np.isnan(times), np.isnan(fit.predicted)], ["no_pick", "shadow"], "ok")
    columns = {name: table[name] for name in ("source", "receiver", "wave")} | {
        "status": status,
        "time_s": times,
    }
    columns |= {
        "error_s": table["time_error"],
        "predicted_s": fit.predicted,
        "residual_s": fit.residuals,
    }
    report.tables["residuals"] = pd.DataFrame(columns | _places(start, end))
    if compare:
        report.tables["comparison"] = tracing.compare(*arguments, **options).to_frame()
    across = fit.model.distance(np.vstack([start, end]))
    profiles = fit.profiles(np.linspace(across.min() - 20, across.max() + 20, 301))
    report.tables["profiles"] = profiles
    report.figures["profiles"] = functools.partial(plot.fault_profiles, profiles)
    report.texts["fitted_model.toml"] = zone_text(fit.model)
    report.notes.append(
        f"the rms residual is {1e3 * fit.rms:.3f} ms, with {fit.shadowed} picks in shadow "
        f"({fit.most_shadowed} at most on the way)"
    )
    report.notes += [f"the picks do not resolve {', '.join(fit.unresolved)}"] * bool(fit.unresolved)
    report.notes += ["the fit ran out of steps: start it again from fitted_model.toml"] * (
        not fit.converged
    )
    return fit.model


def _bounds(given: Any) -> dict[str, Any]:
    if isinstance(given, Mapping):
        return dict(given)
    try:
        parts = [str(text).replace("=", ":").split(":") for text in repeated(given)]
        return {name: (float(low), float(high)) for name, low, high in parts}
    except ValueError:
        texts = " ".join(map(str, repeated(given)))
        raise InputError(f"--bound must look like peak=0:0.07, not {texts}") from None


def _doubt_datum(sources: Points, receivers: Points) -> None:
    if sources.by_elevation != receivers.by_elevation:
        warn(
            "one table of points gives elevations and the other depths, and both are taken from "
            "one datum. If they are, give depths in both"
        )


def _add_times(
    report: Report, model: Any, sources: Points, receivers: Points, waves: list[str], **options: Any
) -> None:
    times = pd.concat(_times(model, sources, receivers, wave, **options) for wave in waves)
    report.tables["times"] = times
    report.figures["times"] = functools.partial(
        plot.ray_times, times, report.tables.get("residuals")
    )
    report.figures["section"] = functools.partial(
        plot.ray_section, model, sources.places, receivers.places, waves=waves
    )


def rays(
    model: Any,
    *,
    sources: Any,
    receivers: Any,
    out: Out = None,
    picks: Any = None,
    wave: str | Sequence[str] | None = None,
    arrivals: str = "first",
    frequency: float | None = None,
    parameters: str | Sequence[str] | None = None,
    bound: Mapping[str, tuple[float, float]] | Sequence[str] | None = None,
    loss: str = "linear",
    compare: bool = False,
    columns: Columns = None,
    figures: bool = True,
    workers: int = 1,
) -> Report:
    """Trace rays through a model, or fit it to picks, as ``anisotropy rays`` does.

    Parameters
    ----------
    model : path or model
        A TOML file, or a `Medium`, `rays.FaultZone` or `rays.Grid`.
    sources, receivers : path or DataFrame
        Names, with north, east and depth.
    picks : path or DataFrame, optional
        Source, receiver, wave, time and error. With them, the model is fitted.
    wave : str or list of str, optional
        Of "P", "SV" and "SH"; all three by default.
    arrivals, frequency
        As in `rays.travel_times`.
    parameters, bound, loss
        As in `rays.invert`. A bound may also be text, such as "peak=0:0.07".
    compare : bool, default: False
        Ranks the classes of model too.
    columns : dict or list of str, optional
        The column for a role, as ``{"depth_ft": "Teufe"}`` or ``["depth_ft=Teufe"]``.
    out : path, optional
        A folder for the results. Without it, nothing is written.
    figures : bool, default: True
        Whether the figures are written to `out` too.
    workers : int, default: 1
        Threads; -1 for every core.

    Returns
    -------
    Report
        With the table "times". A fit adds "parameters", "correlations", "residuals" and
        "profiles", and the text "fitted_model.toml".
    """
    names = " ".join(map(str, repeated(parameters))).replace(",", " ").split()
    waves = list(dict.fromkeys(map(str, repeated(wave) or ["P", "SV", "SH"])))
    fitting: dict[str, Any] = {"parameters": names or None, "bounds": _bounds(bound), "loss": loss}
    if picks is None and (compare or names or fitting["bounds"]):
        raise InputError("--parameters, --bound and --compare need --picks")
    settings = {
        "model": source(model),
        "sources": source(sources),
        "receivers": source(receivers),
        "picks": source(picks),
        "waves": waves,
        "arrivals": arrivals,
        "frequency": frequency,
        "compare": compare,
        **fitting,
    }
    results = ["times.csv"] + ([] if picks is None else _FIT_RESULTS)
    inputs = Inputs(columns)
    with claimed(out, "rays", results, settings) as folder:
        report = Report()
        if isinstance(settings["model"], Path):
            model = read_model(model)
            inputs.add("model", settings["model"], "TOML")
        ends = read_points(sources, "source", inputs), read_points(receivers, "receiver", inputs)
        _doubt_datum(*ends)
        table = None if picks is None else read_times(picks, ends[0].names, inputs)
        inputs.require_served()
        if table is not None:
            model = _fit(report, model, *ends, table, compare, workers=workers, **fitting)
        _add_times(
            report, model, *ends, waves, arrivals=arrivals, frequency=frequency, workers=workers
        )
        return finished(report, folder, settings, figures, inputs)
