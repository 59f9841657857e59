"""The library inside other programs: threads, forks, Dask, pickles, Ctrl-C and global state."""

import concurrent.futures
import logging
import multiprocessing
import os
import pickle
import random
import signal
import subprocess
import sys
import threading
import warnings
from pathlib import Path

import matplotlib
import numpy as np
import pytest

import anisotropy as an
from anisotropy._result import Result
from anisotropy._warnings import collected
from calls import calls
from cracked import HOST
from figure_calls import figure_calls
from hostile import assert_same

QUICK = [name for name in calls() if name != "splitting.fit_two_layers"]


def call(name):
    function, arguments = calls()[name]
    return function(**arguments | ({"workers": 2} if "workers" in arguments else {}))


@pytest.fixture(scope="module")
def serial():
    return {name: calls()[name][0](**calls()[name][1]) for name in QUICK}


def assert_all_same(serial, results):
    for expected, found in zip(serial.values(), results, strict=True):
        assert_same(expected, found)


def test_results_pickle_print_and_become_tables(serial):
    assert_all_same(serial, pickle.loads(pickle.dumps(list(serial.values()))))
    for result in serial.values():
        if isinstance(result, Result):
            assert len(repr(result)) < 1000
            assert len(result.to_frame().columns) > 0


def test_threads_give_the_serial_answers(serial):
    filters = list(warnings.filters)
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        found = list(pool.map(call, [name for name in QUICK for _ in range(2)]))
    assert_all_same(serial, found[::2])
    assert_all_same(serial, found[1::2])
    assert warnings.filters == filters


def test_no_package_loads_a_module_before_it_is_used():
    # One that did could deadlock against a thread that unpickles a result.
    script = "import sys, anisotropy as an; [getattr(an, n) for n in an.__all__ if n.islower()]; "
    script += "print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "anisotropy.rays" in loaded
    assert [name for name in loaded if name.startswith("anisotropy") and name.count(".") > 1] == []


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
def test_a_forked_child_gives_them_after_its_parent_used_threads(serial):
    call("medium.Medium.waves")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_all_same(serial, pool.map_async(call, QUICK).get(timeout=300))


@pytest.mark.filterwarnings("ignore")
def test_dask_workers_give_them(serial):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        sent = [pickle.dumps(calls()[name]) for name in QUICK]
        futures = client.map(lambda data: (job := pickle.loads(data))[0](**job[1]), sent)
        assert_all_same(serial, client.gather(futures))


def global_state(threads):
    return {
        "rcParams": dict(dict.items(matplotlib.rcParams)),
        "filters": list(warnings.filters),
        "showwarning": warnings.showwarning,
        "errors": np.geterr(),
        "printing": np.get_printoptions(),
        "random": (random.getstate(), np.random.get_state()[1].tolist()),  # noqa: NPY002
        "environment": dict(os.environ),
        "logging": (logging.root.level, list(logging.root.handlers)),
        "signal": signal.getsignal(signal.SIGINT),
        "threads": set(threading.enumerate()) - threads,
        "folder": Path.cwd(),
        "denormals": np.float64(1e-310) * 2 > 0,
    }


def test_no_call_prints_or_changes_global_state(serial, outputs, capfd):
    figures = figure_calls(outputs)
    threads = set(threading.enumerate())
    capfd.readouterr()
    before = global_state(threads)
    for name in QUICK:
        call(name)
    for function, arguments in figures.values():
        function(**arguments)
    assert global_state(threads) == before
    assert capfd.readouterr() == ("", "")
    pyplot = sys.modules.get("matplotlib.pyplot")
    assert not (pyplot and pyplot.get_fignums())


def test_warnings_point_at_the_caller_and_stay_in_their_thread():
    with pytest.warns(UserWarning, match="Hudson") as shown, collected() as kept:
        other = threading.Thread(target=lambda: an.cracks.hudson(HOST, 0.11))
        other.start()
        other.join()
        an.cracks.hudson(HOST, 0.12)
    assert [(each.filename, "0.11" in str(each.message)) for each in shown] == [(__file__, True)]
    assert ["0.12" in message for message in kept] == [True]


@pytest.mark.parametrize("workers", ["1", "2"])
def test_ctrl_c_stops_every_long_kernel(workers):
    # Left alone, these would take hours. How soon they stop is a benchmark.
    script = Path(__file__).parents[2] / "benchmarks" / "interrupts.py"
    words = [sys.executable, script, workers]
    run = subprocess.run(words, capture_output=True, text=True, timeout=120, check=True)
    assert len(run.stdout.splitlines()) == 11
