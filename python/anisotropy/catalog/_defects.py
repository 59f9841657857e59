"""Faults in raw samples that would give a number with no meaning."""

import numpy as np

from .._arguments import Array


def _runs(mask: Array, shortest: int) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return edges[edges[:, 1] - edges[:, 0] >= shortest].tolist()


def _resolution(samples: Array) -> float:
    steps = np.diff(np.unique(samples[np.isfinite(samples)]))
    return float(steps.min()) if steps.size else 0.0


def zero_fill(samples: Array) -> Array:
    """Where a gap was filled with zeros: runs of them that the trace drops into abruptly."""
    zeros = samples == 0
    filled = np.zeros(len(samples), bool)
    runs = _runs(zeros, 5) if np.count_nonzero(zeros) >= 5 else []
    live = samples[~zeros & np.isfinite(samples)] if runs else samples[:0]
    if live.size:
        abrupt = max(8 * _resolution(samples), 1e-3 * np.ptp(live))
        for first, last in runs:
            # Silence before an onset is no gap, unless the trace then stands on an offset.
            before = np.abs(samples[max(first - 2, 0) : first]).max(initial=0)
            filled[first:last] = before > abrupt if first else abs(samples[last]) > np.ptp(live)
            filled[first:last] &= first == 0 or abs(samples[first - 1]) > before / 20
    return filled


def is_clipped(samples: Array, window: slice) -> bool:
    """Whether the trace's extreme value recurs in the window as no smooth peak's would."""
    middle, low, high = samples.mean(), samples.min(), samples.max()
    for extreme in low, high:
        hits = samples == extreme
        size = abs(extreme - middle)
        if np.count_nonzero(hits[window]) < 2 or size < 0.25 * max(high - middle, middle - low):
            continue
        step = _resolution(samples)
        inside = np.zeros_like(hits)
        inside[window] = hits[window]
        # A smooth peak that rounds to three equal counts falls by at most six in two more samples.
        for first, last in _runs(inside, 3):
            if np.abs(samples[max(first - 2, 0) : last + 2] - extreme).max() > 8 * step:
                return True
        if np.count_nonzero(hits) >= 4 and size > 1000 * step and _runs(inside, 2):
            return True
    return False


def dead_channel(motion: Array, window: slice) -> int | None:
    """The channel that is flat in the window, or a hundred times quieter throughout."""
    spread = motion[:, window].std(axis=1)
    quietest = int(spread.argmin())
    if np.ptp(motion[quietest, window]) == 0:
        return quietest
    if spread[quietest] < 0.01 * spread.max():
        background = np.median(np.abs(np.diff(motion)), axis=1)
        if background[quietest] < 0.01 * background.max():
            return quietest
    return None
