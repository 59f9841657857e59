"""Other programs' picks and events. The event files are real ones, from ObsPy's own tests."""

import json
import shutil
from pathlib import Path

import obspy
import pytest
from obspy.core import event as quakeml
from pytest import approx

import anisotropy as an
from anisotropy.io._account import Inputs
from anisotropy.io._tables.catalogues import read_events, read_picks
from anisotropy.io._tables.stations import read_stations

TIME = obspy.UTCDateTime(2022, 5, 6, 7, 8, 9.5)


def sample(name):
    package, file = name.split("/")
    path = Path(obspy.__file__).parent / "io" / package / "tests/data" / file
    if not path.exists():
        pytest.skip("this ObsPy has no test data")
    return path


@pytest.mark.filterwarnings("ignore::UserWarning:obspy")
@pytest.mark.parametrize(
    "name", ["nordic/01-0411-15L.S201309", "nlloc/nlloc.hyp", "hypodd/example.pha"]
)
def test_event_files_give_obspys_picks_under_steady_names(name):
    theirs = obspy.read_events(sample(name))
    picks, others, events = read_picks(sample(name), Inputs())
    shear = [p for event in theirs for p in event.picks if p.phase_hint.startswith("S")]
    assert [pick.time for pick in picks] == [pick.time.ns for pick in shear]
    assert "P" in others
    assert next(iter(events.values())).position.down == theirs[0].origins[0].depth
    assert read_picks(sample(name), Inputs())[0] == picks


def test_global_cmt_events_keep_their_own_names():
    events = read_events(sample("ndk/multiple_events.ndk"), Inputs())
    assert events["C201303010329A"].position[:2] == approx((21.86, 144.22))
    assert "event" not in events


def test_a_folder_of_event_files_among_others(tmp_path):
    for name in "a.hyp", "summary.hyp":
        shutil.copy(sample("nlloc/nlloc.hyp"), tmp_path / name)
    (tmp_path / "README").write_text("Located in May\n")
    picks, _, _ = read_picks(tmp_path, inputs := Inputs())
    assert picks == read_picks(tmp_path / "a.hyp", Inputs())[0]
    (account,) = inputs.plain()
    assert (account["files"], account["notes"]) == (2, ["1 files were passed over: README"])


def test_the_preferred_origin_names_the_picks():
    def pick(station, seconds, hint="S"):
        where = quakeml.WaveformStreamID("XX", station)
        return quakeml.Pick(time=TIME + seconds, phase_hint=hint, waveform_id=where)

    def origin(*pairs):
        arrivals = [quakeml.Arrival(pick_id=each.resource_id, phase=p) for each, p in pairs]
        return quakeml.Origin(time=TIME, latitude=1, longitude=2, arrivals=arrivals)

    automatic, revised, spare, unused = pick("A", 1), pick("A", 2, "P"), pick("A", 3), pick("B", 4)
    origins = [origin((revised, "Sg")), origin((automatic, "S"), (revised, "P"))]
    event = quakeml.Event(picks=[automatic, revised, spare, unused], origins=origins)
    event.preferred_origin_id = origins[0].resource_id
    picks, _, _ = read_picks(obspy.Catalog([event]), Inputs())
    assert [(p.station, p.phase, p.time) for p in picks] == [
        ("A", "Sg", (TIME + 2).ns),
        ("B", "S", (TIME + 4).ns),
    ]


def test_identifiers_that_end_alike_are_kept_whole():
    names = ["smi:one/7", "smi:two/7", "smi:two/8"]
    origins = [[quakeml.Origin(time=TIME, latitude=i, longitude=0)] for i in range(3)]
    catalog = [quakeml.Event(resource_id=n, origins=o) for n, o in zip(names, origins, strict=True)]
    events = read_events(obspy.Catalog(catalog), Inputs())
    assert [events[name].position.latitude for name in (*names[:2], "8")] == [0, 1, 2]


EVENTS = [
    "time,latitude,longitude,depth,mag,magType,nst,net,id\n2022-05-06T07:08:09.500Z,-8,115,3.5,1,ml,9,us,7",
    f"idx,time,x,y,z,picks,latitude,longitude,depth\n7,{TIME.timestamp},1,2,3.5,9,-8,115,3.5",
    "#EventID | Time | Latitude | Longitude | Depth/km\n7|2022-05-06T07:08:09.5|-8|115|3.5",
    "EventID,DT,X,Y,Z,COA,COA_NORM\n7,2022-05-06T07:08:09.500000Z,115,-8,3.5,4,3",
    "7 -8.0 115.0 3.5 10.0 20.0 30.0 1.0 1.0 1.0 2022 5 6 7 8 9.50 1.2 1",
    "7 -8.0 115.0 3.5 ******* 2.0 3.0 1.0 1.0 1.0 2022 5 6 7 8 9.50 1.2 0 0 5 4 -9.0 0.1 1",
]


@pytest.mark.parametrize("text", EVENTS)
def test_tables_of_events(tmp_path, text):
    (tmp_path / "events").write_text(text)
    event = read_events(tmp_path / "events", Inputs())["7"]
    assert (*event.position[:2], event.position.down, event.time) == (-8, 115, 3500, TIME.ns)


@pytest.mark.parametrize(
    "stored",
    [
        {"ABC": {"network": "XX", "channels": ["HHE", "HHN"], "coords": [-8, 115, 320]}},
        {
            "XX.ABC..HH": {
                "longitude": 115,
                "latitude": -8,
                "elevation_m": 320,
                "component": ["E"] * 3,
            }
        },
    ],
)
def test_stations_as_json(tmp_path, stored):
    (tmp_path / "s.json").write_text(json.dumps(stored))
    (sensor,) = read_stations(tmp_path / "s.json", Inputs())["ABC"]
    assert (sensor.network, *sensor.position[:2], sensor.position.down) == ("XX", -8, 115, -320)
    assert not sensor.is_channel


def test_a_whole_quakemigrate_run(tmp_path):
    for folder in "events", "picks", "amplitudes":
        (tmp_path / "run" / folder).mkdir(parents=True)
    (tmp_path / "run/events/7.event").write_text(EVENTS[3])
    (tmp_path / "run/amplitudes/7.amps").write_text(f"id,P_time,S_time\nXX.A..HHE,{TIME},{TIME}\n")
    (tmp_path / "run/picks/7.picks").write_text(
        f"Station,Phase,ModelledTime,PickTime\nA,S,{TIME},{TIME + 1}\nB,S,{TIME},-1\n"
    )
    stations = [{"Latitude": -8, "Longitude": 115, "Elevation": 0.325, "Name": "A"}]
    picks, _, _ = read_picks(tmp_path / "run", inputs := Inputs())
    assert [pick[:4] for pick in picks] == [("7", "A", "S", (TIME + 1).ns)]
    assert list(read_events(tmp_path / "run", inputs)) == ["7"]
    assert read_stations(stations, inputs)["A"][0].position.down == -325
    with pytest.warns(an.AnisotropyWarning, match="suggest km"):
        assert read_stations(stations, Inputs())["A"][0].position.down == -0.325
