"""Traces and labelled arrays are used with what they say of themselves, and results with xarray."""

import dataclasses
import inspect
import itertools
import typing

import numpy as np
import obspy
import pandas as pd
import pytest
import xarray as xr

import anisotropy as an
from anisotropy._result import Result
from calls import calls, public
from waveforms import RATE, record

TIMES = np.arange(2000) / RATE
pytestmark = pytest.mark.filterwarnings("ignore::anisotropy.AnisotropyWarning")


def measure(north, east, rate=RATE):
    return an.splitting.measure(north, east, rate, window=(4.8, 5.25), max_delay=0.06)


def trace(samples, **header):
    return obspy.Trace(samples, {"sampling_rate": RATE} | header)


def labelled(samples, times=TIMES):
    return xr.DataArray(samples, coords={"station": ["A", "B"], "time": times})


def test_traces_and_streams_that_agree_are_measured():
    north, east = record(fast=[30, 10])
    expected = measure(north, east).fast
    streams = [obspy.Stream([trace(x) for x in each]) for each in (north, east)]
    np.testing.assert_array_equal(measure(*streams).fast, expected)
    found = measure(trace(north[0], channel="HHN"), trace(east[0] / 4, channel="HHE", calib=4))
    assert found.fast == expected[0]
    gapped = np.ma.masked_where(TIMES == 5, north[0])
    assert measure(trace(gapped), trace(east[0])).status == "not_finite"


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ({"starttime": obspy.UTCDateTime(0.005)}, "east starts 0.005 s after north"),
        ({"sampling_rate": 201}, "sampled at 201 Hz"),
        ({"station": "B"}, "stations A and B"),
        ({"channel": "HHN"}, "east is the channel HHN"),
        ({"channel": "HNE"}, "different instruments"),
        ({"network": "YY"}, "networks XX and YY"),
    ],
)
def test_traces_that_disagree_are_refused(header, words):
    north, east = record()
    with pytest.raises(an.InputError, match=words):
        measure(trace(north, network="XX", station="A", channel="HHN"), trace(east, **header))


@pytest.mark.parametrize(
    "times",
    [
        TIMES + 100,
        np.arange(2000),
        *(pd.date_range("2020", periods=2000, freq="5ms", tz=zone) for zone in (None, "UTC")),
    ],
)
def test_labelled_arrays_that_agree_are_measured(times):
    north, east = record(fast=[30, 10])
    found = measure(labelled(north, times), labelled(east, times))
    np.testing.assert_array_equal(found.fast, measure(north, east).fast)


def test_labelled_arrays_that_disagree_are_refused():
    north, east = map(labelled, record(fast=[30, 10]))
    for arguments, words in (
        ((north, east[::-1]), "differ in their station"),
        ((north, east.assign_coords(time=TIMES + 0.005)), "differ in their time"),
        ((north, east.T), "transpose"),
        ((north[0], east[1]), "stations A and B"),
        ((north.assign_coords(component="E"), east), "north is the channel E"),
        ((north.T, east.T), "time must be the last"),
        ((north, east, 100), "sampling_rate of 100"),
    ):
        with pytest.raises(an.InputError, match=words):
            measure(*arguments)


def test_a_date_is_not_taken_for_seconds():
    north, east = map(trace, record())
    with pytest.raises(an.InputError, match="pick is in seconds"):
        an.splitting.measure_auto(north, east, RATE, pick=north.stats.starttime + 5)


def test_a_filter_says_that_it_drops_a_gain():
    with pytest.warns(an.AnisotropyWarning, match="gain of 2"):
        an.traces.bandpass(trace(record()[0], calib=2), RATE, (2, 30))


def test_a_figure_checks_its_traces():
    north, east = map(trace, record())
    with pytest.raises(an.InputError, match="sampled at 200"):
        an.plot.measurement(measure(north, east), north, east, 100)


@pytest.mark.parametrize("index", ["depth_m", ["receiver", "depth_m"]])
def test_a_tables_named_index_is_read_as_columns(index):
    rock = an.Medium.isotropic(5000, 3000, 2600)
    sources = pd.DataFrame({"north_m": [300], "east_m": 0, "depth_m": 0})
    receivers = pd.DataFrame({"receiver": ["R"], "north_m": 0, "east_m": 0, "depth_m": 400})
    report = an.jobs.rays(rock, sources=sources, receivers=receivers.set_index(index), wave="P")
    assert report.tables["times"]["time_s"].tolist() == pytest.approx([0.1])


def of_one_length(arguments):
    """The names of two arrays whose first axes could be paired, if there are such."""
    lengths = {k: len(v) for k, v in arguments.items() if isinstance(v, np.ndarray) and v.ndim}
    pairs = itertools.combinations(lengths, 2)
    return next((pair for pair in pairs if lengths[pair[0]] == lengths[pair[1]] > 1), None)


@pytest.mark.parametrize("name", [name for name, call in calls().items() if of_one_length(call[1])])
def test_no_call_pairs_labels_by_position(name):
    function, arguments = calls()[name]
    for key, step in zip(of_one_length(arguments), (1, -1), strict=True):
        labels = {"dim_0": np.arange(len(arguments[key]))[::step]}
        arguments = arguments | {key: xr.DataArray(arguments[key]).assign_coords(labels)}
    with pytest.raises(an.InputError, match="differ in their dim_0"):
        function(**arguments)


@pytest.mark.parametrize("name", calls())
def test_a_result_iterates_and_becomes_a_dataset(name):
    function, arguments = calls()[name]
    found = function(**arguments)
    for result in [found] if isinstance(found, Result) else []:
        assert result
        dataset = result.to_xarray()
        for field in dataclasses.fields(result):
            value = getattr(result, field.name)
            if isinstance(value, np.ndarray) and field.name[0] != "_":
                np.testing.assert_array_equal(dataset[field.name], value)
        if result._batch():
            assert [item._batch() for item in result] == [result._batch()[1:]] * len(result)
        else:
            with pytest.raises(TypeError, match="single item"):
                list(result)


def test_a_dataset_has_units_and_coordinates():
    grid = an.splitting.surfaces(*record(fast=[30, 10]), RATE, window=(4.8, 5.25), max_delay=0.06)
    dataset = grid.to_xarray()
    assert dataset.eigenvalue.dims == ("item", "delays", "angles")
    assert dataset.delays.units == "s"
    assert dataset.eigenvalue[0].min("delays").idxmin() == pytest.approx(30, abs=12)


def test_every_field_has_a_type():
    kinds = [each for _, each in public() if inspect.isclass(each) and issubclass(each, Result)]
    assert len(kinds) > 30
    assert [kind for kind in kinds if typing.Any in typing.get_type_hints(kind).values()] == []
