"""Travel-time picks with the places of both of their ends."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from ..._warnings import warn
from .._account import Inputs
from .._formats.sgt import read_sgt
from .._formats.text import is_path
from .layout import Layout
from .points import Points, read_times, rows_by_name, travel_times, wave_column, wave_names
from .reader import read_table
from .table import Table

_ENDS = ("source", "receiver")
_AXES = ("north", "east", "depth", "elevation")
_PLACES = [[f"{end}_{axis}" for axis in _AXES] for end in _ENDS]
_LAYOUT = Layout(
    name="picks",
    required=f"{'|'.join(_PLACES[0])} {'|'.join(_PLACES[1])} travel_time",
    optional="wave time_error source receiver",
    key=" ".join(["wave", *_PLACES[0], *_PLACES[1]]),
    spread=wave_column,
)
# Slower than this, in m/s, times cannot be in seconds.
_SLOWEST = 20


class Paths(NamedTuple):
    """One entry for each pick. Errors are NaN where none is given."""

    sources: Points
    receivers: Points
    waves: Array
    times: Array
    errors: Array


def is_sgt(source: Any) -> bool:
    return is_path(source) and Path(source).suffix.lower() == ".sgt"


def _checked(paths: Paths, source: str) -> Paths:
    distance = np.linalg.norm(paths.receivers.places - paths.sources.places, axis=1)
    if (unpicked := (paths.times <= 0) & (distance > 0) & (paths.waves != "SV-SH")).any():
        warn(f"{source}: times of zero or less are taken as no pick, in {unpicked.sum()} rows")
        paths = paths._replace(times=np.where(unpicked, np.nan, paths.times))
    if np.isnan(paths.times).all():
        raise InputError(f"{source} has no time in any row")
    if np.nanmedian(distance / np.abs(paths.times).clip(1e-12)) < _SLOWEST:
        if not distance.any():
            raise InputError(f"every pick of {source} has its source and its receiver at one place")
        raise InputError(
            f"the times of {source} are too long to be seconds: name the column "
            + ("t/ms" if is_sgt(source) else "time_ms")
        )
    return paths


def read_named(source: Any, sources: Points, receivers: Points, inputs: Inputs) -> Paths:
    """Picks that name rows of the two tables of points."""
    table = read_times(source, sources.names, inputs)
    times = travel_times(table)
    ends = []
    for end, points in zip(_ENDS, (sources, receivers), strict=True):
        rows = rows_by_name(table, end, points.names, f"the table of {end}s")
        ends.append(Points(table[end], points.places[rows], points.by_elevation))
    paths = Paths(ends[0], ends[1], np.array(table["wave"]), times, table["time_error"])
    return _checked(paths, table.source)


def _end(table: Table, end: str) -> Points:
    north, east, depth, elevation = (f"{end}_{axis}" for axis in _AXES)
    by_elevation = depth not in table and elevation in table
    down = elevation if by_elevation else depth
    table.require_filled(*(name for name in (north, east, down) if name in table))
    places = np.column_stack([table.numbers(name, 0) for name in (north, east, down)])
    places = places * [1, 1, -1 if by_elevation else 1] + 0.0
    if table.has(depth, elevation) and np.ptp(table[depth] + table.numbers(elevation, 0)) > 0.1:
        table.doubt(
            f"{table.title(depth)} is taken from one level datum, and {table.title(elevation)} is "
            "not allowed for. Pass one of them over with --column ignore=NAME"
        )
    if end in table:
        return Points(table[end], places, by_elevation)
    _, first, inverse = np.unique(places, axis=0, return_index=True, return_inverse=True)
    numbers = np.argsort(np.argsort(first))[inverse.ravel()] + 1
    return Points(numbers.astype(str).tolist(), places, by_elevation)


def _doubt_letters(table: Table) -> None:
    def guessed(axis: str) -> bool:
        names = [f"{end}_{axis}" for end in _ENDS]
        return any(table.is_loose(name) and table[name].any() for name in names)

    if guessed("east") or guessed("depth"):
        table.doubt(
            "x is taken as north, y as east and z as down. Name the columns source_north, "
            "source_east and source_depth or source_elevation, and the receiver's likewise"
        )


def _from_table(source: Any, wave: str, inputs: Inputs) -> Paths:
    table = read_table(source, _LAYOUT, inputs)
    table.require_positive("time_error")
    times = travel_times(table, wave)
    ends = [_end(table, end) for end in _ENDS]
    paths = Paths(ends[0], ends[1], np.array(wave_names(table, wave)), times, table["time_error"])
    _doubt_letters(table)
    defaults = {"wave": wave}
    for names, points in zip(_PLACES, ends, strict=True):
        defaults |= dict.fromkeys(names[: 2 if points.by_elevation else 3], "0")
    table.assume(**defaults)
    return _checked(paths, table.source)


def _from_sgt(path: Path, wave: str, inputs: Inputs) -> Paths:
    points, picks = read_sgt(path)
    titles = [*points.columns, *picks.columns]
    account = inputs.add("picks", path, "pyGIMLi", titles=titles)
    x, y, z = (points.columns.get(name, np.zeros(len(points.lines))) for name in "xyz")
    if y.any() and z.any():
        places = np.column_stack([y, x, -z])
        roles = {"x": "east", "y": "north", "z": "elevation"}
    else:  # a line, whose heights pyGIMLi keeps in either column
        places = np.column_stack([x, 0 * x, -y - z])
        roles = {"x": "north", "z" if z.any() else "y": "elevation"}
    roles |= {"s": "source", "g": "receiver", "t": "time", "err": "error", "valid": "valid"}
    for position, title in enumerate(titles):
        if title in roles:
            account.use(position, roles[title])
    kept = picks.columns.get("valid", np.ones(len(picks.lines))) != 0
    for line in picks.lines[~kept]:
        account.skip(int(line), "", "it is marked as not valid")
    account.rows = int(kept.sum())
    account.defaults["wave"] = wave
    errors = picks.columns.get("err", np.zeros(len(kept)))[kept]
    if not errors.any():  # pyGIMLi writes zeros until errors are estimated
        errors = np.full(len(errors), np.nan)
    if not np.isfinite(places).all() or (errors <= 0).any() or not kept.any():
        raise InputError(
            f"{path} needs finite points, a valid pick, and errors that are above zero"
        )
    ends = []
    for name in "sg":
        numbers = picks.columns[name][kept].astype(int)
        ends.append(Points(numbers.astype(str).tolist(), places[numbers - 1] + 0.0, True))
    times = picks.columns["t"][kept]
    times = np.where(np.isfinite(times) & (times != -1), times, np.nan)
    return _checked(Paths(ends[0], ends[1], np.full(len(times), wave), times, errors), str(path))


def read_paths(source: Any, wave: str, inputs: Inputs) -> Paths:
    """A table with both ends in each row, or an .sgt file. `wave` is that of unnamed picks."""
    return (
        _from_sgt(Path(source), wave, inputs)
        if is_sgt(source)
        else _from_table(source, wave, inputs)
    )
