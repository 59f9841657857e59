"""The commands' readers, for use on their own."""

import dataclasses
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arguments import Array, choice, limit_result, whole
from .._errors import InputError
from .._warnings import warn
from ._account import Columns, Inputs
from ._formats import dlis
from ._formats.segy_layout import account_of, open_seismic
from ._formats.text import checked_path
from ._tables.cores import GRID_UNITS, core_readings
from ._tables.plugs import plug_frame
from ._tables.wells import WellPath, doubt_hole_azimuth, log_table

if TYPE_CHECKING:
    import pandas as pd

# The unit that ends the name of each column of a log.
_LOG_UNITS = {"status": "", "accepted": "", "repeat": ""}
_LOG_UNITS |= dict.fromkeys(["fast", "hole_azimuth", "inclination"], "_deg")
_LOG_UNITS |= dict.fromkeys(["fast_slowness", "slow_slowness"], "_s_m")
_LOG_UNITS |= dict.fromkeys(["anisotropy", "min_cross_energy", "max_cross_energy"], "_percent")


@dataclass(frozen=True, eq=False, repr=False)
class Traces:
    """The traces of a SEG-Y or SU file.

    Attributes
    ----------
    traces : ndarray, shape (traces, samples)
        The samples.
    sampling_rate : float
        In Hz.
    start : float
        The recording delay, in seconds.
    headers : pandas.DataFrame
        A row for each trace, in metres and seconds, with the scalars applied.
    """

    traces: Array
    sampling_rate: float
    start: float
    headers: "pd.DataFrame"

    def __repr__(self) -> str:
        return f"Traces(shape={self.traces.shape}, sampling_rate={self.sampling_rate:g})"


@dataclass(frozen=True, eq=False, repr=False)
class Dipoles:
    """The cross-dipole waveforms of a DLIS file.

    Attributes
    ----------
    xx, xy, yx, yy : ndarray, shape (depths, receivers, samples)
        The four components, with their gains taken out.
    depth : ndarray
        The measured depths, in metres.
    sampling_rate : float or None
        In Hz, if the file gives it.
    orientation : dict of ndarray
        Those of "relative_bearing", "pad_azimuth", "hole_azimuth" and "inclination" that the file
        has, in degrees.
    assumed : tuple of str
        All that was taken for granted, in words.
    """

    xx: Array
    xy: Array
    yx: Array
    yy: Array
    depth: Array
    sampling_rate: float | None
    orientation: dict[str, Array]
    assumed: tuple[str, ...]

    def __repr__(self) -> str:
        return f"Dipoles(shape={self.xx.shape}, sampling_rate={self.sampling_rate})"


def read_segy(path: "str | os.PathLike[str]") -> Traces:
    """Read a whole SEG-Y or SU file.

    Parameters
    ----------
    path : path
        Which of the two formats it has, and its byte order, are detected.

    Returns
    -------
    Traces
    """
    import pandas as pd

    file = open_seismic(checked_path("path", path))
    limit_result(f"the traces of {path}", file.count * file.samples)
    account_of(file, "path", Inputs())
    rows = file.rows(np.arange(file.count))
    headers = file.headers(rows)
    if np.ptp(headers["delay"]):
        raise InputError(f"the traces of {path} differ in their recording delay")
    return Traces(
        traces=file.data(rows),
        sampling_rate=file.rate,
        start=float(headers["delay"][0]),
        headers=pd.DataFrame(headers),
    )


def _whole_pass(one: dlis.Pass, depths: int, path: Any) -> Dipoles:
    """`depths` counts those of all the file's passes, against the limit of size."""
    parts = []
    for part in one.parts():
        limit_result(f"the waveforms of {path}", 4 * depths * part[1][0][0].size)
        parts.append(part)
    interval = one.interval()
    xx, xy, yx, yy = (np.concatenate([data[i] for _, data, _ in parts]) for i in range(4))
    return Dipoles(
        xx=xx,
        xy=xy,
        yx=yx,
        yy=yy,
        depth=np.concatenate([own for own, _, _ in parts]),
        sampling_rate=1 / interval if interval else None,
        orientation={name: np.concatenate([p[2][name] for p in parts]) for name in parts[0][2]},
        assumed=tuple(one.assumed()),
    )


def read_dipoles(
    path: "str | os.PathLike[str]",
    *,
    channel: Mapping[str, str] | None = None,
    order: str = "xx,xy,yx,yy",
    receivers: int = 8,
) -> Dipoles:
    """Read the cross-dipole waveforms of a DLIS file.

    Parameters
    ----------
    path : path
        Where its passes overlap, the longest is taken.
    channel, order, receivers : optional
        As in `jobs.sonic`.

    Returns
    -------
    Dipoles
    """
    count = whole("receivers", receivers, 3, 1000)
    with dlis.open_dipoles(checked_path("path", path), channel, count, order, Inputs()) as passes:
        total = sum(map(len, passes))
        read = [_whole_pass(each, total, path) for each in passes]
    longest = max(read, key=lambda each: len(each.depth))

    def build(each: Dipoles) -> tuple[Any, ...]:
        return each.xx.shape[1:], each.sampling_rate, each.orientation.keys()

    alike = [each for each in read if build(each) == build(longest)]
    if len(alike) < len(read):
        warn(f"{path}: passes with other samples or channels than the longest's are left out")
    if len(alike) == 1:
        return longest
    kept = ~np.concatenate(dlis.repeats([each.depth for each in alike]))
    fields = {
        name: np.concatenate([getattr(each, name) for each in alike])[kept]
        for name in ("xx", "xy", "yx", "yy", "depth")
    }
    orientation = {
        name: np.concatenate([each.orientation[name] for each in alike])[kept]
        for name in longest.orientation
    }
    return dataclasses.replace(longest, **fields, orientation=orientation)


def read_log(source: Any, *, columns: Columns = None) -> "pd.DataFrame":
    """Read a processed log that has a fast shear azimuth.

    Parameters
    ----------
    source : path or DataFrame
        A LAS file or a table.
    columns : dict or list of str, optional
        The curve for a role, as in ``{"fast": "QX7"}``.

    Returns
    -------
    pandas.DataFrame
        It has `depth_m` and `fast_deg`, and whichever other curves of `jobs.borehole` the file has.
    """
    import pandas as pd

    inputs = Inputs(columns)
    table = log_table(source, inputs)
    inputs.require_served()
    doubt_hole_azimuth(table)
    curves = {name + unit: table[name] for name, unit in _LOG_UNITS.items() if name in table}
    return pd.DataFrame({"depth_m": table["measured_depth"]} | curves, copy=False)


def read_survey(source: Any, *, columns: Columns = None) -> "pd.DataFrame":
    """Read a deviation survey, and add each station's vertical depth by minimum curvature.

    Parameters
    ----------
    source : path or DataFrame
        A table of measured depth, inclination and azimuth.
    columns : dict or list of str, optional
        The column for a role, as ``{"depth_ft": "Teufe"}`` or ``["depth_ft=Teufe"]``.

    Returns
    -------
    pandas.DataFrame
        It has `depth_m`, `inclination_deg`, `azimuth_deg` and `vertical_depth_m`.
    """
    import pandas as pd

    inputs = Inputs(columns)
    well = WellPath(source, inputs)
    inputs.require_served()
    table = pd.DataFrame(well.stations, columns=["depth_m", "inclination_deg", "azimuth_deg"])
    table["azimuth_deg"] %= 360
    return table.assign(vertical_depth_m=well.at(well.stations[:, 0])[2])


def read_cores(source: Any, *, unit: str = "m/s", columns: Columns = None) -> "pd.DataFrame":
    """Read the velocities of cores, as one row for each reading.

    Parameters
    ----------
    source : path or DataFrame
        A table in any layout of `jobs.fabric`.
    unit : {"m/s", "km/s"}, default: "m/s"
        The unit of the cells of a latitude-longitude grid.
    columns : dict or list of str, optional
        The column for a role, as in ``{"pressure_mpa": "Druck"}``.

    Returns
    -------
    pandas.DataFrame
        It has the columns of readings.csv. For plugs at angles to an axis, it has that angle and
        each wave's velocity.
    """
    choice("unit", unit, GRID_UNITS)
    inputs = Inputs(columns)
    cores = core_readings(source, inputs, unit)
    inputs.require_served()
    if isinstance(cores, dict):
        return plug_frame(cores)
    return cores.to_frame({step: cores.geographic(step, None) for step in cores.steps})
