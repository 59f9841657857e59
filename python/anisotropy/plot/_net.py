"""The one stereonet: lower hemisphere, equal area, north up."""

from typing import Any

import numpy as np

from .._arguments import Array
from ..geometry import line


def project(vectors: Array) -> Array:
    """Plotting coordinates, (2, ...), of unit vectors by their downward ends."""
    x, y, z = np.moveaxis(np.where(vectors[..., 2:] < -1e-12, -vectors, vectors), -1, 0)
    return np.array([y, x]) / np.sqrt(1 + z)


def unproject(across: Array, up: Array) -> Array:
    square = np.minimum(across**2 + up**2, 1)
    return np.stack([up * np.sqrt(2 - square), across * np.sqrt(2 - square), 1 - square], axis=-1)


def hemisphere() -> Array:
    """Directions on a polar mesh that covers the net."""
    return line(np.linspace(0, 360, 121), np.linspace(0, 90, 31)[:, None])


def frame(axes: Any, title: str = "") -> None:
    turn = np.linspace(0, 2 * np.pi, 181)
    axes.plot(np.sin(turn), np.cos(turn), color="black", lw=1)
    ticks = np.radians(np.arange(0, 360, 30))
    reach = np.array([[1], [1.04]])
    axes.plot(reach * np.sin(ticks), reach * np.cos(ticks), color="black", lw=0.8)
    axes.plot(0, 0, "+", color="black", ms=4)
    axes.text(0, 1.05, "N", ha="center", va="bottom", fontsize="small")
    axes.set(xlim=(-1.06, 1.06), ylim=(-1.06, 1.18), aspect="equal")
    axes.set_title(title, fontsize="medium")
    axes.set_axis_off()


def levels_of(values: Array) -> Array:
    low = np.nanmin(values)
    high = np.nanmax(values)
    margin = 1e-6 * max(abs(high), 1) if high - low < 1e-6 * max(abs(high), 1) else 0
    return np.linspace(low - margin, high + margin, 21)


def color_bar(axes: Any, filled: Any, label: str, *, below: bool = False, **style: Any) -> None:
    from matplotlib.ticker import MaxNLocator

    first = np.ravel(axes)[0]
    place = (
        {"location": "bottom", "ticks": MaxNLocator(3)}
        if below
        else {"shrink": 0.75, "ticks": MaxNLocator(5)}
    )
    first.figure.colorbar(filled, ax=axes, label=label, format="%g", **place, **style)


def curve(axes: Any, vectors: Array, **style: Any) -> None:
    """A line on the sphere, broken where it leaves one side of the net for the other."""
    points = project(vectors)
    jumps = np.flatnonzero(np.hypot(*np.diff(points)) > 1) + 1
    axes.plot(*np.insert(points, jumps, np.nan, axis=1), **style)
