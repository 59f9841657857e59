"""The table of travel times."""

from typing import Any

import numpy as np
import pandas as pd

from .. import rays as tracing
from .._arguments import Array, choice, limit_result
from ..io._tables.points import Points
from ..rays._grid import as_smooth
from ..rays._times import warn_of_frequency


def place_columns(sources: Array, receivers: Array) -> dict[str, Array]:
    ends = {"source": sources, "receiver": receivers}
    return {
        f"{end}_{axis}_m": points[:, i]
        for end, points in ends.items()
        for i, axis in enumerate(("north", "east", "depth"))
    }


def rows_of(points: Points, rows: Array) -> Points:
    return points._replace(names=np.array(points.names)[rows].tolist(), places=points.places[rows])


def every_pair(sources: Points, receivers: Points) -> tuple[Points, Points]:
    limit_result("the rays", 30.0 * len(sources.names) * len(receivers.names))
    first, second = np.indices((len(sources.names), len(receivers.names))).reshape(2, -1)
    return rows_of(sources, first), rows_of(receivers, second)


def _branches(
    model: Any, start: Array, end: Array, every: bool, **options: Any
) -> dict[str, Array]:
    """The status of each pair, and the time, turns and drift of each of its branches."""
    first = tracing.first_arrivals(model, start, end, paired=True, **options)
    found = {"time_s": first.time, "turns": first.turns, "drift": np.full(len(start), np.nan)}
    found = {name: values[:, None] for name, values in found.items()}
    # In a cusp the earliest ray is the best that is known.
    shot = np.flatnonzero(every | (first.status == "cusp"))
    if not shot.size or (isinstance(model, tracing.Layers) and not every):
        return found | {"status": first.status, "at_edge": first.at_edge}
    arrivals = "all" if every else "first"
    rays = tracing.travel_times(
        model, start[shot], end[shot], paired=True, arrivals=arrivals, **options
    )
    after_first = ((rays.status != "ok") & (first.status[shot] == "ok")).astype(int)
    for name, values in ("time_s", rays.time), ("turns", rays.turns), ("drift", rays.drift):
        values = values.reshape(len(shot), -1)
        found[name] = np.pad(found[name], [(0, 0), (0, values.shape[1])], constant_values=np.nan)
        found[name][shot[:, None], after_first[:, None] + np.arange(values.shape[1])] = values
    return found | {"status": first.status, "at_edge": first.at_edge}


def time_table(
    model: Any,
    sources: Points,
    receivers: Points,
    wave: str,
    *,
    arrivals: str,
    frequency: float | None,
    workers: int,
) -> pd.DataFrame:
    """A row for the first arrival between each pair of points, and for later rays if wanted."""
    choice("arrivals", arrivals, ("first", "all"))
    found = _branches(
        model, sources.places, receivers.places, arrivals == "all", wave=wave, workers=workers
    )
    if frequency is not None and isinstance(model, tracing.FaultZone | tracing.Grid):
        warn_of_frequency(as_smooth(model), wave, frequency)
    times = found["time_s"]
    pair, branch = np.nonzero(~np.isnan(times) | (np.arange(times.shape[1]) == 0))
    columns = {
        "source": np.array(sources.names)[pair],
        "receiver": np.array(receivers.names)[pair],
        "wave": wave,
        "branch": branch + 1,
        "status": found.pop("status")[pair],
        "at_edge": found.pop("at_edge")[pair] & (branch == 0),
    }
    columns |= {name: values[pair, branch] for name, values in found.items()}
    return pd.DataFrame(columns | place_columns(sources.places[pair], receivers.places[pair]))
