"""Figures of a splitting table."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import choice
from .._errors import InputError
from .._result import Result
from .._tables import checked_grades, checked_table
from ..geometry import axial_mean
from . import _results
from ._canvas import (
    AXIAL,
    BLUE,
    COLORS,
    COLUMN,
    GREY,
    MARKERS,
    ORANGE,
    PAGE,
    canvas,
    plain,
    with_error,
)

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_MOST_ROSES = 36
_ABSCISSAS = {
    "depth": ("station_depth_m", "Sensor depth (m)"),
    "time": ("time", "Time (UTC)"),
    "back_azimuth": ("back_azimuth_deg", "Back-azimuth (°)"),
}


def _graded(table: "pd.DataFrame", grades: str, *more: str) -> "pd.DataFrame":
    numbers = "fast_deg fast_error_deg delay_s delay_error_s delay_s_per_km"
    own = [name for name in numbers.split() if name == "fast_deg" or more]
    table = checked_table("table", table, "catalog.split", own, ["station", "grade", *more])
    rows = table[table["grade"].isin(checked_grades(grades)) & table["fast_deg"].notna()]
    if rows.empty:
        raise InputError(f"there is nothing to draw: no row has an azimuth and a grade in {grades}")
    return rows


def rose(axes: Any, azimuths: ArrayLike, color: str = BLUE) -> None:
    """Axial directions on polar axes. A petal's area, not its length, goes as its count."""
    counts, _ = np.histogram((np.asarray(azimuths, float) + 5) % 180, np.arange(0, 181, 10))
    angles = np.radians(np.arange(0, 360, 10))
    lengths = np.tile(np.sqrt(counts / max(counts.max(), 1)), 2)
    axes.bar(angles[lengths > 0], lengths[lengths > 0], np.radians(10), color=color)
    axes.set(theta_zero_location="N", theta_direction=-1, yticks=[], ylim=(0, 1.05))
    axes.set_xticks(np.radians([0, 90, 180, 270]), ["N", "", "", ""])
    axes.tick_params(pad=-3)


def roses(table: Any, *, grades: str = "AB") -> "Figure":
    """Draw a rose of fast directions for each station, with their mean.

    Parameters
    ----------
    table : DataFrame, or a batch of results
        A table of splitting, of which the 36 stations with the most rows are drawn. A batch of
        measurements, or of Alford rotations, gives one rose.
    grades : str, default: "AB"
        The grades of the rows that are used.

    Returns
    -------
    matplotlib.figure.Figure
    """
    ungraded = isinstance(table, Result) and not hasattr(table, "grade")
    table = _results.directions(table)
    rows = _graded(table, grades)
    kept = rows["station"].value_counts(sort=False).nlargest(_MOST_ROSES).index
    groups = list(rows[rows["station"].isin(kept)].groupby("station", sort=False))
    across = min(math.ceil(math.sqrt(len(groups))), 5)
    down = math.ceil(len(groups) / across)
    title = "Fast directions" if ungraded else f"Fast directions, grades {', '.join(grades)}"
    if len(groups) < rows["station"].nunique():
        title += f": {len(groups)} of {rows['station'].nunique()} stations"
    figure = canvas(max(PAGE / 5 * across, COLUMN), max(2.1 * down + 0.4, 4), title)
    for index, (station, own) in enumerate(groups):
        axes = figure.add_subplot(down, across, index + 1, projection="polar")
        rose(axes, own["fast_deg"])
        mean = axial_mean(own["fast_deg"].to_numpy(float))
        axes.plot(np.radians(mean.mean + np.array([0, 0, 180])), [1.05, 0, 1.05], color=ORANGE)
        answer = with_error(float(mean.mean), float(mean.error))
        axes.set_title(f"{plain(station)}\n{answer}°, n = {mean.count}", fontsize="small")
    figure.supxlabel("Petals' areas go as their counts. The line is the mean.", fontsize="small")
    return figure


def splitting_against(table: "pd.DataFrame", variable: str, *, grades: str = "AB") -> "Figure":
    """Draw the fast direction and the delay against depth, time or back-azimuth.

    Parameters
    ----------
    table : DataFrame
        A table of splitting. The delay is per km of path where every row has a path.
    variable : {"depth", "time", "back_azimuth"}
        Against depth, each level's mean is drawn too.
    grades : str, default: "AB"
        The grades of the rows that are used.

    Returns
    -------
    matplotlib.figure.Figure
    """
    import pandas as pd
    from matplotlib.dates import ConciseDateFormatter

    choice("variable", variable, _ABSCISSAS)
    column, label = _ABSCISSAS[variable]
    rows = _graded(table, grades, column).dropna(subset=column)
    if rows.empty:
        raise InputError(f"there is nothing to draw: no row has {column}")
    x = pd.to_datetime(rows[column]).dt.tz_localize(None) if variable == "time" else rows[column]
    per_km = rows["delay_s_per_km"].notna().all()
    delay = 1000 * rows["delay_s_per_km"] if per_km else rows["delay_s"]
    panels = [
        (rows["fast_deg"], rows["fast_error_deg"], "Fast direction (°)"),
        (
            delay,
            rows["delay_error_s"] * delay / rows["delay_s"],
            "Delay (ms/km)" if per_km else "Delay (s)",
        ),
    ]
    upright = variable == "depth"
    count = rows["station"].nunique()
    where = f" at {count} stations" if count > 1 else ""
    title = f"Splitting of grades {', '.join(grades)}{where}, with one standard error"
    figure = canvas(PAGE, 5.5, title)
    both = figure.subplots(1, 2, sharey=True) if upright else figure.subplots(2, 1, sharex=True)
    # Against depth, the stations are apart already.
    is_named = not upright and 1 < count <= len(COLORS)
    stations = rows["station"] if is_named else np.zeros(len(rows))
    for axes, (values, errors, name) in zip(both, panels, strict=True):
        for index, station in enumerate(pd.unique(stations)):
            own = np.asarray(stations == station)
            # Past a few thousand, bars hide the points and take long to draw.
            bars = errors[own] if len(rows) < 3000 else None
            style = {"fmt": MARKERS[index], "color": COLORS[index], "ms": 3, "alpha": 0.7}
            style |= {"ecolor": GREY, "elinewidth": 0.6}
            if upright:
                axes.errorbar(values[own], x[own], xerr=bars, **style)
            else:
                axes.errorbar(x[own], values[own], bars, label=f" {plain(station):.12}", **style)
        limits = AXIAL if name.startswith("Fast") else (0, 1.2 * values.max())
        if upright:
            axes.set(xlabel=name, xlim=limits)
        else:
            axes.set(ylabel=name, ylim=limits)
        axes.grid(alpha=0.3)
    if is_named:
        keys = both[0].get_legend_handles_labels()
        figure.legend(*keys, loc="outside lower center", ncols=4, fontsize="small")
    (both[0].xaxis if upright else both[0].yaxis).set_ticks(range(-90, 91, 30))
    if upright:
        means = rows["fast_deg"].groupby(x).agg(lambda each: axial_mean(each.to_numpy(float)).mean)
        for axes, centre, name in (
            (both[0], means, "axial mean"),
            (both[1], delay.groupby(x).median(), "median"),
        ):
            axes.plot(centre, centre.index, "D", color=ORANGE, ms=5, zorder=3, label=name)
            axes.legend(fontsize="small")
        both[0].set_ylabel(label)
        both[0].invert_yaxis()
    else:
        both[1].set_xlabel(label)
        if variable == "time":
            # The corner names the period that holds every tick, and not the last tick's own.
            periods = ["", "%Y", "%Y", "%Y-%b-%d", "%Y-%b-%d", "%Y-%b-%d %H:%M"]
            dates = ConciseDateFormatter(both[1].xaxis.get_major_locator(), offset_formats=periods)
            both[1].xaxis.set_major_formatter(dates)
        else:
            both[1].set(xlim=(0, 360), xticks=range(0, 361, 45))
    return figure
