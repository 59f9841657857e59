"""Figures are fit for a journal: in their lettering, their formats, and what they claim."""

import numpy as np
import obspy
import pandas as pd
import pytest
from matplotlib.figure import Figure

import anisotropy as an
import cases
import lettering
from figure_calls import figure_calls

STARTS = {"png": b"\x89PNG", "pdf": b"%PDF", "svg": b"<?xml"}
PICK = {"event": "quake", "station": "RJOB", "phase": "S", "time": "2009-08-24T00:20:08.7"}


def test_the_check_of_lettering_finds_each_fault():
    figure = Figure(figsize=(14, 2))
    figure.text(0.5, 0.5, "one")
    figure.text(0.505, 0.5, "two", size=20)
    figure.text(0.99, 0.5, "three", size=20)
    expected = ["'one' is too small", "'three' is cut off", "'one' overlaps 'two'"]
    assert lettering.faults(figure) == expected


@pytest.mark.parametrize("name", an.plot.__all__)
def test_no_lettering_overlaps_or_is_too_small(name, outputs):
    function, arguments = figure_calls(outputs)[f"plot.{name}"]
    assert lettering.faults(function(**arguments)) == []


def stations(count):
    rng = np.random.default_rng(3)
    columns = {name: np.nan for name in ("station_latitude_deg", "station_longitude_deg")}
    columns |= {"station": [f"STA{i}" for i in range(count)], "resultant": 1, "station_depth_m": 0}
    columns |= {f"station_{axis}_m": rng.normal(0, 900, count) for axis in ("north", "east")}
    return pd.DataFrame(columns | {"fast_deg": 0.0, "delay_s": 0.1})


@pytest.mark.parametrize("count", [2, 8, 50])
def test_a_map_names_crowded_stations_without_overlap(count):
    assert lettering.faults(an.plot.fast_map(stations(count))) == []


def test_a_map_shows_the_stack_where_the_summary_has_one():
    summary = stations(2).assign(stack_fast_deg=90.0, stack_delay_s=0.2)
    (bars,) = an.plot.fast_map(summary).axes[0].collections
    np.testing.assert_allclose([bars.U, bars.V], [[0.2, 0.2], [0, 0]], atol=1e-12)


def test_a_map_marks_a_station_with_no_splitting():
    summary = stations(3).assign(fast_deg=[10, np.nan, 40])
    split, unsplit = an.plot.fast_map(summary).axes[0].lines
    assert (len(split.get_xdata()), unsplit.get_markerfacecolor()) == (2, "white")
    assert unsplit.get_xdata().tolist() == [summary["station_east_m"][1]]


def test_directions_about_east_are_drawn_as_one_cluster():
    angles = [88.0, -89, 89, -87]
    line = pd.DataFrame({"trace": range(4), "angle_deg": angles, "angle_error_deg": 1.0})
    columns = ["trace", "time_s", "interval_start_s", "interval_gamma"]
    top = an.plot.alford_line(line, pd.DataFrame([[0, 1, 0, 0.02]], columns=columns)).axes[0]
    drawn = top.lines[0].get_ydata().astype(float)
    assert np.ptp(drawn) == pytest.approx(5)
    assert [top.yaxis.get_major_formatter()(each) for each in drawn[:2]] == ["88", "−89"]


def test_axes_that_noise_leaves_free_are_drawn_open():
    row = {"specimen": "a", "status": "ok", "p12": 0.4, "p23": 0.001}
    for name, trend, plunge in ("v1", 0, 0), ("v2", 90, 0), ("v3", 0, 90):
        row |= {f"{name}_trend_deg": trend, f"{name}_plunge_deg": plunge}
    marks = an.plot.fabric_axes(pd.DataFrame([row])).axes[0].lines[:6]
    is_open = [each.get_markerfacecolor() == "none" for each in marks if len(each.get_xdata())]
    assert is_open == [True, True, False]


def test_a_region_that_spans_every_direction_is_not_graded_well():
    windows = [(before, after) for before in (0.1, 0.3) for after in (0.2, 0.3, 0.5)]
    options = {"band": (2, 15), "max_delay": 0.2}
    rows = pd.concat(an.catalog.split(obspy.read(), [PICK], window=w, **options) for w in windows)
    open_ended = rows[(rows["f_test_fast_error_deg"] > 40) & rows["accepted"]]
    assert len(open_ended)
    assert set(open_ended["grade"]) <= {"C", "D"}


@pytest.mark.parametrize("name", cases.COMMANDS)
def test_each_command_writes_the_format_that_is_asked_for(name, inputs, tmp_path):
    status, printed = cases.run(name, inputs, tmp_path, "--figures", "--figure-format", "svg")
    assert status == 0, printed
    assert {path.read_bytes()[:5] for path in tmp_path.glob("*.svg")} == {STARTS["svg"]}
    assert not list(tmp_path.glob("*.png"))


@pytest.mark.parametrize("name", cases.COMMANDS)
def test_an_unknown_format_is_refused_before_any_work(name, inputs, tmp_path):
    status, printed = cases.run(name, inputs, tmp_path / "out", "--figure-format", "tiff")
    assert (status, "'pdf'" in printed, (tmp_path / "out").exists()) == (2, True, False)


def test_a_rerun_in_another_format_draws_the_records_again(tmp_path):
    stream = obspy.read()
    for kind, start in STARTS.items():
        an.jobs.split(stream, picks=[PICK], out=tmp_path, record_figures=True, figure_format=kind)
        (record,) = tmp_path.glob(f"records/*.{kind}")
        assert record.read_bytes().startswith(start)
        assert [path.name for path in tmp_path.glob("roses.*")] == [f"roses.{kind}"]
    assert b"/Type3" not in record.with_suffix(".pdf").read_bytes()


def test_an_example_passes_its_format_on(tmp_path, command):
    assert "roses.pdf" in command("example earthquake --figure-format pdf --out", tmp_path)
