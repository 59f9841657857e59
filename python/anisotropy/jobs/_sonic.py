"""From a DLIS file of cross-dipole waveforms to an anisotropy log."""

import dataclasses
import functools
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .. import borehole, plot
from .._arguments import Array, number, whole
from .._errors import InputError
from .._warnings import warn
from ..borehole import Quality
from ..borehole._sonic import log_columns
from ..geometry import axial_mean, wrap_axial
from ..io._account import Columns, Inputs
from ..io._formats.dlis import Part, Pass, open_dipoles, repeats
from ..io._formats.las import las_text
from ..io._formats.text import checked_path
from ..io._output.folder import claimed
from ._options import Out, Progress, numbers, repeated
from ._report import Report, finished, with_last

_US_FT = 0.3048e6
# Without channels: upright, where the azimuth does not matter.
_NO_HOLE = {"hole_azimuth": np.nan, "inclination": 0.0}
_KINDS = {"isotropic": 0, "anisotropic": 1, "oval_hole": 2, "crossover": 3}
_FEWEST_DEPTHS = 20
_MOSTLY = 0.8  # a share of failed depths at which the file has likely been read wrongly
# Resultants of fast directions: a scatter of about 20°, and a gain that noise does not give.
_STEADY, _CLEARLY = 0.8, 0.3


def _las(log: pd.DataFrame) -> str:
    kinds = ", ".join(f"{code} {name}" for name, code in _KINDS.items())
    curves = {
        ("DEPT", "M", "Measured depth"): log["depth_m"],
        ("FSH_AZIM_OVERALL", "DEG", "Fast shear azimuth"): log["fast_deg"],
        ("FAST_ERROR", "DEG", "Its standard error"): log["angle_error_deg"],
        ("DTSM_FAST", "US/F", "Fast shear slowness"): _US_FT * log["fast_slowness_s_m"],
        ("DTSM_SLOW", "US/F", "Slow shear slowness"): _US_FT * log["slow_slowness_s_m"],
        ("ANISOTROPY", "%", "Slowness anisotropy"): log["anisotropy_percent"],
        ("MINXENE", "%", "Least cross energy"): log["min_cross_energy_percent"],
        ("MAXXENE", "%", "Greatest cross energy"): log["max_cross_energy_percent"],
        ("HAZI", "DEG", "Hole azimuth"): log["hole_azimuth_deg"],
        ("DEVI", "DEG", "Hole inclination"): log["inclination_deg"],
        ("ACCEPTED", "", "1 where the status is ok"): log["status"] == "ok",
        ("KIND", "", kinds): log["kind"].map(_KINDS),
    }
    return las_text(curves)


def _parts(
    passes: list[Pass], intervals: list[float], progress: Progress
) -> Iterator[tuple[int, float, Part]]:
    """Each part of each pass, with the pass's number and sampling rate."""
    done = 0
    for count, (each, interval) in enumerate(zip(passes, intervals, strict=True), 1):
        for part in each.parts():
            yield count, 1 / interval, part
            done += len(part[0])
            if progress:
                progress("Measuring", done, sum(map(len, passes)))


def _turns_with_tool(azimuths: Array) -> bool:
    """`azimuths` has the fast directions as they were read, and with the tool's axes swapped."""
    azimuths = azimuths[:, np.isfinite(azimuths).all(axis=0)]
    if azimuths.shape[1] < _FEWEST_DEPTHS:
        return False
    stretches = np.array_split(azimuths, min(azimuths.shape[1] // _FEWEST_DEPTHS, 10), axis=1)
    as_read, swapped = np.mean([axial_mean(each).resultant for each in stretches], axis=0)
    return bool(swapped > _STEADY and as_read < swapped - _CLEARLY)


def _analyse(parts: Iterator[tuple[int, float, Part]], receivers: int, **options: Any) -> Report:
    curves: dict[str, tuple[str, borehole.SonicLog]] = {}
    most = dict.fromkeys(_KINDS, 0)
    tables = []
    azimuths = []
    for count, rate, (depths, (xx, xy, yx, yy), angles) in parts:
        found = borehole.sonic_log(xx, xy, yx, yy, rate, **options)
        hole = {name: angles.pop(name, default) + 0 * depths for name, default in _NO_HOLE.items()}
        fast = borehole.fast_direction(found.angle, **hole, **angles)
        swapped = borehole.fast_direction(90 - found.angle, **hole, **angles)
        azimuths.append(np.array([fast.trend, swapped.trend])[:, found.status == "ok"])
        table = log_columns(found)
        table.loc[(found.status == "ok") & (fast.status != "ok"), "status"] = "no_orientation"
        lead = {
            "depth_m": depths,
            "fast_deg": wrap_axial(fast.trend),
            "fast_trend_deg": fast.trend,
            "fast_plunge_deg": fast.plunge,
        }
        tables.append(
            pd.concat([pd.DataFrame(lead), table], axis=1).assign(
                **{f"{name}_deg": value for name, value in hole.items()}, **{"pass": count}
            )
        )
        for kind in set(found.kind) & set(_KINDS):
            # A typical depth lies amid many of its kind, and not at the edge of a bed.
            alike = np.flatnonzero(found.kind == kind)
            if len(alike) > most[kind]:
                most[kind] = len(alike)
                index = int(alike[len(alike) // 2])
                curves[kind] = f"{depths[index]:.1f} m: {kind}", found[index]
    log = pd.concat(tables)
    log["repeat"] = np.concatenate(
        repeats([r.to_numpy() for _, r in log.groupby("pass")["depth_m"]])
    )
    log = with_last(log.sort_values("depth_m", kind="stable"), "low_frequency_hz receivers")
    once = log[~log["repeat"] & log["depth_m"].notna()]
    report = Report(
        {"sonic": log}, {"log": functools.partial(plot.sonic_log, once)}, {"sonic.las": _las(once)}
    )
    if again := int(log["repeat"].sum()):
        report.notes.append(f"{again} depths repeat a longer pass, and are only in sonic.csv")
    if short := int((log["receivers"] < receivers).sum()):
        report.notes.append(f"a dead or reversed receiver is left out at {short} depths")
    if (log["status"] == "no_orientation").any():
        report.notes.append(
            "where the status is no_orientation, the channels do not say how the tool lay. An "
            "upright hole needs --channel pad_azimuth=NAME. A deviated one needs hole_azimuth and "
            "inclination, with relative_bearing or pad_azimuth"
        )
    if log["status"].isin(["no_flexural", "asymmetric"]).mean() > _MOSTLY:
        warn(
            "most depths show no pair of flexural waves, so do not trust the rest. Check "
            "--receivers, --order and --channel"
        )
    if _turns_with_tool(np.concatenate(azimuths, axis=1)):
        warn(
            "the fast direction turns with the tool, and would be steady if X and Y were swapped: "
            "check --order and --channel"
        )
    if curves:
        report.figures["dispersion"] = functools.partial(
            plot.dispersion, dict(curves[k] for k in _KINDS if k in curves)
        )
    if not log["inclination_deg"].any():
        report.notes.append("no channel shows a deviation, so the hole is taken as vertical")
    return report


def _channels(given: Any) -> Mapping[str, str]:
    if isinstance(given, Mapping):
        return given
    named = {role: name for role, _, name in (str(each).partition("=") for each in repeated(given))}
    if not all(named.values()):
        raise InputError(f"a channel is given as ROLE=NAME, such as xx=WF1, not as {given!r:.60}")
    return named


def sonic(
    file: "str | os.PathLike[str]",
    *,
    out: Out = None,
    channel: Mapping[str, str] | Sequence[str] | None = None,
    order: str = "xx,xy,yx,yy",
    receivers: int = 8,
    spacing: float = 0.1524,
    interval: float | None = None,
    high_frequency: float | None = None,
    min_anisotropy: float = Quality.min_anisotropy,
    min_energy_difference: float = Quality.min_energy_difference,
    max_cross_energy: float = Quality.max_cross_energy,
    columns: Columns = None,
    figures: bool = True,
    workers: int = 1,
    progress: Progress = None,
    window: tuple[float, float] | None = None,
    figure_format: str = "png",
) -> Report:
    """Turn cross-dipole waveforms into a log of anisotropy, as ``anisotropy sonic`` does.

    Parameters
    ----------
    file : path
        A DLIS file.
    channel : dict or list of str, optional
        The channel for a role, as ``{"xx": "WF1"}`` or ``["xx=WF1"]``.
    order : str
        Of the components in a channel that holds all four.
    receivers, spacing
        The number of receivers, and the metres between them.
    interval : float, optional
        Seconds between samples: the file's DSIX, or else 40e-6.
    high_frequency : float, optional
        As in `borehole.sonic_log`.
    window : (start, end), optional
        Seconds after the first sample that hold the flexural wave; all by default.
    min_anisotropy, min_energy_difference, max_cross_energy : float
        The thresholds of `borehole.Quality`, in percent.
    columns : dict or list of str, optional
        The same as `channel`.
    out : path, optional
        A folder for the results. Without it, nothing is written.
    figures : bool, default: True
        Whether the figures are written to `out` too.
    figure_format : {"png", "pdf", "svg"}, default: "png"
        The format of the figures that are written.
    workers : int, default: 1
        Threads; -1 for every core.
    progress : callable, optional
        Called with the stage's name, the items done and their total.

    Returns
    -------
    Report
        With the table "sonic" and the text "sonic.las". Its summary lists what was assumed.
    """
    path = checked_path("file", file)
    rules = Quality(
        min_anisotropy=min_anisotropy,
        min_energy_difference=min_energy_difference,
        max_cross_energy=max_cross_energy,
    )
    count = whole("--receivers", receivers, 3, 1000)
    spacing = number("--spacing, in m,", spacing, 0.01, 2)
    span = None if window is None else tuple(numbers("window", window, "START END"))
    inputs = Inputs(columns)
    with claimed(out, "sonic", ["sonic.csv", "sonic.las"], path, figure_format) as folder:
        with open_dipoles(path, _channels(channel), count, order, inputs) as passes:
            inputs.require_served()
            given = [interval or each.interval() or 40e-6 for each in passes]
            steps = [number("--interval, in seconds,", each, 1e-7, 1e-3) for each in given]
            report = _analyse(
                _parts(passes, steps, progress),
                count,
                spacing=spacing,
                high_frequency=high_frequency,
                quality=rules,
                workers=workers,
                window=span,
            )
        report.summary = [
            *dict.fromkeys(line for each in passes for line in each.assumed()),
            f"receivers {spacing:g} m apart",
            *(f"samples {1e6 * step:g} µs apart" for step in dict.fromkeys(steps)),
        ]
        settings = {"file": path, "assumed": report.summary, "high_frequency": high_frequency}
        settings |= {"window": span, **dataclasses.asdict(rules)}
        return finished(report, folder, settings, figures, inputs)
