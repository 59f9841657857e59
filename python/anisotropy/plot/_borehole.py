"""Figures of sonic logs and of what causes their anisotropy."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, floats
from ..borehole import SonicLog
from ..geometry import pole
from . import _net, _results
from ._canvas import (
    AXIAL,
    BLUE,
    COLUMN,
    GREEN,
    GREY,
    ORANGE,
    PAGE,
    PURPLE,
    SKY,
    canvas,
    drawable,
    plain,
    require_single,
    rows_of,
    titled,
)
from ._catalog import rose

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_REJECTED = "0.7"
_PLANE = "depth, dip direction, dip"
_VERDICTS = {
    "stress": (BLUE, "o"),
    "structure": (ORANGE, "s"),
    "fractures": ("black", "^"),
    "ambiguous": (SKY, "D"),
    "neither": (GREY, "+"),
}


def sonic_log(log: Any, *, depth: ArrayLike | None = None) -> "Figure":
    """Draw the tracks of a sonic log against depth, with the rejected depths in grey.

    Parameters
    ----------
    log : DataFrame or borehole.SonicLog
        The table sonic.csv, or a result. A result's angle is from the tool's X axis.
    depth : array_like, optional
        A result's depths in metres. Without them, it is drawn against its items' numbers.

    Returns
    -------
    matplotlib.figure.Figure
    """
    is_result = isinstance(log, SonicLog)
    log = _results.sonic(log, depth)
    along = "Item" if is_result and depth is None else "Measured depth (m)"
    curves = "fast_slowness_s_m slow_slowness_s_m anisotropy_percent fast_deg "
    curves += "min_cross_energy_percent max_cross_energy_percent"
    log = drawable("log", log, "sonic.csv", "depth_m", curves, "status kind")
    log["kind"] = log["kind"].fillna("")
    figure = canvas(PAGE, 6.5)
    depths = log["depth_m"]
    kept = log["status"] == "ok"
    slowness, amount, energy, azimuth, kind = figure.subplots(1, 5, sharey=True)
    for name, color in ("fast", BLUE), ("slow", ORANGE):
        slowness.plot(1e6 * log[f"{name}_slowness_s_m"], depths, color=color, lw=0.7, label=name)
    for name, label, color in ("min", "least", BLUE), ("max", "greatest", ORANGE):
        energy.plot(log[f"{name}_cross_energy_percent"], depths, color=color, lw=0.7, label=label)
    kind.xaxis.update_units(sorted(set(log["kind"])))
    for axes, name in (amount, "anisotropy_percent"), (azimuth, "fast_deg"), (kind, "kind"):
        for rows, color in (log[~kept], _REJECTED), (log[kept], BLUE):
            if len(rows):
                axes.plot(rows[name], rows["depth_m"], ".", color=color, ms=2)
    slowness.set(xlabel="Slowness (µs/m)", ylabel=along)
    amount.set(xlabel="Anisotropy (%)", xlim=(0, 1.1 * np.fmax(log["anisotropy_percent"].max(), 1)))
    energy.set_xlabel("Cross energy (%)")
    angle = "Fast, from x (°)" if is_result else "Fast azimuth (°)"
    azimuth.set(xlabel=angle, xlim=AXIAL, xticks=range(-60, 61, 60))
    kind.margins(x=0.3)
    kind.tick_params(axis="x", rotation=90, labelsize="small")
    kind.set_title("Kind of\ndispersion", fontsize="medium")
    slowness.invert_yaxis()
    for axes in slowness, energy:
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), fontsize="small")
    azimuth.plot([], [], "o", color=BLUE, ms=3, label="accepted")
    azimuth.plot([], [], "o", color=_REJECTED, ms=3, label="rejected")
    azimuth.legend(loc="lower center", bbox_to_anchor=(0.5, 1), fontsize="small")
    return figure


def dispersion(depths: Mapping[str, SonicLog]) -> "Figure":
    """Draw the two flexural waves' dispersion curves at single depths.

    Parameters
    ----------
    depths : dict of borehole.SonicLog
        One item for each panel, by its title.

    Returns
    -------
    matplotlib.figure.Figure
        The band that gave the slownesses is shaded.
    """
    for one in titled("depths", depths).values():
        require_single(one, SonicLog, any_status=True)
    across = min(len(depths), 2)
    down = -(-len(depths) // across)
    figure = canvas(COLUMN * across, 3.2 * down)
    for index, (title, one) in enumerate(depths.items(), 1):
        axes: Any = figure.add_subplot(down, across, index)
        for curve, color, name in (
            (one.fast_dispersion, BLUE, "fast"),
            (one.slow_dispersion, ORANGE, "slow"),
        ):
            clear = (curve.error < 0.02 * curve.slowness) & (
                curve.frequencies < 3.5 * one.high_frequency
            )
            axes.errorbar(
                curve.frequencies[clear] / 1e3,
                1e6 * curve.slowness[clear],
                1e6 * curve.error[clear],
                fmt=".",
                color=color,
                label=name,
            )
        axes.axvspan(
            one.low_frequency / 1e3,
            one.high_frequency / 1e3,
            color="0.92",
            zorder=0,
            label="band used",
        )
        axes.set(title=plain(title), xlabel="Frequency (kHz)", ylabel="Phase slowness (µs/m)")
        axes.legend()
    return figure


def _tadpoles(axes: Any, intervals: "pd.DataFrame", depth: Any, planes: Array) -> None:
    turn = np.radians(intervals["dip_direction_deg"])
    if len(planes):
        axes.plot(planes[:, 2], planes[:, 0], ".", color=_REJECTED, ms=2, label="picked beds")
    if turn.notna().any():
        tails = {"scale": 8, "headwidth": 1, "headlength": 0, "headaxislength": 0, "zorder": 2}
        axes.quiver(intervals["dip_deg"], depth, np.sin(turn), np.cos(turn), color=GREEN, **tails)
        axes.plot(intervals["dip_deg"], depth, "o", color=GREEN, ms=3, label="mean bed")
    title = "Beds, tails down-dip" if turn.notna().any() else "No beds"
    axes.set(title=title, xlabel="Dip (°)", xlim=(0, 90), xticks=range(0, 91, 30))


def _stress_track(axes: Any, parts: "pd.DataFrame") -> None:
    """Upright bars are the stretches of depth, and level ones are two errors."""
    middle = (parts["vertical_top_m"] + parts["vertical_bottom_m"]) / 2
    reach = parts["vertical_bottom_m"] - middle
    errors = 2 * parts["stress_error_deg"]
    axes.errorbar(parts["stress_azimuth_deg"], middle, reach, errors, "o", color=BLUE, ms=4)
    axes.set(
        title="SHmax by stretch of depth" if len(parts) else "No SHmax",
        xlabel="Azimuth, ±2 errors (°)",
        ylabel="True vertical depth (m)",
    )


def borehole_verdicts(
    intervals: Any, stress: "pd.DataFrame | None" = None, *, beds: ArrayLike = ()
) -> "Figure":
    """Draw the beds, the fast directions with their verdicts, and SHmax, against depth.

    Parameters
    ----------
    intervals : DataFrame or borehole.Verdicts
        The table intervals.csv, or a result.
    stress : DataFrame, optional
        The table stress.csv. A result does not need it.
    beds : array_like, shape (planes, 3), optional
        Rows of depth in metres, and dip direction and dip in degrees.

    Returns
    -------
    matplotlib.figure.Figure
    """
    intervals, stress = _results.verdicts(intervals, stress)
    angles = "dip_direction_deg dip_deg structural_fast_deg fast_deg"
    intervals = drawable(
        "intervals", intervals, "intervals.csv", "top_m bottom_m", angles, "verdict"
    )
    spans = "vertical_top_m vertical_bottom_m stress_azimuth_deg stress_error_deg"
    stress = drawable("stress", stress, "stress.csv", "", spans, "span")
    figure = canvas(PAGE, 6.5)
    depth = (intervals["top_m"] + intervals["bottom_m"]) / 2
    tadpoles, fast, azimuth = figure.subplots(1, 3, width_ratios=[1, 1.5, 1.2])
    fast.sharey(tadpoles)
    _tadpoles(tadpoles, intervals, depth, rows_of("beds", beds, _PLANE))
    tadpoles.set(ylabel="Measured depth (m)", ylim=(depth.max() + 20, depth.min() - 20))
    if (predicted := intervals["structural_fast_deg"]).notna().any():
        fast.plot(predicted, depth, "x", color=GREEN, ms=4, label="predicted by the beds")
    for name, (color, mark) in _VERDICTS.items():
        if (own := intervals["verdict"] == name).any():
            fast.plot(intervals["fast_deg"][own], depth[own], mark, color=color, ms=3, label=name)
    fast.set(title="Fast direction", xlabel="Azimuth (°)")
    _stress_track(azimuth, stress[stress["span"] == "part"])
    # The track covers the same stretch of the hole as its neighbours.
    vertical = np.asarray(intervals.get("vertical_depth_m", depth), float)
    vertical = np.where(np.isfinite(vertical), vertical, depth)
    azimuth.set_ylim(vertical.max() + 20, vertical.min() - 20)
    for axes in fast, azimuth:
        axes.set(xlim=AXIAL, xticks=range(-90, 91, 45))
        axes.grid(axis="x", alpha=0.3)
    if any(axes.get_legend_handles_labels()[0] for axes in figure.axes):
        figure.legend(loc="outside lower center", ncols=4, fontsize="small")
    return figure


def _fracture_counts(axes: Any, counts: "pd.DataFrame") -> None:
    counts = drawable("counts", counts, "fracture_counts.csv", "top_m bottom_m count corrected")
    heights = counts["bottom_m"] - counts["top_m"]
    for name, color, label in (
        ("corrected", "0.75", "corrected for the hole's bias"),
        ("count", PURPLE, "seen"),
    ):
        axes.barh(counts["top_m"], counts[name], heights, align="edge", color=color, label=label)
    axes.set(xlabel="Fractures in an interval", ylabel="Measured depth (m)")
    axes.invert_yaxis()
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), fontsize="small")


def borehole_directions(
    fast: ArrayLike,
    *,
    beds: ArrayLike = (),
    fractures: ArrayLike = (),
    counts: "pd.DataFrame | None" = None,
) -> "Figure":
    """Draw roses and stereonets of a well's fast directions, beds and fractures.

    Parameters
    ----------
    fast : array_like
        Azimuths, in degrees.
    beds, fractures : array_like, shape (planes, 3), optional
        Rows of depth in metres, and dip direction and dip in degrees.
    counts : DataFrame, optional
        The table fracture_counts.csv.

    Returns
    -------
    matplotlib.figure.Figure
    """
    azimuths = floats("fast", fast)
    azimuths = azimuths[~np.isnan(azimuths)]
    given = {"Beds": (beds, GREEN), "Fractures": (fractures, PURPLE)}
    kinds = [(name, rows_of(name.lower(), rows, _PLANE), c) for name, (rows, c) in given.items()]
    kinds = [each for each in kinds if len(each[1])]
    across = 1 + len(kinds)
    down = 2 if kinds or counts is not None else 1
    figure = canvas(max(PAGE / 3 * across, COLUMN), 6 if down == 2 else 4)
    petals = figure.add_subplot(down, across, 1, projection="polar")
    rose(petals, azimuths)
    petals.set_title(f"{len(azimuths)} fast directions", fontsize="medium")
    for column, (name, planes, color) in enumerate(kinds, 2):
        net = figure.add_subplot(down, across, column)
        net.plot(*_net.project(pole(*planes[:, 1:].T)), ".", color=color, ms=3)
        _net.frame(net, f"{name}: {len(planes)} poles")
        strikes = figure.add_subplot(down, across, column + across, projection="polar")
        rose(strikes, planes[:, 1] + 90, color)
        strikes.set_title(f"{name}: strikes", fontsize="medium")
    if counts is not None:
        _fracture_counts(figure.add_subplot(down, across, across + 1), counts)
    return figure
