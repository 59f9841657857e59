"""Tables of splitting along rays: our own, plain ones, and those of MFAST and SWSPy."""

from typing import Any, NamedTuple

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from .._account import Inputs
from .layout import Layout
from .programs import MFAST, SWSPY
from .reader import read_table
from .table import Table
from .wells import flags, usable

_LAYOUT = Layout(
    name="splitting",
    required="fast delay back_azimuth incidence",
    optional="fast_error delay_error path_length null polarization period grade status station "
    "epicentral_distance event_depth null_factor",
    key="back_azimuth incidence",
)
# The words are SplitLab's, and the codes MFAST's.
_GRADES = {"": "A", "GOOD": "A", "FAIR": "B", "POOR": "D", "NULL": "N"}
_GRADES |= {letter: letter for letter in "ABCDN"}
_GRADES |= {f"{letter}CL": letter for letter in "ABCD"}
# MFAST's nulls are rays whose fast direction lies near their polarisation, whatever their delay.
_GRADES |= {f"N{letter}CL": "D" for letter in "ABCD"}
# SWSPy's errors are half of a 99.7% region of two parameters.
_SWSPY_ERRORS = 3.4
_SHEAR_WINDOW = 45.0  # degrees, beyond which the free surface distorts a shear wave
# More bad rows than this share, and than one, show a wrong column or unit.
_MOST_BAD = 0.25


class Splittings(NamedTuple):
    """One entry for each row. `used` marks those that are fit to use."""

    used: Array
    station: Array
    back_azimuth: Array
    incidence: Array
    length: Array
    fast: Array
    delay: Array
    fast_error: Array
    delay_error: Array
    null: Array
    polarization: Array


def _grades(table: Table) -> Array:
    """A to D, N for a null, or "" for a word that is not known."""
    cells = [cell.upper() for cell in table["grade"]]
    unknown = sorted(set(cells) - _GRADES.keys())
    if table.is_loose("grade") and not any(cell and cell in _GRADES for cell in cells):
        table.note(f"{table.title('grade')} holds no grades, and every row is used")
        return np.full(len(table), "A")
    if unknown:
        table.doubt(
            f"rows with the grade {', '.join(unknown):.100} are left out, since that is not A to "
            "D, N, good, fair, poor or null. To use all rows, give --column ignore=NAME"
        )
    return np.array([_GRADES.get(cell, "") for cell in cells])


def _as_mfast(table: Table, rows: Splittings) -> Splittings:
    distance = table.unchecked("epicentral_distance")
    depth = table.unchecked("event_depth")
    straight = np.degrees(np.arctan2(distance, depth))

    def floored(errors: Array) -> Array:
        """Zero is a region under one step of the grid."""
        return np.where(errors == 0, errors[errors > 0].min(initial=np.inf), errors)

    return rows._replace(
        used=rows.used & ~rows.null & ~(depth <= 0),
        null=np.zeros(len(table), bool),
        incidence=np.where(np.isnan(rows.incidence), straight, rows.incidence),
        length=np.hypot(distance, depth),
        fast_error=floored(rows.fast_error),
        delay_error=floored(rows.delay_error),
    )


def _as_swspy(table: Table, rows: Splittings) -> Splittings:
    if (rows.incidence == 0).any():
        table.doubt("rows whose ray_inc is 0 are left out, since SWSPy writes that for no angle")
    return rows._replace(
        used=rows.used & ~(table["null_factor"] < 0),
        incidence=np.where(rows.incidence == 0, np.nan, 180 - rows.incidence),
        fast_error=rows.fast_error / _SWSPY_ERRORS,
        delay_error=rows.delay_error / _SWSPY_ERRORS,
    )


def _without_bad_rows(table: Table, rows: Splittings) -> Splittings:
    split = rows.used & ~rows.null
    faults = {
        ("incidence", "must be from 0 to 180"): rows.used & (np.abs(rows.incidence - 90) > 90),
        ("path_length", "must be over zero"): rows.used & (rows.length <= 0),
        ("delay", "must not be negative"): split & (rows.delay < 0),
    }
    for name, values, errors in (
        ("fast_error", rows.fast, rows.fast_error),
        ("delay_error", rows.delay, rows.delay_error),
    ):
        needed = split & ~np.isnan(values)
        if not np.isnan(errors[needed]).all():
            faults[name, "must be over zero"] = needed & ~((errors > 0) & (errors < np.inf))
    used = rows.used
    for (name, rule), bad in faults.items():
        if bad.sum() > max(_MOST_BAD * rows.used.sum(), 1) or 0 < bad.sum() == rows.used.sum():
            table.fail(bad.argmax(), f"{table.title(name)} {rule}, and {bad.sum()} rows break that")
        for row in np.flatnonzero(bad & used):
            table.skip(row, f"{table.title(name)} {rule}")
        used = used & ~bad
    if dropped := rows.used.sum() - used.sum():
        table.doubt(f"rows with an impossible value are left out: {dropped}")
    return rows._replace(used=used)


def read_splittings(source: Any, length: float | None, inputs: Inputs) -> tuple[Table, Splittings]:
    """`length` is that of the rays that have none."""
    table = read_table(source, _LAYOUT, inputs)
    grades = _grades(table)
    rows = Splittings(
        used=usable(table) & np.isin(grades, ["A", "B", "N"]),
        station=np.array(table["station"]),
        back_azimuth=table["back_azimuth"],
        incidence=table.unchecked("incidence"),
        length=table.unchecked("path_length"),
        fast=table["fast"],
        delay=table["delay"],
        fast_error=table.unchecked("fast_error"),
        delay_error=table.unchecked("delay_error"),
        null=(grades == "N") | flags(table, "null"),
        polarization=table["polarization"],
    )
    if table.program in (MFAST, SWSPY):
        rows = (_as_mfast if table.program == MFAST else _as_swspy)(table, rows)
    if np.isnan(rows.back_azimuth + rows.incidence).all():
        raise InputError(
            "no ray has a back_azimuth and an incidence: run split with --stations and --events"
        )
    rows = _without_bad_rows(table, rows)
    is_shallow = rows.used & (rows.incidence > _SHEAR_WINDOW)
    if table.program == MFAST and is_shallow.any():
        table.note(
            f"{is_shallow.sum()} rays are used that lie outside the shear-wave window of 45°"
        )
    # A null's delay is under a tenth of its period.
    unseen = np.where(np.isnan(table["period"]), rows.delay_error, table["period"] / 10)
    is_unusable = rows.used & rows.null & np.isnan(unseen)
    if is_unusable.any() and np.isnan(rows.delay_error[rows.used & ~rows.null]).all():
        table.note(f"{is_unusable.sum()} nulls are left out, for want of a delay_error or a period")
        rows = rows._replace(used=rows.used & ~is_unusable)
    if length is None and table.program not in (MFAST, SWSPY):
        table.assume(path_length="unknown")
    given = np.where(np.isnan(rows.length), np.nan if length is None else length, rows.length)
    return table, rows._replace(
        length=np.where(rows.used, given, np.nan),
        delay_error=np.where(rows.null, unseen, rows.delay_error),
    )
