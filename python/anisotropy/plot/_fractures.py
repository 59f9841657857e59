"""The figure of a joint fracture model."""

import itertools
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import fractures
from ..fractures._regions import sketch
from ..fractures._results import REASONS
from ..geometry import pole
from . import _net
from ._canvas import COLORS, GREY, MARKERS, PAGE, axial_axis, canvas, plain, require_single

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LABELS = {
    "fast_deg": ("fast direction", " (°)"),
    "delay_s": ("delay", " (s)"),
    "anisotropy_percent": ("anisotropy", " (%)"),
    "gamma": ("γ", ""),
    "time_s": ("time", " (s)"),
    "velocity_m_s": ("velocity", " (m/s)"),
    "dip_direction_deg": ("dip direction", " (°)"),
    "dip_deg": ("dip", " (°)"),
}
_MOST_POINTS = 2000
_WIDEST_MARKED = 30
_PIXELS = 241


def _region(axes: Any, found: fractures.Fit, index: int, color: str) -> None:
    """The root of the rise in cost is nearly linear, and so gives a smooth edge."""
    from scipy.ndimage import maximum_filter

    across, up = np.meshgrid(*[np.linspace(-1, 1, _PIXELS)] * 2)
    pixels = _net.unproject(across, up)
    rises = []
    for each in found.solutions:
        reach = float(np.clip(1.5 * each.sets[index].extent, 0.1, 90))
        rises.append(sketch(each._problem, each._outline, index, reach, pixels))
    depth = np.sqrt((np.min(rises, axis=0) - found.solutions[0].chi_square).clip(0))
    # A region that is thinner than a pixel would fall between them.
    depth -= (maximum_filter(depth, 3) - depth) / 2
    depth = np.ma.masked_where(np.hypot(across, up) > 1, depth)
    edge = np.sqrt(found._bound - found.solutions[0].chi_square)
    if depth.min() < edge:
        axes.contourf(
            across, up, depth, [min(depth.min(), 0) - 1, edge], colors=[color], alpha=0.25
        )
    if depth.min() < edge < depth.max():
        axes.contour(across, up, depth, [edge], colors=[color], linewidths=0.8)


def _allowed(axes: Any, found: fractures.Fit, color: str, **marker: Any) -> None:
    """Draws a fit's regions and solutions."""
    if not found.solutions:
        marker["label"] += f" ({found.status.replace('_', ' ')})"
    for index in range(len(found.solutions[0].sets) if found.solutions else 0):
        _region(axes, found, index, color)
    # The best point of a long valley is no better than its neighbours, so it gets no mark.
    sets = [s for each in found.solutions for s in each.sets if s.extent < _WIDEST_MARKED]
    poles = pole([s.dip_direction for s in sets], [s.dip for s in sets])
    axes.plot(*_net.project(poles), ls="", color=color, **marker)


def _title(found: fractures.Fit) -> str:
    if not found.solutions and not found.conflicts:
        return f"No cracks are shown: {REASONS[found.status]}"
    if not found.solutions:
        return "Conflict: " + "; ".join(" and ".join(group) for group in found.conflicts)
    planes = " and ".join(f"{s.dip_direction:.0f}/{s.dip:.0f}" for s in found.solutions[0].sets)
    others = f", the best of {len(found.solutions)}" if len(found.solutions) > 1 else ""
    forced = "" if found.status == "ok" else f", forced over the status {found.status}"
    if (extent := max(each.extent for each in found.solutions[0].sets)) >= _WIDEST_MARKED:
        return f"Not resolved: poles up to {extent:.0f}° from that of {planes} fit too{forced}"
    return f"Dip direction/dip {planes}{others}{forced}"


def _against(axes: Any, rows: Any, color: str) -> None:
    rows = rows.iloc[:: -(-len(rows) // _MOST_POINTS)]
    if rows["quantity"].iloc[0] == "fast_deg":
        # The table wraps each prediction toward its measurement, which would fake a trend here.
        axial_axis(axes.yaxis, rows["observed"])
        wrapped = axial_axis(axes.xaxis, rows["observed"])
        rows = rows.assign(observed=wrapped(rows["observed"]), predicted=wrapped(rows["predicted"]))
    good, bad = rows[~rows["outlier"]], rows[rows["outlier"]]
    x, y, error = good[["predicted", "observed", "error"]].to_numpy().T
    # One broken line draws far faster than a bar for each point.
    bars = np.column_stack([y - error, y + error, np.nan * y]).ravel()
    axes.plot(x.repeat(3), bars, color=color, lw=0.5, alpha=0.7)
    axes.plot(x, y, "o", color=color, ms=3, alpha=0.7)
    axes.plot(bad["predicted"], bad["observed"], "x", color=GREY, ms=4)
    values = rows[["observed", "predicted"]].to_numpy()
    ends = values[np.isfinite(values)].min(), values[np.isfinite(values)].max()
    axes.plot(ends, ends, color="black", lw=0.6, zorder=0)
    axes.locator_params(nbins=3)


def fracture_fit(result: fractures.Fit) -> "Figure":
    """Draw the poles that each method allows, and each measurement against its prediction.

    Parameters
    ----------
    result : fractures.Fit
        It is drawn whatever its status, which the title gives.

    Returns
    -------
    matplotlib.figure.Figure
    """
    require_single(result, fractures.Fit, any_status=True)
    alone = result.alone or {result.methods[0].name: result}
    colors = dict(zip(alone, itertools.cycle([*COLORS[:-1], GREY]), strict=False))
    panels = list(result.predictions().groupby(["method", "quantity"], sort=False))
    columns = 1 if len(panels) < 3 else 2
    rows = -(-len(panels) // columns)
    figure = canvas(PAGE, max(5, 2.1 * rows + 0.6), _title(result))
    left, right = figure.subfigures(1, 2, squeeze=False, width_ratios=[4, 2.6 * columns])[0]
    net = left.subplots()
    for (name, own), marker in zip(alone.items(), itertools.cycle(MARKERS), strict=False):
        _allowed(net, own, colors[name], marker=marker, mfc="none", ms=8, label=plain(name))
    if result.alone and result.solutions:
        _allowed(net, result, "black", marker="+", ms=16, label="together")
    _net.frame(net, f"Poles, lower hemisphere\n{result.level:.0%} regions are shaded")
    left.legend(loc="outside lower center", ncols=2, fontsize="small")
    for index, ((name, quantity), table) in enumerate(panels, 1):
        axes = right.add_subplot(rows, columns, index)
        _against(axes, table, colors[name])
        label, unit = _LABELS.get(quantity, (quantity, ""))
        axes.set_title(plain(f"{name}: {label}"), fontsize="medium")
        axes.set(xlabel=f"Predicted{unit}", ylabel=f"Observed{unit}")
    if any(table["outlier"].any() for _, table in panels):
        right.supxlabel("Crosses are outliers", fontsize="small")
    return figure
