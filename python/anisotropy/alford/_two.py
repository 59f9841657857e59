"""The principal time series from only two components."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import (
    Array,
    choice,
    finite,
    floats,
    pair,
    per_item,
    positive,
    series,
    thread_count,
)
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Degrees,
    Floats,
    Result,
    Seconds,
    Texts,
    shaped,
)
from ..geometry import wrap_axial
from ._rotate import window_samples

_COMPONENTS = ("s11", "s12", "s21", "s22")
_STEADY = np.sin(np.radians(20))  # the determinant 10 degrees from where it vanishes


class TwoComponents(Result):
    """The fast direction and the two principal traces, from two components.

    Attributes
    ----------
    fast, fast_error, delay, fast_trace, slow_trace : ndarray
        As in `Rotation`. A known angle has no delay, and an error of 0.
    status : ndarray of str
        "ok"; or, with NaN, "not_finite", "dead_channel" or "unstable".
    """

    _summary = ("fast", "fast_error", "delay", "status")

    fast: Degrees
    fast_error: Degrees
    delay: Seconds
    fast_trace: Floats
    slow_trace: Floats
    status: Texts


def _mixture(name: str, fast: Array) -> tuple[Array, Array]:
    """The shares of the fast and of the slow series in a component: equations 2 to 5."""
    cos = np.cos(np.radians(fast))
    sin = np.sin(np.radians(fast))
    return {"s11": (cos**2, sin**2), "s22": (sin**2, cos**2)}.get(name, (sin * cos, -sin * cos))


def _search(
    traces: dict[str, Array],
    rate: float,
    window: tuple[float, float] | None,
    max_delay: float,
    threads: int,
) -> dict[str, Array]:
    """One source on two receivers is a split wave of known polarisation, and so is the reverse."""
    if {"s11", "s22"} == set(traces):
        raise InputError("s11 and s22 cannot give the angle: give fast, or a cross component")
    cross = next(traces[name] for name in traces if name in ("s12", "s21"))
    length, count = cross.shape[-1], cross[..., 0].size
    begin, size, lags = window_samples(window, length, rate, max_delay)
    in_line = "s11" in traces
    pair = (traces["s11"], cross) if in_line else (cross, traces["s22"])
    edges = np.full(count, begin), np.full(count, min(begin + size, length - lags))
    source = np.full(count, 0.0 if in_line else 90.0)
    any_motion = 0.0, 0.0, 90.0  # the rule of acceptance, which is not used here
    found = _core.splitting_measure(
        *pair, rate, lags + 1, 180, 1.0, *edges, source, False, any_motion, threads
    )
    return {
        "fast": found["fast"],
        "fast_error": found["fast_error"],
        "delay": found["delay"],
        "code": found["status"],
    }


@labelled("first", "second")
def from_two(
    first: ArrayLike,
    second: ArrayLike,
    sampling_rate: float,
    *,
    components: tuple[str, str] = ("s12", "s22"),
    fast: ArrayLike | None = None,
    max_delay: float | None = None,
    window: tuple[float, float] | None = None,
    workers: int = 1,
) -> TwoComponents:
    r"""Find the fast and the slow trace from two of the four components.

    Parameters
    ----------
    first, second : array_like, shape (..., samples)
        The two components.
    sampling_rate : float
        In Hz.
    components : (str, str), default: ("s12", "s22")
        Their names, where sij is receiver i from source j.
    fast : array_like, optional
        The known angle in degrees, from axis 1 toward axis 2. Without it, the angle is searched
        for.
    max_delay : float, optional
        The longest delay of that search, in seconds.
    window : (float, float), optional
        Its start and end, in seconds. The search takes the two traces to be alike but for one
        delay, so choose a window about one reflection.
    workers : int, default: 1
        The number of threads, or -1 for every core.

    Returns
    -------
    TwoComponents

    Notes
    -----
    For the default pair, this is equation 10 of Thomsen (1988):

    .. math:: f = s_{22} + s_{12} \cot \theta, \qquad s = s_{22} - s_{12} \tan \theta

    It magnifies noise without bound as the fast direction nears an axis; or, from s11 and s22, as
    it nears 45 degrees. Within 10 degrees of that, a known angle is refused, and a searched one
    gets the status "unstable". A searched angle has the error of `splitting.measure`.

    Examples
    --------
    >>> from anisotropy.traces import ricker
    >>> early, late = (ricker(np.arange(500) / 500 - t, 20) for t in (0.5, 0.51))
    >>> found = from_two((early - late) / 2, (early + late) / 2, 500, fast=45)
    >>> np.allclose(found.fast_trace, early)
    True
    """
    names = pair("components", components, "such as ('s12', 's22')")
    rate = positive("sampling_rate", sampling_rate)
    for name in names:
        choice("a component", name, _COMPONENTS)
    if names[0] == names[1] or set(names) == {"s12", "s21"}:
        raise InputError(f"{names[0]} and {names[1]} hold the same thing: give two that differ")
    given = series(first=first, second=second)
    batch = given[0].shape[:-1]
    if fast is not None:
        angle = wrap_axial(per_item("fast", finite("fast", fast), batch))
        found = {
            "fast": angle,
            "fast_error": 0 * angle,
            "delay": np.nan * angle,
            "code": np.zeros(len(angle), int),
        }
    elif max_delay is None:
        raise InputError("give fast, or max_delay so that the angle can be searched for")
    else:
        found = _search(
            dict(zip(names, given, strict=True)), rate, window, max_delay, thread_count(workers)
        )
    (a, b), (c, d) = (_mixture(name, found["fast"][:, None]) for name in names)
    determinant = a * d - b * c
    unstable = np.abs(determinant) * (1 if set(names) == {"s11", "s22"} else 2) < _STEADY - 1e-12
    if fast is not None and unstable.any():
        raise InputError(
            f"at a fast direction of {found['fast'][unstable.argmax()]:g}°, {names[0]} and "
            f"{names[1]} hardly "
            "tell the two waves apart, and the solution is unstable: use all four components"
        )
    x, y = (floats("the traces", each).reshape(-1, each.shape[-1]) for each in given)
    determinant = np.where(unstable, np.nan, determinant)
    code = np.where(unstable[:, 0], 3, found.pop("code"))
    if fast is not None:
        code[np.isnan(x + y).any(axis=1)] = 1
    status = np.array(["ok", "not_finite", "dead_channel", "unstable"])[code]
    found = {name: np.where(code > 0, np.nan, value) for name, value in found.items()}
    traces = {
        "fast_trace": (d * x - b * y) / determinant,
        "slow_trace": (a * y - c * x) / determinant,
    }
    return TwoComponents(**shaped(batch, **found, **traces, status=status))
