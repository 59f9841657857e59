"""A synthetic borehole array, built to Boness & Zoback's account of the SAFOD pilot hole."""

from pathlib import Path

import numpy as np
import obspy

from .. import splitting
from .._arguments import Array
from ..geometry import rotate_pair
from ..io._output.files import write_table
from ._case import Case, command

_RATE, _VELOCITY, _EVENTS = 2000.0, 3200.0, 18
_DEPTHS = np.arange(850.0, 2051, 100)


def stream_of(
    station: str, start: obspy.UTCDateTime, rate: float, **channels: Array
) -> obspy.Stream:
    """Channels as a digitiser would give them, in counts."""
    header = {"network": "XX", "station": station, "starttime": start, "sampling_rate": rate}
    return obspy.Stream(
        [
            obspy.Trace(np.rint(1e5 * data).astype(np.int32), header | {"channel": channel})
            for channel, data in channels.items()
        ]
    )


def write(inputs: Path, out: Path) -> Case:
    rng = np.random.default_rng(2006)
    names = [f"PH{level + 1:02}" for level in range(len(_DEPTHS))]
    azimuths = rng.uniform(0, 360, len(names)).round()
    fast = np.where(_DEPTHS < 1400, 20, -45)
    seconds_per_metre = 1e-6 * np.interp(_DEPTHS, [850, 1400, 2050], [8, 4, 10])
    (inputs / "waveforms").mkdir(exist_ok=True)
    events, picks = [], []
    for number in range(_EVENTS):
        event = f"ev{number + 1:02}"
        origin = obspy.UTCDateTime(2002, 10, 1) + round(86400 * (5 * number + rng.uniform(0, 4)))
        along = rng.uniform(-2000, 2000)
        north, east = np.round([(1500 + along) / 2**0.5, (1500 - along) / 2**0.5])
        depth = round(rng.uniform(4000, 7300))
        events.append([event, origin, north, east, depth / 1000])
        length = np.sqrt(north**2 + east**2 + (depth - _DEPTHS) ** 2)
        record = splitting.synthetic(
            *(fast, seconds_per_metre * length, rng.uniform(0, 180)),
            **{"sampling_rate": _RATE, "frequency": 20, "duration": 2, "noise": 0.015},
            rng=rng,
        )
        stream = obspy.Stream()
        for name, path, *pair in zip(names, length, *rotate_pair(*record, azimuths), strict=True):
            arrival = origin + round(path / _VELOCITY, 3)
            stream += stream_of(name, arrival - 1, _RATE, DP1=pair[0], DP2=pair[1])
            picks.append([event, name, "S", arrival - 0.03])
        stream.write(str(inputs / "waveforms" / f"{event}.mseed"), format="MSEED")
    tables = {
        "picks": ("event station phase time", picks),
        "events": ("event time north_m east_m depth_km", events),
        "stations": (
            "station north_m east_m depth_m azimuth_deg",
            [[name, 0, 0, *rest] for name, *rest in zip(names, _DEPTHS, azimuths, strict=True)],
        ),
    }
    arguments = command("split", inputs / "waveforms")
    for name, (header, rows) in tables.items():
        write_table(inputs / f"{name}.csv", header.split(), rows)
        arguments += command(f"--{name}", inputs / f"{name}.csv")
    return Case(
        "Synthetic data: 18 earthquakes on 13 sensors down a borehole, like SAFOD's. The true fast "
        "direction is 20° above 1400 m and -45° below.",
        [arguments + command(f"--velocity {_VELOCITY:g} --stack --out", out)],
    )
