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
from . import _windows


class Delays(Result):
    """The delay and γ against time.

    Each field is shaped (..., windows). All but `correlation` are NaN where the two traces are not
    alike or hold only noise, and where the delay does not follow on from the other windows'.

    Attributes
    ----------
    time : ndarray
        The time of the fast wave's energy in the window, in seconds after the shot.
    delay, delay_error : ndarray
        Seconds by which the slow trace lags, and their standard error.
    correlation : ndarray
        The two traces' coefficient at that delay.
    gamma, gamma_error : ndarray
        The average γ down to that time, as a fraction.
    interval_gamma, interval_gamma_error : ndarray
        The γ of the interval from `interval_start` to that time.
    interval_start : ndarray
        The time of the last measured window that lies at least half a window earlier, or zero.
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
    known = [np.concatenate([np.zeros_like(x[..., :1]), x], axis=-1) for x in (time, delay, error)]
    count = time.shape[-1]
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
    r"""Measure the delay against time, and from it the average and the interval γ.

    Parameters
    ----------
    fast_trace, slow_trace : array_like, shape (..., samples)
        The principal traces, as from `alford.rotate`.
    sampling_rate : float
        In Hz.
    length : float
        The length of the tapered windows in seconds, which should be two or three periods or more.
        They step by half of that.
    max_delay : float
        The longest delay to try, in seconds.
    start : float, default: 0
        The time of the first sample after the shot, in seconds.
    workers : int, default: 1
        The number of threads, or -1 for every core.

    Returns
    -------
    Delays

    Notes
    -----
    These are equations 1 and 6 of Thomsen (1988), for vertical travel:

    .. math::

        \bar\gamma = \Delta t / t, \qquad \gamma = d(\Delta t) / dt = V_\text{fast} / V_\text{slow}
        - 1

    The delay's error is what the correlation's shortfall from one implies. Windows of noise can be
    alike by chance, so one that correlates at under 0.95 must be louder than those that are not
    alike. A window may also match the wrong cycle or reflection. Only the best chain of windows is
    therefore kept whose delays a γ between -0.1 and 0.25 could join.

    Examples
    --------
    >>> from anisotropy.traces import ricker
    >>> fast, slow = (ricker(np.arange(1000) / 500 - t, 25) for t in (1.0, 1.02))
    >>> print(f"{np.nanmean(delays(fast, slow, 500, length=0.2, max_delay=0.05).gamma):.3f}")
    0.020
    """
    fast, slow = series(fast_trace=fast_trace, slow_trace=slow_trace)
    rate = positive("sampling_rate", sampling_rate)
    count = fast.shape[-1]
    size = np.rint(positive("length", length) * rate)
    lags = np.rint(positive("max_delay", max_delay) * rate)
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
        found[name].reshape(-1, len(firsts))
        for name in ("centre", "lag", "error", "height", "energy")
    )
    with np.errstate(all="ignore"):
        time = number("start", start, -1e6, 1e6) + (firsts + centre) / rate
        good = _windows.reflections(height, energy) & (time > 0)
        # An event on a window's flank is better measured by the next one.
        good &= np.abs(centre - (size - 1) / 2) < 0.27 * size
        good &= _windows.longest_chain(np.where(good, firsts + centre, np.nan), lag, error, height)
        shape = *fast.shape[:-1], len(firsts)
        kept: Array = np.where(good, [time, lag / rate, error / rate], np.nan).reshape(3, *shape)
        time, delay, error = kept
        return Delays(
            time,
            delay,
            error,
            height.reshape(shape),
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
    """Put the slow traces on the fast wave's time axis.

    Parameters
    ----------
    slow_trace, sampling_rate, start, workers
        As in `delays`.
    found : Delays
        What `delays` gave for these traces.

    Returns
    -------
    ndarray, shape (..., samples)
        A trace with no measured delay is left as it is.
    """
    (slow,) = series(slow_trace=slow_trace)
    rate = positive("sampling_rate", sampling_rate)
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
    r"""Estimate the jump in γ at each reflector, from the two waves' amplitudes.

    Parameters
    ----------
    fast_trace, unstretched : array_like, shape (..., samples)
        The fast traces, and the slow ones from `unstretch`.
    amplitude : float, default: 1
        The peak that a shear reflection coefficient of +1 would give, with its sign. That
        coefficient is negative where the impedance rises.

    Returns
    -------
    ndarray, shape (..., samples)
        At each reflection's peak, γ below less γ above, as a fraction.

    Notes
    -----
    This is equation 31 of Thomsen (1988), for weak contrasts at normal incidence:

    .. math:: \Delta\gamma = 2 (R_\text{slow} - R_\text{fast})

    Examples
    --------
    >>> gamma_jumps([0, -0.10, 0], [0, -0.08, 0]).round(2).tolist()
    [0.0, 0.04, 0.0]
    """
    fast, slow = series(fast_trace=fast_trace, unstretched=unstretched)
    if number("amplitude", amplitude) == 0:
        raise InputError("amplitude must not be zero")
    return 2 * (floats("unstretched", slow) - floats("fast_trace", fast)) / amplitude


def crack_density(gamma: ArrayLike, *, vp_vs: float = 3**0.5) -> Array:
    r"""Estimate the density of vertical cracks from shear-wave anisotropy.

    Parameters
    ----------
    gamma : array_like
        ``V_fast / V_slow - 1`` for vertical travel, as a fraction.
    vp_vs : float, default: sqrt(3)
        The velocity ratio :math:`r` of the uncracked rock.

    Returns
    -------
    ndarray
        The crack density :math:`e = N a^3 / V`, with the shape of `gamma`.

    Notes
    -----
    This is Hudson's (1981) first order, which holds for dry or wet cracks up to :math:`e = 0.1`:

    .. math:: e = \frac{3 (3 r^2 - 2)}{16 r^2} \left[ 1 - (1 + \gamma)^{-2} \right]

    Examples
    --------
    >>> print(f"{crack_density(0.05):.4f}")
    0.0407
    """
    sliding = crack_compliances(number("vp_vs", vp_vs, 1.16, 100) ** 2 - 2, 1, "dry")[1]
    ratio = 1 + floats("gamma", gamma)
    return (1 - np.where(ratio > 0, ratio, np.nan) ** -2) / sliding
