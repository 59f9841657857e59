"""Station files that match badly, Streams that are corrected already, and SAC's headers."""

import numpy as np
import obspy
import pytest
from obspy.core import inventory as xml
from obspy.io.sac import SACTrace
from pytest import approx

import anisotropy as an
from streams import FIXED, START, pick, stream
from waveforms import RATE, record

FAST = 30
PICKS = [pick()]
OLD = {"start_date": START - 9e7}


def turned(azimuth, gains=(1, 1), codes=("HHN", "HHE"), **header):
    """A sensor whose first component points to this azimuth."""
    motion = record(fast=FAST - azimuth, polarization=75 - azimuth)
    return stream({c: g * x for c, g, x in zip(codes, gains, motion, strict=True)}, **header)


def channels(azimuth, gains=(1, 1), location="", **dates):
    made = []
    for code, turn, gain in zip(("HHN", "HHE"), (0, 90), gains, strict=True):
        response = xml.Response.from_paz([], [], gain)
        place = {"latitude": 1, "longitude": 2, "elevation": 0, "depth": 0, "dip": 0}
        made.append(
            xml.Channel(code, location, **place, azimuth=azimuth + turn, response=response, **dates)
        )
    return made


def inventory(*epochs, network="XX"):
    station = xml.Station("STA", 1, 2, 0, channels=[each for epoch in epochs for each in epoch])
    return obspy.Inventory([xml.Network(network, [station])])


def row_of(waveforms, picks=PICKS, **options):
    (row,) = an.catalog.split(waveforms, picks, **FIXED | options).itertuples()
    return row


@pytest.mark.parametrize(
    "stations",
    [
        inventory(channels(20, location="10")),
        inventory(channels(20), network="YY"),
        inventory(channels(20, **OLD, end_date=START - 1e6)),
        [{"station": "STA", "location": "10", "azimuth": 20}],
    ],
)
def test_a_station_file_that_matches_nothing_is_named(stations):
    with pytest.warns(an.AnisotropyWarning, match=r"no entry for XX\.STA\.\.HH"):
        assert "no entry" in row_of(turned(20), stations=stations).note


def test_the_later_of_two_open_epochs_is_used():
    stations = inventory(channels(20, start_date=START - 1e6), channels(50, **OLD))
    with pytest.warns(an.AnisotropyWarning, match="two entries"):
        assert row_of(turned(20), stations=stations).fast_deg == approx(FAST, abs=2)


@pytest.mark.parametrize(
    "stations",
    [
        inventory(channels(20, location="--")),
        [{"station": "XX.STA..HH", "azimuth": 20}, {"station": "XX.STA..HN", "azimuth": 70}],
        [
            {"station": "STA", "azimuth": 70, "start": "2020-01-01", "end": "2023-01-01"},
            {"station": "STA", "azimuth": 20, "start": "2023-01-01", "end": "2599-12-31"},
        ],
    ],
)
def test_the_right_entry_is_found(stations):
    assert row_of(turned(20), stations=stations).fast_deg == approx(FAST, abs=2)


def test_a_pickers_list_of_instruments_draws_no_warning():
    stations = [{"id": "XX.STA..HH", "longitude": 2, "latitude": 1, "elevation(m)": 850}]
    assert row_of(turned(0), stations=stations).station_latitude_deg == 1


def test_fdsn_text_gives_gains_too(tmp_path):
    inventory(channels(20, (1, 3), **OLD)).write(tmp_path / "s", "STATIONTXT", level="channel")
    found = row_of(turned(20, (1, 3)), stations=tmp_path / "s")
    assert found.polarization_deg == approx(75, abs=2)


def test_gains_are_taken_out_once():
    stations = inventory(channels(0, (1, 3)))
    levelled = turned(0, (1, 3)).remove_sensitivity(stations)
    assert row_of(levelled, stations=stations).polarization_deg == approx(75, abs=2)
    calibrated = turned(0, (1, 4))
    calibrated[1].stats.calib = 0.25
    assert row_of(calibrated).polarization_deg == approx(75, abs=2)


def write_sac(folder, traces, azimuth=0, name="a", **header):
    for trace, turn in zip(traces, (0, 90), strict=True):
        sac = SACTrace.from_obspy_trace(trace)
        for field, value in ({"cmpaz": azimuth + turn, "cmpinc": 90} | header).items():
            setattr(sac, field, value)
        sac.write(str(folder / f"{name}{turn}.sac"))
    return folder


def test_directions_that_a_rotation_has_outdated(tmp_path):
    traces = obspy.read(write_sac(tmp_path, turned(0)) / "*").rotate("NE->RT", back_azimuth=70)
    assert row_of(traces).fast_deg == approx(FAST, abs=2)


@pytest.mark.parametrize("codes", [("NS", "EW"), ("North", "East"), ("LONG", "TRANS")])
def test_components_in_words(tmp_path, codes):
    write_sac(tmp_path, turned(20, codes=codes), 20, t2=5, kt2="eSg")
    assert row_of(tmp_path, None).fast_deg == approx(FAST, abs=2)


@pytest.mark.filterwarnings("ignore::UserWarning:obspy")
def test_an_interval_that_is_not_whole_microseconds(tmp_path):
    speed = 48000 / RATE
    write_sac(tmp_path, turned(0, rate=48000), t0=5 / speed)
    quick = {name: np.divide(FIXED[name], speed).tolist() for name in ("window", "max_delay")}
    quick["band"] = [speed * each for each in FIXED["band"]]
    for waveforms in tmp_path, obspy.read(tmp_path / "*"):
        found = row_of(waveforms, None, **quick).delay_s
        assert speed * found == approx(row_of(turned(0)).delay_s, rel=0.003)


def test_a_depth_in_metres_is_caught_by_the_travel_time(tmp_path):
    places = {"stla": 0, "stlo": 0, "evla": 0, "evlo": 0, "evdp": 450}
    write_sac(tmp_path, turned(0), t0=5, o=4.7, **places)
    with pytest.warns(an.AnisotropyWarning, match="evdp is taken in metres"):
        assert row_of(tmp_path, None).path_length_m == approx(450)


def test_a_record_with_no_pick_is_named(tmp_path):
    write_sac(tmp_path, turned(0), t0=5)
    write_sac(tmp_path, turned(0, start=START + 999), name="b", kevnm="forgotten")
    (note,) = an.catalog.split(tmp_path, **FIXED).attrs["notes"]
    assert "no S marked: forgotten at STA" in note
