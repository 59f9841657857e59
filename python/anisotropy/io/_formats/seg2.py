"""SEG-2 files, with their headers named as SEG-Y's are."""

from pathlib import Path

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from .seismograms import read_stream


def read_seg2(path: Path) -> tuple[Array, dict[str, Array], float]:
    _, stream, _ = read_stream(str(path), "SEG2")
    if len({(trace.stats.npts, trace.stats.delta) for trace in stream}) != 1:
        raise InputError(f"the traces of {path} differ in length or sampling rate")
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
