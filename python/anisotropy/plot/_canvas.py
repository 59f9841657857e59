"""What the figures share."""

from typing import TYPE_CHECKING, Any

from .._result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Told apart with any colour vision.
BLUE, ORANGE, GREEN, PURPLE, GREY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#777777"


def plain(name: object) -> str:
    """A user's name as text: Matplotlib would set it as a formula between dollar signs."""
    return str(name).replace("$", r"\$")


def canvas(width: float, height: float, title: str = "") -> "Figure":
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained")
    if title:
        figure.suptitle(plain(title))
    return figure


def image(axes: Any, x: Any, y: Any, values: Any, clip: float) -> None:
    axes.pcolormesh(x, y, values, cmap="RdBu", vmin=-clip, vmax=clip, shading="nearest")


def require_single(result: Any, kind: type[Result]) -> None:
    if not isinstance(result, kind):
        raise ValueError(f"this figure is of a {kind.__name__}, not of {result!r:.60}")
    if result._batch():
        raise ValueError(f"this figure is of one item: index the batch of {result._batch()} first")
    if getattr(result, "status", "ok") != "ok":
        raise ValueError(f"there is nothing to draw: the status is {result.status}")  # type: ignore[attr-defined]
