"""What the figures share."""

import math
import numbers
import textwrap
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, floats
from .._errors import InputError
from .._result import Result
from .._tables import checked_table
from ..geometry import axial_mean, wrap_axial

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

MAX_PANELS = 128
# Widths in inches. Reduced to a journal's column of 89 mm or page of 183 mm, lettering is 8 points.
COLUMN, PAGE = 4.4, 9.0
AXIAL = -96, 96  # limits of a fast direction, with room for marks at ±90°
# Told apart with any colour vision.
BLUE, ORANGE, GREEN, PURPLE, GREY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#777777"
YELLOW, SKY = "#E69F00", "#56B4E9"
COLORS = BLUE, ORANGE, GREEN, PURPLE, YELLOW, SKY, "black"
MARKERS = "osD^vP<>X*"
# Stands out on each colour of a map, with any colour vision.
MARK: dict[str, Any] = {"color": "white", "mec": "black"}
_LETTERS_PER_INCH = 11


def plain(name: object) -> str:
    """A user's name as text: Matplotlib would set it as a formula between dollar signs."""
    return str(name).replace("$", r"\$")


def canvas(width: float, height: float, title: str = "") -> "Figure":
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained")
    if not isinstance(title, str | None | numbers.Number):
        raise InputError(f"title must be text, not {title!r:.60}")
    if title:
        lines = (
            textwrap.fill(line, int(_LETTERS_PER_INCH * width))
            for line in plain(title).splitlines()
        )
        figure.suptitle("\n".join(lines), fontsize=11)
    return figure


def image(axes: Any, x: Any, y: Any, values: Any, clip: float) -> Any:
    return axes.pcolormesh(
        x, y, values / clip, cmap="RdBu", vmin=-1, vmax=1, shading="nearest", rasterized=True
    )


def bands(axes: Any, *grid: Any, **style: Any) -> Any:
    """Filled contours, as pixels, since viewers of PDF show seams between vector bands."""
    filled = axes.contourf(*grid, **style)
    filled.set_rasterized(True)
    return filled


def with_error(value: float, error: float) -> str:
    """The error to two digits, and the value to the same place."""
    if not 0 < error < math.inf:
        return f"{value:.3g}"
    places = min(max(1 - math.floor(math.log10(error)), 0), 6)
    return f"{value:.{places}f} ± {error:.{places}f}"


def axial_axis(axis: Any, azimuths: ArrayLike) -> Callable[[Any], Array]:
    """Gives what wraps directions about their mean, so that a cluster near ±90° stays whole.

    The ticks of `axis` still read from -90° to 90°.
    """
    centre = np.nan_to_num(axial_mean(np.asarray(azimuths, float)).mean)
    axis.set_major_formatter(lambda tick, _: f"{wrap_axial(tick):g}".replace("-", "−"))
    return lambda angles: centre + wrap_axial(np.asarray(angles, float) - centre)


def outlined() -> dict[str, Any]:
    """The style of a black line in a white edge, which shows on each colour of a map."""
    from matplotlib.patheffects import withStroke

    return {"path_effects": [withStroke(linewidth=2.5, foreground="white")]}


def crowds(points: Array, reach: ArrayLike) -> list[list[int]]:
    """Groups points, (n, 2), whose labels would overlap, behind the first point of each group."""
    groups: list[list[int]] = []
    for index, point in enumerate(points):
        near = (each for each in groups if (abs(points[each[0]] - point) < reach).all())
        if group := next(near, None):
            group.append(index)
        else:
            groups.append([index])
    return groups


def drawable(
    name: str, table: Any, origin: str, places: str, values: str = "", others: str = ""
) -> "pd.DataFrame":
    """The rows of a result table that have all of `places`. Columns are names between spaces."""
    rows = checked_table(name, table, origin, f"{places} {values}".split(), others.split())
    rows = rows.dropna(subset=places.split())
    if rows.empty:
        raise InputError(f"there is nothing to draw: {name} has no row with {places or 'values'}")
    return rows


def rows_of(name: str, value: ArrayLike, meaning: str) -> Array:
    """Rows of as many numbers as `meaning` names, between commas."""
    array = floats(name, value)
    width = meaning.count(",") + 1
    if array.size and array.shape[-1:] != (width,):
        raise InputError(f"{name} must be rows of {meaning}, not of shape {array.shape}")
    return array.reshape(-1, width)


def titled(name: str, panels: Any) -> Mapping[Any, Any]:
    if not isinstance(panels, Mapping) or not 0 < len(panels) <= MAX_PANELS:
        raise InputError(f"{name} must be a dict of 1 to {MAX_PANELS} panels by their titles")
    return panels


def require_single(result: Any, kind: type[Result], *, any_status: bool = False) -> None:
    if not isinstance(result, kind):
        raise InputError(f"this figure is of a {kind.__name__}, not of {result!r:.60}")
    if result._batch():
        raise InputError(f"this figure is of one item: index the batch of {result._batch()} first")
    if not any_status and getattr(result, "status", "ok") != "ok":
        raise InputError(f"there is nothing to draw: the status is {result.status}")  # type: ignore[attr-defined]
