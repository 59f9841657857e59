"""One answer for each station, from its rows."""

import statistics
from typing import TYPE_CHECKING

import numpy as np

from .. import splitting
from .._errors import InputError
from .._tables import checked_grades, checked_table
from ..geometry import axial_mean
from ._joint import Wishes
from ._task import Row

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
_OF_A_LAYER = "{0}_fast_deg {0}_delay_s {0}_fast_error_deg {0}_delay_error_s"
_TWO_LAYERS = f"""{_OF_A_LAYER.format("lower")} {_OF_A_LAYER.format("upper")} layers_misfit
    layers_one_layer_misfit layers_p_value layers_ambiguous layers_count"""
_STACK = f"{_OF_A_LAYER.format('stack')} stack_at_edge stack_count stack_note"
_CORE = (
    f"{_OF_A_LAYER.format('intensity')} misalignment_deg misalignment_error_deg orientation_note"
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
    """Summarise a splitting table by station.

    Parameters
    ----------
    table : DataFrame
        The result of `split`.
    grades : str, default: "AB"
        The grades of the rows that are used.
    two_layers : bool, default: False
        Adds `splitting.fit_two_layers` over the polarisations. Grade C counts for that too, because
        the two methods disagree just where two layers matter most. `jobs.split` fits the layers to
        the waveforms themselves, which resolves them far better.

    Returns
    -------
    pandas.DataFrame
        A row for each station. `fast_deg` is the axial mean, and `fast_error_deg` is its standard
        error from the scatter. The delays are medians.
    """
    import pandas as pd

    texts = SUMMARY_COLUMNS[:4]
    letters = checked_grades(grades)
    table = checked_table("table", table, "catalog.split", SUMMARY_COLUMNS[4:], texts)
    columns = {
        name: table[name].to_numpy(float, na_value=np.nan) for name in ("fast_deg", *_MEDIANS)
    }
    is_good, is_null, is_fair = (
        table["grade"].isin(each).to_numpy() for each in (letters, ["N"], ["C"])
    )
    summary = []
    groups = table.groupby("station", sort=False, observed=True).indices
    for station, rows in sorted(groups.items(), key=lambda group: group[1][0]):
        good = rows[is_good[rows]]
        mean = axial_mean(columns["fast_deg"][good])
        row = {"station": station, "picks": len(rows), "used": len(good)}
        row |= {"nulls": int(is_null[rows].sum()), "fast_deg": mean.mean}
        row |= {"fast_error_deg": mean.error, "resultant": mean.resultant if mean.count else None}
        for name in _MEDIANS:
            values = columns[name][rows if name.startswith("station") else good]
            row[name] = statistics.median(values[~np.isnan(values)].tolist() or [np.nan])
        if two_layers:
            row |= _two_layers(table.iloc[rows[is_good[rows] | is_fair[rows]]])
        summary.append(row)
    return pd.DataFrame(summary)


def with_findings(summary: "pd.DataFrame", found: dict[str, Row], wishes: Wishes) -> "pd.DataFrame":
    """The summary with each station's joint fit. Its columns depend on the wishes alone."""
    import pandas as pd

    names = (_TWO_LAYERS if wishes.two_layers else "") + " layers_note "
    names += (_STACK if wishes.stack else "") + f" {_CORE}"
    rows = [found.get(station, {}) for station in summary["station"]]
    return pd.concat([summary, pd.DataFrame(rows, columns=names.split())], axis=1)


def map_text(summary: "pd.DataFrame") -> str | None:
    """For GMT's ``plot -SV``. None where no station has both a position and a result."""
    is_local = summary["station_latitude_deg"].isna().all()
    places = ["east_m", "north_m"] if is_local else ["longitude_deg", "latitude_deg"]
    names = [*(f"station_{name}" for name in places), "fast_deg", "delay_s"]
    if "stack_fast_deg" in summary:
        summary = summary.assign(
            fast_deg=summary["stack_fast_deg"], delay_s=summary["stack_delay_s"]
        )
    lines = [
        " ".join([*(f"{value:.10g}" for value in values), "_".join(str(station).split())])
        for *values, station in summary[[*names, "station"]].dropna().itertuples(index=False)
    ]
    header = f"# {' '.join(places)} fast_deg delay_s station"
    return "\n".join([header, *lines, ""]) if lines else None
