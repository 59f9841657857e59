"""An analyst's review: rows to leave out, to grade anew, or to measure in another way."""

import math
from typing import Any, NamedTuple

import numpy as np

from .._account import Inputs
from .layout import Layout
from .reader import read_table
from .table import Table
from .wells import flags

_REVIEW = Layout(
    name="review",
    required="station|event",
    optional="phase pick_time exclude grade window_before window_after band_low band_high",
    key="event station phase",
)
Pair = tuple[float, float] | None


class Verdict(NamedTuple):
    """One line. An empty event, station or phase is any, and so is a time of None."""

    event: str
    station: str
    phase: str
    time: int | None
    exclude: bool
    grade: str
    window: Pair
    band: Pair


def _pairs(table: Table, first: str, second: str) -> list[Pair]:
    for row in np.flatnonzero(np.isnan(table[first]) != np.isnan(table[second])):
        table.fail(row, f"give both {first} and {second}, or neither")
    pairs = zip(table[first].tolist(), table[second].tolist(), strict=True)
    return [None if math.isnan(pair[0]) else pair for pair in pairs]


def read_review(source: Any, inputs: Inputs) -> list[Verdict]:
    table = read_table(source, _REVIEW, inputs)
    grades = [grade.upper() for grade in table["grade"]]
    for row, grade in enumerate(grades):
        if grade not in ("", *"ABCDN"):
            table.fail(row, f"the grade must be A, B, C, D or N, not {grade!r:.20}")
        if not table["event"][row] and not table["station"][row]:
            table.fail(row, "it names no event and no station")
    table.require_positive("window_after")
    table.require_positive("band_low")
    for row in np.flatnonzero(table["band_low"] >= table["band_high"]).tolist():
        table.fail(row, "band_low must be under band_high")
    names = [table[name] for name in ("event", "station", "phase", "pick_time")]
    changes = [flags(table, "exclude").tolist(), grades]
    changes += [
        _pairs(table, "window_before", "window_after"),
        _pairs(table, "band_low", "band_high"),
    ]
    if not any(map(any, changes)):
        table.doubt(
            "it changes nothing: it needs a column exclude, grade, window_before or band_low"
        )
    return list(map(Verdict, *names, *changes))
