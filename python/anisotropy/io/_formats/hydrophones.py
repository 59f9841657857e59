"""The hydrophone traces of a SEG-Y, SU or SEG-2 file, with their depths."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from .._account import Inputs
from .seg2 import read_seg2
from .segy import DEAD
from .segy_layout import account_of, open_seismic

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


def read_recorded(
    path: Path,
    first_depth: float,
    spacing: float,
    inputs: Inputs,
    well_elevation: float | None,
    monitor_channel: int | None,
) -> Recorded:
    if not path.is_file() or path.stat().st_size > MAX_SECTION_BYTES:
        raise InputError(f"{path} does not exist, or is over the limit of 2 GiB for one file")
    with path.open("rb") as file:
        is_seg2 = file.read(2) in (b"\x55\x3a", b"\x3a\x55")
    if is_seg2:
        data, headers, rate = read_seg2(path, inputs)
    else:
        seismic = open_seismic(path)
        account_of(seismic, "sections", inputs)
        rows = seismic.rows(np.arange(seismic.count))
        data = seismic.data(rows)
        headers = seismic.headers(rows)
        rate = seismic.rate
    auxiliary = np.isin(headers["code"], _MONITOR_CODES) | (headers["channel"] == monitor_channel)
    own = ~auxiliary & ~np.isin(headers["code"], (3, 12, 13, 14))
    if not own.any() or np.ptp(headers["delay"][own]):
        raise InputError(f"{path} has no hydrophone trace, or their recording delays differ")
    data[headers["code"] == DEAD] = 0
    records, elevation, monitor = headers["record"][own], headers["elevation"][own], None
    if monitor_channel is not None:
        chosen = headers["channel"] == monitor_channel
        sizes = dict(zip(headers["record"][chosen], data[chosen].std(axis=1), strict=True))
        if missing := set(records) - set(sizes):
            raise InputError(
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
        raise InputError(
            f"the receiver elevations of {path} do not give depths. Give --well-elevation if "
            "they are "
            "above a datum, or first_depth and spacing in the table of shots"
        )
    return Recorded(data[own], depths, rate, float(headers["delay"][own][0]), records, monitor)
