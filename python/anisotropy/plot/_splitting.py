"""Figures of one splitting measurement, and of a stack."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import splitting
from .._arguments import Array, floats, number, pair
from ..geometry import rotate_pair
from ..traces import shift
from ._canvas import BLUE, GREY, ORANGE, canvas, plain, require_single

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FLAGS = {
    "null": "null",
    "at_edge": "at the edge",
    "ambiguous": "ambiguous",
    "cycle_skip": "cycle skip?",
}


def _surface(axes: Any, grid: Any, values: Array, result: Any, label: str) -> None:
    mesh = axes.pcolormesh(grid.delays, grid.angles, values.T, cmap="viridis_r", shading="nearest")
    axes.figure.colorbar(mesh, ax=axes, label=label)
    errors = np.nan_to_num([2 * result.delay_error, 2 * result.fast_error])
    axes.errorbar(
        result.delay,
        result.fast,
        errors[1],
        errors[0],
        "o",
        color="red",
        ms=4,
        label="best, ±2 errors",
    )
    axes.set(
        xlabel="Delay (s)", ylabel="Fast direction (°)", xlim=grid.delays[[0, -1]], ylim=(-90, 90)
    )
    axes.set_yticks(range(-90, 91, 30))


def _waves(
    axes: Any, times: Array, both: Any, names: tuple[str, str], result: Any, zero: float
) -> None:
    for values, name, color in zip(both, names, (BLUE, ORANGE), strict=True):
        axes.plot(times - zero, values, color=color, label=plain(name), lw=1.2)
    axes.axvspan(result.window_start - zero, result.window_end - zero, color="0.92", zorder=0)
    axes.set(xlim=times[[0, -1]] - zero, xlabel="Time after the pick (s)" if zero else "Time (s)")
    axes.legend(loc="upper right", fontsize="small")


def measurement(
    result: splitting.Measurement,
    north: ArrayLike,
    east: ArrayLike,
    sampling_rate: float,
    *,
    title: str = "",
    components: tuple[str, str] = ("north", "east"),
    pick: float | None = None,
) -> "Figure":
    """The traces, the fast and slow waves and their motion before and after, and the surface.

    `north` and `east` are the record that was measured. For one of a batch, give ``result[i]``.
    """
    require_single(result, splitting.Measurement)
    components = pair("components", components, "the two components' names")
    pick = None if pick is None else number("pick", pick)
    window = result.window_start, result.window_end
    grid = splitting.surfaces(north, east, sampling_rate, window=window, max_delay=result.max_delay)
    require_single(grid, splitting.Surfaces)
    record = np.stack([floats("north", north), floats("east", east)])
    times = np.arange(record.shape[1]) / sampling_rate
    inside = (times > window[0] - 0.5 / sampling_rate) & (times < window[1] - 0.5 / sampling_rate)
    record = np.nan_to_num(record - record[:, inside].mean(axis=1, keepdims=True))
    record /= np.hypot(*record[:, inside]).max()
    fast, slow = rotate_pair(record[0], record[1], result.fast)
    moved = shift(slow, sampling_rate, -result.delay)

    flags = [text for name, text in _FLAGS.items() if getattr(result, name)]
    headline = (
        f"fast {result.fast:.1f} ± {result.fast_error:.1f}°,  delay {result.delay:.4g} ± "
        f"{result.delay_error:.2g} s,  quality {result.quality:.2f}"
    )
    figure = canvas(
        13, 8.5, "\n".join(filter(None, [str(title or ""), ",  ".join([headline, *flags])]))
    )
    layout = [
        ["record"] * 3,
        ["before", "motion before", "surface"],
        ["after", "motion after", "surface"],
    ]
    axes = figure.subplot_mosaic(layout, width_ratios=[1.4, 1, 1.7])  # type: ignore[arg-type]

    def near(lengths: float) -> Array:
        margin = lengths * (window[1] - window[0])
        return (times >= window[0] - margin) & (times <= window[1] + result.max_delay + margin)

    _waves(axes["record"], times[near(2)], record[:, near(2)], components, result, pick or 0)
    axes["record"].set(title="The record and the window", ylabel="Relative amplitude")
    # Drawn with the sign that makes the two pulses alike.
    sign = 1 if fast[inside] @ moved[inside] >= 0 else -1
    limit = 1.1 * np.hypot(fast, moved)[inside].max(initial=1)
    for when, late in ("before", slow), ("after", moved):
        names = "fast", "slow" if sign > 0 else "slow, reversed"
        _waves(
            axes[when],
            times[near(0.1)],
            [fast[near(0.1)], sign * late[near(0.1)]],
            names,
            result,
            pick or 0,
        )
        axes[when].set(title=f"Fast and slow {when} correction")
        x, y = rotate_pair(fast[inside], late[inside], -result.fast)
        motion = axes[f"motion {when}"]
        motion.plot(y, x, color="black", lw=1)
        motion.set(
            xlim=(-limit, limit), ylim=(-limit, limit), aspect="equal", title=f"Motion {when}"
        )
        motion.set(xlabel=plain(components[1]), ylabel=plain(components[0]))

    surface = axes["surface"]
    _surface(
        surface, grid, grid.eigenvalue / grid.variance, result, "Smaller eigenvalue / variance"
    )
    if result.degrees_of_freedom > 2.1:
        level = grid.eigenvalue.min() * 0.05 ** (-2 / (result.degrees_of_freedom - 2))
        surface.contour(grid.delays, grid.angles, grid.eigenvalue.T, [level], colors="black")
        surface.plot([], [], color="black", label="F-test 95% region")
    surface.plot(
        result.correlation_delay,
        result.correlation_fast,
        "x",
        color="magenta",
        label="correlation method",
    )
    if isinstance(result, splitting.WindowMeasurement):
        trials = result.trials
        surface.plot(
            trials.delay.ravel(), trials.fast.ravel(), ".", color=GREY, ms=3, label="other windows"
        )
    surface.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=2, fontsize="small")
    return figure


def stack(result: splitting.Stack, *, title: str = "") -> "Figure":
    """A stacked surface, with its minimum."""
    require_single(result, splitting.Stack)
    figure = canvas(6.5, 5, title or f"Stack of {result.count} records")
    axes = figure.subplots()
    _surface(axes, result, result.surface, result, "Mean misfit / variance")
    axes.legend(fontsize="small")
    return figure
