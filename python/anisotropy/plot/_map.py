"""The map of stations' splitting."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arguments import Array
from .._errors import InputError
from ._canvas import BLUE, COLUMN, PAGE, canvas, drawable, plain

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_MOST_NAMED = 60
_LONGEST_NAME = 16
_LETTER = np.array([0.085, 0.15])  # inches across and up
_GAP = 0.05  # inches from a station to the corner of its name, each way
_GEOGRAPHIC = ["station_longitude_deg", "station_latitude_deg"]
_LOCAL = ["station_east_m", "station_north_m"]


def _corners(fast: float) -> Array:
    """The signs, east and north, of the corners for a name. Those clear of the bar come first."""
    corners = np.array([[1, -1], [-1, 1], [1, 1], [-1, -1]])
    return corners[[2, 3, 0, 1]] if fast < 0 else corners


def _name_stations(axes: Any, places: Array, rows: "pd.DataFrame", per_inch: Array) -> None:
    """Each name takes a free corner of its station. One that finds none joins the nearest name."""
    sites, firsts, counts = np.unique(places, axis=0, return_index=True, return_counts=True)
    if len(sites) > _MOST_NAMED:
        return
    inches = sites / per_inch
    names = [plain(each)[:_LONGEST_NAME] for each in rows["station"].iloc[firsts]]
    middles = list(inches)
    halves = [np.zeros(2)] * len(sites)
    placed: dict[int, Array] = {}
    for site in np.argsort(firsts).tolist():
        half = _LETTER * [len(names[site]) + 3, 1] / 2  # with room for a count
        for corner in _corners(rows["fast_deg"].iloc[firsts[site]]):
            middle = inches[site] + corner * (_GAP + half)
            if not (np.abs(np.subtract(middles, middle)) < half + halves).all(axis=1).any():
                placed[site] = corner
                middles.append(middle)
                halves.append(half)
                break
    named = list(placed)
    for site in set(range(len(sites))) - set(named) if named else ():
        counts[named[np.hypot(*(inches[named] - inches[site]).T).argmin()]] += counts[site]
    for site, (east, north) in placed.items():
        axes.annotate(
            names[site] + (f" +{counts[site] - 1}" if counts[site] > 1 else ""),
            sites[site],
            (72 * _GAP * east, 72 * _GAP * north),
            textcoords="offset points",
            ha="left" if east > 0 else "right",
            va="bottom" if north > 0 else "top",
            fontsize="small",
        )


def _bars(axes: Any, places: Array, rows: "pd.DataFrame") -> None:
    angle = np.radians(rows["fast_deg"].to_numpy(float))
    delay = rows["delay_s"].to_numpy(float)
    is_deep = rows["station_depth_m"].nunique() > 1
    bars = axes.quiver(
        *places.T,
        delay * np.sin(angle),
        delay * np.cos(angle),
        *([rows["station_depth_m"].fillna(0)] if is_deep else []),
        pivot="middle",
        headwidth=1,
        headlength=0,
        headaxislength=0,
        scale=delay.max() / (0.9 if len(rows) < 40 else 0.5),
        scale_units="inches",
        width=0.03 / axes.figure.get_figwidth(),
        color=BLUE,
    )
    key = float(f"{delay.max():.1g}")
    axes.quiverkey(bars, 0.35, 1.04, key, f"{key:g} s", labelpos="E", color="black")
    axes.set_title(" ")  # keeps room for that scale
    if is_deep:
        bar = axes.figure.colorbar(bars, ax=axes, label="Sensor depth (m)", shrink=0.7)
        bar.ax.invert_yaxis()


def _frame(axes: Any, places: Array, is_geographic: bool) -> Array:
    """Sets the limits, with one scale of distance both ways. Gives the map's width and height."""
    middle = (places.min(axis=0) + places.max(axis=0)) / 2
    squeeze = max(math.cos(math.radians(places[:, 1].mean())), 0.05) if is_geographic else 1
    spread = np.ptp(places, axis=0) * [squeeze, 1]
    half = 0.75 * max(*spread, 0.01 if is_geographic else 100)
    across = np.array([-half, half]) / squeeze
    along = middle[1] + np.array([-half, half])
    if is_geographic:
        across = across.clip(-195, 195)
        along = along.clip(-90, 90)
    axes.set(
        xlim=middle[0] + across,
        ylim=along,
        aspect=1 / squeeze,
        xlabel="Longitude (°)" if is_geographic else "East (m)",
        ylabel="Latitude (°)" if is_geographic else "North (m)",
    )
    axes.ticklabel_format(useOffset=False)
    axes.locator_params(nbins=4)
    return np.array([2 * half / squeeze, 2 * half])


def fast_map(summary: "pd.DataFrame") -> "Figure":
    """Draw a bar at each station, along its fast direction and as long as its delay.

    Parameters
    ----------
    summary : DataFrame
        The table station_summary.csv, or the result of `catalog.summarize`. Its stack is drawn if
        it has one, and otherwise its mean. A station with no direction gets an open mark.

    Returns
    -------
    matplotlib.figure.Figure
    """
    is_stacked = hasattr(summary, "columns") and {"stack_fast_deg", "stack_delay_s"} <= set(summary)
    if is_stacked:
        summary = summary.assign(
            fast_deg=summary["stack_fast_deg"], delay_s=summary["stack_delay_s"]
        )
    numbers = " ".join(["fast_deg delay_s station_depth_m", *_GEOGRAPHIC, *_LOCAL])
    summary = drawable("summary", summary, "catalog.summarize", "", numbers, "station resultant")
    is_geographic = bool(summary["station_latitude_deg"].notna().any())
    coordinates = _GEOGRAPHIC if is_geographic else _LOCAL
    rows = summary.dropna(subset=coordinates)
    is_split = rows[["fast_deg", "delay_s"]].notna().all(axis=1).to_numpy()
    if not is_split.any():
        raise InputError("there is nothing to draw: no station has both a position and a mean")
    places = np.array(rows[coordinates], float)
    if is_geographic:
        first = places[0, 0]
        places[:, 0] = (places[:, 0] - first + 180) % 360 + first - 180
    width = COLUMN if len(np.unique(places, axis=0)) <= 8 else PAGE
    kind = "Stacked fast direction and" if is_stacked else "Mean fast direction and median"
    figure = canvas(width, width, f"{kind} delay")
    axes = figure.subplots()
    _bars(axes, places[is_split], rows[is_split])
    axes.plot(*places[is_split].T, "k^", ms=5)
    if not is_split.all():
        axes.plot(*places[~is_split].T, "k^", ms=6, mfc="white", label="no splitting is resolved")
        figure.legend(loc="outside lower center", fontsize="small")
    size = _frame(axes, places, is_geographic)
    # The map is at least this wide, beside its lettering and any colour bar.
    _name_stations(axes, places, rows, size / (0.6 * width))
    return figure
