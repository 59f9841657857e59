"""The methods that a run may use."""

import json

import numpy as np
import obspy
import pytest

import anisotropy as an
from chance import generator
from streams import START, pick, plain_stream, stream
from waveforms import RATE, record

ONSET = START + 4.92


def row_of(waveforms, more=None, **options):
    return an.catalog.split(waveforms, [pick(time=ONSET, **more or {})], **options).iloc[0]


def test_a_row_is_the_likelihoods_with_its_checks():
    row = row_of(plain_stream(), {"polarization": 75})
    found = an.splitting.measure_auto(*record(), RATE, pick=4.92, polarization=75)
    assert (row.fast_deg, row.delay_s, row.probability, row.arrival_snr) == pytest.approx(
        (found.fast, found.delay, found.probability, found.arrival_snr), rel=0.01
    )
    assert (row.grade, row.accepted, row.band_low_hz) == ("A", True, found.band_low)
    assert (row.correlation_fast_deg, row.transverse_fast_deg) == pytest.approx((30, 30), abs=6)
    assert (row.correlation_delay_s, row.transverse_delay_s) == pytest.approx(
        (0.0225, 0.0225), abs=1 / RATE
    )


def test_a_grade_of_d_gives_its_reason():
    noise = generator(0).normal(size=(2, 2000))
    row = row_of(stream({"HHN": noise[0], "HHE": noise[1]}))
    assert (row.grade, row.note) == ("D", "no clear wave arrives at the pick")
    row = row_of(plain_stream(delay=0.06), max_delay=0.03)
    assert (row.grade, row.at_edge, "over 0.03 s" in row.note) == ("D", True, True)


@pytest.mark.parametrize(("start", "end"), [(5.25, 5.4), (4.6, 4.7), (4.8, 5.2)])
def test_a_gap_that_could_hide_the_slow_wave_or_the_noise(start, end):
    traces = plain_stream(delay=0.32, noise=0.0005)
    assert row_of(traces).delay_s == pytest.approx(0.32, abs=0.002)
    assert row_of(traces.cutout(START + start, START + end)).status == "gap"


def test_the_cluster_method_keeps_both_waves_at_a_generous_max_delay():
    row = row_of(plain_stream(noise=0.01), method="cluster", max_delay=0.5)
    assert (row.fast_deg, row.delay_s) == pytest.approx((30, 0.0225), rel=0.2)
    assert np.isnan(row.probability)
    assert row.window_before_s >= 0.5


def test_the_method_is_checked():
    with pytest.raises(ValueError, match="method must be one of"):
        row_of(plain_stream(), method="best")
    with pytest.raises(ValueError, match="chooses its own"):
        row_of(plain_stream(), method="cluster", window=(0.1, 0.2))


def test_a_folder_without_a_method_is_measured_again_by_the_likelihood(tmp_path):
    row_of(plain_stream(), method="cluster", out=tmp_path)
    stored = json.loads((tmp_path / "settings.json").read_text())
    del stored["settings"]["method"], stored["digests"], stored["digest"]
    (tmp_path / "settings.json").write_text(json.dumps(stored))
    (tmp_path / "progress.sqlite").unlink()
    assert row_of(plain_stream(), out=tmp_path).probability > 0.95
    with pytest.raises(ValueError, match="method was likelihood and is cluster"):
        row_of(plain_stream(), method="cluster", out=tmp_path)


def test_a_real_earthquake_in_a_given_window():
    picks = [pick("RJOB", "2009-08-24T00:20:08.7")]
    options = {"band": (2, 15), "window": (0.1, 0.2), "max_delay": 0.2}
    row = an.catalog.split(obspy.read(), picks, **options).iloc[0]
    assert (row.fast_deg, row.correlation_fast_deg) == pytest.approx((76, 76), abs=0.5)
    assert (round(row.delay_s, 2), row.correlation_delay_s) == (0.09, 0.09)
    assert row.correlation == pytest.approx(0.93, abs=0.005)


@pytest.mark.parametrize("options", [{}, {"remove_layer": (30, 0.03)}, {"method": "cluster"}])
def test_no_option_hides_a_fault(options):
    north = record(noise=0.02)[0]
    assert row_of(stream({"HHN": north, "HHE": north}), **options).status == "dead_channel"
    noise = generator(0).normal(size=(2, 2000)) * (np.arange(2000) > 980)
    assert row_of(stream({"HHN": noise[0], "HHE": noise[1]}), **options).status == "gap"
