"""Synthetic seismograms as ObsPy Streams and files, with their picks."""

import numpy as np
import obspy

from chance import generator
from waveforms import RATE, record, shaped_noise

START = obspy.UTCDateTime(2024, 3, 1, 12)
FIXED = {"band": (2, 30), "window": (0.15, 0.25), "max_delay": 0.06}
FIXED_FLAGS = "--band 2 30 --window 0.15 0.25 --max-delay 0.06 --no-figures"


def stream(channels, station="STA", start=START, rate=RATE, **header):
    header = {
        "network": "XX",
        "station": station,
        "starttime": start,
        "sampling_rate": rate,
        **header,
    }
    return obspy.Stream(
        [obspy.Trace(np.array(x), header | {"channel": c}) for c, x in channels.items()]
    )


def plain_stream(station="STA", start=START, **options):
    north, east = record(**options)
    vertical = shaped_noise(generator(9), north.shape, RATE, 10, 0.01)
    return stream({"HHN": north, "HHE": east, "HHZ": vertical}, station, start)


def pick(station="STA", time=START + 5, event="one", phase="S", **more):
    return {"event": event, "station": station, "phase": phase, "time": str(time), **more}


def write_catalog(folder, events, first=0):
    """A file for each event, with two stations. Adds to picks.csv."""
    (folder / "data").mkdir(exist_ok=True)
    with (folder / "picks.csv").open("a") as picks:
        picks.write("event,station,phase,time\n" * (first == 0))
        for event in range(first, first + events):
            start = START + 100 * event
            both = plain_stream("A", start, seed=event) + plain_stream(
                "B", start, fast=-60, seed=event, polarization=-20
            )
            both.write(str(folder / "data" / f"{event}.mseed"), format="MSEED")
            picks.writelines(f"{event:04},{station},S,{start + 5}\n" for station in "AB")
    return folder / "data", folder / "picks.csv"
