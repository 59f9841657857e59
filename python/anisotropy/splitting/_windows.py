"""The measurement over a grid of windows, and the choice among them."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import Array, finite, limit_result, thread_count
from .._result import Degrees, Result, Seconds, Values, shaped
from ..geometry import wrap_axial
from ._measure import Measurement, measure_fields
from ._quality import Acceptance
from ._search import MIN_WINDOW, STATUSES, Search

MAX_TRIALS = 2500
# Trials are one answer if they are, on average, this close: in degrees, and as a share of the
# largest delay.
_ANGLE_SCALE = 15.0
_DELAY_SCALE = 0.1
# A second cluster is a rival if it holds this share of the trials.
_RIVAL_SHARE = 0.1


class Trials(Result):
    """The eigenvalue method's answer in each window, shaped (..., starts, ends).

    `cluster` is 0 for the chosen cluster, counts up through the lesser ones, and is -1 for a
    window that could not be measured.
    """

    _batch_field = "fast"

    start: Seconds
    end: Seconds
    fast: Degrees
    delay: Seconds
    rectilinearity: Values
    cluster: Values


class WindowMeasurement(Measurement):
    """A `Measurement` in the window at the centre of the best cluster of trials.

    Attributes
    ----------
    stability : share of the trials that lie in that cluster.
    fast_spread, delay_spread : their root-mean-square distance from the chosen one.
    rival_fast, rival_delay, rival_share : centre and share of the next cluster. NaN, NaN and 0
        where none holds a tenth of the trials.
    trials : every window's answer.
    """

    _summary = (*Measurement._summary, "stability")

    stability: Values
    fast_spread: Degrees
    delay_spread: Seconds
    rival_fast: Degrees
    rival_delay: Seconds
    rival_share: Values
    trials: Trials


def _cluster(fast: Array, lag: Array, weight: Array, lag_scale: float) -> tuple[Array, list[int]]:
    """Each trial's cluster, best first, and the central trial of the best two."""
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import pdist, squareform

    if len(fast) == 1:
        return np.zeros(1, int), [0]
    # On a circle of doubled angles, -89 and 89 degrees are neighbours.
    turn = np.exp(2j * np.radians(fast)) / np.radians(2 * _ANGLE_SCALE)
    distances = pdist(np.column_stack([turn.real, turn.imag, lag / lag_scale]))
    found = fcluster(linkage(distances, "average"), 1.0, "distance") - 1
    labels = np.argsort(np.argsort(-np.bincount(found, weight), kind="stable"))[found]
    square = squareform(distances, checks=False)
    centres = []
    for label in range(min(labels.max() + 1, 2)):
        members = np.flatnonzero(labels == label)
        # Rounded, so that a tie is not settled by the last bit.
        totals = square[members][:, members].sum(axis=1).round(6)
        centres.append(members[totals.argmin()])
    return labels, centres


def _choose(search: Search, trials: dict[str, Array]) -> tuple[Array, Array, dict[str, Array]]:
    """The chosen trial of each record (-1 for none), every trial's cluster, and the stability."""
    fast, lag = trials["fast"], trials["lag"]
    chosen, clusters = np.full(len(fast), -1), np.full(fast.shape, -1, np.int16)
    names = "stability", "fast_spread", "delay_spread", "rival_fast", "rival_delay", "rival_share"
    fields = np.full((len(names), len(fast)), np.nan)
    lag_scale = max(_DELAY_SCALE * (search.lags - 1), 1.0)
    # An answer pressed against the largest delay is stable only because the grid ends there.
    weight = trials["rectilinearity"] * np.where(lag > search.lags - 1.5, 0.5, 1)
    for row in range(len(fast)):
        known = np.flatnonzero(~np.isnan(fast[row]))
        if not known.size:
            continue
        angles, lags = fast[row, known], lag[row, known]
        labels, (centre, *others) = _cluster(angles, lags, weight[row, known], lag_scale)
        chosen[row], clusters[row, known] = known[centre], labels
        best, share = labels == 0, np.mean(labels == 1)
        fields[:, row] = (
            best.mean(),
            np.sqrt(np.mean(wrap_axial(angles[best] - angles[centre]) ** 2)),
            np.sqrt(np.mean((lags[best] - lags[centre]) ** 2)) / search.rate,
            *(
                (angles[others[0]], lags[others[0]] / search.rate, share)
                if share >= _RIVAL_SHARE
                else (np.nan, np.nan, 0)
            ),
        )
    return chosen, clusters, dict(zip(names, fields, strict=True))


def _edges(search: Search, starts: ArrayLike, ends: ArrayLike) -> tuple[Array, Array]:
    first, last = (
        search.samples(np.atleast_1d(finite(name, times)))
        for name, times in (("starts", starts), ("ends", ends))
    )
    if first.ndim > 1 or last.ndim > 1 or not 0 < first.size * last.size <= MAX_TRIALS:
        raise ValueError(
            f"starts and ends must be two lists of times that make 1 to {MAX_TRIALS:,} windows, "
            f"but their shapes are {first.shape} and {last.shape}"
        )
    search.require_length(
        "the longest window of starts and ends", last.max(keepdims=True) - first.min()
    )
    both = np.concatenate([first, last])
    search.require_inside("starts, ends", both.min(), both.max())
    limit_result("the trials", 6 * first.size * last.size * math.prod(search.batch))
    return first, last


def measure_windows(
    north: ArrayLike,
    east: ArrayLike,
    sampling_rate: float,
    *,
    starts: ArrayLike,
    ends: ArrayLike,
    max_delay: float,
    angle_step: float = 1,
    acceptance: Acceptance = Acceptance(),  # noqa: B008
    workers: int = 1,
) -> WindowMeasurement:
    """Measures every window from one of `starts` to one of `ends`, and picks the stable answer.

    The trials are clustered by average linkage. The best cluster has the greatest sum of
    rectilinearity, and the result is `measure` in the window nearest its centre. The window with
    the smallest errors is not taken, since chosen that way they are too small.

    `starts` and `ends` are seconds after the first sample, the same for all records. The other
    arguments are those of `measure`.

    >>> from anisotropy.splitting import synthetic
    >>> north, east = synthetic(30, 0.01, 70, sampling_rate=1000, frequency=20, noise=0.002, rng=1)
    >>> result = measure_windows(
    ...     north, east, 1000, starts=[0.40, 0.42, 0.44], ends=[0.56, 0.60], max_delay=0.025
    ... )
    >>> print(f"{result.fast:.0f} {result.stability} {result.trials.fast.shape}")
    30 1.0 (3, 2)
    """
    search = Search.checked(north, east, sampling_rate, max_delay, angle_step)
    first, last = _edges(search, starts, ends)
    threads = thread_count(workers)
    out = _core.splitting_trials(*search.grid, first.tolist(), last.tolist(), MIN_WINDOW, threads)
    status = out.pop("status")
    out["fast"] = wrap_axial(out["fast"])
    flat = {name: value.reshape(-1, first.size * last.size) for name, value in out.items()}
    chosen, clusters, stability = _choose(search, flat)

    begin = np.where(chosen < 0, -1, first[chosen // last.size])
    fields = measure_fields(search, begin, last[chosen % last.size], acceptance, threads)
    reason = np.where(status > 0, STATUSES[status], "dead_channel")
    fields["status"] = np.where(chosen < 0, reason, fields["status"])
    shape = (*search.batch, first.size, last.size)
    trials = Trials(
        start=np.broadcast_to(first[:, None] / search.rate, shape),
        end=np.broadcast_to(last / search.rate, shape),
        fast=out["fast"].reshape(shape),
        delay=out["lag"].reshape(shape) / search.rate,
        rectilinearity=out["rectilinearity"].reshape(shape),
        cluster=clusters.reshape(shape),
    )
    return WindowMeasurement(**shaped(search.batch, **fields, **stability), trials=trials)
