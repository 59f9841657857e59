"""Tables of sources, receivers and travel-time picks."""

from typing import Any

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from .table import Column, Table, read_table

_PLACE = [
    Column("north x northing", "length"),
    Column("east y easting", "length"),
    Column("depth z down", "length"),
]
_PICKS = [
    Column("source shot src source_id", "text", required=True),
    Column("receiver station rec rcv receiver_id", "text", required=True),
    Column("wave phase", "text", required=True),
    Column("time travel_time t", "duration", required=True),
    Column("error time_error sigma uncertainty", "duration"),
]


def rows_by_name(table: Table, column: str, names: list[str], where: str) -> Array:
    """The position in `names` of each row's entry."""
    index = {name: position for position, name in enumerate(names)}
    for row, name in enumerate(table[column]):
        if name not in index:
            table.fail(row, f"{column} {name!r:.40} is not in {where}")
    return np.array([index[name] for name in table[column]])


def unique_names(table: Table, column: str) -> list[str]:
    """A column of names that differ, or the rows' numbers without one."""
    if column not in table:
        return [str(row + 1) for row in range(len(table))]
    table.require_filled(column)
    first: dict[str, int] = {}
    for row, name in enumerate(table[column]):
        if first.setdefault(name, row) != row:
            table.fail(row, f"{column} {name!r:.40} is listed again")
    return table[column]


def read_points(source: Any, kind: str) -> tuple[list[str], Array]:
    """Names and positions. A coordinate whose whole column is absent is zero."""
    table = read_table(
        source, [Column(f"{kind} name id shot station", "text"), *_PLACE], f"the {kind}s"
    )
    given = [column.name for column in _PLACE if column.name in table]
    if not given:
        raise InputError(f"{table.source} has no column north, east or depth")
    table.require_filled(*given)
    return unique_names(table, kind), np.column_stack([table.numbers(c.name, 0) for c in _PLACE])


def wave_names(table: Table) -> list[str]:
    table["wave"][:] = [wave.upper().replace(" ", "").replace("–", "-") for wave in table["wave"]]
    rows_by_name(table, "wave", ["P", "SV", "SH", "SV-SH"], "P, SV, SH, SV-SH")
    return table["wave"]


def read_times(source: Any) -> Table:
    table = read_table(source, _PICKS, "the picks")
    wave_names(table)
    table.require_within("error", 1e-300, np.inf)
    return table
