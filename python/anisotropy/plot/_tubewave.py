"""Figures of VSP sections and misfit maps."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import tubewave
from .._arguments import Array, floats, speed, texts
from .._errors import InputError
from ..geometry import pole
from ..tubewave._misfit import node_poles
from . import _net
from ._canvas import (
    GREEN,
    GREY,
    ORANGE,
    PAGE,
    PURPLE,
    bands,
    canvas,
    crowds,
    image,
    outlined,
    plain,
    require_single,
    rows_of,
    titled,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_KINDS = {"fracture": (">", GREEN), "casing_shoe": ("s", ORANGE), "radius_change": ("D", PURPLE)}


def _require_section(section: Any) -> None:
    if not isinstance(section, tubewave.Section):
        raise InputError(f"section must come from tubewave.prepare, not be {section!r:.60}")


def _panels(
    section: tubewave.Section, parts: dict[str, Array], title: str, alike: bool = False
) -> tuple["Figure", Any]:
    """Three images of a section. With `alike`, they share the first one's scale."""
    figure = canvas(PAGE, 5, title)
    times = section.times
    level = section.traces.std(axis=1, keepdims=True)
    energy = np.cumsum(((section.traces / level) ** 2).sum(axis=0))
    shown = slice(np.searchsorted(energy, 0.998 * energy[-1]) + 10)
    panels = figure.subplots(1, 3, sharex=True, sharey=True)
    for axes, (name, traces) in zip(panels, parts.items(), strict=True):
        clip = np.percentile(np.abs((section.traces if alike else traces) / level), 99.5)
        mesh = image(axes, times[shown], section.depths, (traces / level)[:, shown], clip or 1)
        axes.set_title(name, fontsize="medium")
        axes.set(xlabel="Time (s)")
    panels[0].set(ylabel="Depth (m)", ylim=section.depths[[-1, 0]], xlim=times[shown][[0, -1]])
    scaled = "Pressure, scaled for each level" + ("" if alike else " and panel")
    _net.color_bar(panels, mesh, scaled)
    return figure, panels


def vsp_fit(
    section: tubewave.Section,
    fitted: ArrayLike,
    depths: ArrayLike = (),
    *,
    kinds: Any = "fracture",
    title: str = "",
) -> "Figure":
    """Draw a section beside its fit and what is left, on one scale, with the sources marked.

    Parameters
    ----------
    section : tubewave.Section
    fitted : array_like
        This shot's entry of `tubewave.Sources.fits`.
    depths : array_like, optional
        Of the sources, in metres.
    kinds : str or list of str, default: "fracture"
        Of all the sources, or of each.
    title : str, optional

    Returns
    -------
    Figure
    """
    _require_section(section)
    traces = floats("fitted", fitted)
    where = floats("depths", depths).ravel()
    names = texts("kinds", kinds).ravel()
    if traces.shape != section.traces.shape or len(names) not in (1, len(where)):
        raise InputError(
            f"fitted must have the shape {section.traces.shape} of the section's traces, and kinds "
            "one entry for each depth"
        )
    left = section.traces - traces
    share = np.nansum(left**2) / np.sum(section.traces**2)
    parts = {
        "Filtered": section.traces,
        "Fit": traces,
        f"Residual: {share:.1%} of the energy": left,
    }
    figure, panels = _panels(section, parts, title, alike=True)
    for kind in dict.fromkeys(names.tolist() if len(where) else ()):
        mark, color = _KINDS.get(kind, ("o", GREY))
        own = where[np.broadcast_to(names == kind, where.shape)]
        for axes in panels:
            label = plain(kind).replace("_", " ") if axes is panels[0] else None
            style = {"color": color, "mec": "black", "ms": 9, "label": label}
            axes.plot(0.02 + 0 * own, own, mark, transform=axes.get_yaxis_transform(), **style)
    if len(where):
        figure.legend(loc="outside lower center", ncols=4)
    return figure


def vsp_section(
    section: tubewave.Section,
    fan_velocity: float,
    ratios: tubewave.Ratios | None = None,
    *,
    tube_velocity: float = 1400,
    title: str = "",
) -> "Figure":
    """Draw a hydrophone section, and its two parts after the f-k fan.

    Parameters
    ----------
    section : tubewave.Section
        One shot's section.
    fan_velocity : float
        The speed at the fan's edge, in m/s.
    ratios : tubewave.Ratios, optional
        This shot's ratios, whose windows are then drawn.
    tube_velocity : float, default: 1400
        The speed that those windows follow, in m/s.
    title : str, optional
        The figure's title.

    Returns
    -------
    matplotlib.figure.Figure
    """
    _require_section(section)
    if ratios is not None and not (isinstance(ratios, tubewave.Ratios) and ratios.ratio.ndim == 1):
        raise InputError("ratios must be one shot's, as in measure_ratios(...)[:, 0]")
    tube_velocity = speed("tube_velocity", tube_velocity)
    body, tubes = section.fan(fan_velocity)
    figure, panels = _panels(
        section, {"Filtered": section.traces, "Body waves": body, "Tube waves": tubes}, title
    )
    reach = 5 * section.spacing
    for one in [] if ratios is None else map(ratios.__getitem__, range(len(ratios.ratio))):
        depths = one.depth + reach * np.array([-1, 0, 1, 1, 0, -1, -1])
        edges = one.half_window * np.array([-1, -1, -1, 1, 1, 1, -1])
        panels[0].axhline(one.depth, color=GREEN, lw=0.8, ls="--")
        for time in one.p_time, one.s_time:
            panels[1].plot(time + edges, depths, color="black", lw=1)
            panels[2].plot(
                time + edges + np.abs(depths - one.depth) / tube_velocity,
                depths,
                color="black",
                lw=1,
            )
    if ratios is not None and len(ratios.ratio):
        panels[0].plot([], [], color=GREEN, lw=0.8, ls="--", label="fracture")
        panels[0].plot([], [], color="black", lw=1, label="windows of P and S")
        figure.legend(loc="outside lower center", ncols=2)
    return figure


def tubewave_misfit(
    inversions: tubewave.Inversion | Mapping[str, tubewave.Inversion], *, picks: ArrayLike = ()
) -> "Figure":
    """Draw misfit maps with their solutions, as rectangles and as stereonets of poles.

    Parameters
    ----------
    inversions : tubewave.Inversion, or a dict of them
        Several are given by their titles.
    picks : array_like, shape (planes, 2), optional
        Dip directions and dips to compare, in degrees.

    Returns
    -------
    matplotlib.figure.Figure
        The solutions are numbered by their rank.
    """
    panels = (
        titled("inversions", inversions) if isinstance(inversions, Mapping) else {"": inversions}
    )
    planes = rows_of("picks", picks, "dip direction, dip")
    figure = canvas(PAGE, 2.7 * len(panels) + 0.5)
    rows = figure.subplots(len(panels), 2, squeeze=False, width_ratios=[2, 1])
    levels = np.linspace(-3, 0.5, 15)
    poles = node_poles()[:, np.arange(361) % 360]
    for (flat, net), (title, found) in zip(rows, panels.items(), strict=True):
        require_single(found, tubewave.Inversion, any_status=True)
        best = np.array([[each.dip_direction, each.dip] for each in found.solutions])
        # Poles are drawn by their downward ends, which at a dip of 90 must not change sides.
        views: list[tuple[Any, Any, Any]] = [
            (flat, np.meshgrid(np.arange(361), np.arange(91)), lambda d, dip: (d % 360, dip)),
            (net, _net.project(-poles), lambda d, dip: _net.project(pole(d, dip))),
        ]
        for axes, mesh, place in views:
            filled = bands(
                axes,
                *mesh,
                np.log10(found.misfit[:, np.arange(361) % 360] + 1e-9),
                levels,
                cmap="viridis_r",
                extend="both",
            )
            if found.region is not None and found.region.any():
                axes.contour(
                    *mesh,
                    found.region[:, np.arange(361) % 360],
                    [0.5],
                    colors="black",
                    linewidths=1,
                    **outlined(),
                )
                axes.plot([], [], color="black", lw=1, label=f"{found.level:.0%} region")
            axes.plot(
                *place(*best.T),
                "o",
                color="white",
                mec="black",
                ms=3.5,
                zorder=4,
                label="solutions",
                clip_on=False,
                in_layout=False,
            )
            points = np.transpose(place(*best[:9].T))
            for group in crowds(points, (35, 10) if axes is flat else (0.45, 0.22)):
                axes.annotate(
                    ",".join(str(index + 1) for index in group),
                    points[group[0]],
                    (9, -15),
                    textcoords="offset points",
                    bbox={"fc": "white", "ec": "none", "pad": 0.5},
                )
            if len(planes):
                axes.plot(
                    *place(*planes.T),
                    "*",
                    color=ORANGE,
                    mfc="none",
                    mew=1.5,
                    ms=17,
                    label="televiewer",
                )
        flat.set(
            title=plain(title) + ("" if found.status == "ok" else f" ({found.status})"),
            xlabel="Dip direction (°)",
            ylabel="Dip (°)",
            xticks=range(0, 361, 45),
        )
        _net.frame(net, "Poles")
        figure.colorbar(filled, ax=net, label="log10 misfit (rad²)")
    figure.legend(*flat.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
