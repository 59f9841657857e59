"""Tables of sources, receivers and travel-time picks."""

import re
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from ..._arguments import Array
from .._account import Inputs
from .._formats.units import factor, key
from .layout import Layout
from .reader import read_table
from .table import Table
from .titles import meanings, parted

_WAVES = ["P", "SV", "SH", "SV-SH"]
_TIME_OF_WAVE = re.compile(r"(?:t|time)?(p|svsh|sv|sh)(?:time)?(err|error)?(.*)")


class Points(NamedTuple):
    names: list[str]
    places: Array
    by_elevation: bool  # or else by depth


def wave_column(title: str, found: Collection[str]) -> tuple[dict[str, str], str] | None:
    """For a table with a column for each wave, such as "t_SV (ms)"."""
    name, unit = parted(title)
    match = _TIME_OF_WAVE.fullmatch(key(name))
    if not match or (match[3] and not factor("duration", match[3])):
        return None
    wave = next(each for each in _WAVES if key(each) == match[1])
    role = "time_error" if match[2] else "travel_time"
    return {"wave": wave}, f"{role} ({unit or match[3]})" if unit or match[3] else role


def label_column(title: str, label: str, names: list[str], value: str, error: str) -> Any:
    """For a table with a column for each of these names: "SP1", "SP1 error" or "ratio SP1"."""
    base, unit = parted(title)
    for name in sorted(names, key=len, reverse=True):
        before, found, after = key(base).partition(key(name)) if key(name) else ("", "", "")
        rest = before.removesuffix(label).removesuffix("shot").removesuffix("sp") + after
        roles = [value] if not rest else [role for role in (value, error) if role in meanings(rest)]
        if found and roles:
            unit = unit or (meanings(rest)[roles[0]].unit if rest else "")
            return {label: name}, f"{roles[0]} ({unit})" if unit else roles[0]
    return None


def rows_by_name(table: Table, column: str, names: list[str], where: str) -> Array:
    """The position in `names` of each row's entry."""
    index = {name: position for position, name in enumerate(names)}
    for name in dict.fromkeys(table[column]):
        if name not in index:
            table.fail(table[column].index(name), f"{column} {name!r:.40} is not in {where}")
    return np.fromiter(map(index.__getitem__, table[column]), int, len(table))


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


def doubt_axes(table: Table, north: str = "north", east: str = "east") -> None:
    if any(table.is_loose(name) and np.nan_to_num(table[name]).any() for name in (north, east)):
        table.doubt(
            "x is taken as north, y as east and z as down, though most surveys have x east. Name "
            f"the columns {north} and {east}, or give --column {east}=x --column {north}=y"
        )


def _across(table: Table) -> tuple[Array, Array]:
    """North and east."""
    if "north" in table or "east" in table or "offset" not in table:
        table.require_filled(*(name for name in ("north", "east") if name in table))
        doubt_axes(table)
        return table.numbers("north", 0), table.numbers("east", 0)
    table.require_filled(*(name for name in ("offset", "shot_azimuth") if name in table))
    if "shot_azimuth" not in table:
        table.doubt(
            f"{table.title('offset')} has no direction, and is taken to run north. Add a column "
            "azimuth, or give --column north=NAME or east=NAME"
        )
    azimuth = np.radians(table.numbers("shot_azimuth", 0))
    return table["offset"] * np.cos(azimuth), table["offset"] * np.sin(azimuth)


def _down(table: Table) -> Array:
    if "depth" not in table:
        table.require_filled(*(["elevation"] if "elevation" in table else []))
        return 0.0 - table.numbers("elevation", 0)
    table.require_filled("depth")
    if "elevation" in table and np.ptp(table["depth"] + table.numbers("elevation", 0)) > 0.1:
        table.doubt(
            f"{table.title('depth')} is taken from one level datum, and {table.title('elevation')} "
            "is not allowed for. Pass one of them over with --column ignore=NAME"
        )
    elif table.spelling("depth") == "z" and table.spelling("east").startswith(("easting", "utm")):
        table.doubt("z is taken as down. If it is up, give --column elevation=z; else depth=z")
    return table["depth"]


def read_points(source: Any, kind: str, inputs: Inputs) -> Points:
    """`kind` is "source" or "receiver". A coordinate whose whole column is absent is zero."""
    layout = Layout(
        name=f"{kind}s",
        required="north|east|depth|elevation|offset",
        optional=f"{kind} shot_azimuth",
        key=kind,
    )
    table = read_table(source, layout, inputs)
    places = np.column_stack([*_across(table), _down(table)])
    names = unique_names(table, kind)
    by_elevation = "depth" not in table and "elevation" in table
    by_offset = "offset" in table and "north" not in table and "east" not in table
    defaults = {} if by_offset else {"north": "0", "east": "0"}
    table.assume(**defaults, **({} if by_elevation else {"depth": "0"}))
    return Points(names, places, by_elevation)


def wave_names(table: Table, default: str = "") -> list[str]:
    """`default` stands in for an absent column."""
    if "wave" not in table:
        return [default] * len(table)
    tidy = {wave: wave.upper().replace(" ", "").replace("–", "-") for wave in set(table["wave"])}
    table["wave"][:] = map(tidy.__getitem__, table["wave"])
    advice = ". In isotropic rock, S may be called SH" if "S" in tidy.values() else ""
    rows_by_name(table, "wave", _WAVES, ", ".join(_WAVES) + advice)
    return table["wave"]


def travel_times(table: Table, wave: str = "") -> Array:
    """Pickers write -1 for no pick, but SV may well lead SH by 1 ms."""
    meaning = table.meaning("travel_time")
    scale = factor("duration", meaning.unit if meaning else "") or 1.0
    is_difference = np.array(wave_names(table, wave)) == "SV-SH"
    unpicked = (table["travel_time"] == -scale) & ~(is_difference & (scale < 1))
    if unpicked.any():
        table.note(f"-1 in {table.title('travel_time')} is taken as missing")
    return np.where(unpicked, np.nan, table["travel_time"])


def read_times(source: Any, sources: list[str], inputs: Inputs) -> Table:
    """`sources` are the names that a table with a column for each source may use."""

    def spread(title: str, found: Collection[str]) -> Any:
        by_source = label_column(title, "source", sources, "travel_time", "time_error")
        return ("source" not in found and by_source) or wave_column(title, found)

    layout = Layout(
        name="picks",
        required="source receiver wave travel_time",
        optional="time_error",
        key="source receiver wave",
        per_sheet=lambda names: "wave" if set(names) & set(_WAVES) else "source",
        spread=spread,
    )
    table = read_table(source, layout, inputs)
    table.require_positive("time_error")
    return table
