"""Figures of fitted picks, and of guided waves."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import rays
from .._arguments import Array
from .._errors import InputError
from ._canvas import BLUE, COLUMN, GREEN, GREY, MARKERS, ORANGE, PAGE, PURPLE, canvas, drawable

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

WAVE_COLORS = {"P": BLUE, "SV": ORANGE, "SH": GREEN, "SV-SH": PURPLE}
_ENDS = [
    [f"{end}_{axis}_m" for axis in ("north", "east", "depth")] for end in ("source", "receiver")
]
# Degrees that the paths must span for an angle to be worth an axis.
_SPREAD = 15


def _directions(lines: Array) -> dict[str, Array]:
    """The angles in which the straight paths differ, by the labels of their axes."""
    level = np.hypot(lines[:, 0], lines[:, 1])
    tilt = np.degrees(np.arctan2(level, np.abs(lines[:, 2])))
    azimuth = np.arctan2(lines[:, 1], lines[:, 0])
    angles = {}
    if np.subtract(*np.percentile(tilt, [95, 5])) > _SPREAD:
        angles["Angle from the vertical (°)"] = tilt
    if abs(np.exp(2j * azimuth) @ level) < np.cos(np.radians(_SPREAD)) * level.sum():
        angles["Azimuth from the source (°)"] = np.degrees(azimuth) % 360
    return angles


def pick_fit(residuals: "pd.DataFrame") -> "Figure":
    """Draw picks with their fitted times, the residuals, and the apparent velocity against angle.

    Parameters
    ----------
    residuals : DataFrame
        The table residuals.csv of ``anisotropy rays``.

    Returns
    -------
    Figure
        The apparent velocity is the straight distance over the time, less any statics. Where all
        paths have one direction, it is drawn against distance.
    """
    places = " ".join([*_ENDS[0], *_ENDS[1], "time_s"])
    rows = drawable("residuals", residuals, "residuals.csv", places, "predicted_s", "wave")
    lines = rows[_ENDS[1]].to_numpy(float) - rows[_ENDS[0]].to_numpy(float)
    distance = np.linalg.norm(lines, axis=1)
    times = rows[["time_s", "predicted_s"]].to_numpy(float).T
    travelled = times - np.asarray(rows.get("static_s", 0.0), float)
    direct = (travelled > 0) & (distance > 0) & (rows["wave"] != "SV-SH").to_numpy()
    speeds = np.divide(distance, travelled, np.full(times.shape, np.nan), where=direct)
    panels = [
        ("Distance (m)", distance, "Time (ms)", 1e3 * times),
        ("Distance (m)", distance, "Residual (ms)", 1e3 * (times[:1] - times[1:])),
    ]
    for label, x in (_directions(lines) or {"Distance (m)": distance}).items():
        panels.append((label, x, "Apparent velocity (m/s)", speeds))
    figure = canvas(PAGE, 6.5 if len(panels) == 4 else 3.5)
    grid = figure.subplots(*((2, 2) if len(panels) == 4 else (1, 3))).ravel()
    for axes, (x_label, x, y_label, y) in zip(grid, panels, strict=True):
        for (wave, color), mark in zip(WAVE_COLORS.items(), MARKERS, strict=False):
            if (own := (rows["wave"] == wave).to_numpy()).any():
                style = {"color": color, "ms": 4, "mfc": "none", "mew": 0.7}
                axes.plot(x[own], y[0, own], mark, label=f"{wave} picks", **style)
        if len(y) == 2:
            axes.plot(x, y[1], ".", color="black", ms=2, label="Model")
        else:
            axes.axhline(0, color=GREY, lw=0.8)
        axes.set(xlabel=x_label, ylabel=y_label)
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure


def guided_modes(modes: Any) -> "Figure":
    """Draw the phase and group velocity of each trapped mode against frequency.

    Parameters
    ----------
    modes : rays.GuidedModes

    Returns
    -------
    Figure
    """
    if not isinstance(modes, rays.GuidedModes):
        raise InputError(f"this figure is of a GuidedModes, not of {modes!r:.60}")
    table = modes.to_frame().dropna().sort_values("frequency_hz")
    if table.empty:
        raise InputError("there is nothing to draw: no mode is trapped at these frequencies")
    figure = canvas(COLUMN, 3.8)
    axes = figure.subplots()
    colors = [BLUE, ORANGE, GREEN, PURPLE]
    for mode, rows in table.groupby("mode"):
        style: dict[str, Any] = {"color": colors[mode] if mode < len(colors) else GREY}
        style |= {"marker": "o"} if len(rows) == 1 else {}
        label = f"Mode {mode}" if mode < len(colors) else None
        axes.plot(rows["frequency_hz"], rows["phase_velocity_m_s"], label=label, **style)
        axes.plot(rows["frequency_hz"], rows["group_velocity_m_s"], ls="--", mfc="none", **style)
    axes.set(xlabel="Frequency (Hz)", ylabel="Velocity (m/s)")
    axes.set_title("Phase (solid) and group (dashed or open) velocity", fontsize="medium")
    figure.legend(loc="outside lower center", ncols=4, fontsize="small")
    return figure
