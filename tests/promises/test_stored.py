"""What earlier releases stored opens whole."""

import contextlib
import csv
import json
import shutil
import sqlite3
from pathlib import Path

import obspy
import pytest

import anisotropy as an
import cases
from anisotropy.catalog import _journal
from anisotropy.io._formats import toml
from anisotropy.io._output import record

STORED = Path(__file__).parents[1] / "stored"
HOST = "--host 5200 3000 2650"


@pytest.fixture(params=sorted(path.name for path in STORED.glob("[0-9]*")))
def stored(request, tmp_path):
    return shutil.copytree(STORED / request.param, tmp_path / "stored")


@pytest.mark.parametrize("module", [record, toml, _journal])
def test_the_current_version_has_a_sample(module):
    assert (STORED / str(module.FORMAT_VERSION)).is_dir()


def test_every_cell_of_every_table_is_read(stored):
    assert {path.parent.name for path in stored.glob("*/*.csv")} == set(cases.COMMANDS)
    for path in stored.glob("*/*.csv"):
        header, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
        table = an.io.read_results(path)
        assert list(table.columns) == header
        for cells, row in zip(rows, table.itertuples(index=False), strict=True):
            for cell, value in zip(cells, row, strict=True):
                if isinstance(value, float):
                    assert value == pytest.approx(float(cell or "nan"), nan_ok=True), path
                else:
                    assert str(value) == cell, path


@pytest.mark.parametrize("name", cases.COMMANDS)
def test_a_command_takes_its_old_folder_and_keeps_the_columns(name, stored, inputs):
    headers = {p: set(an.io.read_results(p).columns) for p in (stored / name).glob("*.csv")}
    status, printed = cases.run(name, inputs, stored / name)
    assert status == 0, printed
    assert all(old <= set(an.io.read_results(path).columns) for path, old in headers.items())


@pytest.mark.parametrize("name", sorted(set(cases.COMMANDS) - {"reflect", "fractures"}))
def test_the_joint_fit_reads_old_folders(name, stored):
    status, printed = cases.run(f"fractures ./{name} {HOST}", stored, stored / "joint")
    assert status == 0, printed
    assert an.io.read_results(stored / "joint/methods.csv")["count"][0] > 0


def test_models_open(stored):
    start, fitted = (an.io.read_model(stored / n) for n in ("model.toml", "rays/fitted_model.toml"))
    assert start.crack_density == an.rays.Gaussian(0.03, 40)
    assert fitted.crack_density.peak == pytest.approx(0.04, abs=2e-4)
    assert an.geometry.dip_direction_dip(fitted.normal) == pytest.approx((180, 60))
    upper, lower = an.io.read_rocks(stored / "rocks.toml")
    assert upper.thomsen().epsilon == pytest.approx(0.1)
    assert an.geometry.trend_plunge(lower.thomsen().axis)[0] % 180 == pytest.approx(140)


def finished_rows(folder):
    with contextlib.closing(sqlite3.connect(folder / "progress.sqlite")) as database:
        return set(database.execute("SELECT json FROM results"))


def test_a_stopped_run_goes_on(stored):
    pick = {"event": "0012", "station": "RJOB", "phase": "S", "time": "2009-08-24T00:20:08.7"}
    options = {"band": (2, 15), "window": (0.1, 0.2), "out": stored / "resume"}
    ((row,),) = before = finished_rows(stored / "resume")
    with pytest.raises(ValueError, match="max_delay was 0.2 and is 0.15"):
        an.catalog.split(obspy.read(), [pick], max_delay=0.15, **options)
    table = an.catalog.split(obspy.read(), [pick], max_delay=0.2, **options)
    assert table.fast_deg[0] == pytest.approx(json.loads(row)["fast_deg"], abs=0.5)
    assert before <= finished_rows(stored / "resume")


def test_later_versions_are_refused(stored):
    settings = stored / "rays/settings.json"
    settings.write_text(json.dumps(json.loads(settings.read_text()) | {"format_version": 99}))
    with pytest.raises(ValueError, match="upgrade"):
        an.io.read_results(stored / "rays/times.csv")
    with contextlib.closing(sqlite3.connect(stored / "resume/progress.sqlite")) as database:
        database.execute("PRAGMA user_version = 99")
    with pytest.raises(ValueError, match="upgrade"), _journal.connect(stored / "resume"):
        pass
