"""From files to a table: synthetic miniSEED, three channels of 10 s at 2 kHz a file.

Where ANISOTROPY_REFERENCE_DATA is set, real icequakes are timed too. They have five stations to a
file, and so are far cheaper to read.
"""

import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import obspy

import anisotropy as an
from anisotropy.examples._catalog import stream_of
from harness import Ratio, best_times, peak_memory, slowdown, speedup

FEW = 200


def write_catalog(folder: Path, count: int) -> tuple[Path, Path]:
    (folder / "data").mkdir(parents=True)
    options = {"sampling_rate": 2000, "frequency": 20, "duration": 10, "noise": 0.02}
    lines = ["event,station,phase,time"]
    for event in range(count):
        north, east = an.splitting.synthetic(30, 0.01, 75, rng=event, **options)
        start, station = obspy.UTCDateTime(2024, 1, 1) + 600 * event, f"S{event % 10}"
        stream = stream_of(station, start, 2000, DPN=north, DPE=east, DPZ=np.roll(east, 999))
        stream.write(str(folder / "data" / f"{event}.mseed"), format="MSEED")
        lines.append(f"{event},{station},S,{start + 5}")
    (folder / "picks.csv").write_text("\n".join(lines))
    return folder / "data", folder / "picks.csv"


def against_reading(name: str, data: Path, picks: Path, out: Path) -> Ratio:
    def job() -> int:
        table = an.catalog.split(data, picks, out=out)
        shutil.rmtree(out)
        assert table["grade"].isin(["A", "B"]).mean() > 0.6
        return len(table)

    count = job()
    ours, theirs = best_times(job, lambda: [obspy.read(path) for path in data.iterdir()], rounds=5)
    job_name = f"Files to table, nothing chosen, {name}"
    return slowdown(job_name, "obspy.read", theirs / count, ours / count, 5)


def ratios() -> Iterator[Ratio]:
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        few, many = write_catalog(root / "few", FEW), write_catalog(root / "many", 10 * FEW)

        def job(inputs: tuple[Path, Path], **options: Any) -> None:
            table = an.catalog.split(*inputs, out=root / "out", **options)
            assert abs(table["fast_deg"].median() - 30) < 1
            shutil.rmtree(root / "out")

        def read_and_filter() -> None:
            for path in few[0].iterdir():
                obspy.read(path).filter("bandpass", freqmin=5, freqmax=35, zerophase=True)

        fixed, theirs = best_times(lambda: job(few, preset="safod"), read_and_filter, rounds=3)
        yield against_reading("synthetic", *few, root / "out")
        if folder := os.environ.get("ANISOTROPY_REFERENCE_DATA"):
            real = Path(folder, "icequakes")
            yield against_reading("icequakes", real / "waveforms", real / "picks.csv", root / "out")
        yield speedup(
            "Files to table, one window", "ObsPy's read and filter", theirs / FEW, fixed / FEW, 0.5
        )
        small, one, two = best_times(
            lambda: job(few, preset="safod"),
            lambda: job(many, preset="safod"),
            lambda: job(many, preset="safod", workers=2),
            rounds=3,
        )
        yield speedup("Files to table, two workers", "one", one / 10 / FEW, two / 10 / FEW, 1.7)
        yield Ratio("Files to table, time for 10x", "1x", one / small, 8, 12)

        def memory(data: Path, picks: Path) -> float:
            words = [
                "split",
                data,
                "--picks",
                picks,
                "--preset",
                "safod",
                "--out",
                data.parent / "out",
            ]
            call = f"try: main({list(map(str, words))})\nexcept SystemExit as e: assert not e.code"
            return peak_memory("from anisotropy.cli import main", call)[1]

        yield Ratio("Files to table, memory for 10x", "1x", memory(*many) / memory(*few), high=1.1)
