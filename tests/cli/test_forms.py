"""Every table of every command, saved as users save them, gives the same results."""

import csv
import io
import re
import shutil

import openpyxl
import pandas as pd
import pytest

import anisotropy as an
import cases

TABLES = [
    (name, word) for name, line in cases.COMMANDS.items() for word in line.split() if ".csv" in word
]
NAMES = "event", "station", "specimen", "source", "receiver", "shot"
UNIT = re.compile(r"(.+?)_(m_s|kg_m3|m|km|ms|deg|mpa|percent)")


def joined(rows, mark=",", end="\n"):
    return end.join(mark.join(row) for row in rows) + end


def parted(title):
    found = UNIT.fullmatch(title)
    return (found[1], found[2].replace("_", "/")) if found else (title, "")


def numbers(rows, change):
    """Changes each number, given its column's title."""

    def cell(title, text):
        return (
            change(title, text) if title not in NAMES and re.fullmatch(r"[-\d.]+", text) else text
        )

    return [
        rows[0],
        *([cell(*pair) for pair in zip(rows[0], row, strict=True)] for row in rows[1:]),
    ]


def workbook(rows):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in [["Field season"], [], *numbers(rows, lambda _, text: float(text))]:
        book.active.append(row)
    book.save(saved)
    return saved.getvalue()


def in_feet(rows):
    def is_length(title):
        return title.endswith("_m")

    rows = numbers(rows, lambda title, x: repr(float(x) / 0.3048) if is_length(title) else x)
    return [[f"{t[:-2]} ( ft )" if is_length(t) else t for t in rows[0]], *rows[1:]]


def past_north(title, text):
    return (
        repr(float(text) + 360) if re.match("azimuth|back_az|dip_dir|trend|fast", title) else text
    )


def with_offset(text):
    return re.sub(r"T12(:\d\d:[\d.]+)Z", r" 14\1+02:00", text)


FORMS = {
    "semicolons": lambda rows: joined(
        numbers(rows, lambda _, x: f"{float(x):.4f}".replace(".", ",")), ";"
    ).encode(),
    "tabs in UTF-16": lambda rows: joined(rows, "\t", "\r\n").encode("utf-16"),
    "spaces": lambda rows: joined(rows, "   ").encode(),
    "a BOM and an offset": lambda rows: with_offset(joined(rows)).encode("utf-8-sig"),
    "titles in Windows-1252": lambda rows: (
        "Relevé de terrain\n# second run\n\n" + joined(rows, end="\n\n")
    ).encode("cp1252"),
    "a row of units": lambda rows: joined(
        [*zip(*(parted(title) for title in rows[0]), strict=True), *rows[1:]]
    ).encode(),
    "capitals and feet": lambda rows: joined(
        [[title.upper() for title in in_feet(rows)[0]], *in_feet(rows)[1:]]
    ).encode(),
    "azimuths past 360": lambda rows: joined(numbers(rows, past_north)).encode(),
    "xlsx": workbook,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", dict(TABLES))
def test_the_same_results(name, form, inputs, outputs, tmp_path):
    folder = shutil.copytree(inputs, tmp_path / "in")
    for table in (table for command, table in TABLES if command == name):
        rows = list(csv.reader((inputs / table).read_text().splitlines()))
        (folder / table).write_bytes(FORMS[form](rows))
    status, printed = cases.run(name, folder, tmp_path / "out")
    assert status == 0, printed
    for path in outputs(name).glob("*.csv"):
        both = (an.io.read_results(each) for each in (path, tmp_path / "out" / path.name))
        pd.testing.assert_frame_equal(*both, check_dtype=False, rtol=1e-4, atol=1e-6, obj=path.name)


@pytest.mark.parametrize(
    ("name", "result", "column"),
    [
        ("split", "splitting", "event"),
        ("fabric", "fabric", "specimen"),
        ("rays", "times", "source"),
        ("tubewave", "ratios", "shot"),
    ],
)
def test_names_stay_text(name, result, column, inputs, tmp_path):
    odd, folder = "=../../$\\frac$", shutil.copytree(inputs, tmp_path / "in")
    for path in folder.glob("*.csv"):
        path.write_text(
            re.sub(r"(?m)(^|,)(0012|0001),", lambda m: f"{m[1]}{odd},", path.read_text())
        )
    out = tmp_path / "a" / "b" / "out"
    more = ["--record-figures"] * (name == "fabric")
    status, printed = cases.run(name, folder, out, "--figures", *more)
    assert status == 0, printed
    assert odd in an.io.read_results(out / f"{result}.csv")[column].tolist()
    assert not any(re.search(r"(?m)(^|,)=", path.read_text()) for path in out.glob("*.csv"))
    assert all(out in path.parents for path in (tmp_path / "a").rglob("*.*"))
