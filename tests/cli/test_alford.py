import numpy as np
import pytest

import anisotropy as an
from alford.test_rotation import four, principal
from anisotropy.io._formats.segy import write_segy
from anisotropy.io._formats.segy_layout import open_seismic
from chance import generator

ANGLES = np.linspace(-40, 40, 600)
CDP = np.arange(600) + 100


def write(folder, cdp=CDP):
    paths = [folder / f"{name}.sgy" for name in "abcd"]
    for index, (path, data) in enumerate(zip(paths, four(ANGLES, 0.01), strict=True)):
        write_segy(path, data, 0.002, cdp=cdp if index == 2 else CDP, delay=100)
    return paths


def test_four_files_or_one_stream_to_the_same_line(tmp_path, command):
    flags = "--no-figures --neighbours 2 --window 0.4 0.8 --layer 0.6 --out"
    command("alford", *write(tmp_path), flags, tmp_path / "four")
    write_segy(
        tmp_path / "one.sgy",
        four(ANGLES, 0.01)[[3, 1, 2, 0]].swapaxes(0, 1).reshape(-1, 500),
        0.002,
        cdp=CDP.repeat(4),
        delay=100,
    )
    assert "--order" in command("alford", tmp_path / "one.sgy", flags, tmp_path / "one", status=2)
    command("alford", tmp_path / "one.sgy", "--order 22,12,21,11", flags, tmp_path / "one")
    assert (tmp_path / "one/line.csv").read_text() == (tmp_path / "four/line.csv").read_text()
    for name in "line", "layers":
        np.testing.assert_allclose(
            an.io.read_results(tmp_path / f"four/{name}.csv").angle_deg[2:-2],
            ANGLES[2:-2],
            atol=1e-3,
        )
    np.testing.assert_allclose(
        an.io.read_results(tmp_path / "four/gamma.csv").gamma, 0.01 / 0.6, rtol=0.01
    )
    slow = open_seismic(tmp_path / "four/slow.sgy")
    rows = slow.rows(np.arange(600))
    np.testing.assert_array_equal(slow.headers(rows)["cdp"], CDP)
    np.testing.assert_allclose(slow.data(rows)[590], principal(0.01)[1], atol=1e-5)


def test_components_that_differ_are_refused_and_nothing_is_replaced(tmp_path, command):
    command("alford", *write(tmp_path), "--no-figures --out", tmp_path / "out")
    before = {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    printed = command(
        "alford", *write(tmp_path, CDP + (CDP > 680)), "--out", tmp_path / "out", status=2
    )
    assert "first at trace 582: s21" in printed
    assert {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()} == before


@pytest.mark.example
def test_the_example_finds_the_bed(tmp_path, command):
    assert "Synthetic" in command("example reflection --out", tmp_path)
    assert an.io.read_results(tmp_path / "line.csv").fast_deg.to_numpy() == pytest.approx(50, abs=1)
    gamma = an.io.read_results(tmp_path / "gamma.csv")
    bed = (gamma.interval_start_s + gamma.time_s).between(2.3, 2.7)
    assert (gamma.crack_density[bed].median(), gamma.crack_density[~bed].median()) == pytest.approx(
        (0.08, 0.01), rel=0.05
    )
    assert (tmp_path / "interface/response.png").exists()


def test_what_spoils_a_line_is_said(tmp_path, command):
    def notes(data, flags=""):
        write_segy(tmp_path / "a.sgy", data.swapaxes(0, 1).reshape(-1, 500), 0.002)
        flags += " --order 11,12,21,22 --no-figures --out"
        return command("alford", tmp_path / "a.sgy", flags, tmp_path / "out")

    one, other = (four(np.full(9, angle), 0.012) for angle in (25.0, 60.0))
    assert "Note" not in notes(one + generator(0).normal(0, 0.05, one.shape))
    assert "may change with depth" in notes(one + np.roll(other, 120, axis=-1))
    assert "9 traces is the largest" in notes(one, "--max-delay 0.008")
    assert "an angle of 25.0°" in notes(one, "--layer 0.5")
