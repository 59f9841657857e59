"""The tables and figures of a finished run."""

import array
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..io._output import save_figure
from ._task import FLAG_COLUMNS, TEXT_COLUMNS, Row

if TYPE_CHECKING:
    import pandas as pd

TABLE = "splitting.csv"
SUMMARY = "station_summary.csv"
RECORD_FIGURES = "records"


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


def draw(folder: Path, table: "pd.DataFrame", summary: "pd.DataFrame") -> None:
    """Draws each figure that the table has something to show in."""
    from .. import plot

    good = table[table["grade"].isin(["A", "B"]) & table["fast_deg"].notna()]
    if good.empty:
        return
    save_figure(folder / "roses.png", plot.roses(table))
    for pair in (
        ["station_latitude_deg", "station_longitude_deg"],
        ["station_north_m", "station_east_m"],
    ):
        if good[pair].notna().all(axis=1).any():
            save_figure(folder / "map.png", plot.fast_map(summary))
            break
    for name, column in (
        ("depth", "station_depth_m"),
        ("time", "time"),
        ("back_azimuth", "back_azimuth_deg"),
    ):
        if good[column].nunique() > 1:
            save_figure(folder / f"against_{name}.png", plot.splitting_against(table, name))


def remove_outdated(folder: Path, current: set[str]) -> None:
    for path in folder.glob("*.png"):
        if re.search(r"_[0-9a-f]{8}\.png$", path.name) and path.name not in current:
            path.unlink()
