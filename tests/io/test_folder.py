"""A run changes only what an earlier run wrote and nobody has changed since."""

import json
import os
import sqlite3
import subprocess
import sys

import pandas as pd
import pytest

import anisotropy as an
from anisotropy.io._output import lock
from anisotropy.io._output.folder import claimed
from streams import FIXED, pick, plain_stream

ENDS = {"sources": pd.DataFrame({"north": [300]}), "receivers": pd.DataFrame({"depth": [400]})}


def write(out, inputs=(), **texts):
    """A run that writes these files. It knows of the first before it starts."""
    names = [f"{stem}.csv" for stem in texts]
    with claimed(out, "rays", names[:1], list(inputs)) as folder:
        for name, text in zip(names, texts.values(), strict=True):
            (folder.stage / name).write_text(text)
        return " ".join(folder.commit({})[1])


def texts(out):
    return {path.name: path.read_text() for path in out.iterdir() if path.name != "settings.json"}


def test_its_own_files_are_replaced_or_removed_and_it_says_so(tmp_path):
    write(tmp_path, a="1", b="1", c="1")
    (tmp_path / "c.csv").write_text("edited")
    (tmp_path / "d.csv").write_text("mine")
    notes = write(tmp_path, a="2")
    assert texts(tmp_path) == {"a.csv": "2", "c.csv": "edited", "d.csv": "mine"}
    assert "does not write them: b.csv" in notes
    assert "c.csv is kept" in notes


@pytest.mark.parametrize(
    ("earlier", "cause"), [(True, "has changed"), (False, "is not from a run")]
)
def test_a_file_in_the_way_is_refused_before_the_work(tmp_path, earlier, cause):
    if earlier:
        write(tmp_path, a="1")
    (tmp_path / "a.csv").write_text("mine")
    with (
        pytest.raises(an.InputError, match=f"a.csv {cause}"),
        claimed(tmp_path, "rays", ["a.csv"], []),
    ):
        pytest.fail("the work began")
    assert texts(tmp_path) == {"a.csv": "mine"}


def test_a_file_that_is_met_only_at_the_end_costs_no_work(tmp_path):
    (tmp_path / "b.csv").write_text("mine")
    (tmp_path / "b.new.csv").write_text("mine too")
    assert "the result is in b.new2.csv" in write(tmp_path, a="1", b="1")
    assert [texts(tmp_path)[f"b{end}.csv"] for end in ("", ".new", ".new2")] == [
        "mine",
        "mine too",
        "1",
    ]


def test_an_edited_result_that_is_given_back_is_kept_by_later_runs_too(tmp_path):
    write(tmp_path, a="1")
    (tmp_path / "a.csv").write_text("edited")
    write(tmp_path, [tmp_path / "a.csv"], a="2")
    assert texts(tmp_path) == {"a.csv": "edited", "a.new.csv": "2"}
    write(tmp_path, a="3")
    assert texts(tmp_path) == {"a.csv": "edited", "a.new.csv": "3"}
    (tmp_path / "a.csv").unlink()
    write(tmp_path, a="4")
    assert texts(tmp_path) == {"a.csv": "4"}


def test_edited_settings_are_kept(tmp_path):
    write(tmp_path, a="1")
    path = tmp_path / "settings.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"remark": "mine"}))
    with pytest.raises(an.InputError, match="has been edited"):
        write(tmp_path, a="2")


def test_a_folder_with_no_digests_updates_but_for_later_edits(tmp_path):
    record = {"format_version": 1, "command": "rays", "settings": {}, "files": ["a.csv", "b.csv"]}
    for name, text in {
        "a.csv": "1",
        "b.csv": "edited",
        "settings.json": json.dumps(record),
    }.items():
        (tmp_path / name).write_text(text)
    later = (tmp_path / "settings.json").stat().st_mtime + 600
    os.utime(tmp_path / "b.csv", (later, later))
    write(tmp_path, a="2")
    assert texts(tmp_path) == {"a.csv": "2", "b.csv": "edited"}


def test_a_second_run_is_refused_while_the_first_lasts(tmp_path, monkeypatch):
    monkeypatch.setattr(lock, "_PATIENCE", 0.05)
    with claimed(tmp_path, "rays", [], []) as first:
        with pytest.raises(an.InputError, match="another run"):
            write(tmp_path, a="2")
        (first.stage / "a.csv").write_text("1")
        first.commit({})
    assert texts(tmp_path) == {"a.csv": "1"}


@pytest.mark.parametrize("moves", [0, 1, 2])
def test_a_run_that_is_killed_as_it_moves_its_files_blocks_no_other(tmp_path, moves):
    def run(speed):
        model = an.Medium.isotropic(speed, 1000, 2000)
        an.jobs.rays(model, wave="P", out=tmp_path, figures=False, **ENDS)

    script = f"""
import os, pathlib, sys
from anisotropy.io._output.folder import claimed
replace, left = pathlib.Path.replace, iter(range({moves}))
pathlib.Path.replace = lambda *paths: os._exit(9) if next(left, None) is None else replace(*paths)
with claimed(sys.argv[1], "rays", [], []) as folder:
    (folder.stage / "times.csv").write_text("killed")
    folder.commit({{}})"""
    run(2000)
    assert subprocess.run([sys.executable, "-c", script, tmp_path], check=False).returncode == 9
    run(2500)
    assert an.io.read_results(tmp_path / "times.csv").time_s[0] == pytest.approx(0.2)
    assert {path.name for path in tmp_path.iterdir()} == {"times.csv", "settings.json"}


def test_only_its_own_figures_of_records_are_removed(tmp_path):
    def run(*events):
        picks = [pick(event=event) for event in events]
        table = an.catalog.split(plain_stream(), picks, out=tmp_path, record_figures=True, **FIXED)
        return " ".join(table.attrs["notes"])

    run("gone", "edited")
    (edited,) = tmp_path.glob("records/edited*")
    edited.write_text("mine")
    (tmp_path / "records/A_20200101.png").write_text("mine")
    assert "gone_STA" in run("new")
    assert sorted(path.name[:3] for path in tmp_path.glob("records/*")) == ["A_2", "edi", "new"]


def test_a_users_database_is_not_taken_for_a_runs(tmp_path):
    database = sqlite3.connect(tmp_path / "progress.sqlite")
    database.execute("CREATE TABLE mine (x)")
    database.close()
    before = (tmp_path / "progress.sqlite").read_bytes()
    with pytest.raises(an.InputError, match="not from a run"):
        an.catalog.split(plain_stream(), [pick()], out=tmp_path, **FIXED)
    assert (tmp_path / "progress.sqlite").read_bytes() == before


def test_an_example_keeps_and_uses_an_edited_input(tmp_path, command):
    command("example kent-cliffs --out", tmp_path)
    path = tmp_path / "input/ratios.csv"
    edited = "".join(path.read_text().splitlines(keepends=True)[:4])
    path.write_text(edited)
    assert "ratios.csv is not as the example wrote it" in command(
        "example kent-cliffs --out", tmp_path
    )
    assert path.read_text() == edited
    assert len(an.io.read_results(tmp_path / "ratios.csv")) == 3
