"""Reading tables of a million rows, against pandas, which neither checks nor converts them."""

import functools
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import anisotropy as an
from anisotropy.io._account import Inputs
from anisotropy.io._tables.catalogues import read_picks
from harness import Ratio, best_times, slowdown

ROWS = 1_000_000


def _log(rng: np.random.Generator) -> pd.DataFrame:
    curves = {"DEPT (ft)": 0.05 * np.arange(ROWS), "FACR": rng.uniform(0, 180, ROWS)}
    curves |= {name: rng.normal(150, 10, ROWS) for name in ("DTSF", "DTSS")}
    log = pd.DataFrame(curves | {"ANISOTROPY": rng.uniform(1, 9, ROWS)}).round(3)
    log.loc[::50, "FACR"] = np.nan
    return log


def _picks(rng: np.random.Generator) -> pd.DataFrame:
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(0, 10**10, ROWS), "ms")
    return pd.DataFrame(
        {
            "event": [f"ev{row // 20}" for row in range(ROWS)],
            "station": [f"XX.S{row // 2 % 10}" for row in range(ROWS)],
            "phase": ["P", "S"] * (ROWS // 2),
            "time": np.char.add(np.datetime_as_string(times.to_numpy(), "ms"), "Z"),
            "score": rng.uniform(0, 1, ROWS).round(3),
        }
    )


def _cores(rng: np.random.Generator) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "specimen": [f"C{row // 1000}" for row in range(ROWS)],
            "trend": rng.integers(0, 360, ROWS),
            "plunge": rng.integers(0, 90, ROWS),
            "vp_km_s": rng.normal(4, 0.1, ROWS).round(3),
        }
    )


def _ratio(job: str, frame: pd.DataFrame, ours: Callable[[Path], Any], **options: Any) -> Ratio:
    with tempfile.TemporaryDirectory() as folder:
        frame.to_csv(path := Path(folder, "table.csv"), index=False, **options)
        assert len(ours(path)) == len(frame[frame["phase"] == "S"] if "phase" in frame else frame)
        theirs = functools.partial(pd.read_csv, path, **options)
        times = best_times(theirs, lambda: ours(path), rounds=5)
    return slowdown(job, "pandas.read_csv", times[0] / ROWS, times[1] / ROWS, 5)


def ratios() -> Iterator[Ratio]:
    rng = np.random.default_rng(0)
    log = _log(rng)
    np.testing.assert_allclose(an.io.read_log(log[:99])["depth_m"], 0.3048 * log["DEPT (ft)"][:99])
    yield _ratio("A log of a million rows", log, an.io.read_log)
    yield _ratio("The same with decimal commas", log, an.io.read_log, sep=";", decimal=",")
    yield _ratio("A million picks", _picks(rng), lambda path: read_picks(path, Inputs())[0])
    yield _ratio("A million readings of cores", _cores(rng), an.io.read_cores)
