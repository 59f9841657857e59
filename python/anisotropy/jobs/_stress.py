"""The table of SHmax, and what the intervals leave in doubt about it."""

from typing import Any

import numpy as np
import pandas as pd

from .. import geometry
from .._arguments import Array
from .._warnings import warn
from ..borehole._verdict import commonest

_STRESS_LENGTH = 200.0  # metres of vertical depth to one SHmax
# A rival direction has at least this many intervals, and this share of those that follow SHmax.
# One within two tolerances of SHmax needs the larger share, since it may be mere scatter.
_FEWEST_RIVALS = 3
_FAR_SHARE, _NEAR_SHARE = 0.1, 0.25
_TURN = 15.0  # degrees between two stretches' SHmax, at which their mean misleads
_UNSEEN = 50.0  # metres from the nearest pick, beyond which the image log may have a gap


def _row(span: str, intervals: pd.DataFrame, fault_strike: float | None) -> dict[str, Any]:
    mean = geometry.axial_mean(intervals["fast_deg"].to_numpy(float))
    angle = np.nan if fault_strike is None else abs(geometry.wrap_axial(mean.mean - fault_strike))
    return {
        "span": span,
        "vertical_top_m": intervals["vertical_depth_m"].min(),
        "vertical_bottom_m": intervals["vertical_depth_m"].max(),
        "intervals": len(intervals),
        "stress_azimuth_deg": mean.mean,
        "stress_error_deg": mean.error,
        "fault_angle_deg": angle,
    }


def stress_table(intervals: pd.DataFrame, fault_strike: float | None) -> pd.DataFrame:
    """A row for the whole well, and then a row for each stretch of vertical depth."""
    stressed = intervals[intervals["verdict"] == "stress"]
    stretches = stressed.groupby(stressed["vertical_depth_m"] // _STRESS_LENGTH)
    parts = [_row("part", part, fault_strike) for _, part in stretches]
    return pd.DataFrame([_row("all", stressed, fault_strike), *parts])


def warn_of_rivals(intervals: pd.DataFrame, tolerance: float) -> None:
    """The error of SHmax comes from the intervals that agree with it, and knows of no others."""
    following = intervals.loc[intervals["verdict"] == "stress", "fast_deg"].to_numpy(float)
    stressed = len(following)
    others = intervals.loc[intervals["verdict"] == "neither", "fast_deg"].to_numpy(float)
    if len(others) < _FEWEST_RIVALS:
        return
    rival = commonest(others, tolerance)
    agreeing = int((np.abs(geometry.wrap_axial(others - rival)) <= tolerance).sum())
    apart = abs(geometry.wrap_axial(rival - geometry.axial_mean(following).mean))
    share = _FAR_SHARE if apart > 2 * tolerance else _NEAR_SHARE
    if 2 * agreeing > len(others) and agreeing >= max(_FEWEST_RIVALS, share * stressed):
        warn(
            f"SHmax is in doubt: {stressed} intervals follow it, but {agreeing} that no cause "
            f"explains agree on {rival:.0f}°. Look at their depths in the figure verdicts"
        )
    elif len(others) > stressed:
        warn(
            f"SHmax is in doubt, and its error does not hold: only {stressed} intervals follow it, "
            f"and {len(others)} scatter in directions that no cause explains"
        )


def warn_of_turning(stress: pd.DataFrame) -> None:
    parts = stress[(stress["span"] == "part") & (stress["intervals"] >= _FEWEST_RIVALS)]
    if len(parts) < 2:
        return
    azimuths = parts["stress_azimuth_deg"].to_numpy()
    turns = geometry.wrap_axial(azimuths - stress["stress_azimuth_deg"].iloc[0])
    ends = [turns.argmin(), turns.argmax()]
    if np.ptp(turns) > max(_TURN, 4 * np.hypot(*parts["stress_error_deg"].iloc[ends])):
        first, second = azimuths[sorted(ends)]
        warn(
            f"SHmax changes with depth, from {first:.0f}° to {second:.0f}°, so that no one value "
            "holds for the well: use the rows whose span is 'part'"
        )


def warn_of_untested(intervals: pd.DataFrame, picked: Array) -> None:
    """`picked` has the depths of the image log's picks, away from which beds may lie unseen."""
    picked = np.sort(picked[~np.isnan(picked)])
    tops = intervals["top_m"].to_numpy()
    bottoms = intervals["bottom_m"].to_numpy()
    is_beyond = (bottoms < picked[0]) | (tops > picked[-1])
    is_in_gap = picked.searchsorted(tops - _UNSEEN) == picked.searchsorted(bottoms + _UNSEEN)
    is_stressed = intervals["verdict"] == "stress"
    span = f"the picks run from {picked[0]:.0f} m to {picked[-1]:.0f} m"
    if is_beyond.all():
        warn(f"{span}, wholly outside the log, and so test nothing: check both depths' units")
    elif 2 * (untested := ((is_beyond | is_in_gap) & is_stressed).sum()) > is_stressed.sum():
        warn(
            f"{span}, and {untested} of the {is_stressed.sum()} stress intervals have none near. "
            "If the rock is bedded there, SHmax may be the bedding's direction"
        )
