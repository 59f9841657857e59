"""Whole stations, from synthetic archives whose layers and faults are known."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text
from obspy.taup import TauPyModel
from pytest import approx

import anisotropy as an
import coverage_stations
from chance import at_least, at_most, generator
from streams import START, pick, plain_stream
from teleseisms import DUE, RATE, archive, core_phase, recorded

LAYER = (-40, 1.3)
AZIMUTHS = np.arange(7.0, 360, 22.5)
pytestmark = pytest.mark.filterwarnings(
    "ignore:.*the waveforms.*XX.STA:anisotropy.AnisotropyWarning"
)


def clear(azimuths=AZIMUTHS, layers=(LAYER,)):
    rng = generator(2)
    return [core_phase(rng, azimuth, layers, 40) for azimuth in azimuths]


def run(motions, azimuths=AZIMUTHS, **options):
    stream, picks = archive(motions, azimuths)
    report = an.jobs.split(stream, picks=picks, **options)
    return report.tables["splitting"], report.tables["station_summary"].iloc[0], report


def good(rows):
    return rows[rows["grade"].isin(["A", "B"])]


@pytest.mark.parametrize("layers", [1, 2])
def test_regions_hold_and_layers_are_counted(layers):
    rng = generator(layers)
    trials = pd.DataFrame([coverage_stations.trial(rng, layers, "36 all round") for _ in range(12)])
    assert at_least(trials["holds"], 0.9)
    assert at_least(trials["turn within 3"], 0.95)
    assert trials["fast error"].median() <= (2, 6)[layers - 1]
    assert trials["delay error"].median() <= (0.08, 0.14)[layers - 1]
    claims = trials["second layer"]
    assert at_most(claims, 0.05) if layers == 1 else at_least(claims, 0.9)


def test_a_sound_station():
    _, summary, report = run(clear(), stack=True, two_layers=True)
    for method in "stack_", "intensity_", "":
        assert summary[f"{method}fast_deg"] == approx(LAYER[0], abs=4)
        assert summary[f"{method}delay_s"] == approx(LAYER[1], abs=0.15)
    assert (summary["stack_count"], summary["layers_ambiguous"]) == (16, True)
    assert pd.isna(summary["orientation_note"])
    assert abs(summary["misalignment_deg"]) < 3
    for name, words in ("station_STA", "intensity"), ("stack_STA", "16 records"):
        assert words in " ".join(text.get_text() for text in report.figures[name]().findobj(Text))


def test_nulls_give_no_stack():
    rows, summary, _ = run(clear(layers=[]), stack=True)
    assert np.isnan(summary["stack_fast_deg"])
    assert "no splitting is resolved" in summary["stack_note"]
    assert (rows["grade"] == "N").sum() >= 12


def test_noise_alone_gives_nothing():
    rng = generator(3)
    _, summary, _ = run([core_phase(rng, 0, [], 0) for _ in AZIMUTHS], stack=True, two_layers=True)
    assert summary[["stack_fast_deg", "upper_fast_deg", "misalignment_deg"]].isna().all()


def test_a_stray_wave_is_named_unless_the_review_vouches_for_it():
    motions = clear(AZIMUTHS + np.where(np.arange(16) == 5, 65, 0))
    rows, summary, _ = run(motions, stack=True)
    assert rows["note"].fillna("").str.contains("polarised").tolist() == [i == 5 for i in range(16)]
    assert (rows["grade"][5], summary["stack_count"]) == ("D", 15)
    rows, summary, _ = run(motions, stack=True, review=[{"event": 5, "grade": "B"}])
    assert (rows["grade"][5], summary["stack_count"]) == ("B", 16)


FAULTS = {
    "turned by -3": lambda index, motion: recorded(motion, -35),
    "reversed": lambda index, motion: recorded(motion, 15) * [[-1], [1]],
    "swapped": lambda index, motion: motion[::-1],
    "changed between 2015-02-19 and 2015-02-26": lambda i, motion: recorded(motion, 50 * (i > 7)),
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_faulty_sensor_is_named_and_corrected(words):
    motions = [FAULTS[words](*each) for each in enumerate(clear())]
    with pytest.warns(an.AnisotropyWarning, match=f"{words}.*--orient"):
        rows, summary, _ = run(motions, stack=True)
    assert (rows["grade"][8:] == "D").all()
    assert summary["stack_fast_deg"] == approx(LAYER[0], abs=3)
    rows, summary, _ = run(motions, orient=True)
    assert len(good(rows)) >= 8
    assert (summary["fast_deg"], summary["delay_s"]) == approx(LAYER, rel=0.12)


def test_a_delay_of_half_a_period_is_no_reversal():
    """Played twice as fast, the waves have periods near 5 s."""
    stream, picks = archive(clear(layers=[(40, 4.2)]), AZIMUTHS)
    for trace in stream:
        trace.stats.sampling_rate *= 2
        trace.stats.starttime += DUE / 2
    summary = an.jobs.split(stream, picks=picks, stack=True).tables["station_summary"].iloc[0]
    assert pd.isna(summary["orientation_note"])
    assert (summary["stack_fast_deg"], summary["stack_delay_s"]) == approx((40, 2.1), rel=0.05)


def test_skks_is_not_taken_for_the_slow_wave():
    model = TauPyModel()
    sks, skks = (model.get_travel_times(100, 105, [name])[0].time for name in ("SKS", "SKKS"))
    later = np.roll(core_phase(generator(4), 90, [LAYER], 60), round(RATE * (skks - sks)), 1)
    stream, _ = archive([clear([90])[0] + later], np.zeros(1))
    origin = stream[0].stats.starttime + DUE - sks
    events = [{"event": "e", "lat": 0, "lon": 105, "depth_km": 100, "time": str(origin)}]
    stations = [{"station": "STA", "lat": 0, "lon": 0}]
    rows = an.catalog.split(stream, events=events, stations=stations, phase="SKS")
    assert good(rows)[["fast_deg", "delay_s"]].to_numpy()[0] == approx(LAYER, rel=0.25)


@pytest.mark.parametrize(("degrees", "counts"), [(82, False), (86, False), (93, True)])
def test_s_beside_sks(degrees, counts):
    """The event lies due east, and its S is five times as large as its SKS."""
    sks, s = (TauPyModel().get_travel_times(100, degrees, [n])[0].time for n in ("SKS", "S"))
    wave = core_phase(generator(4), 20, [(10, 2), LAYER], 200)
    stream, _ = archive([clear([90])[0] + np.roll(wave, round(RATE * (s - sks)), 1)], np.zeros(1))
    origin = stream[0].stats.starttime + DUE - sks
    events = [{"event": "e", "lat": 0, "lon": degrees, "depth_km": 100, "time": str(origin)}]
    stations = [{"station": "STA", "lat": 0, "lon": 0}]
    rows = an.catalog.split(stream, events=events, stations=stations, phase="SKS,PKS")
    assert rows["status"].tolist() == ["ok", "no_arrival"]
    if counts:
        assert (rows["fast_deg"][0], rows["delay_s"][0]) == approx(LAYER, rel=0.25)
    assert (rows["grade"][0] in "AB") == counts
    assert counts or "S arrives" in rows["note"][0]


def local(delays, fasts=(30,)):
    streams = [
        plain_stream(
            start=START + 100 * i,
            seed=i,
            fast=fasts[i % len(fasts)],
            delay=delay,
            polarization=60 + 4 * i,
        )
        for i, delay in enumerate(delays)
    ]
    picks = [pick(time=START + 100 * i + 5, event=f"e{i}") for i in range(len(delays))]
    return sum(streams[1:], streams[0]), picks


def test_a_local_stack_is_blind_to_the_largest_delay_and_allows_for_scatter():
    stream, picks = local(0.04 * np.exp(np.linspace(-0.4, 0.4, 8)))
    first, second = (
        an.jobs.split(stream, picks=picks, stack=True, max_delay=longest).tables["station_summary"]
        for longest in (0.02, 0.5)
    )
    assert first["stack_delay_s"][0] == approx(second["stack_delay_s"][0], rel=1e-3)
    assert first["stack_delay_s"][0] == approx(0.04, abs=2.5 * first["stack_delay_error_s"][0])
    assert first["stack_fast_deg"][0] == approx(30, abs=3)
    assert "scatter" in first["stack_note"][0]


def test_a_second_group_of_records_is_named():
    stream, picks = local([0.04] * 10, fasts=(30, 30, -45))
    summary = an.jobs.split(stream, picks=picks, stack=True).tables["station_summary"].iloc[0]
    assert summary["stack_fast_deg"] == approx(30, abs=3)
    assert "3 of the 10 records rule this out, and fit -4" in summary["stack_note"]


def test_the_closer_line_of_a_review_holds():
    review = [{"event": "e0", "exclude": "yes"}, {"station": "STA", "grade": "B"}]
    assert an.catalog.split(*local([0.04] * 2), review=review)["grade"].tolist() == ["D", "B"]


def test_one_arrival_has_one_vote():
    stream, picks = local([0.04] * 3)
    picks += [
        pick(time=START + 5.02, event="other", channel="HHE"),
        picks[1] | {"station": "XX.STA"},
    ]
    rows = an.catalog.split(stream, picks)
    assert rows["grade"].tolist()[3:] == ["D", "D"]
    assert len(good(rows)) == 3
    assert "the same arrival as e0 S" in rows["note"][3]


def test_a_review_holds_in_a_rerun_and_can_be_withdrawn(tmp_path):
    stream, picks = local([0.04] * 4)
    review = [
        {"event": "e0", "exclude": "yes"},
        {"event": "e1", "grade": "c"},
        {"event": "e2", "window_before_ms": 150, "window_after_ms": 250, "fmin": 2, "fmax": 30},
        {"event": "e9", "exclude": "yes"},
    ]
    before = an.catalog.split(stream, picks, out=tmp_path)
    with pytest.warns(an.AnisotropyWarning, match="no row matches these lines: e9"):
        rows = an.catalog.split(stream, picks, out=tmp_path, review=review)
    assert rows["reviewed"].tolist() == [True, True, True, False]
    assert rows["grade"].tolist()[:2] == ["D", "C"]
    assert (rows["window_after_s"][2], rows["band_high_hz"][2]) == approx((0.25, 30), abs=0.006)
    assert (
        an.io.read_results(tmp_path / "splitting.csv")["grade"].tolist() == rows["grade"].tolist()
    )
    pd.testing.assert_frame_equal(an.catalog.split(stream, picks, out=tmp_path), before)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ({"grade": "good"}, "grade must be"),
        ({"window_before": 1}, "both"),
        ({"exclude": "?"}, "true"),
    ],
)
def test_a_bad_review_is_refused(line, words):
    with pytest.raises(an.InputError, match=words):
        an.catalog.split(plain_stream(), [pick()], review=[{"event": "one"} | line])


def test_the_table_for_gmt():
    stations = [{"station": "STA", "latitude": -12.5, "longitude": 131.25}]
    report = an.jobs.split(plain_stream(), picks=[pick()], stations=stations)
    assert np.loadtxt(report.texts["map.txt"].splitlines(), usecols=range(3)) == approx(
        [131.25, -12.5, 30], rel=0.05
    )


def test_real_icequakes(reference):
    picks = pd.read_csv(reference / "icequakes/picks.csv")
    family = picks[picks["event"].str.startswith("F0")]
    report = an.jobs.split(reference / "icequakes/waveforms", picks=family, stack=True)
    truth = pd.read_csv(reference / "icequakes/reference.csv").query("family == 0")
    found = truth.merge(report.tables["station_summary"].drop(columns="fast_deg"))
    assert (abs(an.geometry.wrap_axial(found["stack_fast_deg"] - found["fast_deg"])) < 6).all()
    delays = 1000 * found["stack_delay_s"]
    assert delays.between(found["delay_low_ms"] - 1, found["delay_high_ms"] + 1).all()
