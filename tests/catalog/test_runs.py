"""Resuming, and running in parallel."""

import concurrent.futures
import os
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import anisotropy as an
from chance import generator
from streams import FIXED, FIXED_FLAGS, START, pick, plain_stream, write_catalog


def run(inputs, out, **options):
    """The table's bytes, and how many picks were measured."""
    measured = [0]

    def progress(stage, done, _):
        measured.append(done if stage == "Measuring" else 0)

    an.catalog.split(*inputs, out=out, progress=progress, **FIXED | options)
    return (out / "splitting.csv").read_bytes(), max(measured)


def test_only_new_and_changed_rows_are_measured(tmp_path):
    inputs, out = write_catalog(tmp_path, 3), tmp_path / "out"
    first, count = run(inputs, out)
    assert count == 6
    assert run(inputs, out) == (first, 0)
    write_catalog(tmp_path, 2, first=3)
    assert run(inputs, out)[1] == 4
    plain_stream("A", fast=0, polarization=45).write(str(tmp_path / "data/0.mseed"), format="MSEED")
    inputs[1].write_text(inputs[1].read_text().replace("12:01:45.00", "12:01:45.01", 1))
    table, count = run(inputs, out)
    assert count == 3
    assert table == run(inputs, tmp_path / "fresh")[0]


def test_changed_settings_need_overwrite(tmp_path, command):
    data, picks = write_catalog(tmp_path, 1)
    words = "split", data, "--picks", picks, "--out", tmp_path / "out", FIXED_FLAGS
    command(*words)
    before = (tmp_path / "out/splitting.csv").read_bytes()
    assert "max_delay was 0.06 and is 0.05" in command(*words, "--max-delay 0.05", status=2)
    assert (tmp_path / "out/splitting.csv").read_bytes() == before
    assert "2 rows were finished already" in command(*words)
    command(*words, "--max-delay 0.05 --overwrite")
    assert (an.io.read_results(tmp_path / "out/splitting.csv").max_delay_s == 0.05).all()


def test_a_killed_run_goes_on(tmp_path):
    inputs, out = write_catalog(tmp_path, 8), tmp_path / "out"
    script = f"""
import os, sys, anisotropy as an
def die(stage, done, total):
    if (stage, done) == (sys.argv[1], 5): os.kill(os.getpid(), 9)
an.catalog.split(*sys.argv[3:], out=sys.argv[2], progress=die, **{FIXED})"""
    for stage in "Indexing", "Measuring":
        killed = subprocess.run([sys.executable, "-c", script, stage, out, *inputs], check=False)
        assert abs(killed.returncode) == 9
    assert run(inputs, out) == (run(inputs, tmp_path / "unbroken")[0], 11)


def test_any_executor_gives_the_same_table(tmp_path):
    inputs = write_catalog(tmp_path, 6)
    serial = run(inputs, tmp_path / "one")
    assert run(inputs, tmp_path / "two", workers=2) == serial
    with concurrent.futures.ThreadPoolExecutor(3) as threads:
        assert run(inputs, tmp_path / "threads", executor=threads) == serial
    tables = [an.catalog.split(plain_stream(), [pick()] * 2, workers=n, **FIXED) for n in (1, 2)]
    pd.testing.assert_frame_equal(*tables)


@pytest.mark.filterwarnings("ignore")
def test_dask_with_a_worker_killed(tmp_path, command):
    distributed = pytest.importorskip("distributed")
    inputs = write_catalog(tmp_path, 40)
    expected, _ = run(inputs, tmp_path / "serial")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        victims = list(client.run(os.getpid).values())[:1]

        def kill(stage, done, _):
            if stage == "Measuring" and victims:
                os.kill(victims.pop(), getattr(signal, "SIGKILL", signal.SIGTERM))

        an.catalog.split(
            *inputs, out=tmp_path / "a", executor=client.get_executor(), progress=kill, **FIXED
        )
        flags = f"{FIXED_FLAGS} --scheduler {cluster.scheduler_address} --out"
        command("split", inputs[0], "--picks", inputs[1], flags, tmp_path / "b")
    assert not victims
    assert [(tmp_path / name / "splitting.csv").read_bytes() for name in "ab"] == [expected] * 2


@pytest.mark.parametrize("damage", ["truncated", "noise", "frames"])
def test_a_corrupt_file_spoils_only_its_own_rows(tmp_path, damage):
    inputs = write_catalog(tmp_path, 3)
    traces, path = plain_stream("A", START + 100), tmp_path / "data/1.mseed"
    for trace in traces:
        trace.data = np.rint(1e5 * trace.data).astype(np.int32)
    traces.write(str(path), format="MSEED")
    data, noise = path.read_bytes(), generator(0).bytes(3000)
    path.write_bytes(
        {"truncated": data[:700], "noise": noise, "frames": data[:200] + noise + data[3200:]}[
            damage
        ]
    )
    table = an.catalog.split(*inputs, **FIXED)
    assert (table.status == "ok").tolist() == [True, True, False, False, True, True]
    assert "1.mseed" in str(table.attrs["notes"]) + table.note[2]


def test_bad_input_leaves_earlier_results(tmp_path, command):
    data, picks = write_catalog(tmp_path, 1)
    out = tmp_path / "out"
    run((data, picks), out)
    before = {path.name: path.read_bytes() for path in out.iterdir()}
    picks.write_text("event,station,phase,time\n1,A,S,01/03/2024 12:00:05\n")
    assert "day-first" in command(
        "split", data, "--picks", picks, "--overwrite --out", out, status=2
    )
    assert "does not exist" in command("split", tmp_path / "none", "--out", out, status=2)
    assert "km/s" in command("split", data, "--velocity 3.2 --out", out, status=2)
    assert {path.name: path.read_bytes() for path in out.iterdir()} == before


def test_names_stay_text_in_tables_and_figures(tmp_path):
    names = ["NA", "0012", "1E3", "=1+1", "../../$x^$"]
    picks = [pick(event=name) for name in names]
    an.catalog.split(plain_stream(), picks[:3], out=tmp_path, **FIXED)
    an.catalog.split(plain_stream(), picks[3:], out=tmp_path, record_figures=True, **FIXED)
    assert len(list((tmp_path / "records").glob("*.png"))) == 2
    an.catalog.split(plain_stream(), picks, out=tmp_path, **FIXED)
    assert "\n'=1+1," in (tmp_path / "splitting.csv").read_text()
    assert an.io.read_results(tmp_path / "splitting.csv").event.tolist() == names
