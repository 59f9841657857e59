"""Sizes past the stated limits are refused before their memory is taken."""

import tracemalloc
import zipfile

import numpy as np
import pytest

import anisotropy as an
import cases
from anisotropy.io._tables import models
from calls import LINES, ZONE
from cracked import HOST

MILLION, PLACE = np.broadcast_to(45.0, 10**6), {"origin": (0, 0, 0), "spacing": 1}
POINTS, WELL = np.broadcast_to(1.0, (10**5, 3)), {"depth": 300, "host": HOST}
SHOTS = an.tubewave.Survey(np.arange(100, 1100), 0)
RECORDS = np.broadcast_to(0.0, (2, 10**5, 3000))
CALLS = {
    "lines": lambda: an.geometry.line(MILLION[:, None], MILLION[:1000]),
    "surfaces": lambda: an.splitting.surfaces(*RECORDS, 1, window=(0, 999), max_delay=999),
    "delay": lambda: an.splitting.measure(MILLION, MILLION, 1, window=(0, 99), max_delay=20_001),
    "windows": lambda: an.splitting.measure_windows(
        *RECORDS, 1, starts=range(51), ends=range(99, 149), max_delay=9
    ),
    "readings": lambda: an.fabric.fit(np.ones((100_001, 3)), np.ones(100_001)),
    "predictions": lambda: an.fabric.fit(LINES, np.ones((30_000, 24))).predict(POINTS),
    "grid": lambda: an.rays.Grid.from_model(ZONE, shape=(400, 400, 400), **PLACE),
    "rays": lambda: an.rays.travel_times(ZONE, POINTS, POINTS),
    "shots": lambda: an.tubewave.Survey(np.arange(1001), 0),
    "ratios": lambda: an.tubewave.ratio(MILLION[:3000, None], MILLION[:800], survey=SHOTS, **WELL),
    "maps": lambda: an.tubewave.misfit(POINTS, survey=an.tubewave.Survey([9, 8, 7], 0), **WELL),
    "coefficients": lambda: an.reflection.coefficients(HOST, HOST, MILLION[:, None], MILLION[:50]),
    "measurements": lambda: an.fractures.Planes(MILLION[:, None], [1, 2]),
}


@pytest.mark.parametrize("name", CALLS)
def test_arrays(name):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"limit of|at most|\d to \d+,\d"):
            CALLS[name]()
        assert tracemalloc.get_traced_memory()[1] < 2**29
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("line", ["fabric big.csv", "reflect big.csv", "split big.csv"])
def test_files(line, tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(2**31 + 1)  # sparse, so that it takes no disk
    status, printed = cases.run(line, tmp_path, tmp_path / "out")
    assert (status, "big.csv" in printed, "over the limit" in printed) == (2, True, True)


def test_a_grid_is_measured_before_it_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(models, "MAX_NODES", 100)
    with zipfile.ZipFile(tmp_path / "g.npz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("vp_m_s.npy", bytes(10_000))
    (tmp_path / "m.toml").write_text('[grid]\nfile = "g.npz"')
    with pytest.raises(ValueError, match="g.npz unpacks to more than a grid of 100 nodes"):
        an.io.read_model(tmp_path / "m.toml")
