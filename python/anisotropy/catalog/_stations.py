"""One answer for each station, from its rows."""

import contextlib
import statistics
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .. import splitting
from .._errors import InputError
from .._tables import checked_grades, checked_table
from ..geometry import axial_mean
from ._record import Reader
from ._row import first_usable
from ._settings import Settings
from ._task import Row, Task, Unmeasurable

if TYPE_CHECKING:
    import pandas as pd

_MEDIANS = [
    "delay_s",
    "delay_s_per_km",
    "anisotropy_percent",
    "station_latitude_deg",
    "station_longitude_deg",
    "station_north_m",
    "station_east_m",
    "station_depth_m",
]
_LAYERS = ["polarization_deg", "fast_deg", "delay_s", "period_s", "fast_error_deg", "delay_error_s"]
# The columns that the summary and the figures use.
SUMMARY_COLUMNS = list(
    dict.fromkeys(["station", "time", "status", "grade", "back_azimuth_deg", *_MEDIANS, *_LAYERS])
)


def _two_layers(rows: "pd.DataFrame") -> Row:
    polarization, fast, delay, period, fast_error, delay_error = rows[_LAYERS].to_numpy(float).T
    try:
        fit = splitting.fit_two_layers(
            polarization, fast, delay, period=period, fast_error=fast_error, delay_error=delay_error
        )
    except InputError as error:
        return {"layers_note": str(error)}
    found = fit.to_frame().to_dict("records")[0]
    return {n if n.startswith(("lower", "upper")) else f"layers_{n}": v for n, v in found.items()}


def summarize(
    table: "pd.DataFrame", *, grades: str = "AB", two_layers: bool = False
) -> "pd.DataFrame":
    """A row for each station of a splitting table, from its measurements of the given grades.

    `fast_deg` is their axial mean, and `fast_error_deg` its standard error from their scatter.
    Delays are medians. `two_layers` adds `splitting.fit_two_layers` over the polarisations, for
    which grade C counts too: where two layers matter most, the two methods disagree.
    """
    import pandas as pd

    texts, letters = SUMMARY_COLUMNS[:4], checked_grades(grades)
    table = checked_table("table", table, "catalog.split", SUMMARY_COLUMNS[4:], texts)
    summary = []
    for station, rows in table.groupby("station", sort=False):
        good = rows[rows["grade"].isin(letters)]
        mean = axial_mean(good["fast_deg"].to_numpy(float))
        row = {"station": station, "picks": len(rows), "used": len(good)}
        row |= {"nulls": int((rows["grade"] == "N").sum()), "fast_deg": mean.mean}
        row |= {"fast_error_deg": mean.error, "resultant": mean.resultant if mean.count else None}
        for name in _MEDIANS:
            values = (rows if name.startswith("station") else good)[name].dropna()
            row[name] = values.median() if len(values) else float("nan")
        if two_layers:
            row |= _two_layers(rows[rows["grade"].isin([*letters, "C"])])
        summary.append(row)
    return pd.DataFrame(summary)


def _stack_delay(settings: Settings, rows: list[Row]) -> float:
    """The longest delay to stack. The likelihood's six periods would let in too much coda."""
    longest = statistics.median(row["max_delay_s"] for row in rows)
    if not settings.by_likelihood:
        return longest
    delays = [row["delay_s"] for row in rows if row["grade"] in "AB"]
    period = statistics.median(row["period_s"] for row in rows)
    return min(longest, statistics.median(delays or [period / 2]) + period / 2)


def stack_station(settings: Settings, batch: tuple[str, list[tuple[Task, Row]]]) -> Row:
    """Stacks the records of every grade but D, each in its own band and about its own pulse."""
    station, rows = batch
    used = [(t, row) for t, row in rows if row["grade"] != "D" and row["frame"] != "sensor"]
    reader = Reader()

    def surfaces() -> Iterator[splitting.Surfaces]:
        max_delay = _stack_delay(settings, [row for _, row in used])
        for task, _ in used:
            with contextlib.suppress(Unmeasurable):
                _, ready, measured = first_usable(task, settings, reader)
                result, rate = measured.result, ready.record.rate
                window = result.window_start, result.window_end
                if isinstance(result, splitting.AutoMeasurement):
                    window = result.onset - max_delay, result.pulse_end + max_delay
                start, end = map(float, window)
                ready.record.require_sound(start, end + max_delay + 1 / rate)
                north, east = measured.filtered()
                yield splitting.surfaces(north, east, rate, window=window, max_delay=max_delay)

    try:
        found = splitting.stack(surfaces()).to_frame().to_dict("records")[0]
    except InputError:  # no record to stack
        found = {"count": 0}
    return {"station": station} | {f"stack_{name}": value for name, value in found.items()}
