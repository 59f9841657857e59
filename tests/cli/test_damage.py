"""Damaged input ends in results or in one message; a failed write leaves earlier results whole."""

import errno
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import cases
from chance import generator

TRIALS = 300 if os.environ.get("ANISOTROPY_EXHAUSTIVE") else 12
LINES = cases.COMMANDS | {"las": "borehole sonic.las"}
FILES = [
    (name, word)
    for name, line in LINES.items()
    for word in line.split()
    if re.fullmatch(r"\w+\.[a-z]+", word)
]
TOKENS = [b"", b"nan", b"inf", b"-1", b"0", b"1e300", b"1e-300", b"9" * 30, b"true", b'"x"', b"[1]"]


@pytest.fixture
def folder(inputs, outputs, tmp_path):
    shutil.copytree(inputs, tmp_path / "in")
    shutil.copy(outputs("sonic") / "sonic.las", tmp_path / "in")
    return tmp_path / "in"


def damaged(data, rng, text):
    """Cut short, or with bytes lost or overwritten; or, in text, with a value or a line changed."""
    at, kind = rng.integers(len(data)), rng.integers(8 if text else 3)
    if kind < 3:
        size = rng.integers(1, 9)
        return data[:at] + [b"", data[at + size :], rng.bytes(size) + data[at + size :]][kind]
    if kind == 3:
        lines = data.splitlines(keepends=True)
        at = rng.integers(len(lines))
        return b"".join(lines[:at] + lines[at : at + 1] * rng.choice([0, 2]) + lines[at + 1 :])
    values = list(re.finditer(rb'(?<![\w.])(-?\d[\d.]*|"\w+")', data))
    value = values[rng.integers(len(values))]
    return data[: value.start()] + TOKENS[rng.integers(len(TOKENS))] + data[value.end() :]


@pytest.mark.parametrize(("name", "file"), [*FILES, ("split", "data/0.mseed")])
def test_any_damage_gives_results_or_a_message(name, file, folder, tmp_path):
    whole, rng = (folder / file).read_bytes(), generator(0)
    binary = file.endswith(("sgy", "dlis", "mseed"))
    for trial in range(TRIALS):
        (folder / file).write_bytes(damaged(whole, rng, not binary))
        status, printed = cases.run(LINES[name], folder, tmp_path / str(trial))
        assert status in (0, 2), printed
        assert status == 0 or printed.count("Error: ") == 1, printed
        assert status == 0 or not list(tmp_path.glob(f"{trial}/*.csv"))
        assert status == 0 or not binary or Path(file).name in printed, printed


@pytest.mark.parametrize("share", [0, 0.01, 0.3, 0.62, 0.97])
@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("alford", "line.sgy"),
        ("sonic", "dipole.dlis"),
        ("las", "sonic.las"),
        ("split", "data/0.mseed"),
    ],
)
def test_a_truncated_file_is_named(name, file, share, folder, tmp_path):
    whole = (folder / file).read_bytes()
    (folder / file).write_bytes(whole[: int(share * len(whole))])
    assert Path(file).name in cases.run(LINES[name], folder, tmp_path / "out")[1].split("Wrote")[0]


def contents(folder):
    return {p.name: p.read_bytes() for p in folder.iterdir() if p.name != "progress.sqlite"}


@pytest.mark.skipif(sys.platform == "win32", reason="no limit on the size of files")
def test_a_full_disk_leaves_earlier_results(inputs, outputs, tmp_path):
    for name in cases.COMMANDS:
        shutil.copytree(outputs(name), tmp_path / name)
    script = """
import pathlib, resource, sys, cases
inputs, root = map(pathlib.Path, sys.argv[1:])
resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))
for name in cases.COMMANDS:
    status, printed = cases.run(name, inputs, root / name)
    assert status == 2 and str(root / name) in printed.rpartition("Error:")[2], printed"""
    words = [sys.executable, "-B", "-c", script, inputs, tmp_path]
    run = subprocess.run(words, cwd=Path(cases.__file__).parent, capture_output=True, check=False)
    assert run.returncode == 0, run.stderr.decode()
    for name in cases.COMMANDS:
        assert contents(tmp_path / name) == contents(outputs(name))
    assert cases.run("split", inputs, tmp_path / "split")[0] == 0


@pytest.mark.parametrize("name", cases.COMMANDS)
def test_an_unwritable_folder_leaves_earlier_results(name, inputs, outputs, tmp_path, monkeypatch):
    out, mkdir = shutil.copytree(outputs(name), tmp_path / "out"), os.mkdir

    # Permissions would not stop a test that runs as root.
    def refuse(path, *arguments):
        if out in Path(path).parents:
            raise PermissionError(errno.EACCES, "Permission denied", path)
        mkdir(path, *arguments)

    monkeypatch.setattr(os, "mkdir", refuse)
    status, printed = cases.run(name, inputs, out)
    assert (status, f"{out} cannot be written" in printed) == (2, True), printed
    assert contents(out) == contents(outputs(name))


def test_a_result_that_cannot_be_replaced_undoes_the_others(inputs, outputs, tmp_path, monkeypatch):
    out, replace = shutil.copytree(outputs("reflect"), tmp_path / "out"), Path.replace

    def held_open(path, target):  # as by a spreadsheet on Windows
        if out / "response.csv" in (path, target):
            raise PermissionError(errno.EACCES, "Permission denied", str(out / "response.csv"))
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", held_open)
    status, printed = cases.run("reflect", inputs, out, "--step", "5")
    assert (status, "response.csv" in printed) == (2, True), printed
    assert contents(out) == contents(outputs("reflect"))


def test_a_log_cut_between_its_rows_gets_a_warning(folder, tmp_path):
    rows = (folder / "sonic.las").read_text().splitlines(keepends=True)
    (folder / "sonic.las").write_text("".join(rows[:-1]))
    status, printed = cases.run(LINES["las"], folder, tmp_path / "out")
    assert (status, "sonic.las: it ends at 601, short of its STOP of 602" in printed) == (0, True)
