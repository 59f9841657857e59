"""Figures of rays, times and fitted fault zones."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, choice, listed, texts
from .._errors import InputError
from ..geometry._lines import vectors
from ..medium import Medium
from ..medium._transverse import squared_speeds
from ..rays._first import earliest
from ..rays._grid import as_model
from ..rays._pairs import flat_pairs
from . import _net, _results
from ._canvas import BLUE, COLUMN, MARK, MARKERS, PAGE, bands, canvas, drawable, plain
from ._picks import WAVE_COLORS

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_PATH_SAMPLES = 200


def _some(items: Any, most: int) -> Any:
    return items[np.unique(np.linspace(0, len(items) - 1, most).round().astype(int))]


def _paths(model: Any, sources: Array, receivers: Array, wave: str) -> Array:
    """(pairs, samples, 3)"""
    start, end, _ = flat_pairs(sources, receivers, False, 3 * _PATH_SAMPLES)
    if isinstance(model, Medium):
        return np.stack([start, end], axis=1)
    return earliest(as_model(model), start, end, wave, 1, samples=_PATH_SAMPLES)["path"]


def _padded(values: Array, least: float) -> Array:
    low = np.nanmin(values)
    high = np.nanmax(values)
    margin = 0.12 * max(high - low, least, 1)
    return np.linspace(low - margin, high + margin, 150)


def ray_section(
    model: Any,
    sources: ArrayLike,
    receivers: ArrayLike,
    *,
    waves: Sequence[str] = ("P", "SV", "SH"),
) -> "Figure":
    """Draw the paths of some first arrivals, over each wave's speed along the symmetry axis.

    Parameters
    ----------
    model : Medium, rays.Layers, rays.FaultZone or rays.Grid
        The rock.
    sources, receivers : array_like, shape (..., 3)
        North, east and depth, in metres. Up to 12 sources and 3 receivers get paths.
    waves : sequence of str, default: ("P", "SV", "SH")
        Each gets a panel.

    Returns
    -------
    matplotlib.figure.Figure
        The section is the vertical plane along which the points spread most.
    """
    first = vectors("sources", sources).reshape(-1, 3)
    second = vectors("receivers", receivers).reshape(-1, 3)
    first, second = (each[~np.isnan(each).any(axis=1)] for each in (first, second))
    if not len(first) * len(second):
        raise InputError("there is nothing to draw: sources and receivers each need a finite point")
    waves = list(dict.fromkeys(texts("waves", waves).ravel().tolist()))
    for wave in listed("waves", waves, "P, SV or SH"):
        choice("a wave", wave, ("P", "SV", "SH"))
    both = np.vstack([first, second])
    along = np.append(np.linalg.eigh(np.cov(both[:, :2].T))[1][:, 1], 0)
    along *= 1 if along[:2].sum() >= 0 else -1
    base = both.mean(axis=0) * [1, 1, 0] - (both.mean(axis=0) @ along) * along
    every = [_paths(model, _some(first, 12), _some(second, 3), wave) for wave in waves]
    depths = np.concatenate([both[:, 2], *(each[..., 2].ravel() for each in every)])
    x = _padded(both @ along, np.ptp(both[:, 2]))
    z = _padded(depths, np.ptp(both @ along) / 20)
    # A long line is drawn with its depth stretched.
    flat = np.ptp(x) > 3 * np.ptp(z)
    thinned = len(first) > 12 or len(second) > 3
    title = "Paths of some of the pairs" if thinned else ""
    figure = canvas(
        PAGE if flat or len(waves) > 1 else COLUMN, 2.6 * len(waves) + 0.7 if flat else 5, title
    )
    panels = figure.subplots(*((len(waves), 1) if flat else (1, len(waves))), squeeze=False).ravel()
    for axes, wave, paths in zip(panels, waves, every, strict=True):
        if not isinstance(model, Medium):
            traced = as_model(model)
            mesh = base + x[:, None] * along + z[:, None, None] * np.array([0, 0, 1])
            speed = np.sqrt(squared_speeds(traced._at(mesh)[0], wave, 1))
            speed = np.where(traced._holds(traced._local(mesh)), speed, np.nan)
            if not np.isnan(speed).all():
                _net.color_bar(
                    axes,
                    bands(axes, x, z, speed, _net.levels_of(speed), cmap="YlOrBr_r", alpha=0.6),
                    "Speed along the axis (m/s)",
                    below=not flat,
                )
        axes.plot(
            *(each.reshape(-1, paths.shape[-2]).T for each in (paths @ along, paths[..., 2])),
            color="black",
            lw=0.6,
        )
        axes.plot(first @ along, first[:, 2], "*", **MARK, ms=10, zorder=3, label="sources")
        axes.plot(
            second @ along, second[:, 2], "v", color=BLUE, mec="white", mew=0.5, label="receivers"
        )
        azimuth = np.degrees(np.arctan2(along[1], along[0])) % 360
        axes.set(
            title=wave,
            xlabel=f"Distance toward {azimuth:.0f}° (m)",
            ylabel="Depth (m)",
            aspect="auto" if flat else "equal",
            xlim=x[[0, -1]],
            ylim=z[[-1, 0]],
        )
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def ray_times(
    times: Any,
    picks: "pd.DataFrame | None" = None,
    *,
    sources: ArrayLike | None = None,
    receivers: ArrayLike | None = None,
    wave: str = "P",
) -> "Figure":
    """Draw the first arrivals at up to six receivers, against the source's offset.

    Parameters
    ----------
    times : DataFrame, rays.TravelTimes or rays.FirstArrivals
        The table times.csv, or a result.
    picks : DataFrame, optional
        The table residuals.csv.
    sources, receivers : array_like, shape (n, 3), optional
        A result's points, in metres.
    wave : {"P", "SV", "SH"}, default: "P"
        A result's wave.

    Returns
    -------
    matplotlib.figure.Figure
    """
    choice("wave", wave, ("P", "SV", "SH"))
    times = _results.times(times, sources, receivers, wave)

    def offsets(rows: "pd.DataFrame") -> Any:
        return np.hypot(
            *(rows[f"source_{axis}_m"] - rows[f"receiver_{axis}_m"] for axis in ("north", "east"))
        )

    ends = "source_north_m source_east_m receiver_north_m receiver_east_m"
    labels = "source receiver wave"
    times = drawable("times", times, "times.csv", f"branch {ends}", "time_s", labels)
    if picks is not None:
        picks = drawable("picks", picks, "residuals.csv", ends, "time_s", labels)
    first = times[times["branch"] == 1]
    delays = first[first["wave"] == "SV"].merge(
        first[first["wave"] == "SH"][["source", "receiver", "time_s"]],
        on=["source", "receiver"],
        suffixes=("", "_sh"),
    )
    names = _some(times["receiver"].drop_duplicates().to_numpy(), 6)
    across = min(len(names), 3)
    down = -(-len(names) // across)
    figure = canvas(
        max(PAGE / 3 * across, COLUMN),
        2.8 * down + 0.7,
        "" if picks is None else "Model (lines) and picks (points)",
    )
    for index, name in enumerate(names, 1):
        axes = figure.add_subplot(down, across, index)
        for (kind, color), mark in zip(WAVE_COLORS.items(), MARKERS, strict=False):
            rows = first[first["wave"] == kind]
            own = (
                None
                if picks is None
                else picks[(picks["wave"] == kind) & (picks["receiver"] == name)]
            )
            if own is not None and len(own):
                axes.plot(offsets(own), 1e3 * own["time_s"], mark, color=color, ms=3)
                rows = (
                    delays.assign(time_s=delays["time_s"] - delays["time_s_sh"])
                    if kind == "SV-SH"
                    else rows
                )
            if len(rows := rows[rows["receiver"] == name]):
                rows = rows.iloc[np.argsort(offsets(rows))]
                # SH is dashed, since it lies on SV in isotropic rock.
                style = ".--" if kind == "SH" else ".-"
                times_ms = 1e3 * rows["time_s"]
                axes.plot(offsets(rows), times_ms, style, color=color, ms=1, lw=1, label=kind)
        axes.set(title=f"Receiver {plain(name)}", xlabel="Source offset (m)", ylabel="Time (ms)")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def fault_profiles(profiles: Any) -> "Figure":
    """Draw a fitted zone's crack density, and its velocities along the fault.

    Parameters
    ----------
    profiles : rays.Inversion or DataFrame
        The fit of a fault zone, or the table profiles.csv.

    Returns
    -------
    matplotlib.figure.Figure
    """
    profiles = _results.profiles(profiles)
    figure = canvas(COLUMN, 6, "Fitted profiles, with two standard errors")
    curves = {
        "Crack density": ("crack_density", "crack_density_error"),
        "P along fault (m/s)": ("vp_m_s", "vp_error_m_s"),
        "SV along fault (m/s)": ("vsv_m_s", "vsv_error_m_s"),
    }
    columns = " ".join(["distance_m", *(name for pair in curves.values() for name in pair)])
    profiles = drawable("profiles", profiles, "rays.Inversion.profiles", columns)
    for axes, (label, names) in zip(figure.subplots(3, sharex=True), curves.items(), strict=True):
        x, y, error = profiles[["distance_m", *names]].to_numpy().T
        axes.fill_between(x, y - 2 * error, y + 2 * error, color=BLUE, alpha=0.3, lw=0)
        axes.plot(x, y, color=BLUE)
        margin = 0.3 * np.ptp(y) + 3 * np.median(error) + 1e-9
        axes.set(ylabel=label, ylim=(max(y.min() - margin, 0), y.max() + margin))
    axes.set_xlabel("Distance into the hanging wall (m)")
    return figure
