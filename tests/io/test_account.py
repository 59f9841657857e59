"""The account of the inputs, on the terminal, in the settings file and in the report."""

import json

import pandas as pd
import pytest

import anisotropy as an
import cases

PICKS = "Well 7\nMD (ft),Azimuth,Dip,Aperture\n100,150,65,2\n110,-999,40,5\nMean,150,52,3\n"


def test_the_account_is_whole(tmp_path, command):
    (tmp_path / "dips.csv").write_text(PICKS)
    printed = command(
        "borehole --no-figures --picks", tmp_path / "dips.csv", "--out", tmp_path / "o"
    )
    assert "MD (ft) as depth in ft" in printed
    assert "ignored Aperture; skipped line 5 (Mean" in printed
    (stored,) = json.loads((tmp_path / "o/settings.json").read_text())["account"]
    assert [stored] == an.jobs.borehole(picks=tmp_path / "dips.csv").inputs
    assert [tuple(each.values()) for each in stored["columns"]] == [
        ("depth", "MD (ft)", "ft"),
        ("dip_direction", "Azimuth", "deg"),
        ("dip", "Dip", "deg"),
    ]
    assert (stored["header_line"], stored["rows"], stored["ignored"]) == (2, 2, ["Aperture"])
    assert [row["reason"] for row in stored["skipped"]] == ["title", "statistic"]
    assert stored["defaults"] == {"type": "bed"}
    assert stored["notes"] == ["-999 in Azimuth is taken as missing"]


@pytest.mark.parametrize("name", cases.COMMANDS)
def test_every_command_accounts_for_its_files(name, inputs, outputs):
    stored = json.loads((outputs(name) / "settings.json").read_text())["account"]
    given = {word for word in cases.COMMANDS[name].split() if "." in word and not word[0].isdigit()}
    assert {each["source"] for each in stored} == {str(inputs / word) for word in given}
    assert [each["warnings"] for each in stored if each["warnings"]] == []


@pytest.mark.parametrize("name", cases.COMMANDS)
def test_every_command_refuses_a_slip_before_it_writes(name, inputs, tmp_path):
    status, printed = cases.run(name, inputs, tmp_path / "out", "--column", "dpeth=depth")
    assert (status, "no input has the role dpeth" in printed) == (2, True)
    assert not (tmp_path / "out").exists()


def test_a_name_like_a_comment_is_written_so_that_it_comes_back(tmp_path):
    table = pd.DataFrame({"sample": "#1", "trend": range(0, 180, 20), "plunge": 0, "vp": 3000})
    an.jobs.fabric(table, out=tmp_path, figures=False)
    assert set(an.io.read_cores(tmp_path / "readings.csv")["specimen"]) == {"#1"}
    assert set(an.io.read_results(tmp_path / "readings.csv")["specimen"]) == {"#1"}
