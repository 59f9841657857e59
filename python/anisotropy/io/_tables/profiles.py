"""A table of shear velocity against depth."""

from typing import Any

import numpy as np

from ..._arguments import Array
from .._account import Inputs
from .layout import Layout
from .reader import read_table

_PROFILE = Layout(name="velocity_model", required="layer_top|depth vs|vp", along="depth")
_USUAL_RATIO = 3**0.5
_SHALLOWEST = 100  # metres that a model of rays from earthquakes reaches


def read_profile(source: Any, inputs: Inputs) -> Array:
    """Rows of depth and shear velocity, joined by lines. A depth that repeats is a step."""
    table = read_table(source, _PROFILE, inputs)
    level = "layer_top" if "layer_top" in table else "depth"
    wave = "vs" if "vs" in table else "vp"
    table.require_filled(level, wave)
    depths, speeds = table[level], table[wave]
    if wave == "vp":
        speeds = speeds / _USUAL_RATIO
        table.assume(vs="vp / √3")
    for row in np.flatnonzero(np.diff(depths) < 0):
        table.fail(row + 1, "the depths must not decrease")
    meaning = table.meaning(level)
    if meaning and not meaning.unit and 0 < depths[-1] < _SHALLOWEST:
        table.doubt(
            f"{table.title(level)} has no unit, and is taken to be in m, but ends at "
            f"{depths[-1]:g}. Put the unit in the header, as in depth_km"
        )
    if level == "layer_top":
        table.note("each row is a uniform layer")
        depths = np.repeat(depths, 2)[1:]
        speeds = np.repeat(speeds, 2)[:-1]
    else:
        table.note("the velocity is linear between rows")
    # A row on the line through its neighbours only slows the tracing.
    rises = np.diff(speeds)
    runs = np.diff(depths)
    bends = np.abs(rises[1:] * runs[:-1] - rises[:-1] * runs[1:])
    kept = np.ones(len(depths), bool)
    kept[1:-1] = (bends > 1e-9 * speeds[1:-1] * runs[1:]) | (runs[1:] * runs[:-1] == 0)
    return np.column_stack([depths, speeds])[kept]
