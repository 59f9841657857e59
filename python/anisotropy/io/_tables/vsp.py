"""The tables of a hydrophone VSP: shots, and the ratios of their tube waves."""

from typing import Any

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from .._account import Inputs
from .layout import Layout
from .points import label_column
from .reader import read_table
from .table import Table

_SHOTS = Layout(
    name="shots",
    required="shot offset shot_azimuth",
    optional="elevation file first_depth spacing",
    key="shot file",
)
RATIO_OPTIONS = (
    "ratio_error estimate vp vs density inclination degrees_of_freedom hole_trend hole_plunge"
)


def read_shots(source: Any, inputs: Inputs) -> Table:
    table = read_table(source, _SHOTS, inputs)
    table.require_filled("shot", "offset", "shot_azimuth")
    table["shot_azimuth"][:] %= 360
    places = np.column_stack(
        [table["offset"], table["shot_azimuth"], table.numbers("elevation", 0)]
    )
    for row, name in enumerate(table["shot"]):
        if (places[row] != places[table["shot"].index(name)]).any():
            table.fail(row, f"shot {name} is listed again in another place")
    table.assume(elevation="0")
    return table


def read_ratios(source: Any, shots: list[str], inputs: Inputs) -> Table:
    layout = Layout(
        name="ratios",
        required="shot measured_depth ratio",
        optional=RATIO_OPTIONS,
        key="shot measured_depth estimate",
        per_sheet=lambda _: "shot",
        spread=lambda title, _: label_column(title, "shot", shots, "ratio", "ratio_error"),
    )
    table = read_table(source, layout, inputs)
    table.require_filled("shot", "measured_depth")
    table.require_positive("ratio_error")
    return table


def read_caliper(source: Any, inputs: Inputs) -> tuple[Array, Array]:
    """Rising depths, and the hole's radius at each."""
    layout = Layout(name="caliper", required="measured_depth caliper", along="measured_depth")
    table = read_table(source, layout, inputs)
    depths, diameters = table["measured_depth"], table["caliper"]
    rows = np.flatnonzero(~np.isnan(depths + diameters))
    if not rows.size:
        raise InputError(f"{table.source} has no row with both a depth and a diameter")
    rows = rows[np.argsort(depths[rows], kind="stable")]
    return depths[rows], diameters[rows] / 2
