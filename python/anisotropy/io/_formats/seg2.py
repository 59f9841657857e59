"""SEG-2 files, with their headers named as SEG-Y's are."""

from pathlib import Path

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from .._account import Inputs
from .seismograms import read_stream
from .units import factor


def read_seg2(path: Path, inputs: Inputs) -> tuple[Array, dict[str, Array], float]:
    _, stream, _ = read_stream(str(path), "SEG2")
    if len({(trace.stats.npts, trace.stats.delta) for trace in stream}) != 1:
        raise InputError(f"the traces of {path} differ in length or sampling rate")
    keys = [trace.stats.seg2 for trace in stream]
    stated = str(keys[0].get("UNITS", "")).strip()
    unit = 1.0 if stated.upper() in ("", "NONE") else factor("length", stated)
    if unit is None:
        raise InputError(f"{path} has UNITS {stated:.40}, which is not a unit of length")
    account = inputs.add("sections", path, "SEG-2", rows=len(keys))
    account.note(f"its locations are in {stated.lower() if unit != 1 else 'metres'}")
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
