"""Figures of four-component lines, of reflectivity and of moveout."""

import itertools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import finite, floats
from .._errors import InputError
from .._tables import checked_table
from . import _net, _results
from ._canvas import (
    BLUE,
    COLUMN,
    GREEN,
    GREY,
    ORANGE,
    PAGE,
    axial_axis,
    canvas,
    drawable,
    image,
    plain,
    titled,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ANGLES = "incidence_deg azimuth_deg"
_MARGIN = 10  # degrees beyond the fast directions that are drawn


def sections(panels: Mapping[str, ArrayLike], traces: ArrayLike, times: ArrayLike) -> "Figure":
    """Draw seismic sections side by side, on one colour scale.

    Parameters
    ----------
    panels : dict of array_like, each of shape (traces, samples)
        The sections, by their titles. The first one sets the scale.
    traces : array_like
        The traces' numbers.
    times : array_like
        The samples' times, in seconds.

    Returns
    -------
    matplotlib.figure.Figure
    """
    values = np.nan_to_num(floats("panels", list(titled("panels", panels).values())))
    traces = finite("traces", traces)
    times = finite("times", times)
    if values.ndim != 3 or not values.size or values.shape[1:] != traces.shape + times.shape:
        raise InputError(
            f"each panel must have the shape of traces by times, {traces.shape + times.shape}, "
            f"not {values.shape[1:]}"
        )
    across = min(len(values), 4)
    down = -(-len(values) // across)
    figure = canvas(max(PAGE / 4 * across, COLUMN), 3.4 * down)
    grid = figure.subplots(down, across, sharex=True, sharey=True, squeeze=False)
    clip = np.percentile(np.abs(values[0]), 99.8) or 1
    for axes, name, section in zip(grid.flat, panels, values, strict=False):
        mesh = image(axes, traces, times, section.T, clip)
        axes.set_title(plain(name), fontsize="medium")
        axes.set(xlabel="Trace", ylabel="Time (s)")
        axes.label_outer()
    grid[0, 0].invert_yaxis()
    _net.color_bar(grid, mesh, "Relative amplitude")
    return figure


def alford_line(line: Any, gamma: Any = None) -> "Figure":
    """Draw the fast direction along a line, and its interval γ.

    Parameters
    ----------
    line : DataFrame or alford.Rotation
        The table line.csv, or a batch of rotations.
    gamma : DataFrame or reflection.Delays, optional
        The table gamma.csv, or the rotations' delays.

    Returns
    -------
    matplotlib.figure.Figure
    """

    from matplotlib.collections import LineCollection

    line, gamma = _results.line(line, gamma)
    line = drawable("line", line, "line.csv", "trace", "angle_deg angle_error_deg")
    spans = ["trace", "interval_start_s", "time_s", "interval_gamma"]
    gamma = checked_table("gamma", gamma, "gamma.csv", spans).dropna(subset=spans)
    gamma = gamma[gamma["status"].isin(["ok", "on_axis"])] if "status" in gamma else gamma
    figure = canvas(PAGE, 6.5)
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[1, 2])
    is_geographic = "fast_deg" in line and line["fast_deg"].notna().any()
    if is_geographic:
        line = line.assign(angle_deg=line["fast_deg"])
    wrapped = axial_axis(top.yaxis, line["angle_deg"])
    line = line.assign(angle_deg=wrapped(line["angle_deg"]))
    points: dict[str, Any] = {"fmt": ".", "color": BLUE, "ecolor": GREY, "lw": 0.6}
    top.errorbar(line["trace"], line["angle_deg"], 2 * line["angle_error_deg"], **points)
    flagged = (
        line[line["status"] != "ok"].dropna(subset="angle_deg") if "status" in line else line[:0]
    )
    if len(flagged):
        top.plot(
            flagged["trace"], flagged["angle_deg"], "x", color=ORANGE, zorder=3, label="flagged"
        )
        top.legend(fontsize="small")
    top.set(xlim=(line["trace"].min() - 1, line["trace"].max() + 1))
    if line["angle_deg"].notna().any():
        top.set(
            ylabel="Fast azimuth (°)" if is_geographic else "Fast, from in-line (°)",
            ylim=(line["angle_deg"].min() - _MARGIN, line["angle_deg"].max() + _MARGIN),
            title="Fast direction, with two standard errors",
        )
    else:
        top.set(title="No trace has a fast direction", yticks=[])
    top.grid(alpha=0.3)
    bars = gamma[["trace", "interval_start_s", "trace", "time_s"]].to_numpy(float).reshape(-1, 2, 2)
    drawn = LineCollection(
        list(bars), array=100 * gamma["interval_gamma"], linewidths=min(540 / len(line), 30)
    )
    drawn.set_clim(0, np.percentile(np.append(100 * gamma["interval_gamma"], 1), 99.8))
    bottom.add_collection(drawn)
    if len(gamma):
        figure.colorbar(drawn, ax=bottom, label="Interval γ (%)", extend="both")
    else:
        bottom.set_yticks([])
    bottom.set(
        xlabel="Trace",
        ylabel="Time of the fast wave (s)",
        title="" if len(gamma) else "No trace has a γ that can be trusted",
        ylim=(1.05 * bars[..., 1].max(initial=0.1), 0),
    )
    return figure


def reflection_coefficients(table: Any) -> "Figure":
    """Draw the size of each reflected and transmitted wave against incidence.

    Parameters
    ----------
    table : DataFrame or reflection.Coefficients
        The table coefficients.csv, or a result.

    Returns
    -------
    matplotlib.figure.Figure
    """
    table = _results.coefficients(table)
    parts = itertools.product(("reflected", "transmitted"), ("p", "s1", "s2"), ("real", "imag"))
    table = drawable(
        "table", table, "coefficients.csv", _ANGLES, " ".join(map("_".join, parts)), "incident"
    )
    half = table[table["azimuth_deg"] < 180]
    groups = list((table if half.empty else half).groupby("incident", sort=False))
    figure = canvas(PAGE, 1.9 * len(groups) + 1.2)
    grid = figure.subplots(len(groups), 6, sharex=True, squeeze=False)
    for row, (wave, rows) in zip(grid, groups, strict=True):
        for axes, (kind, name) in zip(
            row, itertools.product(("reflected", "transmitted"), ("p", "s1", "s2")), strict=True
        ):
            size = np.hypot(rows[f"{kind}_{name}_real"], rows[f"{kind}_{name}_imag"]).round(12)
            points = axes.scatter(
                rows["incidence_deg"],
                size,
                3,
                rows["azimuth_deg"],
                vmin=0,
                vmax=180,
                rasterized=True,
            )
            # An evanescent wave's coefficient can be a hundred times the others.
            if size.max() > 6:
                axes.set_yscale("symlog", linthresh=1)
            axes.tick_params(labelsize="small")
            axes.locator_params("x", nbins=3)
            if wave == groups[0][0]:
                axes.set_title(f"{kind.capitalize()}\n{name.upper()}", fontsize="medium")
        row[0].set_ylabel(f"Magnitude,\nincident {wave}")
    for axes in grid[-1]:
        axes.set_xlabel("Incidence (°)")
    bar: dict[str, Any] = {
        "location": "bottom",
        "shrink": 0.5,
        "aspect": 30,
        "ticks": range(0, 181, 45),
    }
    figure.colorbar(points, ax=grid, label="Azimuth (°)", **bar)
    return figure


def reflection_response(
    table: Any, *, incidence: ArrayLike | None = None, azimuth: ArrayLike | None = None
) -> "Figure":
    """Draw the reflectivity against azimuth and incidence, after Figure 5 of Thomsen (1988).

    Parameters
    ----------
    table : DataFrame or ndarray
        The table response.csv, or the result of `reflection.response`.
    incidence, azimuth : array_like, optional
        That result's angles, in degrees.

    Returns
    -------
    matplotlib.figure.Figure
    """
    table = _results.response(table, incidence, azimuth)
    names = {
        "pp": "P to P",
        "s22": "Cross-line to cross-line",
        "s11": "In-line to in-line",
        "s12": "Cross-line to in-line",
    }
    parts = " ".join(f"{name}_real" for name in names)
    table = drawable("table", table, "response.csv", _ANGLES, parts).drop_duplicates(
        _ANGLES.split()
    )
    # A liquid above reflects P alone.
    side = 1 if table[parts.split()[1:]].isna().all(axis=None) else 2
    figure = canvas(COLUMN * side, 3.3 * side, "Real part of the reflection coefficient")
    panels = figure.subplots(side, side, squeeze=False).flat
    for axes, (name, title) in zip(panels, names.items(), strict=False):
        if table[f"{name}_real"].isna().all():
            axes.set_axis_off()
            continue
        grid: Any = table.pivot(
            index="incidence_deg", columns="azimuth_deg", values=f"{name}_real"
        ).round(12)
        values = grid.to_numpy()
        # The spikes near critical angles would take up the whole scale.
        low, high = np.nanpercentile(values, [5, 95])
        scale: dict[str, Any] = {"vmin": low, "vmax": high}
        if low < 0 < high:
            scale = {"vmin": -max(-low, high), "vmax": max(-low, high), "cmap": "RdBu"}
        mesh = axes.pcolormesh(
            grid.columns, grid.index, values, shading="nearest", rasterized=True, **scale
        )
        _net.color_bar(axes, mesh, "Coefficient", extend="both")
        axes.set(
            title=title,
            xlabel="Azimuth of the line (°)",
            ylabel="Incidence (°)",
            xticks=range(0, 360, 90),
        )
    return figure


def moveout(
    table: Any, *, azimuth: ArrayLike | None = None, vertical: float | None = None
) -> "Figure":
    """Draw the moveout velocity, over the vertical velocity, against azimuth.

    Parameters
    ----------
    table : DataFrame or ndarray
        The table moveout.csv, or the result of `reflection.moveout_velocity`.
    azimuth : array_like, optional
        That result's azimuths, in degrees.
    vertical : float, optional
        Its wave's vertical velocity, in m/s.

    Returns
    -------
    matplotlib.figure.Figure
    """
    table = _results.moveout(table, azimuth, vertical)
    table = drawable(
        "table",
        table,
        "moveout.csv",
        "azimuth_deg vertical_m_s",
        "moveout_m_s weak_m_s",
        "rock wave",
    )
    groups = list(table.groupby("rock", sort=False))
    both = table["weak_m_s"].notna().any()
    title = "Exact (solid) and weak-anisotropy (dotted)" if both else "Moveout"
    figure = canvas(COLUMN * len(groups), 3.8, title)
    for axes, (name, rows) in zip(
        figure.subplots(1, len(groups), sharey=True, squeeze=False)[0], groups, strict=True
    ):
        for (wave, own), color, width in zip(
            rows.groupby("wave", sort=False), (BLUE, ORANGE, GREEN), (4, 2.5, 1), strict=False
        ):
            axes.plot(
                own["azimuth_deg"],
                (own["moveout_m_s"] / own["vertical_m_s"]).round(9),
                color=color,
                lw=width,
                label=wave,
            )
            axes.plot(
                own["azimuth_deg"],
                (own["weak_m_s"] / own["vertical_m_s"]).round(9),
                ":",
                color=color,
            )
        axes.set(
            title=f"The {plain(name)} rock" if name else "",
            xlabel="Azimuth (°)",
            ylabel="Moveout / vertical velocity",
        )
        axes.locator_params("x", steps=[1, 1.5, 3, 4.5, 9])
    axes.legend()
    return figure
