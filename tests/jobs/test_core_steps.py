"""A laboratory's pressure cycles, its errors by wave, and its stray readings."""

import numpy as np
import pandas as pd
import pytest

import anisotropy as an
from chance import generator

CYCLE = [(10, "loading"), (30, "loading"), (60, "loading"), (30, "unloading"), (10, "unloading")]
EPSILONS = [0.2, 0.15, 0.1, 0.12, 0.17]


def plugs():
    """Elliptical rock, with a row for each plug and step. Each step has its own ε."""
    rows = []
    for angle in 0, 45, 90:
        for (pressure, branch), epsilon in zip(CYCLE, EPSILONS, strict=True):
            vp = 3000 * np.sqrt(1 + 2 * epsilon * np.sin(np.radians(angle)) ** 2)
            step = {"pressure_mpa": pressure, "branch": branch, "angle_from_axis": angle}
            rows.append(step | {"vp": vp, "vsh": 1600, "density": 2400})
    return pd.DataFrame(rows)


def steps(table):
    return list(zip(table["pressure_pa"] / 1e6, table["branch"], strict=True))


@pytest.mark.parametrize("missing", [5, 6, 7, 8])
def test_a_missing_row_does_not_mix_loading_with_unloading(missing):
    table = an.jobs.fabric(plugs().drop(index=missing, columns="branch")).tables["transverse"]
    assert steps(table) == CYCLE
    np.testing.assert_allclose(table["epsilon"], EPSILONS, atol=1e-6)
    expected = np.where(np.arange(5) == missing - 5, np.nan, EPSILONS)
    np.testing.assert_allclose(table["delta"], expected, atol=1e-5)


@pytest.mark.parametrize("words", [("loading", "unloading"), ("up", "down"), ("L", "U")])
def test_a_sorted_table_is_put_back_in_order_by_its_branches(words):
    given = plugs().sort_values("pressure_mpa", kind="stable")
    given["cycle"] = np.where(given.pop("branch") == "loading", *words)
    table = an.jobs.fabric(given).tables["transverse"]
    assert steps(table) == CYCLE
    np.testing.assert_allclose(table["epsilon"], EPSILONS, atol=1e-6)


def test_two_sorted_cycles_are_put_back_in_order():
    second = plugs().assign(cycle=2)
    second["vp"] *= 1.01
    given = pd.concat([second, plugs().assign(cycle=1)]).sort_values("pressure_mpa", kind="stable")
    table = an.jobs.fabric(given).tables["transverse"]
    assert steps(table) == 2 * CYCLE
    np.testing.assert_allclose(table["vp_m_s"], np.repeat([3000, 3030], 5), rtol=1e-6)


def test_shear_readings_have_errors_of_their_own():
    given = plugs().query("pressure_mpa == 60").assign(vp_error=30, vs_error=8)
    (row,) = an.jobs.fabric(given).tables["transverse"].itertuples()
    # ε rests on two readings of P, and γ on the slope of three equal ones of SH against sin²θ.
    assert row.epsilon_error == pytest.approx(1.2 * 30 * np.hypot(3000**-1, 3286**-1), rel=0.01)
    assert row.gamma_error == pytest.approx(8 / 1600 * np.sqrt(2), rel=0.01)


def test_errors_in_km_s_get_a_warning():
    with pytest.warns(an.AnisotropyWarning, match="km/s"):
        an.fabric.fit_transverse([0, 45, 90], 2400, vp=[3000, 3250, 3600], errors=0.02)


def test_logged_pressures_that_part_the_plugs_are_named():
    given = plugs().query("branch == 'loading'").drop(columns="branch")
    given["pressure_mpa"] += given["angle_from_axis"] / 450
    assert any("nominal pressure" in note for note in an.jobs.fabric(given).notes)


def sphere():
    lines = an.fabric.sphere_directions()
    trend, plunge = an.geometry.trend_plunge(lines)
    velocity = generator(0).normal(lines**2 @ [4300, 4200, 3900], 20)
    return pd.DataFrame({"trend": trend, "plunge": plunge, "velocity": velocity})


def test_a_stray_reading_is_named(tmp_path):
    given = sphere()
    assert an.jobs.fabric(given).tables["fabric"]["status"].tolist() == ["ok"]
    given.loc[40, "velocity"] = 3333
    given.to_csv(tmp_path / "sphere.csv", index=False)
    with pytest.warns(an.AnisotropyWarning, match="3333 m/s on line 42"):
        an.jobs.fabric(tmp_path / "sphere.csv")


def test_a_pore_pressure_is_not_taken_off_in_silence():
    given = sphere().assign(confining_pressure_mpa=30, pore_pressure_mpa=10)
    report = an.jobs.fabric(given)
    assert report.tables["fabric"]["pressure_pa"].tolist() == [30e6]
    assert any("pore_pressure_mpa is not taken off" in n for n in report.inputs[0]["notes"])


def test_a_transducers_delay_is_not_passed_over_in_silence():
    given = sphere().assign(diameter_mm=50, delay_us=1.2)
    given["time_us"] = 5e4 / given.pop("velocity")
    with pytest.warns(an.AnisotropyWarning, match="delay_us is not taken off"):
        an.jobs.fabric(given)


@pytest.mark.parametrize("first", [sphere(), plugs().query("pressure_mpa == 60")])
def test_two_passes_that_are_fitted_as_one_are_named(first):
    speeds = first.columns.intersection(["velocity", "vp", "vsh"])
    again = first.copy()
    again[speeds] *= generator(1).normal(1, 0.002, again[speeds].shape)
    assert len(next(iter(an.jobs.fabric(pd.concat([first, again])).tables.values()))) == 1
    again[speeds] *= 1.03
    with pytest.warns(an.AnisotropyWarning, match="loading and unloading"):
        an.jobs.fabric(pd.concat([first, again]))


def test_a_branch_that_is_not_understood_is_named():
    report = an.jobs.fabric(plugs().replace({"loading": "Belastung", "unloading": "Entlastung"}))
    assert steps(report.tables["transverse"]) == CYCLE
    assert sum("'Belastung' in branch" in note for note in report.inputs[0]["notes"]) == 1
