"""The four-component rotation."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import (
    Array,
    finite,
    limit_result,
    number,
    pair,
    per_item,
    positive,
    series,
    thread_count,
    whole,
)
from .._errors import InputError
from .._labels import labelled
from .._result import (
    UNKNOWN,
    Degrees,
    Flags,
    Floats,
    Result,
    Seconds,
    Texts,
    shaped,
)
from ..geometry import wrap_axial

MAX_WINDOW, MAX_LAGS = 2**22, 20_000
_STATUSES = np.array(
    [
        "ok",
        "not_finite",
        "dead_channel",
        "isotropic",
        "reversed",
        "layered",
        "asymmetric",
        "on_axis",
    ]
)
_ISOTROPIC, _REVERSED, _ASYMMETRIC, _ON_AXIS = 3, 4, 6, 7
_FAULTY_WEIGHT = 1e-6  # not zero, so that a group of faulty traces still keeps its numbers
_GROUP_ERROR = 3.4  # degrees; at more, a group's angle could come from noise alone


class Rotation(Result):
    """The fast direction and the two principal traces.

    Angles are in degrees in [-90, 90), from axis 1 toward axis 2. Times are in seconds.

    Attributes
    ----------
    fast, fast_error : ndarray
        The angle of least cross energy in the sources' frame, and its standard error. That is 0 for
        a known angle.
    delay, delay_error : ndarray
        The lag of the slow trace behind the fast one, at the peak of their correlation. The error
        is approximate. Where the delay grows with time, they are its mean and its spread.
    correlation : ndarray
        The coefficient at that peak, or along the growing delay.
    at_edge : ndarray of bool
        Whether the delay reaches the largest that was tried.
    min_cross_energy, max_cross_energy : ndarray
        Over all angles, as shares of the total energy. Noise makes the least twice the asymmetry,
        and more suggests a fast direction that changes with depth.
    asymmetry : ndarray
        The share of the energy in s12 - s21. It comes from noise, from a fault that was not
        corrected, or from a one-way path through layers of different fast directions.
    fast_trace, slow_trace : ndarray, shape (..., samples), or None
        The whole traces, whatever the window.
    status : ndarray of str
        "ok", "not_finite" or "dead_channel"; or "isotropic", where no splitting stands out of the
        noise. That has no angle or delay, and its traces are s11 and s22. The other statuses keep
        their numbers: "reversed", where a source or a receiver has the wrong polarity; "layered",
        where no one direction clears the cross traces; "asymmetric", where s12 and s21 differ for a
        cause that was not found; and "on_axis", where one delay along the line could be a source's
        static.
    receiver_angle : ndarray
        The fast direction in the receivers' frame. It is `fast` unless they are turned.
    source_static, source_balance : ndarray
        How much later, and how many times stronger, the second source is. They are 0 and 1 unless a
        fault is significant. All other fields are of the corrected data.
    """

    _summary = ("fast", "fast_error", "delay", "status")

    fast: Degrees
    fast_error: Degrees
    delay: Seconds
    delay_error: Seconds
    correlation: Floats
    at_edge: Flags
    min_cross_energy: Floats
    max_cross_energy: Floats
    asymmetry: Floats
    status: Texts
    fast_trace: Floats | None = None
    slow_trace: Floats | None = None
    receiver_angle: Degrees = UNKNOWN
    source_static: Seconds = UNKNOWN
    source_balance: Floats = UNKNOWN


def window_samples(
    window: tuple[float, float] | None, length: int, rate: float, max_delay: float
) -> tuple[int, int, int]:
    """The window's first sample and its length, and the largest lag."""
    edges = (
        (0, length / rate) if window is None else pair("window", window, "(start, end) in seconds")
    )
    begin, end = (np.rint(number("window", edge) * rate) for edge in edges)
    if not 0 <= begin <= end - 4 or end > length or end - begin > MAX_WINDOW:
        raise InputError(
            f"window is {begin / rate:g} to {end / rate:g} s after the first sample: it must "
            "span 4 to "
            f"{MAX_WINDOW:,} samples of the record, which ends at {length / rate:g} s"
        )
    lags = np.rint(positive("max_delay", max_delay) * rate)
    if not 1 <= lags <= min(end - begin - 2, MAX_LAGS):
        raise InputError(
            f"max_delay is {max_delay:g} s: it must be at least a sample, at most {MAX_LAGS:,}, "
            "and shorter than the window"
        )
    return int(begin), int(end - begin), int(lags)


def _group_angles(
    alone: dict[str, Array], batch: tuple[int, ...], neighbours: int
) -> tuple[Array, Array]:
    """The angle of each trace's group, from its summed moments, and its error."""
    from scipy.ndimage import convolve1d

    def total(values: Array) -> Array:
        line = np.nan_to_num(values).reshape(batch or 1)
        return convolve1d(
            line, np.ones(2 * min(neighbours, line.shape[-1]) + 1), mode="constant"
        ).ravel()

    weight = alone["strength"] / np.nanmax(alone["strength"], initial=1e-300)
    weight[np.isin(alone["status"], [_REVERSED, _ASYMMETRIC])] *= _FAULTY_WEIGHT
    turn = np.exp(2j * np.radians(np.nan_to_num(alone["fast"])))
    moments = total(weight * turn**2)
    votes = total(weight * turn)
    angle = np.angle(moments) / 4
    angle = np.degrees(angle) + 90 * ((votes * np.exp(-2j * angle)).real < 0)
    with np.errstate(invalid="ignore", divide="ignore"):
        error = np.sqrt(total((weight * alone["fast_error"]) ** 2)) / np.abs(moments)
    split = (error < _GROUP_ERROR) | (
        2 * total(1.0 * (alone["status"] == 0)) > total(0 * weight + 1)
    )
    return np.where(split, angle, np.nan), error


def _fields(
    components: list[Array],
    rate: float,
    grid: tuple[int, int, int],
    fast: ArrayLike | None,
    neighbours: int,
    traces: bool,
    threads: int,
) -> dict[str, Array]:
    batch = components[0].shape[:-1]
    limit_result("the traces", 2 * traces * components[0].size + 16 * math.prod(batch))
    known = per_item("fast", np.nan if fast is None else finite("fast", fast), batch)
    grouped = whole("neighbours", neighbours, 0, 10**9) > 0 and fast is None and len(known) > 0
    if grouped:
        alone = _core.alford_rotate(components, *grid, known, False, threads)
        known, error = _group_angles(alone, batch, neighbours)
    out = _core.alford_rotate(
        components, *grid, np.nan_to_num(known) if grouped else known, traces, threads
    )
    if grouped:
        out["fast_error"] = error
        out["status"][np.isnan(known) & (out["status"] == 0)] = _ISOTROPIC
        is_flagged = np.isin(alone["status"], [_REVERSED, _ASYMMETRIC, _ON_AXIS])
        out["status"] = np.where(is_flagged & (out["status"] == 0), alone["status"], out["status"])
    del out["strength"]
    turn = out.pop("turn")
    for name in "fast", "fast_error", "delay", "delay_error":
        out[name][(out["status"] > 0) & (out["status"] <= _ISOTROPIC)] = np.nan
    return out | {
        "fast": wrap_axial(out["fast"]),
        "at_edge": (out["at_edge"] > 0) & ~np.isnan(out["delay"]),
        "receiver_angle": wrap_axial(out["fast"] - turn),
        "source_static": out["source_static"] / rate,
        "delay": out["delay"] / rate,
        "delay_error": np.minimum(np.abs(out["delay_error"]), grid[2]) / rate,
        "status": _STATUSES[out["status"]],
    }


@labelled("s11", "s12", "s21", "s22")
def rotate(
    s11: ArrayLike,
    s12: ArrayLike,
    s21: ArrayLike,
    s22: ArrayLike,
    sampling_rate: float,
    *,
    max_delay: float,
    window: tuple[float, float] | None = None,
    fast: ArrayLike | None = None,
    neighbours: int = 0,
    workers: int = 1,
) -> Rotation:
    r"""Turn sources and receivers to the fast and the slow direction.

    Parameters
    ----------
    s11, s12, s21, s22 : array_like, shape (..., samples)
        sij is receiver i from source j, where 1 is in-line and 2 is cross-line. The traces should
        have no offset.
    sampling_rate : float
        In Hz.
    max_delay : float
        The longest delay to try, in seconds.
    window : (float, float), optional
        The start and end of the part to analyse, in seconds after the first sample. By default, all
        is used.
    fast : array_like, optional
        A known angle in degrees, for all traces or for each. The delay may then be negative.
    neighbours : int, default: 0
        The traces on each side, along the batch's last axis, that share in each one's angle. A
        trace that is "reversed" or "asymmetric" has no say in its neighbours' angles.
    workers : int, default: 1
        The number of threads, or -1 for every core.

    Returns
    -------
    Rotation

    Notes
    -----
    These are equations 7 and 8 of Thomsen (1988), for vertical travel and one fast direction at all
    depths. With :math:`a = s_{11} - s_{22}` and :math:`b = s_{12} + s_{21}`,

    .. math:: \tan 4 \theta = 2 \sum a b \Big/ \left( \sum a^2 - \sum b^2 \right).

    The error comes from the spectrum of what is left on the cross components. The correlation,
    followed through time, tells fast from slow, and they begin to swap under a tenth of a period of
    delay. A turn of the receivers, and a static and an imbalance between the sources, are found
    from s12 = s21 and corrected.

    Examples
    --------
    >>> from anisotropy.traces import ricker
    >>> early, late = (ricker(np.arange(500) / 500 - t, 20) for t in (0.5, 0.507))
    >>> cross = (early - late) / 2
    >>> found = rotate((early + late) / 2, cross, cross, (early + late) / 2, 500, max_delay=0.02)
    >>> print(f"{found.fast:.1f} {found.delay:.4f}")
    45.0 0.0070
    """
    components = series(s11=s11, s12=s12, s21=s21, s22=s22)
    rate = positive("sampling_rate", sampling_rate)
    grid = window_samples(window, components[0].shape[-1], rate, max_delay)
    fields = _fields(components, rate, grid, fast, neighbours, True, thread_count(workers))
    return Rotation(**shaped(components[0].shape[:-1], **fields))


@labelled("s11", "s12", "s21", "s22")
def rotate_windows(
    s11: ArrayLike,
    s12: ArrayLike,
    s21: ArrayLike,
    s22: ArrayLike,
    sampling_rate: float,
    *,
    max_delay: float,
    centres: ArrayLike,
    length: float,
    neighbours: int = 0,
    workers: int = 1,
) -> Rotation:
    """Apply `rotate` in windows that slide along the traces.

    Parameters
    ----------
    s11, s12, s21, s22, sampling_rate, max_delay, neighbours, workers
        As in `rotate`.
    centres : array_like, shape (windows,)
        The windows' centres, in seconds after the first sample.
    length : float
        Their length, in seconds.

    Returns
    -------
    Rotation
        Its fields are shaped (..., windows), and it has no traces.
    """
    components = series(s11=s11, s12=s12, s21=s21, s22=s22)
    rate = positive("sampling_rate", sampling_rate)
    times = finite("centres", centres)
    half = positive("length", length) / 2
    if times.ndim != 1 or not times.size:
        raise InputError(f"centres must be a list of times, not of shape {times.shape}")
    grids = [
        window_samples((t - half, t + half), components[0].shape[-1], rate, max_delay)
        for t in times
    ]
    each = [
        _fields(components, rate, grid, None, neighbours, False, thread_count(workers))
        for grid in grids
    ]
    fields = {name: np.stack([found[name] for found in each], axis=-1) for name in each[0]}
    return Rotation(**shaped(components[0].shape[:-1], **fields))
