"""The files of a hydrophone VSP: shots, ratios, picks of planes, and recorded traces."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._arguments import Array
from ._segy import open_seismic
from ._seismograms import read_stream
from ._table import Column, Table, read_table
from ._units import key

_SHOT = Column("shot shot_point sp source name", "text", required=True)
_SHOTS = [
    _SHOT,
    Column("offset distance", "length", required=True),
    Column("azimuth azi az", "angle", required=True),
    Column("elevation elev", "length"),
    Column("file path section", "text"),
    Column("first_depth", "length"),
    Column("spacing", "length"),
]
_RATIOS = [
    _SHOT,
    Column("depth fracture_depth md", "length", required=True),
    Column("ratio", required=True),
    Column("error ratio_error sigma"),
    Column("estimate method", "text"),
    Column("vp", "velocity"),
    Column("vs", "velocity"),
    Column("density rho", "density"),
    Column("inclination", "angle"),
    Column("degrees_of_freedom"),
]
_PLANES = [
    Column("depth md measured_depth depth_mmdrf depth_mmd tdep", "length", required=True),
    Column("dip dip_angle true_dip dip_magnitude", "angle", required=True),
    Column("dip_direction dip_azimuth dip_az dip_dir azimuth azi az", "angle", required=True),
    Column("type kind class category feature", "text"),
]
BED_TYPES = "bed,foliation,lamina"
_MONITOR_CODES = range(4, 11)  # SEG-Y's time break, uphole, sweep and other auxiliary traces
MAX_SECTION_BYTES = 2**31


class Recorded(NamedTuple):
    """The hydrophones' traces of one file, each with its impact's label and strength."""

    traces: Array
    depths: Array
    rate: float
    start: float
    records: Array
    monitor: Array | None


def read_shots(path: Path) -> Table:
    table = read_table(path, _SHOTS)
    table.require_filled("shot", "offset", "azimuth")
    table["azimuth"][:] %= 360
    places = np.column_stack([table["offset"], table["azimuth"], table.numbers("elevation", 0)])
    for row, name in enumerate(table["shot"]):
        if (places[row] != places[table["shot"].index(name)]).any():
            table.fail(row, f"shot {name} is listed again in another place")
    return table


def read_ratios(path: Path) -> Table:
    table = read_table(path, _RATIOS)
    table.require_filled("shot", "depth")
    table.require_within("error", 1e-300, np.inf)
    return table


def read_planes(path: Path, *, need_depth: bool = True) -> Table:
    table = read_table(path, _PLANES if need_depth else _PLANES[1:])
    table.require_within("dip", 0, 90)
    table["dip_direction"][:] %= 360
    return table


def are_beds(picks: Table, words: str, default: str) -> Array:
    """Whether each pick's type holds one of these words, which have commas between them."""
    each = [word for word in map(key, words.split(",")) if word]
    return np.array([any(w in key(kind) for w in each) for kind in picks.texts("type", default)])


def _seg2(path: Path) -> tuple[Array, dict[str, Array], float]:
    _, stream, _ = read_stream(str(path), "SEG2")
    if len({(trace.stats.npts, trace.stats.delta) for trace in stream}) != 1:
        raise ValueError(f"the traces of {path} differ in length or sampling rate")
    keys = [trace.stats.seg2 for trace in stream]
    unit = 0.3048 if str(keys[0].get("UNITS", "")).upper().startswith("FEET") else 1
    headers = {
        "record": np.zeros(len(keys)),
        "channel": np.array(
            [int(each.get("CHANNEL_NUMBER", i + 1)) for i, each in enumerate(keys)]
        ),
        "code": np.ones(len(keys)),
        "elevation": np.array(
            [unit * float(str(each.get("RECEIVER_LOCATION", 0)).split()[-1]) for each in keys]
        ),
        "delay": np.array([float(each.get("DELAY", 0)) for each in keys]),
    }
    return (
        np.array([trace.data * float(trace.stats.calib) for trace in stream], float),
        headers,
        stream[0].stats.sampling_rate,
    )


def read_recorded(
    path: Path,
    first_depth: float,
    spacing: float,
    well_elevation: float | None,
    monitor_channel: int | None,
) -> Recorded:
    if not path.is_file() or path.stat().st_size > MAX_SECTION_BYTES:
        raise ValueError(f"{path} does not exist, or is over the limit of 2 GiB for one file")
    with path.open("rb") as file:
        is_seg2 = file.read(2) in (b"\x55\x3a", b"\x3a\x55")
    if is_seg2:
        data, headers, rate = _seg2(path)
    else:
        seismic = open_seismic(path)
        rows = seismic.rows(np.arange(seismic.count))
        data, headers, rate = seismic.data(rows), seismic.headers(rows), seismic.rate
    auxiliary = np.isin(headers["code"], _MONITOR_CODES) | (headers["channel"] == monitor_channel)
    own = ~auxiliary & ~np.isin(headers["code"], (3, 12, 13, 14))
    if not own.any() or np.ptp(headers["delay"][own]):
        raise ValueError(f"{path} has no hydrophone trace, or their recording delays differ")
    data[headers["code"] == 2] = 0  # marked dead
    records, elevation, monitor = headers["record"][own], headers["elevation"][own], None
    if monitor_channel is not None:
        chosen = headers["channel"] == monitor_channel
        sizes = dict(zip(headers["record"][chosen], data[chosen].std(axis=1), strict=True))
        if missing := set(records) - set(sizes):
            raise ValueError(
                f"record {min(missing):g} of {path} has no channel {monitor_channel} to monitor it"
            )
        monitor = np.array([sizes[record] for record in records])
    if not np.isnan(first_depth + spacing):
        depths = np.zeros(len(records))
        for record in np.unique(records):
            depths[records == record] = first_depth + spacing * np.arange(np.sum(records == record))
    elif well_elevation is not None:
        depths = well_elevation - elevation
    elif (
        np.ptp(elevation)
        and abs(np.sign(elevation).sum()) == np.count_nonzero(elevation)
        and (is_seg2 or elevation.max() <= 0)
    ):
        depths = np.abs(elevation)
    else:
        raise ValueError(
            f"the receiver elevations of {path} do not give depths. Give --well-elevation if "
            "they are "
            "above a datum, or first_depth and spacing in the table of shots"
        )
    return Recorded(data[own], depths, rate, float(headers["delay"][own][0]), records, monitor)
