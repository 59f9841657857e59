"""The figure of a joint fracture model."""

import itertools
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import fractures
from ..geometry import pole
from ..tubewave._misfit import node_poles
from . import _net
from ._canvas import BLUE, GREEN, GREY, ORANGE, PURPLE, canvas, plain, require_single

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLORS = BLUE, ORANGE, GREEN, PURPLE, "#E69F00", "#56B4E9", GREY
_MARKERS = "osD^vP<>"
_LABELS = {
    "fast_deg": "fast direction (°)",
    "delay_s": "delay (s)",
    "anisotropy_percent": "anisotropy (%)",
    "gamma": "γ",
    "time_s": "time (s)",
    "velocity_m_s": "velocity (m/s)",
    "dip_direction_deg": "dip direction (°)",
    "dip_deg": "dip (°)",
}
_MOST_POINTS = 2000
_WIDEST_MARKED = 30


def _allowed(axes: Any, found: fractures.Fit, color: str, **marker: Any) -> None:
    """Draws a fit's regions and solutions."""
    around = np.arange(361) % 360
    mesh = _net.project(-node_poles()[:, around])
    for index in range(len(found.solutions[0].sets)):
        inside = found.region(index=index)[:, around].astype(float)
        axes.contourf(*mesh, inside, [0.5, 1.5], colors=[color], alpha=0.25)
        if not inside.all():
            axes.contour(*mesh, inside, [0.5], colors=[color], linewidths=0.8)
    # The best point of a long valley is no better than its neighbours, so it gets no mark.
    sets = [s for each in found.solutions for s in each.sets if s.extent < _WIDEST_MARKED]
    poles = pole([s.dip_direction for s in sets], [s.dip for s in sets])
    axes.plot(*_net.project(poles), ls="", color=color, **marker)


def _title(found: fractures.Fit) -> str:
    if not found.solutions:
        return "Conflict: " + "; ".join(" and ".join(group) for group in found.conflicts)
    planes = " and ".join(f"{s.dip_direction:.0f}/{s.dip:.0f}" for s in found.solutions[0].sets)
    others = f", the best of {len(found.solutions)}" * (len(found.solutions) > 1)
    return f"Dip direction/dip {planes}{others}" + ", forced over a conflict" * bool(
        found.conflicts
    )


def _against(axes: Any, rows: Any, color: str) -> None:
    rows = rows.iloc[:: -(-len(rows) // _MOST_POINTS)]
    good, bad = rows[~rows["outlier"]], rows[rows["outlier"]]
    style = {"fmt": "o", "ms": 3, "elinewidth": 0.5, "alpha": 0.7}
    axes.errorbar(
        good["predicted"], good["observed"], good["error"].fillna(0), color=color, **style
    )
    axes.plot(bad["predicted"], bad["observed"], "x", color=GREY, ms=4)
    values = rows[["observed", "predicted"]].to_numpy()
    ends = values[np.isfinite(values)].min(), values[np.isfinite(values)].max()
    axes.plot(ends, ends, color="black", lw=0.6, zorder=0)
    axes.locator_params(nbins=4)
    axes.set(xlabel="Predicted", ylabel="Observed")


def fracture_fit(result: fractures.Fit) -> "Figure":
    """The poles that each method allows, the joint solution, and observed against predicted."""
    require_single(result, fractures.Fit)
    alone = result.alone or {result.methods[0].name: result}
    colors = dict(zip(alone, itertools.cycle(_COLORS), strict=False))
    panels = list(result.predictions().groupby(["method", "quantity"], sort=False))
    columns = int(np.ceil(np.sqrt(len(panels) / 1.5)))
    rows = -(-len(panels) // columns)
    figure = canvas(6.5 + 3.1 * columns, max(6.5, 2.6 * rows), _title(result))
    left, right = figure.subfigures(1, 2, squeeze=False, width_ratios=[6.5, 3.1 * columns])[0]
    net = left.subplots()
    for (name, own), marker in zip(alone.items(), itertools.cycle(_MARKERS), strict=False):
        _allowed(net, own, colors[name], marker=marker, mfc="none", ms=8, label=plain(name))
    if result.alone and result.solutions:
        _allowed(net, result, "black", marker="+", ms=16, label="together")
    _net.frame(net, f"Poles, with {result.level:.0%} regions")
    left.legend(loc="outside lower center", ncols=4)
    for index, ((name, quantity), table) in enumerate(panels, 1):
        axes = right.add_subplot(rows, columns, index)
        _against(axes, table, colors[name])
        axes.set_title(plain(f"{name}: {_LABELS.get(quantity, quantity)}"), fontsize="medium")
    if any(table["outlier"].any() for _, table in panels):
        right.supxlabel("Crosses are outliers", fontsize="small")
    return figure
