"""The tables and figures of a finished run."""

import array
import functools
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..io._output.files import safe_name
from ._joint import Findings, Wishes
from ._stations import SUMMARY_COLUMNS, map_text, summarize, with_findings
from ._task import FLAG_COLUMNS, TEXT_COLUMNS, Row

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

TABLE = "splitting.csv"
SUMMARY = "station_summary.csv"
MAP = "map.txt"
_MOST_STATIONS = 24  # that get figures of their own, unless each record does
Figures = dict[str, Callable[[], "Figure"]]


class Stations(NamedTuple):
    summary: "pd.DataFrame"
    figures: Figures
    texts: dict[str, str]
    notes: list[str]


def frame_of(rows: Iterable[Row], names: Sequence[str]) -> "pd.DataFrame":
    import pandas as pd

    texts: dict[str, list[Any]] = {
        name: [] for name in names if name in TEXT_COLUMNS + FLAG_COLUMNS
    }
    numbers = {name: array.array("d") for name in names if name not in texts}
    shared: dict[Any, Any] = {}
    for row in rows:
        for name, cells in texts.items():
            cells.append(shared.setdefault(cell := row.get(name), cell))
        for name, values in numbers.items():
            values.append(row.get(name, np.nan))
    columns = {
        name: np.asarray(numbers[name]) if name in numbers else texts[name] for name in names
    }
    return pd.DataFrame(columns).astype({name: "boolean" for name in names if name in FLAG_COLUMNS})


def _figures_of(table: "pd.DataFrame", summary: "pd.DataFrame") -> Figures:
    """Each figure that the table has something to show in."""
    from .. import plot

    good = table[table["grade"].isin(["A", "B"]) & table["fast_deg"].notna()]
    if good.empty:
        return {}
    figures: Figures = {"roses": functools.partial(plot.roses, table)}
    places = (
        ["station_latitude_deg", "station_longitude_deg"],
        ["station_north_m", "station_east_m"],
    )
    is_shown = summary.get("stack_fast_deg", summary["fast_deg"]).notna()
    if any(summary[pair][is_shown].notna().all(axis=1).any() for pair in places):
        figures["map"] = functools.partial(plot.fast_map, summary)
    for name, column in (
        ("depth", "station_depth_m"),
        ("time", "time"),
        ("back_azimuth", "back_azimuth_deg"),
    ):
        if good[column].nunique() > 1:
            figures[f"against_{name}"] = functools.partial(plot.splitting_against, table, name)
    return figures


def _station_figures(rows: "pd.DataFrame", found: Findings, name: str) -> Figures:
    from ..plot._station import joint_surface, station_sheet

    figures: Figures = {}
    counted = rows[rows["grade"].isin(["A", "B", "N"])].dropna(subset="back_azimuth_deg")
    if len(counted) > 1:
        title = f"{found.station}: splitting, with one standard error"
        title += "; other pairs of layers fit too" if found.is_ambiguous else ""
        figures[f"station_{name}"] = functools.partial(
            station_sheet, counted, found.layers, found.period, found.intensities, title
        )
    if found.surface:
        cells = "fast_deg", "delay_s", "fast_error_deg", "delay_error_s"
        best = [found.summary.get(f"stack_{cell}", np.nan) for cell in cells]
        title = f"{found.station}: one layer, fitted to {found.summary['stack_count']} records"
        if np.isnan(best[0]):
            title += "\nNo splitting is resolved"
        elif len(found.layers) > 1:
            title += "\nTwo layers fit better"
        figures[f"stack_{name}"] = functools.partial(joint_surface, *found.surface, best, title)
    return figures


def stations_of(
    table: "pd.DataFrame", findings: list[Findings], wishes: Wishes, *, every: bool
) -> Stations:
    """The summary, with its figures. `every` draws each station, however many there are."""
    found = {each.station: each.summary for each in findings}
    summary = with_findings(summarize(table[SUMMARY_COLUMNS]), found, wishes)
    figures = _figures_of(table, summary)
    notes = []
    used = dict(zip(summary["station"], summary["used"], strict=True))
    fitted = [each for each in findings if each.surface or each.intensities is not None]
    fitted.sort(key=lambda each: -used[each.station])
    if len(fitted) > _MOST_STATIONS and not every:
        notes.append(
            f"{_MOST_STATIONS} of {len(fitted)} stations have figures; --record-figures draws each"
        )
        del fitted[_MOST_STATIONS:]
    groups = table.groupby("station", sort=False)
    names: Counter[str] = Counter()
    for each in fitted:
        # Two stations' names may give one file's, also where case is not told apart.
        name = safe_name(each.station)
        names[name.lower()] += 1
        name += f".{names[name.lower()]}" if names[name.lower()] > 1 else ""
        figures |= _station_figures(groups.get_group(each.station), each, name)
    text = map_text(summary)
    return Stations(summary, figures, {MAP: text} if text else {}, notes)
