"""Figures of sonic logs and of what causes their anisotropy."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import floats
from ..borehole import SonicLog
from ..geometry import pole
from . import _net, _results
from ._canvas import (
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
    amount.set(xlabel="Anisotropy (%)", xlim=(0, None))
    energy.set_xlabel("Cross energy (%)")
    angle = "Fast, from x (°)" if is_result else "Fast azimuth (°)"
    azimuth.set(xlabel=angle, xlim=(-90, 90), xticks=range(-60, 61, 60))
    kind.margins(x=0.3)
    kind.tick_params(axis="x", rotation=90)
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
    tadpoles, fast, azimuth = figure.subplots(1, 3, width_ratios=[1, 1.6, 1])
    fast.sharey(tadpoles)
    planes = rows_of("beds", beds, _PLANE)
    turn = np.radians(intervals["dip_direction_deg"])
    tadpoles.plot(planes[:, 2], planes[:, 0], ".", color="0.8", ms=2)
    if turn.notna().any():
        tadpoles.quiver(
            intervals["dip_deg"],
            depth,
            np.sin(turn),
            np.cos(turn),
            color=GREEN,
            scale=14,
            headwidth=1,
            headlength=0,
            headaxislength=0,
        )
    tadpoles.plot(intervals["dip_deg"], depth, "o", color=GREEN, ms=3)
    tadpoles.set(
        title="Beds, tails down-dip" if turn.notna().any() else "No beds",
        xlabel="Dip (°)",
        ylabel="Measured depth (m)",
        xlim=(0, 90),
        ylim=(depth.max() + 20, depth.min() - 20),
    )
    fast.plot(
        intervals["structural_fast_deg"],
        depth,
        "x",
        color=GREEN,
        ms=4,
        label="predicted by the beds",
    )
    for name, (color, mark) in _VERDICTS.items():
        own = intervals["verdict"] == name
        fast.plot(intervals["fast_deg"][own], depth[own], mark, color=color, ms=3, label=name)
    fast.set(
        title="Fast direction", xlabel="Azimuth (°)", xlim=(-90, 90), xticks=range(-90, 91, 30)
    )
    parts = stress[stress["span"] == "part"]
    middle = (parts["vertical_top_m"] + parts["vertical_bottom_m"]) / 2
    azimuth.errorbar(
        parts["stress_azimuth_deg"],
        middle,
        parts["vertical_bottom_m"] - middle,
        2 * parts["stress_error_deg"],
        "o",
        color=BLUE,
    )
    azimuth.set(
        title="SHmax by span",
        xlabel="Azimuth, ±2 errors (°)",
        ylabel="True vertical depth (m)",
        xlim=(-90, 90),
    )
    azimuth.invert_yaxis()
    figure.legend(loc="outside lower center", ncols=6, fontsize="small")
    return figure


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
    figure = canvas(PAGE, 6)
    azimuths = floats("fast", fast)
    for column, (name, given, color) in enumerate(
        [("Beds", beds, GREEN), ("Fractures", fractures, PURPLE)], 2
    ):
        planes = rows_of(name.lower(), given, _PLANE)
        net = figure.add_subplot(2, 3, column)
        strikes = figure.add_subplot(2, 3, column + 3, projection="polar")
        net.plot(*_net.project(pole(*planes[:, 1:].T)), ".", color=color, ms=3)
        _net.frame(net, f"{name}: {len(planes)} poles")
        rose(strikes, planes[:, 1] + 90, color)
        strikes.set_title("Strikes")
    petals = figure.add_subplot(2, 3, 1, projection="polar")
    rose(petals, azimuths[~np.isnan(azimuths)])
    petals.set_title(f"{np.isfinite(azimuths).sum()} fast directions")
    if counts is not None:
        counts = drawable("counts", counts, "fracture_counts.csv", "top_m bottom_m count corrected")
        axes = figure.add_subplot(2, 3, 4)
        for name, color in ("corrected", "0.75"), ("count", PURPLE):
            axes.barh(
                counts["top_m"],
                counts[name],
                counts["bottom_m"] - counts["top_m"],
                align="edge",
                color=color,
                label="seen" if name == "count" else "corrected for the hole's bias",
            )
        axes.set(xlabel="Fractures in an interval", ylabel="Measured depth (m)")
        axes.invert_yaxis()
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), fontsize="small")
    return figure
