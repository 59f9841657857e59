"""The local earthquake that installs with ObsPy."""

from pathlib import Path

import obspy

from ..io._output.files import write_table
from ._case import Case, command


def write(inputs: Path, out: Path) -> Case:
    record, picks, stations = (inputs / name for name in ("RJOB.mseed", "picks.csv", "RJOB.xml"))
    stream = obspy.read()
    start = stream[0].stats.starttime
    stream.write(str(record), format="MSEED")
    obspy.read_inventory().select(station="RJOB", time=start).write(str(stations), "STATIONXML")
    write_table(
        picks, ["event", "station", "phase", "time"], [["2009-08-24", "RJOB", "S", start + 5.7]]
    )
    options = "--record-figures --out"
    return Case(
        "Real data: a local earthquake at BW.RJOB in Bavaria, from ObsPy's example files.",
        [command("split", record, "--picks", picks, "--stations", stations, options, out)],
    )
