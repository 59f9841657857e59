"""What Windows does differently with names and open files. Each test holds on every system."""

import shutil
import sys

import pytest

import cases


def tables(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.csv")}


@pytest.mark.parametrize("name", cases.COMMANDS)
def test_a_path_may_have_spaces_and_any_letters(name, inputs, outputs, tmp_path):
    folder = shutil.copytree(inputs, tmp_path / "données 地震")
    status, printed = cases.run(name, folder, folder / "résultats")
    assert status == 0, printed
    assert tables(folder / "résultats") == tables(outputs(name))


def test_a_table_that_is_open_leaves_a_whole_run(inputs, outputs, tmp_path):
    out = shutil.copytree(outputs("reflect"), tmp_path / "out")
    with (out / "response.csv").open("rb"):
        status, printed = cases.run("reflect", inputs, out, "--step", "9")
    if sys.platform == "win32":
        assert (status, "response.csv cannot be written" in printed) == (2, True), printed
        assert tables(out) == tables(outputs("reflect"))
    else:
        assert status == 0, printed
    assert cases.run("reflect", inputs, out, "--step", "9")[0] == 0


def test_an_outdated_file_that_is_open_does_not_fail_the_run(inputs, outputs, tmp_path):
    out = shutil.copytree(outputs("alford"), tmp_path / "out")
    with (out / "layers.csv").open("rb"):
        status, printed = cases.run("alford line.sgy", inputs, out)
    assert (status, "layers.csv" in printed) == (0, True), printed
    assert (out / "layers.csv").exists() == (sys.platform == "win32")
