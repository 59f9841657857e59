"""A well's inputs that leave SHmax in doubt get a warning, and sound ones get none."""

import numpy as np
import pandas as pd
import pytest

import anisotropy as an
from anisotropy.examples._safod import FREQUENCIES, dipole_waveforms
from anisotropy.io._formats.dlis_writer import write_dlis
from chance import generator

DEPTHS = np.arange(600.5, 1000)


def log(fast=20.0, **more):
    return pd.DataFrame({"depth_m": DEPTHS, "fast_deg": generator(0).normal(fast, 3, 400)} | more)


def beds(top, bottom):
    depths = np.linspace(top, bottom, 40)
    return pd.DataFrame({"depth_m": depths, "dip_direction": 10, "dip": 40, "type": "bed"})


def shmax(*inputs, **options):
    return an.jobs.borehole(*inputs, **options).tables["stress"]["stress_azimuth_deg"][0]


def test_a_sound_well_gets_no_warning():
    survey = pd.DataFrame({"md_m": [0, 1100], "inclination": 0, "azimuth": 0})
    found = shmax(log(hole_inclination=0.4), survey=survey, picks=beds(600, 1000))
    assert found == pytest.approx(20, abs=0.5)


def test_a_second_steady_direction_is_named():
    with pytest.warns(an.AnisotropyWarning, match="24 intervals follow it, but 16 .* on -40°"):
        assert shmax(log(np.where(DEPTHS < 840, 20, -40))) == pytest.approx(20, abs=0.5)


def test_a_stress_that_turns_with_depth_is_named():
    with pytest.warns(an.AnisotropyWarning, match="from 20° to 42°"):
        shmax(log(np.where(DEPTHS < 800, 20, 42)))


def test_a_well_that_the_beds_explain_has_no_shmax():
    # Beds that dip toward 10° make waves that move toward -80° fast.
    picks = pd.concat(5 * [beds(600, 1000)])
    report = an.jobs.borehole(log(-80), picks=picks)
    assert set(report.tables["intervals"]["verdict"]) == {"ambiguous"}
    assert any("--stress-azimuth" in note for note in report.notes)


def test_a_gap_in_the_picks_is_named():
    with pytest.warns(an.AnisotropyWarning, match="have none near"):
        shmax(log(), picks=pd.concat([beds(600, 620), beds(980, 1000)]))


def test_directions_that_change_with_each_interval_are_named():
    with pytest.warns(an.AnisotropyWarning, match="its error does not hold"):
        shmax(log(np.repeat(generator(1).uniform(-90, 90, 40), 10)))


@pytest.mark.parametrize(
    ("span", "words"), [((600, 700), "29 of the 40 stress"), ((1970, 3280), "wholly outside")]
)
def test_intervals_beyond_the_picks_are_named(span, words):
    with pytest.warns(an.AnisotropyWarning, match=words):
        shmax(log(), picks=beds(*span))


def test_a_depth_with_no_unit_is_doubted_beside_feet():
    in_feet = log().assign(depth_ft=DEPTHS / 0.3048).drop(columns="depth_m")
    survey = pd.DataFrame({"md": [0, 3500], "inclination": 0, "azimuth": 0})
    with pytest.warns(an.AnisotropyWarning, match="md has no unit"):
        shmax(in_feet, survey=survey)


def test_a_log_and_a_survey_that_disagree_are_named():
    survey = pd.DataFrame({"md_m": [0, 1100], "inclination": 30, "azimuth": 80})
    with pytest.warns(an.AnisotropyWarning, match="by about 30°"):
        shmax(log(hole_inclination=0.0), survey=survey)


def waveforms(angle):
    fast = np.full((24, len(FREQUENCIES)), 3.3e-4)
    return dipole_waveforms(fast, 1.06 * fast, np.full(24, angle), 3000, generator(0)).astype("f4")


def test_a_deviated_hole_is_read_from_dev_and_daz(tmp_path):
    angles = {"RB": np.full(24, 10.0), "DEV": np.full(24, 60.0), "DAZ": np.full(24, 5.0)}
    write_dlis(tmp_path / "a.dlis", DEPTHS[:24], {"PWFX": waveforms(20.0)} | angles)
    table = an.jobs.sonic(tmp_path / "a.dlis").tables["sonic"]
    expected = 5 + np.degrees(np.arctan(np.tan(np.radians(30)) / 0.5))
    assert table["fast_deg"].median() == pytest.approx(expected, abs=2)


def test_an_order_that_cannot_apply_is_named(tmp_path):
    parts = waveforms(20.0).reshape(24, 4, -1)
    channels = {f"T{name}WV": parts[:, i] for i, name in enumerate(["XX", "XY", "YX", "YY"])}
    write_dlis(tmp_path / "a.dlis", DEPTHS[:24], channels | {"P1AZ": np.zeros(24)})
    with pytest.warns(an.AnisotropyWarning, match="--order has no effect"):
        table = an.jobs.sonic(tmp_path / "a.dlis", order="yy,yx,xy,xx").tables["sonic"]
    assert table["fast_deg"].median() == pytest.approx(20, abs=2)


def test_a_file_whose_depths_mostly_fail_is_named(tmp_path):
    write_dlis(tmp_path / "a.dlis", DEPTHS[:24], {"PWFX": waveforms(20.0), "P1AZ": np.zeros(24)})
    with pytest.warns(an.AnisotropyWarning, match="most depths"):
        an.jobs.sonic(tmp_path / "a.dlis", order="xx,yy,xy,yx")
