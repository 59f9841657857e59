"""Figures of a splitting table."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, choice
from .._errors import InputError
from .._result import Result
from .._tables import checked_grades, checked_table
from ..geometry import axial_mean
from . import _results
from ._canvas import BLUE, COLUMN, GREY, ORANGE, PAGE, canvas, crowds, drawable, plain

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_MOST_ROSES = 36
_MOST_NAMED = 60
_LONGEST_NAME = 16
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
        error = "" if np.isnan(mean.error) else f" ± {mean.error:.1f}"
        axes.set_title(
            f"{plain(station)}\n{mean.mean:.0f}{error}°, n = {mean.count}", fontsize="small"
        )
    return figure


def _name_stations(axes: Any, places: Array, stations: Any, half: Array) -> None:
    """`half` is half the map's width and height. Stations too close to name are counted."""
    if len(np.unique(places, axis=0)) > _MOST_NAMED:
        return
    names = [plain(each)[:_LONGEST_NAME] for each in stations]
    inches = np.array([0.09 * (max(map(len, names)) + 4), 0.16])
    for first, *others in crowds(places, inches * half / (0.3 * axes.figure.get_figwidth())):
        label = f"{names[first]} +{len(others)}" if others else names[first]
        axes.annotate(label, places[first], (6, -10), textcoords="offset points", fontsize="small")


def fast_map(summary: "pd.DataFrame") -> "Figure":
    """Draw a bar at each station, along its fast direction and as long as its delay.

    Parameters
    ----------
    summary : DataFrame
        The table station_summary.csv, or the result of `catalog.summarize`. Its stack is drawn if
        it has one, and otherwise its mean.

    Returns
    -------
    matplotlib.figure.Figure
    """
    places = "station_latitude_deg station_longitude_deg station_north_m station_east_m"
    is_stacked = hasattr(summary, "columns") and {"stack_fast_deg", "stack_delay_s"} <= set(summary)
    if is_stacked:
        summary = summary.assign(
            fast_deg=summary["stack_fast_deg"], delay_s=summary["stack_delay_s"]
        )
    summary = drawable(
        "summary",
        summary,
        "catalog.summarize",
        "fast_deg delay_s",
        f"{places} station_depth_m",
        "station resultant",
    )
    geographic = summary["station_latitude_deg"].notna().any()
    names = (
        ["station_longitude_deg", "station_latitude_deg"]
        if geographic
        else ["station_east_m", "station_north_m"]
    )
    rows = summary.dropna(subset=[*names, "fast_deg"])
    if rows.empty:
        raise InputError("there is nothing to draw: no station has both a position and a mean")
    x, y = rows[names].to_numpy(float).T
    x = (x - x[0] + 180) % 360 + x[0] - 180 if geographic else x
    width = COLUMN if len(set(zip(x, y, strict=True))) <= 8 else PAGE
    kind = "Stacked fast direction and" if is_stacked else "Mean fast direction and median"
    figure = canvas(width, 0.95 * width, f"{kind} delay")
    axes = figure.subplots()
    angle = np.radians(rows["fast_deg"].to_numpy(float))
    delay = rows["delay_s"].to_numpy(float)
    deep = rows["station_depth_m"].nunique() > 1
    bars = axes.quiver(
        *(x, y, delay * np.sin(angle), delay * np.cos(angle)),
        *([rows["station_depth_m"].fillna(0)] if deep else []),
        **{"pivot": "middle", "headwidth": 1, "headlength": 0, "headaxislength": 0},  # type: ignore[arg-type]
        scale=delay.max() / (0.9 if len(rows) < 40 else 0.5),
        scale_units="inches",
        width=0.03 / width,
        color=BLUE,
    )
    key = float(f"{delay.max():.1g}")
    axes.quiverkey(bars, 0.35, 1.04, key, f"{key:g} s", labelpos="E", color="black")
    axes.set_title(" ")  # keeps room for that scale
    if deep:
        figure.colorbar(bars, ax=axes, label="Sensor depth (m)").ax.invert_yaxis()
    axes.plot(x, y, "k^", ms=5)
    squeeze = max(math.cos(math.radians(y.mean())), 0.05) if geographic else 1
    half = 0.7 * max(np.ptp(x) * squeeze, np.ptp(y), 0.01 if geographic else 100)
    _name_stations(axes, np.column_stack([x, y]), rows["station"], np.array([half / squeeze, half]))
    middle = (x.min() + x.max()) / 2, (y.min() + y.max()) / 2
    reach = np.array([-half, half])
    across, along = reach / squeeze, middle[1] + reach
    if geographic:
        across = across.clip(-195, 195)
        along = along.clip(-90, 90)
    axes.set(xlim=middle[0] + across, ylim=along)
    axes.set(aspect=1 / squeeze, xlabel="Longitude (°)" if geographic else "East (m)")
    axes.set(ylabel="Latitude (°)" if geographic else "North (m)")
    axes.ticklabel_format(useOffset=False)
    axes.locator_params(nbins=4)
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
    style = {"fmt": "o", "ms": 3, "color": BLUE, "ecolor": GREY, "elinewidth": 0.6, "alpha": 0.7}
    for axes, (values, errors, name) in zip(both, panels, strict=True):
        # Past a few thousand, bars hide the points and take long to draw.
        errors = errors if len(rows) < 3000 else None
        limits = (-90, 90) if name.startswith("Fast") else (0, 1.2 * values.max())
        if upright:
            axes.errorbar(values, x, xerr=errors, **style)
            axes.set(xlabel=name, xlim=limits)
        else:
            axes.errorbar(x, values, yerr=errors, **style)
            axes.set(ylabel=name, ylim=limits)
        axes.grid(alpha=0.3)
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
            both[1].xaxis.set_major_formatter(
                ConciseDateFormatter(both[1].xaxis.get_major_locator())
            )
        else:
            both[1].set(xlim=(0, 360), xticks=range(0, 361, 45))
    return figure
