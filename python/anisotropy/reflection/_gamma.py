"""Shear anisotropy from the two principal series. γ is Vfast / Vslow - 1, as in equation 1a."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import Array, floats, limit_result, number, positive, series, thread_count
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Floats,
    Result,
    Seconds,
)
from ..cracks._sets import crack_compliances

_ALIKE = 0.7  # the least correlation of a window that counts
_QUIET = 1e-6  # the least share of the strongest window's energy


class Delays(Result):
    """Shaped (..., windows), with NaN where the two series are not alike, as between reflections.

    Attributes
    ----------
    time : of the fast wave's energy in the window, after the shot.
    delay, delay_error, correlation : the error is what the correlation's shortfall from one
        implies.
    gamma, gamma_error : the average down to that time, delay / time.
    interval_gamma, interval_gamma_error : the slope of the delay from `interval_start`, the time of
        the last measured window that lies at least half a window earlier, or zero.
    """

    _batch_field = "delay"
    _summary = ("time", "delay", "gamma", "interval_gamma")

    time: Seconds
    delay: Seconds
    delay_error: Seconds
    correlation: Floats
    gamma: Floats
    gamma_error: Floats
    interval_gamma: Floats
    interval_gamma_error: Floats
    interval_start: Seconds


def _intervals(time: Array, delay: Array, error: Array, apart: float) -> tuple[Array, Array, Array]:
    known, count = (
        [np.concatenate([np.zeros_like(x[..., :1]), x], axis=-1) for x in (time, delay, error)],
        time.shape[-1],
    )
    earlier = np.zeros(time.shape, int)
    for index in range(count):
        usable = known[0][..., 1 : index + 1] <= time[..., index, None] - apart
        earlier[..., index] = (usable * np.arange(1, index + 1)).max(axis=-1, initial=0)
    start, first, noise = (np.take_along_axis(each, earlier, -1) for each in known)
    return (
        (delay - first) / (time - start),
        np.hypot(error, noise) / (time - start),
        start + 0 * time,
    )


@labelled("fast_trace", "slow_trace")
def delays(
    fast_trace: ArrayLike,
    slow_trace: ArrayLike,
    sampling_rate: float,
    *,
    length: float,
    max_delay: float,
    start: float = 0.0,
    workers: int = 1,
) -> Delays:
    """Delay against time, and from it the average and interval γ: equations 1 and 6.

    Tapered windows of `length` seconds, two or three periods or more, step by half of that.
    `start` is the time of the first sample after the shot.
    """
    fast, slow = series(fast_trace=fast_trace, slow_trace=slow_trace)
    rate, count = positive("sampling_rate", sampling_rate), fast.shape[-1]
    size, lags = (
        np.rint(positive("length", length) * rate),
        np.rint(positive("max_delay", max_delay) * rate),
    )
    if not 8 <= size <= count or not 1 <= lags <= count:
        raise InputError(
            f"length must be 8 samples to the whole trace, {count / rate:g} s, and max_delay 1 "
            "sample to that"
        )
    size, back = int(size), 2 + int(lags) // 4  # noise can make a small delay negative
    limit_result("the windows", fast.size * (4 + lags / size))
    found = _core.window_delays(fast, slow, size, back, int(lags), thread_count(workers))
    firsts = np.arange(0, count - size + 1, size // 2)
    centre, lag, error, height, energy = (
        found[name].reshape(*fast.shape[:-1], len(firsts))
        for name in ("centre", "lag", "error", "height", "energy")
    )
    with np.errstate(all="ignore"):
        time = number("start", start, -1e6, 1e6) + (firsts + centre) / rate
        # An event on a window's flank is better measured by the next one.
        good = (
            (height > _ALIKE)
            & (energy > _QUIET * np.nan_to_num(energy).max(axis=-1, keepdims=True))
            & (time > 0)
        )
        good &= np.abs(centre - (size - 1) / 2) < 0.27 * size
        time, delay, error = (np.where(good, x, np.nan) for x in (time, lag / rate, error / rate))
        return Delays(
            time,
            delay,
            error,
            height,
            delay / time,
            error / time,
            *_intervals(time, delay, error, length / 2),
        )


@labelled("slow_trace")
def unstretch(
    slow_trace: ArrayLike,
    sampling_rate: float,
    found: Delays,
    *,
    start: float = 0.0,
    workers: int = 1,
) -> Array:
    """The slow traces on the fast wave's time axis. One with no measured delay is left as it is."""
    (slow,), rate = series(slow_trace=slow_trace), positive("sampling_rate", sampling_rate)
    if not isinstance(found, Delays) or found.delay.shape[:-1] != slow.shape[:-1]:
        raise InputError("found must be what reflection.delays gave for these traces")
    limit_result("the traces", slow.size)
    # There is no delay at the shot. Windows that were not measured sort last.
    times, delay = (
        np.pad(each.reshape(-1, each.shape[-1]), [(0, 0), (1, 0)])
        for each in (found.time, found.delay)
    )
    order = np.argsort(times, axis=1)
    times, delay = (np.take_along_axis(each, order, 1) for each in (times, delay))
    knots = (times - number("start", start)) * rate, delay * rate
    return _core.unstretch(slow, *knots, thread_count(workers))["moved"].reshape(slow.shape)


@labelled()
def gamma_jumps(fast_trace: ArrayLike, unstretched: ArrayLike, *, amplitude: float = 1.0) -> Array:
    """Equation 31 as a trace: at each reflection's peak, γ below less γ above.

    `amplitude` is the peak that a shear reflection coefficient of +1 would give, with its sign.
    That coefficient is negative where the impedance rises.
    """
    fast, slow = series(fast_trace=fast_trace, unstretched=unstretched)
    if number("amplitude", amplitude) == 0:
        raise InputError("amplitude must not be zero")
    return 2 * (floats("unstretched", slow) - floats("fast_trace", fast)) / amplitude


def crack_density(gamma: ArrayLike, *, vp_vs: float = 3**0.5) -> Array:
    """The density of upright cracks, dry or wet, that gives this γ in Hudson's first order.

    >>> print(f"{crack_density(0.05):.4f}")
    0.0407
    """
    sliding = crack_compliances(number("vp_vs", vp_vs, 1.16, 100) ** 2 - 2, 1, "dry")[1]
    ratio = 1 + floats("gamma", gamma)
    return (1 - np.where(ratio > 0, ratio, np.nan) ** -2) / sliding
