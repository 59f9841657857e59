"""The tables and figures of a finished run."""

import array
import functools
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._task import FLAG_COLUMNS, TEXT_COLUMNS, Row

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

TABLE = "splitting.csv"
SUMMARY = "station_summary.csv"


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


def figures_of(table: "pd.DataFrame", summary: "pd.DataFrame") -> dict[str, Callable[[], "Figure"]]:
    """Each figure that the table has something to show in."""
    from .. import plot

    good = table[table["grade"].isin(["A", "B"]) & table["fast_deg"].notna()]
    if good.empty:
        return {}
    figures: dict[str, Callable[[], Figure]] = {"roses": functools.partial(plot.roses, table)}
    places = (
        ["station_latitude_deg", "station_longitude_deg"],
        ["station_north_m", "station_east_m"],
    )
    if any(good[pair].notna().all(axis=1).any() for pair in places):
        figures["map"] = functools.partial(plot.fast_map, summary)
    for name, column in (
        ("depth", "station_depth_m"),
        ("time", "time"),
        ("back_azimuth", "back_azimuth_deg"),
    ):
        if good[column].nunique() > 1:
            figures[f"against_{name}"] = functools.partial(plot.splitting_against, table, name)
    return figures
