"""The units and meanings of a well's columns."""

import numpy as np
import pandas as pd
import pytest

import anisotropy as an

LOG = {"depth_m": np.arange(600.5, 620), "fast_deg": 15}


@pytest.fixture
def run(tmp_path, command):
    def run(columns, *flags, table="intervals"):
        pd.DataFrame(LOG | columns).to_csv(tmp_path / "log.csv", index=False)
        command("borehole", tmp_path / "log.csv", *flags, "--no-figures --out", tmp_path / "out")
        return an.io.read_results(tmp_path / f"out/{table}.csv")

    return run


def test_slownesses_by_the_foot_and_by_the_metre(run):
    table = run({"fast_slowness (us/ft)": 390 * 0.3048, "slow_slowness (us/m)": 410})
    np.testing.assert_allclose(table.anisotropy_percent, [5, 5])


@pytest.mark.parametrize(("unit", "half_turn"), [("deg", 180), ("rad", np.pi)])
def test_the_hole_follows_its_survey(run, tmp_path, unit, half_turn):
    angles = {f"inclination_{unit}": half_turn / 3, f"azimuth_{unit}": half_turn / 9}
    pd.DataFrame({"md_m": [0, 700]} | angles).to_csv(tmp_path / "survey.csv", index=False)
    table = run({}, "--survey", tmp_path / "survey.csv")
    np.testing.assert_allclose(
        table[["hole_azimuth_deg", "inclination_deg", "vertical_depth_m"]],
        [[20, 60, 605 / 2], [20, 60, 615 / 2]],
    )


def test_the_angle_between_the_stress_and_a_fault(run):
    table = run({}, "--fault-strike 315", table="stress")
    assert (table.stress_azimuth_deg[0], table.fault_angle_deg[0]) == pytest.approx((15, 60))


@pytest.mark.parametrize("whole", [1, 100])
def test_cross_energies_as_shares_or_percentages(run, whole):
    least = np.repeat([0.1, 0.2], 10)  # on either side of the limit of 15%
    table = run({"min_cross_energy": whole * least, "max_cross_energy": whole * 0.6})
    assert table.verdict.tolist() == ["stress", "no_data"]
