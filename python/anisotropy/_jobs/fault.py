"""From a model file and tables of points to travel times, or from picks to a fitted model."""

import functools
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import plot, rays
from .._arguments import Array
from ..io._models import UNITS, read_ray_model, zone_text
from ..io._points import read_points, read_times, rows_by_name
from .report import Report

Points = tuple[list[str], Array]


def _times(
    model: Any, sources: Points, receivers: Points, wave: str, **options: Any
) -> pd.DataFrame:
    found = rays.travel_times(model, sources[1], receivers[1], wave=wave, **options)
    time, turns, drift = (np.atleast_3d(each) for each in (found.time, found.turns, found.drift))
    s, r, branch = np.nonzero(~np.isnan(time) | (np.arange(time.shape[2]) == 0))
    names = {"source": np.array(sources[0])[s], "receiver": np.array(receivers[0])[r], "wave": wave}
    rest = {"branch": branch + 1, "status": found.status[s, r], "time_s": time[s, r, branch]}
    rest |= {"turns": turns[s, r, branch], "drift": drift[s, r, branch]}
    return pd.DataFrame(names | rest | _places(sources[1][s], receivers[1][r]))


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
    picks: Path,
    compare: bool,
    **options: Any,
) -> rays.FaultZone:
    table = read_times(picks)
    start = sources[1][rows_by_name(table, "source", sources[0], "the table of sources")]
    end = receivers[1][rows_by_name(table, "receiver", receivers[0], "the table of receivers")]
    speed = np.linalg.norm(end - start, axis=1) / np.abs(table["time"]).clip(1e-12)
    if np.nanmedian(np.append(speed, 0)) < 20:
        raise ValueError(
            f"the times of {picks} are too long to be seconds: name the column time_ms"
        )
    errors = table["error"] if np.isfinite(table.numbers("error")).any() else None
    arguments = model, start, end, table["time"]
    options |= {"wave": np.array(table["wave"]), "errors": errors}
    plain = {name + unit: name for name, unit in UNITS.items()}
    if options["parameters"]:
        options["parameters"] = [plain.get(name, name) for name in options["parameters"]]
    if options["bounds"]:
        options["bounds"] = {plain.get(name, name): b for name, b in options["bounds"].items()}
    fit = rays.invert(*arguments, **options)
    labels = [name + UNITS.get(name, "") for name in fit.names]
    report.tables["parameters"] = fit.to_frame().assign(parameter=labels)
    report.tables["correlations"] = pd.DataFrame(fit.correlation, labels, labels).reset_index(
        names="parameter"
    )
    status = np.select(
        [np.isnan(table["time"]), np.isnan(fit.predicted)], ["no_pick", "shadow"], "ok"
    )
    columns = {name: table[name] for name in ("source", "receiver", "wave")} | {
        "status": status,
        "time_s": table["time"],
    }
    columns |= {
        "error_s": table.numbers("error"),
        "predicted_s": fit.predicted,
        "residual_s": fit.residuals,
    }
    report.tables["residuals"] = pd.DataFrame(columns | _places(start, end))
    if compare:
        report.tables["comparison"] = rays.compare(*arguments, **options).to_frame()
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


def analyse(
    model_file: Path,
    source_file: Path,
    receiver_file: Path,
    *,
    picks: Path | None,
    waves: list[str],
    arrivals: str,
    frequency: float | None,
    compare: bool,
    workers: int,
    **fitting: Any,
) -> Report:
    model, report = read_ray_model(model_file), Report()
    sources, receivers = read_points(source_file, "source"), read_points(receiver_file, "receiver")
    if picks:
        model = _fit(report, model, sources, receivers, picks, compare, workers=workers, **fitting)
    elif compare or fitting["parameters"] or fitting["bounds"]:
        raise ValueError("--parameters, --bound and --compare need --picks")
    options = {"arrivals": arrivals, "frequency": frequency, "workers": workers}
    times = pd.concat(_times(model, sources, receivers, wave, **options) for wave in waves)
    report.tables["times"] = times
    report.figures["times"] = functools.partial(
        plot.ray_times, times, report.tables.get("residuals")
    )
    report.figures["section"] = functools.partial(
        plot.ray_section, model, sources[1], receivers[1], waves=waves
    )
    return report
