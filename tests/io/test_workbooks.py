"""Workbooks as openpyxl writes them."""

import openpyxl
import pytest
from pytest import approx

import anisotropy as an
from anisotropy.io._account import Inputs
from anisotropy.io._tables.points import read_points

HEADER = ["trend", "plunge", "vp"]
SURVEY = ["md", "inc", "azi"]


def readings(speed):
    return [[30 * i, 10 * i, speed] for i in range(6)]


@pytest.fixture
def saved(tmp_path):
    def save(sheets, change=lambda book: None):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        change(book)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def test_a_sheet_for_each_specimen_among_notes_and_hidden_ones(saved):
    sheets = {
        "Key": [["vp", "the P wave's velocity"], ["trend", "from north"]],
        "scrap": [HEADER, *readings(1000)],
        "K1": [HEADER, *readings(3000)],
        "K2": [["Second core"], HEADER, *readings(4000)],
    }
    path = saved(sheets, lambda book: setattr(book["scrap"], "sheet_state", "hidden"))
    found = an.io.read_cores(path).groupby("specimen")["velocity_m_s"].sum()
    assert found.to_dict() == {"K1": 18000, "K2": 24000}


def test_a_sheet_for_each_pressure(saved):
    path = saved({"5 MPa": [HEADER, *readings(3000)], "1 kbar": [HEADER, *readings(4000)]})
    assert an.io.read_cores(path)["pressure_pa"].unique().tolist() == [5e6, 1e8]


def test_sheets_that_are_parts_of_one_list(saved):
    path = saved({"Upper": [SURVEY, [0, 0, 0], [50, 0, 0]], "Lower": [SURVEY, [90, 0, 0]]})
    assert an.io.read_survey(path)["depth_m"].tolist() == [0, 50, 90]


def test_sheets_that_overlap_are_not_joined(saved):
    path = saved({"A": [SURVEY, [0, 0, 0], [50, 0, 0]], "B": [SURVEY, [0, 0, 0], [90, 0, 0]]})
    with pytest.warns(an.AnisotropyWarning, match="sheet B may be another version"):
        assert an.io.read_survey(path)["depth_m"].tolist() == [0, 50]
    assert an.io.read_survey(path, columns={"sheet": "b"})["depth_m"].tolist() == [0, 90]


def test_two_tables_in_one_workbook(saved):
    header = ["name", "depth"]
    path = saved({"Sources": [header, ["S", 0]], "Receivers": [header, ["R", 9]]})
    assert read_points(path, "receiver", Inputs()).names == ["R"]


def test_cells_are_read_as_they_are_shown(saved):
    def change(book):
        book["log"]["C2"].number_format = "0.0%"
        book["cores"]["A2"].number_format = "0000"
        book["cores"].merge_cells("A2:A7")

    rows = [[12 if i == 0 else None, *row] for i, row in enumerate(readings(3000))]
    rows += [["#2", *row] for row in readings(3000)]
    log = [["depth", "fast", "anisotropy"], [10, 30, 0.045]]
    path = saved({"log": log, "cores": [["sample", *HEADER], *rows]}, change)
    assert an.io.read_log(path)["anisotropy_percent"].tolist() == approx([4.5])
    assert an.io.read_cores(path)["specimen"].tolist() == ["0012"] * 6 + ["#2"] * 6


def test_a_formula_with_no_value_matters_only_where_it_is_used(saved):
    path = saved({"A": [[*SURVEY, "remark"], [0, 0, 0, "=1+1"], ["=A2+30", 0, 0]]})
    with pytest.raises(an.InputError, match="sheet A, line 3: md holds a formula"):
        an.io.read_survey(path)
    assert len(an.io.read_survey(saved({"A": [[*SURVEY, "remark"], [0, 0, 0, "=1+1"]]}))) == 1
