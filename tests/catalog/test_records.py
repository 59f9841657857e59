"""Seismograms as users bring them."""

import numpy as np
import obspy
import pytest
from obspy.core import event as quakeml
from obspy.core import inventory

import anisotropy as an
from chance import generator
from streams import FIXED, START, pick, plain_stream, stream
from waveforms import RATE, axial, record


def row_of(waveforms, picks=None, **options):
    (row,) = an.catalog.split(waveforms, picks or [pick()], **FIXED | options).itertuples()
    return row


@pytest.fixture(scope="module")
def clean():
    row = row_of(plain_stream())
    assert (row.fast_deg, row.delay_s) == pytest.approx((30, 0.0225), rel=0.05)
    return row


def assert_as_clean(row, clean):
    assert row.status == "ok", row.note
    assert row.fast_deg == pytest.approx(clean.fast_deg, abs=0.05)
    assert row.delay_s == pytest.approx(clean.delay_s, abs=2e-5)


def along(*azimuths):
    return [np.cos(a) * record()[0] + np.sin(a) * record()[1] for a in np.radians(azimuths)]


def inventory_of(**channels):
    made = [
        inventory.Channel(c, "", 10, 20, 0, 0, azimuth=a, dip=d) for c, (a, d) in channels.items()
    ]
    return inventory.Inventory(
        [inventory.Network("XX", [inventory.Station("STA", 10, 20, 0, made)])]
    )


@pytest.mark.parametrize("letters", ["12", "RT", "NE"])
@pytest.mark.parametrize("azimuths", [(200, 290), (40, 310)])
def test_orientation_from_stationxml_or_sac(letters, azimuths, clean, tmp_path):
    codes = [f"HH{letter}" for letter in letters]
    traces = stream(dict(zip(codes, along(*azimuths), strict=True)))
    directions = {code: (azimuth, 0) for code, azimuth in zip(codes, azimuths, strict=True)}
    inventory_of(**directions).write(str(tmp_path / "s.xml"), "STATIONXML")
    assert_as_clean(row_of(traces, stations=tmp_path / "s.xml"), clean)
    for trace, azimuth in zip(traces, azimuths, strict=True):
        trace.stats.sac = {"cmpaz": azimuth, "cmpinc": 90}
        trace.write(str(tmp_path / f"{trace.id}[1].sac"), format="SAC")
    assert_as_clean(row_of(tmp_path), clean)


def test_tilted_sensors_and_unequal_gains(clean):
    motion = np.vstack([record(), record(seed=4)[:1]])
    directions = {f"HH{c}": (a, -35.3) for c, a in zip("UVW", (10, 130, 250), strict=True)}
    stations = inventory_of(**directions)
    for gain, channel in enumerate(stations[0][0], 1):
        channel.response = inventory.Response(
            instrument_sensitivity=inventory.InstrumentSensitivity(gain, 1, "M/S", "COUNTS")
        )
    traces = stream(
        {c: g * an.geometry.line(*d) @ motion for g, (c, d) in enumerate(directions.items(), 1)}
    )
    assert_as_clean(row_of(traces, stations=stations), clean)


def test_unknown_azimuths_are_refused_or_kept_apart(clean):
    traces = stream(dict(zip(["HH1", "HH2"], along(20, 110), strict=True)))
    assert row_of(traces).status == "no_orientation"
    row = row_of(traces, frame="sensor")
    assert row.sensor_fast_deg == pytest.approx(clean.fast_deg - 20, abs=0.01)
    assert np.isnan([row.fast_deg, row.correlation_fast_deg]).all()


@pytest.mark.parametrize("late", [1e-6, 0.4 / RATE, -0.5 / RATE, 1.5, -2.0012])
def test_components_are_aligned_in_time(late):
    traces = stream({"HHN": record(noise=0)[0]})
    traces += stream({"HHE": record(noise=0, late=late)[1]}, start=START + late)
    row = row_of(traces)
    assert (row.fast_deg, row.delay_s) == pytest.approx((30, 0.0225), rel=1e-3)


def cut(traces, start, end):
    return traces.slice(endtime=START + start).copy() + traces.slice(START + end).copy()


def edited(where, value, channel=1):
    traces = plain_stream()
    traces[channel].data[where] = value
    return traces


def counts(offset, zeros=slice(0)):
    traces = plain_stream()
    for trace in traces:
        trace.data = np.rint(1e5 * trace.data + offset).astype(np.int32)
        trace.data[zeros] = 0
    return traces


HARMLESS = {
    "shorter": lambda: plain_stream()[:1] + plain_stream()[1:].slice(START + 0.005, START + 9.99),
    "repeated": lambda: plain_stream() + plain_stream(),
    "overlap": lambda: cut(plain_stream(), 5.1, 4.9),
    "joined in the window": lambda: cut(plain_stream(), 5, 5.005),
    "gap outside": lambda: cut(plain_stream(), 3.5, 3.55),
    "long gap outside": lambda: cut(plain_stream(), 1, 3.5),
    "masked gap outside": lambda: cut(plain_stream(), 6.5, 6.6).merge(),
    "zeros outside": lambda: counts(8e6, slice(700, 720)),
    "NaN outside": lambda: edited(700, np.nan),
    "dead vertical": lambda: edited(slice(None), 0, channel=2),
    "no vertical": lambda: plain_stream()[:2],
    "offset": lambda: counts(8e6),
}


@pytest.mark.parametrize("name", HARMLESS)
def test_the_same_answer(name, clean):
    traces = HARMLESS[name]()
    before = traces.copy()
    assert_as_clean(row_of(traces), clean)
    for given, kept in zip(traces, before, strict=True):
        np.testing.assert_array_equal(given.data, kept.data)


def clipped():
    traces = counts(0)
    traces[1].data = traces[1].data.clip(-30000, 30000)
    return traces


SPOILT = [
    ("gap", lambda: cut(plain_stream(), 5.05, 5.1)),
    ("gap", lambda: cut(plain_stream(), 5.27, 5.4)),
    ("gap", lambda: cut(plain_stream(), 5.05, 5.1).merge()),
    ("gap", lambda: counts(0, slice(1000, 1010))),
    ("not_finite", lambda: edited(1000, np.nan)),
    ("clipped", clipped),
    ("dead_channel", lambda: edited(slice(None), 3)),
    ("dead_channel", lambda: edited(slice(None), generator(0).normal(0, 1e-6, 2000))),
    ("record_too_short", lambda: plain_stream().slice(endtime=START + 5.29)),
    ("record_too_short", lambda: plain_stream().slice(START + 4.9)),
    ("conflicting_traces", lambda: plain_stream() + plain_stream(seed=1)),
    ("missing_component", lambda: plain_stream()[1:]),
    ("mixed_sampling_rates", lambda: plain_stream()[:1] + plain_stream()[1:].decimate(2)),
    ("band_too_high", lambda: plain_stream().decimate(4)),
    ("no_data", lambda: plain_stream(start=START + 60)),
    ("ambiguous_station", lambda: plain_stream() + stream({"HHN": record()[0]}, network="YY")),
]


@pytest.mark.parametrize(("status", "make"), SPOILT)
def test_a_reason_and_no_numbers(status, make):
    table = an.catalog.split(make() + plain_stream("GOOD"), [pick(), pick("GOOD")], **FIXED)
    assert table.status.tolist() == [status, "ok"]
    assert table.select_dtypes("number").iloc[0].isna().all()
    assert table.note[0]


def test_a_smooth_peak_of_few_counts_is_not_clipping():
    north, east = an.splitting.synthetic(
        30, 0.01, 75, sampling_rate=4000, frequency=10, duration=10
    )
    assert (
        row_of(stream({"HHN": np.rint(60 * north), "HHE": np.rint(60 * east)}, rate=4000)).status
        == "ok"
    )


def test_the_rule_for_several_instruments():
    def instrument(band, location):
        return stream({band + c: x for c, x in zip("NE", record(), strict=True)}, location=location)

    traces = instrument("HN", "") + instrument("HH", "10") + instrument("HH", "00")
    traces += instrument("BH", "").decimate(2)
    assert row_of(traces).instrument == "XX.STA.00.HH"
    assert row_of(traces, [pick(location="10")]).instrument == "XX.STA.10.HH"
    assert row_of(traces, [pick("XX.STA..HNE")]).instrument == "XX.STA..HN"


@pytest.mark.parametrize("fast", [0, 90])
def test_fast_along_an_axis(fast):
    row = row_of(plain_stream(fast=fast, polarization=45))
    assert abs(axial(row.fast_deg - fast)) < 2
    assert row_of(plain_stream(fast=fast, polarization=fast)).null


def test_picks_in_sac_headers_and_a_readme_among_the_files(tmp_path, clean):
    for trace in plain_stream():
        trace.stats.sac = {"a": 2.0, "ka": "P", "t1": 5.0, "kt1": "ISU0", "kevnm": "0012"}
        trace.write(str(tmp_path / trace.id), format="SAC")
    (tmp_path / "README").write_text("These are seismograms.\n")
    plain_stream(seed=1).write(str(tmp_path / "never-loaded"), format="PICKLE")
    table = an.catalog.split(tmp_path, **FIXED)
    assert table.event.tolist() == ["0012"]
    assert_as_clean(table.iloc[0], clean)
    assert ["is not a seismogram" in note for note in table.attrs["notes"]] == [True, True]


@pytest.mark.parametrize("marker", ["t5", "A"])
def test_a_sac_marker_with_no_label_is_used_once_it_is_named(tmp_path, clean, marker):
    for trace in plain_stream():
        trace.stats.sac = {marker.lower(): 5.0, "t2": 2.0}
        trace.write(str(tmp_path / trace.id), format="SAC")
    with pytest.raises(an.InputError, match="--column time=t5"):
        an.catalog.split(tmp_path, **FIXED)
    (row,) = an.catalog.split(tmp_path, columns={"time": marker}, **FIXED).itertuples()
    assert_as_clean(row, clean)


def test_quakeml_gives_picks_and_the_event(tmp_path, clean):
    where = quakeml.WaveformStreamID("XX", "STA")
    picks = [
        quakeml.Pick(time=START + t, phase_hint=p, waveform_id=where)
        for t, p in ((3, "P"), (5, "Sg"))
    ]
    origin = quakeml.Origin(time=START, latitude=10.03, longitude=20, depth=8000)
    event = quakeml.Event(resource_id="smi:local/event/42", picks=picks, origins=[origin])
    obspy.Catalog([event]).write(str(tmp_path / "q.xml"), "QUAKEML")
    row = row_of(plain_stream(), tmp_path / "q.xml", stations=inventory_of(), velocity=3000)
    assert_as_clean(row, clean)
    assert (row.event, row.back_azimuth_deg) == ("42", pytest.approx(0, abs=1e-6))
    assert (row.distance_m, row.incidence_deg) == pytest.approx((3318, 22.53), rel=1e-3)
    assert row.delay_s_per_km == pytest.approx(row.delay_s / 8.661, rel=1e-3)
    assert row.anisotropy_percent == pytest.approx(100 * row.delay_s / (8661 / 3000), rel=1e-3)


def test_the_plane_normal_to_the_ray_and_the_shear_wave_window():
    ray = np.array([3.0, 4, 5]) / 50**0.5
    fast = np.cross(ray, [0.2, -1, 0.4])
    fast /= np.linalg.norm(fast) * np.sign(fast[0])
    x, y, z = np.column_stack([fast, np.cross(ray, fast)]) @ record(0, polarization=40, noise=0.001)
    places = {
        "stations": [{"station": "STA", "north": 0, "east": 0, "depth_m": 1000}],
        "events": [{"event": "one", "north": 3000, "east": 4000, "depth_km": 6}],
    }
    row = row_of(stream({"HHN": x, "HHE": y, "HHZ": -z}), frame="ray", preset="safod", **places)
    np.testing.assert_allclose(an.geometry.line(row.fast_deg, row.fast_plunge_deg), fast, atol=0.01)
    assert (row.incidence_deg, row.in_shear_window, row.accepted, row.grade) == (
        45,
        False,
        False,
        "D",
    )
    assert row_of(plain_stream(), frame="ray").status == "no_geometry"


def test_a_stack_normal_to_the_rays(tmp_path):
    ray = np.array([1.0, -2, 9]) / 86**0.5
    fast = np.cross(ray, an.geometry.line(120, 0))
    fast /= np.linalg.norm(fast)
    x, y, z = np.column_stack([fast, np.cross(ray, fast)]) @ record(0, polarization=40, noise=0.001)
    row_of(
        stream({"HHN": x, "HHE": y, "HHZ": -z}),
        stations=[{"station": "STA", "north": 0, "east": 0, "depth_m": 0}],
        events=[{"event": "one", "north": 1000, "east": -2000, "depth_km": 9}],
        frame="ray",
        stack=True,
        out=tmp_path,
    )
    (summary,) = an.io.read_results(tmp_path / "station_summary.csv").itertuples()
    assert (summary.fast_deg, summary.stack_fast_deg) == pytest.approx((30, 30), abs=2)


def test_a_known_layer_is_removed(clean):
    north, east = an.splitting.apply(*record(), RATE, fast=-20, delay=0.013)
    traces = stream({"HHN": north, "HHE": east})
    assert_as_clean(row_of(traces, remove_layer=(-20, 0.013)), clean)
    stations = [{"station": "STA", "layer_fast_deg": -20, "layer_delay_ms": 13}]
    assert_as_clean(row_of(traces, stations=stations), clean)


@pytest.mark.parametrize("speed", [0.02, 1, 50])
@pytest.mark.parametrize(
    "given",
    [{}, {"window": (0.2, 0.3)}, {"filter": False}, {"refine_pick": 0.1}, {"method": "cluster"}],
)
def test_nothing_chosen_at_any_scale(speed, given):
    times = np.arange(2000) / RATE
    hum = (
        0
        if "filter" in given or "refine_pick" in given
        else 0.5 * np.sin(2 * np.pi * 85 * times) + 2 * np.sin(2 * times)
    )
    north, east = record()
    traces = stream({"HHN": north + hum, "HHE": east}, rate=RATE * speed)
    options = {k: v if k in ("filter", "method") else np.divide(v, speed) for k, v in given.items()}
    row = an.catalog.split(traces, [pick(time=START + 4.95 / speed)], **options).iloc[0]
    assert (row.fast_deg, row.delay_s * speed) == pytest.approx((30, 0.0225), rel=0.1)
    assert row.grade == "A"
    assert "filter" in given or row.band_low_hz < 10 * speed < row.band_high_hz


def test_day_files_of_an_sds_archive(tmp_path, clean):
    midnight = obspy.UTCDateTime(2024, 3, 2)
    for trace in plain_stream(start=midnight - 1505):
        trace.data = np.pad(trace.data, 300_000)
        for day, part in enumerate(
            [trace.slice(endtime=midnight - 0.005), trace.slice(midnight)], 61
        ):
            folder = tmp_path / "2024/XX/STA" / f"{trace.stats.channel}.D"
            folder.mkdir(parents=True, exist_ok=True)
            part.write(str(folder / f"{trace.id}.D.2024.{day:03}"), format="MSEED")
    assert_as_clean(row_of(tmp_path, [pick(time=midnight)]), clean)
