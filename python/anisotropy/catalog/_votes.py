"""One arrival, one vote: the rows that repeat another."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

VOTE_COLUMNS = ["event", "phase", "time", "instrument", "grade", "period_s", "station_depth_m"]
VOTE_COLUMNS += ["predicted", "reviewed"]
# Periods between two picks of one arrival: of any events, and of one event and phase.
_CLOSE = 1.0
_SAME_EVENT = 5.0


def repeats(table: "pd.DataFrame") -> Iterator[tuple[int, int]]:
    """The position of each row that repeats another, and that of the one which counts.

    A reviewed row comes first, then a picked one, then the first in the table. Grades play no
    part, but for D, since to keep the better of two would flatter the station.
    """
    rows = table[table["grade"].notna()]
    if len(rows) < 2:
        return
    times = np.array([time[:-1] for time in rows["time"]], "datetime64[us]").astype(np.int64) / 1e6
    # Sensors at one depth of one station are one place, whatever their codes.
    depths = np.nan_to_num(rows["station_depth_m"].to_numpy(float)).tolist()
    places = [
        f"{name.split('.')[:2]} {depth:.0f}"
        for name, depth in zip(rows["instrument"], depths, strict=True)
    ]
    place = np.unique(places, return_inverse=True)[1]
    order = np.lexsort((times, place))
    periods = rows["period_s"].to_numpy(float)[order]
    gaps = np.diff(times[order]) / np.fmin(periods[1:], periods[:-1])
    events, phases = (rows[name].to_numpy(object)[order] for name in ("event", "phase"))
    is_alike = (phases[1:] == phases[:-1]) | (phases[1:] == "S") | (phases[:-1] == "S")
    is_one = (events[1:] == events[:-1]) & (events[1:] != "") & is_alike
    joined = (np.diff(place[order]) == 0) & (gaps <= np.where(is_one, _SAME_EVENT, _CLOSE))
    reviewed, predicted = (rows[n].fillna(False).to_numpy(bool) for n in ("reviewed", "predicted"))
    poor = (rows["grade"] == "D").to_numpy()
    for group in np.split(order, np.flatnonzero(~joined) + 1) if joined.any() else ():
        first, *others = sorted(
            group, key=lambda row: (poor[row], not reviewed[row], predicted[row], row)
        )
        yield from ((int(rows.index[row]), int(rows.index[first])) for row in others)
