"""From observations to the tables and figure of a joint fracture model."""

import contextlib
import dataclasses
import functools
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .. import plot
from .._arguments import choice, number, positive
from .._errors import InputError
from .._warnings import collected, warn
from ..fractures import Fit, Splitting, fit
from ..fractures._chance import FEWEST
from ..fractures._observation import Observation
from ..fractures._results import REASONS
from ..io._account import Columns, Inputs
from ..io._formats.text import checked_path
from ..io._output.files import safe_name
from ..io._output.folder import claimed
from ..io._tables.splittings import Splittings
from ._evidence import Evidence, splitting_of
from ._options import Host, Out, checked_host, repeated, rock, source
from ._report import Report, finished, with_last

_RESULTS = "solutions.csv", "methods.csv", "alone.csv", "predictions.csv", "tests.csv"
_MOST_FIGURES = 60
# With this many rays, what stops a station's fit is a fault of the input or the options.
_ENOUGH_RAYS = 12


def _tie(evidence: Evidence, groups: list[str]) -> None:
    elastic = [each for each in evidence.observations if each.scale]
    for group in groups:
        scales = list(dict.fromkeys(str(each.scale) for each in elastic))
        names = scales if group == "all" else [name.strip() for name in group.split(",")]
        for name in names:
            choice("a scale of --tie", name, scales)
        for each in elastic:
            each.scale = "+".join(names) if each.scale in names else each.scale


def _free(evidence: Evidence) -> None:
    for index, each in enumerate(evidence.observations, 1):
        each.scale = each.scale and f"{each.scale} ({index})"


def _depth(given: Any) -> float | str | None:
    if given is None or (isinstance(given, str) and given == "fit"):
        return given
    with contextlib.suppress(ValueError):
        given = float(given) if isinstance(given, str) else given
    return positive('--crack-depth, if it is not "fit",', given)


def _verdicts(found: Fit, sets: int) -> list[str]:
    lines = [
        f"Conflict: {' and '.join(group)} disagree beyond their errors."
        for group in found.conflicts
    ]
    if found.status not in ("ok", "conflict"):
        verdict = (
            "This solution is forced, though" if found.solutions else "No cracks are shown, since"
        )
        lines.append(f"{verdict} {REASONS[found.status]}.")
    if not found.solutions and not found.conflicts:
        return lines
    if not np.isnan(found.explained) and found.solutions:
        lines.append(f"The cracks explain {found.explained:.0%} of the data.")
    if not found.solutions:
        lines.append(
            "No joint solution is given. Leave a method out, or --force one, which may treat a "
            "whole method as outliers."
        )
    elif found.alone and not found.conflicts:
        lines.append(f"The methods agree (p = {found.agreement:.2g}).")
    verdict = "is warranted" if found.second_set else "is not warranted"
    if found.second_set and sets == 1:
        verdict += ": fit it with --sets 2"
    return [*lines, f"A second set, which lowers χ² by {found.second_set_gain:.1f}, {verdict}."]


def _warn_of_few_splits(observations: Sequence[Observation]) -> None:
    """Nulls bound the density, and so give a solution, though nothing in them shows cracks."""
    rays = [each for each in observations if isinstance(each, Splitting)]
    split = sum(int((~each._null).sum()) for each in rays)
    if len(rays) == len(observations) and split < FEWEST:
        warn(
            f"{split} of the {sum(map(len, rays))} rays are split, which is too few to show "
            "cracks. The solution only limits what the nulls allow"
        )


def _analyse(evidence: Evidence, *, tie: list[str], free: bool, **options: Any) -> Report:
    if not evidence.observations:
        raise InputError("give at least one output folder, or a table such as --splitting")
    if free:
        _free(evidence)
    _tie(evidence, tie)
    if evidence.host is None and any(o.scale and not o.host for o in evidence.observations):
        raise InputError("the uncracked rock is needed: give --host VP VS DENSITY")
    found = fit(evidence.observations, host=evidence.host, **options)
    if found.status == "ok":
        _warn_of_few_splits(evidence.observations)
    methods = pd.concat([each.to_frame() for each in found.methods]).rename(
        columns={"name": "method"}
    )
    methods["conflicts_with"] = [
        "; ".join(n for group in found.conflicts if name in group for n in group if n != name)
        for name in methods["method"]
    ]
    methods = with_last(methods, "explained chance")
    alone = found.alone or {found.methods[0].name: found}
    tables = {
        "solutions": found.to_frame(),
        "methods": methods,
        "alone": pd.concat({name: each.to_frame() for name, each in alone.items()})
        .droplevel(1)
        .reset_index(names="method"),
        "predictions": found.predictions().assign(row=lambda table: table["row"] + 1),
        "tests": pd.DataFrame(
            {"conflict": [bool(found.conflicts)]}
            | {
                name: [getattr(found, name)]
                for name in ("agreement", "second_set", "second_set_gain", "status", "explained")
            }
        ),
    }
    figures: dict[str, Any] = {"fractures": functools.partial(plot.fracture_fit, found)}
    return Report(tables, figures, notes=evidence.notes, summary=_verdicts(found, options["sets"]))


def _station_report(evidence: Evidence, rows: Splittings, **options: Any) -> Report:
    """What would stop or warn a single fit becomes the station's note."""
    with collected() as remarks:
        try:
            report = _analyse(
                dataclasses.replace(evidence, observations=[splitting_of(rows)]), **options
            )
        except InputError as error:
            if rows.used.sum() >= _ENOUGH_RAYS:
                raise
            remarks.append(str(error))
            report = Report({"tests": pd.DataFrame({"status": ["too_few"], "explained": np.nan})})
    report.tables["tests"] = report.tables["tests"].assign(
        rays=rows.used.sum(), note="; ".join(remarks)
    )
    return report


def _by_station(evidence: Evidence, **options: Any) -> Report:
    if evidence.observations or not evidence.rays:
        raise InputError("--by station takes splitting alone: a split folder, or --splitting")
    if evidence.host is None:
        raise InputError("the uncracked rock is needed: give --host VP VS DENSITY")
    rays = Splittings(*map(np.concatenate, zip(*evidence.rays, strict=True)))
    report = Report(notes=evidence.notes)
    parts = defaultdict(list)
    for index, name in enumerate(dict.fromkeys(rays.station.tolist()), 1):
        rows = np.flatnonzero(rays.station == name)
        own = _station_report(evidence, Splittings(*(each[rows] for each in rays)), **options)
        if "predictions" in own.tables:
            own.tables["predictions"]["row"] = rows[own.tables["predictions"]["row"] - 1] + 1
        for key, table in own.tables.items():
            parts[key].append(table.assign(station=name)[["station", *table]])
        if own.figures and len(report.figures) < _MOST_FIGURES:
            report.figures[f"fractures_{index:03}_{safe_name(name)}"] = own.figures["fractures"]
        status, note = own.tables["tests"].iloc[0][["status", "note"]]
        if status == "ok" and note:
            warn(f"at {name}, {note}")
    if "solutions" not in parts:
        raise InputError(f"no station has enough rays: {parts['tests'][0]['note'][0]}")
    if len(parts["solutions"]) > _MOST_FIGURES:
        report.notes.append(f"only the first {_MOST_FIGURES} stations are drawn")
    for key, tables in parts.items():
        report.tables[key] = pd.concat([each for each in tables if len(each)] or tables)
    return report


def fractures(
    folders: Any = None,
    *,
    out: Out = None,
    host: Host = None,
    sets: int = 1,
    model: str = "kachanov",
    fill: str | Sequence[str] | None = None,
    random: float | None = None,
    tie: str | Sequence[str] | None = None,
    free: bool = False,
    force: bool = False,
    layering: bool = False,
    crack_depth: float | str | None = None,
    by: str | None = None,
    level: float = 0.95,
    path_length: float | None = None,
    pressure_mpa: float | None = None,
    ratio_error: float = 0.1,
    splitting: Any = None,
    log: Any = None,
    alford: Any = None,
    times: Any = None,
    ratios: Any = None,
    planes: Any = None,
    core: Any = None,
    columns: Columns = None,
    figures: bool = True,
    workers: int = 1,
    figure_format: str = "png",
) -> Report:
    """Fit one fracture model to the results of several methods, as ``anisotropy fractures`` does.

    Parameters
    ----------
    folders : path or list of paths, optional
        Output folders of the other jobs.
    splitting, log, alford, times, ratios, planes, core : optional
        Plain tables of each kind: a path or a DataFrame, or a list of them.
    host : (vp, vs, density) or Medium, optional
        The uncracked rock.
    sets, model, fill, random, force, layering, crack_depth, level
        As in `fractures.fit`.
    by : {"station"}, optional
        Fits each station's splitting by itself. The tables then begin with a column "station".
    tie : str or list of str, optional
        Scales that share a crack density, as in "splitting,log"; or "all".
    free : bool, default: False
        Gives each input its own density, even within one scale.
    path_length : float, optional
        Metres of cracked rock, for rays that have no path length.
    pressure_mpa : float, optional
        At which to take cores; the highest by default.
    ratio_error : float, default: 0.1
        The relative error of tube-wave ratios that have none.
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
        With the tables "solutions", "methods", "alone", "predictions" and "tests".
    """
    given = {
        "splitting": splitting,
        "log": log,
        "alford": alford,
        "times": times,
        "ratios": ratios,
        "planes": planes,
        "core": core,
    }
    tables = {kind: list(map(source, repeated(each))) or None for kind, each in given.items()}
    paths = [checked_path("a folder", each) for each in repeated(folders)]
    speeds = checked_host(host)
    fills = repeated(fill) or ["dry"]
    reading: dict[str, Any] = {
        "path_length": None if path_length is None else positive("--path-length", path_length),
        "pressure_mpa": None if pressure_mpa is None else number("--pressure-mpa", pressure_mpa),
        "ratio_error": positive("--ratio-error", ratio_error),
    }
    options: dict[str, Any] = {
        "sets": sets,
        "model": model,
        "random": random,
        "level": level,
        "fill": fills if fills[1:] else fills[0],
        "force": force,
        "layering": layering,
        "crack_depth": _depth(crack_depth),
        "tie": list(map(str, repeated(tie))),
        "free": free,
    }
    if by is not None:
        choice("by", by, ("station",))
    settings = {"folders": paths or None, **tables, "by": by, "host": speeds, **reading, **options}
    inputs = Inputs(columns)
    with claimed(out, "fractures", _RESULTS, settings, figure_format) as folder:
        evidence = Evidence(rock(speeds), inputs, by_station=by is not None, **reading)
        for path in paths:
            evidence.add_folder(path)
        for kind, sources in tables.items():
            for each in sources or []:
                evidence.add_table(kind, each)
        inputs.require_served()
        report = (_by_station if by else _analyse)(evidence, workers=workers, **options)
        return finished(report, folder, settings, figures, inputs)
