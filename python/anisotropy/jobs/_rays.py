"""From a model file and tables of points to travel times, or from picks to a fitted model."""

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import plot
from .. import rays as tracing
from .._arguments import choice
from .._errors import InputError
from .._warnings import warn
from ..io._account import Columns, Inputs
from ..io._output.folder import claimed
from ..io._tables.models import read_model
from ..io._tables.paths import Paths, is_sgt, read_named, read_paths
from ..io._tables.points import Points, read_points
from ..rays._model import WAVES
from ._options import Out, repeated, source
from ._ray_fit import add_fit
from ._ray_times import every_pair, rows_of, time_table
from ._report import Report, finished

_FIT_RESULTS = ["parameters.csv", "correlations.csv", "residuals.csv", "fitted_model.toml"]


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
            "one end is given by elevations and the other by depths, and both are taken from one "
            "datum. If they are, give depths for both"
        )


def _read(
    sources: Any, receivers: Any, picks: Any, waves: list[str], inputs: Inputs
) -> tuple[Points, Points, Paths | None]:
    """The two lists of points, and the picks. With no tables, the points are their ends."""
    wave = waves[0] if len(waves) == 1 else "P"
    if sources is None:
        paths = read_paths(picks, wave, inputs)
        return paths.sources, paths.receivers, paths
    ends = read_points(sources, "source", inputs), read_points(receivers, "receiver", inputs)
    return *ends, None if picks is None else read_named(picks, *ends, inputs)


def _picked_pairs(paths: Paths) -> tuple[Points, Points]:
    both = np.hstack([paths.sources.places, paths.receivers.places])
    rows = np.sort(np.unique(both, axis=0, return_index=True)[1])
    return rows_of(paths.sources, rows), rows_of(paths.receivers, rows)


def _note_edges(report: Report, times: list[pd.DataFrame]) -> None:
    if count := sum(table.pop("at_edge").sum() for table in times):
        report.notes.append(
            f"{count} first arrivals run along the grid's edge. That is right at the ground's "
            "surface, and elsewhere a larger grid would give earlier times"
        )


def rays(
    model: Any,
    *,
    sources: Any = None,
    receivers: Any = None,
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
    figure_format: str = "png",
) -> Report:
    """Find first arrivals in a model, or fit it to picks, as ``anisotropy rays`` does.

    Parameters
    ----------
    model : path or model
        A TOML file, or a `Medium`, `rays.Layers`, `rays.FaultZone` or `rays.Grid`.
    sources, receivers : path or DataFrame, optional
        Names, with north, east and depth. They are not needed where the picks hold both ends.
    picks : path or DataFrame, optional
        With them, the model is fitted. Each row has a time, and either the names of a source and
        a receiver, with the wave, or their places. A pyGIMLi .sgt file serves too.
    wave : str or list of str, optional
        Of "P", "SV" and "SH". By default all three, or those of picks that hold both ends. If such
        picks name no wave, they are of this one, or else P.
    arrivals : {"first", "all"}, default: "first"
        "all" adds the later rays of `rays.travel_times`.
    frequency : float, optional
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
    figure_format : {"png", "pdf", "svg"}, default: "png"
        The format of the figures that are written.
    workers : int, default: 1
        Threads; -1 for every core.

    Returns
    -------
    Report
        With the table "times". A fit adds "parameters", "correlations" and "residuals", the text
        "fitted_model.toml", and where they apply "statics", "comparison" and "profiles".
    """
    names = " ".join(map(str, repeated(parameters))).replace(",", " ").split()
    waves = list(dict.fromkeys(map(str, repeated(wave))))
    fitting: dict[str, Any] = {"parameters": names or None, "bounds": _bounds(bound), "loss": loss}
    for each in waves:
        choice("wave", each, WAVES)
    if picks is None and (compare or names or fitting["bounds"]):
        raise InputError("--parameters, --bound and --compare need --picks")
    alone = sources is None
    if alone != (receivers is None) or (alone and picks is None):
        raise InputError("give --sources and --receivers, or --picks with both ends in each row")
    if is_sgt(picks) and not alone:
        raise InputError(f"{picks} holds its own points: leave out --sources and --receivers")
    settings = {
        "model": source(model),
        "sources": source(sources),
        "receivers": source(receivers),
        "picks": source(picks),
        "waves": waves or list(WAVES),
        "arrivals": arrivals,
        "frequency": frequency,
        "compare": compare,
        **fitting,
    }
    results = ["times.csv"] + ([] if picks is None else _FIT_RESULTS)
    inputs = Inputs(columns)
    with claimed(out, "rays", results, settings, figure_format) as folder:
        report = Report()
        if isinstance(settings["model"], Path):
            model = read_model(model)
            inputs.add("model", settings["model"], "TOML")
        if arrivals == "all" and isinstance(model, tracing.Layers):
            raise InputError("--arrivals all needs a model with no interfaces, and this has layers")
        *ends, paths = _read(sources, receivers, picks, waves, inputs)
        _doubt_datum(*ends)
        inputs.require_served()
        if paths is not None:
            model = add_fit(report, model, paths, compare, workers=workers, **fitting)
        picked = " ".join(WAVES if paths is None else set(paths.waves.tolist()))
        drawn = waves or [each for each in WAVES if each in picked]
        if paths is not None and alone:
            pairs = _picked_pairs(paths)
            settings["waves"] = waves = drawn
        else:
            pairs = every_pair(*ends)
            waves = waves or list(WAVES)
        if unpicked := [each for each in waves if each not in picked]:
            report.notes.append(
                f"{' and '.join(unpicked)} in times.csv have no picks, and so rest in part on the "
                "starting model"
            )
        options: dict[str, Any] = {"arrivals": arrivals, "frequency": frequency, "workers": workers}
        tables = [time_table(model, *pairs, each, **options) for each in waves]
        _note_edges(report, tables)
        times = report.tables["times"] = pd.concat(tables)
        if not alone:
            residuals = report.tables.get("residuals")
            shown = times[times["wave"].isin(drawn)]
            report.figures["times"] = functools.partial(plot.ray_times, shown, residuals)
        places = [np.unique(each.places, axis=0) for each in ends]
        report.figures["section"] = functools.partial(plot.ray_section, model, *places, waves=drawn)
        return finished(report, folder, settings, figures, inputs)
