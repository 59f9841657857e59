"""Faults in raw samples that would give a number with no meaning."""

import numpy as np

from .._arguments import Array


def _runs(mask: Array, shortest: int) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return edges[edges[:, 1] - edges[:, 0] >= shortest].tolist()


def _resolution(samples: Array) -> float:
    steps = np.diff(np.unique(samples[np.isfinite(samples)]))
    return float(steps.min()) if steps.size else 0.0


def zero_fill(samples: Array) -> list[tuple[int, int]]:
    """Where a gap was filled with zeros: runs of them that the trace drops into abruptly."""
    zeros = samples == 0
    runs = _runs(zeros, 5) if np.count_nonzero(zeros) >= 5 else []
    live = samples[~zeros & np.isfinite(samples)] if runs else samples[:0]
    if not live.size:
        return []
    abrupt = max(8 * _resolution(samples), 1e-3 * np.ptp(live))

    def is_filled(first: int, last: int) -> bool:
        # Silence before an onset is no gap, unless the trace then stands on an offset.
        if first == 0:
            return abs(samples[last]) > np.ptp(live)
        before = np.abs(samples[max(first - 2, 0) : first]).max()
        return before > abrupt and abs(samples[first - 1]) > before / 20

    return [run for run in runs if is_filled(*run)]


def is_clipped(samples: Array, window: slice, extremes: list[float]) -> bool:
    """Whether one of the window's `extremes` is the trace's, and recurs as no smooth peak would."""
    for extreme in extremes:
        if np.count_nonzero(samples[window] == extreme) < 2:
            continue
        middle = samples.mean()
        low = samples.min()
        high = samples.max()
        size = abs(extreme - middle)
        if extreme not in (low, high) or size < 0.25 * max(high - middle, middle - low):
            continue
        hits = samples == extreme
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


def dead_channel(motion: Array, ranges: list[float]) -> int | None:
    """The channel that is a hundred times quieter, by its range in a window and throughout."""
    quietest = ranges.index(min(ranges))
    if ranges[quietest] < 0.01 * max(ranges):
        background = np.median(np.abs(np.diff(motion)), axis=1)
        if background[quietest] < 0.01 * background.max():
            return quietest
    return None
