"""LAS files by their standard, and DLIS files as dliswriter makes them."""

import contextlib
import io

import dliswriter
import lasio
import numpy as np
import pytest
from pytest import approx

import anisotropy as an
from anisotropy.examples._safod import FREQUENCIES, dipole_waveforms
from anisotropy.io._tables.layout import Layout
from anisotropy.io._tables.reader import read_table
from chance import generator


@pytest.fixture
def las(tmp_path):
    def write(curves, rows, wrap="NO"):
        lines = [
            "~V",
            "VERS. 2.0 :",
            f"WRAP. {wrap} :",
            "~W",
            "STRT.FT 100 :",
            "NULL. -888 :",
            "~C",
        ]
        lines += [*(f"{curve} :" for curve in curves.split()), "~A", *rows.split(" / ")]
        (tmp_path / "a.las").write_text("\n".join(lines) + "\n")
        return tmp_path / "a.las"

    return write


@pytest.mark.parametrize(
    ("curves", "rows", "wrap"),
    [
        ("DEPT. FACR.DEG", "100 30 / 200 -888", "NO"),
        ("DEPT.F FACR.DEG", "100 30,0 / 200 *****", "NO"),
        ("DEPT.F GR. FACR.DEG", "100 / 5 30 / 200 / 5 / -888", "YES"),
        ("DEPT.F ZONE. FACR.DEG", '100 "upper shale" 30 / 200 sand -888', "NO"),
        ("DEPT.F FACR.DEG FACR.DEG", "100 30 30 / 200 -888 -888", "NO"),
        ("DEPT.F GR. FACR.DEG", "100 5.00 30 / 200 5.00-888.00", "NO"),
    ],
)
def test_las_forms(las, curves, rows, wrap):
    found = an.io.read_log(las(curves, rows, wrap)).to_numpy()
    np.testing.assert_allclose(found, [[30.48, 30], [60.96, np.nan]])


@pytest.mark.parametrize(
    "rows", ["100 7 5 30 / 200 7 5 30 / 300 7 5 30", "100 30 / 200 30 / 300 30"]
)
def test_las_rows_that_would_shift_the_curves(las, rows):
    with pytest.raises(an.InputError, match=r"line 12: \d values stand under 3 curves"):
        an.io.read_log(las("DEPT.F GR. FACR.DEG", rows))


def test_a_curve_that_is_given_twice_must_be_chosen(las):
    path = las("DEPT.F FACR.DEG FACR.DEG", "100 30 50")
    with pytest.raises(an.InputError, match="two columns"):
        an.io.read_log(path)
    assert an.io.read_log(path, columns={"fast": "FACR:2"})["fast_deg"][0] == 50


@pytest.mark.filterwarnings("ignore::anisotropy.AnisotropyWarning")
@pytest.mark.parametrize(
    ("name", "metres"),
    [
        ("autodepthindex_point_one_inch", 0.00254),
        ("comma_decimal_mark", 1),
        ("encodings_utf16lebom", 1),
        ("null_policy_9999", 1),
        ("sample_2.0_wrapped", 1),
    ],
)
def test_lasios_own_files(reference, name, metres):
    path = reference / f"formats/{name}.las"
    table = read_table(path, Layout(name="log", required="measured_depth"))
    assert table["measured_depth"] == approx(
        metres * lasio.read(path, encoding="utf-16" if "16" in name else None).index
    )


def waveforms(depths, tool):
    """A fast direction of 40°, under a tool at these azimuths."""
    fast = np.full((len(depths), len(FREQUENCIES)), 1 / 2600)
    waves = dipole_waveforms(fast, 1.05 * fast, 40 - np.array(tool), 3500, generator(0))
    return {"TDEP": (depths, "m"), "PWFX": (waves.reshape(len(depths), -1), None)}


def write_dlis(path, *passes):
    file = dliswriter.DLISFile()
    for number, frames in enumerate(passes, 1):
        own = {"set_name": f"RUN{number}"}
        logical = file.add_logical_file(fh_id=f"RUN{number}", fh_sequence_number=number)
        logical.add_origin("ORIGIN", **own)
        for index, frame in enumerate(frames):
            channels = [
                logical.add_channel(
                    name,
                    data=np.array(data, float),
                    units=unit,
                    dataset_name=f"{name}{number}{index}",
                    **own,
                )
                for name, (data, unit) in frame.items()
            ]
            logical.add_frame(f"F{number}{index}", channels, index_type="BOREHOLE-DEPTH", **own)
    with contextlib.redirect_stderr(io.StringIO()):
        file.write(path, output_chunk_size=2**20)
    return path


def test_every_pass_is_logged(tmp_path):
    def run(depths, tool):
        return [waveforms(depths, tool) | {"P1AZ": (tool, "deg")}]

    path = write_dlis(
        tmp_path / "a.dlis", run([12.5, 11.5], [0, 5]), run([10, 11, 12], [70, 80, 90])
    )
    report = an.jobs.sonic(path)
    log = report.tables["sonic"]
    assert log["fast_deg"].tolist() == approx([40] * 5, abs=2)
    assert log[["depth_m", "pass"]][log["repeat"]].to_numpy().tolist() == [[11.5, 1]]
    written = lasio.read(report.texts["sonic.las"])
    assert (written.index.tolist(), written.well["STEP"].value) == ([10, 11, 12, 12.5], 0)
    assert sorted(an.io.read_dipoles(path).depth) == [10, 11, 12, 12.5]


def test_orientation_from_another_frame_turns_through_north(tmp_path):
    orientation = {"TDEP": ([13, 11, 9, 7], "m"), "P1AZ": ([-999, 100, 3500, 3300], "0.1 dxg")}
    path = write_dlis(tmp_path / "a.dlis", [waveforms([8, 10, 11, 12, 20], [0] * 5), orientation])
    with pytest.raises(an.InputError, match="0.1 dxg"):
        an.io.read_dipoles(path)
    path.write_bytes(path.read_bytes().replace(b"0.1 dxg", b"0.1   \xb0"))
    found = (an.io.read_dipoles(path).orientation["pad_azimuth"] + 180) % 360 - 180
    assert found == approx([-20, 0, 10, np.nan, np.nan], abs=1e-9, nan_ok=True)


def test_las_3_with_commas(las):
    path = las("DEPT.F FACR.DEG", "100,30 / 200,40")
    path.write_text(path.read_text().replace("VERS. 2.0 :", "VERS. 3.0 :\nDLM. COMMA :"))
    assert an.io.read_log(path)["fast_deg"].tolist() == [30, 40]
