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
_FEWEST_RIVALS, _RIVAL_SHARE = 3, 0.25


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
    stressed = int((intervals["verdict"] == "stress").sum())
    others = intervals.loc[intervals["verdict"] == "neither", "fast_deg"].to_numpy(float)
    if len(others) < _FEWEST_RIVALS:
        return
    rival = commonest(others, tolerance)
    agreeing = int((np.abs(geometry.wrap_axial(others - rival)) <= tolerance).sum())
    if 2 * agreeing > len(others) and agreeing >= max(_FEWEST_RIVALS, _RIVAL_SHARE * stressed):
        warn(
            f"SHmax is in doubt: {stressed} intervals follow it, but {agreeing} that no cause "
            f"explains agree on {rival:.0f}°. Look at their depths in the figure verdicts"
        )
    elif len(others) > stressed:
        warn(
            f"SHmax is in doubt, and its error does not hold: only {stressed} intervals follow it, "
            f"and {len(others)} scatter in directions that no cause explains"
        )


def warn_of_untested(intervals: pd.DataFrame, picked: Array) -> None:
    """`picked` has the depths of the image log's picks, beyond which beds may lie unseen."""
    top = np.nanmin(picked)
    bottom = np.nanmax(picked)
    is_beyond = (intervals["bottom_m"] < top) | (intervals["top_m"] > bottom)
    is_stressed = intervals["verdict"] == "stress"
    span = f"the picks run from {top:.0f} m to {bottom:.0f} m"
    if is_beyond.all():
        warn(f"{span}, wholly outside the log, and so test nothing: check both depths' units")
    elif 2 * (untested := (is_beyond & is_stressed).sum()) > is_stressed.sum():
        warn(
            f"{span}, and {untested} of the {is_stressed.sum()} stress intervals lie beyond them. "
            "If the rock is bedded there, SHmax may be the bedding's direction"
        )
