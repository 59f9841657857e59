"""Against the results that SHEBA and SWSPy published."""

import json

import numpy as np
import obspy
import pytest

import anisotropy as an
import coverage_auto
from waveforms import axial


@pytest.fixture(params=range(11))
def case(request, reference):
    case = json.loads((reference / "splitting/cases.json").read_text())[request.param]
    traces = obspy.Stream([obspy.read(reference / "splitting" / case["files"][c])[0] for c in "NE"])
    traces.detrend(case["detrend"])
    if case["filter"]:
        low, high = case["filter"]["band_hz"]
        traces.filter("bandpass", freqmin=low, freqmax=high, corners=4, zerophase=True)
    pair = an.geometry.rotate_pair(traces[0].data, traces[1].data, case["north_axis_azimuth"])
    return case | {"record": (*pair, traces[0].stats.sampling_rate)}


def test_the_listed_window(case):
    found = an.splitting.measure(
        *case["record"], window=case["window_s"], max_delay=case["max_delay_s"]
    )
    published, skipped = case["published"], case["name"] == "icequake_ST02"
    assert found.null == (published["null"] or skipped)
    assert found.cycle_skip == skipped
    if not published["null"]:
        assert abs(axial(found.fast - published["fast"])) <= 2
        samples = 4 if case["name"] == "K20A_SKKS" else 1
        assert abs(found.delay - published["delay"]) <= samples / case["record"][2]


def test_windows_chosen_by_clustering(case):
    ranges = case.get("window_ranges_s", {"starts": [25, 28], "ends": [50, 54]})
    grid = {name: np.linspace(*edges, 10) for name, edges in ranges.items()}
    found = an.splitting.measure_windows(*case["record"], **grid, max_delay=case["max_delay_s"])
    published = case["published"]
    if published["null"]:
        assert found.null
    else:
        assert abs(axial(found.fast - published["fast"])) <= 2 * published["fast_error"]
        assert abs(found.delay - published["delay"]) <= 2 * published["delay_error"]


def test_the_command_on_raw_sac_files(reference, tmp_path, command):
    folder = reference / "splitting/L07A_SKS"
    time = obspy.read(folder / "*BHN")[0].stats.starttime + 65.75
    (tmp_path / "picks.csv").write_text(f"event,station,phase,time\nq,L07A,SKS,{time}\n")
    options = "--no-filter --window 2 10.925 --max-delay 4 --no-figures --out"
    command("split", folder, "--picks", tmp_path / "picks.csv", options, tmp_path)
    row = an.io.read_results(tmp_path / "splitting.csv").iloc[0]
    assert row.fast_deg == pytest.approx(75, abs=2)
    assert abs(row.transverse_fast_deg - 75) < 2 * row.transverse_fast_error_deg
    assert row.delay_s == pytest.approx(1.5, abs=0.025)
    assert row.back_azimuth_deg == pytest.approx(289.78, abs=0.3)


def test_a_predicted_time_finds_the_wave(reference):
    row = an.catalog.split(reference / "splitting/NEE_SKS", phase="SKS").iloc[0]
    start = obspy.read(reference / "splitting/NEE_SKS/*BHN")[0].stats.starttime
    assert obspy.UTCDateTime(row.time) - start == pytest.approx(185, abs=8)
    assert (row.predicted, row.grade) == (True, "N")


@pytest.mark.parametrize(
    ("records", "right", "good", "wrong"),
    [(coverage_auto.icequakes, 0.88, 0.75, 0.03), (coverage_auto.ridgecrest, 0.75, 0.5, 0.15)],
)
def test_nothing_chosen(reference, records, right, good, wrong):
    table = records(reference)
    best = coverage_auto.good(table)
    assert table.right.mean() >= right
    assert len(best) >= good * len(table)
    assert 1 - best.right.mean() <= wrong


def test_a_real_failed_horizontal_is_named(reference):
    picks = an.io.read_results(reference / "crustal/picks.csv")
    picks = picks[picks.event == "BG_FUM_2015112500545727"]
    (row,) = an.catalog.split(reference / "crustal/waveforms", picks).itertuples()
    assert row.status == "dead_channel"
