"""Figures of one splitting measurement, and of a stack."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import splitting
from .._arguments import Array, floats, number, pair, positive, series
from .._errors import InputError
from .._labels import labelled
from ..geometry import rotate_pair
from ..splitting import _auto
from ..traces import shift
from ._canvas import (
    BLUE,
    COLUMN,
    GREY,
    MARK,
    ORANGE,
    PAGE,
    canvas,
    outlined,
    plain,
    require_single,
    with_error,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The least probability density that is drawn, as a share of the peak.
_FAINTEST = 1e-4
_NEIGHBOURHOOD = 60.0  # seconds about a core phase that are shown
_FLAGS = {
    "null": "null",
    "at_edge": "at the edge",
    "ambiguous": "ambiguous",
    "cycle_skip": "cycle skip?",
}


def _grid(axes: Any, delays: Array, angles: Array, values: Array, label: str, **style: Any) -> None:
    mesh = axes.pcolormesh(delays, angles, values.T, shading="nearest", rasterized=True, **style)
    axes.figure.colorbar(mesh, ax=axes, label=label)
    axes.set(xlabel="Delay (s)", ylabel="Fast direction (°)", xlim=delays[[0, -1]], ylim=(-90, 90))
    axes.set_yticks(range(-90, 91, 30))


def _best(axes: Any, result: Any) -> None:
    across, along = np.nan_to_num([2 * result.fast_error, 2 * result.delay_error])
    axes.errorbar(
        result.delay, result.fast, across, along, "o", color=ORANGE, ms=4, label="best, ±2 errors"
    )


def _eigenvalues(axes: Any, result: Any, record: Array, rate: float) -> None:
    window = result.window_start, result.window_end
    grid = splitting.surfaces(record[0], record[1], rate, window=window, max_delay=result.max_delay)
    require_single(grid, splitting.Surfaces)
    label = "Smaller eigenvalue / variance"
    _grid(axes, grid.delays, grid.angles, grid.eigenvalue / grid.variance, label, cmap="viridis_r")
    if result.degrees_of_freedom > 2.1:
        level = grid.eigenvalue.min() * 0.05 ** (-2 / (result.degrees_of_freedom - 2))
        axes.contour(
            grid.delays,
            grid.angles,
            grid.eigenvalue.T,
            [level],
            colors="black",
            linewidths=1,
            **outlined(),
        )
        axes.plot([], [], color="black", lw=1, label="F-test 95% region")
    if isinstance(result, splitting.WindowMeasurement):
        trials = result.trials
        axes.plot(
            trials.delay.ravel(), trials.fast.ravel(), ".", color=GREY, ms=3, label="other windows"
        )


def _probabilities(axes: Any, result: splitting.AutoMeasurement, record: Array) -> None:
    from matplotlib.colors import LogNorm

    delays, angles, shares = _auto.posterior(result, record[0], record[1])
    # No delay has no direction, and no width to take a density over.
    density = shares[1:] / np.gradient(delays)[1:, None]
    density = np.maximum(density / density.max(), _FAINTEST)
    label = "Probability density / its peak"
    _grid(axes, delays[1:], angles, density, label, cmap="Blues", norm=LogNorm(_FAINTEST, 1))
    seen = delays[1:][density.max(axis=1) > 10 * _FAINTEST].max()
    axes.set_xlim(0, min(1.5 * max(seen, result.delay, result.period / 4), delays[-1]))
    if result.max_delay < axes.get_xlim()[1]:
        axes.axvline(result.max_delay, color=GREY, ls="--", label="largest delay")
    axes.set_title(
        f"Probability {result.probability:.2f}, of a null {result.null_probability:.2f}",
        fontsize="medium",
    )


class _View(NamedTuple):
    """The record as it was measured, with its times and the fast wave's window after the pick."""

    record: Array
    times: Array
    window: tuple[float, float]
    label: str

    def between(self, start: float, end: float) -> Array:
        half = (self.times[1] - self.times[0]) / 2
        return (self.times > start - half) & (self.times < end - half)

    def draw(self, axes: Any, both: Any, names: tuple[str, str], shown: Array) -> None:
        for values, name, color in zip(both, names, (BLUE, ORANGE), strict=True):
            axes.plot(self.times[shown], values[shown], color=color, label=plain(name), lw=1.2)
        axes.axvspan(*self.window, color="0.92", zorder=0)
        axes.set(xlim=self.times[shown][[0, -1]], xlabel=self.label)
        low, high = axes.get_ylim()
        axes.set_ylim(low, high + 0.25 * (high - low))  # room for the legend
        axes.legend(loc="upper right", ncols=3, fontsize="small", borderpad=0.2, handlelength=1.2)


def _correction(
    axes: dict[str, Any], result: Any, view: _View, rate: float, components: tuple[str, str]
) -> None:
    """The fast and slow waves and their motion, before and after the slow one is moved."""
    start, end = view.window
    inside = view.between(start, end)
    fast, slow = rotate_pair(view.record[0], view.record[1], result.fast)
    moved = shift(slow, rate, -result.delay)
    # Drawn with the sign that makes the two pulses alike.
    sign = 1 if fast[inside] @ moved[inside] >= 0 else -1
    names = "fast", "slow" if sign > 0 else "slow, reversed"
    margin = 0.4 * (end - start)
    shown = view.between(start - margin, end + result.delay + margin)
    both = view.between(start, end + result.delay)
    limit = 1.1 * np.hypot(fast, moved)[inside].max(initial=np.hypot(fast, slow)[both].max())
    for when, late, part in ("before", slow, both), ("after", moved, inside):
        view.draw(axes[when], [fast, sign * late], names, shown)
        axes[when].set_title(f"{when.capitalize()} correction", fontsize="medium")
        axes[when].set_ylabel("Relative amplitude")
        x, y = rotate_pair(fast[part], late[part], -result.fast)
        motion = axes[f"motion {when}"]
        motion.plot(y, x, color="black", lw=1)
        motion.set(xlim=(-limit, limit), ylim=(-limit, limit), aspect="equal")
        motion.set(xlabel=plain(components[1]), ylabel=plain(components[0]))
        motion.set_title(f"Motion {when}", fontsize="medium")
        motion.locator_params(nbins=3)


def _radial_and_transverse(
    axes: Any, result: Any, view: _View, rate: float, radial: float, shown: Array
) -> None:
    north, east = view.record
    corrected = splitting.remove(north, east, rate, fast=result.fast, delay=result.delay)
    left = rotate_pair(corrected[0], corrected[1], radial)[1]
    axes.plot(view.times[shown], left[shown], color="black", lw=0.8, label="transverse, corrected")
    view.draw(axes, rotate_pair(north, east, radial), ("radial", "transverse"), shown)


def _mark(axes: Any, arrivals: Any) -> None:
    if not isinstance(arrivals, Mapping):
        raise InputError(f"arrivals must be a dict of times by phase, not {arrivals!r:.60}")
    low, high = axes.get_xlim()
    times = sorted((number("an arrival", time), plain(name)) for name, time in arrivals.items())
    for index, (time, name) in enumerate(each for each in times if low < each[0] < high):
        axes.axvline(time, color=GREY, ls="--", lw=1)
        height = 0.02 + 0.12 * (index % 3)  # S and ScS may be a second apart
        side = "left" if time < (low + high) / 2 else "right"
        place = {"transform": axes.get_xaxis_transform(), "va": "bottom", "ha": side}
        axes.text(time, height, f" {name} ", fontsize="small", **place)


def _headline(result: splitting.Measurement) -> str:
    fast = with_error(float(result.fast), float(result.fast_error))
    delay = with_error(float(result.delay), float(result.delay_error))
    answer = f"fast {fast}°,  delay {delay} s"
    if not isinstance(result, splitting.AutoMeasurement):
        answer += f",  quality {result.quality:.2f}"
    return ",  ".join([answer, *(text for name, text in _FLAGS.items() if getattr(result, name))])


def _record_title(result: splitting.Measurement) -> str:
    if not isinstance(result, splitting.AutoMeasurement):
        return "The record and the window"
    band = f"at {result.band_low:.3g} to {result.band_high:.3g} Hz"
    return (
        f"The record {'unfiltered' if np.isnan(result.band_low) else band}, and the fast wave's "
        f"window. The arrival is {result.arrival_snr:.3g} times the noise"
    )


@labelled("north", "east")
def measurement(
    result: splitting.Measurement,
    north: ArrayLike,
    east: ArrayLike,
    sampling_rate: float,
    *,
    title: str = "",
    components: tuple[str, str] = ("north", "east"),
    pick: float | None = None,
    radial: float | None = None,
    arrivals: Mapping[str, float] | None = None,
) -> "Figure":
    """Draw one splitting measurement, so that it can be judged by eye.

    The figure shows the record, the two waves and their motion before and after correction, and the
    surface that was searched.

    Parameters
    ----------
    result : splitting.Measurement
        The result of one record. From a batch, give ``result[i]``.
    north, east : array_like, shape (samples,)
        The record as it was given to the method, and so raw for `splitting.measure_auto`.
    sampling_rate : float
        In Hz.
    title : str, optional
        The figure's title.
    components : (str, str), default: ("north", "east")
        The two components' names.
    pick : float, optional
        Seconds after the first sample, from which the times are then counted.
    radial : float, optional
        The azimuth of a core phase's polarisation, in degrees. With it, the record is drawn as
        radial and transverse.
    arrivals : dict of float, optional
        Other phases to mark, with their seconds after the pick.

    Returns
    -------
    matplotlib.figure.Figure
    """
    require_single(result, splitting.Measurement)
    components = pair("components", components, "the two components' names")
    rate = positive("sampling_rate", sampling_rate)
    zero = 0.0 if pick is None else number("pick", pick)
    record = np.stack([floats("the record", each) for each in series(north=north, east=east)])
    if record.ndim != 2:
        raise InputError(f"north and east must be of one item, not of shape {record.shape[1:]}")
    figure = canvas(PAGE, 7, "\n".join(filter(None, [str(title or ""), _headline(result)])))
    layout = [
        ["record"] * 3,
        ["before", "motion before", "surface"],
        ["after", "motion after", "surface"],
    ]
    axes = figure.subplot_mosaic(layout, width_ratios=[1.6, 1, 1.6])  # type: ignore[arg-type]

    surface = axes["surface"]
    if isinstance(result, splitting.AutoMeasurement):
        if rate != result._options.rate:
            raise InputError(f"sampling_rate is {rate:g}, but was {result._options.rate:g} Hz")
        _probabilities(surface, result, record)
        record = _auto.filtered(result, record[0], record[1])
        zero = float(result.pick) if pick is None else zero
        start = float(result.onset - zero)
        end = float(result.pulse_end - zero)
    else:
        _eigenvalues(surface, result, record, rate)
        start = float(result.window_start - zero)
        end = float(result.window_end - zero)
    _best(surface, result)
    check = result.correlation_delay, result.correlation_fast
    surface.plot(*check, "X", ms=6, **MARK, label="correlation method")
    surface.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=1, fontsize="small")

    times = np.arange(record.shape[1]) / rate - zero
    view = _View(record, times, (start, end), "Time after the pick (s)" if zero else "Time (s)")
    both = record[:, view.between(start, end + float(result.delay))]
    middle = both.mean(axis=1, keepdims=True)
    view = view._replace(record=np.nan_to_num(record - middle) / np.hypot(*(both - middle)).max())
    margin = 2 * max(end - start, float(result.period))
    shown = view.between(start - margin, end + float(result.max_delay) + margin)
    if radial is None:
        view.draw(axes["record"], view.record, components, shown)
    else:
        shown |= view.between(-_NEIGHBOURHOOD, _NEIGHBOURHOOD)
        _radial_and_transverse(axes["record"], result, view, rate, number("radial", radial), shown)
    _mark(axes["record"], {} if arrivals is None else arrivals)
    axes["record"].set_title(_record_title(result), fontsize="medium")
    axes["record"].set_ylabel("Relative amplitude")
    _correction(axes, result, view, rate, components)
    return figure


def stack(result: splitting.Stack, *, title: str = "") -> "Figure":
    """Draw a stacked surface, with its minimum.

    Parameters
    ----------
    result : splitting.Stack
        The stack.
    title : str, optional
        The figure's title.

    Returns
    -------
    matplotlib.figure.Figure
    """
    require_single(result, splitting.Stack)
    figure = canvas(COLUMN, 3.6, title or f"Stack of {result.count} records")
    axes = figure.subplots()
    label = "Mean misfit / variance"
    _grid(axes, result.delays, result.angles, result.surface, label, cmap="viridis_r")
    _best(axes, result)
    figure.legend(loc="outside lower center", fontsize="small")
    return figure
