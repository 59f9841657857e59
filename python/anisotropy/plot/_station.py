"""Figures of one station's joint fit."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import splitting
from .._arguments import Array
from ..geometry import wrap_axial
from ._canvas import AXIAL, BLUE, COLUMN, GREEN, GREY, ORANGE, canvas, outlined, with_error

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

# The rise of the cost that holds 95% of the probability, for two parameters.
_LEVEL = 5.99
_POINTS = {"fmt": "o", "ms": 4, "color": BLUE, "ecolor": GREY, "elinewidth": 0.8}


def _curves(axes: Sequence[Any], layers: Sequence[tuple[float, float]], period: float) -> None:
    azimuths = np.arange(0, 360.25, 0.5)
    label = "one layer"
    fast, delay = (np.full(len(azimuths), value) for value in layers[0])
    if len(layers) > 1:
        label = f"two layers, at a period of {period:.2g} s"
        fast, delay = splitting.apparent(azimuths, period, lower=layers[0], upper=layers[1])
        fast = np.where(np.abs(np.diff(fast, prepend=fast[0])) > 45, np.nan, fast)
    axes[0].plot(azimuths, fast, color=ORANGE, label=label)
    axes[1].plot(azimuths, delay, color=ORANGE)
    if len(axes) > 2:
        sines = (size * np.sin(np.radians(2 * (azimuths - angle))) for angle, size in layers)
        axes[2].plot(azimuths, sum(sines), color=ORANGE)


def station_sheet(
    rows: "pd.DataFrame",
    layers: Sequence[tuple[float, float]],
    period: float,
    intensities: Array | None,
    title: str,
) -> "Figure":
    """Direction, delay, nulls and intensity against back-azimuth, with the fitted curves."""
    good, nulls = (rows[rows["grade"].isin(list(grades))] for grades in ("AB", "N"))
    panels = 2 if intensities is None else 3
    figure = canvas(COLUMN, 1.8 * panels + 1.2, title)
    axes = figure.subplots(panels, sharex=True)
    azimuths = good["back_azimuth_deg"]
    label = "grades A and B" if len(good) else None
    axes[0].errorbar(azimuths, good["fast_deg"], good["fast_error_deg"], label=label, **_POINTS)
    axes[1].errorbar(azimuths, good["delay_s"], good["delay_error_s"], **_POINTS)
    # A null's fast direction is along its polarisation, or across it.
    along = nulls["polarization_deg"].to_numpy(float)
    style = {"marker": "x", "ls": "", "color": GREEN, "clip_on": False, "in_layout": False}
    label = "nulls' two axes" if len(nulls) else None
    twice = np.tile(nulls["back_azimuth_deg"], 2)
    axes[0].plot(twice, wrap_axial(np.append(along, along + 90)), label=label, **style)
    axes[1].plot(nulls["back_azimuth_deg"], 0 * along, **style)
    if layers:
        _curves(axes, layers, period)
    longest = max([*good["delay_s"], sum(delay for _, delay in layers)])
    axes[0].set(ylabel="Fast direction (°)", ylim=AXIAL, yticks=range(-90, 91, 45))
    axes[1].set(ylabel="Delay (s)", ylim=(0, 1.3 * longest or 1))
    if intensities is not None:
        marks = _POINTS | {"fmt": "s", "color": "black", "ms": 3}
        axes[2].errorbar(*intensities.T, label="usable records, under 0.15 Hz", **marks)
        axes[2].axhline(0, color=GREY, lw=0.6)
        axes[2].set(ylabel="Splitting\nintensity (s)")
    axes[-1].set(xlabel="Back-azimuth (°)", xlim=(0, 360), xticks=range(0, 361, 45))
    for each in axes:
        each.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=1, fontsize="small")
    return figure


def joint_surface(
    delays: Array, angles: Array, rises: Array, best: Sequence[float], title: str
) -> "Figure":
    """`best` is the fast direction, the delay and their errors, or NaN where there is no answer."""
    from matplotlib.colors import LogNorm

    figure = canvas(COLUMN, 4, title)
    if angles[0] + 180 > angles[-1]:  # 90° is the same direction as -90°
        angles = np.append(angles, angles[0] + 180)
        rises = np.column_stack([rises, rises[:, 0]])
    axes = figure.subplots()
    norm = LogNorm(1, max(rises.max(), 10))
    shown = rises.T.clip(1)
    mesh = axes.pcolormesh(
        delays, angles, shown, shading="gouraud", cmap="viridis_r", norm=norm, rasterized=True
    )
    figure.colorbar(mesh, ax=axes, label="Rise of the joint misfit, as χ²")
    fast, delay, fast_error, delay_error = best
    if not np.isnan(fast):
        if rises.min() < _LEVEL < rises.max():
            edge = {"colors": "black", "linewidths": 1, **outlined()}
            axes.contour(delays, angles, rises.T, [_LEVEL], **edge)
            axes.plot([], [], color="black", lw=1, label="95% region")
        label = f"{with_error(fast, fast_error)}°, {with_error(delay, delay_error)} s"
        axes.errorbar(delay, fast, fast_error, delay_error, "o", color=ORANGE, ms=2, label=label)
    axes.set(xlabel="Delay (s)", ylabel="Fast direction (°)", xlim=delays[[0, -1]], ylim=(-90, 90))
    axes.set_yticks(range(-90, 91, 30))
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside lower center", ncols=2, fontsize="small")
    return figure
