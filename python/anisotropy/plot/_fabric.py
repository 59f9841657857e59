"""Figures of core fabrics, after those of Louis et al."""

import math
import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, floats
from .._errors import InputError
from .._tables import checked_table
from ..cracks import CrackDensities
from ..fabric import Fabric, PlaneFit
from ..geometry import line
from ..geometry._lines import unit_vectors
from . import _net, _results
from ._canvas import (
    BLUE,
    COLORS,
    COLUMN,
    GREEN,
    GREY,
    MARKERS,
    ORANGE,
    PAGE,
    bands,
    canvas,
    drawable,
    outlined,
    plain,
    require_single,
)

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_MARKS = {"V1": "s", "V2": "^", "V3": "o"}
_MOST_NAMED = 10
_EQUAL = 0.05  # the p-value over which two principal velocities are not told apart
_LONGEST_NAME = 40


class Panel(NamedTuple):
    title: str
    result: Any
    directions: Array  # or azimuths, in a plane
    velocities: Array
    remark: str = ""  # which of a pressure's steps this is

    def heading(self, letters: int) -> str:
        lines = textwrap.wrap(plain(_shortened(self.title)), letters)
        return "\n".join([*lines, self.remark] if self.remark else lines)


def _shortened(name: object) -> str:
    """Without its middle if it is long, since names tend to differ at their ends."""
    text, half = str(name), _LONGEST_NAME // 2
    return text if len(text) <= _LONGEST_NAME else f"{text[: half - 1]}…{text[-half:]}"


def _nets(measured: Any, fitted: Any, panel: Panel, area: float) -> None:
    _, result, directions, velocities, _ = panel
    mesh = _net.hemisphere()
    smooth = result.predict(mesh)
    levels = _net.levels_of(np.append(smooth, velocities))
    measured.scatter(
        *_net.project(directions),
        c=velocities,
        s=min(7000 / len(directions), 70) * area,
        vmin=levels[0],
        vmax=levels[-1],
    )
    for name, mark, where in (
        ("fastest", "s", result.max_direction),
        ("slowest", "o", result.min_direction),
    ):
        measured.plot(
            *_net.project(where), mark, color="black", mec="white", ms=7, label=f"{name} reading"
        )
    filled = bands(fitted, *_net.project(mesh), smooth, levels)
    _net.color_bar([measured, fitted], filled, "Velocity (m/s)")
    ellipses = result.ellipses()
    turn = np.linspace(0, 2 * np.pi, 200)[:, None]
    for i, (name, mark) in enumerate(_MARKS.items()):
        axis, long = result.axes[i], ellipses.major_direction[i]
        fitted.plot(
            *_net.project(axis), mark, color="white", mec="black", ms=6, label=name, zorder=4
        )
        major, minor = np.tan(np.radians([ellipses.major[i], ellipses.minor[i]]))
        rim = axis + major * np.cos(turn) * long + minor * np.sin(turn) * np.cross(axis, long)
        _net.curve(
            fitted,
            unit_vectors("rim", rim),
            color="black",
            lw=1,
            **outlined(),
            label=None if i else "95% ellipse",
        )
    letters = 40 if area == 1 else 19
    _net.frame(measured, panel.heading(letters) or "Measured")
    _net.frame(fitted, f"Fitted: {result.anisotropy:.1f}%")


def fabric_sheet(panels: list[Panel]) -> "Figure":
    across = 1 if len(panels) < 3 else 2
    down = math.ceil(len(panels) / across)
    figure = canvas(PAGE, (3.8 if across == 1 else 1.95) * down + 0.5)
    pairs = figure.subplots(down, 2 * across).reshape(-1, 2)
    for pair, panel in zip(pairs, panels, strict=False):
        _nets(pair[0], pair[1], panel, 1 if across == 1 else 0.25)
    for axes in pairs[len(panels) :].flat:
        axes.set_axis_off()
    handles = [handle for axes in pairs[0] for handle in axes.get_legend_handles_labels()[0]]
    figure.legend(handles=handles, loc="outside lower center", ncols=6, fontsize="small")
    return figure


def plane_sheet(panels: list[Panel]) -> "Figure":
    """Every panel spans one range of velocity, so that their amplitudes can be compared."""
    across = min(len(panels), 3)
    down = math.ceil(len(panels) / across)
    figure = canvas(min(COLUMN * across, PAGE), (3 if down == 1 else 2.4) * down + 0.4)
    angles = np.arange(361)
    reach = 1.1 * max(np.nanmax(np.abs(each.velocities - each.result.mean)) for each in panels)
    for index, panel in enumerate(panels, 1):
        result = panel.result
        axes = figure.add_subplot(down, across, index)
        phases = np.radians(2 * (angles - result.azimuth2))
        second = result.mean + result.amplitude2 * np.cos(phases)
        azimuths = panel.directions % 360
        axes.plot(azimuths, panel.velocities, "o", color="black", ms=3, label="measured")
        axes.plot(angles, result.predict(angles), color=BLUE, label="2θ and 4θ")
        axes.plot(angles, second, "--", color=ORANGE, label="2θ alone")
        low, high = axes.get_ylim()
        axes.set(
            xlabel="Angle in the plane (°)",
            ylabel="Velocity (m/s)",
            xticks=range(0, 361, 90),
            ylim=(min(low, result.mean - reach), max(high, result.mean + reach)),
        )
        axes.set_title(panel.heading(40 if across < 3 else 26), fontsize="medium")
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=3, fontsize="small"
    )
    return figure


def specimen(
    result: Fabric | PlaneFit, directions: ArrayLike, velocities: ArrayLike, *, title: str = ""
) -> "Figure":
    """Draw a specimen's readings beside its fit.

    Parameters
    ----------
    result : fabric.Fabric or fabric.PlaneFit
        The fit of one specimen. The first is drawn on stereonets, and the second against azimuth.
    directions : array_like, shape (readings, 3)
        For a `PlaneFit`, give its azimuths in degrees.
    velocities : array_like, shape (readings,)
        In m/s.
    title : str, optional
        The figure's title.

    Returns
    -------
    matplotlib.figure.Figure
    """
    flat = isinstance(result, PlaneFit)
    require_single(result, PlaneFit if flat else Fabric)
    where = floats("azimuths", directions) if flat else unit_vectors("directions", directions)
    values = floats("velocities", velocities)
    if where.ndim != 2 - flat or values.shape != where.shape[:1] or np.isnan(values).all():
        raise InputError(
            f"velocities must hold one reading for each direction, but the shapes are "
            f"{values.shape} and {where.shape}"
        )
    return (plane_sheet if flat else fabric_sheet)([Panel(title, result, where, values)])


def _series(axes: Any, rows: "pd.DataFrame", x: str, y: str, style: str, index: int) -> Any:
    """One specimen's line, with open marks where it unloads, and any error bars."""
    across = rows[x] / (1e6 if x == "pressure_pa" else 1)
    color = COLORS[index % len(COLORS)]
    # Marks at the very limit of an axis, as for a planar fabric, are drawn whole.
    marks = {"color": color, "ms": 4, "clip_on": y != "shape", "in_layout": False}
    (drawn,) = axes.plot(across, rows[y], style.replace("o", MARKERS[index]), **marks)
    if "o" in style and "branch" in rows:
        falling = rows["branch"] == "unloading"
        axes.plot(across[falling], rows[y][falling], MARKERS[index], mfc="white", **marks)
    if f"{y}_error" in rows:
        bars = rows[f"{y}_error"].fillna(0).abs()
        axes.errorbar(across, rows[y], bars, fmt="none", color=color, lw=0.7, capsize=2, zorder=1)
    return drawn


def _by_specimen(
    figure: "Figure",
    table: "pd.DataFrame",
    lines: list[tuple[Any, str, str, str]],
    keys: Mapping[str, Any] | None = None,
) -> None:
    """Draws each (axes, x, y, style) in each specimen's colour. `keys` are more for the legend."""
    needed = dict.fromkeys(name for _, x, y, _ in lines for name in (x, y))
    table = checked_table("table", table, "'anisotropy fabric'", needed, ["specimen"])
    if table.empty:
        raise InputError("there is nothing to draw: table has no rows")
    table["specimen"] = table["specimen"].fillna("")
    for axes, *_ in lines:
        axes.grid(alpha=0.3)
    if (count := table["specimen"].nunique()) > _MOST_NAMED:
        for axes, x, y, _ in lines:
            axes.plot(table[x] / (1e6 if x == "pressure_pa" else 1), table[y], ".", color=GREY)
        figure.supxlabel(f"{count} specimens, too many to name", fontsize="small")
        return
    entries = []
    for index, (name, rows) in enumerate(table.groupby("specimen", sort=False)):
        first, *_ = [_series(axes, rows, x, y, style, index) for axes, x, y, style in lines]
        if name != "":
            entries.append((first, f" {plain(_shortened(name))}"))
    if "branch" in table and (table["branch"] == "unloading").any():
        (mark,) = lines[0][0].plot([], [], "o", color="black", mfc="white", ms=4)
        entries.append((mark, "open: unloading"))
    entries += [(mark, words) for words, mark in (keys or {}).items()]
    if entries:
        longest = max(len(words) for _, words in entries)
        across = max(int(figure.get_figwidth() / (0.7 + 0.085 * longest)), 1)
        figure.set_figheight(figure.get_figheight() + 0.2 * (len(entries) // across))
        handles, labels = zip(*entries, strict=True)
        figure.legend(handles, labels, loc="outside lower center", ncols=across, fontsize="small")


def fabric_against_pressure(table: Any, *, pressure: ArrayLike | None = None) -> "Figure":
    """Draw the extreme velocities and the anisotropy against pressure.

    Parameters
    ----------
    table : DataFrame or fabric.Fabric
        The table fabric.csv, or a batch of fits.
    pressure : array_like, optional
        The pressure of each fit of a batch, in Pa.

    Returns
    -------
    matplotlib.figure.Figure
    """
    table = _results.fabrics(table, pressure)
    figure = canvas(PAGE, 4.4, "Fitted (solid) and measured (dotted)")
    speed, strength = figure.subplots(1, 2)
    columns = [(speed, name, "o-") for name in ("v1_m_s", "v3_m_s")] + [
        (strength, "anisotropy_percent", "o-")
    ]
    columns += [(speed, name, ":") for name in ("v_max_m_s", "v_min_m_s")]
    columns += [(strength, "measured_anisotropy_percent", ":")]
    _by_specimen(
        figure, table, [(axes, "pressure_pa", name, style) for axes, name, style in columns]
    )
    speed.set(xlabel="Pressure (MPa)", ylabel="Greatest and least velocity (m/s)")
    strength.set(xlabel="Pressure (MPa)", ylabel="Anisotropy (%)", ylim=(0, None))
    return figure


def fabric_shape(table: Any) -> "Figure":
    """Draw the fabric's shape Tj against its degree Pj. Lines follow each specimen's steps.

    Parameters
    ----------
    table : DataFrame or fabric.Fabric
        The table fabric.csv, or a batch of fits.

    Returns
    -------
    matplotlib.figure.Figure
    """
    table = _results.fabrics(table, np.nan)
    figure = canvas(COLUMN, 4.2)
    axes = figure.subplots()
    _by_specimen(figure, table, [(axes, "degree", "shape", "o-")])
    axes.axhline(0, color="black", lw=0.8)
    axes.set(
        xlabel="Degree of anisotropy, Pj",
        ylabel="Shape, Tj: linear (-1) to planar (1)",
        xlim=(1, None),
        ylim=(-1, 1),
    )
    return figure


def cracks_against_pressure(table: Any, *, pressure: ArrayLike | None = None) -> "Figure":
    """Draw the random and the aligned crack density, and their ratio, against pressure.

    Parameters
    ----------
    table : DataFrame or cracks.CrackDensities
        The table cracks.csv, or a batch of results.
    pressure : array_like, optional
        The pressure of each item of a batch, in Pa.

    Returns
    -------
    matplotlib.figure.Figure
    """
    title = "" if isinstance(table, CrackDensities) else "Exact (solid) and analytic (dotted)"
    table = _results.densities(table, pressure)
    figure = canvas(PAGE, 3.9, title)
    names = {
        "random": "Random crack density",
        "aligned": "Aligned crack density",
        "ratio": "Aligned / random",
    }
    panels = dict(zip(names, figure.subplots(1, 3), strict=True))
    methods = ("", "o-"), ("analytic_", ":")
    _by_specimen(
        figure,
        table,
        [(axes, "pressure_pa", m + n, style) for m, style in methods for n, axes in panels.items()],
    )
    for name, axes in panels.items():
        axes.set(xlabel="Pressure (MPa)", ylabel=names[name], ylim=(0, None))
    # The analytic ratio grows without limit as its random density nears zero.
    exact = np.asarray(table["ratio"], float)
    if (highest := exact[np.isfinite(exact)].max(initial=0)) > 0:
        panels["ratio"].set_ylim(0, min(panels["ratio"].get_ylim()[1], 2 * highest))
    return figure


def fabric_axes(table: Any) -> "Figure":
    """Draw the principal axes of all specimens on one net, as in Figure 5 of Louis et al. (2012).

    Parameters
    ----------
    table : DataFrame or fabric.Fabric
        The table fabric.csv, or a batch of fits. Their directions must share one frame.

    Returns
    -------
    Figure
    """
    names = [f"v{i}_{angle}_deg" for i in (1, 2, 3) for angle in ("trend", "plunge")]
    rows = drawable("table", _results.fabrics(table, np.nan), "fabric.csv", " ".join(names))
    figure = canvas(COLUMN, 4.8)
    axes = figure.subplots()
    words = "fastest", "middle", "slowest"
    # An axis is free to swing toward a neighbour whose velocity is not told from its own.
    first, second = (np.asarray(rows.get(name, 0), float) > _EQUAL for name in ("p12", "p23"))
    unresolved = np.broadcast_to(np.array([first, first | second, second]).T, (len(rows), 3))
    styles = zip(_MARKS.items(), (ORANGE, GREEN, BLUE), words, unresolved.T, strict=True)
    for (name, mark), color, word, is_free in styles:
        lines = line(rows[f"{name.lower()}_trend_deg"], rows[f"{name.lower()}_plunge_deg"])
        label = f"{name}, {word}"
        axes.plot(*_net.project(lines[~is_free]), mark, color=color, mec="white", label=label)
        axes.plot(*_net.project(lines[is_free]), mark, color=color, mfc="none", ms=5, mew=0.7)
    if unresolved.any():
        axes.plot([], [], "o", color="black", mfc="none", label="open: not resolved")
    _net.frame(axes, "Principal axes, lower hemisphere")
    figure.legend(loc="outside lower center", ncols=2, fontsize="small")
    return figure


def thomsen_against_pressure(table: "pd.DataFrame") -> "Figure":
    """Draw ε, δ and γ against pressure, with one standard error.

    Parameters
    ----------
    table : DataFrame
        The table transverse.csv of ``anisotropy fabric``.

    Returns
    -------
    Figure
    """
    names = {"epsilon": "ε", "delta": "δ", "gamma": "γ"}
    errors = " ".join(f"{name} {name}_error" for name in names)
    rows = drawable("table", table, "transverse.csv", "pressure_pa", errors, "specimen")
    figure = canvas(PAGE, 3.7, "Thomsen's parameters, with one standard error")
    panels = dict(zip(names, figure.subplots(1, 3, sharex=True), strict=True))
    is_flagged = np.isin(rows.get("status", "ok"), ["impossible", "poor_fit"])
    flagged = rows[np.broadcast_to(is_flagged, len(rows))]
    keys = {}
    for name, axes in panels.items():
        if len(flagged):
            style = {"color": "black", "ms": 11, "ls": "", "marker": "x", "mew": 0.8, "zorder": 3}
            (mark,) = axes.plot(flagged["pressure_pa"] / 1e6, flagged[name], **style)
            keys["impossible, or a poor fit"] = mark
        axes.set(xlabel="Pressure (MPa)", ylabel=names[name])
        if rows[name].isna().all():
            axes.set(title="Not measured", yticks=[])
    lines = [(axes, "pressure_pa", name, "o-") for name, axes in panels.items()]
    _by_specimen(figure, rows, lines, keys)
    return figure
