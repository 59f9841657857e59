"""Every command as a function."""

import inspect
import shutil

import numpy as np
import pandas as pd
import pytest
import typer.main

import anisotropy as an
import cases
from anisotropy.cli._app import app
from streams import FIXED

HOST = (5200, 3000, 2650)
TABLES = {"picks": "picks.csv", "stations": "stations.csv", "events": "events.csv"}
# The lines of cases.COMMANDS.
CALLS = {
    "split": ("data", TABLES | FIXED | {"stack": True, "two_layers": True}),
    "fabric": ("cores.csv", {"extremes": "extremes.csv", "host": HOST, "stiffness": True}),
    "rays": (
        "model.toml",
        {"sources": "sources.csv", "receivers": "receivers.csv", "picks": "times.csv"}
        | {"parameters": "peak", "wave": "P"},
    ),
    "tubewave": ("shots.csv", {"ratios": "ratios.csv", "televiewer": "planes.csv", "host": HOST}),
    "alford": ("line.sgy", {"line_azimuth": 20, "layer": 0.5}),
    "reflect": ("rocks.toml", {"step": 15, "azimuth_step": 45}),
    "sonic": ("dipole.dlis", {}),
    "borehole": ("log.csv", {"survey": "survey.csv", "picks": "image.csv", "fault_strike": 315}),
    "fractures": (None, {"splitting": "splitting.csv", "host": an.Medium.isotropic(*HOST)}),
}
pytestmark = pytest.mark.filterwarnings("ignore::anisotropy.AnisotropyWarning")


@pytest.fixture
def folder(inputs, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(inputs, tmp_path / "in"))
    return tmp_path / "in"


def run(name, convert=lambda value: value, **more):
    first, options = CALLS[name]
    return getattr(an.jobs, name)(
        convert(first), **{k: convert(v) for k, v in options.items()} | more
    )


@pytest.mark.parametrize("name", CALLS)
def test_a_job_has_its_commands_options_and_defaults(name):
    own = inspect.signature(getattr(an.jobs, name)).parameters
    for each in typer.main.get_command(app).commands[name].params:
        assert each.required or own[each.name].default == each.default, each.name


@pytest.mark.parametrize("name", CALLS)
def test_a_job_gives_its_commands_tables_and_writes_nothing(name, folder, outputs, capsys):
    written, before = outputs(name), set(folder.rglob("*"))
    report = run(name)
    assert (capsys.readouterr(), set(folder.rglob("*")), report.files) == (("", ""), before, [])
    assert set(report.tables) == {path.stem for path in written.glob("*.csv")}
    for stem, table in report.tables.items():
        expected = an.io.read_results(written / f"{stem}.csv")
        assert list(table.columns) == list(expected.columns)
        assert table.index.equals(expected.index)
        numbers = expected.select_dtypes("number").dropna(axis=1, how="all")
        np.testing.assert_allclose(table[numbers.columns].astype(float), numbers, 1e-6, 1e-9)


@pytest.mark.parametrize("name", ["split", "fabric", "rays", "tubewave", "borehole", "fractures"])
def test_a_data_frame_stands_for_a_table(name, folder):
    def loaded(value):
        return an.io.read_results(value) if str(value).endswith(".csv") else value

    found = run(name, loaded, out="out", figures=False)
    for stem, table in run(name).tables.items():
        pd.testing.assert_frame_equal(found.tables[stem], table, atol=1e-6)
    assert '"a DataFrame"' in (folder / "out/settings.json").read_text() or name == "split"


def test_models_may_be_given_as_they_are():
    soft, hard = an.Medium.isotropic(2000, 1000, 2000), an.Medium.isotropic(3000, 1700, 2000)
    report = an.jobs.reflect((soft, hard), incident="P", step=45, azimuth_step=90)
    assert report.tables["coefficients"].reflected_p_real[0] == pytest.approx(0.2)
    assert report.figures["moveout"]().axes
    ends = {"sources": pd.DataFrame({"north": [300]}), "receivers": pd.DataFrame({"depth": [400]})}
    assert an.jobs.rays(soft, wave="P", **ends).tables["times"].time_s[0] == pytest.approx(0.25)


@pytest.mark.parametrize("name", CALLS)
def test_a_wrong_kind_of_argument_is_refused(name, folder):
    first, options = CALLS[name]
    with pytest.raises(an.InputError):
        getattr(an.jobs, name)(3.5, **options)
    for key in [*options, "out"]:
        if key not in ("stack", "two_layers", "stiffness"):
            with pytest.raises(an.InputError):
                getattr(an.jobs, name)(first, **options | {key: object()})


def test_a_librarys_error_is_not_called_the_users(inputs, tmp_path, monkeypatch):
    def fail(*_, **__):
        raise ValueError("from inside")

    monkeypatch.setattr(pd, "concat", fail)
    with pytest.raises(ValueError, match="from inside"):
        cases.main(["reflect", str(inputs / "rocks.toml"), "--out", str(tmp_path / "out")])
    assert not (tmp_path / "out").exists()
