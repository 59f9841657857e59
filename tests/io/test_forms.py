"""Tables as people type them, each against values that are worked out here."""

import unicodedata

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import anisotropy as an
from anisotropy.io._account import Inputs
from anisotropy.io._tables.catalogues import read_events, read_picks
from anisotropy.io._tables.planes import read_planes
from anisotropy.io._tables.points import read_points, read_times, travel_times
from anisotropy.io._tables.reader import read_table
from anisotropy.io._tables.splittings import _LAYOUT as SPLITTING
from anisotropy.io._tables.splittings import _grades as grades
from anisotropy.io._tables.stations import read_stations
from anisotropy.io._tables.vsp import read_ratios, read_shots

# A warning that a test does not expect fails it, so that each ordinary form is shown to draw none.
MOMENT = pd.Timestamp("2019-07-06T03:09:05.5Z").value


@pytest.fixture
def typed(tmp_path):
    """A file from its lines, which have " / " between them."""

    def write(text):
        path = tmp_path / "table.txt"
        path.write_text(text.replace(" / ", "\n") + "\n", encoding="utf-8")
        return path

    return write


def doubt(words):
    return pytest.warns(an.AnisotropyWarning, match=words)


@pytest.mark.parametrize(
    "text",
    [
        "sta,phase,time / A,S,2019-187T03:09:05.5",
        "sta,phase,time / A,S,2019.187.03.09.05.500",
        "sta,phase,time / A,S,2019/187 03:09:05.5",
        "sta,phase,time / A,S,2019:187:03:09:05.50",
        "sta,phase,time / A,S,20190706030905.5",
        "sta,phase,time / A,S,20190706030905500",
        "sta,phase,time / A,S,2019187030905.5",
        "sta,phase,time / A,S,2019 07 06 03 09 05.5",
        "sta,phase,time / A,S,1562382545.5",
        "sta,phase,time / A,S,1562382545500",
        "sta,phase,yr,mo,dy,hr,mn,sec / A,S,2019,7,6,3,9,5.5",
        "sta phase YYYY MM DD HH MI SS / A S 2019 07 06 03 09 05.50",
        "sta;phase;year;jday;hour;min;sec / A;S;2019;187;3;9;5,5",
        "sta,phase,year,doy,hour,minute,second,msec / A,S,2019,187,3,9,5,500",
        "sta,phase,date,hrmn,sec / A,S,20190706,309,5.5",
        "sta,phase,date,time / A,S,20190706,030905.5",
        "sta,phase,date,time,seconds / A,S,6 Jul 2019,3:09,5.5",
        "sta,phase,arrival_time,time / A,iS,2019-07-06T03:09:05.5,2019-07-06T03:09:01",
        "sta,time,Tp,Ts / A,2019-07-06T03:09:01,2019-07-06T03:09:03,2019-07-06T03:09:05.5",
        "sta,date,P pick,S pick / A,2019-07-06,03:09:03,03:09:05.5 / B,2019-07-06,03:09:04,",
    ],
)
def test_times(typed, text):
    picks, *_ = read_picks(typed(text), Inputs())
    assert [(pick.station, pick.phase, pick.time) for pick in picks] == [("A", "S", MOMENT)]


@pytest.mark.parametrize("time", ["2019-366T03:09:05", "43652.13", "190706030905", "12.5"])
def test_times_that_are_refused(typed, time):
    with pytest.raises(an.InputError, match=time):
        read_picks(typed(f"sta,phase,time / A,S,{time}"), Inputs())


@pytest.mark.parametrize(
    "text",
    [
        "sta,lat,lon / A,0°30'18\"S,70°15'W",
        "sta,lat,lon / A,-0:30:18,-70:15",
        "sta,lat,lon / A,S 0 30.3,W 70 15",
        "sta,lat,lon / A,0S30.3,70W15.0",
        "sta,lat,lon / A,0.505 S,70.25°W",
        "sta,lat,lon / A,-0d30m18s,-70d15m",
        "sta,Lat (°S),Longitude W / A,0.505,70.25",
        "sta,lat_d,lat_m,lat_s,lon_d,lon_m,lon_s / A,-0,30,18,-70,15,0",
        "sta,lat,N/S,lon,E/W / A,0.505,S,70.25,W",
        "sta,Lat,Min,Hem,Lon,Min,Hem / A,0,30.3,S,70,15,W",
        "kstnm,stla,stlo,evla,evlo / A,-0.505,-70.25,10,20",
        "id,longitude,latitude,elevation,x,y,z / XX.A.,-70.25,-0.505,0,12,7,-1",
    ],
)
def test_positions(typed, text):
    (sensor,) = read_stations(typed(text), Inputs())["A"]
    assert sensor.position == approx((-0.505, -70.25, np.nan, np.nan, 0), nan_ok=True)


@pytest.mark.parametrize(
    "text",
    [
        "depth,strike,dip / 50,N30W,70SW",
        "depth,strike,dip / 50,S 30 E,70 W",
        "depth,strike,dip,dip direction / 50,330,70,SW",
        "depth,strike,dip,side / 50,150,70,southwest",
        "depth,strike_rhr,dip / 50,150,70",
        "depth,Strike (LHR),dip / 50,330,70",
        "depth,strike,dip,azimuth / 50,330,70,240",
        "MD,dip_dir,dip / 50,S60W,70°",
        "Dip_APP,Azi_APP,Dip_TRU,Azi_TRU,Depth (m RKB) / 5,10,70,240,50",
        "True dip,True azimuth,Dip,Dip azimuth (apparent),depth / 70,240,5,10,50",
        "Depth (m TVD),Depth (m MD),dip,azimuth / 44,50,70,-120",
        "depth,azimuth,dip / 50,240 ± 5,70 +/- 2",
        "ft,deg,deg / depth,azimuth,dip / 164.04199,240,70",
        "# Depths are in feet / depth,azimuth,dip / 164.04199,240,70",
        "depth,azimuth,dip / # units: ft, deg, deg / 164.04199,240,70",
        "depth,azimuth,dip / 50,240,70 / Average,240,70 / SD,0,0 / n,1,1",
        "depth,azimuth,dip / 164.04199,240,70 / Note: depths in feet",
        "depth,azimuth,dip / 164.04199',240,70",
        "type,depth,azimuth,dip / bed,50,240,70 / Total,50,240,70",
        "depth,azimuth,dip,type / 50,240,70,bed / 50,240,70,mean",
    ],
)
def test_planes(typed, text):
    assert read_planes(typed(text), "picks", Inputs()).with_depths() == approx(
        np.array([[50, 240, 70]])
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("depth,strike,dip / 50,150,70", "right-hand rule"),
        ("depth,strike_rhr,dip,azi / 50,150,70,17", "azi is not at right angles"),
        ("depth,azimuth,apparent dip / 50,240,70", "apparent"),
        ("depth,azimuth,dip,TVD_ft / 50,240,70,48", "depth has no unit.*TVD_ft"),
        ("depth,unit,azimuth,dip / 50,ft,240,70", "the column unit names another"),
        ("depth,azimuth,dip,N/S (ft) / 50,240,70,3", "N/S"),
        ("# Water depth in ft: 300 / depth,azimuth,dip / 50,240,70", "speaks of feet"),
        ("KB 25 ft / depth,azimuth,dip / 50,240,70", "line 1 speaks of feet"),
        ("depth,azimuth,dip / 50,240,70 / #51,240,70", "#51"),
    ],
)
def test_doubtful_planes(typed, text, words):
    with doubt(words):
        found = read_planes(typed(text), "picks", Inputs()).with_depths()
    assert found == approx(np.array([[50, 240, 70]]))


def test_marks_are_missing_only_where_they_cannot_be_values(typed):
    text = "depth,azimuth,dip / -9999,-1,-1 / -1,999,#DIV/0! / 999,-999,*****"
    expected = [[np.nan, 359, np.nan], [-1, np.nan, np.nan], [999, np.nan, np.nan]]
    found = read_planes(typed(text), "picks", Inputs()).with_depths()
    np.testing.assert_array_equal(found, expected)


def test_stations_whose_codes_look_like_statistics(typed):
    text = "sta,lat,lon / ABC,1,2 / MIN,2,3 / MAX,3,4 / SD,4,5"
    assert list(read_stations(typed(text), Inputs())) == ["ABC", "MIN", "MAX", "SD"]


@pytest.mark.parametrize(
    "text",
    [
        "name,UTM_X,UTM_Y,elevation / A,40,30,-12",
        "name,E (m),N (m),depth / A,40,30,12",
        "name,offset,azimuth,TVD / A,50,53.130102,12",
        "name,north,east,depth,gain / A,30,40,12,24 / Total,30,40,12,24",
    ],
)
def test_points(typed, text):
    assert read_points(typed(text), "source", Inputs()).places == approx(np.array([[30, 40, 12]]))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,north,east,Tiefe / A,30,40,12", "Tiefe.*depth"),
        ("name,north,east,md / A,30,40,12", "md.*depth"),
        ("name,x,y,z / A,30,40,12", "x is taken as north"),
        ("name,offset,depth / A,30,12", "offset has no direction"),
        ("name,north,depth / A,0.35,0", "north has no unit"),
        ("name,easting,northing,z / A,30,40,12", "z is taken as down"),
    ],
)
def test_doubtful_points(typed, text, words):
    with doubt(words):
        read_points(typed(text), "source", Inputs())


@pytest.mark.parametrize(
    "text",
    [
        "shot,rec,wave,time (ms),error (ms) / Ö,R,P,81,2 / Ö,R,SV-SH,-1,2",
        "shot,rec,wave,t / Ö,R,P,81 ± 2 ms / Ö,R,SV-SH,-0.001±0.002",
        "shot,rec,P (ms),P err (ms),SV-SH (ms),SV-SH err (ms) / Ö,R,81,2,-1,2",
        "rec,wave,Ö (ms),Ö error (ms) / R,P,81,2 / R,SV-SH,-1,2",
    ],
)
def test_travel_times(typed, text):
    table = read_times(typed(unicodedata.normalize("NFD", text)), ["Ö"], Inputs())
    assert travel_times(table) == approx([0.081, -0.001])
    assert table["time_error"] == approx([0.002, 0.002])
    assert (table["source"], table["wave"]) == (["Ö", "Ö"], ["P", "SV-SH"])


def test_minus_one_is_no_pick(typed):
    table = read_times(typed("shot,rec,wave,t_ms / A,R,P,-1 / A,R,SH,9"), ["A"], Inputs())
    assert travel_times(table) == approx([np.nan, 0.009], nan_ok=True)


@pytest.mark.parametrize(
    "text",
    [
        "depth,shot,ratio,error (%) / 90,1,2,10 / 90,12,0.5,20",
        "depth,shot,ratio / 90,1,2 ± 10% / 90,12,0.5 ± 0.1",
        "depth,Shot 1,Shot 1 error,Shot 12,Shot 12 error / 90,2,0.2,0.5,0.1",
        "depth,ratio_1,ratio_12,error_1,error_12 / 90,2,0.5,0.2,0.1",
    ],
)
def test_ratios(typed, text):
    table = read_ratios(typed(text), ["1", "12"], Inputs())
    assert table["shot"] == ["1", "12"]
    assert [*table["ratio"], *table["ratio_error"]] == approx([2, 0.5, 0.2, 0.1])


def test_offsets_that_look_like_kilometres(typed):
    with doubt("offset has no unit"):
        read_shots(typed("shot,offset,azimuth / 1,0.3,N10E"), Inputs())


def test_a_bare_event_depth_needs_its_program(typed):
    with pytest.raises(an.InputError, match="depth needs its unit"):
        read_events(typed("id,lat,lon,depth / a,1,2,3"), Inputs())
    assert read_events(typed("kevnm,evla,evlo,evdp / a,1,2,3"), Inputs())["a"].position.down == 3000


def test_a_row_of_data_is_not_taken_for_the_header(typed):
    with pytest.raises(an.InputError, match="no column event.*line 1"):
        read_events(typed("nummer,type,lat,lon / 7,earthquake,1,2"), Inputs())


def test_cells_that_contradict_their_column(typed):
    with pytest.raises(an.InputError, match="9.5F"):
        read_events(typed("id,lat,lon,depth_km / a,1,2,9.5F"), Inputs())
    with pytest.raises(an.InputError, match="side is not where azimuth points"):
        read_planes(typed("depth,dip,azimuth / 9,65SE,40"), "picks", Inputs())
    with pytest.raises(an.InputError, match="dB"):
        read_ratios(typed("depth,shot,ratio (dB) / 9,1,-8"), ["1"], Inputs())["ratio"]


def test_a_length_beside_a_diameter(typed):
    with doubt("length_mm is not used"):
        an.io.read_cores(typed(cores("trend,plunge,time_us,length_mm,diameter_mm", "16,50,25")))


def test_grades_in_words(typed):
    header = "phi,dt,baz,inc,quality"
    table = read_table(typed(f"{header} / 1,1,1,1,Good / 1,1,1,1,poor / 1,1,1,1,so-so"), SPLITTING)
    with doubt("SO-SO"):
        assert grades(table).tolist() == ["A", "D", ""]
    assert grades(read_table(typed(f"{header} / 1,1,1,1,0.9"), SPLITTING)).tolist() == ["A"]


def cores(header, cells):
    return " / ".join([header, *(f"{30 * i},{10 * i},{cells}" for i in range(6))])


@pytest.mark.parametrize(
    "header",
    [
        "trend,plunge,Vp 10 MPa (km/s),Vp 0.5 kbar (km/s)",
        "azimuth,dip,vp_km_s_10MPa,vp_km_s_50MPa",
        "dec,inc,Vp (km/s) at 10 MPa,Vp (km/s) at 50 MPa",
    ],
)
def test_a_column_for_each_pressure(typed, header):
    found = an.io.read_cores(typed(cores(header, "3,4")))
    assert found["pressure_pa"].tolist() == [1e7] * 6 + [5e7] * 6
    assert found["velocity_m_s"].tolist() == [3000] * 6 + [4000] * 6
    assert found["z"][3] == approx(0.5)


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("trend,Neigung,vp,porosity", "Neigung.*plunge"),
        ("trend,plunge,vp,Last (bar)", r"Last \(bar\).*pressure"),
        ("azimuth,inclination,vp,porosity", "from the core's axis"),
    ],
)
def test_doubtful_cores(typed, header, words):
    with doubt(words):
        an.io.read_cores(typed(cores(header, "3000,50")))


def test_named_columns(typed):
    path = typed("Teufe;Neigung (rad);Azi;Azi / 100;0;10;20 / 1100;0,5;10;20")
    columns = ["depth_ft=teufe", "survey:inc=Neigung", "azimuth=Azi:2"]
    with doubt("Azi has no unit"):
        found = an.io.read_survey(path, columns=columns)
    assert found.iloc[1, :3].tolist() == approx([335.28, np.degrees(0.5), 20])


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"depth": "Tiefe"}, "has Tiefe"),
        ({"pressure": "md"}, "the role pressure"),
        ({"log:depth": "md"}, "no input log"),
        ({"sheet": "Raw"}, "has Raw"),
        (["depth"], "ROLE=NAME"),
        (7, "ROLE=NAME"),
    ],
)
def test_a_naming_that_changes_nothing_is_refused(typed, columns, words):
    with pytest.raises(an.InputError, match=words):
        an.io.read_survey(typed("md,inc,azi / 0,0,0"), columns=columns)


@pytest.mark.parametrize(
    ("text", "vertical"),
    [
        ("md,inc,azi,tvd / 1000,60,0,700 / 1200,60,0,800", [700, 800]),
        ("remark,md,inc,azi / top,0,0,0 / Total Depth,90,0,0", [0, 90]),
        ("md,inc,azi / 20,60,0 / 220,60,0", [10, 110]),
        ("md,inc,azi,TVDSS (m) / 100,0,0,40 / 200,0,0,140", [100, 200]),
    ],
)
def test_where_a_survey_starts(typed, text, vertical):
    assert an.io.read_survey(typed(text))["vertical_depth_m"].tolist() == approx(vertical)


def test_a_survey_that_starts_deep_and_inclined_is_doubted(typed):
    with doubt("starts at 1000 m and 60°"):
        found = an.io.read_survey(typed("md,inc,azi / 1000,60,0"))
    assert found["vertical_depth_m"][0] == approx(1000 * np.sin(np.pi / 3) / (np.pi / 3))


def test_two_wells_are_refused(typed):
    with pytest.raises(an.InputError, match="line 3: well B follows well A"):
        an.io.read_survey(typed("Well name,md,inc,azi / A,0,0,0 / B,9,0,0"))


@pytest.mark.parametrize(
    ("name", "last"),
    [("testdata-survey.csv", "TVD_mRF"), ("Well_Surveys_Projected_to_TD.csv", None)],
)
def test_real_surveys_draw_no_warning(reference, name, last):
    path = reference / "wells" / name
    theirs = pd.read_csv(path)[last] if last else pd.read_csv(path, header=4)["TVD[m]"].dropna()
    assert an.io.read_survey(path)["vertical_depth_m"].max() == approx(theirs.max(), abs=0.1)
