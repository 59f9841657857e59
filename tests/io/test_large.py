"""The compiled loops of the table reader, against Python's own, and tables that need them."""

import csv
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import anisotropy as an
from anisotropy import _core
from anisotropy.io._account import Inputs
from anisotropy.io._tables.layout import Layout
from anisotropy.io._tables.reader import read_table
from chance import generator

LAYOUT = Layout(name="picks", required="station measured_depth pick_time")


@settings(max_examples=500)
@given(st.lists(st.text('ab1,," \t', max_size=8), min_size=1, max_size=3), st.integers(1, 3))
def test_cutting_agrees_with_the_csv_module_or_declines(lines, width):
    text = "\n".join(lines) + "\n"
    if width <= len(text) and (columns := _core.cut_columns(text, ",", width)):
        rows = [row or [""] for row in csv.reader(lines, skipinitialspace=True)]
        expected = [[cell.strip() for cell in column] for column in zip(*rows, strict=True)]
        assert [_core.split_cells(column) for column in columns] == expected


def test_cutting_at_blanks_and_at_quotes():
    assert _core.cut_columns(" a \t1 \nbc 2\n", " ", 2) == ["a\0bc\0", "1\x002\0"]
    assert _core.cut_columns('"a,b",1\n', ",", 2) == ["a,b\0", "1\0"]
    assert _core.cut_columns("a 1 2\nb\n", " ", 2) == []


@settings(max_examples=500)
@given(st.lists(st.text("0123456789.-+eE", max_size=20) | st.floats().map(repr), max_size=4))
def test_numbers_are_pythons_to_the_last_bit(cells):
    found = _core.read_numbers("".join(cell + "\0" for cell in cells).encode(), ".")
    for cell, value in zip(cells, found, strict=True):
        if not cell:
            assert np.isnan(value)
        elif value != np.inf:
            assert (value, np.signbit(value)) == (float(cell), cell[0] == "-")
        else:
            assert not re.fullmatch(r"[-+]?\d{1,7}(\.\d{0,7})?", cell)


@pytest.mark.parametrize(
    "options", [{}, {"sep": ";", "decimal": ","}, {"sep": " "}, {"quoting": 1}]
)
def test_odd_rows_deep_in_a_large_table(tmp_path, options):
    count = 12000
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.arange(count) * 1001, "ms")
    depths = generator(0).uniform(0, 900, count)
    frame = pd.DataFrame({"station": [f"S{i % 7}" for i in range(count)], "depth": depths})
    frame["time"] = times.strftime("%Y-%m-%dT%H:%M:%S.%fZ")
    frame.loc[7000, "depth"] = np.nan
    lines = frame.to_csv(index=False, na_rep="NA", **options).splitlines()
    mark = options.get("sep", ",")
    lines[9000:9000] = [mark.join(["Mean", "450", "-"])]
    lines[5000:5000] = ["# a remark", "", lines[0]]
    (tmp_path / "t").write_text("\n".join(lines))
    table = read_table(tmp_path / "t", LAYOUT, inputs := Inputs())
    np.testing.assert_array_equal(table["measured_depth"], frame["depth"])
    assert table["station"] == frame["station"].tolist()
    assert table["pick_time"] == times.as_unit("ns").asi8.tolist()
    assert [row["line"] for row in inputs.plain()[0]["skipped"]] == [5001, 5003, 9004]
    lines[11000] = mark.join(["S1", "deep", "-"])
    (tmp_path / "t").write_text("\n".join(lines))
    with pytest.raises(an.InputError, match="line 11001: in depth, 'deep'"):
        read_table(tmp_path / "t", LAYOUT)["measured_depth"]
