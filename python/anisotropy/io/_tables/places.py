"""Where a station or an event is."""

import math
from typing import NamedTuple

import numpy as np

from ..._arguments import Array
from .points import doubt_axes
from .table import Table

DEGREE_PARTS = " ".join(
    f"{axis}_{part}"
    for axis in ("latitude", "longitude")
    for part in ("minutes", "seconds", "side")
)
_nan = math.nan


class Position(NamedTuple):
    """Geographic or local coordinates, NaN where unknown. `down` is metres below the datum."""

    latitude: float = _nan
    longitude: float = _nan
    north: float = _nan
    east: float = _nan
    down: float = _nan

    @property
    def known(self) -> bool:
        return not (
            math.isnan(self.latitude + self.longitude) and math.isnan(self.north + self.east)
        )


def number(value: float | None) -> float:
    return _nan if value is None else float(value)


def positions(table: Table, owner: str, down: Array) -> list[Position]:
    """`owner` is "station" or "event"."""
    degrees = f"{owner}_latitude", f"{owner}_longitude"
    columns = [table[name] for name in degrees]
    # Associators give their own x and y beside latitude and longitude.
    if table.has(*degrees) and (table.is_loose("north") or table.is_loose("east")):
        columns += [np.full(len(table), np.nan)] * 2
    else:
        columns += [table["north"], table["east"]]
        doubt_axes(table)
    if not table.has(*degrees) and not table.has("north", "east"):
        table.assume(**dict.fromkeys(degrees, "unknown"))
    for title, cells in table.unused():
        if table.has(*degrees) and {"S", "W"} & set(cells) and set(cells) <= set("NSEW"):
            table.doubt(
                f"{title} is not used, but could be a hemisphere. Name it with --column NS=NAME "
                "or EW=NAME, or pass it over with --column ignore=NAME"
            )
    return [Position(*row) for row in np.column_stack([*columns, down]).tolist()]
