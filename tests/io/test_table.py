import datetime

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from anisotropy.io._tables.layout import Layout
from anisotropy.io._tables.reader import read_table

LAYOUT = Layout(name="picks", required="station measured_depth", optional="pick_time date")
PLAIN = "station,depth,time\nNA,304.8,2024-01-02T03:04:05.25Z\n0012,1524,2024-01-22T03:04:05Z\n"
TIMES = [1704164645_250000000, 1705892645_000000000]
FORMS = [
    PLAIN,
    PLAIN.replace("\n", "\r"),
    PLAIN.replace(",", "\t").replace("\n", "\r\n"),
    PLAIN.replace(",", "   ").replace("T", " ").replace("Z", ""),
    PLAIN.replace(",", ";").replace(".", ","),
    "Survey of station depths, 2024\n# by time\n\n" + PLAIN.replace("\n", "\n,,\n"),
    "#" + PLAIN.upper().replace(",", " | "),
    PLAIN.replace("time\n", "time\n,(km),UTC\n")
    .replace("304.8", "0.3048")
    .replace("1524", "1.524"),
    PLAIN.replace("depth", "Measured Depth ( ft )")
    .replace("304.8", "1000")
    .replace("1524", '"5,000.0"'),
    PLAIN.replace("depth", "MD_km").replace("304.8", ".3048").replace("1524", "1524e-3"),
    PLAIN.replace("T03", "T05").replace("Z", "+02:00"),
    PLAIN.replace("2024-01-02T", "02/01/2024 ").replace("2024-01-22T", "22/01/2024 "),
    PLAIN.replace("time", "date,time").replace("T", ","),
]


def whole(path):
    table = read_table(path, LAYOUT)
    keys = {"station": "station", "depth": "measured_depth", "time": "pick_time"}
    return {name: table[key] for name, key in keys.items()}


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "t").write_bytes(text.encode(encoding))
    return whole(tmp_path / "t")


def assert_plain(table):
    assert (table["station"], table["time"]) == (["NA", "0012"], TIMES)
    np.testing.assert_allclose(table["depth"], [304.8, 1524])


@pytest.mark.parametrize("text", FORMS)
def test_forms(tmp_path, text):
    assert_plain(read(tmp_path, text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, encoding):
    assert read(tmp_path, PLAIN.replace("NA", "Büß€"), encoding)["station"][0] == "Büß€"


def test_xlsx(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["A first sheet of notes"])
    sheet = book.create_sheet()
    sheet.append(["Station", "Depth [m]", "Time"])
    sheet.append(["NA", 304.8, datetime.datetime(2024, 1, 2, 3, 4, 5, 250000)])
    sheet.append(["0012", 1524, "2024-01-22 03:04:05"])
    book.save(tmp_path / "t.xlsx")
    assert_plain(whole(tmp_path / "t.xlsx"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("station,depth\n", "no rows"),
        ("station,height\nA,1\n", "no column depth"),
        ("station,depth,Depth\nA,1,2\n", "two columns"),
        ("station,depth\nA,1,5\n", "line 2 has 3 cells"),
        ("station depth time\nA 1\n", "line 2 has 2 cells"),
        ("station,depth\nA,1\nB,deep\n", "line 3: in depth, 'deep' is not a number"),
        ("station\tdepth\nA\t1,234\n", "decimal mark or a thousands"),
        ("station;depth\nA;1,5\nB;1.234\n", "decimal mark or a thousands"),
        ("station;depth\nA;850\nB;1.050\n", "decimal mark or a thousands"),
        ("station,depth (s)\nA,1\n", "not a unit of length"),
        ("station,depth,time\nA,1,01/02/2024 10:00:00\n", "day-first or month-first"),
        ("station,depth,time\nA,1,2024-01-02\n", "time of day"),
        ("station,depth,time (local)\nA,1,2024-01-02 10:00:00\n", "UTC"),
    ],
)
def test_refusals(tmp_path, text, words):
    with pytest.raises(ValueError, match=words):
        read(tmp_path, text)


@pytest.mark.filterwarnings("ignore::anisotropy.AnisotropyWarning")
@settings(max_examples=400)
@given(
    st.sampled_from(FORMS),
    st.integers(0, 90),
    st.integers(0, 5),
    st.binary(max_size=6) | st.text(',;"\n\t .-e19(', max_size=6).map(str.encode),
)
def test_damage_gives_a_table_or_a_message_that_names_the_file(tmp_path, text, at, lost, added):
    path = tmp_path / "damaged"
    path.write_bytes(text.encode()[:at] + added + text.encode()[at + lost :])
    try:
        table = whole(path)
    except ValueError as error:
        assert "damaged" in str(error)
    else:
        assert len(table["depth"]) == len(table["station"]) > 0
